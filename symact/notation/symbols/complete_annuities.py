"""Annuities in arrears that also pay for the last, broken period."""

from typing import Annotated, Any, ClassVar

from sympy import Expr, S, oo
from sympy.logic.boolalg import Boolean

from symact.notation.conditions import on_grid
from symact.notation.glyph import Glyph
from symact.notation.named import Age, Kind, is_finite
from symact.notation.operations import at_least, integral, round_down, round_up
from symact.notation.quantity import AtRate
from symact.notation.symbols.annuities import adue, aimm
from symact.notation.symbols.interest import at_rate, discount, frequency
from symact.notation.symbols.survival import density
from symact.notation.variables import fresh

Periods = Annotated[
    Any,
    Kind(
        "a finite number of payments a year",
        is_finite,
        lambda m: [at_least(m, 1), *on_grid(m, S.One)],
    ),
]


class Apportioned(AtRate, abstract=True):
    """Payments fall due `phase` periods after the start, and each period from then on."""

    x: Age
    m: Periods = 1

    phase: ClassVar[Expr]
    is_delayed: ClassVar[bool]  # whether the last payment waits for the next due date
    follows_time = True

    @staticmethod
    def amount(elapsed: Expr) -> Expr:
        """What is paid on a death this long after a due date."""
        return elapsed

    def while_alive(self) -> Expr:
        x, m, rate = self.args
        return (
            adue(x, defer=self.phase / m, m=m, rate=rate) if self.phase else aimm(x, m=m, rate=rate)
        )

    def definition(self) -> Expr:
        (x, m, rate), t = self.args, fresh("tsu", self)
        due = (round_down(m * t - self.phase) + self.phase) / m
        worth = discount(due + 1 / m if self.is_delayed else t, rate) * self.amount(t - due)
        return self.while_alive() + integral(worth * density(x, t), t, S.Zero, oo)

    def notation(self) -> Glyph:
        x, m, rate = self.args
        return Glyph(
            "a", "ring", sub=(x, *at_rate(rate)), sup=(*frequency(m), *("cal",) * self.is_delayed)
        )


class acomplete(Apportioned):
    """The complete annuity: 1/m at the end of each period, and on death the time since the last.

    >>> from symact import Basis, DeMoivre, evaluate
    >>> evaluate(acomplete(90, 4), Basis(DeMoivre(100), i=0))
    5.0
    """

    phase, is_delayed = S.Zero, False


class acalendar(Apportioned):
    """The complete annuity on fixed dates, the first of them half a period away.

    On death, each month begun since the last date is paid for at the next one. m divides 12.

    >>> from symact import Basis, DeMoivre, evaluate
    >>> round(evaluate(acalendar(90, 4), Basis(DeMoivre(100), i=0)), 6)
    5.166667
    """

    phase, is_delayed = S.Half, True

    @staticmethod
    def amount(elapsed: Expr) -> Expr:
        return round_up(12 * elapsed) / 12

    def requires(self) -> list[Boolean]:
        return on_grid(12 / self.m, S.One)
