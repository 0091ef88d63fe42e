"""Contracts as lists of legs, with their premiums and reserves."""
