"""The numbers that `evaluate` gives when it is asked for digits."""

from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from numbers import Integral
from typing import Any

import mpmath

from symact.notation.numbers import fraction
from symact.numeric.exact.arithmetic import Arithmetic


class Precise(mpmath.mpf):
    """An mpmath float that prints and computes with its `digits`, whatever mpmath's precision."""

    digits: int

    def __str__(self) -> str:
        return str(mpmath.nstr(self, self.digits, strip_zeros=False))

    def __repr__(self) -> str:
        return str(self)

    def __format__(self, spec: str) -> str:
        return format(Decimal(str(self)), spec) if spec else str(self)

    def __reduce__(self) -> Any:
        return precise, (tuple(map(int, self._mpf_)), self.digits)


def precise(raw: Any, digits: int) -> Precise:
    value = object.__new__(Precise)
    value._mpf_, value.digits = (raw[0], mpmath.libmp.MPZ(raw[1]), *raw[2:]), digits
    return value


def _operand(arithmetic: Arithmetic, value: Any) -> Any:
    """None for what mpmath is left to deal with."""
    if isinstance(value, mpmath.mpf):
        return arithmetic.mp.make_mpf(value._mpf_)
    if isinstance(value, float):
        return arithmetic.inexact(fraction(value) if mpmath.isfinite(value) else value)
    return arithmetic.inexact(Fraction(value)) if isinstance(value, Integral | Fraction) else None


def _keeping_digits(name: str) -> Callable[..., Any]:
    def method(*operands: Any) -> Any:
        digits = min(each.digits for each in operands if isinstance(each, Precise))
        arithmetic = Arithmetic(max(digits, mpmath.mp.dps))
        with arithmetic.active():
            first, *rest = (_operand(arithmetic, each) for each in operands)
            found = None if any(each is None for each in rest) else getattr(first, name)(*rest)
        if not hasattr(found, "_mpf_"):
            return getattr(mpmath.mpf, name)(*operands)
        return precise(found._mpf_, digits)  # type: ignore[union-attr]

    return method


_BINARY = ("add", "sub", "mul", "truediv", "pow", "mod")
for _name in (*_BINARY, *(f"r{name}" for name in _BINARY), "neg", "pos", "abs"):
    setattr(Precise, f"__{_name}__", _keeping_digits(f"__{_name}__"))
