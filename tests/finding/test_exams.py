"""Problems as an exam sets them. Expected values come from sums and integrals done here."""

import json
import math
import subprocess
import sys

import pytest
from click.testing import CliRunner
from problems import AS_SET, SULT
from scipy.integrate import quad

from symact import (
    Basis,
    ContradictionError,
    NotDeterminedError,
    SymactError,
    approximated,
    check,
    evaluate,
    parse,
    solve,
    sult,
    woolhouse,
)
from symact.cli.eval_command import run as run_eval
from symact.cli.find_commands import run_solve

V, DELTA = 1 / 1.05, math.log(1.05)


def alive(age, years):
    return math.exp(-0.00022 * years - 2.7e-6 * 1.124**age * (1.124**years - 1) / math.log(1.124))


def annuity(age, years=90):
    return sum(V**k * alive(age, k) for k in range(years))


def force(age):
    return 0.00022 + 2.7e-6 * 1.124**age


LONG = ("percentile under a density", "sickness for life")


@pytest.mark.parametrize(
    "name", [pytest.param(n, marks=[pytest.mark.slow] * (n in LONG)) for n in AS_SET]
)
def test_each_in_one_call(name):
    target, given, answer = AS_SET[name]
    assert solve(target, given).value == pytest.approx(answer, rel=1e-10)


SELECT = 1 - 0.7 * (1 - alive(50, 1))
PIECES = ["mu(x + t) == 0.02", "delta == 0.05 for t < 10", "delta == 0.06 for t >= 10"]


@pytest.mark.parametrize(
    ("target", "given", "answer"),
    [
        ("G", f"G*adue(60) == 10^12*A(60), {SULT}", 1e12 * (1 / annuity(60) - 0.05 * V)),
        ("G", "G*adue(x) == 10^12*A(x), adue(x) == 14, i == 5%", 1e12 * (1 / 14 - 0.05 * V)),
        ("c", "p(life(70, force_multiple(sult, c)), 5.9) = 0.5", -1 / math.log2(alive(70, 5.9))),
        ("p(life(0, CustomLaw(q=0.25)), 5)", "", 0.75**5),
        ("p(40, 5)", "q(x) == 0.25", 0.75**5),
        ("e_complete(0)", "density(0, t) == (20 - t)/200 for t < 20", 20 / 3),
        ("p(45, 10)", "mu(x) == 0.02 for x < 50, mu(x) == 0.04 for x >= 50", math.exp(-0.3)),
        ("p(50, 20)", "mu(x) == 0.001*x for x >= 60, p(50, 10) == 0.9", 0.9 * math.exp(-0.65)),
        ("Abar(70)", "mu(x) == 0.01, x < 70, delta == 0.05, Abar(70) == 0.51791", 0.51791),
        ("p(x, 3)", "q(x + k) == 0.02*(k + 1) for k = 0, 1, 2", 0.98 * 0.96 * 0.94),
        ("p(20, 20)", "mu(x) == k*x, p(20, 10) == 0.8", 0.8 ** (600 / 250)),
        ("p([50], 3)", "q([x]) == 0.7*q(x), sult", SELECT * alive(51, 2)),
        ("adue([50])", f"q([x]) == 0.7*q(x) for all x, {SULT}", 1 + V * SELECT * annuity(51)),
        ("p([50], 2)", "mu([x]+s) == 0.5*mu(x + s) for s < 2, sult", alive(50, 2) ** 0.5),
        ("abar(x)", PIECES, -math.expm1(-0.7) / 0.07 + math.exp(-0.7) / 0.08),
        ("E(x, 10)", "p(x, 10) == 0.9, delta == 0.01*t", 0.9 * math.exp(-0.5)),
        ("A_term(x, 2)", "q(x) == 0.1, q(x + 1) == 0.2, i == (5%, 6%)", V * (0.1 + 0.18 / 1.06)),
        ("sqrt(variance(present_value(A(x))))", "A(x) == 0.3, A(x, moment=2) == 0.13", 0.2),
        ("first(k)", "p(60, k) < 0.5, sult", next(k for k in range(99) if alive(60, k) < 0.5)),
        ("first(k)", "p(x, k) < 0.8, q(x) == 0.1, q(x + 1) == 0.2", 2),
        ("p(x, 10)", "mu(x + t) = 0.002*t, x = 40", math.exp(-0.1)),
        ("abar(x, 65 - x)", "mu(x + t) = 0.02, delta = 0.03, x = 45", 20 * (1 - math.exp(-1))),
        ("lx(30)", "lx(x) = 100 - x for x < 20, lx(x) = 90 - x/2 for x >= 20", 75),
        ("g", "G == 3*H + 2*(H + 4), G == g*H + f for all H", 5),
    ],
)
def test_ways_to_state_a_problem(target, given, answer):
    assert solve(target, given or []).value == pytest.approx(answer, rel=1e-10)


def test_every_root_is_found():
    found = solve("i", given=["100 == 205*v - 104.5*v^2", "i > -1"])
    assert found.values == pytest.approx((-0.05, 0.1))
    found = solve("a", given=["a^3 - 1001*a^2 + 1000*a + b^2 == 1", "b^3 + a*b^2 - a == 1"])
    assert {0, 1, 1000} <= set(found.values)


def test_a_search_in_two_unknowns_says_that_it_may_miss_roots():
    assert "may be more" in solve("a", "exp(a) + b^3 == 3, a*exp(b) + b^5 == 2").warnings[0]


@pytest.mark.parametrize(
    ("target", "given", "error", "words"),
    [
        ("p(50,20)", "mu(x) == 0.001*x for x >= 60", NotDeterminedError, "p(50,20) is not"),
        ("A(x)", "A(x)==0.3, 1 - d*adue(x) == 0.4", ContradictionError, "1 - d*adue(x) == 0.4"),
        ("A(40)", f"adue(40) == 12, {SULT}", ContradictionError, "which gives 18.45775657"),
        ("G", f"G*adue(60) == -5, G > 0, {SULT}", ContradictionError, "no solution has G > 0"),
        ("abar(x, 65 - x)", "mu(x + t) == 0.02*t, i == 5%", SymactError, "leaves the age x open"),
        (
            "lx(30)",
            ["lx(x) = 100 - x for x < 20", "lx(x) = 60 - x/2 for x >= 20"],
            SymactError,
            "must go on from",
        ),
        ("p(40, 10)", "p(40, t) = 0.9 - t/100 for t > 0", SymactError, "everybody alive"),
        (
            "E(x, 15)",
            ["p(x, 15) = 0.9", "delta = 0.05 for t < 10", "delta = 0.06 for t > 5"],
            SymactError,
            "ranges overlap",
        ),
        ("q([60])", "sult, q([x]) = 0.7*q(x) for x < 50", NotDeterminedError, "selected at 60"),
        ("adue(x, m=4)", "woolhouse(2), woolhouse(3)", SymactError, "not both"),
    ],
)
def test_errors_give_the_reason_in_the_words_typed(target, given, error, words):
    with pytest.raises(error) as raised:
        solve(target, given)
    assert words in str(raised.value)


ENDOWED = V**10 * alive(65, 10)
TWO_TERMS = annuity(65, 10) - 11 / 24 * (1 - ENDOWED)
THIRD = 143 / 1728 * (DELTA + force(65) - ENDOWED * (DELTA + force(75)))
COVER = 1 - 0.05 * V * annuity(65, 10) - ENDOWED


@pytest.mark.parametrize(
    ("formula", "rule", "answer"),
    [
        ("adue(65, 10, m=12)", "woolhouse(2)", TWO_TERMS),
        ("adue(65, 10, m=12)", "woolhouse(3)", TWO_TERMS - THIRD),
        ("P(term(65, 10, premium_m=12))", "woolhouse(2)", COVER / TWO_TERMS),
        ("Abar_endow(65, 10)", "claims_acceleration", 1.05**0.5 * COVER + ENDOWED),
        ("A_term(65, 10, m=4)", "claims_acceleration", 1.05 ** (3 / 8) * COVER),
    ],
)
def test_an_approximation_is_a_given_and_is_named(formula, rule, answer):
    found = solve(formula, [rule, SULT])
    assert found.value == pytest.approx(answer, rel=1e-12)
    assert "rests on" in found.warnings[0]
    assert evaluate(formula, Basis(sult, 0.05), given=rule) == pytest.approx(answer, rel=1e-12)
    options = ["--survival", "sult", "--interest", "5%", "--given", rule]
    result = CliRunner().invoke(run_eval, [formula, *options])
    assert float(result.stdout) == pytest.approx(answer) and "rests on" in result.stderr


def test_woolhouse_is_near_the_integral_that_it_stands_for():
    exact = quad(lambda t: V**t * alive(65, t), 0, 70)[0]
    assert evaluate("abar(65)", Basis(sult, 0.05), given=woolhouse(3)) == pytest.approx(exact, 1e-7)


def test_nothing_is_proved_from_an_approximation():
    with pytest.raises(SymactError, match="nothing is proved"):
        check("adue(x, m=12) == adue(x) - 11/24 given woolhouse(2)")
    monthly = parse("adue(x, m=12)")
    assert check(approximated(monthly, woolhouse(2)), monthly).verdict == "refuted"


def test_the_steps_are_lemmas_and_then_numbers():
    steps = solve("100000*P(whole_life(40))", "A(40) == 0.13, i == 5%").steps
    reasons = ["equivalence principle", "insurance and annuity", "put in the numbers", "compute"]
    assert [step.reason for step in steps] == reasons
    assert all(check(step.lhs, step.rhs) for step in steps[:2])
    assert float(steps[2].rhs) == pytest.approx(100000 * 0.05 * V * 0.13 / 0.87)


def test_the_steps_of_an_equation_show_the_values_of_the_basis():
    lines = repr(solve("G", f"G*adue(60) == 1000*A(60), {SULT}")).splitlines()
    assert lines[0].startswith(f"ä_60 = {annuity(60):.10g}")
    assert lines[2].startswith(f"G·{annuity(60):.7g} = 1000·0.2902822")


def test_the_radix_of_a_law_is_not_put_in_for_that_of_the_givens():
    assert "100000" not in repr(solve("lx(60)", "ConstantForce(c), lx(40) == 900, lx(50) == 810"))


def test_the_command_takes_spot_rates():
    arguments = ["E(60, 2)", "--survival", "sult", "--spot", "3%, 4%", "--json"]
    found = json.loads(CliRunner().invoke(run_solve, arguments).stdout)
    assert found["value"] == pytest.approx(alive(60, 2) / 1.04**2)


@pytest.mark.slow
def test_searches_need_no_numpy():
    script = """
import sys
sys.modules["numpy"] = None
from symact import solve
print(solve("i", "adue(40) == 18.4577565717, sult").value)
print(solve("first(k)", "p(60, k) < 0.5, sult").value)
print(solve("mu(70)", "Gompertz(B, c), mu(50) == 0.004, mu(60) == 0.01").value)
"""
    found = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout
    assert list(map(float, found.split())) == pytest.approx([0.05, 29, 0.025])


@pytest.mark.parametrize("target", ["p(y, 5)", "p(40, 5)", "p(x - 5, 10)", "p(2*x, 1)"])
@pytest.mark.parametrize("force", ["0.02", "0.002*t"])
def test_a_law_in_the_duration_is_about_one_life(target, force):
    with pytest.raises(SymactError):
        solve(target, f"mu(x + t) = {force} for t >= 0")


def test_another_life_keeps_its_own_givens():
    found = solve("p(joint(x, y), 10)", ["mu(x + t) = 0.02", "p(y, 10) = 0.9"])
    assert found.value == pytest.approx(0.9 * math.exp(-0.2))
    rates = ["q(x + k) = 0.2 for k >= 0", "q(y + k) = 0.4 for k >= 0", "udd"]
    assert solve("p(y, 1/2)", rates).value == pytest.approx(0.8)


def test_hints_and_steps_keep_the_age_as_a_letter():
    with pytest.raises(NotDeterminedError) as raised:
        solve("p(x, 15)", "mu(x + t) = 0.02 for t < 10")
    assert raised.value.enough == (parse("p(x + 10, 5)"),)
    assert solve("p(x + 5, 10)", "mu(x + t) = 0.002*t").steps[-1].lhs == parse("p(x + 5, 10)")


@pytest.mark.parametrize("law", ["q(x) = 0.1 for all x", "p(x, k) = 0.9^k for k >= 0"])
def test_uniform_deaths_are_named_where_they_matter(law):
    half = solve("p(x, 1/2)", law)
    assert half.value == pytest.approx(0.95) and "udd" in half.warnings[0]
    assert not solve("p(x, 2)", law).warnings


def test_no_step_divides_by_a_rate_of_0():
    found = solve("i", "adue(x) = 10, A(x) = 1")
    assert found.value == 0 and "/d" not in repr(found)


def test_woolhouse_takes_nothing_off_a_reversionary_annuity():
    yearly = sum(V**k * alive(60, k) * (1 - alive(65, k)) for k in range(80))
    found = solve("adue(reversion(65, 60), m=12)", [SULT, "woolhouse(2)"])
    assert found.value == pytest.approx(yearly)
