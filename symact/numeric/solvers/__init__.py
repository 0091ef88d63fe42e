"""Root finders: one that keeps a bracket, and Newton's method for systems."""
