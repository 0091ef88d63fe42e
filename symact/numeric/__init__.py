"""Exact evaluation with mpmath, and compilation to NumPy."""
