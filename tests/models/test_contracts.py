"""General contracts and random variables, against direct sums in floats."""

import math
import re
from statistics import NormalDist

import numpy as np
import pytest
from corpus import PATIENT
from sympy import Lambda, Subs, exp

from symact import *  # noqa: F403

# ruff: noqa: F405

RATES = [0.1, 0.3, 0.2, 0.5, 1]
BASIS, DISCOUNT = Basis(LifeTable(q=RATES), i=0.25), 0.8
PROBABILITIES = np.array(
    [rate * math.prod(1 - r for r in RATES[:k]) for k, rate in enumerate(RATES)]
)
YEARS = np.arange(5)
COVER, ANNUITY = DISCOUNT ** (YEARS + 1), np.cumsum(DISCOUNT**YEARS)


def value(formula, basis=BASIS):
    return evaluate(formula, basis, timeout=PATIENT)


def spread(values):
    return PROBABILITIES @ values**2 - (PROBABILITIES @ values) ** 2


PAYMENTS = [
    (IA(0), COVER * (YEARS + 1)),
    (A_endow(0, 3), np.maximum(COVER, DISCOUNT**3)),
    (aimm(0, 2), np.minimum(ANNUITY, ANNUITY[2]) - 1),
    (adue(0, defer=2), np.maximum(ANNUITY - ANNUITY[1], 0)),
    (3 * A(0, defer=1) + E(0, 2), 3 * COVER * (YEARS >= 1) + 0.64 * (YEARS >= 2)),
    (contract(0, death=[2, 5]), COVER * [2, 5, 0, 0, 0]),
]


@pytest.mark.parametrize(("symbol", "paid"), PAYMENTS, ids=range(len(PAYMENTS)))
def test_any_present_value_has_a_variance(symbol, paid):
    assert value(mean(present_value(symbol))) == pytest.approx(PROBABILITIES @ paid)
    assert value(variance(present_value(symbol))) == pytest.approx(spread(paid))


def test_quantiles_and_percentile_premiums():
    assert value(quantile(present_value(A(0)), 0.63)) == pytest.approx(DISCOUNT**3)
    assert value(quantile(present_value(A_term(0, 1)), 0.5)) == 0
    assert value(percentile_premium(whole_life(0), 0.2)) == pytest.approx(COVER[1] / ANNUITY[1])
    losses = COVER - value(percentile_premium(whole_life(0), 0.05, 100)) * ANNUITY
    total = NormalDist(100 * PROBABILITIES @ losses, math.sqrt(100 * spread(losses)))
    assert total.cdf(0) == pytest.approx(0.95)


def test_covariance_of_two_statuses():
    first, second = (DISCOUNT ** (f.outer(YEARS, YEARS) + 1) for f in (np.minimum, np.maximum))
    first, cells = first * (first > 0.6), np.outer(PROBABILITIES, PROBABILITIES)
    direct = (cells * first * second).sum() - (cells * first).sum() * (cells * second).sum()
    found = covariance(present_value(A_term(joint(0, 0), 2)), present_value(A(last(0, 0))))
    assert value(found) == pytest.approx(direct)


LAPSING = life(0, Decrements(q={"death": 0.1, "lapse": 0.2}, timing={"lapse": 1}))
CONTRACTS = [
    contract(0, 3, death=[3, 1], maturity=2, premiums=[1, 2], reserve=0.5, premium_m=2),
    2 * term(0, 3, benefit_m=oo) + whole_life(0, pay=2),
    with_expenses(term(0, 3) + endowment(0, 3), initial=1, per_sum=(0.1, 0.01), settlement=0.2),
    contract(LAPSING, 3, death={"death": 10, "lapse": [0, 1, 2]}),
    full_preliminary_term(endowment(0, 3)),
]


@pytest.mark.parametrize("c", CONTRACTS, ids=range(len(CONTRACTS)))
def test_three_routes_to_a_reserve(c):
    assert parse(text(c)) == c
    assert value(V(c, 0)) == pytest.approx(0, abs=1e-12)
    assert [value(V_retro(c, 2)), value(mean(loss(c, 2)))] == pytest.approx([value(V(c, 2))] * 2)


def test_thiele_with_a_share_of_the_reserve():
    c = contract(0, 3, death="1 + t", reserve=0.5, continuous=True)
    slope = P(c) + delta * V(c, t) - mu(t) * (1 + t - V(c, t) / 2)
    assert evaluate(V(c, t).diff(t) / slope, BASIS, at={t: 1.5}, timeout=PATIENT) == pytest.approx(
        1
    )


def test_distribution_of_a_continuous_loss():
    L, basis = loss(whole_life(45, continuous=True), 15), Basis(DeMoivre(100), delta=0.07)
    premium = value(P(whole_life(45, continuous=True)), basis)
    time = math.log((0.07 + premium) / (0.014 + premium)) / 0.07
    assert value(cdf(L, 0.2), basis) == pytest.approx(1 - time / 40)
    assert value(pdf(L, 0.2), basis) == pytest.approx(1 / 40 / (0.014 + premium))


def test_one_claim_costs_one_settlement():
    g = with_expenses(term(0, 2, pay=1) + whole_life(0, pay=1), settlement=1)
    assert value(P(g)) == pytest.approx(PROBABILITIES @ (COVER * [3, 3, 2, 2, 2]))


def test_varying_interest_reaches_random_variables():
    paid = np.array([0.5, 0.4, 0, 0, 0])
    basis = Basis(LifeTable(q=RATES), i=[1, 0.25])
    assert value(variance(present_value(A_term(0, 2))), basis) == pytest.approx(spread(paid))
    assert value(mean(loss(term(0, 3), 1)), basis) == pytest.approx(value(V(term(0, 3), 1), basis))


def test_text_adds_and_scales_contracts():
    assert parse("1000*term(x, n) - whole_life(x)/2") == 1000 * term(x, n) - whole_life(x) / 2


def test_compiles():
    c = with_expenses(contract(x, 3, death=[3, 1, 2]), per_premium=0.1)
    compiled = lambdify(x, variance(loss(c, 1)), BASIS)([0, 1])
    assert compiled == pytest.approx([value(loss_variance(c, 1).subs(x, age)) for age in (0, 1)])


def test_a_shock_and_its_joint_law_agree():
    law = JointLaw("exp(-s/10 - t/5 - Max(s, t)/4)")
    assert value(q_together(*law.lives)) == pytest.approx(5 / 11)
    assert value(q_first(*law.lives)) == pytest.approx(2 / 11)
    struck = [shocked(life(0, ConstantForce(force)), 0.25) for force in (0.1, 0.2)]
    reserves = [V_given(term(last(a, b), 4), 2, a) for a, b in (law.lives, struck)]
    assert value(reserves[0]) == pytest.approx(value(reserves[1]))


def test_premiums_can_be_taken_off_the_benefits():
    paid = "contract(x, n, death=b(t), maturity=M, premiums=c(t))"
    death, maturity = (f"Q*Sum(c(j)*v^(j - {end}), (j, 0, {end} - 1))" for end in "tn")
    free = f"contract(x, n, death=b(t) - {death}, maturity=M - {maturity})"
    sides = (f"outcome(loss(with_premium({c}, {size})), h)" for c, size in ((paid, "Q"), (free, 0)))
    assert check(" == ".join(sides), given="function(b, c)", timeout=PATIENT)


ONE, OTHER = JointLaw().lives
BOTH, EITHER, TIE = joint(ONE, OTHER), last(ONE, OTHER), q_together(ONE, OTHER, n)


@pytest.mark.parametrize(
    ("lhs", "rhs", "verdict"),
    [
        (q_first(ONE, OTHER, n) + q_first(OTHER, ONE, n) + TIE, q(BOTH, n), "proved"),
        (q_second(ONE, OTHER, n) + q_second(OTHER, ONE, n) + TIE, q(EITHER, n), "proved"),
        (Abar(EITHER), 1 - delta * abar(EITHER), "proved"),
        (p(BOTH, t), p(ONE, t) * p(OTHER, t), "refuted"),
        (p(ONE, t), p(OTHER, t), "refuted"),
        (TIE, 0, "refuted"),
        (q_first(ONE, OTHER, n), q_first(OTHER, ONE, n), "refuted"),
    ],
    ids=range(7),
)
def test_an_unspecified_joint_law(lhs, rhs, verdict):
    assert parse(text(lhs)) == lhs
    assert check(lhs, rhs, timeout=PATIENT).verdict == verdict


def test_an_unspecified_joint_law_holds_a_given_one():
    """With a law's own formulas for the unspecified ones, each probability is that of the law."""
    survival = parse("exp(-Max(s, t)/4)/(1 + s + 2*t)^3")
    early, late = (Lambda((s, t), exp(-t / 4) / (1 + z) ** 3) for z in (s + 2 * t, t + 2 * s))
    known = {"x<y": early, "y<x": late, "xy": Lambda(t, early(t, t))}
    known |= {"x": Lambda(t, late(0, t)), "y": Lambda(t, early(0, t))}
    for symbol in (q_first, q_second, q_together, lambda a, b, n: density(last(a, b), n)):
        for order in (1, -1):
            general = unfold(symbol(*JointLaw().lives[::order], 2))
            special = general.replace(
                lambda e: hasattr(e, "lives"), lambda e: known[e.lives](*e.args)
            )
            expected = value(symbol(*JointLaw(survival).lives[::order], 2))
            assert value(
                special.replace(Subs, lambda *parts: Subs(*parts).doit())
            ) == pytest.approx(expected)


WC, HC = whole_life(x, continuous=True), whole_life(x, pay=h, continuous=True)
PURE, LATE = pure_endowment(x, n, continuous=True), deferred_annuity(x, n, continuous=True)
GROSS = with_expenses(whole_life(x), initial=1, yearly=0.1)
REFUND = contract(x, n, death=1, maturity=1, reserve=1)
DIFFERENCE = P(deferred_annuity(x, n - t, continuous=True)) - P(LATE)
MISPRINTS = [
    (
        asset_share(GROSS, k + 1),
        (1 + (P(GROSS) - 0.1) * adue(x, k + 1) - A_term(x, k + 1)) / E(x, k + 1),
    ),
    (V(whole_life(x), k) + P(GROSS), v * q(x + k) + E(x + k, 1) * V(whole_life(x), k + 1)),
    (mean(present_value(adue(joint(x, y)))) * v, aimm(joint(x, y))),
    (
        V(HC, t),
        (P(whole_life(x + t, pay=h - t, continuous=True)) - P(HC.subs(x, x + t)))
        * abar(x + t, h - t),
    ),
    (V(PURE, t), (P(PURE) * abar(x, t) - Abar_term(x, t)) / E(x, t)),
    (V(LATE, t), DIFFERENCE * abar(x + t, n - t)),
    (V(LATE, t), abar(x, t) / abar(x, n) * (abar(x) - abar(x, t))),
    (
        loss_variance(REFUND, t),
        "Sum(p(x + t, j)*v^(2*j + 2)*p(x + t + j)*q(x + t + j), (j, 0, n - 1))",
    ),
    (probability(loss(WC) <= v**s - P(WC) * abar(certain(s))), q(x, s)),
    (expense_reserve(GROSS, k + 1), -(P(whole_life(x)) + P(GROSS) - 0.1) * adue(x + k + 1)),
    (expense_reserve(GROSS, k + 1) - 0.1, E(x + k + 1, 1) * expense_reserve(GROSS, k + 2)),
    (q(last(x, y), defer=k), p(last(x, y), k) * q(last(x + k, y + k))),
    (mean(curtate_lifetime(joint(x, y)) + 1), e_curtate(joint(x, y))),
    (
        q_together(shocked(x, 0.1), shocked(y, 0.1), n),
        "Integral(exp(-t/10)*p(joint(x, y), t), (t, 0, n))",
    ),
]


@pytest.mark.parametrize(("lhs", "rhs"), MISPRINTS, ids=range(len(MISPRINTS)))
def test_misprints_are_refuted(lhs, rhs):
    assert check(lhs, rhs, timeout=PATIENT).verdict == "refuted"


REFUSALS = [
    ("loss(whole_life(0))", "is random"),
    ("P(contract(0, maturity=1))", "finite term"),
    ("P(contract(0, death={1: 5}))", "no cause 1"),
    ("P(combined((term(0, 1), term(1, 1))))", "one status"),
    ("V(contract(0, 3, death=1, reserve=1), 1.5)", "needs"),
    ("mean(present_value(sdue(0, 2)))", "must be an insurance"),
    ("pdf(present_value(A(0)), 0.5)", "single values"),
    ("quantile(lifetime(0), 1.5)", "quantile"),
    ("V_given(whole_life(last(0, 1)), 1, 2)", "not a life"),
    ("V_given(whole_life(joint(0, 1)), 1, 0)", "alive"),
    ("p(partner(JointLaw(), 1))", "unspecified"),
    ("p(partner(JointLaw(limits=5), 1))", "limits need"),
    ("p(partner(JointLaw(2*exp(-s - t)), 1))", "add up to 2"),
    ("p(partner(JointLaw(exp(-s - t - 3*s*t)), 1))", "negative"),
]


@pytest.mark.parametrize(("written", "message"), REFUSALS)
def test_refusals(written, message):
    with pytest.raises(SymactError, match=re.escape(message)):
        value(written)


def test_the_loss_on_a_maturity_between_anniversaries():
    times = (np.arange(600) + 0.5) / 10  # at i = 0 the loss is level within each tenth of a year
    paid = np.minimum(np.ceil(times), 2)
    losses = (times > 2.5) - np.mean(times > 2.5) / paid.mean() * paid
    found = evaluate("loss_variance(pure_endowment(40, 2.5, pay=2))", Basis("DeMoivre(100)", 0))
    assert found == pytest.approx(losses.var())


@pytest.mark.parametrize(
    "law, together",
    [("Min(exp(-s), exp(-t))", 1), ("exp(-s^2 - t^2 - Max(s^2, t^2))", 1 / 3)],
)
def test_lives_that_die_together_under_a_curved_test(law, together):
    assert evaluate(q_together(*JointLaw(law).lives)) == pytest.approx(together)


@pytest.mark.parametrize(
    "law, limits, words",
    [
        ("exp(-Max(s, 2*t))", oo, "only where s == t"),
        ("exp(-s - t)", 5, "must not jump"),
        ("exp(-t)*Piecewise((exp(-s), s < 1), (exp(-2*s), True))", oo, "must not jump"),
    ],
)
def test_a_probability_on_another_line_is_refused(law, limits, words):
    with pytest.raises(SymactError, match=words):
        JointLaw(law, limits=limits)
