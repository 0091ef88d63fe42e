import math
import pickle
import re

import numpy as np
import pytest
from corpus import PATIENT
from sympy import Integral, Symbol

from symact import (
    A,
    Abar,
    Abar_term,
    Basis,
    Decrements,
    LifeTable,
    SymactError,
    abar,
    adue,
    alone,
    cause,
    cdf,
    certain,
    check,
    contract,
    curtate_lifetime,
    d,
    delta,
    evaluate,
    joint,
    lambdify,
    last,
    latex,
    life,
    lifetime,
    lx,
    mean,
    mu,
    mx,
    n,
    oo,
    p,
    p_before,
    parse,
    present_value,
    pretty,
    q,
    q_exact,
    s,
    select,
    single_premium,
    sssm,
    sult,
    t,
    text,
    x,
)

SERVICE = Decrements(
    {
        "withdrawal": "Piecewise((0.02, x < 60), (0, True))",
        "disability": 0.001,
        "retirement": "Piecewise((0, x < 60), (0.1, True))",
        "death": 0.01,
    },
    exits={"retirement": {60: 0.3, 65: 1}},
)
THREE = {"a": [0.1, 0.2, 0.3], "b": [0.3, 0, 0.2], "c": [0.05, 0.4, 0.1]}
CLOSED = {"a": [0.1, 0.2, 0.25], "b": [0.3, 0, 0.75]}
MODELS = [
    Decrements(q=THREE),
    Decrements(q=THREE, within="constant_force"),
    Decrements(q=THREE, within="udd_single"),
    Decrements(q=THREE, timing={"a": 0.5, "b": 0}),
    Decrements(q=CLOSED, within="constant_force"),
    Decrements(q=CLOSED, timing={"b": 1}),
    Decrements(single=THREE),
    Decrements(
        single=THREE, timing={"a": 1, "c": 0.25}, exits={"b": {1: 0.2}, "d": {1: 0.5, 2.5: 1}}
    ),
    Decrements(single={"a": [0.1, 0.2, 1], "b": 0.1}, within="constant_force"),
    Decrements(single={"a": sult, "b": "0.1 + x/100"}),
    Decrements(dx={"a": [5, 4, 3], "b": [1, 0, 2]}, exits={"b": {2: 3, 3: 2}}),
]


@pytest.mark.parametrize("model", MODELS, ids=range(len(MODELS)))
def test_densities_and_sudden_exits_add_up_to_the_table(model):
    w, free = life(0.25, model), Basis(i=0)
    exits = [evaluate(q(cause(w, j), 2.5)) for j in model.causes]
    integrated = [
        evaluate(Abar_term(cause(w, j), 2.5), free, timeout=PATIENT) for j in model.causes
    ]
    assert exits == pytest.approx(integrated, abs=1e-14)
    assert sum(exits) == pytest.approx(evaluate(q(w, 2.5)))
    singles = [evaluate(p(alone(w, j), 1.5)) for j in model.causes]
    assert math.prod(singles) == pytest.approx(evaluate(p(w, 1.5)))
    assert evaluate(Abar_term(alone(w, "a"), 1.5), free) == pytest.approx(1 - singles[0])
    assert parse(text(w)) == w == pickle.loads(pickle.dumps(w))


def test_exits_at_exact_ages():
    w = life(58, SERVICE)
    at_60, at_65 = math.exp(-0.062), 0.7 * math.exp(-0.062 - 0.555)
    found = [p_before(w, 2), p(w, 2), q_exact(cause(w, "retirement"), 7), q_exact(w, 3), p(w, 7)]
    assert list(map(evaluate, found)) == pytest.approx([at_60, 0.7 * at_60, at_65, 0, 0])
    retiring = 0.3 * at_60 + at_65 + (0.7 * at_60 - at_65) / 1.11
    assert evaluate(q(cause(w, "retirement"), oo)) == pytest.approx(retiring)
    assert evaluate(mu(cause(w, "retirement"), 2)) == pytest.approx(0.1)


@pytest.mark.parametrize(
    "status",
    [
        life(58, SERVICE),
        joint(life(58, SERVICE), 70, certain(2)),
        last(life(58.5, SERVICE), certain(3)),
    ],
    ids=range(3),
)
def test_sudden_exits_keep_the_duality(status):
    basis = Basis(sult, i=0.05)
    assert evaluate(Abar(status), basis) == pytest.approx(evaluate(1 - delta * abar(status), basis))


def test_compiles():
    value = A(cause(life(x, SERVICE), "death"))
    ages, basis = [40, 59.5, 60, 64], Basis(i=0.05)
    expected = [evaluate(value, basis, at={x: age}) for age in ages]
    assert lambdify(x, value, basis)(np.array(ages)) == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize(
    ("age", "model", "fractional"),
    [
        (40.5, sult, None),
        (select(40) + 1, sssm, None),
        (0.5, LifeTable(q=[0.1, 0.5, 1]), "balducci"),
    ],
    ids=range(3),
)
def test_a_life_on_its_own_model_is_as_on_that_basis(age, model, fractional):
    w, basis = life(age, model, fractional=fractional), Basis(model, 0.05, fractional=fractional)
    for symbol in (adue, Abar, lx, mu):
        assert evaluate(symbol(w), Basis(i=0.05)) == pytest.approx(evaluate(symbol(age), basis))


ANY = life(x, Decrements([1, 2]))


@pytest.mark.parametrize(
    ("lhs", "rhs", "verdict"),
    [
        (q(ANY, t), q(cause(ANY, 1), t) + q(cause(ANY, 2), t), "proved"),
        (Abar(cause(ANY, 1)) + Abar(cause(ANY, 2)), 1 - delta * abar(ANY), "proved"),
        (
            q(cause(ANY, 1), t, defer=s),
            p(ANY, s) * q(cause(life(x + s, ANY.model), 1), t),
            "proved",
        ),
        (
            A(joint(life(x, "f"), life(x, "m"))),
            1 - d * adue(joint(life(x, "f"), life(x, "m"))),
            "proved",
        ),
        (q(cause(ANY, 1), t), q(alone(ANY, 1), t), "refuted"),
        (
            q(cause(ANY, 1), t, defer=s),
            p(ANY, s) ** 2 * q(cause(life(x + s, ANY.model), 1), t),
            "refuted",
        ),
        (p(life(x, "f"), n), p(life(x, "m"), n), "refuted"),
        (p(life(x, "f"), n), p(x, n), "refuted"),
    ],
    ids=range(8),
)
def test_unspecified_models(lhs, rhs, verdict):
    assert check(lhs, rhs, timeout=PATIENT).verdict == verdict


@pytest.mark.parametrize("count", [2, 4, 7, 10])
def test_conversions_for_any_number_of_causes(count):
    rates = {j: Symbol(f"a{j}") for j in range(count)}
    first, *others = rates.values()
    total, given = sum(rates.values()), [first > 0, sum(rates.values()) < 1]
    for within in ("udd", "constant_force"):
        w = life(0, Decrements(q=rates, within=within))
        assert check(p(alone(w, 0)), (1 - total) ** (first / total), given=given, timeout=PATIENT)
    w = life(0, Decrements(single=rates, within="udd_single"))
    spared = Integral(math.prod(1 - s * rate for rate in others), (s, 0, 1))
    assert check(q(cause(w, 0)), first * spared, timeout=PATIENT)


def test_notation():
    assert pretty(q(alone(ANY, 1)) + p(ANY, t)) == "ₜp^{(τ)}_x + q′⁽¹⁾_x"
    assert latex(mx(cause(ANY, 2))) == "m_{x}^{(2)}"


@pytest.mark.parametrize(
    ("written", "message"),
    [
        ("Decrements()", "give one of"),
        ("Decrements(q={1: 0.6, 2: 0.5})", "add up to 1.1"),
        ("Decrements(single={1: (0.1, 1.2)}, start=3)", "at age 4"),
        ("Decrements(q={1: (0.1, 0.2), 2: (0.1,)})", "same ages"),
        ("Decrements({1: -0.1})", "negative"),
        ("Decrements({1: t})", "write the age as x"),
        ("Decrements(dx={1: (5, 6)}, lx=10)", "more leave at age 1"),
        ("Decrements(dx={1: (5, 1)}, lx=(10, 4))", "exits leave 5"),
        ("Decrements(q={1: 0.1}, timing={2: 1})", "no cause 2"),
        ("q(cause(life(0, Decrements({1: 0.1})), 2))", "no cause 2"),
        ("adue(cause(life(0, Decrements({1: 0.1})), 1))", "must be an age or a status"),
        ("p(life(0, Decrements(q={1: (0.1, 0.2)})), 2.5)", "ages 0 to 1 only"),
        ("p(life(0, Decrements({1: 0.1 - x/10})), 3)", "negative"),
        ("p(life(0, Decrements(q={1: x/10, 2: 0.5})), 8)", "over 1"),
        ("p(life(50, DeMoivre(40)))", "no meaning"),
    ],
)
def test_refusals(written, message):
    with pytest.raises(SymactError, match=re.escape(message)):
        evaluate(written)


def test_exits_at_the_start_of_a_year_belong_to_that_year():
    w = life(40, Decrements(single={"d": 0.1, "w": 0.3}, timing={"w": 0}))
    year = 0.3 + 0.7 * 0.1 * (1 - 1 / 1.1) / math.log(1.1)
    values = {
        mean(present_value(Abar_term(w, 1))): year,
        cdf(lifetime(w), 1): 0.37,
        mean(curtate_lifetime(w)): 0.63 / 0.37,
        single_premium(contract(w, 2, death=(5, 3), benefit_m=oo)): year * (5 + 3 * 0.63 / 1.1),
    }
    for formula, value in values.items():
        assert evaluate(formula, Basis(i=0.1)) == pytest.approx(value)
