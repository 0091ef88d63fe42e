"""States, and the intensities of the transitions between them."""

from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, InitVar, replace
from typing import Any, Self

from sympy import Add, Expr, Function, S, Tuple, log
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symact.caching import cached
from symact.errors import LimitError, SymactError
from symact.limits import MAX_STATES
from symact.models.markov.continuous.equations import forward, unknowns
from symact.models.markov.continuous.explicit import solution
from symact.models.markov.formulas import clock_for, entries, pair, read_continuous
from symact.models.markov.model import MarkovModel
from symact.models.markov.symbols import intensity
from symact.notation.clock import at_time
from symact.notation.conditions import TIME
from symact.notation.fields import field
from symact.notation.glyph import Glyph
from symact.notation.labels import Label
from symact.notation.named import Part
from symact.notation.nodes.system import Solved, System
from symact.notation.operations import at_least
from symact.notation.quantity import Quantity
from symact.notation.variables import delta, t, x
from symact.numeric.evaluation import read
from symact.syntax.formulas import Shown, in_time, read_formula
from symact.syntax.text import text

_MARKS = {"plain": "mu", "bar": "mubar", "star": "nu"}  # and the names of unspecified intensities
_EXAMPLE = '{("active", "dead"): 0.01}'


class Intensities(MarkovModel, abstract=True):
    """A `MultiState` model, as the symbols and the policies on it know it."""

    transitions: Part  # triples of two states and a formula in TIME
    _: KW_ONLY
    age: InitVar[Any] = x
    force: Part = field(default=None, alias="delta")
    i: InitVar[Any] = None
    names: Part = field(default=(), alias="states")
    mark: Part = "plain"
    time: InitVar[Any] = None

    is_continuous, noun = True, "model"

    @classmethod
    def read_call(cls, values: dict[str, Any]) -> dict[str, Any]:
        mark, time, age = _mark(values["mark"]), values["time"], read(values["age"])
        names, transitions = _read_graph(values["transitions"], values["states"], mark, time, age)
        force = _force(values["delta"], values["i"], time)
        return {"transitions": transitions, "delta": force, "states": names, "mark": mark}

    def validate(self) -> None:
        for a, b, formula in self.transitions:
            if formula.is_number and formula.is_negative:
                raise SymactError(f"the intensity from {a} to {b} is negative: {text(formula)}")

    @cached
    def intensities(self) -> dict[tuple[Label, Label], Expr]:
        return {(a, b): formula for a, b, formula in self.transitions}

    @cached
    def bare(self) -> Any:
        """The process alone."""
        return self.replacing(delta=S.Zero, mark=Label("plain"))

    @property
    def without_interest(self) -> Self:
        return self if self.force == 0 else self.replacing(delta=S.Zero)

    def with_force(self, force: Expr) -> Self:
        return self.replacing(delta=force) if self.force == delta else self

    def with_transitions(self, kept: Iterable[tuple[Label, Label]]) -> Self:
        return self.replacing(transitions=Tuple(*(Tuple(*k, self.intensities[k]) for k in kept)))

    def exits(self, a: Label) -> list[Label]:
        return list(self._exits.get(a, ()))

    @cached
    def _exits(self) -> dict[Label, list[Label]]:
        return {a: [b for start, b in self.intensities if start == a] for a in self.states}

    def _reached(self, a: Label) -> list[Label]:
        """With absorbing states last."""
        return sorted(super()._reached(a), key=lambda b: (not self.exits(b), self.states.index(b)))

    def read_amount(self, value: Any, what: str, time: Any) -> Expr:
        return read_continuous(value, what, time)

    def read_dated(self, value: Any, what: str, time: Any) -> Expr:
        return in_time(read_formula(value, what), time, None)

    def generator(self, a: Label, b: Label, time: Expr = TIME) -> Expr:
        """The entry of the matrix of intensities, whose rows add up to 0."""
        if a == b:
            return -Add(*(intensity(self, a, k, time) for k in self.exits(a)))
        return intensity(self, a, b, time) if (a, b) in self.intensities else S.Zero

    def transition_probability(self, at: Any) -> Expr:
        return at

    def computed_probability(self, at: Any) -> Expr:
        states = self.reachable(at.a)
        probability = unknowns(states)
        derivatives = [forward(self.bare, probability, k, TIME) for k in states]
        if at.b not in states or not any(derivatives):
            return S(int(at.a == at.b))
        system = System.of(derivatives, [int(k == at.a) for k in states])
        return Solved(system, probability(at.b), at.s, at.t)

    def explicit_probability(self, at: Any) -> Expr | None:
        return solution(*at.args)

    def conditions(self) -> list[Boolean]:
        plain = (f for f in self.intensities.values() if not f.has(TIME, Quantity, AppliedUndef))
        return [at_least(formula, 0) for formula in plain if not formula.is_number]

    def scaled(
        self, factors: Any = None, *, delta: Any = None, i: Any = None, mark: Any = "star"
    ) -> Self:
        """Another basis for these states: some intensities times `factors`, and other interest.

        >>> from symact import MultiState
        >>> model = MultiState({("alive", "dead"): 0.02})
        >>> model.scaled({("alive", "dead"): 0.8}, delta=0.04)
        MultiState({("alive", "dead"): 0.016}, delta=0.04, mark="star")
        """
        by = {
            self.jump(key, "a factor"): read_continuous(value, "a factor")
            for key, value in entries(factors, "the factors", _EXAMPLE)
        }
        if any(each.has(x) and not each.has(TIME) for each in by.values()):
            raise SymactError("a factor is a formula in t: write the attained age as x + t")
        transitions = (Tuple(a, b, by.get((a, b), 1) * f) for a, b, f in self.transitions)
        force = self.force if delta is None and i is None else _force(delta, i, None)
        return self.replacing(transitions=Tuple(*transitions), delta=force, mark=_mark(mark))

    def glyph(self, letter: str, states: Iterable[Label], *inside: Expr, **rest: Any) -> Glyph:
        found = super().glyph(letter, states, *inside, **rest)
        if self.mark.name == "bar" and not found.accent:
            return replace(found, accent="bar")
        return found if self.mark.name == "plain" else replace(found, sup=("*", *found.sup))

    def call(self) -> tuple[str, list[Any], dict[str, Any]]:
        keywords: dict[str, Any] = clock_for(self, self.intensities.values(), by_age=True)
        keywords = keywords or clock_for(self, [self.force], by_age=False)
        time, given = keywords.get("time", t), self.intensities
        is_unspecified = given and given == _unspecified(given, self.states, self.mark)
        keywords |= {} if self.states == _in_order(given, ()) else {"states": self.names}
        keywords |= {} if self.force == delta else {"delta": at_time(self.force, time)}
        keywords |= {} if self.mark.name == "plain" else {"mark": self.mark}
        return "MultiState", [Shown(list(given) if is_unspecified else given, time)], keywords


def _mark(given: Any) -> Label:
    if (mark := Label(given)).name not in _MARKS:
        raise SymactError(f'the mark must be "plain", "bar" or "star", not {mark}')
    return mark


def _force(force: Any, rate: Any, time: Any) -> Expr:
    if force is not None and rate is not None:
        raise SymactError("give the rate i or the force delta, not both")
    if rate is None:
        return delta if force is None else read_continuous(force, "the force of interest", time)
    growth = 1 + read_continuous(rate, "the interest rate", time)
    if growth.is_number and not growth.is_positive:
        raise SymactError(f"the interest rate must be above -100%, not {rate}")
    return log(growth, evaluate=growth == 1)


def _in_order(pairs: Iterable[tuple[Label, Label]], first: Iterable[Label]) -> tuple[Label, ...]:
    return tuple(dict.fromkeys([*first, *(state for each in pairs for state in each)]))


def _unspecified(pairs: Iterable[Any], states: tuple[Label, ...], mark: Label) -> dict[Any, Expr]:
    between = "_" * (len(states) > 10)
    places = {(a, b): f"{states.index(a)}{between}{states.index(b)}" for a, b in pairs}
    return {key: Function(f"{_MARKS[mark.name]}_{place}")(TIME) for key, place in places.items()}


def _read_graph(given: Any, states: Any, mark: Label, time: Any, age: Expr) -> tuple[Tuple, Tuple]:
    if not all(
        isinstance(each, Iterable) and not isinstance(each, str | set) for each in (given, states)
    ):
        raise SymactError(
            f"a model needs its transitions, such as {_EXAMPLE}, and states in a list"
        )
    keys = [pair(key, "a transition", '("active", "dead")') for key in given]
    pairs, listed = [(Label(a), Label(b)) for a, b in keys], [Label(state) for state in states]
    names = _in_order(pairs, listed)
    if not names or len(names) > MAX_STATES:
        raise LimitError(f"a model has from 1 to {MAX_STATES} states, not {len(names)}")
    for place, (a, b) in enumerate(pairs):
        if a == b or (a, b) in pairs[:place]:
            problem = "leads nowhere" if a == b else "is given twice"
            raise SymactError(f"the transition from {a} to {b} {problem}")
        if listed and (stray := {a, b} - set(listed)):
            raise SymactError(f"{stray.pop()} is not among the states")
    formulas = _unspecified(pairs, names, mark)
    for (a, b), value in (
        zip(pairs, given.values(), strict=True) if isinstance(given, Mapping) else ()
    ):
        if value is not None:
            formulas[a, b] = read_continuous(value, f"the intensity from {a} to {b}", time, age)
    return Tuple(*names), Tuple(*(Tuple(*key, formula) for key, formula in formulas.items()))
