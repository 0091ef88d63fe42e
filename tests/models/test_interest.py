"""Cash flows, loans and pensions, against values recomputed by direct summation and bisection."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Function, exp

from symact import (
    Basis,
    CashFlow,
    Makeham,
    SymactError,
    accumulation,
    adue,
    annuity_loan,
    bond,
    check,
    credited_years,
    early_reduction,
    entry_age_rate,
    evaluate,
    fixed_loan,
    hardy_yield,
    k,
    loan_balance,
    loan_payment,
    loan_schedule,
    n,
    savings,
    series_loan,
    t,
    x,
)

FIVE = Basis(i=0.05)
PENSIONERS = Basis(Makeham(0.0007, 0.00005, exp(0.092, evaluate=False)), i=0.04)


@pytest.mark.parametrize(
    ("compute", "expected"),
    [
        (lambda: [evaluate(loan_balance(annuity_loan(20, 100000), 8), FIVE)], 71121.0242231),
        (lambda: [evaluate(loan_payment(series_loan(20, 100000), 3), FIVE)], 9500),
        (CashFlow({0: -1000, 0.5: 200, 1.75: 300, 3: 400, 4.5: 350}).yields, 0.0882627710391),
        (bond(5, 10, 100, price=95).yields, 0.0566871755917),
        (lambda: [evaluate(bond(5, 10, 100, price=95).simple_yield())], 0.0758620689655),
        (lambda: [evaluate(hardy_yield(1000, 1180, 55))], 0.0517647058824),
        (CashFlow({0: 1000, 0.5: 125, 1: -1180}).yields, 0.051803179892),
        (lambda: [evaluate(entry_age_rate(25, 65), PENSIONERS)], 0.0947877482041),
        (lambda: [evaluate(early_reduction(60, 65), PENSIONERS)], 0.080374250445),
        (lambda: [evaluate(CashFlow({2.5: 100 * 0.9}).value(), Basis(i=0.04))], 81.59417605),
    ],
)
def test_reference_cases(compute, expected):
    assert compute() == [pytest.approx(expected, rel=1e-10)]


@pytest.mark.parametrize(
    ("amounts", "expected"),
    [
        ([-50, -100, 600, 300, -100], [-0.768895471, 1.85441783]),
        ([1, 1], []),
        ([1, -2, 2], []),
        ([1, -2.2, 1.21], [0.1]),
        ([-1, 0, 1], [0]),
        ([5], []),
    ],
)
def test_yields_none_one_or_several(amounts, expected):
    assert CashFlow(amounts).yields() == pytest.approx(expected, rel=1e-8)


@settings(max_examples=25)
@given(st.lists(st.integers(1, 40), min_size=1, max_size=6))
def test_every_yield_is_found(tenths):
    amounts = np.polynomial.polynomial.polyfromroots(np.array(tenths, dtype=object))[::-1]
    scaled = [int(amount) * 10 ** (len(tenths) - place) for place, amount in enumerate(amounts)]
    assert CashFlow(scaled).yields() == pytest.approx(
        [g / 10 - 1 for g in sorted(set(tenths))], abs=1e-7
    )


@pytest.mark.parametrize("kind", [fixed_loan, annuity_loan, series_loan])
@pytest.mark.parametrize("rate", [0.07, 0])
def test_a_schedule_follows_the_debt_to_zero(kind, rate):
    schedule, debt = loan_schedule(kind(6, 5000), Basis(i=rate)), 5000
    for _, payment, interest, repayment, balance in zip(*schedule.values(), strict=True):
        assert (interest, repayment) == pytest.approx((debt * rate, debt - balance), abs=1e-8)
        debt += interest - payment
    assert debt == pytest.approx(0, abs=1e-8)


def test_savings_under_interest_that_varies():
    balance = 100
    for year in range(1, 4):
        balance = balance * (1 + year / 100) + 10 * year
    deposits = CashFlow.yearly("10*k", (k, 1, 40)) + CashFlow({5: 999})
    assert evaluate(savings(deposits, 3, 100, rate="k/100")) == pytest.approx(balance)
    grown = savings(CashFlow.continuous("t/50", (t, 0, 9)), 4, force="t/50")
    assert evaluate(grown) == pytest.approx(math.expm1(4**2 / 100))


def test_cash_flows_are_symbolic():
    assert check(CashFlow.yearly(1, (k, 0, n - 1)).while_alive(x).value(), adue(x, n))
    assert check((CashFlow.yearly(1, (k, 1, n)) * k).value(rate=0), k * n)
    rate = Function("r")(k)
    assert check(
        accumulation(0, n + 1, rate=rate), accumulation(0, n, rate=rate) * (1 + rate.subs(k, n + 1))
    )


def test_past_times_and_clashing_names():
    rate = "0.05 + k/100"
    assert evaluate(CashFlow({-2: 100}).value(rate=rate)) == pytest.approx(100 * 1.04 * 1.05)
    past = CashFlow.yearly(1, (k, -1, 1)).value(rate=rate)
    assert evaluate(past) == pytest.approx(1.05 + 1 + 1 / 1.06)
    value = sum([bond(5, 2), CashFlow([1])]).value(force="k*t/100")
    assert evaluate(value, at={k: 1}) == pytest.approx(
        1 + 5 * math.exp(-0.005) + 105 * math.exp(-0.02)
    )


def test_credited_years_are_worth_the_balance():
    years = evaluate(credited_years(45, 65, 0.02, 0.03), PENSIONERS)
    assert years * 0.02 * 1.03**20 * evaluate(adue(45, defer=20), PENSIONERS) == pytest.approx(1)


@pytest.mark.parametrize(
    ("compute", "message"),
    [
        (CashFlow([0, 0]).yields, "every rate"),
        (bond(5, n).yields, "separate payments"),
        (CashFlow(["-c", 1]).yields, "no value is given for c"),
        (lambda: CashFlow([1]).value(rate=0.1, force=0.1), "not both"),
        (lambda: loan_schedule(fixed_loan(2.5), FIVE), "whole years"),
    ],
)
def test_bad_input(compute, message):
    with pytest.raises(SymactError, match=message):
        compute()
