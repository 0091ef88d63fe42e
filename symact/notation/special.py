"""The incomplete gamma function, in which the laws of ageing have their closed forms."""

from typing import Annotated

from sympy import Expr, exp, oo

from symact.notation.glyph import Glyph
from symact.notation.named import Kind, is_finite
from symact.notation.operations import at_least, integral
from symact.notation.quantity import Quantity
from symact.notation.variables import fresh

NotNegative = Annotated[Expr, Kind("a number", is_finite, lambda value: [at_least(value, 0)])]


class uppergamma(Quantity):
    """The upper incomplete gamma function: the integral of u^(a - 1) exp(-u) from z on.

    >>> from symact import evaluate
    >>> round(evaluate(uppergamma(0, 1)), 10)
    0.2193839344
    """

    @staticmethod
    def definition(a: Expr, z: NotNegative) -> Expr:
        u = fresh("ust", a, z)
        return integral(u ** (a - 1) * exp(-u), u, z, oo)

    def notation(self) -> Glyph:
        return Glyph("Gamma", inside=self.args)
