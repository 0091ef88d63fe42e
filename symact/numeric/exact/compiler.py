"""The exact evaluator: it sums and integrates the definitions, and knows no identity."""

import math
import operator
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from typing import Any

import sympy
from sympy import Basic, Expr, S
from sympy.concrete.expr_with_limits import ExprWithLimits
from sympy.core.function import AppliedUndef

from symact.basis.curve import Curve
from symact.basis.schedule import ENDLESS
from symact.errors import NotAliveError, SymactError, UndefinedError
from symact.limits import tick
from symact.notation.conditions import AGE, Alive, Anniversary, whole
from symact.notation.nodes.lookup import First, Lookup, Numbers
from symact.notation.nodes.recursion import Recursion
from symact.notation.nodes.system import OdeNode
from symact.notation.quantity import Quantity
from symact.notation.selection import attained, entry_of, select
from symact.notation.special import factorial
from symact.notation.symbols.survival import density, lx, lx_prime, mu, p
from symact.notation.variables import RateAlias, i
from symact.numeric.exact import calculus, ode
from symact.numeric.exact.arithmetic import EXACT, Number
from symact.numeric.exact.run import Code, CurveCode, Life, Point, Run
from symact.syntax.text import text
from symact.syntax.unicode import brief

COMPARISONS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_YEAR = sympy.floor(AGE)
_FUNCTIONS: dict[type, Callable[..., Number]] = {
    sympy.Add: lambda run, *terms: run.total(terms),
    sympy.Pow: Run.power,
    sympy.exp: Run.exp,
    sympy.log: Run.log,
    sympy.binomial: Run.binomial,
    sympy.erf: lambda run, value: run.mp.erf(run.inexact(value)),
    sympy.floor: lambda run, value: math.floor(run.rational(value)),
    sympy.ceiling: lambda run, value: math.ceil(run.rational(value)),
    sympy.Abs: lambda run, value: abs(value),
    sympy.Min: lambda run, *values: min(values, key=run.inexact),
    sympy.Max: lambda run, *values: max(values, key=run.inexact),
    whole: lambda run, value: run.rational(value).denominator == 1,
}
_LIFE: dict[type, Callable[..., Number]] = {
    lx: Life.survivors,
    lx_prime: lambda life, x: _times_force(life, -life.survivors(x), x),
    p: lambda life, x, t: life.probability(x, x + t),
    mu: lambda life, x, t: life.force(x + t),
    density: lambda life, x, t: _times_force(life, life.probability(x, x + t), x + t),
}


def _times_force(life: Life, value: Number, age: Number) -> Number:
    return life.run.multiply([value, life.force(age)]) if value else 0


def is_single_life(expr: Basic) -> bool:
    return type(expr) in _LIFE and isinstance(expr.args[0], Expr) and S.Infinity not in expr.args


@lru_cache(maxsize=4096)
def is_costly(expr: Basic) -> bool:
    """Whether a value of `expr` takes a sum or an integral."""
    if isinstance(expr, Quantity):
        return expr.computed != expr and is_costly(expr.computed)
    return isinstance(expr, ExprWithLimits | First | OdeNode | Recursion) or any(
        map(is_costly, expr.args)
    )


def show_value(value: Number) -> str:
    return str(value) if value == int(value) and abs(value) < 10**15 else f"{float(value):.10g}"


class Compiler:
    """Turns formulas into closures `code(run, point)`.

    `checked` code tests the conditions of each symbol; a built-in definition needs no second
    test. Code `in_range` lets a zero factor excuse one about a life that nobody reaches.
    """

    def __init__(self) -> None:
        self._compiled: dict[tuple[Basic, bool, bool], Code] = {}

    def __call__(self, expr: Basic, checked: bool = True, in_range: bool = False) -> Code:
        key = (expr, checked, in_range)
        if key not in self._compiled:
            tick()
            code = self._compile(expr, checked, in_range)
            if expr.args or isinstance(expr, RateAlias):
                if _depends_only_on(expr, i):
                    code = _unchanged_while(lambda point: point.get(i), code)
                elif _depends_only_on(expr, _YEAR):
                    code = _unchanged_while(lambda point: math.floor(point[AGE]), code)
            self._compiled[key] = code
        return self._compiled[key]

    def curve(self, curve: Curve) -> CurveCode:
        return CurveCode(
            curve,
            hazard=self(curve.hazard),
            force=self(curve.force),
            start=self(curve.start),
            limit=self(curve.limit if curve.limit is not S.Infinity else S(ENDLESS)),
            radix=self(curve.radix),
            kinks=list(map(self, curve.kinks)),
            select_kinks=list(map(self, curve.select_kinks)),
            select=None if curve.select is None else self.curve(curve.select),
            costly=is_costly(curve.hazard),
        )

    def _compile(self, expr: Basic, checked: bool, in_range: bool) -> Code:
        def part(inner: Basic) -> Code:
            return self(inner, checked, in_range)

        if expr.is_Atom:
            return part(expr.in_terms_of(i)) if isinstance(expr, RateAlias) else _atom(expr)
        if isinstance(expr, Quantity):
            return self._quantity(expr, checked)
        if isinstance(expr, ExprWithLimits):
            return calculus.over_range(
                expr, part, lambda body: self(body, checked, True), is_costly
            )
        if type(expr) in calculus.OPERATORS:
            return calculus.OPERATORS[type(expr)](expr, part)
        if type(expr) in ode.RULES:
            return ode.RULES[type(expr)](expr, self)
        if isinstance(expr, sympy.Mul):
            return _product([part(f) for f in sorted(expr.args, key=is_costly)], in_range)
        if isinstance(expr, sympy.Piecewise):
            return _branches([(part(value), part(test)) for value, test in expr.args])
        if isinstance(expr, Lookup):
            return _looked_up(expr.args[0], part(expr.args[1]))
        if isinstance(expr, First):
            test, index, *rest = (e if e is expr.args[1] else part(e) for e in expr.args)
            return _remembered(_first(test, index, *rest), expr)
        if isinstance(expr, select):
            raise SymactError(f"{text(expr)} is a life, and may stand only where an age does")
        return _function(expr, [part(argument) for argument in _finite(expr)])

    def _quantity(self, symbol: Quantity, checked: bool) -> Code:
        if is_single_life(symbol):
            rule, (age, *rest) = _LIFE[type(symbol)], symbol.args
            parts = [self(a, checked) for a in (attained(age), *rest)]
            entry = None if entry_of(age) is None else self(entry_of(age), checked)

            def value(run: Run, point: Point) -> Number:
                life = run.life(entry and run.rational(entry(run, point)))
                return rule(life, *(run.rational(part(run, point)) for part in parts))

            code: Code = value
        elif isinstance(symbol, factorial):
            code = _applied(Run.factorial, [self(symbol.args[0], checked)])
        elif symbol.computed == symbol:
            raise SymactError(f"{text(symbol)} is unspecified, so has no value")
        else:
            # The arguments are tested below; a user's definition may hold symbols of its own.
            code = self(symbol.computed, not symbol.is_own())
        conditions = [c for c in symbol.conditions() if c is not S.true] if checked else []
        tests = [self._test(symbol, c) for c in conditions if not isinstance(c, Anniversary)]
        return (
            _remembered(_guarded(tests, code), symbol)
            if is_costly(symbol)
            else _guarded(tests, code)
        )

    def _test(self, symbol: Quantity, condition: Basic) -> Code:
        alive = isinstance(condition, Alive)
        holds = self(p(*condition.args) if alive else condition)

        def test(run: Run, point: Point) -> None:
            if not holds(run, point):
                names = sorted(condition.free_symbols, key=str)
                values = ", ".join(f"{name} = {show_value(point[name])}" for name in names)
                need = "its status to be alive" if alive else text(condition)
                if condition is S.false:
                    raise UndefinedError(f"{brief(symbol)} has no meaning with these arguments")
                message = f"{brief(symbol)} needs {need}" + (f", but {values}" if values else "")
                raise (NotAliveError if alive else UndefinedError)(message)

        return test


def _depends_only_on(expr: Basic, source: Basic) -> bool:
    if expr.is_Symbol or isinstance(expr, sympy.floor) and expr == source:
        return expr == source
    if isinstance(expr, RateAlias):
        return source == i
    return all(_depends_only_on(argument, source) for argument in expr.args)


def _unchanged_while(key: Callable[[Point], Any], code: Code) -> Code:
    """Most of a term depends on the rate or the year of age alone, which seldom change."""

    def steady(run: Run, point: Point) -> Any:
        now, known = key(point), run.memo.get(code)
        if known is None or (known[0] is not now and known[0] != now):
            known = run.memo[code] = now, code(run, point)
        return known[1]

    return steady


def _looked_up(numbers: Numbers, place: Code) -> Code:
    def looked_up(run: Run, point: Point) -> Number:
        value = numbers.at(run.rational(place(run, point)))
        if value is None:
            raise UndefinedError(numbers.missing)
        return value

    return looked_up


def _first(test: Code, index: Basic, low: Code, high: Code, otherwise: Code) -> Code:
    def first(run: Run, point: Point) -> Number:
        for place in range(int(low(run, point)), int(high(run, point)) + 1):
            tick()
            with suppress(UndefinedError):  # past the end of an open table
                if test(run, {**point, index: place}):
                    return place
        return otherwise(run, point)

    return first


def _finite(expr: Basic) -> list[Basic]:
    harmless = {sympy.Min: S.Infinity, sympy.Max: S.NegativeInfinity}.get(type(expr))
    return [argument for argument in expr.args if argument is not harmless]


def _atom(expr: Basic) -> Code:
    if expr.is_Symbol:
        return lambda run, point: point[expr]
    if expr.is_Rational or expr is S.true or expr is S.false:
        value = (
            bool(expr)
            if not expr.is_Rational
            else expr.p
            if expr.q == 1
            else Fraction(expr.p, expr.q)
        )
        return lambda run, point: value
    if expr.is_NumberSymbol:
        return lambda run, point: run.mp.make_mpf(expr._as_mpf_val(run.mp.prec))

    def refuse(run: Run, point: Point) -> Number:
        raise UndefinedError(f"{expr} is not a number")

    return refuse


def _function(expr: Basic, parts: list[Code]) -> Code:
    if isinstance(expr, sympy.And | sympy.Or):
        combine = all if isinstance(expr, sympy.And) else any
        return lambda run, point: combine(part(run, point) for part in parts)
    if isinstance(expr, sympy.Rel):
        compare, (left, right) = COMPARISONS[expr.rel_op], parts
        if any(side.is_infinite for side in expr.args if side.is_Number):
            truth = compare(*(float(side) if side.is_Number else 0 for side in expr.args))
            return lambda run, point: truth
        return lambda run, point: compare(
            run.drop_noise(run.add([left(run, point), -right(run, point)])), 0
        )
    if isinstance(expr, AppliedUndef):
        raise SymactError(f"{expr} is unspecified, so has no value")
    if type(expr) not in _FUNCTIONS:
        raise SymactError(f"{text(expr)} is not a formula that symact can compute")
    return _applied(_FUNCTIONS[type(expr)], parts)


def _applied(function: Callable[..., Number], parts: list[Code]) -> Code:
    return lambda run, point: function(run, *[part(run, point) for part in parts])


def _product(factors: list[Code], in_range: bool) -> Code:
    def strict(run: Run, point: Point) -> Number:
        return run.multiply([factor(run, point) for factor in factors])

    def forgiving(run: Run, point: Point) -> Number:
        values, dead = [], None
        for factor in factors:
            try:
                values.append(factor(run, point))
            except NotAliveError as error:
                dead = error
        if dead is None:
            return run.multiply(values)
        if all(values):
            raise dead
        return 0

    return forgiving if in_range else strict


def _branches(branches: list[tuple[Code, Code]]) -> Code:
    def choose(run: Run, point: Point) -> Number:
        for value, test in branches:
            if test(run, point):
                return value(run, point)
        raise UndefinedError("no branch of a Piecewise applies")

    return choose


def _guarded(tests: list[Code], code: Code) -> Code:
    def guarded(run: Run, point: Point) -> Number:
        for test in tests:
            test(run, point)
        return code(run, point)

    return guarded if tests else code


def _remembered(code: Code, expr: Basic) -> Code:
    variables = list(expr.free_symbols)

    def remembered(run: Run, point: Point) -> Any:
        key = (code, *(point.get(variable) for variable in variables))
        if key not in run.memo:
            run.memo[key] = code(run, point)
        return run.memo[key]

    return remembered


def is_exact(value: Number) -> bool:
    return type(value) in EXACT
