"""The roots of one equation in one unknown, from its signs along the unknown's range."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import groupby, pairwise
from typing import Any, NamedTuple

from sympy import Abs, Basic, Expr, Max, Min, Piecewise, Symbol, ceiling, floor

from symact.errors import TimeLimitError, UndefinedError
from symact.finding.problems.roots.equations import Equation, System, Unknown
from symact.finding.problems.roots.floats import InFloats, has_arrays
from symact.limits import REPAIR_SECONDS, tick, time_limit
from symact.notation.operations import distinct_parts
from symact.notation.quantity import Quantity
from symact.numeric.solvers.bracketed import bracketed_root

_SMALLEST, _ZOOMS, _MOST_ZOOMED = 1e-9, 3, 40
_EACH_TENFOLD, _FEWER = 8, 4  # nodes; and how many times fewer, if each is computed exactly
_NOISE, _NEAR, _ROOT = 1e-12, 1e-5, 1e-9  # as shares of the sides
_STAGES = (-1, 3, 100, math.inf)
_BRANCHING = (Abs, Max, Min, Piecewise, floor, ceiling)


class Node(NamedTuple):
    """The difference of the sides at a value of the unknown, and the sum of their sizes."""

    at: float
    gap: float
    size: float

    @property
    def sign(self) -> int:
        is_clear = abs(self.gap) > _NOISE * self.size
        return 0 if not is_clear else 1 if self.gap > 0 else -1


def _grid(unknown: Unknown) -> list[float]:
    """Ever wider steps away from 0 and from each bound; for a time, each half year too."""
    count = int(_EACH_TENFOLD * math.log10(unknown.reach / _SMALLEST))
    steps = [0.0, *(_SMALLEST * 10 ** (n / _EACH_TENFOLD) for n in range(count)), unknown.reach]
    ends = {0.0, *(end for end in (unknown.low, unknown.high) if end is not None)}
    found = {end + side * step for end in ends for side in (1, -1) for step in steps}
    found |= {half / 2 for half in range(260 * unknown.is_time)}
    low = -math.inf if unknown.low is None else unknown.low
    high = math.inf if unknown.high is None else unknown.high
    return sorted(value for value in found if low <= value <= high)


class Scan:
    """`is_complete` if the sides only ever draw one way, so that there is no second root."""

    def __init__(self, system: System, equation: Equation, name: Symbol) -> None:
        self.system, self.name, self.equation = system, name, equation
        scaled = equation.away_from_nought()
        self.sides = [InFloats(system, side, [name]) for side in (scaled.left, scaled.right)]
        grid, self.is_cut = _grid(unknown := system.unknown(name)), False
        self.nodes = self._outwards(grid, unknown) if has_arrays() else []
        is_exact = all(math.isnan(node.gap) for node in self.nodes)
        if is_exact:  # a formula that only the exact evaluator knows
            for side in self.sides:
                side.compiled = None
            self.nodes = self._outwards([*grid[:-1:_FEWER], grid[-1]], unknown)
        for _ in range(_ZOOMS):
            self._zoom(3 if is_exact else 9)

    def _outwards(self, grid: list[float], unknown: Unknown) -> list[Node]:
        """Far values can be very slow, as in a stiff equation. After a root, they are given up."""
        nodes = list[Node]()
        for low, high in pairwise((-1, math.inf) if unknown.is_time else _STAGES):
            has_root = {-1, 1} <= {node.sign for node in nodes}
            try:
                with time_limit(REPAIR_SECONDS / 2 if has_root else math.inf):
                    nodes += self._nodes([value for value in grid if low < abs(value) <= high])
            except TimeLimitError:
                tick()
                self.is_cut = True
                break
        return sorted(nodes, key=lambda node: node.at)

    def _nodes(self, values: Sequence[float]) -> list[Node]:
        left, right = (side([(value,) for value in values]) for side in self.sides)
        return [
            Node(u, a - b, abs(a) + abs(b)) for u, a, b in zip(values, left, right, strict=True)
        ]

    def _exact(self, value: Any) -> Fraction:
        return self.system.at({self.name: value}).number(self.equation.zero)

    def _exact_or_nan(self, value: float) -> Any:
        with suppress(UndefinedError):
            return self._exact(value)
        return math.nan

    def _dips(self) -> Iterator[tuple[Node, Node, Node]]:
        """The nodes at which the gap comes nearer to 0 and turns back, with their neighbours."""
        for a, b, c in zip(self.nodes, self.nodes[1:], self.nodes[2:], strict=False):
            is_least = abs(a.gap) >= abs(b.gap) < abs(c.gap)
            depth = max(abs(a.gap), abs(c.gap)) - abs(b.gap)
            if a.sign == b.sign == c.sign != 0 and is_least and depth > _NOISE * b.size:
                yield a, b, c

    def _zoom(self, parts: int) -> None:
        """More nodes where a root may hide: at a dip, and where the values end."""
        spans = [(a, b) for a, b in pairwise(self.nodes) if math.isnan(a.gap) != math.isnan(b.gap)]
        spans += [span for dip in self._dips() for span in pairwise(dip)]
        ends = sorted({(a.at, b.at) for a, b in spans})[:_MOST_ZOOMED]
        more = {a + (b - a) * n / parts for a, b in ends for n in range(1, parts)}
        new = self._nodes(sorted(more - {node.at for node in self.nodes}))
        self.nodes = sorted([*self.nodes, *new], key=lambda node: node.at)

    def roots(self) -> list[Fraction] | None:
        """None if they fill a range."""
        found, signed = list[Fraction](), []
        defined = (node for node in self.nodes if not math.isnan(node.gap))
        for sign, run in groupby(defined, key=lambda node: node.sign):
            places = [node.at for node in run]
            ends = dict.fromkeys([places[0], places[-1]])
            pairs = [(end, sign or self._exact_or_nan(end)) for end in ends]
            if len(pairs) > 1 and pairs[0][1] == pairs[1][1] == 0:
                return None
            found += [Fraction(end) for end, gap in pairs if gap == 0]
            signed += pairs
        for low, high in [(a, b) for (a, at_a), (b, at_b) in pairwise(signed) if at_a * at_b < 0]:
            with suppress(UndefinedError):
                found += self._crossing(low, high)
        for before, least, after in self._dips():
            if abs(least.gap) <= _NEAR * least.size:
                with suppress(UndefinedError):
                    found += self._touching(before.at, after.at)
        return sorted(found)

    def _quick(self, value: Any) -> Any:
        (node,) = self._nodes([float(value)])
        return self._exact(value) if math.isnan(node.gap) else node.gap if node.sign else 0.0

    def _crossing(self, low: float, high: float) -> Iterator[Fraction]:
        """Floats come near, and the exact evaluator finishes. A pole or a jump is no root."""
        size = max(abs(low), abs(high))
        near = bracketed_root(self._quick, low, high, size * 1e-10)
        step = Fraction(size * 1e-8)
        a, b = max(near - step, Fraction(low)), min(near + step, Fraction(high))
        at_a, at_b = self._exact(a), self._exact(b)
        if at_a * at_b <= 0 and at_a != at_b:
            root = a - at_a * (b - a) / (at_b - at_a)
        else:
            root = bracketed_root(self._exact, low, high, size * 1e-18)
        yield from [root] if self._is_root(root) else []

    def _touching(self, low: float, high: float) -> Iterator[Fraction]:
        """A double root is a root of the derivative."""
        step = Fraction(high - low) / 10**6

        def change(value: Any) -> Fraction:
            return self._exact(Fraction(value) + step) - self._exact(Fraction(value) - step)

        if change(low) * change(high) < 0:
            turn = bracketed_root(change, low, high, step / 10**6)
            if self.system.at({self.name: turn}).misfit(self.equation) <= 1e-18:
                yield turn
            elif self._exact(turn) * self._exact(low) < 0:
                for a, b in ((low, turn), (turn, high)):
                    yield bracketed_root(self._exact, a, b, step / 10**9)

    def _is_root(self, value: Fraction) -> bool:
        return self.system.at({self.name: value}).misfit(self.equation) <= _ROOT

    @property
    def is_complete(self) -> bool:
        parts = distinct_parts(self.equation.zero)
        moving = [p for p in parts if isinstance(p, Expr) and self.name in p.free_symbols]
        if self.is_cut or any(isinstance(part, _BRANCHING) for part in moving):
            return False
        # Only an inner part that turns or has a pole can make a spike between two nodes.
        inner = (part for part in moving if part.is_Pow and self._is_plain(part))
        places = [(node.at,) for node in self.nodes]
        columns = (InFloats(self.system, part, [self.name])(places) for part in inner)
        return _is_monotone([(node.gap, node.size) for node in self.nodes]) and all(
            _is_monotone([(value, abs(value)) for value in column]) for column in columns
        )

    def _is_plain(self, part: Basic) -> bool:
        return not part.has(Quantity) and self.system.unknowns_in(part) == [self.name]


def _is_monotone(values: list[tuple[float, float]]) -> bool:
    """Each comes with the size beside which a change is noise."""
    pairs = pairwise(each for each in values if math.isfinite(each[0]))
    return len({b > a for (a, _), (b, size) in pairs if abs(b - a) > _ROOT * size}) < 2
