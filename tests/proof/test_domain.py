"""What a proof assumes, what the search samples and what the verdict shows are one domain."""

import pytest
from corpus import PATIENT
from mutants import proof_of

from symact import Basis, SymactError, check, evaluate, sult, text


@pytest.mark.parametrize(
    "claim",
    [
        "A(x) <= 1 given i > -1",
        "Abar(x) >= A(x) given i > -1",
        "d < i given i >= 0",
        "A(x) <= 1 given i < 0",
        "A(x) <= 1 given v < 2",
        "A(x) <= 1 given v > 0",
        "A(x) <= 1 given d < 1",
        "v <= 1 given delta > -0.1",
        "v < 1 given delta >= 0",
        "v < 1 given v <= 1",
        "v < 1 given i != 0",
        "v < 1 given Abs(i) < 1/2",
        "adue(x, n) <= n given i > -1",
        "limit(v^n, n, oo) == 0 given i >= 0",
        "Abs(t) == t given t > -5",
        "Abs(t) == t given t <= 0",
        "t >= 0 given Or(t < -1, t > 1)",
        "k >= 0 given k >= -3",
        "m >= 1 given m >= 0",
        "x >= 0 given x > -1",
    ],
)
def test_a_given_that_reaches_outside_the_default_range_replaces_it(claim):
    assert proof_of(claim) is None
    assert check(claim, timeout=PATIENT).verdict == "refuted"


def test_an_insurance_is_worth_more_than_its_benefit_at_a_negative_rate():
    assert evaluate("A(40)", Basis(sult, i=-0.01)) == pytest.approx(1.60955, abs=5e-6)


@pytest.mark.parametrize(
    ("claim", "conditions"),
    [
        ("d <= i given i >= 0", "i >= 0"),
        ("A(x) == 1 given i == 0", "i == 0"),
        ("A(x) >= 1 given i < 0", "i < 0, i > -1"),
        ("v > 1 given d < 0", "d < 0"),
        ("d <= i given i > -2", "i > -2, i > -1"),
        ("A_endow(x, n) == 1 - d*adue(x, n) given i > -1", "i > -1"),
        ("adue(x, n) >= 0 given i > -1", "i > -1"),
        ("p(x, t + 5) <= 1 given t > -5", "t > -5"),
        # The symbols set the bound.
        ("p(x, t) <= 1 given x > -1, t > -5", "x > -1, t > -5, x >= 0, t >= 0"),
        ("adue(certain(n)) == (1 - v^n)/d given i >= 0", "i >= 0, i != 0"),
        ("adue(certain(oo)) == 1/d given i > -1", "i > -1, i > 0"),
        # These only narrow.
        ("A(x) <= 1 given i < 0.1", "i < 0.1"),
        ("A(x) <= 1 given v > 0.5", "v > 1/2"),
        ("v < 1 given i < g", "i < g"),
        ("t >= 0 given t < n", "t < n"),
        # Either may be meant, so the bound is shown.
        ("v < 1 given i > g", "i > g, i > 0"),
        ("g > 0 given i == g", "i == g, i > 0"),
        ("v < 1 given Abs(i) < 1", "Abs(i) < 1, i > 0"),
        ("t >= 0 given t > s - 5", "t > s - 5, t >= 0"),
    ],
)
def test_the_verdict_shows_the_bounds_that_were_used(claim, conditions):
    verdict = check(claim, timeout=PATIENT)
    assert (verdict.verdict, ", ".join(map(text, verdict.conditions))) == ("proved", conditions)


def test_no_rate_is_at_or_below_minus_one():
    with pytest.raises(SymactError, match="i == -2, but i > -1"):
        check("v > 0 given i == -2")
