"""Finding formulas and values. Expected formulas are the textbook ones, checked by `check`."""

import json
import math
import random

import pytest
from corpus import PATIENT, claims
from problems import WORKED

from symact import (
    Basis,
    ContradictionError,
    LifeTable,
    NotDeterminedError,
    SymactError,
    approximate,
    check,
    convexity,
    differential_equation,
    duration,
    evaluate,
    express,
    lambdify,
    parse,
    recursion,
    sensitivity,
    simplify,
    solve,
    sult,
    text,
)
from symact.proof.repair import repaired

RESERVE = "V(whole_life(x), t)"
MAKEHAM = Basis("Makeham(0.0007, 0.00005, exp(0.092))", 0.04)


@pytest.mark.parametrize(("target", "given", "answer"), WORKED, ids=range(len(WORKED)))
def test_worked_problems(target, given, answer):
    found = solve(target, given)
    assert found.value == pytest.approx(answer, rel=1e-8)
    assert bool(found.warnings) == (answer in (0.75, 115000)), found.warnings
    assert found.steps[-1].rhs == pytest.approx(answer, rel=1e-8)


SYMBOLS = "A({a}); adue({a}); q({a}); p({a}, {n}); E({a}, {n}); A_term({a}, {n}); adue({a}, {n}); "
SYMBOLS += "P(whole_life({a})); V(whole_life({a}), {n}); A_endow({a}, {n}); "
SYMBOLS += "aimm({a}); i; d; e_curtate({a})"


@pytest.mark.parametrize("seed", range(6))
def test_a_hidden_value_comes_back_or_is_not_determined(seed):
    generator, answered = random.Random(seed), 0
    for _ in range(12):
        rates = [generator.uniform(0.01, 0.3) for _ in range(9)]
        basis = Basis(LifeTable([*rates, 1], 40), round(generator.uniform(0.01, 0.1), 3))
        drawn = (generator.choice(SYMBOLS.split("; ")) for _ in range(7))
        hidden, *shown = dict.fromkeys(
            s.format(a=generator.choice([40, 41, 42]), n=generator.choice([1, 2])) for s in drawn
        )
        given = [f"{symbol} == {evaluate(symbol, basis, digits=30)}" for symbol in shown]
        try:
            found = solve(hidden, given)
        except NotDeterminedError:
            continue
        answered += 1
        assert pytest.approx(evaluate(hidden, basis), rel=1e-6) in found.values, (hidden, given)
        assert not any("no survival" in warning for warning in found.warnings), given
    assert answered


def test_too_few_givens_name_what_would_do():
    with pytest.raises(NotDeterminedError) as error:
        solve("V(whole_life(40), 15)", "adue(40) == 13")
    (more,) = error.value.enough
    assert solve("V(whole_life(40), 15)", ["adue(40) == 13", f"{text(more)} == 9"]).values


def test_contradictions_are_judged_by_the_digits_written():
    rest = ["adue(x) == 13", "i == 5%", "q(x) == 0.01"]
    assert "rounding" in solve("adue(x + 1)", [*rest, "A(x) == 0.38"]).warnings[0]
    with pytest.raises(ContradictionError) as error:
        solve("adue(x + 1)", [*rest, "A(x) == 0.380"])
    assert "A(x) == 0.38; i" in str(error.value) and "q(x)" not in str(error.value)
    with pytest.raises(ContradictionError, match="18.457"):
        solve("A(40)", ["adue(40) == 17"], Basis(sult, 0.05))


def test_a_rounded_rate_is_no_contradiction():
    given = "A(40) == 0.12106, adue(40) == 18.4578, adue(60) == 14.9041, d == 0.04762"
    assert solve("A(60)", given).value == pytest.approx(0.29028, abs=2e-5)


@pytest.mark.parametrize(
    ("target", "given"),
    [
        ("A(41)", "A(40) = 0.25, q(40) = 0.5, i = 5%"),
        ("A_term(40, 20)", "A(40) = 0.1, A(60) = 0.5, E(40, 20) = 0.4"),
    ],
)
def test_a_value_below_zero_is_warned_of(target, given):
    assert "no survival model" in solve(target, given).warnings[0]


def test_a_law_has_no_radix_of_its_own():
    with pytest.raises(NotDeterminedError):
        solve("p(40, 10)", "DeMoivre(omega), lx(40) = 600")


def test_several_roots():
    found = solve("i", "230*v == 100 + 132*v^2")
    assert found.values == pytest.approx([0.1, 0.2])
    with pytest.raises(SymactError, match="several"):
        float(found)


def test_givens_as_a_mapping():
    assert solve("p(x, 2)", {"q(x)": 0.1, parse("q(x + 1)"): 0.2}).value == pytest.approx(0.72)


@pytest.mark.parametrize(
    ("target", "using", "given", "expected"),
    [
        (RESERVE, "adue", (), "1 - adue(x + t)/adue(x)"),
        (RESERVE, "A(x), A(x + t)", (), "(A(x + t) - A(x))/(1 - A(x))"),
        ("A(x)", ["P(whole_life(x))", "d"], (), "P(whole_life(x))/(P(whole_life(x)) + d)"),
        ("IA(x, n)", "commutation", (), "(Rx(x) - Rx(x + n) - n*Mx(x + n))/Dx(x)"),
        ("adue(x, m=12)", "adue(x)", "udd", "alpha(12)*adue(x) - beta(12)"),
        ("p(x, s)", "p(x)", "constant_force, s < 1", "p(x)^s"),
        ("adue(certain(n))", (), (), "(1 - v^n)/d"),
        ("Abar(x)", (), "ConstantForce(mu0)", "mu0/(mu0 + delta)"),
    ],
)
def test_express(target, using, given, expected):
    assert express(target, using, given=given) == parse(expected)


@pytest.mark.parametrize(
    ("target", "using"), [(RESERVE, "adue(x)"), ("abar(x)", "adue(x)"), ("A(x)", ())]
)
def test_what_is_not_determined(target, using):
    with pytest.raises(NotDeterminedError, match="not determined"):
        express(target, using)


@pytest.mark.parametrize(
    ("found", "expected"),
    [
        (lambda: simplify("v*adue(x) - aimm(x)"), "A(x)"),
        (lambda: simplify("adue(x) + adue(y) - adue(joint(x, y))"), "adue(last(x, y))"),
        (lambda: simplify("(1 - v^n)/i"), "aimm(certain(n))"),
        (lambda: simplify("A(x) + adue(y)"), "A(x) + adue(y)"),
        (lambda: recursion("e_curtate(x)", "x").rhs, "p(x)*(1 + e_curtate(x + 1))"),
        (
            lambda: recursion(RESERVE, "t").rhs,
            "v*q(x + t) + v*p(x + t)*V(whole_life(x), t + 1) - P(whole_life(x))",
        ),
        (
            lambda: differential_equation("abar(x)", "x").rhs.expand(),
            "delta*abar(x) + mu(x)*abar(x) - 1",
        ),
        (
            lambda: recursion("adue(joint(x, y))", "x").rhs,
            "1 + v*p(x)*p(y)*adue(joint(x + 1, y + 1))",
        ),
        (lambda: sensitivity("A(x)", "delta"), "-IA(x)"),
        (lambda: duration("abar(x)"), "Iabar(x)/abar(x)"),
        (lambda: convexity("E(x, n)"), "n^2"),
    ],
    ids=range(11),
)
def test_short_forms(found, expected):
    assert found() == parse(expected)


@pytest.mark.parametrize("name", "ABc")
def test_sensitivity_to_a_law_against_a_difference(name):
    at, basis = {"A": 0.001, "B": 0.0001, "c": 1.1, "x": 80}, Basis("Makeham(A, B, c)", 0.2)
    found = sensitivity("abar(x)", name, given="Makeham(A, B, c)")
    up, down = (
        evaluate("abar(x)", basis, at=at | {name: at[name] + step}) for step in (1e-8, -1e-8)
    )
    assert "diff" not in text(found)
    assert evaluate(found, basis, at=at) == pytest.approx((up - down) / 2e-8, rel=1e-5)


@pytest.mark.parametrize("claim", claims("inequalities"))
def test_inequalities_and_limits(claim):
    assert check(claim, timeout=PATIENT)


@pytest.mark.slow
def test_most_slips_are_repaired():
    verdicts = [check(claim, timeout=PATIENT) for claim in claims("false")]
    found = [repaired(each._statement, each.counterexample, check, PATIENT) for each in verdicts]
    assert sum(bool(each and check(text(each), timeout=PATIENT)) for each in found) >= 20


@pytest.mark.parametrize(
    ("formula", "terms"),
    [
        ("adue(x, m=4)", 2), ("adue(x, m=4)", 3), ("abar(x)", 4), ("aimm(x, 10, m=2)", 3),
        ("e_complete(x)", 2), ("Abar(x)", 2), ("P(whole_life(x, premium_m=4))", 2), ("mu(x)", 3),
        ("mu(x)", 5), ("acomplete(x, 2)", 2),
    ],
)  # fmt: skip
def test_the_leading_error_is_most_of_the_error(formula, terms):
    found = approximate(formula, terms=terms)
    values = [
        evaluate(f, MAKEHAM, 16 if terms > 3 else 10, at={"x": 85})
        for f in (found.exact, found.formula, found.error)
    ]
    assert float((values[0] - values[1]) / values[2]) == pytest.approx(1, abs=0.02)


def test_the_calendar_annuity():
    found = approximate("acalendar(x, 4)")
    assert found.formula == parse("adue(x) - 1/2 + Abar(x)/6")
    columns = found.table(("x", [60, 85]), MAKEHAM)
    assert columns["error"] == pytest.approx(columns["leading error"], rel=0.01)


def test_woolhouse_and_the_complete_annuity():
    columns = approximate("adue(x, m=12)").table(("x", [65]), MAKEHAM)
    assert columns["approximation"] + columns["exact"] == pytest.approx(
        [10.9630444217, 10.9630444971], rel=1e-11
    )
    assert lambdify((), "acomplete(65, 4)", MAKEHAM)() == pytest.approx(10.8680047012, rel=1e-10)
    with pytest.raises(SymactError, match="no claim"):
        check(approximate("abar(x)"))


def test_hardys_formula():
    grown = "(sbar(certain(1)) - 1)*N + i*F"
    found = approximate("i", by=f"hardy_yield(F, F + N + {grown}, {grown})", small="i")
    income = 0.01 * 100 + 40 * (0.01 / math.log(1.01) - 1)
    error = evaluate(found.error, Basis(i=0.01), at={"F": 100, "N": 40})
    assert error == pytest.approx(0.01 - 2 * income / 240, rel=0.01)


def test_the_commands(command):
    givens = "--given", "adue(40) = 13", "--given", "adue(55) == 9"
    status, out, _ = command("solve", "V(whole_life(40), 15)", *givens, "--json")
    assert (status, json.loads(out)["value"]) == (0, pytest.approx(4 / 13))
    assert command("solve", "A(40)", *givens)[:2] == (
        3,
        "A(40) is not determined by the givens; i would be enough\n",
    )
    assert (
        "18.45775657" in command("solve", "adue(40)", "--survival", "sult", "--given", "i = 5%")[1]
    )
    status, out, _ = command("express", "A(x)", "--using", "adue(x)", "--json")
    assert (status, json.loads(out)) == (0, {"formula": "1 - d*adue(x)"})
    assert json.loads(command("check", "d == i", "--json")[1])["suggestion"]


@pytest.mark.parametrize(
    ("target", "given", "value", "is_warned"),
    [
        (r"\ddot a_{40}", ["A_{40} = 0.25", "i = 5%"], 0.75 * 21, False),
        ("abar(x)", ["mu = 0.02", "delta = 0.03"], 20, True),
        ("p(40, 10)", ["lx(x) = 100 - x"], 50 / 60, True),
        ("n", [f"aimm(certain(n)) = {(1 - 1.05**-10) / 0.05:.4f}", "i = 5%"], 10, False),
    ],
)
def test_givens_as_a_question_words_them(target, given, value, is_warned):
    found = solve(target, given)
    assert (found.value, bool(found.warnings)) == (pytest.approx(value), is_warned)


def test_a_term_that_is_not_whole():
    with pytest.raises(NotDeterminedError, match="no whole n"):
        solve("n", ["aimm(certain(n)) = 7.9", "i = 5%"])


def test_temporary_annuities_end_with_the_contract():
    assert text(express("V(endowment(x, n), t)", "adue")) == "1 - adue(x + t, n - t)/adue(x, n)"
