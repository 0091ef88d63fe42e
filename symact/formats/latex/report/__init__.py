"""Checking all links of a document, and showing the findings."""
