"""Pensions: salaries, service, plans and their funding, and longevity."""
