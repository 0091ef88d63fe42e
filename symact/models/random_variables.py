"""What all random variables share, whether of a lifetime, a policy or a process."""

from collections.abc import Callable, Iterator
from typing import Any, ClassVar, Protocol

from sympy import Basic, Expr, S, oo

from symact.errors import SymactError
from symact.notation.operations import rebuilt
from symact.notation.quantity import Quantity
from symact.syntax.text import text


class Source(Protocol):
    """A model that knows the law of its own random variables."""

    def expectation(self, formula: Expr, t: Expr) -> Expr:
        """The expected value, from what is known at time t."""

    def conditions_of(self, formulas: Basic) -> list[Basic]:
        """What it takes for its variables in these formulas to exist."""


class Random(Quantity, abstract=True):
    """A function of the failure of a `status`, unless it has a `source`.

    It is then constant within each period of its `grid`, and for all failures after its `end`.
    """

    start: ClassVar[Any] = S.Zero
    grid: ClassVar[Any] = oo
    end: ClassVar[Any] = oo
    by_cause: ClassVar[Any] = False
    passes_rate = is_random = True

    @property
    def source(self) -> Source | None:
        return None

    def on(self, failure: Expr, cause: Basic | None) -> Expr:
        """Its value if the status fails at this time and by this cause."""
        raise SymactError(f"{text(self)} is not settled by the time of one failure")

    def definition(self) -> Expr:
        return self

    @property
    def computed(self) -> Expr:
        raise SymactError(f"{text(self)} is random: take its mean, variance, quantile or outcome")


class Settled(Quantity, abstract=True):
    """A number that is made from random variables."""

    passes_rate = True


def _opened(expr: Basic) -> Basic:
    """A user's symbol may hide a random variable in its definition."""
    return expr.defined if isinstance(expr, Quantity) and not expr.is_own() else expr


def random_in(expr: Basic) -> Iterator[Random]:
    if isinstance(expr, Random):
        yield expr
    elif hasattr(expr, "pspace"):
        raise SymactError(f"{expr} is a variable of sympy.stats; give it to Lifetimes")
    elif (inner := _opened(expr)) != expr:
        yield from random_in(inner)
    elif not isinstance(expr, Settled):
        yield from (found for part in expr.args for found in random_in(part))


def is_random(expr: Basic) -> bool:
    return next(random_in(expr), None) is not None


def with_values(expr: Basic, value: Callable[[Random], Expr]) -> Basic:
    if isinstance(expr, Random):
        return value(expr)
    if not is_random(expr):
        return expr
    if (inner := _opened(expr)) != expr:
        return with_values(inner, value)
    return rebuilt(expr, [with_values(part, value) for part in expr.args])


def source_of(formula: Basic) -> Source | None:
    """None if its random variables are those of lifetimes."""
    sources = {each.source for each in random_in(formula)}
    if len(sources) > 1:
        raise SymactError(
            f"{text(formula)} joins random variables of different models, with no joint law"
        )
    return next(iter(sources), None)
