"""Whether the rest of a range can be left out.

The body is split into the cases that enclosures cannot rule out on the rest. Each case is free of
curved jumps, and its sharp factors are monotone between landmarks. So its size at the landmarks,
and at places that lie ever further apart, bounds it everywhere.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import pairwise, product

from sympy import Abs, Basic, Expr, Max, Min, Piecewise, S

from symact.caching import cached
from symact.errors import LimitError, TimeLimitError, UndefinedError
from symact.notation.differentiation import as_branches
from symact.notation.operations import rebuilt
from symact.notation.quantity import Quantity
from symact.numeric.exact.arithmetic import Number
from symact.numeric.exact.edges import At, edges_along
from symact.numeric.exact.enclosure import Enclosure
from symact.numeric.exact.kinks import Kinks
from symact.numeric.exact.shapes import ELEMENTARY, STEPS, is_elementary, is_line

_MOST_CASES = 256
_REMOTE = (2**48, 2**96)  # between which an elementary body must be seen to fade
_JUMPS = (At.ZERO, At.WHOLE)


def probe(function: Callable[[Number], Number], point: Number) -> Number | None:
    """The size of `function` at a far point, or None where it cannot be computed."""
    try:
        return abs(function(point))
    except TimeLimitError:
        raise
    except (UndefinedError, LimitError):
        return None


class Tail:
    """The far part of a range from `start`. That of a sum has whole steps from there."""

    def __init__(self, body: Expr, kinks: Kinks, start: Fraction, is_sum: bool) -> None:
        self.body, self.kinks, self.start, self.is_sum = body, kinks, start, is_sum
        self.formulas, self.run = kinks.formulas, kinks.run
        self._landmarks: dict[Fraction | None, tuple[Fraction, list[Fraction]]] = {}

    def landmarks(self, place: Fraction, end: Fraction | None) -> list[Fraction]:
        if end not in self._landmarks or place < self._landmarks[end][0]:
            self._landmarks[end] = place, self.kinks.landmarks(place, end)
        return [mark for mark in self._landmarks[end][1] if mark >= place]

    def is_negligible(
        self, place: Fraction, end: Fraction | None, ahead: list[Fraction], bound: Number
    ) -> bool:
        """Whether the body, times its distance from the start, stays below `bound` from `place`.

        `ahead` are the places, ever further apart, at which the caller can afford it.
        """
        ahead = ahead + [self._on_grid(place + scale) for scale in self._long_scales(place)]
        ahead = [x for x in ahead if x >= place and (end is None or x < end)]
        cases = self._cases(place, end)
        if not all(self._is_small(case, ahead, bound, False) for case in cases):
            return False
        marks = [x for x in self._around_landmarks(place, end) if end is None or x < end]
        return all(
            self._is_small(case, marks, bound, True)
            and (end is not None or self._fades(case, bound))
            for case in cases
        )

    def last_change(self, place: Fraction) -> Fraction:
        """A place from which the body keeps one formula and one trend. Floors may go on."""
        last = max([place, *self.landmarks(place, None), *map(abs, self.kinks.marks)])
        for _ in range(80):
            if len(self._cases(last, None, floors=False)) == 1:
                return last
            last = max(2 * last, Fraction(16)) if last < 2**64 else last**2 * 2**64
            if last > 2**4000:
                break
        raise LimitError("cannot tell which branch of a formula holds in the end")

    def _long_scales(self, place: Fraction) -> list[Fraction]:
        return [scale for scale in self.kinks.scales if scale > 1024 * (place - self.start)]

    def _on_grid(self, place: Fraction) -> Fraction:
        return self.start + math.floor(place - self.start) if self.is_sum else place

    def _around_landmarks(self, place: Fraction, end: Fraction | None) -> Iterator[Fraction]:
        marks = self.landmarks(place, end)
        middles = [(a + b) / 2 for a, b in pairwise(marks)]
        steps = (-1, 0, 1, 2) if self.is_sum else (Fraction(-1, 1000), 0, Fraction(1, 1000))
        yield from (x for mark in marks for s in steps if (x := self._on_grid(mark + s)) >= place)
        yield from map(self._on_grid, middles)

    def _weight(self, case: Expr, place: Fraction, strict: bool) -> Number:
        """If `strict`, a value that is too costly or too large to compute is not taken for 0."""
        size, function = None, partial(self.formulas.exactly, case)
        place = int(place) if place.denominator == 1 else place  # type: ignore[assignment]
        with suppress(UndefinedError):
            size = abs(function(place)) if strict else probe(function, place)
        return self.run.inexact(size or 0) * self.run.inexact(place - self.start + 1)

    def _is_small(
        self, case: Expr, places: Iterable[Fraction], bound: Number, strict: bool
    ) -> bool:
        return all(self._weight(case, place, strict) <= bound for place in places)

    def _fades(self, case: Expr, bound: Number) -> bool:
        """A term may be tiny, and yet fall too slowly for its total to be so."""
        if not is_elementary(case, self.formulas.index):
            return True
        last = max([abs(self.start) + 1, *map(abs, self.kinks.marks), *self.kinks.scales])
        near, far = (self._weight(case, self._on_grid(last * far), False) for far in _REMOTE)
        return bool(near <= bound and far <= near * 0.99)

    @cached
    def _has_curved_jumps(self) -> bool:
        return any(at in _JUMPS for _, at in self.kinks.curved)

    def _cases(self, place: Fraction, end: Fraction | None, floors: bool = True) -> list[Expr]:
        if not self._has_curved_jumps:
            return [self.body]
        return list(self._split(self.body, self.formulas.over(place, end), floors))

    def _split(self, expr: Basic, enclosure: Enclosure, floors: bool) -> list[Basic]:
        index = self.formulas.index
        edges = edges_along(expr, index)
        if not any(at in _JUMPS and not is_line(formula, index) for formula, at in edges):
            return [expr]
        split = partial(self._split, enclosure=enclosure, floors=floors)
        if isinstance(expr, Quantity) and expr.computed != expr:
            return split(expr.computed)
        if isinstance(expr, Min | Max | Abs):
            return split(as_branches(expr))
        if isinstance(expr, Piecewise):
            found = [case for value in _branches(expr, enclosure) for case in split(value)]
        elif isinstance(expr, STEPS):
            found = self._of_step(expr, enclosure, split(expr.args[0]), floors)
        elif isinstance(expr, ELEMENTARY):
            choices = list(map(split, expr.args))
            if math.prod(map(len, choices)) > _MOST_CASES:
                raise LimitError("a range without end has too many cases to bound its tail")
            found = [rebuilt(expr, list(parts)) for parts in product(*choices)]
        else:
            found = [expr]
        return list(dict.fromkeys(found))

    def _of_step(
        self, step: Expr, enclosure: Enclosure, inside: list[Basic], floors: bool
    ) -> list[Basic]:
        """A floor lies between its argument and that less 1."""
        with suppress(UndefinedError):
            low, high = enclosure(step)
            if high - low < 3:
                return [S(value) for value in range(int(low), int(high) + 1)]
        shifts = (0, -1 if isinstance(step, STEPS[0]) else 1) if floors else (0,)
        return [case + shift for case in inside for shift in shifts]


def _branches(expr: Piecewise, enclosure: Enclosure) -> Iterator[Expr]:
    for value, test in expr.args:
        try:
            truth = enclosure.truth(test)
        except UndefinedError:
            return
        if truth is not False:
            yield value
        if truth:
            return
