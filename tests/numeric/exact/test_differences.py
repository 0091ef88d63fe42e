"""Limits and derivatives are taken nearer than any break, however near that is."""

import pytest

from symact import check, evaluate

VALUES = {
    "limit(Max(1 - t*10^40, 0), t, 0)": 1,
    "limit(t/(t + 10^(-50)), t, 0)": 0,
    "limit(n/(n + 10^50), n, oo)": 1,
    "limit(exp(-n/10^40), n, oo)": 0,
    "limit(Piecewise((1, n < 10^30), (2, True)), n, oo)": 2,
    "Subs(diff(floor(10^30*t), t), t, 0.3)": 0,
    "Subs(diff(Max(t - 10^(-30), 0), t), t, 0)": 0,
    "Subs(diff(exp(-10^30*t), t), t, 0)": -1e30,
}


@pytest.mark.parametrize(("formula", "right"), VALUES.items())
def test_values(formula, right):
    assert evaluate(formula) == pytest.approx(right, rel=1e-12, abs=0)


@pytest.mark.parametrize(
    "claim",
    [
        "limit(Max(1 - t*10^40, 0), t, 0) == 1",
        "diff(floor(10^30*t), t) == 0",
        "Sum(v^k + binomial(k, 300)*2^(-k), (k, 0, oo)) > 1/d + 1",
    ],
)
def test_true_claims_are_not_refuted(claim):
    assert check(claim, timeout=2).verdict != "refuted"
