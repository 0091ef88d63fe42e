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
    (heads, head_errors), (tails, tail_errors) = _running(value, error)
    # A difference of running totals keeps more digits from the side where they are smaller.
    by_head, by_tail = head_errors[high], tail_errors[low]
    values = np.where(by_head <= by_tail, heads[high] - heads[low], tails[low] - tails[high])
    errors = np.minimum(by_head, by_tail) * (low != high)
    left = np.zeros(size, dtype=bool)
    if spoiled.any():
        bad = _from_first(spoiled.reshape(-1, count))
        left = bad[high] != bad[low]
    left |= errors > 1e-11 * np.abs(values)
    return Bounded(values, errors), np.flatnonzero(left)


def _from_first(cells: Array) -> Array:
    return np.pad(cells.cumsum(axis=1), ((0, 0), (1, 0))).ravel()


def _from_last(cells: Array) -> Array:
    return np.pad(cells[:, ::-1].cumsum(axis=1)[:, ::-1], ((0, 0), (0, 1))).ravel()


def _running(value: Array, error: Array) -> tuple[tuple[Array, Array], tuple[Array, Array]]:
    doubt = error + EPSILON * np.abs(value)
    return (_from_first(value), _from_first(doubt)), (_from_last(value), _from_last(doubt))
