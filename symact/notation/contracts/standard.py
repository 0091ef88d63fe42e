"""Contracts: small values that name their cash flows. Premiums and reserves are generic."""

import inspect
from functools import reduce
from typing import Annotated, Any, ClassVar

from sympy import Basic, Expr, S, oo
from sympy.logic.boolalg import Boolean

from symact.errors import SymactError
from symact.notation.conditions import Frequency, on_grid
from symact.notation.contracts.legs import Cover, Leg, Maturity, PeriodicLeg, Stream
from symact.notation.glyph import Angle, Glyph, Order, Script
from symact.notation.named import Duration, Kind, Named, Term
from symact.notation.numbers import exact
from symact.notation.operations import above, at_most, larger
from symact.notation.symbols.annuities import adue
from symact.notation.symbols.insurances import A, A_endow, A_term
from symact.notation.symbols.payments import Worth
from symact.notation.symbols.statuses import Mortal, script
from symact.notation.variables import i

_CONTINUOUS = inspect.Parameter("continuous", inspect.Parameter.KEYWORD_ONLY, default=False)


class Contract(Named, abstract=True):
    """Benefits, and the pattern of the premiums that pay for them."""

    declared_by = "parameters"
    premium_letter: ClassVar[str] = "P"

    status: Any
    term: Any  # or the deferral
    pay: Any
    premium_m: Any

    def benefits(self, rate: Expr = i) -> list[Leg]:
        """Everything that the insurer pays, but for shares of the premium."""
        raise NotImplementedError

    def benefit_notation(self) -> Glyph:
        raise NotImplementedError

    def marks(self) -> Script:
        return ()

    def premiums(self) -> Stream:
        """The premiums, if the yearly premium is 1."""
        return Stream(S.Zero, self.pay, self.premium_m)

    def loadings(self) -> list[Leg]:
        """The expenses that go with those premiums."""
        return []

    def stated_loadings(self, rate: Expr) -> list[Leg] | None:
        """Those expenses, unless they are multiples of one premium."""
        return None

    def stated_premium(self, rate: Expr) -> Expr | None:
        """The premium, unless equivalence at issue gives it."""
        return None

    def stated_income(self, rate: Expr) -> list[Stream] | None:
        """The premiums, unless they are one multiple of the pattern."""
        return None

    def without_reserve(self, rate: Expr) -> tuple[list[Leg], Stream, Worth] | None:
        """If a benefit holds the reserve: benefits, premiums and a weight on the survivors, with
        which the equation for the reserve is solved."""
        return None

    def durations(self, t: Expr) -> list[Boolean]:
        """Its own conditions on the duration of a reserve."""
        return []

    def periodic_legs(self) -> list[PeriodicLeg]:
        premiums = self.stated_income(i) or [self.premiums()]
        return [leg for leg in (*self.benefits(), *premiums) if isinstance(leg, PeriodicLeg)]

    def end(self) -> Expr:
        """When the last benefit ends."""
        return reduce(larger, dict.fromkeys(leg.end for leg in self.benefits()))

    def _combined(self, other: Any, sizes: tuple[Any, ...]) -> Any:
        from symact.notation.contracts.combination import combined  # which is a contract

        return combined((self, *other), sizes)

    def __add__(self, other: Any) -> Any:
        return self if other == 0 else self._combined([other], (1, 1))

    __radd__ = __add__

    def __sub__(self, other: Any) -> Any:
        return self._combined([other], (1, -1))

    def __mul__(self, size: Any) -> Any:
        return self._combined([], (size,))

    __rmul__ = __mul__

    def __truediv__(self, size: Any) -> Any:
        return self * (1 / exact(size))


class StandardContract(Contract, abstract=True):
    """A contract on the status `args[0]`, with premiums in advance for `pay` years."""

    pays_within_term: ClassVar[bool] = True

    @staticmethod
    def parameters(
        w: Mortal,
        n: Duration,
        *,
        pay: Term = None,
        benefit_m: Frequency = S.One,
        premium_m: Frequency = S.One,
    ) -> None: ...

    def __init_subclass__(cls, **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)
        parameters = [*cls.__signature__.parameters.values(), _CONTINUOUS]
        cls.__signature__ = cls.__signature__.replace(parameters=parameters)

    @classmethod
    def complete(cls, values: dict[str, Any]) -> dict[str, Any]:
        continuous = values.pop("continuous", False)
        if not isinstance(continuous, bool):
            raise SymactError(f"{cls.__name__}: continuous must be True or False")
        if continuous:
            if any(values[key] not in (1, oo) for key in ("benefit_m", "premium_m")):
                raise SymactError(f"{cls.__name__}: continuous=True leaves no other frequency")
            values.update(benefit_m=oo, premium_m=oo)
        if values["pay"] is None:
            values["pay"] = values.get("n", oo)
        return values

    def call(self) -> tuple[str, list[Basic], dict[str, Any]]:
        name, positional, keywords = super().call()
        if self.pay == self.usual_pay:
            del keywords["pay"]
        if self.benefit_m is oo and self.premium_m is oo:
            del keywords["benefit_m"], keywords["premium_m"]
            keywords["continuous"] = True
        return name, positional, keywords

    @property
    def status(self) -> Basic:
        return self.args[0]

    @property
    def term(self) -> Expr:
        """The term or the deferral."""
        return self.arguments.get("n", oo)

    @property
    def pay(self) -> Expr:
        return self.arguments["pay"]

    @property
    def benefit_m(self) -> Expr:
        return self.arguments["benefit_m"]

    @property
    def premium_m(self) -> Expr:
        return self.arguments["premium_m"]

    @property
    def usual_pay(self) -> Expr:
        return self.term

    def requires(self) -> list[Boolean]:
        ends = [(end, leg.m) for leg in self.periodic_legs() for end in (leg.start, leg.end)]
        within = [at_most(self.pay, self.term)] if self.pays_within_term else []
        return [above(self.pay, 0), *within, *(c for end in ends for c in on_grid(*end))]


AnyContract = Annotated[
    Contract,
    Kind(
        "a contract, such as whole_life(x)",
        lambda c: isinstance(c, Contract),
        lambda c: c.conditions(),
    ),
]


class whole_life(StandardContract):
    """1 on failure, whenever it comes.

    >>> from symact import P, check, x
    >>> check(P(whole_life(x)), A(x) / adue(x)).verdict
    'proved'
    """

    @staticmethod
    def parameters(  # type: ignore[override]
        w: Mortal, *, pay: Term = None, benefit_m: Frequency = S.One, premium_m: Frequency = S.One
    ) -> None: ...

    def benefits(self, rate: Expr = i) -> list[Leg]:
        return [Cover(S.Zero, oo, self.benefit_m)]

    def benefit_notation(self) -> Glyph:
        return A(self.status, m=self.benefit_m).notation()


class term(StandardContract):
    """1 on failure within n years.

    >>> from symact import P, check, n, x
    >>> check(P(term(x, n)), A_term(x, n) / adue(x, n)).verdict
    'proved'
    """

    def benefits(self, rate: Expr = i) -> list[Leg]:
        return [Cover(S.Zero, self.term, self.benefit_m)]

    def benefit_notation(self) -> Glyph:
        return A_term(self.status, self.term, m=self.benefit_m).notation()


class endowment(StandardContract):
    """1 on failure within n years, or at n.

    >>> from symact import V, check, n, x
    >>> check(V(endowment(x, n), n), 1).verdict
    'proved'
    """

    def benefits(self, rate: Expr = i) -> list[Leg]:
        return [Cover(S.Zero, self.term, self.benefit_m), Maturity(self.term)]

    def benefit_notation(self) -> Glyph:
        return A_endow(self.status, self.term, m=self.benefit_m).notation()


class pure_endowment(StandardContract):
    """1 at n, if the status is alive.

    >>> from symact import P, check, n, sdue, x
    >>> check(P(pure_endowment(x, n)), 1 / sdue(x, n)).verdict
    'proved'
    """

    def benefits(self, rate: Expr = i) -> list[Leg]:
        return [Maturity(self.term)]

    def benefit_notation(self) -> Glyph:
        return Glyph("A", sub=(*script(self.status), ":", Order((Angle(self.term),))))


class deferred_life(StandardContract):
    """1 on failure after n years.

    >>> from symact import P, check, n, x
    >>> check(P(deferred_life(x, n)), A(x, defer=n) / adue(x, n)).verdict
    'proved'
    """

    pays_within_term = False

    def benefits(self, rate: Expr = i) -> list[Leg]:
        return [Cover(self.term, oo, self.benefit_m)]

    def benefit_notation(self) -> Glyph:
        return A(self.status, self.term, self.benefit_m).notation()


class deferred_annuity(StandardContract):
    """1 a year in advance from duration n, while the status is alive.

    >>> from symact import P, check, n, x
    >>> check(P(deferred_annuity(x, n)), adue(x, defer=n) / adue(x, n)).verdict
    'proved'
    """

    def benefits(self, rate: Expr = i) -> list[Leg]:
        return [Stream(self.term, oo, self.benefit_m)]

    def benefit_notation(self) -> Glyph:
        return adue(self.status, defer=self.term, m=self.benefit_m).notation()
