"""Sums, integrals, derivatives and limits of normal forms."""
