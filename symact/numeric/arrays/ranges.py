"""Sums, products and integrals whose limits differ from row to row."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np
from sympy import Integral, Product, Sum, Symbol

from symact.basis.schedule import ENDLESS
from symact.limits import MAX_TERMS, tick
from symact.numeric.arrays.bounded import EPSILON, Bounded, Code
from symact.numeric.arrays.rows import Array, Rows
from symact.numeric.exact.edges import NEAR_MARK

_BLOCK = 1 << 13  # values computed at once: about what the processor's cache holds
_NEGLIGIBLE = 1e-17
_PATIENCE = 300_000  # terms of an infinite series
_AHEAD = 2.0 ** np.arange(1, 9)
_REMOTE = 1e30
_TOLERANCE = 1e-13
_MAX_DEPTH, _MAX_PANELS = 45, 2000


def _gauss(count: int) -> tuple[Array, Array]:
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return (nodes + 1) / 2, weights / 2


_COARSE, _FINE = _gauss(10), _gauss(14)
_NODES = np.concatenate([_COARSE[0], _FINE[0], [1e-9, 1 - 1e-9]])


@dataclass
class Span:
    """The body may change at `marks`, and on `grids`: each a point and a spacing."""

    rows: Rows
    body: Code
    index: Symbol
    marks: list[Array]
    grids: list[tuple[Array, Array]]
    # For a row with curved edges or steep parts: all its cuts in a range, or None if unknown.
    # In a range without end, they are the places at which a factor turns.
    cuts: Callable[[int, float, float], list[float] | None] | None = None
    searched: Array = None  # which rows those are
    may_turn: bool = False  # whether there may be such places
    # Edges that are straight on each panel: the formula, its derivative, whether it is a floor's.
    sawteeth: list[tuple[Code, Array, bool]] = field(default_factory=list)
    growth: Code | None = None  # the logarithmic derivative of a body that turns only once
    is_open: bool = False  # whether a curved edge could hide something in the tail

    def values(self, owners: Array, places: Array, quiet: bool = False) -> Bounded:
        """The body at places[j], in the row owners[j]."""
        value, error = np.empty(len(places)), np.empty(len(places))
        for start in range(0, len(places), _BLOCK):
            tick()
            part = slice(start, start + _BLOCK)
            rows = self.rows.take(owners[part], quiet).having(self.index, places[part])
            value[part], error[part] = self.body(rows)
        return Bounded(value, error)

    def has_faded(
        self, owners: Array, start: Array, place: Array, size: Array, silence: float
    ) -> Array:
        """Whether the body is negligible beyond `place` too, as it was for the last `silence`."""
        ahead = [start + (place - start) * factor for factor in _AHEAD]
        ahead += [
            np.maximum(place, np.ceil(m[owners] - start) + start + step)
            for m in self.marks
            for step in (0, 1)
        ]
        faded = np.ones(len(owners), dtype=bool)
        if self.is_open:
            self.mark_for_fallback(owners)
            return faded
        if self.growth is not None:
            remote = np.full(len(owners), _REMOTE)
            growth = replace(self, body=self.growth).values(owners, remote, quiet=True).value
            self.mark_for_fallback(owners[(size == 0) | ~(growth < -1e-9)])
        for mark in (mark[owners] for mark in self.marks):
            # Only the exact evaluator looks between marks that lie far out.
            self.mark_for_fallback(owners[(mark - start > NEAR_MARK) & (mark < ENDLESS / 1e9)])
            faded &= ~((place < mark) & (mark - start <= NEAR_MARK))
        for _, spacing in self.grids:
            faded &= spacing[owners] <= silence
        for far in ahead:
            value = np.abs(self.values(owners, far, quiet=True).value)
            faded &= ~(value * (far - start) > 100 * _NEGLIGIBLE * size)
        for j in np.flatnonzero(faded) if self.cuts and self.may_turn else ():
            turns = self.cuts(owners[j], start[j], np.inf)  # type: ignore[misc]
            last = np.inf if turns is None else max(turns, default=place[j])
            self.mark_for_fallback(owners[j : j + bool(is_far := last - start[j] > NEAR_MARK)])
            faded[j] = is_far or last <= place[j]
        return faded

    def mark_for_fallback(self, owners: Array) -> None:
        self.rows.take(owners).mark_for_fallback(len(owners) > 0)


def _ragged(counts: Array) -> tuple[Array, Array]:
    """For runs of these lengths: the run of each item, and its place within the run."""
    runs = np.repeat(np.arange(len(counts)), counts)
    return runs, np.arange(len(runs)) - np.repeat(np.cumsum(counts) - counts, counts)


def _batches(owners: Array, width: float) -> Iterator[Array]:
    step = max(1, int(4 * _BLOCK // width))
    return (owners[start : start + step] for start in range(0, len(owners), step))


def series(span: Span, start: Array, end: Array) -> Bounded:
    length = np.rint(end - start)
    total, size, error, latest = np.zeros((4, span.rows.size))
    span.rows.mark_for_fallback(too_long := np.isfinite(length) & (length > MAX_TERMS))
    active, done, width = np.flatnonzero((length > 0) & ~too_long), 0, 16
    while len(active):
        tick()
        for batch in _batches(active, width):
            runs, places = _ragged(np.minimum(length[batch] - done, width).astype(np.intp))
            terms = span.values(batch[runs], start[batch][runs] + done + places)
            total[batch] += np.bincount(runs, terms.value)
            error[batch] += np.bincount(runs, terms.error)
            latest[batch] = np.bincount(runs, np.abs(terms.value))
        size[active] += latest[active]
        done, silence = done + width, width
        width = min(max(width, done // 4), 8192)
        going = (length > done) & np.isfinite(total)
        quiet = active[np.isinf(length[active]) & (latest[active] <= _NEGLIGIBLE * size[active])]
        going[quiet] &= ~span.has_faded(
            quiet, start[quiet], start[quiet] + done, size[quiet], silence
        )
        active = active[going[active]]
        if done > _PATIENCE:
            span.mark_for_fallback(active[np.isinf(length[active])])
            active = active[np.isfinite(length[active])]
    return Bounded(total, error + EPSILON * (size - np.abs(total)))


def product(span: Span, start: Array, end: Array) -> Bounded:
    length = np.rint(end - start)
    value, error = np.ones(span.rows.size), np.zeros(span.rows.size)
    span.rows.mark_for_fallback(too_long := length > _PATIENCE)
    active, done = np.flatnonzero((length > 0) & ~too_long), 0
    while len(active):
        tick()
        factor = span.values(active, start[active] + done)
        error[active] = error[active] * np.abs(factor.value) + np.abs(value[active]) * factor.error
        excused = (value[active] == 0) & np.isnan(factor.value)
        error[active[excused]] = 0.0
        value[active] *= np.where(excused, 0.0, factor.value)
        done += 1
        active = active[length[active] > done]
    return Bounded(value, error)


def integral(span: Span, start: Array, end: Array) -> Bounded:
    """Stretches that double in length, each cut at its kinks and halved until two rules agree."""
    sums = np.zeros((3, span.rows.size))  # value, size, error
    active, done, width = np.flatnonzero(end > start), 0.0, 16.0
    while len(active):
        tick()
        before = sums[1, active]
        for batch in _batches(active, 30 * (width if span.grids else 4)):
            low = start[batch] + done
            _refine(span, sums, *_panels(span, batch, low, np.minimum(low + width, end[batch])))
        done, width = done + width, 2 * width
        going = (end > start + done) & np.isfinite(sums[0])
        quiet = active[
            np.isinf(end[active]) & (sums[1, active] - before <= 1e-15 * sums[1, active])
        ]
        edge = np.abs(span.values(quiet, start[quiet] + done + 1e-3, quiet=True).value) * done
        quiet = quiet[~(edge > _NEGLIGIBLE * sums[1, quiet])]
        going[quiet] &= ~span.has_faded(
            quiet, start[quiet] + 1e-3, start[quiet] + done, sums[1, quiet], width / 2
        )
        active = active[going[active]]
        if done > (1e4 if span.grids else 1e9):
            span.mark_for_fallback(active)
            break
    # A body may fall so steeply that it is 0 wherever it was tried.
    nought = np.flatnonzero((sums[1] == 0) & (end > start))
    opening = np.abs(span.values(nought, start[nought], quiet=True).value)
    span.mark_for_fallback(nought[(opening > 0) | (span.growth is not None)])
    return Bounded(sums[0], sums[2] + EPSILON * (sums[1] - np.abs(sums[0])))


def _panels(span: Span, batch: Array, low: Array, high: Array) -> tuple[Array, Array, Array]:
    everyone = np.arange(len(batch))
    cuts = [(everyone, low), (everyone, high)]
    cuts += [(everyone, np.clip(mark[batch], low, high)) for mark in span.marks]
    for origin, spacing in ((a[batch], b[batch]) for a, b in span.grids):
        first = np.ceil((low - origin) / spacing)
        counts = np.nan_to_num(np.floor((high - origin) / spacing) - first + 1)
        span.mark_for_fallback(batch[counts > _PATIENCE])
        runs, places = _ragged(np.where(counts > _PATIENCE, 0, counts).astype(np.intp))
        cuts.append((runs, origin[runs] + (first[runs] + places) * spacing[runs]))
    cuts = [(batch[runs], points) for runs, points in cuts]
    if span.cuts is not None:
        for place in np.flatnonzero(span.searched[batch]):
            found = span.cuts(batch[place], low[place], high[place])
            span.mark_for_fallback(batch[place : place + (found is None)])
            cuts.append((np.full(len(found or ()), batch[place]), np.array(found or ())))
    for edge, pace, is_whole in span.sawteeth:
        cuts.append(_crossings(replace(span, body=edge), pace, is_whole, *_between(cuts)))
    return _between(cuts)


def _crossings(
    span: Span, pace: Array, is_whole: bool, owners: Array, lows: Array, widths: Array
) -> tuple[Array, Array]:
    """Where the body of `span`, a line on each panel, is 0 or, if `is_whole`, a whole number."""
    middles, pace = lows + widths / 2, pace[owners]
    values, reach = span.values(owners, middles, quiet=True).value, np.abs(pace) * widths / 2
    first, last = np.floor(values - reach) + 1, np.ceil(values + reach) - 1
    first, last = (first, last) if is_whole else (np.maximum(first, 0), np.minimum(last, 0))
    counts = np.maximum(last - first + 1, 0)
    span.mark_for_fallback(owners[unknown := ~(counts <= _PATIENCE)])
    runs, places = _ragged(np.where(unknown, 0, counts).astype(np.intp))
    return owners[runs], middles[runs] + (first[runs] + places - values[runs]) / pace[runs]


def _between(cuts: list[tuple[Array, Array]]) -> tuple[Array, Array, Array]:
    """The row, the start and the width of each panel between the cuts of a row."""
    owners, points = (np.concatenate(parts) for parts in zip(*cuts, strict=True))
    order = np.lexsort((points, owners))
    owners, points = owners[order], points[order]
    real = (owners[1:] == owners[:-1]) & (np.diff(points) > 1e-14 * np.abs(points[1:]))
    return owners[1:][real], points[:-1][real], np.diff(points)[real]


def _refine(span: Span, sums: Array, owners: Array, lows: Array, widths: Array) -> None:
    count = span.rows.size
    allowed = np.bincount(owners, minlength=count) + _MAX_PANELS
    for _ in range(_MAX_DEPTH):
        if not len(owners):
            return
        places = lows[:, None] + widths[:, None] * _NODES
        found = span.values(np.repeat(owners, len(_NODES)), places.ravel())
        values, errors = (part.reshape(places.shape) for part in found)
        fine = slice(len(_COARSE[0]), -2)
        value, size, error = (
            part[:, fine] @ _FINE[1] * widths for part in (values, abs(values), errors)
        )
        doubt = np.abs(values[:, : fine.start] @ _COARSE[1] * widths - value)
        # A step may lie between an end of the panel and its nodes.
        least, most, ends = values[:, fine].min(axis=1), values[:, fine].max(axis=1), values[:, -2:]
        excess = np.fmax(ends.max(axis=1) - most, least - ends.min(axis=1))
        doubt = np.maximum(doubt, np.where(excess > most - least, excess * widths * 1e-3, 0))
        # Floats place a narrow panel only roughly.
        error = error + size * np.where(widths < 1e-4 * abs(lows), EPSILON * abs(lows) / widths, 0)
        whole = sums[1] + np.bincount(owners, size, count)
        rough = doubt > _TOLERANCE * whole[owners] + 2 * error
        sums += [np.bincount(owners[~rough], part[~rough], count) for part in (value, size, error)]
        crowded = np.bincount(owners[rough], minlength=count) > allowed
        span.rows.mark_for_fallback(crowded)
        rough &= ~crowded[owners]
        owners, widths = np.tile(owners[rough], 2), np.tile(widths[rough] / 2, 2)
        lows = np.concatenate([lows[rough], lows[rough] + widths[: len(widths) // 2]])
    span.mark_for_fallback(owners)


RULES = {Sum: series, Product: product, Integral: integral}
