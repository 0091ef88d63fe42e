"""Worked problems on Markov chains."""

import pytest
from sympy import Matrix

from symact import Basis, MarkovChain, P, Policy, SymactError, V, evaluate

Q = [[0.2, 0.3, 0.5], [0.3, 0.5, 0.2], [0.1, 0.1, 0.8]]
SIX = MarkovChain([Q, [[0.1, 0.1, 0.8], [0.3, 0.5, 0.2], [0.3, 0.5, 0.2]]], initial=[0.3, 0.4, 0.3])
EIGHT = MarkovChain([[[0.5, 0.5], [0.3, 0.7]], [[0.2, 0.8], [0.6, 0.4]]], states=[1, 2])
NINE = MarkovChain(
    [[[0.6, 0.4], [0.3, 0.7]], [[0.2, 0.8], [0.7, 0.3]]], states=[1, 2], first=3, initial=[0.2, 0.8]
)
ELEVEN = MarkovChain(
    [
        [[0.4, 0.3, 0.3], [0.1, 0.2, 0.7], [0.3, 0.1, 0.6]],
        [[0.2, 0.3, 0.5], [0.3, 0.2, 0.5], [0.5, 0.1, 0.4]],
    ],
    states=[1, 2, 3],
    first=2,
)
TWELVE = MarkovChain([[[0.4, 0.6], [0.2, 0.8]], [[0.3, 0.7], [0.6, 0.4]]], states=[1, 2], first=7)
STEADY = MarkovChain(
    [[1 / 3, 2 / 3, 0], [1 / 2, 0, 1 / 2], [1 / 4, 1 / 4, 1 / 2]],
    states=[1, 2, 3],
    initial=[1 / 2, 1 / 3, 1 / 6],
)
DEAD = [0, 0, 1]
HEALTH = MarkovChain(
    [
        [[0.8, 0.1, 0.1], [0.7, 0.1, 0.2], DEAD],
        [[0.4, 0.2, 0.4], [0.5, 0.2, 0.3], DEAD],
        [[0.2, 0.3, 0.5], [0.1, 0.1, 0.8], DEAD],
        [DEAD] * 3,
    ],
    states=[1, 2, 3],
)
CARDS = MarkovChain(
    [
        {("deck", "spade"): 13 / 52},
        {("spade", "spades"): 12 / 51, ("spade", "other"): 39 / 51},
        {("spades", "club"): 13 / 50},
    ],
    initial="deck",
)


@pytest.mark.parametrize(
    ("chain", "event", "given", "answer"),
    [
        (CARDS, "X(1) == spade, X(2) == spades, X(3) == club", None, 0.01529411764706),
        (SIX, {0: 1}, None, 0.4),
        (SIX, {1: 1}, None, 0.32),
        (SIX, "X(2) == 1", None, 0.416),
        (SIX, {0: 1, 1: 2}, None, 0.08),
        (SIX, {0: 1, 1: 0}, None, 0.12),
        (SIX, {0: 1, 1: 2, 2: 2}, None, 0.016),
        (SIX, {0: 2, 1: 1, 2: 0}, None, 0.009),
        (SIX, {0: 1, 2: 2}, None, 0.152),
        (EIGHT, {1: 1, 2: 2}, {0: 1}, 0.4),
        (EIGHT, {2: 2}, {0: 1}, 0.6),
        (NINE, {3: 2, 4: 1}, None, 0.24),
        (NINE, {3: 1, 4: 1, 5: 2}, None, 0.096),
        (NINE, {5: 2}, None, 0.48),
        (NINE, {4: 2}, {3: 1}, 0.4),
        (NINE, {4: 2, 5: 1}, {3: 1}, 0.28),
        (NINE, {5: 1}, {3: 1}, 0.4),
        (ELEVEN, {3: 3, 4: 2}, {0: 2, 1: 3, 2: 1}, 0.03),
        (TWELVE, "X(9) == 1", "X(5) == 2, X(7) == 1", 0.48),
        (STEADY, {2: 2}, None, 0.3125),
        (STEADY, {0: 1, 3: 3}, None, 0.1388888888889),
        (STEADY, {1: 2, 2: 3, 3: 1}, {0: 1}, 0.08333333333333),
        (STEADY, {2: 3}, {1: 3}, 0.5),
        (STEADY, {12: 1}, {5: 3, 10: 1}, 0.4444444444444),
        (STEADY, {3: 3, 5: 1}, {0: 1}, 0.09259259259259),
        (STEADY, {3: 3}, {0: 1}, 0.2777777777778),
    ],
)
def test_paths(chain, event, given, answer):
    assert evaluate(chain.probability(event, given)) == pytest.approx(answer, rel=1e-10)


def test_matrices():
    step = MarkovChain([Q], first=6).matrix(6, 7)
    assert step[0, :] * 10 == Matrix([[2, 3, 5]])
    assert step[:, 1] * 10 == Matrix([3, 5, 1])
    assert STEADY.matrix(2) * 72 == Matrix([[32, 16, 24], [21, 33, 18], [24, 21, 27]])
    assert STEADY.matrix(3) * 864 == Matrix([[296, 328, 240], [336, 222, 306], [303, 273, 288]])


@pytest.mark.parametrize(
    ("matrix", "message"),
    [([[-1, 2], [0.5, 0.5]], "below 0"), ([[0.3, 0.7], [0.4, 0.7]], "row 1 .* adds up to 1.1")],
)
def test_no_transition_matrices(matrix, message):
    with pytest.raises(SymactError, match=message):
        MarkovChain(matrix)


def test_whole_life():
    life = MarkovChain([{(1, 2): q} for q in (0.4, 0.6, 0.8, 1)])
    for term in (4, "oo"):
        assert evaluate(
            V(Policy(life, term, sums={(1, 2): 100000}), 0), Basis(i=0.05)
        ) == pytest.approx(91282.95309053, rel=1e-10)


@pytest.mark.parametrize(
    ("value", "answer"),
    [
        (V(Policy(HEALTH, 4, rates={1: 10000}), 0), 21612.60637976),
        (V(Policy(HEALTH, 4, sums={(1, 2): 5000}), 0), 1649.683967302),
        (P(Policy(HEALTH, 4, sums={(1, 2): 5000}, premium=1)), 763.2970953686),
        (
            P(
                Policy(
                    HEALTH, 4, sums={(1, 2): 5000}, premium={1: "Piecewise((1, t <= 2), (0, True))"}
                )
            ),
            791.5890440982,
        ),
    ],
)
def test_payments(value, answer):
    assert evaluate(value, Basis(i=0.06)) == pytest.approx(answer, rel=1e-10)


def test_bold_play():
    bets = MarkovChain(
        {(100, 200): "18/38", (100, 0): "20/38", (200, 400): "18/38", (200, 0): "20/38"}
    )
    assert evaluate(bets.hitting(400, start=100)) == pytest.approx(0.2243767313019, rel=1e-10)


@pytest.mark.parametrize(("cell", "elevenths"), [(1, 5), (2, 4), (4, 6), (5, 7)])
def test_maze(cell, elevenths):
    doors = {1: (2, 4), 2: (1, 3, 5), 4: (1, 5), 5: (2, 4, 6)}
    maze = MarkovChain({(a, b): 1 / len(doors[a]) for a in doors for b in doors[a]})
    assert maze.hitting(6, start=cell) * 11 == elevenths
