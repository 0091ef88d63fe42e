"""Turning Python values into exact SymPy ones, without ever reading text as code."""

import math
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from numbers import Integral, Real

from sympy import Add, Basic, Float, Integer, Rational, oo

from symact.errors import SymactError


def fraction(value: float) -> Fraction:
    """The number a float stands for: 0.05 is 1/20, and 7/12 is seven twelfths."""
    simple = Fraction(value).limit_denominator(1000)
    return simple if float(simple) == value else Fraction(repr(float(value)))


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
    return Rational(*fraction(float(value)).as_integer_ratio())


def _has_float(value: Basic) -> bool:
    return _holds_float(value) if value.args else bool(value.is_Float)


@lru_cache(maxsize=4096, typed=True)  # a model stands in each of its symbols
def _holds_float(value: Basic) -> bool:
    return any(map(_has_float, value.args))


def _from_float(number: Float) -> Basic:
    return exact(float(number)) if number._prec <= 53 else Rational(str(number))
