"""Conditions other than relations: whole numbers, living lives, laws and fractional ages."""

from typing import Annotated, Any, ClassVar

from sympy import Basic, Dummy, Expr, S, oo
from sympy.logic.boolalg import Boolean

from symact.notation.named import Duration, Kind, Named, Real, is_length
from symact.notation.operations import at_least
from symact.notation.printing import Printable


class whole(Named, Boolean):
    """The condition that a formula is a whole number.

    >>> from symact import check
    >>> check("floor(t) == t given whole(t)").verdict
    'proved'
    """

    value: Real


class Alive(Boolean):
    """The status `args[0]` may be alive at duration `args[1]`."""


class Anniversary(Boolean):
    """Variables in the duration `args[0]` are whole, unless a claim confines them to a year."""


def on_grid(length: Expr, m: Expr) -> list[Boolean]:
    """A length must hold a whole number of the periods 1/m."""
    return [] if length is oo or m is oo or (length * m).is_Integer else [whole(length * m)]


Frequency = Annotated[
    Any,
    Kind("a number of payments a year", is_length, lambda m: [at_least(m, 1), *on_grid(m, S.One)]),
]


# What the formulas of a model are functions of. Fixed indices keep them the same in a pickle.
AGE, SINCE, ENTRY, TIME = (Dummy(name, dummy_index=n) for n, name in enumerate("xsyt", 1))
RADIX = 100_000


class Law(Named, abstract=True):
    """A survival model. Its fields are its parameters, which may be symbols.

    >>> from symact import check
    >>> from symact.notation.named import Positive
    >>> class Lomax(Law):
    ...     a: Positive
    ...
    ...     def survival(self, age):
    ...         return (1 + age) ** -self.a
    >>> check("mu(x) == a/(1 + x) given Lomax(a)").verdict
    'proved'
    """

    has_finite_moments: ClassVar[bool] = False
    is_sure: ClassVar[bool] = True  # whether its conditions alone make it a survival function
    radix: ClassVar[Any] = S(RADIX)

    @property
    def free_symbols(self) -> set[Basic]:
        return set().union(*(part.free_symbols for part in self.args)) - {AGE, SINCE}

    def survival(self, age: Expr) -> Expr:
        """In proportion to the survivors at `age`, for ages below the limiting age."""
        raise NotImplementedError

    def select_survival(self, entry: Expr, age: Expr) -> Expr:
        """The same for lives selected at the age `entry`."""
        return self.survival(age)

    @property
    def limiting_age(self) -> Expr:
        return oo

    @property
    def select_period(self) -> Expr:
        return S.Zero

    @property
    def is_yearly(self) -> bool:
        """Whether it fixes whole ages only."""
        return False

    @property
    def has_kinks(self) -> bool:
        return self.limiting_age is not oo


class select_period(Law):
    """The condition that selection wears off after `years`. It says nothing else about survival.

    >>> from symact import check
    >>> check("adue([x]+2) == adue(x + 2) given select_period(2)").verdict
    'proved'
    """

    years: Duration

    @property
    def select_period(self) -> Expr:
        return self.years


class FractionalAge(Printable):
    """How deaths spread within each year of age."""

    name: ClassVar[str]
    allows_certain_death: ClassVar[bool] = False
    uses_neighbours: ClassVar[bool] = False

    def survival(self, p: Expr, s: Expr) -> Expr:
        """The probability to live a fraction `s` of a year in which `p` survive."""
        raise NotImplementedError

    def within(self, p: Expr, s: Expr, before: Expr, after: Expr) -> Expr:
        """The same, knowing the deaths of the years before and after, per life that starts it."""
        return self.survival(p, s)

    def call(self) -> tuple[str, list[Basic], dict[str, Any]]:
        return self.name, [], {}
