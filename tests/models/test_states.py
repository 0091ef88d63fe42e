"""Multi-state models. Expected numbers come from SciPy, from simulation, or from worked cases."""

import pickle
import warnings
from xml.etree import ElementTree

import numpy as np
import pytest
from corpus import PATIENT
from scipy.integrate import solve_ivp
from scipy.linalg import expm
from sympy import Derivative, Integral, Piecewise

from symact import (
    Abar,
    Basis,
    LifeTable,
    MultiState,
    P,
    Policy,
    SymactError,
    V,
    V_retro,
    abar,
    alive_dead,
    certain,
    check,
    closed_form,
    competing,
    contribution,
    delta,
    disability,
    discount_factor,
    endowment,
    evaluate,
    intensity,
    lambdify,
    last,
    latex,
    loss_variance,
    n,
    net_surplus,
    occupancy,
    oo,
    parse,
    s,
    solve_dividends,
    state_annuity,
    state_insurance,
    sult,
    surplus,
    t,
    text,
    transition,
    two_lives,
    u,
    x,
    y,
)

A, D, Z = "active", "disabled", "dead"
FORCES = {
    "onset": "0.0004 + 0.0000035*exp(0.138*x)",
    "recovery": "0.01 + 0.5*exp(-0.05*x)",
    "death": "0.0005 + 0.000075*exp(0.0875*x)",
    "disabled_death": "0.005 + 0.00015*exp(0.0875*x)",
}
TECHNICAL = disability(30, **FORCES, delta=0.02)
ACTUAL = TECHNICAL.scaled({(A, D): 0.8, (D, A): 1.2, (A, Z): 0.85}, delta="0.035 + 0.0005*t")
COVER = Policy(TECHNICAL, 35, rates={D: 1}, sums={(A, Z): 3, (D, Z): 3}, premium=A)
LEVEL = disability(onset=0.02, recovery=0.1, death=0.01, disabled_death=0.05, delta=0.03)
INCOME = Policy(LEVEL, 20, rates={D: 1}, premium=A)

ANY, OTHER = disability(delta="r(t)"), disability(delta="rho(t)", mark="star")
GENERAL = Policy(ANY, n, rates={D: "b(t)"}, sums={(A, Z): "c(t)"}, lumps={(A, n): 1}, premium=A)
BROKEN = Policy(
    ANY,
    6,
    rates={D: "Piecewise((1, t <= 3), (2, True))"},
    lumps={(A, 2): 2},
    premium={A: 1, (D, 1): 1},
)


@pytest.mark.parametrize(
    ("formula", "answer"),
    [
        (transition(TECHNICAL, A, A, 0, 35), 0.65367685371),
        (transition(TECHNICAL, A, D, 0, 35), 0.103893203641),
        (P(COVER), 0.0427268670982),
        (V(COVER, 15), 0.438454321764),
        (V(COVER, 15, state=D), 10.1085789325),
        (transition(LEVEL, A, D, 10), 0.0891185881606),
        (P(INCOME), 0.0879955559103),
        (V(INCOME, 5, D), 5.09992350091),
        (surplus(COVER, ACTUAL, 20), 0.328329093483),
        (COVER.balanced(ACTUAL).rate(D, 20), 1.96127212285),
        (COVER.balanced(ACTUAL).sum(A, Z, 20), 5.18536220021),
    ],
    ids=range(11),
)
def test_worked_cases(formula, answer):
    assert [evaluate(formula), lambdify((), formula)()] == pytest.approx([answer] * 2, rel=2e-11)


def test_surplus_from_its_contributions():
    rate = sum(transition(ACTUAL, A, k, u) * contribution(COVER, ACTUAL, u, k) for k in (A, D))
    total = Integral(rate * discount_factor(ACTUAL, u), (u, 0, 20)) / discount_factor(ACTUAL, 20)
    assert evaluate(total, digits=10) == pytest.approx(0.328329093483, rel=1e-9)


def test_a_level_dividend_is_solved_and_its_deficit_reported():
    with pytest.warns(UserWarning, match="the net surplus falls to -0.147"):
        found = solve_dividends(COVER, Policy(ACTUAL, 35, rates={A: 1, D: 1}))
    assert found.scale == pytest.approx(0.0153845473838, rel=1e-10)
    assert not found.is_solvent
    assert lambdify(t, net_surplus(COVER, found.policy, t))(17) < -0.14


def test_a_terminal_bonus_keeps_the_surplus_above_zero():
    better = LEVEL.scaled({(A, D): 0.5})
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert solve_dividends(INCOME, Policy(better, 20, lumps={(A, 20): 1})).is_solvent


def test_against_simulated_paths():
    rates = np.array([[0, 0.2, 0.05], [0.3, 0, 0.15], [0, 0, 0]])
    model = MultiState(
        {(a, b): rates[a, b] for a, b in zip(*rates.nonzero(), strict=True)}, delta=0.04
    )
    policy = Policy(model, 8, rates={0: -0.3, 1: 1}, sums={(1, 2): 5}, lumps={(0, 4): 2})
    random, count = np.random.default_rng(1), 400_000
    state, now, loss = np.zeros(count, int), np.zeros(count), np.zeros(count)
    while (going := (state < 2) & (now < 8)).any():
        here, start = state[going], now[going]
        end = np.minimum(start + random.exponential(1 / rates.sum(1)[here]), 8)
        dies = random.random(len(here)) < (rates[:2, 2] / rates.sum(1)[:2])[here]
        paid = np.array([-0.3, 1])[here] * (np.exp(-0.04 * start) - np.exp(-0.04 * end)) / 0.04
        paid += 5 * np.exp(-0.04 * end) * (dies & (here == 1) & (end < 8))
        loss[going] += paid + 2 * np.exp(-0.16) * ((here == 0) & (start < 4) & (end > 4))
        state[going], now[going] = np.where(end < 8, np.where(dies, 2, 1 - here), here), end
    assert evaluate(V(policy, 0)) == pytest.approx(loss.mean(), abs=4 * loss.std() / count**0.5)
    assert evaluate(loss_variance(policy)) == pytest.approx(loss.var(), rel=0.01)
    assert evaluate(transition(model, 0, 1, 8)) == pytest.approx((state == 1).mean(), abs=0.003)


def test_arrays_with_breaks_and_lump_sums():
    model = MultiState({(0, 1): "Piecewise((0.1, x < 42.5), (0.3, True))", (1, 0): "floor(x)/100"})
    policy = Policy(model, n, rates={1: 1}, lumps={(0, 3): 10})
    ages, terms, times = [40, 41.3, 39], [6, 5, 3], [0, 3, 1.25]

    def by_scipy(age, term, time):
        def slopes(now, v):
            out, back = 0.1 if age + now < 42.5 else 0.3, np.floor(age + now) / 100
            return [0.05 * v[0] - out * (v[1] - v[0]), 0.05 * v[1] - 1 - back * (v[0] - v[1])]

        values = solve_ivp(slopes, (term, 3), [0, 0], rtol=1e-11, atol=1e-12).y[:, -1] + [10, 0]
        return solve_ivp(slopes, (3, time), values, rtol=1e-11, atol=1e-12).y[0, -1]

    expected, basis = list(map(by_scipy, ages, terms, times)), Basis(delta=0.05)
    reserve = pickle.loads(pickle.dumps(lambdify((x, n, t), V(policy, t), basis)))
    assert reserve(ages, terms, times) == pytest.approx(expected, rel=1e-7)
    exact = evaluate(V(policy, t), basis, at={x: 41.3, n: 5, t: 3})
    assert exact == pytest.approx(reserve(41.3, 5, 3), rel=1e-10)
    with pytest.raises(SymactError, match="at index 1"):
        reserve([40, 40], [5, 2], 1)


@pytest.mark.parametrize(
    "basis",
    [Basis(sult, 0.05), Basis(LifeTable([0.1, 0.3, 0.5, 0.2, 0.1, 1], 40), [0.02, 0.08])],
    ids=["law", "table"],
)
def test_two_states_give_the_numbers_of_one_life(basis):
    policy = Policy(
        alive_dead(40), 4, sums={("alive", Z): 1}, lumps={("alive", 4): 1}, premium="alive"
    )
    expected = evaluate(V(endowment(40, 4, continuous=True), 1.5), basis)
    found = [evaluate(V(policy, 1.5), basis), lambdify(t, V(policy, t), basis)(1.5)]
    assert found == pytest.approx([expected] * 2, rel=1e-10)


def test_payments_without_end_and_a_law_as_intensity():
    annuity = state_annuity(alive_dead(x, death=sult), "alive", "alive")
    expected = lambdify(x, abar(x), Basis(sult, 0.05))([60, 90])
    assert lambdify(x, annuity, Basis(i=0.05))([60, 90]) == pytest.approx(expected, rel=1e-10)
    assert evaluate(annuity, Basis(i=0.05), at={x: 90}) == pytest.approx(expected[1], rel=1e-10)
    with pytest.raises(SymactError, match="diverges"):
        evaluate(state_annuity(MultiState({(0, 1): 0}, delta=0), 0, 0))


def test_growing_payments_and_a_narrow_peak():
    indexed = Policy(alive_dead(death=0.02), oo, rates={"alive": "1.04^t"})
    assert lambdify(t, V(indexed, t), Basis(i=0.04))(0) == pytest.approx(50, rel=1e-9)
    model = alive_dead(death="0.01 + 0.5*exp(-((t - 30)/0.25)^2)")
    expected = np.exp(-0.4 - np.pi**0.5 / 8)
    assert lambdify(t, transition(model, "alive", "alive", t))(40) == pytest.approx(
        expected, rel=1e-9
    )


def test_a_derivative_compiles():
    step = (evaluate(V(INCOME, 5.001)) - evaluate(V(INCOME, 4.999))) / 0.002
    assert lambdify(t, Derivative(V(INCOME, t), t))([5, 6])[0] == pytest.approx(step, rel=1e-6)


@pytest.mark.parametrize("subject", ["forward", "backward", "rows", "occupancy"])
def test_results_about_a_model(subject):
    results = ANY.derive(subject)
    assert len(results) == (6 if "ward" in subject else 2)
    assert all("Chapman" in each.premises[0] for each in results)


@pytest.mark.parametrize("policy", [GENERAL, BROKEN], ids=["general", "broken"])
@pytest.mark.parametrize(
    "subject",
    "thiele premium split retrospective variance surplus sources integrated balancing".split(),  # noqa: SIM905
)
def test_results_about_a_policy(policy, subject):
    results = policy.derive(subject, OTHER)
    assert results and not any("Thiele" in premise for each in results for premise in each.premises)


def test_a_final_net_surplus_of_zero_is_equivalence():
    (result,) = GENERAL.derive("dividends", Policy(OTHER, n, rates={A: "w(t)"}, lumps={(D, n): 1}))
    assert result.rhs.has(net_surplus)


def chain(model, a, b, *times):
    if len(times) == 2:
        return transition(model, a, b, *times)
    return sum(
        transition(model, a, k, *times[:2]) * chain(model, k, b, *times[1:]) for k in model.states
    )


FREE, LIFE = disability(), alive_dead(x)
SAVING = Policy(LIFE, n, sums={("alive", Z): 1}, lumps={("alive", n): 1}, premium="alive")
SINGLE = endowment(x, n, continuous=True)
PLAIN = Policy(FREE, n, rates={D: 1}, sums={(A, Z): "b(t)"}, premium=A)
SLOPE, INTEREST = Derivative(V(PLAIN, t), t), delta * V(PLAIN, t) + P(PLAIN)
ONSET = intensity(FREE, A, D, t) * (V(PLAIN, t, D) - V(PLAIN, t))
DEATH = intensity(FREE, A, Z, t) * (PLAIN.sum(A, Z, t) - V(PLAIN, t))


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (SLOPE, INTEREST - ONSET - DEATH),
        (transition(FREE, A, Z, 0, 10), chain(FREE, A, Z, 0, 4, 7, 10)),
        (sum(state_annuity(FREE, A, k, n) for k in FREE.states), abar(certain(n))),
        (state_insurance(FREE, A, Z), 1 - delta * sum(state_annuity(FREE, A, k) for k in (A, D))),
        (P(SAVING), P(SINGLE)),
        (V(SAVING, t), V(SINGLE, t)),
        (loss_variance(SAVING, t), loss_variance(SINGLE, t)),
        (state_insurance(two_lives(x, y), "both", "neither"), Abar(last(x, y))),
        (transition(competing(["a", "b"]), A, A, s, t), occupancy(competing(["a", "b"]), A, s, t)),
    ],
    ids=range(9),
)
def test_proved(left, right):
    verdict = check(left, right, timeout=PATIENT)
    assert verdict and verdict.with_chain(None).steps, verdict


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (SLOPE, INTEREST - ONSET + DEATH),
        (SLOPE, INTEREST - DEATH),
        (transition(FREE, A, A, s, t), occupancy(FREE, A, s, t)),
        (transition(FREE, A, D, 0, 2), transition(FREE, A, A, 0, 1) * transition(FREE, A, D, 1, 2)),
        (transition(FREE, A, D, 1, 2), transition(FREE, A, D, 0, 1)),
        (V_retro(PLAIN, t), V(PLAIN, t)),
        (V(PLAIN, 0, D), 0),
        (V(PLAIN.on(disability(mark="star")), 0), 0),
    ],
    ids=range(8),
)
def test_refuted_and_never_proved_by_the_algebra(left, right):
    from symact.algebra.outcomes import Stuck
    from symact.notation.claims import Hypotheses, canonical
    from symact.proof.domain import Domain
    from symact.proof.prover import Link, prove

    found = check(left, right, timeout=PATIENT).counterexample
    assert evaluate(parse(text(found.sides[0])), found.basis, at=found.at) == found.lhs != found.rhs
    with pytest.raises(Stuck):
        prove(Link(left, "==", canonical(right)), Domain.of((left, canonical(right)), Hypotheses()))


@pytest.mark.parametrize("recovery", [False, 0.3])
@pytest.mark.parametrize("nu", [0.25, 0.7])
def test_closed_forms(recovery, nu):
    model = disability(onset="a", recovery=recovery and "b", death="c", disabled_death="nu")
    at = {"a": 0.2, "c": 0.05, "nu": nu} | ({"b": recovery} if recovery else {})
    rates = np.array([[-0.25, 0.2, 0.05], [recovery, -recovery - nu, nu], [0, 0, 0]])
    for place, state in enumerate(model.states):
        found = closed_form(transition(model, A, state, 3))
        assert not found.has(Integral, transition)
        assert evaluate(found, at=at) == pytest.approx(expm(3 * rates)[0, place], rel=1e-12)
    shifted = rates - 0.04 * np.eye(3)
    annuities = [np.linalg.solve(shifted, expm(years * shifted) - np.eye(3)) for years in (9, 4)]
    reserve = annuities[1][1, 1] - annuities[0][0, 1] / annuities[0][0, 0] * annuities[1][1, 0]
    found = closed_form(V(Policy(model, 9, rates={D: 1}, premium=A), 5, D))
    assert evaluate(found, Basis(delta=0.04), at=at) == pytest.approx(reserve, rel=1e-11)


def test_equal_intensities_are_a_branch():
    assert isinstance(
        closed_form(transition(MultiState({(0, 1): "a", (1, 2): "b"}), 0, 1, t)), Piecewise
    )


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: MultiState({(A, Z): -0.01}), "from .active. to .dead. is negative"),
        (lambda: evaluate(transition(MultiState({(A, Z): "1 - t"}), A, A, 3)), "negative at time"),
        (
            lambda: lambdify(t, transition(MultiState({(A, Z): "1 - t"}), A, A, t))([0.5, 3]),
            "index 1",
        ),
        (lambda: transition(LEVEL, A, "sick", 1), 'no state "sick"; its states are "active"'),
        (lambda: Policy(LEVEL, 5, sums={(Z, A): 1}), "no transition from .dead. to .active."),
        (lambda: Policy(LEVEL, 5, lumps={(A, 6): 1}), "outside the term"),
        (lambda: Policy(LEVEL, oo, lumps={(A, oo): 1}), "finite time"),
        (lambda: P(Policy(LEVEL, 5, rates={D: 1})), "pays no premium"),
        (lambda: evaluate(V(INCOME, 21)), "after the term"),
        (lambda: MultiState({(A, A): 1}), "leads nowhere"),
        (lambda: MultiState({A: 1}), "needs a pair"),
        (lambda: surplus(INCOME, LIFE, 1), "same states"),
        (lambda: INCOME.derive("thile"), "must be one of"),
        (lambda: closed_form(transition(FREE, A, D, t)), "no closed form"),
    ],
)
def test_refusals(make, message):
    with pytest.raises(SymactError, match=message):
        make()


@pytest.mark.parametrize(
    "thing",
    [
        GENERAL,
        BROKEN,
        COVER.balanced(ACTUAL),
        alive_dead(x + t),
        MultiState([(1, 0)], states=[0, 1]),
    ],
    ids=range(5),
)
def test_text_reads_back(thing):
    if len(text(thing)) < 4000:
        assert parse(text(thing), functions=["b", "c", "r"]) == thing
    assert pickle.loads(pickle.dumps(thing)) == thing


def test_names_stay_text_in_diagrams():
    model = MultiState([("<b>&", r"\input{x}%")])
    assert "0: <b>&" in ElementTree.fromstring(model._repr_svg_()).itertext()
    assert r"\input" not in model.tikz() + latex(model)


def test_the_command_line(command):
    formula = text(transition(LEVEL, A, D, t))
    assert command("eval", formula, "--at", "t=10")[1].startswith("0.08911858816")
