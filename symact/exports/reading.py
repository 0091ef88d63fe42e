"""Public names for reading LaTeX."""

from symact.formats.latex import entry
from symact.formats.latex.entry import parse_latex
from symact.notation.parser import LATEX_READERS

LATEX_READERS.append(entry.read)

__all__ = ["parse_latex"]
