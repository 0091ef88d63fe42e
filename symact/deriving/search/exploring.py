"""Best-first search for rewrites after which two lines agree by algebra alone.

A state is a pair of lines. Its distance from the goal is guessed from the symbols, sums and
integrals that do not yet cancel between them. Several strategies take turns.
"""

import heapq
import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import combinations, count

from sympy import Derivative, Expr, Integral
from sympy.concrete.expr_with_limits import ExprWithLimits

from symact.deriving.fingerprint import Point, are_close, live, rounded
from symact.deriving.lines import Span, Spans, count_ranges, sites, size, variables
from symact.deriving.moves import statistics
from symact.deriving.moves.bounds import bounding
from symact.deriving.rewrite import Rewrite
from symact.deriving.search.options import Options
from symact.deriving.symbols import is_word
from symact.limits import tick
from symact.notation.contracts.reserves import AtDuration, OfValuable
from symact.notation.quantity import Quantity
from symact.notation.symbols.interest import Nominal, UniformFactor
from symact.notation.symbols.statuses import Group, joint, reversion
from symact.notation.symbols.survival import p, q
from symact.notation.variables import i

Path = tuple[tuple[Rewrite, bool, bool], ...]  # each rewrite, and whether it acts on each side

# About how many rewrites lie between a symbol and the simplest ones.
_PRIMITIVE = dict(p=1.0, q=1.3, E=1.3, mu=1.0, lx=0.8, dx=2.0, i_m=0.5, d_m=0.5, Dx=1.0, Cx=2.0)  # noqa: C408
_WEIGHTS = dict(  # noqa: C408
    _PRIMITIVE, adue=1.7, A_endow=2.2, sdue=3.5, simm=4.0, P=3.5, V=7.0, V_retro=8.0, paid_up=12.0,
    expense_reserve=15.0, loss_variance=17.0, intensity=0.5, transition=1.5,
)  # fmt: skip
_TO_YEARS = 4.0  # more for an integral that an assumption reaches only year by year
_GREED = 1.2
_HEAD_START = 14  # states tried by lemmas alone
_LOOK_FURTHER = 6  # and by each strategy after a first solution, in the hope of a better one
_SLACK = 1.5  # by which a path may cost more than the cheapest, and still read better
_MOST_PATHS = 5
_MOST_RETRIED = 7  # rewrites in a path
_DIRECT = 2.4  # the cost of a path that no other could improve on


@dataclass(frozen=True)
class Strategy:
    """Whether symbols may be opened into sums and integrals, or else be left to lemmas.

    One that `focuses` works on the heaviest part alone, and so tries no other order of the steps.
    """

    opens: bool
    cites: bool
    focuses: bool = False

    def rewrites(self, options: Options, part: Expr, spans: Spans) -> list[Rewrite]:
        meanings = options.by_definition(part, spans)
        is_total = any(count_ranges(each.result) for each in meanings)
        found = [*meanings, *options.by_moves(part, spans)]
        if self.cites or not is_total or spans:
            found += options.by_lemmas(part, spans)
        if self.cites:
            found += options.by_folding(part, spans)
        if self.opens or not isinstance(part, Quantity):
            return found
        return [each for each in found if not count_ranges(each.result)]

    def weight(self, part: Expr, has_index: bool) -> float:
        if isinstance(part, ExprWithLimits):
            return 2.0 if self.opens else 3.0
        if isinstance(part, Derivative):
            return 3.0 if isinstance(part.expr, Quantity) else 6.0
        if not isinstance(part, Quantity):
            return 1.0
        name, w = type(part).__name__, part.arguments.get("w")
        weight = _WEIGHTS.get(name, 2.0)
        if is_word(part, *statistics.STATISTICS):
            weight = statistics.weight(part)
        elif has_index and isinstance(part, AtDuration):
            weight = 3.0
        if isinstance(w, Group | reversion) and not isinstance(w, joint):
            weight *= 3.5 if self.cites or isinstance(part, p | q) else 1
        return weight + 4.0 * (name not in _PRIMITIVE and not self.cites)


_BY_LEMMAS = (Strategy(opens=False, cites=True, focuses=True), Strategy(opens=False, cites=True))
_BY_DEFINITIONS = (
    Strategy(opens=True, cites=False),
    Strategy(opens=True, cites=True),
    Strategy(opens=True, cites=True, focuses=True),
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
    """`solved` is shared between the strategies: the paths found, with their costs."""

    def __init__(
        self, goal: Goal, options: Options, strategy: Strategy, solved: dict[Path, float]
    ) -> None:
        self.goal, self.options, self.strategy, self.solved = goal, options, strategy, solved
        self._numbers = count()
        self._queue = [_State(0.0, next(self._numbers), 0.0, goal.left, goal.right, ())]
        self._costs = {self._key(goal.left, goal.right): 0.0}
        self._longest = 2 * (size(goal.left) + size(goal.right)) + 90
        self._weights: dict[int, float] = {}

    def _key(self, left: Expr, right: Expr) -> tuple[float, int]:
        """Term by term, a sum keeps its value and yet allows other moves."""
        gap = self.goal.point(left).value - self.goal.point(right).value
        return rounded(gap), count_ranges(left) + count_ranges(right)

    def step(self) -> bool:
        """Try everything on the most promising state. False if there is none left."""
        dearest = min(self.solved.values(), default=math.inf) + _SLACK - 0.8
        while self._queue and self._queue[0].cost > dearest:
            heapq.heappop(self._queue)
        if not self._queue:
            return False
        state = heapq.heappop(self._queue)
        for part, spans in self._sites(state):
            tick()
            for rewrite in self.strategy.rewrites(self.options, part, spans):
                if rewrite.relation == "==":
                    self._add(state, rewrite, rewrite(state.left), rewrite(state.right))
        if self.goal.relation != "==":
            self._bound(state)
        return True

    def _sites(self, state: _State) -> list[tuple[Expr, Spans]]:
        found = list(dict.fromkeys(self.goal.open_sites(state.left, state.right)))
        if not self.strategy.focuses or not found:
            return found
        weights = [self.strategy.weight(part, bool(spans)) for part, spans in found]
        return [site for site, weight in zip(found, weights, strict=True) if weight == max(weights)]

    def _bound(self, state: _State) -> None:
        sides, options = (state.left, state.right), self.options
        for rewrite, *moved in bounding(
            sides, self.goal.relation, options.setting, options.by_lemmas
        ):
            if options.allowed([rewrite]):
                self._add(state, rewrite, *moved)

    def _add(self, state: _State, rewrite: Rewrite, left: Expr, right: Expr) -> None:
        cost, length = state.cost + rewrite.cost, size(left) + size(right)
        if length > self._longest or not math.isfinite((key := self._key(left, right))[0]):
            return
        path = (*state.path, (rewrite, left is not state.left, right is not state.right))
        if self.goal.is_met(left, right):
            path = _without_needless(self.goal, path)
            self.solved[path] = sum(each.cost for each, _, _ in path)
        elif cost < self._costs.get(key, math.inf):
            self._costs[key] = cost
            distance = sum(map(self._weight, self.goal.open(left, right))) + 0.02 * length
            found = _State(cost + _GREED * distance, next(self._numbers), cost, left, right, path)
            heapq.heappush(self._queue, found)

    def _weight(self, unknown: int) -> float:
        if unknown not in self._weights:
            part = self.goal.point.parts[unknown]
            has_index = not variables(part) <= self.options.setting.variables | {i}
            is_yearly = self.options.setting.hypotheses.fractional is not None
            is_long = is_yearly and isinstance(part, Integral) and Span.of(part).high != 1
            self._weights[unknown] = self.strategy.weight(part, has_index) + _TO_YEARS * is_long
        return self._weights[unknown]


def explore(goal: Goal, options: Options, most_states: int) -> list[Path]:
    """The cheapest paths found. The same goal always gives the same, however fast the machine."""
    solved: dict[Path, float] = {}
    by_lemmas, others = (
        [_Search(goal, options, strategy, solved) for strategy in strategies]
        for strategies in (_BY_LEMMAS, _BY_DEFINITIONS)
    )
    _take_turns(by_lemmas, _HEAD_START, solved)
    # Once lemmas have done it, sums read better only for a lemma that is itself about sums.
    is_short = not options.is_for_lemma and any(cost < 2 * _DIRECT for cost in solved.values())
    is_settled = bool(solved) and (options.setting.has(OfValuable) or is_short)
    _take_turns(by_lemmas + others, most_states, solved)
    is_direct = any(cost < _DIRECT for cost in solved.values())
    if solved and not (is_direct and not options.setting.has(ExprWithLimits)):
        is_settled = is_settled and all(each.cost < 2 for path in solved for each, _, _ in path)
        for search in by_lemmas[1:] + ([] if is_settled else others[:2]):
            for _ in range(_LOOK_FURTHER):
                search.step()
    for path in sorted(solved, key=solved.__getitem__)[:1]:
        for shorter in _by_other_formulas(goal, path, options):
            solved[shorter] = sum(each.cost for each, _, _ in shorter)
    distinct = {frozenset(path): path for path in solved}
    return sorted(distinct.values(), key=solved.__getitem__)[:_MOST_PATHS]


def _take_turns(searches: list[_Search], turns: int, solved: dict[Path, float]) -> None:
    for turn in range(turns):
        if solved or not searches:
            return
        if not (search := searches[turn % len(searches)]).step():
            searches = [each for each in searches if each is not search]


def _by_other_formulas(goal: Goal, path: Path, options: Options) -> Iterator[Path]:
    """The search takes the formula for a premium or a reserve that looks shortest at the time.

    Another may spare one or two of the other steps.
    """
    for place, (taken, *sides) in enumerate(path if len(path) <= _MOST_RETRIED else ()):
        if not isinstance(taken.target, OfValuable) or taken.lemma is None:
            continue
        others = [n for n in range(len(path)) if n != place]
        for rewrite in options.by_definition(taken.target, taken.spans):
            changed = (*path[:place], (rewrite, sides[0], sides[1]), *path[place + 1 :])
            for dropped in (*combinations(others, 2), *combinations(others, 1)):
                shorter = tuple(step for n, step in enumerate(changed) if n not in dropped)
                if goal.is_met_by(shorter):
                    yield shorter
                    break


def _without_needless(goal: Goal, path: Path) -> Path:
    for place in reversed(range(len(path) - 1)):
        if goal.is_met_by(shorter := (*path[:place], *path[place + 1 :])):
            path = shorter
    return path
