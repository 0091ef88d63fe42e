"""Insurances and the pure endowment."""

from typing import Any

from sympy import Basic, Expr, S, oo

from symact.notation.conditions import Frequency
from symact.notation.glyph import Angle, Glyph, Order, Script
from symact.notation.named import Duration, Positive, Rate, Term, register
from symact.notation.quantity import Quantity
from symact.notation.symbols.interest import at_rate, discount
from symact.notation.symbols.payments import Window, on_failure
from symact.notation.symbols.present_value import PresentValue, steps_begun
from symact.notation.symbols.statuses import Failing, Group, Status, certain, marks, script
from symact.notation.symbols.survival import p, reaches, unless_one
from symact.notation.variables import i


class E(Quantity):
    """The pure endowment: v^n p(w, n).

    >>> from symact import n, unfold, x
    >>> unfold(E(x, n), deep=False)
    v**n*p(x, n)
    """

    follows_time = True

    @staticmethod
    def definition(w: Status, n: Duration, *, moment: Positive = S.One, rate: Rate = i) -> Expr:
        return discount(n, rate, moment) * reaches(w, n)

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
        w, n = self.args[0], self.arguments.get("n", oo)
        return script(w) if n is oo else (fails_first(w), ":", Angle(n))


def _cover(w: Basic, n: Expr, defer: Expr, m: Expr, moment: Expr, rate: Expr) -> Expr:
    origin = S.Zero if isinstance(w, certain) else defer
    window = Window(S.Zero, n, m, (w, n, defer, m, moment, rate), origin)
    return on_failure(w, window, lambda time: discount(defer + time, rate, moment))


class A(Insurance):
    """Whole life insurance: 1 at the end of the 1/m-th year in which the status fails.

    >>> from symact import unfold, x
    >>> unfold(A(x), deep=False)
    Sum(v**(k + 1)*q(x, defer=k), (k, 0, oo))
    """

    continuous_name = "Abar"

    @staticmethod
    def definition(
        w: Failing,
        defer: Duration = S.Zero,
        m: Frequency = S.One,
        *,
        moment: Positive = S.One,
        rate: Rate = i,
    ) -> Expr:
        return _cover(w, oo, defer, m, moment, rate)


class A_term(Insurance):
    """Term insurance: `A` for failures within n years only.

    >>> from symact import n, unfold, x
    >>> unfold(A_term(x, n), deep=False)
    Sum(v**(k + 1)*q(x, defer=k), (k, 0, n - 1))
    """

    continuous_name = "Abar_term"

    @staticmethod
    def definition(
        w: Failing,
        n: Term,
        defer: Duration = S.Zero,
        m: Frequency = S.One,
        *,
        moment: Positive = S.One,
        rate: Rate = i,
    ) -> Expr:
        return _cover(w, n, defer, m, moment, rate)


class A_endow(PresentValue):
    """Endowment insurance: term insurance, and 1 at n if the status is still alive.

    >>> from symact import n, unfold, x
    >>> unfold(A_endow(x, n), deep=False)
    v**n*p(x, n) + A_term(x, n)
    """

    letter = "A"
    continuous_name = "Abar_endow"

    @staticmethod
    def definition(
        w: Failing, n: Term, m: Frequency = S.One, *, moment: Positive = S.One, rate: Rate = i
    ) -> Expr:
        maturity = 0 if n is oo else discount(n, rate, moment) * p(w, n)
        return A_term(w, n, m=m, moment=moment, rate=rate) + maturity


class IA(Insurance):
    """Increasing insurance: k + 1 for failure in year k + 1. It rises `steps` times a year.

    >>> from symact import unfold, x
    >>> unfold(IA(x), deep=False)
    Sum(v**(k + 1)*(k + 1)*q(x, defer=k), (k, 0, oo))
    """

    trend = "I"
    continuous_name = "IAbar"
    frequencies = ("m", "steps")

    @staticmethod
    def definition(
        w: Failing,
        n: Term = oo,
        *,
        m: Frequency = S.One,
        steps: Frequency = S.One,
        moment: Positive = S.One,
        rate: Rate = i,
    ) -> Expr:
        return on_failure(
            w,
            Window(S.Zero, n, m, (w, n, m, steps, moment, rate)),
            lambda time: steps_begun(time, m, steps) * discount(time, rate, moment),
        )


class DA(Insurance):
    """Decreasing insurance: n - k for failure in year k + 1. It falls `steps` times a year.

    >>> from symact import n, unfold, x
    >>> unfold(DA(x, n), deep=False)
    Sum(v**(k + 1)*(-k + n)*q(x, defer=k), (k, 0, n - 1))
    """

    trend = "D"
    needs_term = True

    @staticmethod
    def definition(
        w: Failing,
        n: Term = None,
        *,
        m: Frequency = S.One,
        steps: Frequency = S.One,
        moment: Positive = S.One,
        rate: Rate = i,
    ) -> Expr:
        top = n + 1 / steps
        return on_failure(
            w,
            Window(S.Zero, n, m, (w, n, m, steps, moment, rate)),
            lambda time: (top - steps_begun(time, m, steps)) * discount(time, rate, moment),
        )


@register
def Abar(w: Any, defer: Any = 0, *, moment: Any = 1, rate: Any = i) -> Expr:
    """Whole life insurance paid at once: the integral of v^t p(w, t) mu(w, t).

    >>> from symact import x
    >>> Abar(x) == A(x, m=oo)
    True
    """
    return A(w, defer, oo, moment=moment, rate=rate)


@register
def Abar_term(w: Any, n: Any, defer: Any = 0, *, moment: Any = 1, rate: Any = i) -> Expr:
    """Term insurance paid at once: `A_term` with m = oo.

    >>> from symact import n, unfold, x
    >>> unfold(Abar_term(x, n), deep=False)
    Integral(v**t*density(x, t), (t, 0, n))
    """
    return A_term(w, n, defer, oo, moment=moment, rate=rate)


@register
def Abar_endow(w: Any, n: Any, *, moment: Any = 1, rate: Any = i) -> Expr:
    """Endowment insurance paid at once: `A_endow` with m = oo.

    >>> from symact import check
    >>> check("Abar_endow(x, t) == 1 - delta*abar(x, t)").verdict
    'proved'
    """
    return A_endow(w, n, oo, moment=moment, rate=rate)


@register
def IAbar(w: Any, n: Any = oo, *, moment: Any = 1, rate: Any = i) -> Expr:
    """Insurance of t, paid at once on failure at t: `IA` with m = steps = oo.

    >>> from symact import unfold, x
    >>> unfold(IAbar(x), deep=False)
    Integral(v**t*t*density(x, t), (t, 0, oo))
    """
    return IA(w, n, m=oo, steps=oo, moment=moment, rate=rate)
