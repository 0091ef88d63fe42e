"""Equations in several unknowns, from many starts: nothing shows that all the roots are found."""

import math
import random
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from mpmath import FPContext

from symact.errors import UndefinedError
from symact.finding.problems.roots.equations import Root, System, Unknown
from symact.finding.problems.roots.floats import InFloats, Place, has_arrays
from symact.finding.problems.roots.linear import DIGITS
from symact.numeric.exact.arithmetic import Arithmetic
from symact.numeric.solvers.newton import newton

Rows = list[list[float]]
_SCALE, _SMALLEST = 1e-4, 1e-9
_EXACT, _STEP, _ROUNDS = 1e-10, 1e-5, 60
_LENGTHS = (1, 0.4, 0.1, 0.01, 0)  # of a step, which are tried at once


class _Floats(FPContext):
    hypot = staticmethod(math.hypot)  # which mpmath's singular values need, and its floats lack


fp = _Floats()


def _value_at(unknown: Unknown, place: float) -> float:
    """The search moves in logarithms, so that an unknown may have any size."""
    return _SCALE * math.sinh(place) if unknown.low is None else unknown.low + math.exp(place)


def _span(unknown: Unknown) -> tuple[float, float]:
    reach = min(unknown.reach, 1e9)
    far = math.asinh(reach / _SCALE)
    return (-far, far) if unknown.low is None else (math.log(_SMALLEST), math.log(reach))


def _misfit(left: float, right: float) -> float:
    if left * right > 0:
        return math.log(abs(left)) - math.log(abs(right))
    if math.isnan(left - right):
        return math.nan
    return math.asinh(left) if right == 0 else math.copysign(40, right * (left - right))


def _known(value: float, otherwise: float = 0.0) -> float:
    return value if math.isfinite(value) else otherwise


def _dot(first: Place, second: Place) -> float:
    return sum(a * b for a, b in zip(first, second, strict=True))


def _directions(rows: Rows, cutoff: float) -> list[tuple[list[float], float, list[float]]]:
    """The singular values above a share of the largest, between their two vectors."""
    left, sizes, right = fp.svd_r(fp.matrix(rows))
    triples = zip(left.T.tolist(), sizes, right.tolist(), strict=False)
    return [triple for triple in triples if triple[1] > cutoff * max(sizes)]


class Search:
    """A damped Gauss–Newton method moves all the starts at once, in floats, towards the roots."""

    def __init__(self, system: System) -> None:
        self.system, names = system, system.unknowns
        self.unknowns = [system.unknown(name) for name in names]
        equations = [each.away_from_nought() for each in system.equations]
        self.sides = [[InFloats(system, s, names) for s in (e.left, e.right)] for e in equations]
        self.target = InFloats(system, system.target, names)
        self.slack = [max(each.share, _EXACT) for each in equations]
        self.weights = [1.0] * len(equations)
        self.spans = [_span(each) for each in self.unknowns]
        self.visited: list[Rows] = []
        self.draws, self.starts = (700, 24) if has_arrays() else (50, 3)

    def _values(self, places: Sequence[Place]) -> Rows:
        return [list(map(_value_at, self.unknowns, place)) for place in places]

    def misfits(self, places: Sequence[Place]) -> Rows:
        values = self._values(places)
        columns = [list(map(_misfit, left(values), right(values))) for left, right in self.sides]
        return [list(row) for row in zip(*columns, strict=True)]

    def _targets(self, places: Sequence[Place]) -> Rows:
        return [[value] for value in self.target(self._values(places))]

    def _jacobians(self, function: Callable[[Rows], Rows], places: Sequence[Place]) -> list[Rows]:
        count = len(self.unknowns)
        moves = [(n, side * _STEP) for n in range(count) for side in (1, -1)]
        moved = [[u + h * (k == n) for k, u in enumerate(at)] for at in places for n, h in moves]
        values = function(moved)
        pairs = zip(values[::2], values[1::2], strict=True)
        columns = [[_known(a - b) / (2 * _STEP) for a, b in zip(*p, strict=True)] for p in pairs]
        blocks = (columns[n : n + count] for n in range(0, len(columns), count))
        return [[list(row) for row in zip(*block, strict=True)] for block in blocks]

    def _starts(self) -> Rows:
        """The best of many draws; for one unknown, where the misfit dips or changes its sign."""
        count, draw = len(self.unknowns), random.Random(0).random
        shares = [[draw() for _ in self.spans] for _ in range(self.draws * min(count, 4))]
        places = [
            [low + (high - low) * share for (low, high), share in zip(self.spans, row, strict=True)]
            for row in (sorted(shares) if count == 1 else shares)
        ]
        misfits = self.misfits(places)
        sizes = [_known(sum(map(abs, row)), math.inf) for row in misfits]
        if count == 1:
            turns = [_dot(*pair) < 0 for pair in zip(misfits, misfits[1:], strict=False)]
            sizes = [
                -1 if turn else size if size <= min(sizes[max(n - 1, 0) : n + 2]) else math.inf
                for n, (size, turn) in enumerate(zip(sizes, [*turns, False], strict=True))
            ]
        best = sorted(range(len(places)), key=sizes.__getitem__)[: self.starts]
        return [places[n] for n in best if sizes[n] < math.inf]

    def _weighted(self, misfits: Place) -> list[float]:
        return [weight * misfit for weight, misfit in zip(self.weights, misfits, strict=True)]

    def _tries(self, place: Place, jacobian: Rows, misfits: Place) -> Rows:
        rows = [[w * entry for entry in row] for w, row in zip(self.weights, jacobian, strict=True)]
        wanted, step = [_known(each) for each in self._weighted(misfits)], [0.0] * len(place)
        for left, size, right in _directions(rows, 1e-9):
            step = [u - _dot(left, wanted) / size * r for u, r in zip(step, right, strict=True)]
        most = max(1, *(abs(each) / 2 for each in step))
        triples = list(zip(place, step, self.spans, strict=True))
        return [
            [min(max(u + length * h / most, low - 8), high + 15) for u, h, (low, high) in triples]
            for length in _LENGTHS
        ]

    def _improved(self, places: Rows) -> Rows:
        done: Rows = []
        for _ in range(_ROUNDS):
            if not places:
                break
            self.visited += (jacobians := self._jacobians(self.misfits, places))
            tries = list(map(self._tries, places, jacobians, self.misfits(places)))
            misfits = map(self._weighted, self.misfits([each for row in tries for each in row]))
            sizes = (_known(_dot(each, each), math.inf) for each in misfits)
            places = []
            for row in tries:
                own = [next(sizes) for _ in row]
                is_gaining = 1e-27 < min(own) < 0.999 * own[-1]
                (places if is_gaining else done).append(row[own.index(min(own))])
        return [*done, *places]

    def roots(self) -> list[Root]:
        places = self._improved(self._starts())
        if not any(all(abs(each) <= _EXACT for each in row) for row in self.misfits(places)):
            self.weights = [min(self.slack) / each for each in self.slack]
            places = self._improved(places)
        distinct = {tuple(round(u, 6) for u in place): place for place in places}
        return [self._root(place) for place in distinct.values()]

    def is_one_to_one(self) -> bool:
        """Whether a law's parameters are fitted, and the Jacobian kept its sign throughout."""
        law, count = self.system.basis.survival, len(self.unknowns)
        if count > 1 and (law is None or law.free_symbols.isdisjoint(self.system.unknowns)):
            return False
        signs = set()
        for rows in (each[:count] for each in self.visited if len(each) >= count):
            sizes = [math.hypot(*row) for row in rows]
            if all(1e-3 < size < 1e3 for size in sizes):
                determinant = fp.det(fp.matrix(rows)) / math.prod(sizes)
                signs |= {determinant > 0} if abs(determinant) > 1e-4 else set()
        return len(signs) == 1

    def polished(self, root: Root) -> Root:
        """To full precision, by Newton's method on the exact evaluator."""
        if root.loose or root.is_redundant:
            return root
        names, numbers = list(root.point), Arithmetic(DIGITS)

        def residuals(values: list[Any]) -> list[Any]:
            system = self.system.at(dict(zip(names, values, strict=True)))
            gaps = (system.number(e.left) - system.number(e.right) for e in system.equations)
            return [numbers.inexact(gap) for gap in gaps]

        with suppress(UndefinedError), numbers.active():
            jacobian = self._plain_jacobian(list(root.point.values()))
            found = newton(residuals, lambda _: jacobian, list(root.point.values()), 1e-11)
            if found is not None:
                system = self.system.at(point := dict(zip(names, found, strict=True)))
                value = float(system.number(system.target))
                return replace(root, point={n: float(v) for n, v in point.items()}, value=value)
        return root

    def _plain_jacobian(self, values: list[float]) -> Rows:
        steps = [1e-6 * max(abs(value), _SMALLEST) for value in values]
        up, down = (
            [[u + side * h * (k == n) for k, u in enumerate(values)] for n, h in enumerate(steps)]
            for side in (1, -1)
        )
        changes = (zip(a(up), b(up), a(down), b(down), steps, strict=True) for a, b in self.sides)
        return [[_known(a - b - c + d) / (2 * h) for a, b, c, d, h in row] for row in changes]

    def _root(self, place: Place) -> Root:
        misfits, ((value,),) = map(abs, self.misfits([place])[0]), self._targets([place])
        shares = [
            (_known(misfit, math.inf), slack)
            for misfit, slack in zip(misfits, self.slack, strict=True)
        ]
        (jacobian,), ((gradient,),) = (
            self._jacobians(f, [place]) for f in (self.misfits, self._targets)
        )
        rows = [[entry / max(math.hypot(*row), 1e-7) for entry in row] for row in jacobian]
        fixed = [right for _, _, right in _directions(rows, 1e-6)]

        def freedom(direction: Place) -> float:
            """How much of a direction the equations leave open."""
            held = (sum(_dot(direction, r) * r[n] for r in fixed) for n in range(len(place)))
            return max(abs(a - b) for a, b in zip(direction, held, strict=True))

        names = [each.symbol for each in self.unknowns]
        return Root(
            dict(zip(names, self._values([place])[0], strict=True)),
            value,
            misfit=max(misfit / slack for misfit, slack in shares),
            is_exact=all(misfit <= _EXACT for misfit, _ in shares),
            is_determined=freedom(gradient) <= 1e-5 * max(map(abs, gradient)) + 1e-9 * abs(value),
            is_redundant=len(fixed) < len(rows),
            loose=frozenset(a for a in names if freedom([a == b for b in names]) > 1e-5),
        )
