"""The chain: its states, its one-step matrices, and where it starts."""

import inspect
from collections.abc import Iterable, Mapping
from functools import partial
from typing import Annotated, Any, ClassVar

from sympy import Add, Basic, Eq, Expr, Matrix, S, Tuple
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symact.caching import cached
from symact.errors import LimitError, SymactError, UndefinedError
from symact.limits import tick
from symact.models.chains import matrices
from symact.models.chains.hitting import hitting_probabilities, stationary_probabilities
from symact.models.chains.paths import Paths, Vector
from symact.models.states.formulas import Written, clock_for, pair
from symact.notation.clock import TimeDependentModel, at_time
from symact.notation.conditions import TIME
from symact.notation.glyph import Glyph
from symact.notation.labels import Label
from symact.notation.named import Kind, register
from symact.notation.nodes.steps import no_step
from symact.notation.operations import at_least, at_most, branched, rebuilt
from symact.notation.quantity import Quantity
from symact.notation.variables import t, x
from symact.numeric.evaluation import read

MAX_WRITTEN_STEPS = 2000  # in a product that is multiplied out exactly


@register
class MarkovChain(TimeDependentModel, Paths):
    """A chain in whole steps: one matrix, a list with one for each step, or a mapping by pairs.

    Entries are numbers or formulas in the time t at which the step starts. A mapping is declared
    as for `MultiState`, and staying takes what is left of a row. Dated matrices begin at the time
    `first`, which is also that of `initial`, and `later` follows them for ever.

    >>> chain = MarkovChain([[0.5, 0.5], [0.3, 0.7]], initial=[1, 0])
    >>> chain.matrix(2)
    Matrix([
    [ 2/5,   3/5],
    [9/25, 16/25]])
    >>> chain.probability("X(1) == 1", given="X(2) == 0")
    3/8
    """

    own_words: ClassVar[dict[str, Any]] = {}

    def __new__(
        cls,
        transitions: Any,
        *parts: Any,
        states: Any = (),
        initial: Any = None,
        first: Any = 0,
        later: Any = None,
        age: Any = None,
        time: Any = None,
    ) -> Any:
        if isinstance(transitions, Tuple) and len(parts) == 2:
            return Basic.__new__(cls, transitions, *parts)
        if parts:
            raise SymactError("MarkovChain: name each argument after the first, as in initial=0")
        if not ((origin := read(first)).is_Integer and origin >= 0):
            raise SymactError(f"the first time must be a whole number from 0, not {first}")
        if matrices.is_one_matrix(transitions):
            if later is not None:
                raise SymactError("`later` follows a list of matrices, not a single one")
            transitions, later = [], transitions
        given = [*matrices.listed(transitions), *([] if later is None else [later])]
        names = matrices.states_of(given, states)

        def matrix(each: Any, name: str) -> Tuple:
            issue = (x if isinstance(each, Mapping) else None) if age is None else read(age)
            entry = partial(matrices.timed, time=time, age=issue)
            return matrices.read_matrix(each, names, name, entry)

        dated = [
            matrix(each, f"the matrix for time {origin + place}")
            for place, each in enumerate(matrices.listed(transitions))
        ]
        rest = matrices.absorbing(dated, names) if later is None else matrix(later, "the matrix")
        steps = Tuple(origin, Tuple(*dated), rest)
        start = (
            Tuple() if initial is None else _initial(initial, cls(steps, Tuple(*names), Tuple()))
        )
        return cls(steps, Tuple(*names), start)

    @classmethod
    def of(cls, model: Any, other: Any = None) -> "MarkovChain":
        """The yearly chain of a life, with any causes of exit, of two lives, or of a `MultiState`.

        >>> from symact import check, n, p, transition, x
        >>> check(transition(MarkovChain.of(x), "alive", "alive", n), p(x, n)).verdict
        'proved'
        """
        from symact.models.chains.conversion import converted

        return converted(model, other)

    @property
    def states(self) -> tuple[Label, ...]:  # type: ignore[override]
        return tuple(self.args[1].args)

    @property
    def first(self) -> Expr:
        return self.args[0][0]

    @property
    def initial(self) -> Vector:  # type: ignore[override]
        return {state: probability for state, probability in self.args[2]}  # noqa: C416

    @cached
    def tables(self) -> list[dict[Label, Vector]]:
        """The dated matrices and then the later one, by rows."""
        _, dated, later = self.args[0]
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

    def reachable(self, a: Label) -> list[Label]:
        seen = [a]
        for state in seen:
            seen += [b for b in self.targets[state] if b not in seen]
        return seen

    def state(self, name: Any) -> Label:
        if (found := Label(name)) not in self.states:
            known = ", ".join(map(str, self.states[:20])) + ", ..." * (len(self.states) > 20)
            raise SymactError(f"the chain has no state {found}; its states are {known}")
        return found

    def jump(self, key: Any, what: str) -> tuple[Label, Label]:
        a, b = map(self.state, pair(key, what, '("alive", "dead")'))
        if b not in self.targets[a]:
            raise SymactError(f"{what}: the chain has no transition from {a} to {b}")
        return a, b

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
            transition = self.own_words["transition"]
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

    def matrix(self, s: Any, t: Any = None) -> Matrix:
        """The probabilities from time s to time t. With one time, s is the first."""
        start, end = self._times(*((self.first, s) if t is None else (s, t)))
        rows = [self.moved({a: S.One}, start, end) for a in self.states]
        return Matrix([[row.get(b, 0) for b in self.states] for row in rows])

    def distribution(self, t: Any) -> Matrix:
        """The probabilities of the states at time t, as a row."""
        found = self.moved(self._opening(), *self._times(self.first, t))
        return Matrix([[found.get(b, 0) for b in self.states]])

    def _times(self, s: Any, t: Any) -> tuple[Expr, Expr]:
        start, end = read(s), read(t)
        if any(time.is_number and not time.is_Integer for time in (start, end)):
            raise SymactError(f"the times of a chain are whole numbers, unlike {s} and {t}")
        if (end - start).is_negative or (start - self.first).is_negative:
            raise SymactError(f"the times need {self.first} <= s <= t, unlike {s} and {t}")
        return start, end

    def hitting(self, targets: Any, start: Any = None) -> Expr:
        """The probability ever to be in one of `targets`, from the state `start` or from `initial`.

        It is the minimal solution of h = Q h with h = 1 on the targets. A symbolic entry is
        taken to be above 0.

        >>> MarkovChain({(1, 0): "a", (1, 2): "b"}).hitting(2, start=1)
        b/(a + b)
        """
        several = targets if isinstance(targets, list | tuple | set | range) else [targets]
        vector = self._opening() if start is None else {self.state(start): S.One}
        return hitting_probabilities(self, set(map(self.state, several)), vector)

    def stationary(self) -> Matrix:
        """The one distribution that a step leaves as it is.

        >>> MarkovChain({(0, 1): "a", (1, 0): "b"}).stationary()
        Matrix([[b/(a + b), a/(a + b)]])
        """
        return Matrix([stationary_probabilities(self)])

    def conditions(self) -> list[Boolean]:
        probabilities = [c for table in self.tables for row in table.values() for c in row.values()]
        plain = (
            c for c in probabilities if not (c.is_number or c.has(TIME, Quantity, AppliedUndef))
        )
        return [at_least(probability, 0) for probability in dict.fromkeys(plain)]

    def glyph(self, letter: str, states: Iterable[Label], *inside: Expr) -> Glyph:
        is_short = all(len(each.name) == 1 and each.name.isalnum() for each in self.states)
        is_named = is_short or all(each.name.isdigit() for each in self.states)
        names = [each.name if is_named else str(self.states.index(each)) for each in states]
        script = ("" if is_short or not is_named and len(self.states) <= 10 else ",").join(names)
        return Glyph(letter, sup=(Label(script),) if script else (), inside=inside)

    def call(self) -> tuple[str, list[Any], dict[str, Any]]:
        _, dated, later = self.args[0]
        formulas = [c for table in self.tables for row in table.values() for c in row.values()]
        keywords: dict[str, Any] = {"states": self.args[1]}
        clock = clock_for(self, formulas, by_age=True)

        def written(entries: Tuple) -> Written:
            return Written([((a, b), c) for a, b, c in entries], clock.get("time", t))

        if self.initial:
            keywords["initial"] = Written(list(self.initial.items()), t)
        keywords |= {"first": self.first} if self.first else {}
        if dated and len(self.tables[-1]) == len(self.states):
            keywords["later"] = written(later)
        shown = _Listed(list(map(written, dated))) if dated else written(later)
        return "MarkovChain", [shown], keywords | clock


MarkovChain.__signature__ = inspect.Signature(
    [
        p
        for p in list(inspect.signature(MarkovChain.__new__).parameters.values())[1:]
        if p.name != "parts"
    ]
)
AnyChain = Annotated[
    MarkovChain, Kind("a MarkovChain", lambda c: isinstance(c, MarkovChain), MarkovChain.conditions)
]


class _Listed:
    def __init__(self, items: list[Written]) -> None:
        self.items = items

    def _symact_text(self, printer: Any) -> str:
        return f"[{', '.join(map(printer._print, self.items))}{',' * (len(self.items) == 1)}]"

    _symact_latex = _symact_text


def _gathered(parts: Iterable[tuple[Label, Expr]]) -> Vector:
    terms: dict[Label, list[Expr]] = {}
    for state, part in parts:
        terms.setdefault(state, []).append(part)
    totals = {state: Add(*each) for state, each in terms.items()}
    # Unless they are multiplied out, symbolic entries double in length with each step.
    flat = {k: c if c.is_Atom or c.has(Quantity) else c.expand() for k, c in totals.items()}
    return {state: probability for state, probability in flat.items() if probability != 0}


def _initial(given: Any, chain: MarkovChain) -> Tuple:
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
