"""Compiling definitions to NumPy. What it cannot compile, it leaves to the exact evaluator."""

from collections.abc import Callable
from functools import cache, lru_cache, partial, reduce
from typing import Any

import numpy as np
import sympy
from sympy import Basic, Expr, S, oo
from sympy.concrete.expr_with_limits import ExprWithLimits

from symact.basis.curve import Curve
from symact.caching import cached
from symact.errors import SymactError
from symact.limits import tick
from symact.notation.conditions import AGE, ENTRY, Alive, Anniversary
from symact.notation.contracts.cash_flows import single_premium
from symact.notation.contracts.combination import Contract
from symact.notation.contracts.reserves import AtDuration
from symact.notation.differentiation import NoDerivative
from symact.notation.nodes.lookup import First, Lookup
from symact.notation.nodes.recursion import Recursion
from symact.notation.nodes.roots import Yield
from symact.notation.nodes.steps import Stepped
from symact.notation.operations import kind_of, outermost
from symact.notation.quantity import Quantity
from symact.notation.selection import attained, entry_of
from symact.notation.special import cubic_root, factorial
from symact.notation.symbols.survival import density, lx, lx_prime, mu, p, q
from symact.notation.variables import RateAlias, i
from symact.numeric.arrays import bounded, functions, known, ode, ranges
from symact.numeric.arrays.amounts import linear_where_possible
from symact.numeric.arrays.bounded import Bounded, Code
from symact.numeric.arrays.breaks import Breaks, sides_of
from symact.numeric.arrays.derivatives import ForceDerivative, derivative_of
from symact.numeric.arrays.known import unanswered
from symact.numeric.arrays.lives import Lives
from symact.numeric.arrays.recursion import recursion
from symact.numeric.arrays.rows import Array, Rows, anywhere
from symact.numeric.arrays.shared import between, sharing
from symact.numeric.arrays.steps import stepped
from symact.numeric.arrays.tabulation import Tabulated
from symact.numeric.arrays.yields import yields
from symact.numeric.exact.compiler import COMPARISONS, is_costly
from symact.numeric.exact.run import NO_SURVIVAL

_RESERVE_NOUGHT = 1e-11  # a reserve per unit insured may be off by this much, however small it is

_LIFE: dict[type, Callable[..., Bounded]] = {
    lx: Lives.survivors,
    lx_prime: Lives.survivors_derivative,
    p: Lives.probability,
    q: Lives.death,
    mu: Lives.force,
    density: Lives.density,
}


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

    @cached
    def select_lives(self) -> Lives:
        select = self.lives.curve.select
        return self.lives if select is None else Lives(select, self)

    def __call__(self, expr: Basic, checked: bool = True, in_range: bool = False) -> Code:
        key = (expr, checked, in_range)
        if key not in self._compiled:
            tick()
            code = self._compile(expr, checked, in_range)
            names = self._names(expr) if expr.args else None
            if names == set() and not isinstance(code, Tabulated):
                code = known.constant(code)
            elif names == {AGE} and known.is_by_year(expr):
                code = known.by_year(code)
            self._compiled[key] = code
        return self._compiled[key]

    def whole(self, expr: Expr) -> Code:
        """The code of a formula that is no part of another."""
        code = self(expr)
        return code if isinstance(code, Tabulated) or expr.is_Atom else self._tabulated(code, expr)

    def _names(self, expr: Basic) -> set[Basic]:
        living = self.parameters and expr.has(Quantity)
        return {*_variables(expr), *(self.parameters if living else ())}

    def _compile(self, expr: Any, checked: bool, in_range: bool) -> Code:
        def part(inner: Basic) -> Code:
            return self(inner, checked, in_range)

        if isinstance(expr, RateAlias):
            return part(expr.in_terms_of(i))
        if expr.is_Symbol:
            return lambda rows: Bounded(rows.columns[expr])
        if expr.is_Atom:
            is_truth = expr is S.true or expr is S.false
            if not (is_truth or expr.is_Number or expr.is_NumberSymbol):
                return unanswered
            constant = Bounded(np.bool_(bool(expr)) if is_truth else np.float64(expr))
            return lambda rows: constant
        if (
            isinstance(expr, sympy.log | sympy.exp | sympy.Pow)
            and expr.is_number
            and not is_costly(expr)
        ):
            return known.number(expr)
        if isinstance(expr, cubic_root) and all(part.is_Rational for part in expr.args):
            return known.number(expr)
        if isinstance(expr, Quantity):
            return self._quantity(expr, checked)
        if isinstance(expr, ExprWithLimits):
            return self._tabulated(self._over_range(expr, checked, in_range), expr)
        if isinstance(expr, sympy.Piecewise):
            return functions.branches([(part(value), part(test)) for value, test in expr.args])
        if isinstance(expr, sympy.Rel):
            compare, (a, b) = COMPARISONS[expr.rel_op], map(part, expr.args)
            return lambda rows: Bounded(compare(bounded.gap(rows, a(rows), b(rows)), 0))
        if type(expr) not in functions.FUNCTIONS and not expr.is_Mul:
            return self._special(expr, part)
        parts = [part(argument) for argument in expr.args]
        if expr.is_Mul:
            return lambda rows: bounded.multiply([each(rows) for each in parts], in_range)
        function = functions.FUNCTIONS[type(expr)]
        return lambda rows: function(rows, *[each(rows) for each in parts])

    def _special(self, expr: Any, part: Callable[[Basic], Code]) -> Code:
        if type(expr) in ode.RULES:
            return ode.RULES[type(expr)](expr, self)
        if isinstance(expr, Stepped):
            return stepped(expr, part)
        if isinstance(expr, Recursion):
            return self._once_each(recursion(expr, part), expr)
        if isinstance(expr, Yield):
            return self._once_each(yields(expr, part), expr)
        if isinstance(expr, Lookup):
            return functions.looked_up(expr.args[0], part(expr.args[1]))
        if isinstance(expr, First):
            test, index, *rest = expr.args
            return self._once_each(functions.first(part(test), index, *map(part, rest)), expr)
        if isinstance(expr, sympy.Subs) and not any(
            isinstance(v, RateAlias) for v in expr.variables
        ):
            return _with_values(part(expr.expr), expr.variables, list(map(part, expr.point)))
        try:
            if isinstance(expr, ForceDerivative):
                order = int(expr.args[1])
                return self._life(expr.args[0], False, lambda lives: lives.force_derivative(order))
            if isinstance(expr, sympy.Derivative):
                return self._tabulated(self._derivative(expr, part(expr.expr)), expr)
        except NoDerivative:
            pass
        return unanswered

    def _derivative(self, expr: Expr, body: Code) -> Code:
        kinked = self.curve is not None and not self.curve.is_smooth
        code = self(derivative_of(expr, kinked), False, True)

        def derivative(rows: Rows) -> Bounded:
            found = code(rows)
            return found._replace(value=found.value + 0 * body(rows).value)  # which has the tests

        return self._per_unit(derivative, expr.expr)

    def _life(self, symbol: Quantity, checked: bool, rule_for: Callable[[Lives], Any]) -> Code:
        age, entry = attained(symbol.args[0]), entry_of(symbol.args[0])
        lives = self.lives if entry is None else self.select_lives
        rule, parts = rule_for(lives), [self(a, checked) for a in (age, *symbol.args[1:])]

        def life(rows: Rows) -> Bounded:
            return rule(lives, rows, *(bounded.snapped(rows, part(rows)) for part in parts))

        return life if entry is None else _with_values(life, [ENTRY], [self(entry, checked)])

    def _quantity(self, symbol: Quantity, checked: bool) -> Code:
        if type(symbol) in _LIFE and isinstance(symbol.args[0], Expr) and oo not in symbol.args:
            code = self._life(symbol, checked, lambda lives: _LIFE[type(symbol)])
        elif isinstance(symbol, factorial):
            code = functions.factorial_of(self(symbol.args[0], checked))
        elif symbol.computed == symbol:
            code = unanswered
        else:
            code = self(symbol.computed, not symbol.is_own())
        conditions = [c for c in symbol.conditions() if c is not S.true] if checked else []
        tests = [self(c) for c in conditions if not isinstance(c, Alive | Anniversary)]
        living = [self(p(*c.args)) for c in conditions if isinstance(c, Alive)]
        if conditions:
            code = self._per_unit(_guarded(code, tests, living), symbol)
        if not is_costly(symbol):
            return self._tabulated(code, symbol)
        code = self._tabulated(self._once_each(code, symbol), symbol)
        return linear_where_possible(code, symbol, lambda masked: self(masked, checked))

    def _per_unit(self, code: Code, symbol: Basic) -> Code:
        """A reserve near 0 is a difference, so its error is measured against the sum insured."""
        if not (isinstance(symbol, AtDuration) and isinstance(symbol.args[0], Contract)):
            return code
        c, rate = symbol.args[0], symbol.arguments.get("rate", i)

        @cache
        def sizes() -> list[Code]:
            amounts = [single_premium(c, rate=rate), *(leg.size for leg in c.benefits(rate))]
            return [self(amount, False) for amount in amounts]

        def per_unit(rows: Rows) -> Bounded:
            value, error = code(rows)
            error = np.where(error <= _RESERVE_NOUGHT, 0.0, error)[()]
            if anywhere(error > 0):
                places = np.flatnonzero(rows.full(error) > 0)
                some, unit = rows.take(places, quiet=True), np.ones(rows.size)
                unit[places] = reduce(np.fmax, (np.abs(size(some).value) for size in sizes()))
                error = np.where((error <= _RESERVE_NOUGHT * unit) & np.isfinite(unit), 0.0, error)
            return Bounded(value, error)

        return per_unit

    def _tabulated(self, code: Code, expr: Expr) -> Code:
        sides = cache(partial(sides_of, self, expr)) if is_costly(expr) else None
        return Tabulated(code, self._names(expr), sides)

    def _once_each(self, code: Code, expr: Basic) -> Code:
        names = self._names(expr)

        def once_each(rows: Rows) -> Bounded:
            distinct, back = rows.distinct(names)
            if distinct.size == rows.size:
                return code(rows)
            return code(distinct).take(distinct, back)

        return once_each

    def _over_range(self, expr: Expr, checked: bool, in_range: bool) -> Code:
        body, index, low, high = outermost(expr)
        if low.is_infinite or high is -oo:
            return unanswered
        term, breaks = self(body, checked, True), Breaks(self, body, index)
        limits = [self(end, checked, in_range) for end in (low, high)]
        rule = ranges.RULES[kind_of(type(expr))]

        def total(rows: Rows, start: Array, end: Array) -> Bounded:
            return rule(breaks.span(rows, term), start, end)

        if isinstance(expr, sympy.Product):
            return self._once_each(partial(between, total, limits, True), expr)
        shared = partial(sharing, total, self._names(body) - {index}, rule is ranges.series)
        return partial(between, shared, limits, rule is ranges.series)


@lru_cache(maxsize=4096)
def _variables(expr: Basic) -> frozenset[Basic]:
    """SymPy would walk every sum again for each formula that holds it."""
    if isinstance(expr, sympy.Add | sympy.Mul | sympy.Piecewise | sympy.Tuple):
        return frozenset().union(*map(_variables, expr.args))
    return frozenset(expr.free_symbols)


def _with_values(code: Code, names: Any, values: list[Code]) -> Code:
    def with_values(rows: Rows) -> Bounded:
        columns = [bounded.snapped(rows, value(rows)) for value in values]
        for name, column in zip(names, columns, strict=True):
            rows = rows.having(name, column)
        return code(rows)

    return with_values


def _guarded(code: Code, tests: list[Code], living: list[Code]) -> Code:
    def guarded(rows: Rows) -> Bounded:
        valid = reduce(np.logical_and, (test(rows).value for test in tests), np.True_)
        rows.mark_for_fallback(~valid)
        valid = reduce(
            np.logical_and, (probability(rows).value > 0 for probability in living), valid
        )
        if not anywhere(~valid):
            found = code(rows)
        else:
            found = Bounded(np.full(rows.size, np.nan), np.zeros(rows.size))
            functions.fill(rows, code, np.flatnonzero(rows.full(valid)), found)
        return found

    return guarded
