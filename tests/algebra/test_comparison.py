"""Inequalities that hold only because a law's force of mortality rises."""

import pytest
from corpus import PATIENT
from mutants import proof_of

from symact import check

AGEING = [
    "abar(x + t) <= abar(x)",
    "abar(x) < 1/(delta + mu(x))",
    "A(x + t) >= A(x)",
    "V(whole_life(x), t) >= 0",
    "P(whole_life(x)) >= v*q(x)",
]


@pytest.mark.parametrize("claim", AGEING)
def test_they_need_a_rising_force(claim):
    assert check(claim, given="Makeham(A, B, c)", timeout=PATIENT)
    assert proof_of(f"{claim} given CustomLaw(mu=0.01 + 0.1*exp(-x))") is None


@pytest.mark.parametrize(
    "claim",
    [
        "adue(40) > adue(50) given sult",
        "q_first(x, y) >= 1/2 given Gompertz(B, c), x >= y",
        "A_term(x, n) <= v*q(x, n)",
    ],
)
def test_proved(claim):
    assert check(claim, timeout=PATIENT)


@pytest.mark.parametrize(
    "claim",
    [
        "abar(x + t) < abar(x) given Gompertz(B, c)",
        "V(whole_life(x), t) > 0 given Gompertz(B, c)",
        "e_complete(x) <= 1/mu(x + 5) given Gompertz(B, c)",
        "a*adue(x + t) <= a*adue(x) given Gompertz(B, c)",
        "Sum(exp(k^2), (k, 0, n)) <= 0",
        "Integral(exp(-s^2), (s, 0, t)) >= Integral(exp(-s^2), (s, 0, u))",
        "A_term(x, n) < q(x, n)",
    ],
)
def test_no_proof_of_what_fails_somewhere(claim):
    assert proof_of(claim) is None
