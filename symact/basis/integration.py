"""Accumulating a force. The usual terms have closed forms; the rest stay integrals."""

from itertools import product

from sympy import Add, Dummy, Expr, Mul, Piecewise, Pow, S, Symbol, erf, exp, floor, log, pi, sqrt

from symact.basis.pieces import beside, breaks
from symact.limits import tick
from symact.notation.differentiation import Differentiator, NoDerivative
from symact.notation.operations import (
    below,
    integral,
    larger,
    replaced,
    round_down,
    smaller,
    summed,
    when,
)

_MOST_TERMS = 200


def accumulated(force: Expr, x: Symbol, low: Expr, high: Expr) -> Expr:
    """The integral from `low` up to `high` of a formula with plain breaks."""
    tick()
    if places := breaks(force, x):
        place = min(places) if all(each.is_number for each in places) else places[0]
        before, after = (beside(force, x, place, side) for side in (False, True))
        first = S.Zero
        if (starts_before := below(low, place)) is not S.false:
            first = when(starts_before, accumulated(before, x, low, smaller(high, place)))
        return first + when(below(place, high), accumulated(after, x, larger(low, place), high))
    if force.has(floor(x)):
        return _year_by_year(force, x, high) - (0 if low == 0 else _year_by_year(force, x, low))
    closed, rest = [], []
    for term in _terms(force, x):
        found = _indefinite(term, x, low)
        closed += [] if found is None else [replaced(found, {x: high}) - replaced(found, {x: low})]
        rest += [term] if found is None else []
    u = Dummy("u")
    return Add(*closed, integral(replaced(Add(*rest), {x: u}), u, low, high) if rest else 0)


def _year_by_year(force: Expr, x: Symbol, end: Expr) -> Expr:
    k, year = Dummy("k"), round_down(end)
    within = replaced(force, {floor(x): k})
    last = replaced(accumulated(within, x, k, end), {k: year})
    return summed(accumulated(within, x, k, k + 1), k, S.Zero, year - 1) + last


def _terms(force: Expr, x: Symbol) -> list[Expr]:
    if isinstance(force, Add):
        return [term for part in force.args for term in _terms(part, x)]
    if not isinstance(force, Mul):
        return [force]
    choices = [_terms(factor, x) if factor.has(x) else [factor] for factor in force.args]
    if Mul(*map(len, choices)) > _MOST_TERMS:
        return [force]
    return [Mul(*chosen) for chosen in product(*choices)]


def _indefinite(term: Expr, x: Symbol, inside: Expr) -> Expr | None:
    """`inside` is a point of the range, which fixes the sign under a logarithm."""
    constant, moving = term.as_independent(x, as_Add=False)
    if not term.has(x):
        return term * x
    powers = [factor.as_base_exp() for factor in Mul.make_args(moving)]
    exponent = Add(*(log(base) * power for base, power in powers if not base.has(x)))
    other = Mul(*(Pow(base, power) for base, power in powers if base.has(x)))
    try:
        found = None if moving.has(Piecewise) else _by_rule(moving, exponent, other, x, inside)
    except NoDerivative:
        return None
    return None if found is None else constant * found


def _by_rule(term: Expr, exponent: Expr, other: Expr, x: Symbol, inside: Expr) -> Expr | None:
    """`term` is other*exp(exponent)."""
    derivative = Differentiator({x: S.One})
    growth, (base, power) = derivative(exponent), other.as_base_exp()
    if growth.has(x):
        return _bell(exponent, x) if other == 1 and not derivative(growth).has(x) else None
    if other == 1:
        return None if growth == 0 else term / growth
    if power.has(x) or (rise := derivative(base)) == 0:
        return None
    logarithm = log(base / replaced(base, {x: inside}), evaluate=False)
    if not (share := (term / other / rise).powsimp()).has(x):
        return share * (logarithm if power == -1 else base ** (power + 1) / (power + 1))
    level, rising = base.as_independent(x, as_Add=True)
    if growth == 0 and power == -1 and level != 0 and not (pace := rise / rising).has(x):
        return (x - logarithm / pace) / level  # the logistic curve
    if growth != 0 and not rise.has(x) and power.is_Integer and 0 < power < 20:
        lower = _indefinite(term / base, x, inside)
        return None if lower is None else (term - power * rise * lower) / growth
    return None


def _bell(exponent: Expr, x: Symbol) -> Expr | None:
    derivative = Differentiator({x: S.One})
    bend = -derivative(derivative(exponent))
    if bend == 0 or bend.could_extract_minus_sign():
        return None
    centre = replaced(derivative(exponent), {x: S.Zero}) / bend
    height, width = exp(replaced(exponent, {x: centre})), sqrt(2 / bend)
    return height * width * sqrt(pi) / 2 * erf((x - centre) / width, evaluate=False)
