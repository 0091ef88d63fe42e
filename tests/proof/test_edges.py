"""A proof must survive its edges, and a counterexample a second look."""

import math

import pytest
from corpus import PATIENT

from symact import PoissonProcess, check, mean, variance
from symact.algebra.rules import Premise
from symact.proof import checking
from symact.proof.prover import Link, prove

STEPPED = 'MultiState({("a", "b"): "Piecewise((0.1, t < 50), (0.2, True))"})'
STAYING = f'transition({STEPPED}, "a", "a", 0, 100 - t)'


def verdict(claim):
    return check(claim, timeout=PATIENT).verdict


def test_a_count_is_no_constant():
    count = PoissonProcess(2)(1)
    assert check(variance(count), 0).verdict == "refuted"
    assert check(mean(count), 2).verdict == "proved"


def test_a_premise_is_tested_against_the_given_table():
    claim = "p(x, t) == p(x)^t given constant_force, t <= 1, LifeTable([0.1, 0.2, 1])"
    assert verdict(claim) == "refuted"
    earlier = check(f"{claim}, x < 2", timeout=PATIENT)
    assert (earlier.verdict, earlier.premises) == ("proved", ())


@pytest.mark.parametrize("body", ["q(x, t)*mu(x + t)", "q(x, t)^2/t"])
def test_a_force_may_be_infinite_at_birth(body):
    """Under Weibull(1, 1/2) these tend to 1/2 and 1 at x = 0."""
    claim = f"limit({body}, t, 0) == 0"
    assert verdict(f"{claim} given Weibull(1, 1/2)") != "proved"
    assert verdict(f"{claim} given Weibull(1, 1/2), x > 0") == "proved"
    assert check(claim).premises == (Premise.FINITE_FORCE.value,)
    assert check(f"{claim} given Gompertz(B, c)").premises == ()


def test_a_derivative_backwards_across_a_step_of_an_intensity():
    claim = f'diff({STAYING}, t) == intensity({STEPPED}, "a", "b", 100 - t)*{STAYING}'
    found = check(claim, timeout=PATIENT).counterexample
    assert list(found.at.values()) == [50]
    assert (found.lhs, found.rhs) == pytest.approx((0.1 * math.exp(-5), 0.2 * math.exp(-5)))


@pytest.mark.parametrize(
    "claim",
    [
        "Piecewise((1, t > 0), (0, True)) == 1",
        "Piecewise((1, t < n), (0, True)) == 1 given t <= n",
        "Min(n, 1) == 1",
    ],
)
def test_a_faulty_proof_is_caught_at_an_edge(claim, monkeypatch):
    def credulous(link, domain):
        return prove(Link(link.left * 0, "==", link.right * 0), domain)

    monkeypatch.setattr(checking, "prove", credulous)
    assert verdict(claim) == "refuted"


@pytest.mark.parametrize(
    "claim",
    [
        "Integral(p(x, t)*mu(x + t), (t, 0, omega - x)) == 1 given DeMoivre(omega)",
        "Sum(q(x, 1, defer=k), (k, 0, 99 - x)) == 1 given DeMoivre(100), whole(x)",
        "1/floor(sqrt(50)) == 1/7",
    ],
)
def test_neither_a_dead_life_nor_rounding_refutes(claim):
    assert verdict(claim) == "proved"


@pytest.mark.parametrize(
    "claim",
    [
        "Sum(v^k + binomial(k, 300)*2^(-k), (k, 0, oo)) > 1/d + 1",
        "limit(Max(1 - t*10^40, 0), t, 0) == 1",
        "limit(exp(-t*10^30), t, 0) == 1",
        "limit(t/(t + 10^20), t, oo) == 1",
        "diff(floor(10^30*t), t) == 0",
    ],
)
def test_numbers_that_see_too_little_refute_nothing(claim):
    assert check(claim, timeout=3).verdict != "refuted"
