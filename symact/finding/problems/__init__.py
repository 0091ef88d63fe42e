"""The parts of `solve`: reading a problem, and working it out by algebra or in numbers."""
