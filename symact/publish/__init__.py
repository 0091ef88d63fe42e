"""Chapters, and their output as LaTeX, PDF and Markdown; plots."""
