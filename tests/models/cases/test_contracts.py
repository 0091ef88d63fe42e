"""Worked problems on reserves, losses and expenses."""

import pytest
from corpus import PATIENT
from sympy import sqrt

from symact import *  # noqa: F403

# ruff: noqa: F405


def agree(basis, *pairs):
    found = [evaluate(formula, basis, timeout=PATIENT) for formula, _ in pairs]
    assert found == pytest.approx([answer for _, answer in pairs], rel=1e-9, abs=1e-9)


def table(rate, *rates):
    return Basis(LifeTable(q=rates), i=rate)


def test_realised_loss():
    premium = 50000 * 0.13264232 * d / (1 - 0.13264232)
    c = with_premium(50000 * whole_life(40), premium)
    agree(Basis(i=0.06), (outcome(loss(c, 10), 19.5), 24543.07298663))


def test_reserves_on_a_short_table():
    c, basis = (
        whole_life(80),
        Basis(LifeTable(lx=[250, 217, 161, 107, 62, 28, 0], start=80), i=0.065),
    )
    terminal = [
        0,
        0.1804449898052,
        0.300208918439,
        0.4106929779014,
        0.5271536640306,
        0.6679565716893,
    ]
    initial = [
        0.271010564461,
        0.4514555542662,
        0.5712194829,
        0.6817035423623,
        0.7981642284916,
        0.9389671361502,
    ]
    agree(basis, (P(c), initial[0]), (V_retro(c, 3), terminal[3]))
    agree(basis, *((V(c, k), each) for k, each in enumerate(terminal)))
    agree(basis, *((initial_reserve(c, k), each) for k, each in enumerate(initial)))


def test_de_moivre_whole_life():
    c = 50000 * whole_life(35)
    agree(
        Basis(DeMoivre(100), i=0.055),
        (P(c), 969.5067603115),
        (V(c, 10), 2886.612844268),
        (V_retro(c, 10), 2886.612844268),
        (variance(loss(c, 10)), 293321044.4366),
    )


@pytest.mark.parametrize(
    ("kind", "rate", "expected", "deviation"),
    [
        (term, 0.17, 42272.26771093, 2196.181712342),
        (pure_endowment, 0.23, -12859.30936276, 1881.815760503),
    ],
)
def test_loss_at_a_stated_premium(kind, rate, expected, deviation):
    L = loss(55000 * with_premium(kind(0, 3), rate), 1)
    agree(table(0.06, 0.5, 0.98, 0.97), (mean(L), expected), (sqrt(variance(L)), deviation))


def test_loss_of_an_endowment():
    L = loss(80000 * endowment(0, 3), 1)
    agree(
        table(0.06, 0.02, 0.05, 0.1), (mean(L), 24899.46337363), (sqrt(variance(L)), 5974.568927592)
    )


def test_continuous_loss():
    c = 40000 * whole_life(45, continuous=True)
    L = loss(c, 15)
    agree(
        Basis(DeMoivre(100), delta=0.07),
        (V(c, 15), 4355.770653215),
        (variance(L), 188137779.8577),
        (probability(mean(L) < L), 0.3901274861377),
        (quantile(L, 0.25), -7066.716744456),
    )


def test_growing_benefit_and_premium():
    c = contract(x, death="b1*(1 + rb)^(t - 1)", premiums="(1 + rp)^t")
    answer = "Sum(b1*(1 + rb)^(k - 1)*v^k*(p(x, k - 1) - p(x, k)), (k, 1, oo))/Sum((1 + rp)^k*v^k*p(x, k), (k, 0, oo))"
    assert check(P(c), answer, given="rb > -1, rp > -1", timeout=PATIENT)


def test_listed_benefits():
    c, basis = contract(0, death=[10000, 5000, 4000, 1000]), table(0.06, 0.01, 0.02, 0.01, 0.02)
    reserves = [-32.60357524771, -68.20135638552, -45.02118915544, 0]
    losses = [-63.88911368374, -63.88911368374, 3709.695791977, 0]
    agree(basis, (P(c), 63.88911368374), *((V(c, k), each) for k, each in enumerate(reserves, 1)))
    agree(basis, *((outcome(cash_loss(c, k), 2.5), each) for k, each in enumerate(losses)))


def test_benefits_that_include_the_reserve():
    agree(
        Basis(ConstantForce(0.01), i=0.08), (P(contract(40, death=1000, reserve=1)), 9.213116898918)
    )
    agree(
        Basis(ConstantForce(0.02), i=0.08),
        (P(contract(40, 7, death=1000, reserve=1)), 18.334561753),
    )
    c = contract(0, 4, death=10000, maturity=10000, reserve=1)
    agree(table(0.06, 0.00439537, 0.00475767, 0.00511418, 0.00548678), (P(c), 2202.863935701))


def test_variance_near_the_end_of_the_term():
    c = with_premium(1000 * term(0, 2), 60 * v - 10.23)
    agree(table(0.07, 0.05, 0.06), (variance(loss(c)), 81519.75550147))
    c = with_premium(1000 * endowment(0, 3), 1000 * v - 653.6745)
    agree(table(0.06, 0.05, 0.1, 0.5), (variance(loss(c)), 25459.00222228))


def test_continuous_growth():
    c = contract(0, death="1000*exp(0.03*t)", premiums="exp(0.02*t)", continuous=True)
    agree(Basis(ConstantForce(0.01), delta=0.06), (P(c), 12.5), (V(c, 10), 32.11401235396))


def test_gross_and_expense_reserves():
    c = 40000 * whole_life(45)
    g = with_expenses(
        c, initial=500, per_premium=(0.05, 0.01), yearly=20, per_sum=0.0012, settlement=600
    )
    agree(
        Basis(DeMoivre(95), i=0.045),
        (P(g), 1262.439006178),
        (V(g, 10), 3858.739985565),
        (V(c, 10), 4285.962802133),
        (expense_reserve(g, 10), -427.222816568),
    )


def test_gross_reserve_from_published_values():
    g = with_premium(
        with_expenses(90000 * term(x, 20, pay=10), per_premium=0.01, yearly=275, per_sum=0.0025),
        1532.416116,
    )
    cover, annuity = (
        (lambda n: A(x + 5) - E(x + 5, n) * A(x + 5 + n)),
        (lambda n: (1 - cover(n) - E(x + 5, n)) / d),
    )
    formula = 90000 * cover(15) + 500 * annuity(15) - 0.99 * P(g) * annuity(5)
    assert check(V(g, 5), formula, timeout=PATIENT)
    values = {
        A(x + 5): 0.20695786,
        A(x + 10): 0.25504797,
        A(x + 20): 0.37609614,
        E(x + 5, 5): 0.728300687,
        E(x + 5, 15): 0.524456813 * 0.705463729,
    }
    agree(Basis(i=0.06), (formula.xreplace({**values, P(g): 1532.416116}), 4355.161360115))


def test_first_gross_reserves():
    g = with_premium(
        with_expenses(50000 * whole_life(0), yearly=(700, 1000), per_premium=(0.05, 0.01)),
        1250.889159,
    )
    agree(
        table(0.06, 0.00099206, 0.00102376),
        (V_retro(g, 1), 468.5071703364),
        (V_retro(g, 2), 698.8281162835),
    )


def test_between_anniversaries():
    c, answers = (
        with_premium(1000 * term(0, 1), 250),
        [705.717999326, 711.422510348, 717.1102221602, 722.7776356153, 728.4210526316],
    )
    agree(
        table(0.06, 0.05),
        *((asset_share(c, k / 5, opening=450), each) for k, each in enumerate(answers, 1)),
    )


def test_premium_with_withdrawals():
    model = Decrements(
        dx={"death": [54, 75, 80]}, lx=[10000, 9923, 9847, 9767], rest="withdrawal", start=50
    )
    agree(Basis(i=0.07), (P(contract(life(50, model), 3, death={"death": 20000})), 130.0676138739))


def test_asset_share():
    c = contract(life(0, Decrements(q={1: 0.04, 2: 0.05})), death={1: 50000, 2: 6000})
    g = with_premium(with_expenses(c, per_premium=0.06), 550)
    agree(Basis(i=0.065), (asset_share(g, 1, opening=6700), 5918.796703297))


def test_continuous_premium_by_cause():
    c = contract(life(0, Decrements({1: 0.02, 2: 0.04})), death={1: 3, 2: 1}, continuous=True)
    agree(Basis(delta=0.05), (P(c), 0.1))
