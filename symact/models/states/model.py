"""States, and the intensities of the transitions between them."""

import inspect
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Any

from sympy import Add, Basic, Expr, Function, S, Tuple, log
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symact.caching import cached
from symact.errors import LimitError, SymactError
from symact.limits import MAX_STATES
from symact.models.states.formulas import Written, clock_for, entries, pair, read_formula
from symact.notation.clock import TimeDependentModel, at_time, shared
from symact.notation.conditions import TIME
from symact.notation.glyph import Glyph
from symact.notation.labels import Label
from symact.notation.named import Kind, register
from symact.notation.operations import at_least
from symact.notation.quantity import Quantity
from symact.notation.variables import delta, t, x
from symact.numeric.evaluation import read
from symact.syntax.text import text

if TYPE_CHECKING:
    from symact.models.states.results import Results

_MARKS = {"plain": "mu", "bar": "mubar", "star": "nu"}  # and the names of unspecified intensities
_EXAMPLE = '{("active", "dead"): 0.01}'


@register
class MultiState(TimeDependentModel):
    """A Markov process: a mapping from pairs of states to intensities, and a force of interest.

    An intensity is a number, a law, a formula in the attained age x, or one in the time t since
    issue, beside which x is the `age` at issue. A plain list of pairs leaves them unspecified.
    Interest is that of the basis, unless `delta` or `i` gives a formula in t. Symbols print the
    states by their numbers, from 0, and with the `mark` "bar" or "star".

    >>> from symact import evaluate, transition
    >>> model = MultiState({("well", "ill"): 0.02, ("ill", "well"): 0.1, ("ill", "dead"): 0.05})
    >>> round(evaluate(transition(model, "well", "ill", 0, 10)), 6)
    0.094632
    """

    def __new__(
        cls,
        transitions: Any,
        *parts: Any,
        age: Any = x,
        delta: Any = None,
        i: Any = None,
        states: Any = (),
        mark: Any = "plain",
        time: Any = None,
    ) -> Any:
        if not isinstance(transitions, Tuple) or len(parts) != 3:
            if parts:
                raise SymactError("MultiState: name each argument after the first, as in age=40")
            mark = _mark(mark)
            names, transitions = _read_graph(transitions, states, mark, time, read(age))
            parts = names, _force(delta, i, time), mark
        for a, b, formula in transitions:
            if formula.is_number and formula.is_negative:
                raise SymactError(f"the intensity from {a} to {b} is negative: {text(formula)}")
        return shared(Basic.__new__(cls, transitions, *parts))

    @property
    def transitions(self) -> Tuple:
        return self.args[0]

    @property
    def states(self) -> tuple[Label, ...]:
        return tuple(self.args[1].args)

    @property
    def force(self) -> Expr:
        return self.args[2]

    @cached
    def intensities(self) -> dict[tuple[Label, Label], Expr]:
        return {(a, b): formula for a, b, formula in self.transitions}

    @cached
    def bare(self) -> "MultiState":
        """The process alone."""
        return MultiState(*self.args[:2], S.Zero, Label("plain"))

    def with_force(self, force: Expr) -> "MultiState":
        return MultiState(*self.args[:2], force, self.args[3]) if self.force == delta else self

    def with_transitions(self, kept: Iterable[tuple[Label, Label]]) -> "MultiState":
        return MultiState(Tuple(*(Tuple(*k, self.intensities[k]) for k in kept)), *self.args[1:])

    def state(self, name: Any) -> Label:
        if (found := Label(name)) not in self.states:
            known = ", ".join(map(str, self.states))
            raise SymactError(f"the model has no state {found}; its states are {known}")
        return found

    def jump(self, key: Any, what: str) -> tuple[Label, Label]:
        a, b = map(self.state, pair(key, what, '("active", "dead")'))
        if (a, b) not in self.intensities:
            raise SymactError(f"{what}: the model has no transition from {a} to {b}")
        return a, b

    def exits(self, a: Label) -> list[Label]:
        return list(self._exits.get(a, ()))

    @cached
    def _exits(self) -> dict[Label, list[Label]]:
        return {a: [b for start, b in self.intensities if start == a] for a in self.states}

    @cached
    def _reachable(self) -> dict[Label, tuple[Label, ...]]:
        found = {}
        for a in self.states:
            seen = [a]
            for state in seen:
                seen += [b for b in self.exits(state) if b not in seen]
            found[a] = tuple(sorted(seen, key=lambda b: (not self.exits(b), self.states.index(b))))
        return found

    def reachable(self, a: Label) -> tuple[Label, ...]:
        """`a` among them, and absorbing states last."""
        return self._reachable[a]

    def between(self, a: Label, ends: Iterable[Label]) -> list[Label]:
        """The states on some path from `a` to one of `ends`."""
        wanted = set(ends)
        return [k for k in self.reachable(a) if wanted.intersection(self.reachable(k))]

    def generator(self, a: Label, b: Label, time: Expr = TIME) -> Expr:
        """The entry of the matrix of intensities, whose rows add up to 0."""
        from symact.models.states.probabilities import intensity

        if a == b:
            return -Add(*(intensity(self, a, k, time) for k in self.exits(a)))
        return intensity(self, a, b, time) if (a, b) in self.intensities else S.Zero

    def conditions(self) -> list[Boolean]:
        plain = (f for f in self.intensities.values() if not f.has(TIME, Quantity, AppliedUndef))
        return [at_least(formula, 0) for formula in plain if not formula.is_number]

    def scaled(
        self, factors: Any = None, *, delta: Any = None, i: Any = None, mark: Any = "star"
    ) -> "MultiState":
        """Another basis for these states: some intensities times `factors`, and other interest.

        >>> model = MultiState({("alive", "dead"): 0.02})
        >>> model.scaled({("alive", "dead"): 0.8}, delta=0.04)
        MultiState({("alive", "dead"): 0.016}, delta=0.04, mark="star")
        """
        by = {
            self.jump(key, "a factor"): read_formula(value, "a factor")
            for key, value in entries(factors, "the factors", _EXAMPLE)
        }
        if any(each.has(x) and not each.has(TIME) for each in by.values()):
            raise SymactError("a factor is a formula in t: write the attained age as x + t")
        transitions = (Tuple(a, b, by.get((a, b), 1) * f) for a, b, f in self.transitions)
        force = self.force if delta is None and i is None else _force(delta, i, None)
        return MultiState(Tuple(*transitions), self.args[1], force, _mark(mark))

    def derive(self, subject: str) -> "Results":
        """Checked derivations: "forward", "backward", "rows" or "occupancy".

        >>> MultiState([("alive", "dead")]).derive("occupancy")[0]
        p...(s, t) = exp(−(∫_s^t μ⁰¹(u) du))...
        """
        from symact.models.states.results import about_model

        return about_model(self, subject)

    def tikz(self) -> str:
        r"""The state diagram, for LaTeX with the package tikz. Jupyter shows it by itself.

        >>> MultiState([("alive", "dead")]).tikz().splitlines()[-1]
        '\\end{tikzpicture}'
        """
        from symact.models.states.diagram import tikz

        return tikz(self)

    def _repr_svg_(self) -> str:
        from symact.models.states.diagram import svg

        return svg(self)

    def _repr_latex_(self) -> None:
        return None

    def number(self, state: Label) -> str:
        """How symbols print a state."""
        is_short = all(len(each.name) == 1 and each.name.isalnum() for each in self.states)
        return state.name if is_short else str(self.states.index(state))

    def glyph(self, letter: str, states: Iterable[Label], *inside: Expr, **rest: Any) -> Glyph:
        names = [self.number(state) for state in states]
        script = ",".join(names) if len(self.states) > 10 else "".join(names)
        found = Glyph(letter, sup=(Label(script),) if script else (), inside=inside, **rest)
        if self.args[3].name == "bar" and not found.accent:
            return replace(found, accent="bar")
        return found if self.args[3].name == "plain" else replace(found, sup=("*", *found.sup))

    def call(self) -> tuple[str, list[Any], dict[str, Any]]:
        keywords: dict[str, Any] = clock_for(self, self.intensities.values(), by_age=True)
        keywords = keywords or clock_for(self, [self.force], by_age=False)
        time, mark = keywords.get("time", t), self.args[3]
        shown: Any = Written(list(self.intensities.items()), time)
        if len(self.transitions) > 0 and self.intensities == _unspecified(
            self.intensities, self.states, mark
        ):
            shown = _Pairs(self.intensities)
        if self.states != _in_order(self.intensities, ()):
            keywords["states"] = self.args[1]
        keywords |= {} if self.force == delta else {"delta": at_time(self.force, time)}
        return "MultiState", [shown], keywords | ({} if mark.name == "plain" else {"mark": mark})


MultiState.__signature__ = inspect.Signature(
    [
        p
        for p in list(inspect.signature(MultiState.__new__).parameters.values())[1:]
        if p.name != "parts"
    ]
)
AnyModel = Annotated[
    MultiState,
    Kind("a MultiState model", lambda m: isinstance(m, MultiState), MultiState.conditions),
]


class _Pairs:
    def __init__(self, pairs: Iterable[tuple[Label, Label]]) -> None:
        self.pairs = list(pairs)

    def _symact_text(self, printer: Any) -> str:
        shown = (f"({printer._print(a)}, {printer._print(b)})" for a, b in self.pairs)
        return f"[{', '.join(shown)}{',' * (len(self.pairs) == 1)}]"

    _symact_latex = _symact_text


def _mark(given: Any) -> Label:
    if (mark := Label(given)).name not in _MARKS:
        raise SymactError(f'the mark must be "plain", "bar" or "star", not {mark}')
    return mark


def _force(force: Any, rate: Any, time: Any) -> Expr:
    if force is not None and rate is not None:
        raise SymactError("give the rate i or the force delta, not both")
    if rate is None:
        return delta if force is None else read_formula(force, "the force of interest", time)
    growth = 1 + read_formula(rate, "the interest rate", time)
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
            formulas[a, b] = read_formula(value, f"the intensity from {a} to {b}", time, age)
    return Tuple(*names), Tuple(*(Tuple(*key, formula) for key, formula in formulas.items()))
