"""Insurances and the pure endowment."""

from dataclasses import KW_ONLY
from typing import Any

from sympy import Basic, Expr, S, oo

from symact.notation.conditions import Frequency
from symact.notation.fields import field, with_checked_call
from symact.notation.glyph import Angle, Glyph, Order, Script
from symact.notation.named import Duration, Term, register
from symact.notation.symbols.interest import at_rate
from symact.notation.symbols.payments import Window, on_failure
from symact.notation.symbols.present_value import Moment, PresentValue, steps_begun
from symact.notation.symbols.statuses import Failing, Group, Status, certain, marks, script
from symact.notation.symbols.survival import p, reaches, unless_one
from symact.notation.variables import i


class E(Moment):
    """The pure endowment: v^n p(w, n).

    >>> from symact import n, unfold, x
    >>> unfold(E(x, n), deep=False)
    v**n*p(x, n)
    """

    w: Status
    term: Duration = field(alias="n")

    follows_time = True

    def definition(self) -> Expr:
        return self.discount(self.term) * reaches(self.w, self.term)

    def notation(self) -> Glyph:
        w, n, moment, rate = self.args
        return Glyph(
            "E",
            sub=script(w) + at_rate(rate),
            sup=marks(w),
            left_sub=(n,),
            left_sup=unless_one(moment),
        )


def fails_first(w: Basic, numeral: int = 1) -> Order:
    """The numeral over a status; several lives are bracketed so that it marks them all."""
    return Order(("(", *script(w), ")") if isinstance(w, Group) else script(w), numeral)


class Insurance(PresentValue, abstract=True):
    letter = "A"

    def subscript(self) -> Script:
        w, n = self.w, self.arguments.get("n", oo)
        return script(w) if n is oo else (fails_first(w), ":", Angle(n))

    def cover(self, term: Expr) -> Expr:
        origin = S.Zero if isinstance(self.w, certain) else self.defer
        window = Window(S.Zero, term, self.m, self.args, origin)
        return on_failure(self.w, window, lambda time: self.discount(self.defer + time))


class A(Insurance):
    """Whole life insurance: 1 at the end of the 1/m-th year in which the status fails.

    The second argument defers: A(x, n) starts after n years, while adue(x, n) ends then. Cover
    for n years is `A_term` or `A_endow`.

    >>> from symact import unfold, x
    >>> unfold(A(x), deep=False)
    Sum(v**(k + 1)*q(x, defer=k), (k, 0, oo))
    """

    w: Failing
    defer: Duration = 0
    m: Frequency = 1

    continuous_name = "Abar"

    def definition(self) -> Expr:
        return self.cover(oo)


class A_term(Insurance):
    """Term insurance: `A` for failures within n years only.

    >>> from symact import n, unfold, x
    >>> unfold(A_term(x, n), deep=False)
    Sum(v**(k + 1)*q(x, defer=k), (k, 0, n - 1))
    """

    w: Failing
    term: Term = field(alias="n")
    defer: Duration = 0
    m: Frequency = 1

    continuous_name = "Abar_term"

    def definition(self) -> Expr:
        return self.cover(self.term)


class A_endow(PresentValue):
    """Endowment insurance: term insurance, and 1 at n if the status is still alive.

    >>> from symact import n, unfold, x
    >>> unfold(A_endow(x, n), deep=False)
    v**n*p(x, n) + A_term(x, n)
    """

    w: Failing
    term: Term = field(alias="n")
    m: Frequency = 1

    letter = "A"
    continuous_name = "Abar_endow"

    def definition(self) -> Expr:
        maturity = 0 if self.term is oo else self.discount(self.term) * p(self.w, self.term)
        return A_term(self.w, self.term, m=self.m, moment=self.moment, rate=self.rate) + maturity


class IA(Insurance):
    """Increasing insurance: k + 1 for failure in year k + 1. It rises `steps` times a year.

    >>> from symact import unfold, x
    >>> unfold(IA(x), deep=False)
    Sum(v**(k + 1)*(k + 1)*q(x, defer=k), (k, 0, oo))
    """

    w: Failing
    term: Term = field(default=oo, alias="n")
    _: KW_ONLY
    m: Frequency = 1
    steps: Frequency = 1

    trend = "I"
    continuous_name = "IAbar"
    frequencies = ("m", "steps")

    def definition(self) -> Expr:
        return on_failure(
            self.w,
            Window(S.Zero, self.term, self.m, self.args),
            lambda time: steps_begun(time, self.m, self.steps) * self.discount(time),
        )


class DA(Insurance):
    """Decreasing insurance: n - k for failure in year k + 1. It falls `steps` times a year.

    >>> from symact import n, unfold, x
    >>> unfold(DA(x, n), deep=False)
    Sum(v**(k + 1)*(-k + n)*q(x, defer=k), (k, 0, n - 1))
    """

    w: Failing
    term: Term = field(default=None, alias="n")
    _: KW_ONLY
    m: Frequency = 1
    steps: Frequency = 1

    trend = "D"
    needs_term = True

    def definition(self) -> Expr:
        top = self.term + 1 / self.steps
        return on_failure(
            self.w,
            Window(S.Zero, self.term, self.m, self.args),
            lambda time: (top - steps_begun(time, self.m, self.steps)) * self.discount(time),
        )


@register
@with_checked_call
def Abar(w: Any, defer: Any = 0, *, moment: Any = 1, rate: Any = i) -> Expr:
    """Whole life insurance paid at once: the integral of v^t p(w, t) mu(w, t).

    >>> from symact import x
    >>> Abar(x) == A(x, m=oo)
    True
    """
    return A(w, defer, oo, moment=moment, rate=rate)


@register
@with_checked_call
def Abar_term(w: Any, n: Any, defer: Any = 0, *, moment: Any = 1, rate: Any = i) -> Expr:
    """Term insurance paid at once: `A_term` with m = oo.

    >>> from symact import n, unfold, x
    >>> unfold(Abar_term(x, n), deep=False)
    Integral(v**t*density(x, t), (t, 0, n))
    """
    return A_term(w, n, defer, oo, moment=moment, rate=rate)


@register
@with_checked_call
def Abar_endow(w: Any, n: Any, *, moment: Any = 1, rate: Any = i) -> Expr:
    """Endowment insurance paid at once: `A_endow` with m = oo.

    >>> from symact import check
    >>> check("Abar_endow(x, t) == 1 - delta*abar(x, t)").verdict
    'proved'
    """
    return A_endow(w, n, oo, moment=moment, rate=rate)


@register
@with_checked_call
def IAbar(w: Any, n: Any = oo, *, moment: Any = 1, rate: Any = i) -> Expr:
    """Insurance of t, paid at once on failure at t: `IA` with m = steps = oo.

    >>> from symact import unfold, x
    >>> unfold(IAbar(x), deep=False)
    Integral(v**t*t*density(x, t), (t, 0, oo))
    """
    return IA(w, n, m=oo, steps=oo, moment=moment, rate=rate)
