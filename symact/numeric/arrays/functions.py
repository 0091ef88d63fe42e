"""The mathematical functions, on arrays."""

import math
from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np
import sympy

from symact.errors import UndefinedError
from symact.notation.conditions import whole
from symact.notation.nodes.lookup import Numbers
from symact.numeric.arrays import bounded
from symact.numeric.arrays.bounded import EPSILON, Bounded, Code
from symact.numeric.arrays.derivatives import Apart
from symact.numeric.arrays.rows import Array, Rows
from symact.numeric.exact.arithmetic import Arithmetic


def _extreme(choose: Any) -> Callable[..., Bounded]:
    def extreme(rows: Rows, *parts: Bounded) -> Bounded:
        return Bounded(reduce(choose, (a.value for a in parts)), sum(a.error for a in parts))

    return extreme


def _is_whole(rows: Rows, number: Bounded) -> Bounded:
    value = bounded.snapped(rows, number)
    return Bounded(value == np.rint(value))


def _apart(rows: Rows, a: Bounded, b: Bounded) -> Bounded:
    rows.mark_for_fallback(bounded.gap(rows, a, b) == 0)
    return Bounded(np.float64(0))


def _erf(rows: Rows, argument: Bounded) -> Bounded:
    value = np.vectorize(math.erf, otypes=[float])(argument.value)[()]
    return Bounded(value, 2 * argument.error + EPSILON * np.abs(value))


def _inverse_erf(rows: Rows, argument: Bounded) -> Bounded:
    from scipy.special import erfinv

    value = erfinv(argument.value)
    rows.mark_for_fallback(~np.isfinite(value))
    error = argument.error + EPSILON * np.abs(argument.value)
    return Bounded(value, error * np.exp(value**2) + EPSILON * np.abs(value))


def _binomial(rows: Rows, top: Bounded, bottom: Bounded) -> Bounded:
    numbers = {n: rows.full(bounded.snapped(rows, part)) for n, part in enumerate((top, bottom))}
    pairs, back = Rows.watched(numbers, rows.size)[0].distinct(numbers)
    value = np.array(list(map(_choices, pairs.columns[0], pairs.columns[1])))[back]
    rows.mark_for_fallback(~np.isfinite(value))
    return Bounded(value)


def _choices(top: float, bottom: float) -> float:
    arithmetic = Arithmetic(17)
    try:
        with arithmetic.active():
            return float(arithmetic.binomial(*map(arithmetic.mp.mpf, (top, bottom))))
    except (UndefinedError, OverflowError, ValueError):
        return math.nan


FUNCTIONS: dict[type, Any] = {
    sympy.Add: lambda rows, *terms: bounded.add(terms),
    sympy.Pow: bounded.power,
    sympy.exp: bounded.exp,
    sympy.log: bounded.log,
    sympy.erf: _erf,
    sympy.erfinv: _inverse_erf,
    sympy.binomial: _binomial,
    sympy.floor: lambda rows, a: Bounded(np.floor(bounded.snapped(rows, a))),
    sympy.ceiling: lambda rows, a: Bounded(np.ceil(bounded.snapped(rows, a))),
    sympy.Abs: lambda rows, a: Bounded(np.abs(a.value), a.error),
    sympy.Min: _extreme(np.minimum),
    sympy.Max: _extreme(np.maximum),
    sympy.And: _extreme(np.logical_and),
    sympy.Or: _extreme(np.logical_or),
    whole: _is_whole,
    Apart: _apart,
}


def factorial_of(argument: Code) -> Code:
    table = np.array([*map(float, map(math.factorial, range(171))), np.inf])

    def factorial(rows: Rows) -> Bounded:
        number = bounded.snapped(rows, argument(rows))
        rows.mark_for_fallback(invalid := ~((number >= 0) & (number == np.floor(number))))
        return Bounded(table[np.where(invalid, 0, np.minimum(number, 171)).astype(np.intp)])

    return factorial


def looked_up(numbers: Numbers, place: Code) -> Code:
    table = np.array([math.nan, *(math.nan if v is None else v for v in numbers.values), math.nan])
    table = table.astype(float)

    def look_up(rows: Rows) -> Bounded:
        found = place(rows).value
        value = table.take(np.intp(np.clip(np.nan_to_num(found) + 1, 0, len(table) - 1)))
        rows.mark_for_fallback(np.isnan(value) | (np.floor(found) != found))
        return Bounded(value)

    return look_up


def first(test: Code, index: sympy.Symbol, low: Code, high: Code, otherwise: Code) -> Code:
    def search(rows: Rows) -> Bounded:
        start, end = (rows.full(code(rows).value) for code in (low, high))
        count = max(1, int(np.nan_to_num(end - start).max(initial=0)) + 1)
        places = start[:, None] + np.arange(count)
        tried = rows.take(np.repeat(np.arange(rows.size), count)).having(index, places.ravel())
        tried, spoiled = Rows.watched(tried.columns, tried.size)
        passed = (test(tried).value & ~spoiled).reshape(-1, count) & (places <= end[:, None])
        has_passed, steps = passed.any(axis=1), passed.argmax(axis=1)
        # An earlier test that floats could not settle may have passed too.
        rows.mark_for_fallback(
            (spoiled.reshape(-1, count) & (places < (start + steps)[:, None])).any(axis=1)
        )
        found = Bounded(start + steps, np.zeros(rows.size))
        fill(rows, otherwise, np.flatnonzero(~has_passed), found)
        return found

    return search


def fill(rows: Rows, code: Code, places: Array, into: Bounded) -> None:
    if len(places):
        into.value[places], into.error[places] = code(rows.take(places))


def branches(choices: list[tuple[Code, Code]]) -> Code:
    def choose(rows: Rows) -> Bounded:
        found: Any = None
        left: Array = None
        for value, test in choices:
            holds = test(rows if left is None else rows.take(left)).value
            if left is None and holds.all():
                return value(rows)
            if left is None and not holds.any():
                continue
            if found is None:
                found, left = Bounded(*np.zeros((2, rows.size))), np.arange(rows.size)
            holds = np.broadcast_to(holds, len(left))
            fill(rows, value, left[holds], found)
            if not len(left := left[~holds]):
                return found
        (rows if left is None else rows.take(left)).mark_for_fallback(True)
        return found or Bounded(np.float64(0))

    return choose
