"""Multi-state models: intensities, Kolmogorov's and Thiele's equations, surplus."""
