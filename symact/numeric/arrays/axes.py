"""The axes of a table of values: the whole numbers in a range, a few levels, or a line."""

import math
from dataclasses import dataclass
from functools import cache
from typing import TypeAlias

import numpy as np
from numpy.polynomial import chebyshev

from symact.numeric.arrays.rows import Array

NODES = 14  # in each panel of a line
_INSET = 1e-9  # of the outer nodes, so that a break at a panel's end is met from inside
_SAMPLE, _MOST_LEVELS = 4096, 1024


@dataclass(frozen=True)
class Wholes:
    low: float
    count: int

    def points(self) -> Array:
        return self.low + np.arange(self.count)

    def places(self, column: Array, is_whole: bool) -> tuple[Array, Array]:
        """The place of each value, and a mask of those that have none, or None."""
        place = column - self.low
        inside = place.min() >= 0 and place.max() < self.count
        if inside and (is_whole or (np.floor(column) == column).all()):
            return place, None
        missing = ~((place >= 0) & (place < self.count) & (np.floor(column) == column))
        return np.where(missing, 0.0, place), missing


@dataclass(frozen=True)
class Levels:
    values: Array

    @property
    def count(self) -> int:
        return len(self.values)

    def points(self) -> Array:
        return self.values

    def places(self, column: Array, is_whole: bool) -> tuple[Array, Array]:
        place = np.searchsorted(self.values[:-1], column)
        missing = self.values.take(place) != column
        return place.astype(float), missing if missing.any() else None


@dataclass(frozen=True)
class Line:
    """`count` panels from `low` on, each with a polynomial of its own."""

    low: float
    width: float
    count: int

    @classmethod
    def over(cls, low: float, high: float, width: float) -> "Line":
        first = math.floor(low / width)
        return cls(first * width, width, math.floor(high / width) - first + 1)

    def points(self) -> Array:
        return (
            self.low + self.width * (np.arange(self.count)[:, None] + (_nodes() + 1) / 2)
        ).ravel()

    def places(self, column: Array, has_breaks: bool) -> tuple[Array, Array, Array]:
        """The panel of each value, its place there from -1 to 1, and those outside, or None."""
        scaled = (column - self.low) / self.width
        panel = np.floor(scaled)
        inner = 2 * (scaled - panel) - 1
        if not has_breaks and panel.min() >= 0 and panel.max() < self.count:
            return panel, inner, None
        missing = ~((panel >= 0) & (panel < self.count))
        return np.where(missing, 0.0, panel), inner, missing if missing.any() else None


Axis: TypeAlias = Wholes | Levels


def at_panel_end(inner: Array) -> Array:
    return np.abs(inner) > 1 - _INSET


@cache
def _nodes() -> Array:
    return (1 - _INSET) * chebyshev.chebpts2(NODES)


@cache
def to_chebyshev() -> Array:
    """From the values at the nodes to the coefficients, by multiplying from the right."""
    return np.linalg.inv(chebyshev.chebvander(_nodes(), NODES - 1)).T


@cache
def to_powers() -> Array:
    """From Chebyshev coefficients to those of the powers."""
    rows = (chebyshev.cheb2poly(row) for row in np.eye(NODES))
    return np.array([np.pad(row, (0, NODES - len(row))) for row in rows])


def axis_for(array: Array) -> Axis | tuple[float, float]:
    """The axis that a sample suggests, or for values that hardly repeat their range."""
    low, high = float(array.min()), float(array.max())
    places = np.arange(0, array.size, array.size // _SAMPLE + 1)
    # Without the jitter, a pattern that repeats could hide most of its values.
    levels = np.unique(array.flat[np.minimum(places + places**2 % 97, array.size - 1)])
    levels = np.union1d(levels, array.flat[:_SAMPLE]).astype(float)
    few = len(levels) <= min(_MOST_LEVELS, array.size // 8 + 1)
    whole = math.isfinite(high - low) and (np.floor(levels) == levels).all()
    if whole and high - low < 4 * len(levels) + 16:
        return Wholes(math.floor(low), int(high - math.floor(low)) + 1)
    for start in range(0, array.size if few else 0, 8 * _SAMPLE):
        levels = np.union1d(levels, array.flat[start : start + 8 * _SAMPLE])[: 4 * _MOST_LEVELS]
    return Levels(levels) if few else (low, high)
