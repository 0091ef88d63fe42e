"""The chains that the search finds: how they read, and that each link and each use is true."""

from itertools import pairwise

import pytest
from corpus import PATIENT, claims
from mutants import holds, points

from symact import Chapter, Derivation, Lemma, check, derive, latex, parse, text
from symact.deriving import deriver
from symact.deriving.deriver import NO_CHAIN
from symact.errors import DerivationError, NotDeterminedError, SymactError
from symact.notation.claims import Hypotheses
from symact.proof.checking import read_claim
from symact.proof.domain import Domain
from symact.proof.verdict import TRACE

RETROSPECTIVE = "V(endowment(x, n), t) == V_retro(endowment(x, n), t)"
NO_LEMMA_HELPS = "limit(adue(x, n), n, oo) == adue(x)"


@pytest.fixture(autouse=True)
def faults_show(monkeypatch):
    monkeypatch.setenv("SYMACT_DEBUG", "1")


def chain(claim, *args, **options):
    return derive(claim, *args, timeout=PATIENT, **options)


def lines(found):
    return [(text(link.shown[1]), link.reason) for link in found._links]


def reasons(found):
    return [step.reason for step in found.steps]


def test_the_retrospective_reserve_takes_four_links():
    premium = "P(endowment(x, n))"
    assert lines(chain(RETROSPECTIVE)) == [
        (f"A_endow(x + t, n - t) - {premium}*adue(x + t, n - t)", "prospective formula"),
        (
            f"(A_endow(x, n) - A_term(x, t))/E(x, t) - {premium}*(adue(x, n) - adue(x, t))/E(x, t)",
            "split the term",
        ),
        (f"({premium}*adue(x, t) - A_term(x, t))/E(x, t)", "equivalence principle"),
        ("V_retro(endowment(x, n), t)", "retrospective formula"),
    ]


@pytest.mark.parametrize(
    ("claim", "move"),
    [
        ("A(x) == 1 - d*adue(x)", "shift the index"),
        ("adue(x) == 1 + v*p(x)*adue(x + 1)", "split off the first term"),
        ("Abar(x) == 1 - delta*abar(x)", "by parts"),
        ("Abar(x) == i/delta*A(x) given udd", "year by year"),
        ("diff(e_complete(x), x) == mu(x)*e_complete(x) - 1", "Leibniz's rule"),
        ("DA(x, n) == Sum(A_term(x, k), (k, 1, n))", "swap the order"),
        ("Sum(dx(x + k), (k, 0, oo)) == lx(x)", "the sum telescopes"),
        ("Abar(x) >= v^e_complete(x)", "Jensen's inequality"),
        ("variance(present_value(aimm(x))) == variance(present_value(adue(x)))", "linear function"),
        ("A([x]+2) == 1 - d*adue(x + 2) given select_period(2)", "the select period is over"),
    ],
)
def test_the_move_that_does_the_work_is_named(claim, move):
    assert move in "; ".join(reasons(chain(claim)))


@pytest.mark.slow
@pytest.mark.parametrize("claim", claims("true", "derivable")[3::20])
def test_each_link_holds_in_numbers_and_each_use_is_proved(claim):
    statement, links = read_claim(claim), chain(claim)._links
    assert links[0].reason != NO_CHAIN
    assert (links[0].lhs, links[-1].rhs) == (statement.sides[0], statement.sides[-1])
    assert all(a.rhs == b.lhs for a, b in pairwise(links) if a.case == b.case)
    domain = Domain.of(statement.sides, Hypotheses.of(statement.given))
    for link in links:
        assert len(link.uses) <= 3
        assert all(check(use, timeout=PATIENT) for use in link.uses), link.uses
        assert check(parse(text(link.shown[1])), link.rhs, given=[*statement.given, *link.case])
        basis, at = next(iter(points(domain, link.case)), (None, None))
        assert at is None or holds(link.lhs, link.relation, link.rhs, basis, at) is not False


@pytest.mark.parametrize(
    "claim", ["A(x) == 1 - d*adue(x)", "A(40, m=12) == 1 - d_m(12)*adue(40, m=12)"]
)
def test_a_lemma_is_derived_and_not_cited(claim):
    assert "insurance and annuity" not in reasons(chain(claim))


def test_cases_have_a_chain_each():
    found = chain("V(whole_life(x, pay=h), t) == V_retro(whole_life(x, pay=h), t)")
    assert {text(*step.case) for step in found.steps} == {"t <= h", "t > h"}


def test_terms_and_factors_keep_their_order():
    reserve, premium = "V(whole_life(x), t)", "P(whole_life(x))"
    found = chain(f"{reserve} + {premium} == v*q(x + t) + v*p(x + t)*V(whole_life(x), t + 1)")
    assert repr(found).startswith("ₜV_x + P_x = A_{x+t} − P_x ä_{x+t} + P_x")
    found = chain("P(whole_life(x, benefit_m=oo)) == i/delta*P(whole_life(x)) given udd")
    assert r"\frac{i}{\delta}\,P_{x}" in found._repr_latex_()


def test_a_bound_has_a_chain():
    found = chain("A_term(x, n) <= v*q(x, n)")
    assert [link.relation for link in found._links] == ["==", "<=", "==", "=="]
    assert (found.relation, chain("d < delta < i").relation) == ("<=", "<")


def test_a_wrong_inequality_is_no_link():
    with pytest.raises(DerivationError, match="link 1 is wrong"):
        Derivation("v").less_than("v^2")
    with pytest.raises(SymactError, match="cannot go on with >="):
        Derivation("v").at_most("1").at_least("d")


def test_a_formula_is_found_with_its_chain():
    found = chain("V(whole_life(x), t)", using="adue")
    assert lines(found)[-1] == ("1 - adue(x + t)/adue(x)", "insurance and annuity")
    with pytest.raises(NotDeterminedError):
        chain("A(x)", using="q(x)")


def test_lemmas_open_down_to_the_definitions():
    found = chain("P(whole_life(x)) == d*A(x)/(1 - A(x))", deep=True)
    assert [name for name, _ in found.lemmas] == ["insurance and annuity"]
    assert reasons(found.lemmas[0][1])[0] == "definition"


def test_a_users_lemma_and_an_earlier_result_serve():
    claim = "A(40) + A(50) == v*(adue(40) + adue(50)) - aimm(40) - aimm(50)"
    assert "mine" in reasons(chain(claim, lemmas=[Lemma("mine", "A(w) == v*adue(w) - aimm(w)")]))
    earlier = Derivation("A(x)").equals("v*adue(x) - aimm(x)")
    assert "by an earlier result" in reasons(chain(claim, lemmas=[earlier]))


def test_a_result_of_a_chapter_serves_a_later_one():
    notes = Chapter("Insurances")
    notes.result("A(x) == v*adue(x) - aimm(x)", label="arrears")
    later = "A(40) + A(50) == v*(adue(40) + adue(50)) - aimm(40) - aimm(50)"
    notes.result(later, steps=True)
    assert "Reference(" in repr(notes._blocks[-1])


@pytest.mark.parametrize(
    ("claim", "options", "error", "words"),
    [
        ("A(x) == 1 - i*adue(x)", {}, DerivationError, "the claim is wrong"),
        ("d == i*v", {"lemmas": [Lemma("no", "A(w) == 1")]}, DerivationError, "'no' is wrong"),
        ("d == i*v", {"lemmas": ["A(x) == 1"]}, SymactError, "a lemma is a Lemma"),
        ("d == i*v", {"using": "v"}, SymactError, "goes with a formula"),
        ("d <= i >= d", {}, SymactError, "one way"),
    ],
)
def test_what_is_refused(claim, options, error, words):
    with pytest.raises(error, match=words):
        derive(claim, **options)


def test_without_a_chain_the_trace_is_labelled():
    assert reasons(derive(NO_LEMMA_HELPS)) == [NO_CHAIN]
    assert check(NO_LEMMA_HELPS).steps[0].reason == TRACE


def test_a_link_that_the_prover_rejects_is_never_shown(monkeypatch):
    false = Lemma("false", "A(w) == 1 - i*adue(w)")
    monkeypatch.setattr(deriver, "LIBRARY", (false,))
    assert deriver.chain_between(parse("2*A(x)"), parse("2 - 2*i*adue(x)"), seconds=0.5) is None


def test_a_verdict_searches_only_when_its_steps_are_read(monkeypatch):
    searched = []
    monkeypatch.setattr(deriver, "chains_for", searched.append)
    verdict = check(RETROSPECTIVE)
    assert (repr(verdict), verdict.to_dict(), latex(verdict)) and not searched
    assert verdict.steps[0].reason == TRACE
    assert len(searched) == 1
