"""Models whose parts are formulas in time, and what the prover may ask of their symbols."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any, ClassVar

from sympy import Basic, Expr
from sympy.logic.boolalg import Boolean

from symact.caching import cached
from symact.notation.conditions import TIME
from symact.notation.named import Named
from symact.notation.operations import distinct_parts
from symact.notation.printing import Printable
from symact.notation.quantity import Quantity
from symact.notation.substitution import substituted


def at_time(formula: Expr, time: Expr) -> Expr:
    return formula if time == TIME else substituted(formula, {TIME: time})


class TimeDependentModel(Printable):
    """TIME is its own variable, as an index is a sum's."""

    @cached
    def _variables(self) -> frozenset[Basic]:
        return frozenset().union(*(part.free_symbols for part in self.args)) - {TIME}

    @property
    def free_symbols(self) -> set[Basic]:
        return set(self._variables)

    def conditions(self) -> list[Boolean]:
        return []

    def with_force(self, force: Expr) -> "TimeDependentModel":
        """With `force`, a formula in TIME, where it has the level force of interest."""
        return self

    def __getstate__(self) -> None:
        return None


@lru_cache(maxsize=256)
def shared(model: TimeDependentModel) -> Any:
    """One object for equal models, so that they compare at once and work out their parts once."""
    return model


class Model(Named, TimeDependentModel, abstract=True):
    """A model with named fields, of which some may be formulas in TIME."""

    def __new__(cls, *args: Any, **kwargs: Any) -> Any:
        return shared(super().__new__(cls, *args, **kwargs))

    def conditions(self) -> list[Boolean]:
        return [c for c in super().conditions() if TIME not in c.free_symbols]


def models_in(expr: Basic) -> Iterator[TimeDependentModel]:
    if isinstance(expr, Quantity) and not expr.is_own() and expr.defined != expr:
        return models_in(expr.defined)
    return (part for part in distinct_parts(expr) if isinstance(part, TimeDependentModel))


class Markov(Quantity, abstract=True):
    """A transition probability. Its model has `states`, `reachable(a)` and `generator(a, b)`."""

    @property
    def is_continuous(self) -> bool:
        """Whether time is. The transition probabilities of a chain have a definition."""
        raise NotImplementedError

    @property
    def explicit(self) -> Expr | None:
        """The solution of the forward equations, if it can be written down."""
        raise NotImplementedError


class Foldable(Quantity, abstract=True):
    """A symbol that a proof may keep as one unknown. Those of higher `rank` are unfolded first."""

    rank: ClassVar[int] = 0

    def folded(self) -> Any:
        """The symbol at TIME, the time, and what must be added to it; or None."""
        raise NotImplementedError

    def derivative(self) -> Expr | None:
        """A guess at the derivative in TIME. The prover proves it before it uses it."""
        return None
