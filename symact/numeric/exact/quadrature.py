"""Adaptive integration at any precision. Nodes are exact fractions, so kinks stay in place."""

import heapq
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache
from itertools import count, pairwise
from typing import Any

from mpmath.calculus.quadrature import GaussLegendre

from symact.errors import DivergenceError, LimitError
from symact.limits import tick
from symact.numeric.exact.arithmetic import Arithmetic, Number, as_fraction, context
from symact.numeric.exact.series import probe

_MAX_PANELS = 20_000
_SINGULAR_DEPTH = 7  # halvings towards a cut after which a singularity is assumed there
_FIRST_WIDTH = 16


@lru_cache(maxsize=32)
def _gauss(degree: int, bits: int) -> list[tuple[Fraction, Any]]:
    """3*2^(degree - 1) nodes on 0..1, with weights free of any thread's context."""
    mp = context()
    with mp.workprec(bits):
        nodes = GaussLegendre(mp).calc_nodes(degree, bits)
        return [(as_fraction((x + 1) / 2), (w / 2)._mpf_) for x, w in nodes]


@dataclass(order=True)
class _Panel:
    urgency: Number  # minus the error estimate
    start: Fraction = field(compare=False)
    end: Fraction = field(compare=False)
    value: Number = field(compare=False)
    size: Number = field(compare=False)
    depth: int = field(compare=False)


class Quadrature:
    """Integrals of `function`. `cuts(a, b)` gives its kinks; `marks` those that do not repeat."""

    def __init__(
        self,
        arithmetic: Arithmetic,
        function: Callable[[Fraction], Number],
        cuts: Callable[[Fraction, Fraction], list[Fraction]],
        marks: list[Fraction],
    ) -> None:
        self.arithmetic, self.mp, self.cuts, self.marks = arithmetic, arithmetic.mp, cuts, marks
        self.function: Callable[[Fraction], Number] = lambda at: arithmetic.inexact(function(at))
        self.degree = 3 + sum(arithmetic.digits > bound for bound in (9, 32, 70, 200))
        self.horizon = self.period = Fraction(0)  # see `Kinks`
        self.size = self.mp.zero  # the integral of the absolute value so far

    def integral(self, start: Fraction, end: Fraction | None) -> Number:
        """From `start` to `end` or infinity, over stretches that double in length."""
        parts, width, sizes = [], Fraction(_FIRST_WIDTH), []
        while end is None or start < end:
            stop = start + width if end is None else min(end, start + width)
            before = self.size
            parts.append(self._stretch(start, stop))
            sizes.append(self.size - before)
            start, width = stop, 2 * width
            silent = self.period < 2 or (
                2 * self.period <= width and sizes[-1] <= self.size * self.arithmetic.tolerance
            )
            if start >= self.horizon and silent and self._rest_is_negligible(start, width, end):
                break
            if end is None and len(sizes) > 40 and sizes[-1] >= sizes[-2] * 0.99:
                raise DivergenceError("diverges")
        return self.arithmetic.total(parts)

    def _rest_is_negligible(self, start: Fraction, width: Fraction, end: Fraction | None) -> bool:
        ahead = [start + width * offset for offset in (Fraction(1, 1000), 1, 4, 32, 1024)]
        ahead += [mark + Fraction(1, 1000) for mark in self.marks if mark >= start]
        ahead += [] if end is None else [end - Fraction(1, 1000)]
        bound = self.size * self.arithmetic.tolerance
        return all(
            (probe(self.function, point) or 0) * self.arithmetic.inexact(point - start + width)
            <= bound
            for point in ahead
            if start < point and (end is None or point < end)
        )

    def _rule(self, degree: int, start: Fraction, end: Fraction) -> tuple[Number, Number]:
        mp, width = self.mp, end - start
        terms = [
            mp.make_mpf(weight) * self.function(start + width * node)
            for node, weight in _gauss(degree, 64 * (mp.prec // 64 + 1))
        ]
        scale = self.arithmetic.inexact(width)
        return mp.fsum(terms) * scale, mp.fsum(terms, absolute=True) * scale

    def _panel(self, start: Fraction, end: Fraction, depth: int) -> _Panel:
        tick()
        # A year between two kinks is short, so a smaller rule is tried on it first.
        degree = max(3, self.degree - (not depth and end - start <= 1))
        rough, (value, size) = self._rule(degree - 1, start, end)[0], self._rule(degree, start, end)
        error = abs(rough - value)
        if not size and probe(self.function, start + (end - start) / 2**200):
            raise LimitError("an integrand falls too steeply to be followed")
        return _Panel(-error, start, end, value, size, depth)

    def _stretch(self, start: Fraction, end: Fraction) -> Number:
        points = [start, *self.cuts(start, end), end]
        panels = [self._panel(a, b, 0) for a, b in pairwise(points)]
        heapq.heapify(panels)
        corners = set(points)
        for _ in range(_MAX_PANELS):
            size = self.size + self.mp.fsum(panel.size for panel in panels)
            if -panels[0].urgency <= size * self.arithmetic.tolerance:
                self.size = size
                return self.arithmetic.total([panel.value for panel in panels])
            for panel in self._refined(heapq.heappop(panels), corners, size):
                heapq.heappush(panels, panel)
        raise LimitError("an integral cannot be computed to the precision asked")

    def _refined(self, panel: _Panel, corners: set[Fraction], size: Number) -> list[_Panel]:
        start, end = panel.start, panel.end
        if panel.depth > 2 * self.mp.prec:
            raise DivergenceError("diverges")
        if panel.depth % _SINGULAR_DEPTH == _SINGULAR_DEPTH - 1 and {start, end} & corners:
            value = self._tanh_sinh(start, end, size)
            if value is not None:
                return [_Panel(self.mp.zero, start, end, value, abs(value), panel.depth)]
        middle = (start + end) / 2
        return [self._panel(a, b, panel.depth + 1) for a, b in ((start, middle), (middle, end))]

    def _tanh_sinh(self, start: Fraction, end: Fraction, size: Number) -> Number | None:
        """The double-exponential rule, which copes with a singularity at either end."""
        mp, width = self.mp, end - start
        bound = size * self.arithmetic.tolerance / self.arithmetic.inexact(width)
        total, previous = mp.pi / 4 * self.function((start + end) / 2), None
        for level in range(self.degree + 3):
            step = mp.ldexp(1, -level)
            for place in count(1, 2 if level else 1):
                tick()
                if place * step > 8:
                    raise DivergenceError("diverges")
                gap = 1 / (1 + mp.exp(mp.pi * mp.sinh(place * step)))
                inset = width * as_fraction(gap)
                pair = [self.function(start + inset), self.function(end - inset)]
                weight = mp.pi * mp.cosh(place * step) * gap * (1 - gap)
                total += weight * mp.fsum(pair)
                if place * step > 3 and weight * mp.fsum(pair, absolute=True) <= bound / 1000:
                    break
            if previous is not None and abs(total * step - previous) <= bound:
                return total * step * self.arithmetic.inexact(width)
            previous = total * step
        return None
