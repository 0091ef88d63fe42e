"""A brute-force evaluator in floats and fractions, which shares no code with symact."""
