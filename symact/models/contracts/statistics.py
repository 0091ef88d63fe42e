"""Moments, distributions and quantiles of random variables.

Each is taken among those alive at the duration t: by default the earliest duration of a loss in
the formula, and otherwise 0.
"""

from functools import reduce
from typing import Annotated, Any

from sympy import And, Basic, Derivative, Expr, Mul, Or, Rel, S, erf, oo, sqrt
from sympy.logic.boolalg import Boolean

import symact.numeric.exact.equations  # noqa: F401  (it teaches the evaluator to find a Least)
from symact.caching import cached
from symact.errors import SymactError
from symact.models.contracts.expectation import expected, grid_of, is_apart, statuses_in
from symact.models.contracts.expenses import with_premium
from symact.models.contracts.losses import loss
from symact.models.contracts.variables import Settled, inner_conditions, random_in
from symact.notation.conditions import Alive, Frequency, on_grid
from symact.notation.contracts.standard import AnyContract
from symact.notation.glyph import Glyph, Script
from symact.notation.named import Duration, Kind, Rate, is_finite
from symact.notation.nodes.roots import Least
from symact.notation.numbers import exact
from symact.notation.operations import above, at_most, below, smaller, when
from symact.notation.quantity import Quantity
from symact.notation.substitution import substituted
from symact.notation.variables import fresh, i

Event = Annotated[
    Basic, Kind("a relation, such as loss(c) > 0", lambda e: isinstance(e, Rel | And | Or))
]
Level = Annotated[Expr, Kind("a probability", is_finite, lambda a: [above(a, 0), below(a, S.One)])]


def _usual_start(values: dict[str, Any]) -> Expr:
    formulas = [
        exact(values[key]) for key in ("X", "Y", "event") if isinstance(values.get(key), Basic)
    ]
    starts = dict.fromkeys(each.start for formula in formulas for each in random_in(formula))
    return S.Zero if S.Zero in starts or not starts else reduce(smaller, starts)


class Statistic(Settled, abstract=True):
    @classmethod
    def complete(cls, values: dict[str, Any]) -> dict[str, Any]:
        if values["t"] is None:
            values["t"] = start = _usual_start(values)
            known = set().union(
                *(v.free_symbols for k, v in values.items() if k != "t" and isinstance(v, Basic))
            )
            if not start.free_symbols <= known:
                raise SymactError(
                    f"{cls.__name__}: say with t= at which duration the status is alive"
                )
        return values

    def call(self) -> tuple[str, list[Basic], dict[str, Any]]:
        *rest, t = self.args
        return type(self).__name__, rest, {} if t == _usual_start(self.arguments) else {"t": t}

    def requires(self) -> list[Boolean]:
        t, formulas = self.args[-1], [a for a in self.args[:-1] if statuses_in(a)]
        found = [Alive(w, t) for formula in formulas for w in statuses_in(formula) if t != 0]
        for formula in formulas:
            variables = list(random_in(formula))
            starts = (each.start for each in variables if each.start != t)
            found += [c for start in starts for c in on_grid(start, grid_of(formula, t))]
            found += [at_most(t, each.end) for each in variables if t not in (0, each.start)]
        own = (c for c in found if c.free_symbols <= self.free_symbols)
        return [*inner_conditions(self), *own]

    def _glyph(self, letter: str, *inside: Basic, sub: Script = ()) -> Glyph:
        """A duration other than the usual one is a superscript."""
        keywords = self.call()[2]
        return Glyph(
            letter, sub=sub, sup=("(", keywords["t"], ")") if keywords else (), inside=inside
        )


class mean(Statistic):
    """The expected value of any formula in random variables, among those alive at t.

    >>> from symact import A, check, present_value, x
    >>> check(mean(present_value(A(x))**3), A(x, moment=3)).verdict
    'proved'
    """

    examples = ("mean(loss(whole_life(x), t))",)

    @staticmethod
    def definition(X: Expr, t: Duration = None) -> Expr:
        return expected(X, t, False)

    @cached
    def computed(self) -> Expr:
        return expected(self.args[0], self.args[1], True)

    def notation(self) -> Glyph:
        return self._glyph("E", self.args[0])


class covariance(Statistic):
    """mean(X*Y) - mean(X)*mean(Y). Lives that are written alike are the same life.

    >>> from symact import A, check, present_value, x, y
    >>> check(covariance(present_value(A(x)), present_value(A(y))), 0).verdict
    'proved'
    """

    examples = ("covariance(lifetime(x), lifetime(joint(x, y)))",)

    @staticmethod
    def definition(X: Expr, Y: Expr, t: Duration = None) -> Expr:
        return mean(X * Y, t) - mean(X, t) * mean(Y, t)

    def notation(self) -> Glyph:
        return self._glyph("Cov", *self.args[:2])


class variance(Statistic):
    """mean(X**2) - mean(X)**2.

    >>> from symact import Basis, DeMoivre, evaluate, lifetime
    >>> evaluate(variance(lifetime(40)), Basis(DeMoivre(100)))
    300.0
    """

    examples = ("variance(present_value(A(x)))",)

    @staticmethod
    def definition(X: Expr, t: Duration = None) -> Expr:
        return mean(X**2, t) - mean(X, t) ** 2

    def notation(self) -> Glyph:
        return self._glyph("Var", self.args[0])


class probability(Statistic):
    """The probability of a relation between random variables.

    >>> from symact import Basis, DeMoivre, evaluate, lifetime
    >>> evaluate(probability(lifetime(40) > 15), Basis(DeMoivre(100)))
    0.75
    """

    examples = ("probability(loss(whole_life(x)) > 0)",)

    @staticmethod
    def definition(event: Event, t: Duration = None) -> Expr:
        # As a product, events about independent lives need no double integral.
        parts = And.make_args(event) if is_apart(event) else (event,)
        return mean(Mul(*(when(part, S.One) for part in parts)), t)

    def notation(self) -> Glyph:
        return self._glyph("Pr", self.args[0])


class cdf(Statistic):
    """The distribution function: the probability that X is at most u.

    >>> from symact import check, lifetime, q, u, x
    >>> check(cdf(lifetime(x), u), q(x, u)).verdict
    'proved'
    """

    examples = ("cdf(lifetime(x), u)",)

    @staticmethod
    def definition(X: Expr, u: Expr, t: Duration = None) -> Expr:
        return probability(at_most(X, u), t)

    def notation(self) -> Glyph:
        return self._glyph("F", self.args[1], sub=self.args[:1])


class pdf(Statistic):
    """The density: the derivative of `cdf` from the right. It leaves out any single points.

    >>> from symact import check, density, lifetime, u, x
    >>> check(pdf(lifetime(x), u), density(x, u)).verdict
    'proved'
    """

    examples = ("pdf(lifetime(x), u)",)

    @staticmethod
    def definition(X: Expr, u: Expr, t: Duration = None) -> Expr:
        if grid_of(X, t) is not oo:
            raise SymactError("pdf: this variable takes single values only; use probability or cdf")
        level = fresh("usz", X, u, t)
        return substituted(Derivative(cdf(X, level, t), level), {level: u})

    def notation(self) -> Glyph:
        return self._glyph("f", self.args[1], sub=self.args[:1])


class quantile(Statistic):
    """The least u at which cdf(X, u) reaches the `level`. It has a value, but enters no proof.

    >>> from symact import Basis, DeMoivre, evaluate, lifetime
    >>> evaluate(quantile(lifetime(40), 0.25), Basis(DeMoivre(100)))
    15.0
    """

    examples = ("quantile(lifetime(x), 1/2)",)

    @staticmethod
    def definition(X: Expr, level: Level, t: Duration = None) -> Expr:
        u = fresh("usz", X, level, t)
        return Least(cdf(X, u, t) - level, u)

    def notation(self) -> Glyph:
        return self._glyph("Q", self.args[1], sub=self.args[:1])


class percentile_premium(Quantity):
    """The least premium at which the probability of a loss is at most `alpha`.

    For more `policies` than one, their total loss is taken to be normal.

    >>> from symact import Basis, DeMoivre, evaluate, whole_life
    >>> evaluate(percentile_premium(whole_life(90), 0.2), Basis(DeMoivre(100), i=0))
    0.3333333333333333
    """

    follows_time = True
    examples = ("percentile_premium(whole_life(x), 5%)",)

    @staticmethod
    def definition(
        c: AnyContract, alpha: Level, policies: Frequency = S.One, *, rate: Rate = i
    ) -> Expr:
        u = fresh("usz", c, alpha, policies, rate)
        if policies == 1:
            return Least(alpha - probability(below(S.Zero, loss(with_premium(c, u), rate=rate))), u)
        # The loss is linear in the premium, so five moments serve every premium.
        free, dear = (loss(with_premium(c, premium), rate=rate) for premium in (0, 1))
        spread = (1 - u) ** 2 * variance(free) + u**2 * variance(dear)
        spread += 2 * u * (1 - u) * covariance(free, dear)
        score = ((1 - u) * mean(free) + u * mean(dear)) * sqrt(policies / 2) * spread**-S.Half
        return Least(alpha - (1 + erf(score, evaluate=False)) / 2, u)

    def notation(self) -> Glyph:
        c, alpha, policies, _ = self.args
        size = () if policies == 1 else (",", policies)
        return Glyph("P", sup=("[", alpha, *size, "]"), inside=(c.benefit_notation(),))
