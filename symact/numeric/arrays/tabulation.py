"""Tables of a formula's values over the range of a call, so that a row costs one look-up.

A table has an axis for each variable that differs between rows. One of them may be continuous,
and is then interpolated. A row that a table cannot answer is spoiled, and computed on its own.
"""

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any

import numpy as np
from sympy import Symbol

from symact.notation.variables import DURATIONS, WHOLE
from symact.numeric.arrays.axes import (
    NODES,
    Axis,
    Line,
    at_panel_end,
    axis_for,
    to_chebyshev,
    to_powers,
)
from symact.numeric.arrays.bounded import EPSILON, Bounded, Code
from symact.numeric.arrays.rows import Array, Call, Rows

Sides = Callable[[Symbol], list[Code] | None]
"""For a variable, codes that change wherever the formula breaks; None if those are not known."""

_FEWEST_ROWS = 200
_MOST_POINTS = 3_000_000
_SLICE = 1 << 15
_DURATIONS = WHOLE | DURATIONS
_TOLERANCE, _ACCURACY = 2e-13, 1e-11
_SPLITS = (2, 2, 3, 2, 2, 2, 2)  # the third step reaches the months of a year


@dataclass(frozen=True)
class Table:
    fixed: dict[Symbol, float]
    axes: dict[Symbol, Axis]
    values: Array  # by cell; with a line, by power and then by cell and panel
    errors: Array
    line: tuple[Symbol, Line] | None = None
    has_breaks: bool = False

    def read(self, rows: Rows, call: Call) -> tuple[Bounded, bool]:
        """The values, and whether every row lay on the axes. A row that did not is NaN."""
        cell: Array = None
        masks: list[Array] = []
        for name, axis in self.axes.items():
            is_whole = call.arrays[name].dtype.kind != "f"
            place, missing = axis.places(rows.columns[name], is_whole)
            cell, masks = _joined(cell, axis.count, place), [*masks, missing]
        if self.line is None:
            places = cell.astype(np.intp)
            found = Bounded(self.values.take(places), self._errors_at(places))
        else:
            name, line = self.line
            panel, inner, missing = line.places(rows.columns[name], self.has_breaks)
            masks.append(missing)
            found = self._interpolated(_joined(cell, line.count, panel).astype(np.intp), inner)
        masks = [mask for mask in masks if mask is not None]
        for mask in masks:
            found.value[mask] = np.nan
        return found, not masks

    def _errors_at(self, places: Array) -> Array:
        return self.errors.take(places) if self.errors.ndim else self.errors

    def _interpolated(self, places: Array, inner: Array) -> Bounded:
        value, term = self.values[-1].take(places), np.empty(len(places))
        for coefficients in self.values[-2::-1]:
            value *= inner
            value += coefficients.take(places, out=term, mode="clip")
        error = self._errors_at(places)
        doubtful = error > _ACCURACY * np.abs(value)
        value[doubtful | at_panel_end(inner) if self.has_breaks else doubtful] = np.nan
        return Bounded(value, error)


def _joined(cell: Array, count: int, place: Array) -> Array:
    if cell is not None:
        cell *= count
        place += cell
    return place


class Tabulated:
    """Code that keeps its latest table. A table never changes, so threads may share it."""

    def __init__(self, code: Code, names: Collection[Symbol], sides: Sides | None) -> None:
        self.code, self.names, self.sides = code, sorted(names, key=str), sides
        self._table: Table | None = None

    def __call__(self, rows: Rows) -> Bounded:
        call = rows.call
        if call is None or not rows.size or not rows.own.isdisjoint(self.names):
            return self.code(rows)
        fixed = {name: rows.columns[name] for name in self.names if not rows.columns[name].ndim}
        if len(fixed) == len(self.names):
            return self.code(rows)
        table = self._table if self._table is not None and self._table.fixed == fixed else None
        found, covered = (None, False) if table is None else table.read(rows, call)
        if not covered and self not in call.tried:
            call.tried.add(self)
            if (table := self._built(call, fixed)) is not None:
                self._table, (found, covered) = table, (table.read(rows, call)[0], True)
                call.tried.add(id(table))
        if found is None or not (covered or id(table) in call.tried):
            return self.code(rows)
        if np.isnan(found.value.min()):
            rows.mark_for_fallback(np.isnan(found.value))
        return found

    def _built(self, call: Call, fixed: dict[Symbol, float]) -> Table | None:
        if call.size < _FEWEST_ROWS:
            return None
        found = {name: axis_for(call.arrays[name]) for name in self.names if name not in fixed}
        axes = {name: axis for name, axis in found.items() if not isinstance(axis, tuple)}
        spans = {name: span for name, span in found.items() if isinstance(span, tuple)}
        cells = math.prod(axis.count for axis in axes.values())
        if not spans and cells <= min(_MOST_POINTS, call.size * (4 if self.sides else 0.5)):
            value, error = _on_grid(self.code, fixed, {n: a.points() for n, a in axes.items()})
            return Table(fixed, axes, value, error if error.any() else np.float64(0))
        if len(spans) != 1 or self.sides is None:
            return None
        ((name, (low, high)),) = spans.items()
        sides = self.sides(name) if 0 < high - low < 1e15 else None
        if sides is None:
            return None
        most = min(call.size / 4, min(_MOST_POINTS, 20 * call.size) / cells) / NODES
        return self._along_line(Table(fixed, axes, None, None), name, (low, high), sides, most)

    def _along_line(
        self, bare: Table, name: Symbol, span: tuple[float, float], sides: list[Code], most: float
    ) -> Table | None:
        """Narrower panels until nearly all have settled, or there would be more than `most`."""
        panels = 32 if not bare.axes else 8
        width = 2.0 ** round(math.log2((span[1] - span[0]) / panels))
        width, best = min(width, 1.0) if sides else width, None
        for split in _SPLITS:
            if (line := Line.over(*span, width)).count > most:
                break
            points = {n: axis.points() for n, axis in bare.axes.items()} | {name: line.points()}
            powers, errors, failed = _fitted(self.code, sides, bare.fixed, points)
            if failed < 0.5:
                best = Table(bare.fixed, bare.axes, powers, errors, (name, line), bool(sides))
            if failed < 0.04:
                break
            width /= split
        return best


def _on_grid(code: Code, fixed: dict[Symbol, Any], points: dict[Symbol, Array]) -> Bounded:
    """`code` at every combination of the points, with NaN where it has no sound value."""
    # Durations change fastest, so that the ranges over one body lie in one slice.
    wanted, order = list(points), sorted(points, key=lambda name: name.name in _DURATIONS)
    points = {name: points[name] for name in order}
    shape = tuple(map(len, points.values()))
    found = Bounded(*np.empty((2, math.prod(shape))))
    for start in range(0, len(found.value), _SLICE):
        part = slice(start, min(start + _SLICE, len(found.value)))
        places = np.unravel_index(np.arange(part.start, part.stop), shape)
        columns = {name: p[place] for (name, p), place in zip(points.items(), places, strict=True)}
        rows, spoiled = Rows.watched({**fixed, **columns}, part.stop - start)
        value, error = code(rows)
        spoiled |= ~np.isfinite(value + error)
        found.value[part], found.error[part] = np.where(spoiled, np.nan, value), error
        found.error[part][spoiled] = 0.0
    back = [order.index(name) for name in wanted]
    return Bounded(*(part.reshape(shape).transpose(back).ravel() for part in found))


def _fitted(
    code: Code, sides: list[Code], fixed: dict[Symbol, Any], points: dict[Symbol, Array]
) -> tuple[Array, Array, float]:
    """The polynomial of each panel, its error, and the share of the panels that have none."""
    values, errors = (part.reshape(-1, NODES) for part in _on_grid(code, fixed, points))
    series, size = values @ to_chebyshev(), np.abs(values).max(axis=1)
    rest, noise = np.abs(series[:, -3:]).sum(axis=1), errors.max(axis=1)
    settled = rest <= _TOLERANCE * size + noise
    for side in sides:
        seen = _on_grid(side, fixed, points).value.reshape(-1, NODES)
        settled &= (seen == seen[:, :1]).all(axis=1)
    needed = np.abs(series[settled]) > 16 * EPSILON * size[settled, None]
    degree = max(np.flatnonzero(needed.any(axis=0)), default=0) + 1
    powers = series[:, :degree] @ to_powers()[:degree, :degree]
    powers[~settled] = np.nan
    errors = np.where(settled, rest + 3 * noise + 32 * EPSILON * size, 0.0)
    exists = np.isfinite(size)
    return powers.T.copy(), errors, (exists & ~settled).sum() / max(1, exists.sum())
