"""Conditions other than relations: whole numbers, living lives, laws and fractional ages."""

from typing import Annotated, Any, ClassVar

from sympy import Basic, Expr, S, oo
from sympy.logic.boolalg import Boolean

from symact.notation.named import Kind, Named, Printable, is_length
from symact.notation.operations import at_least


class whole(Named, Boolean):
    """The condition that a formula is a whole number.

    >>> from symact import check
    >>> check("floor(t) == t given whole(t)").verdict
    'proved'
    """

    declared_by = "parameters"

    @staticmethod
    def parameters(value: Expr) -> None: ...


class Alive(Boolean):
    """The status `args[0]` may be alive at duration `args[1]`."""


class Anniversary(Boolean):
    """Variables in the duration `args[0]` are whole, unless a claim confines them to a year."""


def on_grid(length: Expr, m: Expr) -> list[Boolean]:
    """A length must hold a whole number of the periods 1/m."""
    return [] if length is oo or m is oo or (length * m).is_Integer else [whole(length * m)]


Frequency = Annotated[
    Expr,
    Kind("a number of payments a year", is_length, lambda m: [at_least(m, 1), *on_grid(m, S.One)]),
]


class Law(Named, abstract=True):
    """A survival function given by a formula, whose parameters may be symbols."""

    declared_by = "parameters"
    has_finite_moments: ClassVar[bool] = False

    def survival(self, age: Expr) -> Expr:
        """The chance to reach `age` from birth, for ages below the limiting age."""
        raise NotImplementedError

    @property
    def limiting_age(self) -> Expr:
        return oo


class FractionalAge(Printable):
    """How deaths spread within each year of age."""

    name: ClassVar[str]
    allows_certain_death: ClassVar[bool] = False

    def survival(self, p: Expr, s: Expr) -> Expr:
        """The chance to live a fraction `s` of a year that is survived with chance `p`."""
        raise NotImplementedError

    def call(self) -> tuple[str, list[Basic], dict[str, Any]]:
        return self.name, [], {}
