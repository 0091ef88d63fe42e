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
