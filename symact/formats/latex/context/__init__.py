"""What the text around a formula says of it: assumptions, contracts, definitions and givens."""
