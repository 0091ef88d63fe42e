"""The text language: its parser, and the printers for text, Unicode and LaTeX."""
