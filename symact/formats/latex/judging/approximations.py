"""The approximations that notes commonly print with an equals sign, as rules on symbols."""

from collections.abc import Callable
from functools import partial

from sympy import Expr, S, oo

from symact.notation.quantity import Quantity
from symact.notation.symbols.annuities import adue, aimm
from symact.notation.symbols.insurances import A, A_endow, A_term, E
from symact.notation.symbols.statuses import lives
from symact.notation.symbols.survival import mu
from symact.notation.variables import delta, i


def _yearly(symbol: Quantity) -> Expr:
    return type(symbol)(**{**symbol.arguments, "m": 1})


def _woolhouse(symbol: Quantity, terms: int) -> Expr:
    given = symbol.arguments
    if not isinstance(symbol, adue | aimm) or given["m"] == 1 or not lives(given["w"]):
        return symbol
    w, m = given["w"], given["m"]
    ends = [(1, given["defer"]), *([] if given["n"] is oo else [(-1, given["defer"] + given["n"])])]
    second = (1 - 1 / m) / 2 * (1 if isinstance(symbol, aimm) else -1)
    third = (1 - 1 / m**2) / 12 if terms == 3 else 0
    return _yearly(symbol) + sum(
        sign * E(w, time) * (second - third * (delta + mu(w, time))) for sign, time in ends
    )


def _accelerated(symbol: Quantity) -> Expr:
    """Claims are paid, on average, in the middle of the year."""
    given = symbol.arguments
    if not isinstance(symbol, A | A_term | A_endow) or given["m"] == 1:
        return symbol
    maturity = E(given["w"], given["n"]) if isinstance(symbol, A_endow) else S.Zero
    return (1 + i) ** ((1 - 1 / given["m"]) / 2) * (_yearly(symbol) - maturity) + maturity


APPROXIMATIONS: dict[str, Callable[[Quantity], Expr]] = {
    "Woolhouse's approximation with two terms": partial(_woolhouse, terms=2),
    "Woolhouse's approximation with three terms": partial(_woolhouse, terms=3),
    "the approximation by claims acceleration": _accelerated,
}
