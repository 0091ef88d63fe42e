"""Whatever a column gives, for any symbol on any awkward model, the general route gives too."""

import random

import numpy as np
import pytest
from symbols import FORMULAS

from symact import Basis, CustomLaw, DeMoivre, Gompertz, LifeTable, SelectLaw, SelectTable, lambdify
from symact.compiling.commutation.symbols import Irreducible
from symact.numeric import compilation
from symact.numeric.arrays.columns import Columns

TABLE = LifeTable(q=(0.02, 0.1, 0, 0.3, 0.15, 0.4, 0.2, 0.5, 0.6, 0.35, 1))
MODELS = [
    (TABLE, None),
    (TABLE, "balducci"),
    (TABLE, "king_karup"),
    (Gompertz(0.05, 1.3), "constant_force"),
    (Gompertz(0.05, 1.3), None),
    (DeMoivre(11), None),
    (SelectLaw(Gompertz(0.05, 1.3), 2, "0.5 + s/4"), None),
    (SelectTable({age: [0.01 * age, 0.03] for age in range(6)}, TABLE), None),
    (CustomLaw(mu="Piecewise((0.1, x < 3), (x/10, True))"), None),
]
RATES = [0.06, 0, -0.02, 0.5, [0.01, 0.1, 0.04]]


def compare(formula, seed):
    """The number of rows that both routes give. The check of a first call is off."""
    draw = random.Random(f"{formula} {seed}")
    (model, fractional), rate = draw.choice(MODELS), draw.choice(RATES)
    ages, durations = [1, 0, 2.3, 0.5, 3, 7 / 12, 9.75], [1.25, 2, 0, 0.1, 1, 1 / 3]
    choices = (ages, ages, [1, 2, 3], durations, [draw.choice([1, 2, 3])])
    rows = np.array([[draw.choice(each) for _ in range(8)] for each in choices], dtype=float)
    try:
        function = lambdify(
            "x y n t m", formula, basis := Basis(model, rate, fractional=fractional)
        )
    except ValueError as refusal:
        assert "varies" in str(refusal)
        return 0
    try:
        found = function._by_columns(Columns(dict(zip(function.variables, rows, strict=True))))
    except Irreducible:
        return 0
    if not (given := ~np.isnan(found)).any():
        return 0
    expected = compilation.lambdify("x y n t m", formula, basis)(*rows[:, given])
    assert found[given] == pytest.approx(expected, rel=1e-10, abs=1e-11), (formula, basis, rows)
    return given.sum()


@pytest.mark.slow
def test_a_sample_of_all_symbols(monkeypatch):
    monkeypatch.setattr("symact.compiling.function.CompiledFormula._confirm", lambda *_: None)
    assert sum(compare(formula, 0) for formula in FORMULAS[::4]) > 50
