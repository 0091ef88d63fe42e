"""Closed forms for states that are linked both ways, against the matrix exponential."""

import numpy as np
import pytest
from scipy.linalg import expm
from sympy import Integral, oo

from symact import *  # noqa: F403

# ruff: noqa: F405
IN_A_ROW = {(0, 1): 0.1, (1, 0): 0.2, (1, 2): 0.3, (2, 1): 0.4}
MORTAL = IN_A_ROW | {(0, 3): 0.01, (1, 3): 0.05, (2, 3): 0.2}
ALIKE = {(a, b): 0.3 for a in range(3) for b in range(3) if a != b}
CYCLE = {(0, 1): 1, (1, 2): 1, (2, 0): 1}


def generator(rates):
    matrix = np.zeros((4, 4))
    for (a, b), rate in rates.items():
        matrix[a, b] += rate
        matrix[a, a] -= rate
    return matrix


@pytest.mark.parametrize("rates", [IN_A_ROW, MORTAL, ALIKE])
def test_probabilities(rates):
    found = closed_form(transition(MultiState(rates), 0, 2, t))
    assert not found.has(Integral, transition)
    right = pytest.approx(expm(2.5 * generator(rates))[0, 2], rel=1e-12)
    assert evaluate(found, at={t: 2.5}) == right
    assert lambdify(t, found)(2.5) == right
    assert evaluate(parse(str(found)), at={t: 2.5}) == right


def test_intensities_that_are_letters():
    letters = dict(zip(IN_A_ROW, "abcg", strict=True))
    found = closed_form(transition(MultiState(letters), 2, 0, 3))
    at = dict(zip("abcg", IN_A_ROW.values(), strict=True))
    assert evaluate(found, at=at) == pytest.approx(expm(3 * generator(IN_A_ROW))[2, 0], rel=1e-12)


@pytest.mark.parametrize("rates", [MORTAL, CYCLE])
def test_a_whole_life_premium_is_rational(rates):
    policy = Policy(MultiState(rates), oo, rates={1: 2}, sums={(1, 2): 5}, premium=0)
    annuities = np.linalg.inv(0.04 * np.eye(4) - generator(rates))[0]
    right = (2 + 5 * rates[1, 2]) * annuities[1] / annuities[0]
    found = closed_form(P(policy))
    assert not found.has(cubic_root)
    assert evaluate(found, Basis(delta=0.04)) == pytest.approx(right, rel=1e-12)


def test_a_value_for_ever_needs_interest():
    found = closed_form(state_annuity(MultiState(IN_A_ROW), 0, 1), given="i > -1")
    with pytest.raises(SymactError):
        evaluate(found, Basis(i=-0.02))


def test_complex_eigenvalues_are_refused():
    with pytest.raises(SymactError, match="complex"):
        closed_form(transition(MultiState(CYCLE), 0, 1, t))
    with pytest.raises(SymactError):
        evaluate(cubic_root(0, 1, 1, 1))
