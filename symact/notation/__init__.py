"""Symbols, statuses and contracts, each with one definition."""
