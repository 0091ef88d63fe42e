"""The places at which the body of a sum or an integral changes its formula."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

from sympy import Symbol

from symact.errors import LimitError, UndefinedError
from symact.limits import MAX_TERMS, tick
from symact.numeric.exact.edges import (
    NEAR_MARK,
    PEAK_CUTS,
    SCAN,
    TRIAL_PLACES,
    WITHOUT_JUMP,
    At,
    is_narrow,
)
from symact.numeric.exact.run import Code, Point, Run


class Kinks:
    """The edges of a body along its index, at one point.

    A linear edge gives single `marks` and repeating `grids`. A curved one is searched for.
    """

    def __init__(self, edges: list[tuple[Code, At]], run: Run, point: Point, index: Symbol) -> None:
        self.run, self.point, self.index = run, point, index
        self.marks: list[Fraction] = []
        self.grids: list[tuple[Fraction, Fraction]] = []  # a point and a spacing
        self.curved: list[tuple[Code, At]] = []
        for code, at in edges:
            zero, near, far = (self._value(code, place) for place in TRIAL_PLACES)
            if zero is not None and near is not None and far is not None and far != zero:
                slope = (far - zero) / TRIAL_PLACES[2]
                if abs(near - zero - slope * TRIAL_PLACES[1]) < abs(slope) / 10**12:
                    self._add(at, -zero / slope, 1 / slope)
                    continue
            self.curved += [] if at in WITHOUT_JUMP else [(code, at)]

    def _value(self, code: Code, place: Fraction) -> Fraction | None:
        try:
            return Fraction(self.run.rational(code(self.run, {**self.point, self.index: place})))
        except (UndefinedError, OverflowError):
            return None
        except LimitError:  # too large to hold, far out
            tick()
            return None

    def _add(self, at: At, root: Fraction, unit: Fraction) -> None:
        run = self.run
        if at in (At.ZERO, At.POLE):
            self.marks.append(root)
        elif at is At.PEAK:
            self.marks += [root + cut * unit for cut in PEAK_CUTS if is_narrow(root, unit)]
        elif at is At.WHOLE or (at is not At.SINCE and run.code.curve.yearly):
            self.grids.append((root, abs(unit)))
        for place in self._places(at):
            self.marks.append(root + place * unit)
            if at is At.YEARS_BEFORE:
                self.grids.append((self.marks[-1], abs(unit)))

    def _places(self, at: At) -> list[Fraction | int]:
        """The single ages, or times since selection, at which the survival curve has a kink."""
        run = self.run
        if at is At.SINCE:
            return run.places(run.code.select_kinks)
        if at not in (At.AGE, At.YEARS_BEFORE):
            return []
        ends = [] if run.limiting_age == math.inf else [run.limiting_age]
        return [*run.places(run.code.kinks), *ends]

    def horizon(self, start: Fraction) -> Fraction:
        """How far from `start` a body must be followed, however small it has become."""
        near = [mark - start for mark in self.marks if mark - start <= NEAR_MARK]
        return max([Fraction(0), *near])

    def period(self) -> Fraction:
        """For how long a body that repeats may be 0 and then start again."""
        return max([Fraction(0), *(spacing for _, spacing in self.grids)])

    def between(self, start: Fraction, end: Fraction) -> list[Fraction]:
        points = set(self.marks)
        for origin, spacing in self.grids:
            first = math.ceil((start - origin) / spacing)
            last = math.floor((end - origin) / spacing)
            if last - first > MAX_TERMS:
                raise LimitError(f"an integrand has more than {MAX_TERMS} kinks")
            points.update(origin + place * spacing for place in range(first, last + 1))
        found = sorted(point for point in points if start < point < end)
        panels = list(pairwise([start, *found, end]))
        crossed = {
            x for edge in self.curved for a, b in panels for x in self._crossings(edge, a, b)
        }
        return sorted({*found, *crossed})

    def _side(self, edge: tuple[Code, At], place: Fraction) -> object:
        """Something that changes just where the edge is crossed."""
        tick()
        value, at, run = self._value(edge[0], place), edge[1], self.run
        if value is None or at is At.WHOLE:
            return None if value is None else math.floor(value)
        if at is At.ZERO:
            return (value > 0) - (value < 0)
        return run.code.curve.yearly and math.floor(value), [value < p for p in self._places(at)]

    def _crossings(
        self, edge: tuple[Code, At], start: Fraction, end: Fraction
    ) -> Iterator[Fraction]:
        least = (end - start) / 2**self.run.noise_bits
        places = [
            start + least,
            *(start + (end - start) * n / SCAN for n in range(1, SCAN)),
            end - least,
        ]
        waiting = list(pairwise((place, self._side(edge, place)) for place in places))
        while waiting:
            (a, left), (b, right) = waiting.pop()
            if left != right and b - a <= least:
                yield b
            elif left != right:
                middle = (a + b) / 2, self._side(edge, (a + b) / 2)
                waiting += [((a, left), middle), (middle, (b, right))]
