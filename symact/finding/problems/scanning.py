"""The roots of one equation in one unknown, from its signs along the unknown's range."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import groupby, pairwise
from typing import Any

import numpy as np
from sympy import Abs, Basic, Expr, Max, Min, Piecewise, Symbol, ceiling, floor

from symact.errors import LimitError, UndefinedError
from symact.finding.problems.equations import Equation, System, Unknown
from symact.limits import tick
from symact.notation.operations import distinct_parts
from symact.notation.quantity import Quantity
from symact.numeric.arrays.compiled import Compiled
from symact.numeric.solvers.bracketed import bracketed_root

Array = Any
_SMALLEST, _EACH_TENFOLD, _ZOOMS, _MOST_ZOOMED = 1e-9, 8, 3, 40
_NOISE, _NEAR, _ROOT = 1e-12, 1e-5, 1e-9  # as shares of the sides
_BRANCHING = (Abs, Max, Min, Piecewise, floor, ceiling)


def in_floats(system: System, formula: Expr, names: list[Symbol]) -> Callable[..., Array]:
    """The formula for columns of these unknowns. NaN stands where floats cannot give it."""
    compiled = Compiled([*names, *system.point], formula, system.basis)
    known = [float(value) for value in system.point.values()]
    return lambda *columns: compiled.floats(*columns, *(np.full(len(columns[0]), k) for k in known))


def _nodes(unknown: Unknown) -> Array:
    """Ever wider steps away from 0 and from each bound; for a time, each half year too."""
    count = int(_EACH_TENFOLD * np.log10(unknown.reach / _SMALLEST))
    steps = np.append(0, np.geomspace(_SMALLEST, unknown.reach, count))
    ends = {0.0, *(end for end in (unknown.low, unknown.high) if end is not None)}
    nodes = [end + side * steps for end in ends for side in (1, -1)]
    nodes += [np.arange(0, 130, 0.5)] if unknown.is_time else []
    found = np.unique(np.concatenate(nodes))
    low = -np.inf if unknown.low is None else unknown.low
    return found[(found >= low) & (found <= (np.inf if unknown.high is None else unknown.high))]


class Scan:
    """`is_complete` if the sides only ever draw one way, so that there is no second root."""

    def __init__(self, system: System, equation: Equation, name: Symbol) -> None:
        self.system, self.name, self.equation = system, name, equation
        scaled = equation.away_from_nought()
        self.sides = [in_floats(system, side, [name]) for side in (scaled.left, scaled.right)]
        self.nodes = _nodes(system.unknown(name))
        self.gaps, self.sizes = self._floats(self.nodes)
        if np.isnan(self.gaps).all():  # a formula that only the exact evaluator knows
            self.nodes = self.nodes[:: _EACH_TENFOLD // 2]
            self.gaps = np.array([self._gap(node) for node in self.nodes], dtype=float)
            self.sizes = np.abs(self.gaps)
        else:
            self._zoom()

    def _floats(self, nodes: Array) -> tuple[Array, Array]:
        tick()
        with np.errstate(all="ignore"):
            left, right = (side(nodes) for side in self.sides)
            return left - right, np.abs(left) + np.abs(right)

    def _exact(self, value: Any) -> Fraction:
        return self.system.at({self.name: value}).number(self.equation.zero)

    def _gap(self, value: Any) -> Any:
        try:
            return self._exact(value)
        except (UndefinedError, LimitError):
            tick()
            return np.nan

    def _signs(self) -> Array:
        return np.where(np.abs(self.gaps) <= _NOISE * self.sizes, 0, np.sign(self.gaps))

    def _dips(self) -> Array:
        """The nodes at which the gap comes nearer to 0 and turns back."""
        signs, size = self._signs(), np.abs(self.gaps)
        is_level = (signs[:-2] == signs[1:-1]) & (signs[1:-1] == signs[2:]) & (signs[2:] != 0)
        depth = np.maximum(size[:-2], size[2:]) - size[1:-1]
        is_least = (size[1:-1] <= size[:-2]) & (size[1:-1] < size[2:])
        return 1 + np.flatnonzero(is_level & is_least & (depth > _NOISE * self.sizes[1:-1]))

    def _zoom(self) -> None:
        """More nodes where a root may hide: at a dip, and where the values end."""
        for _ in range(_ZOOMS):
            missing, dips = np.isnan(self.gaps), self._dips()
            edges = np.flatnonzero(missing[:-1] != missing[1:])
            starts = np.unique(np.concatenate([edges, dips - 1, dips]))[:_MOST_ZOOMED]
            if not len(starts):
                return
            more = np.linspace(self.nodes[starts], self.nodes[starts + 1], 10)[1:-1].ravel()
            columns = zip((self.gaps, self.sizes), self._floats(more), strict=True)
            self.nodes, order = np.unique(np.append(self.nodes, more), return_index=True)
            self.gaps, self.sizes = (np.append(*pair)[order] for pair in columns)

    def roots(self) -> list[Fraction] | None:
        """None if they fill a range."""
        signs, found, signed = self._signs(), [], []
        defined = np.flatnonzero(~np.isnan(self.gaps))
        for sign, run in groupby(defined, key=lambda place: signs[place]):
            ends = list(dict.fromkeys([(places := list(run))[0], places[-1]]))
            pairs = [(self.nodes[n], sign or self._gap(self.nodes[n])) for n in ends]
            if len(pairs) > 1 and pairs[0][1] == pairs[1][1] == 0:
                return None
            found += [Fraction(node) for node, gap in pairs if gap == 0]
            signed += pairs
        brackets = [(a, b) for (a, at_a), (b, at_b) in pairwise(signed) if at_a * at_b < 0]
        for low, high in brackets:
            with suppress(UndefinedError):
                found += self._crossing(low, high)
        for place in self._dips():
            if abs(self.gaps[place]) <= _NEAR * self.sizes[place]:
                with suppress(UndefinedError):
                    found += self._touching(self.nodes[place - 1], self.nodes[place + 1])
        return sorted(found)

    def _quick(self, value: Any) -> Any:
        (gap,), (size,) = self._floats(np.array([float(value)]))
        return gap if abs(gap) > _NOISE * size else 0.0 if gap == gap else self._exact(value)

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
                for end in (low, high):
                    yield bracketed_root(self._exact, *sorted((turn, end)), step / 10**9)

    def _is_root(self, value: Fraction) -> bool:
        return self.system.at({self.name: value}).misfit(self.equation) <= _ROOT

    @property
    def is_complete(self) -> bool:
        parts = distinct_parts(self.equation.zero)
        moving = [p for p in parts if isinstance(p, Expr) and self.name in p.free_symbols]
        if any(isinstance(part, _BRANCHING) for part in moving):
            return False
        # Only an inner part that turns or has a pole can make a spike between two nodes.
        inner = (part for part in moving if part.is_Pow and self._is_plain(part))
        with np.errstate(all="ignore"):
            columns = [in_floats(self.system, part, [self.name])(self.nodes) for part in inner]
        return _is_monotone(self.gaps, self.sizes) and all(_is_monotone(c, abs(c)) for c in columns)

    def _is_plain(self, part: Basic) -> bool:
        return not part.has(Quantity) and self.system.unknowns_in(part) == [self.name]


def _is_monotone(values: Array, sizes: Array) -> bool:
    finite = np.isfinite(values)
    steps = np.diff(values[finite])
    clear = steps[np.abs(steps) > _ROOT * sizes[finite][1:]]
    return bool((clear > 0).all() or (clear < 0).all())
