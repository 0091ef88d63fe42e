"""True claims are proved, and false ones refuted by numbers that `symact eval` reproduces."""

import json
import shlex

import pytest
from corpus import PATIENT, claims
from mutants import proof_of

from symact import SymactError, check, text


@pytest.mark.parametrize("claim", claims("true", "more_true", "models_true"))
def test_proved(claim):
    verdict = check(claim, timeout=PATIENT)
    assert verdict.verdict == "proved", verdict


@pytest.mark.parametrize("claim", claims("false", "more_false", "models_false"))
def test_refuted(claim, command):
    verdict = check(claim, timeout=PATIENT)
    assert verdict.verdict == "refuted", verdict
    found = verdict.counterexample.to_dict()
    printed = []
    for line, side in zip(found["commands"], ("lhs", "rhs"), strict=True):
        status, out, _ = command(*shlex.split(line)[1:], "--json")
        assert status == 0
        assert json.loads(out)["value"] == pytest.approx(found[side], rel=1e-11)
        printed.append(out)
    assert printed[0] != printed[1] or "==" not in claim


@pytest.mark.parametrize(
    "claim",
    [
        "p(x, t) > 0",
        "q(x, t)^s > 0",
        "adue(x) > 1",
        "Product(p(x + k), (k, 0, n)) > 0",
        "diff(Integral(sqrt(s), (s, 0, t)), t) > 0",
        "diff(1 - exp(-t^(3/2)), t) > 0",
        "diff(Max(t - 1, 0)^(3/2), t) > 0 given t >= 1",
    ],
)
def test_an_edge_keeps_an_inequality_from_being_strict(claim):
    assert proof_of(claim) is None


@pytest.mark.parametrize(
    ("claim", "conditions"),
    [
        ("adue(x, t) == adue(x) - adue(x, defer=t)", ["whole(t)"]),
        ("V(term(x, n), t) == V_retro(term(x, n), t)", ["n > 0", "t <= n", "whole(t)"]),
        (
            "mu(x) == 1/(omega - x) given DeMoivre(omega)",
            ["DeMoivre(omega)", "omega > 0", "x < omega"],
        ),
        ("Lx(x) == lx(x) - dx(x)/2 given udd", ["udd", "whole(x)"]),
        ("Sum(r^k, (k, 0, oo)) == 1/(1 - r)", ["r < 1", "1 + r > 0"]),
        ("A(x) == 1 - d*adue(x)", []),
    ],
)
def test_conditions_are_listed(claim, conditions):
    assert [text(condition) for condition in check(claim).conditions] == conditions


def test_the_size_of_an_unspecified_function_is_refuted_like_any_claim():
    assert check("Abs(b(t)) == b(t) given function(b)", timeout=PATIENT).verdict == "refuted"


def test_premises_are_listed():
    assert check("A(x) == 1 - d*adue(x)").premises == ()
    assert "finite moments" in check("e_curtate(x) == Sum(k*q(x, defer=k), (k, 0, oo))").premises[0]
    assert "converges" in check("A(x, rate=g) == 1 - g/(1 + g)*adue(x, rate=g)").premises[0]


def test_a_derivative_backwards_across_a_birthday_is_not_proved():
    assert (
        check("diff(lx(x + 5 - t), t) == lx(x + 5 - t)*mu(x + 5 - t) given udd, t < 5").verdict
        == "refuted"
    )


@pytest.mark.parametrize(
    ("claim", "message"),
    [
        ("p(x, t) == 1 given t < 0", "contradict"),
        ("1 == 1 given t > n, t < n", "contradict"),
        ("1 == 1 given 0 < n, n < 1", "contradict"),
        ("1 == 1 given v > 1, i > 0", "contradict"),
        ("1 == 1 given d > i", "contradict"),
        ("1 == 1 given 2*n == 2*h + 1", "contradict"),
        ("1 == 1 given udd, balducci", "contradict"),
        ("1 == 1 given 1 > 2", "false"),
        ("A(x) == A(x) given DeMoivre(100), x > 100", "needs x < 100"),
        ("A(x) == A(x) given ConstantForce(-1)", "needs -1 > 0"),
        ("V(term(x, n), t) == 0 given t > n", "needs t <= n"),
        ("adue(x, 2.5) == 1", "needs whole"),
        ("Sum(k, (k, 0, oo)) == 1", "diverges"),
        ("Sum(2^k, (k, 0, oo)) == -1", "diverges"),
        ("mean(Sum(lifetime(x + k), (k, 0, 1))) == 2*e_complete(x + k)", "with the index k"),
        ("Sum((-1)^k, (k, 0, oo)) == 1/2", "diverges"),
        ("Sum(1/k, (k, 1, oo)) == Sum(1/k, (k, 1, oo))", "diverges"),
        ("Sum(q(x, k), (k, 0, oo)) == 1", "diverges"),
        ("Integral(1/t^2, (t, -1, 1)) == -2", "diverges"),
        ("(d - i*v)/(A(x) - 1 + d*adue(x)) == 0", "division by zero"),
        ("diff(ceiling(n), n) == 0", "does not exist|does not settle"),
        ("diff(abar(x), mu0) == 0 given ConstantForce(mu0)", "stays fixed"),
    ],
)
def test_a_claim_about_nothing_is_an_error(claim, message):
    with pytest.raises(SymactError, match=message):
        check(claim, timeout=PATIENT)


def test_undecided_says_what_is_left_and_whether_numbers_agreed():
    verdict = check("Sum(binomial(n, k)^2, (k, 0, n)) == binomial(2*n, n)")
    assert (verdict.verdict, bool(verdict)) == ("undecided", False)
    assert verdict.agreed > 3
    assert "binomial" in text(verdict.residual)


@pytest.mark.parametrize(
    ("claim", "words"),
    [
        ("p(x, t) == e^(-c*t) given ConstantForce(c)", "exponential function is exp"),
        ("Ax == 1 - d*adue(x)", "the actuarial symbol is A(x)"),
        ("A(x, n) == 1 - d*adue(x, n)", "suggestion, proved: A_{x:n⌉} ="),
    ],
)
def test_a_slip_of_spelling_is_explained(claim, words):
    assert words in check(claim, timeout=PATIENT).details()
