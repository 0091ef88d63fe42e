"""Inequalities between sums and integrals. Many need a trend in the force of mortality."""

import pytest
from corpus import PATIENT, claims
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


@pytest.mark.parametrize(
    "claim",
    [
        "V(endowment(x, n), t) >= 0 given Makeham(A, B, c)",
        "V(term(x, n), t) >= 0 given Makeham(A, B, c)",
        "V(term(x, n, continuous=True), t) >= 0 given Gompertz(B, c)",
        "V(endowment(x, 20), 10) > 0 given Gompertz(B, c)",
        "Iadue(x + 1, n) <= Iadue(x, n) given DeMoivre(omega)",
        "e_complete(x + t) >= e_complete(x) given Weibull(a, b), b <= 1",
        "q(x) <= mu(x + 1) given Gompertz(B, c)",
        "A_term([x], n) <= A_term(x, n) given sssm",
        "aimm(x, n) <= aimm(x, n, m=m)",
        "A_term(x, n) <= A_term(x, n, m=m)",
        "P(whole_life(x, pay=h)) <= P(whole_life(x, pay=h, premium_m=4))",
        "variance(present_value(abar(x))) <= variance(lifetime(x))",
        "loss_variance(whole_life(x)) >= variance(present_value(A(x)))",
    ],
)
def test_finite_terms_selection_frequencies_and_variances(claim):
    verdict = check(claim, timeout=PATIENT)
    assert verdict and verdict._retell()


@pytest.mark.parametrize(
    "claim",
    [
        "density(x, t) <= density(x + 1, t) given Gompertz(B, c)",
        "Sum((-1)^k*p(x + 1, k), (k, 0, n)) <= Sum((-1)^k*p(x, k), (k, 0, n)) given sult",
        "adue([x + 1]) >= adue([x] + 1) given SelectLaw(Gompertz(0.1, 1.1), 2, 3)",
        "lx([x] + 1) >= lx(x + 1) given sssm",
        "Sum(1/(k - 5/2), (k, 0, n)) <= Sum(1/(k - 5/2), (k, 0, n + 1))",
        "Integral(exp(-u^2), (u, -n, 0)) <= Sum(exp(-k^2), (k, -n, -1))",
        "aimm(x, n, m=3) <= aimm(x, n, m=2)",
        "variance(lifetime(x)) <= variance(present_value(abar(x)))",
        "a*exp(-exp(t)) >= a*(1 - exp(t)) given a < 0",
    ],
)
def test_the_rules_alone_prove_nothing_false(claim):
    assert proof_of(claim) is None
    assert check(claim, timeout=PATIENT).verdict == "refuted"


@pytest.mark.slow
@pytest.mark.parametrize("claim", [c for c in claims("bounds") if not c.endswith("# undecided")])
def test_bounds_in_the_style_of_textbooks(claim):
    assert check(claim, timeout=PATIENT)
