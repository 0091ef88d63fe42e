"""Premiums, reserves and the variance of the loss for a multi-state policy.

Each is defined as an expected value. The evaluators solve the differential equations that the
prover derives from those definitions.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from sympy import Abs, Add, Derivative, Expr, S, eye, oo
from sympy.logic.boolalg import Boolean

from symact.models.markov.continuous.equations import ByState, forward, unknowns
from symact.models.markov.continuous.expectations import expected, expected_lumps, outgo
from symact.models.markov.continuous.explicit import constant_generator
from symact.models.markov.continuous.instalments import ComputedInstalments, Instalments, as_lumps
from symact.models.markov.continuous.intensities import Intensities
from symact.models.markov.payments import LUMPS, Payments, Table
from symact.models.markov.symbols import discount_factor, intensity, interest, time_for, transition
from symact.models.markov.terms import PolicyTerms
from symact.notation.conditions import TIME
from symact.notation.contracts.protocol import Valuer
from symact.notation.contracts.reserves import V, loss_variance, sum_at_risk
from symact.notation.labels import Label
from symact.notation.nodes.system import Horizon, Solved, System, unknown
from symact.notation.operations import above, at_most, below, larger, when
from symact.notation.substitution import substituted


def at_risk(paid: Payments, reserve: ByState, a: Label, b: Label, time: Expr) -> Expr:
    return paid.sum(a, b, time) + reserve(b) - reserve(a)


def thiele(model: Intensities, paid: Payments, reserve: ByState, a: Label, time: Expr) -> Expr:
    """The right side of Thiele's equation."""
    risks = (
        intensity(model, a, b, time) * at_risk(paid, reserve, a, b, time) for b in model.exits(a)
    )
    return interest(model, time) * reserve(a) - paid.rate(a, time) - Add(*risks)


def hattendorff(
    model: Intensities, paid: Payments, reserve: ByState, variance: ByState, a: Label, time: Expr
) -> Expr:
    """The right side of the differential equation for the variance."""
    risks = (
        intensity(model, a, b, time)
        * (at_risk(paid, reserve, a, b, time) ** 2 + variance(b) - variance(a))
        for b in model.exits(a)
    )
    return 2 * interest(model, time) * variance(a) - Add(*risks)


def _future(c: PolicyTerms, paid: Payments, a: Label, t: Expr, spell: Expr = S.Zero) -> Expr:
    running = expected(c.model, a, t, c.term, lambda g, u: outgo(c.model, paid, g, u), c)
    timed = Instalments(c.model, a, t, spell).value(paid, c.term)
    return running + timed + _future_lumps(c, paid.lumps, a, t)


def _computed_future(c: PolicyTerms, paid: Payments, a: Label, t: Expr, spell: Expr) -> Expr:
    if not c.model.between(a, paid.states):
        return S.Zero
    end, states = _end(c, a, t), c.model.between(a, paid.untimed.states)
    timed, reserve = ComputedInstalments(c.model, a, t, spell).value(paid, end), unknowns(states)
    derivatives = (thiele(c.model, paid, reserve, k, TIME) for k in states)
    return timed + (
        _backwards(derivatives, _jumps(paid, states), reserve(a), end, t) if states else 0
    )


def _future_lumps(c: PolicyTerms, lumps: Table, a: Label, t: Expr, moment: int = 1) -> Expr:
    def is_due(time: Expr) -> Boolean:
        return S.true if t == 0 or time == c.term else at_most(t, time)

    return expected_lumps(c.model, a, t, lumps, is_due, moment)


def _jumps(paid: Payments, states: list[Label], first: int = 0) -> list[tuple[Any, ...]]:
    lumps = paid.lumps.items()
    return [(due, first + states.index(a), amount) for (a, due), amount in lumps if a in states]


def _end(c: PolicyTerms, a: Label, t: Expr, moment: int = 1) -> Expr:
    """The term; without one, a time after which the payments are worth nothing."""
    if c.term is not oo:
        return c.term
    paid = c.benefits.sizes().plus(c.weights.sizes())
    model, states = c.model, c.model.between(a, paid.states)
    worth, force = unknowns(states), moment * interest(model, TIME)
    derivatives = [forward(model, worth, k, TIME) - force * worth(k) for k in states]
    running = (*paid.tables[:LUMPS], paid.timed)
    size = Add(1, *(amount for table in running for amount in table.values()))
    marks = [(due, 0, 0) for due, _, _ in _jumps(paid, states)]
    marks += [(terms.start + terms.waiting + 1, 0, 0) for terms in c.timings]
    system = System.of(derivatives, [int(k == a) for k in states], marks)
    return Horizon(system, size**moment * Add(*(Abs(worth(k), evaluate=False) for k in states)), t)


def _backwards(
    derivatives: Iterable[Expr], jumps: list[Any], output: Expr, end: Expr, t: Expr
) -> Expr:
    listed = list(derivatives)
    return Solved(System.of(listed, [0] * len(listed), jumps), output, end, t)


def reserves_at(c: PolicyTerms, time: Expr) -> ByState:
    return lambda state: V(c, time, state) if state in c.live else S.Zero


def past(c: PolicyTerms, t: Expr, inclusive: bool = False) -> Expr:
    """The payments up to t, accumulated with interest, per policy issued."""
    running = expected(c.model, c.start, S.Zero, t, lambda g, u: outgo(c.model, c.net, g, u), c)
    running += Instalments(c.model, c.start, S.Zero).value(c.net, t)
    return (running + _past_lumps(c, t, inclusive)) / discount_factor(c.model, 0, t)


def _past_lumps(c: PolicyTerms, t: Expr, inclusive: bool) -> Expr:
    def is_paid(time: Expr) -> Boolean:
        if time == c.term and (not inclusive or t == time):
            return S(inclusive)
        return at_most(time, t) if inclusive else below(time, t)

    return expected_lumps(c.model, c.start, S.Zero, c.net.lumps, is_paid)


def computed_past(c: PolicyTerms, t: Expr, inclusive: bool = False) -> Expr:
    """The forward equations, and beside them the account."""
    model, states = c.model, c.model.between(c.start, c.net.states)
    if not states:
        return S.Zero
    probability, fund = unknowns(states), unknown(len(states))
    paid = Add(*(probability(k) * outgo(model, c.net, k, TIME) for k in states))
    derivatives = [
        *(forward(model, probability, k, TIME) for k in states),
        interest(model, TIME) * fund + paid,
    ]
    system = System.of(derivatives, [*(int(k == c.start) for k in states), 0])
    timed = ComputedInstalments(model, c.start, S.Zero).value(c.net, t)
    lumps = (timed + _past_lumps(c, t, inclusive)) / discount_factor(model, 0, t)
    return Solved(system, fund, S.Zero, t) + lumps


def expected_reserve(c: PolicyTerms, actual: Intensities, t: Expr) -> Expr:
    states = (a for a in c.live if a in actual.reachable(c.start))
    return Add(*(transition(actual, c.start, a, 0, t) * V(c, t, a) for a in states))


def level_value(c: PolicyTerms, paid: Payments, a: Label) -> Expr | None:
    """If nothing changes with time, for ever, Thiele's equations say that δV - QV is the outgo.

    None where no states are linked both ways, since integration then does as well.
    """
    model, states = c.model, c.model.between(a, paid.states)
    is_linked = any(len(model.between(g, [g])) > 1 for g in states)
    is_level = c.term is oo and not (paid.lumps or paid.timed or TIME in paid.free_symbols)
    matrix = constant_generator(model, states) if is_linked and is_level else None
    if matrix is None or model.force.has(TIME) or model.force.is_nonpositive:
        return None
    matrix = model.force * eye(len(states)) - matrix
    cramer = matrix.copy()
    cramer[:, states.index(a)] = [outgo(model, paid, g, S.Zero) for g in states]
    return when(above(model.force, 0), cramer.det("berkowitz") / matrix.det("berkowitz"), None)


def folded_reserve(c: PolicyTerms, t: Expr, a: Label) -> Any:
    """Lump sums within the term stay outside, so that what is folded is continuous."""
    if a not in c.live or c.timings:
        return None
    inner = {key: amount for key, amount in c.net.lumps.items() if key[1] != c.term}
    if not inner:
        return V(c, TIME, a), t, S.Zero
    parts = (
        paid.changed(lambda kind, key, amount: amount * int(kind != LUMPS or key[1] == c.term))
        for paid in (c.benefits, c.weights)
    )
    return V(c.with_payments(*parts), TIME, a), t, _future_lumps(c, inner, a, t)


@dataclass(frozen=True)
class ExpectedValues(Valuer):
    c: PolicyTerms

    def premium(self, at: Any) -> Expr:
        c = self.c
        if c.is_priced:
            return c.price
        return _future(c, c.promised, c.start, S.Zero) / _future(c, c.weights, c.start, S.Zero)

    def reserve(self, at: Any) -> Expr:
        return _future(self.c, self.c.net, at.state, at.t, self.c.spell)

    def retrospective_reserve(self, at: Any) -> Expr:
        return -past(self.c, at.t)

    def loss_variance(self, at: Any) -> Expr:
        """The square of the loss is each payment times itself, and twice times all later ones."""
        if self.c.timings:
            return self._variance_of_instalments(at)
        c, model, paid = self.c, self.c.model, self.c.net

        def squared(g: Label, u: Expr) -> Expr:
            later = reserves_at(c, u)
            sums = ((paid.sum(g, b, u), b) for b in model.exits(g))
            on_leaving = (intensity(model, g, b, u) * s * (s + 2 * later(b)) for s, b in sums)
            return Add(2 * paid.rate(g, u) * later(g), *on_leaving)

        lumps = {
            (g, due): b * (2 * V(c, due, g) - paid.lump(g, due))
            for (g, due), b in paid.lumps.items()
        }
        running = expected(model, at.state, at.t, c.term, squared, c, moment=2)
        second_moment = running + _future_lumps(c, lumps, at.state, at.t, moment=2)
        return second_moment - V(c, at.t, at.state) ** 2

    def _variance_of_instalments(self, at: Any) -> Expr:
        c = self.c
        c.require_markov("the variance of the loss")
        in_lumps = c.with_payments(*(as_lumps(paid, c.term) for paid in (c.promised, c.weights)))
        return loss_variance(in_lumps, at.t, at.state)

    def sum_at_risk(self, at: Any) -> Expr:
        self.c.require_markov("the sum at risk")
        return at_risk(self.c.net, reserves_at(self.c, at.t), at.state, at.to, at.t)

    def risk_premium(self, at: Any) -> Expr:
        c, t, a = self.c, at.t, at.state
        return Add(
            *(intensity(c.model, a, b, t) * sum_at_risk(c, t, a, b) for b in c.model.exits(a))
        )

    def savings_premium(self, at: Any) -> Expr:
        self.c.require_markov("the savings premium")
        c, t, u = self.c, at.t, time_for(self.c, at.t)
        growth = substituted(Derivative(V(c, u, at.state), u), {u: t})
        return growth - interest(c.model, t) * V(c, t, at.state)


class ThieleEquations(ExpectedValues):
    """Thiele's and Hattendorff's equations, solved backwards from the term."""

    def premium(self, at: Any) -> Expr:
        c = self.c
        if c.is_priced:
            return c.price
        if c.timings:
            benefits, premiums = (
                _computed_future(c, paid, c.start, S.Zero, S.Zero)
                for paid in (c.promised, c.weights)
            )
            return benefits / premiums
        derivatives, jumps, values = list[Expr](), [], []
        for paid in (c.promised, c.weights):
            states = c.model.between(c.start, paid.states)
            values.append((value := unknowns(states, len(derivatives)))(c.start))
            jumps += _jumps(paid, states, len(derivatives))
            derivatives += [thiele(c.model, paid, value, k, TIME) for k in states]
        end = _end(c, c.start, S.Zero)
        return _backwards(derivatives, jumps, values[0] / values[1], end, S.Zero)

    def reserve(self, at: Any) -> Expr:
        return _computed_future(self.c, self.c.net, at.state, at.t, self.c.spell)

    def retrospective_reserve(self, at: Any) -> Expr:
        return -computed_past(self.c, at.t)

    def loss_variance(self, at: Any) -> Expr:
        c, t, a = self.c, at.t, at.state
        if c.timings:
            return self._variance_of_instalments(at)
        if not (states := c.model.between(a, c.net.states)):
            return S.Zero
        reserve, variance = unknowns(states), unknowns(states, len(states))
        derivatives = [thiele(c.model, c.net, reserve, k, TIME) for k in states]
        derivatives += [hattendorff(c.model, c.net, reserve, variance, k, TIME) for k in states]
        end = larger(*(_end(c, a, t, moment) for moment in (1, 2)))
        return _backwards(derivatives, _jumps(c.net, states), variance(a), end, t)
