"""Markov chains in discrete time: probabilities, payments and hitting."""

from symact.models.chains import policy  # noqa: F401  (it gives chains their own words)
