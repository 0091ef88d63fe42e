"""Laws, life tables, fractional ages and the basis that joins them to interest."""
