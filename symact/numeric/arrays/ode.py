"""Differential equations for many rows at once, by SciPy's Dormand-Prince method of order 8.

Between its breaks, each row's time is scaled to 0..1, so that the rows share their steps.
"""

import math
from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np

from symact.limits import MAX_ODE_STEPS, MAX_YEARS, tick
from symact.notation.conditions import TIME
from symact.notation.nodes.system import Horizon, Intensity, OdeNode, Solved
from symact.numeric.arrays import bounded
from symact.numeric.arrays.bounded import Bounded, Code
from symact.numeric.arrays.breaks import Breaks, Compiles
from symact.numeric.arrays.ranges import Span
from symact.numeric.arrays.rows import Array, Rows

# SciPy controls the mean square of all errors, so one row's may be some times the tolerance.
_TOLERANCE, _BATCH, _FEW = 2e-11, 4096, 64
_INSET = 1e-10  # years: an input is taken inside its stretch, never on a break
_STRETCH, _STEP = 60.0, 2.5  # years; a longer step could pass over a peak in an intensity
_NEGLIGIBLE = 1e-14


class _Marcher:
    def __init__(self, expr: OdeNode, compile: Compiles) -> None:
        self.system, output = expr.args[:2]
        inputs, self.terms = self.system.expanded
        codes = [(compile(each), TIME in each.free_symbols) for each in inputs]
        self.fixed = {place: code for place, (code, moves) in enumerate(codes) if not moves}
        self.moving = {place: code for place, (code, moves) in enumerate(codes) if moves}
        self.initial = list(map(compile, self.system.args[1]))
        self.jumps = [(compile(t), int(row), compile(c)) for t, row, c in self.system.args[2]]
        self.breaks = Breaks(compile, self.system.outline, TIME, in_panels=False)
        self._output = compile(output)
        self.ends = list(map(compile, expr.args[2:]))

    def times(self, rows: Rows, codes: list[Code]) -> list[Array]:
        found = [rows.full(bounded.snapped(rows, code(rows))) for code in codes]
        return [_finite(rows, time) for time in found]

    def opening(self, rows: Rows, start: Array) -> Array:
        values = np.array([rows.full(code(rows).value) for code in self.initial], dtype=float)
        self._jump(rows, values, start)
        return values

    def output(self, rows: Rows, values: Array, time: Array) -> Bounded:
        for name, column in zip([*self.system.unknowns, TIME], [*values, time], strict=True):
            rows = rows.having(name, column)
        return self._output(rows)

    def _jump(self, rows: Rows, values: Array, now: Array) -> None:
        for time, row, amount in self.jumps:
            due = np.flatnonzero(np.abs(time(rows).value - now) < _INSET)
            if len(due):
                values[row, due] += amount(rows.take(due)).value

    def march(self, rows: Rows, values: Array, start: Array, end: Array) -> None:
        """Changes `values` from those at `start` to those at `end`."""
        span, now = self.breaks.span(rows, self._output), np.array(start, dtype=float)
        marks = [*span.marks, *_searched_marks(span, now, end)]
        fixed = {place: _finite(rows, code(rows).value) for place, code in self.fixed.items()}
        direction = np.sign(end - start)
        while len(left := np.flatnonzero((end - now) * direction > _INSET)):
            # The tolerance follows the size of the payments, so a stretch must not be long.
            length = np.minimum(np.abs(end - now), np.maximum(_STRETCH, np.abs(now) / 6))
            for mark in marks:
                ahead = (mark - now) * direction
                length = np.where(ahead > _INSET, np.minimum(length, ahead), length)
            for origin, spacing in span.grids:
                ahead = ((origin - now) * direction - _INSET) % spacing + _INSET
                length = np.minimum(length, ahead)
            left = left[np.argsort(length[left])]
            for batch in np.array_split(left, -(-len(left) // _BATCH)):
                own, move = rows.take(batch), (length * direction)[batch]
                known = {n: value[batch] if np.ndim(value) else value for n, value in fixed.items()}
                found = self._across(own, known, values[:, batch], now[batch], move)
                now[batch] += move
                self._jump(own, found, now[batch])
                values[:, batch] = found

    def _across(
        self, rows: Rows, fixed: dict[int, Array], values: Array, start: Array, length: Array
    ) -> Array:
        from scipy.integrate import DOP853

        inset = np.minimum(_INSET / np.abs(length), 0.25)

        def derivatives(
            place: float, flat: Array, size: Callable[[Array], Array] | None = None
        ) -> Array:
            time = start + length * (
                place if 0.01 < place < 0.99 else np.clip(place, inset, 1 - inset)
            )
            timed = rows.having(TIME, time)
            inputs = fixed | {
                n: _finite(rows, code(timed).value) for n, code in self.moving.items()
            }
            now, found = flat.reshape(values.shape), np.zeros(values.shape)
            for term in self.terms:
                factors = [*(inputs[n] for n in term.inputs), *(now[n] for n in term.unknowns)]
                part = reduce(np.multiply, factors, float(term.number))
                found[term.row] += part if size is None else size(part)
            return (found * length).ravel()

        values = np.nan_to_num(values, posinf=0, neginf=0)
        paid = np.abs(derivatives(0.5, 0 * values, np.abs)).reshape(values.shape)
        floor = paid / 100 + 1e-12 * np.maximum(paid, np.abs(values)).max(axis=0) + 1e-280
        first = 1 / min(max(1, math.ceil(np.abs(length).max() / _STEP)), 30)
        tolerance = _TOLERANCE / (10 if values.size <= _FEW else 1)  # few rows can afford it
        solver = DOP853(
            derivatives,
            0,
            values.ravel(),
            1,
            rtol=tolerance,
            atol=tolerance * floor.ravel(),
            first_step=first,
            max_step=first * 1.0001 if self.moving else 1,
        )
        for _ in range(MAX_ODE_STEPS):
            tick()
            if solver.status == "running":
                solver.step()
            if solver.status != "running":
                break
        rows.mark_for_fallback(solver.status != "finished")
        return solver.y.reshape(values.shape) * (solver.status == "finished")


def _searched_marks(span: Span, start: Array, end: Array) -> Array:
    """The cuts at curved edges, as columns. A row with fewer cuts repeats its start."""
    found = {}
    for row in np.flatnonzero(span.searched & (start != end)).tolist() if span.cuts else ():
        found[row] = span.cuts(row, *sorted((start[row], end[row])))  # type: ignore[misc]
    span.mark_for_fallback(np.array([row for row in found if found[row] is None], dtype=np.intp))
    marks = np.tile(start, (max((len(cuts or ()) for cuts in found.values()), default=0), 1))
    for row, cuts in found.items():
        marks[: len(cuts or ()), row] = cuts or ()
    return marks


def _finite(rows: Rows, value: Array) -> Array:
    """A row without a value must not stop the others."""
    if np.isfinite(np.sum(value)):
        return value
    rows.mark_for_fallback(~np.isfinite(value))
    return np.where(np.isfinite(value), value, 0.0)[()]


def solved(expr: Solved, compile: Compiles) -> Code:
    marcher = _Marcher(expr, compile)

    def code(rows: Rows) -> Bounded:
        start, end = marcher.times(rows, marcher.ends)
        values = marcher.opening(rows, start)
        marcher.march(rows, values, start, end)
        return marcher.output(rows, values, end)

    return code


def horizon(expr: Horizon, compile: Compiles) -> Code:
    marcher = _Marcher(expr, compile)

    def code(caller: Rows) -> Bounded:
        rows, spoiled = Rows.watched(caller.columns, caller.size)
        (start,) = marcher.times(rows, marcher.ends)
        marks = marcher.breaks.span(rows, marcher.ends[0]).marks
        earliest = reduce(
            np.maximum, (np.where(mark < MAX_YEARS, mark, 0) for mark in marks), start
        )
        values, now, going = marcher.opening(rows, start), start, ~spoiled
        while going.any():
            tick()
            # Short stretches, since the force of mortality soon makes the equations stiff.
            later = now + going * np.maximum(4, (now - start) // 12)
            marcher.march(rows, values, now, later)
            now, left = later, marcher.output(rows, values, later).value
            going &= ~spoiled & ((left > _NEGLIGIBLE) | (now < earliest))
            rows.mark_for_fallback(going & (now - start > MAX_YEARS))
        caller.mark_for_fallback(spoiled)
        return Bounded(np.where(spoiled, start, now))

    return code


def intensity(expr: Intensity, compile: Compiles) -> Code:
    value = compile(expr.args[0])

    def code(rows: Rows) -> Bounded:
        found = value(rows)
        if not rows.size or not np.min(found.value) < 0:
            return found
        rows.mark_for_fallback(found.value < -found.error)
        return found._replace(value=np.maximum(found.value, 0))

    return code


RULES: dict[type, Callable[[Any, Compiles], Code]] = {
    Solved: solved,
    Horizon: horizon,
    Intensity: intensity,
}
