"""Best-first search for rewrites after which two lines agree by algebra alone.

A state is a pair of lines. Its distance from the goal is guessed from the symbols, sums and
integrals that do not yet cancel between them. Three strategies take turns.
"""

import heapq
import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count

from sympy import Derivative, Expr
from sympy.concrete.expr_with_limits import ExprWithLimits

from symact.deriving.fingerprint import Point, are_close, live, rounded
from symact.deriving.lines import Spans, sites, size
from symact.deriving.moves.bounds import bounding
from symact.deriving.rewrite import Rewrite
from symact.deriving.search.options import Options
from symact.limits import tick
from symact.notation.quantity import Quantity
from symact.notation.symbols.interest import Nominal, UniformFactor
from symact.notation.symbols.statuses import Compound, certain, joint

Path = tuple[tuple[Rewrite, bool, bool], ...]  # each rewrite, and whether it acts on each side

_WEIGHTS = {
    "loss_variance": 14,
    "V": 7,
    "V_retro": 8,
    "P": 3.5,
    "A_endow": 2.2,
    "sdue": 3.5,
    "simm": 4,
}
_WEIGHTS |= {
    "p": 1,
    "q": 1.3,
    "E": 1.3,
    "mu": 1,
    "lx": 0.8,
    "i_m": 0.5,
    "d_m": 0.5,
    "adue": 1.7,
    "Dx": 1,
}
_GREED = 1.2
_LOOK_FURTHER = 6  # states tried after a first solution, in the hope of a shorter one


def _has_range(line: Expr) -> bool:
    return any(isinstance(part, ExprWithLimits) for part, _ in sites(line))


@dataclass(frozen=True)
class Strategy:
    """Whether symbols may be opened into sums and integrals, and whether they must be."""

    opens: bool
    cites: bool

    def rewrites(self, options: Options, part: Expr, spans: Spans) -> list[Rewrite]:
        meanings = options.by_definition(part, spans)
        is_total = any(_has_range(each.result) for each in meanings)
        found = [*meanings, *options.by_moves(part, spans)]
        if self.cites or not is_total or spans:
            found += options.by_lemmas(part, spans)
        if self.cites:
            found += options.by_folding(part, spans)
        if self.opens or not isinstance(part, Quantity):
            return found
        return [each for each in found if not _has_range(each.result)]

    def weight(self, part: Expr) -> float:
        if isinstance(part, ExprWithLimits):
            return 2.0 if self.opens else 3.0
        if isinstance(part, Derivative):
            return 3.0 if isinstance(part.expr, Quantity) else 6.0
        if not isinstance(part, Quantity):
            return 1.0
        weight = _WEIGHTS.get(type(part).__name__, 2.0)
        w = part.args[0] if part.args else None
        if isinstance(w, Compound) and not isinstance(w, certain | joint):
            weight *= 3.5 if self.cites or type(part).__name__ in ("p", "q") else 1
        is_total = type(part).__name__ not in (
            "p",
            "q",
            "E",
            "mu",
            "lx",
            "i_m",
            "d_m",
            "Dx",
            "Cx",
            "dx",
        )
        return weight + 4.0 * (is_total and not self.cites)


BY_LEMMAS, BY_DEFINITIONS, BY_BOTH = (
    Strategy(False, True),
    Strategy(True, False),
    Strategy(True, True),
)


@dataclass(order=True)
class _State:
    priority: float
    number: int
    cost: float = field(compare=False)
    left: Expr = field(compare=False)
    right: Expr = field(compare=False)
    path: Path = field(compare=False)


@dataclass
class Goal:
    """`left relation right`. With `wanted`, any line in these unknowns and interest will do."""

    left: Expr
    relation: str
    right: Expr
    point: Point
    wanted: frozenset[int] | None = None

    def open(self, left: Expr, right: Expr) -> list[int]:
        unknowns = live(self.point(left), self.point(right))
        if self.wanted is None:
            return unknowns
        others = (each for each in unknowns if each not in self.wanted)
        return [u for u in others if not isinstance(self.point.parts[u], Nominal | UniformFactor)]

    def is_met(self, left: Expr, right: Expr) -> bool:
        if self.wanted is not None:
            return not self.open(left, right)
        return are_close(self.point(left).value, self.point(right).value)

    def open_sites(self, left: Expr, right: Expr) -> Iterator[tuple[Expr, Spans]]:
        unknowns = set(self.open(left, right))
        for side in (left, right):
            for part, spans, bound in _placed(side):
                if self.point.unknown_of(part, bound) in unknowns:
                    yield part, spans

    def is_met_by(self, path: Path) -> bool:
        left, right = self.left, self.right
        for rewrite, on_left, on_right in path:
            left, right = rewrite(left) if on_left else left, rewrite(right) if on_right else right
        return self.is_met(left, right)


def _placed(line: Expr) -> Iterator[tuple[Expr, Spans, tuple[Expr, ...]]]:
    return ((part, spans, tuple(span.variable for span in spans)) for part, spans in sites(line))


class _Search:
    def __init__(self, goal: Goal, options: Options, strategy: Strategy) -> None:
        self.goal, self.options, self.strategy = goal, options, strategy
        self.best: _State | None = None
        self._numbers = count()
        self._queue = [_State(0.0, next(self._numbers), 0.0, goal.left, goal.right, ())]
        self._costs = {self._key(goal.left, goal.right): 0.0}
        self._longest = 2 * (size(goal.left) + size(goal.right)) + 90

    def _key(self, left: Expr, right: Expr) -> tuple[float, int]:
        """Term by term, a sum keeps its value and yet allows other moves."""
        gap = self.goal.point(left).value - self.goal.point(right).value
        parts = (part for side in (left, right) for part, _ in sites(side))
        return rounded(gap), sum(isinstance(part, ExprWithLimits) for part in parts)

    def step(self) -> bool:
        """Try everything on the most promising state. False if there is none left."""
        if not self._queue:
            return False
        state = heapq.heappop(self._queue)
        if self.best is not None and state.cost + 0.5 >= self.best.cost:
            return True
        for part, spans in dict.fromkeys(self.goal.open_sites(state.left, state.right)):
            tick()
            for rewrite in self.strategy.rewrites(self.options, part, spans):
                if rewrite.relation == "==":
                    self._add(state, rewrite, rewrite(state.left), rewrite(state.right))
        if self.goal.relation != "==":
            for rewrite, left, right in bounding(
                state.left,
                self.goal.relation,
                state.right,
                self.options.setting,
                self.options.by_lemmas,
            ):
                if (rewrite.target, rewrite.result) not in self.options.banned:
                    self._add(state, rewrite, left, right)
        return True

    def _add(self, state: _State, rewrite: Rewrite, left: Expr, right: Expr) -> None:
        cost, length = state.cost + rewrite.cost, size(left) + size(right)
        if length > self._longest or self._costs.get(key := self._key(left, right), 1e9) <= cost:
            return
        if not math.isfinite(key[0]):
            return
        self._costs[key] = cost
        path = (*state.path, (rewrite, left is not state.left, right is not state.right))
        parts = (self.goal.point.parts[each] for each in self.goal.open(left, right))
        distance = sum(map(self.strategy.weight, parts)) + 0.02 * length
        found = _State(cost + _GREED * distance, next(self._numbers), cost, left, right, path)
        if not self.goal.is_met(left, right):
            heapq.heappush(self._queue, found)
        elif self.best is None or cost < self.best.cost:
            self.best = found


def explore(goal: Goal, options: Options, most_states: int) -> Path | None:
    """The same goal always gives the same path, however fast the machine."""
    if goal.is_met(goal.left, goal.right):
        return ()
    by_lemmas, *others = (_Search(goal, options, s) for s in (BY_LEMMAS, BY_DEFINITIONS, BY_BOTH))
    searches = [by_lemmas]
    for turn in range(most_states):
        if turn == 12 or (turn < 12 and not searches):
            searches += others
            others = []
        if not searches:
            return None
        search = searches[turn % len(searches)]
        if not search.step():
            searches.remove(search)
        if search.best is not None:
            for _ in range(_LOOK_FURTHER):
                search.step()
            return _without_needless(goal, search.best.path)
    return None


def _without_needless(goal: Goal, path: Path) -> Path:
    for place in reversed(range(len(path))):
        if goal.is_met_by(shorter := (*path[:place], *path[place + 1 :])):
            path = shorter
    return path
