"""What a multi-state model and a chain share."""

from collections.abc import Iterable
from typing import Annotated, Any, ClassVar

from sympy import Expr, S
from sympy.logic.boolalg import Boolean

from symact.caching import cached
from symact.errors import SymactError
from symact.models.markov.formulas import pair
from symact.notation.clock import Model
from symact.notation.glyph import Glyph
from symact.notation.labels import Label
from symact.notation.named import Kind, instance_of


class MarkovModel(Model, abstract=True):
    """States, and the ways between them. A subclass has the field `names`, of its states."""

    is_continuous: ClassVar[bool]
    noun: ClassVar[str]

    @cached
    def states(self) -> tuple[Label, ...]:
        return tuple(self.names.args)

    @property
    def origin(self) -> Expr:
        """The first time."""
        return S.Zero

    def exits(self, a: Label) -> list[Label]:
        """The states to which a transition leads from a."""
        raise NotImplementedError

    def read_amount(self, value: Any, what: str, time: Any) -> Expr:
        """A payment, as a formula in TIME."""
        raise NotImplementedError

    def read_dated(self, value: Any, what: str, time: Any) -> Expr:
        """The same for one that is paid on single dates, where its value at a break matters."""
        return self.read_amount(value, what, time)

    def transition_probability(self, at: Any) -> Expr:
        """The definition of the symbol `transition`."""
        raise NotImplementedError

    def computed_probability(self, at: Any) -> Expr:
        """The same for the evaluators."""
        raise NotImplementedError

    def times(self, *times: Expr) -> list[Boolean]:
        """What it takes for these to be times of the model."""
        return []

    @property
    def without_interest(self) -> "MarkovModel":
        return self

    def _reached(self, a: Label) -> list[Label]:
        seen = [a]
        for state in seen:
            seen += [b for b in self.exits(state) if b not in seen]
        return seen

    @cached
    def _reachable(self) -> dict[Label, tuple[Label, ...]]:
        return {}

    def reachable(self, a: Label) -> tuple[Label, ...]:
        """The states to which some path leads from a, and a itself."""
        if a not in self._reachable:
            self._reachable[a] = tuple(self._reached(a))
        return self._reachable[a]

    def between(self, a: Label, ends: Iterable[Label]) -> list[Label]:
        """The states on some path from `a` to one of `ends`."""
        wanted = set(ends)
        return [k for k in self.reachable(a) if wanted.intersection(self.reachable(k))]

    def state(self, name: Any) -> Label:
        if (found := Label(name)) not in self.states:
            known = ", ".join(map(str, self.states[:40])) + ", ..." * (len(self.states) > 40)
            raise SymactError(f"the {self.noun} has no state {found}; its states are {known}")
        return found

    def jump(self, key: Any, what: str) -> tuple[Label, Label]:
        a, b = map(self.state, pair(key, what, '("active", "dead")'))
        if b not in self.exits(a):
            raise SymactError(f"{what}: the {self.noun} has no transition from {a} to {b}")
        return a, b

    def number(self, state: Label) -> str:
        """How symbols print a state: by its name if all are short, and otherwise by its place."""
        is_short = all(len(each.name) == 1 and each.name.isalnum() for each in self.states)
        is_numbered = not self.is_continuous and all(each.name.isdigit() for each in self.states)
        return state.name if is_short or is_numbered else str(self.states.index(state))

    def glyph(self, letter: str, states: Iterable[Label], *inside: Expr, **rest: Any) -> Glyph:
        is_long = any(len(self.number(each)) > 1 for each in self.states)
        script = ("," * is_long).join(map(self.number, states))
        return Glyph(letter, sup=(Label(script),) if script else (), inside=inside, **rest)


AnyModel = Annotated[Any, instance_of(MarkovModel, "a MultiState model or a MarkovChain")]
InContinuousTime = Annotated[
    Any,
    Kind(
        "a MultiState model",
        lambda model: isinstance(model, MarkovModel) and model.is_continuous,
        lambda model: model.conditions(),
    ),
]
