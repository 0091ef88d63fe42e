"""Intensities, transition probabilities and discounting in a multi-state model."""

from dataclasses import replace
from typing import Any, ClassVar

from sympy import Expr, S, Symbol, Tuple, exp
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symact.caching import cached
from symact.models.markov.model import AnyModel, InContinuousTime, MarkovModel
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


class OfModel(Quantity, abstract=True):
    model: InContinuousTime

    has_interest: ClassVar[bool] = True

    @classmethod
    def complete(cls, values: dict[str, Any]) -> dict[str, Any]:
        if isinstance(model := values["model"], MarkovModel):
            values |= {name: model.state(values[name]) for name in "ab" if name in values}
            values["model"] = model if cls.has_interest else model.without_interest
            if "s" in values and values["t"] is None:
                values.update(s=model.origin, t=values["s"])
        return values

    def requires(self) -> list[Boolean]:
        if "s" not in self.kinds:
            return []
        return [*self.model.times(self.s, self.t), at_most(self.s, self.t)]


def time_for(*around: Any) -> Symbol:
    return fresh("uws", *around)


class intensity(OfModel, Foldable):
    """The intensity of the transition from a to b at time t, from the right at a break.

    >>> from symact import MultiState, t
    >>> model = MultiState({("alive", "dead"): "0.0001*1.1^x"}, age=40)
    >>> intensity(model, "alive", "dead", t).defined
    (11/10)**(t + 40)/10000
    """

    a: Name
    b: Name
    t: Duration

    has_interest = False
    examples = (f'intensity({EXAMPLE}, "active", "disabled", t)',)

    def definition(self) -> Expr:
        return at_time(self.model.intensities.get((self.a, self.b), S.Zero), self.t)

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
        alone = model.bare.replacing(transitions=Tuple(Tuple(*states, formula)), states=states)
        return intensity(alone, *states, TIME), time, S.Zero  # type: ignore[call-arg]

    def notation(self) -> Glyph:
        return self.model.glyph("μ", (self.a, self.b), self.t)


class transition(OfModel, Markov):
    """The probability to be in state b at time t, if in state a at time s.

    With one time, s is the first. It is the primitive of multi-state models, as `lx` is of single
    lives. In a chain it is an entry of the product of the one-step matrices.

    >>> from symact import MultiState, check, s, t
    >>> model = MultiState([("alive", "dead")])
    >>> living, dying = (transition(model, "alive", b, s, t) for b in ("alive", "dead"))
    >>> check(living + dying, 1).verdict
    'proved'
    """

    model: AnyModel
    a: Name
    b: Name
    s: Duration
    t: Duration = None

    has_interest = False
    examples = (f'transition({EXAMPLE}, "active", "disabled", s, t)',)

    def definition(self) -> Expr:
        return self.model.transition_probability(self)

    @cached
    def computed(self) -> Expr:
        return self.model.computed_probability(self)

    @property
    def is_continuous(self) -> bool:
        return self.model.is_continuous

    @cached
    def explicit(self) -> Expr | None:
        return self.model.explicit_probability(self)

    def notation(self) -> Glyph:
        return self.model.glyph("p", (self.a, self.b), self.s, self.t)


class occupancy(OfModel):
    """The probability to stay in state a from s to t: to be there at t, were no return possible.

    >>> from symact import MultiState, evaluate
    >>> model = MultiState({("well", "ill"): 0.02, ("ill", "well"): 0.1})
    >>> round(evaluate(occupancy(model, "well", 0, 10)), 6)
    0.818731
    """

    a: Name
    s: Duration
    t: Duration = None

    has_interest = False
    examples = (f'occupancy({EXAMPLE}, "active", s, t)',)

    def definition(self) -> Expr:
        return transition(
            self.model.with_transitions((self.a, b) for b in self.model.exits(self.a)),
            self.a,
            self.a,
            self.s,
            self.t,
        )

    def notation(self) -> Glyph:
        model, a, s, t = self.args
        found = model.glyph("p", (a, a), s, t)
        return replace(found, sup=(*found.sup[:-1], Bar(found.sup[-1:])))


class force_of_interest(OfModel):
    """The force of interest of a model at time t.

    >>> from symact import MultiState, evaluate
    >>> evaluate(force_of_interest(MultiState([("alive", "dead")], delta="0.03 + t/1000"), 10))
    0.04
    """

    t: Duration

    examples = (f"force_of_interest({EXAMPLE}, t)",)

    def definition(self) -> Expr:
        return at_time(self.model.force, self.t)

    def notation(self) -> Glyph:
        return self.model.glyph("delta", (), self.t)


def interest(model: MarkovModel, time: Expr) -> Expr:
    return force_of_interest(model, time) if TIME in model.force.free_symbols else model.force


class discount_factor(OfModel):
    """The value at time s of 1 due at t, at the model's interest: exp(-Integral of the force).

    >>> from symact import MultiState, evaluate
    >>> model = MultiState([("alive", "dead")], delta="0.03 + t/1000")
    >>> round(evaluate(discount_factor(model, 0, 10)), 6)
    0.704688
    """

    s: Duration
    t: Duration = None

    examples = (f"discount_factor({EXAMPLE}, s, t)",)

    def definition(self) -> Expr:
        if TIME not in self.model.force.free_symbols:
            return (
                v ** (self.t - self.s)
                if self.model.force == delta
                else exp(-self.model.force * (self.t - self.s), evaluate=False)
            )
        u = time_for(self.model, self.s, self.t)
        return exp(-integral(force_of_interest(self.model, u), u, self.s, self.t), evaluate=False)

    @cached
    def computed(self) -> Expr:
        model, s, t = self.args
        if TIME not in model.force.free_symbols:
            return self.defined
        return Solved(System.of([-model.force * unknown(0)], [1]), unknown(0), s, t)

    def notation(self) -> Glyph:
        return self.model.glyph("v", (), *(self.s, self.t))
