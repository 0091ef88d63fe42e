"""Layouts of published tables, on made-up figures."""

import ast

import pytest

from symact import Basis, SymactError, evaluate, read_table

Q = [0.01, 0.02, 0.04, 0.08, 0.16, 0.32, 0.64, 1]  # from age 60


def rates(table):
    return [float(rate) for rate in table.q]


def rows(form, ages=range(60, 68)):
    """`form` may use the age x, the next age y, the rate q and another rate r."""
    return "".join(form.format(x=x, y=x + 1, q=Q[x - 60], r=Q[x - 60] / 2) + "\n" for x in ages)


@pytest.fixture
def saved(tmp_path):
    def save(content, encoding="utf-8"):
        path = tmp_path / "t.csv"
        if isinstance(content, str):
            path.write_bytes(content.encode(encoding))
            return path
        book = pytest.importorskip("openpyxl").Workbook()
        for name, cells in content.items():
            sheet = book.create_sheet(name)
            for row in cells:
                sheet.append(row)
            for (cell,) in sheet.iter_rows(min_row=2, max_col=1) if name == "dated" else ():
                cell.number_format = "d"
        book.save(path)
        return path

    return save


YOUNG, OLD = range(60, 64), range(64, 68)
FOLDED = "".join(f"{x};{Q[x - 60] / 2};{Q[x - 60]};{x + 4};.5;{Q[x - 56]}\n" for x in YOUNG)
LAYOUTS = {
    "pages": (
        f"Table 1\nAge;qx\n{rows('{x};{q}', YOUNG)}\nl(x) = lives at age x.\n"
        f"Table 1 (continued)\nAge;qx\n{rows('{x};{q}', OLD)}",
        {},
    ),
    "pages by turns": (
        "".join(
            f"{title}\nAge;qx\n{rows(form, ages)}"
            for ages in (YOUNG, OLD)
            for title, form in (("Males", "{x};{r}"), ("Females", "{x};{q}"))
        ),
        {"sex": "female"},
    ),
    "folded, left": ("x;qx;qx;x;qx;qx\n" + FOLDED, {"column": "C"}),
    "folded, right": ("x;qx;qx;x;qx;qx\n" + FOLDED, {"column": "F"}),
    "long heading": (
        "Completed age in whole years,Men,Women\nx,qx,qx\n" + rows("{x},{r},{q}"),
        {"sex": "female"},
    ),
    "subheadings": (
        "Age;Men;;;Women;;\n;Risk;Years lived;;Risk;Years lived;\n;;at x;from x;;at x;from x\n"
        "x;qx;Lx;Tx;qx;Lx;Tx\n" + rows("{x};{r};1;1;{q};1;1"),
        {"sex": "female"},
    ),
    "wrapped headings": (
        "Ages;Risk;Deaths\nin whole;within;D(X)\n(X);Q(X);\n" + rows("{x};{q};7"),
        {},
    ),
    "lost dash": ("Age interval (years),\n,\n,qx\n" + rows("{x}?{y},{q}"), {}),
    "garbled dash": ("Age,qx\n" + rows("{x}â€“{y},{q}"), {}),
    "qx and qy": ("x;qx;qy\n" + rows("{x};{r};{q}"), {"sex": "female"}),
    "Korean": ("연령,사망확률(남자),사망확률(여자)\n" + rows("{x}세,{r},{q}"), {"sex": "F"}),
    "Russian": ("Возраст;qx\n" + rows("{x} лет;{q}"), {}),
    "weeks first": ("年齢,qx\n0週,0.001\n2月,0.001\n" + rows("{x}年,{q}"), {}),
    "numbered": (",1,2\n" + rows("{x},{r},{q}"), {"number": 2}),
    "smokers": ("age,qx smoker,qx non-smoker\n" + rows("{x},{r},{q}"), {"smoker": "N"}),
    "smokers, long": (
        "smoker,age,qx\n" + rows("S,{x},{r}") + rows("NS,{x},{q}"),
        {"smoker": "no"},
    ),
    "date format": ({"dated": [["Age", "qx"], *enumerate(Q, 60)]}, {}),
    "two sheets": (
        {"A": [["Age", "qx"], *enumerate(Q[:4], 60)], "B": [["Age", "qx"], *enumerate(Q[4:], 64)]},
        {"sheet": "A"},
    ),
    "beside a scale": (
        {
            "Base": [["Age", "Retired men"], *enumerate(Q, 60)],
            "Improvement Male": [["Age", 2020, 2021], [60, 0.01, 0.01], [61, 0.01, 0.01]],
        },
        {"sex": "male"},
    ),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_layouts(saved, name):
    content, pick = LAYOUTS[name]
    table = read_table(saved(content), pick=pick)
    assert (table.start, rates(table)) == (60, Q)


def test_ages_59_and_60_with_a_date_format(saved):
    table = read_table(saved({"dated": [["Age", "qx"], *enumerate(Q, 57)]}))
    assert (table.start, rates(table)) == (57, Q)


def test_survivors_begin_with_zeros(saved):
    table = read_table(
        saved("Age;1950;1951\n60;0;1000\n61;1000;900\n62;750;600\n63;0;0"), year=1950
    )
    assert (table.start, rates(table)) == (61, [0.25, 1])


def test_no_column_is_taken_for_the_total(saved):
    with pytest.raises(SymactError, match="no table with sex=total"):
        read_table(saved(LAYOUTS["long heading"][0]), sex="total", column="B")
    with pytest.raises(SymactError, match="does not say which sex"):
        read_table(saved("Men and women\nx;qx;qx\n" + rows("{x};{r};{q}")), sex="total", column="B")


def test_numbered_columns_may_be_tables_or_select_years(saved):
    with pytest.raises(SymactError, match="numbered tables or select years.*number=1.*ages="):
        read_table(saved(LAYOUTS["numbered"][0]))


def test_an_encoding_is_given_or_its_guess_is_said(saved):
    path = saved(LAYOUTS["Korean"][0], "cp949")
    assert rates(read_table(path, sex="female", encoding="cp949")) == Q
    assert "Windows-1252" in " ".join(read_table(saved("Âge;qx\n60;1\n", "cp1252")).notes)


TWO = "Workers\nAge;qx\n" + rows("{x};{q}", YOUNG) + "Everybody\nAge;qx\n" + rows("{x};{q}")


def test_a_suggested_pick_gives_a_whole_table(saved):
    with pytest.raises(SymactError, match="several tables") as caught:
        read_table(saved(TWO))
    pick = ast.literal_eval(str(caught.value).rpartition("pick=")[2])
    assert rates(read_table(saved(TWO), pick=pick)) == Q


def test_a_table_that_is_cut_short_stays_open(saved):
    table = read_table(saved(TWO), table="Workers")
    assert "86% of its lives alive, while" in table.notes[-1]
    assert evaluate("q(63)", Basis(table)) == 0.08
    with pytest.raises(SymactError, match="ages 60 to 63 only"):
        evaluate("adue(60)", Basis(table, i=0))
    assert rates(read_table(saved(TWO), table="Workers", close="append")) == [*Q[:4], 1]
    assert read_table(saved("x;qx\n" + rows("{x};{q}", YOUNG))).notes[-1].startswith("Check: ")


def test_pages_of_different_tables_are_not_joined(saved):
    content = "".join(
        f"{title}\nAge;qx\n{rows(form, ages)}"
        for ages in (YOUNG, OLD)
        for title, form in (("Manual", "{x};{r}"), ("Clerical", "{x};{q}"))
    )
    assert rates(read_table(saved(content), table="Clerical")) == Q[:4]


def test_several_ages_to_a_row(saved):
    figures = "60,0.01,0.02,0.04,0.08,0.16\n65,0.32,0.64,1\n"
    table = read_table(saved("Mortality rates qx\nAge,0,1,2,3,4\n" + figures))
    assert (table.start, rates(table)) == (60, Q)
    with pytest.raises(SymactError):
        read_table(saved("Mortality rates qx by duration\nAge,0,1,2,3,4\n" + figures))
