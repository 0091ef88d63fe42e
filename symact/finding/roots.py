"""All the solutions of a few equations that elimination cannot take further, from many starts."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from sympy import Expr, Symbol

from symact.basis.basis import Basis
from symact.limits import tick
from symact.numeric.arrays.compiled import Compiled

Array = Any
_SCALE, _SMALLEST = 1e-4, 1e-9
_EXACT, _STEP, _ROUNDS, _STARTS = 1e-10, 1e-5, 60, 24


@dataclass(frozen=True)
class Unknown:
    """It lies above `low`, if that is given, and is sought up to `reach` from there."""

    symbol: Symbol
    low: float | None
    reach: float = 300.0

    def value(self, place: Array) -> Array:
        return _SCALE * np.sinh(place) if self.low is None else self.low + np.exp(place)

    @property
    def span(self) -> tuple[float, float]:
        far = np.arcsinh(self.reach / _SCALE)
        return (-far, far) if self.low is None else (np.log(_SMALLEST), np.log(self.reach))


@dataclass(frozen=True)
class Root:
    point: dict[Symbol, float]
    value: float
    misfit: float  # as a share of what the rounding allows
    is_exact: bool
    is_determined: bool
    is_redundant: bool  # whether some equation says nothing new
    fixed: frozenset[Symbol] = frozenset()  # the unknowns that the equations determine

    @property
    def settled(self) -> dict[Symbol, float]:
        return {name: value for name, value in self.point.items() if name in self.fixed}


class Search:
    def __init__(
        self,
        equations: Sequence[tuple[Expr, Expr, float]],
        target: Expr,
        unknowns: Sequence[Unknown],
        basis: Basis,
    ) -> None:
        """Each equation comes with the share by which its sides may differ."""
        names, self.unknowns = [each.symbol for each in unknowns], unknowns
        self.sides = [[Compiled(names, side, basis) for side in each[:2]] for each in equations]
        self.target = Compiled(names, target, basis)
        self.slack = np.array([max(each[2], _EXACT) for each in equations])
        self.weights = np.ones(len(equations))
        self.low, self.high = np.array([each.span for each in unknowns]).T

    def _columns(self, places: Array) -> list[Array]:
        return [each.value(column) for each, column in zip(self.unknowns, places.T, strict=True)]

    def misfits(self, places: Array) -> Array:
        tick()
        columns, found = self._columns(places), np.zeros((len(places), len(self.sides)))
        for place, sides in enumerate(self.sides):
            a, b = (side.floats(*columns) for side in sides)
            found[:, place] = np.where(
                a * b > 0,
                np.log(a / b),
                np.where(b == 0, np.arcsinh(a), 40 * np.sign(b) * np.sign(a - b)),
            )
        return np.where(np.isfinite(found), found, np.nan)

    def _slopes(self, function: Any, places: Array) -> Array:
        count = places.shape[1]
        moved = (
            places[:, None, None, :]
            + np.array([1, -1])[:, None] * _STEP * np.eye(count)[:, None, :]
        )
        values = function(moved.reshape(-1, count)).reshape(len(places), count, 2, -1)
        return np.nan_to_num(values[:, :, 0] - values[:, :, 1]).transpose(0, 2, 1) / (2 * _STEP)

    def _starts(self) -> Array:
        count = len(self.unknowns)
        shares = (
            np.linspace(0, 1, 600)[:, None]
            if count == 1
            else np.random.default_rng(0).random((700 * min(count, 4), count))
        )
        places = self.low + (self.high - self.low) * shares
        misfits = self.misfits(places)
        sizes = np.nan_to_num(np.abs(misfits).sum(axis=1), nan=np.inf)
        if count == 1 and len(self.sides):
            padded = np.pad(sizes, 1, constant_values=np.inf)
            turns = np.append((misfits[1:] * misfits[:-1] < 0).all(axis=1), False)
            is_low = (sizes <= padded[:-2]) & (sizes <= padded[2:])
            sizes = np.where(turns, -1, np.where(is_low, sizes, np.inf))
        best = np.argsort(sizes, kind="stable")[:_STARTS]
        return places[best[np.isfinite(sizes[best])]]

    def _improved(self, places: Array) -> Array:
        """Gauss and Newton's method, trying several lengths of each step at once."""
        places, going, lengths = (
            places.copy(),
            np.arange(len(places)),
            np.array([1, 0.4, 0.1, 0.01, 0]),
        )
        for _ in range(_ROUNDS):
            if not len(going):
                break
            here = places[going]
            slopes, misfits = (
                self._slopes(self.misfits, here) * self.weights[:, None],
                self.misfits(here) * self.weights,
            )
            step = -np.einsum("nij,nj->ni", np.linalg.pinv(slopes, 1e-9), np.nan_to_num(misfits))
            step /= np.maximum(1, np.abs(step).max(axis=1, keepdims=True) / 2)
            tried = np.clip(
                here[:, None] + lengths[:, None] * step[:, None], self.low - 8, self.high + 3
            )
            sizes = ((self.misfits(tried.reshape(-1, here.shape[1])) * self.weights) ** 2).sum(
                axis=1
            )
            sizes = np.nan_to_num(sizes, nan=np.inf).reshape(len(here), -1)
            places[going] = tried[np.arange(len(here)), sizes.argmin(axis=1)]
            going = going[
                (sizes.min(axis=1) < 0.999 * sizes[:, -1]) & (np.abs(step).max(axis=1) > 1e-13)
            ]
        return places

    def roots(self) -> list[Root]:
        with np.errstate(all="ignore"):
            places = self._starts()
            places = self._improved(places) if self.sides else places
            if len(places) and not (np.abs(self.misfits(places)) <= _EXACT).all(axis=1).any():
                self.weights = self.slack.min() / self.slack
                places = self._improved(places)
            return [
                self._root(place[None])
                for place in places[np.unique(places.round(6), axis=0, return_index=True)[1]]
            ]

    def _value(self, places: Array) -> Array:
        return self.target.floats(*self._columns(places))

    def _root(self, place: Array) -> Root:
        misfits, value = np.abs(self.misfits(place)[0]), float(self._value(place)[0])
        slopes, wanted = (
            self._slopes(self.misfits, place)[0],
            self._slopes(self._value, place)[0, 0],
        )
        rows = slopes / np.maximum(np.linalg.norm(slopes, axis=1, keepdims=True), 1e-7)
        loose = np.eye(len(wanted)) - (np.linalg.pinv(rows, 1e-6) @ rows if len(rows) else 0)
        is_determined = np.abs(wanted @ loose).max() <= 1e-5 * np.abs(wanted).max() + 1e-9 * abs(
            value
        )
        fixed = frozenset(
            u.symbol
            for u, row in zip(self.unknowns, loose, strict=True)
            if np.abs(row).max() < 1e-5
        )
        is_redundant = bool(len(rows) and np.linalg.matrix_rank(rows, 1e-6) < len(rows))
        point = {
            u.symbol: float(c[0]) for u, c in zip(self.unknowns, self._columns(place), strict=True)
        }
        misfit = float(np.nan_to_num(misfits / self.slack, nan=np.inf).max(initial=0))
        return Root(
            point,
            value,
            misfit,
            bool((misfits <= _EXACT).all()),
            bool(is_determined),
            is_redundant,
            fixed,
        )
