"""Level annuities and their accumulated values."""

from typing import Any

from sympy import Basic, Expr, S, oo

from symact.notation.conditions import Frequency
from symact.notation.named import Duration, Positive, Rate, Term, register
from symact.notation.symbols.insurances import E
from symact.notation.symbols.interest import discount
from symact.notation.symbols.payments import Window, annuity
from symact.notation.symbols.present_value import PresentValue
from symact.notation.symbols.statuses import Status
from symact.notation.variables import i


def _level(
    w: Basic, n: Expr, defer: Expr, m: Expr, moment: Expr, rate: Expr, arrears: bool
) -> Expr:
    window = Window(S.Zero, n, m, (w, n, defer, m, moment, rate), defer)
    return annuity(w, window, lambda time: discount(defer + time, rate, moment), arrears)


class adue(PresentValue):
    """The annuity-due: 1/m at the start of each 1/m-th year, for n years after `defer`.

    >>> from symact import n, unfold, x
    >>> unfold(adue(x, n), deep=False)
    Sum(v**k*p(x, k), (k, 0, n - 1))
    """

    letter = "a"
    accent = "dots"
    continuous_name = "abar"

    @staticmethod
    def definition(
        w: Status,
        n: Term = oo,
        defer: Duration = S.Zero,
        m: Frequency = S.One,
        *,
        moment: Positive = S.One,
        rate: Rate = i,
    ) -> Expr:
        return _level(w, n, defer, m, moment, rate, arrears=False)


class aimm(PresentValue):
    """The annuity-immediate: like `adue`, but paid at the end of each period.

    >>> from symact import n, unfold, x
    >>> unfold(aimm(x, n), deep=False)
    Sum(v**k*p(x, k), (k, 1, n))
    """

    letter = "a"

    @staticmethod
    def definition(
        w: Status,
        n: Term = oo,
        defer: Duration = S.Zero,
        m: Frequency = S.One,
        *,
        moment: Positive = S.One,
        rate: Rate = i,
    ) -> Expr:
        return _level(w, n, defer, m, moment, rate, arrears=True)


class sdue(PresentValue):
    """The accumulated annuity-due: adue(w, n)/E(w, n).

    >>> from symact import certain, check, d, i, n
    >>> check(sdue(certain(n)), ((1 + i) ** n - 1) / d).verdict
    'proved'
    """

    letter = "s"
    accent = "dots"
    continuous_name = "sbar"
    needs_term = True

    @staticmethod
    def definition(
        w: Status, n: Term = None, m: Frequency = S.One, *, moment: Positive = S.One, rate: Rate = i
    ) -> Expr:
        return adue(w, n, m=m, moment=moment, rate=rate) / E(w, n, moment=moment, rate=rate)


class simm(PresentValue):
    """The accumulated annuity-immediate: aimm(w, n)/E(w, n).

    >>> from symact import Basis, certain, evaluate
    >>> evaluate(simm(certain(2)), Basis(i=0.05))
    2.05
    """

    letter = "s"
    needs_term = True

    @staticmethod
    def definition(
        w: Status, n: Term = None, m: Frequency = S.One, *, moment: Positive = S.One, rate: Rate = i
    ) -> Expr:
        return aimm(w, n, m=m, moment=moment, rate=rate) / E(w, n, moment=moment, rate=rate)


@register
def abar(w: Any, n: Any = oo, defer: Any = 0, *, moment: Any = 1, rate: Any = i) -> Expr:
    """The continuous annuity: `adue` with m = oo.

    >>> from symact import unfold, x
    >>> unfold(abar(x), deep=False)
    Integral(v**t*p(x, t), (t, 0, oo))
    """
    return adue(w, n, defer, oo, moment=moment, rate=rate)


@register
def sbar(w: Any, n: Any = None, *, moment: Any = 1, rate: Any = i) -> Expr:
    """The accumulated continuous annuity: abar(w, n)/E(w, n).

    >>> from symact import t, unfold, x
    >>> unfold(sbar(x, t), deep=False)
    abar(x, t)/E(x, t)
    """
    return sdue(w, n, oo, moment=moment, rate=rate)
