"""The arrays that a caller passes, read a block at a time."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from sympy import Expr

from symact.errors import RowError, SymactError
from symact.notation.numbers import widened
from symact.numeric.arrays.rows import Array


class Columns:
    """Arrays broadcast to one shape, as if flat. None of them is copied whole."""

    def __init__(self, given: Mapping[Expr, Any]) -> None:
        self.arrays = {name: _numbers(value, str(name)) for name, value in given.items()}
        try:
            self.shape = np.broadcast_shapes(*(array.shape for array in self.arrays.values()))
        except ValueError:
            shapes = ", ".join(f"{name} {array.shape}" for name, array in self.arrays.items())
            raise SymactError(f"the shapes do not broadcast: {shapes}") from None
        self.size = math.prod(self.shape)
        self._flat = {name: self._flattened(array) for name, array in self.arrays.items()}

    def _flattened(self, array: Array) -> Array:
        if array.size == 1:
            return np.float64(array.flat[0])
        if array.size == self.size and (array.ndim == 1 or array.flags.c_contiguous):
            return array.reshape(-1)
        return np.broadcast_to(array, self.shape).flat

    def at(self, places: slice | Array) -> dict[Expr, Array]:
        return {
            name: flat if isinstance(flat, float) else flat[places].astype(float, copy=False)
            for name, flat in self._flat.items()
        }

    def index(self, place: int) -> tuple[int, ...]:
        return tuple(map(int, np.unravel_index(place, self.shape)))


def _numbers(value: Any, name: str) -> Array:
    problem = f"{name} must be real numbers, with none missing"
    try:
        array = np.asarray(value)
    except (TypeError, ValueError):
        raise SymactError(problem) from None
    if np.ma.is_masked(value):
        raise _at_first(np.ma.getmaskarray(value), problem)
    if array.dtype.kind == "f" and array.dtype.itemsize < 8:
        return widened(array)
    if array.dtype.kind in "biuf":
        return array
    cells = array if array.dtype.kind == "O" else np.asarray(value, dtype=object)
    bad = np.vectorize(_is_no_number, otypes=[bool])(cells)
    if array.dtype.kind in "mMc" or bad.any():
        raise _at_first(bad, problem)
    return cells.astype(float)


def _is_no_number(cell: Any) -> bool:
    try:
        return isinstance(cell, str | bytes) or math.isnan(cell)
    except (TypeError, ValueError, OverflowError):
        return True


def _at_first(bad: Array, problem: str) -> SymactError:
    if not bad.ndim or not bad.any():
        return SymactError(problem)
    return RowError(problem, tuple(map(int, np.unravel_index(bad.argmax(), bad.shape))))
