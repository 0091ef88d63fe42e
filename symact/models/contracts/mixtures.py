"""Random variables under a basis that is itself uncertain."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any

from sympy import Add, Basic, Dummy, Eq, Expr, Symbol, Tuple
from sympy.logic.boolalg import Boolean

from symact.caching import cached
from symact.errors import SymactError
from symact.models.contracts.statistics import mean
from symact.models.random_variables import Random, with_values
from symact.notation.glyph import Glyph
from symact.notation.named import Kind, Part, Real
from symact.notation.operations import at_least, below, integral, when
from symact.notation.substitution import substituted
from symact.notation.variables import fresh, i
from symact.numeric.evaluation import read, read_variable
from symact.syntax.formulas import Shown
from symact.syntax.text import text


@dataclass(frozen=True)
class Scenarios:
    """A mean is the mean of the means in each scenario."""

    variable: Any

    def expectation(self, formula: Expr, t: Expr) -> Expr:
        if t != 0:
            raise SymactError("an uncertain basis is drawn at the start; leave out t=")
        return self.variable.over_scenarios(lambda X: mean(with_values(formula, lambda _: X)))

    def conditions_of(self, formulas: Basic) -> list[Basic]:
        return []


def _read_cases(value: Any) -> Basic:
    if not isinstance(value, Mapping | Tuple) or not value:
        raise SymactError("mixture: map each variable to its probability, as in {X: 0.2, Y: 0.8}")
    pairs = value.items() if isinstance(value, Mapping) else value
    return Tuple(*(Tuple(read(X), read(probability)) for X, probability in pairs))


Cases = Annotated[
    Any, Kind("a mapping", lambda _: True, read=_read_cases, show=lambda cases: Shown(dict(cases)))
]


class mixture(Random):
    """One of several random variables, each with the probability of its scenario.

    >>> from symact import ConstantForce, evaluate, life, lifetime
    >>> T1, T2 = (lifetime(life(40, ConstantForce(force))) for force in (0.1, 0.05))
    >>> evaluate(mean(mixture({T1: 0.3, T2: 0.7})))
    17.0
    """

    cases: Cases

    examples = ("mixture({lifetime(x): 0.3, lifetime(x + 5): 0.7})",)
    source = property(Scenarios)

    @property
    def _probabilities(self) -> list[Expr]:
        return [probability for _, probability in self.cases]

    def validate(self) -> None:
        if (whole := Add(*self._probabilities)).is_number and whole != 1:
            raise SymactError(f"the probabilities of the scenarios add up to {text(whole)}, not 1")

    def requires(self) -> list[Boolean]:
        shares = self._probabilities
        return [*(at_least(share, 0) for share in shares), Eq(Add(*shares), 1)]

    def over_scenarios(self, value: Any) -> Expr:
        return Add(*(probability * value(X) for X, probability in self.cases))

    def notation(self) -> Glyph:
        return Glyph("mix", inside=tuple(self.cases))


class uncertain(Random):
    """X, where the parameter `a` of its basis is drawn once, before any life runs its course.

    `values` maps each value to its probability. Or `a` is a range (a, from, to), over which it is
    uniform or has a density in proportion to `density`. Around a `total`, all lives share the draw.

    >>> from symact import evaluate, life, survivors, variance
    >>> N = survivors(life(40, "ConstantForce(a)"), 1, 1000)
    >>> round(evaluate(variance(uncertain(N, ("a", 0.01, 0.03)))), 2)
    51.39
    """

    X: Real
    a: Part
    values: Part = None
    density: Real = 1

    examples = ("uncertain(lifetime(x + a), (a, 0, 5))",)
    source = property(Scenarios)

    def __new__(cls, X: Any, a: Any, values: Any = None, density: Any = 1) -> Any:
        if isinstance(a, Dummy):  # as SymPy rebuilds it
            return super().__new__(cls, X, a, values, density)
        a, *ends = a if isinstance(a, tuple | list) else [a]
        X, name, density = read(X), read_variable(a), read(density)
        if not isinstance(name, Symbol) or name == i:
            raise SymactError("uncertain: name the rate, as in loss(c, rate=r), and draw r")
        if name not in X.free_symbols:
            raise SymactError(f"uncertain: {text(X)} has no parameter {name}")
        if isinstance(values, Mapping) and density == 1 and not ends:
            cases = ((substituted(X, {name: read(v)}), read(p)) for v, p in values.items())
            return mixture(Tuple(*(Tuple(*case) for case in cases)))
        if values is not None or len(ends) != 2:
            raise SymactError("uncertain: give a and {value: probability, ...}, or (a, from, to)")
        own = Dummy(name.name, dummy_index=0)  # equal wherever it is made, and never a user's
        X, density = (substituted(part, {name: own}) for part in (X, density))
        return super().__new__(cls, X, own, Tuple(*map(read, ends)), density)

    @cached
    def _variables(self) -> frozenset[Basic]:
        return frozenset().union(*(part.free_symbols for part in self.args)) - {self.a}

    def requires(self) -> list[Boolean]:
        return [below(*self.values)]

    def over_scenarios(self, value: Any) -> Expr:
        a = fresh("wuz", value(self.X), self.density, self.values)
        X, density = (substituted(part, {self.a: a}) for part in (self.X, self.density))
        density = density if density.is_positive else when(at_least(density, 0), density, None)
        return integral(density * value(X), a, *self.values) / integral(density, a, *self.values)

    def call(self) -> tuple[str, list[Any], dict[str, Any]]:
        name = Symbol(self.a.name)
        name = fresh("wuz", self) if name in self.free_symbols else name
        X, density = (substituted(part, {self.a: name}) for part in (self.X, self.density))
        keywords = {} if density == 1 else {"density": density}
        return "uncertain", [X, Tuple(name, *self.values)], keywords

    def notation(self) -> Glyph:
        X, (name, *_) = self.call()[1]
        return Glyph("mix", sub=(name,), inside=(X,))
