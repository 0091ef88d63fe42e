"""Random claims and formulas, on which symact is set against itself and against brute force."""
