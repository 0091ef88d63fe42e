"""Named lemmas, and their instances."""
