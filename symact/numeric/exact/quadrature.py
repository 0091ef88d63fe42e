"""Adaptive integration at any precision. Nodes are exact fractions, so kinks stay in place."""

import heapq
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache
from itertools import count, pairwise
from typing import Any

from mpmath.calculus.quadrature import GaussLegendre

from symact.errors import DivergenceError, LimitError, UndefinedError
from symact.limits import tick
from symact.numeric.exact.arithmetic import Number, as_fraction, context
from symact.numeric.exact.tails import Tail, probe

_MAX_PANELS = 20_000
_SINGULAR_DEPTH = 7  # halvings towards a cut after which a singularity is assumed there
_FIRST_WIDTH = 16
_SLOW = 40  # stretches after which the rest of a range without end is mapped onto 0..1
_INSET = Fraction(1, 2**48)  # of a panel: where its ends are compared with its nodes
_REACH = 11  # of the double-exponential rule, which then comes within exp(-94000) of an end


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
    """Gauss-Legendre quadrature of `function`, on panels between the edges of `tail.body`."""

    def __init__(self, function: Callable[[Fraction], Number], tail: Tail) -> None:
        self.arithmetic, self.mp, self.tail, self.kinks = tail.run, tail.run.mp, tail, tail.kinks
        self.function: Callable[[Fraction], Number] = lambda at: tail.run.inexact(function(at))
        self.degree = 3 + sum(tail.run.digits > bound for bound in (9, 32, 70, 200))
        self.size = self.mp.zero  # the integral of the absolute value so far

    def integral(self, start: Fraction, end: Fraction | None) -> Number:
        """From `start` to `end` or infinity, over stretches that double in length."""
        parts, width, period = [], Fraction(_FIRST_WIDTH), self.kinks.period()
        horizon = start + self.kinks.horizon(start)
        while end is None or start < end:
            stop = start + width if end is None else min(end, start + width)
            before = self.size
            parts.append(self._stretch(start, stop))
            start, width = stop, 2 * width
            is_faint = self.size - before <= self.size * self.arithmetic.tolerance
            silent = (period < 2 and len(set(self.kinks.grids)) < 2) or (
                2 * period <= width and is_faint
            )
            if start >= horizon and silent and self._rest_is_negligible(start, width, end):
                break
            if end is None and len(parts) > _SLOW and self._is_past_changes(start):
                parts.append(self._slow_tail(start))
                break
        self._require_harmless_slivers()
        return self.arithmetic.total(parts)

    def _rest_is_negligible(self, start: Fraction, width: Fraction, end: Fraction | None) -> bool:
        ahead = [start + width * offset for offset in (Fraction(1, 1000), 1, 4, 32, 1024)]
        ahead += [] if end is None else [end - Fraction(1, 1000)]
        for origin, spacing in set(self.kinks.grids):  # what repeats may be small in most of a step
            step = start + (origin - start) % spacing
            ahead += [step + spacing * share for share in (_INSET, Fraction(1, 2), 1 - _INSET)]
        bound = self.size * self.arithmetic.tolerance / 2
        return start == end or self.tail.is_negligible(start, end, ahead, bound)

    def _is_past_changes(self, place: Fraction) -> bool:
        return self.tail.last_change(place) <= place and max(self.kinks.scales, default=0) < place

    def _slow_tail(self, start: Fraction) -> Number:
        """What falls like a power, by the substitution t = start/u."""
        near, far = (probe(self.function, start * factor) for factor in (2**20, 2**21))
        if near is None or far is None or (far and 2 * far >= near * (1 - 1e-9)):
            raise DivergenceError("diverges")

        def mapped(u: Fraction) -> Number:
            return self.function(start / u) * self.arithmetic.inexact(start / u**2)

        value = self._tanh_sinh(mapped, Fraction(0), Fraction(1), self.size)
        if value is None:
            raise LimitError("an integral converges too slowly to be computed")
        return value

    def _require_harmless_slivers(self) -> None:
        """Where a condition is within rounding of turning, either branch must add nothing."""
        while self.kinks.slivers:
            start, end = self.kinks.slivers.pop()
            with suppress(UndefinedError):
                height = self.kinks.formulas.over(start, end)(self.tail.body).size
                area = height * self.arithmetic.inexact(end - start)
                if area > 10 * self.arithmetic.tolerance * (self.size or 1):
                    raise LimitError(f"cannot tell what an integrand does near {float(start):g}")

    def _values(self, degree: int, start: Fraction, end: Fraction) -> list[tuple[Number, Number]]:
        """The weight and the value at each node."""
        mp, width = self.mp, end - start
        nodes = _gauss(degree, 64 * (mp.prec // 64 + 1))
        return [(mp.make_mpf(weight), self.function(start + width * x)) for x, weight in nodes]

    def _panel(self, start: Fraction, end: Fraction, depth: int) -> _Panel:
        tick()
        # A year between two kinks is short, so a smaller rule is tried on it first.
        degree = max(3, self.degree - (not depth and end - start <= 1))
        mp, width = self.mp, self.arithmetic.inexact(end - start)
        rough, fine = (self._values(each, start, end) for each in (degree - 1, degree))
        terms = [weight * value for weight, value in fine]
        value, size = mp.fsum(terms) * width, mp.fsum(terms, absolute=True) * width
        error = abs(mp.fdot(rough) * width - value)
        if self.kinks.is_wary or start == self.tail.start or not size:
            error = max(error, self._unseen(start, end, [y for _, y in fine]) * width / 100)
        is_blank = not (size or error or self.kinks.curved)  # a curved cut is only rounded
        if is_blank and probe(self.function, start + (end - start) / 2**200):
            raise LimitError("an integrand falls too steeply to be followed")
        return _Panel(-error, start, end, value, size, depth)

    def _unseen(self, start: Fraction, end: Fraction, values: list[Number]) -> Number:
        """The height of a step between an end of the panel and the nodes, if there is one."""
        low, high, inset = min(values), max(values), (end - start) * _INSET
        # A cut is rounded, and a comparison is coarser in a run that doubts its zeros.
        bits = self.arithmetic.noise_bits // (3 if self.arithmetic.doubting else 1)
        inset = max(inset, 64 * (abs(end) + 1) / 2**bits)
        places = [start + inset, *([end - inset] if self.kinks.is_wary else [])]
        for place in places if 4 * inset < end - start else ():
            with suppress(UndefinedError):
                value = self.function(place)
                if (excess := max(value - high, low - value)) > high - low:
                    return excess
        return 0

    def _stretch(self, start: Fraction, end: Fraction) -> Number:
        points = [start, *self.kinks.between(start, end), end]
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
            value = self._tanh_sinh(self.function, start, end, size)
            if value is not None:
                return [_Panel(self.mp.zero, start, end, value, abs(value), panel.depth)]
        middle = (start + end) / 2
        return [self._panel(a, b, panel.depth + 1) for a, b in ((start, middle), (middle, end))]

    def _tanh_sinh(
        self, function: Callable[[Fraction], Number], start: Fraction, end: Fraction, size: Number
    ) -> Number | None:
        """The double-exponential rule, which copes with a singularity at either end."""
        mp, width = self.mp, end - start
        bound = size * self.arithmetic.tolerance / self.arithmetic.inexact(width)
        total, previous = mp.pi / 4 * function((start + end) / 2), None
        for level in range(self.degree + 3):
            step, last = mp.ldexp(1, -level), mp.inf
            for place in count(1, 2 if level else 1):
                tick()
                if place * step > _REACH:
                    raise LimitError("an integral converges too slowly at an end to be computed")
                gap = 1 / (1 + mp.exp(mp.pi * mp.sinh(place * step)))
                inset = width * as_fraction(gap)
                pair = [function(start + inset), function(end - inset)]
                weight = mp.pi * mp.cosh(place * step) * gap * (1 - gap)
                total += weight * mp.fsum(pair)
                if place * step > 3 and weight * mp.fsum(pair, absolute=True) <= bound / 1000:
                    break
                before, last = last, gap * mp.fsum(pair, absolute=True)
                if place * step > 7 and last > before * 0.999:
                    raise DivergenceError("diverges")
            if previous is not None and abs(total * step - previous) <= bound:
                return total * step * self.arithmetic.inexact(width)
            previous = total * step
        return None
