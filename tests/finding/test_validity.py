"""A derived formula has the target's value, or refuses the point and names the condition."""

import math
from functools import partial

import pytest

from symact import (
    Basis,
    ConstantForce,
    UndefinedError,
    approximate,
    closed_form,
    duration,
    evaluate,
    express,
    parse,
    sensitivity,
    simplify,
    solve,
    sult,
    text,
)
from symact.errors import TimeLimitError
from symact.finding import tasks

RESERVE = "V(whole_life(x), t)"


@pytest.mark.parametrize(
    ("find", "target", "inside", "outside", "condition"),
    [
        (partial(express, using="adue"), RESERVE, {"t": 10}, {"t": 10.5}, "whole(t)"),
        (simplify, "Abs(t)", {"t": 2}, {"t": -1}, "t >= 0"),
        (simplify, "Max(i, 0)", {"i": 0}, {"i": -0.02}, "i >= 0"),
        (simplify, "(a^2 - 1)/(a - 1)", {"a": 2}, {"a": 1}, "a - 1 != 0"),
        (
            partial(simplify, given="t < n"),
            "Min(t, n)",
            {"t": 1, "n": 3},
            {"t": 5, "n": 3},
            "t < n",
        ),
        (express, "adue(certain(n))", {"n": 2, "i": -0.02}, {"n": 2.5}, "whole(n)"),
        (closed_form, "Sum(v^k, (k, 0, oo))", {}, {"i": -0.02}, "i >"),
    ],
)
def test_a_formula_carries_its_conditions(find, target, inside, outside, condition):
    formula, basis = find(target), Basis(sult, 0.05)
    value = evaluate(target, basis, at={"x": 40, **inside})
    assert evaluate(formula, basis, at={"x": 40, **inside}) == pytest.approx(value)
    with pytest.raises(UndefinedError) as raised:
        evaluate(formula, basis, at={"x": 40, **outside})
    assert condition in str(raised.value)


@pytest.mark.parametrize("find", [duration, partial(sensitivity, variable="i")])
def test_a_derivative_of_a_reserve_needs_an_anniversary(find):
    with pytest.raises(UndefinedError, match=r"whole\(t\)"):
        evaluate(find(RESERVE), Basis(sult, 0.05), at={"x": 40, "t": 10.5})


def test_it_compares_and_prints_as_the_plain_formula():
    formula = express(RESERVE, using="adue")
    assert formula == parse("1 - adue(x + t)/adue(x)")
    assert text(formula) == "1 - adue(x + t)/adue(x)"


def test_a_wider_given_replaces_the_default_range():
    assert evaluate(simplify("Max(i, 0)", given="i > -1"), Basis(i=-0.02)) == 0


@pytest.mark.parametrize("given", ["ConstantForce(0.01)", "ConstantForce(0.01), i > -1"])
def test_a_closed_form_has_no_value_where_the_annuity_diverges(given):
    formula, law = closed_form("abar(x)", given=given), ConstantForce(0.01)
    found = evaluate(formula, Basis(law, -0.002), at={"x": 40})
    assert found == pytest.approx(1 / (0.01 + math.log(0.998)))
    with pytest.raises(UndefinedError, match=r"delta \+ 0.01"):
        evaluate(formula, Basis(law, -0.02), at={"x": 40})


def test_a_large_constant_is_not_taken_for_a_fraction():
    error = approximate("exp(50*exp(1) + i)", by="0", small="i").error
    assert not error.is_Rational and evaluate(error) == pytest.approx(math.exp(50 * math.e))


@pytest.mark.parametrize(
    "work",
    [
        lambda: solve("i", "adue(certain(5000)) == 30"),
        lambda: closed_form("(1.1^40 + a)^300 - 2^a"),
        lambda: sensitivity("V(endowment(x, n), t)", "i", 8),
    ],
)
def test_the_time_limit_is_the_reason_given(work, monkeypatch):
    monkeypatch.setattr(tasks, "FINDING_SECONDS", 0.05)
    with pytest.raises(TimeLimitError, match="time limit of 0.05 s"):
        work()


def test_lives_on_their_own_laws_keep_their_ages_in_the_working():
    (step,) = solve("p(joint(x, y), 10)", ["mu(x + t) == 0.02", "p(y, 10) == 0.5"]).steps
    assert str(step.lhs) == "p(joint(x, y), 10)"
