"""Markov chains: one-step matrices, paths, hitting and reserves."""
