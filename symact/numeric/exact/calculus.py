"""Exact evaluation of sums, products, integrals, derivatives and limits."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache, partial
from typing import Any

import sympy
from sympy import Basic, Expr, Symbol, oo

from symact.errors import DivergenceError, LimitError, NotAliveError, SymactError, UndefinedError
from symact.limits import MAX_TERMS, tick
from symact.notation.inference import linear_coefficient
from symact.notation.nodes.steps import Stepped
from symact.notation.operations import bound, outermost
from symact.notation.variables import RateAlias, v
from symact.numeric.exact.arithmetic import Number
from symact.numeric.exact.differences import derivative, limit
from symact.numeric.exact.edges import edges_along
from symact.numeric.exact.enclosure import Compile, Formulas
from symact.numeric.exact.kinks import Kinks
from symact.numeric.exact.quadrature import Quadrature
from symact.numeric.exact.run import Code, Point, Run
from symact.numeric.exact.series import Series
from symact.numeric.exact.steps import stepped
from symact.numeric.exact.tails import Tail
from symact.syntax.text import text

_OFTEN, _KEPT_YEARS = 20, 1100


def over_range(expr: Expr, part: Compile, inside: Compile, costly: Callable[[Basic], bool]) -> Code:
    body, index, low, high = outermost(expr)
    if low.is_infinite or high is -oo:
        return part(_turned_round(expr))
    if isinstance(expr, sympy.Integral) and high is not oo and _is_exponential(body, index):
        return _of_exponential(inside(body), index, part(low), part(high))
    term, start, end = inside(body), part(low), None if high is oo else part(high)
    others, is_costly = list(body.free_symbols - {index}), costly(body)

    def evaluate(run: Run, point: Point) -> Number:
        a, b = (
            run.rational(start(run, point)),
            None if end is None else run.rational(end(run, point)),
        )

        @cache
        def tail(body: Expr = body) -> Tail:
            kinks = Kinks(edges_along(body, index), Formulas(inside, run, point, index))
            is_sum = not isinstance(expr, sympy.Integral)
            return Tail(body, kinks, Fraction(a if b is None or is_sum else min(a, b)), is_sum)

        def at(place: Number) -> Number:
            return term(run, {**point, index: place})

        key = (term, index, a, *(point.get(other) for other in others))
        if isinstance(expr, sympy.Integral):
            return _from_known(run, key, lambda *ends: _integral(at, tail(), *ends), a, b)
        if b is not None and (b - a).denominator != 1:
            raise UndefinedError(f"the limits of {text(expr)} must differ by a whole number")
        length = None if b is None else max(0, int(b - a) + 1)
        if isinstance(expr, sympy.Product) and length is None:
            logarithms = partial(tail, sympy.log(body, evaluate=False))
            return run.exp(Series(run, lambda k: run.log(at(a + k)), logarithms, True).total(None))
        if isinstance(expr, sympy.Product):
            return _product(run, lambda k: at(a + k), length, run.memo.setdefault((key, 1), [1]))
        if key not in run.memo:
            run.memo[key] = Series(run, lambda k: at(a + k), tail, is_costly)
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


def _integral(at: Callable[[Number], Number], tail: Tail, a: Number, b: Number) -> Number:
    tail.run.integrated = True
    quadrature = Quadrature(at, tail)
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
    run: Run, factor: Callable[[int], Number], length: Any, totals: list[Number]
) -> Number:
    """`totals` keeps the products of the first factors, for the next length that is asked."""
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


def substitution(expr: Expr, part: Compile) -> Code:
    code, values = part(expr.expr), [part(value) for value in expr.point]
    if any(isinstance(variable, RateAlias) for variable in expr.variables):
        raise SymactError(f"give a value to i, not to v, d or delta, in {text(expr)}")

    def evaluate(run: Run, point: Point) -> Number:
        given = zip(expr.variables, (value(run, point) for value in values), strict=True)
        return code(run, {**point, **dict(given)})

    return evaluate


OPERATORS: dict[type, Callable[..., Code]] = {
    sympy.Derivative: derivative,
    sympy.Subs: substitution,
    sympy.Limit: limit,
    Stepped: stepped,
}
