"""Numbers that stay exact fractions as long as they can, and become mpmath floats after."""

import math
import threading
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from mpmath import MPContext
from mpmath.libmp import from_rational, to_rational

from symact.errors import LimitError, NotRealError, UndefinedError, ZeroDenominatorError

Number = Any  # int, Fraction or mpf
EXACT = (int, Fraction)
SPARE_DIGITS = 10
_HUGE_BITS = 100  # exp(-2^100) counts as 0
_EXACT_BITS = 4000

_local = threading.local()


def context() -> MPContext:
    """This thread's own mpmath context: the global one's precision belongs to the user."""
    if not hasattr(_local, "mp"):
        _local.mp = MPContext()
    return _local.mp


def as_fraction(value: Number) -> Fraction:
    """The exact value, in Python's own integers: with gmpy2 installed, mpmath's are not."""
    if hasattr(value, "_mpf_"):
        return Fraction(*map(int, to_rational(value._mpf_)))
    return Fraction(value)


class Arithmetic:
    """Aims at `digits` digits, with some to spare. Use it inside `with arithmetic.active():`."""

    def __init__(self, digits: int) -> None:
        self.digits, self.mp = digits, context()
        self.tolerance = self.mp.mpf(10) ** -digits
        self.noise_bits = int((digits + SPARE_DIGITS / 2) * math.log2(10))
        self._base = self._log_of_base = None
        self.cancelled = False  # whether some sum was taken for 0
        self.doubting = False  # if so, such a sum is as large as the noise could hide

    def active(self) -> Any:
        return self.mp.workdps(self.digits + SPARE_DIGITS)

    def inexact(self, value: Number) -> Number:
        if type(value) is Fraction:
            return self.mp.make_mpf(
                from_rational(value.numerator, value.denominator, self.mp.prec, "n")
            )
        return self.mp.mpf(value) if type(value) is int else value

    def rational(self, value: Number) -> Fraction | int:
        """An exact value; a float within rounding of a whole number is that number."""
        if type(value) in EXACT or type(value := self.drop_noise(value)) in EXACT:
            return value
        size = self.mp.mag(value)
        if size > _EXACT_BITS:
            raise LimitError("an age, a limit or a rounded number is too large")
        nearest = int(self.mp.nint(value))
        if size < -_EXACT_BITS or (nearest and self.add([value, -nearest]) == 0):
            return nearest
        return as_fraction(value)

    def add(self, terms: Sequence[Number]) -> Number:
        """A sum in which nothing but rounding noise is left becomes 0."""
        exact, rest = 0, []
        for term in terms:
            if type(term) not in EXACT:
                rest.append(term)
            elif term:
                exact = exact + term if exact else term
        if not rest:
            return exact
        total = self.mp.fsum([*rest, self.inexact(exact)] if exact else rest)
        if total and self.mp.mag(total) < max(map(self.mp.mag, rest)) - self.noise_bits:
            return self.mp.zero
        return total

    def total(self, terms: Sequence[Number]) -> Number:
        """Like `add`, for a value that is passed on, not compared."""
        value = self.add(terms)
        if value or type(value) in EXACT:
            return value
        return self.cancellation_residue(max(abs(self.inexact(term)) for term in terms))

    def cancellation_residue(self, size: Number) -> Number:
        """What is left when terms of this size cancel."""
        self.cancelled |= bool(size)
        return self.mp.ldexp(size, -self.noise_bits) if self.doubting else self.mp.zero

    def drop_noise(self, value: Number) -> Number:
        """Doubt must not tip a comparison or a rounding."""
        faint = self.doubting and type(value) not in EXACT
        return 0 if faint and self.mp.mag(value) < -self.noise_bits // 2 else value

    def multiply(self, factors: Sequence[Number]) -> Number:
        exact, rest = 1, None
        for factor in factors:
            if type(factor) in EXACT:
                exact = factor if type(exact) is int and exact == 1 else exact * factor
            else:
                rest = factor if rest is None else rest * factor
        if rest is None or exact == 0:
            return exact
        return rest if exact == 1 else rest * self.inexact(exact)

    def power(self, base: Number, exponent: Number) -> Number:
        if base == 0:
            if exponent < 0:
                raise ZeroDenominatorError("division by zero")
            return 1 if exponent == 0 else base
        if base < 0:
            exponent = self.rational(exponent)
            if exponent.denominator != 1:
                raise NotRealError("a fractional power of a negative number")
        if type(exponent) in EXACT and exponent.denominator == 1:
            return self._whole_power(base, int(exponent))
        if base is not self._base:  # a sum raises one base to many powers
            self._base, self._log_of_base = base, self.log(base)
        return self.exp(self.inexact(exponent) * self._log_of_base)

    def _whole_power(self, base: Number, exponent: int) -> Number:
        if type(base) in EXACT:
            bits = max(abs(base.numerator), base.denominator).bit_length() - 1
            if bits * abs(exponent) <= (_EXACT_BITS if abs(exponent) <= 4 else 64):
                return Fraction(base) ** exponent
        return self.inexact(base) ** exponent

    def exp(self, value: Number) -> Number:
        if type(value) in EXACT and value == 0:
            return 1
        if self.mp.mag(value := self.inexact(value)) < _HUGE_BITS:
            return self.mp.exp(value)
        if value > 0:
            raise LimitError("a number is too large to work with")
        return self.mp.zero

    def log(self, value: Number) -> Number:
        if value <= 0:
            raise NotRealError("the logarithm of a number that is not above 0")
        return self.mp.log(self.inexact(value))

    def factorial(self, value: Number) -> Number:
        whole = self.rational(value)
        if whole.denominator != 1 or whole < 0:
            raise UndefinedError("the factorial of a number that is not whole, or is below 0")
        return math.factorial(int(whole)) if whole <= 100 else self.mp.factorial(int(whole))

    def binomial(self, top: Number, bottom: Number) -> Number:
        top, bottom = self.rational(top), self.rational(bottom)
        if bottom.denominator == 1 and (bottom < 0 or (top.denominator == 1 and 0 <= top < 5000)):
            return math.comb(int(top), int(bottom)) if bottom >= 0 else 0
        value = self.mp.binomial(self.inexact(top), self.inexact(bottom))
        if not self.mp.isfinite(value):
            raise UndefinedError("a binomial coefficient without a value")
        return value
