"""The factorial, the incomplete gamma function of the laws of ageing, and the normal law."""

from typing import Annotated, Any

from sympy import Expr, Product, S, erf, erfinv, exp, oo, sqrt
from sympy.logic.boolalg import Boolean

from symact.notation.conditions import on_grid
from symact.notation.fields import field
from symact.notation.glyph import Glyph
from symact.notation.named import Kind, Real, is_finite
from symact.notation.operations import above, at_least, below, bound, integral
from symact.notation.quantity import Quantity
from symact.notation.variables import fresh

NotNegative = Annotated[Any, Kind("a number", is_finite, lambda value: [at_least(value, 0)])]
Level = Annotated[Any, Kind("a probability", is_finite, lambda a: [above(a, 0), below(a, S.One)])]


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


class normal_cdf(Quantity):
    """Φ(z): the probability that a standard normal variable is at most z.

    >>> from symact import evaluate
    >>> round(evaluate(normal_cdf(1.96)), 6)
    0.975002
    """

    z: Real

    def definition(self) -> Expr:
        return (1 + erf(self.z / sqrt(2), evaluate=False)) / 2

    def notation(self) -> Glyph:
        return Glyph("Phi", inside=self.args)


class normal_quantile(Quantity):
    """The z at which `normal_cdf` is the `level`. To a proof it is an unspecified function.

    >>> from symact import evaluate
    >>> round(evaluate(normal_quantile(0.95)), 6)
    1.644854
    """

    level: Level

    examples = ("normal_quantile(0.95)",)

    @property
    def computed(self) -> Expr:
        return sqrt(2) * erfinv(2 * self.level - 1, evaluate=False)

    def notation(self) -> Glyph:
        return Glyph("Phi", sup=("-1",), inside=self.args)
