"""Floats with a bound on the error that cancellation has added to ordinary rounding."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from symact.notation.numbers import NOISE
from symact.numeric.arrays.rows import Array, Rows, anywhere

EPSILON = 4e-16
_HUGE = np.finfo(float).max
SNAP = 1e-13  # numbers this close, relatively, may be the same: 7/12 times 12 is whole


class Bounded(NamedTuple):
    """NaN stands for a symbol about a life that nobody reaches."""

    value: Array
    error: Array = 0.0

    def take(self, rows: Rows, places: Array) -> "Bounded":
        return Bounded(*(rows.full(part)[places] if np.ndim(part) else part for part in self))


Code: TypeAlias = Callable[[Rows], Bounded]


def add(terms: Sequence[Bounded]) -> Bounded:
    value, error = terms[0]
    size = np.abs(value)
    for term in terms[1:]:
        value, size = value + term.value, size + np.abs(term.value)
        error = error + term.error if has_error(term) else error
    lost = size - np.abs(value)
    return Bounded(value, error + EPSILON * lost if anywhere(lost > 0) else error)


def has_error(number: Bounded) -> bool:
    return bool(getattr(number.error, "ndim", 0) or number.error)


def multiply(factors: Sequence[Bounded], forgiving: bool = False) -> Bounded:
    """If `forgiving`, a factor that is 0 excuses one about a life that nobody reaches."""
    product = factors[0]
    for factor in factors[1:]:
        error = np.abs(product.value) * factor.error if has_error(factor) else 0.0
        if has_error(product):
            error = error + product.error * (np.abs(factor.value) + factor.error)
        product = Bounded(product.value * factor.value, error)
    if forgiving and anywhere(dead := np.isnan(product.value)):
        zero = sum((f.value == 0) & (f.error == 0) for f in factors) > 0
        return Bounded(*(np.where(dead & zero, 0.0, part)[()] for part in product))
    return product


def power(rows: Rows, base: Bounded, exponent: Bounded) -> Bounded:
    if anywhere(base.value <= 2 * base.error):
        rows.mark_for_fallback((np.abs(base.value) <= 2 * base.error) & (exponent.value < 0))
        rows.mark_for_fallback((base.value < 0) & (exponent.value != np.rint(exponent.value)))
    value = _raised(base.value, exponent.value)
    if not np.ndim(exponent.value) and exponent.value < 0 and anywhere(np.isinf(base.value)):
        # The base has overflowed, and a large factor could bring the result back into view.
        found = power(rows, Bounded(np.clip(base.value, -_HUGE, _HUGE), base.error), exponent)
        error: Array = np.where(np.isinf(base.value), np.abs(found.value), found.error)
        return Bounded(value, error[()])
    if not anywhere(base.error) and not anywhere(exponent.error):
        return Bounded(value)
    size = np.abs(base.value)
    relative = np.abs(exponent.value) * base.error / size
    if has_error(exponent):
        relative = relative + exponent.error * np.abs(np.log(size))
    error = np.abs(value) * relative
    if anywhere(near_zero := size <= 2 * base.error):
        bound = np.power(size + base.error, exponent.value) * (base.error > 0)
        error = np.where(near_zero, bound, error)[()]
    return Bounded(value, error)


def _raised(base: Array, exponent: Array) -> Array:
    """NumPy would make 1 of NaN^0 and of 1^NaN."""
    if not np.ndim(exponent) and exponent == -1:
        return 1 / base
    value = np.power(base, exponent)
    if anywhere(base == 1) or anywhere(exponent == 0):
        return np.where(np.isnan(base + exponent), np.nan, value)[()]
    return value


def exp(rows: Rows, argument: Bounded) -> Bounded:
    value = np.exp(argument.value)
    if not has_error(argument):
        return Bounded(value)
    return Bounded(value, np.where(value == 0, 0.0, value * argument.error)[()])


def log(rows: Rows, argument: Bounded) -> Bounded:
    rows.mark_for_fallback(argument.value <= argument.error)
    near_one = EPSILON * (argument.value != 1)
    return Bounded(np.log(argument.value), argument.error / argument.value + near_one)


def snapped(rows: Rows, number: Bounded) -> Array:
    value, nearest = number.value, np.rint(number.value)
    if not anywhere(value != nearest) and not anywhere(number.error > 1e-9):
        return nearest
    rows.mark_for_fallback(np.isnan(value) | (number.error > 1e-9))
    close = np.abs(value - nearest) <= number.error + SNAP * np.abs(nearest)
    rows.mark_for_fallback(close & _is_beyond_rounding(value - nearest, number.error, nearest))
    moved: Array = np.where(close, nearest, value)
    return moved[()]


def gap(rows: Rows, a: Bounded, b: Bounded) -> Array:
    """a - b, or 0 where rounding could explain the difference."""
    difference = a.value - b.value
    rows.mark_for_fallback(np.isnan(difference))
    noise = a.error + b.error + SNAP * np.minimum(np.abs(a.value), np.abs(b.value))
    if not anywhere(close := np.abs(difference) <= noise):
        return difference
    rows.mark_for_fallback(close & _is_beyond_rounding(difference, a.error + b.error, a.value))
    return np.where(close, 0.0, difference)[()]


def _is_beyond_rounding(difference: Array, error: Array, size: Array) -> Array:
    """Then only the exact evaluator knows whether the inputs stand for the same number."""
    return np.abs(difference) > error + NOISE + 2 * EPSILON * np.abs(size)
