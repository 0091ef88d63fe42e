"""Pensions priced by life annuities: each symbol equates two expected present values."""

from sympy import Expr
from sympy.logic.boolalg import Boolean

from symact.notation.conditions import Frequency, on_grid
from symact.notation.glyph import Glyph
from symact.notation.named import Age, Duration, Positive, Rate
from symact.notation.operations import at_most, below
from symact.notation.quantity import AtRate
from symact.notation.selection import attained
from symact.notation.symbols.annuities import adue
from symact.notation.symbols.interest import at_rate, frequency


class annuitised(AtRate):
    """The yearly pension for life that a balance of 1 buys at age x: 1/adue(x).

    >>> from symact import Basis, evaluate, sult
    >>> round(evaluate(100000 * annuitised(65), Basis(sult, i=0.05)))
    7380
    """

    x: Age
    m: Frequency = 1

    follows_time = True

    def definition(self) -> Expr:
        return 1 / adue(self.x, m=self.m, rate=self.rate)

    def notation(self) -> Glyph:
        x, m, rate = self.args
        return Glyph("b", sub=(x, *at_rate(rate)), sup=frequency(m))


class entry_age_rate(AtRate):
    """The level contribution from age x to age r that pays for a pension of 1 from age r.

    >>> from symact import check
    >>> check("entry_age_rate(x, x + n) == Nx(x + n)/(Nx(x) - Nx(x + n))").verdict
    'proved'
    """

    x: Age
    r: Duration
    m: Frequency = 1

    follows_time = True

    def definition(self) -> Expr:
        return adue(self.x, defer=self.r - attained(self.x), m=self.m, rate=self.rate) / adue(
            self.x, self.r - attained(self.x), m=self.m, rate=self.rate
        )

    def requires(self) -> list[Boolean]:
        x, r, m, _ = self.args
        return [below(attained(x), r), *on_grid(r - attained(x), m)]

    def notation(self) -> Glyph:
        x, r, m, rate = self.args
        return Glyph("C", sub=(x, ",", r, *at_rate(rate)), sup=("EA", *frequency(m)))


class early_reduction(AtRate):
    """The compound yearly cut that makes a pension from age x worth one from age r.

    (1 - cut)^(r - x) adue(x) = adue(x, defer=r - x).

    >>> from symact import Basis, evaluate, sult
    >>> round(evaluate(early_reduction(60, 65), Basis(sult, i=0.05)), 4)
    0.0696
    """

    x: Age
    r: Duration
    m: Frequency = 1

    follows_time = True

    def definition(self) -> Expr:
        share = adue(self.x, defer=self.r - attained(self.x), m=self.m, rate=self.rate) / adue(
            self.x, m=self.m, rate=self.rate
        )
        return 1 - share ** (1 / (self.r - attained(self.x)))

    def requires(self) -> list[Boolean]:
        return [below(attained(self.x), self.r)]

    def notation(self) -> Glyph:
        x, r, m, rate = self.args
        return Glyph("rho", sub=(x, ",", r, *at_rate(rate)), sup=frequency(m))


class credited_years(AtRate):
    """The years of service that a balance of one year's salary buys at age x.

    Each year earns a pension from age r of `accrual` times the salary, which grows until then.

    >>> from symact import Basis, evaluate, sult
    >>> round(evaluate(credited_years(45, 65, 0.02, growth=0.03), Basis(sult, i=0.05)), 3)
    5.676
    """

    x: Age
    r: Duration
    accrual: Positive
    growth: Rate = 0

    follows_time = True

    def definition(self) -> Expr:
        return 1 / (
            self.accrual
            * (1 + self.growth) ** (self.r - attained(self.x))
            * adue(self.x, defer=self.r - attained(self.x), rate=self.rate)
        )

    def requires(self) -> list[Boolean]:
        return [at_most(attained(self.x), self.r)]

    def notation(self) -> Glyph:
        x, r, accrual, growth, rate = self.args
        return Glyph("T", sub=(x, ",", r, *at_rate(rate)), inside=(accrual, growth))
