"""Contracts: small values that name their cash flows. Premiums and reserves are generic."""

from dataclasses import KW_ONLY, InitVar
from typing import Any, ClassVar

from sympy import Basic, Expr, S, oo
from sympy.logic.boolalg import Boolean

from symact.errors import SymactError
from symact.notation.conditions import Frequency, on_grid
from symact.notation.contracts.combination import Contract
from symact.notation.contracts.legs import Cover, Leg, Maturity, Stream, WhileAlso
from symact.notation.fields import field
from symact.notation.glyph import Angle, Glyph, Order, Script
from symact.notation.named import ABSENT, Duration, Term
from symact.notation.operations import above, at_most
from symact.notation.symbols.annuities import adue
from symact.notation.symbols.insurances import A, A_endow, A_term
from symact.notation.symbols.statuses import Mortal, members, script
from symact.notation.variables import i


class StandardContract(Contract, abstract=True):
    """A contract on the status w, with premiums in advance for `pay` years.

    With `pay_while`, they also stop when that status fails.
    """

    w: Mortal
    _: KW_ONLY
    pay: Term = None
    pay_while: Mortal = None
    benefit_m: Frequency = 1
    premium_m: Frequency = 1
    continuous: InitVar[bool] = False

    pays_within_term: ClassVar[bool] = True

    @classmethod
    def read_call(cls, values: dict[str, Any]) -> dict[str, Any]:
        if not isinstance(values["continuous"], bool):
            raise SymactError(f"{cls.__name__}: continuous must be True or False")
        if values["continuous"]:
            if any(values[key] not in (1, oo) for key in ("benefit_m", "premium_m")):
                raise SymactError(f"{cls.__name__}: continuous=True leaves no other frequency")
            values.update(benefit_m=oo, premium_m=oo)
        return values

    @classmethod
    def complete(cls, values: dict[str, Any]) -> dict[str, Any]:
        return values | ({"pay": values.get("n", oo)} if values["pay"] is None else {})

    def usual(self) -> dict[str, Any]:
        return {"pay": self.term}

    def call(self) -> tuple[str, list[Basic], dict[str, Any]]:
        name, positional, keywords = super().call()
        if self.benefit_m is oo and self.premium_m is oo:
            del keywords["benefit_m"], keywords["premium_m"]
            keywords["continuous"] = True
        return name, positional, keywords

    @property
    def status(self) -> Basic:
        return self.w

    @property
    def distinct_lives(self) -> list[Basic]:
        return [] if self.pay_while is ABSENT else [*members(self.w), *members(self.pay_while)]

    def pattern_of_premiums(self) -> Stream:
        return Stream(S.Zero, self.pay, self.premium_m)

    def premiums(self) -> Stream:
        pattern = self.pattern_of_premiums()
        if self.pay_while is ABSENT:
            return pattern
        if self.refund() is not None:
            raise SymactError("with pay_while, the reserve to pay out depends on who is alive")
        return WhileAlso(**vars(pattern), w=self.w, other=self.pay_while)

    def marks(self) -> Script:
        return () if self.pay_while is ABSENT else ("[", *script(self.pay_while), "]")

    def requires(self) -> list[Boolean]:
        ends = [(end, leg.m) for leg in self.periodic_legs() for end in (leg.start, leg.end)]
        within = [at_most(self.pay, self.term)] if self.pays_within_term else []
        return [above(self.pay, 0), *within, *(c for end in ends for c in on_grid(*end))]


class WithTerm(StandardContract, abstract=True):
    term: Duration = field(alias="n")


class whole_life(StandardContract):
    """1 on failure, whenever it comes.

    >>> from symact import P, check, x
    >>> check(P(whole_life(x)), A(x) / adue(x)).verdict
    'proved'
    """

    term = oo

    def promised(self, rate: Expr = i) -> list[Leg]:
        return [Cover(S.Zero, oo, self.benefit_m)]

    def benefit_notation(self) -> Glyph:
        return A(self.status, m=self.benefit_m).notation()


class term(WithTerm):
    """1 on failure within n years.

    >>> from symact import P, check, n, x
    >>> check(P(term(x, n)), A_term(x, n) / adue(x, n)).verdict
    'proved'
    """

    def promised(self, rate: Expr = i) -> list[Leg]:
        return [Cover(S.Zero, self.term, self.benefit_m)]

    def benefit_notation(self) -> Glyph:
        return A_term(self.status, self.term, m=self.benefit_m).notation()


class endowment(WithTerm):
    """1 on failure within n years, or at n.

    >>> from symact import V, check, n, x
    >>> check(V(endowment(x, n), n), 1).verdict
    'proved'
    """

    def promised(self, rate: Expr = i) -> list[Leg]:
        return [Cover(S.Zero, self.term, self.benefit_m), Maturity(self.term)]

    def benefit_notation(self) -> Glyph:
        return A_endow(self.status, self.term, m=self.benefit_m).notation()


class pure_endowment(WithTerm):
    """1 at n, if the status is alive.

    >>> from symact import P, check, n, sdue, x
    >>> check(P(pure_endowment(x, n)), 1 / sdue(x, n)).verdict
    'proved'
    """

    def promised(self, rate: Expr = i) -> list[Leg]:
        return [Maturity(self.term)]

    def benefit_notation(self) -> Glyph:
        return Glyph("A", sub=(*script(self.status), ":", Order((Angle(self.term),))))


class deferred_life(WithTerm):
    """1 on failure after n years.

    >>> from symact import P, check, n, x
    >>> check(P(deferred_life(x, n)), A(x, defer=n) / adue(x, n)).verdict
    'proved'
    """

    pays_within_term = False

    def promised(self, rate: Expr = i) -> list[Leg]:
        return [Cover(self.term, oo, self.benefit_m)]

    def benefit_notation(self) -> Glyph:
        return A(self.status, self.term, self.benefit_m).notation()


class deferred_annuity(WithTerm):
    """1 a year in advance from duration n, while the status is alive.

    >>> from symact import P, check, n, x
    >>> check(P(deferred_annuity(x, n)), adue(x, defer=n) / adue(x, n)).verdict
    'proved'
    """

    def promised(self, rate: Expr = i) -> list[Leg]:
        return [Stream(self.term, oo, self.benefit_m)]

    def benefit_notation(self) -> Glyph:
        return adue(self.status, defer=self.term, m=self.benefit_m).notation()
