"""The years of a contract or of a policy: who is in force, and what they pay and cost."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from sympy import Add, Basic, Expr, S

from symact.errors import SymactError
from symact.models.markov.discrete.reserves import StepSums
from symact.models.markov.payments import LUMPS, Payments
from symact.models.markov.symbols import discount_factor, transition
from symact.models.markov.terms import PolicyTerms
from symact.notation.contracts.cash_flows import CashFlows
from symact.notation.contracts.legs import Leg, Maturity, scaled
from symact.notation.contracts.reserves import V
from symact.notation.named import ABSENT
from symact.notation.operations import at_most, below, when
from symact.notation.symbols.interest import discount
from symact.notation.symbols.survival import p
from symact.notation.variables import i
from symact.notation.varying_interest import VaryingRate

Held = Callable[[Basic, Expr], Expr]  # the reserve in a state, at a time


def _in_year(due: Expr, k: Expr, value: Expr) -> Expr:
    """A benefit at the end of a year belongs to that year, and one at issue to the first."""
    if due == 0:
        return when(at_most(k, S.Zero), value)
    return when(below(k, due), when(at_most(due, k + 1), value))


@dataclass(frozen=True)
class ContractYears:
    """Each method concerns the year from k to k + 1, for a policy in the state `a` at k."""

    c: CashFlows
    rate: Expr

    start = ABSENT
    states = (ABSENT,)

    @property
    def end(self) -> Expr:
        return self.c.end()

    def in_force(self, a: Basic, k: Expr) -> Expr:
        return S.One if k == 0 else p(self.c.status, k)

    def moving(self, a: Basic, b: Basic, k: Expr) -> Expr:
        return self.in_force(b, k + 1) / self.in_force(a, k)

    def if_in_force(self, k: Expr, value: Expr) -> Expr:
        """0 past a limiting age, where a value for each policy has no meaning."""
        return when(below(S.Zero, self.in_force(ABSENT, k)), value)

    def growth(self, k: Expr) -> Expr:
        if isinstance(self.rate, VaryingRate):
            return discount(k, self.rate) / discount(k + 1, self.rate)
        return 1 + self.rate

    def _value(self, legs: list[Leg], k: Expr) -> Expr:
        valuation = self.c.valuation(self.rate, k)

        def of(leg: Leg) -> Expr:
            if isinstance(leg, Maturity):
                return _in_year(leg.end, k, leg.future(valuation, S.Zero))
            return leg.between(valuation, k, k + 1)

        return self.c.per_survivor(Add(*map(of, legs)), k, self.rate)

    def premiums(self, a: Basic, k: Expr) -> Expr:
        return self._value(list(self.c.income(self.rate)), k)

    def income(self, a: Basic, k: Expr, held: Held) -> Expr:
        """Premiums less expenses and benefits, valued at k. A refund pays the reserve held."""
        c, rate = self.c, self.rate
        outgo = [*c.promised(rate), *c.premium_expenses(rate)]
        if (refund := c.refund()) is not None:
            outgo.append(refund.cover(lambda time: held(a, time) + self.matured(a, time)))
        return self._value([*c.income(rate), *(scaled(leg, S.NegativeOne) for leg in outgo)], k)

    def matured(self, a: Basic, time: Expr) -> Expr:
        """What `V` still holds at this time, but the year that ends then has paid."""
        legs = self.c.promised(self.rate)
        return Add(*(leg.due(time) for leg in legs if isinstance(leg, Maturity) and leg.end != 0))


@dataclass(frozen=True)
class PolicyYears:
    policy: PolicyTerms
    rate: Expr

    def __post_init__(self) -> None:
        self.policy.require_markov("a profit test")

    @property
    def c(self) -> PolicyTerms:
        return self.policy if self.rate == i else self.policy.with_rate(self.rate)

    start = property(lambda self: self.policy.start)
    end = property(lambda self: self.policy.term)

    @property
    def states(self) -> tuple[Any, ...]:
        """All that can be reached, but for those in which the policy has ended."""
        c = self.policy
        return tuple(a for a in c.model.reachable(c.start) if a in c.live)

    def in_force(self, a: Basic, k: Expr) -> Expr:
        return transition(self.c.model, self.start, a, 0, k)

    def moving(self, a: Basic, b: Basic, k: Expr) -> Expr:
        return transition(self.c.model, a, b, k, k + 1)

    def if_in_force(self, k: Expr, value: Expr) -> Expr:
        return value  # a state has its values even if nobody is in it

    def _discount(self, start: Expr, end: Expr) -> Expr:
        if self.c.model.is_continuous:
            return discount_factor(self.c.model, start, end)
        return StepSums(self.c).discount(start, end)

    def growth(self, k: Expr) -> Expr:
        return 1 / self._discount(k, k + 1)

    def _value(self, paid: Payments, a: Basic, k: Expr, in_advance: bool) -> Expr:
        c, nothing = self.c, Payments.of({}, {}, {})
        running = paid.changed(lambda kind, key, amount: S.Zero if kind == LUMPS else amount)
        year = c.replacing(n=k + 1, benefits=running, weights=nothing, price=ABSENT)
        parts = [V(year, k, a) if running else S.Zero]
        for (b, due), amount in paid.lumps.items():
            value = self._discount(k, due) * transition(c.model, a, b, k, due) * amount
            starting = when(at_most(k, due), when(below(due, k + 1), value))
            parts.append(starting if in_advance and due != c.term else _in_year(due, k, value))
        return Add(*parts)

    def _net_premiums(self, a: Basic, k: Expr) -> Expr:
        return self.policy.price * self._value(self.policy.weights, a, k, True)

    def premiums(self, a: Basic, k: Expr) -> Expr:
        if any(weight != 1 for table in self.policy.weights.tables for weight in table.values()):
            raise SymactError(
                "a Policy keeps its premiums net of per_premium, so divide the npv by their value"
            )
        return self._net_premiums(a, k)

    def income(self, a: Basic, k: Expr, held: Held) -> Expr:
        return self._net_premiums(a, k) - self._value(self.policy.benefits, a, k, False)

    def matured(self, a: Basic, time: Expr) -> Expr:
        return when(below(S.Zero, time), self.policy.benefits.lump(a, time))


Years = ContractYears | PolicyYears


def years_of(c: Any, rate: Expr) -> Years:
    return PolicyYears(c, rate) if isinstance(c, PolicyTerms) else ContractYears(c, rate)
