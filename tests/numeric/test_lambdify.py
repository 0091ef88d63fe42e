"""Compiled code agrees with the exact evaluator, or names the row that has no value."""

import pickle
import re

import numpy as np
import pytest
from corpus import PATIENT
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from symbols import FORMULAS

from symact import (
    Basis,
    CustomLaw,
    DeMoivre,
    Gompertz,
    ImprovementScale,
    LifeTable,
    SelectLaw,
    SelectTable,
    SymactError,
    V,
    adue,
    endowment,
    evaluate,
    i,
    lambdify,
    n,
    sult,
    t,
    x,
)
from symact.notation.conditions import FractionalAge, Law, whole
from symact.notation.named import VOCABULARY, is_built_in, look_up
from symact.numeric.arrays import compiled

TABLE = LifeTable(q=(0.02, 0.1, 0, 0.3, 0.15, 0.4, 0.2, 0.5, 0.6, 0.35, 1))
MODELS = [
    (TABLE, None),
    (Gompertz(0.05, 1.8), "constant_force"),
    (TABLE, "balducci"),
    (Gompertz(0.05, 1.8), None),
    (DeMoivre(11.5, 2), None),
    ("Makeham(0.3, 0.01, 2)", None),
    (SelectLaw(Gompertz(0.05, 1.8), 1.5, "0.5 + s/4"), None),
    (SelectTable({age: [0.01 * age, 0.03] for age in range(6)}, TABLE), "king_karup"),
    (CustomLaw(mu="Piecewise((0.1, x < 3.25), (x/10, True))"), None),
]
AGES = st.sampled_from([1, 0, 2.3, 0.5, 3])
POINTS = st.tuples(
    AGES, AGES, st.integers(1, 3), st.sampled_from([1.25, 2, 0, 0.1, 1]), st.sampled_from([2, 1, 3])
)
SULT = Basis(sult, i=0.05)


def test_every_symbol_is_tried():
    assert look_up("Policy")  # which brings in the words of all models
    words = {
        name
        for name, word in VOCABULARY.items()
        if callable(word) and is_built_in(word) and word not in (whole, CustomLaw, ImprovementScale)
        if not (isinstance(word, type) and issubclass(word, Law | FractionalAge))
    }
    assert words <= set(re.findall(r"\w+", " ".join(FORMULAS)))


@pytest.mark.slow
@pytest.mark.parametrize("formula", FORMULAS)
@settings(max_examples=3, phases=[Phase.generate])
@given(
    model=st.sampled_from(MODELS),
    rate=st.sampled_from([0.06, 0, -0.02, 0.5]),
    rows=st.lists(POINTS, min_size=2, max_size=2, unique=True),
)
def test_agrees_with_evaluate(formula, model, rate, rows):
    basis = Basis(model[0], rate, fractional=model[1])
    expected = [
        evaluate(formula, basis, at=dict(zip("xyntm", row, strict=True)), timeout=PATIENT)
        for row in rows
    ]
    function = lambdify("x y n t m", formula, basis)
    with pytest.MonkeyPatch.context() as patch:
        # Falling back on `evaluate` would make the test agree with itself. Only 0 may need it.
        patch.setattr(compiled, "evaluate", lambda *args, **kwargs: 0.0)
        found = function(*np.array(rows).T)
    assert found == pytest.approx(expected, rel=1e-10, abs=1e-13)


def test_broadcasts():
    function = lambdify((x, n, t), V(endowment(x, n), t), SULT)
    found = function(np.array([[30], [60]]), 40, t=np.array([0, 35, 40]))
    assert found.shape == (2, 3)
    assert found[1] == pytest.approx([0, 0.786686938, 1], abs=1e-9)
    assert type(function(60, 40, 35)) is float
    assert function([], 40, 1).shape == (0,)
    assert pickle.loads(pickle.dumps(function))(60, 40, 35) == found[1, 1]


def test_rates_and_law_parameters_may_vary():
    assert lambdify(i, "aimm(certain(2))")([0, 1]) == pytest.approx([2, 0.75])
    assert lambdify("v", "aimm(certain(2))")([1, 0.5]) == pytest.approx([2, 0.75])
    expectation = lambdify("x, omega", "e_complete(x)", Basis("DeMoivre(omega)"))
    assert expectation(40, [100, 80.5]) == pytest.approx([30, 20.25])


def test_rows_that_lose_digits_are_redone_exactly():
    found = lambdify(i, "(1 - v^10)/i")([1e-12, 0.05])
    assert found == pytest.approx([9.999999999945, sum(1.05**-k for k in range(1, 11))], rel=1e-13)


def test_small_whole_number_types_do_not_overflow():
    ages = np.array([100, 110], dtype=np.int8)
    assert lambdify((x, n), "x + n")(ages, ages).tolist() == [200, 220]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([40, 40], [10, 2.5]), r"at index 1: adue\(x, n\) needs whole\(n\)"),
        (([40, 50, -1], 10), "at index 2: .*x >= 0"),
        (([[40, np.nan]], 10), "at index 0, 1: .*NaN"),
        (([40, 120], 10), "at index 1: nobody is alive at age 120"),
        (([40, 50], [1, 2, 3]), "do not broadcast"),
        ((["40"], 10), "must be real numbers"),
        ((np.ma.array([40, 50], mask=[0, 1]), 10), "none missing"),
        ((40,), "one value for each of: x, n"),
    ],
)
def test_a_bad_row_is_named(arguments, message):
    with pytest.raises(SymactError, match=message):
        lambdify((x, n), adue(x, n), Basis(DeMoivre(100), 0.05))(*arguments)
