"""Markov chains in discrete time: chances, payments and hitting."""

from symact.models.chains import policy  # noqa: F401  (it gives chains their own words)
