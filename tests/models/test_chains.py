"""Markov chains: proofs, numbers against NumPy, the text form, and bad input."""

import pickle
from itertools import pairwise, product

import numpy as np
import pytest
from corpus import PATIENT
from sympy import Rational, Symbol

from symact import (
    A,
    A_term,
    Basis,
    Decrements,
    LifeTable,
    MarkovChain,
    MultiState,
    P,
    Policy,
    RandomWalk,
    SymactError,
    V,
    V_retro,
    adue,
    cause,
    check,
    contract,
    endowment,
    evaluate,
    joint,
    k,
    lambdify,
    last,
    life,
    loss_variance,
    n,
    oo,
    p,
    parse,
    q,
    reversion,
    sult,
    t,
    text,
    transition,
    v,
    x,
    y,
)

LIFE, COUPLE = MarkovChain.of(x), MarkovChain.of(x, y)
ENDOWMENT = Policy(LIFE, n, sums={("alive", "dead"): 1}, lumps={("alive", n): 1}, premium="alive")
SWITCH = MarkovChain({(0, 1): "a", (1, 0): "b"})
a, b = Symbol("a"), Symbol("b")
FIRST_DEATH = {("both", state): 1 for state in ("first", "second", "neither")}
ILLNESS = MarkovChain({(0, 1): "0.02 + t/1000", (1, 0): 0.3, (0, 2): "q(x + t)", (1, 2): 0.1})


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (transition(LIFE, "alive", "dead", n), q(x, n)),
        (V(Policy(LIFE, n, sums={("alive", "dead"): 1}), 0), A_term(x, n)),
        (V(Policy(LIFE, oo, sums={("alive", "dead"): 1}), 0), A(x)),
        (P(ENDOWMENT), P(endowment(x, n))),
        (V(ENDOWMENT, k), V(endowment(x, n), k)),
        (V_retro(ENDOWMENT, k), p(x, k) * V(endowment(x, n), k)),
        (loss_variance(Policy(LIFE, oo, sums={("alive", "dead"): 1})), A(x, moment=2) - A(x) ** 2),
        (loss_variance(Policy(SWITCH, 2, rates={1: 1})), v**2 * a * (1 - a)),
        (transition(COUPLE, "both", "first", n), p(x, n) * q(y, n)),
        (transition(COUPLE, "both", "neither", n), q(last(x, y), n)),
        (V(Policy(COUPLE, n, rates={"second": 1}), 0), adue(reversion(x, y), n)),
        (V(Policy(COUPLE, oo, rates={"both": 1, "first": 1, "second": 1}), 0), adue(last(x, y))),
        (V(Policy(COUPLE, n, sums=FIRST_DEATH), 0), A_term(joint(x, y), n)),
        (transition(SWITCH, 0, 1, n), a * (1 - (1 - a - b) ** n) / (a + b)),
        (V(Policy(SWITCH, 2, rates={1: 1}, sums={(1, 1): 3}), 0), v * a + 3 * v**2 * a * (1 - b)),
        (
            transition(SWITCH, 0, 0, n + k),
            sum(transition(SWITCH, 0, c, n) * transition(SWITCH, c, 0, n, n + k) for c in (0, 1)),
        ),
        (
            transition(ILLNESS, 0, 1, k, k + 4),
            sum(
                transition(ILLNESS, 0, c, k, k + 1) * transition(ILLNESS, c, 1, k + 1, k + 4)
                for c in (0, 1)
            ),
        ),
    ],
)
def test_proved(left, right):
    assert check(left, right, timeout=PATIENT)


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (transition(SWITCH, 0, 0, n), (1 - a) ** n),
        (V_retro(ENDOWMENT, k), V(endowment(x, n), k)),
        (V(Policy(LIFE, n, rates={"alive": 1}), 0), adue(x, n + 1)),
        (transition(ILLNESS, 0, 0, 0, n + 1), transition(ILLNESS, 0, 0, 1, n + 2)),
    ],
)
def test_refuted(left, right):
    assert check(left, right, timeout=PATIENT).verdict == "refuted"


@pytest.mark.parametrize(
    "matrix",
    [
        [[0, 1], [1, 0]],
        [[0.5, 0.5], [0.5, 0.5]],
        [[0.7, 0.2, 0.1], [0.3, 0.5, 0.2], [0, 0, 1]],
        [[0.5, 0.25, 0.25], [0.25, 0.5, 0.25], [0.25, 0.25, 0.5]],
        [[0, 1, 0], [0, 0.5, 0.5], [0, 0, 1]],
    ],
)
def test_definitions_agree_with_matrix_powers(matrix):
    for steps in (0, 1, 5):
        for end in range(len(matrix)):
            found = evaluate(transition(MarkovChain(matrix), 0, end, n).defined, at={n: steps})
            assert found == pytest.approx(np.linalg.matrix_power(matrix, steps)[0, end], abs=1e-14)


def test_reserves_agree_with_the_backward_recursion():
    basis = Basis(sult, i=0.04)
    policy = Policy(ILLNESS, 12, rates={1: "1.02^t"}, sums={(0, 2): "t"}, lumps={(0, 12): 5})
    reserves = [np.array([5.0, 0, 0])]
    for time in reversed(range(12)):
        ill, dead = 0.02 + time / 1000, evaluate(q(50 + time), basis)
        matrix = np.array([[1 - ill - dead, ill, dead], [0.3, 0.6, 0.1], [0, 0, 1]])
        paid = np.array([dead * (time + 1) / 1.04, 1.02**time, 0])
        reserves.insert(0, paid + matrix @ reserves[0] / 1.04)
    for state in (0, 1):
        expected = [each[state] for each in reserves]
        assert lambdify((x, t), V(policy, t, state), basis)(50, range(13)) == pytest.approx(
            expected
        )
        assert evaluate(V(policy, 3, state), basis, at={x: 50}) == pytest.approx(expected[3])


def test_account_and_variance_agree_with_all_paths():
    basis, chain = Basis(i=0.25), MarkovChain({(0, 1): "t/10", (1, 0): 0.3, (1, 2): 0.2}, first=1)
    lumps = {(0, 5): 5, (1, 3): 2, (1, 5): 1}
    sums = {(1, 2): "t", (1, 1): 3}
    policy = Policy(chain, 5, rates={1: "t"}, sums=sums, lumps=lumps, premium=0, price=0.5)

    def paths(start, state, end):
        """The probability of each, and the value at `start` of its payments before `end`."""
        for path in product(range(3), repeat=end - start):
            probability, worth = 1, 0.8 ** (end - start) * lumps.get(((state, *path)[-1], end), 0)
            worth *= end == 5
            for time, (g, h) in enumerate(pairwise((state, *path)), start):
                probability *= [[1 - time / 10, time / 10, 0], [0.3, 0.5, 0.2], [0, 0, 1]][g][h]
                now = [-0.5, time, 0][g] + lumps.get((g, time), 0)
                later = {(1, 2): time + 1, (1, 1): 3}.get((g, h), 0)
                worth += 0.8 ** (time - start) * (now + 0.8 * later)
            yield probability, worth

    for start, state in [(1, 0), (3, 1), (4, 1), (5, 0), (2, 2)]:
        probabilities, worths = np.array(list(paths(start, state, 5))).T
        expected = pytest.approx(probabilities @ (worths - probabilities @ worths) ** 2, abs=1e-12)
        assert evaluate(loss_variance(policy, start, state), basis) == expected
        assert evaluate(loss_variance(policy, start, state).defined, basis) == expected
        assert lambdify(k, loss_variance(policy, k, state), basis)(start) == expected
    for end in (1, 3, 4):
        expected = -sum(c * worth for c, worth in paths(1, 0, end)) / 0.8 ** (end - 1)
        assert evaluate(V_retro(policy, end), basis) == pytest.approx(expected)
        assert evaluate(V_retro(policy, end).defined, basis) == pytest.approx(expected)


def test_variance_without_an_end():
    basis, matrix = Basis(i=0.5), np.array([[0.7, 0.3], [0.4, 0.6]])
    first = np.linalg.solve(np.eye(2) - matrix / 1.5, [0, 1])
    second = np.linalg.solve(np.eye(2) - matrix / 1.5**2, [0, 2 * first[1] - 1])
    found = evaluate(loss_variance(Policy(MarkovChain(matrix), oo, rates={1: 1})), basis)
    assert found == pytest.approx(second[0] - first[0] ** 2, rel=1e-12)


@pytest.mark.parametrize(("term", "rate"), [(2, 0.1), (5, [0.1, 0.3, 0.05]), (oo, 0.1)])
def test_variance_on_a_closing_table(term, rate):
    basis = Basis(LifeTable(q=[0.1, 0.3, 0.2, 1]), i=rate)
    policy = Policy(MarkovChain.of(0), term, sums={("alive", "dead"): 1}, premium="alive")
    expected = evaluate(loss_variance(contract(0, term, death=1), 1), basis)
    assert evaluate(loss_variance(policy, 1), basis) == pytest.approx(expected, rel=1e-12)


def test_endless_payments():
    matrix = np.array([[0.7, 0.3], [0.4, 0.6]])
    expected = np.linalg.solve(np.eye(2) - matrix / 1.1, [0, 1])[0]
    value = V(Policy(MarkovChain(matrix), oo, rates={1: 1}), 0)
    assert evaluate(value, Basis(i=0.1)) == pytest.approx(expected, rel=1e-12)
    assert evaluate(transition(MarkovChain([[0, 1], [1, 0]]), 0, 1, 10**9 + 1)) == 1
    slow = evaluate(transition(MarkovChain({(0, 1): 0.001, (1, 0): 0.002}), 0, 1, 777))
    assert slow == pytest.approx((1 - 0.997**777) / 3, rel=1e-12)
    late = MarkovChain({(0, 1): "Piecewise((1, t == 90), (0, True))"})
    assert evaluate(V(Policy(late, oo, sums={(0, 1): 1}), 0), Basis(i=0)) == 1


@pytest.mark.parametrize("basis", [Basis(LifeTable([0.1, 0.5, 1]), 0.1), Basis(sult, [0.1, 0.02])])
def test_closing_tables_and_varying_interest(basis):
    at = {x: 0, n: 5}
    expected = evaluate(V(endowment(x, n), 1), basis, at=at)
    assert evaluate(V(ENDOWMENT, 1), basis, at=at) == pytest.approx(expected, rel=1e-12)
    assert lambdify((x, n), V(ENDOWMENT, 1), basis)(0, 5) == pytest.approx(expected, rel=1e-10)


def test_a_continuous_model_seen_yearly():
    model = MultiState({(0, 1): 0.2, (1, 0): 0.1, (1, 2): 0.3})
    found = evaluate(transition(MarkovChain.of(model), 0, 1, 3))
    assert found == pytest.approx(evaluate(transition(model, 0, 1, 3)), rel=1e-12)


def test_hitting_is_the_minimal_solution():
    assert MarkovChain({(0, 1): 0.5, (0, 2): 0.5, (2, 3): 1, (3, 2): 1}).hitting(1, 0) * 2 == 1
    assert (
        MarkovChain([{(0, 1): 0.5}], later={(1, 2): 0.1, (1, 0): 0.3}, states=range(3)).hitting(
            2, 0
        )
        * 8
        == 1
    )
    steps = {(j, j + side): c for j in range(1, 5) for side, c in ((1, "p"), (-1, "1 - p"))}
    ruin = RandomWalk("p", start=2).hitting(5, before=0)
    assert check(MarkovChain(steps).hitting(5, start=2), ruin, given="0 < p < 1", timeout=PATIENT)


def test_events_and_moments():
    chain = MarkovChain(
        {("well", "ill"): 0.2, ("ill", "well"): 0.5, ("ill", "dead"): 0.1}, initial="well"
    )
    assert chain.probability({2: ["well", "ill"]}) == Rational(98, 100)
    assert chain.probability("X(1) != well", given="X(2) == well") == Rational(10, 74)
    assert chain.probability('X(2) == "dead"') == Rational(2, 100)
    assert chain.probability("X(2) == X(1)") == Rational(72, 100)
    assert evaluate(chain.probability("X(n) == dead"), at={n: 2}) == pytest.approx(0.02)
    sizes = MarkovChain([[0.5, 0.5], [0, 1]], states=[10, 20], initial=10)
    assert (sizes.mean("X(2)"), sizes.variance("X(1)")) == (Rational(35, 2), 25)


@pytest.mark.parametrize(
    "formula",
    [
        V(ENDOWMENT, k),
        V_retro(ENDOWMENT, k) + loss_variance(ENDOWMENT, k, "dead"),
        transition(COUPLE, "both", "first", n),
        transition(ILLNESS, 0, 1, n),
        transition(MarkovChain([[[0.5, 0.5], [0, 1]]], first=2, initial=[0.5, 0.5]), 0, 1, 3),
        transition(MarkovChain([{(0, 1): "x"}, {(1, 0): 1}], later={(0, 1): 0.5}), 0, 1, 3),
    ],
)
def test_text_and_pickle(formula):
    assert parse(text(formula)) == formula == pickle.loads(pickle.dumps(formula))


SHORT = MarkovChain([{(0, 1): 0.5}], initial=0)
UNDATED = Policy(SHORT, 2, sums={(0, 1): 1})


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda: MarkovChain([[a, b], [0, 1]]), "row 0 of the matrix adds up to a . b"),
        (lambda: MarkovChain([[[1, 0], [0, 1]], [[0.5, 0.4], [0, 1]]]), "time 1 adds up to 0.9"),
        (lambda: MarkovChain({(0, 1): 0.7, (0, 2): 0.6}), "others exceed 1"),
        (lambda: MarkovChain([[1, 0], [1]]), "2 rows of 2"),
        (lambda: MarkovChain([[1]], initial=[0.5]), "adds up to 0.5"),
        (lambda: MarkovChain(3), "needs its transitions"),
        (lambda: SWITCH.probability({1: 0}), "initial="),
        (lambda: SHORT.probability("X(1) == 7"), "no state 7"),
        (lambda: SHORT.probability({1: 1}, given={0: 1}), "probability 0"),
        (lambda: SHORT.distribution(2), "no matrix for the step from time 1"),
        (lambda: SHORT.hitting(1), "no matrix for the step from time 1"),
        (lambda: evaluate(V(Policy(SHORT, 2, sums={(0, 1): 1}), 0), Basis(i=0)), "no matrix"),
        (lambda: evaluate(V(Policy(SHORT, oo, sums={(0, 1): 1}), 0), Basis(i=0)), "no matrix"),
        (lambda: evaluate(loss_variance(UNDATED, 1), Basis(i=0)), "no matrix"),
        (lambda: evaluate(V_retro(UNDATED, 2), Basis(i=0)), "no matrix"),
        (lambda: evaluate(V_retro(UNDATED, 3), Basis(i=0)), "no meaning"),
        (lambda: lambdify(n, transition(SHORT, 0, 1, n))([1, 2]), "index 1: .*no matrix"),
        (lambda: evaluate(transition(MarkovChain({(0, 1): "t/2.5"}), 0, 1, 9)), "below 0"),
        (lambda: evaluate(transition(SHORT, 0, 1, 0.5)), "whole"),
        (lambda: Policy(SHORT, 1, sums={(1, 0): 1}), "no transition from 1 to 0"),
        (lambda: ILLNESS.hitting(2, 0), "does not change with time"),
        (lambda: MarkovChain([[1, 0], [0, 1]]).stationary(), "several closed classes"),
    ],
)
def test_bad_input(ask, message):
    with pytest.raises(SymactError, match=message):
        ask()


@pytest.mark.parametrize(
    "model",
    [Decrements(["death", "lapse"]), Decrements({"death": "f(x)", "lapse": "g(x)"})],
)
def test_decrements_as_a_chain(model):
    chain, lapse = MarkovChain.of(life(x, model)), cause(life(x, model), "lapse")
    assert check(transition(chain, "alive", "lapse", n), q(lapse, n), timeout=PATIENT)
    policy = Policy(chain, n, sums={("alive", "lapse"): 1})
    assert check(V(policy, 0), A_term(lapse, n), timeout=PATIENT)


def test_a_table_of_decrements_as_a_chain():
    model = Decrements(q={"death": [0.1, 0.2], "lapse": [0.3, 0.1]}, start=60)
    assert evaluate(transition(MarkovChain.of(life(60, model)), "alive", "death", 2)) == 0.22
