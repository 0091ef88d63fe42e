"""Profit tests, against spreadsheets written out as loops."""

import math

import numpy as np
import pytest
from scipy.linalg import expm
from scipy.optimize import brentq

from symact import *  # noqa: F403
from symact import SymactError, UndefinedError

# ruff: noqa: F405
SULT = Basis(sult, 0.05)


def alive(age, years):
    growth = 1.124**age * (1.124**years - 1) / math.log(1.124)
    return math.exp(-0.00022 * years - 2.7e-6 * growth)


def dying(age):
    return 1 - alive(age, 1)


def worth(signature, rate):
    return sum(amount / (1 + rate) ** year for year, amount in enumerate(signature))


RATES = [0.01 + 0.001 * year for year in range(10)]
EXPERIENCE = Basis(LifeTable(q=RATES, start=60), 0.055)
RESERVING = Basis(LifeTable(q=[1.1 * rate for rate in RATES], start=60), 0.04)
COVER = 100000 * term(60, 10)


def term_test(**more):
    gross = with_expenses(COVER, per_premium=0.035)
    return profit_test(gross, premium=1500, acquisition=700, experience=EXPERIENCE, **more)


def signature_of(reserves):
    found, left = [-700 - reserves[0]], 1
    for year, rate in enumerate(RATES):
        fund = (reserves[year] + 1500 * 0.965) * 1.055
        found.append(left * (fund - 100000 * rate - (1 - rate) * reserves[year + 1]))
        left *= 1 - rate
    return found


def net_premium_reserves():
    benefits, annuities = [0], [0]
    for rate in (1.1 * each for each in reversed(RATES)):
        benefits.insert(0, (100000 * rate + (1 - rate) * benefits[0]) / 1.04)
        annuities.insert(0, 1 + (1 - rate) * annuities[0] / 1.04)
    return [b - benefits[0] / annuities[0] * a for b, a in zip(benefits, annuities, strict=True)]


def test_the_measures_of_a_term_insurance():
    test, rows = (
        term_test(reserves=COVER, reserving=RESERVING),
        signature_of(net_premium_reserves()),
    )
    assert evaluate(npv(test, 0.1)) == pytest.approx(54.5990425433)
    assert [evaluate(profit_signature(test, year)) for year in range(11)] == pytest.approx(rows)
    assert evaluate(irr(test)) == pytest.approx(brentq(lambda r: worth(rows, r), 0, 1))
    in_force = np.cumprod([1, *(1 - rate for rate in RATES[:-1])])
    margin = worth(rows, 0.1) / worth(1500 * in_force, 0.1)
    assert evaluate(profit_margin(test, 0.1)) == pytest.approx(margin)
    first = next(year for year in range(11) if worth(rows[: year + 1], 0.1) >= 0)
    assert evaluate(payback(test, 0.1)) == first
    with pytest.raises(UndefinedError, match="never repay"):
        evaluate(payback(test, 0.2))


def test_reserves_as_a_list():
    reserves = [0, 400, 700, 900, 1000, 1000, 900, 800, 600, 300]
    found = evaluate(npv(term_test(reserves=reserves), 0.1))
    assert found == pytest.approx(worth(signature_of([*reserves, 0]), 0.1))


def test_zeroised_reserves():
    test = term_test(reserves="zeroised")
    assert evaluate(V(test, 5)) == pytest.approx(658.321970609)
    profits = [evaluate(profit(test, year)) for year in range(1, 11)]
    assert min(profits) == 0 and profits[0] > 0
    years = np.arange(11)
    expected = [evaluate(V(test, year)) for year in years]
    assert lambdify(k, V(test, k))(years) == pytest.approx(expected)


def test_several_rates_of_return_are_refused():
    with pytest.raises(UndefinedError, match="several rates"):
        flows = contract(40, 2, death=0, maturity=132, premiums=[1, 0])
        test = profit_test(flows, premium=230, acquisition=100, reserves=0)
        evaluate(irr(test), Basis(ConstantForce(1e-9), 0))


def test_a_maturity_falls_in_the_year_that_it_ends():
    c = 1000 * pure_endowment(50, 2, pay=2) + 3000 * endowment(50, 4, pay=2)
    test = profit_test(c, premium=1800, reserves=0)
    second = 1800 * 1.05 - 3000 * dying(51) - 1000 * alive(51, 1)
    assert evaluate(profit(test, 2), SULT) == pytest.approx(second)
    assert evaluate(profit(test, 4), SULT) == pytest.approx(-3000)
    assert [evaluate(profit(c, year), SULT) for year in range(5)] == [0] * 5


@pytest.mark.parametrize(
    "c",
    [
        "with_expenses(endowment(40, 5, premium_m=12, benefit_m=oo), initial=0.1, yearly=0.01)",
        "contract(40, 5, death=1, maturity=2, reserve=1)",
        "deferred_annuity(60, 2)",
        "term(40, 3) + 2*endowment(40, 5)",
        "term(last(40, 50), 5, pay_while=joint(40, 50))",
    ],
)
def test_no_profit_on_the_pricing_basis(c):
    test = profit_test(parse(c), pricing=(ilt, 0.04), experience=(ilt, 0.04))
    assert [evaluate(profit(test, year)) for year in (0, 1, 3, 5)] == pytest.approx([0] * 4)


def test_the_npv_of_a_whole_life_policy():
    test = profit_test(whole_life(80), premium=0.08)
    found = evaluate(npv(test, 0.05), SULT)
    years = (alive(80, y) * (0.08 - dying(80 + y) / 1.05) / 1.05**y for y in range(60))
    assert found == pytest.approx(sum(years))


def test_interest_that_varies():
    test = profit_test(1000 * term(60, 3), premium=10, reserves=0)
    assert evaluate(profit(test, 2), Basis(sult, [0.01, 0.2])) == pytest.approx(
        12 - 1000 * dying(61)
    )


def test_a_portfolio_compiles():
    test = profit_test(1000 * endowment(x, n), premium=90, reserving=0.03, acquisition=50)
    ages, terms = np.array([30, 45, 60]), np.array([10, 12, 11])
    exact = [
        evaluate(npv(test, 0.1), SULT, at={x: a, n: b}) for a, b in zip(ages, terms, strict=True)
    ]
    assert lambdify((x, n), npv(test, 0.1), SULT)(ages, terms) == pytest.approx(exact, rel=1e-10)


def test_a_policy_on_a_chain():
    matrix = {(0, 1): 0.1, (0, 2): 0.02, (1, 0): 0.3, (1, 2): 0.1}
    chain = MarkovChain(matrix, initial=0)
    policy = Policy(chain, 3, rates={1: 100}, sums={(0, 2): 500}, lumps={(0, 3): 50}, premium=0)
    test = profit_test(policy, premium=60, reserves={0: 5, 1: 150})
    healthy = 65 * 1.05 - 10 - 0.88 * 5 - 15
    sick = 50 * 1.05 - 0.3 * 5 - 0.6 * 150
    assert evaluate(profit(test, 2, 1), Basis(i=0.05)) == pytest.approx(sick)
    assert evaluate(profit_signature(test, 2), Basis(i=0.05)) == pytest.approx(
        0.88 * healthy + sick / 10
    )
    assert evaluate(profit(test, 3), Basis(i=0.05)) == pytest.approx(65 * 1.05 - 10 - 0.88 * 50)
    assert [evaluate(profit(policy, year, 1), Basis(i=0.05)) for year in (1, 3)] == [0, 0]
    zeroised = profit_test(policy, premium=60, reserves="zeroised")
    assert evaluate(V(zeroised, 2, 1), Basis(i=0.05)) == pytest.approx(100 + 0.3 * 50 / 1.05)


def test_a_policy_in_continuous_time():
    model = disability(onset=0.02, recovery=0.1, death=0.01, disabled_death=0.05)
    policy = Policy(model, 5, rates={"disabled": 100}, premium="active")
    test = profit_test(policy, premium=8, reserves=0, experience=0.04)
    generator = np.array([[-0.03, 0.02], [0.1, -0.15]]) - math.log(1.04) * np.eye(2)
    year = np.linalg.solve(generator, expm(generator) - np.eye(2)) @ [8, -100]
    assert evaluate(profit(test, 3, "disabled")) == pytest.approx(1.04 * year[1])


class TestGain:
    expected = with_expenses(100000 * whole_life(50), per_premium=0.05, yearly=50)
    incurred = with_expenses(100000 * whole_life(50), per_premium=0.06, yearly=45)
    actual = {"interest": 0.06, "expenses": incurred, "mortality": 0.007}

    def test_each_source_in_two_orders(self):
        G, before, after = (
            evaluate(each, SULT)
            for each in (P(self.expected), *(V(self.expected, t) for t in (10, 11)))
        )
        saved = 5 - 0.01 * G

        def of(source, **order):
            return evaluate(gain(self.expected, 11, source, **self.actual, **order), SULT)

        assert 1000 * of("interest") == pytest.approx(135672.927475)
        assert of("expenses") == pytest.approx(saved * 1.06)
        assert of("expenses", order=("mortality", "expenses")) == pytest.approx(saved * 1.05)
        assert of("mortality") == pytest.approx((dying(60) - 0.007) * (100000 - after))
        whole = (before + 0.94 * G - 45) * 1.06 - 700 - 0.993 * after
        assert of(None) == pytest.approx(whole)

    def test_by_cause(self):
        w = life(40, Decrements(q={"death": 0.01, "lapse": 0.1}))
        test = profit_test(
            contract(w, 5, death={"death": 1000, "lapse": 30}), premium=20, reserves=50
        )
        actual = {"death": 0.012, "lapse": 0.07}
        found = [
            evaluate(gain(test, 2, cause, mortality=actual), Basis(i=0.05)) for cause in actual
        ]
        assert found == pytest.approx([-0.002 * 950, 0.03 * (30 - 50)])

    def test_an_unknown_source(self):
        with pytest.raises(SymactError, match="the sources are"):
            gain(self.expected, 11, "intrest", interest=0.06)


class TestAccounts:
    def universal(self, w=45, **more):
        cost = q_multiple(sult, 1.2)
        terms = {"per_premium": 0.05, "yearly": 50, "cost_interest": 0.04, "credited": 0.05}
        return universal_life(w, 20, premium=5000, death=100000, cost=cost, **terms, **more)

    def accounts(self, benefit):
        found = [0.0]
        for year in range(20):
            fund, cost = found[-1] + 4700, 1.2 * dying(45 + year) / 1.04

            def gap(value, fund=fund, cost=cost):
                return (fund - cost * (benefit(value) - value)) * 1.05 - value

            found.append(brentq(gap, 0, 1e6, xtol=1e-10))
        return found

    def test_type_a_with_a_corridor(self):
        c = self.universal(corridor=1.5)
        assert evaluate(account(c, 15)) == pytest.approx(104267.527144)
        expected = self.accounts(lambda value: max(100000, 1.5 * value))
        assert lambdify(k, account(c, k))(np.arange(21)) == pytest.approx(expected)

    def test_the_profit_of_type_b_with_surrenders(self):
        w = life(45, Decrements(q={"death": 0.002, "lapse": 0.05}))
        c = self.universal(w, type="B", surrender_charge=[2000, 1000, 0])
        test = profit_test(with_expenses(c, yearly=45, settlement=100), experience=0.07)
        held = self.accounts(lambda value: 100000 + value)
        claims = 0.002 * (100100 + held[2]) + 0.05 * (held[2] - 900)
        assert evaluate(profit(test, 2)) == pytest.approx(
            (held[1] + 4955) * 1.07 - claims - 0.948 * held[2]
        )

    def test_unit_linked(self):
        terms = {"allocation": [0.8, 1.02], "spread": 0.05, "growth": 0.06, "management": 0.01}
        c = unit_linked(50, 3, premium=3000, death=9000, **terms)
        test = profit_test(with_expenses(c, yearly=[400, 60]))
        assert evaluate(npv(test, 0.08), Basis(sult, 0.03)) == pytest.approx(491.31957888)

    def test_a_claim_within_the_fund_still_costs_its_settlement(self):
        c = unit_linked(50, 3, premium=100, growth=0)
        found = evaluate(profit(with_expenses(c, settlement=10), 1), SULT)
        assert found == pytest.approx(-10 * dying(50))

    def test_the_premium_of_an_account_stays(self):
        with pytest.raises(SymactError, match="its own premium"):
            with_premium(self.universal(), 10)


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        ("profit(endowment(x, n), k) == 0", "proved"),
        ("profit(profit_test(term(x, n), earned=r), k) == 0", "refuted"),
        ("roll_forward(Max(previous, t), 3) == 3", "proved"),
        ("roll_forward(previous*2 + 1, n) == 2^n", "refuted"),
        (
            "roll_forward(previous*a + 1, n, opening=1) == a^n + (a^n - 1)/(a - 1) given a > 1",
            "proved",
        ),
    ],
)
def test_claims(claim, verdict):
    assert check(claim, timeout=60).verdict == verdict


def test_a_term_that_runs_past_the_limiting_age():
    test = profit_test(1000 * term(97, 5), premium=300, reserves="zeroised")
    table = profit_table(test, Basis(DeMoivre(100), 0))
    assert table["reserve"] == pytest.approx([400, 550, 700, 0])
    assert table["profit"] == pytest.approx([-400, 0, 0, 0])


def test_interest_by_year_is_earned_and_prices_a_policy():
    test = profit_test(term(50, 2), premium=100, reserves=0, earned=[0.02, 0.07])
    assert evaluate(profit(test, 2), SULT) == pytest.approx(107 - dying(51))
    cover = Policy(MarkovChain.of(50), 2, lumps={("alive", 2): 1}, premium={("alive", 0): 1})
    price = P(profit_test(cover, pricing=[0.03, 0.06]))
    assert evaluate(price, SULT) == pytest.approx(alive(50, 2) / 1.03 / 1.06)


def test_a_policy_that_runs_as_priced_makes_exactly_nothing():
    model = MultiState({("a", "s"): 0.05, ("s", "a"): 0.2, ("a", "d"): 0.01, ("s", "d"): 0.04})
    policy = Policy(model, 3, rates={"s": 100}, premium="a")
    assert evaluate(profit(profit_test(policy, pricing=0.03, experience=0.03), 1), SULT) == 0


def test_the_rate_of_return_and_the_payback_compile():
    test = profit_test(1000 * term(x, 10), premium=10, acquisition=20, reserves=0)
    for measure in (irr(test), payback(test, 0.1)):
        exact = [evaluate(measure, SULT, at={x: age}) for age in (30, 60)]
        assert lambdify(x, measure, SULT)([30, 60]) == pytest.approx(exact, rel=1e-10)
