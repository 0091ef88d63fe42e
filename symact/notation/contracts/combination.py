"""Contracts added and scaled."""

from typing import Annotated, Any

from sympy import Add, Basic, Expr, Tuple
from sympy.logic.boolalg import Boolean

from symact.errors import SymactError
from symact.notation.contracts.cash_flows import single_premium
from symact.notation.contracts.formulas import ValuedCashFlows
from symact.notation.contracts.legs import Leg, Stream, scaled
from symact.notation.contracts.refund import Refund
from symact.notation.contracts.reserves import P
from symact.notation.glyph import Glyph
from symact.notation.named import Kind, is_finite
from symact.notation.numbers import exact
from symact.notation.variables import i


class Contract(ValuedCashFlows, abstract=True):
    """Cash flows on one status. Contracts add, subtract and scale."""

    def __add__(self, other: Any) -> Any:
        return self if other == 0 else combined((self, other), (1, 1))

    __radd__ = __add__

    def __sub__(self, other: Any) -> Any:
        return combined((self, other), (1, -1))

    def __mul__(self, size: Any) -> Any:
        return combined((self,), (size,))

    __rmul__ = __mul__

    def __truediv__(self, size: Any) -> Any:
        return self * (1 / exact(size))


def _listing(description: str, test: Any) -> Kind:
    def read(value: Any) -> Basic:
        return Tuple(*map(exact, value if isinstance(value, tuple | list | Tuple) else [value]))

    def show(items: Tuple) -> Basic:
        return items[0] if len(items) == 1 else items

    return Kind(
        description,
        lambda found: len(found.args) > 0 and all(map(test, found.args)),
        read=read,
        show=show,
    )


Contracts = Annotated[Any, _listing("contracts", lambda c: isinstance(c, Contract))]
Sizes = Annotated[Any, _listing("numbers", is_finite)]


class combined(Contract):
    """Contracts on one status, each times its size. In Python, write 1000*c1 + c2.

    Each part keeps its own premium, and `P` is their total.

    >>> from symact import V, check, endowment, n, pure_endowment, t, term, x
    >>> check(V(2*term(x, n) + 2*pure_endowment(x, n), t), 2*V(endowment(x, n), t)).verdict
    'proved'
    """

    contracts: Contracts
    sizes: Sizes = None

    @classmethod
    def complete(cls, values: dict[str, Any]) -> dict[str, Any]:
        contracts = cls.checked("contracts", values["contracts"]).args
        given = [1] * len(contracts) if values["sizes"] is None else values["sizes"]
        sizes = cls.checked("sizes", given).args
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

    def _goes_unnamed(self, name: str) -> bool:
        return True

    status = property(lambda self: self.contracts[0].status)
    term = property(lambda self: self.contracts[0].term)
    pay = property(lambda self: self.contracts[0].pay)
    premium_m = property(lambda self: self.contracts[0].premium_m)

    def requires(self) -> list[Boolean]:
        return [condition for c in self.contracts for condition in c.conditions()]

    def refund(self) -> Refund | None:
        """A multiple of one contract pays its own reserve. In a sum, each part does."""
        return self.contracts[0].refund() if len(self.contracts) == 1 else None

    def refund_dates(self, t: Expr) -> list[Boolean]:
        return [condition for c in self.contracts for condition in c.refund_dates(t)]

    def retrospective_reserve(self, at: Any) -> Expr:
        if self.refund() is None and any(c.refund() and not c.is_fair for c in self.contracts):
            raise SymactError("a part pays out its own reserve, so take V_retro of each part")
        return super().retrospective_reserve(at)

    def promised(self, rate: Expr = i) -> list[Leg]:
        own = (
            (c.promised(rate) if self.refund() else c.benefits(rate), size)
            for c, size in self.parts
        )
        return [scaled(leg, size) for legs, size in own for leg in legs]

    def premiums(self) -> Stream:
        first, *others = (c.premiums() for c in self.contracts)
        if any(other != first for other in others):
            raise SymactError("this needs one premium, but the parts pay theirs in different ways")
        return first

    def loadings(self) -> list[Leg]:
        first, *others = (c.loadings() for c in self.contracts)
        if any(other != first for other in others):
            raise SymactError("this needs one premium, but the parts differ in per_premium")
        return first

    def premium_expenses(self, rate: Expr) -> list[Leg]:
        return [scaled(leg, size) for c, size in self.parts for leg in c.premium_expenses(rate)]

    def premium(self, at: Any) -> Expr:
        return Add(*(size * P(c, rate=at.rate) for c, size in self.parts))

    @property
    def fixed_premium(self) -> Expr | None:
        fixed = [size * c.fixed_premium for c, size in self.parts if c.fixed_premium is not None]
        if 0 < len(fixed) < len(self.parts):
            raise SymactError("this needs one premium, but only some parts have an account")
        return Add(*fixed) if fixed else None

    def stated_income(self, rate: Expr) -> list[Stream]:
        return [scaled(leg, size) for c, size in self.parts for leg in c.income(rate)]

    def benefit_notation(self) -> Glyph:
        total = Add(*(size * single_premium(c) for c, size in self.parts))
        return Glyph("PV", inside=(total,))
