"""What a pension of 1 a year is worth when a member leaves."""

from typing import Any

from sympy import Basic, Expr, S
from sympy.logic.boolalg import Boolean

from symact.models.pensions.salary import with_later_retirement
from symact.notation.conditions import Frequency, on_grid
from symact.notation.glyph import Angle, Glyph
from symact.notation.named import Duration, Rate
from symact.notation.operations import at_most, larger
from symact.notation.quantity import Quantity
from symact.notation.symbols.annuities import adue
from symact.notation.symbols.insurances import Abar_term, E
from symact.notation.symbols.interest import at_rate, frequency
from symact.notation.symbols.statuses import Status, certain, last, reversion, script
from symact.notation.variables import i


class spouse_annuity(Quantity):
    """1 a year in advance to (x) for life, and after that `share` a year to a surviving (y).

    >>> from symact import check
    >>> check("spouse_annuity(x, y, 1) == adue(last(x, y))").verdict
    'proved'
    """

    follows_time = True
    examples = ("spouse_annuity(x, y, c)",)

    @staticmethod
    def definition(
        x: Status, y: Status, share: Expr, m: Frequency = S.One, *, rate: Rate = i
    ) -> Expr:
        return adue(x, m=m, rate=rate) + share * adue(reversion(x, y), m=m, rate=rate)

    def notation(self) -> Glyph:
        x, y, share, m, rate = self.args
        lives = (*script(x), ";", *script(y), *at_rate(rate))
        return Glyph("a", "dots", sub=lives, sup=frequency(m), inside=(share,))


class deferred_pension(Quantity):
    """The value at age x of 1 a year in advance from age r, certain for `guarantee` years.

    Until r the pension grows by `indexation` a year, and death brings `death` times its size.

    >>> from symact import check
    >>> check("deferred_pension(x, x + n) == adue(x, defer=n)").verdict
    'proved'
    """

    examples = ("deferred_pension(x, r)",)

    @classmethod
    def complete(cls, values: dict[str, Any]) -> dict[str, Any]:
        return with_later_retirement(values, may_equal=True)

    @staticmethod
    def definition(
        x: Duration,
        r: Duration,
        m: Frequency = S.One,
        guarantee: Duration = S.Zero,
        indexation: Rate = S.Zero,
        death: Expr = S.Zero,
        *,
        rate: Rate = i,
    ) -> Expr:
        start = larger(x, r)  # in a plan, a member who leaves after r is paid at once
        status: Basic = start if guarantee == 0 else last(start, certain(guarantee))
        net = rate if indexation == 0 else (1 + rate) / (1 + indexation) - 1
        pension = E(x, start - x, rate=net) * adue(status, m=m, rate=rate)
        return pension + (death and death * Abar_term(x, start - x, rate=net))

    def requires(self) -> list[Boolean]:
        x, r, m, guarantee, *_ = self.args
        return [at_most(x, r), *on_grid(guarantee, m)]

    def notation(self) -> Glyph:
        x, r, m, guarantee, indexation, death, rate = self.args
        certainly = () if guarantee == 0 else (";", Angle(guarantee))
        inside = (indexation, death)[: 2 if death != 0 else int(indexation != 0)]
        sub = (x, ",", r, *certainly, *at_rate(rate))
        return Glyph("a", "dots", sub=sub, sup=frequency(m), inside=inside)
