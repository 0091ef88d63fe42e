"""Moments, distributions and quantiles of random variables.

Each is taken among those alive at the duration t: by default the earliest duration of a loss in
the formula, and otherwise 0.
"""

from collections.abc import Iterator
from functools import reduce
from typing import Annotated, Any

from sympy import And, Basic, Derivative, Expr, Mul, Or, Rel, S, Subs, Tuple, oo, sqrt
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

import symact.numeric.exact.equations  # noqa: F401  (it teaches the evaluator to find a Least)
from symact.caching import cached
from symact.errors import SymactError
from symact.models.contracts.expectation import expected, grid_of, is_apart, statuses_in
from symact.models.contracts.expenses import with_premium
from symact.models.contracts.losses import loss
from symact.models.contracts.normal_law import Normal
from symact.models.contracts.variables import inner_conditions, lifetime, outcome
from symact.models.random_variables import Random, Settled, is_random, random_in, source_of
from symact.notation.conditions import Alive, Frequency, on_grid
from symact.notation.contracts.cash_flows import AnyContract
from symact.notation.glyph import Glyph, Script
from symact.notation.named import Duration, Kind, Real
from symact.notation.nodes.roots import Least
from symact.notation.numbers import exact
from symact.notation.operations import at_most, below, larger, smaller, when
from symact.notation.quantity import AtRate
from symact.notation.special import Level, normal_cdf
from symact.notation.substitution import substituted
from symact.notation.symbols.statuses import members
from symact.notation.symbols.survival import p
from symact.notation.variables import fresh

Event = Annotated[
    Any, Kind("a relation, such as loss(c) > 0", lambda e: isinstance(e, Rel | And | Or))
]


def _usual_start(values: dict[str, Any]) -> Expr:
    formulas = [
        exact(values[key]) for key in ("X", "Y", "event") if isinstance(values.get(key), Basic)
    ]
    starts = dict.fromkeys(each.start for formula in formulas for each in random_in(formula))
    return S.Zero if S.Zero in starts or not starts else reduce(smaller, starts)


def _at_any_depth(formula: Basic) -> Iterator[Random]:
    """With the variables inside a total, a mixture or a normal approximation."""
    for each in random_in(formula):
        yield each
        yield from _at_any_depth(Tuple(*each.args))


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

    def validate(self) -> None:
        formulas = self.formulas
        if not is_random(formulas) and (unknown := sorted(formulas.atoms(AppliedUndef), key=str)):
            name = type(self).__name__
            raise SymactError(
                f"{name}: {unknown[0]} is unspecified, and has no law to take it over"
            )

    @property
    def formulas(self) -> Tuple:
        return Tuple(*self.args[:-1])

    @cached
    def identities(self) -> frozenset[Basic]:
        variables = list(_at_any_depth(self.formulas))
        statuses = {each.status for each in variables if each.source is None}
        lives = (life for w in statuses for life in members(w) if len(statuses) > 1)
        parts = [*(part for w in statuses for part in members(w)), *variables]
        return frozenset(lives).union(*(getattr(part, "distinct_lives", ()) for part in parts))

    def usual(self) -> dict[str, Any]:
        return {"t": _usual_start(self.arguments)}

    def _goes_unnamed(self, name: str) -> bool:
        return False

    def requires(self) -> list[Boolean]:
        if (source := source_of(self.formulas)) is not None:
            return [*inner_conditions(self), *source.conditions_of(self.formulas)]
        t, formulas = self.t, [a for a in self.args[:-1] if statuses_in(a)]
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

    X: Real
    t: Duration = None

    examples = ("mean(loss(whole_life(x), t))",)

    def definition(self) -> Expr:
        source = source_of(self.X)
        return (
            expected(self.X, self.t, False)
            if source is None
            else source.expectation(self.X, self.t)
        )

    @cached
    def computed(self) -> Expr:
        return expected(self.X, self.t, True) if source_of(self.X) is None else self.defined

    def notation(self) -> Glyph:
        return self._glyph("E", self.X)


class covariance(Statistic):
    """mean(X*Y) - mean(X)*mean(Y). Lives that are written alike are the same life.

    >>> from symact import A, check, present_value, x, y
    >>> check(covariance(present_value(A(x)), present_value(A(y))), 0).verdict
    'proved'
    """

    X: Real
    Y: Real
    t: Duration = None

    examples = ("covariance(lifetime(x), lifetime(joint(x, y)))",)

    def definition(self) -> Expr:
        return mean(self.X * self.Y, self.t) - mean(self.X, self.t) * mean(self.Y, self.t)

    def notation(self) -> Glyph:
        return self._glyph("Cov", *(self.X, self.Y))


class variance(Statistic):
    """mean(X**2) - mean(X)**2.

    >>> from symact import Basis, DeMoivre, evaluate, lifetime
    >>> evaluate(variance(lifetime(40)), Basis(DeMoivre(100)))
    300.0
    """

    X: Real
    t: Duration = None

    examples = ("variance(present_value(A(x)))",)

    def definition(self) -> Expr:
        return mean(self.X**2, self.t) - mean(self.X, self.t) ** 2

    def notation(self) -> Glyph:
        return self._glyph("Var", self.X)


class probability(Statistic):
    """The probability of a relation between random variables.

    >>> from symact import Basis, DeMoivre, evaluate, lifetime
    >>> evaluate(probability(lifetime(40) > 15), Basis(DeMoivre(100)))
    0.75
    """

    event: Event
    t: Duration = None

    examples = ("probability(loss(whole_life(x)) > 0)",)

    def definition(self) -> Expr:
        source = source_of(self.event)
        if isinstance(source, Normal) and (own := source.probability(self.event)) is not None:
            return own
        is_product = source is None and is_apart(self.event)
        parts = And.make_args(self.event) if is_product else (self.event,)
        return mean(Mul(*(when(part, S.One) for part in parts)), self.t)

    def notation(self) -> Glyph:
        return self._glyph("Pr", self.event)


class cdf(Statistic):
    """The distribution function: the probability that X is at most u.

    >>> from symact import check, lifetime, q, u, x
    >>> check(cdf(lifetime(x), u), q(x, u)).verdict
    'proved'
    """

    X: Real
    u: Real
    t: Duration = None

    examples = ("cdf(lifetime(x), u)",)

    def definition(self) -> Expr:
        return probability(at_most(self.X, self.u), self.t)

    def notation(self) -> Glyph:
        return self._glyph("F", self.u, sub=(self.X,))


class pdf(Statistic):
    """The density: the derivative of `cdf` from the right. It leaves out any single points.

    >>> from symact import check, density, lifetime, u, x
    >>> check(pdf(lifetime(x), u), density(x, u)).verdict
    'proved'
    """

    X: Real
    u: Real
    t: Duration = None

    examples = ("pdf(lifetime(x), u)",)

    def definition(self) -> Expr:
        if source_of(self.X) is not None:
            raise SymactError("pdf is for lifetimes; a process has the method density")
        if grid_of(self.X, self.t) is not oo:
            raise SymactError("pdf: this variable takes single values only; use probability or cdf")
        level = fresh("usz", self.X, self.u, self.t)
        return substituted(Derivative(cdf(self.X, level, self.t), level), {level: self.u})

    def notation(self) -> Glyph:
        return self._glyph("f", self.u, sub=(self.X,))


class quantile(Statistic):
    """The least u at which cdf(X, u) reaches the `level`. It has a value, but enters no proof.

    >>> from symact import Basis, DeMoivre, evaluate, lifetime
    >>> evaluate(quantile(lifetime(40), 0.25), Basis(DeMoivre(100)))
    15.0
    """

    X: Real
    level: Level
    t: Duration = None

    examples = ("quantile(lifetime(x), 1/2)",)

    def definition(self) -> Expr:
        X, level, t = self.args
        if isinstance(source := source_of(X), Normal) and source.variable == X:
            return source.quantile(level)
        u = fresh("usz", X, level, t)
        if isinstance(X, lifetime):
            return Least(1 - level - p(X.w, larger(u, t, signed=True)) / p(X.w, t), u)
        guesses = (at_lifetime_quantile(X, each, t) for each in (1 - level, level))
        return Least(cdf(X, u, t) - level, u, *(guess for guess in guesses if guess is not None))

    def notation(self) -> Glyph:
        return self._glyph("Q", self.level, sub=(self.X,))


def at_lifetime_quantile(X: Expr, level: Expr, t: Expr) -> Expr | None:
    """A quantile of X, if X is monotone in one lifetime. It is a guess, which `Least` tests."""
    if source_of(X) is not None or any(each.by_cause for each in random_in(X)):
        return None
    if len(statuses := statuses_in(X)) != 1:
        return None
    time = fresh("wus", X, level, t)
    return Subs(outcome(X, time), time, quantile(lifetime(statuses[0]), level, t))


class percentile_premium(AtRate):
    """The least premium at which the probability of a loss is at most `alpha`.

    For more `policies` than one, their total loss is taken to be normal.

    >>> from symact import Basis, DeMoivre, evaluate, whole_life
    >>> evaluate(percentile_premium(whole_life(90), 0.2), Basis(DeMoivre(100), i=0))
    0.3333333333333333
    """

    c: AnyContract
    alpha: Level
    policies: Frequency = 1

    follows_time = True
    examples = ("percentile_premium(whole_life(x), 5%)",)

    def definition(self) -> Expr:
        u = fresh("usz", self.c, self.alpha, self.policies, self.rate)
        # The loss is linear in the premium, so two losses serve every premium.
        free, dear = (loss(with_premium(self.c, premium), rate=self.rate) for premium in (0, 1))
        if self.policies == 1:
            losing = probability(below(S.Zero, loss(with_premium(self.c, u), rate=self.rate)))
            guess = at_lifetime_quantile(free / (free - dear), self.alpha, S.Zero)
            return Least(self.alpha - losing, u, *([] if guess is None else [guess]))
        spread = (1 - u) ** 2 * variance(free) + u**2 * variance(dear)
        spread += 2 * u * (1 - u) * covariance(free, dear)
        score = ((1 - u) * mean(free) + u * mean(dear)) * sqrt(self.policies) * spread**-S.Half
        return Least(self.alpha - normal_cdf(score), u)

    def notation(self) -> Glyph:
        c, alpha, policies, _ = self.args
        size = () if policies == 1 else (",", policies)
        return Glyph("P", sup=("[", alpha, *size, "]"), inside=(c.benefit_notation(),))
