"""The problems of tests/exams.py, each stated once."""

import pytest
from exams import EXAMS

from symact import NotDeterminedError, solve


@pytest.mark.slow
@pytest.mark.parametrize("name", EXAMS)
def test_solved_as_stated(name):
    target, given, answer = EXAMS[name]
    assert solve(target, given).value == pytest.approx(answer(), rel=1e-7)


RATES = "q(x) = 0.1, q(x + 1) = 0.2, q(x + 2) = 0.3"


def test_listed_rates_serve_as_a_table():
    assert solve("quantile(lifetime(x), 0.25)", [RATES, "udd"]).value == pytest.approx(1 + 15 / 18)


@pytest.mark.parametrize(
    "target", ["quantile(lifetime(x), 0.25)", "quantile(curtate_lifetime(x), 0.9)", "mu(x + 0.5)"]
)
def test_such_a_table_assumes_nothing_within_or_after_its_years(target):
    with pytest.raises(NotDeterminedError):
        solve(target, RATES)


def test_a_normal_percentile_from_two_moments():
    target = "quantile(normal(total(present_value(1000*A(x)), 100)), 0.95)"
    found = solve(target, "A(x) = 0.25, A(x, moment=2) = 0.09")
    assert found.value == pytest.approx(25000 + 1.644853627 * 10 * 27500**0.5)


def test_a_percentile_premium_from_two_moments():
    target = "percentile_premium(1000*whole_life(x), 0.05, policies=400)"
    found = solve(target, "A(x) = 0.25, A(x, moment=2) = 0.09, i = 6%")
    assert found.value == pytest.approx(EXAMS["portfolio_percentile_premium"][2]())
