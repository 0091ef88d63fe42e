"""The search for a chain of lemmas and moves. It proposes, and the prover checks."""
