"""The Generalized Scaled Premium and the national rules, against a plain year-by-year run."""

from pathlib import Path

import numpy as np
import pytest
from corpus import PATIENT
from sympy import Function, Symbol

from symact import (
    FinancingPlan,
    Projection,
    SchemeAccount,
    SymactError,
    adequacy_rule,
    check,
    fifteen_year_rule,
    gsp,
    minimum_reserve_rule,
    oo,
    read_projection,
    steady_state_rule,
    stepped_rule,
)

SCHEME = read_projection(Path(__file__).parent / "cases" / "scheme-projection.csv")
LIQUID = {"liquid_ratio": 0.8, "liquid_income": 0.6, "liquid_fund": 0.05}


def run(projection, rates, fund):
    """The opening fund, contributions, income and closing fund of each year."""
    rows, p = [], projection
    rates = rates if np.ndim(rates) else [rates] * len(p.years)
    for rate, salaries, spent, i in zip(rates, p.salaries, p.expenditure, p.interest, strict=False):
        paid = rate * salaries
        income = i * fund + ((1 + i) ** 0.5 - 1) * (paid - spent)
        rows.append((fund, paid, income, fund := fund + paid + income - spent))
    return np.array(rows).T


def random_projection(random, *scenarios):
    shape = (*scenarios, random.integers(2, 50))
    salaries = 1000 * np.cumprod(random.uniform(0.95, 1.1, shape), axis=-1)
    spent = salaries * random.uniform(0.05, 0.3, shape)
    return Projection(salaries, spent, random.uniform(0, 0.1, shape), first_year=2026)


@pytest.mark.parametrize(
    ("period", "fund", "targets", "rate", "year"),
    [
        ((1, 60), 250, {}, 0.140395305129, 60),
        ((1, 60), 250, {"balance_ratio": 0}, 0.197346873312, 29),
        ((1, 60), 250, {"balance_ratio": 1}, 0.157597212416, 30),
        ((1, 60), 250, {"target": "F(t) >= F(t - 1)"}, 0.157597212416, 30),
        ((1, 60), 250, {"reserve_ratio": 2}, 0.14676994569, 42),
        ((1, 60), 250, {"balance_ratio": 0.5}, 0.169162834247, 30),
        ((1, 60), 250, {"reserve_ratio": 2, "balance_ratio": 0.5}, 0.169162834247, 30),
        ((1, 60), 250, LIQUID, 0.151234209586, 31),
        ((16, 55), 900, {"reserve_ratio": 1.5}, 0.159232175061, 39),
        ((16, 55), 900, {"balance_ratio": 0.75}, 0.176476976837, 30),
        ((16, 55), 900, {"reserve_ratio": 3.5, "balance_ratio": 1}, 0.175360759337, 33),
        ((16, 55), 900, LIQUID, 0.165500123092, 31),
    ],
)
def test_cases(period, fund, targets, rate, year):
    plan = gsp(SCHEME.between(*period), fund=fund, **targets)
    assert (plan.rate, plan.binding_year) == (pytest.approx(rate, rel=1e-10), year)


@pytest.mark.parametrize("seed", range(30))
def test_the_rate_is_sufficient_and_the_lowest(seed):
    random = np.random.default_rng(seed)
    projection = random_projection(random)
    spent = projection.expenditure
    a, b, l, alpha, beta = random.uniform(0, [4, 2, 1, 1, 0.3])
    fund = a * spent[0] * random.uniform(1, 2)

    def margins(rate):
        opening, paid, income, _ = run(projection, rate, fund)
        liquid = alpha * income + beta * opening
        return np.array([opening - a * spent, b * income + paid - spent, l * liquid + paid - spent])

    options = {"reserve_ratio": a, "balance_ratio": b, "liquid_ratio": l}
    for kept in ([0], [1], [2], [0, 1, 2]):
        chosen = dict(list(options.items())[place] for place in kept)
        plan = gsp(projection, fund=fund, liquid_income=alpha, liquid_fund=beta, **chosen)
        assert margins(plan.rate)[kept].min() > -1e-7
        assert margins(plan.rate - 1e-7)[kept, plan.binding_year - 2026].min() < 0


def test_the_columns_are_those_of_a_plain_run():
    plan = FinancingPlan(SCHEME, 0.14, fund=250, liquid_income=0.6, liquid_fund=0.05)
    opening, paid, income, closing = run(SCHEME, 0.14, 250)
    spent = SCHEME.expenditure
    expected = {
        "fund": closing,
        "income": income,
        "payg_rate": spent / SCHEME.salaries,
        "reserve_ratio": opening / spent,
        "balance_ratio": (spent - paid) / income,
        "liquid_ratio": (spent - paid) / (0.6 * income + 0.05 * opening),
        "stage": np.where(closing < opening, 3, np.where(paid < spent, 2, 1)),
    }
    for name, values in expected.items():
        assert plan.columns[name] == pytest.approx(values, rel=1e-8), name
    assert set(expected["stage"]) == {1, 2, 3}
    assert plan.actuarial_balance == pytest.approx(closing[-1] / np.prod(1 + SCHEME.interest))


def test_scenarios_broadcast():
    many = random_projection(np.random.default_rng(1), 700)
    funds = np.array([[900], [1500]])
    plan = gsp(many, fund=funds, reserve_ratio=2, balance_ratio=[[0.5], [1]])
    assert plan.rate.shape == plan.binding_target.shape == (2, 700)
    for row, place in [(0, 0), (1, 350), (1, 699)]:
        one = Projection(many.salaries[place], many.expenditure[place], many.interest[place], 2026)
        alone = gsp(one, fund=funds[row, 0], reserve_ratio=2, balance_ratio=(0.5, 1)[row])
        assert plan.rate[row, place] == pytest.approx(alone.rate, rel=1e-13)
        assert plan.binding_year[row, place] == alone.binding_year
        closing = run(one, alone.rate, funds[row, 0])[3]
        assert plan.columns["fund"][row, place] == pytest.approx(closing)


@pytest.mark.parametrize(
    ("target", "margin"),
    [
        ("F(t)/S(t) >= 0.2", lambda o, c, i, f, s, b: f - 0.2 * s),
        ("F(m) == 3*B(m)", lambda o, c, i, f, s, b: f[-1:] - 3 * b[-1:]),
        ("F(40) >= F0", lambda o, c, i, f, s, b: f[39:40] - 250),
        ("F(t) >= B(t + 2)", lambda o, c, i, f, s, b: f[:-2] - b[2:]),
        ("R(t) >= 1.05*B(t)", lambda o, c, i, f, s, b: c + i - 1.05 * b),
        (
            "Sum(C(k) - B(k), (k, t - 2, t)) >= 0",
            lambda o, c, i, f, s, b: np.convolve(c - b, np.ones(3), "valid"),
        ),
        (
            "F(t) >= Sum(B(k), (k, t + 1, m))/100",
            lambda o, c, i, f, s, b: f - (b.sum() - b.cumsum()) / 100,
        ),
    ],
)
def test_own_targets_are_just_met(target, margin):
    rate = gsp(SCHEME, fund=250, target=target).rate
    margins = margin(*run(SCHEME, rate, 250), SCHEME.salaries, SCHEME.expenditure)
    assert margins.min() == pytest.approx(0, abs=1e-8)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"reserve_ratio": 3}, "no rate meets the reserve ratio in year 1: 250 is less than"),
        ({"reserve_ratio": 2, "target": "p <= 0.12"}, "allows at most 12.0"),
        ({"target": "F(t) <= 9*B(t)"}, "no lowest rate"),
        ({"target": "(B(t) - C(t))/I(t) <= 1"}, "not linear"),
        ({"target": "F(t) > 0"}, "use <="),
        ({"target": "F(61) >= 0"}, "year 61"),
        ({"target": "F(t) >= c"}, "c has no value"),
        ({"target": "F(t/2) >= 0"}, "is no year"),
        ({"target": "F(t) >= log(-B(t))"}, "no finite value"),
        ({"balance_ratio": float("nan")}, "finite"),
        ({"liquid_ratio": 1, "liquid_fund": 5}, "between 0 and 1"),
    ],
)
def test_refusals(options, words):
    with pytest.raises(SymactError, match=words):
        gsp(SCHEME, fund=250, **options)


def test_a_first_reserve_ratio_that_is_just_met_is_met():
    assert gsp(Projection(1, [0.1, 0.1], 0), fund=0.3, reserve_ratio=3).rate == pytest.approx(0.1)


def test_negative_interest_puts_a_ceiling_on_the_rate():
    projection = Projection(1000, [100] * 9 + [0], [0] * 9 + [-0.5])
    with pytest.raises(SymactError, match="no rate meets all targets"):
        gsp(projection, fund=500, balance_ratio=1)


def test_a_fund_that_is_only_rounding_error_is_refused():
    plan = gsp(Projection(1, [0.1] * 300, 0.15))
    assert plan.rate == pytest.approx(0.1)
    with pytest.raises(SymactError, match="rounding error"):
        plan.columns["fund"]


def test_yearly_rules():
    plan = minimum_reserve_rule(SCHEME, fund=250)
    spare = run(SCHEME, plan.rates, 250)[3] - SCHEME.expenditure[1:] / 12
    assert plan.rates[0] == 0 < spare[0]
    assert spare[plan.rates > 0] == pytest.approx(0, abs=1e-7)
    plan = adequacy_rule(SCHEME, fund=250)
    opening = run(SCHEME, plan.rates, 250)[0]
    for year in (1, 20, 51):
        ahead = SCHEME.between(year, year + 9)
        ratios = run(ahead, plan.rates[year - 1], opening[year - 1])[0] / ahead.expenditure
        assert ratios[1:].min() == pytest.approx(1)
    assert plan.is_adequate()
    assert FinancingPlan(SCHEME, [[0.05], [0.15]], fund=250).is_adequate().tolist() == [False, True]


def test_fifteen_year_rule():
    rates = fifteen_year_rule(SCHEME, 0.1, fund=250).rates
    steps, opening = np.diff([0.1, *rates]), run(SCHEME, rates, 250)[0]
    for start in range(0, 45, 5):
        assert steps[start : start + 5] == pytest.approx(steps[start])
        kept = rates[start] + steps[start] * np.arange(15)
        closing = run(SCHEME.between(start + 1), kept, opening[start])[3]
        assert closing[-1] == pytest.approx(2 * SCHEME.expenditure[start + 15])


@pytest.mark.parametrize("step", [None, 0.01])
def test_stepped_rule(step):
    plan = stepped_rule(SCHEME, 0.11, 21, fund=250, step=step, reserve_ratio=1)
    rise = step or (plan.rate - 0.11) / 5
    assert plan.rates[:20] == pytest.approx(0.11 + rise * (np.arange(20) // 5 + 1))
    assert plan.rates[20:] == pytest.approx(plan.rate)
    assert (run(SCHEME, plan.rates, 250)[0] / SCHEME.expenditure).min() == pytest.approx(1)


def test_the_ultimate_year_is_the_latest_within_the_ceiling():
    options = {"fund": 250, "step": 0.01, "reserve_ratio": 1}
    plan = stepped_rule(SCHEME, 0.11, ceiling=0.17, **options)
    year = 1 + int(np.argmax(plan.rates == plan.rate))
    assert plan.rates.max() <= 0.17 < stepped_rule(SCHEME, 0.11, year + 5, **options).rates.max()


def test_steady_state_rule():
    plan = steady_state_rule(SCHEME, (10, 60), fund=250, prescribed=[0.1, 0.12])
    ratios = run(SCHEME, [0.1, 0.12] + [plan.rate] * 58, 250)[0] / SCHEME.expenditure
    assert ratios[9] == pytest.approx(ratios[59])


def verdict(left, right, given):
    return check(left, right, given=f"function(S, B, r), {given}", timeout=PATIENT).verdict


@pytest.mark.parametrize(
    ("opening", "expected"), [("b0*(1 - {v})*F0", "proved"), ("F0", "refuted")]
)
@pytest.mark.parametrize("varies", [False, True])
def test_the_opening_fund_belongs_inside_the_bracket(varies, opening, expected):
    if varies:
        account, v = SchemeAccount("r(t)"), "1/(1 + r(h))"
        to_end = "Product(1/(1 + r(j)), (j, n, h))"
        past = "Sum(Product(1/(1 + r(j)), (j, n, k))*sqrt(1 + r(k))*{0}(k), (k, n, h - 1))"
    else:
        account, v, to_end = SchemeAccount(first=1), "v", "v^h"
        past = "Sum(v^(k - 1/2)*{0}(k), (k, 1, h - 1))"
    growth = "1 + r(h)" if varies else "1 + i"
    side = f"(1 + b0*(sqrt({growth}) - 1))*{to_end}*{{0}}(h) + b0*(1 - {v})*{past}"
    written = f"({side.format('B')} - {opening.format(v=v)})/({side.format('S')})"
    derived = account.yearly_rate("B(h) - C(h) <= b0*I(h)")
    assert verdict(derived, written, "h >= n, n >= 1") == expected


def test_formulas_are_derived_from_the_identities():
    account, target = SchemeAccount("r(t)"), "B(t) - C(t) <= l0*(alpha*I(t) + beta*F(t - 1))"
    derivation = account.derive(target)
    assert derivation.lhs == Symbol("p")
    assert "C(t) == p*S(t)" in " ".join(derivation.premises)
    given = "whole(t), t >= n, n >= 1"
    assert verdict(derivation.rhs, account.yearly_rate(target), given) == "proved"
    assert account.solution().lhs == Function("F")(Symbol("t"))
    reduced = account.liquid_ratio(income=1, fund=0)
    assert verdict(reduced, account.balance_ratio(), given) == "proved"


def test_unfunded_liability_for_ever():
    written = "Sum(v^(k - 1/2)*(B(k) - p*S(k)), (k, 1, oo)) - F0"
    assert verdict(SchemeAccount(first=1).unfunded_liability(oo), written, "p > 0") == "proved"
