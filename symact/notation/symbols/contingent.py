"""Probabilities and insurances that depend on which of two statuses fails first."""

from typing import Any, ClassVar

from sympy import Basic, Expr, S, oo

from symact.errors import SymactError
from symact.notation.conditions import Frequency
from symact.notation.fields import field, with_checked_call
from symact.notation.glyph import Angle, Glyph, Script
from symact.notation.named import Term, register
from symact.notation.operations import integral, round_up
from symact.notation.quantity import Quantity
from symact.notation.symbols.dependence import failing_before, failing_by
from symact.notation.symbols.insurances import fails_first
from symact.notation.symbols.payments import Window, Worth, dates_of, on_failure
from symact.notation.symbols.present_value import PresentValue
from symact.notation.symbols.statuses import (
    Failing,
    Mortal,
    are_letters,
    is_dependent,
    is_part,
    script,
    side_by_side,
)
from symact.notation.symbols.survival import density, p, q, unless_one
from symact.notation.variables import i


def _order(x: Basic, y: Basic, numeral: int) -> Script:
    return side_by_side((fails_first(x, numeral),), script(y), plain=are_letters(x, y))


def _in_order(x: Basic, y: Basic, window: Window, worth: Worth, is_first: bool) -> Expr:
    """The expected value of a payment when x fails, before or after y. A tie is neither."""
    if not is_dependent(x, y):
        return on_failure(x, window, lambda time: worth(time) * (p if is_first else q)(y, time))
    if dates_of(x) or is_part(x):
        raise SymactError("beside dependent lives, the status that fails needs no term or cause")
    u = window.index()
    rate = failing_before(x, y, u) if is_first else density(x, u) - failing_by(x, y, u)
    return integral(worth(u) * rate, u, window.start, window.end)


class ContingentProbability(Quantity, abstract=True):
    x: Failing
    y: Mortal
    term: Term = field(default=oo, alias="n")

    numeral: ClassVar[int]

    def definition(self) -> Expr:
        window = Window(S.Zero, self.term, oo, self.args)
        return _in_order(self.x, self.y, window, lambda time: S.One, self.numeral == 1)

    def notation(self) -> Glyph:
        x, y, n = self.args
        return Glyph("q", sub=_order(x, y, self.numeral), left_sub=unless_one(n))


class q_first(ContingentProbability):
    """The probability that (x) dies within n years, before (y).

    >>> from symact import n, unfold, x, y
    >>> unfold(q_first(x, y, n), deep=False)
    Integral(density(x, t)*p(y, t), (t, 0, n))
    """

    numeral = 1


class q_second(ContingentProbability):
    """The probability that (x) dies within n years, after (y).

    >>> from symact import n, unfold, x, y
    >>> unfold(q_second(x, y, n), deep=False)
    Integral(density(x, t)*q(y, t), (t, 0, n))
    """

    numeral = 2


class q_together(Quantity):
    """The probability that (x) and (y) die at the same moment, within n years.

    >>> from symact import Basis, ConstantForce, evaluate, shocked
    >>> evaluate(q_together(shocked(40, 0.01), shocked(50, 0.01)), Basis(ConstantForce(0.02)))
    0.2
    """

    x: Mortal
    y: Mortal
    term: Term = field(default=oo, alias="n")

    def definition(self) -> Expr:
        if dates_of(self.x) and dates_of(self.y):
            raise SymactError("q_together: one of the statuses must fail at no fixed moment")
        u = Window(S.Zero, self.term, oo, (self.x, self.y, self.term)).index()
        return integral(
            failing_by(self.x, self.y, u) - failing_before(self.x, self.y, u), u, S.Zero, self.term
        )

    def notation(self) -> Glyph:
        x, y, n = self.args
        return Glyph("q", sub=(*script(x), "=", *script(y)), left_sub=unless_one(n))


class ContingentInsurance(PresentValue, abstract=True):
    x: Failing
    y: Mortal
    term: Term = field(default=oo, alias="n")
    m: Frequency = 1

    letter = "A"
    numeral: ClassVar[int]

    def definition(self) -> Expr:
        def worth(time: Expr) -> Expr:
            return self.discount(time if self.m is oo else round_up(self.m * time) / self.m)

        window = Window(S.Zero, self.term, oo, self.args)
        return _in_order(self.x, self.y, window, worth, self.numeral == 1)

    def subscript(self) -> Script:
        x, y, n = self.args[:3]
        return _order(x, y, self.numeral) + (() if n is oo else (":", Angle(n)))


class A_first(ContingentInsurance):
    """1 at the end of the 1/m-th year in which (x) dies, if (y) is alive at that death.

    >>> from symact import unfold, x, y
    >>> unfold(A_first(x, y), deep=False)
    Integral(v**ceiling(t)*density(x, t)*p(y, t), (t, 0, oo))
    """

    numeral = 1
    continuous_name = "Abar_first"


class A_second(ContingentInsurance):
    """1 at the end of the 1/m-th year in which (x) dies, if (y) has died before.

    >>> from symact import unfold, x, y
    >>> unfold(A_second(x, y), deep=False)
    Integral(v**ceiling(t)*density(x, t)*q(y, t), (t, 0, oo))
    """

    numeral = 2
    continuous_name = "Abar_second"


@register
@with_checked_call
def Abar_first(x: Any, y: Any, n: Any = oo, *, moment: Any = 1, rate: Any = i) -> Expr:
    """1 at the death of (x), if (y) is alive: `A_first` with m = oo.

    >>> from symact import unfold, x, y
    >>> unfold(Abar_first(x, y), deep=False)
    Integral(v**t*density(x, t)*p(y, t), (t, 0, oo))
    """
    return A_first(x, y, n, oo, moment=moment, rate=rate)


@register
@with_checked_call
def Abar_second(x: Any, y: Any, n: Any = oo, *, moment: Any = 1, rate: Any = i) -> Expr:
    """1 at the death of (x), if (y) has died before: `A_second` with m = oo.

    >>> from symact import unfold, x, y
    >>> unfold(Abar_second(x, y), deep=False)
    Integral(v**t*density(x, t)*q(y, t), (t, 0, oo))
    """
    return A_second(x, y, n, oo, moment=moment, rate=rate)
