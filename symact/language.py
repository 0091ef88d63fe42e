"""Variables, the text language and its printers, the errors, and the bases of your own symbols."""

from sympy import oo

from symact.errors import (
    ArgumentError,
    ContradictionError,
    DerivationError,
    LimitError,
    MissingToolError,
    NotAliveError,
    NotDeterminedError,
    ParseError,
    RowError,
    SymactError,
    UndefinedError,
)
from symact.formats.latex.entry import parse_latex
from symact.notation.conditions import Law, whole
from symact.notation.contracts.protocol import Valuable
from symact.notation.glyph import Glyph
from symact.notation.quantity import Quantity, unfold
from symact.notation.special import uppergamma
from symact.notation.variables import d, delta, h, i, j, k, m, n, s, t, u, v, x, y, z
from symact.syntax.latex import latex
from symact.syntax.parser import parse
from symact.syntax.text import text
from symact.syntax.unicode import pretty

__all__ = [
    "ArgumentError", "ContradictionError", "DerivationError", "Glyph", "Law",
    "LimitError", "MissingToolError", "NotAliveError", "NotDeterminedError", "ParseError",
    "Quantity", "RowError", "SymactError", "UndefinedError", "Valuable", "d",
    "delta", "h", "i", "j", "k", "latex", "m", "n", "oo", "parse", "parse_latex", "pretty", "s",
    "t", "text", "u", "unfold", "uppergamma", "v", "whole", "x", "y", "z",
]  # fmt: skip
