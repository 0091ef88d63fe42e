"""Turning Python values into exact SymPy ones, without ever reading text as code."""

import math
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from numbers import Integral, Real
from typing import Any

from sympy import Add, Basic, Float, Integer, Rational, oo

from symact.errors import SymactError

NOISE = 1e-13  # what a few operations on ages and durations can add to a float
_LONG = 15  # digits from which a float is taken for the result of arithmetic
_SHORT = 9  # digits of a decimal that such a result may stand for
_PERIODS = (24, 52, 365)  # of a year, which a short float may stand for


def fraction(value: float) -> Fraction:
    """The number a float stands for: 0.05 is 1/20, 7/12 is seven twelfths, 32.2 - 22.2 is 10."""
    printed = Fraction(repr(value := float(value)))
    simple = Fraction(value).limit_denominator(1000)
    if float(simple) == value:
        return simple
    if is_noisy(value):
        slack = NOISE * min(1, abs(value)) + 2 * math.ulp(value)
        for near in (simple, Fraction(f"{value:.{_SHORT}g}")):
            if abs(near - printed) <= slack < 1e-4:
                return near
    return printed


def is_noisy(value: float) -> bool:
    return float(f"{value:.{_LONG - 1}g}") != value


def widened(array: Any) -> Any:
    """NumPy's short floats as the doubles that they stand for: float32 2.2 as 2.2, 7/12 as 7/12."""
    import numpy as np

    exactly, sure = array.astype(float), np.finfo(array.dtype).precision
    with np.errstate(all="ignore"):
        exponent = np.floor(np.log10(np.abs(exactly)))

        def decimal(digits: int) -> Any:
            places = digits - 1 - exponent
            up, down = 10 ** np.maximum(places, 0), 10 ** np.maximum(-places, 0)
            return np.rint(exactly * up / down) * down / up

        periods = [np.rint(exactly * count) / count for count in _PERIODS]
        found = exactly
        for near in [*map(decimal, range(sure + 3, sure, -1)), *periods[::-1], decimal(sure)]:
            found = np.where(near.astype(array.dtype) == array, near, found)
    return found


def exact(value: object) -> Basic:
    """`value` as a SymPy object without floats."""
    if isinstance(value, Basic):
        if value.is_Symbol or value.is_Rational:
            return value
        if isinstance(value, Add) and oo in value.args:
            return oo
        if not _has_float(value):
            return value
        return value.xreplace({number: _from_float(number) for number in value.atoms(Float)})
    if isinstance(value, bool) or not isinstance(value, Real | Decimal):
        raise SymactError(f"expected a number or a formula, not {value!r}")
    if isinstance(value, Integral):
        return Integer(int(value))
    if math.isnan(value):
        raise SymactError("expected a number or a formula, not NaN")
    if math.isinf(value):
        return oo if float(value) > 0 else -oo
    if isinstance(value, Fraction | Decimal):
        return Rational(*value.as_integer_ratio())
    if hasattr(value, "digits"):  # a result of `evaluate`, with more than a float holds
        return Rational(*Decimal(str(value)).as_integer_ratio())
    if getattr(value, "itemsize", 8) < 8:
        value = float(widened(value))
    return Rational(*fraction(float(value)).as_integer_ratio())


def _has_float(value: Basic) -> bool:
    return _holds_float(value) if value.args else bool(value.is_Float)


@lru_cache(maxsize=4096, typed=True)  # a model stands in each of its symbols
def _holds_float(value: Basic) -> bool:
    return any(map(_has_float, value.args))


def _from_float(number: Float) -> Basic:
    return exact(float(number)) if number._prec <= 53 else Rational(str(number))
