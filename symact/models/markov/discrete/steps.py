"""The one-step matrices of a chain, and distributions carried along by them."""

from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, InitVar
from typing import Any

from sympy import Add, Eq, Expr, S, Tuple
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symact.caching import cached
from symact.errors import LimitError, SymactError, UndefinedError
from symact.limits import tick
from symact.models.markov.discrete import matrices
from symact.models.markov.formulas import clock_for
from symact.models.markov.model import MarkovModel
from symact.models.markov.symbols import transition
from symact.notation.clock import at_time
from symact.notation.conditions import TIME, on_grid
from symact.notation.fields import field
from symact.notation.labels import Label
from symact.notation.named import Part
from symact.notation.nodes.steps import no_step
from symact.notation.operations import at_least, at_most, branched, rebuilt
from symact.notation.quantity import Quantity
from symact.notation.variables import t, x
from symact.numeric.evaluation import read
from symact.syntax.formulas import Shown, in_time, read_formula

MAX_WRITTEN_STEPS = 2000  # in a product that is multiplied out exactly
Vector = dict[Label, Expr]


class Steps(MarkovModel, abstract=True):
    """A `MarkovChain`, as its formulas know it."""

    transitions: Part  # the first time, the dated matrices and the later one
    _: KW_ONLY
    names: Part = field(default=(), alias="states")
    opening: Part = field(default=None, alias="initial")
    first_time: InitVar[Any] = field(default=0, alias="first")
    later: InitVar[Any] = None
    age: InitVar[Any] = None
    time: InitVar[Any] = None

    is_continuous, noun = False, "chain"

    @classmethod
    def read_call(cls, values: dict[str, Any]) -> dict[str, Any]:
        given, later, age = values["transitions"], values["later"], values["age"]
        if not ((origin := read(values["first"])).is_Integer and origin >= 0):
            raise SymactError(f"the first time must be a whole number from 0, not {origin}")
        if matrices.is_one_matrix(given):
            if later is not None:
                raise SymactError("`later` follows a list of matrices, not a single one")
            given, later = [], given
        given = matrices.listed(given)
        names = matrices.states_of([*given, *([] if later is None else [later])], values["states"])

        def matrix(each: Any, name: str) -> Tuple:
            issue = (x if isinstance(each, Mapping) else None) if age is None else read(age)

            def entry(value: Any, what: str) -> Expr:
                return in_time(read_formula(value, what), values["time"], issue)

            return matrices.read_matrix(each, names, name, entry)

        dated = [matrix(each, f"the matrix for time {at}") for at, each in enumerate(given, origin)]
        rest = matrices.absorbing(dated, names) if later is None else matrix(later, "the matrix")
        fields = {"transitions": Tuple(origin, Tuple(*dated), rest), "states": Tuple(*names)}
        chain, start = cls.of_fields(*fields.values(), Tuple()), values["initial"]
        return fields | {"initial": Tuple() if start is None else _initial(start, chain)}

    @property
    def first(self) -> Expr:
        return self.transitions[0]

    origin = first

    @property
    def initial(self) -> Vector:
        return dict(map(tuple, self.opening))

    @cached
    def tables(self) -> list[dict[Label, Vector]]:
        """The dated matrices and then the later one, by rows."""
        _, dated, later = self.transitions
        found: list[dict[Label, Vector]] = [{} for _ in range(len(dated) + 1)]
        for table, entries in zip(found, [*dated, later], strict=True):
            for a, b, formula in entries:
                table.setdefault(a, {})[b] = formula
        return found

    @cached
    def targets(self) -> dict[Label, list[Label]]:
        """The states to which each may lead in one step, itself included."""
        rows = {a: {b for table in self.tables for b in table.get(a, ())} for a in self.states}
        return {a: [b for b in self.states if b in rows[a]] for a in self.states}

    def exits(self, a: Label) -> list[Label]:
        return self.targets[a]

    def read_amount(self, value: Any, what: str, time: Any) -> Expr:
        return in_time(read_formula(value, what), time)

    def times(self, *times: Expr) -> list[Boolean]:
        begun = [at_most(self.first, times[0])] if self.first else []
        return [*(c for time in times for c in on_grid(time, S.One)), *begun]

    def row(self, a: Label, time: Expr) -> Vector:
        """The probabilities of the step from a whole `time`."""
        place = min(int(time - self.first), len(self.tables) - 1)
        if place < 0 or a not in self.tables[place]:
            raise UndefinedError(no_step(a, time))
        found = {b: at_time(formula, time) for b, formula in self.tables[place][a].items()}
        if negative := [b for b, c in found.items() if c.is_number and c.is_negative]:
            raise UndefinedError(
                f"the probability from {a} to {negative[0]} at time {time} is below 0"
            )
        return found

    def step(self, a: Label, b: Label, time: Expr, otherwise: Expr | None = None) -> Expr:
        """One entry at any time, and `otherwise` at a time that has no matrix."""
        *dated, later = self.tables
        branches = [
            (
                at_time(table[a].get(b, S.Zero), time),
                Eq(time, self.first + place, evaluate=time.is_Number),
            )
            for place, table in enumerate(dated)
        ]
        if a in later:
            after = at_most(self.first + len(dated), time) if dated else S.true
            branches.append((at_time(later[a].get(b, S.Zero), time), after))
        if len({value for value, _ in branches}) == 1 and a in later:
            return branches[0][0]
        branches += [] if otherwise is None else [(otherwise, S.true)]
        return rebuilt(found := branched(*branches), list(found.args))

    def moved(self, vector: Vector, start: Expr, end: Expr) -> Vector:
        """A distribution at `start`, carried to `end`: multiplied out if the times are numbers."""
        if not (start.is_Integer and end.is_Integer):
            parts = [
                (b, c * transition(self, a, b, start, end))
                for a, c in vector.items()
                for b in self.reachable(a)
            ]
            return vector if start == end else _gathered(parts)
        if end - start > MAX_WRITTEN_STEPS:
            raise LimitError(
                f"at most {MAX_WRITTEN_STEPS} steps are multiplied out; use transition"
            )
        for time in range(start, end):
            tick()
            rows = ((c, self.row(a, S(time))) for a, c in vector.items())
            vector = _gathered((b, c * step) for c, row in rows for b, step in row.items())
        return vector

    def conditions(self) -> list[Boolean]:
        probabilities = [c for table in self.tables for row in table.values() for c in row.values()]
        probabilities += self.initial.values()
        plain = (
            c for c in probabilities if not (c.is_number or c.has(TIME, Quantity, AppliedUndef))
        )
        return [at_least(probability, 0) for probability in dict.fromkeys(plain)]

    def call(self) -> tuple[str, list[Any], dict[str, Any]]:
        formulas = [c for table in self.tables for row in table.values() for c in row.values()]
        clock = clock_for(self, formulas, by_age=True)
        *dated, later = (
            {(a, b): c for a, row in table.items() for b, c in row.items()} for table in self.tables
        )
        time, keywords = clock.get("time", t), dict[str, Any](states=self.names)
        keywords |= {"initial": Shown(self.initial)} if self.initial else {}
        keywords |= {"first": self.first} if self.first else {}
        if dated and len(self.tables[-1]) == len(self.states):
            keywords["later"] = Shown(later, time)
        return "MarkovChain", [Shown(dated or later, time)], keywords | clock


def _gathered(parts: Iterable[tuple[Label, Expr]]) -> Vector:
    terms: dict[Label, list[Expr]] = {}
    for state, part in parts:
        terms.setdefault(state, []).append(part)
    totals = {state: Add(*each) for state, each in terms.items()}
    # Unless they are multiplied out, symbolic entries double in length with each step.
    flat = {k: c if c.is_Atom or c.has(Quantity) else c.expand() for k, c in totals.items()}
    return {state: probability for state, probability in flat.items() if probability != 0}


def _initial(given: Any, chain: Steps) -> Tuple:
    """A state, a probability for each state, or a mapping from states to probabilities."""
    given = matrices.listed(given)
    if isinstance(given, list | tuple):
        given = given[0] if len(given) == 1 and isinstance(given[0], list) else given
        if len(given) != len(chain.states):
            raise SymactError(f"the initial distribution needs {len(chain.states)} probabilities")
        given = dict(zip(chain.states, given, strict=True))
    pairs = given.items() if isinstance(given, Mapping) else [(given, 1)]
    probabilities = {chain.state(state): read(probability) for state, probability in pairs}
    matrices.require_probabilities(probabilities, "the initial distribution")
    return Tuple(
        *(Tuple(a, probabilities[a]) for a in chain.states if probabilities.get(a, 0) != 0)
    )
