"""Poisson processes, random walks and independent lifetimes: exact probabilities and moments."""
