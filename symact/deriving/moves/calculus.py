"""Moves of the calculus: closed forms, by parts, telescoping, and derivatives."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from sympy import Add, Derivative, Expr, Integral, Product, S, Sum, exp, log, oo

from symact.algebra.forms.presentation import readable
from symact.deriving.fingerprint import Point
from symact.deriving.lines import (
    Span,
    Spans,
    is_arithmetic,
    multiplied_out,
    outside,
    positive_first,
    put,
    separated,
    sites,
    size,
    symbols_in,
    variables,
)
from symact.deriving.rewrite import Rewrite
from symact.deriving.setting import Setting
from symact.deriving.symbols import aged, built
from symact.errors import SymactError
from symact.notation.quantity import Quantity
from symact.notation.special import factorial
from symact.notation.symbols.life_table import dx
from symact.notation.symbols.statuses import is_part, terms
from symact.notation.symbols.survival import lx, lx_prime, mu, p, q
from symact.notation.variables import d, delta, i, v
from symact.proof.steps import OPEN_QUESTION
from symact.syntax.written import (
    difference,
    factors_of,
    negated,
    plain,
    power,
    product,
    quotient,
    terms_of,
    total,
    written,
)

_OF_RATES = {
    (v, i): -(v**2),
    (v, delta): -v,
    (d, i): v**2,
    (d, delta): v,
    (delta, i): v,
    (i, delta): 1 + i,
}


_FUNDAMENTAL = "fundamental theorem of calculus"


class Kernel(NamedTuple):
    """A summand is `weight` times the fall of `tail`/`divisor`, as a difference or a rate."""

    weight: Expr
    tail: Expr
    divisor: Expr
    reason: str


def _without(body: Expr, *taken: Expr) -> Expr:
    return product(factor for factor in factors_of(body) if factor not in taken)


def _deaths(body: Expr, span: Span) -> Iterator[Kernel]:
    """Deaths are the fall of the survivors."""
    index, factors = span.variable, factors_of(body)
    reason = "the sum telescopes" if span.is_discrete else "deaths are the fall in survivors"
    for factor in (f for f in factors if isinstance(f, Quantity) and index in variables(f)):
        if isinstance(factor, lx | lx_prime | dx):
            yield from _in_the_table(body, factor, span, reason)
        elif (
            not isinstance(factor, p | q)
            or is_part(w := factor.w)
            or terms(w)
            or index in variables(w)
        ):
            continue
        elif isinstance(factor, q):
            defer = factor.defer
            if span.is_discrete and (defer.subs(index, index + 1) - defer).expand() == factor.t:
                yield Kernel(_without(body, factor), built(p, w, defer), S.One, reason)
        elif index not in variables(factor.t - index):
            with suppress(SymactError):
                rate = q(aged(w, factor.t)) if span.is_discrete else built(mu, w, factor.t)
                if rate in factors:
                    yield Kernel(_without(body, factor, rate), factor, S.One, reason)


def _in_the_table(body: Expr, factor: Quantity, span: Span, reason: str) -> Iterator[Kernel]:
    if not isinstance(age := factor.x, Expr) or span.variable in variables(age - span.variable):
        return
    if span.is_discrete:
        if factor == dx(age):
            yield Kernel(_without(body, factor), lx(age), S.One, reason)
    elif isinstance(factor, lx_prime):
        yield Kernel(_without(body, factor), negated(lx(age)), S.One, _FUNDAMENTAL)
    elif isinstance(factor, lx) and mu(age) in factors_of(body):
        yield Kernel(_without(body, factor, mu(age)), factor, S.One, reason)


def _exponential(body: Expr, span: Span) -> Iterator[Kernel]:
    index = span.variable
    powers = [
        f for f in factors_of(body) if (f.is_Pow or isinstance(f, exp)) and index in variables(f)
    ]
    growths = {
        f: (S.Exp1, plain(f.args[0])) if isinstance(f, exp) else (plain(f.base), f.exp)
        for f in powers
    }
    growths = {
        f: (base, rise.diff(index))
        for f, (base, rise) in growths.items()
        if index not in variables(base)
    }
    if not growths or any(index in variables(pace) for _, pace in growths.values()):
        return
    if span.is_discrete:
        ratio = product(written(base**pace) for base, pace in growths.values())
        divisor, reason = difference(S.One, ratio), "geometric series"
    else:
        forces = (
            {v: -delta, 1 + i: delta}.get(base, log(base)) * pace for base, pace in growths.values()
        )
        divisor, reason = written(-Add(*forces)), "integrate"
    yield Kernel(_without(body, *growths), product(growths), divisor, reason)


def _powers(body: Expr, span: Span) -> Iterator[Kernel]:
    """Of a linear function; and the force of mortality, which is the fall of log lx."""
    index = span.variable
    fixed, moving = separated(body, index)
    base, exponent = (
        (index, S.Zero) if moving == 1 else moving.args if moving.is_Pow else (moving, S.One)
    )
    if span.is_discrete:
        yield from [Kernel(fixed, negated(index), S.One, "count the terms")] if moving == 1 else []
    elif isinstance(moving, mu) and isinstance(age := moving.w, Expr) and age.diff(index) == 1:
        yield Kernel(fixed, log(lx(age)), S.One, "the force is the fall in log survivors")
    elif isinstance(moving, Derivative) and moving.variables == (index,):
        yield Kernel(fixed, negated(moving.expr), S.One, _FUNDAMENTAL)
    elif is_arithmetic(moving) and index not in variables(exponent):
        if index in variables(pace := plain(base).diff(index)):
            return
        if exponent == -1:
            yield Kernel(fixed, log(base, evaluate=False), written(-pace), "integrate")
        else:
            divisor = product([written(-pace), written(exponent + 1)])
            yield Kernel(fixed, power(base, exponent + 1), divisor, "integrate")


def _kernels(body: Expr, span: Span) -> Iterator[Kernel]:
    for kinds in (_deaths, _exponential, _powers):
        yield from kinds(body, span)


def _at(line: Expr, span: Span, place: Expr) -> Expr:
    if place is oo and any(
        f.is_Pow and span.variable in variables(f.exp) for f in factors_of(line)
    ):
        return S.Zero  # or the sum would not converge
    return put(line, {span.variable: place})


def _over(above: Expr, divisor: Expr) -> Expr:
    if divisor.could_extract_minus_sign() and not divisor.is_Add:
        above, divisor = (
            positive_first([negated(term) for term in terms_of(above)]),
            negated(divisor),
        )
    return quotient(above, divisor)


def _closed(body: Expr, span: Span) -> tuple[Expr, str] | None:
    for weight, tail, divisor, reason in _kernels(body, span):
        if span.variable not in variables(weight):
            first, last = (_at(tail, span, end) for end in (span.low, span.high + span.step))
            fall = difference(first, last)
            fall = (
                written(plain(fall))
                if is_arithmetic(fall)
                else positive_first(list(terms_of(fall)))
            )
            return product([weight, _over(fall, divisor)]), reason
    return None


def closed_forms(whole: Expr, spans: Spans, setting: Setting) -> Iterator[Rewrite]:
    span, body = Span.of(whole), whole.function
    if span.kind is Product:
        if span.variable not in variables(body) and span.high is not oo:
            yield Rewrite(
                whole, power(body, span.high - span.low + 1), "count the factors", 1.0, spans
            )
        yield from _telescoped(whole, spans)
        return
    found = _closed(body, span)
    if found is None and len(parts := multiplied_out(body, span.variable)) > 1:
        each = [closed for part in parts if (closed := _closed(part, span)) is not None]
        if len(each) == len(parts):
            reason = "; ".join(dict.fromkeys(reason for _, reason in each))
            found = positive_first([value for value, _ in each]), reason
    if found is not None and not found[0].has(S.NaN):
        yield Rewrite(whole, *found, 1.0, spans)
        return
    yield from _telescoped(whole, spans)
    fixed, moving = separated(body, span.variable)
    if all(isinstance(part, factorial) for part, _ in sites(moving)):
        with suppress(*OPEN_QUESTION):
            formula = plain(span.over(moving))
            values = {readable(each.scope, each(formula)) for each in setting.reducers(spans)}
            value = written(values.pop())
            if not values and not any(sites(value)) and size(value) < 30:
                reason = "sum the series" if span.is_discrete else "integrate"
                yield Rewrite(whole, product([fixed, value]), reason, 2.4, spans)


def _telescoped(whole: Expr, spans: Spans) -> Iterator[Rewrite]:
    span, body = Span.of(whole), whole.function
    index, is_product = span.variable, span.kind is Product
    parts = list(factors_of(body)) if is_product else multiplied_out(body, index)
    if not span.is_discrete or len(parts) != 2:
        return
    joined = product if is_product else total
    for early, late in (parts, parts[::-1]):
        both = joined([put(early, {index: index + 1}), late])
        if Point().agree(both, S.One if is_product else S.Zero, (index,)):
            ends = [_at(early, span, span.low), _at(late, span, span.high)]
            found = product(ends) if is_product else positive_first(ends)
            if not found.has(S.NaN):
                yield Rewrite(
                    whole, found, f"the {'product' if is_product else 'sum'} telescopes", 1.0, spans
                )


def _moving(line: Expr, index: Expr) -> list[Quantity]:
    return [each for each in symbols_in(line) if index in variables(each)]


def by_parts(whole: Expr, spans: Spans, setting: Setting) -> Iterator[Rewrite]:
    """The sum of f(k) (G(k) - G(k + 1)) is that of (f(k) - f(k - 1)) G(k), and two end terms."""
    span, body = Span.of(whole), whole.function
    index = span.variable
    for weight, tail, divisor, _ in () if span.kind is Product else _kernels(body, span):
        if index not in variables(weight) or any(
            isinstance(s, p | q | mu) for s in _moving(weight, index)
        ):
            continue
        if span.is_discrete and symbols_in(tail) and weight.has(v) and not _moving(weight, index):
            return  # a course writes deaths as a difference, and shifts the index
        before = put(weight, {index: index - 1}) if span.is_discrete else weight
        rise = difference(weight, before) if span.is_discrete else derivative(weight, index)
        rise = rise if sites(rise) else min(rise, written(plain(rise).expand()), key=size)
        first = _at(product([before, tail]), span, span.low)
        last = (
            S.Zero if span.high is oo else _at(product([before, tail]), span, span.high + span.step)
        )
        rest = outside(product([rise, tail]), span)
        found = _over(positive_first([first, negated(last), rest]), divisor)
        if not found.has(S.NaN) and setting.allows(plain(found), spans):
            yield Rewrite(whole, found, "by parts", 1.2, spans)
        return


def derivative(line: Expr, variable: Expr) -> Expr:
    """By the rules of sum, product and chain, as far as the symbols, sums and integrals."""
    if variables(variable).isdisjoint(variables(line)):
        return S.Zero
    if line.is_Add:
        return total(derivative(term, variable) for term in line.args)
    if line.is_Mul:
        changed = (
            (*line.args[:n], derivative(f, variable), *line.args[n + 1 :])
            for n, f in enumerate(line.args)
        )
        return positive_first([term for factors in changed if (term := product(factors)) != 0])
    if line.is_Pow:
        base, exponent = line.args
        force = written({v: -delta, 1 + i: delta}.get(plain(base), log(plain(base))))
        by_base = product(
            [written(exponent), power(base, exponent - 1), derivative(base, variable)]
        )
        return total([by_base, product([written(exponent.diff(variable)), force, line])])
    if isinstance(line, exp | log):
        outer = line if isinstance(line, exp) else power(line.args[0], S.NegativeOne)
        return product([derivative(line.args[0], variable), outer])
    if isinstance(line, lx) and not line.has(*[s for s in line.atoms(Quantity) if s != line]):
        return written(line.diff(variable))
    if line.is_Atom:
        return written(_OF_RATES.get((line, variable)) or line.diff(variable))
    return Derivative(line, variable)


def differentiating(whole: Derivative, spans: Spans, setting: Setting) -> Iterator[Rewrite]:
    body, (variable, *more) = whole.expr, whole.variables
    if isinstance(body, Sum | Integral):
        found, reason = _leibniz(body, variable), "Leibniz's rule"
    else:
        found, reason = derivative(body, variable), "differentiate"
    found = Derivative(found, *more) if more else found
    if found != whole and not found.has(S.NaN):
        yield Rewrite(whole, found, reason, 0.6, spans)


def _leibniz(whole: Expr, variable: Expr) -> Expr:
    span, body = Span.of(whole), whole.function
    ends = [(span.high, span.high.diff(variable)), (span.low, -span.low.diff(variable))]
    moving = (product([written(pace), _at(body, span, end)]) for end, pace in ends if pace != 0)
    return positive_first([*moving, span.over(derivative(body, variable))])
