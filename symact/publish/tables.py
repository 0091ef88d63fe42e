"""The columns and cells of a table."""

import math
import re
from collections.abc import Iterator, Sequence
from numbers import Integral, Real
from typing import Any, TypeAlias

from sympy import Expr

from symact.basis.basis import Basis
from symact.errors import SymactError
from symact.limits import MAX_TABLE_ROWS
from symact.notation.substitution import labelled
from symact.numeric.compilation import lambdify
from symact.numeric.evaluation import evaluate, read_point
from symact.numeric.points import read_points
from symact.publish.blocks import Prose, Table

Column: TypeAlias = tuple[Prose, list[Any]]


def computed(formulas: list[Expr], over: Any, basis: Basis | None, at: Any) -> Iterator[Column]:
    """The values of the variable, and then of each formula."""
    (variable, values), point = read_points(over), read_point(at or {})
    yield (variable,), values
    for formula in formulas:
        compiled = lambdify([variable, *point], formula, basis)
        yield (labelled(formula, point),), compiled(values, *map(evaluate, point.values())).tolist()


def tabulated(
    caption: Prose, named: list[Column], keys: int, decimals: int | Sequence[int], label: str | None
) -> Table:
    """The first `keys` columns are not rounded."""
    if len({len(values) for _, values in named}) != 1 or not 0 < len(named[0][1]) <= MAX_TABLE_ROWS:
        raise SymactError(f"the columns of a table need one length, from 1 to {MAX_TABLE_ROWS}")
    rounded = len(named) - keys
    places = [decimals] * rounded if isinstance(decimals, int) else list(decimals)
    if len(places) != rounded or not all(place in range(16) for place in places):
        raise SymactError(f"decimals must be a number from 0 to 15, or {rounded} of them")
    pairs = zip([None] * keys + places, named, strict=True)
    cells = [[_cell(value, place) for value in values] for place, (_, values) in pairs]
    numeric = tuple(all(isinstance(value, Real) for value in values) for _, values in named)
    headings, rows = tuple(heading for heading, _ in named), tuple(zip(*cells, strict=True))
    return Table(caption, headings, rows, numeric, label)


def _cell(value: Any, decimals: int | None) -> str:
    if not isinstance(value, Real) or isinstance(value, Integral):
        return re.sub(r"[\s\x00-\x1f]+", " ", str(value))
    if not math.isfinite(value):
        raise SymactError(f"a table cannot hold the number {value}")
    return (
        f"{float(value):.10g}"
        if decimals is None
        else f"{round(float(value), decimals) + 0.0:.{decimals}f}"
    )
