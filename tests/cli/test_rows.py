import json
import sys

import pytest

SULT = ("--survival", "sult", "--interest", "5%")


@pytest.fixture
def rows(command, tmp_path, monkeypatch):
    """Run `eval --rows` on some text, in chunks of a few rows."""
    monkeypatch.setattr("symact.formats.records.cases._CHUNK_CELLS", 4)

    def run(content, formula, *more):
        (tmp_path / "rows.csv").write_bytes(content.encode())
        return command("eval", formula, "--rows", tmp_path / "rows.csv", *more)

    return run


def counted(size):
    return "x;n\n" + "".join(f"{k};2\n" for k in range(1, size + 1))


def test_chunks_join_up_and_share_one_decimal_mark(rows):
    lines = rows(counted(20) + "0,5;2\n", "x/n")[1].splitlines()
    assert lines[1:] == [f"{k};2;{k / 2:g}".replace(".", ",") for k in range(1, 21)] + [
        "0,5;2;0,25"
    ]
    found = [json.loads(line) for line in rows(counted(20), "x/n", "--json")[1].splitlines()]
    assert found == [{"value": k / 2, "line": k + 1, "at": {"n": 2, "x": k}} for k in range(1, 21)]


def test_a_late_fault_leaves_no_output(rows, tmp_path):
    (out := tmp_path / "out.csv").write_text("before")
    for more in ((), ("-o", out)):
        status, printed, err = rows(counted(20) + "1;0\n", "x/n", *more)
        assert (status, printed, "rows.csv:22: " in err) == (2, "", True)
    assert out.read_text() == "before"
    assert {path.name for path in tmp_path.iterdir()} == {"out.csv", "rows.csv"}
    assert rows(counted(1), "x/n", "-o", out) == (0, "", "")
    assert out.read_text() == "x;n;value\n1;2;0.5\n"
    assert "cannot write" in rows(counted(1), "x/n", "-o", tmp_path / "no" / "out.csv")[2]


def test_letter_case_is_ignored_only_where_that_is_safe(rows):
    assert rows("X,N\n3,4\n", "x*n")[1] == "X,N,value\n3,4,12\n"
    assert rows("X,x\n3,4\n", "x")[1] == "X,x,value\n3,4,4\n"
    assert rows("x,I\n3,4\n", "x*i", "--interest", "50%")[1] == "x,I,value\n3,4,1.5\n"
    assert "no column 'i'" in rows("x,V\n3,0.9\n", "x*i")[2]
    assert "no column 'S'" in rows("s\n3\n", "s*S")[2]


def test_thousands(rows):
    assert rows('x\n"1,234,567"\n"1,234.5"\n12 000\n', "x", "--json")[1].count('"x": 12') == 3
    assert rows("x;n\n1.234,5;2\n", "x*n")[1].endswith(";2469\n")
    assert "may group thousands" in rows("x;n\n12.500;2\n3;0,5\n", "x*n")[2]
    assert "read as a decimal point" in rows("x;n\n12.500;2\n", "x*n")[2]


def test_progress_is_for_terminals(rows, monkeypatch):
    assert rows(counted(9), "x")[2] == ""
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "100%  9 rows" in rows(counted(9), "x")[2]


def test_a_workbook(command, tmp_path):
    book = pytest.importorskip("openpyxl").Workbook()
    pytest.importorskip("python_calamine")
    book.active.append(["About these policies"])
    for name, last in (("Old", "?"), ("New", 1.125)):
        sheet = book.create_sheet(name)
        for row in (["Policies"], [], ["id", "X", "n"], ["@a", 40, 2], ["b", 8, last]):
            sheet.append(row)
    book.save(path := tmp_path / "p.xlsx")
    assert "Old, New; give --sheet" in command("eval", "x*n", "--rows", path)[2]
    assert "p.xlsx[Old]:5: n must be" in command("eval", "x*n", "--rows", path, "--sheet", "old")[2]
    out = command("eval", "x*n", "--rows", path, "--sheet", "New")[1]
    assert out == "id,X,n,value\n'@a,40,2,80\nb,8,1.125,9\n"


def test_ranges(command):
    out = command("eval", "x*n + t", "--at", "x=1:2", "--at", "n=10:25:10", "--at", "t=0.5")[1]
    assert out == "x,n,value\n1,10,10.5\n1,20,20.5\n2,10,20.5\n2,20,40.5\n"
    out = command("eval", "1/v", "--at", "i=1%:3%:1%")[1]
    assert out == "i,value\n0.01,1.01\n0.02,1.02\n0.03,1.03\n"
    assert command("eval", "1/x", "--at", "x=3:3", "--digits", "20")[1].endswith("3" * 20 + "\n")
    out = command("eval", "adue(x, n)", *SULT, "--at", "x=20:100", "--at", "n=oo", "--json")[1]
    found = [json.loads(line) for line in out.splitlines()]
    # Dickson, Hardy and Waters, table D.3
    assert found[45] == {"value": pytest.approx(13.5498, abs=5e-5), "at": {"x": 65}}
    assert len(found) == 81


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--at", "x=5:1"], "never reaches"),
        (["--at", "x=1:5:0"], "never reaches"),
        (["--at", "x=1:"], "is no range"),
        (["--at", "x=1:10^9"], "more than 1000000"),
        (["--at", "x=0:3"], "at x=0: "),
        (["--at", "x=1:3", "--rows", "p.csv"], "not both"),
    ],
)
def test_bad_ranges(command, arguments, message):
    status, out, err = command("eval", "1/x", *arguments)
    assert (status, out) == (2, "")
    assert message in err


def test_columns_by_heading(command, tmp_path):
    path = tmp_path / "policies.csv"
    path.write_text("Policies\nSum assured,n\n1000,2\n")
    status, out, _ = command("eval", "S*n", "--rows", path, "--column", "S=sum assured")
    assert (status, out) == (0, "Sum assured,n,value\n1000,2,2000\n")
    assert "no column 'S1'" in command("eval", "S*n", "--rows", path, "--column", "S=S1")[2]
