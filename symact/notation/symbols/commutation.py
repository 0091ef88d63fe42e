"""Commutation functions."""

from sympy import Expr, Sum, oo

from symact.notation.glyph import Glyph
from symact.notation.named import Age
from symact.notation.selection import attained
from symact.notation.symbols.interest import at_rate
from symact.notation.symbols.life_table import dx
from symact.notation.symbols.present_value import Moment
from symact.notation.symbols.survival import lx, unless_one
from symact.notation.variables import fresh


class Commutation(Moment, abstract=True):
    x: Age

    def total(self, column: type["Commutation"]) -> Expr:
        """The sum of a column from this age on."""
        k = fresh("kjh", self)
        return Sum(column(self.x + k, moment=self.moment, rate=self.rate), (k, 0, oo))

    def notation(self) -> Glyph:
        x, moment, rate = self.args
        return Glyph(type(self).__name__[0], sub=(x, *at_rate(rate)), left_sup=unless_one(moment))


class Dx(Commutation):
    """Discounted survivors: v^x lx(x).

    >>> from symact import unfold, x
    >>> unfold(Dx(x), deep=False)
    v**x*lx(x)
    """

    def definition(self) -> Expr:
        return self.discount(attained(self.x)) * lx(self.x)


class Nx(Commutation):
    """Dx(x) + Dx(x + 1) + ...

    >>> from symact import unfold, x
    >>> unfold(Nx(x), deep=False)
    Sum(Dx(x + k), (k, 0, oo))
    """

    def definition(self) -> Expr:
        return self.total(Dx)


class Sx(Commutation):
    """Nx(x) + Nx(x + 1) + ...

    >>> from symact import unfold, x
    >>> unfold(Sx(x), deep=False)
    Sum(Nx(x + k), (k, 0, oo))
    """

    def definition(self) -> Expr:
        return self.total(Nx)


class Cx(Commutation):
    """Discounted deaths: v^(x + 1) dx(x).

    >>> from symact import unfold, x
    >>> unfold(Cx(x), deep=False)
    v**(x + 1)*dx(x)
    """

    def definition(self) -> Expr:
        return self.discount(attained(self.x) + 1) * dx(self.x)


class Mx(Commutation):
    """Cx(x) + Cx(x + 1) + ...

    >>> from symact import unfold, x
    >>> unfold(Mx(x), deep=False)
    Sum(Cx(x + k), (k, 0, oo))
    """

    def definition(self) -> Expr:
        return self.total(Cx)


class Rx(Commutation):
    """Mx(x) + Mx(x + 1) + ...

    >>> from symact import unfold, x
    >>> unfold(Rx(x), deep=False)
    Sum(Mx(x + k), (k, 0, oo))
    """

    def definition(self) -> Expr:
        return self.total(Mx)
