"""The same three, of which the sum assured, the sex and the day of birth are read."""

# ruff: noqa: E501
from datetime import date, datetime

from formats.published import layout, text

POLICIES = []
PEOPLE = [
    (100_000, "m", date(1960, 2, 1)),
    (25_000.5, "f", date(1975, 12, 25)),
    (1_250_000, "f", date(1958, 3, 4)),
]


def people(form, sexes="MF", amount="{}", marks=",."):
    return [
        [f"000{n}", sexes[sex == "f"], born.strftime(form) if form else born]
        + [amount.format(S).translate(str.maketrans(",.", marks)) if amount else S]
        for n, (S, sex, born) in enumerate(PEOPLE, 1)
    ]


HEAD = ["Policy", "Sex", "Born", "S"]


@layout(POLICIES)
def german_extract():
    top = [["Bestand zum 31.12.2025"], [], ["Vertrag", "Geschlecht", "Geburtsdatum", "VS (€)"]]
    rows = people("%d.%m.%Y", ("männlich", "weiblich"), "{:,.2f}", ".,")
    return text(top + rows, ";").encode("cp1252"), "sex=Geschlecht|born=Geburtsdatum|S=VS (€)"


@layout(POLICIES)
def british_workbook():
    rows = [
        ["", *row]
        for row in [
            ["Policy No", "Gender", "Date of\nBirth", "Sum Assured"],
            *people("", amount=""),
        ]
    ]
    top = [["In-force extract"], ["Run date", datetime(2026, 1, 5, 9, 30)], []]
    return {
        "Notes": [["Read me"]],
        "Data": top + rows,
    }, "sex=Gender|born=Date of Birth|S=Sum Assured"


@layout(POLICIES)
def american_extract():
    return text([HEAD, *people("%m/%d/%Y 12:00:00 AM", ("Male", "Female"), " ${:,.2f} ")]), ""


@layout(POLICIES)
def model_points():
    top = "OUTPUT_FORMAT,mpf\nNUMLINES,3\nVARIABLE_TYPES,T1,T8,T1,I,N\n!,POLICY,SEX,BORN,S\n"
    return top + text(["*", *row] for row in people("%Y%m%d")) + "\n##END##\n", ""


@layout(POLICIES)
def sas_export():
    return text([HEAD, *people("%d%b%Y:00:00:00.000")]).upper(), ""


@layout(POLICIES)
def oracle_spool():
    rows = [
        HEAD,
        ["------", "---", "---------", "----------"],
        *people("%d-%b-%y", amount="{:>10}"),
    ]
    return text(rows, "|") + "\n3 rows selected.\n", "--dates=from-1930"


@layout(POLICIES)
def sql_server():
    return text([HEAD, *people("%Y-%m-%d 00:00:00.000")], "\t") + "\n(3 rows affected)\n", ""


@layout(POLICIES)
def swiss_extract():
    return "sep=;\n" + text([HEAD, *people("%d.%m.%Y", "mw", "CHF {:,.2f}", "’.")], ";"), ""


@layout(POLICIES)
def french_extract():
    rows = people("%d/%m/%Y", "HF", "{:,.2f}\xa0€", "\u202f,")
    return text([HEAD, *rows], "\t").encode("utf-16"), ""


@layout(POLICIES)
def brazilian_extract():
    return text([HEAD, *people("%d/%m/%Y", ("Masc.", "Fem."), "R$ {:,.2f}", ".,")], ";"), ""


@layout(POLICIES)
def paged_report():
    rows = people("%d %B %Y")
    return text([HEAD, *rows[:2], [], HEAD, rows[2]]), ""


@layout(POLICIES)
def heading_with_units():
    return {"Sheet1": [HEAD, ["", "", "(dd/mm/yyyy)", "(EUR)"], *people("", amount="")]}, ""


@layout(POLICIES)
def nordic_extract():
    return text([HEAD, *people("%Y-%m-%d", ("Man", "Kvinna"), "{:,.2f} SEK", " ,")], ";"), ""


@layout(POLICIES)
def japanese_extract():
    rows = people("%Y/%m/%d", ("男", "女"), "{:,}円")
    return text([HEAD, *rows]).encode("cp932"), "--encoding=cp932"


@layout(POLICIES)
def cells_kept_as_text():
    return text([HEAD, *([f'="{cell}"' for cell in row] for row in people("%Y-%m-%d"))]), ""


@layout(POLICIES)
def saved_with_an_index():
    return text([["", *HEAD], *([n, *row] for n, row in enumerate(people("%Y-%m-%d")))]), ""


@layout(POLICIES)
def sap_list():
    rows = [["", *row, ""] for row in (HEAD, *people("%d.%m.%Y", "MW", " {:,.2f} ", ".,"))]
    rule = "-" * 40 + "\n"
    return "31.12.2025  Dynamische Listenausgabe  1\n" + rule + text(
        rows[:1], "|"
    ) + "|" + "-" * 38 + "|\n" + text(rows[1:], "|") + rule, ""


@layout(POLICIES)
def header_and_trailer():
    rows = [["D", *row] for row in people("%Y%m%d", "12", "{:013.2f}")]
    return text([["H", "INFORCE", 20251231], ["TYPE", *HEAD], *rows], "~").replace(
        "~1~", "~M~"
    ).replace("~2~", "~F~"), ""


@layout(POLICIES)
def indian_extract():
    rows = people("%d-%m-%Y")
    for row, S in zip(rows, ("₹ 1,00,000.00", "₹ 25,000.50", "₹ 12,50,000.00"), strict=True):
        row[3] = S
    return text([HEAD, *rows]), ""


@layout(POLICIES)
def dutch_extract():
    rows = people("%d-%m-%Y", "MV", "€ {:,.2f}", ".,")
    return text([HEAD, *([*row[:3], row[3].replace(",00", ",-")] for row in rows)], ";"), ""


@layout(POLICIES)
def database_dump():
    rows = people("%Y-%m-%dT00:00:00+01:00", ("MALE", "FEMALE"), "{:.6E}")
    return text([[f"p.{name}" for name in HEAD], *rows]), "sex=p.Sex born=p.Born S=p.S"
