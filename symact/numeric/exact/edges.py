"""Where a formula may stop being smooth. Quadrature cuts there, and series wait for them."""

from collections.abc import Iterator
from enum import Enum
from fractions import Fraction
from typing import Any

from sympy import (
    Abs,
    Add,
    Basic,
    Expr,
    Limit,
    Max,
    Min,
    Pow,
    Rational,
    Rel,
    Subs,
    Sum,
    Symbol,
    binomial,
    ceiling,
    exp,
    floor,
    log,
)
from sympy.concrete.expr_with_limits import ExprWithLimits

from symact.notation.nodes.system import OdeNode
from symact.notation.operations import outermost
from symact.notation.quantity import Quantity
from symact.notation.selection import attained, entry_of
from symact.notation.substitution import substituted
from symact.notation.symbols.survival import lx, lx_prime
from symact.notation.variables import RateAlias, i

NEAR_MARK = 3000  # terms or years: a body is followed up to any edge this near
TRIAL_PLACES = Fraction(0), Fraction(11, 8), Fraction(16011, 16)  # tell a line from a curve
SCAN = 32  # places in each panel at which a curved edge is looked for
PEAK_CUTS = (-48, -16, -4, -1, 0, 1, 4, 16, 48)  # in widths from its middle


class At(Enum):
    ZERO = "where the formula is 0"
    POLE = "where it is 0, which halving finds without help"
    PEAK = "where it is 0, with a width of 1: smooth, but it could fall between two nodes"
    WHOLE = "where it is a whole number"
    AGE = "where it is an age at which the survival curve has a kink"
    SINCE = "where it is a time since selection at which the curve has one"
    YEARS_BEFORE = "a whole number of years before such an age"


Edge = tuple[Expr, At]
OF_AGES = (At.AGE, At.SINCE, At.YEARS_BEFORE)
WITHOUT_JUMP = (At.POLE, At.PEAK)


def is_narrow(middle: Any, width: Any) -> Any:
    """Whether nodes could miss a peak. They lie further apart far from 0."""
    return (2 * abs(width) < 1) | (64 * abs(width) < abs(middle))


def edges_along(body: Expr, index: Symbol) -> list[Edge]:
    return [edge for edge in dict.fromkeys(_edges(body, index)) if index in edge[0].free_symbols]


def _edges(expr: Basic, index: Symbol) -> Iterator[Edge]:
    if index not in expr.free_symbols:
        return
    expr = expr.outline if isinstance(expr, OdeNode) else expr
    if isinstance(expr, lx | lx_prime):
        age, entry = attained(expr.args[0]), entry_of(expr.args[0])
        yield from [(age, At.AGE), *([] if entry is None else [(age - entry, At.SINCE)])]
    elif isinstance(expr, Quantity):
        yield from _edges(expr.computed, index)
        return
    elif isinstance(expr, ExprWithLimits):
        yield from _across_range(expr, index)
        return
    elif isinstance(expr, Subs):
        values = dict(zip(expr.variables, expr.point, strict=True))
        inside = (edge for name in {index, *values} for edge in _edges(expr.expr, name))
        yield from ((substituted(formula, values), at) for formula, at in inside)
        yield from (edge for place in expr.point for edge in _edges(place, index))
        return
    elif isinstance(expr, exp) and not expr.has(Quantity, ExprWithLimits):
        yield from ((formula, At.PEAK) for formula in _peaks(expr.args[0], index))
    yield from _own(expr)
    for argument in expr.args:
        yield from _edges(argument, index)


def has_inner_jumps(expr: Basic, variable: Symbol) -> bool:
    """Whether a term of some sum or integral has a jump that moves with `variable`."""
    if variable not in expr.free_symbols:
        return False
    expr = expr.outline if isinstance(expr, OdeNode) else expr
    if isinstance(expr, Quantity):
        return expr.computed != expr and has_inner_jumps(expr.computed, variable)
    if isinstance(expr, ExprWithLimits):
        body, index, _, _ = outermost(expr)
        edges = (edge for edge, at in edges_along(body, index) if at in (At.ZERO, At.WHOLE))
        if any(variable in edge.free_symbols for edge in edges):
            return True
    return isinstance(expr, Subs | Limit) or any(has_inner_jumps(a, variable) for a in expr.args)


def _own(expr: Basic) -> Iterator[Edge]:
    if isinstance(expr, floor | ceiling):
        yield expr.args[0], At.WHOLE
    elif isinstance(expr, Rel | Min | Max | binomial):
        pairs = ((a, b) for place, a in enumerate(expr.args) for b in expr.args[:place])
        yield from ((a - b, At.ZERO) for a, b in pairs if not (a.is_infinite or b.is_infinite))
    elif isinstance(expr, Abs) or (
        isinstance(expr, log | Pow) and not expr.args[0].has(Quantity, ExprWithLimits)
    ):
        smooth = isinstance(expr, Pow) and expr.exp.is_Integer and expr.exp > 0
        yield from [] if smooth else [(expr.args[0], At.ZERO if isinstance(expr, Abs) else At.POLE)]


def _peaks(exponent: Expr, index: Symbol) -> Iterator[Expr]:
    """Formulas that are 0 where exp(exponent) may peak or step, and 1 a width away."""
    if exponent.is_polynomial(index):
        slope = exponent.diff(index)
        if not slope.has(index):
            is_gentle = slope.has(i, RateAlias) or (slope.is_Number and abs(slope) <= 2)
            yield from [] if is_gentle else [exponent]
            return
        if not (bend := slope.diff(index)).has(index) and bend != 0:
            yield slope / Abs(2 * bend) ** Rational(1, 2)
            return
    for term in Add.make_args(exponent):
        size, shape = term.as_independent(index, as_Add=False)
        base, power = shape.as_base_exp()
        if power.is_Number and power > 0 and (isinstance(base, Abs) or power > 1):
            yield Abs(size) ** (1 / power) * (base.args[0] if isinstance(base, Abs) else base)


def _across_range(expr: Expr, index: Symbol) -> Iterator[Edge]:
    """An edge inside a range shows outside it when it crosses a limit."""
    body, inner, low, high = outermost(expr)
    ends = [end for end in (low, high) if not end.is_infinite]
    found = {*_edges(body, inner), *(_edges(body, index) if inner != index else ())}
    for formula, at in found:
        stepped = isinstance(expr, Sum) and at is At.AGE and formula.has(inner)
        for end in ends:
            yield formula.xreplace({inner: end}), At.YEARS_BEFORE if stepped else at
    for end in ends:
        yield from _edges(end, index)
    if len(ends) == 2:
        yield high - low, At.POLE
