"""International Actuarial Notation as data, which the LaTeX and terminal printers lay out."""

import re
from dataclasses import dataclass
from typing import Literal, TypeAlias

from sympy import Basic

Script: TypeAlias = "tuple[str | Basic | Angle | Bar | Order, ...]"


@dataclass(frozen=True)
class Angle:
    """The angle over a term certain."""

    term: Basic


@dataclass(frozen=True)
class Bar:
    """The bar over a last-survivor status."""

    script: Script


@dataclass(frozen=True)
class Order:
    """The numeral over the status whose failure triggers the payment."""

    script: Script
    numeral: int = 1


@dataclass(frozen=True)
class Glyph:
    r"""A letter with its accent and its four scripts. A script is a tuple of text and formulas.

    >>> from symact import Quantity, latex, lx, x
    >>> class Ux(Quantity):
    ...     @staticmethod
    ...     def definition(x):
    ...         return lx(x) ** 2
    ...     def notation(self):
    ...         return Glyph("U", accent="bar", sub=self.args)
    >>> print(latex(Ux(x + 1)))
    \bar{U}_{x+1}
    """

    letter: str
    accent: Literal["", "bar", "dots", "ring"] = ""
    sub: Script = ()
    sup: Script = ()
    left_sub: Script = ()
    left_sup: Script = ()
    prefix: "Glyph | None" = None  # the I of (IA)
    inside: "tuple[Basic | Glyph, ...]" = ()  # in brackets after the letter


def indexed(call: Basic) -> Glyph | None:
    """An unspecified function whose name ends in underscores has as many subscripts.

    So `Qbar__(j, k, t)` prints as Q with a bar, the subscript jk and the argument t.
    """
    found = re.fullmatch(r"([A-Za-z]+?)(bar)?(_*)", call.name)
    if not found or not (found[2] or found[3]) or len(found[3]) > len(call.args):
        return None
    if not found[3] and len(found[1]) > 1 and found[1] not in ("delta", "mu"):
        return None
    low, inside = call.args[: len(found[3])], call.args[len(found[3]) :]
    gap = () if all(len(str(part)) == 1 for part in low) else (",",)
    script = tuple(each for part in low for each in (*gap, part))[len(gap) :]
    return Glyph(found[1], "bar" if found[2] else "", sub=script, inside=inside)
