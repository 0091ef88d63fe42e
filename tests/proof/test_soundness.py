"""The prover alone, without the concrete case that `check` adds, proves nothing false."""

import pytest
from corpus import claims
from mutants import judge, mutants_of, proof_of, sample

from symact.notation.claims import Hypotheses
from symact.proof.checking import read_claim
from symact.proof.domain import Domain


@pytest.mark.parametrize("seed", range(8))
def test_a_proved_mutant_is_true(seed):
    for mutant in sample(claims("true", "more_true"), 30, seed):
        if (proof := proof_of(mutant)) is not None:
            assert [case for case in judge(*proof, wanted=2) if not case[0]] == [], mutant


@pytest.mark.parametrize("seed", range(3))
def test_a_proved_mutant_of_an_inequality_is_true(seed):
    plain = [claim for claim in claims("inequalities") if "limit" not in claim]
    for mutant in sample(plain, 20, seed):
        if (proof := proof_of(mutant)) is not None:
            assert [case for case in judge(*proof, wanted=2) if not case[0]] == [], mutant


@pytest.mark.parametrize("claim", claims("false", "more_false"))
def test_a_false_claim_has_no_proof(claim):
    assert proof_of(claim) is None


@pytest.mark.parametrize(
    "claim",
    [
        "limit(v^n/(v^n + p(x, h)), n, oo) == 0",
        "limit(p(x, t)/(p(x, t) + s), s, 0) == 1",
        "limit(Integral(t/(t^2 + s^2), (s, 0, 1)), t, 0) == 0",
        "limit(Integral(t*s*exp(-t*s^2), (s, 0, oo)), t, 0) == 0",
        "limit(t*Integral(exp(s)/s^2, (s, t, 1)), t, 0) == 0",
        "limit(floor(x - 1/m), m, oo) == floor(x)",
    ],
)
def test_a_false_limit_has_no_proof(claim):
    assert proof_of(claim) is None


def test_the_judge_tells_true_from_false():
    for text, expected in (("A(x) == 1 - d*adue(x)", True), ("A(x) == 1 - i*adue(x)", False)):
        claim = read_claim(text)
        outcomes = [held for held, _, _ in judge(claim, Domain.of(claim.sides, Hypotheses()))]
        assert outcomes == [expected] * 4


def test_mutants_change_one_token_or_drop_one_condition():
    found = set(mutants_of("adue(x, n) == d given udd, n < 3"))
    assert {
        "aimm(x, n) == d given udd, n < 3",
        "adue(x, (n + 1)) == d given udd, n < 3",
        "adue(x, n) == i given udd, n < 3",
        "adue(x, n) == d given udd",
    } <= found
    assert len({mutant for claim in claims("true") for mutant in mutants_of(claim)}) > 1500


@pytest.mark.parametrize(
    "claim",
    [
        'q(cause(W, "d"), oo) + q(cause(W, "w"), oo) == 1',
        'q(cause(W, "d"), t) >= q(alone(W, "d"), t)',
        'p(alone(W, "w"), t) <= p(alone(W, "d"), t)',
        "Abar(W, rate=0) >= 1",
        'adue(life(x, "male")) <= adue(x)',
        "Integral(diff(f(t), t)*g(t), (t, 0, oo)) + Integral(f(t)*diff(g(t), t), (t, 0, oo))"
        " == -f(0)*g(0) given function(f, g)",
    ],
)
def test_unspecified_functions_need_not_vanish_or_be_alike(claim):
    assert proof_of(claim.replace("W", 'life(x, Decrements(["d", "w"]))')) is None
