"""Discounting, nominal rates and the factors of the uniform distribution of deaths."""

from typing import Annotated, Any, ClassVar

from sympy import Eq, Expr, S, log, oo

from symact.notation.glyph import Glyph, Script
from symact.notation.named import Kind, is_length
from symact.notation.operations import above, when
from symact.notation.quantity import AtRate
from symact.notation.variables import d, delta, i, v
from symact.notation.varying_interest import VaryingRate

Conversions = Annotated[Any, Kind("a number of times a year", is_length, lambda m: [above(m, 0)])]


def discount(t: Expr, rate: Expr, moment: Expr = S.One) -> Expr:
    """The value now of 1 due at t, at `moment` times the force of interest."""
    if isinstance(rate, VaryingRate):
        return rate.discount(t) ** moment
    return v ** (moment * t) if rate == i else (1 + rate) ** (-moment * t)


def at_rate(rate: Expr) -> Script:
    return () if rate == i else ("@", rate)


def frequency(m: Expr) -> Script:
    return () if m == 1 or m is oo else ("(", m, ")")


class Nominal(AtRate, abstract=True):
    m: Conversions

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

    def definition(self) -> Expr:
        if self.m is oo:
            return delta if self.rate == i else log(1 + self.rate)
        return self.m * ((1 + self.rate) ** (1 / self.m) - 1)


class d_m(Nominal):
    """The nominal rate of discount, convertible m times a year: m(1 - v^(1/m)).

    >>> from symact import check
    >>> check("d_m(1) == d").verdict
    'proved'
    """

    letter = "d"

    def definition(self) -> Expr:
        return (
            i_m(self.m, rate=self.rate)
            if self.m is oo
            else self.m * (1 - discount(1 / self.m, self.rate))
        )


class UniformFactor(AtRate, abstract=True):
    m: Conversions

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

    def definition(self) -> Expr:
        return _over_nominal_rates(self.rate * d.subs(i, self.rate), S.One, self.m, self.rate)


class beta(UniformFactor):
    """(i - i_m(m))/(i_m(m) d_m(m)), and its limit (m - 1)/(2m) at rate 0.

    >>> from symact import Basis, evaluate
    >>> round(evaluate(beta(12), Basis(i=0.05)), 6)
    0.466508
    """

    letter = "β"

    def definition(self) -> Expr:
        return _over_nominal_rates(
            self.rate - i_m(self.m, rate=self.rate), (1 - 1 / self.m) / 2, self.m, self.rate
        )
