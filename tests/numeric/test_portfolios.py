"""Long arrays take tables, running totals and interpolation. They must change no value."""

import pickle
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import mpmath
import numpy as np
import pytest
from corpus import PATIENT

from symact import Basis, DeMoivre, Gompertz, LifeTable, SelectLaw, SymactError, evaluate, lambdify
from symact.numeric.arrays import compiled

TABLE = Basis(LifeTable(q=(0.02, 0.1, 0.05, 0.3, 0.15, 0.4, 0.2, 0.5, 0.6, 0.35, 0.7, 1)), 0.06)
LAW = Basis(Gompertz(0.05, 1.8), 0.06)
SULT = Basis("sult", 0.05)
RESERVE = "V(endowment(x, n), t)"


def columns(kinds, count, seed=0):
    random = np.random.default_rng(seed)
    terms = random.integers(1, 6, count)
    made = {
        "x": random.integers(0, 5, count),
        "x~": random.uniform(0, 5, count),
        "y": random.integers(0, 5, count).astype(float),
        "n": terms,
        "t": random.integers(0, terms),
        "t~": random.uniform(0, 1, count) * terms,
        "i": random.choice([0, 0.025, 0.1], count),
        "i~": random.uniform(-0.01, 0.2, count),
        "v~": random.uniform(0.8, 1, count),
        "B~": random.uniform(0.01, 0.1, count),
        "S~": random.uniform(1e3, 1e6, count),
    }
    return {kind[0]: made[kind] for kind in kinds.split()}


def assert_exact_in_some_rows(formula, basis, given, rows):
    function = lambdify(list(given), formula, basis)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(compiled, "evaluate", lambda *args, **kwargs: np.nan)
        found = function(**given)
    for row in rows:
        at = {name: float(column[row]) for name, column in given.items()}
        expected = evaluate(formula, basis, at=at, timeout=PATIENT)
        assert found[row] == pytest.approx(expected, rel=1e-10, abs=1e-12)
    return function, found


@pytest.mark.parametrize(
    ("formula", "kinds", "basis"),
    [
        (f"S*{RESERVE}", "x n t S~", TABLE),
        (RESERVE, "x~ n t", LAW),
        (RESERVE, "x~ n t", TABLE),
        (RESERVE, "x n t~", TABLE),
        (RESERVE, "x n t i", TABLE),
        (RESERVE, "x n t v~", LAW),
        ("V(term(x, n, continuous=True), t)", "x n t~", LAW),
        ("V(whole_life([x]), t)", "x t", Basis(SelectLaw(TABLE.survival, 2, 0.5), [0.1, 0.2])),
        ("Abar([x])", "x~", Basis(SelectLaw(LAW.survival, 1.5, 0.5), 0.06)),
        ("adue(x, m=12)", "x~", TABLE),
        ("adue(x)", "x~", Basis(DeMoivre(9.3), 0.06)),
        ("abar(last(x, y))", "x y", TABLE),
        ("abar(x)", "x B~", Basis("Gompertz(B, 1.8)", 0.06)),
        ("adue(x)*mu(x)", "x~", TABLE),
        ("adue(x) + Piecewise((1, Abs(x - 2.3) < 0.002), (0, True))", "x~", LAW),
        ("Sum(Piecewise((1, Abs(x + k - 5.3) < 0.002), (v^k, True)), (k, 0, 9))", "x~", LAW),
        ("Sum(10^(-k), (k, 5*t, 5*n)) + Integral(exp(9*s), (s, n, t))", "n t", LAW),
    ],
)
def test_a_long_array_agrees_with_short_ones(formula, kinds, basis):
    given = columns(kinds, 12_000)
    function, found = assert_exact_in_some_rows(formula, basis, given, [0, 1])
    pieces = [
        lambdify(list(given), formula, basis)(*(column[part] for column in given.values()))
        for part in (np.s_[:150], np.argsort(np.abs(next(iter(given.values())) - 2.3))[:15])
    ]
    near = np.argsort(np.abs(next(iter(given.values())) - 2.3))[:15]
    assert np.concatenate([found[:150], found[near]]) == pytest.approx(
        np.concatenate(pieces),
        rel=2e-11,
        abs=1e-13 * np.max(given.get("S", 1)),  # per unit insured
    )
    assert function(**{name: column[7] for name, column in given.items()}) == pytest.approx(
        found[7]
    )


@pytest.mark.parametrize("basis", [LAW, TABLE])
@pytest.mark.parametrize(
    ("formula", "kinds"),
    [
        ("diff(p(x, t), t) + diff(lx(x)^2, x, 2)/10^9 + diff(mu(x), x)", "x~ t~"),
        ("diff(q(x, t), x)", "x t"),
        ("diff(adue(x, n), x)", "x n"),
        ("diff(Abar_term(x, t), x) + diff(Abar_term(x, t), t)", "x t~"),
        ("diff(Abar_term(joint(x, y), n), x)", "x~ y n"),
        ("diff(abar(x + t, n - t), t)", "x n t~"),
        ("diff(A(x), i, 2) + diff(aimm(x), v) + diff(E(x, 3), delta)", "x i~"),
        (f"diff({RESERVE}, i)", "x n t"),
        (f"diff({RESERVE}, t)", "x n t~"),
        ("diff(Integral(Piecewise((s, s < t), (1, True)), (s, 0, 9)), t)", "t~"),
        ("diff(Product(1 + k*t, (k, 1, n)), t) + Subs(diff(adue(y), y), y, x + 1)", "x n t"),
    ],
)
def test_derivatives_compile(formula, kinds, basis):
    assert_exact_in_some_rows(formula, basis, columns(kinds, 3, seed=4), [1])


def test_a_derivative_at_a_kink_is_from_the_right():
    assert lambdify("t", "diff(Max(t, 2) + Abs(t - 1), t)")([0, 1, 2]).tolist() == [-1, 1, 2]
    with pytest.raises(SymactError, match="index 1.*does not exist"):
        lambdify("t", "diff(ceiling(t), t)")([0.5, 1])


def test_an_age_a_rounding_short_of_a_birthday_is_that_birthday():
    found = lambdify("x t", "p(x, t)", TABLE)([1.4, 1.4], [np.nextafter(3.6, 0) - 1e-15, 3.6])
    assert found == pytest.approx([0.9 * 0.95 * 0.7 * 0.85 / 0.96] * 2)


def test_real_ages_to_twelve_digits():
    ages = np.linspace(0, 130, 20_001)
    found = lambdify("x", "abar(x)", SULT)(ages)
    with mpmath.workdps(30):
        growth = mpmath.log(mpmath.mpf("1.124"))
        a = (mpmath.mpf("0.00022") + mpmath.log(mpmath.mpf("1.05"))) / growth
        for row in [*range(0, 20_000, 499), 20_000]:
            z = mpmath.mpf("2.7e-6") * mpmath.exp(growth * ages[row]) / growth
            exact = z**a * mpmath.exp(z) * mpmath.gammainc(-a, z) / growth
            assert found[row] == pytest.approx(float(exact), rel=1e-12)


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("x", -1, "x >= 0"),
        ("x", 12, "alive"),
        ("x", np.nan, "missing"),
        ("n", 2.5, "whole"),
        ("t", 1e9, "t <= n"),
    ],
)
def test_the_first_bad_row_is_named_whatever_came_before(name, value, message):
    given = columns("x n t", 40_000)
    function = lambdify(list(given), RESERVE, TABLE)
    function(**given)
    given[name] = given[name].astype(float)
    given["t"][[20_001, 35_000]] = 0
    given[name][[20_001, 35_000]] = value
    with pytest.raises(SymactError, match=f"at index 20001: .*{message}"):
        function(**given)


def test_a_kept_table_serves_only_what_it_was_made_for():
    function = lambdify("x n i", "adue(x, n)", Basis("ConstantForce(log(2))"))
    ages, terms = np.arange(3000) % 5, np.arange(3000) % 7

    def is_right(terms, rate):
        ratio = 0.5 / (1 + rate)
        return np.allclose(function(ages, terms, rate), (1 - ratio**terms) / (1 - ratio), 1e-12)

    cases = [(terms, 0), (terms, 1), (terms + 3, 1), (terms, terms / 9), (2, 1), (terms, 0)]
    assert all(is_right(*case) for case in cases)
    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(lambda case: is_right(*case), cases * 4))


def test_working_memory_is_bounded():
    given = columns("x n t", 500_000)
    function = lambdify(list(given), RESERVE, TABLE)
    tracemalloc.start()
    found = function(**given)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2 * found.nbytes


@pytest.mark.filterwarnings("ignore")
def test_pandas_polars_and_dask():
    import dask.array
    import dask.dataframe
    import pandas
    import polars

    given = columns("x n t", 2000)
    function = lambdify(list(given), RESERVE, TABLE)
    expected = pytest.approx(function(**given), abs=1e-13)
    for frame in (pandas.DataFrame(given).astype("Int64"), polars.DataFrame(given)):
        assert function(frame["x"], frame["n"], frame["t"]) == expected
    for gappy in (pandas.Series([1, None], dtype="Int64"), polars.Series([1, None]), [1, None]):
        with pytest.raises(SymactError, match="at index 1: x .*missing"):
            function(gappy, 3, 1)
    blocks = [dask.array.from_array(column, 1000) for column in given.values()]
    lazy = dask.array.map_blocks(function, *blocks, dtype=float)
    assert lazy.compute(scheduler="processes", num_workers=1) == expected
    frame = dask.dataframe.from_pandas(pandas.DataFrame(given), npartitions=3)
    assert frame.map_partitions(lambda part: function(part.x, part.n, part.t)).compute() == expected
    assert pickle.loads(pickle.dumps(function))(**given) == expected


@pytest.mark.parametrize(
    "formula",
    [
        "V(S*term(x, n), t)",
        "V(with_expenses(S*endowment(x, n), initial=300, per_premium=(0.5, 0.05)), t)",
        "V(with_premium(with_expenses(S*term(x, n), per_premium=B), S/20), t)",
        "V(10^7*term(x, n), t)",
    ],
)
def test_sums_insured_with_new_business_stay_in_floats(formula, monkeypatch):
    given = columns("x n t S~ B~", 600)
    with monkeypatch.context() as patch:
        patch.delattr(compiled.Compiled, "_exactly")
        found = lambdify(list(given), formula, TABLE)(**given)
    for row in [*range(3), np.flatnonzero(given["t"] == 0)[0]]:
        at = {name: column[row].item() for name, column in given.items()}
        assert found[row] == pytest.approx(evaluate(formula, TABLE, at=at), rel=1e-10, abs=1e-6)
