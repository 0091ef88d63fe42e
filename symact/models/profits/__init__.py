"""Profit testing, gain by source, and accounts that roll forward."""
