"""Interval arithmetic on mpmath's floats, with infinite ends.

Ends are rounded to nearest: the evaluator takes a difference as small as that rounding for 0.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

from symact.errors import NotRealError
from symact.numeric.exact.arithmetic import Number, context

_HUGE = 2**64  # exp of more than this counts as infinite


class Interval(NamedTuple):
    low: Number
    high: Number

    @property
    def size(self) -> Number:
        return max(abs(self.low), abs(self.high))

    @property
    def has_one_sign(self) -> bool:
        return bool(self.low >= 0 or self.high <= 0)

    def plus(self, other: "Interval") -> "Interval":
        low, high = self.low + other.low, self.high + other.high
        return Interval(low if low == low else -math.inf, high if high == high else math.inf)

    def times(self, other: "Interval") -> "Interval":
        return hull(a * b if a and b else 0 for a in self for b in other)

    def negated(self) -> "Interval":
        return Interval(-self.high, -self.low)

    def absolute(self) -> "Interval":
        return Interval(max(self.low, -self.high, 0), self.size)

    def within(self, other: "Interval") -> "Interval":
        return hull([max(self.low, other.low), min(self.high, other.high)])

    def power(self, exponent: Number) -> "Interval":
        """Over the part of the interval where the power is real."""
        if exponent < 0:
            return self.power(-exponent)._reciprocal()
        mp, whole = context(), exponent == int(exponent)
        if not whole and self.high < 0:
            raise NotRealError("a fractional power of a negative number")
        base = self if whole else Interval(max(self.low, 0), self.high)
        base = base.absolute() if whole and int(exponent) % 2 == 0 else base
        return hull(mp.mpf(end) ** (int(exponent) if whole else exponent) for end in base)

    def _reciprocal(self) -> "Interval":
        if self.low < 0 < self.high or not self.size:
            return EVERYTHING
        one = context().one
        return Interval(
            one / self.high if self.high else -math.inf, one / self.low if self.low else math.inf
        )

    def exp(self) -> "Interval":
        mp = context()
        low = mp.zero if self.low < -_HUGE else mp.exp(min(self.low, _HUGE))
        return Interval(low, mp.inf if self.high > _HUGE else mp.exp(max(self.high, -_HUGE)))

    def log(self) -> "Interval":
        if self.high <= 0:
            raise NotRealError("the logarithm of a number that is not above 0")
        return Interval(context().log(max(self.low, 0)), context().log(self.high))


EVERYTHING = Interval(-math.inf, math.inf)


def hull(numbers: Iterable[Number]) -> Interval:
    listed = list(numbers)
    return Interval(min(listed), max(listed))
