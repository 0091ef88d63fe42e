"""Worked problems on several lives."""

import pytest
from corpus import PATIENT

from symact import *  # noqa: F403

# ruff: noqa: F405

U, W = life(x, "ConstantForce(mu1)"), life(y, "ConstantForce(mu2)")
SU, SW = shocked(U, parse("lam")), shocked(W, parse("lam"))
PARETO = JointLaw(density="6/(1 + s + t)^4").lives
SKEW = JointLaw(density="12/(1 + 2*s + 3*t)^3").lives


def uniform(*ages, omega=100):
    return [life(age, DeMoivre(omega)) for age in ages]


def constant(*forces):
    return [life(0, ConstantForce(force)) for force in forces]


def tabled(*probabilities):
    return [
        life(0, LifeTable(q=[1 - exact for exact in map(parse, each.split())]))
        for each in probabilities
    ]


def pair(**given):
    return JointLaw(**given, limits=10).lives


FORMULAS = [
    (p(joint(*pair(survival="(10 - s)^3*(10 - t)/10^4")), t), "(10 - t)^4/10000", "t <= 10"),
    (p(joint(*pair(survival="(10 - s)^2*(10 - t)^2/10^4")), t), "(10 - t)^4/10000", "t <= 10"),
    (p(joint(*SKEW), t), "1/(1 + 5*t)", ()),
    (density(joint(*SKEW), t), "5/(1 + 5*t)^2", ()),
    (p(joint(*uniform(40, 50)), t), "(60 - t)*(50 - t)/3000", "t <= 50"),
    (density(joint(*uniform(40, 50)), t), "(110 - 2*t)/3000", "t < 50"),
    (mu(joint(*uniform(40, 50)), t), "(110 - 2*t)/((60 - t)*(50 - t))", "t < 50"),
    (mu(joint(*uniform(50, 60)), t), "(90 - 2*t)/((50 - t)*(40 - t))", "t < 40"),
    (p(joint(*uniform(50, 60)), t), "(50 - t)*(40 - t)/2000", "t <= 40"),
    (e_complete(joint(U, W)), "1/(mu1 + mu2)", ()),
    (variance(lifetime(joint(U, W))), "1/(mu1 + mu2)^2", ()),
    (e_curtate(joint(U, W)), "1/(exp(mu1 + mu2) - 1)", ()),
    (q(last(*pair(cdf="s^3*t/10^4")), t), "Piecewise((t^4/10000, t <= 10), (1, True))", ()),
    (q(last(*pair(cdf="s^2*t^2/10^4")), t), "Piecewise((t^4/10000, t <= 10), (1, True))", ()),
    (
        q(last(*uniform(40, 50)), t),
        "Piecewise((t^2/3000, t <= 50), (t/60, t <= 60), (1, True))",
        (),
    ),
    (
        density(last(*uniform(40, 50)), t),
        "Piecewise((t/1500, t < 50), (1/60, t < 60), (0, True))",
        (),
    ),
    (q_together(SU, SW), "lam/(mu1 + mu2 + lam)", ()),
    (density(SU, t), "(mu1 + lam)*exp(-(mu1 + lam)*t)", ()),
    (density(SW, t), "(mu2 + lam)*exp(-(mu2 + lam)*t)", ()),
    (density(joint(SU, SW), t), "(mu1 + mu2 + lam)*exp(-(mu1 + mu2 + lam)*t)", ()),
    (
        density(last(SU, SW), t),
        "(mu1 + lam)*exp(-(mu1 + lam)*t) + (mu2 + lam)*exp(-(mu2 + lam)*t) - (mu1 + mu2 + lam)*exp(-(mu1 + mu2 + lam)*t)",
        (),
    ),
    (Abar(joint(U, W)), "(mu1 + mu2)/(mu1 + mu2 + delta)", ()),
    (
        Abar(last(U, W)),
        "mu1/(mu1 + delta) + mu2/(mu2 + delta) - (mu1 + mu2)/(mu1 + mu2 + delta)",
        (),
    ),
    (Abar_first(U, W), "mu1/(mu1 + mu2 + delta)", ()),
]


@pytest.mark.parametrize(("formula", "answer", "given"), FORMULAS, ids=range(len(FORMULAS)))
def test_formulas(formula, answer, given):
    assert check(formula, answer, given=given, timeout=PATIENT)


A50, A70 = uniform(50, 70)
STRUCK = [shocked(w, 0.003) for w in uniform(65, 50, omega=110)]
TABLES = (
    life(60, LifeTable(lx=[88038, 87203, 86291, 85304], start=60)),
    life(70, LifeTable(lx=[76191, 74507, 72717, 70811], start=70)),
)
SLOW, FAST = constant(0.05, 0.08)
BOTH = joint(*constant(0.05, 0.03))
NUMBERS = [
    (e_complete(joint(*PARETO)), 0.5),
    (e_complete(last(*PARETO)), 1.5),
    *(
        (q(joint(*tabled("0.99 0.98 0.98", "0.99 0.97 0.97")), defer=k), each)
        for k, each in enumerate([0.0199, 0.04841694, 0.046025143164])
    ),
    *(
        (p(last(*tabled("0.99 0.99 0.98", "0.98 0.97 0.97")), k), each)
        for k, each in enumerate([0.9998, 0.99901694, 0.996922083164], 1)
    ),
    (covariance(lifetime(joint(A50, A70)), lifetime(A50)), 52.5),
    (covariance(lifetime(joint(A50, A70)), lifetime(last(A50, A70))), 39),
    (q_first(FAST, SLOW, 10), 0.4476727427483),
    (q_first(FAST, SLOW), 0.6153846153846),
    (q_second(life(40, DeMoivre(80)), life(35, DeMoivre(90)), 25), 0.1420454545455),
    (q_second(life(40, DeMoivre(80)), life(35, DeMoivre(90))), 0.3636363636364),
    (p(joint(*STRUCK), 20), 0.3488016791053),
    (p(last(*STRUCK), 20), 0.8022438619421),
    (A_term(joint(*TABLES), 3, rate=0.06), 0.08844686457244),
    (
        (30000 * abar(BOTH) + 10000 * abar(last(*BOTH.args))).subs(i, parse("exp(0.06) - 1")),
        344877.3448773,
    ),
    (
        50000
        * Abar_first(life(35, DeMoivre(90)), life(40, DeMoivre(85)), rate=parse("exp(0.065) - 1")),
        9461.07078794,
    ),
]


@pytest.mark.parametrize(("formula", "answer"), NUMBERS, ids=range(len(NUMBERS)))
def test_numbers(formula, answer):
    assert evaluate(formula, timeout=PATIENT) == pytest.approx(answer, rel=1e-10)


def test_annuities_by_who_is_alive():
    """Paid at 100, 70 or 50 by who is alive, an annuity fixes the joint and the last-survivor one."""
    total = 100 * abar(joint(x, y)) + 70 * abar(reversion(y, x)) + 50 * abar(reversion(x, y))
    answer = 100 * abar(x) + 100 * abar(y) - 5 * (70 * abar(x) + 50 * abar(y) - total)
    assert check(100 * abar(last(x, y)), answer, timeout=PATIENT)
    assert (
        answer.xreplace(
            {
                abar(joint(x, y)): 8,
                abar(reversion(y, x)): 4,
                abar(reversion(x, y)): 2,
                abar(x): 12,
                abar(y): 10,
            }
        )
        == 1400
    )
