"""`solve` keeps to the conditions that are given, and to those that its formulas need."""

import math

import pytest

from symact import (
    Basis,
    SymactError,
    UndefinedError,
    approximate,
    check,
    closed_form,
    evaluate,
    express,
    simplify,
    solve,
)


@pytest.mark.parametrize(
    ("target", "given"),
    [
        ("Sum(1.08^k*v^k, (k, 0, oo))", "i == 5%"),
        ("a*Sum(1.08^k*v^k, (k, 0, oo))", "i == 5%, a*A(x) == 1, A(x) == 0.5"),
        ("adue(x, rate=(1 + i)/1.08 - 1)", "ConstantForce(0.02), i == 5%"),
        ("t", "V(endowment(40, 20, continuous=True), t) == 1.5, i == 5%, ConstantForce(0.02)"),
        ("t", "q(40, t) == 0.15, q(40) == 0.1, udd, t <= 1"),
        ("i", "aimm(certain(10)) == 8, i > 0.1"),
    ],
)
def test_no_value_outside_the_conditions(target, given):
    with pytest.raises(SymactError):
        solve(target, given=given)


@pytest.mark.parametrize(
    ("target", "given", "expected"),
    [
        ("g", "Sum(k*(1 + g)^k*v^k, (k, 1, oo)) == 1260, i == 5%", 1.05 * 35 / 36 - 1),
        ("i", "100 + 132*v^2 == 230*v, i > 0.15", 0.2),
        ("b", "b^2*A(x) == 1.2, A(x) == 0.3, b > 0", 2),
        ("G", "G*abar(40) - 100000*Abar(40) == 0, ConstantForce(0.02), i == 5%", 2000),
    ],
)
def test_only_the_admissible_root(target, given, expected):
    assert solve(target, given=given).values == pytest.approx((expected,))


def test_a_balance_of_0_under_a_law():
    found = solve("G", given="V(with_premium(100000*whole_life(40), G), 0) == 0, sult, i == 5%")
    assert found.value == pytest.approx(100000 * 0.12106 / 18.4578, rel=1e-4)


def test_a_reserve_between_anniversaries():
    t, factor = -math.log(0.9) / 0.02, math.exp(-0.02) / 1.05
    at_6 = 1 - (1 - factor**14) / (1 - factor**20)
    alive = math.exp(-0.02 * (6 - t))
    found = solve("V(endowment(40, 20), t)", given="p(40, t) == 0.9, i == 5%, ConstantForce(0.02)")
    assert found.value == pytest.approx(1.05 ** (t - 6) * (1 - alive + alive * at_6))


def test_a_term_that_is_not_whole_is_called_formal():
    found = solve("t", given="aimm(certain(t)) == 10, i == 5%")
    assert found.value == pytest.approx(math.log(2) / math.log(1.05))
    assert "formal" in found.warnings[0]


def test_the_rate_of_a_continuous_annuity():
    rate = solve("i", given="abar(certain(10)) == 7.5").value
    assert (1 - (1 + rate) ** -10) / math.log1p(rate) == pytest.approx(7.5)


@pytest.mark.parametrize("find", [closed_form, express, simplify])
def test_a_formula_keeps_its_condition_of_convergence(find):
    formula = find("Sum(1.08^k*v^k, (k, 0, oo))")
    assert evaluate(formula, Basis(i=0.1)) == pytest.approx(55)
    with pytest.raises(UndefinedError):
        evaluate(formula, Basis(i=0.05))


@pytest.mark.parametrize(
    ("target", "given", "expected"),
    [
        ("r", "Sum(r^k, (k, 0, 2)) == 3", (-2, 1)),
        ("r", "Sum(r^k, (k, 0, 2)) == 7", (-3, 2)),
        ("i", "Sum(1.05^k*v^k, (k, 0, 9)) == 10", (0.05,)),
        ("g", "Sum((1 + g)^k*v^k, (k, 0, 9)) == 10, i == 5%, g > -1", (0.05,)),
        ("t", "q(40, t) == 0.1, q(40) == 0.1, udd, t <= 1", (1,)),
        ("A(x)*Sum(1.05^k*v^k, (k, 0, 9))", "A(x) == 0.5, i == 5%", (5,)),
        ("A(x)*Sum(1.05^k*v^k, (k, 0, 9))", "A(x) == 0.5, i == 110%", (1 - 2**-10,)),
    ],
)
def test_roots_from_every_case(target, given, expected):
    assert solve(target, given=given).values == pytest.approx(expected)


def test_a_leading_error_is_never_0():
    error = approximate("adue(x, 3)", by="1 + p(x) + p(x, 2)", small="i").error
    assert check(error, "-i*(p(x) + 2*p(x, 2))")
    with pytest.raises(SymactError, match="cancel"):
        approximate("abar(x)", by="adue(x, m=m)", small="m")
