"""A portfolio of a million members under falling mortality."""

from functools import cache

import pytest
from corpus import PATIENT
from sympy import Symbol

from symact import (
    Basis,
    PensionPortfolio,
    e_curtate,
    evaluate,
    lambdify,
    longevity_slope,
    oo,
    p,
    portfolio_liability,
    portfolio_members,
)

BASIS, THETA = Basis(i=0.04), Symbol("theta")


def scheme(members=10**6, **more):
    return PensionPortfolio(
        members, 0.2, retirement=67, mortality="0.0009 + 0.000044*1.10154^x", entry=40, **more
    )


SCHEME = scheme()


@cache
def theta():
    return SCHEME.theta_for(5, 20)


@pytest.mark.parametrize(
    ("formula", "answer"),
    [
        (p(SCHEME, 40, 29) - p(SCHEME, 40, 30), 0.0251218338485),
        (portfolio_members(SCHEME, 67, oo), 284122.795171),
        (portfolio_liability(SCHEME), 1106840.45009),
        (portfolio_liability(scheme(10**6 * (1 + e_curtate(SCHEME, 40)))), 38382014.6298),
        (1 + e_curtate(SCHEME, 20), 53.1753675987),
    ],
)
def test_baseline(formula, answer):
    assert evaluate(formula, BASIS, timeout=PATIENT) == pytest.approx(answer, rel=1e-10)


def test_five_more_years():
    assert theta() == pytest.approx(0.455836260871, rel=1e-10)
    assert SCHEME.cost_of(5, 20, BASIS) == pytest.approx(0.244786462823, rel=1e-10)


def test_five_more_years_with_a_new_layout():
    liability = lambdify("theta", portfolio_liability(scheme(layout=THETA), THETA), BASIS)
    assert liability(theta()) / liability(0) - 1 == pytest.approx(0.247335671765, rel=1e-10)


def test_slope_is_the_derivative():
    liability = lambdify("theta", portfolio_liability(SCHEME, THETA), BASIS)
    difference = (liability(0.3 + 1e-5) - liability(0.3 - 1e-5)) / 2e-5
    assert lambdify("theta", longevity_slope(SCHEME, THETA), BASIS)(0.3) == pytest.approx(
        difference, rel=1e-7
    )
