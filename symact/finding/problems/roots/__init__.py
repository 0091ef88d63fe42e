"""Equations in numbers, and their roots."""
