"""Moves on transition probabilities in continuous time, from the premises of such models."""

from collections.abc import Iterator

from sympy import Derivative, Expr, Integral, S, Subs, exp

from symact.deriving.lines import Span, Spans, variables
from symact.deriving.rewrite import Rewrite
from symact.deriving.setting import Setting
from symact.deriving.symbols import is_word, word
from symact.notation.clock import Markov
from symact.notation.quantity import Quantity
from symact.notation.variables import fresh
from symact.syntax.written import negated, product, quotient, total, written


def is_transition(part: Expr) -> bool:
    return isinstance(part, Markov) and part.is_continuous


def probability(like: Quantity, a: Expr, b: Expr, s: Expr, t: Expr) -> Expr:
    """Of a transition in the same model."""
    if s == t or b not in like.model.reachable(a):
        return S(int(a == b))
    return word("transition")(like.model, a, b, s, t)


def _at_once(like: Quantity, a: Expr, b: Expr, time: Expr, step: Expr) -> Expr:
    return Subs(Derivative(probability(like, a, b, time, time + step), step), step, 0)


def over_a_short_time(whole: Derivative, spans: Spans, setting: Setting) -> Iterator[Rewrite]:
    """A derivative in either time, with the state a moment after that time as the one between."""
    if not is_transition(part := whole.expr) or whole.derivative_count > 1:
        return
    a, b, s, t, (time,) = part.a, part.b, part.s, part.t, whole.variables
    step = fresh("uwr", whole, *setting.variables, *(span.variable for span in spans))
    states = part.model.between(a, [b])
    if time == t and time not in variables(s):
        terms = ([probability(part, a, k, s, t), _at_once(part, k, b, t, step)] for k in states)
        yield Rewrite(whole, total(map(product, terms)), "Chapman–Kolmogorov", 1.0, spans)
    elif time == s and time not in variables(t):
        terms = ([_at_once(part, a, k, s, step), probability(part, k, b, s, t)] for k in states)
        value = total(negated(product(term)) for term in terms)
        yield Rewrite(whole, value, "Chapman–Kolmogorov", 1.0, spans)


def as_intensity(whole: Subs, spans: Spans, setting: Setting) -> Iterator[Rewrite]:
    inner = whole.expr.expr if isinstance(whole.expr, Derivative) else whole
    if is_transition(inner) and (inner.t - inner.s, whole.point[0]) == (whole.variables[0], 0):
        value = written(inner.model.generator(inner.a, inner.b, inner.s))
        yield Rewrite(whole, value, "definition of the intensities", 0.5, spans)


def by_integrating(symbol: Quantity, spans: Spans, setting: Setting) -> Iterator[Rewrite]:
    """A probability to stay from its logarithmic derivative; any other, by the last entry."""
    if not (is_transition(symbol) or is_word(symbol, "occupancy")):
        return
    a, s, t, model = symbol.a, symbol.s, symbol.t, symbol.model
    u = fresh("uwr", symbol, *setting.variables, *(span.variable for span in spans))
    span, until = Span(Integral, u, s, t), symbol.replacing(t=u)
    if not is_transition(symbol):
        value = exp(span.over(quotient(Derivative(until, u), until)), evaluate=False)
        yield Rewrite(symbol, value, "fundamental theorem of calculus", 1.5, spans)
        return
    b, stay = symbol.b, word("occupancy")
    entries = [
        product([probability(symbol, a, k, s, u), model.generator(k, b, u), stay(model, b, u, t)])
        for k in model.between(a, [b])
        if k != b
    ]
    never_left = stay(model, a, s, t) if a == b else S.Zero
    value = total([never_left, *map(span.over, entries)])
    reason = "condition on the last entry" if any(entries) else "there is no return"
    yield Rewrite(symbol, value, reason, 1.5 if any(entries) else 0.7, spans)
