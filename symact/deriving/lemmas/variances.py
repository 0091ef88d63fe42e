"""Lemmas of the means and variances of lifetimes, present values and losses."""

from collections.abc import Iterator

from sympy import Expr, S

from symact.deriving.lemma import Lemma
from symact.deriving.lemmas.premiums import ENDOWMENT, WHOLE_LIFE
from symact.deriving.lemmas.schema import Schema
from symact.deriving.lines import Spans
from symact.deriving.moves.definitions import equation
from symact.deriving.moves.valuing import Valuer, is_of_contract
from symact.deriving.setting import Setting
from symact.deriving.symbols import is_word
from symact.notation.claims import Claim
from symact.notation.contracts.legs import Cover
from symact.notation.contracts.reserves import loss_variance
from symact.notation.symbols.present_value import PresentValue
from symact.syntax.written import difference, power, product, total

_INSURANCES = ("E(w, t{})", "A_term(w, t, defer=u, m=m{})", "A_endow(w, t, m=m{})")


def _moments(insurance: str) -> Iterator[Lemma]:
    first, second = insurance.format(""), insurance.format(", moment=2")
    yield Lemma("rule of moments", f"mean(present_value({first})^2) == {second}")
    yield Lemma(
        "variance of an insurance", f"variance(present_value({first})) == {second} - {first}^2"
    )


def _expected_value(part: Expr, spans: Spans, setting: Setting) -> Iterator[Claim]:
    if is_word(part, "mean") and part.t == 0 and is_word(part.X, "present_value"):
        yield from [equation(part, part.X.of)] if isinstance(part.X.of, PresentValue) else []


def _of_loss(contract: str, insurance: str) -> Lemma:
    moments = f"{insurance.format(', moment=2')} - {insurance.format('')}^2"
    statement = f"loss_variance({contract}, t) == (1 + P({contract})/d_m(m))^2*({moments})"
    return Lemma("variance of the loss", statement)


def _hattendorff(part: Expr, spans: Spans, setting: Setting) -> Iterator[Claim]:
    if not (isinstance(part, loss_variance) and is_of_contract(part)):
        return
    valuer, t = Valuer(part.c, part.rate, setting, spans), part.t
    if all(leg.m == 1 for leg in part.c.periodic_legs()) and valuer.is_on_grid(t, S.One):
        (alive, dead), v_squared = valuer.probabilities(t), valuer.discount(S(2))
        at_risk = difference(valuer.running(valuer.paid, Cover, S.One, t), valuer.reserve(t + 1))
        this_year = product([v_squared, alive, dead, power(at_risk, S(2))])
        value = total([this_year, product([v_squared, alive, part.replacing(t=t + 1)])])
        yield equation(part, value, *dict.fromkeys(valuer.decided))


_TERM = "term(x, n)"

VARIANCES = (
    Lemma("expectation of life", "mean(lifetime(w)) == e_complete(w)"),
    Lemma("expectation of life", "mean(curtate_lifetime(w)) == e_curtate(w)"),
    Schema(
        "expected present value", "mean(present_value(A(x))) == A(x)", instances=_expected_value
    ),
    *(lemma for insurance in _INSURANCES for lemma in _moments(insurance)),
    Lemma(
        "variance of an annuity",
        "variance(present_value(adue(w, t, m=m))) "
        "== (A_endow(w, t, m=m, moment=2) - A_endow(w, t, m=m)^2)/d_m(m)^2",
    ),
    Schema(
        "Hattendorff's recursion",
        f"loss_variance({_TERM}, k) == v^2*p(x + k)*q(x + k)*(1 - V({_TERM}, k + 1))^2 "
        f"+ v^2*p(x + k)*loss_variance({_TERM}, k + 1)",
        instances=_hattendorff,
    ),
    _of_loss(WHOLE_LIFE, "A(w + t, m=m{})"),
    _of_loss(ENDOWMENT, "A_endow(w + t, u - t, m=m{})"),
)
