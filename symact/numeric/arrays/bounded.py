"""Floats with a bound on the error that cancellation has added to ordinary rounding."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from symact.numeric.arrays.rows import Array, Rows

EPSILON = 4e-16
SNAP = 1e-13  # numbers this close, relatively, are the same: 7/12 times 12 is whole


class Bounded(NamedTuple):
    """NaN stands for a symbol about a life that nobody reaches."""

    value: Array
    error: Array = 0.0

    def take(self, rows: Rows, places: Array) -> "Bounded":
        return Bounded(*(rows.full(part)[places] if np.ndim(part) else part for part in self))


Code: TypeAlias = Callable[[Rows], Bounded]


def add(terms: Sequence[Bounded]) -> Bounded:
    value = sum(term.value for term in terms)
    size = sum(np.abs(term.value) for term in terms)
    return Bounded(value, sum(term.error for term in terms) + EPSILON * (size - np.abs(value)))


def multiply(factors: Sequence[Bounded], forgiving: bool = False) -> Bounded:
    """If `forgiving`, a factor that is 0 excuses one about a life that nobody reaches."""
    value, error = factors[0]
    for factor in factors[1:]:
        if np.ndim(error) or np.ndim(factor.error) or error or factor.error:
            error = error * (np.abs(factor.value) + factor.error) + np.abs(value) * factor.error
        value = value * factor.value
    if forgiving and np.any(dead := np.isnan(value)):
        zero = sum((f.value == 0) & (f.error == 0) for f in factors) > 0
        return Bounded(np.where(dead & zero, 0.0, value), np.where(dead & zero, 0.0, error))
    return Bounded(value, error)


def power(rows: Rows, base: Bounded, exponent: Bounded) -> Bounded:
    size = np.abs(base.value)
    rows.spoil((size <= 2 * base.error) & (exponent.value < 0))
    rows.spoil((base.value < 0) & (exponent.value != np.round(exponent.value)))
    value = np.power(base.value, exponent.value)
    value = np.where(np.isnan(base.value + exponent.value), np.nan, value)
    if not np.any(base.error) and not np.any(exponent.error):
        return Bounded(value)
    relative = np.abs(exponent.value) * base.error / size + exponent.error * np.abs(np.log(size))
    near_zero = np.power(size + base.error, exponent.value) * (base.error > 0)
    return Bounded(value, np.where(size <= 2 * base.error, near_zero, np.abs(value) * relative))


def exp(rows: Rows, argument: Bounded) -> Bounded:
    value = np.exp(argument.value)
    return Bounded(value, np.where(value == 0, 0.0, value * argument.error))


def log(rows: Rows, argument: Bounded) -> Bounded:
    rows.spoil(argument.value <= argument.error)
    near_one = EPSILON * (argument.value != 1)
    return Bounded(np.log(argument.value), argument.error / argument.value + near_one)


def snapped(rows: Rows, number: Bounded) -> Array:
    rows.spoil(np.isnan(number.value) | (number.error > 1e-9))
    nearest = np.round(number.value)
    close = np.abs(number.value - nearest) <= number.error + SNAP * np.abs(nearest)
    return np.where(close, nearest, number.value)


def gap(rows: Rows, a: Bounded, b: Bounded) -> Array:
    """a - b, or 0 where rounding could explain the difference."""
    difference = a.value - b.value
    rows.spoil(np.isnan(difference))
    noise = a.error + b.error + SNAP * np.minimum(np.abs(a.value), np.abs(b.value))
    return np.where(np.abs(difference) <= noise, 0.0, difference)
