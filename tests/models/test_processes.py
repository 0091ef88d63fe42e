"""Processes against simulation and enumeration, with symbols, and with bad input."""

from itertools import accumulate, product

import numpy as np
import pytest
import sympy
from corpus import PATIENT

from symact import Lifetimes, PoissonProcess, RandomWalk, SymactError, check, evaluate

RUNS = 200_000
RANDOM = np.random.default_rng(9)
WAITS = RANDOM.exponential(1 / 1.5, (RUNS, 24))
TIMES = WAITS.cumsum(axis=1)
PROCESS = PoissonProcess(1.5)


def N(time):
    return (np.reshape(time, (-1, 1)) >= TIMES).sum(axis=1)


def S(n):
    return TIMES[:, n - 1]


def T(n):
    return WAITS[:, n - 1]


def agrees(answer, sample):
    return abs(evaluate(answer) - sample.mean()) < 4.5 * sample.std() / len(sample) ** 0.5


@pytest.mark.parametrize(
    ("event", "given", "sample"),
    [
        ("N(1) >= 2, N(3) < 6", None, lambda: (N(1) >= 2) & (N(3) < 6)),
        ("N(1) + N(2) > 4.5", None, lambda: N(1) + N(2) > 4.5),
        ("2*N(1) > N(2)", None, lambda: 2 * N(1) > N(2)),
        ("Or(N(1) == 0, N(2) != 3)", None, lambda: (N(1) == 0) | (N(2) != 3)),
        ("N(1) == 1", "N(2) >= 3", lambda: (N(1) == 1)[N(2) >= 3]),
        ("T(2) > 0.5", "N(2) == 3", lambda: (T(2) > 0.5)[N(2) == 3]),
        ("T(1) < 2*T(3)", None, lambda: T(1) < 2 * T(3)),
        ("S(2) < 1", "S(4) > 2", lambda: (S(2) < 1)[S(4) > 2]),
        ("N(S(1) + 1) == 3", None, lambda: N(S(1) + 1) == 3),
        ("Max(T(1), T(2)) < 1", "N(1) == 1", lambda: (np.maximum(T(1), T(2)) < 1)[N(1) == 1]),
    ],
)
def test_poisson_probabilities_agree_with_simulation(event, given, sample):
    assert agrees(PROCESS.probability(event, given), sample())


@pytest.mark.parametrize(
    ("formula", "given", "sample"),
    [
        ("N(1)*N(2)^2", None, lambda: N(1) * N(2) ** 2),
        (
            "N(1)^3*N(3)",
            "N(2) == 4, N(3) > 4",
            lambda: (N(1) ** 3 * N(3))[(N(2) == 4) & (N(3) > 4)],
        ),
        ("N(1)^2*N(1.5)", "N(2) == 3", lambda: (N(1) ** 2 * N(1.5))[N(2) == 3]),
        ("N(3)", "N(1) > 1", lambda: N(3)[N(1) > 1]),
        ("Max(N(2) - 3, 0)", None, lambda: np.maximum(N(2) - 3, 0)),
        ("0.9^N(2)", "N(1) == 2", lambda: 0.9 ** N(2)[N(1) == 2]),
        ("1/(N(2) + 1)", None, lambda: 1 / (N(2) + 1)),
        ("S(2)*N(1)", None, lambda: S(2) * N(1)),
        ("S(1)*S(3)", "N(2) >= 2", lambda: (S(1) * S(3))[N(2) >= 2]),
        ("exp(-S(3)/5)", None, lambda: np.exp(-S(3) / 5)),
        ("Min(S(2), 1)", None, lambda: np.minimum(S(2), 1)),
        ("N(3)", "S(2) == 1", lambda: N(3)[abs(S(2) - 1) < 0.01]),
    ],
)
def test_poisson_means_agree_with_simulation(formula, given, sample):
    assert agrees(PROCESS.mean(formula, given), sample())


@pytest.mark.parametrize(
    ("formula", "sample"),
    [
        ("Abs(T(1) - T(2))", lambda a, b, c: abs(a - b)),
        (
            "Min(T(1), T(2))*Max(T(1), T(2), T(3))",
            lambda a, b, c: np.minimum(a, b) * np.max([a, b, c], 0),
        ),
        (
            "Min(Max(T(1), T(3)), T(2), 2)",
            lambda a, b, c: np.minimum(np.maximum(a, c), b).clip(0, 2),
        ),
        ("Piecewise((1, T(1) + T(3) < T(2)), (0, True))", lambda a, b, c: a + c < b),
    ],
)
def test_lifetimes_agree_with_simulation(formula, sample):
    from sympy.stats import Uniform

    draws = 1.5 * T(1), 3 * T(2), 1 + 2 * np.exp(-1.5 * T(3))
    assert agrees(Lifetimes(1, 2, Uniform("U", 1, 3)).mean(formula), sample(*draws))


@pytest.mark.parametrize(
    ("event", "holds"),
    [
        ("X(3) > 1, X(7) <= X(3)", lambda X: X[3] > 1 and X[7] <= X[3]),
        ("X(2) + X(5) == 8", lambda X: X[2] + X[5] == 8),
        ("X(4) == 2", lambda X: X[4] == 2),
        ("Abs(X(7)) < 4", lambda X: abs(X[7]) < 4),
        ("Max(X(1), X(2), X(5)) >= 5", lambda X: max(X[1], X[2], X[5]) >= 5),
    ],
)
def test_walk_agrees_with_enumeration(event, holds):
    paths = (steps for steps in product((2, -2), repeat=7) if holds([*accumulate((1, *steps))]))
    expected = sum(0.3 ** steps.count(2) * 0.7 ** steps.count(-2) for steps in paths)
    found = RandomWalk(0.3, start=1, step=2).probability(event)
    assert evaluate(found) == pytest.approx(expected, rel=1e-12)


ANY = PoissonProcess("r")


@pytest.mark.parametrize(
    ("question", "arguments", "answer", "given"),
    [
        (ANY.covariance, ["N(s)", "N(t)"], "r*Min(s, t)", "r > 0"),
        (ANY.mean, ["S(k)", "N(t) == n, 1 <= k <= n, t > 0"], "k*t/(n + 1)", "k <= n"),
        (ANY.covariance, ["S(m)", "S(n)", "m < n"], "m/r^2", "m < n"),
        (ANY.probability, ["T(n) > t"], "exp(-r*t)", "r > 0"),
        (ANY.mean, ["N(s)", "N(t) == n, 0 < s < t"], "n*s/t", "s < t"),
        (ANY.variance, ["N(s)", "N(t) == n, 0 < s < t"], "n*s/t*(1 - s/t)", "s < t"),
        (ANY.density, ["S(1)", "s", "S(2) == t, s < t"], "1/t", "s < t"),
        (RandomWalk("p", "k").hitting, [0, None, "p <= 1/2"], "1", "k >= 0"),
        (Lifetimes("a", "b").probability, ["T(1) == Min(T(1), T(2))"], "b/(a + b)", "a > 0"),
    ],
)
def test_symbols(question, arguments, answer, given):
    assert check(question(*arguments), answer, given=given, timeout=PATIENT)


@pytest.mark.parametrize("values", [(1, 3), (0, 0), (4, 2), (2, 5)])
def test_symbolic_counts_agree_with_numbers(values):
    at = dict(zip("kn", values, strict=True))
    for process, event in (
        (PROCESS, "N(1) == {k}, N(2) >= {n}"),
        (PROCESS, "S({n} + 1) > {k}"),
        (RandomWalk(0.3), "X({n}) == {k}"),
        (RandomWalk(0.3), "X({n}) < {k}"),
    ):
        general = process.probability(event.format(k="k", n="n"))
        expected = evaluate(process.probability(event.format(**at)))
        assert evaluate(general, at=at) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("walk", "levels", "expected"),
    [
        (RandomWalk(0), (3, -2), 0),
        (RandomWalk(1), (3, -2), 1),
        (RandomWalk(0.25), (2,), sympy.Rational(1, 9)),
        (RandomWalk(0.25), (2, 5), sympy.Rational(1, 9)),
        (RandomWalk(0.25), (5, 2), 0),
        (RandomWalk(0.25), (-7,), 1),
        (RandomWalk(0.25), (0, 4), 1),
        (RandomWalk(0.25), (4, 0), 0),
        (RandomWalk(0.25), (-1, 1), sympy.Rational(3, 4)),
    ],
)
def test_hitting_at_the_edges(walk, levels, expected):
    assert walk.hitting(*levels) == expected


@pytest.mark.parametrize(
    ("process", "formulas", "places", "given", "expected"),
    [
        (PROCESS, ["S(1)", "S(2)", "S(3)"], [1, 2, 4], None, 1.5**3 * np.exp(-6)),
        (PROCESS, ["S(2)", "S(1)"], [1, 2], None, 0),
        (PROCESS, ["T(1)", "T(2)"], [1, 2], "N(4) == 2", 2 / 4**2),
        (PROCESS, ["S(1) + S(2)", "T(2)"], [3, 1], None, 1.5**2 * np.exp(-3) / 2),
        (PROCESS, "S(n) + S(m)", 3, "n == m, m == 1", 1.5 * np.exp(-2.25) / 2),
        (Lifetimes(1, 2), ["T(1) + T(2)", "T(1) - T(2)"], [3, 1], None, np.exp(-2.5) / 4),
        # Given the difference, T(2) is exponential with the sum of the two rates.
        (Lifetimes(1, 2), "T(1) + T(2)", 3, "T(1) - T(2) == 1", 1.5 * np.exp(-1.5) / 2),
    ],
)
def test_joint_densities(process, formulas, places, given, expected):
    found = process.density(formulas, places, given).subs({"n": 1, "m": 1})
    assert evaluate(found) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda: PoissonProcess(0), "rate must be above 0"),
        (lambda: ANY.mean("N(1)", given="r < 0"), "contradict"),
        (lambda: RandomWalk(1.2), "from 0 to 1"),
        (lambda: PROCESS.mean("N(-1)"), r"no N\(-1\)"),
        (lambda: PROCESS.mean("T(0)"), r"no T\(0\)"),
        (lambda: RandomWalk(0.5).mean("X(1.5)"), "no X"),
        (lambda: PROCESS.probability(PROCESS(1) == 2), "write text or Eq"),
        (lambda: PROCESS.mean(PROCESS(1) + ANY(1)), "another process"),
        (lambda: PROCESS.mean("N(1)", given="N(1) == 3, N(2) == 2"), "probability 0"),
        (lambda: PROCESS.density("N(1)"), "ask for a probability"),
        (lambda: PROCESS.density(["S(1)", "S(2)"]), "a place for each"),
        (lambda: PROCESS.density(["S(1)", "T(1)"], [1, 1]), "no density"),
        (lambda: PROCESS.density("S(1)", 1, "S(1) == 1"), "no density"),
        (lambda: PROCESS.probability("N(1)*N(2) == 4"), "linear"),
        (lambda: PROCESS.mean("exp(2*S(1))"), "diverges"),
        (lambda: Lifetimes("exp(-2*t)"), "no density"),
        (lambda: Lifetimes(1, 2).mean("T(3)"), r"no T\(3\)"),
        (lambda: RandomWalk(0.5, step=2).hitting(3), "whole number of steps"),
    ],
)
def test_bad_input(ask, message):
    with pytest.raises(SymactError, match=message):
        ask()


def test_a_time_that_is_an_index():
    assert RandomWalk(0.5).variance("Sum(X(k) - X(k - 1), (k, 1, 3))") == 3
    assert PoissonProcess(2).mean("Sum(S(k), (k, 1, 3))") == 3
    for formula in ("Integral(N(t), (t, 0, t))", "Sum(N(k), (k, 1, n))"):
        with pytest.raises(SymactError, match="runs over a range"):
            PoissonProcess(2).mean(formula)


def test_what_has_no_answer_is_an_error():
    with pytest.raises(SymactError, match="below 0"):
        Lifetimes("Piecewise((4*t - 1, t < 1), (0, True))")
    with pytest.raises(SymactError, match="no value for some outcome"):
        PoissonProcess(2).mean("1/N(1)", given="N(1) > 0")
