"""The places at which the body of a sum or an integral jumps, bends, peaks or steps."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import pairwise

from sympy import Expr

from symact.basis.schedule import ENDLESS
from symact.caching import cached
from symact.errors import LimitError, UndefinedError
from symact.limits import MAX_TERMS, tick
from symact.notation.conditions import AGE
from symact.notation.nodes.lookup import First, Lookup
from symact.numeric.exact.arithmetic import EXACT, Number, as_fraction
from symact.numeric.exact.crossings import Crossings, zero_within
from symact.numeric.exact.edges import (
    NEAR_MARK,
    OF_AGES,
    STEEP,
    WITHOUT_JUMP,
    At,
    Edge,
    edges_along,
)
from symact.numeric.exact.enclosure import Formulas
from symact.numeric.exact.intervals import Interval
from symact.numeric.exact.shapes import is_line, trend
from symact.syntax.unicode import brief

_FIRST_FALL = 16  # a steep product falls by at most exp of this over the panel at its top
_GRADES = (1, 4, 16, 64)  # the cuts beside that top, in widths of that panel
_MOST_LEVELS = 1000
_OLDEST = 256  # up to this age, the force of a law is searched for peaks


class Kinks:
    """The edges of a body along its index, at one point.

    A linear edge gives single `marks` and repeating `grids`. A curved one is searched for.
    """

    def __init__(self, edges: Iterable[Edge], formulas: Formulas) -> None:
        self.formulas, self.run = formulas, formulas.run
        self.marks: list[Fraction] = []
        self.grids: list[tuple[Fraction, Fraction]] = []  # a point and a spacing
        self.curved: list[Edge] = []
        self.growths: list[Expr] = []  # of the products that may be steep
        self.scales: list[Fraction] = []  # the lengths over which exponentials change
        self.slivers: list[tuple[Fraction, Fraction]] = []  # see `Crossings`
        self.is_wary = False  # whether something sharp may lie just inside the end of a panel
        self.is_rounded = False  # whether some mark is no exact number
        for formula, at in edges:
            with suppress(UndefinedError):  # in a branch that is never taken
                self._add(formula, at)

    def _add(self, formula: Expr, at: At) -> None:
        index = self.formulas.index
        if at is At.GROWTH and index not in formula.free_symbols:
            if rate := abs(self.run.inexact(self.formulas.exactly(formula, 0))):
                self.scales.append(as_fraction(1 / rate))
            if rate > STEEP:
                self.is_wary, self.growths = True, [*self.growths, formula]
            return
        self.is_wary |= at in WITHOUT_JUMP
        self.growths += [formula] if at is At.GROWTH else []
        if at is At.UNKNOWN or not is_line(formula, index):
            is_idle = at in OF_AGES and not self.run.code.curve.yearly and not self._places(at)
            self.curved += [] if is_idle else [(formula, at)]
            return
        first, second = (self.formulas.exactly(formula, place) for place in (0, 1))
        if type(first) not in EXACT or type(second) not in EXACT:
            self.is_rounded = True
            second = self.formulas.exactly(formula.diff(index), 0)
            first, second = as_fraction(first), as_fraction(first) + as_fraction(second)
        is_endless = abs(first) > ENDLESS // 2 and formula.has(First, Lookup)  # no limiting age
        if first != second and not is_endless:
            unit = 1 / Fraction(second - first)
            self._add_line(at, -first * unit, unit)

    def _add_line(self, at: At, root: Fraction, unit: Fraction) -> None:
        if at is At.ZERO or at in WITHOUT_JUMP:
            self.marks.append(root)
        elif at is At.WHOLE or (at is not At.SINCE and self.run.code.curve.yearly):
            self.grids.append((root, abs(unit)))
        for place in self._places(at):
            self.marks.append(root + place * unit)
            if at is At.YEARS_BEFORE:
                self.grids.append((self.marks[-1], abs(unit)))

    def _places(self, at: At) -> list[Fraction | int]:
        """The single ages, or times since selection, at which the survival curve has an edge."""
        run = self.run
        if at is At.SINCE:
            return run.places(run.code.select_kinks)
        if at not in (At.AGE, At.YEARS_BEFORE):
            return []
        peaks = peaks_of_force(self.formulas)
        self.is_wary |= bool(peaks)
        ends = [] if run.limiting_age == math.inf else [run.limiting_age]
        return [*run.places(run.code.kinks), *ends, *peaks]

    def horizon(self, start: Fraction) -> Fraction:
        """How far from `start` a body must be followed, however small it has become."""
        near = [mark - start for mark in self.marks if mark - start <= NEAR_MARK]
        return max([Fraction(0), *near])

    def period(self) -> Fraction:
        """For how long a body that repeats may be 0 and then start again."""
        if not (spacings := [spacing for _, spacing in self.grids]):
            return Fraction(0)
        tops, bottoms = zip(*(spacing.as_integer_ratio() for spacing in spacings), strict=True)
        common = Fraction(math.lcm(*tops), math.gcd(*bottoms))
        return common if common <= NEAR_MARK else max(spacings)

    def between(self, start: Fraction, end: Fraction) -> list[Fraction]:
        points = {mark for mark in self.marks if start < mark < end}
        for origin, spacing in self.grids:
            first = math.floor((start - origin) / spacing) + 1
            last = math.ceil((end - origin) / spacing) - 1
            if last - first > MAX_TERMS:
                raise LimitError(f"an integrand has more than {MAX_TERMS} kinks")
            for place in range(first, last + 1):
                tick()
                points.add(origin + place * spacing)
        for crossings, at in self._searches:
            pieces = pairwise([start, *sorted(points), end])
            points.update(x for a, b in pieces for x in crossings.within(a, b))
            self.slivers += [] if at in WITHOUT_JUMP else crossings.slivers
            crossings.slivers = []
        smooth = list(pairwise([start, *sorted(points), end])) if self.growths else []
        points.update(
            x for rate in self.growths for ends in smooth for x in self._graded(rate, *ends)
        )
        return sorted(points)

    @cached
    def _searches(self) -> list[tuple[Crossings, At]]:
        for formula in (formula for formula, at in self.curved if at is At.UNKNOWN):
            raise LimitError(f"cannot tell where {brief(formula)} passes a break, for every term")
        return [(self.search(formula, at), at) for formula, at in self.curved]

    def search(self, formula: Expr, at: At) -> Crossings:
        levels = partial(self._levels, at) if at is At.WHOLE or at in OF_AGES else zero_within
        return Crossings(self.formulas, formula, levels, at is At.GROWTH)

    def _levels(self, at: At, values: Interval) -> list[Number] | None:
        places, inexact = self._places(at), self.run.inexact
        found = [place for place in places if values.low <= inexact(place) <= values.high]
        origins = list(places) if at is At.YEARS_BEFORE else []
        origins += (
            [0] if at is At.WHOLE or (at is not At.SINCE and self.run.code.curve.yearly) else []
        )
        if origins and not values.high - values.low < _MOST_LEVELS:
            return None
        for origin in origins:
            low, high = (as_fraction(end) - origin for end in values)
            found += [origin + whole for whole in range(math.ceil(low), math.floor(high) + 1)]
        return found

    def _graded(self, growth: Expr, start: Fraction, end: Fraction) -> Iterator[Fraction]:
        """Cuts beside the end of a piece at which a steep product is largest."""
        with suppress(UndefinedError):
            rate = self.formulas.over((start + end) / 2, (start + end) / 2)(growth)
            top, sign = (end, -1) if rate.low > 0 else (start, 1)
            width = (end - start) / 4
            for _ in range(self.run.mp.prec):
                near = sorted([top + sign * width / 2, top + sign * width])
                if self.formulas.over(*near)(growth).size * self.run.inexact(width) <= _FIRST_FALL:
                    break
                width /= 4
            if width < (end - start) / 4:
                yield from (top + sign * g * width for g in _GRADES if g * width < end - start)

    def landmarks(self, start: Fraction, end: Fraction | None) -> list[Fraction]:
        """The marks from `start` on, and each place there at which a smooth factor turns."""
        points = {m for m in self.marks if m >= start and (end is None or m < end)}
        for formula, at in self.curved:
            if at in WITHOUT_JUMP:
                search = self.search(trend(formula, self.formulas.index), at)
                places = [start, *sorted(points)]
                pieces = zip(places, [*places[1:], end], strict=True)
                points.update(x for a, b in pieces for x in search.within(a, b))
        return sorted(points)

    def clearance(self, origin: Fraction, direction: int, reach: Fraction) -> Fraction:
        """How far, up to `reach`, the body goes from `origin` without an edge or a steep part."""
        noise = abs(origin) / 2**self.run.noise_bits if self.is_rounded else 0
        gaps = [(mark - origin) * direction for mark in self.marks]
        gaps += [((point - origin) * direction) % spacing for point, spacing in self.grids]
        is_on_edge = any(abs(gap) <= noise for gap in gaps)
        gaps += [(origin - mark) * direction for mark in self.marks if self.is_wary]
        lengths = [*gaps, *self.scales, *(spacing for _, spacing in self.grids)]
        reach = min([reach, *(length for length in lengths if length > noise)])
        for formula, at in self.curved:
            if at is not At.UNKNOWN:
                reach = self._clear_of((formula, at), origin, direction * reach, is_on_edge)
        return reach

    def _clear_of(self, edge: Edge, origin: Fraction, step: Fraction, on_edge: bool) -> Fraction:
        search, mp = self.search(*edge), self.run.mp
        for bits in (0, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096):
            with mp.workprec(mp.prec + bits):
                low, high = sorted([origin, origin + step / 2**bits])
                found = search.settled(low, high)
                if found is not None and (not found or self._starts_on(search, origin, found)):
                    return high - low
        if not on_edge:
            raise LimitError(f"cannot tell where {brief(edge[0])} passes a break")
        return abs(step)

    def _starts_on(self, search: Crossings, origin: Fraction, found: Sequence[Fraction]) -> bool:
        value = search.value(origin)
        return len(found) == 1 and value is not None and bool(search.levels(Interval(value, value)))


def peaks_of_force(formulas: Formulas) -> list[Fraction]:
    """The ages around which the force of the run's law has a narrow peak or a steep part."""
    run = formulas.run
    if "peaks" not in run.memo:
        run.memo["peaks"], curve = [], run.code.curve
        edges = () if curve.yearly else edges_along(curve.force, AGE)
        kinks = Kinks(edges, Formulas(formulas.compile, run, {}, AGE))
        if kinks.growths or any(at is At.TURN for _, at in edges):
            life = run.life()
            ages = Fraction(life.start), Fraction(min(life.limit, life.start + _OLDEST))
            beyond = kinks.landmarks(ages[1], None) if life.limit == math.inf else []
            run.memo["peaks"] = [*kinks.between(*ages), *beyond]
    return list(run.memo["peaks"])
