"""Intensities, transition probabilities and discounting in a multi-state model."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, ClassVar

from sympy import Add, Expr, S, Symbol, Tuple, exp
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symact.caching import cached
from symact.models.states.model import AnyModel, MultiState
from symact.notation.clock import Foldable, Markov, at_time
from symact.notation.conditions import TIME
from symact.notation.glyph import Bar, Glyph
from symact.notation.labels import Label, Name
from symact.notation.named import Duration
from symact.notation.nodes.system import Intensity, Solved, System, unknown
from symact.notation.operations import at_most, integral
from symact.notation.quantity import Quantity
from symact.notation.variables import delta, fresh, v

EXAMPLE = 'MultiState([("active", "disabled"), ("disabled", "active"), ("disabled", "dead")])'
ByState = Callable[[Label], Expr]


class OfModel(Quantity, abstract=True):
    has_interest: ClassVar[bool] = True

    @classmethod
    def complete(cls, values: dict[str, Any]) -> dict[str, Any]:
        if isinstance(model := values["model"], MultiState):
            values |= {name: model.state(values[name]) for name in "ab" if name in values}
            if not cls.has_interest and model.force != 0:
                values["model"] = MultiState(*model.args[:2], S.Zero, model.args[3])
        if "s" in values and values["t"] is None:
            values.update(s=S.Zero, t=values["s"])
        return values

    def requires(self) -> list[Boolean]:
        return [at_most(*self.args[-2:])] if "s" in self.kinds else []


def time_for(*around: Any) -> Symbol:
    return fresh("uws", *around)


def unknowns(states: Iterable[Label], first: int = 0) -> ByState:
    """An unknown for each of `states`, and 0 for the others."""
    found = {state: unknown(place) for place, state in enumerate(states, first)}
    return lambda state: found.get(state, S.Zero)


def forward(model: MultiState, probability: ByState, b: Label, time: Expr) -> Expr:
    """The right side of Kolmogorov's forward equation: what flows into b, less what flows out."""
    return Add(
        *(probability(k) * model.generator(k, b, time) for k in model.states if k != b)
    ) - probability(b) * -model.generator(b, b, time)


class intensity(OfModel, Foldable):
    """The intensity of the transition from a to b at time t, from the right at a break.

    >>> from symact import t
    >>> model = MultiState({("alive", "dead"): "0.0001*1.1^x"}, age=40)
    >>> intensity(model, "alive", "dead", t).defined
    (11/10)**(t + 40)/10000
    """

    has_interest = False
    examples = (f'intensity({EXAMPLE}, "active", "disabled", t)',)

    @staticmethod
    def definition(model: AnyModel, a: Name, b: Name, t: Duration) -> Expr:
        return at_time(model.intensities.get((a, b), S.Zero), t)

    @property
    def computed(self) -> Expr:
        is_sound = self.defined.is_Rational and self.defined >= 0
        return self.defined if is_sound else Intensity(self.defined, *self.args[1:])

    def folded(self) -> Any:
        model, a, b, time = self.args
        formula = model.intensities.get((a, b), S.Zero)
        if formula.is_Atom or isinstance(formula, AppliedUndef):
            return None
        states = Tuple(Label(0), Label(1))
        alone = MultiState(Tuple(Tuple(*states, formula)), states, S.Zero, Label("plain"))
        return intensity(alone, *states, TIME), time, S.Zero

    def notation(self) -> Glyph:
        return self.args[0].glyph("μ", self.args[1:3], self.args[3])


class transition(OfModel, Markov):
    """The probability to be in state b at time t, if in state a at time s. With one time, s is 0.

    It is the primitive of multi-state models, as `lx` is of single lives.

    >>> from symact import check, s, t
    >>> model = MultiState([("alive", "dead")])
    >>> living, dying = (transition(model, "alive", b, s, t) for b in ("alive", "dead"))
    >>> check(living + dying, 1).verdict
    'proved'
    """

    has_interest = False
    examples = (f'transition({EXAMPLE}, "active", "disabled", s, t)',)

    @staticmethod
    def definition(model: AnyModel, a: Name, b: Name, s: Duration, t: Duration = None) -> Expr:
        return transition(model, a, b, s, t)

    @cached
    def computed(self) -> Expr:
        model, a, b, s, t = self.args
        states = model.reachable(a)
        probability = unknowns(states)
        slopes = [forward(model.bare, probability, k, TIME) for k in states]
        if b not in states or not any(slopes):
            return S(int(a == b))
        return Solved(System.of(slopes, [int(k == a) for k in states]), probability(b), s, t)

    @cached
    def explicit(self) -> Expr | None:
        from symact.models.states.explicit import solution

        return solution(*self.args)

    def notation(self) -> Glyph:
        return self.args[0].glyph("p", self.args[1:3], *self.args[3:])


class occupancy(OfModel):
    """The probability to stay in state a from s to t: to be there at t, were no return possible.

    >>> from symact import evaluate
    >>> model = MultiState({("well", "ill"): 0.02, ("ill", "well"): 0.1})
    >>> round(evaluate(occupancy(model, "well", 0, 10)), 6)
    0.818731
    """

    has_interest = False
    examples = (f'occupancy({EXAMPLE}, "active", s, t)',)

    @staticmethod
    def definition(model: AnyModel, a: Name, s: Duration, t: Duration = None) -> Expr:
        return transition(model.with_transitions((a, b) for b in model.exits(a)), a, a, s, t)

    def notation(self) -> Glyph:
        model, a, s, t = self.args
        found = model.glyph("p", (a, a), s, t)
        return replace(found, sup=(*found.sup[:-1], Bar(found.sup[-1:])))


class force_of_interest(OfModel):
    """The force of interest of a model at time t.

    >>> from symact import evaluate
    >>> evaluate(force_of_interest(MultiState([("alive", "dead")], delta="0.03 + t/1000"), 10))
    0.04
    """

    examples = (f"force_of_interest({EXAMPLE}, t)",)

    @staticmethod
    def definition(model: AnyModel, t: Duration) -> Expr:
        return at_time(model.force, t)

    def notation(self) -> Glyph:
        return self.args[0].glyph("delta", (), self.args[1])


def interest(model: MultiState, time: Expr) -> Expr:
    return force_of_interest(model, time) if TIME in model.force.free_symbols else model.force


class discount_factor(OfModel):
    """The value at time s of 1 due at t, at the model's interest: exp(-Integral of the force).

    >>> from symact import evaluate
    >>> model = MultiState([("alive", "dead")], delta="0.03 + t/1000")
    >>> round(evaluate(discount_factor(model, 0, 10)), 6)
    0.704688
    """

    examples = (f"discount_factor({EXAMPLE}, s, t)",)

    @staticmethod
    def definition(model: AnyModel, s: Duration, t: Duration = None) -> Expr:
        if TIME not in model.force.free_symbols:
            return (
                v ** (t - s)
                if model.force == delta
                else exp(-model.force * (t - s), evaluate=False)
            )
        u = time_for(model, s, t)
        return exp(-integral(force_of_interest(model, u), u, s, t), evaluate=False)

    @cached
    def computed(self) -> Expr:
        model, s, t = self.args
        if TIME not in model.force.free_symbols:
            return self.defined
        return Solved(System.of([-model.force * unknown(0)], [1]), unknown(0), s, t)

    def notation(self) -> Glyph:
        return self.args[0].glyph("v", (), *self.args[1:])
