"""`symact finance`, and the files that it reads."""

import csv
import json
from pathlib import Path

import pytest

from symact import SymactError, read_projection

SCHEME = Path(__file__).parents[1] / "models" / "cases" / "scheme-projection.csv"
HEAD = "year,salaries,expenditure,interest\n"


def test_json(command):
    options = "--fund 250 --reserve-ratio 2 --balance-ratio 50% --json"
    status, out, errors = command("finance", SCHEME, *options.split())
    found = json.loads(out)
    assert (status, errors, found["binding_year"]) == (0, "", 30)
    assert found["rate"] == pytest.approx(0.169162834247, rel=1e-10)
    assert found["years"][29]["balance_ratio"] == pytest.approx(0.5)


def test_table_and_plot(command, tmp_path):
    table, plot = tmp_path / "out.csv", tmp_path / "out.svg"
    options = "--fund 900 --from 16 --to 55 --reserve-ratio 1.5"
    status, out, _ = command("finance", SCHEME, *options.split(), "-o", table, "--plot", plot)
    rows = {row["year"]: row for row in csv.DictReader(table.read_text().splitlines())}
    assert (status, len(rows)) == (0, 40)
    assert out.startswith("rate: 15.923218%\nbinding year: 39")
    assert float(rows["39"]["reserve_ratio"]) == pytest.approx(1.5)
    assert "Phase diagram" in plot.read_text()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--fund 250 --reserve-ratio 3", "no rate meets the reserve ratio in year 1"),
        ("--fund much", "--fund must be a number"),
        ("--to 61", "the years run from 1 to 60"),
        ("--rate 0.1 --reserve-ratio 0", "takes no target"),
        ("--plot x.doc", ".png"),
    ],
)
def test_refusals(command, options, words):
    status, out, errors = command("finance", SCHEME, *options.split())
    assert (status, out) == (2, "")
    assert words in errors


def read(tmp_path, content, **options):
    (path := tmp_path / "scheme.csv").write_text(content, encoding="utf-8")
    return read_projection(path, **options)


def is_the_sample(found):
    columns = [*found.salaries, *found.expenditure, *found.interest]
    return (list(found.years), columns) == ([2030, 2031], [1000, 1040.5, 99, 110, 0.04, 0.035])


@pytest.mark.parametrize(
    "content",
    [
        HEAD + "2031,1040.5,110,0.035\n2030,1000,99,0.04\nTotal,2040.5,209,\nSource: model\n",
        "Scheme\n\nYear;Total wage bill (m);Benefits (m);Yield\n"
        "2030;1.000;99;4%\n2031;1.040,5;110;3,5%",
        "Calendar Year,Payroll,Outgo,Interest rate\n"
        ',,,%\n2030,"1,000",99,4\n2031,"1,040.5",110,3.5',
        "year,2030,2031\nS(t),1000,1040.5\nB(t),99,110\ni(t),4,3.5\n",
        "FY\twages\tbenefits\ttotal_cost\treturn\n"
        "2030/31\t1000\t9\t99\t.04\n2031/32\t1040.5\t9\t110\t.035",
    ],
)
def test_layouts(tmp_path, content):
    assert is_the_sample(read(tmp_path, content))


def test_workbook(tmp_path):
    from openpyxl import Workbook

    book = Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet("Base")
    sheet.append(["Year", "Salaries", "Expenditure", "Interest (%)"])
    sheet.append([2030, 1000, 99, 0.04])
    sheet.append([2031, 1040.5, 110, 0.035])
    book.save(path := tmp_path / "scheme.xlsx")
    assert is_the_sample(read_projection(path))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (HEAD + "2030,1,1,0\n2032,1,1,0", "scheme.csv:3: the year 2031 is missing"),
        (HEAD + "2030,1,1,0\n2030,1,1,0", "comes twice"),
        (HEAD + "2030,1,,0\n2031,1,1,0", "scheme.csv:2: expenditure is missing"),
        (HEAD + "2030,1,1,0\n2O31,1,1,0", "is no year"),
        (HEAD + "2030,1,000,99,0.04", "more values"),
        (HEAD + "2030,0,1,0", "salaries must be above 0 in year 2030"),
        (HEAD + "2030,1000,99,0.5", "may be a rate, a percentage or an amount"),
        ("year,salaries,expenditure\n2030,1,1", "give a rate of interest"),
        ("year;salaries;cost;i\n2030;1.000;99;0", "thousands or decimals"),
        ("year,wages (bn),cost (m),i\n2030,1,99,0", "one unit"),
        ("year,wages,benefits,expenses,i\n2030,1,99,2,0", "could each be"),
        ("", "empty"),
    ],
)
def test_bad_files(tmp_path, content, words):
    with pytest.raises(SymactError, match=words):
        read(tmp_path, content)


def test_columns_by_heading_and_those_left_out(command, tmp_path):
    path = tmp_path / "scheme.csv"
    path.write_text("Year,Payroll,Pensions paid,Costs\n1,100,10,1\n2,100,20,1\n")
    options = ["--interest", 0, "--column", "expenditure=pensions paid", "--json"]
    status, out, err = command("finance", path, *options)
    assert (status, json.loads(out)["rate"]) == (0, pytest.approx(0.15))
    assert "Not used: 'Costs'" in err
