"""Unknowns that enter linearly, at any depth of a formula and at any size."""

import math
from collections.abc import Callable, Collection, Iterable, Sequence
from fractions import Fraction

from sympy import Basic, Expr, Piecewise, Product, Rational, S, Symbol
from sympy.concrete.expr_with_limits import ExprWithLimits

from symact.limits import tick
from symact.notation.quantity import Quantity
from symact.notation.substitution import substituted

DIGITS = 22  # of the numbers that are computed on the way to an answer
_NOISE = Fraction(1, 10 ** (DIGITS - 4))
_PROBES = (0, 1, S.Half, 2, Rational(1, 4), 100, 1000, 10**6, 10**7, -1, -2)

Row = list[tuple[Fraction, Fraction]]  # coefficients, each with the size of what was added in it


def degree(expr: Basic, names: Collection[Basic], known: dict[Basic, float] | None = None) -> float:
    """As a polynomial in the names together, or infinity."""
    known = {} if known is None else known
    if expr.free_symbols.isdisjoint(names):
        return 0
    if expr not in known:
        tick()
        known[expr] = _degree_by_parts(expr, lambda part: degree(part, names, known))
    return known[expr]


def _degree_by_parts(expr: Basic, of: Callable[[Basic], float]) -> float:
    if expr.is_Symbol:
        return 1
    if expr.is_Add or expr.is_Mul:
        return (max if expr.is_Add else sum)(map(of, expr.args))
    if expr.is_Pow and expr.exp.is_Integer and expr.exp > 0:
        return of(expr.base) * int(expr.exp)
    if isinstance(expr, Quantity) and expr.defined != expr:
        return of(expr.defined)
    if isinstance(expr, Piecewise):
        values, tests = ([pair[place] for pair in expr.args] for place in (0, 1))
    elif isinstance(expr, ExprWithLimits) and not isinstance(expr, Product):
        values, tests = [expr.function], [part for limit in expr.limits for part in limit]
    else:
        return math.inf
    return math.inf if any(map(of, tests)) else max(map(of, values))


def probes(name: Symbol, conditions: Iterable[Basic]) -> list[Expr]:
    """Plain values that the conditions on this variable alone allow."""
    own = [c for c in conditions if c.free_symbols == {name}]
    allowed = (S(value) for value in _PROBES)
    return [a for a in allowed if all(substituted(c, {name: a}) is not S.false for c in own)]


def linear_solution(
    zeros: Sequence[Expr], pairs: dict[Symbol, list[Expr]], value: Callable[[Expr], Fraction]
) -> tuple[dict[Symbol, Fraction], list[int]]:
    """The unknowns that the formulas fix by being 0, and the places of the formulas that did it.

    Gauss–Jordan elimination, in which earlier formulas do the work. Each coefficient is computed
    as one formula, from two values of its unknown, so that nothing is lost to cancellation.
    """
    names, origin = list(pairs), {name: pair[0] for name, pair in pairs.items()}
    pivots: dict[int, tuple[Row, int]] = {}
    for place, zero in enumerate(zeros):
        base = substituted(zero, origin)
        moved = ((substituted(zero, origin | {n: b}), b - a) for n, (a, b, *_) in pairs.items())
        numbers = [value((formula - base) / step) for formula, step in moved] + [value(base)]
        row = [(number, abs(number)) for number in numbers]
        for column, (other, _) in pivots.items():
            row = _cleared(row, other, column)
        if (column := next((c for c in range(len(names)) if row[c][0]), -1)) >= 0:
            pivots = {c: (_cleared(other, row, column), n) for c, (other, n) in pivots.items()}
            pivots[column] = row, place
        if len(pivots) == len(names):
            break
    alone = {c: row for c, (row, _) in pivots.items() if sum(bool(a) for a, _ in row[:-1]) == 1}
    found = {
        names[c]: Fraction(origin[names[c]].p, origin[names[c]].q) - row[-1][0] / row[c][0]
        for c, row in alone.items()
    }
    return found, [place for _, place in pivots.values()] if len(alone) == len(pivots) else []


def _cleared(row: Row, pivot: Row, column: int) -> Row:
    share = row[column][0] / pivot[column][0]
    sums = ((a - share * b, s + abs(share) * t) for (a, s), (b, t) in zip(row, pivot, strict=True))
    return [(a if abs(a) > _NOISE * size else Fraction(0), size) for a, size in sums]
