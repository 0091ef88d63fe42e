"""Finding formulas and values: all of it is elimination on the atoms of the normal form."""
