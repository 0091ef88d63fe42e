"""Conditions and the normal form."""
