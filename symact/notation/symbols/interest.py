"""Discounting, nominal rates and the factors of the uniform distribution of deaths."""

from typing import Annotated, ClassVar

from sympy import Eq, Expr, S, log, oo

from symact.notation.glyph import Glyph, Script
from symact.notation.named import Kind, Rate, is_length
from symact.notation.operations import above, when
from symact.notation.quantity import Quantity
from symact.notation.variables import d, delta, i, v
from symact.notation.varying_interest import VaryingRate

Conversions = Annotated[Expr, Kind("a number of times a year", is_length, lambda m: [above(m, 0)])]


def discount(t: Expr, rate: Expr, moment: Expr = S.One) -> Expr:
    """The value now of 1 due at t, at `moment` times the force of interest."""
    if isinstance(rate, VaryingRate):
        return rate.discount(t) ** moment
    return v ** (moment * t) if rate == i else (1 + rate) ** (-moment * t)


def at_rate(rate: Expr) -> Script:
    return () if rate == i else ("@", rate)


def frequency(m: Expr) -> Script:
    return () if m == 1 or m is oo else ("(", m, ")")


class Nominal(Quantity, abstract=True):
    letter: ClassVar[str]

    def notation(self) -> Glyph:
        m, rate = self.args
        return Glyph(self.letter, sup=("(", m, ")"), sub=at_rate(rate))


class i_m(Nominal):
    """The nominal rate of interest, convertible m times a year: m((1 + i)^(1/m) - 1).

    >>> from symact import Basis, evaluate
    >>> round(evaluate(i_m(2), Basis(i=0.21)), 12)
    0.2
    """

    letter = "i"

    @staticmethod
    def definition(m: Conversions, *, rate: Rate = i) -> Expr:
        if m is oo:
            return delta if rate == i else log(1 + rate)
        return m * ((1 + rate) ** (1 / m) - 1)


class d_m(Nominal):
    """The nominal rate of discount, convertible m times a year: m(1 - v^(1/m)).

    >>> from symact import check
    >>> check("d_m(1) == d").verdict
    'proved'
    """

    letter = "d"

    @staticmethod
    def definition(m: Conversions, *, rate: Rate = i) -> Expr:
        return i_m(m, rate=rate) if m is oo else m * (1 - discount(1 / m, rate))


class UniformFactor(Quantity, abstract=True):
    letter: ClassVar[str]

    def notation(self) -> Glyph:
        m, rate = self.args
        return Glyph(self.letter, inside=(m,), sub=at_rate(rate))


def _over_nominal_rates(top: Expr, at_zero: Expr, m: Expr, rate: Expr) -> Expr:
    quotient = top / (i_m(m, rate=rate) * d_m(m, rate=rate))
    return when(Eq(rate, 0, evaluate=bool(rate.is_Number)), at_zero, quotient)


class alpha(UniformFactor):
    """i d/(i_m(m) d_m(m)), and its limit 1 at rate 0.

    >>> from symact import Basis, evaluate
    >>> round(evaluate(alpha(12), Basis(i=0.05)), 6)
    1.000197
    """

    letter = "α"

    @staticmethod
    def definition(m: Conversions, *, rate: Rate = i) -> Expr:
        return _over_nominal_rates(rate * d.subs(i, rate), S.One, m, rate)


class beta(UniformFactor):
    """(i - i_m(m))/(i_m(m) d_m(m)), and its limit (m - 1)/(2m) at rate 0.

    >>> from symact import Basis, evaluate
    >>> round(evaluate(beta(12), Basis(i=0.05)), 6)
    0.466508
    """

    letter = "β"

    @staticmethod
    def definition(m: Conversions, *, rate: Rate = i) -> Expr:
        return _over_nominal_rates(rate - i_m(m, rate=rate), (1 - 1 / m) / 2, m, rate)
