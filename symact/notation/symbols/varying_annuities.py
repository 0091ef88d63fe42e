"""Annuities whose yearly rate rises or falls by 1 a year, in `steps` equal steps."""

from typing import Any

from sympy import Basic, Expr, S, oo

from symact.notation.conditions import Frequency
from symact.notation.named import Positive, Rate, Term, register
from symact.notation.symbols.interest import discount
from symact.notation.symbols.payments import Window, annuity
from symact.notation.symbols.present_value import PresentValue, steps_begun
from symact.notation.symbols.statuses import Status
from symact.notation.variables import i


def _varying(
    w: Basic,
    n: Expr,
    m: Expr,
    steps: Expr,
    moment: Expr,
    rate: Expr,
    *,
    arrears: bool,
    falling: bool,
) -> Expr:
    def worth(time: Expr) -> Expr:
        risen = steps_begun(time, m, steps, in_advance=not arrears)
        return (n + 1 / steps - risen if falling else risen) * discount(time, rate, moment)

    return annuity(w, Window(S.Zero, n, m, (w, n, m, steps, moment, rate)), worth, arrears)


class Iadue(PresentValue):
    """The increasing annuity-due: 1, 2, 3, ... at the start of each year.

    >>> from symact import n, unfold, x
    >>> unfold(Iadue(x, n), deep=False)
    Sum(v**k*(k + 1)*p(x, k), (k, 0, n - 1))
    """

    letter = "a"
    accent = "dots"
    trend = "I"
    continuous_name = "Iabar"
    frequencies = ("m", "steps")

    @staticmethod
    def definition(
        w: Status,
        n: Term = oo,
        *,
        m: Frequency = S.One,
        steps: Frequency = S.One,
        moment: Positive = S.One,
        rate: Rate = i,
    ) -> Expr:
        return _varying(w, n, m, steps, moment, rate, arrears=False, falling=False)


class Iaimm(PresentValue):
    """The increasing annuity-immediate: 1, 2, 3, ... at the end of each year.

    >>> from symact import n, unfold, x
    >>> unfold(Iaimm(x, n), deep=False)
    Sum(v**k*k*p(x, k), (k, 1, n))
    """

    letter = "a"
    trend = "I"

    @staticmethod
    def definition(
        w: Status,
        n: Term = oo,
        *,
        m: Frequency = S.One,
        steps: Frequency = S.One,
        moment: Positive = S.One,
        rate: Rate = i,
    ) -> Expr:
        return _varying(w, n, m, steps, moment, rate, arrears=True, falling=False)


class Dadue(PresentValue):
    """The decreasing annuity-due: n, n - 1, ..., 1 at the start of each year.

    >>> from symact import n, unfold, x
    >>> unfold(Dadue(x, n), deep=False)
    Sum(v**k*(-k + n)*p(x, k), (k, 0, n - 1))
    """

    letter = "a"
    accent = "dots"
    trend = "D"
    needs_term = True

    @staticmethod
    def definition(
        w: Status,
        n: Term = None,
        *,
        m: Frequency = S.One,
        steps: Frequency = S.One,
        moment: Positive = S.One,
        rate: Rate = i,
    ) -> Expr:
        return _varying(w, n, m, steps, moment, rate, arrears=False, falling=True)


class Daimm(PresentValue):
    """The decreasing annuity-immediate: n, n - 1, ..., 1 at the end of each year.

    >>> from symact import n, unfold, x
    >>> unfold(Daimm(x, n), deep=False)
    Sum(v**k*(-k + n + 1)*p(x, k), (k, 1, n))
    """

    letter = "a"
    trend = "D"
    needs_term = True

    @staticmethod
    def definition(
        w: Status,
        n: Term = None,
        *,
        m: Frequency = S.One,
        steps: Frequency = S.One,
        moment: Positive = S.One,
        rate: Rate = i,
    ) -> Expr:
        return _varying(w, n, m, steps, moment, rate, arrears=True, falling=True)


@register
def Iabar(w: Any, n: Any = oo, *, moment: Any = 1, rate: Any = i) -> Expr:
    """The continuous annuity at rate t at time t: `Iadue` with m = steps = oo.

    >>> from symact import unfold, x
    >>> unfold(Iabar(x), deep=False)
    Integral(v**t*t*p(x, t), (t, 0, oo))
    """
    return Iadue(w, n, m=oo, steps=oo, moment=moment, rate=rate)
