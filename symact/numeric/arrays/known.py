"""Parts of a formula that are computed once: constants, and columns by year of age."""

import math
from functools import cache

import numpy as np
from sympy import Basic, Expr, floor

from symact.basis.basis import Basis
from symact.errors import UndefinedError
from symact.notation.conditions import AGE
from symact.numeric.arrays.bounded import Bounded, Code, snapped
from symact.numeric.arrays.rows import Array, Rows
from symact.numeric.evaluation import Setting

_YEARS, _YEAR = 256, floor(AGE)


def unanswered(rows: Rows) -> Bounded:
    rows.mark_for_fallback(True)
    return Bounded(np.float64(math.nan))


def number(expr: Expr) -> Code:
    """Correctly rounded: the error of a constant would count again in every difference."""
    try:
        found = Bounded(np.float64(Setting(Basis(), {}).value(expr, 17)))
    except (UndefinedError, OverflowError):
        return unanswered
    return lambda rows: found


def constant(code: Code) -> Code:
    @cache
    def computed() -> tuple[Bounded, bool]:
        rows, spoiled = Rows.watched({}, 1)
        return Bounded(*(np.ravel(part)[0] for part in code(rows))), bool(spoiled[0])

    def known(rows: Rows) -> Bounded:
        found, spoiled = computed()
        rows.mark_for_fallback(spoiled)
        return found

    return known


def is_by_year(expr: Basic) -> bool:
    def holds(part: Basic) -> bool:
        return part == _YEAR or (part != AGE and all(map(holds, part.args)))

    return expr != _YEAR and holds(expr)


def by_year(code: Code) -> Code:
    @cache
    def column() -> tuple[Array, Array, Array]:
        rows, spoiled = Rows.watched({AGE: np.arange(float(_YEARS))}, _YEARS)
        value, error = code(rows)
        return rows.full(value), rows.full(error) if np.any(error) else None, spoiled

    def looked_up(rows: Rows) -> Bounded:
        age = snapped(rows, Bounded(rows.columns[AGE]))  # as `floor` does
        if not rows.size or not 0 <= age.min() <= age.max() < _YEARS:
            return code(rows)
        (values, errors, spoiled), year = column(), age.astype(np.intp)
        rows.mark_for_fallback(spoiled.take(year))
        return Bounded(values.take(year), 0.0 if errors is None else errors.take(year))

    return looked_up
