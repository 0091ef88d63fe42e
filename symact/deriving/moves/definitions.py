"""Putting in what a symbol means, and recognising a sum or an integral as a symbol."""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache, partial
from itertools import product as combinations

from sympy import Basic, Expr, Integral, Piecewise, Product, S, oo

from symact.algebra.forms.presentation import readable
from symact.algebra.reduction import Mortality, Reducer
from symact.deriving.fingerprint import Point
from symact.deriving.lines import (
    Span,
    Spans,
    gathered,
    multiplied_out,
    put,
    replaced,
    separated,
    size,
    symbols_in,
    variables,
)
from symact.deriving.rewrite import Rewrite
from symact.deriving.setting import Setting
from symact.deriving.symbols import built
from symact.errors import SymactError
from symact.notation.claims import Claim
from symact.notation.operations import with_other_indices
from symact.notation.quantity import Quantity
from symact.notation.symbols.annuities import adue, aimm
from symact.notation.symbols.commutation import Cx, Dx, Mx, Nx, Rx, Sx
from symact.notation.symbols.contingent import A_first, A_second, q_first, q_second
from symact.notation.symbols.insurances import DA, IA, A_term
from symact.notation.symbols.life_table import Lx, Tx, e_complete, e_curtate
from symact.notation.symbols.statuses import Group, certain, last, terms
from symact.notation.symbols.survival import density, lx, lx_prime, mu, p, q
from symact.notation.symbols.varying_annuities import Dadue, Daimm, Iadue, Iaimm
from symact.notation.variables import i
from symact.proof.steps import OPEN_QUESTION
from symact.syntax.written import plain, product, quotient, written

DEFINITION = "definition"
_LONGEST = 60  # the size of a definition that is still worth showing
_COLUMNS = {Dx: Nx, Nx: Sx, Cx: Mx, Mx: Rx}


def equation(left: Expr, right: Expr, *given: Basic) -> Claim:
    return Claim((left, right), ("==",), given)


def defining(symbol: Expr, meaning: Expr, reason: str, cost: float, spans: Spans) -> Rewrite:
    return Rewrite(
        symbol, meaning, reason, cost, spans, instance=partial(equation, symbol, meaning)
    )


def usual_form(symbol: Quantity) -> Expr:
    """The symbol, or what a person writes for it: 1 for E(x, 0), and p(x, t) mu(x + t) for f."""
    if isinstance(symbol, density) and not terms(w := symbol.args[0]) and not isinstance(w, last):
        return product([built(p, getattr(w, "whole", w), symbol.args[1]), built(mu, *symbol.args)])
    return written(built(type(symbol), *symbol.args)) if symbol.is_own() else symbol


def meaning_of(symbol: Quantity, spans: Spans, setting: Setting) -> Expr | None:
    """The definition as a line, if it is plain enough for one."""
    with suppress(SymactError):
        if symbol.defined == symbol:
            return None
        taken = {*setting.variables, *(span.variable for span in spans)}
        found = setting.settled(with_other_indices(symbol.defined, taken), spans)
        if not found.has(Piecewise) and size(line := _tidied(written(found))) < _LONGEST:
            return line
    return None


def _tidied(line: Expr) -> Expr:
    for symbol in symbols_in(line):
        if (usual := usual_form(symbol)) != symbol:
            line = replaced(line, symbol, usual)
    if line.is_Add or not hasattr(line, "limits"):
        return line
    return Span.of(line).over(line.function)


def unfolding(symbol: Quantity, spans: Spans, setting: Setting) -> Iterator[Rewrite]:
    meaning = meaning_of(symbol, spans, setting)
    if meaning is None:
        return
    if isinstance(symbol, p | mu) and isinstance(symbol.args[0], Expr):
        by_table = any(
            issubclass(kind, (lx, lx_prime, Lx, Tx, *_COLUMNS, Sx, Rx))
            or kind.__name__ in ("dx", "mx")
            for kind in setting.kinds
        )
        yield defining(symbol, meaning, DEFINITION, 1.0 if by_table else 3.0, spans)
    elif isinstance(symbol, q) and symbol.args[2] != 0:
        yield defining(symbol, meaning, "deaths as a difference", 1.0, spans)
    elif isinstance(symbol, q) and not isinstance(symbol.args[0], Group):
        yield defining(symbol, meaning, "`q == 1 - p`", 0.9, spans)
    elif isinstance(symbol, p | density) and isinstance(symbol.args[0], Group):
        yield defining(symbol, meaning, "independent lives", 1.0, spans)
    else:
        yield defining(symbol, meaning, DEFINITION, 1.0, spans)


def by_law(symbol: Quantity, spans: Spans, setting: Setting) -> Iterator[Rewrite]:
    """A probability or a force, from the survival function that the claim is given."""
    law, fractional = setting.hypotheses.law, setting.hypotheses.fractional
    if not isinstance(symbol, p | mu | lx) or (law is None and fractional is None) or spans:
        return
    with suppress(*OPEN_QUESTION):
        reducers = (
            Reducer(r.scope(), r.values, Mortality(law, fractional)) for r in setting.domain.regions
        )
        found = {readable(reduce.scope, reduce(symbol)) for reduce in reducers}
        if len(found) == 1 and size(line := written(found.pop())) < _LONGEST / 2 and line != symbol:
            yield Rewrite(symbol, line, "the law of mortality" if law else "fractional ages", 3.0)


def folding(whole: Expr, spans: Spans, setting: Setting) -> Iterator[Rewrite]:
    """A sum or an integral as a multiple of a symbol, or term by term as several."""
    span = Span.of(whole)
    if span.kind is Product or span.low not in (0, 1):
        return
    found = _folded(whole.function, span, setting)
    if found is None and len(parts := multiplied_out(whole.function, span.variable)) > 1:
        each = [_folded(part, span, setting) for part in parts]
        rest = (
            _outside(part, span) if one is None else one
            for part, one in zip(parts, each, strict=True)
        )
        found = gathered(list(rest)) if any(one is not None for one in each) else None
    if found is not None and setting.allows(plain(found), spans):
        yield Rewrite(whole, found, DEFINITION, 1.0, spans)


def _outside(term: Expr, span: Span) -> Expr:
    fixed, moving = separated(term, span.variable)
    return product([fixed, span.over(moving)])


def _folded(term: Expr, span: Span, setting: Setting) -> Expr | None:
    fixed, moving = separated(term, span.variable)
    point, inside = Point(), (span.variable,)
    for symbol in _candidates(moving, span, setting):
        if (known := _summand(symbol, span)) is None:
            continue
        own_fixed, own_moving = known
        if point.agree(moving, own_moving, inside):
            return product([quotient(fixed, own_fixed), symbol])
    return None


@lru_cache(maxsize=2048)
def _summand(symbol: Quantity, span: Span) -> tuple[Expr, Expr] | None:
    """The fixed and the moving factor in the symbol's definition, if that runs over `span`."""
    line = written(symbol.defined)
    if not isinstance(line, span.kind) or line.has(Piecewise):
        return None
    own = Span.of(line)
    if (own.low, own.high.expand()) != (span.low, span.high.expand()):
        return None
    body = put(_tidied(line.function), {own.variable: span.variable})
    return separated(body, span.variable)


def _candidates(moving: Expr, span: Span, setting: Setting) -> Iterator[Quantity]:
    """The symbols whose definitions hold the same probabilities as `moving`."""
    moments = dict.fromkeys(
        [
            S.One,
            *setting.arguments("moment"),
            *([S(2)] if any(kind.__name__ == "loss_variance" for kind in setting.kinds) else []),
        ]
    )
    rates = dict.fromkeys([i, *setting.arguments("rate")])
    frequencies = [S.One, *(m for m in setting.arguments("m") if m not in (1, oo))]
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


def _shapes(moving: Expr, span: Span, n: Expr) -> list[tuple[type, dict[str, Basic]]]:
    index = span.variable
    symbols = [each for each in symbols_in(moving) if index in variables(each)]
    kinds = [type(each) for each in symbols]
    in_arrears = span.low == 1
    level = [aimm, Iaimm, Daimm] if in_arrears else [adue, Iadue, Dadue]
    if not symbols:
        whole_term = {"n": oo}
        return [(level[0], {"w": certain(n), **whole_term})] if n is not oo else []
    alive = [each.args[0] for each in symbols if isinstance(each, p | q)]
    if len(symbols) == 1 and not alive:
        column = {**_COLUMNS, lx: Tx if n is oo else Lx}.get(kinds[0])
        return [(column, {"x": symbols[0].args[0] - index})] if column else []
    if not alive or any(index in variables(w) for w in alive):
        return []
    if kinds == [p]:
        lived = e_complete if span.kind is Integral else e_curtate
        return [(kind, {"w": alive[0]}) for kind in (lived, *level)]
    if len(alive) == 1:
        w = next(
            (
                each.args[0]
                for each in symbols
                if isinstance(each, mu) and not isinstance(each.args[0], Expr)
            ),
            alive[0],
        )
        return [(kind, {"w": w}) for kind in (A_term, IA, DA)]
    orders = [{"x": a, "y": b} for a, b in (alive[:2], alive[1::-1])]
    return [(kind, each) for kind in (q_first, q_second, A_first, A_second) for each in orders]
