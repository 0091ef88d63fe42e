"""Exam problems: a target, the givens, and the answer. They are model-written."""

import math

WHOLE, TERM = "whole_life(x)", "term(40, 10)"
FORTY = "i == 0.05, A(40) == 0.13, A(50) == 0.20"
TEN = f"10000*P({WHOLE}) == 450, 10000*V({WHOLE}, 10) == 4000, i == 7%"
TEN += ", q(x + 10) == 0.04, q(x + 11) == 0.03"
RESERVES = ", ".join(
    f"50000*V({TERM}, {t}) == {v}" for t, v in ((5, 1345), (6, 1206.08), (7, 806.96))
)
RESERVES += ", q(45) == 0.02, q(46) == 0.025, q(47) == 0.03"
SIXTY = ", ".join(f"q({age}) == 0.01" for age in range(30, 90))

WORKED = [
    ("100000*P(whole_life(40))", FORTY, 711.5489874111),
    ("100000*V(whole_life(40), 10)", FORTY, 8045.977011494),
    ("10000*A_term(x, 5)/E(x, 5)", "A_term(x, 5) == 0.28, A_endow(x, 5) == 0.45", 16470.58823529),
    (
        f"V({WHOLE}, n)",
        f"P({WHOLE}) == 0.45, P(term(x, n)) == 0.3, P(pure_endowment(x, n)) == 0.2",
        0.75,
    ),
    ("100000*V(whole_life(40), 10)/A(50)", FORTY, 40229.88505747),
    ("V(whole_life(40), 15)", "adue(40) == 13, adue(55) == 9", 0.3076923076923),
    ("V(whole_life(20), 15)", "V(whole_life(20), 10) == 0.2, V(whole_life(30), 5) == 0.25", 0.4),
    (
        f"1000*(1 - V({WHOLE}, 6))",
        f"1000*(V({WHOLE}, 5) + P({WHOLE})) == 540, q(x + 5) == 0.04, i == 0.07",
        439.7916666667,
    ),
    (f"10000*V({WHOLE}, 11)", TEN, 4543.229166667),
    (f"10000*V({WHOLE}, 12)", TEN, 5198.716709622),
    (
        "1000*A(x + 9)",
        "1000*P(whole_life(x, pay=10)) == 200, 1000*V(whole_life(x, pay=10), 9) == 150",
        350,
    ),
    ("i", RESERVES, 0.04500719838756),
    (f"50000*P({TERM})", RESERVES, 742.9840860108),
    (
        "1000*V(whole_life(x, pay=25), 20)",
        "1000*P(whole_life(x, pay=25)) == 60, 1000*V(whole_life(x, pay=25), 19) == 520, q(x + 19) == 0.02, i == 0.06",
        606.9387755102,
    ),
    ("p(30, 20)", "p(joint(30, 40), 10) == 0.3", 0.3),
    ("p(joint(40, 35), 5)", "p(joint(30, 25), 10) == 0.9, p(joint(30, 25), 15) == 0.8", 8 / 9),
    (
        "200000*A(joint(x, y)) + 100000*A(last(x, y))",
        "A(x) == 0.45, A(y) == 0.4, A(joint(x, y)) == 0.3",
        115000,
    ),
    (
        "10000*adue(joint(x, y)) + 30000*adue(last(x, y))",
        "adue(x) == 8, adue(y) == 7, adue(joint(x, y)) == 5",
        350000,
    ),
    ("75000*P(whole_life(last(x, y)))", "A(last(x, y)) == 0.85, i == 0.07", 27803.73831776),
    (
        "25000*abar(joint(x, y)) + 10000*abar(reversion(y, x)) + 15000*abar(reversion(x, y))",
        "abar(x) == 7, abar(y) == 8, abar(joint(x, y)) == 5",
        190000,
    ),
    ("adue(20)", "adue(20, 60) == 18, E(20, 60) == 0.03, adue(80) == 8", 18.24),
    ("adue(30, 60)", f"{SIXTY}, i == 0.05", sum((0.99 / 1.05) ** k for k in range(60))),
    ("V(endowment(20, 60), 30)", "adue(20, 60) == 19, adue(50, 30) == 14", 5 / 19),
    ("Abar(x)", "A(x) == 0.3, i == 0.06, udd", 0.3 * 0.06 / math.log(1.06)),
    ("q(60.25, 0.5)", "q(60) == 0.1, udd", 0.05 / 0.975),
    ("p(60, 0.5)", "q(60) == 0.19, constant_force", 0.9),
    ("delta", "A(x) == 0.4, adue(x) == 12", -math.log(0.95)),
    ("i", "E(x, 10) == 0.5, p(x, 10) == 0.9", 1.8**0.1 - 1),
    ("i", "aimm(certain(2)) == 1.5", (1 + 7**0.5) / 3 - 1),
    ("p(x, 2)", "p(joint(x, x), 2) == 0.81", 0.9),
    (
        "A(x + 1, moment=2)",
        "A(x, moment=2) == 0.2, q(x) == 0.02, v == 0.95",
        (0.2 / 0.9025 - 0.02) / 0.98,
    ),
    ("e_curtate(61)", "e_curtate(60) == 20, p(60) == 0.98", 20 / 0.98 - 1),
    ("Abar(x, moment=2)", "ConstantForce(mu0), Abar(x) == 0.4", 0.25),
    ("e_complete(50)", "DeMoivre(omega), e_complete(30) == 35", 25),
    ("mu(70)", "Gompertz(B, c), mu(50) == 0.004, mu(60) == 0.01", 0.025),
    (
        "p(80, 10)",
        "Makeham(A, B, c), p(50, 10) == 0.965, p(60, 10) == 0.92, p(70, 10) == 0.8",
        math.exp(math.log(0.8) + math.log(0.8 / 0.92) ** 2 / math.log(0.92 / 0.965)),
    ),
    ("i", "sult, adue(40) == 18.4577565717", 0.05),
    ("K", "K*adue(x) == 1000*A(x), A(x) == 0.25, d == 0.06", 20),
    ("lx(60)", "ConstantForce(mu0), lx(40) == 1000, lx(50) == 900", 810),
    ("p(40, 10)", "DeMoivre(omega), lx(40) == 600, lx(70) == 300", 5 / 6),
    ("e_curtate(97)", "lx(97) == 100, lx(98) == 60, lx(99) == 20, lx(100) == 0", 0.8),
    ("A(99)", "q(99) == 1, i == 0.05", 1 / 1.05),
    ("loss_variance(whole_life(x, continuous=True))", "ConstantForce(mu0), Abar(x) == 0.4", 0.25),
    ("adue(x)", "i == 0, e_curtate(x) == 9", 10),
]

SULT = "sult, i == 5%"
_DEATH = "0.0005 + 0.0000758*exp(0.087*x)"
SICKNESS = (
    'MultiState({("healthy", "sick"): 0.0004 + 0.00000347*exp(0.138*x), '
    f'("healthy", "dead"): {_DEATH}, ("sick", "healthy"): 0.00000347*exp(0.138*(110 - x)), '
    f'("sick", "dead"): 1.4*({_DEATH})}}, age=50)'
)
_COVER = "100000*term(60, 10)"
_TEST = f"profit_test(with_expenses({_COVER}, per_premium=3.5%), premium=1500, acquisition=700, "
_RATES = ["q(60 + k) == 0.01 + 0.001*k", "i == 5.5%"]
_RESERVING = "(CustomLaw(q=0.011 + 0.0011*(x - 60), start=60), 4%)"
_TWO_YEARS = "life(0, CustomLaw(q=Piecewise((0.02, x < 1), (a, True))))"

# Each in one call, as an exam sets it.
AS_SET = {
    "survivors under an uncertain rate": (
        f"sqrt(variance(uncertain(survivors({_TWO_YEARS}, 2, 100000), a, {{0.01: 0.2, 0.02: 0.8}})))",
        [],
        396.591460322,
    ),
    "law from a formula": ("e_complete(75, 10)", ["q(0, t) == t^2/10000"], 8.20952380952),
    "normal approximation": (
        "quantile(normal(survivors(25, 70, 4000)), 0.1)",
        "sult",
        815.094325517,
    ),
    "identity": (
        "single_premium(contract(x, 30, death=Piecewise((0, t <= 10), (1, t <= 20), (2, True)), "
        "continuous=True)) - (E(x,10)*Abar(x+10) + E(x,20)*Abar(x+20) - 2*E(x,30)*Abar(x+30))",
        [],
        0,
    ),
    "percentile under a density": (
        "quantile(present_value(100000*Abar_term(x, 8, defer=2)), 0.9)",
        [
            "density(x, t) == 0.1 for t < 2",
            "density(x, t) == 0.4/t^2 for 2 <= t < 10",
            "delta == 5%",
        ],
        81873.0753078,
    ),
    "first year": (
        "first(k)",
        ["P(whole_life(30))*E(30, k - 1) < A_term(30, 1, defer=k - 1)", SULT],
        33,
    ),
    "Woolhouse against uniform deaths": (
        "P(whole_life(x, premium_m=4))/approximated(P(whole_life(x, premium_m=4)), woolhouse(2))",
        ["i == 5%", "adue(x) == 3.4611", "udd"],
        1.00229735041,
    ),
    "Woolhouse": (
        "G",
        [
            "12000*adue(55, defer=10, m=12) + 300*adue(55) - G*adue(55, 10) == -800",
            "woolhouse(2)",
            SULT,
        ],
        12325.7811254,
    ),
    "law for some ages": (
        "100000*P(whole_life(35, continuous=True))",
        ["mu(x) == 0.01 for x < 70", "delta == 0.05", "Abar(70) == 0.51791"],
        1326.54062939,
    ),
    "geometric benefit": (
        "P(contract(x + 1, death=1000*1.03^t))",
        [
            "P(contract(x, death=1000*1.03^t)) == 110",
            "q(x) == 0.05",
            "i == 0.06",
            "adue(x + 1) == 7.00",
        ],
        116.300459888,
    ),
    "policy fee": (
        "f",
        [
            "G == P(with_expenses(H*whole_life(45, pay=10), per_premium=(1.05, 0.05), "
            "yearly=(100, 20, 20, 20, 20, 20, 20, 20, 20, 20, 10)))",
            "G == g*H + f for all H",
            SULT,
        ],
        50.801355347,
    ),
    "monthly sickness income": (
        f'P(Policy({SICKNESS}, 10, rates={{"sick": payable(24000, m=12)}}, premium="healthy", '
        "premium_m=12))/12",
        "i == 5%",
        53.2996821803,
    ),
    "waiting period": (
        f'state_annuity({SICKNESS}, "healthy", "sick", 15, waiting=0.5)',
        "i == 5%",
        0.406615159515,
    ),
    "sickness for life": (
        f'state_annuity({SICKNESS}, "healthy", "sick")',
        "i == 5%",
        1.96220627947,
    ),
    "joint lives": (
        "P(100000*whole_life(last(60, 55), pay_while=joint(60, 55)))",
        SULT,
        1340.00096508,
    ),
    "profit test": (
        f"npv({_TEST}reserves={_COVER}, reserving={_RESERVING}), 10%)",
        _RATES,
        54.5990425433,
    ),
    "zeroised reserves": (f'V({_TEST}reserves="zeroised"), 5)', _RATES, 658.321970609),
    "gain by source": (
        '1000*gain(with_expenses(100000*whole_life(50), per_premium=5%, yearly=50), 11, "interest", '
        "interest=6%)",
        SULT,
        135672.927475,
    ),
    "universal life": (
        'account(universal_life(45, 20, premium=5000, death=100000, type="A", corridor=1.5, '
        "per_premium=5%, yearly=50, cost=q_multiple(sult, 1.2), cost_interest=4%, credited=5%), 15)",
        [],
        104267.527144,
    ),
    "unit-linked": (
        "npv(with_expenses(unit_linked(50, 3, premium=3000, allocation=(80%, 102%), spread=5%, "
        "growth=6%, management=1%, death=9000), yearly=(400, 60)), 8%)",
        "sult, i == 3%",
        491.31957888,
    ),
    "revalued career average": (
        'normal_cost(DefinedBenefit(65, {"retirement": deferred_pension(x, 65, escalation=2%)}, 2%, '
        'SalaryScale(1), "career", "this_year", revaluation=2.5%), 50, salary=60000)',
        SULT,
        13266.9163958,
    ),
    "yield curve": (
        "P(100000*term(60, 5))",
        ["sult", "spot == (3.2%, 3.5%, 3.8%, 4.1%, 4.3%)"],
        406.906937566,
    ),
}
