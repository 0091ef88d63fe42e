"""Enclosures: bounds on all the values that a formula takes while its index crosses a range."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import reduce
from typing import Any, NamedTuple

import sympy
from sympy import Basic, Expr, Symbol

from symact.errors import UndefinedError
from symact.limits import tick
from symact.notation.quantity import Quantity
from symact.notation.selection import attained
from symact.notation.symbols.survival import lx, p
from symact.numeric.exact.arithmetic import Number
from symact.numeric.exact.intervals import EVERYTHING, Interval, hull
from symact.numeric.exact.run import Code, Point, Run
from symact.numeric.exact.shapes import ELEMENTARY, SampledDerivative

Compile = Callable[[Basic], Code]

_NODES = 10  # at which a symbol is interpolated
_EXP_ORDER = 64  # the power of the index with which an exponential is compared


class _Scaled(NamedTuple):
    """index^order times a number in `factor`. So t^3 - t^2 has a sign on a range without end."""

    factor: Interval
    order: Number = 0


class Formulas:
    """Formulas along `index`, with the other variables as at `point`."""

    def __init__(self, compile: Compile, run: Run, point: Point, index: Symbol) -> None:
        self.compile, self.run, self.point, self.index = compile, run, point, index
        self.constants: dict[Basic, _Scaled] = {}

    def exactly(self, expr: Basic, place: Number) -> Any:
        return self.compile(expr)(self.run, {**self.point, self.index: place})

    def over(self, start: Fraction, end: Fraction | None) -> "Enclosure":
        return Enclosure(self, start, end)


class Enclosure:
    """Interval arithmetic from `start` to `end`, or to infinity for None.

    Survival lies between its values at the ends. Other symbols are smooth between their edges, and
    are bounded through a polynomial that fits them. A formula that has no value anywhere in the
    range raises UndefinedError.
    """

    def __init__(self, formulas: Formulas, start: Fraction, end: Fraction | None) -> None:
        self.formulas, self.run, self.start, self.end = formulas, formulas.run, start, end
        inexact, mp = self.run.inexact, self.run.mp
        self.range = Interval(inexact(start), mp.inf if end is None else inexact(end))
        self.is_far = start >= 1 and (end is None or end >= 2 * start)
        self._found: dict[Basic, _Scaled] = {}
        self._fits: dict[Basic, tuple[Interval, Interval]] = {}

    def __call__(self, expr: Basic) -> Interval:
        return self._at_order(self._scaled(expr), 0)

    def truth(self, test: Basic) -> bool | None:
        """Whether a condition holds throughout, fails throughout, or (None) may do either."""
        if self.formulas.index not in test.free_symbols:
            return bool(self.formulas.exactly(test, 0))
        if isinstance(test, sympy.And | sympy.Or):
            found, settling = set(map(self.truth, test.args)), isinstance(test, sympy.Or)
            return settling if settling in found else None if None in found else not settling
        if not isinstance(test, sympy.Rel):
            return None
        gap = self._sum([self._scaled(test.lhs), self._negated(test.rhs)]).factor
        signs = {(end > 0) - (end < 0) for end in gap} | ({0} if gap.low < 0 < gap.high else set())
        holding = {"<": {-1}, ">": {1}, "<=": {-1, 0}, ">=": {0, 1}, "==": {0}, "!=": {-1, 1}}
        truths = {sign in holding[test.rel_op] for sign in signs}
        return truths.pop() if len(truths) == 1 else None

    def _negated(self, expr: Basic) -> _Scaled:
        factor, order = self._scaled(expr)
        return _Scaled(factor.negated(), order)

    def _at_order(self, value: _Scaled, order: Number) -> Interval:
        if value.order == order:
            return value.factor
        return value.factor.times(self.range.power(value.order - order))

    def _sum(self, terms: list[_Scaled]) -> _Scaled:
        order = max((term.order for term in terms if term.factor.size), default=0)
        return _Scaled(reduce(Interval.plus, (self._at_order(t, order) for t in terms)), order)

    def _scaled(self, expr: Basic) -> _Scaled:
        constants = self.formulas.constants
        if (found := constants.get(expr) or self._found.get(expr)) is not None:
            return found
        if self.formulas.index in expr.free_symbols:
            tick()
            return self._found.setdefault(expr, self._moving(expr))
        value = expr if expr.is_Number and expr.is_infinite else self.formulas.exactly(expr, 0)
        value = self.run.mp.mpf(float(value)) if value is expr else self.run.inexact(value)
        return constants.setdefault(expr, _Scaled(Interval(value, value)))

    def _moving(self, expr: Any) -> _Scaled:
        if expr.is_Symbol:
            return _Scaled(Interval(1, 1), 1) if self.is_far else _Scaled(self.range)
        if expr.is_Add:
            return self._sum(list(map(self._scaled, expr.args)))
        if expr.is_Mul:
            factors, orders = zip(*map(self._scaled, expr.args), strict=True)
            return _Scaled(reduce(Interval.times, factors), sum(orders))
        if expr.is_Pow:
            return self._power(*expr.args)
        if isinstance(expr, sympy.exp):
            return self._exp(self._scaled(expr.args[0]))
        if isinstance(expr, sympy.Abs):
            factor, order = self._scaled(expr.args[0])
            return _Scaled(factor.absolute(), order)
        if isinstance(expr, sympy.Piecewise):
            return self._branches(expr)
        return _Scaled(self._function(expr) if isinstance(expr, ELEMENTARY) else self._symbol(expr))

    def _power(self, base: Expr, exponent: Expr) -> _Scaled:
        if self.formulas.index not in exponent.free_symbols:
            (factor, order), power = self._scaled(base), self(exponent).low
            return _Scaled(factor.power(power), order * power)
        values, (factor, order) = self(base), self._scaled(exponent)
        if not values.size:
            return _Scaled(Interval(0, 1))
        size = self._exp(_Scaled(values.absolute().log().times(factor), order))
        return size if values.low >= 0 else size._replace(factor=size.factor.times(Interval(-1, 1)))

    def _exp(self, exponent: _Scaled) -> _Scaled:
        values = self._at_order(exponent, 0)
        outgrows = exponent.order > 0 and values.absolute().low * exponent.order > _EXP_ORDER
        if not outgrows or self.end is not None:
            return _Scaled(values.exp())
        order = _EXP_ORDER if values.low > 0 else -_EXP_ORDER
        first = self.range.low**-order
        return _Scaled(values.exp().times(Interval(first, first)), order)

    def _branches(self, expr: Expr) -> _Scaled:
        found = []
        for value, test in expr.args:
            if (truth := self.truth(test)) is not False:
                try:
                    found.append(self._scaled(value))
                except UndefinedError:
                    continue
            if truth:
                break
        if not found:
            raise UndefinedError("no branch of a Piecewise applies")
        order = max(each.order for each in found)
        return _Scaled(hull(end for each in found for end in self._at_order(each, order)), order)

    def _function(self, expr: Expr) -> Interval:
        """The rest are functions that never fall."""
        mp, parts = self.run.mp, list(map(self, expr.args))
        if isinstance(expr, sympy.log):
            return parts[0].log()
        rules: dict[type, Any] = {
            sympy.floor: mp.floor,
            sympy.ceiling: mp.ceil,
            sympy.erf: mp.erf,
            sympy.Min: min,
            sympy.Max: max,
        }
        rule = rules[type(expr)]
        return Interval(*(rule(*ends) for ends in zip(*parts, strict=True)))

    def _symbol(self, expr: Expr) -> Interval:
        if isinstance(expr, SampledDerivative):
            return self._fit(expr.args[0])[1]
        if self._is_survival(expr):
            places = self.start, self.end
            ends = (0 if at is None else self.formulas.exactly(expr, at) for at in places)
            return hull(map(self.run.inexact, ends))
        if self.end is None and isinstance(expr, Quantity) and expr.computed != expr:
            return self(expr.computed)
        return self._fit(expr)[0]

    def _is_survival(self, expr: Expr) -> bool:
        """Whether `expr` is the survival of one life, at an age that rises with the index."""
        index = self.formulas.index
        if type(expr) not in (lx, p) or not isinstance(expr.args[0], Expr):
            return False
        *fixed, time = expr.args
        speed, rest = (attained(time).as_independent(index, as_Add=True)[1]).as_coeff_Mul()
        return rest == index and speed > 0 and not any(part.has(index) for part in fixed)

    def _fit(self, expr: Expr) -> tuple[Interval, Interval]:
        """The values and the derivative, or no bound where no polynomial fits."""
        if expr not in self._fits:
            self._fits[expr] = self._interpolated(expr)
        return self._fits[expr]

    def _interpolated(self, expr: Expr) -> tuple[Interval, Interval]:
        if self.end is None:
            return EVERYTHING, EVERYTHING
        width = self.end - self.start
        angles = [math.pi * (j + 0.5) / _NODES for j in range(_NODES if width else 1)]
        places = (self.start + width * Fraction((1 + math.cos(angle)) / 2) for angle in angles)
        found = [self._value(expr, place) for place in places]
        if not (values := [value for value in found if value is not None]):
            raise UndefinedError("the formula has no value here")
        if not width:
            return hull(values), EVERYTHING
        if len(values) < _NODES:
            return EVERYTHING, EVERYTHING
        return self._chebyshev_bounds(values, angles, self.run.inexact(width))

    def _value(self, expr: Expr, place: Fraction) -> Number | None:
        try:
            return self.run.inexact(self.formulas.exactly(expr, place))
        except UndefinedError:
            return None

    def _chebyshev_bounds(
        self, values: list[Number], angles: list[float], width: Number
    ) -> tuple[Interval, Interval]:
        """From |T_k| <= 1 and |T_k'| <= k^2. The last two coefficients stand for the rest."""
        first, mp = values[0], self.run.mp
        rises = [self.run.add([value, -first]) for value in values]
        mean, linear, *higher = (
            mp.fdot(rises, (math.cos(k * angle) for angle in angles)) * 2 / _NODES
            for k in range(_NODES)
        )
        sizes = list(map(abs, higher))
        rest = 4 * sum(sizes[-2:])
        spread = abs(linear) + sum(sizes) + rest
        if rest > spread / 50 and spread > abs(first) * self.run.tolerance:
            return EVERYTHING, EVERYTHING
        bend = sum(k * k * size for k, size in enumerate(sizes, 2)) + _NODES**2 * rest
        middle = first + mean / 2
        derivative = Interval((linear - bend) * 2 / width, (linear + bend) * 2 / width)
        return Interval(middle - spread, middle + spread), derivative
