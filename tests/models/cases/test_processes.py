"""Worked problems on random walks, lifetimes and Poisson processes."""

import pytest
from corpus import PATIENT

from symact import Lifetimes, PoissonProcess, RandomWalk, check, evaluate

WALK, TWO, THREE = RandomWalk("p"), PoissonProcess(2), PoissonProcess(3)
PAIR, TWINS = Lifetimes(20, 15), Lifetimes("theta", "theta")
FIRST, LAST = "Min(T(1), T(2))", "Max(T(1), T(2))"
PARETO = "Piecewise((6/t^7, t > 1), (0, True))"

NUMBERS = [
    (RandomWalk(0.55).probability, ["X(4) == -2"], 0.200475),
    (RandomWalk(0.55).mean, ["X(4)"], 0.4),
    (RandomWalk(0.55).variance, ["X(4)"], 3.96),
    (RandomWalk("18/38", start=100, step=50).hitting, [400, 0], 0.1772923206055),
    (RandomWalk(0.55).hitting, [10, -5], 0.6661876933472),
    (RandomWalk(0.5).probability, ["X(n + 1) == X(n) + 1", "X(n) == n"], 0.5),
    (PoissonProcess(0.5).probability, ["S(4) > 10"], 0.2650259152974),
    (Lifetimes(2, 3, 4, 10).mean, ["Min(T(1), T(2), T(3), T(4))"], 0.8450704225352),
    (Lifetimes(20, 30, 50).mean, ["Max(T(1), T(2), T(3))"], 64.64170506912),
    (
        lambda f: Lifetimes(PARETO, PARETO, PARETO).mean(f),
        ["Min(T(1), T(2), T(3))"],
        1.058823529412,
    ),
    (PAIR.mean, [FIRST], 8.571428571429),
    (PAIR.mean, [LAST], 26.42857142857),
    (PAIR.probability, ["T(1) < T(2)"], 0.4285714285714),
    (TWO.probability, ["N(5) == 4"], 0.01891663740104),
    (TWO.probability, [{5: 4, 6: 9, 10: 15}], 8.3382570247e-05),
    (TWO.probability, ["N(5) - N(2) == 3, N(7) - N(6) == 4"], 0.00805110306966),
    (TWO.probability, ["N(2) + N(5) == 4"], 0.006083590588173),
    (TWO.mean, ["2*N(3) - 4*N(5)"], -28),
    (TWO.variance, [2 * TWO(3) - 4 * TWO(5)], 88),
    (TWO.mean, ["N(5) - 2*N(6) + 3*N(10)"], 46),
    (TWO.variance, ["N(5) - 2*N(6) + 3*N(10)"], 114),
    (TWO.covariance, ["N(5) - 2*N(6)", "3*N(10)"], -42),
    (THREE.probability, ["N(5) == 7", "N(3) == 2"], 0.160623141048),
    (THREE.mean, ["2*N(5) - 3*N(7)", "N(3) == 2"], -26),
    (THREE.variance, ["N(5)", "N(2) == 3"], 9),
    (THREE.variance, ["N(5) - N(2)", "N(2) == 3"], 9),
    (THREE.variance, ["2*N(5) - 3*N(7)", "N(3) == 2"], 60),
    (PoissonProcess(40).probability, ["N(5/60) == 0", "N(15/60) == 3"], 0.2962962962963),
    (THREE.mean, ["N(1)", "N(3) == 2"], 0.6666666666667),
    (THREE.variance, ["N(1)", "N(3) == 2"], 0.4444444444444),
    (THREE.mean, ["2*N(1) - 3*N(7)", "N(3) == 2"], -40.66666666667),
    (THREE.probability, [THREE.arrival(3) > 5], 3.930844818448e-05),
    (THREE.mean, ["S(3)"], 1),
    (THREE.variance, ["S(3)"], 0.3333333333333),
    (THREE.probability, ["S(2) > 3, S(5) > 7"], 3.483428260583e-06),
    (THREE.mean, [THREE.wait(6)], 0.3333333333333),
    (THREE.variance, ["T(6)"], 0.1111111111111),
    (THREE.covariance, ["T(3)", "T(8)"], 0),
    (THREE.covariance, ["S(2)", "S(9)"], 0.2222222222222),
    (THREE.probability, ["S(3) > 7", "N(4) == 1"], 0.001234098040867),
    (THREE.mean, ["S(2)", "N(4) == 3"], 2),
    (THREE.mean, ["S(3)", "N(4) == 1"], 4.666666666667),
    (THREE.probability, ["T(3) > 5", "N(4) == 1"], 3.059023205018e-07),
]
FORMULAS = [
    (WALK.probability, ["X(3) == -1, X(6) == 2"], "3*p^4*(1 - p)^2"),
    (WALK.probability, [{5: 1, 10: 4, 16: 2}], "750*p^9*(1 - p)^7"),
    (WALK.covariance, ["X(m)", "X(n)", "m <= n"], "4*m*p*(1 - p)"),
    (WALK.variance, ["X(n) - X(m)", "m <= n"], "4*p*(1 - p)*(n - m)"),
    (WALK.variance, ["a*X(n) + b*X(m)", "m <= n"], "4*p*(1 - p)*(a^2*(n - m) + m*(a + b)^2)"),
    (WALK.variance, ["2*X(4) - 3"], "64*p*(1 - p)"),
    (WALK.variance, ["3*X(2) - 2*X(5) - 2"], "56*p*(1 - p)"),
    (WALK.variance, ["3*X(4) - 2*X(5) + 4*X(10)"], "736*p*(1 - p)"),
    (WALK.probability, ["X(10) == 4"], "120*p^7*(1 - p)^3"),
    (WALK.probability, [{4: -2, 10: 2}], "24*p^6*(1 - p)^4"),
    (WALK.probability, [{3: -1, 9: 3, 14: 6}], "90*p^10*(1 - p)^4"),
    (WALK.variance, ["X(7)"], "28*p*(1 - p)"),
    (WALK.variance, ["5 - X(3) - 2*X(10) + 3*X(20)"], "388*p*(1 - p)"),
    (WALK.covariance, ["5*X(10) - 2*X(3)", "5 - X(4) + X(7)"], "60*p*(1 - p)"),
    (WALK.hitting, ["n", "-m", "p != 1/2"], "(1 - ((1 - p)/p)^m)/(1 - ((1 - p)/p)^(m + n))"),
    (RandomWalk(0.5).hitting, ["n", "-m"], "m/(m + n)"),
    (TWINS.density, [FIRST], "2*exp(-2*t/theta)/theta"),
    (TWINS.mean, [FIRST], "theta/2"),
    (TWINS.variance, [FIRST], "theta^2/4"),
    (TWINS.density, [LAST], "2*exp(-t/theta)/theta - 2*exp(-2*t/theta)/theta"),
    (TWINS.mean, [LAST], "3*theta/2"),
    (TWINS.variance, [LAST], "5*theta^2/4"),
    (THREE.density, ["T(6)"], "3*exp(-3*t)"),
]


@pytest.mark.parametrize(("question", "arguments", "answer"), NUMBERS)
def test_numbers(question, arguments, answer):
    assert evaluate(question(*arguments)) == pytest.approx(answer, rel=1e-10, abs=0)


@pytest.mark.parametrize(("question", "arguments", "answer"), FORMULAS)
def test_formulas(question, arguments, answer):
    assert check(question(*arguments), answer, given="0 < p < 1, theta > 0", timeout=PATIENT)
