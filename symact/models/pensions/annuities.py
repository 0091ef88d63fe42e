"""What a pension of 1 a year is worth when a member leaves."""

from typing import Any

from sympy import Basic, Expr
from sympy.logic.boolalg import Boolean

from symact.models.pensions.salary import with_later_retirement
from symact.notation.conditions import Frequency, on_grid
from symact.notation.glyph import Angle, Glyph
from symact.notation.named import Duration, Rate, Real
from symact.notation.operations import at_most, larger
from symact.notation.quantity import AtRate
from symact.notation.symbols.annuities import adue
from symact.notation.symbols.insurances import Abar_term, E
from symact.notation.symbols.interest import at_rate, frequency
from symact.notation.symbols.statuses import Status, certain, last, reversion, script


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

    examples = ("deferred_pension(x, r)",)

    @classmethod
    def complete(cls, values: dict[str, Any]) -> dict[str, Any]:
        return with_later_retirement(values, may_equal=True)

    def definition(self) -> Expr:
        start = larger(self.x, self.r)  # in a plan, a member who leaves after r is paid at once
        status: Basic = start if self.guarantee == 0 else last(start, certain(self.guarantee))
        net = self.rate if self.indexation == 0 else (1 + self.rate) / (1 + self.indexation) - 1
        pension = E(self.x, start - self.x, rate=net) * adue(status, m=self.m, rate=self.rate)
        return pension + (self.death and self.death * Abar_term(self.x, start - self.x, rate=net))

    def requires(self) -> list[Boolean]:
        x, r, m, guarantee, *_ = self.args
        return [at_most(x, r), *on_grid(guarantee, m)]

    def notation(self) -> Glyph:
        x, r, m, guarantee, indexation, death, rate = self.args
        certainly = () if guarantee == 0 else (";", Angle(guarantee))
        inside = (indexation, death)[: 2 if death != 0 else int(indexation != 0)]
        sub = (x, ",", r, *certainly, *at_rate(rate))
        return Glyph("a", "dots", sub=sub, sup=frequency(m), inside=inside)
