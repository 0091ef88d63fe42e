"""A contract with any benefits and any pattern of premiums."""

from dataclasses import KW_ONLY
from typing import Any

from sympy import Expr, S, Tuple, oo
from sympy.logic.boolalg import Boolean

from symact.errors import SymactError
from symact.models.contracts.amounts import (
    Amount,
    At,
    ByCause,
    Single,
    Sums,
    by_cause,
    cover,
    read_amount,
    stream,
)
from symact.notation.contracts.legs import Leg, Maturity, Stream
from symact.notation.contracts.refund import Refund
from symact.notation.contracts.standard import StandardContract
from symact.notation.fields import field
from symact.notation.glyph import Glyph
from symact.notation.labels import Name
from symact.notation.named import ABSENT, Duration, Real, Term
from symact.notation.operations import at_most
from symact.notation.variables import i, t


class contract(StandardContract):
    """Pays `death` on failure and `annuity` a year from `defer` to n, and `maturity` at n.

    An amount is a formula in the time t at which it is paid, or a list by policy year whose last
    value goes on. `death` may map causes to amounts. `premiums` is the pattern that `P`
    multiplies. A failure in the first `reserve_years` also pays `reserve` times the reserve.

    >>> from symact import Basis, ConstantForce, P, evaluate
    >>> c = contract(40, death="1000*exp(0.03*t)", premiums="exp(0.02*t)", continuous=True)
    >>> evaluate(P(c), Basis(ConstantForce(0.01), delta=0.06))
    12.5
    """

    term: Term = field(default=None, alias="n")
    _: KW_ONLY
    death: Sums = 0
    maturity: Single = 0
    annuity: Amount = 0
    defer: Duration = 0
    pattern: Amount = field(default=1, alias="premiums")
    share: Real = field(default=0, alias="reserve")
    reserve_years: Term = oo
    name: Name = None

    @classmethod
    def complete(cls, values: dict[str, Any]) -> dict[str, Any]:
        values |= {key: read_amount(values[key]) for key in ("death", "annuity")}
        amounts = [amount for _, amount in by_cause(values["death"])] + [values["annuity"]]
        if values["n"] is None:
            values["n"] = max((len(a) for a in amounts if isinstance(a, Tuple)), default=oo)
        if values["pay"] is None and values["defer"] != 0:
            values["pay"] = values["defer"]
        if values["maturity"] != 0 and values["n"] == oo:
            raise SymactError("contract: a maturity benefit needs a finite term n")
        if t in getattr(values["reserve"], "free_symbols", ()):
            raise SymactError("contract: the share of the reserve cannot depend on t")
        if isinstance(values["death"], ByCause):
            known = getattr(values["w"], "causes", {})
            if unknown := [name for name, _ in values["death"] if name not in known]:
                raise SymactError(f"contract: the status has no cause {unknown[0]}")
        return super().complete(values)

    def end(self) -> Expr:
        return self.term

    def usual(self) -> dict[str, Any]:
        is_listed = any(isinstance(part, Tuple) for part in self.args)
        return {"pay": self.defer or self.term} | ({} if is_listed else {"n": oo})

    def requires(self) -> list[Boolean]:
        return [*super().requires(), at_most(self.defer, self.term)]

    def promised(self, rate: Expr = i) -> list[Leg]:
        span = self.defer, self.term, self.benefit_m
        legs: list[Leg] = [
            *(cover(*span, amount, cause) for cause, amount in by_cause(self.death)),
            stream(*span, self.annuity),
            Maturity(self.term, At(self.maturity)(self.term)),
        ]
        return [leg for leg in legs if leg.size != 0]

    def refund(self) -> Refund | None:
        if self.share == 0:
            return None
        return Refund(self.w, self.term, self.benefit_m, self.share, self.reserve_years, self)

    def pattern_of_premiums(self) -> Stream:
        return stream(S.Zero, self.pay, self.premium_m, self.pattern)

    def benefit_notation(self) -> Glyph:
        return Glyph("A", sub=() if self.name is ABSENT else (self.name,))
