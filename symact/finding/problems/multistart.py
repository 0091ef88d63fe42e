"""Equations in several unknowns, from many starts: nothing shows that all the roots are found."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from symact.errors import UndefinedError
from symact.finding.problems.equations import Root, System, Unknown
from symact.finding.problems.linear import DIGITS
from symact.finding.problems.scanning import in_floats
from symact.limits import tick
from symact.numeric.exact.arithmetic import Arithmetic
from symact.numeric.solvers.newton import newton

Array = Any
_SCALE, _SMALLEST = 1e-4, 1e-9
_EXACT, _STEP, _ROUNDS, _STARTS = 1e-10, 1e-5, 60, 24


def _value_at(unknown: Unknown, place: Array) -> Array:
    """The search moves in logarithms, so that an unknown may have any size."""
    return _SCALE * np.sinh(place) if unknown.low is None else unknown.low + np.exp(place)


def _span(unknown: Unknown) -> tuple[float, float]:
    reach = min(unknown.reach, 1e9)
    far = np.arcsinh(reach / _SCALE)
    return (-far, far) if unknown.low is None else (np.log(_SMALLEST), np.log(reach))


class Search:
    """A damped Gauss–Newton method moves all the starts at once, in floats, towards the roots."""

    def __init__(self, system: System) -> None:
        self.system, names = system, system.unknowns
        self.unknowns = [system.unknown(name) for name in names]
        equations = [each.away_from_nought() for each in system.equations]
        self.sides = [[in_floats(system, s, names) for s in (e.left, e.right)] for e in equations]
        self.target = in_floats(system, system.target, names)
        self.slack = np.array([max(each.share, _EXACT) for each in equations])
        self.weights = np.ones(len(equations))
        self.low, self.high = np.array([_span(each) for each in self.unknowns]).T
        self.visited: list[Array] = []

    def _columns(self, places: Array) -> list[Array]:
        return [_value_at(*pair) for pair in zip(self.unknowns, places.T, strict=True)]

    def misfits(self, places: Array) -> Array:
        tick()
        columns, found = self._columns(places), np.zeros((len(places), len(self.sides)))
        for place, sides in enumerate(self.sides):
            a, b = (side(*columns) for side in sides)
            found[:, place] = np.where(
                a * b > 0,
                np.log(a / b),
                np.where(b == 0, np.arcsinh(a), 40 * np.sign(b) * np.sign(a - b)),
            )
        return np.where(np.isfinite(found), found, np.nan)

    def _jacobians(self, function: Any, places: Array) -> Array:
        count = places.shape[1]
        steps = np.array([1, -1])[:, None] * _STEP * np.eye(count)[:, None, :]
        moved = (places[:, None, None, :] + steps).reshape(-1, count)
        values = function(moved).reshape(len(places), count, 2, -1)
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
        if count == 1:
            padded = np.pad(sizes, 1, constant_values=np.inf)
            turns = np.append((misfits[1:] * misfits[:-1] < 0).all(axis=1), False)
            is_low = (sizes <= padded[:-2]) & (sizes <= padded[2:])
            sizes = np.where(turns, -1, np.where(is_low, sizes, np.inf))
        best = np.argsort(sizes, kind="stable")[:_STARTS]
        return places[best[np.isfinite(sizes[best])]]

    def _improved(self, places: Array) -> Array:
        """Several lengths of each step are tried at once."""
        places, going = places.copy(), np.arange(len(places))
        lengths = np.array([1, 0.4, 0.1, 0.01, 0])
        for _ in range(_ROUNDS):
            if not len(going):
                break
            here = places[going]
            self.visited.append(self._jacobians(self.misfits, here))
            inverses = np.linalg.pinv(self.visited[-1] * self.weights[:, None], 1e-9)
            misfits = np.nan_to_num(self.misfits(here) * self.weights)
            step = -np.einsum("nij,nj->ni", inverses, misfits)
            step /= np.maximum(1, np.abs(step).max(axis=1, keepdims=True) / 2)
            tried = here[:, None] + lengths[:, None] * step[:, None]
            tried = np.clip(tried, self.low - 8, self.high + 15)
            squares = (self.misfits(tried.reshape(-1, here.shape[1])) * self.weights) ** 2
            sizes = np.nan_to_num(squares.sum(axis=1), nan=np.inf).reshape(len(here), -1)
            places[going] = tried[np.arange(len(here)), sizes.argmin(axis=1)]
            is_gaining = sizes.min(axis=1) < 0.999 * sizes[:, -1]
            going = going[is_gaining & (np.abs(step).max(axis=1) > 1e-13)]
        return places

    def roots(self) -> list[Root]:
        with np.errstate(all="ignore"):
            places = self._improved(self._starts())
            if len(places) and not (np.abs(self.misfits(places)) <= _EXACT).all(axis=1).any():
                self.weights = self.slack.min() / self.slack
                places = self._improved(places)
            distinct = np.unique(places.round(6), axis=0, return_index=True)[1]
            return [self._root(place[None]) for place in places[distinct]]

    def is_one_to_one(self) -> bool:
        """Whether a law's parameters are fitted, and the Jacobian kept its sign throughout."""
        law, count = self.system.basis.survival, len(self.unknowns)
        if count > 1 and (law is None or law.free_symbols.isdisjoint(self.system.unknowns)):
            return False
        if len(self.sides) < count or not self.visited:
            return False
        jacobians = np.concatenate(self.visited)[:, :count]
        sizes = np.linalg.norm(jacobians, axis=2, keepdims=True)
        is_clear = ((sizes > 1e-3) & (sizes < 1e3)).all(axis=(1, 2))
        determinants = np.linalg.det(jacobians[is_clear] / sizes[is_clear])
        return len(set(np.sign(determinants[np.abs(determinants) > 1e-4]))) == 1

    def polished(self, root: Root) -> Root:
        """To full precision, by Newton's method on the exact evaluator."""
        if root.loose or root.is_redundant:
            return root
        names, numbers = list(root.point), Arithmetic(DIGITS)

        def residuals(values: list[Any]) -> list[Any]:
            system = self.system.at(dict(zip(names, values, strict=True)))
            gaps = (system.number(e.left) - system.number(e.right) for e in system.equations)
            return [numbers.inexact(gap) for gap in gaps]

        with suppress(UndefinedError), numbers.active():
            jacobian = self._plain_jacobian(np.array(list(root.point.values())))
            found = newton(residuals, lambda _: jacobian, list(root.point.values()), 1e-11)
            if found is not None:
                system = self.system.at(point := dict(zip(names, found, strict=True)))
                value = float(system.number(system.target))
                return replace(root, point={n: float(v) for n, v in point.items()}, value=value)
        return root

    def _plain_jacobian(self, values: Array) -> list[list[float]]:
        steps = np.diag(1e-6 * np.maximum(np.abs(values), _SMALLEST))
        up, down = (values + steps).T, (values - steps).T
        with np.errstate(all="ignore"):
            rows = [(a(*up) - b(*up) - a(*down) + b(*down)) / 2 for a, b in self.sides]
        return list(np.nan_to_num(rows / np.diag(steps)).tolist())

    def _value(self, places: Array) -> Array:
        return self.target(*self._columns(places))

    def _root(self, place: Array) -> Root:
        misfits, value = np.abs(self.misfits(place)[0]), float(self._value(place)[0])
        jacobian = self._jacobians(self.misfits, place)[0]
        gradient = self._jacobians(self._value, place)[0, 0]
        rows = jacobian / np.maximum(np.linalg.norm(jacobian, axis=1, keepdims=True), 1e-7)
        free = np.eye(len(gradient)) - np.linalg.pinv(rows, 1e-6) @ rows
        allowed = 1e-5 * np.abs(gradient).max() + 1e-9 * abs(value)
        names = [each.symbol for each in self.unknowns]
        return Root(
            {n: float(column[0]) for n, column in zip(names, self._columns(place), strict=True)},
            value,
            misfit=float(np.nan_to_num(misfits / self.slack, nan=np.inf).max(initial=0)),
            is_exact=bool((misfits <= _EXACT).all()),
            is_determined=bool(np.abs(gradient @ free).max() <= allowed),
            is_redundant=bool(np.linalg.matrix_rank(rows, 1e-6) < len(rows)),
            loose=frozenset(n for n, row in zip(names, free, strict=True) if abs(row).max() > 1e-5),
        )
