"""Many ranges over one body, from running totals: commutation columns for any sum or integral."""

from collections.abc import Callable

import numpy as np

from symact.numeric.arrays.bounded import EPSILON, Bounded
from symact.numeric.arrays.rows import Array, Rows

Total = Callable[[Rows, Array, Array], Bounded]  # from a start up to an end

_MOST_CELLS = 1 << 20


def from_columns(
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
