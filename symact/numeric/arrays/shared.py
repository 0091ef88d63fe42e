"""Many ranges over one body, from running totals: commutation columns for any sum or integral."""

from collections.abc import Callable

import numpy as np
from sympy import Basic

from symact.numeric.arrays import bounded, functions
from symact.numeric.arrays.bounded import EPSILON, Bounded, Code
from symact.numeric.arrays.rows import Array, Rows, anywhere

Total = Callable[[Rows, Array, Array], Bounded]  # from a start up to an end

_MOST_CELLS = 1 << 20


def between(total: Total, limits: list[Code], discrete: bool, rows: Rows) -> Bounded:
    """`total` runs upwards, and leaves out the end of a sum."""
    start, end = (rows.full(bounded.snapped(rows, limit(rows))) for limit in limits)
    if not discrete:
        value, error = total(rows, np.minimum(start, end), np.maximum(start, end))
        return Bounded(np.where(end < start, -value, value), error)
    length = bounded.snapped(rows, Bounded(end - start + 1, 1e-12))
    rows.mark_for_fallback(length != np.rint(length))
    return total(rows, start, start + np.maximum(np.rint(length), 0))


def sharing(
    total: Total, names: set[Basic], discrete: bool, rows: Rows, start: Array, end: Array
) -> Bounded:
    """Rows that agree in the variables of the body share the work on it."""
    if rows.size < 16:
        return total(rows, start, end)
    groups, back = rows.distinct(names)
    on_one_grid = not discrete or not anywhere((start - start[0]) % 1)
    shared = (
        on_one_grid and groups.size < rows.size and _from_columns(groups, back, start, end, total)
    )
    if not shared:
        ends = rows.having("start", start).having("end", end)
        distinct, back = ends.distinct([*names, "start", "end"])
        found = total(distinct, distinct.columns["start"], distinct.columns["end"])
        return found.take(distinct, back)
    found, left = shared
    functions.fill(rows, lambda part: total(part, start[left], end[left]), left, found)
    return found


def _from_columns(
    groups: Rows, back: Array, start: Array, end: Array, piece: Total
) -> tuple[Bounded, Array] | None:
    """The total of each range, and the rows left unanswered; None if this would save no work.

    The ranges of a row `back[j]` of `groups` share their body. Their ends cut it into pieces.
    """
    size = len(back)
    ends, place = Rows.watched({0: np.concatenate([start, end])}, 2 * size)[0].distinct([0])
    cuts = ends.columns[0]
    count = len(cuts) - 1
    if not 0 < groups.size * count <= min(4 * size, _MOST_CELLS) or np.isnan(cuts[-1]):
        return None
    cells = groups.take(np.repeat(np.arange(groups.size), count))
    cells, spoiled = Rows.watched(cells.columns, cells.size)
    found = piece(cells, np.tile(cuts[:-1], groups.size), np.tile(cuts[1:], groups.size))
    spoiled |= ~np.isfinite(found.value + found.error)
    value, error = (np.where(spoiled, 0.0, part).reshape(-1, count) for part in found)
    low, high = (back * (count + 1) + part for part in (place[:size], place[size:]))
    # A difference of running totals keeps more digits from the side where they are smaller.
    sizes = _running(np.abs(value))
    by_tail = sizes[1][low] < sizes[0][high]
    offset = by_tail * sizes.shape[1]
    far, near = np.where(by_tail, low, high) + offset, np.where(by_tail, high, low) + offset
    totals, errors = (_running(part).ravel() for part in (value, error))
    values = totals[far] - totals[near]
    rounding = EPSILON * (sizes.ravel()[far] - np.abs(values)) * (low != high)
    left = rounding > 1e-13 * np.abs(values)
    if spoiled.any():
        bad = _running(spoiled.reshape(-1, count))[0]
        left |= bad[high] != bad[low]
    return Bounded(values, errors[far] - errors[near] + rounding), np.flatnonzero(left)


def _running(cells: Array) -> Array:
    """The totals before each cut and those after it, each flat."""
    totals = np.zeros((2, len(cells), cells.shape[1] + 1))
    np.cumsum(cells, axis=1, out=totals[0, :, 1:])
    np.cumsum(cells[:, ::-1], axis=1, out=totals[1, :, -2::-1])
    return totals.reshape(2, -1)
