"""Symbols, statuses, contracts, the text parser and the printers."""
