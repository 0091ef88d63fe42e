"""A number has one value, however it is spelled, and keeps the digits that were asked for."""

import math

import numpy as np
import pytest
import sympy

from symact import Basis, SymactError, evaluate, lambdify, sult, t, x

BASIS = Basis(sult, i=0.05)


@pytest.mark.parametrize(
    ("formula", "spelled", "meant"),
    [
        ("V(endowment(40, 20, premium_m=10), t)", np.float32(2.2), "22/10"),
        ("V(endowment(40, 20, premium_m=12), t)", np.float32(7 / 12), "7/12"),
        ("V(endowment(40, 20), t)", 32.2 - 22.2, "10"),
        ("floor(10*t)", 0.1 + 0.7, "8/10"),
    ],
)
def test_a_float_at_a_jump(formula, spelled, meant):
    right = pytest.approx(evaluate(formula, BASIS, at={t: meant}), rel=1e-10)
    assert evaluate(formula, BASIS, at={t: spelled}) == right
    assert lambdify(t, formula, BASIS)(spelled) == right
    assert lambdify(t, formula, BASIS)(np.array([spelled]))[0] == right


def test_an_age_and_the_years_to_65_add_up():
    age = 40 + 100 / 365.25
    assert evaluate("floor(x + t)", at={x: age, t: 65 - age}) == 65
    assert lambdify((x, t), "floor(x + t)")(age, 65 - age) == 65


def test_arithmetic_keeps_the_digits():
    third = evaluate("1/3", digits=30)
    assert str(1 - third) == str(2 * third) == "0." + "6" * 29 + "7"
    assert str(third + 0.1) == "0.4" + "3" * 29


def test_a_rounded_number_is_a_plain_integer():
    """With gmpy2 installed, mpmath's integers are of another type."""
    assert str(evaluate("1/floor(sqrt(50))", digits=30)) == "0." + "142857" * 5


@pytest.mark.parametrize("formula", [sympy.sin(x), x + sympy.I, sympy.Function("f")(x), sympy.zoo])
def test_what_is_not_understood_is_refused(formula):
    with pytest.raises(SymactError):
        evaluate(formula, at={x: 1})
    with pytest.raises(SymactError):
        lambdify(x, formula)([1, 2])


def test_a_denominator_that_overflows():
    found = lambdify("n", "10^300/factorial(n)")([170, 171])
    assert found == pytest.approx(
        [10**300 / math.factorial(n) for n in (170, 171)], rel=1e-10, abs=0
    )
