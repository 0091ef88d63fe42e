"""Compiling definitions to NumPy. What it cannot compile, it leaves to the exact evaluator."""

import math
from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np
import sympy
from sympy import Basic, Expr, S, oo
from sympy.concrete.expr_with_limits import ExprWithLimits

from symact.basis.curve import Curve, Lookup
from symact.caching import cached
from symact.errors import SymactError
from symact.notation.conditions import Alive, Anniversary, whole
from symact.notation.operations import outermost
from symact.notation.quantity import Quantity
from symact.notation.reserves import AtDuration
from symact.notation.survival import density, lx, lx_prime, mu, p, q
from symact.notation.variables import RateAlias, i
from symact.numeric.arrays import bounded, ranges
from symact.numeric.arrays.bounded import Bounded, Code
from symact.numeric.arrays.lives import Lives
from symact.numeric.arrays.rows import Array, Rows
from symact.numeric.edges import TRIAL_PLACES, At, edges_along
from symact.numeric.exact import COMPARISONS, is_costly
from symact.numeric.run import NO_SURVIVAL

NOUGHT = 1e-13  # a reserve per unit insured may be off by this much, however small it is

_LIFE: dict[type, Callable[..., Bounded]] = {
    lx: Lives.survivors,
    lx_prime: Lives.slope,
    p: Lives.chance,
    q: Lives.death,
    mu: Lives.force,
    density: Lives.density,
}


def _extreme(choose: Any) -> Callable[..., Bounded]:
    def extreme(rows: Rows, *parts: Bounded) -> Bounded:
        return Bounded(reduce(choose, (a.value for a in parts)), sum(a.error for a in parts))

    return extreme


def _is_whole(rows: Rows, number: Bounded) -> Bounded:
    value = bounded.snapped(rows, number)
    return Bounded(value == np.round(value))


_FUNCTIONS: dict[type, Any] = {
    sympy.Add: lambda rows, *terms: bounded.add(terms),
    sympy.Pow: bounded.power,
    sympy.exp: bounded.exp,
    sympy.log: bounded.log,
    sympy.floor: lambda rows, a: Bounded(np.floor(bounded.snapped(rows, a))),
    sympy.ceiling: lambda rows, a: Bounded(np.ceil(bounded.snapped(rows, a))),
    sympy.Abs: lambda rows, a: Bounded(np.abs(a.value), a.error),
    sympy.Min: _extreme(np.minimum),
    sympy.Max: _extreme(np.maximum),
    sympy.And: _extreme(np.logical_and),
    sympy.Or: _extreme(np.logical_or),
    whole: _is_whole,
}


def _unanswered(rows: Rows) -> Bounded:
    rows.spoil(True)
    return Bounded(np.float64(math.nan))


class ArrayCompiler:
    """`checked` and `in_range` mean what they do for the exact evaluator."""

    def __init__(self, curve: Curve | None, parameters: set[Basic]) -> None:
        self.curve, self.parameters = curve, parameters
        self._compiled: dict[tuple[Basic, bool, bool], Code] = {}

    @cached
    def lives(self) -> Lives:
        if self.curve is None:
            raise SymactError(NO_SURVIVAL)
        return Lives(self.curve, self)

    def __call__(self, expr: Basic, checked: bool = True, in_range: bool = False) -> Code:
        key = (expr, checked, in_range)
        if key not in self._compiled:
            self._compiled[key] = self._compile(expr, checked, in_range)
        return self._compiled[key]

    def _compile(self, expr: Any, checked: bool, in_range: bool) -> Code:
        def part(inner: Basic) -> Code:
            return self(inner, checked, in_range)

        if isinstance(expr, RateAlias):
            return part(expr.in_terms_of(i))
        if expr.is_Symbol:
            return lambda rows: Bounded(rows.columns[expr])
        if expr.is_Atom:
            constant = Bounded(np.float64(expr) if isinstance(expr, Expr) else np.bool_(bool(expr)))
            return lambda rows: constant
        if isinstance(expr, Quantity):
            return self._quantity(expr, checked)
        if isinstance(expr, ExprWithLimits):
            return self._once_each(self._over_range(expr, checked, in_range), expr)
        if isinstance(expr, sympy.Piecewise):
            return _branches([(part(value), part(test)) for value, test in expr.args])
        if isinstance(expr, Lookup):
            table, place = np.array(expr.args[0], dtype=float), part(expr.args[1])
            return lambda rows: Bounded(table.take(np.intp(place(rows).value), mode="clip"))
        if isinstance(expr, sympy.Rel):
            compare, (a, b) = COMPARISONS[expr.rel_op], map(part, expr.args)
            return lambda rows: Bounded(compare(bounded.gap(rows, a(rows), b(rows)), 0))
        if type(expr) not in _FUNCTIONS and not expr.is_Mul:
            return _unanswered
        parts = [part(argument) for argument in expr.args]
        if expr.is_Mul:
            return lambda rows: bounded.multiply([each(rows) for each in parts], in_range)
        return lambda rows: _FUNCTIONS[type(expr)](rows, *(each(rows) for each in parts))

    def _quantity(self, symbol: Quantity, checked: bool) -> Code:
        if type(symbol) in _LIFE and isinstance(symbol.args[0], Expr) and oo not in symbol.args:
            rule, parts, lives = (
                _LIFE[type(symbol)],
                [self(a, checked) for a in symbol.args],
                self.lives,
            )

            def life(rows: Rows) -> Bounded:
                return rule(lives, rows, *(bounded.snapped(rows, part(rows)) for part in parts))

            code: Code = life
        else:
            code = (
                _unanswered
                if symbol.defined == symbol
                else self(symbol.defined, not symbol.is_own())
            )
        conditions = [c for c in symbol.conditions() if c is not S.true] if checked else []
        tests = [self(c) for c in conditions if not isinstance(c, Alive | Anniversary)]
        living = [self(p(*c.args)) for c in conditions if isinstance(c, Alive)]
        guarded = (
            _guarded(code, tests, living, isinstance(symbol, AtDuration)) if conditions else code
        )
        return self._once_each(guarded, symbol) if is_costly(symbol) else guarded

    def _once_each(self, code: Code, expr: Basic) -> Code:
        names = expr.free_symbols | self.parameters

        def once_each(rows: Rows) -> Bounded:
            distinct, back = rows.distinct(names)
            return code(distinct).take(distinct, back)

        return once_each

    def _over_range(self, expr: Expr, checked: bool, in_range: bool) -> Code:
        body, index, low, high = outermost(expr)
        if low.is_infinite or high is -oo:
            return _unanswered
        term, limits = (
            self(body, checked, True),
            [self(end, checked, in_range) for end in (low, high)],
        )
        edges = [(self(formula), at) for formula, at in edges_along(body, index)]

        def over_range(rows: Rows) -> Bounded:
            start, end = (rows.full(bounded.snapped(rows, limit(rows))) for limit in limits)
            span = self._span(ranges.Span(rows, term, index, [], []), edges)
            if isinstance(expr, sympy.Integral):
                value, error = ranges.integral(span, np.minimum(start, end), np.maximum(start, end))
                return Bounded(np.where(end < start, -value, value), error)
            length = bounded.snapped(rows, Bounded(end - start + 1, 1e-12))
            rows.spoil(length != np.round(length))
            rule = ranges.product if isinstance(expr, sympy.Product) else ranges.series
            return rule(span, start, np.round(length))

        return over_range

    def _span(self, span: ranges.Span, edges: list[tuple[Code, At]]) -> ranges.Span:
        """Place the edges that are linear in the index, and say how to look for the others."""
        rows = span.rows.take(np.arange(span.rows.size), quiet=True)
        places = [np.float64(place) for place in TRIAL_PLACES]
        for code, at in edges:
            zero, near, far = (code(rows.having(span.index, place)).value for place in places)
            slope = (far - zero) / places[2]
            linear = (np.abs(near - zero - slope * places[1]) <= 1e-9 * np.abs(slope)) & (
                slope != 0
            )
            if at is not At.POLE and not np.all(linear):
                span.curved.append(self._side(code, at))
            unit = rows.full(np.where(linear, 1 / slope, 1.0))
            root = rows.full(np.where(linear, -zero / slope, 0.0))
            if at in (At.ZERO, At.POLE):
                span.marks.append(root)
            elif at is At.WHOLE or self.lives.curve.yearly:
                span.grids.append((root, np.abs(unit)))
            if at in (At.AGE, At.YEARS_BEFORE) and not self.lives.curve.limit.is_infinite:
                span.marks.append(root + self.lives.limit(rows).value * unit)
                span.grids += [(span.marks[-1], np.abs(unit))] if at is At.YEARS_BEFORE else []
        return span

    def _side(self, code: Code, at: At) -> Code:
        """A number that changes just where the edge is crossed."""

        def side(rows: Rows) -> Bounded:
            value = code(rows).value
            if at in (At.ZERO, At.WHOLE):
                return Bounded(np.sign(value) if at is At.ZERO else np.floor(value))
            year = np.floor(value) * self.lives.curve.yearly
            return Bounded(np.where(value < self.lives.limit(rows).value, year, -1.0))

        return side


def _where(rows: Rows, code: Code, places: Array, into: Bounded) -> None:
    if len(places):
        into.value[places], into.error[places] = code(rows.take(places))


def _branches(branches: list[tuple[Code, Code]]) -> Code:
    def choose(rows: Rows) -> Bounded:
        found, left = Bounded(*np.zeros((2, rows.size))), np.arange(rows.size)
        for value, test in branches:
            holds = np.broadcast_to(test(rows.take(left)).value, len(left))
            _where(rows, value, left[holds], found)
            if not len(left := left[~holds]):
                return found
        rows.take(left).spoil(True)
        return found

    return choose


def _guarded(code: Code, tests: list[Code], living: list[Code], per_unit: bool) -> Code:
    def guarded(rows: Rows) -> Bounded:
        valid = reduce(np.logical_and, (test(rows).value for test in tests), np.True_)
        rows.spoil(~valid)
        valid = reduce(np.logical_and, (chance(rows).value > 0 for chance in living), valid)
        if np.all(valid):
            found = code(rows)
        else:
            found = Bounded(np.full(rows.size, np.nan), np.zeros(rows.size))
            _where(rows, code, np.flatnonzero(rows.full(valid)), found)
        return found._replace(error=found.error * (found.error > NOUGHT)) if per_unit else found

    return guarded
