"""A derived formula as one program of array operations, which every back end prints."""
