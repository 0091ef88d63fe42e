"""Derivations: chains of checked links, and the moves that make them."""
