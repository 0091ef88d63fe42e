"""Transition matrices in the normal form."""
