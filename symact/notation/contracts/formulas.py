"""The premium and the reserves of a contract, written once for all legs."""

from dataclasses import replace
from typing import Any, ClassVar

from sympy import Add, Basic, Derivative, Expr, S, oo
from sympy.logic.boolalg import Boolean

from symact.notation.clock import at_time
from symact.notation.conditions import Alive, Anniversary, on_grid
from symact.notation.contracts.cash_flows import CashFlows
from symact.notation.contracts.failures import over_failures
from symact.notation.contracts.legs import Cover, future, past, scaled
from symact.notation.contracts.reserves import V, sum_at_risk
from symact.notation.glyph import Glyph, Script
from symact.notation.operations import at_most, below
from symact.notation.substitution import substituted
from symact.notation.symbols.interest import at_rate, discount, frequency, i_m
from symact.notation.symbols.payments import Window
from symact.notation.symbols.survival import density, mu, p, q
from symact.notation.variables import fresh
from symact.notation.varying_interest import VaryingRate


class ValuedCashFlows(CashFlows, abstract=True):
    premium_letter: ClassVar[str] = "P"
    is_fair: ClassVar[bool] = True  # whether equivalence at issue gives the premium

    def per_survivor(self, value: Expr, t: Expr, rate: Expr) -> Expr:
        """A value at issue, carried to t and shared among those then alive."""
        return value / (discount(t, rate) * p(self.status, t))

    def _per_holder(self, value: Expr, at: Any) -> Expr:
        weight = S.One if (refund := self.refund()) is None else refund.weight(at.t)
        return self.per_survivor(value, at.t, at.rate) / weight

    def balancing_premium(self, rate: Expr, t: Expr = S.Zero, extra: Expr = S.Zero) -> Expr:
        """The equivalence principle: the premium from t on meets the benefits, and `extra`."""
        benefits, premiums, loadings = (
            future(self.solved(legs), self.valuation(rate), t)
            for legs in (self.promised(rate), [self.premiums()], self.loadings())
        )
        return (benefits + extra) / (premiums - loadings)

    def premium(self, at: Any) -> Expr:
        return self.balancing_premium(at.rate) if self.fixed_premium is None else self.fixed_premium

    def reserve(self, at: Any) -> Expr:
        value = future(self.solved_net(at.rate), self.valuation(at.rate, at.t), at.t)
        return self._per_holder(value, at)

    def retrospective_reserve(self, at: Any) -> Expr:
        balance = [scaled(leg, S.NegativeOne) for leg in self.solved_net(at.rate)]
        return self._per_holder(past(balance, self.valuation(at.rate, at.t), at.t), at)

    def loss_variance(self, at: Any) -> Expr:
        t, rate = at.t, at.rate

        def squared_deviation(failure: Expr, cause: Basic | None) -> Expr:
            return (self.loss_on(t, rate, failure, cause) - V(self, t, rate=rate)) ** 2

        window = Window(t, self.end(), self.grid_of_loss, (self, rate, t), ragged_start=t != 0)
        total = over_failures(self.status, window, squared_deviation, self.is_by_cause)
        return total / p(self.status, t)

    @property
    def periods(self) -> Expr:
        """Periods a year: those of the death benefit if it has any, or else of the premium."""
        found = [*(leg.m for leg in self.covers()), self.premium_m]
        found += [leg.m for leg in self.periodic_legs()]
        return next((m for m in found if m is not oo), oo)

    def _growth(self, at: Any) -> Expr:
        m = self.periods
        return S.One if m is oo else discount(at.t, at.rate) / discount(at.t + 1 / m, at.rate)

    def sum_at_risk(self, at: Any) -> Expr:
        m, w, t, rate = self.periods, self.status, at.t, at.rate

        def claim(leg: Cover) -> Expr:
            part = w if leg.cause is None else w.causes[leg.cause]
            if leg.m != m:
                valuation = self.valuation(rate, t)
                cost = leg.past(valuation, t + 1 / m) - leg.past(valuation, t)
                return cost / (discount(t + 1 / m, rate) * q(w, 1 / m, defer=t))
            if m is oo:
                return leg.insured(t) * density(part, t) / density(w, t)
            return leg.insured(t) * q(part, 1 / m, defer=t) / q(w, 1 / m, defer=t)

        return Add(*map(claim, self.covers(rate))) - V(self, t + 1 / m, rate=rate)

    def risk_premium(self, at: Any) -> Expr:
        m, w, t = self.periods, self.status, at.t
        failing = mu(w, t) if m is oo else q(w, 1 / m, defer=t) / p(w, t)
        return failing * sum_at_risk(self, t, rate=at.rate) / self._growth(at)

    def savings_premium(self, at: Any) -> Expr:
        t, rate = at.t, at.rate
        if (m := self.periods) is not oo:
            return V(self, t + 1 / m, rate=rate) / self._growth(at) - V(self, t, rate=rate)
        u = fresh("ust", self, t, rate)
        force = at_time(rate.args[2], t) if isinstance(rate, VaryingRate) else i_m(oo, rate=rate)
        growth = substituted(Derivative(V(self, u, rate=rate), u), {u: t})
        return growth - force * V(self, t, rate=rate)

    def refund_dates(self, t: Expr) -> list[Boolean]:
        """The equation for a reserve that is paid out is solved at the dates of that payment."""
        return [] if (refund := self.refund()) is None else on_grid(t, refund.m)

    def durations(self, t: Expr) -> list[Boolean]:
        periodic = any(leg.m is not oo for leg in self.periodic_legs())
        return [at_most(t, self.end()), *self.refund_dates(t), *[Anniversary(t)] * periodic]

    def in_force(self, t: Expr) -> list[Boolean]:
        return [Alive(self.status, t)]

    def period(self, at: Any) -> list[Boolean]:
        return [below(at.t, self.end()), *on_grid(at.t, self.periods)]

    def marks(self) -> Script:
        return ()

    def glyph(self, at: Any, letter: str, mark: str = "") -> Glyph:
        """With the benefit in brackets, or with its subscript where tradition shortens it."""
        benefit, years = self.benefit_notation(), () if self.pay == self.term else (self.pay,)
        is_barred = self.premium_m is oo and letter not in ("R", "pi", "k")
        found = Glyph(
            self.premium_letter if letter == "P" else letter,
            "bar" if is_barred else "",
            sub=at_rate(at.rate),
            sup=(*frequency(self.premium_m), *self.marks(), *[mark] * bool(mark)),
            left_sub=years if letter == "P" else (at.t,),
            left_sup=() if letter == "P" else years,
        )
        if benefit == Glyph("A", sub=benefit.sub):
            return replace(found, sub=benefit.sub + found.sub)
        return replace(found, inside=benefit.inside if benefit.letter == "PV" else (benefit,))
