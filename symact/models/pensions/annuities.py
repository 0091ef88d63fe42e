"""What a pension of 1 a year is worth when a member leaves."""

from dataclasses import KW_ONLY
from typing import Any

from sympy import Basic, Expr, S, oo
from sympy.logic.boolalg import Boolean

from symact.models.pensions.salary import with_later_retirement
from symact.notation.conditions import Frequency, on_grid
from symact.notation.glyph import Angle, Glyph
from symact.notation.named import Duration, Rate, Real
from symact.notation.operations import at_most, larger, summed
from symact.notation.quantity import AtRate
from symact.notation.symbols.annuities import adue
from symact.notation.symbols.insurances import Abar_term, E
from symact.notation.symbols.interest import at_rate, frequency
from symact.notation.symbols.statuses import Status, certain, last, reversion, script
from symact.notation.variables import fresh


class spouse_annuity(AtRate):
    """1 a year in advance to (x) for life, and after that `share` a year to a surviving (y).

    >>> from symact import check
    >>> check("spouse_annuity(x, y, 1) == adue(last(x, y))").verdict
    'proved'
    """

    x: Status
    y: Status
    share: Real
    m: Frequency = 1

    follows_time = True
    examples = ("spouse_annuity(x, y, c)",)

    def definition(self) -> Expr:
        return adue(self.x, m=self.m, rate=self.rate) + self.share * adue(
            reversion(self.x, self.y), m=self.m, rate=self.rate
        )

    def notation(self) -> Glyph:
        x, y, share, m, rate = self.args
        lives = (*script(x), ";", *script(y), *at_rate(rate))
        return Glyph("a", "dots", sub=lives, sup=frequency(m), inside=(share,))


class deferred_pension(AtRate):
    """The value at age x of 1 a year in advance from age r, certain for `guarantee` years.

    Until r the pension grows by `indexation` a year, and death brings `death` times its size.
    From r on it rises by `escalation` on each anniversary.

    >>> from symact import check
    >>> check("deferred_pension(x, x + n) == adue(x, defer=n)").verdict
    'proved'
    """

    x: Duration
    r: Duration
    m: Frequency = 1
    guarantee: Duration = 0
    indexation: Rate = 0
    death: Real = 0
    _: KW_ONLY
    escalation: Rate = 0

    examples = ("deferred_pension(x, r)",)

    @classmethod
    def complete(cls, values: dict[str, Any]) -> dict[str, Any]:
        return with_later_retirement(values, may_equal=True)

    def definition(self) -> Expr:
        start = larger(self.x, self.r)  # in a plan, a member who leaves after r is paid at once
        status: Basic = start if self.guarantee == 0 else last(start, certain(self.guarantee))
        net = self.rate if self.indexation == 0 else (1 + self.rate) / (1 + self.indexation) - 1
        pension = E(self.x, start - self.x, rate=net) * self._in_payment(status)
        return pension + (self.death and self.death * Abar_term(self.x, start - self.x, rate=net))

    def _in_payment(self, status: Basic) -> Expr:
        if self.escalation == 0:
            return adue(status, m=self.m, rate=self.rate)
        growth, k = 1 + self.escalation, fresh("kjh", self)
        if self.m == 1:
            return adue(status, rate=(1 + self.rate) / growth - 1)
        return summed(growth**k * adue(status, 1, k, self.m, rate=self.rate), k, S.Zero, oo)

    def requires(self) -> list[Boolean]:
        x, r, m, guarantee, *_ = self.args
        return [at_most(x, r), *on_grid(guarantee, m)]

    def notation(self) -> Glyph:
        certainly = () if self.guarantee == 0 else (";", Angle(self.guarantee))
        inside = [self.indexation, self.death, self.escalation]
        while inside and inside[-1] == 0:
            inside.pop()
        sub = (self.x, ",", self.r, *certainly, *at_rate(self.rate))
        return Glyph("a", "dots", sub=sub, sup=frequency(self.m), inside=tuple(inside))
