"""Evaluation on NumPy arrays, with a running bound on the digits lost."""
