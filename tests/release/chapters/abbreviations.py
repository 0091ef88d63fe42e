"""Short names for the long formulas of a chapter."""

from typing import Any

from sympy import Expr

from symact import Glyph, Quantity, parse


def named(formula: Expr, letter: str, *inside: Any, **scripts: Any) -> Expr:
    """A symbol that is defined as the formula, and printed as the letter with its arguments."""
    shown = tuple(parse(each) if isinstance(each, str) else each for each in inside)

    class abbreviation(Quantity, hidden=True):
        @staticmethod
        def definition(formula: Expr) -> Expr:
            return formula

        def notation(self) -> Glyph:
            return Glyph(letter, inside=shown, **scripts)

    return abbreviation(formula)
