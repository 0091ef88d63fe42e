"""Contracts added and scaled."""

from typing import Annotated, Any

from sympy import Add, Basic, Expr, S, Tuple
from sympy.logic.boolalg import Boolean

from symact.errors import SymactError
from symact.notation.contracts.legs import Leg, Stream, future, scaled
from symact.notation.contracts.reserves import P, income, outgo, premium_expenses, valuation_of
from symact.notation.contracts.standard import AnyContract, Contract
from symact.notation.glyph import Glyph
from symact.notation.named import Kind, Rate, is_finite
from symact.notation.numbers import exact
from symact.notation.quantity import Quantity
from symact.notation.variables import i


class single_premium(Quantity):
    """The expected present value at issue of all that a contract pays.

    >>> from symact import A_endow, check, n, pure_endowment, term, x
    >>> check(single_premium(term(x, n) + pure_endowment(x, n)), A_endow(x, n)).verdict
    'proved'
    """

    follows_time = True

    @staticmethod
    def definition(c: AnyContract, *, rate: Rate = i) -> Expr:
        return future(outgo(c, rate), valuation_of(c, rate), S.Zero)

    def notation(self) -> Glyph:
        return self.args[0].benefit_notation()


def _listing(description: str, test: Any) -> Kind:
    def read(value: Any) -> Basic:
        return Tuple(*map(exact, value if isinstance(value, tuple | list | Tuple) else [value]))

    return Kind(
        description, lambda found: len(found.args) > 0 and all(map(test, found.args)), read=read
    )


Contracts = Annotated[Tuple, _listing("contracts", lambda c: isinstance(c, Contract))]
Sizes = Annotated[Tuple, _listing("numbers", is_finite)]


class combined(Contract):
    """Contracts on one status, each times its size. In Python, write 1000*c1 + c2.

    Each part keeps its own premium, and `P` is their total.

    >>> from symact import V, check, endowment, n, pure_endowment, t, term, x
    >>> check(V(2*term(x, n) + 2*pure_endowment(x, n), t), 2*V(endowment(x, n), t)).verdict
    'proved'
    """

    @staticmethod
    def parameters(contracts: Contracts, sizes: Sizes = None) -> None: ...

    @classmethod
    def complete(cls, values: dict[str, Any]) -> dict[str, Any]:
        contracts = cls._checked("contracts", values["contracts"]).args
        given = [1] * len(contracts) if values["sizes"] is None else values["sizes"]
        sizes = cls._checked("sizes", given).args
        if len(sizes) != len(contracts):
            raise SymactError("combined: give one size for each contract")
        if len({c.status for c in contracts}) > 1:
            raise SymactError("only contracts on one status can be added; add their values instead")
        parts = [
            (inner, size * own)
            for c, size in zip(contracts, sizes, strict=True)
            for inner, own in (c.parts if isinstance(c, combined) else [(c, 1)])
        ]
        return {"contracts": [c for c, _ in parts], "sizes": [size for _, size in parts]}

    @property
    def parts(self) -> list[tuple[Contract, Expr]]:
        return list(zip(*self.args, strict=True))

    def call(self) -> tuple[str, list[Basic], dict[str, Any]]:
        return "combined", [each[0] if len(each) == 1 else each for each in self.args], {}

    status = property(lambda self: self.args[0][0].status)
    term = property(lambda self: self.args[0][0].term)
    pay = property(lambda self: self.args[0][0].pay)
    premium_m = property(lambda self: self.args[0][0].premium_m)

    def requires(self) -> list[Boolean]:
        return [condition for c in self.args[0] for condition in c.conditions()]

    def durations(self, t: Expr) -> list[Boolean]:
        return [condition for c in self.args[0] for condition in c.durations(t)]

    def benefits(self, rate: Expr = i) -> list[Leg]:
        return [scaled(leg, size) for c, size in self.parts for leg in c.benefits(rate)]

    def premiums(self) -> Stream:
        first, *others = (c.premiums() for c in self.args[0])
        if any(other != first for other in others):
            raise SymactError("this needs one premium, but the parts pay theirs in different ways")
        return first

    def loadings(self) -> list[Leg]:
        first, *others = (c.loadings() for c in self.args[0])
        if any(other != first for other in others):
            raise SymactError("this needs one premium, but the parts differ in per_premium")
        return first

    def stated_loadings(self, rate: Expr) -> list[Leg]:
        return [scaled(leg, size) for c, size in self.parts for leg in premium_expenses(c, rate)]

    def stated_premium(self, rate: Expr) -> Expr:
        return Add(*(size * P(c, rate=rate) for c, size in self.parts))

    def stated_income(self, rate: Expr) -> list[Stream]:
        return [scaled(leg, size) for c, size in self.parts for leg in income(c, rate)]

    def benefit_notation(self) -> Glyph:
        total = Add(*(size * single_premium(c) for c, size in self.parts))
        return Glyph("PV", inside=(total,))
