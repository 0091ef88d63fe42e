"""Limiting ages, and inputs that move with time."""

import math

import pytest
from corpus import PATIENT
from mutants import proof_of

from symact import (
    Basis,
    ConstantForce,
    PoissonProcess,
    SchemeAccount,
    SpreadFund,
    SymactError,
    V,
    check,
    contract,
    evaluate,
    parse,
    pure_endowment,
    s,
    t,
    with_expenses,
    with_premium,
)

BASIS = Basis(ConstantForce(0.02), delta=0.03)


@pytest.mark.parametrize(
    "claim",
    [
        'transition(alive_dead(40), "alive", "alive", 0, 60) > 0 given DeMoivre(100)',
        'occupancy(alive_dead(98), "alive", 0, 2) > 0 given LifeTable(q=(0.5, 1), start=98)',
        "transition(MultiState({(0, 1): 1/(10 - t)}), 0, 0, 0, t) > 0",
        "Piecewise((1, transition(MultiState({(0, 1): 1/(10 - t)}), 0, 0, t) > 0), (0, True)) == 1",
        "0^transition(MultiState({(0, 1): 1/(10 - t)}), 0, 0, t) == 0",
        "discount_factor(MultiState({(0, 1): 0.1}, delta=1/(10 - t)), 0, t) > 0",
    ],
)
def test_a_probability_is_0_at_a_pole_of_its_intensity(claim):
    assert proof_of(claim) is None


def test_a_probability_stays_above_0_without_a_pole():
    assert check("transition(MultiState({(0, 1): Makeham(A, B, c)}), 0, 0, t) > 0", timeout=PATIENT)


def test_a_negative_intensity_is_no_counterexample():
    assert check('intensity(disability(), "active", "dead", 5) >= 0').verdict != "refuted"


def test_t_is_the_time_of_payment_at_maturity():
    expected = pytest.approx(1.03**10 * math.exp(-0.25))
    indexed = contract(40, 10, maturity=1.03**t)
    settled = with_expenses(pure_endowment(40, 10), settlement=1.03**t - 1)
    for each in (indexed, settled):
        assert evaluate(V(with_premium(each, 0), t), BASIS, at={t: 5}) == expected


@pytest.mark.parametrize(
    "make",
    [
        lambda: PoissonProcess("2*t"),
        lambda: SchemeAccount(first=2).fund(0),
        lambda: parse("MultiState({(0, 1): x/1000})").scaled({(0, 1): "x/50"}),
        lambda: SpreadFund(100, 10, 0.2, "10*1.02^n"),
        lambda: contract(40, 10, death=1, reserve=t / 10),
        lambda: parse("with_expenses(zillmer(endowment(40, 10), 0.01), yearly=1)"),
    ],
)
def test_what_would_be_misread_is_refused(make):
    with pytest.raises(SymactError):
        make()


def test_a_count_against_a_duration():
    found = PoissonProcess(2).probability("N(1) >= s")
    assert evaluate(found, at={s: 1.5}) == pytest.approx(1 - 3 * math.exp(-2))


def test_an_annuity_certain_for_a_lifetime():
    assert check("mean(adue(certain(curtate_lifetime(x) + 1))) == adue(x)", timeout=PATIENT)
    with pytest.raises(SymactError, match="for every lifetime"):
        check("mean(adue(certain(lifetime(x)))) == adue(x)")
