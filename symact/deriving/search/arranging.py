"""Choosing in which order, on which side and which way round the rewrites of a proof read best."""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import count

from symact.deriving.fingerprint import rounded
from symact.deriving.lemmas.rules import solutions
from symact.deriving.lines import sites, size, variables
from symact.deriving.rewrite import Rewrite
from symact.deriving.search.exploring import Goal, Path
from symact.deriving.search.options import Options
from symact.deriving.search.routes import LINK, Route
from symact.deriving.search.writing import reading_cost
from symact.limits import tick

Routes = tuple[Route, Route]  # from the left side and from the right
_MOST_STATES = 80


def in_order(goal: Goal, path: Path) -> Routes:
    """As they were found, but with those of one reason together where they can be."""
    left = _scheduled(Route(goal.left), [rewrite for rewrite, on_left, _ in path if on_left], goal)
    right = _scheduled(Route(goal.right), [rewrite for rewrite, _, on in path if on], goal)
    return left, right


def _scheduled(start: Route, rewrites: list[Rewrite], goal: Goal) -> Route:
    def followed(order: list[Rewrite]) -> Route:
        route = start
        for rewrite in order:
            route = route.then(rewrite)
        return route

    best = followed(rewrites)
    for late in range(2, len(rewrites)):
        alike = [n for n in range(late - 1) if rewrites[n].reason == rewrites[late].reason]
        for early in alike[-1:]:
            before, between, after = (
                rewrites[:early],
                rewrites[early + 1 : late],
                rewrites[late + 1 :],
            )
            pair = [rewrites[early], rewrites[late]]
            for order in ([*before, *pair, *between, *after], [*before, *between, *pair, *after]):
                route = followed(order)
                if route.cost < best.cost and goal.point.agree(route.line, best.line):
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


class _Arranger:
    """Dijkstra's method from both sides, over the equations of a path.

    Any other rewrite of the same name may stand in, if it leads to a line that is known already.
    """

    def __init__(self, goal: Goal, path: Path, options: Options) -> None:
        self.goal, self.options = goal, options
        self.best = in_order(goal, path)
        self.cost = cost_of(goal, self.best)
        self._turns = [(n, turn) for n, (each, _, _) in enumerate(path) for turn in _turns(each)]
        self._reasons = {rewrite.reason for rewrite, _, _ in path}
        self._reached: list[dict[float, list[Route]]] = [{}, {}]
        self._numbers, self._queue = count(), list[_Entry]()
        for side, route in enumerate(self.best):
            for length in range(len(route.stages) + 1):
                done = {each for stage in route.stages[:length] for each in stage.rewrites}
                used = frozenset(n for n, (each, _, _) in enumerate(path) if each in done)
                self._reach(side, Route(route.start, route.stages[:length]), used)

    def run(self) -> None:
        for _ in range(_MOST_STATES):
            if not self._queue or (entry := heapq.heappop(self._queue)).cost > self.cost:
                return
            tick()
            for number, route in self._next(entry):
                self._reach(entry.side, route, entry.used | {number} - {-1})

    def _key(self, route: Route) -> float:
        return rounded(self.goal.point(route.line).value)

    def _next(self, entry: _Entry) -> Iterator[tuple[int, Route]]:
        present = dict.fromkeys(sites(entry.route.line))
        parts = {part for part, _ in present}
        for number, turn in self._turns:
            is_open = (
                number not in entry.used and turn.target in parts and self.options.allowed([turn])
            )
            if is_open and (route := entry.route.then(turn)) is not entry.route:
                yield number, route
        for site in present:
            folds = self.options.by_folding(*site)
            yield from ((-1, entry.route.then(fold)) for fold in folds)
            for rewrite in self.options.known(*site) if entry.side == 0 else ():
                is_alike = rewrite.reason in self._reasons and rewrite.relation == "=="
                if is_alike and self._key(route := entry.route.then(rewrite)) in self._reached[1]:
                    yield -1, route

    def _reach(self, side: int, route: Route, used: frozenset[int]) -> None:
        key, cost = self._key(route), route.cost
        alike = self._reached[side].setdefault(key, [])
        if any(each.cost <= cost and size(each.line) == size(route.line) for each in alike):
            return
        alike.append(route)
        heapq.heappush(self._queue, _Entry(cost, next(self._numbers), side, route, used))
        for other in self._reached[1 - side].get(key, ()):
            routes = (other, route) if side else (route, other)
            at_least = cost + other.cost - max(size(route.line), size(other.line)) - LINK
            if at_least < self.cost and (total := cost_of(self.goal, routes)) < self.cost:
                self.best, self.cost = routes, total


def cost_of(goal: Goal, routes: Routes) -> float:
    return reading_cost(routes[0], goal.relation, routes[1])


def arranged(goal: Goal, paths: list[Path], options: Options) -> Routes:
    """The best reading of any of the paths."""
    if goal.relation != "==":
        return min((in_order(goal, path) for path in paths), key=partial(cost_of, goal))
    if goal.wanted is not None:
        return min((in_order(goal, path) for path in paths), key=lambda routes: routes[0].cost)
    arrangers = sorted((_Arranger(goal, path, options) for path in paths), key=lambda a: a.cost)
    for arranger in arrangers[:2]:
        arranger.run()
    return min(arrangers, key=lambda arranger: arranger.cost).best
