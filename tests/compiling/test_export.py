"""Exported files are run by Python without symact, and recalculated by LibreOffice."""

import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from corpus import PATIENT
from portfolios import BASES, EXITS, RATES, TABLE, policies

from symact import Basis, LifeTable, SymactError, V, endowment, evaluate, export, life, n, t, x

RESERVE = "V(endowment(x, n, pay=h, premium_m=12, benefit_m=oo), t)"
GROSS = "V(with_expenses(S*term(x, n, premium_m=4), initial=90, per_premium=(0.4, 0.03)), t)"
WORKBOOKS = {
    "reserve": (RESERVE, "x n h t", "table"),
    "whole": ("P(endowment(z, n))", "z n", "law"),
    "gross": (GROSS, "x n t S", "table"),
    "couple": ("adue(last(x, y), n, m=2)", "x y n", "table"),
    "law": ("abar(x, n) + adue(x)", "x n", "law"),
    "select": ("V(term([z], n), h)", "z n h", "select"),
    "exits": (V(endowment(life(x, EXITS), n), t), "x n t", "table"),
}
needs_office = pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")


def exactly(formula, basis, rows):
    cases = (dict(zip(rows, map(float, case))) for case in zip(*rows.values()))  # noqa: B905
    return [evaluate(formula, basis, at=at, timeout=PATIENT) for at in cases]


def values_in(path, heading="value"):
    columns = openpyxl.load_workbook(path, data_only=True)["Values"].iter_cols(values_only=True)
    return list(next(column for column in columns if column[0] == heading)[1:])


def changed(path, name, cells):
    """openpyxl keeps no value of a formula, so whatever the copy shows was recalculated."""
    book = openpyxl.load_workbook(path)
    for (sheet, cell), value in cells.items():
        book[sheet][cell] = value
    book.save(copy := path.with_name(f"{name}.xlsx"))
    return copy


def recalculated(paths):
    folder = paths[0].parent
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "out"]
    subprocess.run([*command, *paths], check=True, capture_output=True, timeout=600)
    return [values_in(folder / "out" / path.name) for path in paths]


@pytest.mark.slow
@needs_office
def test_libreoffice_recalculates_to_ten_digits_also_after_a_change(tmp_path):
    paths, expected = [], []

    def add(path, name, cells, *case):
        paths.append(changed(path, name, cells))
        expected.append(exactly(*case))

    for name, (formula, names, model) in WORKBOOKS.items():
        basis, rows = BASES[model], policies(names, 2)
        export(formula, path := tmp_path / f"{name}.xlsx", basis, rows=rows)
        if name in ("reserve", "whole", "exits"):
            add(path, f"{name}_same", {}, formula, basis, rows)
        rate = 0 if name == "reserve" else 0.0725
        add(
            path,
            f"{name}_rate",
            {("Basis", "B1"): rate},
            formula,
            Basis(basis.survival, rate),
            rows,
        )

    rows = policies("x n h t", 2)
    heavier = Basis(LifeTable(q=[*RATES[:40], 0.2, *RATES[41:]], start=20), 0.03)
    older = rows | {"x": [47.3, rows["x"][1]]}
    cells = {("Tables", "B63"): 0.2, ("Values", "A2"): 47.3}
    add(tmp_path / "reserve.xlsx", "table", cells, RESERVE, heavier, older)

    rows["i"] = [0.01, 0.04]
    export(RESERVE, path := tmp_path / "rates.xlsx", BASES["rates"], rows=rows)
    add(path, "each", {("Basis", "B2"): 0.05}, RESERVE, Basis(TABLE), rows | {"i": [0.01, 0.05]})

    rows = policies("x n", 2)
    export("A_term(x, n)", path := tmp_path / "spot.xlsx", BASES["spot"], rows=rows)
    add(path, "curve", {}, "A_term(x, n)", BASES["spot"], rows)

    paths.append(changed(tmp_path / "reserve.xlsx", "late", {("Values", "D2"): 99}))
    *found, late = recalculated(paths)
    for path, values, exact in zip(paths, found, expected, strict=False):
        assert values == pytest.approx(exact, rel=1e-10), path.name
    assert late[0] == "#N/A"


def test_a_workbook_shows_its_values_and_its_formula_and_keeps_text_as_text(tmp_path):
    rows = policies("x n", 2) | {"=note": ["=1+1", "http://example.org"]}
    export("adue(x, n)", path := tmp_path / "a.xlsx", BASES["table"], rows=rows)
    del rows["=note"]
    assert values_in(path) == pytest.approx(exactly("adue(x, n)", BASES["table"], rows), rel=1e-12)
    book = openpyxl.load_workbook(path)
    notes = [(cell.value, cell.data_type) for cell in book["Values"]["C"]]
    assert notes == [("=note", "s"), ("=1+1", "s"), ("http://example.org", "s")]
    assert book["Values"]["D2"].data_type == "f"
    stated = dict(book["Basis"].iter_rows(values_only=True))
    assert "N_{x+n}" in stated["Derived"]
    assert "n ≥ 0" in stated["Conditions"]


RUN = """
import sys
sys.modules.update(dict.fromkeys(["symact", "sympy", "mpmath", "scipy"]))
import numpy as np, reserve, couple
rows = np.load("rows.npz")
print(*reserve.value(**{name: rows[name] for name in "xnhti"}).tolist())
print(*couple.value(rows["x"], rows["y"]).tolist())
for count in (40, 41, 300, 5):  # each call brings new rates
    reserve.value(40, 10, 10, 1, np.arange(count) / 1000)
print(reserve.value(40, 10, 10, [1, 11], 0.03, strict=False)[1])
reserve.value(40, 10, 10, [1, 11], 0.03)
"""


def test_a_module_runs_where_symact_is_absent(tmp_path):
    rows, couple = policies("x n h t i", 3), policies("x y", 3)
    export(RESERVE, tmp_path / "reserve.py", BASES["rates"])
    export("abar(reversion(x, y))", tmp_path / "couple.py", BASES["law"])
    np.savez(tmp_path / "rows.npz", **(rows | couple))
    done = subprocess.run([sys.executable, "-c", RUN], cwd=tmp_path, capture_output=True, text=True)
    reserves, annuities, late = ([*map(float, line.split())] for line in done.stdout.splitlines())
    assert reserves == pytest.approx(exactly(RESERVE, BASES["rates"], rows), rel=1e-10)
    assert annuities == pytest.approx(exactly("abar(reversion(x, y))", BASES["law"], couple), 1e-10)
    assert np.isnan(late[0])
    assert "ValueError: index 1 breaks a condition" in done.stderr
    assert "# Conditions: x ≥ 0" in (tmp_path / "reserve.py").read_text(encoding="utf-8")


def test_the_command_reads_rows_as_eval_does(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("p.csv").write_text("Name;Born;Term\n@Ann;1980-02-29;20\nBo;1975-07-01;10\n")
    basis = ["--survival", "sult", "--interest", "4%", "--at", "x=years(Born, today)"]
    basis += ["--at", "today=2025-12-31", "--at", "m=12"]
    arguments = ["pv = adue(x, n, m=m)", *basis, "--rows", "p.csv", "--column", "n=Term"]
    assert command("export", *arguments, "-o", "p.xlsx")[0] == 0
    printed = [float(line.split(";")[-1]) for line in command("eval", *arguments)[1].split()[1:]]
    assert values_in("p.xlsx", "pv") == pytest.approx(printed, rel=1e-9)
    assert values_in("p.xlsx", "Name") == ["@Ann", "Bo"]


@pytest.mark.parametrize(
    ("formula", "name", "options", "reason"),
    [
        ("diff(adue(x), x)", "a.py", {}, "cannot be exported: .*has no form in columns"),
        ("adue(x, m=m)", "a.py", {}, "give m one value"),
        ("adue(x)", "a.xls", {}, r"must end in \.py or \.xlsx"),
        ("adue(x)", "a.xlsx", {}, "needs rows, or a value for x"),
        ("adue(x)", "a.py", {"rows": {"x": [40]}}, "rows go into a workbook"),
        ("adue(x)", "a.xlsx", {"rows": {"x": [40, -1]}}, "row 1: .*x >= 0"),
        ("adue(x)", "a.xlsx", {"rows": {"x": []}}, "no rows"),
        ("adue(x)", "missing/a.py", {}, "cannot write"),
        ("(1 - v^n)/i", "a.xlsx", {"rows": {"n": [9], "i": [1e-13]}}, "row 0: .*loses its digits"),
    ],
)
def test_what_cannot_be_exported_is_refused_with_the_reason(
    tmp_path, formula, name, options, reason
):
    basis = BASES["rates" if "i" in options.get("rows", "") else "table"]
    with pytest.raises(SymactError, match=reason):
        export(formula, tmp_path / name, basis, **options)
    assert not list(tmp_path.iterdir())


def test_one_case_needs_no_rows(tmp_path):
    export(
        "adue(x, n, m=m)",
        path := tmp_path / "a.xlsx",
        Basis(TABLE),
        at={"x": 40.5, "n": 9, "m": 2, "i": 0.02},
    )
    assert values_in(path) == pytest.approx([evaluate("adue(40.5, 9, m=2)", Basis(TABLE, 0.02))])
