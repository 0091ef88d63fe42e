"""Probabilities and insurances that depend on which of two statuses fails first."""

from typing import Any, ClassVar

from sympy import Basic, Expr, S, oo

from symact.notation.conditions import Frequency
from symact.notation.glyph import Angle, Glyph, Script
from symact.notation.insurances import fails_first
from symact.notation.interest import discount
from symact.notation.named import Positive, Rate, Term, register
from symact.notation.operations import round_up
from symact.notation.payments import Window, Worth, on_failure
from symact.notation.present_value import PresentValue
from symact.notation.quantity import Quantity
from symact.notation.statuses import Failing, are_letters, script, side_by_side
from symact.notation.survival import p, q, unless_one
from symact.notation.variables import i


def _order(x: Basic, y: Basic, numeral: int) -> Script:
    return side_by_side((fails_first(x, numeral),), script(y), plain=are_letters(x, y))


class ContingentChance(Quantity, abstract=True):
    numeral: ClassVar[int]

    def notation(self) -> Glyph:
        x, y, n = self.args
        return Glyph("q", sub=_order(x, y, self.numeral), left_sub=unless_one(n))


class q_first(ContingentChance):
    """The chance that (x) dies within n years, before (y).

    >>> from symact import n, unfold, x, y
    >>> unfold(q_first(x, y, n), deep=False)
    Integral(density(x, t)*p(y, t), (t, 0, n))
    """

    numeral = 1

    @staticmethod
    def definition(x: Failing, y: Failing, n: Term = oo) -> Expr:
        return on_failure(x, Window(S.Zero, n, oo, (x, y, n)), lambda time: p(y, time))


class q_second(ContingentChance):
    """The chance that (x) dies within n years, after (y).

    >>> from symact import n, unfold, x, y
    >>> unfold(q_second(x, y, n), deep=False)
    Integral(density(x, t)*q(y, t), (t, 0, n))
    """

    numeral = 2

    @staticmethod
    def definition(x: Failing, y: Failing, n: Term = oo) -> Expr:
        return on_failure(x, Window(S.Zero, n, oo, (x, y, n)), lambda time: q(y, time))


class ContingentInsurance(PresentValue, abstract=True):
    letter = "A"
    numeral: ClassVar[int]

    def subscript(self) -> Script:
        x, y, n = self.args[:3]
        return _order(x, y, self.numeral) + (() if n is oo else (":", Angle(n)))


def _cover(x: Basic, y: Basic, n: Expr, m: Expr, moment: Expr, rate: Expr, other: Worth) -> Expr:
    def worth(time: Expr) -> Expr:
        paid = time if m is oo else round_up(m * time) / m
        return discount(paid, rate, moment) * other(time)

    return on_failure(x, Window(S.Zero, n, oo, (x, y, n, m, moment, rate)), worth)


class A_first(ContingentInsurance):
    """1 at the end of the 1/m-th year in which (x) dies, if (y) is alive at that death.

    >>> from symact import unfold, x, y
    >>> unfold(A_first(x, y), deep=False)
    Integral(v**ceiling(t)*density(x, t)*p(y, t), (t, 0, oo))
    """

    numeral = 1
    continuous_name = "Abar_first"

    @staticmethod
    def definition(
        x: Failing,
        y: Failing,
        n: Term = oo,
        m: Frequency = S.One,
        *,
        moment: Positive = S.One,
        rate: Rate = i,
    ) -> Expr:
        return _cover(x, y, n, m, moment, rate, lambda time: p(y, time))


class A_second(ContingentInsurance):
    """1 at the end of the 1/m-th year in which (x) dies, if (y) has died before.

    >>> from symact import unfold, x, y
    >>> unfold(A_second(x, y), deep=False)
    Integral(v**ceiling(t)*density(x, t)*q(y, t), (t, 0, oo))
    """

    numeral = 2
    continuous_name = "Abar_second"

    @staticmethod
    def definition(
        x: Failing,
        y: Failing,
        n: Term = oo,
        m: Frequency = S.One,
        *,
        moment: Positive = S.One,
        rate: Rate = i,
    ) -> Expr:
        return _cover(x, y, n, m, moment, rate, lambda time: q(y, time))


@register
def Abar_first(x: Any, y: Any, n: Any = oo, *, moment: Any = 1, rate: Any = i) -> Expr:
    """1 at the death of (x), if (y) is alive: `A_first` with m = oo.

    >>> from symact import unfold, x, y
    >>> unfold(Abar_first(x, y), deep=False)
    Integral(v**t*density(x, t)*p(y, t), (t, 0, oo))
    """
    return A_first(x, y, n, oo, moment=moment, rate=rate)


@register
def Abar_second(x: Any, y: Any, n: Any = oo, *, moment: Any = 1, rate: Any = i) -> Expr:
    """1 at the death of (x), if (y) has died before: `A_second` with m = oo.

    >>> from symact import unfold, x, y
    >>> unfold(Abar_second(x, y), deep=False)
    Integral(v**t*density(x, t)*q(y, t), (t, 0, oo))
    """
    return A_second(x, y, n, oo, moment=moment, rate=rate)
