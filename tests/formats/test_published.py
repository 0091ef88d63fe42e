"""Each published layout must give the figures from which it was made."""

import json
from datetime import date

import openpyxl
import pytest
from dateutil.relativedelta import relativedelta
from formats.published.curves import CURVES, SPOT
from formats.published.policies import PEOPLE, POLICIES
from formats.published.tables import TABLES, Q


@pytest.fixture
def values(command, tmp_path, monkeypatch):
    """Save a file as `in`, and give what `symact eval` prints."""
    monkeypatch.chdir(tmp_path)

    def run(content, *arguments):
        if isinstance(content, dict):
            (book := openpyxl.Workbook()).remove(book.active)
            for name, rows in content.items():
                sheet = book.create_sheet(name)
                for row in rows:
                    sheet.append(row)
            book.save("in")
        else:
            (tmp_path / "in").write_bytes(content.encode() if type(content) is str else content)
        status, out, err = command("eval", *arguments, "--json")
        assert status == 0, err
        return [json.loads(line)["value"] for line in out.splitlines()]

    return run


def options(name, typed):
    words = typed.split("|" if "|" in typed else None)
    return [word if word.startswith("--") else f"{name}={word}" for word in words]


@pytest.mark.parametrize("layout", TABLES)
def test_tables(layout, values):
    content, picks, sex = (*layout(), "f")[:3]
    found = values(content, "q(x)", "--at=x=51:99:16", "--survival=in", *options("--pick", picks))
    assert found == pytest.approx(Q[sex][51:100:16], abs=6e-6)


@pytest.mark.parametrize("layout", POLICIES)
def test_policies(layout, values, tmp_path):
    content, columns = layout()
    (tmp_path / "t.csv").write_text("age,qx male,qx female\n0,0.5,0.25\n1,1,1\n")
    basis = "--survival=t.csv", "--pick=sex=@sex", "--rows=in", *options("--column", columns)
    found = values(content, 'S*q(0) + age_last(born, "2025-03-01")', *basis)
    expected = [
        S / (2 if sex == "m" else 4) + relativedelta(date(2025, 3, 1), born).years
        for S, sex, born in PEOPLE
    ]
    assert found == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("layout", CURVES)
def test_curves(layout, values):
    content, picks = layout()
    basis = "--spot=in", *options("--curve", picks)
    found = values(content, "E(certain(t), t)", "--at=t=1:13:6", *basis)
    assert found == pytest.approx([(1 + SPOT[n]) ** -n for n in (1, 7, 13)], rel=2e-7)
