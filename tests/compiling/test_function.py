"""Long calls take the derived columns. The exact evaluator, which has none, must agree."""

import pickle
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from corpus import PATIENT
from portfolios import BASES, EXITS, TABLE, policies

from symact import (
    Abar_term,
    Basis,
    Decrements,
    SymactError,
    V,
    adue,
    cause,
    contract,
    evaluate,
    lambdify,
    life,
    n,
    sult,
    t,
    x,
)
from symact.compiling import function as compiled
from symact.compiling import progress
from symact.compiling.commutation import derivation, proofs
from symact.compiling.commutation.unfolding import Unfolder
from symact.compiling.program import runtime
from symact.errors import SlowRouteWarning
from symact.notation.conditional import provided

ROWS = compiled.FEWEST_ROWS
RESERVE = "V(endowment(x, n, pay=h, premium_m=12, benefit_m=oo), t)"
GROSS = "with_expenses(S*endowment(x, n, premium_m=12), initial=90, per_premium=(0.4, 0.03))"
SURRENDERS = contract(life(x, EXITS), n, death={"death": 900, "lapse": [0, 100, 250]}, maturity=900)
ACCIDENTS = cause(life(x, Decrements({"illness": sult, "accident": 0.001})), "accident")
RETIRING = Decrements(
    single={"death": 0.01, "lapse": 0.03, "retirement": 0},
    timing={"lapse": 1},
    exits={"retirement": {95: 1}},
)
slow = pytest.mark.slow


def assert_by_columns(formula, basis, given, checked=(0, 1), share=0.98):
    function = lambdify(list(given), formula, basis)
    found, told = function(**given), function.explain()
    assert told.rows["columns"] >= share * len(found), told
    for row in checked:
        at = {name: float(column[row]) for name, column in given.items()}
        exact = evaluate(formula, basis, at=at, timeout=PATIENT)
        assert found[row] == pytest.approx(exact, rel=1e-10, abs=1e-11 * at.get("S", 1)), at
    return function


@pytest.mark.parametrize(
    ("formula", "names", "basis"),
    [
        (RESERVE, "x n h t i", "rates"),
        (RESERVE, "x n h t", "law"),
        (RESERVE, "x n h t", "spot"),
        ("V(endowment([z], n), t)", "z n t", "select"),
        (f"V({GROSS}, t)", "x n t S", "table"),
        ("adue(last(x, y), n, m=4)", "x y n", "open"),
        ("Abar_first(x, y, 3)", "x y", "table"),
        ("adue(last(x, certain(h)), n, m=m)", "x h n m", "table"),
        ("A_term(x, n, rate=r) + mu(x + t)", "x n r t", "table"),
        ("V(endowment(z, n), h)", "z n h", "law"),
        (V(SURRENDERS, t), "x n t", "table"),
        *(
            pytest.param(*case, marks=slow)
            for case in [
                (RESERVE, "x n h t", "constant_force"),
                (RESERVE, "x n h t", "king_karup"),
                (RESERVE, "x n h t", "de moivre"),
                ("V(endowment([x], n, premium_m=2), t)", "x n t", "select law"),
                ("V(full_preliminary_term(whole_life(x, premium_m=4)), t + 1)", "x t", "table"),
                ("V_retro(zillmer(endowment(x, n), 0.02), t)", "x n t", "spot"),
                ("V(term(joint(x, y), n, benefit_m=4, premium_m=4), t)", "x y n t", "table"),
                ("abar(reversion(x, y)) + adue(joint(x, y), m=2)", "x y", "law"),
                ("adue(x, defer=65 - x, m=12)", "x", "spot"),
                ("single_premium(contract(x, n, annuity=(1 + g)^floor(t)))", "x n g i", "rates"),
                ("Iabar(x, n) + DA(x, n) + Nx(x + n)/Dx(x)", "x n", "table"),
                (V(contract(life(x, RETIRING), n, annuity=1), t), "x n t", "table"),
                (Abar_term(ACCIDENTS, n), "x n", "table"),
            ]
        ),
    ],
    ids=lambda value: str(value)[:30],
)
def test_columns_agree_with_the_exact_evaluator(formula, names, basis):
    assert_by_columns(formula, BASES[basis], policies(names, ROWS))


def test_dates_of_payment_and_the_last_year_of_the_table():
    given = policies("x n h t", ROWS)
    edges = [(40, 7 / 12), (40 + 1 / 12, 2), (40.5, 1e-13), (40, 3 + 1e-12), (104.5, 4.49), (20, 5)]
    for row, (age, duration) in enumerate(edges):
        given["x"][row], given["t"][row], given["n"][row], given["h"][row] = age, duration, 5, 4
    assert_by_columns(RESERVE, BASES["table"], given, range(len(edges)))


def test_rows_that_would_lose_digits_take_another_route():
    rates = np.append([1e-13, 1e-7], np.full(ROWS, 0.05))
    function = assert_by_columns("(1 - v^10)/i", None, {"i": rates}, (0, 1, 2))
    assert function.explain().rows["columns"] == ROWS


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("x", 19.9, "no rate|below|from age"),
        ("x", 1e300, "alive"),
        ("h", 2.01, "whole"),
        ("t", 99, "t <= n"),
        ("t", np.nan, "missing"),
        ("i", -1, "above -100%"),
        ("i", np.nan, "missing"),
    ],
)
def test_a_bad_row_is_named(name, value, message):
    given = {key: column.astype(float) for key, column in policies("x n h t i", ROWS).items()}
    given[name][700] = value
    with pytest.raises(SymactError, match=f"index 700.*({message})"):
        lambdify(list(given), RESERVE, BASES["rates"])(**given)


def test_an_age_beyond_an_open_table_is_an_error():
    with pytest.raises(SymactError, match="index 5"):
        lambdify("x", "adue(x, 10)", BASES["open"])(np.where(np.arange(ROWS) == 5, 99.5, 40.5))


def test_a_formula_keeps_the_conditions_that_it_carries():
    function, ages = (
        lambdify(x, provided(adue(x), [x < 50]), BASES["table"]),
        np.linspace(30, 49, ROWS),
    )
    function(ages)
    assert function.explain().rows["columns"] == ROWS
    with pytest.raises(SymactError, match=f"index {ROWS - 1}.*x < 50"):
        function(ages + 1)


def test_rows_too_different_for_one_column_are_split(monkeypatch):
    given = policies("x y i", 3 * ROWS)
    whole = lambdify(list(given), "adue(joint(x, y))", BASES["rates"])(**given)
    monkeypatch.setattr(runtime, "MOST_NUMBERS", 2000)
    function = assert_by_columns("adue(joint(x, y))", BASES["rates"], given, ())
    assert function(**given) == pytest.approx(whole, rel=1e-13)


def test_later_calls_may_bring_other_ages_and_rates():
    function = lambdify("x n i", "adue(x, n, m=2)", BASES["rates"])
    for age, rate in [(30.2, 0.01), (90.7, 0.01), (55, -0.02), (30.2, 0.01)]:
        found = function(np.full(ROWS, age), 10, np.full(ROWS, rate))
        assert found[-1] == pytest.approx(evaluate(adue(age, 10, m=2), Basis(TABLE, rate)), 1e-12)
    assert pickle.loads(pickle.dumps(function))(30.2, 10, 0.01) == pytest.approx(found[0])


def test_the_prover_rejects_a_wrong_column():
    unfold = Unfolder()
    unfold(adue(x, n, m=12))
    ((size, tail),) = (step := unfold.steps[0]).terms
    assert proofs.is_proved(proofs.term_claim(step))
    older = tail.func(tail.kernel, tail.growth, tail.age + 1, *tail.args[3:])
    for terms in ((2 * size, tail),), ((size, older),):
        assert not proofs.is_proved(proofs.term_claim(replace(step, terms=terms)))


def test_nothing_is_called_proved_without_a_proof(monkeypatch):
    monkeypatch.setattr(proofs, "is_proved", lambda claim: False)
    told = lambdify("x", "adue(x, 17)", BASES["table"]).explain()
    assert (told.route, "proved" in str(told), told.equations()) == ("general", False, [])


def test_columns_that_disagree_with_the_definition_are_dropped(monkeypatch):
    monkeypatch.setattr(derivation, "_with_discounted", lambda product: 2 * product)
    function = lambdify("x", "adue(x, 19)", BASES["table"])
    assert function(np.full(ROWS, 40))[0] == pytest.approx(evaluate("adue(40, 19)", BASES["table"]))
    assert "disagree" in function.explain().reason


def test_it_tells_its_formula_or_why_it_has_none():
    told = lambdify("x n", "A_term(x, n)", BASES["table"]).explain()
    assert told.lines()[0] == "A_{x¹:n⌉} = (M_x − M_{x+n})/D_x"
    assert r"\frac{M_{x} - M_{x+n}}{D_{x}}" in told._repr_latex_()
    other = lambdify("x", "diff(adue(x), x)", BASES["law"]).explain()
    assert (other.route, other.reason) == ("general", "diff(adue(x), x) has no form in columns")


def test_a_long_slow_run_warns_and_shows_progress(monkeypatch, capsys):
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    monkeypatch.setattr(progress, "LONG_SECONDS", 0)
    with pytest.warns(SlowRouteWarning, match="40,000 rows take the general route.*no form"):
        lambdify("t", "diff(t^3, t) + Product(1 + k*t, (k, 1, 2))")(np.linspace(0, 1, 40_000))
    assert "16,384 of 40,000 rows" in capsys.readouterr().err


@slow
def test_a_dask_cluster_of_processes(tmp_path):
    (script := tmp_path / "cluster.py").write_text(CLUSTER)
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=900)
    assert done.returncode == 0, done.stderr
    assert float(done.stdout) == pytest.approx(evaluate("adue(60.5, m=12)", BASES["law"]), 1e-12)


CLUSTER = """
import dask.array, distributed, symact
if __name__ == "__main__":
    function = symact.lambdify("x", "adue(x, m=12)", symact.Basis(symact.sult, 0.05))
    options = dict(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster):
        ages = dask.array.linspace(20.5, 60.5, 8000, chunks=2000)
        print(ages.map_blocks(function, dtype=float).compute()[-1])
"""
