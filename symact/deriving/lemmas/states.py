"""Lemmas of multi-state models."""

from collections.abc import Iterator

from sympy import Derivative, Expr, Integral, S, exp

from symact.deriving.lemmas.schema import Schema
from symact.deriving.lines import Span, Spans, variables
from symact.deriving.moves.definitions import equation
from symact.deriving.moves.states import is_transition, probability
from symact.deriving.moves.valuing import is_of_contract
from symact.deriving.setting import Setting
from symact.deriving.symbols import is_word
from symact.notation.claims import Claim
from symact.notation.clock import Markov
from symact.notation.contracts.reserves import V
from symact.notation.operations import at_most
from symact.notation.variables import fresh
from symact.syntax.written import difference, negated, product, total, written

_MODEL = 'MultiState([("well", "ill"), ("ill", "well"), ("ill", "dead")])'


def _p(a: str, b: str, s: str = "s", t: str = "t") -> str:
    return f'transition({_MODEL}, "{a}", "{b}", {s}, {t})'


def _mu(a: str, b: str, time: str) -> str:
    return f'intensity({_MODEL}, "{a}", "{b}", {time})'


def _chapman_kolmogorov(part: Expr, spans: Spans, setting: Setting) -> Iterator[Claim]:
    if not isinstance(part, Markov):
        return
    a, b, s, t = part.a, part.b, part.s, part.t
    for u in dict.fromkeys(setting.arguments("s", "t")):
        between = [at_most(s, u), at_most(u, t)]
        if u not in (s, t) and all(setting.holds(each, spans) for each in between):
            legs = ((a, k, b) for k in part.model.between(a, [b]))
            terms = (
                [probability(part, a, k, s, u), probability(part, k, b, u, t)] for a, k, b in legs
            )
            yield equation(part, total(map(product, terms)), *between)


def _some_state(part: Expr, spans: Spans, setting: Setting) -> Iterator[Claim]:
    if isinstance(part, Markov):
        states = part.model.reachable(part.a)
        yield equation(total(part.replacing(b=b) for b in states), S.One)


def _differentiated(part: Expr, time: str) -> Expr | None:
    """The transition probability, if `part` is its derivative in the time `s` or `t` alone."""
    if isinstance(part, Derivative) and is_transition(inner := part.expr):
        own, other = (inner.s, inner.t) if time == "s" else (inner.t, inner.s)
        if part.variables == (own,) and own not in variables(other):
            return inner
    return None


def _leaving(model: Expr, a: Expr, time: Expr) -> Expr:
    return total(model.generator(a, k, time) for k in model.exits(a))


def _forward(part: Expr, spans: Spans, setting: Setting) -> Iterator[Claim]:
    stay = part.expr if isinstance(part, Derivative) else part
    if stay is not part and is_word(stay, "occupancy") and part.variables == (stay.t,):
        # The same equation, in the model in which nobody returns.
        yield equation(part, negated(product([stay, _leaving(stay.model, stay.a, stay.t)])))
    if (at := _differentiated(part, "t")) is not None:
        model, others = at.model, (k for k in at.model.states if k != at.b)
        into = (
            [probability(at, at.a, k, at.s, at.t), model.generator(k, at.b, at.t)] for k in others
        )
        out = product([at, _leaving(model, at.b, at.t)])
        yield equation(part, difference(total(map(product, into)), out))


def _backward(part: Expr, spans: Spans, setting: Setting) -> Iterator[Claim]:
    if (at := _differentiated(part, "s")) is not None:
        terms = (
            [
                at.model.generator(at.a, k, at.s),
                difference(at, probability(at, k, at.b, at.s, at.t)),
            ]
            for k in at.model.exits(at.a)
        )
        yield equation(part, total(map(product, terms)))


def _staying(part: Expr, spans: Spans, setting: Setting) -> Iterator[Claim]:
    if is_word(part, "occupancy"):
        u = fresh("uwr", part, *setting.variables, *(span.variable for span in spans))
        hazard = Span(Integral, u, part.s, part.t).over(_leaving(part.model, part.a, u))
        yield equation(part, exp(negated(hazard), evaluate=False))


def _thiele(part: Expr, spans: Spans, setting: Setting) -> Iterator[Claim]:
    reserve = part.expr if isinstance(part, Derivative) else None
    if not isinstance(reserve, V) or is_of_contract(reserve) or part.variables != (reserve.t,):
        return
    if (value := reserve.derivative()) is not None:
        yield equation(part, written(value))


_POLICY = f'Policy({_MODEL}, n, rates={{"ill": 1}})'
_WELL, _ILL = (f'V({_POLICY}, t, "{state}")' for state in ("well", "ill"))

ASSUMPTIONS = (
    Schema(
        "Chapman–Kolmogorov",
        f"{_p('well', 'ill')} == {_p('well', 'well', t='u')}*{_p('well', 'ill', 'u')} "
        f"+ {_p('well', 'ill', t='u')}*{_p('ill', 'ill', 'u')}",
        instances=_chapman_kolmogorov,
    ),
    Schema(
        "the probabilities add up to 1",
        f"{_p('well', 'well')} + {_p('well', 'ill')} + {_p('well', 'dead')} == 1",
        instances=_some_state,
    ),
)

STATES = (
    Schema(
        "forward equation",
        f"diff({_p('well', 'well')}, t) == {_p('well', 'ill')}*{_mu('ill', 'well', 't')} "
        f"- {_p('well', 'well')}*{_mu('well', 'ill', 't')}",
        instances=_forward,
    ),
    Schema(
        "backward equation",
        f"diff({_p('well', 'ill')}, s) "
        f"== {_mu('well', 'ill', 's')}*({_p('well', 'ill')} - {_p('ill', 'ill')})",
        instances=_backward,
    ),
    Schema(
        "staying in a state",
        f'occupancy({_MODEL}, "well", s, t) '
        f"== exp(-Integral({_mu('well', 'ill', 'u')}, (u, s, t)))",
        instances=_staying,
    ),
    Schema(
        "Thiele's equation",
        f"diff({_WELL}, t) == delta*{_WELL} - {_mu('well', 'ill', 't')}*({_ILL} - {_WELL})",
        instances=_thiele,
    ),
)
