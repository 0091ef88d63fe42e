"""The exact evaluator, on mpmath."""
