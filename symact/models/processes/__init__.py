"""Poisson processes, random walks and independent lifetimes: exact chances and moments."""
