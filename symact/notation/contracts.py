"""Contracts: small values that name their cash flows. Premiums and reserves are generic."""

import inspect
from typing import Annotated, Any, ClassVar

from sympy import Basic, Expr, S, oo
from sympy.logic.boolalg import Boolean

from symact.errors import SymactError
from symact.notation.annuities import adue
from symact.notation.conditions import Frequency, on_grid
from symact.notation.glyph import Angle, Glyph, Order
from symact.notation.insurances import A, A_endow, A_term
from symact.notation.legs import Cover, Leg, Maturity, Spread, Stream
from symact.notation.named import Duration, Kind, Named, Term
from symact.notation.operations import above, at_most
from symact.notation.statuses import Failing, script

_CONTINUOUS = inspect.Parameter("continuous", inspect.Parameter.KEYWORD_ONLY, default=False)


class Contract(Named, abstract=True):
    """A unit benefit, paid for by level premiums in advance for `pay` years."""

    declared_by = "parameters"
    pays_within_term: ClassVar[bool] = True

    @staticmethod
    def parameters(
        w: Failing,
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
        if self.pay == self.term:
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
        return self.args[-3]

    @property
    def benefit_m(self) -> Expr:
        return self.args[-2]

    @property
    def premium_m(self) -> Expr:
        return self.args[-1]

    def benefits(self) -> list[Leg]:
        raise NotImplementedError

    def benefit_notation(self) -> Glyph:
        raise NotImplementedError

    def premiums(self) -> Stream:
        return Stream(S.Zero, self.pay, self.premium_m)

    def spread_legs(self) -> list[Spread]:
        return [leg for leg in (*self.benefits(), self.premiums()) if isinstance(leg, Spread)]

    def end(self) -> Expr:
        """When the last benefit ends."""
        return self.benefits()[-1].end

    def requires(self) -> list[Boolean]:
        ends = [(end, leg.m) for leg in self.spread_legs() for end in (leg.start, leg.end)]
        within = [at_most(self.pay, self.term)] if self.pays_within_term else []
        return [above(self.pay, 0), *within, *(c for end in ends for c in on_grid(*end))]


AnyContract = Annotated[
    Contract,
    Kind("a contract, such as whole_life(x)", lambda c: isinstance(c, Contract), Named.conditions),
]


class whole_life(Contract):
    """1 on failure, whenever it comes.

    >>> from symact import P, check, x
    >>> check(P(whole_life(x)), A(x) / adue(x)).verdict
    'proved'
    """

    @staticmethod
    def parameters(  # type: ignore[override]
        w: Failing, *, pay: Term = None, benefit_m: Frequency = S.One, premium_m: Frequency = S.One
    ) -> None: ...

    def benefits(self) -> list[Leg]:
        return [Cover(S.Zero, oo, self.benefit_m)]

    def benefit_notation(self) -> Glyph:
        return A(self.status, m=self.benefit_m).notation()


class term(Contract):
    """1 on failure within n years.

    >>> from symact import P, check, n, x
    >>> check(P(term(x, n)), A_term(x, n) / adue(x, n)).verdict
    'proved'
    """

    def benefits(self) -> list[Leg]:
        return [Cover(S.Zero, self.term, self.benefit_m)]

    def benefit_notation(self) -> Glyph:
        return A_term(self.status, self.term, m=self.benefit_m).notation()


class endowment(Contract):
    """1 on failure within n years, or at n.

    >>> from symact import V, check, n, x
    >>> check(V(endowment(x, n), n), 1).verdict
    'proved'
    """

    def benefits(self) -> list[Leg]:
        return [Cover(S.Zero, self.term, self.benefit_m), Maturity(self.term)]

    def benefit_notation(self) -> Glyph:
        return A_endow(self.status, self.term, m=self.benefit_m).notation()


class pure_endowment(Contract):
    """1 at n, if the status is alive.

    >>> from symact import P, check, n, sdue, x
    >>> check(P(pure_endowment(x, n)), 1 / sdue(x, n)).verdict
    'proved'
    """

    def benefits(self) -> list[Leg]:
        return [Maturity(self.term)]

    def benefit_notation(self) -> Glyph:
        return Glyph("A", sub=(*script(self.status), ":", Order((Angle(self.term),))))


class deferred_life(Contract):
    """1 on failure after n years.

    >>> from symact import P, check, n, x
    >>> check(P(deferred_life(x, n)), A(x, defer=n) / adue(x, n)).verdict
    'proved'
    """

    pays_within_term = False

    def benefits(self) -> list[Leg]:
        return [Cover(self.term, oo, self.benefit_m)]

    def benefit_notation(self) -> Glyph:
        return A(self.status, self.term, self.benefit_m).notation()


class deferred_annuity(Contract):
    """1 a year in advance from duration n, while the status is alive.

    >>> from symact import P, check, n, x
    >>> check(P(deferred_annuity(x, n)), adue(x, defer=n) / adue(x, n)).verdict
    'proved'
    """

    def benefits(self) -> list[Leg]:
        return [Stream(self.term, oo, self.benefit_m)]

    def benefit_notation(self) -> Glyph:
        return adue(self.status, defer=self.term, m=self.benefit_m).notation()
