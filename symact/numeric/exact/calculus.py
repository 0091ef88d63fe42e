"""Exact evaluation of sums, products, integrals, derivatives and limits."""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache

import sympy
from sympy import Basic, Expr, Symbol, oo

from symact.errors import DivergenceError, LimitError, NotAliveError, SymactError, UndefinedError
from symact.limits import MAX_TERMS, tick
from symact.notation.inference import linear_coefficient
from symact.notation.nodes.steps import Stepped
from symact.notation.operations import bound, last_derivative, outermost
from symact.notation.quantity import Quantity
from symact.notation.variables import RateAlias, i, v
from symact.numeric.exact.arithmetic import Number
from symact.numeric.exact.edges import edges_along
from symact.numeric.exact.kinks import Kinks
from symact.numeric.exact.quadrature import Quadrature
from symact.numeric.exact.run import Code, Point, Run
from symact.numeric.exact.series import Series, Shape
from symact.numeric.exact.steps import stepped
from symact.syntax.text import text

Compile = Callable[[Basic], Code]

_OFTEN, _KEPT_YEARS = 20, 1100


def over_range(expr: Expr, part: Compile, inside: Compile, costly: Callable[[Basic], bool]) -> Code:
    body, index, low, high = outermost(expr)
    if low.is_infinite or high is -oo:
        return part(_turned_round(expr))
    if isinstance(expr, sympy.Integral) and high is not oo and _is_exponential(body, index):
        return _of_exponential(inside(body), index, part(low), part(high))
    term, start, end = inside(body), part(low), None if high is oo else part(high)
    edges = cache(lambda: [(part(formula), at) for formula, at in edges_along(body, index)])
    others, is_costly = list(body.free_symbols - {index}), costly(body)

    def evaluate(run: Run, point: Point) -> Number:
        a, b = (
            run.rational(start(run, point)),
            None if end is None else run.rational(end(run, point)),
        )
        kinks = cache(lambda: Kinks(edges(), run, point, index))

        def at(place: Number) -> Number:
            return term(run, {**point, index: place})

        key = (term, index, a, *(point.get(other) for other in others))
        if isinstance(expr, sympy.Integral):
            return _from_known(run, key, lambda *ends: _integral(run, at, kinks(), *ends), a, b)
        if b is not None and (b - a).denominator != 1:
            raise UndefinedError(f"the limits of {text(expr)} must differ by a whole number")
        length = None if b is None else max(0, int(b - a) + 1)
        if isinstance(expr, sympy.Product):
            return _product(run, lambda k: at(a + k), length, run.memo.setdefault((key, 1), [1]))
        if key not in run.memo:
            shape = cache(lambda: _shape(kinks(), Fraction(a)))
            run.memo[key] = Series(run, lambda k: at(a + k), shape, is_costly)
        return run.memo[key].total(length)

    return _naming_divergence(evaluate, expr)


def _is_exponential(body: Expr, index: Symbol) -> bool:
    """Whether `body` is a discount factor: a power of interest, linear in the index."""
    base, exponent = body.as_base_exp()
    return base == v and linear_coefficient(exponent, index) is not None


def _of_exponential(body: Code, index: Symbol, start: Code, end: Code) -> Code:
    """The logarithmic mean of the two ends: exact, where quadrature would nest a second deep."""

    def evaluate(run: Run, point: Point) -> Number:
        a, b = start(run, point), end(run, point)
        first, last = (run.inexact(body(run, {**point, index: place})) for place in (a, b))
        growth = run.mp.log(last / first)
        return run.multiply(
            [run.total([b, -a]), first, run.mp.expm1(growth) / growth if growth else 1]
        )

    return evaluate


def _shape(kinks: Kinks, start: Fraction) -> Shape:
    marks = [math.floor(mark - start) for mark in kinks.marks]
    return Shape(marks, math.ceil(kinks.horizon(start)), math.ceil(kinks.period()))


def _turned_round(expr: Expr) -> Expr:
    """A range that touches minus infinity, as ranges that run upwards."""
    body, index, low, high = outermost(expr)
    kind, discrete = type(expr), not isinstance(expr, sympy.Integral)
    if low is oo or high is -oo:
        if discrete or low == high:
            raise SymactError(f"{text(expr)} has no range")
        return -bound(kind, body, (index, high, low))
    if high is not oo:
        return bound(kind, body.subs(index, -index), (index, -high, oo))
    halves = bound(kind, body, (index, low, -int(discrete))), bound(kind, body, (index, 0, oo))
    return (sympy.Mul if kind is sympy.Product else sympy.Add)(*halves)


def _naming_divergence(code: Code, expr: Expr) -> Code:
    def named(run: Run, point: Point) -> Number:
        try:
            return code(run, point)
        except DivergenceError:
            raise UndefinedError(f"{text(expr)} diverges") from None

    return named


def _integral(
    run: Run, at: Callable[[Number], Number], kinks: Kinks, a: Number, b: Number
) -> Number:
    run.integrated = True
    quadrature = Quadrature(run, at, kinks.between, kinks.marks)
    start = Fraction(a if b is None else min(a, b))
    quadrature.horizon, quadrature.period = start + kinks.horizon(start), kinks.period()
    if b is not None and b < a:
        return -quadrature.integral(Fraction(b), Fraction(a))
    return quadrature.integral(Fraction(a), None if b is None else Fraction(b))


def _from_known(run: Run, key: object, area: Callable[..., Number], a: Number, b: Number) -> Number:
    """An integral that is asked for up to many ends, as a force is, keeps its whole years."""
    asked = run.memo[key, "asked"] = run.memo.get((key, "asked"), 0) + 1
    if asked < _OFTEN or b is None or not 1 < b - a < _KEPT_YEARS:
        return area(a, b)
    totals, years = run.memo.setdefault((key, "years"), [0]), int(b - a)
    for year in range(len(totals), years + 1):
        totals.append(run.total([totals[-1], area(a + year - 1, a + year)]))
    return totals[years] if b == a + years else run.total([totals[years], area(a + years, b)])


def _product(
    run: Run, factor: Callable[[int], Number], length: int | None, totals: list[Number]
) -> Number:
    """`totals` keeps the products of the first factors, for the next length that is asked."""
    if length is None:
        logarithms = Series(run, lambda k: run.log(factor(k)), Shape, costly=True)
        return run.exp(logarithms.total(None))
    if length > MAX_TERMS:
        raise LimitError(f"a product needs more than {MAX_TERMS} factors")
    for place in range(len(totals) - 1, length):
        tick()
        total = totals[-1]
        try:
            total = run.multiply([total, factor(place)])
        except NotAliveError:
            if total:
                raise
        totals.append(run.inexact(total) if place == 100 else total)
    return totals[length]


def derivative(expr: Expr, part: Compile) -> Code:
    """A one-sided difference of second order, at half as many digits again."""
    body, variable = last_derivative(expr)
    code, chain = (
        part(body),
        part(i.diff(variable) if isinstance(variable, RateAlias) else sympy.S.One),
    )
    moved = i if isinstance(variable, RateAlias) else variable
    if moved not in body.free_symbols:
        return lambda run, point: run.multiply([0, code(run, point)])

    def evaluate(run: Run, point: Point) -> Number:
        step, sharper = (
            Fraction(1, 10 ** (run.digits // 2 + 3)),
            run.sharper(run.digits * 3 // 2 + 4),
        )
        origin, step = run.rational(point[moved]), -step if variable == v else step
        with sharper.active():
            values = [code(sharper, {**point, moved: origin + place * step}) for place in range(3)]
            weighted = [sharper.multiply(pair) for pair in zip((-3, 4, -1), values, strict=True)]
            slope = sharper.inexact(sharper.multiply([sharper.total(weighted), 1 / (2 * step)]))
            bend = sharper.inexact(sharper.add([values[0], -2 * values[1], values[2]]))
            if abs(bend) > sharper.inexact(abs(step)) * (abs(slope) + 1) / 20:
                raise UndefinedError(f"{text(expr)} does not exist here")
        return run.multiply([+slope, chain(run, point)])

    return evaluate


def substitution(expr: Expr, part: Compile) -> Code:
    code, values = part(expr.expr), [part(value) for value in expr.point]
    if any(isinstance(variable, RateAlias) for variable in expr.variables):
        raise SymactError(f"give a value to i, not to v, d or delta, in {text(expr)}")

    def evaluate(run: Run, point: Point) -> Number:
        given = zip(expr.variables, (value(run, point) for value in values), strict=True)
        return code(run, {**point, **dict(given)})

    return evaluate


def limit(expr: Expr, part: Compile) -> Code:
    """Polynomial extrapolation in 1/N. A frequency stays small, since each value is a long sum."""
    body, variable, target, side = expr.args
    code, goal = part(body), None if target.is_infinite else part(target)
    frequent = any(
        s.arguments.get("m") == variable and "defer" in s.arguments for s in body.atoms(Quantity)
    )
    stride, direction = (
        (3 if frequent else 2**20 + 1),
        -1 if str(side) == "-" or target is -oo else 1,
    )

    def samples(run: Run, point: Point) -> Iterator[tuple[Fraction, Number]]:
        for place in range(1, 40):
            far = stride * place
            near = None if goal is None else run.add([goal(run, point), Fraction(direction, far)])
            value = (-far if target is -oo else far) if near is None else near
            yield Fraction(1, far), run.inexact(code(run, {**point, variable: value}))

    def evaluate(run: Run, point: Point) -> Number:
        sharper = run.sharper(2 * run.digits)
        with sharper.active():
            value = _extrapolate(sharper, samples(sharper, point), run.tolerance)
        if value is None:
            raise UndefinedError(f"{text(expr)} does not settle on a number")
        return +value

    return evaluate


def _extrapolate(run: Run, samples: Iterator[tuple[Fraction, Number]], tolerance: Number) -> Number:
    """Neville's scheme at 0; None unless three estimates in a row agree."""
    places: list[Fraction] = []
    row: list[Number] = []
    estimates = []
    for place, value in samples:
        new = [value]
        for earlier, old in zip(reversed(places), row, strict=True):
            new.append(new[-1] + (new[-1] - old) * run.inexact(place / (earlier - place)))
        places, row = [*places, place], new
        estimates.append(row[-1])
        scale = max(abs(estimates[0]), abs(row[-1])) * tolerance
        if len(estimates) > 2 and max(estimates[-3:]) - min(estimates[-3:]) <= scale:
            return row[-1] if abs(row[-1]) > scale else run.mp.zero
    return None


OPERATORS: dict[type, Callable[..., Code]] = {
    sympy.Derivative: derivative,
    sympy.Subs: substitution,
    sympy.Limit: limit,
    Stepped: stepped,
}
