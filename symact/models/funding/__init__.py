"""Pension funds: one that spreads its unfunded liability, and one of many generations."""
