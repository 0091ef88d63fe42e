"""Premiums, reserves and the variance of the loss for a multi-state policy.

Each is defined as an expected value. The evaluators solve the differential equations that the
prover derives from those definitions.
"""

from collections.abc import Iterable
from typing import Any

from sympy import Abs, Add, Basic, Derivative, Eq, Expr, Ne, S, oo
from sympy.logic.boolalg import Boolean

from symact.caching import cached
from symact.errors import SymactError
from symact.models.states.model import MultiState
from symact.models.states.payments import Payments, Table, expected, expected_lumps, outgo
from symact.models.states.policy import AnyPolicy, Policy
from symact.models.states.probabilities import (
    ByState,
    discount_factor,
    forward,
    intensity,
    interest,
    time_for,
    transition,
    unknowns,
)
from symact.notation.clock import Foldable
from symact.notation.conditions import TIME
from symact.notation.glyph import Glyph
from symact.notation.labels import Label, Name
from symact.notation.named import Duration
from symact.notation.nodes.system import Horizon, Solved, System, unknown
from symact.notation.numbers import exact
from symact.notation.operations import at_most, below, larger, when
from symact.notation.quantity import Quantity
from symact.notation.substitution import substituted
from symact.syntax.text import text


def at_risk(paid: Payments, reserve: ByState, a: Label, b: Label, time: Expr) -> Expr:
    return paid.sum(a, b, time) + reserve(b) - reserve(a)


def thiele(model: MultiState, paid: Payments, reserve: ByState, a: Label, time: Expr) -> Expr:
    """The right side of Thiele's equation."""
    risks = (
        intensity(model, a, b, time) * at_risk(paid, reserve, a, b, time) for b in model.exits(a)
    )
    return interest(model, time) * reserve(a) - paid.rate(a, time) - Add(*risks)


def hattendorff(
    model: MultiState, paid: Payments, reserve: ByState, variance: ByState, a: Label, time: Expr
) -> Expr:
    """The right side of the differential equation for the variance."""
    risks = (
        intensity(model, a, b, time)
        * (at_risk(paid, reserve, a, b, time) ** 2 + variance(b) - variance(a))
        for b in model.exits(a)
    )
    return 2 * interest(model, time) * variance(a) - Add(*risks)


def _future(c: Policy, paid: Payments, a: Label, t: Expr) -> Expr:
    running = expected(c.model, a, t, c.term, lambda g, u: outgo(c.model, paid, g, u), c)
    return running + _future_lumps(c, paid.lumps, a, t)


def _future_lumps(c: Policy, lumps: Table, a: Label, t: Expr, moment: int = 1) -> Expr:
    def is_due(time: Expr) -> Boolean:
        return S.true if t == 0 or time == c.term else at_most(t, time)

    return expected_lumps(c.model, a, t, lumps, is_due, moment)


def _jumps(paid: Payments, states: list[Label], first: int = 0) -> list[tuple[Any, ...]]:
    lumps = paid.lumps.items()
    return [(due, first + states.index(a), amount) for (a, due), amount in lumps if a in states]


def _end(c: Policy, a: Label, t: Expr, moment: int = 1) -> Expr:
    """The term; without one, a time after which the payments are worth nothing."""
    if c.term is not oo:
        return c.term
    paid = c.benefits.sizes().plus(c.weights.sizes())
    model, states = c.model, c.model.between(a, paid.states)
    worth, force = unknowns(states), moment * interest(model, TIME)
    slopes = [forward(model, worth, k, TIME) - force * worth(k) for k in states]
    size = Add(1, *(amount for table in paid.tables[:2] for amount in table.values()))
    marks = [(due, 0, 0) for due, _, _ in _jumps(paid, states)]
    system = System.of(slopes, [int(k == a) for k in states], marks)
    return Horizon(system, size**moment * Add(*(Abs(worth(k), evaluate=False) for k in states)), t)


def _backwards(slopes: Iterable[Expr], jumps: list[Any], output: Expr, end: Expr, t: Expr) -> Expr:
    listed = list(slopes)
    return Solved(System.of(listed, [0] * len(listed), jumps), output, end, t)


class OfPolicy(Quantity, abstract=True):
    def __init_subclass__(cls, **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)
        if kwargs.get("own"):
            Policy.own_words[cls.__name__] = cls

    @classmethod
    def complete(cls, values: dict[str, Any]) -> dict[str, Any]:
        if isinstance(c := values["c"], Policy) and "state" in values:
            values["state"] = c.start if values["state"] is None else c.model.state(values["state"])
        if isinstance(c, Policy) and "t" in values and (c.term - exact(values["t"])).is_negative:
            raise SymactError(f"the time {values['t']} lies after the term, {text(c.term)}")
        if isinstance(c, Policy) and "to" in values:
            values["to"] = c.model.jump((values["state"], values["to"]), cls.__name__)[1]
        return values

    def requires(self) -> list[Boolean]:
        return [at_most(self.arguments["t"], self.args[0].term)] if "t" in self.kinds else []

    def is_continuous_where(self) -> list[Basic]:
        policies, time = [a for a in self.args if isinstance(a, Policy)], self.arguments.get("t")
        dates = dict.fromkeys(due for c in policies for _, due in c.net.lumps if due != c.term)
        return [Ne(time, due, evaluate=False) for due in dates if time is not None]

    def glyph(self, letter: str, **rest: Any) -> Glyph:
        states = [self.arguments[name] for name in ("state", "to") if name in self.kinds]
        times = [self.arguments["t"]] if "t" in self.kinds else []
        return self.args[0].model.glyph(letter, states, *times, **rest)


class P(OfPolicy, Foldable, own=True):
    rank = 1

    @classmethod
    def complete(cls, values: dict[str, Any]) -> dict[str, Any]:
        if not values["c"].weights.states.intersection(
            values["c"].model.reachable(values["c"].start)
        ):
            raise SymactError(
                "this policy pays no premium: name the states that do, or take V(policy, 0)"
            )
        return values

    @staticmethod
    def definition(c: AnyPolicy) -> Expr:
        if len(c.args[5]):
            return c.price
        return _future(c, c.benefits, c.start, S.Zero) / _future(c, c.weights, c.start, S.Zero)

    @cached
    def computed(self) -> Expr:
        c = self.args[0]
        if len(c.args[5]):
            return c.price
        slopes, jumps, values = list[Expr](), [], []
        for paid in (c.benefits, c.weights):
            states = c.model.between(c.start, paid.states)
            values.append((value := unknowns(states, len(slopes)))(c.start))
            jumps += _jumps(paid, states, len(slopes))
            slopes += [thiele(c.model, paid, value, k, TIME) for k in states]
        end = _end(c, c.start, S.Zero)
        return _backwards(slopes, jumps, values[0] / values[1], end, S.Zero)

    def folded(self) -> Any:
        return None if len(self.args[0].args[5]) else (self, S.Zero, S.Zero)

    def notation(self) -> Glyph:
        return self.glyph("P")


def reserves_at(c: Policy, time: Expr) -> ByState:
    return lambda state: V(c, time, state) if state in c.live else S.Zero


class V(OfPolicy, Foldable, own=True):
    rank = 2

    @staticmethod
    def definition(c: AnyPolicy, t: Duration, state: Name = None) -> Expr:  # type: ignore[assignment]
        return _future(c, c.net, state, t)

    @cached
    def computed(self) -> Expr:
        c, t, a = self.args
        if not (states := c.model.between(a, c.net.states)):
            return S.Zero
        reserve = unknowns(states)
        slopes = (thiele(c.model, c.net, reserve, k, TIME) for k in states)
        return _backwards(slopes, _jumps(c.net, states), reserve(a), _end(c, a, t), t)

    def folded(self) -> Any:
        """Lump sums within the term stay outside, so that what is folded is continuous."""
        c, t, a = self.args
        if a not in c.live:
            return None
        inner = {key: amount for key, amount in c.net.lumps.items() if key[1] != c.term}
        if inner:
            parts = (
                paid.changed(lambda n, key, amount: amount * int(n < 2 or key[1] == c.term))
                for paid in (c.benefits, c.weights)
            )
            return V(c.with_payments(*parts), TIME, a), t, _future_lumps(c, inner, a, t)
        return V(c, TIME, a), t, S.Zero

    def slope(self) -> Expr:
        c, t, a = self.args
        return thiele(c.model, c.net, reserves_at(c, t), a, t)

    def notation(self) -> Glyph:
        return self.glyph("V")


def past(c: Policy, t: Expr, inclusive: bool = False) -> Expr:
    """The payments up to t, accumulated with interest, per policy issued."""
    running = expected(c.model, c.start, S.Zero, t, lambda g, u: outgo(c.model, c.net, g, u), c)
    return (running + _past_lumps(c, t, inclusive)) / discount_factor(c.model, 0, t)


def _past_lumps(c: Policy, t: Expr, inclusive: bool) -> Expr:
    def is_paid(time: Expr) -> Boolean:
        if time == c.term and (not inclusive or t == time):
            return S(inclusive)
        return at_most(time, t) if inclusive else below(time, t)

    return expected_lumps(c.model, c.start, S.Zero, c.net.lumps, is_paid)


def computed_past(c: Policy, t: Expr, inclusive: bool = False) -> Expr:
    """The forward equations, and beside them the account."""
    model, states = c.model, c.model.between(c.start, c.net.states)
    if not states:
        return S.Zero
    probability, fund = unknowns(states), unknown(len(states))
    paid = Add(*(probability(k) * outgo(model, c.net, k, TIME) for k in states))
    slopes = [
        *(forward(model, probability, k, TIME) for k in states),
        interest(model, TIME) * fund + paid,
    ]
    system = System.of(slopes, [*(int(k == c.start) for k in states), 0])
    lumps = _past_lumps(c, t, inclusive) / discount_factor(model, 0, t)
    return Solved(system, fund, S.Zero, t) + lumps


class V_retro(OfPolicy, own=True):
    @staticmethod
    def definition(c: AnyPolicy, t: Duration) -> Expr:
        return -past(c, t)

    @cached
    def computed(self) -> Expr:
        return -computed_past(*self.args)

    def notation(self) -> Glyph:
        return self.glyph("V", sub=("ret",))


def expected_reserve(c: Policy, actual: MultiState, t: Expr) -> Expr:
    states = (a for a in c.live if a in actual.reachable(c.start))
    return Add(*(transition(actual, c.start, a, 0, t) * V(c, t, a) for a in states))


class loss_variance(OfPolicy, own=True):
    @staticmethod
    def definition(c: AnyPolicy, t: Duration = S.Zero, state: Name = None) -> Expr:  # type: ignore[assignment]
        """The square of the loss is each payment times itself, and twice times all later ones."""
        model, paid = c.model, c.net

        def squared(g: Label, u: Expr) -> Expr:
            later = reserves_at(c, u)
            sums = ((paid.sum(g, b, u), b) for b in model.exits(g))
            on_leaving = (intensity(model, g, b, u) * s * (s + 2 * later(b)) for s, b in sums)
            return Add(2 * paid.rate(g, u) * later(g), *on_leaving)

        def at_once(g: Label, due: Expr) -> Expr:
            mine = ((time, amount) for (a, time), amount in paid.lumps.items() if a == g)
            return Add(*(when(Eq(time, due), amount) for time, amount in mine))

        lumps = {
            (g, due): b * (2 * V(c, due, g) - at_once(g, due)) for (g, due), b in paid.lumps.items()
        }
        running = expected(model, state, t, c.term, squared, c, moment=2)
        return running + _future_lumps(c, lumps, state, t, moment=2) - V(c, t, state) ** 2

    @cached
    def computed(self) -> Expr:
        c, t, a = self.args
        if not (states := c.model.between(a, c.net.states)):
            return S.Zero
        reserve, variance = unknowns(states), unknowns(states, len(states))
        slopes = [thiele(c.model, c.net, reserve, k, TIME) for k in states]
        slopes += [hattendorff(c.model, c.net, reserve, variance, k, TIME) for k in states]
        end = larger(*(_end(c, a, t, moment) for moment in (1, 2)))
        return _backwards(slopes, _jumps(c.net, states), variance(a), end, t)

    def notation(self) -> Glyph:
        return Glyph("Var", inside=(self.glyph("L"),))


class sum_at_risk(OfPolicy, own=True):
    @staticmethod
    def definition(c: AnyPolicy, t: Duration, state: Name, to: Name) -> Expr:
        return at_risk(c.net, reserves_at(c, t), state, to, t)

    def notation(self) -> Glyph:
        return self.glyph("R")


class risk_premium(OfPolicy, own=True):
    @staticmethod
    def definition(c: AnyPolicy, t: Duration, state: Name = None) -> Expr:  # type: ignore[assignment]
        exits = c.model.exits(state)
        return Add(*(intensity(c.model, state, b, t) * sum_at_risk(c, t, state, b) for b in exits))

    def notation(self) -> Glyph:
        return self.glyph("pi", sub=("r",))


class savings_premium(OfPolicy, own=True):
    @staticmethod
    def definition(c: AnyPolicy, t: Duration, state: Name = None) -> Expr:  # type: ignore[assignment]
        u = time_for(c, t)
        return substituted(Derivative(V(c, u, state), u), {u: t}) - interest(c.model, t) * V(
            c, t, state
        )

    def requires(self) -> list[Boolean]:
        return [below(self.args[1], self.args[0].term), *self.is_continuous_where()]

    def notation(self) -> Glyph:
        return self.glyph("pi", sub=("s",))
