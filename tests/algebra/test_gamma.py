"""Gamma integrals against factorials and sums of Poisson probabilities."""

import pytest
from corpus import PATIENT
from mutants import proof_of

from symact import PoissonProcess, check, covariance, k, n, parse, probability, t

ERLANG = "r^n*s^(n - 1)*exp(-r*s)/factorial(n - 1)"


@pytest.mark.parametrize(
    "claim",
    [
        "uppergamma(n, 0) == factorial(n - 1)",
        "uppergamma(n + k, 0) == factorial(n + k - 1)",
        f"Integral(s^2*{ERLANG}, (s, 0, oo)) == n*(n + 1)/r^2",
        f"Integral({ERLANG}, (s, 0, t)) == Sum(exp(-r*t)*(r*t)^k/factorial(k), (k, n, oo))",
        f"Integral(exp(-s)*s^k/factorial(k)*{ERLANG}, (s, 0, oo))"
        " == binomial(n + k - 1, k)*r^n/(1 + r)^(n + k)",
    ],
)
def test_proved(claim):
    assert check(claim, given="r > 0, n >= 1", timeout=PATIENT)


@pytest.mark.parametrize(
    "claim",
    [
        "uppergamma(n, 0) == factorial(n) given n >= 1",
        "uppergamma(n + 1, t) == factorial(n)*exp(-t)*Sum(t^k/factorial(k), (k, 1, n))",
        "uppergamma(n + k + 1, 0) == 2^n*factorial(n + k)",
        "uppergamma(0, t) == exp(-t) given t > 0",
        "Integral(t^n*exp(-t^2), (t, 0, oo)) == factorial(n)/2",
        "Sum(r^k/factorial(k), (k, n, oo)) == exp(r) - Sum(r^k/factorial(k), (k, 0, n))",
    ],
)
def test_the_rules_alone_prove_nothing_false(claim):
    assert proof_of(claim) is None
    assert check(claim, timeout=PATIENT).verdict == "refuted"


def test_arrival_times():
    count = PoissonProcess("r")
    assert check(probability(count.arrival(n) <= t), probability(count(t) >= n), timeout=PATIENT)
    assert check(
        covariance(count.arrival(n), count.arrival(n + k)), parse("n/r^2"), timeout=PATIENT
    )
