"""A value does not depend on how it is written, and a formula keeps its conditions."""

import math

import pytest
import sympy
from sympy import symbols

from symact import (
    Basis,
    ConstantForce,
    MarkovChain,
    P,
    PoissonProcess,
    Quantity,
    RandomWalk,
    SpreadFund,
    SymactError,
    UndefinedError,
    V,
    V_retro,
    contract,
    covariance,
    e_complete,
    evaluate,
    joint,
    lambdify,
    lifetime,
    mean,
    p,
    q,
    q_multiple,
    shocked,
    single_premium,
    sult,
    term,
    variance,
    whole_life,
    with_expenses,
    with_premium,
    x,
    y,
)

BASIS, LEVEL = Basis(sult, i=0.05), Basis(ConstantForce(0.01))
a, b = symbols("a b")


def makeham(age, years):
    c = 1.124
    return math.exp(-0.00022 * years - 2.7e-6 * c**age * (c**years - 1) / math.log(c))


def dying(year):
    return (makeham(40, year - 1) - makeham(40, year)) / 1.05**year


@pytest.mark.parametrize(
    "c",
    [
        contract(40, death=[0, 0, 1000]),
        contract(40, death=[a, a, 1000]),
        contract(40, 3, death="Piecewise((0, t <= 2), (1000, True))", maturity=a),
        contract(40, 3, death="500*(t - 1)*(t - 2)"),
        1000 * term(40, 3, pay=2) - 1000 * term(40, 2),
    ],
)
def test_no_claim_costs_no_settlement(c):
    found = evaluate(single_premium(with_expenses(c, settlement=50)), BASIS, at={a: 0})
    assert found == pytest.approx(1050 * dying(3), rel=1e-12)


@pytest.mark.parametrize("n", [10, 20])
def test_the_reserve_paid_is_that_of_the_contract_valued(n):
    inner = contract(45, n, death=100000, reserve=1)
    c = with_premium(with_expenses(inner, per_premium=0.01, yearly=48), 2250)
    account = 0
    for age in range(45, 55):
        account = (account + 0.99 * 2250 - 48) * 1.05 - 100000 * 1.2 * (1 - makeham(age, 1))
    basis = Basis(q_multiple(sult, 1.2), i=0.05)
    assert evaluate(V_retro(c, 10), basis) == pytest.approx(account, rel=1e-11)


def test_a_gross_reserve_that_is_paid_out_follows_its_recursion():
    c = with_expenses(2 * contract(45, 5, death=500, maturity=100, reserve=0.5), yearly=3)
    now, later, premium, dead = (evaluate(each, BASIS) for each in (V(c, 2), V(c, 3), P(c), q(47)))
    owed = dead * (1000 + later / 2) + (1 - dead) * later
    assert (now + premium - 3) * 1.05 == pytest.approx(owed, rel=1e-12)
    with pytest.raises(SymactError, match="each part"):
        with_expenses(contract(45, 5, death=1, reserve=1) + whole_life(45), yearly=1)


@pytest.mark.parametrize(
    ("formula", "point", "value"),
    [
        (p(joint(shocked(40, a), shocked(50, b)), 10), {a: 0.02, b: 0.02}, math.exp(-0.6)),
        (e_complete(joint(shocked(40, a), shocked(50, 0.02))), {a: 0.02}, 1 / 0.06),
        (p(joint(shocked(40, a), shocked(50, a)), 10), {a: 0.02}, math.exp(-0.4)),
        (covariance(lifetime(x), lifetime(40)), {x: 40}, 0),
        (variance(lifetime(x) - lifetime(y)), {x: 40, y: 40}, 20000),
    ],
)
def test_two_lives_or_shocks_stay_two(formula, point, value):
    expected = pytest.approx(value, rel=1e-9, abs=1e-9)
    assert evaluate(formula, LEVEL, at=point) == expected
    assert evaluate(formula.subs(point), LEVEL) == expected
    assert evaluate(formula.subs(point, simultaneous=True), LEVEL) == expected
    assert (
        evaluate(formula.xreplace({k: sympy.nsimplify(v) for k, v in point.items()}), LEVEL)
        == expected
    )


@pytest.mark.parametrize(
    ("formula", "inside", "outside", "value"),
    [
        (
            lambda: RandomWalk(0.4, start="k", step=2).hitting(0, before=10),
            {"k": 2},
            {"k": 3},
            195 / 211,
        ),
        (
            lambda: MarkovChain({(0, 1): "a"}, initial=0).probability("X(3) == 0"),
            {"a": 0.5},
            {"a": 1.5},
            1 / 8,
        ),
        (lambda: MarkovChain({(0, 1): "a"}).matrix(2)[0, 0], {"a": 0.5}, {"a": 1.5}, 1 / 4),
        (lambda: MarkovChain({(0, 1): "a"}).hitting(1, start=0), {"a": 0.5}, {"a": 0}, 1),
        (
            lambda: MarkovChain({(0, 1): "a", (1, 0): 0.5}).stationary()[0],
            {"a": 0.5},
            {"a": 2},
            1 / 2,
        ),
        (
            lambda: PoissonProcess(2).covariance("N(s)", "N(t)", "s <= t"),
            {"s": 1, "t": 2},
            {"s": 3, "t": 2},
            2,
        ),
        (lambda: PoissonProcess("r").mean("N(3)"), {"r": 2}, {"r": -1}, 6),
        (lambda: RandomWalk("p").variance("X(n)"), {"p": 0.5, "n": 3}, {"p": 0.5, "n": 2.5}, 3),
    ],
)
def test_a_formula_of_a_process_keeps_its_conditions(formula, inside, outside, value):
    found = formula()
    assert evaluate(found, at=inside) == pytest.approx(value)
    with pytest.raises(UndefinedError, match="the formula needs"):
        evaluate(found, at=outside)
    with pytest.raises(UndefinedError, match="the formula needs"):
        lambdify(list(outside), found)(*outside.values())


def test_nothing_random_is_taken_for_a_constant():
    class doubled(Quantity):
        age: float

        def definition(self):
            return 2 * lifetime(self.age)

    assert evaluate(variance(doubled(40)), LEVEL) == pytest.approx(40000)
    with pytest.raises(SymactError, match="unspecified"):
        variance(SpreadFund().path(2).doit())
    with pytest.raises(SymactError, match="sympy.stats"):
        from sympy.stats import Normal

        mean(Normal("Z", 0, 1))
    with pytest.raises(SymactError, match="different models"):
        evaluate(mean(PoissonProcess(1)(1) * lifetime(40)), LEVEL)
