"""The exact evaluator, against published values and direct computations."""

import math

import mpmath
import pytest

from symact import Basis, LifeTable, LimitError, SymactError, evaluate, lambdify, sult

SULT = Basis(sult, i=0.05)
LATE = LifeTable(q=[0] * 40 + [0.999999] * 6 + [1])

# Each stands for a kind of fault: a shortcut that drifted, a series cut short, lost digits.
KNOWN = [
    ("adue(40)", SULT, 18.4577565717),
    ("adue(23.75)", SULT, 19.7791921716266),
    ("V(endowment(60, 40), 35)", SULT, 0.786686938),
    ("V(endowment(60, 40), 40)", SULT, 1),
    ("A(40, moment=2) - A(40)^2", Basis(LifeTable([0.25, 1], 40), 0.05), 0.000385641785),
    ("4*q(40) + E(40, 1) - (2*q(40) + E(40, 1))^2", Basis(LifeTable([0.25, 1], 40), 0), 3 / 16),
    ("100000*Abar(30)", Basis("ConstantForce(0.02)", delta=0.03), 40000),
    ("Abar(30)", Basis("DeMoivre(70, 2)", 0), 1),
    ("Abar(30)", Basis("DeMoivre(70, 1/2)", 0), 1),
    ("abar(60, 10)", Basis("DeMoivre(100)", 0), 8.75),
    ("adue(0)", Basis(LifeTable([0.1, 0.3, 1]), 0), 2.53),
    ("mu(0.5)", Basis(LifeTable([0.5, 1])), 2 / 3),
    ("p(0, 0.5)", Basis(LifeTable([0.19, 1]), fractional="constant_force"), 0.9),
    ("q(0.5, 0.5)", Basis(LifeTable([0.2, 1]), fractional="balducci"), 0.1),
    ("adue(last(1, 0))", Basis(LifeTable([0.25, 0.5, 1]), 0), 9 / 4),
    ("aimm(certain(10))", Basis(i=0), 10),
    ("aimm(certain(10))", Basis(i=-0.5), 2046),
    ("(10 - (1 - v^10)/i)/i", Basis(i=1e-12), 55),
    ("Sum(binomial(64, k)/2^64, (k, 0, 64))", None, 1),
    ("Sum(exp(-300)*Product(300/j, (j, 1, k)), (k, 0, 420))", None, 1),
    ("Sum(1/k^2, (k, 1, oo))", None, math.pi**2 / 6),
    ("Sum((floor(k/50) - floor((k - 1)/50))*v^k, (k, 0, oo))", Basis(i=0.1), 1 / (1 - 1.1**-50)),
    ("Integral(1/sqrt(t), (t, 0, 4))", None, 4),
    ("Integral(Piecewise((1, v^s > 1/2), (0, True)), (s, 0, 50))", SULT, math.log(2, 1.05)),
    ("Integral(floor(s^2), (s, 0, 2))", None, 5 - 2**0.5 - 3**0.5),
    ("Integral(Piecewise((1, s - floor(s) < 0.01), (0, True)), (s, 0, 3))", None, 0.03),
    ("diff(Abs(v - 20/21), v)", SULT, 1),
    ("A(0)", Basis(LATE, 0), 1),
    ("Abar(0)", Basis(LATE, 0), 1),
    ("1 - V_retro(whole_life(40), 90) + V(whole_life(40), 90)", SULT, 1),
    ("diff(v^10, delta)", Basis(i=0.05), -10 * 1.05**-10),
    ("limit(i_m(m), m, oo)", Basis(i=0.05), math.log(1.05)),
]


@pytest.mark.parametrize(("formula", "basis", "expected"), KNOWN)
def test_known_values(formula, basis, expected):
    assert evaluate(formula, basis) == pytest.approx(expected, rel=2e-9)
    assert lambdify((), formula, basis)() == pytest.approx(expected, rel=2e-9)


def survival(age, time):
    a, b, c = map(mpmath.mpf, ("0.00022", "2.7e-6", "1.124"))
    return mpmath.exp(-a * time - b * c**age * (c**time - 1) / mpmath.log(c))


def test_any_precision():
    with mpmath.workdps(70):
        expected = mpmath.fsum(survival(40, k) / mpmath.mpf("1.05") ** k for k in range(150))
        assert abs(evaluate("adue(40)", SULT, digits=60) / expected - 1) < 1e-59
    assert mpmath.mp.dps == 15


@pytest.mark.parametrize("age", [110, 120, 130, 200])
def test_old_ages_as_by_quadrature(age):
    with mpmath.workdps(30):
        cuts = [0, *(2.0**power for power in range(-20, 6))]
        expected = float(mpmath.quad(lambda t: survival(age, t) * 1.05**-t, cuts))
    assert evaluate(f"abar({age})", SULT) == pytest.approx(expected, rel=1e-12)
    assert lambdify("x", "abar(x)", SULT)(age) == pytest.approx(expected, rel=1e-10)


def test_reserve_and_loss_variance_from_the_outcomes():
    rates, v = [0.1, 0.2, 0.3], 1 / 1.1
    probabilities = [math.prod(1 - q for q in rates[:k]) * rates[k] for k in range(3)]
    probabilities.append(1 - sum(probabilities))
    benefits = [v, v**2, v**3, v**3]
    premiums = [1, 1 + v, 1 + v, 1 + v]
    mean = lambda values: sum(c * value for c, value in zip(probabilities, values, strict=True))  # noqa: E731
    premium = mean(benefits) / mean(premiums)
    variance = mean([(b - premium * a) ** 2 for b, a in zip(benefits, premiums, strict=True)])
    basis, policy = Basis(LifeTable([*rates, 1]), 0.1), "endowment(0, 3, pay=2)"
    assert evaluate(f"P({policy})", basis) == pytest.approx(premium, rel=1e-13)
    assert evaluate(f"loss_variance({policy})", basis) == pytest.approx(variance, rel=1e-13)
    assert evaluate(f"V({policy}, 1)", basis) == pytest.approx(
        (premium * 1.1 - 0.1) / 0.9, rel=1e-13
    )


@pytest.mark.parametrize(
    ("formula", "basis", "message"),
    [
        ("adue(x)", SULT, "no value is given for x"),
        ("adue(40)", Basis(sult), "needs an interest rate"),
        ("adue(40)", Basis(i=0.05), "needs a survival model"),
        ("adue(40, 2.5)", SULT, "whole"),
        ("V(term(40, 10), 11)", SULT, "no meaning"),
        ("adue(100)", Basis("DeMoivre(100)", 0.05), "nobody is alive at age 100"),
        ("adue(10)", Basis(LifeTable([0.5, 1], 40), 0.05), "below the first age"),
        ("adue(40)", Basis("ConstantForce(0.01)", -0.05), "diverges"),
        ("adue(40)", Basis("Gompertz(0.1, 0.5)", 0.05), "no survival law"),
        ("(1 - v^10)/i", Basis(i=0), "division by zero"),
        ("Product((1 - k)/(2 - k), (k, 0, 2))", None, "division by zero"),
        ("Subs(sqrt(t)*diff(sqrt(t), t), t, 0)", None, "does not exist"),
    ],
)
def test_no_value_is_an_error(formula, basis, message):
    with pytest.raises(SymactError, match=message):
        evaluate(formula, basis)
    with pytest.raises(SymactError, match=message):
        lambdify((), formula, basis)()


def test_time_limit():
    with pytest.raises(LimitError, match="time limit"):
        evaluate("Sum(abar(40 + k/1000), (k, 0, 2000))", SULT, timeout=0.05)


def test_a_substitution_inside_an_integral():
    found = evaluate("Integral(Subs(diff(1/(1 + u + 2*s)^3, u), u, s), (s, 0, 2))")
    assert found == pytest.approx((7**-3 - 1) / 3)
