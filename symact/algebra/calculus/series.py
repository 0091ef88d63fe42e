"""The exponential and the binomial series, times any polynomial and power of the index.

With weights w_j and G(r) the sum of w_j r^j, the sum of j(j - 1)...(j - p + 1) w_j r^j is r^p
times the p-th derivative of G.
"""

import math
from dataclasses import dataclass

import sympy
from sympy import Expr, Mul, S, Symbol, oo
from sympy.functions.combinatorial.numbers import stirling

from symact.algebra.calculus.linking import FAR
from symact.algebra.calculus.ranges import Range, within
from symact.algebra.calculus.tails import separated
from symact.algebra.forms import atoms
from symact.algebra.forms.atoms import exp, with_roots_reduced
from symact.algebra.forms.form import ONE, ZERO, Form
from symact.algebra.ordering.signs import NOT_NEGATIVE, NULL, POSITIVE
from symact.algebra.outcomes import Stuck, Undefined
from symact.algebra.reducing import Reduces
from symact.algebra.rules import Rule
from symact.algebra.scope import Periodic, Scope, Split, innermost
from symact.notation.inference import linear_coefficient
from symact.notation.operations import bound
from symact.notation.special import factorial


@dataclass(frozen=True)
class _Weights:
    """scale*sign^j*binomial(order, j) at j = index - origin; without an order, 1/j!."""

    origin: Expr
    order: Expr | None = None
    scale: Expr = S.One
    sign: int = 1


def summed(reduce: Reduces, body: Expr, index: Symbol, low: Expr, high: Expr) -> Form | None:
    """The sum, if it is such a series but for a few terms at its ends."""
    factors = Mul.make_args(body)
    own = [f for f in factors if f.has(factorial, sympy.binomial) and f.has(index)]
    if not own or (weights := _recognised(own, index)) is None:
        return None
    scope, start = reduce.scope, reduce(low)
    end = None if high is oo else reduce(high) + 1
    if end is not None and not scope.decide(end - start, POSITIVE):
        return None
    origin, order = reduce(weights.origin), None if weights.order is None else reduce(weights.order)
    if end is None and order is None and (start - origin).number is None:
        return _from_later_on(reduce, body, index, weights.origin, low)
    missing = _missing(scope, start - origin, None if end is None else end - origin, order)
    rest = Mul(*(f for f in factors if f not in own))
    span = Range(lambda inside, k: ZERO, start, end, True)
    terms = None if missing is None else _terms(reduce, rest, index, span, origin)
    if missing is None or terms is None:
        return None
    parts = []
    for rate, powers in terms.items():
        ratio = with_roots_reduced(exp(rate)) * weights.sign
        parts.append(_whole_series(scope, ratio, powers, order, end is None))
        for place, count in missing:
            weight = ONE / math.factorial(count) if order is None else _choose(order, count)
            polynomial = Form.total(c * place**power for power, c in powers.items())
            parts.append(-weight * polynomial * exp(rate * place) * weights.sign**count)
    scope.use(Rule.SERIES)
    return Form.total(parts) * reduce(weights.scale)


def _from_later_on(
    reduce: Reduces, body: Expr, index: Symbol, origin: Expr, low: Expr
) -> Form | None:
    """The whole exponential series, less its terms before `low`."""
    early = reduce(low - origin)
    if not (reduce.scope.facts.is_whole(early) and reduce.scope.knows(early, NOT_NEGATIVE)):
        return None
    series = summed(reduce, body, index, origin, oo)
    return (
        None
        if series is None
        else series - reduce(bound(sympy.Sum, body, (index, origin, low - 1)))
    )


def _recognised(factors: list[Expr], index: Symbol) -> _Weights | None:
    def offset(place: Expr, coefficient: int = 1) -> Expr | None:
        is_linear = linear_coefficient(place, index) == coefficient
        return place.xreplace({index: S.Zero}) if is_linear else None

    if len(factors) == 1 and isinstance(factors[0], sympy.binomial):
        top, bottom = factors[0].args
        if (shift := offset(bottom)) is None:
            return None
        if not top.has(index):
            return _Weights(-shift, top)
        # binomial(j + c, j) is (-1)^j binomial(-c - 1, j).
        return None if offset(top) is None else _Weights(-shift, shift - offset(top) - 1, sign=-1)
    if not all(f.is_Pow and f.exp == -1 and isinstance(f.base, factorial) for f in factors):
        return None
    places = [f.base.args[0] for f in factors]
    rising, falling = ([o for p in places if (o := offset(p, s)) is not None] for s in (1, -1))
    if len(rising) != 1 or len(places) != 1 + len(falling) or len(falling) > 1:
        return None
    if not falling:
        return _Weights(-rising[0])
    order = rising[0] + falling[0]
    return _Weights(-rising[0], order, 1 / factorial(order))


def _missing(
    scope: Scope, start: Form, end: Form | None, order: Form | None
) -> list[tuple[Form, int]] | None:
    """The places of the series outside the range, each with its distance from the nearer end."""
    if not scope.facts.is_whole(start) or (end is not None and order is None):
        return None
    last = ZERO if end is None or order is None else order + 1 - end
    counts = [gap.cancelled().number for gap in (start, last)]
    if not all(
        count is not None and count.denominator == 1 and 0 <= count <= FAR for count in counts
    ):
        return None
    before, after = (range(int(count or 0)) for count in counts)
    return [*((Form.of(j), j) for j in before), *(((order or ZERO) - j, j) for j in after)]


def _terms(
    reduce: Reduces, rest: Expr, index: Symbol, span: Range, origin: Form
) -> dict[Form, dict[int, Form]] | None:
    """`rest` as terms c*j^p*exp(rate*j): for each rate, the c of each p."""
    inside, k = within(reduce.scope, span, closed=False)
    inside.ledger.open_ranges += 1
    try:
        value = reduce.inner(inside, {index: Form.of(k)}, in_range=True)(rest)
    except (Split, Periodic) as request:
        if innermost(request.form) != k:
            raise
        return None
    except Undefined:
        return None
    finally:
        inside.ledger.open_ranges -= 1
    found = separated(with_roots_reduced(value.subs({k: Form.of(k) + origin})), k)
    if any(kernel != ONE for kernel, _ in found):
        return None
    return {rate: powers for (_, rate), powers in found.items()}


def _whole_series(
    scope: Scope, ratio: Form, powers: dict[int, Form], order: Form | None, is_endless: bool
) -> Form:
    if max(powers) > FAR:
        raise Stuck(f"a series times a power above {FAR}")
    margins = (ONE - ratio, ONE + ratio) if order is not None and is_endless else ()
    if not all(scope.decide(margin, POSITIVE) for margin in margins):
        raise Stuck("a binomial series whose ratio is not between -1 and 1")
    return Form.total(
        c * int(stirling(power, p)) * ratio**p * _derivative(scope, ratio, order, p)
        for power, c in powers.items()
        for p in range(power + 1)
    )


def _derivative(scope: Scope, ratio: Form, order: Form | None, times: int) -> Form:
    if order is None:
        return exp(ratio)
    falling, base = _choose(order, times) * math.factorial(times), (ratio + 1).cancelled()
    if not scope.is_zero_base(base):
        return falling * exp(order * scope.log(base, real=False)) / base**times
    return falling if scope.decide(order - times, NULL) else ZERO


def _choose(top: Form, count: int) -> Form:
    return math.prod(((top - place) / (place + 1) for place in range(count)), start=ONE)


def binomial(reduce: Reduces, expr: Expr) -> Form:
    """Between whole numbers, a binomial coefficient is a ratio of factorials."""
    scope, (top, bottom) = reduce.scope, map(reduce, expr.args)
    is_open = bottom.number is None and not innermost(top) and not innermost(bottom)
    if (
        is_open
        and all(map(scope.facts.is_whole, (top, bottom)))
        and scope.decide(top, NOT_NEGATIVE)
    ):
        if not all(scope.decide(form, NOT_NEGATIVE) for form in (bottom, top - bottom)):
            return ZERO
        n, k = expr.args
        return reduce(factorial(n)) / reduce(factorial(k)) / reduce(factorial(n - k))
    return atoms.binomial(top, bottom)
