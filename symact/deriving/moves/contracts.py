"""Premiums and reserves in annuities and insurances, read off the legs of any contract."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial

from sympy import Basic, Expr, S, oo

from symact.deriving.lines import Spans
from symact.deriving.moves.definitions import equation
from symact.deriving.rewrite import Rewrite
from symact.deriving.setting import OpenCase, Setting
from symact.deriving.symbols import NoInstance, aged, built
from symact.errors import SymactError
from symact.notation.conditions import on_grid
from symact.notation.contracts.combination import Contract
from symact.notation.contracts.legs import Cover, Leg, Maturity, level
from symact.notation.contracts.reserves import P, V, V_retro
from symact.notation.operations import at_most
from symact.notation.quantity import Quantity
from symact.notation.symbols.annuities import adue
from symact.notation.symbols.insurances import A_endow, A_term, E
from symact.syntax.written import difference, product, quotient, total, written


@dataclass
class _Valuer:
    """`decided` collects the relations between durations on which the formula rests."""

    contract: Contract
    rate: Expr
    setting: Setting
    spans: Spans
    decided: list[Basic] = field(default_factory=list)

    def is_by(self, first: Expr, second: Expr, or_at: bool = True) -> bool:
        """Whether first <= second. With `or_at`, either answer will do where they are equal."""
        condition = at_most(first, second)
        if first == 0 or first == second or condition is S.true or condition is S.false:
            return condition is not S.false
        contrary = at_most(second, first) if or_at else condition.negated
        for relation in (condition, contrary):
            if self.setting.holds(relation, self.spans):
                self.decided.append(relation)
                return relation is condition
        raise OpenCase(condition)

    def between(self, legs: list[Leg], start: Expr, end: Expr) -> Expr:
        """The value at `start`, if the status is alive, of what is paid from then until `end`."""
        ends = {(leg.end, leg.size) for leg in legs if isinstance(leg, Maturity) and end is oo}
        found = []
        for leg in legs:
            if isinstance(leg, Maturity):
                is_alone = (leg.end, leg.size) in ends or end is not oo
                value = self._maturity(leg, start, end) if is_alone else S.Zero
            else:
                is_endowment = (
                    isinstance(leg, Cover) and leg.start == 0 and (leg.end, leg.size) in ends
                )
                ends -= {(leg.end, leg.size)} if is_endowment else set()
                value = self._periodic(leg, start, end, is_endowment)
            found.append(product([written(leg.size), value]))
        return total(found)

    def _maturity(self, leg: Maturity, start: Expr, end: Expr) -> Expr:
        if (
            not self.is_by(start, leg.end, or_at=False)
            or end is not oo
            and self.is_by(end, leg.end, or_at=False)
        ):
            return S.Zero
        return built(E, aged(self.contract.status, start), leg.end - start, S.One, self.rate)

    def _periodic(self, leg: Leg, start: Expr, end: Expr, is_endowment: bool) -> Expr:
        grid = (c for time in (start, end) for c in on_grid(time, leg.m))
        if leg.amount is not level or not all(self.setting.holds(c, self.spans) for c in grid):
            raise NoInstance("the payments are not level, or the duration is off their grid")
        if not self.is_by(start, leg.end, or_at=not is_endowment):
            return S.Zero
        if end is not oo and leg.start != 0 and self.is_by(end, leg.start):
            return S.Zero
        first = start if leg.start == 0 or not self.is_by(start, leg.start) else leg.start
        last = leg.end if end is oo or not self.is_by(end, leg.end) else end
        w, term = self.contract.status, oo if last is oo else last - first
        w = aged(w.causes[leg.cause] if getattr(leg, "cause", None) is not None else w, start)
        if is_endowment:
            return built(A_endow, w, term, leg.m, S.One, self.rate)
        kind = A_term if isinstance(leg, Cover) else adue
        return built(kind, w, term, first - start, leg.m, S.One, self.rate)

    def premium(self) -> Expr:
        c = self.contract
        if type(c).premium is not Contract.premium:
            return written(P(c, rate=self.rate).defined)
        benefits, premiums, expenses = (
            self.between(legs, S.Zero, oo)
            for legs in (c.benefits(self.rate), [c.premiums()], c.loadings())
        )
        return quotient(benefits, difference(premiums, expenses))

    def balance(self, start: Expr, end: Expr) -> tuple[Expr, Expr]:
        """What the insurer pays, and what it receives."""
        paid, received = self.contract.outgo(self.rate), self.contract.income(self.rate)
        return self.between(paid, start, end), self.between(list(received), start, end)


def is_of_contract(symbol: Expr) -> bool:
    return isinstance(symbol, P | V | V_retro) and isinstance(symbol.c, Contract)


def valuing(symbol: Quantity, spans: Spans, setting: Setting) -> Iterator[Rewrite]:
    """Raises OpenCase where the formula depends on the order of two durations."""
    contract, rate = symbol.c, symbol.rate
    if contract.refund() is not None:
        return
    valuer = _Valuer(contract, rate, setting, spans)
    with suppress(SymactError):
        if isinstance(symbol, P):
            reason, value = "equivalence principle", valuer.premium()
        elif isinstance(symbol, V):
            reason, value = (
                "prospective formula",
                difference(*valuer.balance(symbol.t, oo)),
            )
        else:
            t = symbol.t
            paid, received = valuer.balance(S.Zero, t)
            survivors = built(E, contract.status, t, S.One, rate)
            reason, value = "retrospective formula", quotient(difference(received, paid), survivors)
        instance = partial(equation, symbol, value, *dict.fromkeys(valuer.decided))
        yield Rewrite(symbol, value, reason, 0.8, spans, instance=instance)
