"""Choosing in which order, on which side and which way round the rewrites of a proof read best."""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import count

from sympy import Expr

from symact.deriving.fingerprint import rounded
from symact.deriving.lemmas.rules import solutions
from symact.deriving.lines import sites, size, variables
from symact.deriving.rewrite import Rewrite
from symact.deriving.search.exploring import Goal, Path
from symact.deriving.search.options import Options
from symact.limits import tick

MOST_USES = 3  # instances of lemmas in one link
_LINK = 9.0  # what one more link is worth, in the size of lines
_BACKWARDS = 1.5  # a reader prefers to go forwards
_MOST_STATES = 150


@dataclass(frozen=True)
class Stage:
    """Rewrites with one reason, applied at once, and the line that they give."""

    rewrites: tuple[Rewrite, ...]
    line: Expr


@dataclass(frozen=True)
class Route:
    """From one side of a claim towards the other."""

    start: Expr
    stages: tuple[Stage, ...] = ()
    cost: float = 0.0

    @property
    def line(self) -> Expr:
        return self.stages[-1].line if self.stages else self.start

    def then(self, rewrite: Rewrite, surcharge: float = 0.0) -> "Route":
        line = rewrite(self.line)
        if line is self.line:
            return self
        if self._joins(rewrite):
            *earlier, last = self.stages
            cost = self.cost + size(line) - size(last.line) + 1
            return Route(self.start, (*earlier, Stage((*last.rewrites, rewrite), line)), cost)
        cost = self.cost + _LINK + size(line) + surcharge
        return Route(self.start, (*self.stages, Stage((rewrite,), line)), cost)

    def _joins(self, rewrite: Rewrite) -> bool:
        if not self.stages or len(last := self.stages[-1].rewrites) >= MOST_USES:
            return False
        before = self.stages[-2].line if self.stages[1:] else self.start
        return last[0].reason == rewrite.reason and rewrite(before) is not before


def in_order(goal: Goal, path: Path) -> tuple[Route, Route]:
    """As they were found, but with those of one reason together where they can be."""
    left = _scheduled(goal.left, [rewrite for rewrite, on_left, _ in path if on_left], goal, 0.0)
    right = _scheduled(
        goal.right, [rewrite for rewrite, _, on_right in path if on_right], goal, _BACKWARDS
    )
    return left, right


def _scheduled(start: Expr, rewrites: list[Rewrite], goal: Goal, surcharge: float) -> Route:
    def followed(order: list[Rewrite]) -> Route:
        route = Route(start)
        for rewrite in order:
            route = route.then(rewrite, surcharge)
        return route

    best = followed(rewrites)
    for late in range(2, len(rewrites)):
        alike = [n for n in range(late - 1) if rewrites[n].reason == rewrites[late].reason]
        for place in (alike[-1] + 1,) if alike else ():
            order = [
                *rewrites[:place],
                rewrites[late],
                *rewrites[place:late],
                *rewrites[late + 1 :],
            ]
            if (route := followed(order)).cost < best.cost and goal.point.agree(
                route.line, best.line
            ):
                rewrites, best = order, route
    return best


def _turns(rewrite: Rewrite) -> Iterator[Rewrite]:
    """The same equation, solved for each of its parts."""
    yield rewrite
    indices = {span.variable for span in rewrite.spans}
    for part, value in solutions(rewrite.target, rewrite.result) if rewrite.instance else ():
        if part != rewrite.target and (not indices or indices & variables(part)):
            yield replace(rewrite, target=part, result=value)


@dataclass(order=True)
class _Entry:
    cost: float
    number: int
    side: int = field(compare=False)
    route: Route = field(compare=False)
    used: frozenset[int] = field(compare=False)


def arranged(goal: Goal, path: Path, options: Options) -> tuple[Route, Route]:
    """Dijkstra's method from both sides, over the equations of `path` and the definitions."""
    best = in_order(goal, path)
    if goal.relation != "==" or goal.wanted is not None or not path:
        return best
    turns = [(n, turn) for n, (rewrite, _, _) in enumerate(path) for turn in _turns(rewrite)]
    reached: list[dict[float, Route]] = [{}, {}]
    numbers, queue = count(), list[_Entry]()

    def reach(side: int, route: Route, used: frozenset[int]) -> None:
        nonlocal best
        key = rounded(goal.point(route.line).value)
        if key in reached[side] and reached[side][key].cost <= route.cost and used:
            if size(route.line) == size(reached[side][key].line):
                return
        elif key not in reached[side] or route.cost < reached[side][key].cost:
            reached[side][key] = route
        heapq.heappush(queue, _Entry(route.cost, next(numbers), side, route, used))
        if (other := reached[1 - side].get(key)) is not None:
            pair = (other, route) if side else (route, other)
            best = min(best, pair, key=_cost)

    reach(0, Route(goal.left), frozenset())
    reach(1, Route(goal.right), frozenset())
    for _ in range(_MOST_STATES):
        if not queue or (entry := heapq.heappop(queue)).cost > _cost(best):
            break
        tick()
        line = entry.route.line
        present = dict.fromkeys(sites(line))
        parts = {part for part, _ in present}
        folds = [(-1, each) for site in present for each in options.by_folding(*site)]
        for number, rewrite in (*turns, *folds):
            if number not in entry.used and rewrite.target in parts:
                route = entry.route.then(rewrite, _BACKWARDS * entry.side)
                if (
                    route is not entry.route
                    and (rewrite.target, rewrite.result) not in options.banned
                ):
                    reach(entry.side, route, entry.used | {number} - {-1})
    return best


def _cost(routes: tuple[Route, Route]) -> float:
    left, right = routes
    return left.cost + right.cost + abs(size(left.line) - size(right.line)) / 2
