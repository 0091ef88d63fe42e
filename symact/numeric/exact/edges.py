"""Where a formula may jump, bend, peak or step, read from its structure.

Between its edges a formula is smooth, and each of its factors that can be sharp is monotone. So
nothing lies hidden between two places at which it is computed.
"""

from collections.abc import Iterable, Iterator
from enum import Enum
from functools import lru_cache

import sympy
from sympy import Abs, Add, Basic, Expr, Max, Min, Mul, Pow, Rel, S, Subs, Sum, Symbol, exp, log
from sympy.concrete.expr_with_limits import ExprWithLimits

from symact.limits import MAX_AGE
from symact.notation.conditions import TIME, Law
from symact.notation.nodes.system import OdeNode
from symact.notation.operations import outermost, replaced
from symact.notation.quantity import Quantity
from symact.notation.selection import attained, entry_of
from symact.notation.special import factorial
from symact.notation.substitution import substituted
from symact.notation.symbols.statuses import Modelled
from symact.notation.symbols.survival import density, lx, lx_prime, mu, p, q
from symact.numeric.exact.shapes import (
    ELEMENTARY,
    STEPS,
    derivative_along,
    has_steps,
    in_factors,
    is_elementary,
    is_line,
    is_monotone,
    written_out,
)

NEAR_MARK = 3000  # terms or years: a body is followed up to any edge this near
STEEP = 4  # a rate of growth from which an exponential could fall between an end and a node
_GENTLE_POWER = 8
_MOST_TERMS = 200  # of an inner sum, whose edges are listed one by one


class At(Enum):
    ZERO = "where the formula is 0"
    POLE = "where it is 0: the base of a power or a logarithm"
    TURN = "where it is 0: the middle of a smooth step or peak"
    GROWTH = "where this logarithmic derivative is 0, or so large that a product is steep"
    WHOLE = "where it is a whole number"
    AGE = "where it is an age at which the survival curve has a kink"
    SINCE = "where it is a time since selection at which the curve has one"
    YEARS_BEFORE = "a whole number of years before such an age"
    UNKNOWN = "at places that cannot be listed"


Edge = tuple[Expr, At]
OF_AGES = (At.AGE, At.SINCE, At.YEARS_BEFORE)
WITHOUT_JUMP = (At.POLE, At.TURN, At.GROWTH)


@lru_cache(maxsize=2048)
def edges_along(body: Expr, index: Symbol) -> tuple[Edge, ...]:
    """Inner edges come first, so that each formula is smooth between the edges before it."""
    written = (
        (in_factors(written_out(formula, index), index), at) for formula, at in _edges(body, index)
    )
    found = (each for edge in written for each in _straightened(edge, index))
    return tuple(
        (formula, at)
        for formula, at in dict.fromkeys(found)
        if index in formula.free_symbols or (at is At.GROWTH and formula != 0)
    )


def _straightened(edge: Edge, index: Symbol) -> list[Edge]:
    """Straight edges in place of the two common ones that hold a floor.

    floor(u) passes c at one of its own steps, between u = c and u = c + 1. And u - floor(u) is c
    where u - c is whole.
    """
    terms = [term for term in Add.make_args(edge[0]) if has_steps(term, index)]
    if edge[1] is not At.ZERO or len(terms) != 1:
        return [edge]
    factor, step = terms[0].as_coeff_Mul()
    if not isinstance(step, STEPS):
        return [edge]
    u, rest = step.args[0], (edge[0] - terms[0]) / factor
    if index not in rest.free_symbols:
        shifts = (0, -1 if isinstance(step, sympy.floor) else 1)
        return [(u + rest + shift, At.ZERO) for shift in shifts]
    return [edge] if index in (u + rest).free_symbols else [(-rest, At.WHOLE)]


def lone_peak(body: Basic, index: Symbol) -> list[Edge]:
    """The edges of a product that turns only once, with no other term beside it to hide that.

    The logarithmic derivative comes last.
    """
    turns = [edge for edge in edges_along(body, index) if _is_turn(edge, index)]
    growths = [edge for edge in turns if edge[1] is At.GROWTH]
    if len(growths) != 1 or not is_monotone(growths[0][0], index):
        return []
    is_hidden = any(_is_term(body, index, edge) for edge in turns)
    return [] if is_hidden else sorted(turns, key=growths.__contains__)


def _is_term(expr: Basic, index: Symbol, edge: Edge) -> bool:
    if edge not in edges_along(expr, index):
        return False
    if isinstance(expr, factorial):
        return False
    if isinstance(expr, Quantity):
        return _is_term(expr.computed, index, edge)
    parts = [pair.args[0] for pair in expr.args] if expr.is_Piecewise else expr.args
    is_product = isinstance(expr, Mul | Pow | exp | sympy.Piecewise)
    return not is_product or any(_is_term(part, index, edge) for part in parts)


def _edges(expr: Basic, index: Symbol, is_factor: bool = False) -> Iterator[Edge]:
    if index not in expr.free_symbols:
        return
    expr = expr.outline if isinstance(expr, OdeNode) else expr
    if isinstance(expr, Quantity) and not isinstance(expr, lx | lx_prime | factorial):
        yield from _of_symbol(expr, index) if expr.computed != expr else ()
    elif isinstance(expr, ExprWithLimits):
        yield from _across_range(expr, index)
    elif isinstance(expr, Subs):
        values = dict(zip(expr.variables, expr.point, strict=True))
        yield from (edge for place in expr.point for edge in _edges(place, index))
        inside = (edge for name in (index, *values) for edge in _edges(expr.expr, name))
        yield from ((substituted(formula, values), at) for formula, at in inside)
    else:
        has_factors = expr.is_Mul or (expr.is_Pow and isinstance(expr.base, factorial))
        yield from (edge for argument in expr.args for edge in _edges(argument, index, has_factors))
        yield from _breaks(expr)
        yield from _smooth_steps(expr, index)
    if isinstance(expr, Mul | Pow | exp | factorial | sympy.binomial) and not is_factor:
        yield _growth(expr, index), At.GROWTH


def _is_turn(edge: Edge, index: Symbol) -> bool:
    return edge[1] in (At.TURN, At.GROWTH) and index in edge[0].free_symbols


def _of_symbol(symbol: Quantity, index: Symbol) -> Iterable[Edge]:
    """Survival on a life's own model is no sharper than its force, as on the model of the basis."""
    is_survival = isinstance(symbol, p | q | density | mu) and isinstance(symbol.w, Modelled)
    is_of_law = is_survival or any(isinstance(part, Law) for part in symbol.args)
    if not is_of_law or not all(is_line(part, index) for part in symbol.args[1:]):
        return edges_along(symbol.computed, index)
    edges = edges_along(_unguarded(symbol.computed), index)
    kept = [edge for edge in edges if not _is_of_yearly_rates(edge, index)]
    if is_survival and not symbol.w.has(index) and not _has_sharp_force(symbol.w.whole):
        return [edge for edge in kept if not _is_turn(edge, index)]
    return kept


def _unguarded(formula: Basic) -> Basic:
    """Yearly rates are multiplied out up to a great age only. That is no break in survival."""
    guards = (part for part in formula.atoms(sympy.Piecewise) if len(part.args) == 1)
    values = {g: g.args[0].expr for g in guards if g.args[0].cond.has(S(MAX_AGE))}
    return replaced(formula, values) if values else formula


def _is_of_yearly_rates(edge: Edge, index: Symbol) -> bool:
    """Between whole ages, survival from yearly rates has no peak."""
    return edge[1] in WITHOUT_JUMP and has_steps(edge[0], index)


@lru_cache(maxsize=256)
def _has_sharp_force(status: Basic) -> bool:
    survival = p(status, TIME).computed
    capped = {c: max(c.args, key=lambda a: a.has(TIME)) for c in survival.atoms(Min, Max)}
    hazards = (replaced(part.args[0], capped) for part in survival.atoms(exp))
    edges = (edge for hazard in hazards for edge in edges_along(hazard, TIME))
    return any(_is_turn(edge, TIME) and not _is_of_yearly_rates(edge, TIME) for edge in edges)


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
    is_hidden = isinstance(expr, Subs | sympy.Limit)
    return is_hidden or any(has_inner_jumps(part, variable) for part in expr.args)


def _breaks(expr: Basic) -> Iterator[Edge]:
    if isinstance(expr, lx | lx_prime):
        age, entry = attained(expr.args[0]), entry_of(expr.args[0])
        yield from [(age, At.AGE), *([] if entry is None else [(age - entry, At.SINCE)])]
    elif isinstance(expr, STEPS):
        yield expr.args[0], At.WHOLE
    elif isinstance(expr, Rel | Min | Max | sympy.binomial):
        pairs = ((a, b) for place, a in enumerate(expr.args) for b in expr.args[:place])
        gaps = (a - b for a, b in pairs if not (a.is_infinite or b.is_infinite))
        yield from ((gap, At.ZERO) for gap in gaps if not _has_one_sign(gap))
    elif isinstance(expr, Abs):
        yield expr.args[0], At.ZERO


def _has_one_sign(expr: Expr) -> bool:
    """Whether it is a sum of exponentials whose coefficients agree in sign, as most forces are."""
    numbers, rest = zip(*(term.as_coeff_Mul() for term in Add.make_args(expr)), strict=True)
    bases = (factor.as_base_exp()[0] for each in rest for factor in Mul.make_args(each))
    is_positive = all(base is S.Exp1 or (base.is_Rational and base > 0) for base in bases)
    return is_positive and len({number > 0 for number in numbers}) == 1


def _smooth_steps(expr: Basic, index: Symbol) -> Iterator[Edge]:
    """Where the argument of a function passes the values at which the function bends."""
    if isinstance(expr, sympy.erf):
        yield from ((expr.args[0] + level, At.TURN) for level in (-1, 1))
    if not isinstance(expr, exp | log | Pow):
        return
    base, power = (expr.args[0], S.NegativeOne) if isinstance(expr, log) else expr.as_base_exp()
    if _is_gentle_power(power) and power.is_Integer and power > 0:
        return
    if not is_elementary(expr, index):
        yield from ((part, At.TURN) for part in _differences(base, power, index))
        return
    if not is_line(power, index) and not power.has(*STEPS):
        yield from ((power * log(Abs(base)) + level, At.TURN) for level in (-1, 1))
    if index in base.free_symbols:
        yield base, At.POLE
        if base.is_Add and not is_line(base, index):  # where one term takes over from the others
            yield from ((_rest_over(term, base) - 1, At.TURN) for term in _leading(base, index))
            yield from [(_growth_of(base, index), At.GROWTH)] if isinstance(expr, log) else []


def _leading(base: Expr, index: Symbol) -> list[Expr]:
    moving = [term for term in base.args if index in term.free_symbols]
    return moving[:1] if len(base.args) == 2 else moving


def _rest_over(term: Expr, total: Expr) -> Expr:
    return Add(*(sympy.powsimp(other / term) for other in total.args if other != term))


def _differences(base: Expr, power: Expr, index: Symbol) -> Iterator[Expr]:
    """A symbol is no sharper than its own edges, until a difference of it is magnified."""
    raised = (part for each in (base, power) for part in _parts(each, index) if part.is_Pow)
    inner = [part.base for part in raised if part.exp.is_Number and part.exp > 1]
    for part in (*inner, power.as_independent(index, as_Add=False)[1]):
        is_smooth = part.is_Add and not part.has(*STEPS)
        if is_smooth and len({term.could_extract_minus_sign() for term in part.args}) > 1:
            yield part


def _parts(expr: Basic, index: Symbol) -> Iterator[Expr]:
    if isinstance(expr, ELEMENTARY) and index in expr.free_symbols:
        yield expr
        yield from (part for argument in expr.args for part in _parts(argument, index))


def _is_gentle_power(power: Expr) -> bool:
    return bool(power.is_Number and abs(power) <= _GENTLE_POWER)


def _growth(product: Expr, index: Symbol) -> Expr:
    """The logarithmic derivative of those factors of a product that can be sharp."""
    rates, ratio = [], S.One
    for factor in (f for f in Mul.make_args(product) if index in f.free_symbols):
        base, power = factor.as_base_exp()
        if power.is_Number and (step := _step_ratio(base, index)) is not None:
            ratio *= step**power
        elif not _is_gentle_power(power) or not (
            is_line(base, index) or (power.is_Integer and power > 0)
        ):
            rates.append(_growth_of(factor, index))
    rates += [] if ratio == 1 else [log(Abs(ratio, evaluate=False), evaluate=False)]
    return Add(*(rate for rate in rates if is_elementary(rate, index)))


def _growth_of(expr: Expr, index: Symbol) -> Expr:
    """f'/f, in a form that names each exponential once, so that its enclosure stays tight."""
    if index not in expr.free_symbols:
        return S.Zero
    if expr.is_Mul:
        return Add(*(_growth_of(factor, index) for factor in expr.args))
    base, power = expr.as_base_exp()
    if index in power.free_symbols:
        size = abs(base) if base.is_number else Abs(base, evaluate=False)
        by_power = derivative_along(power, index) * log(size, evaluate=base is S.Exp1)
        return (S.Zero if size in (0, 1) else by_power) + power * _growth_of(base, index)
    if power != 1:
        return power * _growth_of(base, index)
    if expr.is_Add and any(index in p.as_base_exp()[1].free_symbols for p in _parts(expr, index)):
        return Add(*(_growth_of(t, index) / (1 + _rest_over(t, expr)) for t in expr.args))
    return derivative_along(expr, index) / expr


def _step_ratio(expr: Expr, index: Symbol) -> Expr | None:
    """About what a factorial or a product is multiplied by when the index rises by 1."""

    def gamma(argument: Expr) -> Expr:  # Stirling's formula for argument!
        return Abs(argument + S.Half, evaluate=False) ** derivative_along(argument, index)

    if isinstance(expr, factorial):
        return gamma(expr.args[0])
    if isinstance(expr, sympy.binomial):
        top, bottom = expr.args
        return gamma(top) / gamma(bottom) / gamma(top - bottom)
    if isinstance(expr, sympy.Product):
        body, inner, low, high = outermost(expr)
        if index not in body.free_symbols - {inner} | low.free_symbols:
            return substituted(body, {inner: high}) ** derivative_along(high, index)
    return None


def _across_range(expr: Expr, index: Symbol) -> Iterator[Edge]:
    """An edge inside a range shows outside it when it crosses a limit, or a term of a sum."""
    body, inner, low, high = outermost(expr)
    ends = [end for end in (low, high) if not end.is_infinite]
    yield from (edge for end in ends for edge in _edges(end, index))
    outer = edges_along(body, index) if inner != index else ()
    moves = any(index in end.free_symbols for end in ends)
    for formula, at in dict.fromkeys([*edges_along(body, inner), *outer]):
        is_own = inner in formula.free_symbols
        if at is At.GROWTH and (formula, at) not in outer and not moves:
            continue
        is_stepped = is_own and not isinstance(expr, sympy.Integral)
        kind = At.YEARS_BEFORE if isinstance(expr, Sum) and is_own and at is At.AGE else at
        yield from ((replaced(formula, {inner: end}), kind) for end in ends)
        yield from [] if is_own or ends else [(formula, at)]
        if is_stepped and (formula, at) in outer and index in formula.free_symbols:
            yield from [] if at in OF_AGES else _of_each_term(formula, at, inner, low, high)
    if len(ends) == 2:
        yield high - low, At.POLE


def _of_each_term(formula: Expr, at: At, inner: Symbol, low: Expr, high: Expr) -> Iterator[Edge]:
    pace = derivative_along(formula, inner) if is_line(formula, inner) else None
    if (high - low).is_Integer and high - low <= _MOST_TERMS:
        yield from ((replaced(formula, {inner: low + k}), at) for k in range(1, high - low))
    elif pace is not None and at is not At.WHOLE and not low.is_infinite:
        yield replaced(formula, {inner: low}) / pace, At.WHOLE
    elif pace is not None and pace.is_Rational and not low.is_infinite:
        yield replaced(formula, {inner: low}) * pace.q, At.WHOLE
    elif at in (At.ZERO, At.WHOLE) or formula.has(exp):
        yield formula, At.UNKNOWN
