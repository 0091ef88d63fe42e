"""The stochastic fund against simulation, and the scheme of generations."""

import math

import numpy as np
import pytest
from corpus import PATIENT
from sympy import Derivative, Function, Poly, Rational, Subs, factorial2, symbols

from symact import (
    Basis,
    ConstantForce,
    Generations,
    MovingAverage,
    SpreadFund,
    SymactError,
    check,
    evaluate,
    lambdify,
    n,
    oo,
    parse,
    s,
    t,
)

CLAIMS = {0: 0.2, 10: 0.5, 30: 0.3}
PROCESS, ONCE = (MovingAverage(0.05, 0.1, 0.5, drawn_once=once) for once in (False, True))


def fund(interest=0.05, spread=0.2):
    return SpreadFund(100, 10, spread, CLAIMS, interest=interest)


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        (lambda: fund("exp(0.05) - 1").continuous(5), 103.517556315),
        (lambda: fund().mean(10), 104.125493856),
        (lambda: fund().variance(10), 450.162978844),
        (lambda: fund().cumulant(3, 10), -1831.90484677),
        (lambda: fund().mean(oo), 105),
        (lambda: fund().variance(oo), 464.368206522),
        (lambda: fund(PROCESS).mean(10), 102.199860532),
        (lambda: fund(PROCESS).mean(n).subs(n, 10), 102.199860532),
        (lambda: fund(MovingAverage(0.05, 0.1, 2)).mean(10), 96.63657225),
        (lambda: fund(ONCE).mean(10), 125.182230384),
        (lambda: fund().cumulant_generating(2, 0.1), 11.05676682),
        (lambda: fund(spread=1).variance(oo), 1.05**2 * 124),
        (lambda: fund(spread="1/21").variance(7), 7 * 1.05**2 * 124),
    ],
)
def test_cases(formula, value):
    assert evaluate(formula(), timeout=PATIENT) == pytest.approx(value, rel=1e-9)


def simulated(returns, years, paths=200_000):
    random = np.random.default_rng(7)
    mean, sigma, theta = map(float, (returns.mean, returns.sigma, returns.theta))
    noise = random.normal(0, sigma, (years + 1, paths))
    growth, level = 1 + mean + noise[1:] - theta * noise[:-1], 100
    for year in range(years):
        claims = random.choice(list(CLAIMS), paths, p=list(CLAIMS.values()))
        level = growth[0 if returns.drawn_once else year] * (0.8 * level + 30 - claims)
    return level


@pytest.mark.parametrize(
    ("returns", "years", "time"),
    [(MovingAverage(0.05, 0), 10, 10), (PROCESS, 10, 10), (PROCESS, 50, oo), (ONCE, 6, 6)],
)
def test_moments_agree_with_simulation(returns, years, time):
    model, sample = fund(returns if returns.sigma else 0.05), simulated(returns, years)
    for order in (1, 2) if returns.drawn_once else (1, 2, 3):
        terms = sample if order == 1 else (sample - sample.mean()) ** order
        error = terms.std() / len(terms) ** 0.5
        assert evaluate(model.cumulant(order, time)) == pytest.approx(terms.mean(), abs=4 * error)


@pytest.mark.parametrize("once", [False, True])
def test_random_moments_are_those_of_the_path(once):
    """Three years multiplied out in the noise and the claims, with symbols for the returns."""
    A, c, f, lam, w = 3, 2, Rational(1, 4), 5, 7
    g, sigma, theta = symbols("g sigma theta")
    noise, claims, level = symbols("e:4"), symbols("X:3"), A
    for year, claim in enumerate(claims):
        old, new = noise[:2] if once else noise[year : year + 2]
        level = (1 + g + new - theta * old) * (level + c + f * (A - level) - claim)

    def mean(polynomial):
        normal = [0 if power % 2 else sigma**power * factorial2(power - 1) for power in range(7)]
        moments = [normal] * 4 + [[1, lam, lam**2 + w]] * 3
        terms = polynomial.terms()
        return sum(c * math.prod(map(list.__getitem__, moments, powers)) for powers, c in terms)

    path = Poly(level, *noise, *claims)
    model = SpreadFund(A, c, f, [lam, w], interest=MovingAverage(g, sigma, theta, drawn_once=once))
    assert check(model.mean(3), mean(path), timeout=PATIENT)
    assert check(model.variance(3), mean(path**2) - mean(path) ** 2, timeout=PATIENT)


@pytest.mark.parametrize("order", [1, 2, 3, 4])
def test_cumulants_are_slopes_of_the_generating_function(order):
    def slope(formula, times=order):
        return Subs(Derivative(formula, (s, times)), s, 0)

    model, K = SpreadFund(), Function("K")
    stated = model.cumulant(order).replace(Function("kappa"), lambda times: slope(K(s), times))
    assert check(slope(model.cumulant_generating()), stated, given="f < 1", timeout=PATIENT)


def test_one_draw_agrees_with_quadrature():
    nodes, weights = np.polynomial.hermite_e.hermegauss(20)
    growth, mean, square = 1.05 + nodes * 0.0125**0.5, 100, 100**2
    for _ in range(10):
        square = growth**2 * (0.64 * square + 1.6 * 16 * mean + 16**2 + 124)
        mean = growth * (0.8 * mean + 16)
    expected = np.average(square, weights=weights) - np.average(mean, weights=weights) ** 2
    assert evaluate(fund(ONCE).variance(10)) == pytest.approx(expected, rel=1e-10)


def test_claims_by_their_generating_function():
    poisson = SpreadFund(100, 10, 0.2, claims_cgf="14*(exp(s) - 1)", interest=0.05)
    assert evaluate(poisson.cumulant(4, oo)) == pytest.approx(14 * 1.05**4 / (1 - 0.84**4))


def test_survival_weights_the_claims():
    level = 100
    for _ in range(5):
        level = 1.05 * (0.8 * level + 30 - 14 * math.exp(-0.02))
    found = evaluate(fund().mean_with_survival(40, 5), Basis(ConstantForce(0.02)))
    assert found == pytest.approx(level)


def test_best_spreads():
    assert fund().best_spread(10) == 1
    independent = fund(MovingAverage(0.05, 0))
    assert independent.best_spread(of="contribution") == pytest.approx(1 - 1.05**-2, abs=1e-6)
    best = fund(PROCESS).best_spread(10)
    below, at, above = (evaluate(fund(PROCESS, best + e).variance(10)) for e in (-1e-4, 0, 1e-4))
    assert at < min(below, above)


def test_stability_under_independent_returns():
    edge = 1 - (1.05**2 + 0.1**2) ** -0.5
    returns = MovingAverage(0.05, 0.1)
    assert fund(returns, edge + 1e-6).stability()
    assert fund(returns, edge - 1e-6).stability(1)
    assert not fund(returns, edge - 1e-6).stability()
    with pytest.raises(SymactError):
        evaluate(fund(returns, "f").variance(oo), at={"f": edge - 1e-6})


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda: fund(spread=0.04).mean(oo), "not stable"),
        (lambda: fund(spread=0.04).continuous(oo), "limit only if"),
        (lambda: fund(ONCE).variance(oo), "no limit"),
        (lambda: fund().mean(2.5), "whole number"),
        (lambda: SpreadFund(claims={0: 0.5, 1: 0.6}), "add up"),
        (lambda: SpreadFund(claims=[14]).variance(), "cumulant of order 2"),
        (lambda: Generations(65, 25), "below the retirement age"),
        (lambda: Generations(25, 65).generation_value(10, 5), "has not joined"),
    ],
)
def test_refusals(attempt, words):
    with pytest.raises(SymactError, match=words):
        attempt()


FLOWING = "(c - lam + f*A)/(delta - f)*{} + A*exp((delta - f)*t)"
LIMIT = "(1 + i)^2*{}/(1 - (1 + i)^2*(1 - f)^2)"


@pytest.mark.parametrize(
    ("method", "written", "expected"),
    [
        ("continuous", FLOWING.format("(exp((delta - f)*t) - 1)"), "proved"),
        ("continuous", FLOWING.format("exp((delta - f)*t - 1)"), "refuted"),
        ("variance", LIMIT.format("w"), "proved"),
        ("variance", LIMIT.format("1"), "refuted"),
    ],
)
def test_misprints(method, written, expected):
    derived = getattr(SpreadFund(claims=["lam", "w"]), method)(oo if method == "variance" else t)
    assert check(derived, written, given="f > d, f < 1", timeout=PATIENT).verdict == expected


def test_the_formulas_follow_the_rule():
    model = SpreadFund()
    assert check(model.path(n + 1), model.step(model.path(n), Function("X")(n)), timeout=PATIENT)
    assert check(model.continuous().diff(t), model.slope(model.continuous()), timeout=PATIENT)


TECHNICAL = Basis("Makeham(0.0007, 0.00005, exp(0.092))", i="exp(0.02) - 1")
ACTUAL = {
    "entrants": "1000*exp(0.005*t)",
    "mortality": "(0.0007 + 0.00005*exp(0.092*x))*exp(-0.01*t)",
    "force": 0.035,
}


def test_pay_as_you_go():
    scheme = Generations(20, 65, entrants="exp(t/200)", contribution="c", benefit=0.5, mature=True)
    rate = evaluate(scheme.balancing("c", scheme.cash_flow(7)), TECHNICAL, timeout=PATIENT)
    assert rate == pytest.approx(0.122095501334, rel=1e-10)


def test_fund_and_surplus():
    scheme = Generations(25, 65, **ACTUAL)
    for formula in (scheme.fund(), scheme.fund_by_generation()):
        assert lambdify(t, formula, TECHNICAL)(60) == pytest.approx(519560.3761, rel=1e-9)
    assert lambdify(t, scheme.net_surplus(), TECHNICAL)(60) == pytest.approx(167625.208632)


def test_the_generations_share_the_net_surplus():
    scheme = Generations(25, 65, contribution=0.2, dividend=0.01, **ACTUAL)
    whole, shared = (
        lambdify(t, formula, TECHNICAL)(60)
        for formula in (scheme.net_surplus(), scheme.net_surplus_by_generation())
    )
    assert shared == pytest.approx(whole, rel=1e-9)


def test_rearrangement_and_equivalence_are_proved():
    h, a, r = (parse(each, "har") for each in ("h(t)", "a(t, x)", "r(t)"))
    scheme = Generations(0, "z", entrants=h, contribution=a, benefit=-a, force=r)
    assert check(scheme.fund(), scheme.fund_by_generation(), timeout=PATIENT)
    assert check(Generations(25, 65).generation_value(s), 0, timeout=PATIENT)


def test_an_unstable_fund_without_inflow_has_no_limit():
    fund = SpreadFund(100, 10, 0, 10)
    for limit in (fund.mean(oo), fund.continuous(oo)):
        with pytest.raises(SymactError):
            evaluate(limit, Basis(i=0.05))


def test_generations_under_forces_with_steps():
    scheme = Generations(
        20, 65, mortality="0.01*2^Piecewise((0, t < 10), (1, True))", force="floor(t)/100"
    )
    assert evaluate(scheme.members(30, 50)) == pytest.approx(math.exp(-0.1 - 0.4))
    assert evaluate(scheme.members(5, 50)) == 0
    assert evaluate(scheme.discount(10)) == pytest.approx(math.exp(-0.45))
