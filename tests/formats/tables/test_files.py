import io
import sys
import tomllib
import zipfile
from fractions import Fraction
from pathlib import Path

import pytest

from symact import Basis, LimitError, SymactError, evaluate, read_scale, read_table

SHARED = Path(__file__).parents[4] / "shared" / "tables"
Q = [0.1, 0.25, 0.5]  # from age 60, so that l is 100,000, 90,000, 67,500 and 33,750


def rates(table):
    return [float(rate) for rate in table.q][: table.last_age - table.start + 1]


def said(table):
    return "\n".join(table.notes)


@pytest.fixture
def saved(tmp_path):
    def save(content, encoding="utf-8"):
        path = tmp_path / "t.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return save


def expected_files():
    if not SHARED.exists():
        return []
    return tomllib.loads((SHARED / "expected.toml").read_text("utf-8"))["table"]


@pytest.mark.skipif(not SHARED.exists(), reason="the published files are not part of the project")
@pytest.mark.parametrize("case", expected_files() or [{"file": ""}], ids=lambda case: case["file"])
def test_published_files(case):
    path = SHARED / case["file"]
    if "expect" in case:
        with pytest.raises(SymactError, match="is no mortality table"):
            read_table(path)
        for cell in case["values"] if "last_age" in case else []:
            assert float(read_scale(path).rates[cell["age"]]) == cell["value"]
        return
    if "select" in case:
        with pytest.raises(SymactError, match="several tables"):
            read_table(path)
    table = read_table(path, pick=case.get("select"))
    assert (table.start, table.last_age) == (case["first_age"], case["last_age"])
    assert not [note for note in table.notes if note.startswith(("Assumed", "Check"))]
    for cell in case["q"]:
        life = cell["age"]
        if "duration" in cell:
            life = f"[{life}]+{cell['duration'] - case['durations'][0]}"
        assert evaluate(f"q({life})", Basis(table)) == pytest.approx(cell["value"], rel=1e-14)


LAYOUTS = {
    "bare": "60,0.1\n61,0.25\n62,0.5\n",
    "bare, spaces": "60 0,1\n61 0,25\n62 0,5\n",
    "bare survivors": "60\t100000\n61\t90000\n62\t67500\n63\t33750\n",
    "p": "x,p_x\n60,.9\n61,.75\n62,.5\n",
    "l": 'Age,l(x)\n60,"100,000"\n61,"90,000"\n62,"67,500"\n63,"33,750"\n',
    "l, points": "Alter;Überlebende\n60;100.000\n61;90.000\n62;67.500\n63;33.750\n",
    "l, spaces": "Âge x;Survivants S(x)\n60;100\xa0000\n61;90 000\n62;67 500\n63;33 750\n",
    "capitals": "AGE,LX\n60,1000\n61,900\n62,675\n63,337.5\n",
    "l and L": "x,Lx,lx\n60,950,1000\n61,787,900\n62,506,675\n63,168,337.5\n",
    "l and d": "x,lx,dx\n60,1000,100\n61,900,225\n62,675,337.5\n",
    "rates beside l": "Age,Living,Deaths per 1000\n60,101,100\n61,91,250\n62,68,500\n",
    "m beside l": "x,Death rate,lx\n60,.105,1000\n61,.286,900\n62,.667,675\n63,,337.5\n",
    "m before q": "age,mx,qx\n60,0.105,0.1\n61,0.286,0.25\n62,0.667,0.5\n",
    "errors": "age,Standard error of qx,qx\n60,0.01,0.1\n61,0.02,0.25\n62,0.03,0.5\n",
    "index": ",age,qx\n0,60,0.1\n1,61,0.25\n2,62,0.5\n",
    "descending": "age,qx\n62,0.5\n61,0.25\n60,0.1\n",
    "groups": "Age,qx\n60–61,0.1\n61 to 62,0.25\n62 and over,0.5\n1 Provisional\nTotal,9\n",
    "numbered": "Wiek;qx;ex\n0;1;2\n60;0,1;3\n61;0,25;2\n62;0,5;1\n",
    "per mille": "Leeftijd;Sterftekans (‰)\n60;100\n61;250\n62;500\n",
    "1000q": "x,1000 q(x)\n60,100\n61,250\n62,500\n",
    "q*1000": "x,qx*1000\n60,100\n61,250\n62,500\n",
    "per 100,000": "Âge;Quotient de mortalité pour 100 000\n60;10 000\n61;25 000\n62;50 000\n",
    "title unit": "Dödsrisker, promille\nÅlder;2019\n60;100\n61;250\n62;500\n",
    "unit row": "Idade;Probabilidade de morte\n;(por mil)\n60;100\n61;250\n62;500\n",
    "signs": "age,qx (%)\n60,10%\n61,25%\n62,50 %\n",
    "unit from l": "Edad;Riesgo de muerte;Supervivientes\n60;100;1000\n61;250;900\n62;500;675\n",
    "sep": "sep=;\nage;qx\n60;1E-1\n61;0.25*\n62;0.5 p\n",
    "commas in the title": "Life table, Males, 2019\nage,qx,lx\n60,.1,1000\n61,.25,900\n62,.5,675",
    "page break": "age,qx\n60,0.1\nPage 2\nage,qx\n61,0.25\n62,0.5\n",
    "two panels": "x,qx,x,qx\n60,0.1,62,0.5\n61,0.25,,\n",
    "ages across": "age,57,58,59,60,61,62\nqx,,,,0.1,0.25,0.5\n",
    "aligned": "Table 1\n\nAge      Probability of dying   Number alive\n"
    "60              0.10             1000\n61              0.25              900\n"
    "62 and over     0.50              675\n",
    "markdown": "| age | qx |\n|---|---|\n| 60 | 0.1 |\n| 61 | 0.25 |\n| 62 | 0.5 |\n",
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_layouts(saved, name):
    table = read_table(saved(LAYOUTS[name]))
    assert (table.start, rates(table)) == (60, Q)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_encodings(saved, encoding, newline):
    text = "Età;männlich qx;weiblich qx\n\n 60 ;0,1;0\n;;\n61;0,25;0\n62;0,5;0\n"
    assert rates(read_table(saved(text.replace("\n", newline), encoding), sex="M")) == Q


def test_deaths_and_open_groups(saved):
    deaths = read_table(saved("x,dx\n60,100\n61,225\n62,337.5\n63,337.5\n"))
    lives = read_table(saved("x,lx\n60,1000\n61,900\n62,675\n63+,337.5\n"), close="open")
    assert rates(deaths) == rates(lives) == [*Q, 1]


def long_table(header, form, labels):
    """Only the last label has the rates Q."""
    rows = [
        form.format(label=label, age=60 + k, q=rate if label == labels[-1] else rate / 2)
        for k, rate in enumerate(Q)
        for label in labels
    ]
    return "\n".join([header, *rows])


WIDE = "\n60,0.05,0.1\n61,0.1,0.25\n62,0.2,0.5\n"
SIDES = "\n60,.2,100,.1,1000\n61,.5,80,.25,900\n62,.6,40,.5,675\n"
SEVERAL = [
    ("age,male,female" + WIDE, {"sex": "FEMALE"}),
    ("age,qx_m,qx_f" + WIDE, {"sex": "weiblich"}),
    ("edad,H,M" + WIDE, {"sex": "female"}),
    ("Ålder,Män,Kvinnor" + WIDE, {"sex": "F"}),
    ("Probabilities of death\nage,2018,2019" + WIDE, {"year": 2019}),
    ("age,Non-smoker qx,Smoker qx" + WIDE, {"column": "smoker qx"}),
    ("age,qx,qx" + WIDE, {"column": "C"}),
    (",Hommes,,Femmes,\nage,qx,lx,qx,lx" + SIDES, {"sex": "female"}),
    (",,Males,,Females\nage,qx,lx,qx,lx" + SIDES, {"sex": "female"}),
    (",Smokers,,Others,\nage,qx,lx,qx,lx" + SIDES, {"group": "others"}),
    (
        "Males,,,Females,\nage,qx,,age,qx\n60,.2,,60,.1\n61,.3,,61,.25\n62,.4,,62,.5",
        {"sex": "female"},
    ),
    ("Men\nx,qx\n60,.3\n61,.4\n\nWomen\nx,qx\n60,.1\n61,.25\n62,.5\n", {"sex": "female"}),
    ("x,qx,ex\n,Men\n60,.3,1\n61,.4,1\n,Women\n60,.1,3\n61,.25,2\n62,.5,1", {"sex": "female"}),
    ("sex,x,qx\nM,60,.3\n,61,.4\n,62,.5\nF,60,.1\n,61,.25\n,62,.5\n", {"sex": "female"}),
    (long_table("Sexo,Edad,qx", "{label},{age},{q}", ["Hombres", "Mujeres"]), {"sex": "female"}),
    (long_table("sex,age,qx", "{label},{age},{q}", ["1", "2"]), {"sex": 2}),
    (long_table("age,Jahr,qx", "{age},{label},{q}", ["2018", "2019"]), {"year": "2019"}),
    (long_table("Region,age,qx", "{label},{age},{q}", ["North", "South"]), {"region": "south"}),
    (
        long_table("indic_de,age,geo,OBS_VALUE", "PROBDEATH,Y{age},{label},{q}", ["AT", "BE"])
        + "\nLIFEXP,Y60,BE,20\nLIFEXP,Y61,BE,19\nLIFEXP,Y62,BE,18",
        {"geo": "BE"},
    ),
    (
        long_table(
            "indic_de,sex,age\\TIME_PERIOD\t2019 ", "PROBDEATH,{label},Y{age}\t{q} e", ["M", "F"]
        ),
        {"sex": "female", "year": 2019},
    ),
]


@pytest.mark.parametrize(("content", "pick"), SEVERAL)
def test_several_tables(saved, content, pick):
    with pytest.raises(SymactError, match=rf"(?s)several tables.*--pick {next(iter(pick))}="):
        read_table(saved(content))
    assert rates(read_table(saved(content), **pick)) == Q


@pytest.mark.parametrize(
    ("content", "pick", "message"),
    [
        ("age,qx\n60,0.1\n61,1.2\n", {}, "t.csv:3: q at age 61 is 1.2, which is above 1"),
        ("age,qx\n60,-0.1\n61,1\n", {}, "t.csv:2: q at age 60 is -0.1"),
        ("age,qx\n60,0.1\n62,0.2\n63,1\n", {}, "t.csv:3: there is a gap in the ages"),
        ("age,qx\n60,0.1\n61,\n62,1\n", {}, "t.csv:3: .* no value at age 61"),
        ("age,qx\n60,0.1\n61,0.2\n61,0.3\n", {}, "t.csv:4: age 61 comes twice"),
        ("age,qx\n60,0.1\n61,0.2\n62,O.3\n", {}, "t.csv:4: 'O.3' .* is not a number"),
        ("age,qx\n6O,0.1\n61,0.2\n62,0.3\n", {}, "t.csv:2: '6O' is no whole age"),
        ("age,qx\n60,.1\n61,.2\n62,.3\n63.5,.4\n", {}, "t.csv:5: '63.5' is no whole age"),
        ("age,lx\n60,100\n61,90\n62,95\n", {}, "t.csv:4: l at age 62 is 95"),
        ("age,qx,lx\n60,.1,100\n61,.2,90\n62,.3,95\n", {}, "t.csv:4: l at age 62"),
        ("age,nqx\n0,.01\n1-4,.01\n5-9,.01\n10-14,.02\n", {}, "t.csv:4: .* abridged"),
        ("age,lx\n60,100,000\n61,90,000\n", {}, "t.csv:2: 3 values under 2 headings"),
        ("age,mx\n60,0.1\n61,0.2\n", {}, "t.csv:2: .* central rates"),
        ("X, Death rates (period 1x1)\n\nYear Age Male\n2000 0 0.1\n2000 1 0.2", {}, "central"),
        ("age,Lx\n60,950\n61,787\n", {}, "not the survivors lx"),
        ("age,Dx\n60,950\n61,787\n", {}, "commutation column"),
        ("age,deaths,exposure\n60,9,900\n61,12,800\n", {}, "observed counts"),
        ("age,lapse rate\n60,0.1\n61,0.2\n", {}, "t.csv:2: .* rates of lapse"),
        ("Lapse table\nage,qx\n60,0.1\n61,0.2\n", {}, "rates of lapse"),
        ("Policy year,Lapse rate\n1,0.1\n2,0.06\n", {}, "t.csv:1: .* rates of lapse"),
        ("age,Survival probability\n60,1\n61,.9\n62,.6\n", {}, "values=l or --pick values=p"),
        ("age,improvement\n60,0.01\n61,0.02\n", {}, "read_scale"),
        ("60,0.9\n61,0.75\n62,0.5\n", {}, "no heading explains"),
        ("0,60,0.1\n1,61,0.2\n", {}, "column A or column B may hold the ages"),
        ("age,qx (%),lx\n60,.1,1000\n61,.25,900\n62,.5,675\n", {}, "headed per cent, but"),
        ("age,qx (%)\n90,.1\n91,.25\n", {}, "too small to be per cent"),
        ("age;qx per 100000\n60;950\n61;1.050\n", {}, "t.csv:3: .* decimals or thousands"),
        ("age;qx\n60;0,1\n61;0,2\n62;0.3\n", {}, "t.csv:4: .* with a decimal comma"),
        ("Males\nage,qx\n60,0.1\n", {"sex": "female"}, "no table with sex=female; sex is male"),
        ("age,qx\n60,0.1\n", {"sex": "female"}, "does not say which sex"),
        ("age,qx\n60,0.1\n", {"unit": "furlong"}, "expected 1, 100"),
        ('age,qx\n60,0.1\n"61,0.2\n62,0.3\n', {}, "t.csv:3: a quotation mark"),
        ("x,1,2,ult\n60,.1,.2,.3\n61,.2,.3,.4\n", {}, "ages=selection or --pick ages=attained"),
        ("", {}, "is empty"),
        ("<!DOCTYPE html><html>", {}, "a web page"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><XTbML>&b;</XTbML>', {}, "entities are not read"),
        ("<XTbML><Table>", {}, "t.csv:1: this is not well-formed"),
        (b"PK\x03\x04 cut short", {}, "workbook"),
        (b"\x89PNG\0\0\0", {}, "not a text file"),
    ],
)
def test_faults_are_named(saved, content, pick, message):
    with pytest.raises(SymactError, match=message):
        read_table(saved(content), pick=pick)


@pytest.mark.parametrize(
    ("content", "pick"),
    [
        ("age,qx\n60,100\n61,250\n62,500\n", {"unit": "per mille"}),
        ("60,0.9\n61,0.75\n62,0.5\n", {"values": "p"}),
        ("0,60,0.1\n1,61,0.25\n2,62,0.5\n", {"age": "B", "column": "C"}),
        ("age,qx,lx\n60,.1,100\n61,.25,90\n62,.5,95\n", {"column": "qx"}),
        ("age,Lx,lx\n60,9,1000\n61,8,900\n62,7,675\n63,6,337.5\n", {"column": "lx"}),
    ],
)
def test_picks_settle_what_the_file_does_not(saved, content, pick):
    assert rates(read_table(saved(content), pick=pick)) == Q


def test_what_is_assumed_or_suspect_is_said(saved):
    assert "Assumed: column B holds death probabilities" in said(read_table(saved(LAYOUTS["bare"])))
    mistyped = "x,qx,lx\n60,.1,1000\n61,.52,900\n62,.5,675\n63,1,337.5\n64,1,0\n"
    table = read_table(saved(mistyped))
    assert "t.csv:3: q at age 61 is 0.52, but the survivors give 0.25" in said(table)
    assert "t.csv:2: age 59 has no value" in said(read_table(saved("x,qx\n59,n/a\n60,.1\n")))
    assert "the ages up to 64 are left out" in said(table)


@pytest.mark.parametrize(
    "content",
    [
        "x,q[x],q[x]+1,q_{x+2},x+2\n60,.1,.2,.4,62\n61,.15,.25,.5,63\n",
        "[x];1000q[x];1000q[x]+1;1000qx+2\n60;100;200;400\n61;150;250;500\n",
        "x,q[x],q[x-1]+1,qx\n60,.1,,\n61,.15,.2,\n62,,.25,.4\n63,,,.5\n",
        "Age,Duration 0,Duration 1,Durations 2+\n60,.1,,\n61,.15,.2,\n62,,.25,.4\n63,,,.5\n",
        "x,1000q[x],1000q[x]+1,qx+2\n60,100,200,.4\n61,150,250,.5\n",
        "Issue age,1,2,,Age,Ultimate\n60,.1,.2,,62,.4\n61,.15,.25,,63,.5\n",
        "Select\nIssue age,1,2\n60,.1,.2\n61,.15,.25\nUltimate\nAge,qx\n62,.4\n63,.5\n",
        "Issue age,1,2,Ultimate\n60,.1,.2,.4\n61,.15,.25,.5\n",
        ",Duration,,,\nAge,1,2,Ult.,Attained age\n60,.1,.2,.4,62\n61,.15,.25,.5,63\n",
        "x,l[x],l[x]+1,lx+2,x+2\n60,1250,1125,900,62\n61,847.0588235294118,720,540,63\n,,,270,64",
        " x   q[x]  q[x-1]+1    qx\n60   0.10\n61   0.15      0.20  0.30\n"
        "62             0.25  0.40\n63                   0.50\n",
        "issue age,duration,qx\n60,1,.1\n60,2,.2\n60,ult,.4\n61,1,.15\n61,2,.25\n61,ult,.5\n",
    ],
)
def test_select_layouts(saved, content):
    basis = Basis(read_table(saved(content)))
    found = [evaluate(f"q([{age}]+{k})", basis) for age in (60, 61) for k in range(3)]
    assert found == pytest.approx([0.1, 0.2, 0.4, 0.15, 0.25, 0.5], rel=1e-14)


def test_scales(saved):
    by_year = read_scale(saved("Improvement (%)\nAge,2020,2021+\n60,1,2\n61,-0.5,3\n"))
    assert (by_year.start, by_year.first_year) == (60, 2020)
    assert [[float(rate) for rate in row] for row in by_year.rates] == [
        [0.01, 0.02],
        [-0.005, 0.03],
    ]
    long = "age,year,rate\n60,2020,.01\n61,2020,-.005\n60,2021,.02\n61,2021,.03\n"
    assert read_scale(saved(long)).rates == by_year.rates
    for content, message in [
        ("age,qx\n60,.01\n", "no improvement scale"),
        ("age,rate\n60,1.5\n", "unit=100"),
        ("age,rate\n60,-.01\n", "sign='change'"),
        ("age,2020,2022\n60,.01,.01\n", "no year 2021"),
    ]:
        with pytest.raises(SymactError, match=message):
            read_scale(saved(content))


def test_a_workbook(tmp_path, monkeypatch):
    book = pytest.importorskip("openpyxl").Workbook()
    pytest.importorskip("python_calamine")
    book.active.append(["Notes on age"])
    for name, column in (("Men", [0.2, 0.3, 1.125]), ("Women", [0.1, "0,25", 0.7 - 0.2])):
        sheet = book.create_sheet(name)
        for row, cells in enumerate([("Age", "qx"), *enumerate(column, 60)], 3):
            sheet.cell(row, 2, cells[0]), sheet.cell(row, 3, cells[1])
    book.save(path := tmp_path / "named.wrongly")
    table = read_table(path, sex="female")
    assert rates(table) == Q
    assert "sheet 'Women', rows 4 to 6" in said(table)
    assert "column C ('qx')" in said(table)
    with pytest.raises(SymactError, match=r"wrongly\[Men\]:6: q at age 62 is 1.125"):
        read_table(path, sheet="men")
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    with pytest.raises(SymactError, match=r"symact\[excel\]"):
        read_table(path)


def test_limits(saved, monkeypatch):
    pytest.importorskip("python_calamine")
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("xl/worksheets/sheet1.xml", '<c r="XFD1048576"><v>1</v></c>')
    with pytest.raises(LimitError, match="cells"):
        read_table(saved(packed.getvalue()))
    monkeypatch.setattr("symact.formats.tables.sources.MAX_TABLE_BYTES", 10)
    with pytest.raises(LimitError, match="larger than"):
        read_table(saved(LAYOUTS["bare"]))


@pytest.fixture
def soa():
    from importlib.util import find_spec

    if find_spec("pymort") is None:
        pytest.skip("pymort is not installed")


@pytest.mark.usefixtures("soa")
@pytest.mark.parametrize(
    ("identity", "pick", "life", "value"),
    [
        (42, {"sex": "male"}, "40", 0.00302),
        (2360, {}, "[39]+1", 0.000887),  # AM92, by attained age
        (2360, {}, "[40]", 0.000788),
        (2362, {}, "[60]+1", 0.006853),  # by attained age too
        (2320, {}, "[70]+1", 0.036728),  # by age at selection
        (2371, {}, "[70]", 0.019412),
        (811, {}, "[20]+1", 0.00117),
        (357, {}, "[1]+1", 0.00072),
        (2153, {}, "[12]+1", 0.00104),
        (3601, {}, "[60]+15", 0.0499),  # the ultimate part is by age at selection
        (2745, {}, "0", 1 - Fraction(841_417, 10**6)),
        (1501, {"year": 1900}, "0", 0.145957),
        (3123, {"table": "healthy annuitant"}, "50", 0.004064),
    ],
)
def test_soa_oddities(identity, pick, life, value):
    basis = Basis(read_table(f"soa:{identity}", pick=pick))
    assert evaluate(f"q({life})", basis) == pytest.approx(float(value), rel=1e-14)


@pytest.mark.usefixtures("soa")
@pytest.mark.parametrize(
    ("identity", "message"),
    [
        (750, "lapse rates"),
        (950, "remarriage"),
        (3140, "factors"),
        (47, "factors"),
        (703, "accidental death"),
        (1158, "Claim Termination"),
        (1554, "by month and age"),
        (2965, "abridged"),
        (2921, "abridged"),
        (2718, "l at age 15 is 628, which is more than the 624"),
        (3135, "read_scale"),
        (99999, "no table of this number"),
    ],
)
def test_soa_refusals(identity, message):
    with pytest.raises(SymactError, match=message):
        read_table(f"soa:{identity}")


@pytest.mark.usefixtures("soa")
def test_am92_gives_the_published_annuity():
    basis = Basis(read_table("soa:2360"), i=0.04)
    assert evaluate("adue([40])", basis) == pytest.approx(20.009, abs=5e-4)


@pytest.mark.usefixtures("soa")
def test_a_select_life_cut_off_by_the_page_names_its_missing_rate():
    with pytest.raises(SymactError, match=r"no rate for the select life \[90\]\+1"):
        evaluate("A([90])", Basis(read_table("soa:2360"), i=0.04))


def test_soa_names_its_extra(monkeypatch):
    monkeypatch.setattr("symact.formats.tables.soa.find_spec", lambda name: None)
    with pytest.raises(SymactError, match=r"symact\[soa\]"):
        read_table("soa:42")
