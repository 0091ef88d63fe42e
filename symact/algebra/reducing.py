"""What a rule may ask of the reducer that calls it, and what that reducer assumes of mortality."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from sympy import Basic, Expr

from symact.algebra.forms.form import Form
from symact.algebra.rules import Premise
from symact.algebra.scope import Scope
from symact.notation.clock import Foldable
from symact.notation.conditions import FractionalAge, Law

Power = tuple[Expr, Expr]  # a base, which is a formula in AGE, and its exponent
Years = tuple[Expr, Expr]  # the years of age from the first up to the second, which is left out


@dataclass(frozen=True)
class Mortality:
    """What is put in for the survival function."""

    law: Law | None = None
    fractional: FractionalAge | None = None
    # What is known of a law that is given but not put in:
    kinked: bool = False
    # where one has the base 0, the force may be infinite; None if it may be so anywhere
    singular: tuple[Power, ...] | None = ()
    unfit: tuple[Years, ...] | None = None  # where it breaks the premise of `fractional`
    late_law: Law | None = None  # the law, to put in after the reduction and compare terms
    # How multi-state symbols are treated:
    explicit: bool = False  # whether the forward equations are solved
    as_probabilities: bool = False  # whether each is one unknown, which has a sign
    folded: frozenset[int] = frozenset()  # the ranks of those that stay folded
    lemma: Callable[[Foldable], set[Premise]] | None = None  # proves the derivative of one


class Reduces(Protocol):
    """Turns formulas into normal forms. `reduction.Reducer` is the one that does."""

    scope: Scope
    mortality: Mortality

    def __call__(self, expr: Basic) -> Form: ...

    @property
    def root(self) -> "Reduces":
        """The one that holds the free variables of the claim."""

    def inner(self, scope: Scope, values: dict[Basic, Form], in_range: bool = False) -> "Reduces":
        """One whose `values` add to, or hide, those of this one."""

    @staticmethod
    def anew(scope: Scope, values: dict[Basic, Form], mortality: Mortality = ...) -> "Reduces":
        """One that knows no values but these."""
