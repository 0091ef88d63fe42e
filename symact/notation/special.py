"""The factorial, the incomplete gamma function, the roots of a cubic, and the normal law."""

from typing import Annotated, Any

from sympy import Dummy, Expr, Product, S, erf, erfinv, exp, oo, sqrt
from sympy.logic.boolalg import Boolean

from symact.notation.conditions import on_grid
from symact.notation.fields import field
from symact.notation.glyph import Glyph
from symact.notation.named import Kind, Real, is_finite
from symact.notation.nodes.roots import Least
from symact.notation.operations import above, at_least, below, bound, integral, larger, smaller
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


class cubic_root(Quantity):
    """The k-th of the three real roots of z^3 + a z^2 + b z + c, from the least on.

    Closed forms for three linked states are written with it.

    >>> from symact import evaluate
    >>> [round(evaluate(cubic_root(-7, 14, -8, k)), 12) for k in (1, 2, 3)]
    [1.0, 2.0, 4.0]
    """

    a: Real
    b: Real
    c: Real
    k: Annotated[Any, Kind("1, 2 or 3", lambda k: k in (1, 2, 3))]

    examples = ("cubic_root(a, b, c, 1)",)

    @property
    def computed(self) -> Expr:
        """Between and beyond its two turning points the cubic is monotone."""
        a, b, c, k = self.args
        z, reach = Dummy("z"), sqrt(a**2 - 3 * b)
        low, high = (-a - reach) / 3, (-a + reach) / 3
        held = (smaller(z, low), smaller(larger(z, low, True), high), larger(z, high, True))[k - 1]
        return Least((-1) ** (k - 1) * (held**3 + a * held**2 + b * held + c) + z - held, z)

    def requires(self) -> list[Boolean]:
        a, b, c, _ = self.args
        return [at_least(18 * a * b * c - 4 * a**3 * c + a**2 * b**2 - 4 * b**3 - 27 * c**2, 0)]

    def notation(self) -> Glyph:
        return Glyph("r", sub=(self.k,), inside=self.args[:3])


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
