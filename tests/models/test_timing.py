"""Multi-state payments by instalments and after waiting periods, against matrix exponentials."""

import math

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.linalg import expm

from symact import *  # noqa: F403

# ruff: noqa: F405
DEATH = "0.0005 + 0.0000758*exp(0.087*x)"
STANDARD = MultiState(
    {
        ("healthy", "sick"): "0.0004 + 0.00000347*exp(0.138*x)",
        ("healthy", "dead"): DEATH,
        ("sick", "healthy"): "0.00000347*exp(0.138*(110 - x))",
        ("sick", "dead"): f"1.4*({DEATH})",
    },
    age=50,
)
BASIS, DELTA = Basis(i=0.05), math.log(1.05)
LEVEL = MultiState({(0, 1): 0.2, (0, 2): 0.05, (1, 0): 0.7, (1, 2): 0.1})
Q = np.array([[-0.25, 0.2, 0.05], [0.7, -0.8, 0.1], [0, 0, 0]])
INCOME = Policy(STANDARD, 10, rates={"sick": payable(24000, m=12)}, premium="healthy", premium_m=12)


@pytest.mark.parametrize(
    ("formula", "right"),
    [
        (P(INCOME) / 12, 53.2996821803),
        (state_annuity(STANDARD, "healthy", "sick", 15, waiting=0.5), 0.406615159515),
        (state_annuity(STANDARD, "healthy", "sick"), 1.96220627947),
    ],
    ids=["monthly", "waiting period", "for life"],
)
def test_the_sickness_death_model(formula, right):
    assert evaluate(formula, BASIS) == pytest.approx(right, rel=1e-10)


def sick_for(start, time, least, spell=0):
    """The probability to have been in state 1 for the last `least` years."""
    if time >= least:
        return expm(Q * (time - least))[start, 1] * math.exp(-0.8 * least)
    return math.exp(-0.8 * time) * (start == 1 and spell + time >= least)


def values(formula):
    """By the evaluators' equations, in both of them, and from the definition."""
    defined = formula.defined.defined if isinstance(formula, state_annuity) else formula.defined
    compiled = lambdify(x, formula, BASIS)(0)
    return [evaluate(formula, BASIS), compiled, float(evaluate(defined, BASIS, digits=8))]


@pytest.mark.parametrize(("start", "spell"), [(0, 0), (1, 0), (1, 0.2), (1, 1)])
def test_a_waiting_period_with_a_limit(start, spell):
    def rate(u):
        paying = sick_for(start, u, 0.5, spell) - sick_for(start, u, 1.75, spell)
        return math.exp(-DELTA * u) * paying

    right = quad(rate, 0, 3, points=[0.3, 0.5, 0.75, 1.55, 1.75])[0]
    annuity = state_annuity(LEVEL, start, 1, 3, 2, waiting=0.5, limit=1.25, spell=spell)
    assert evaluate(annuity, BASIS) == pytest.approx(right, rel=1e-9)
    assert lambdify(x, annuity, BASIS)(0) == pytest.approx(right, rel=1e-9)


def test_the_definition_of_a_waiting_period():
    annuity = state_annuity(LEVEL, 1, 1, 1, waiting=0.5, spell=0.2)
    assert values(annuity) == pytest.approx([evaluate(annuity, BASIS)] * 3, rel=1e-7)


@pytest.mark.parametrize("due", [True, False])
@pytest.mark.parametrize(("start", "spell"), [(0, 0), (1, 0), (1, 0.25)])
def test_instalments_after_a_waiting_period(due, start, spell):
    """In arrears, nothing is owed for a spell that has only just lasted the waiting period."""
    dates, least = (np.arange(8) + (not due)) / 4, 0.5 + 1e-12 * (not due)
    right = sum(math.exp(-DELTA * u) * sick_for(start, u, least, spell) / 4 for u in dates)
    annuity = state_annuity(LEVEL, start, 1, 2, 0.1, m=4, due=due, waiting=0.5, spell=spell)
    assert values(annuity) == pytest.approx([right] * 3, rel=1e-7)


def test_a_sum_at_the_end_of_the_quarter():
    dead = np.diff([expm(Q * k / 4)[0, 2] for k in range(9)])
    right = dead @ 1.05 ** (-np.arange(1, 9) / 4)
    assert values(state_insurance(LEVEL, 0, 2, 2, 0.1, m=4)) == pytest.approx([right] * 3, rel=1e-7)


QUARTERLY = Policy(LEVEL, 2, rates={1: payable("4 + t", m=4)}, premium=0, premium_m=2)
IN_LUMPS = Policy(
    LEVEL,
    2,
    lumps={(1, k / 4): 1 + k / 16 for k in range(1, 9)},
    premium={(0, k / 2): 0.5 for k in range(4)},
)


@pytest.mark.parametrize("symbol", [V, V_retro, loss_variance])
def test_instalments_are_lump_sums(symbol):
    found, right = (evaluate(symbol(c, 0.6), BASIS) for c in (QUARTERLY, IN_LUMPS))
    assert found == pytest.approx(right)


def test_a_reserve_leaves_out_the_arrears_of_the_period_just_ended():
    found, with_them = (evaluate(V(c, 1, 1), BASIS) for c in (QUARTERLY, IN_LUMPS))
    assert found == pytest.approx(with_them - 1.25)


def test_the_retrospective_reserve_under_a_waiting_period():
    weights = {0: 1, 1: payable(1, limit=0.5)}
    policy = Policy(LEVEL, 3, rates={1: payable(1, m=12, waiting=0.5)}, premium=weights)
    assert evaluate(V_retro(policy, 3), BASIS) == pytest.approx(0, abs=1e-14)


def test_policies_of_other_terms_and_timings_add():
    short = Policy(LEVEL, 1, rates={1: payable(1, m=2)}, sums={(0, 2): payable(1, m=0.75)})
    long = Policy(LEVEL, 2, rates={1: payable(3, m=2, due=True)})
    parts = sum(evaluate(V(c, 0), BASIS) for c in (short, long))
    assert evaluate(V(short + long, 0), BASIS) == pytest.approx(parts)
    assert parse(str(short + long)) == short + long


def test_expenses_fall_on_claims_and_premiums():
    def policy(amount):
        terms = {"rates": {1: payable(1, m=2)}, "sums": {(0, 2): payable(amount, m=1)}}
        return Policy(LEVEL, 2, **terms, premium=0, premium_m=1)

    gross = P(with_expenses(policy(10), per_premium=0.2, settlement=1))
    assert evaluate(gross, BASIS) == pytest.approx(evaluate(P(policy(11)), BASIS) / 0.8)


def test_a_profit_test_takes_instalments():
    test = profit_test(QUARTERLY, premium=2, reserves=0)
    value = evaluate(V(with_premium(QUARTERLY, 2), 0), BASIS)
    assert evaluate(npv(test, 0.05), BASIS) == pytest.approx(-value)


@pytest.mark.parametrize(
    ("states", "single"),
    [
        (state_annuity(alive_dead(x), "alive", "alive", n, m=1, due=True), adue(x, n)),
        (state_annuity(alive_dead(x), "alive", "alive", m=12), aimm(x, m=12)),
        (state_insurance(alive_dead(x), "alive", "dead", n, m=1), A_term(x, n)),
    ],
)
def test_two_states_give_the_single_life_values(states, single):
    assert check(states, single).verdict == "proved"


WAITING = Policy(LEVEL, 2, rates={1: payable(1, waiting=0.5)}, premium=0)


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: evaluate(loss_variance(WAITING, 0), BASIS), "waiting period"),
        (lambda: evaluate(risk_premium(WAITING, 1, 0), BASIS), "waiting period"),
        (lambda: evaluate(npv(profit_test(WAITING), 0.1), BASIS), "waiting period"),
        (lambda: surplus(QUARTERLY, LEVEL, 1), "continuously"),
        (lambda: QUARTERLY.derive("thiele"), "continuously"),
        (lambda: payable(1, m=0), "above 0"),
        (lambda: Policy(LEVEL, 2, sums={(0, 1): payable(1, waiting=1)}), "no waiting"),
        (lambda: Policy(LEVEL, 2, premium_m=12), "premium_m"),
        (lambda: Policy(MarkovChain({(0, 1): 0.1}), 2, rates={0: payable(1, m=2)}), "a chain"),
    ],
)
def test_refusals(action, message):
    with pytest.raises(SymactError, match=message):
        action()
