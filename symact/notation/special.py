"""The factorial, and the incomplete gamma function of the laws of ageing."""

from typing import Annotated, Any

from sympy import Expr, Product, S, exp, oo
from sympy.logic.boolalg import Boolean

from symact.notation.conditions import on_grid
from symact.notation.fields import field
from symact.notation.glyph import Glyph
from symact.notation.named import Kind, Real, is_finite
from symact.notation.operations import at_least, bound, integral
from symact.notation.quantity import Quantity
from symact.notation.variables import fresh

NotNegative = Annotated[Any, Kind("a number", is_finite, lambda value: [at_least(value, 0)])]


class uppergamma(Quantity):
    """The upper incomplete gamma function: the integral of u^(a - 1) exp(-u) from z on.

    >>> from symact import evaluate
    >>> round(evaluate(uppergamma(0, 1)), 10)
    0.2193839344
    """

    a: Real
    z: NotNegative

    def definition(self) -> Expr:
        u = fresh("ust", self.a, self.z)
        return integral(u ** (self.a - 1) * exp(-u), u, self.z, oo)

    def notation(self) -> Glyph:
        return Glyph("Gamma", inside=self.args)


class factorial(Quantity):
    """The product of the whole numbers from 1 to n. SymPy's own factorial is read as this.

    >>> from symact import evaluate
    >>> evaluate("factorial(5)")
    120.0
    """

    number: NotNegative = field(alias="n")

    def definition(self) -> Expr:
        j = fresh("jkh", self.number)
        return bound(Product, j, (j, S.One, self.number))

    def requires(self) -> list[Boolean]:
        return on_grid(self.number, S.One)

    def notation(self) -> Glyph:
        return Glyph("Gamma", inside=(self.number + 1,))
