"""Recognising a sum or an integral as a multiple of a symbol."""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import product as combinations
from typing import Any

from sympy import Basic, Expr, Integral, Piecewise, Product, S, oo
from sympy.concrete.expr_with_limits import ExprWithLimits

from symact.deriving.fingerprint import Point
from symact.deriving.lines import (
    Span,
    Spans,
    gathered,
    multiplied_out,
    outside,
    put,
    separated,
    sites,
    symbols_in,
    variables,
)
from symact.deriving.moves.definitions import DEFINITION, in_usual_forms
from symact.deriving.rewrite import Rewrite
from symact.deriving.setting import Setting
from symact.deriving.symbols import aged, built
from symact.errors import SymactError
from symact.notation.quantity import Quantity
from symact.notation.symbols.annuities import adue, aimm
from symact.notation.symbols.commutation import Cx, Dx, Mx, Nx, Rx, Sx
from symact.notation.symbols.contingent import A_first, A_second, q_first, q_second
from symact.notation.symbols.insurances import DA, IA, A_term
from symact.notation.symbols.life_table import Lx, Tx, e_complete, e_curtate
from symact.notation.symbols.statuses import certain, is_part, joint
from symact.notation.symbols.survival import lx, mu, p, q
from symact.notation.symbols.varying_annuities import Dadue, Daimm, Iadue, Iaimm
from symact.notation.variables import i
from symact.syntax.written import difference, factors_of, plain, product, quotient, total, written

_COLUMNS = {Dx: Nx, Nx: Sx, Cx: Mx, Mx: Rx}
Shape = tuple[Any, dict[str, Basic]]  # a symbol's class, and its status or age


def folding(whole: Expr, spans: Spans, setting: Setting) -> Iterator[Rewrite]:
    """As one symbol, or term by term as several."""
    span = Span.of(whole)
    if span.kind is Product:
        return
    forms = _folded(whole.function, span, setting)
    if not forms and len(parts := multiplied_out(whole.function, span.variable)) > 1:
        each = [_folded(part, span, setting) for part in parts]
        rest = (one[0] if one else outside(a, span) for a, one in zip(parts, each, strict=True))
        forms = [gathered(list(rest))] if any(each) else []
    for found in forms:
        if setting.allows(plain(found), spans):
            yield Rewrite(whole, found, DEFINITION, 1.0, spans)


def refolded(line: Expr, spans: Spans, setting: Setting) -> Expr:
    """With symbols for all the sums and integrals that have one."""
    for part, own in sites(line, spans):
        if isinstance(part, ExprWithLimits):
            line = next((fold(line) for fold in folding(part, own, setting)), line)
    return line


def _folded(term: Expr, span: Span, setting: Setting) -> list[Expr]:
    """Over the range as it is; with a term more or less at its ends; or shifted to start at 0."""
    index, low = span.variable, span.low
    found = [_as_symbol(term, span, setting)] if low in (0, 1) else []
    if span.is_discrete and (low == 1 or (low == 0 and setting.has(e_curtate))):
        found.append(_one_place_over(term, span, setting))
    if low != 0 and not any(found):
        from_zero = span._replace(low=S.Zero, high=span.high - low if span.high is not oo else oo)
        found = [_as_symbol(put(term, {index: index + low}), from_zero, setting)]
    if (
        span.high is not oo
        and not any(found)
        and any(type(s) in _COLUMNS for s in symbols_in(term))
    ):
        tails = [
            _folded(term, span._replace(low=a, high=oo), setting) for a in (low, span.high + 1)
        ]
        found = [difference(tails[0][0], tails[1][0])] if all(tails) else []
    return [each for each in found if each is not None and not each.has(S.NaN)]


def _one_place_over(term: Expr, span: Span, setting: Setting) -> Expr | None:
    """A sum from 1 to n by the symbol for that from 0 to n - 1, or the other way round."""
    move = 1 - 2 * span.low
    symbol = _as_symbol(term, span._replace(low=span.low + move, high=span.high + move), setting)
    if symbol is None:
        return None
    first, end = put(term, {span.variable: S.Zero}), max(move, 0) + span.high
    gap = difference(first, S.Zero if end is oo else put(term, {span.variable: end}))
    return total([symbol, gap]) if move > 0 else difference(symbol, gap)


def _as_symbol(term: Expr, span: Span, setting: Setting) -> Expr | None:
    fixed, moving = separated(term, span.variable)
    point, inside = Point(), (span.variable,)
    for form in dict.fromkeys([moving, _in_one_probability(moving, span)]):
        for symbol in _candidates(form, span, setting):
            if (own := _summand(symbol, span)) and point.agree(form, own[1], inside):
                return product([quotient(fixed, own[0]), symbol])
    return None


def _in_one_probability(moving: Expr, span: Span) -> Expr:
    """p(x, k)*q(x + k) is q(x, defer=k), and p(x, k)*p(y, k) is p(joint(x, y), k)."""
    factors = factors_of(moving)
    alive = [each for each in factors if isinstance(each, p)]
    deaths = [each for each in factors if isinstance(each, q)]
    rest = [each for each in factors if not isinstance(each, p | q)]
    with suppress(SymactError):
        if len(alive) == len(deaths) == 1 and span.is_discrete:
            (a,), (b,) = alive, deaths
            if b.defer == 0 and b.w == aged(a.w, a.t):
                return product([*rest, built(q, a.w, b.t, a.t)])
        if len(alive) > 1 and len({each.t for each in alive}) == 1 and not deaths:
            lives = sorted((each.w for each in alive), key=str)
            if not any(isinstance(each, mu) for each in rest):
                return product([*rest, built(p, joint(*lives), alive[0].t)])
    return moving


@lru_cache(maxsize=2048)
def _summand(symbol: Quantity, span: Span) -> tuple[Expr, Expr] | None:
    """The fixed and the moving factor in the symbol's definition, if that runs over `span`."""
    line = written(symbol.defined)
    if line.has(Piecewise) or not isinstance(line, ExprWithLimits):
        return None
    own = Span.of(line)
    if (own.kind, own.low, own.high.expand()) != (span.kind, span.low, span.high.expand()):
        return None
    body = put(in_usual_forms(line.function), {own.variable: span.variable})
    return separated(body, span.variable)


def _candidates(moving: Expr, span: Span, setting: Setting) -> Iterator[Quantity]:
    """The symbols whose definitions hold the same probabilities as `moving`."""
    moments = dict.fromkeys([S.One, *setting.arguments("moment"), *[S(2)] * setting.has_variance])
    rates = dict.fromkeys([i, *setting.arguments("rate")])
    frequencies = [S.One, *(m for m in setting.frequencies)]
    count = oo if span.high is oo else span.high - span.low + span.step
    for m in frequencies if span.is_discrete else [oo]:
        n = count if m is oo or count is oo else (count / m).expand()
        for (kind, given), moment, rate in combinations(_shapes(moving, span, n), moments, rates):
            values = {"n": n, "m": m, "steps": oo if m is oo else 1, "moment": moment, "rate": rate}
            with suppress(SymactError):
                named = {name: value for name, value in values.items() if name in kind.kinds}
                symbol = kind(**(named | given))
                if isinstance(symbol := built(kind, *symbol.args), Quantity):
                    yield symbol


def _shapes(moving: Expr, span: Span, n: Expr) -> list[Shape]:
    index = span.variable
    symbols = [each for each in symbols_in(moving) if index in variables(each)]
    annuities = [aimm, Iaimm, Daimm] if span.low == 1 else [adue, Iadue, Dadue]
    if not symbols:
        terms = [oo, oo, n] if n is not oo else []
        return [(kind, {"w": certain(n), "n": end}) for kind, end in zip(annuities, terms)]  # noqa: B905
    alive = [each for each in symbols if isinstance(each, p | q)]
    if len(symbols) == 1 and not alive:
        column = {**_COLUMNS, lx: Tx if n is oo else Lx}.get(type(symbols[0]))  # type: ignore[misc]
        age = symbols[0].x if column else None
        return [(column, {"x": age - index})] if isinstance(age, Expr) else []
    if not alive or any(index in variables(each.w) for each in alive):
        return []
    if len(alive) > 1:
        orders = [{"x": a.w, "y": b.w} for a, b in (alive[:2], alive[1::-1])]
        return [(kind, ab) for kind in (q_first, q_second, A_first, A_second) for ab in orders]
    (first,) = alive
    w = next((each.w for each in symbols if isinstance(each, mu) and is_part(each.w)), first.w)
    is_annuity = symbols == alive and isinstance(first, p)
    defer = (first.defer if isinstance(first, q) else first.t).xreplace({index: S.Zero})
    if defer == 1:
        return []  # a person shifts the index instead
    if defer != 0:
        return [(annuities[0] if is_annuity else A_term, {"w": w, "defer": defer})]
    lived = e_complete if span.kind is Integral else e_curtate
    return [(kind, {"w": w}) for kind in ((lived, *annuities) if is_annuity else (A_term, IA, DA))]
