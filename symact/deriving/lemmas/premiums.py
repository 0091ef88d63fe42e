"""Lemmas of premiums and reserves."""

from collections.abc import Iterator
from contextlib import suppress

from sympy import Derivative, Expr, S, oo

from symact.deriving.lemma import Lemma
from symact.deriving.lemmas.schema import Schema
from symact.deriving.lines import Spans, variables
from symact.deriving.moves.definitions import equation
from symact.deriving.moves.valuing import Valuer, is_of_contract
from symact.deriving.setting import OpenCase, Setting
from symact.deriving.symbols import NoInstance, aged, built
from symact.notation.claims import Claim
from symact.notation.contracts.legs import Cover, Stream
from symact.notation.contracts.reserves import AtDuration, V
from symact.notation.symbols.insurances import E
from symact.notation.symbols.interest import i_m
from symact.notation.symbols.survival import mu
from symact.syntax.written import difference, product, total

ENDOWMENT = "endowment(w, u, benefit_m=m, premium_m=m)"
WHOLE_LIFE = "whole_life(w, benefit_m=m, premium_m=m)"


def _recursion(part: Expr, spans: Spans, setting: Setting) -> Iterator[Claim]:
    """To each other duration at which the claim speaks of the contract."""
    if not (isinstance(part, V) and is_of_contract(part)):
        return
    others = (each.t for each in setting.parts if isinstance(each, AtDuration) and each.c == part.c)
    ends = [t for t in others if t != part.t and variables(t) <= setting.variables]
    ends += [part.t + 1, part.t - 1] if ends or spans else []
    for end in dict.fromkeys(ends):
        valuer = Valuer(part.c, part.rate, setting, spans)
        with suppress(NoInstance, OpenCase):
            yield _between(valuer, *((part.t, end) if valuer.is_by(part.t, end) else (end, part.t)))


def _between(valuer: Valuer, start: Expr, end: Expr) -> Claim:
    if end - start == 1:
        survives = product([valuer.discount(S.One), valuer.probabilities(start)[0]])
    else:
        survives = built(E, aged(valuer.contract.status, start), end - start, S.One, valuer.rate)
    paid, received = (valuer.between(legs, start, end) for legs in (valuer.paid, valuer.received))
    value = difference(total([paid, product([survives, valuer.reserve(end)])]), received)
    return equation(valuer.reserve(start), value, *dict.fromkeys(valuer.decided))


def _thiele(part: Expr, spans: Spans, setting: Setting) -> Iterator[Claim]:
    reserve = part.expr if isinstance(part, Derivative) else None
    if not (isinstance(reserve, V) and is_of_contract(reserve) and part.variables == (reserve.t,)):
        return
    valuer, t = Valuer(reserve.c, reserve.rate, setting, spans), reserve.t
    income = difference(*(valuer.running(a, Stream, oo, t) for a in (valuer.received, valuer.paid)))
    at_risk = difference(valuer.running(valuer.paid, Cover, oo, t), reserve)
    growth = total([income, product([built(i_m, oo, reserve.rate), reserve])])
    value = difference(growth, product([built(mu, reserve.c.status, t), at_risk]))
    yield equation(part, value, *dict.fromkeys(valuer.decided))


_TERM, _FULLY_CONTINUOUS = "term(x, n)", "endowment(x, n, continuous=True)"

PREMIUMS_AND_RESERVES = (
    Lemma("no reserve at issue", "V(c, 0) == 0"),
    Lemma("retrospective equals prospective", "V(c, t) == V_retro(c, t)"),
    Schema(
        "recursion for the reserve",
        f"V({_TERM}, k) == v*q(x + k) + v*p(x + k)*V({_TERM}, k + 1) - P({_TERM})",
        instances=_recursion,
    ),
    Schema(
        "Thiele's equation",
        f"diff(V({_FULLY_CONTINUOUS}, t), t) == P({_FULLY_CONTINUOUS}) "
        f"+ delta*V({_FULLY_CONTINUOUS}, t) - mu(x + t)*(1 - V({_FULLY_CONTINUOUS}, t))",
        instances=_thiele,
    ),
    Lemma("premium from the annuity", f"P({WHOLE_LIFE}) == 1/adue(w, m=m) - d_m(m)"),
    Lemma("premium from the annuity", f"P({ENDOWMENT}) == 1/adue(w, u, m=m) - d_m(m)"),
    Lemma("ratio of annuities", f"V({WHOLE_LIFE}, t) == 1 - adue(w + t, m=m)/adue(w, m=m)"),
    Lemma(
        "ratio of annuities", f"V({ENDOWMENT}, t) == 1 - adue(w + t, u - t, m=m)/adue(w, u, m=m)"
    ),
)
