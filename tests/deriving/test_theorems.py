"""The headline theorems follow from their premises, and not from weaker ones."""

import importlib

import pytest
from sympy import S

from symact import DerivationError, MovingAverage, SymactError, check, matrix_form, n, parse, text
from symact.models.funding.pairings import DrawnOnce, Neighbours
from symact.models.markov.continuous.general.surplus import Surplus
from symact.models.markov.continuous.general.theory import FUNCTIONS
from symact.models.markov.continuous.general.variance import Variance
from symact.publish.loading import bundled
from symact.syntax.parser import parse_conditions

slow = pytest.mark.slow


@pytest.fixture
def theorems(monkeypatch):
    monkeypatch.syspath_prepend(bundled()["interest"].parent)
    return importlib.import_module("theorems")


def formula(written):
    return parse(written, parse_conditions(FUNCTIONS)[1])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("subject", "relation", "right"),
    [
        ("forward", "==", "Sum(P__(j, h, s, t)*Q__(h, k, t), (h, 1, m))"),
        ("rows", "==", "1"),
        pytest.param("backward", "==", "-Sum(Q__(j, h, s)*P__(h, k, s, t), (h, 1, m))", marks=slow),
        pytest.param(
            "thiele",
            "==",
            "r(t)*V_(j, t) - b_(j, t) - Sum(Q__(j, k, t)*R__(j, k, t), (k, 1, m))",
            marks=slow,
        ),
        pytest.param("safe_side", ">=", "0", marks=slow),
        pytest.param(
            "variance",
            "==",
            "2*r(t)*W_(j, t)"
            " - Sum(mu__(j, k, t)*(R__(j, k, t)^2 + W_(k, t) - W_(j, t)), (k, 1, m))",
            marks=slow,
        ),
    ],
)
def test_the_prover_does_not_know_the_conclusion(subject, relation, right):
    found = matrix_form(subject)
    assert (found.relation, found.rhs) == (relation, formula(right))
    assert check(f"{text(found.lhs)} {relation} {right}", given=FUNCTIONS).verdict == "refuted"


def test_the_forward_equations_need_no_more():
    assert [premise.split("(")[0] for premise in matrix_form("forward").premises] == [
        "P__",
        "Q__",
        "the unspecified functions are smooth",
    ]


def weakened(kind, name, old, new):
    assert old in kind.premises[name]
    return kind(**{name: kind.premises[name].replace(old, new, 1)})


@pytest.mark.parametrize(
    ("kind", "subject", "name", "old", "new"),
    [
        (Surplus, "forward", "markov", "s <= t <= u", "s <= t, t + 1 <= u"),
        (Surplus, "forward", "markov", "==", ">="),
        (Surplus, "forward", "intensity", "given", "given j != k,"),
        pytest.param(Surplus, "backward", "unit", "given", "given j == k,", marks=slow),
        pytest.param(Surplus, "rows", "conservative", "== 0", "<= 0", marks=slow),
        pytest.param(Surplus, "safe_side", "safe_interest", "t <= T", "t <= T/2", marks=slow),
        pytest.param(Surplus, "safe_side", "safe_intensity", ">= 0", ">= -1", marks=slow),
        pytest.param(Surplus, "safe_side", "held", ">= 0", ">= -1", marks=slow),
        pytest.param(Variance, "variance", "squared", "M_(k, t)", "V_(k, t)^2", marks=slow),
    ],
)
def test_in_states_a_weaker_premise_fails(kind, subject, name, old, new):
    with pytest.raises(SymactError):
        getattr(weakened(kind, name, old, new), subject)


@pytest.mark.parametrize("once", [False, pytest.param(True, marks=slow)])
def test_the_moments_of_a_moving_average_for_any_number_of_years(once):
    returns = MovingAverage("i", "sigma", "theta", drawn_once=once)
    found = returns.derive()
    assert text(found.lhs) == "G(n)"
    assert check(found.rhs, returns.accumulation(n))


@pytest.mark.parametrize(
    ("kind", "name", "weaker"),
    [
        (Neighbours, "centred", "Integral(e(z), (z, 0, 1)) >= 0"),
        (Neighbours, "spread", "Integral(e(z)^2, (z, 0, 1)) <= sigma^2"),
        (DrawnOnce, "normal", "Integral(w(1, z)*e(z), (z, 0, 1)) == (1 + theta^2)*sigma^2"),
    ],
)
def test_weaker_noise_fails(kind, name, weaker):
    with pytest.raises(SymactError):
        kind(parse("i"), parse("sigma"), parse("theta"), **{name: weaker}).accumulation  # noqa: B018


def test_the_scaled_premium_is_the_greatest_yearly_rate(theorems):
    target = theorems.reserve_target()
    sufficient, necessary = target.sufficient(), target.necessary()
    assert (text(sufficient.lhs), sufficient.relation) == ("F(t - 1) - a0*B(t)", ">=")
    assert (necessary.lhs, necessary.relation, text(necessary.rhs)) == (
        target.highest.rhs,
        "<=",
        "p",
    )
    with pytest.raises(DerivationError):
        target.sufficient(shortfall=S.One / 100)
    with pytest.raises(SymactError, match="needs t <= n - 1"):
        target.necessary(last="n - 1")
    with pytest.raises(DerivationError):
        theorems.reserve_target(salaries="S(k) >= 0 given k >= 1")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("theorem", "relation", "weaker"),
    [
        pytest.param(
            "generation_account",
            ">",
            {"equivalence": "Integral(g(s, u), (u, s, oo)) <= 0"},
            marks=slow,
        ),
        ("generation_account", ">", {"retired": "g(s, u) < 0 given u > s + n + 1"}),
        ("exponential_growth", "==", {"unchanged": "W(t, t) >= 1"}),
        pytest.param("chapman_kolmogorov", "==", {"unit": "P__(j, j, n, n) == 1"}, marks=slow),
    ],
)
def test_theorems_of_the_book(theorems, theorem, relation, weaker):
    assert getattr(theorems, theorem)().relation == relation
    with pytest.raises(SymactError):
        getattr(theorems, theorem)(**weaker)
