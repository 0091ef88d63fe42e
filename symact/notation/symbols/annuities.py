"""Level annuities and their accumulated values."""

from typing import Any, ClassVar

from sympy import Expr, S, oo

from symact.notation.conditions import Frequency
from symact.notation.fields import field, with_checked_call
from symact.notation.named import Duration, Term, register
from symact.notation.symbols.insurances import E
from symact.notation.symbols.payments import Window, annuity
from symact.notation.symbols.present_value import PresentValue
from symact.notation.symbols.statuses import Status
from symact.notation.variables import i


class LevelAnnuity(PresentValue, abstract=True):
    w: Status
    term: Term = field(default=oo, alias="n")
    defer: Duration = 0
    m: Frequency = 1

    letter = "a"
    in_arrears: ClassVar[bool]

    def definition(self) -> Expr:
        window = Window(S.Zero, self.term, self.m, self.args, self.defer)
        return annuity(
            self.w, window, lambda time: self.discount(self.defer + time), self.in_arrears
        )


class adue(LevelAnnuity):
    """The annuity-due: 1/m at the start of each 1/m-th year, for n years after `defer`.

    The second argument limits: adue(x, n) is paid for n years, while A(x, n) is deferred.

    >>> from symact import n, unfold, x
    >>> unfold(adue(x, n=n), deep=False)
    Sum(v**k*p(x, k), (k, 0, n - 1))
    """

    accent = "dots"
    continuous_name = "abar"
    in_arrears = False


class aimm(LevelAnnuity):
    """The annuity-immediate: like `adue`, but paid at the end of each period.

    >>> from symact import n, unfold, x
    >>> unfold(aimm(x, n=n), deep=False)
    Sum(v**k*p(x, k), (k, 1, n))
    """

    in_arrears = True


class Accumulated(PresentValue, abstract=True):
    w: Status
    term: Term = field(default=None, alias="n")
    m: Frequency = 1

    letter = "s"
    needs_term = True
    level: ClassVar[type[LevelAnnuity]]

    def definition(self) -> Expr:
        interest = {"moment": self.moment, "rate": self.rate}
        return self.level(self.w, self.term, m=self.m, **interest) / E(
            self.w, self.term, **interest
        )


class sdue(Accumulated):
    """The accumulated annuity-due: adue(w, n)/E(w, n).

    >>> from symact import certain, check, d, i, n
    >>> check(sdue(certain(n)), ((1 + i) ** n - 1) / d).verdict
    'proved'
    """

    accent = "dots"
    continuous_name = "sbar"
    level = adue


class simm(Accumulated):
    """The accumulated annuity-immediate: aimm(w, n)/E(w, n).

    >>> from symact import Basis, certain, evaluate
    >>> evaluate(simm(certain(2)), Basis(i=0.05))
    2.05
    """

    level = aimm


@register
@with_checked_call
def abar(w: Any, n: Any = oo, defer: Any = 0, *, moment: Any = 1, rate: Any = i) -> Expr:
    """The continuous annuity: `adue` with m = oo.

    >>> from symact import unfold, x
    >>> unfold(abar(x), deep=False)
    Integral(v**t*p(x, t), (t, 0, oo))
    """
    return adue(w, n, defer, oo, moment=moment, rate=rate)


@register
@with_checked_call
def sbar(w: Any, n: Any = None, *, moment: Any = 1, rate: Any = i) -> Expr:
    """The accumulated continuous annuity: abar(w, n)/E(w, n).

    >>> from symact import t, unfold, x
    >>> unfold(sbar(x, t), deep=False)
    abar(x, t)/E(x, t)
    """
    return sdue(w, n, oo, moment=moment, rate=rate)
