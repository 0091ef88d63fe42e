"""Commutation columns on arrays. An exported module holds a copy, so this needs NumPy alone."""

import math
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from contextvars import ContextVar
from functools import cache
from operator import is_
from typing import Any

import numpy as np

BLOCK, CHUNK = 1 << 14, 1 << 20  # rows that stay in the processor's cache; rows sorted at once
MOST_NUMBERS = 1 << 24  # that one column may hold
MOST_LEVELS = 4096  # different rates
WORK_A_ROW = 4000  # terms of a column that take as long as a row does without columns
EXACT_POINTS = 4  # so few points mean that survival is a polynomial of lower degree
INSET = 1e-5  # keeps the outer points of an interval off a jump at its end


ONE_CALL = threading.Lock()
# While a sample of the rows passes, each column only notes here what is asked of it.
SURVEY: ContextVar[dict[Any, list[range]] | None] = ContextVar("survey", default=None)


class TooWide(Exception):
    """These rows together need a larger column than may be held. Fewer of them may not."""


def chebyshev_points(count: int) -> Any:
    return (1 - (1 - 2 * INSET) * np.cos(np.pi * np.arange(count) / (count - 1))) / 2


def points_of(count: int) -> Any:
    """Where a column is computed between two of its dates, from 0 to 1."""
    return np.arange(count) / count if count <= EXACT_POINTS else chebyshev_points(count)


@cache
def to_series(count: int) -> Any:
    """The matrix from values at the points to the coefficients of Chebyshev polynomials."""
    return np.linalg.inv(np.cos(np.arange(count) * np.arccos(2 * points_of(count) - 1)[:, None]))


@cache
def to_powers(count: int) -> Any:
    """The matrix from those coefficients to the ones of the powers of the phase."""
    matrix = np.eye(count)
    matrix[:2, 1] = -1, 2
    for n in range(2, count):
        matrix[:, n] = 4 * np.roll(matrix[:, n - 1], 1) - 2 * matrix[:, n - 1] - matrix[:, n - 2]
    return matrix


@cache
def rule(count: int) -> tuple[Any, Any]:
    """Points and weights from 0 to 1: Gauss-Legendre, or for an odd count Clenshaw-Curtis."""
    if count % 2:
        means = [0 if n % 2 else 1 / (1 - n * n) for n in range(count)]
        return points_of(count), means @ to_series(count)
    n = np.arange(1, count)
    points, vectors = np.linalg.eigh(np.diag(n / np.sqrt(4 * n * n - 1), -1))
    return (points + 1) / 2, vectors[0] ** 2


def integral(integrand: Callable[..., Any], count: int, start: Any, end: Any, *rest: Any) -> Any:
    """Over part of one period, within which the integrand is smooth."""
    length, pairs = end - start, zip(*rule(count), strict=True)
    return length * sum(
        weight * integrand(start + point * length, *rest) for point, weight in pairs
    )


class Levels:
    """Numbers the different values of a variable, such as the rates of a portfolio."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.forget()

    def forget(self) -> None:
        self.values, self.numbers = np.full(MOST_LEVELS, np.nan), dict[float, int]()
        self.slots = np.zeros(1 << 14, dtype=np.intp)

    def number(self, column: Any) -> Any:
        values = np.ravel(column)
        slots = (values.view(np.uint64) * np.uint64(0x9E3779B97F4A7C15) >> np.uint64(50)).view(int)
        found = self.slots.take(slots)
        if (is_new := self.values.take(found) != values).any():
            new, back = np.unique(np.nan_to_num(values[is_new]), return_inverse=True)
            found[is_new] = np.array(self.enter(new.tolist()))[back]
            self.slots[slots[is_new]] = found[is_new]
        return found.astype(float).reshape(np.shape(column))

    def enter(self, values: list[float]) -> list[int]:
        with self.lock:
            if len(self.numbers.keys() | values) > MOST_LEVELS:
                raise TooWide
            numbers = [self.numbers.setdefault(value, len(self.numbers)) for value in values]
            self.values[numbers] = values
            return numbers

    def value(self, number: Any) -> Any:
        return self.values.take(np.intp(number), mode="clip")


class Column:
    """The totals of `term(position, *keys, *phases)` from each position up to the `last`.

    It is computed over the positions and keys that are asked for. Between positions it is a
    polynomial in the phases. A place at which that, or an integral, would lose digits is NaN.
    """

    def __init__(
        self,
        term: Callable[..., Any],
        last: int,
        is_closed: bool,
        points: Sequence[int] = (),
        check: Callable[..., Any] | None = None,
        scale: Callable[..., Any] | None = None,
        levels: Sequence[int] = (),
    ) -> None:
        self.term, self.last, self.is_closed = term, last, is_closed
        self.points, self.check, self.scale = tuple(points), check, scale
        self.levels = levels  # the arguments that number rates, and so have no values to spare
        self.forget()

    def forget(self) -> None:
        self.held: tuple[list[range], Any] | None = None
        self.latest: tuple[Any, Any, Any] = None, (), 0  # a block reads with the same keys again

    def __call__(self, *arguments: Any) -> Any:
        count = len(arguments) - len(self.points)
        position, keys, phases = arguments[0], arguments[1:count], arguments[count:]
        low, high = span_of(position)
        if self.is_closed and high > self.last:
            position, low, high = np.minimum(position, self.last), min(low, self.last), self.last
        held, latest = self.held, self.latest
        is_known = held is not None and latest[0] is held and all(map(is_, keys, latest[1]))
        is_known = is_known and SURVEY.get() is None
        if not (is_known and held and held[0][0].start <= low and high < held[0][0].stop):
            spans, far = [(low, high), *map(span_of, keys)], 200 * max(self.last, MOST_LEVELS)
            bounds = [(0, self.last), *[(-far, far)] * len(keys)]
            if not all(a <= s[0] and s[1] <= b for s, (a, b) in zip(spans, bounds, strict=True)):
                return self.inside(bounds, np.broadcast_arrays(position, *keys, *phases))
            asked = [range(int(low), int(high) + 1) for low, high in spans]
            if (survey := SURVEY.get()) is not None:
                survey[self] = list(map(joined, asked, survey.get(self, asked)))
                return np.float64(1)
            held = self.covering(asked)
            latest = self.latest = held, keys, offset_of(keys, held[0])
        return polynomial(held[1], np.intp(position + latest[2]), phases)

    def inside(self, bounds: list[tuple[int, int]], arguments: Sequence[Any]) -> Any:
        tests = [
            (a >= low) & (a <= high) for a, (low, high) in zip(arguments, bounds, strict=False)
        ]
        is_inside, found = np.logical_and.reduce(tests), np.full(arguments[0].shape, np.nan)
        if is_inside.any():
            found[is_inside] = self(*(argument[is_inside] for argument in arguments))
        return found

    def work(self, asked: list[range]) -> int:
        """The terms that must be computed. An integral over a period counts as 30."""
        if self.held is not None and list(map(joined, asked, self.held[0])) == self.held[0]:
            return 0
        terms = math.prod(map(len, asked[1:])) * math.prod(self.points) * self.last
        return terms * (1 if self.check is None else 30)

    def covering(self, asked: list[range], may_forget: bool = False) -> tuple[list[range], Any]:
        both = asked
        if (held := self.held) is not None:
            if (both := list(map(joined, asked, held[0]))) == held[0]:
                return held
            if may_forget and math.prod(map(len, both[1:])) > 4 * math.prod(map(len, asked[1:])):
                both = asked
        roomy = [span if n in self.levels else with_room(span) for n, span in enumerate(both)]
        choices = [roomy, both, *[asked] * may_forget]
        for positions, *keys in choices:
            numbers = math.prod(map(len, keys)) * math.prod(self.points)
            if numbers * self.last < MOST_NUMBERS >> 6:
                positions = range(self.last + 1)
            ranges = [range(max(positions.start, 0), min(positions.stop, self.last + 1)), *keys]
            if numbers * max(len(ranges[0]), self.last / 16) <= MOST_NUMBERS:
                self.held = found = ranges, self.computed(ranges)
                return found
        self.forget()
        raise TooWide

    def computed(self, ranges: list[range]) -> Any:
        """By the power of each phase, and then by the keys, last first, and the position."""
        axes = [*map(points_of, self.points), *(np.array(r, dtype=float) for r in ranges[:0:-1])]
        shape, count, kept = tuple(map(len, axes)), len(self.points), ranges[0]
        table = np.zeros((*shape, len(kept)))
        totals = np.zeros((3, *shape, 1))  # of the terms, their sizes and their errors
        step = max(8, (1 << 17) // math.prod(shape))
        for stop in range(self.last, kept.start, -step):
            start = max(stop - step, kept.start)
            *grid, position = np.ix_(*axes, np.arange(float(start), stop))
            arguments = (position, *grid[count:][::-1], *grid[:count])
            found = self.accumulated(arguments, totals, (*shape, stop - start))
            if start < kept.stop:
                found = found[..., : kept.stop - start]
                table[..., start - kept.start : stop - kept.start] = self.fitted(found)
        return table.reshape(*self.points, -1)

    def accumulated(self, arguments: Sequence[Any], totals: Any, shape: tuple[int, ...]) -> Any:
        def running(terms: Any, total: Any) -> Any:
            found = np.cumsum(np.broadcast_to(terms, shape)[..., ::-1], axis=-1)[..., ::-1] + total
            total[...] = found[..., :1]
            return found

        terms = self.term(*arguments)
        is_mixed = np.any(terms < 0) or (totals[1] != totals[0]).any()
        found = running(terms, totals[0])
        if is_mixed:
            found[running(np.abs(terms), totals[1]) > 4 * np.abs(found)] = np.nan
        else:
            totals[1] = totals[0]
        if self.check is not None:
            errors = running(np.abs(self.check(*arguments) - terms), totals[2])
            found[~(errors <= 2e-14 * np.abs(found))] = np.nan
        return (
            found if self.scale is None else np.where(found == 0, 0, found / self.scale(*arguments))
        )

    def fitted(self, values: Any) -> Any:
        def along(matrix: Any, axis: int, array: Any) -> Any:
            rows = array.reshape(math.prod(array.shape[:axis]), len(matrix), -1)
            return (matrix @ rows).reshape(array.shape)

        phases, series = tuple(range(len(self.points))), values
        for axis, count in enumerate(self.points):
            series = along(to_series(count), axis, series)
        for axis in (axis for axis in phases if self.points[axis] > EXACT_POINTS):
            rest = np.abs(series.take([-1], axis)).max(phases)
            series[..., ~(rest <= 1e-13 * np.abs(values).min(phases))] = np.nan
        for axis, count in enumerate(self.points):
            series = along(to_powers(count), axis, series)
        return series


def span_of(values: Any) -> tuple[Any, Any]:
    return np.minimum.reduce(values, None), np.maximum.reduce(values, None)


def offset_of(keys: Sequence[Any], ranges: list[range]) -> Any:
    """Where the position 0 stands for these keys, in a table over the ranges."""
    offset, stride = -ranges[0].start, len(ranges[0])
    for key, span in zip(keys, ranges[1:], strict=True):
        offset, stride = key * stride + (offset - span.start * stride), stride * len(span)
    return offset


def joined(a: range, b: range) -> range:
    return range(min(a.start, b.start), max(a.stop, b.stop))


def with_room(span: range) -> range:
    """For the rows that a sample has missed."""
    return range(span.start - len(span) // 16, span.stop + len(span) // 16)


def polynomial(table: Any, place: Any, phases: Sequence[Any]) -> Any:
    if not phases:
        return table.take(place, mode="clip")
    found = polynomial(table[-1], place, phases[1:]) * phases[0]
    for power in range(len(table) - 2, -1, -1):
        found += polynomial(table[power], place, phases[1:])
        if power:
            found *= phases[0]
    return found


def on_rows(formula: Callable[..., Any], arrays: Sequence[Any], work: float = WORK_A_ROW) -> Any:
    """The values for arrays that broadcast, flat, with NaN for each row that is not sound."""
    shape = np.broadcast_shapes(*(array.shape for array in arrays))
    values, flat = np.empty(math.prod(shape)), [flattened(array, shape) for array in arrays]
    with np.errstate(all="ignore"):
        for start in range(0, len(values), CHUNK):
            rows = slice(start, start + CHUNK)
            in_parts(
                formula, [a if isinstance(a, float) else a[rows] for a in flat], values[rows], work
            )
    return values


def flattened(array: Any, shape: tuple[int, ...]) -> Any:
    if array.size == 1:
        return np.float64(array.flat[0])
    is_flat = array.shape == shape and (array.ndim == 1 or array.flags.c_contiguous)
    return array.reshape(-1) if is_flat else np.broadcast_to(array, shape).flat


def in_blocks(formula: Callable[..., Any], columns: Sequence[Any], values: Any) -> None:
    for start in range(0, len(values), BLOCK):
        rows = slice(start, start + BLOCK)
        block = (c if isinstance(c, float) else c[rows].astype(float, copy=False) for c in columns)
        values[rows], is_sound = formula(*block)
        if not is_sound.all():
            values[rows][~np.broadcast_to(is_sound, values[rows].shape)] = np.nan


def prepare(formula: Callable[..., Any], columns: Sequence[Any], size: int, budget: float) -> None:
    """Compute each column once, over the range that a sample of the rows asks for."""
    survey: dict[Any, list[range]] = {}
    token, rows = SURVEY.set(survey), slice(None, None, size // 8191 + 1)
    try:
        formula(*(c if isinstance(c, float) else c[rows].astype(float) for c in columns))
    finally:
        SURVEY.reset(token)
    if sum(column.work(asked) for column, asked in survey.items()) > budget:
        raise TooWide
    for column, asked in survey.items():
        column.covering(asked, may_forget=True)


def in_parts(
    formula: Callable[..., Any], columns: Sequence[Any], values: Any, work: float, depth: int = 0
) -> None:
    """Rows that are too different for one column are halved, by the variable that repeats most."""
    with suppress(TooWide):
        prepare(formula, columns, len(values), work * len(values) + (4 * MOST_NUMBERS >> depth))
        return in_blocks(formula, columns, values)
    levels = [np.unique(column) for column in columns]
    n = min(range(len(levels)), key=lambda n: len(levels[n]) if len(levels[n]) > 1 else np.inf)
    values[:] = np.nan
    is_low = columns[n] < levels[n][len(levels[n]) // 2]
    for half in (is_low, ~is_low) if depth < 6 + 6 * (work == np.inf) and is_low.any() else ():
        part = np.empty(half.sum())
        in_parts(
            formula,
            [c if isinstance(c, float) else c[half] for c in columns],
            part,
            work,
            depth + 1,
        )
        values[half] = part
    return None


def checked(
    formula: Callable[..., Any], given: Sequence[Any], strict: bool, kept: list[Any]
) -> Any:
    """For an exported module, which has no other route. `kept` are its columns and levels."""
    arrays = [np.asarray(value, dtype=float) for value in given]
    shape = np.broadcast_shapes(*(array.shape for array in arrays))
    with ONE_CALL:
        if any(len(each.numbers) > 256 for each in kept if isinstance(each, Levels)):
            for each in kept:
                each.forget()
        values = on_rows(formula, arrays, np.inf).reshape(shape)
    if strict and np.isnan(values).any():
        index = ", ".join(str(n) for n in np.argwhere(np.isnan(values))[0])
        raise ValueError(
            f"{f'index {index}' if shape else 'the case'} breaks a condition, lies outside the "
            f"tables, would lose its digits, or is among more than {MOST_LEVELS} different rates"
        )
    return values if shape else float(values)
