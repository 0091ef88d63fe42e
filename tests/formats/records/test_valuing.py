"""Policy files through `symact eval --rows`. Expected values are worked out by hand."""

import json

import pytest

BY_SEX = "age,qx male,qx female\n90,0.2,0.1\n91,0.5,0.4\n92,1,1\n"
BY_PRODUCT = 'Piecewise((A_term(x, n), product == "TERM"), (adue(x), product == "ANN"))'
MEN = ("--survival", "sexes.csv", "--pick", "sex=male", "--interest", "0")


@pytest.fixture
def rows(command, tmp_path, monkeypatch):
    """Run `eval --rows` on some text, in chunks of a few rows."""
    monkeypatch.setattr("symact.formats.records.cases._CHUNK_CELLS", 6)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "sexes.csv").write_text(BY_SEX)

    def run(content, *arguments):
        data = content if isinstance(content, bytes) else content.encode()
        (tmp_path / "p.csv").write_bytes(data)
        return command("eval", *arguments, "--rows", "p.csv")

    return run


@pytest.fixture
def values(rows):
    def run(content, *arguments):
        status, out, err = rows(content, *arguments, "--json")
        assert status == 0, err
        return pytest.approx([json.loads(line)["value"] for line in out.splitlines()], rel=1e-12)

    return run


@pytest.mark.parametrize(
    ("cells", "pick"),
    [
        ("M F", "@sex"),
        ("male Female", "@SEX"),
        ("Männer Frauen", "@sex"),
        ("m w", "@sex"),
        ("H M", "@sex"),
        ("1 2", "@sex(1=male, 2=F)"),
    ],
)
def test_each_row_picks_its_table(values, cells, pick):
    man, woman = cells.split()
    content = "sex,x\n" + f"{woman},90\n" * 4 + f"{man},90\n"
    found = values(content, "q(x)", "--survival", "sexes.csv", "--pick", f"sex={pick}")
    assert found == [0.1] * 4 + [0.2]


def test_smokers_generations_and_files(values, tmp_path):
    (tmp_path / "s.csv").write_text("age,Smoker qx,Non-smoker qx\n90,0.3,0.1\n91,1,1\n")
    pick = ("--survival", "s.csv", "--pick", "smoker=@habit")
    assert values("habit\nY\nNS\nno\nRaucher\n", "q(90)", *pick) == [0.3, 0.1, 0.1, 0.3]
    (tmp_path / "g.csv").write_text("qx\nage,1950,1951\n90,0.3,0.1\n91,1,1\n")
    pick = ("--survival", "g.csv", "--pick", "year=@born")
    assert values("born\n1951\n01/02/1950\n1951-06-30\n", "q(90)", *pick) == [0.1, 0.3, 0.1]
    (tmp_path / "m.csv").write_text("age,qx\n90,0.7\n")
    (tmp_path / "f.csv").write_text("age,qx\n90,0.6\n")
    assert values("sex\nF\nM\n", "q(90)", "--survival", "@sex(M=m.csv, F=f.csv)") == [0.6, 0.7]


def test_a_fixed_pick_warns_of_a_column_that_disagrees(rows):
    err = rows("Gender,x\nM,90\nF,90\nF,91\n", "q(x)", *MEN)[2]
    assert "sex=male, but Gender is 'F' in 2 of 3; the pick sex=@Gender" in err
    assert rows("Gender,x\nM,90\nmale,90\n", "q(x)", *MEN)[2] == ""
    man, woman = (f'life(x, table("sexes.csv", sex="{sex}"))' for sex in "MF")
    assert "but sex is 'F' in 1 of 1" in rows("sex,x\nF,90\n", f"q({man})")[2]
    assert rows("sex,x\nF,90\n", f"q(joint({man}, {woman}))")[2] == ""


def test_table_files_in_formulas(values, command):
    scaled = ("--survival", 'q_multiple(table("sexes.csv"), 80%)', "--pick", "sex=@sex")
    assert values("sex,x\nM,90\nF,90\n", "q(x)", *scaled) == [0.16, 0.08]
    first, second = (f'life(90, table("sexes.csv", sex="@{name}"))' for name in ("own", "spouse"))
    either = f'Piecewise((p({first}), spouse == ""), (p(joint({first}, {second})), True))'
    assert values("own,spouse\nM,F\nF,\nF,F\n", either) == [0.72, 0.9, 0.81]
    assert command("eval", 'p(life(90, table("sexes.csv", sex="female")))')[1] == "0.9\n"
    assert "needs eval --rows" in command("eval", f"p({first})")[2]


def test_a_quoted_file_is_a_table_and_takes_the_picks(values):
    pick = ("--pick", "sex=@sex")
    assert values("sex\nM\nF\n", 'q(life(90, "sexes.csv"))', *pick) == [0.2, 0.1]
    assert values("sex\nF\n", "q(90)", "--survival", 'q_multiple("sexes.csv", 2)', *pick) == [0.2]


@pytest.mark.parametrize("interest", ["--interest=25%", "--spot=25%"])
def test_a_derivative_sees_through_the_names_of_results(rows, command, interest):
    results = "a = S*aimm(certain(2))", "D = duration(a)", "C = convexity(b)", "e = diff(a, S)"
    more = interest, "--at", "b=2*E(certain(3), 3)", "--json"
    expected = pytest.approx({"a": 7.2, "D": 13 / 9, "C": 9, "e": 1.44})
    assert json.loads(rows("S\n5\n", *results, *more)[1])["values"] == expected
    assert json.loads(command("eval", *results, *more, "--at", "S=5")[1])["values"] == expected


def test_a_derivative_sees_through_formulas_in_at(values):
    at = ("--at", "b=2*c", "--at", "c=z^2", "--at", "z=S + 1")
    assert values("S\n4\n", "diff(b, z) + 100*diff(b, S)", *at) == [2020]


def test_a_branch_reads_only_its_own_cells(values):
    assert values("product,x,n\nTERM,90,2\n ann ,90,\n", BY_PRODUCT, *MEN) == [0.6, 2.2]
    assert values("kind\nde\u0301ce\u0300s\n", 'Piecewise((1, kind == "Décès"), (0, True))') == [1]
    mixed = 'Piecewise((1, And(kind != "A", x > 1)), (2, Or(kind == "A", kind == "B")), (3, True))'
    assert values("kind,x\nA,5\nB,5\nB,0\nC,0\n", mixed) == [2, 1, 2, 3]


@pytest.mark.parametrize("cells", ["5%\n4\n", "4\n0\n0\n0\n0\n0\n5%\n", "0.5\n5 %\n"])
def test_a_bare_number_among_percentages_is_asked_about(rows, cells):
    status, _, err = rows(f"r\n{cells}", "r")
    assert status == 2 and "--unit r=100 if bare numbers are per cent, or --unit r=1" in err


def test_the_unit_of_bare_numbers(rows, values):
    assert values("r\n5%\n4\n", "r", "--unit", "r=100") == [0.05, 0.04]
    assert values("r\n150%\n1\n", "r", "--unit", "r=1") == [1.5, 1]
    assert values("r\n5%\n0.04\n", "r") == [0.05, 0.04]
    assert "names no column of numbers" in rows("r\n5%\n", "r", "--unit", "w=100")[2]


def test_a_text_that_no_row_has_is_said(rows):
    err = rows("product\nTERM\n", 'Piecewise((1, product == "TREM"), (0, True))')[2]
    assert "no row has product 'TREM'; some have 'TERM'" in err


@pytest.mark.parametrize(
    ("cells", "more"),
    [
        ("1960-02-01|1960-12-25T00:00:00", ()),
        ("01/02/1960|01/02/1960|01/02/1960|01/02/1960|25/12/1960", ()),
        ("2/1/1960|12/25/1960", ()),
        ("1.2.1960|25.12.1960 00:00", ()),
        ("01FEB1960|December 25, 1960", ()),
        ("19600201|19601225", ()),
        ("01021960|25121960", ()),
        ("21947|22275", ()),
        ("01/02/60|25/12/60", ("--dates", "born=from-1930")),
        ("02/01/1960|1960-12-25", ("--dates", "month-first")),
    ],
)
def test_dates_are_settled_by_the_whole_column(values, cells, more):
    content = "born;id\n" + "".join(f"{cell};a\n" for cell in cells.split("|"))
    found = values(content, "years(born, day)", "--at", "day=2025-02-01", *more)
    assert found == [65] * cells.count("|") + [64 + 38 / 365]


def test_ages_and_dates_in_conditions(rows, command):
    ages = [f"{kind} = age_{kind}(born, day)" for kind in ("last", "nearest", "next")]
    old = 'old = Piecewise((1, born < "1960-03-01"), (0, True))'
    out = rows("born\n1960-02-29\n1960-03-01\n1960-09-15\n", *ages, old, "--at", "day=2025-02-28")[
        1
    ]
    assert out.splitlines()[1:] == [
        "1960-02-29,65,65,66,1",
        "1960-03-01,64,65,65,0",
        "1960-09-15,64,64,65,0",
    ]
    at = ("--at", "x=age_last(a, b)", "--at", "a=1960-03-01", "--at", "b=2025-03-01")
    assert command("eval", "y = 2*x", "z = y + 1", *at)[1] == "y = 130\nz = 131\n"


def test_thousands_are_settled_by_the_whole_column(values):
    assert values('S\n"100,000"\n1\n2\n3\n4\n"25,000.50"\n', "S") == [100000, 1, 2, 3, 4, 25000.5]
    assert values("S;n\n100.000;1\n1.250.000 €;1\n", "S") == [100000, 1250000]
    assert values("S;n\n1,250;1\n0,5;1\n", "S") == [1.25, 0.5]
    assert values('S\n"$1,250"\n', "S", "--decimal", "point") == [1250]


@pytest.mark.parametrize(
    ("content", "arguments", "message"),
    [
        ("product,x,n\nTERM,90,2\nUL,90,2\n", (BY_PRODUCT, *MEN), "p.csv:3: no branch.*'UL'"),
        ("product,x,n\n,90,2\n", (BY_PRODUCT, *MEN), "p.csv:2: product is empty"),
        ("sex\nU\n", ("q(90)", *MEN[:3], "sex=@sex"), "p.csv:2: .*no table with sex=U"),
        ("id\n1\n", ("q(90)", *MEN[:3], "sex=@sex"), "has no column 'sex'"),
        ("a,b\n01/02/1960,2025-01-01\n", ("years(a, b)",), "p.csv:2: .*--dates day-first"),
        ("a\n13/02/1960\n02/13/1960\n", ("years(a, a)",), "p.csv:3: a is written in two ways"),
        ("a\n13/02/60\n", ("years(a, a)",), "no century; --dates from-1930"),
        ("a\n1960\n", ("years(a, a)",), "p.csv:2: a must be a date"),
        ("a\n1960-02-30\n", ("years(a, a)",), "p.csv:2: a must be a date"),
        ("a\n1960-02-01\n", ("years(a, b)", "--at", "b=31/12/2025"), "b must be a date such as"),
        ("a\n1960-02-01\n", ("years(a, b) + a", "--at", "b=2025-12-31"), "a is a date, not"),
        ('S\n"100,000"\n', ("S",), "p.csv:2: .*--decimal point or --decimal comma"),
        ("S;n\n1,250;1\n0,5;1\n2.5;1\n", ("S",), "p.csv:4: S is written in two ways"),
        ("kind,id,S\nA,1,5\nA Total,,5\nB,2,1\n", ("S",), "p.csv:3: this is a row of totals"),
        ("x\n1\n", ("duration(x)",), "has no duration"),
        ("x\n1\n", ("x", "--pick", "sex=male"), "--pick is for a table file"),
        ("a\n1960-02-01\n", ("years(a, d)",), "d is a rate of interest"),
        ("x\n1\n", ("x", "2*x"), "need names"),
        ("x\n1\n", ("x = 2",), "has a column x"),
        ("x\n1\n", ("y", "--at", "y=z", "--at", "z=y"), "depends on itself"),
        ("x\n1\n", ("x", "--rejects", "p.csv"), "a file of its own"),
        ("x\n1\n", ("x", "--encoding", "rot13"), "is no encoding"),
    ],
)
def test_what_is_open_or_wrong_is_an_error(rows, content, arguments, message):
    status, out, err = rows(content, *arguments)
    assert (status, out) == (2, "")
    with pytest.raises(ValueError, match=message):
        raise ValueError(err)


def test_named_results_totals_and_rejects(rows, tmp_path):
    content = (
        "product,x,n,S\nTERM,90,2,10\nANN,90,,5\nUL,90,2,1\nTERM,95,2,1\nTERM,91,1,20\nANN,?,,1\n"
    )
    results = (f"reserve = S*{BY_PRODUCT}", "at_risk = S - reserve")
    more = ("--total-by", "product", "--rejects", "bad.csv", "-o", "out.csv")
    status, out, err = rows(content + "TERM,90,2,1,000\n", *results, *MEN, *more)
    assert (status, "4 of 7 rows have no value" in err) == (2, True)
    assert out == "product,rows,reserve,at_risk\nANN,1,11,-6\nTERM,2,16,14\nTotal,3,27,8\n"
    assert (tmp_path / "out.csv").read_text().splitlines() == [
        "product,x,n,S,reserve,at_risk",
        "TERM,90,2,10,6,4",
        "ANN,90,,5,11,-6",
        "TERM,91,1,20,10,10",
    ]
    bad = (tmp_path / "bad.csv").read_text().splitlines()
    assert bad[0] == "product,x,n,S,line,reason"
    reasons = ("4,no branch", "5,", "x must be a plain number", "5 values under 4")
    assert all(reason in line for reason, line in zip(reasons, bad[1:], strict=True))
    totals = json.loads(rows("x\n1\n2\n", "y = 2*x", "--total", "--json")[1])
    assert totals == {"by": {}, "rows": 2, "totals": {"y": 6}}


def test_negative_amounts_and_currencies(rows, values):
    assert values('S\n"($1,250.50)"\n7.25-\n-$3\n$-4\n', "S") == [-1250.5, -7.25, -3, -4]
    assert "in EUR and in CHF, and none is converted" in rows("S\n5 EUR\nCHF 6\n", "S")[2]


def test_dates_that_a_spreadsheet_may_have_swapped_are_said(rows):
    assert "may have swapped" in rows("a\n1960-03-04\n25/12/1960\n", "years(a, a)")[2]
    assert rows("a\n1960-03-14\n25/12/1960\n", "years(a, a)")[2] == ""


def test_an_encoding_is_given_or_its_guess_is_said(rows):
    content = "name,x\nСрочное,40\n".encode("cp1251")
    assert "p.csv:2: the text is read as Windows-1252" in rows(content, "x")[2]
    assert rows(content, "x", "--encoding", "cp1251")[1:] == ("name,x,value\nСрочное,40,40\n", "")
    _, out, err = rows("name,x\nŁódź,1\n".encode() + b"Ren\xe9,2\n", "x")
    assert ("Łódź" in out, "René" in out, "p.csv:3: a byte is not UTF-8" in err) == (True,) * 3
