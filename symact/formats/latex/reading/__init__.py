"""From boxes to formulas. What could be read in two ways is refused."""
