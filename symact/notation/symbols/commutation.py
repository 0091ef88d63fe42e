"""Commutation functions."""

from sympy import Expr, S, Sum, oo

from symact.notation.glyph import Glyph
from symact.notation.named import Age, Positive, Rate
from symact.notation.quantity import Quantity
from symact.notation.selection import attained
from symact.notation.symbols.interest import at_rate, discount
from symact.notation.symbols.life_table import dx
from symact.notation.symbols.survival import lx, unless_one
from symact.notation.variables import fresh, i


class Commutation(Quantity, abstract=True):
    def notation(self) -> Glyph:
        x, moment, rate = self.args
        return Glyph(type(self).__name__[0], sub=(x, *at_rate(rate)), left_sup=unless_one(moment))


def _from_age(column: type[Commutation], x: Expr, moment: Expr, rate: Expr) -> Expr:
    k = fresh("kjh", x, moment, rate)
    return Sum(column(x + k, moment=moment, rate=rate), (k, 0, oo))


class Dx(Commutation):
    """Discounted survivors: v^x lx(x).

    >>> from symact import unfold, x
    >>> unfold(Dx(x), deep=False)
    v**x*lx(x)
    """

    @staticmethod
    def definition(x: Age, *, moment: Positive = S.One, rate: Rate = i) -> Expr:
        return discount(attained(x), rate, moment) * lx(x)


class Nx(Commutation):
    """Dx(x) + Dx(x + 1) + ...

    >>> from symact import unfold, x
    >>> unfold(Nx(x), deep=False)
    Sum(Dx(x + k), (k, 0, oo))
    """

    @staticmethod
    def definition(x: Age, *, moment: Positive = S.One, rate: Rate = i) -> Expr:
        return _from_age(Dx, x, moment, rate)


class Sx(Commutation):
    """Nx(x) + Nx(x + 1) + ...

    >>> from symact import unfold, x
    >>> unfold(Sx(x), deep=False)
    Sum(Nx(x + k), (k, 0, oo))
    """

    @staticmethod
    def definition(x: Age, *, moment: Positive = S.One, rate: Rate = i) -> Expr:
        return _from_age(Nx, x, moment, rate)


class Cx(Commutation):
    """Discounted deaths: v^(x + 1) dx(x).

    >>> from symact import unfold, x
    >>> unfold(Cx(x), deep=False)
    v**(x + 1)*dx(x)
    """

    @staticmethod
    def definition(x: Age, *, moment: Positive = S.One, rate: Rate = i) -> Expr:
        return discount(attained(x) + 1, rate, moment) * dx(x)


class Mx(Commutation):
    """Cx(x) + Cx(x + 1) + ...

    >>> from symact import unfold, x
    >>> unfold(Mx(x), deep=False)
    Sum(Cx(x + k), (k, 0, oo))
    """

    @staticmethod
    def definition(x: Age, *, moment: Positive = S.One, rate: Rate = i) -> Expr:
        return _from_age(Cx, x, moment, rate)


class Rx(Commutation):
    """Mx(x) + Mx(x + 1) + ...

    >>> from symact import unfold, x
    >>> unfold(Rx(x), deep=False)
    Sum(Mx(x + k), (k, 0, oo))
    """

    @staticmethod
    def definition(x: Age, *, moment: Positive = S.One, rate: Rate = i) -> Expr:
        return _from_age(Mx, x, moment, rate)
