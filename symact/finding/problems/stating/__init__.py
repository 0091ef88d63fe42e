"""From the givens as they are stated to a problem."""
