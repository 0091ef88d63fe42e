"""Formulas in the year t, compiled to NumPy: a sum over years is a running total."""

import math
from collections.abc import Callable, Iterator, Mapping
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from sympy import Abs, Expr, Max, Min, Product, Sum, ceiling, exp, floor, log
from sympy.core.function import AppliedUndef

from symact.errors import SymactError
from symact.models.financing.projection import common_shape
from symact.notation.operations import outermost
from symact.notation.substitution import substituted
from symact.notation.variables import m, n, t
from symact.syntax.text import text

_BLOCK_CELLS = 16_000  # so that the arrays of a block stay in the cache
_UNARY = {exp: np.exp, log: np.log, Abs: np.abs, floor: np.floor, ceiling: np.ceil}
_JOINS = {Max: np.maximum, Min: np.minimum}


class _Place(NamedTuple):
    """The year t + offset if it `moves`, and otherwise the year `offset`."""

    moves: bool
    offset: int

    def over(self, years: range) -> range:
        if self.moves:
            return range(years.start + self.offset, years.stop + self.offset)
        return range(self.offset, self.offset + 1)


def _common(*spans: range) -> range:
    return range(max(span.start for span in spans), min(span.stop for span in spans))


class YearlyCode:
    """Steps on arrays of scenarios by years. Equal parts of the formulas are computed once.

    `columns` name the functions of the year, and `constants` the variables. n and m are the first
    and last of `years`.
    """

    def __init__(self, years: range, columns: tuple[str, ...], constants: tuple[str, ...]) -> None:
        self._years, self._columns, self._inputs = years, columns, (*columns, *constants)
        self._steps: list[tuple[Callable[..., Any], tuple[int, ...]]] = []
        self._slots: dict[Any, int] = {}
        self._outputs: list[int] = []

    def _place(self, year: Expr) -> _Place:
        moves = year.has(t)
        offset = (year - t if moves else year).xreplace({n: self._years[0], m: self._years[-1]})
        if not getattr(offset, "is_Integer", isinstance(offset, int)):
            raise SymactError(f"{text(year)} is no year; write t, t - 1, n, m or a number")
        return _Place(moves, int(offset))

    def span(self, expr: Expr) -> range:
        """The values of t at which `expr` needs no year outside the projection."""
        anywhere = range(self._years.start - 1, self._years.stop)
        if isinstance(expr, AppliedUndef):
            if len(expr.args) != 1:
                raise SymactError(f"{text(expr)} takes one argument, the year")
            return self._keeping(expr.args[0], self._years)
        if not isinstance(expr, Sum | Product):
            return _common(anywhere, *map(self.span, expr.args))
        body, low, high = self._ranged(expr)
        inner = self.span(body)
        spans = [
            self._keeping(low, range(inner.start, inner.stop + 1)),
            self._keeping(high, range(inner.start - 1, inner.stop)),
        ]
        start, end = self._place(low), self._place(high)
        if end.moves and not start.moves:
            spans.append(self._keeping(high, range(start.offset - 1, inner.stop)))
        elif start.moves and not end.moves:
            spans.append(self._keeping(low, range(inner.start, end.offset + 2)))
        elif end.offset < start.offset - 1:
            raise SymactError(f"the range from {text(low)} to {text(high)} runs backwards")
        return _common(anywhere, *spans)

    def _keeping(self, year: Expr, inside: range) -> range:
        place = self._place(year)
        if place.moves:
            return range(inside.start - place.offset, inside.stop - place.offset)
        if place.offset not in inside:
            raise SymactError(
                f"the year {place.offset} is needed, but the years run "
                f"from {self._years[0]} to {self._years[-1]}"
            )
        return range(self._years.start - 1, self._years.stop)

    def _ranged(self, expr: Expr) -> tuple[Expr, Expr, Expr]:
        body, index, low, high = outermost(expr)
        if index != t and t in body.free_symbols:
            raise SymactError(f"the terms of {text(expr)[:80]} may not depend on t")
        return substituted(body, {index: t}), low, high

    def output(self, expr: Expr, years: range) -> None:
        self._outputs.append(self._slot(expr, years))

    def _step(self, function: Callable[..., Any], *slots: int) -> int:
        self._steps.append((function, slots))
        return len(self._inputs) + len(self._steps) - 1

    def _slot(self, expr: Expr, years: range) -> int:
        if (expr, years) not in self._slots:
            self._slots[expr, years] = self._compiled(expr, years)
        return self._slots[expr, years]

    def _compiled(self, expr: Expr, years: range) -> int:
        if expr.is_number and expr.is_real:
            value = np.float64(expr)
            return self._step(lambda: value)
        if expr in (t, n, m):
            listed = np.array(self._place(expr).over(years), dtype=float)
            return self._step(lambda: listed)
        if expr.is_Symbol and expr.name in self._inputs[len(self._columns) :]:
            return self._inputs.index(expr.name, len(self._columns))
        if isinstance(expr, AppliedUndef) and expr.name in self._columns:
            wanted = self._place(expr.args[0]).over(years)
            return self._part(self._columns.index(expr.name), self._years.start, wanted)
        if isinstance(expr, Sum | Product):
            return self._running(expr, years)
        if expr.is_Add:
            negated = [-term for term in expr.args if term.could_extract_minus_sign()]
            kept = [term for term in expr.args if not term.could_extract_minus_sign()]
            return self._joined(kept or [0 * t], np.add, negated, np.subtract, years)
        if expr.is_Mul or (expr.is_Pow and expr.exp.is_negative):
            factors = expr.args if expr.is_Mul else (expr,)
            under = [f for f in factors if f.is_Pow and f.exp.is_negative]
            over = [f for f in factors if f not in under] or [t**0]
            return self._joined(over, np.multiply, [1 / f for f in under], np.divide, years)
        if expr.is_Pow and 2 * expr.exp == 1:
            return self._step(np.sqrt, self._slot(expr.base, years))
        if expr.is_Pow or expr.func in _UNARY:
            slots = (self._slot(part, years) for part in expr.args)
            return self._step(_UNARY.get(expr.func, np.power), *slots)
        if expr.func in _JOINS:
            return self._joined(list(expr.args), _JOINS[expr.func], [], None, years)
        raise SymactError(f"{text(expr)[:80]} has no value in a projection")

    def _joined(
        self, parts: list[Expr], join: Any, others: list[Expr], undo: Any, years: range
    ) -> int:
        slots = [self._slot(part, years) for part in parts]
        found = reduce(lambda left, right: self._step(join, left, right), slots)
        for other in others:
            found = self._step(undo, found, self._slot(other, years))
        return found

    def _part(self, slot: int, start: int, wanted: range) -> int:
        part = slice(wanted.start - start, wanted.stop - start)
        return self._step(lambda array: array[:, part], slot)

    def _running(self, expr: Expr, years: range) -> int:
        body, low, high = self._ranged(expr)
        start, end = self._place(low), self._place(high)
        join, undo = (np.add, np.subtract) if isinstance(expr, Sum) else (np.multiply, np.divide)
        terms = range(start.over(years).start, self.span(body).stop)
        if (key := (join, body, terms)) not in self._slots:
            self._slots[key] = self._step(
                lambda values: _accumulated(join, values, len(terms)), self._slot(body, terms)
            )
        found = self._part(self._slots[key], terms.start - 1, end.over(years))
        if not start.moves:
            return found
        return self._step(undo, found, self._part(self._slots[key], terms.start, start.over(years)))

    def blocks(self, inputs: Mapping[str, Any]) -> Iterator[tuple[slice, list[Any]]]:
        """The outputs for one block of the flattened scenarios after another."""
        shape = self.shape(inputs)
        arrays = [
            _as_rows(inputs[name] if place < len(self._columns) else inputs[name][..., None], shape)
            for place, name in enumerate(self._inputs)
        ]
        last_use = {slot: place for place, (_, used) in enumerate(self._steps) for slot in used}
        done = [
            [slot for slot in used if last_use[slot] == place and slot not in self._outputs]
            for place, (_, used) in enumerate(self._steps)
        ]
        size, count = _BLOCK_CELLS // len(self._years), math.prod(shape)
        for start in range(0, count, size):
            rows = slice(start, min(start + size, count))
            values = [array if len(array) == 1 else array[rows] for array in arrays]
            with np.errstate(all="ignore"):
                for (function, used), spent in zip(self._steps, done, strict=True):
                    values.append(function(*[values[slot] for slot in used]))
                    for slot in spent:
                        values[slot] = None
            yield rows, [values[slot] for slot in self._outputs]

    def shape(self, inputs: Mapping[str, Any]) -> tuple[int, ...]:
        """The shape of the scenarios."""
        shapes = (inputs[name].shape for name in self._inputs)
        count = len(self._columns)
        return common_shape(*(s[:-1] if place < count else s for place, s in enumerate(shapes)))


def _as_rows(array: Any, shape: tuple[int, ...]) -> Any:
    """What all scenarios share stays one row."""
    width = array.shape[-1]
    shared = array.size == width
    return (array if shared else np.broadcast_to(array, (*shape, width))).reshape(-1, width)


def _accumulated(join: Any, values: Any, count: int) -> Any:
    """The running total or product, after a column for the empty one."""
    values = np.atleast_2d(values)
    found = np.empty((len(values), count + 1))
    found[:, 0] = join.identity
    join.accumulate(np.broadcast_to(values, (len(values), count)), axis=1, out=found[:, 1:])
    return found
