"""Annuities whose yearly rate rises or falls by 1 a year, in `steps` equal steps."""

from dataclasses import KW_ONLY
from typing import Any

from sympy import Expr, S, oo

from symact.notation.conditions import Frequency
from symact.notation.fields import field, with_checked_call
from symact.notation.named import Term, register
from symact.notation.symbols.payments import Window, annuity
from symact.notation.symbols.present_value import PresentValue, steps_begun
from symact.notation.symbols.statuses import Status
from symact.notation.variables import i


class VaryingAnnuity(PresentValue, abstract=True):
    w: Status
    term: Term = field(default=oo, alias="n")
    _: KW_ONLY
    m: Frequency = 1
    steps: Frequency = 1

    letter = "a"

    def definition(self) -> Expr:
        in_advance = self.accent == "dots"

        def worth(time: Expr) -> Expr:
            risen = steps_begun(time, self.m, self.steps, in_advance)
            amount = self.term + 1 / self.steps - risen if self.trend == "D" else risen
            return amount * self.discount(time)

        return annuity(self.w, Window(S.Zero, self.term, self.m, self.args), worth, not in_advance)


class Iadue(VaryingAnnuity):
    """The increasing annuity-due: 1, 2, 3, ... at the start of each year.

    >>> from symact import n, unfold, x
    >>> unfold(Iadue(x, n), deep=False)
    Sum(v**k*(k + 1)*p(x, k), (k, 0, n - 1))
    """

    accent = "dots"
    trend = "I"
    continuous_name = "Iabar"
    frequencies = ("m", "steps")


class Iaimm(VaryingAnnuity):
    """The increasing annuity-immediate: 1, 2, 3, ... at the end of each year.

    >>> from symact import n, unfold, x
    >>> unfold(Iaimm(x, n), deep=False)
    Sum(v**k*k*p(x, k), (k, 1, n))
    """

    trend = "I"


class Dadue(VaryingAnnuity):
    """The decreasing annuity-due: n, n - 1, ..., 1 at the start of each year.

    >>> from symact import n, unfold, x
    >>> unfold(Dadue(x, n), deep=False)
    Sum(v**k*(-k + n)*p(x, k), (k, 0, n - 1))
    """

    term: Term = field(default=None, alias="n")

    trend = "D"
    needs_term = True
    accent = "dots"


class Daimm(VaryingAnnuity):
    """The decreasing annuity-immediate: n, n - 1, ..., 1 at the end of each year.

    >>> from symact import n, unfold, x
    >>> unfold(Daimm(x, n), deep=False)
    Sum(v**k*(-k + n + 1)*p(x, k), (k, 1, n))
    """

    term: Term = field(default=None, alias="n")

    trend = "D"
    needs_term = True


@register
@with_checked_call
def Iabar(w: Any, n: Any = oo, *, moment: Any = 1, rate: Any = i) -> Expr:
    """The continuous annuity at rate t at time t: `Iadue` with m = steps = oo.

    >>> from symact import unfold, x
    >>> unfold(Iabar(x), deep=False)
    Integral(v**t*t*p(x, t), (t, 0, oo))
    """
    return Iadue(w, n, m=oo, steps=oo, moment=moment, rate=rate)
