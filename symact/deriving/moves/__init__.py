"""Moves: the ways to rewrite a line that need no lemma. They propose, and the prover checks."""
