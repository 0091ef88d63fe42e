"""The values of a variable at which a table or a plot is computed."""

import math
from typing import Any

from sympy import Expr

from symact.errors import LimitError, SymactError
from symact.limits import MAX_RANGE_POINTS
from symact.notation.conditions import Anniversary, whole
from symact.notation.inference import needs, variable_range
from symact.numeric.evaluation import read, read_variable

_MAX_WHOLE_POINTS = 5000


def is_range(over: Any) -> bool:
    """Whether this is (variable, from, to), and not three values."""
    if not isinstance(over, tuple | list) or len(over) != 3:
        return False
    return (
        isinstance(over[0], str) and over[0].isidentifier() or getattr(over[0], "is_symbol", False)
    )


def read_points(over: Any) -> tuple[Expr, list[Any]]:
    """From (variable, from, to), in steps of 1, or from (variable, values).

    >>> read_points(("x", 20, 22))
    (x, [20, 21, 22])
    """
    if not is_range(over):
        if not isinstance(over, tuple | list) or len(over) != 2:
            raise SymactError('a table needs over=(variable, from, to), such as ("x", 20, 30)')
        return read_variable(over[0]), list(over[1])
    first, last = map(read, over[1:])
    if not (first.is_Rational and last.is_Rational and first <= last):
        raise SymactError(f"a range runs from a number to a greater one, not {first} to {last}")
    if last - first >= MAX_RANGE_POINTS:
        raise LimitError(f"a range may have at most {MAX_RANGE_POINTS} values")
    values = (first + step for step in range(int(last - first) + 1))
    return read_variable(over[0]), [int(v) if v.is_Integer else float(v) for v in values]


def _must_be_whole(expr: Expr, variable: Any) -> bool:
    conditions = [*variable_range(variable, False), *(c for c, _ in needs(expr))]
    return any(isinstance(c, whole | Anniversary) and c.has(variable) for c in conditions)


def plotted_points(
    formulas: list[Expr], variable: Expr, low: float, high: float, count: int
) -> tuple[list[float], bool]:
    """`count` even places, or the whole numbers if a formula needs them; and whether it does."""
    is_whole = any(_must_be_whole(formula, variable) for formula in formulas)
    places = [low + (high - low) * step / (count - 1) for step in range(count)]
    if is_whole and high - low <= _MAX_WHOLE_POINTS:
        places = [float(place) for place in range(math.ceil(low), math.floor(high) + 1)]
    if not low < high or len(places) < 2 or not formulas:
        raise SymactError(f"there is nothing to plot from {low:g} to {high:g}")
    return places, is_whole
