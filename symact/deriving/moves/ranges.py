"""Moves that change the range of a sum or an integral: split, shift, year by year, swap."""

from collections.abc import Iterator

from sympy import Expr, Integral, Product, S, Sum, oo
from sympy.concrete.expr_with_limits import ExprWithLimits

from symact.deriving.lines import (
    Span,
    Spans,
    multiplied_out,
    outside,
    positive_first,
    put,
    replaced,
    symbols_in,
    variables,
)
from symact.deriving.rewrite import Rewrite
from symact.deriving.setting import Setting
from symact.notation.conditions import whole as is_whole
from symact.notation.operations import at_most
from symact.notation.symbols.annuities import aimm
from symact.notation.symbols.life_table import Lx, e_complete, e_curtate
from symact.notation.symbols.survival import p, q
from symact.notation.variables import fresh
from symact.syntax.text import text
from symact.syntax.written import difference, factors_of, plain, product, total


def splits(whole: Expr, spans: Spans, setting: Setting) -> Iterator[Rewrite]:
    span, body = Span.of(whole), whole.function
    _, index, low, high = span
    step = span.step
    joined = product if span.kind is Product else total
    places = {low + 1: "split off the first term"} if step else {}
    places |= {high: "split off the last term"} if step and high is not oo else {}
    periods = [m for m in setting.frequencies if step and body.has(1 / m)] or [S.One]
    first = int(step and low == 1 and setting.has(aimm | e_curtate))  # payments in arrears
    named = {m * time + first: time for time in setting.durations for m in periods}
    places = {place: f"split at `{text(time)}`" for place, time in named.items()} | places
    for place, reason in places.items():
        inside = [at_most(low, place), at_most(place, high + step), *[is_whole(place - low)][:step]]
        if place not in (low, high + step) and all(setting.holds(c, spans) for c in inside):
            parts = (span._replace(high=place - step), span._replace(low=place))
            yield Rewrite(whole, joined(part.over(body) for part in parts), reason, 1.2, spans)
    if span.kind is Sum and low == 1:
        wider = span._replace(low=S.Zero).over(body)
        found = difference(wider, put(body, {index: S.Zero}))
        if not found.has(S.NaN, S.ComplexInfinity) and setting.allows(plain(found), spans):
            yield Rewrite(whole, found, "add and take away the term at 0", 1.2, spans)


def _shifted(body: Expr, span: Span, by: Expr) -> tuple[Expr, Span]:
    """With index + `by` for the index."""
    moved = span._replace(low=span.low - by, high=span.high if span.high is oo else span.high - by)
    return put(body, {span.variable: span.variable + by}), moved


def _offsets(term: Expr, span: Span) -> list[Expr]:
    """How far the times in the term's probabilities, or its discount, run ahead of the index."""
    index = span.variable
    symbols = [each for each in symbols_in(term) if index in variables(each)]
    times = [each.arguments.get("defer", each.arguments.get("t", S.Zero)) for each in symbols]
    times += [] if symbols else [f.exp for f in factors_of(term) if f.is_Pow]
    found = []
    for time in (each.expand() for each in times if index in variables(each)):
        constant, moving = time.as_independent(index, as_Add=True)
        if index not in variables(pace := moving / index):
            found.append((constant / pace).expand())
    return list(dict.fromkeys(found))


def shifts(whole: Expr, spans: Spans, setting: Setting) -> Iterator[Rewrite]:
    span, body = Span.of(whole), whole.function
    reason = "shift the index" if span.is_discrete else "change the variable"
    offsets = _offsets(body, span)
    for by in dict.fromkeys([span.low, *(-offset for offset in offsets[:1])]):
        if by != 0 and (not span.is_discrete or setting.holds(is_whole(by), spans)):
            moved, range_ = _shifted(body, span, by)
            yield Rewrite(whole, range_.over(moved), reason, 1.0, spans)
    if span.kind is not Product and len(offsets) > 1:
        parts = multiplied_out(body, span.variable, keep_amounts=True)
        by_term = [-(_offsets(part, span) or [S.Zero])[0] for part in parts]
        if len(parts) > 1 and all(setting.holds(is_whole(by), spans) for by in by_term):
            moved = (_shifted(part, span, by) for part, by in zip(parts, by_term, strict=True))
            yield Rewrite(
                whole, positive_first([outside(*each) for each in moved]), reason, 1.0, spans
            )


def term_by_term(whole: Expr, spans: Spans, setting: Setting) -> Iterator[Rewrite]:
    span = Span.of(whole)
    parts = multiplied_out(whole.function, span.variable)
    if span.kind is not Product and len(parts) > 1:
        found = positive_first([outside(part, span) for part in parts])
        yield Rewrite(whole, found, "term by term", 0.7, spans)


def _from_anniversary(body: Expr, year: Expr) -> Expr:
    """With p(x, k)*p(x + k, s) for p(x, k + s)."""
    for each in symbols_in(body):
        is_life = isinstance(each, p) and isinstance(each.w, Expr)
        if is_life and year not in variables(each.w) | variables(each.t - year):
            body = replaced(body, each, product([p(each.w, year), p(each.w + year, each.t - year)]))
    return body


def year_by_year(whole: Expr, spans: Spans, setting: Setting) -> Iterator[Rewrite]:
    """An integral, or a sum over parts of a year, as a sum over whole years."""
    span, body = Span.of(whole), whole.function
    is_wanted = (
        setting.hypotheses.fractional is not None
        or setting.has(Lx | Sum)
        or (setting.has(e_curtate) and setting.has(e_complete))
        or len(set(setting.arguments("m"))) > 1
    )
    if spans or not is_wanted or span.low != 0 or span.kind is Product or not symbols_in(body):
        return
    year = fresh("kjh", *setting.variables)
    if span.kind is Integral:
        part = fresh("sut", *setting.variables)
        options = [(span.high, year + part, Span(Integral, part, S.Zero, S.One))]
    else:
        part = fresh("jhr", year, *setting.variables)
        frequencies = setting.frequencies
        options = [
            (
                span.high if span.high is oo else ((span.high + 1) / m).expand(),
                m * year + part,
                Span(Sum, part, S.Zero, m - 1),
            )
            for m in frequencies
            if any(each.has(1 / m) for each in symbols_in(body)) or m.is_Number
        ]
    for years, time, within in options:
        if years is oo or (years != 1 and setting.holds(is_whole(years))):
            inner = outside(_from_anniversary(put(body, {span.variable: time}), year), within)
            found = Span(Sum, year, S.Zero, years - 1).over(inner)
            yield Rewrite(whole, found, "year by year", 1.0)


def to_limiting_age(whole: Expr, spans: Spans, setting: Setting) -> Iterator[Rewrite]:
    span, law = Span.of(whole), setting.hypotheses.law
    if law is None or law.limiting_age is oo or span.high is not oo or span.kind is Product:
        return
    bases = (each.base if each.is_Pow else each for each in factors_of(whole.function))
    for factor in (each for each in bases if isinstance(each, p | q)):
        is_death = isinstance(factor, q)
        if (factor.defer if is_death else factor.t) == span.variable and isinstance(factor.w, Expr):
            end = law.limiting_age - factor.w
            if not span.is_discrete or setting.holds(is_whole(end), spans):
                found = span._replace(high=end - int(is_death)).over(whole.function)
                yield Rewrite(whole, found, "nobody outlives the limiting age", 0.5, spans)


def swaps(whole: Expr, spans: Spans, setting: Setting) -> Iterator[Rewrite]:
    """The other order, for a rectangle or a triangle."""
    outer = Span.of(whole)
    ranges = [f for f in factors_of(whole.function) if isinstance(f, ExprWithLimits)]
    if len(ranges) != 1 or Product in (outer.kind, (inner := Span.of(ranges[0])).kind):
        return
    body = product(
        [*(f for f in factors_of(whole.function) if f is not ranges[0]), ranges[0].function]
    )
    if (turned := _turned(outer, inner)) is not None:
        first, second = turned
        yield Rewrite(whole, first.over(outside(body, second)), "swap the order", 1.0, spans)


def _turned(outer: Span, inner: Span) -> tuple[Span, Span] | None:
    k, j = outer.variable, inner.variable
    moves = [k in variables(end) for end in (inner.low, inner.high)]
    if not any(moves):
        return inner, outer
    gap = (inner.low if moves[0] else inner.high) - k
    if all(moves) or inner.kind is not outer.kind or k in variables(gap):
        return None
    if moves[0] and inner.high == outer.high + gap:
        return inner._replace(low=outer.low + gap), outer._replace(high=j - gap)
    if moves[1] and inner.low == outer.low + gap:
        return inner._replace(high=outer.high + gap), outer._replace(low=j - gap)
    if moves[1] and outer.kind is Sum and inner.low == outer.low + gap + 1:
        return inner._replace(high=outer.high + gap), outer._replace(low=j - gap)
    return None
