"""Markov models in continuous and in discrete time, and policies on either."""
