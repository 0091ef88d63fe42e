"""General contracts, their expenses, and their present values as random variables."""
