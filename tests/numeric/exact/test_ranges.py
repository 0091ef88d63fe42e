"""Sums and integrals miss no part of their range, or are refused."""

import math

import pytest

from symact import Basis, CustomLaw, SymactError, evaluate, lambdify, sult
from symact.numeric.arrays import compiled

BASIS = Basis(sult, i=0.05)
DELTA = math.log(1.05)


def survival(age, years):
    growth = math.log(1.124)
    return math.exp(-0.00022 * years - 2.7e-6 * 1.124**age * math.expm1(growth * years) / growth)


def both(formula):
    return [evaluate(formula, BASIS), lambdify("x", formula, BASIS)(0)]


@pytest.mark.parametrize("low", [0.02, 0.08, 0.17, 0.29])
def test_a_band_of_a_present_value(low):
    value = "present_value(Abar(40))"
    first, last = (-math.log(level) / DELTA for level in (low + 0.01, low))
    right = survival(40, first) - survival(40, last)
    found = both(f"probability(And({value} > {low}, {value} < {low} + 0.01))")
    assert found == pytest.approx([right] * 2, rel=1e-9)


def test_a_band_of_a_loss():
    band = "probability(Abs(loss(whole_life(40, continuous=True))) < 0.005)"
    assert evaluate(band, BASIS) == pytest.approx(0.043079, abs=1e-6)


def test_a_law_with_a_repeated_root():
    basis = Basis(CustomLaw(lx="1 - 0.1*x + 0.0025*x^2"))
    assert evaluate("e_complete(0)", basis) == pytest.approx(20 / 3)


INTEGRALS = {
    "Piecewise((1000, (t - 17.3)^2 < 0.0001), (1, True)), (t, 0, 30)": 49.98,
    "1 + 100/(1 + ((t - 37.3)/0.01)^20), (t, 0, 100)": 100 + math.pi / 10 / math.sin(math.pi / 20),
    "1 + Max(0, 1 - 10^6*(t - 3.3)^2), (t, 0, 50)": 50 + 4 / 3000,
    "1 + 1/(1 + exp(7000 - 1000*t)) - 1/(1 + exp(7010 - 1000*t)), (t, 0, 100)": 100.01,
    "exp(-t) + exp(-(t - 5000)^2), (t, 0, oo)": 1 + math.sqrt(math.pi),
    "exp(-t) + t^400*exp(-t)/factorial(400), (t, 0, oo)": 2,
    "floor(exp(t)), (t, 0, 3)": 60 - math.lgamma(21),
    "Piecewise((1, t - floor(t) < 0.001), (0, True)), (t, 0, 20)": 0.02,
    "floor(t + 0.001) - floor(t), (t, 0, 20)": 0.02,
    "t^(-0.99), (t, 0, 1)": 100,
    "t^(-1.01), (t, 1, oo)": 100,
}


@pytest.mark.parametrize(("body", "right"), INTEGRALS.items())
def test_integrals(body, right):
    assert both(f"Integral({body})") == pytest.approx([right] * 2, rel=1e-10)


SUMS = {
    "0.9*exp(-1)/factorial(k) + 0.1*exp(-300)*300^k/factorial(k)": 1,
    "v^k + binomial(k, 300)*2^(-k)": 23,
    "2^(-k) + Piecewise((1, k^2 == 250000), (0, True))": 3,
    "0.25^k + Piecewise((1, k == 90), (0, True))": 7 / 3,
    "exp(-2000)*2000^k/factorial(k)": 1,
}


@pytest.mark.parametrize(("term", "right"), SUMS.items())
def test_sums(term, right):
    assert both(f"Sum({term}, (k, 0, oo))") == pytest.approx([right] * 2, rel=1e-10)


@pytest.mark.parametrize(
    "formula",
    [
        "Sum(2^(-k) + 10^(-40)/k, (k, 1, oo))",
        "Integral(exp(-t) + 10^(-40), (t, 0, oo))",
        "Integral(t^(-50)*exp(t/10^4), (t, 1, oo))",
        "Integral(1/(t - 0.3), (t, 0, 1))",
    ],
)
def test_divergence_is_refused_however_faint(formula):
    with pytest.raises(SymactError):
        evaluate(formula)
    with pytest.raises(SymactError):
        lambdify("x", formula)(0)


@pytest.mark.parametrize(
    "formula",
    [
        "uppergamma(2.5, x/10)",
        "Sum(k*exp(-x)*x^k/factorial(k), (k, 0, oo))",
        "cdf(lifetime(40), x)",
        "adue(reversion(65, life(floor(x) + 30, q_multiple(sult, 0.8))))",
        "Abar(life(x, Gompertz(0.0003, 1.07)))",
        "Abar(cause(life(x, Decrements({'a': 0.001*1.1^x, 'b': 0.01})), 'a'))",
    ],
)
def test_common_shapes_need_no_exact_rows(formula, monkeypatch):
    right, function = evaluate(formula, BASIS, at={"x": 30.5}), lambdify("x", formula, BASIS)
    monkeypatch.delattr(compiled, "evaluate")
    assert function([30.5, 41.25])[0] == pytest.approx(right, rel=1e-10)
