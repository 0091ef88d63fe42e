"""Made-up figures in the layouts of statistical offices, insurers and central banks.

A file is text, bytes, or a workbook as a dict of sheets. Each layout is a function that returns
the file and the options that a user would give.
"""

# ruff: noqa: E501
import math
from datetime import date, datetime
from itertools import accumulate, product

AGES = range(101)
Q = {
    sex: [round(1 - math.exp(-0.0004 - 2e-5 * 1.105 ** (age - younger)), 6) for age in AGES[:-1]]
    + [1]
    for sex, younger in (("m", 0), ("f", 4), ("t", 2))
}
L = {sex: list(accumulate(Q[sex], lambda l, q: l * (1 - q), initial=100_000)) for sex in Q}
TABLES, POLICIES, CURVES = [], [], []


def layout(kind):
    return lambda function: kind.append(function) or function


def columns(sex, age, names):
    q, l = Q[sex][age], L[sex][age]
    total = sum(L[sex][age:]) - l / 2
    values = {"q": q, "p": round(1 - q, 6), "l": round(l), "d": round(l * q), "T": round(total)}
    values |= {"L": round(l * (1 - q / 2)), "m": round(q / (1 - q / 2), 6)}
    values |= {"e": round(total / l, 2), "‰": round(1000 * q, 3), "Q": round(1e5 * q)}
    return [values[name] for name in names]


def text(rows, delimiter=",", mark="."):
    def cell(value):
        if isinstance(value, float):
            return f"{value:.6f}".rstrip("0").rstrip(".").replace(".", mark)
        return f'"{value}"' if delimiter in str(value) or "\n" in str(value) else str(value)

    return "".join(delimiter.join(map(cell, row)) + "\r\n" for row in rows)


def wide(sexes, names, label=lambda age: age):
    return [[label(x), *(v for sex in sexes for v in columns(sex, x, names))] for x in AGES]


def worded(usual, last, first=None):
    return lambda x: last if x == 100 else first if first and x == 1 else f"{x}{usual}"


# Tables: the options must give the women's rates.


@layout(TABLES)
def canada():
    elements = {
        "l": "Number of survivors at age x (lx)",
        "d": "Number of deaths between age x and x+1 (dx)",
        "q": "Death probability between age x and x+1 (qx)",
        "m": "Margin of error of the death probability (m.e.(qx))",
        "e": "Life expectancy (in years) at age x (ex)",
    }
    age = worded(" years", "100 years and over", "1 year")
    sexes = {"t": "Both sexes", "m": "Males", "f": "Females"}
    rows = [
        ["2020/2022", "Canada", "2016A000011124", age(x), sexes[s], elements[e], "Number", 223]
        + [
            "units",
            0,
            f"v{x}{ord(s)}{ord(e)}",
            f"1.{x}.{ord(s)}.{ord(e)}",
            *columns(s, x, e),
            "",
            5,
        ]
        for x, s, e in product(AGES, sexes, elements)
    ]
    head = "REF_DATE,GEO,DGUID,Age group,Sex,Element,UOM,UOM_ID,SCALAR_FACTOR,SCALAR_ID,VECTOR,"
    return "\ufeff" + head + "COORDINATE,VALUE,STATUS,DECIMALS\n" + text(rows), "sex=female"


@layout(TABLES)
def australia():
    top = [
        ["Life tables, 2021-2023"],
        ["Table 1.9 Australia"],
        ["", "Males", "", "", "", "Females"],
    ]
    top += [["", *["lx", "qx", "Lx", "ex"] * 2], ["Age", *["no.", "rate", "no.", "years"] * 2]]
    foot = [[], ["lx - number of persons surviving to exact age x"], ["© 2024"]]
    contents = [["Contents"], [1, "Life tables by state"], [2, "Life expectancy"]]
    return {"Contents": contents, "Table_1.9": top + wide("mf", "lqLe") + foot}, "sex=female"


@layout(TABLES)
def japan():
    def sheet(sex, name):
        top = [
            [f"令和５年簡易生命表（{name}）"],
            ["年齢", "死亡率", "生存数", "死亡数", "定常人口", "", "平均余命"],
        ]
        weeks = [[f"{n}週", 0.00006, 100_000 - 6 * n, 6, 1917, 8_100_000, 81.1] for n in range(4)]
        ages = wide(sex, "qldLTe", worded(" 年", "100～"))
        return [*top, ["x", "nqx", "lx", "ndx", "nLx", "Tx", "ex"], *weeks, [], *ages]

    return {"男": sheet("m", "男"), "女": sheet("f", "女")}, "sex=female"


@layout(TABLES)
def france():
    names = [
        "Survivants S(x) à l'âge x",
        "Quotient de mortalité Q(x, x+1) pour 100 000 survivants à l'âge x",
        "Espérance de vie E(x) à l'âge x",
    ]
    top = [["TABLEAU 68 - TABLE DE MORTALITÉ DES ANNÉES 2019 - 2021"], []]
    top += [["Âge x", "Sexe masculin", "", "", "Sexe féminin", "", "", "Les deux sexes"]]
    rows = [*top, ["", *names * 3], *wide("mft", "lQe"), ["Champ : France métropolitaine"]]
    return {"2019-2021": rows}, "sex=female"


@layout(TABLES)
def spain():
    def figure(sex, age, name):
        value = {"m": 1000 * columns(sex, age, "m")[0], "l": L[sex][age]}.get(name)
        value = columns(sex, age, name)[0] if value is None else value
        return f"{value:,.6f}".translate(str.maketrans(",.", ".,"))

    names = {"m": "Tasa de mortalidad", "‰": "Riesgo de muerte", "l": "Supervivientes"}
    sexes = {"t": "Ambos sexos", "m": "Hombres", "f": "Mujeres"}
    age = worded(" años", "100 y más años", "1 año")
    rows = [
        [sexes[s], age(x), names[n], 2023, figure(s, x, n)]
        for s, x, n in product(sexes, AGES, names)
    ]
    return ("Sexo;Edad;Funciones;Periodo;Total\n" + text(rows, ";")).encode("cp1252"), "sex=female"


@layout(TABLES)
def netherlands():
    head = ["Geslacht", "Leeftijd (op 31 december)", "Perioden", "Sterftekans (kans)"]
    head += ["Levenden (tafelbevolking) (aantal)", "Levensverwachting (jaar)"]
    sexes = {"t": "Totaal mannen en vrouwen", "m": "Mannen", "f": "Vrouwen"}
    age = worded(" jaar", "100 jaar of ouder")
    rows = [[sexes[s], age(x), "2023*", *columns(s, x, "qle")] for s, x in product(sexes, AGES)]
    return text([head, *rows, ["Bron: CBS"]], ";", ","), "sex=female"


@layout(TABLES)
def norway():
    measures = (
        "Levende (per 100 000 fødte) ved alder x (lx)",
        "Dødssannsynlighet for alder x (Promille) (qx)",
    )
    head = ["kjønn", "alder", *(f"{measure} 2023" for measure in measures)]
    sexes = {"t": "Begge kjønn", "m": "Menn", "f": "Kvinner"}
    rows = [[sexes[s], f"{x} år", *columns(s, x, "l‰")] for s, x in product(sexes, AGES)]
    title = ["07902: Dødelighetstabeller, etter kjønn, alder, statistikkvariabel og år"]
    return text([title, [], head, *rows], ";").encode("cp1252"), "sex=female"


@layout(TABLES)
def poland():
    top = [
        ["TABLICA TRWANIA ŻYCIA 2023"],
        [
            "Płeć\n1-mężcz.\n2-kobiety",
            "Wiek",
            "Liczba dożywających",
            "Prawdopodobieństwo zgonu",
            "Liczba zmarłych",
            "Ludność stacjonarna",
            "",
            "Przeciętne dalsze trwanie życia",
        ],
    ]
    top += [
        ["", "", "", "", "", "w wieku x", "skumulowana"],
        ["", "x", "lx", "qx", "dx", "Lx", "Tx", "ex"],
    ]
    rows = [[n, x, *columns(s, x, "lqdLTe")] for n, s in enumerate("mf", 1) for x in AGES]
    return {"2023": top + rows}, "sex=2"


def _eurostat_rows():
    names = {"m": "DEATHRATE", "e": "LIFEXP", "q": "PROBDEATH", "p": "PROBSURV", "l": "SURVIVORS"}
    ages = {x: f"Y{x}" for x in AGES} | {0: "Y_LT1", 100: "Y_GE100"}
    for name, sex, x, geo in product(names, "fmt", sorted(ages, key=ages.get), ("AT", "BE")):
        yield (
            names[name],
            sex.upper(),
            ages[x],
            geo,
            columns(sex if geo == "BE" else "t", x, name)[0],
        )


@layout(TABLES)
def eurostat_tsv():
    rows = [[",".join(["A", *keys]), ": ", f"{value} p"] for *keys, value in _eurostat_rows()]
    head = "freq,indic_de,sex,age,geo\\TIME_PERIOD\t2022 \t2023 \n"
    return head + text(rows, "\t"), "sex=female geo=BE year=2023"


@layout(TABLES)
def eurostat_sdmx():
    flow = ["ESTAT:DEMO_MLIFETABLE(1.0)", "14/03/25 23:00:00", "A"]
    rows = [[*flow, *keys, 2023, value, ""] for *keys, value in _eurostat_rows()]
    head = "DATAFLOW,LAST UPDATE,freq,indic_de,sex,age,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG\n"
    return head + text(rows), "sex=female geo=BE"


@layout(TABLES)
def web_page_copied():
    names = ["Death\nprobability a", "Number of\nlives b", "Life\nexpectancy"]
    top = [
        ["Period Life Table, 2021, as used in the 2024 Trustees Report"],
        ["Exact\nage", "Male", "", "", "Female"],
    ]
    rows = [[f"{v:,}" if type(v) is int else v for v in row] for row in wide("mf", "qle")]
    foot = ["a Probability of dying within one year."], ["b Number of survivors out of 100,000."]
    return text([*top, ["", *names * 2], *rows, *foot], "\t"), "sex=female"


@layout(TABLES)
def czechia():
    top = [["2023", "Česká republika / Czech Republic"], ["Ženy / Females"]]
    top += [["věk (x)\nage", "Dx", "Px", "mx", "qx", "lx", "dx", "Lx", "Tx", "ex"]]
    rows = [[x, 30 + x, 60_000 - 500 * x, *columns("f", x, "mqldLTe")] for x in AGES]
    return {"List1": top + rows}, ""


@layout(TABLES)
def german_insurers():
    top = [["Sterbetafel 2008 T"], ["", "Männer", "", "Frauen", ""]]
    top += [
        ["Alter", "2. Ordnung", "1. Ordnung", "2. Ordnung", "1. Ordnung"],
        ["", "qx", "qx", "qy", "qy"],
    ]
    rows = [[x, Q["m"][x] * 0.75, Q["m"][x], Q["f"][x] * 0.75, Q["f"][x]] for x in AGES]
    return text(top + rows, ";", ",").encode("cp1252"), "sex=female|column=1. Ordnung"


@layout(TABLES)
def united_nations():
    head = "SortOrder,LocID,ISO3_code,Location,VarID,Variant,Time,MidPeriod,SexID,Sex,AgeGrp,"
    head += "AgeGrpStart,AgeGrpSpan,mx,qx,px,lx,dx,Lx,Tx,ex\n"
    rows = [
        [n, 400 + n, place[:3].upper(), place, 2, "Medium", year, year + 0.5, 1 + (s == "f")]
        + ["Female" if s == "f" else "Male", worded("", "100+")(x), x, -1 if x == 100 else 1]
        + columns(s if (n, year) == (2, 2023) else "t", x, "mqpldLTe")
        for (n, place), year, s, x in product(
            ((1, "Kenya"), (2, "Chile")), (2022, 2023), "mf", AGES
        )
    ]
    return head + text(rows), "sex=female location=Chile year=2023"


@layout(TABLES)
def dutch_projection():
    def sheet(sex):
        return [["", 2024, 2025, 2026], *([x, Q["t"][x], Q[sex][x], Q["t"][x]] for x in AGES)]

    return {"qx mannen 2024": sheet("m"), "qx vrouwen 2024": sheet("f")}, "sex=female year=2025"


@layout(TABLES)
def russia():
    top = [
        ["Таблица смертности населения, женщины, 2022"],
        [
            "Возраст x (полное число исполнившихся лет)",
            "Коэффициент смертности в возрасте x лет m(x)",
            "Вероятность смерти q(x) в интервале возрастов от x до x+1",
            "Число доживших до возраста x лет l(x)",
        ],
    ]
    return text(top + wide("f", "mql"), ";", ",").encode("cp1251"), "encoding=cp1251"


@layout(TABLES)
def singapore():
    names = [
        "Age x (Years)",
        "Probability of dying between exact age x and age x+1",
        "Number of survivors at exact age x",
        "Number of deaths between exact age x and age x+1",
        "Expectation of life at exact age x",
    ]
    rows = []
    for sex, name in (("t", "Residents"), ("m", "Male Residents"), ("f", "Female Residents")):
        ages = wide(sex, "qlde", lambda x: x if x < 100 else "100+")
        for page in (ages[:50], ages[50:]):
            more = "" if page[0][0] == 0 else " (cont'd)"
            rows += [[f"Complete Life Table for {name}, 2023{more}"], names]
            rows += [["", "qx", "lx", "dx", "ex"], *page, []]
    return {"2023": rows}, "sex=female"


@layout(TABLES)
def pension_plans():
    kinds = ["Employee", "Healthy Retiree", "Disabled Retiree"]
    top = [
        ["Amount-weighted mortality rates"],
        ["", "Female", "", "", "", "Male"],
        ["Age", *kinds, "", *kinds],
    ]

    def rates(sex, x):
        return [Q["t"][x] / 2 if 18 <= x <= 80 else "", Q[sex][x] if x >= 50 else "", Q["t"][x]]

    rows = [[x, *rates("f", x), "", *rates("m", x)] for x in AGES[18:]]
    return {"General": top + rows}, "sex=female|column=Healthy Retiree"


@layout(TABLES)
def mexico():
    top = [["Tasas de mortalidad de activos (al millar)"], ["Edad", "Hombres", "Mujeres"]]
    return text(top + wide("mf", "‰")[15:]), "sex=female"


@layout(TABLES)
def turkey():
    top = [["Tek yaş hayat tablosu, 2021-2023"], ["Single age life table, 2021-2023"]]
    top += [["", "Toplam-Total", "", "", "Erkek-Male", "", "", "Kadın-Female"]]
    top += [
        [
            "Yaş\nAge",
            *[
                "Ölüm olasılığı\nProbability of dying (qx)",
                "Hayatta kalanlar\nSurvivors (lx)",
                "Beklenen yaşam süresi\nLife expectancy (ex)",
            ]
            * 3,
        ]
    ]
    return {"t1": top + wide("tmf", "qle", worded("", "100+"))}, "sex=female"


@layout(TABLES)
def sweden():
    measures = {"‰": "Dödsrisker (‰)", "l": "Kvarlevande av 100 000 levande födda"}
    rows = [
        [
            f"{x} år" if x < 100 else "100+ år",
            name,
            measures[m],
            *columns("t", x, m),
            *columns(s, x, m),
        ]
        for x, (s, name), m in product(AGES, (("m", "män"), ("f", "kvinnor")), measures)
    ]
    return text([["ålder", "kön", "tabellinnehåll", 2022, 2023], *rows]), "sex=male year=2023", "m"


# Policies: the same three, of which the sum assured, the sex and the day of birth are read.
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


# Curves: the options must give these effective rates.
SPOT = {n: round(0.033 - 0.012 * math.exp(-n / 9), 5) for n in range(1, 31)}


def _eiopa(shift=0.0, cell=lambda rate: rate):
    top = [[], ["", "Main menu", "Euro", "Austria", "Norway"]]
    top += [["", "", *(f"{c}_31_12_2025_SWP_LLP_20_EXT_40_UFR_3.30" for c in ("EUR", "AT", "NO"))]]
    facts = {
        "Coupon_freq": 1,
        "LLP": 20,
        "Convergence": 40,
        "UFR": 3.3,
        "alpha": 0.11,
        "CRA": 10,
        "VA": "n/a",
    }
    top += [["", name, *[value] * 3] for name, value in facts.items()]
    return top + [
        ["", n, *(cell(r + shift + more) for more in (0, 0.001, 0.01))] for n, r in SPOT.items()
    ]


@layout(CURVES)
def eiopa_workbook():
    sheets = {
        "Main_Menu": [["Risk-free curves as of"], [date(2025, 12, 31)]],
        "RFR_spot_no_VA": _eiopa(),
    }
    sheets |= {"RFR_spot_with_VA": _eiopa(0.002), "Spot_NO_VA_shock_UP": _eiopa(0.01)}
    return sheets, "Euro sheet=RFR_spot_no_VA"


@layout(CURVES)
def eiopa_saved_as_text():
    return text(_eiopa(cell=lambda rate: f"{rate:.3%}".replace(".", ",")), ";", ","), "EUR"


@layout(CURVES)
def days_down_the_side():
    top = [["", "Nominal spot curve"], [], ["Maturity"], ["years:", *SPOT], []]
    forces = [100 * math.log1p(rate) for rate in SPOT.values()]
    rows = [[date(2025, 12, day), *(f + (31 - day) / 10 for f in forces)] for day in (29, 30, 31)]
    return {"4. spot curve": top + rows}, "2025-12-31 unit=100 compounding=continuous"


@layout(CURVES)
def months_and_years():
    top = [["Spot curve, short end (%)"], ["months:", *(12 * n for n in SPOT)], ["years:", *SPOT]]
    return text([*top, ["31 Dec 25", *(100 * rate for rate in SPOT.values())]]), ""


@layout(CURVES)
def central_bank_series():
    head = "KEY,FREQ,REF_AREA,CURRENCY,PROVIDER_FM,INSTRUMENT_FM,PROVIDER_FM_ID,DATA_TYPE_FM,TIME_PERIOD,OBS_VALUE,OBS_STATUS,DECIMALS,UNIT\n"
    rows = [
        [f"YC.B.U2.EUR.4F.G_N_A.SV_C_YM.{kind}_{n}Y", "B", "U2", "EUR", "4F", "G_N_A", "SV_C_YM"]
        + [f"{kind}_{n}Y", "2025-12-31", 100 * math.log1p(SPOT[n]) + (kind != "SR"), "A", 6, "PCPA"]
        for kind, n in product(("IF", "SR"), sorted(SPOT, key=str))
    ]
    return head + text(rows), "OBS_VALUE unit=100 compounding=continuous"


@layout(CURVES)
def coded_maturities():
    head = ["Date", "BETA0", *(f"SVEN{kind}{n:02}" for kind in ("PY", "Y") for n in SPOT)]
    forces = [100 * math.log1p(rate) for rate in SPOT.values()]
    rows = [
        [f"2025-12-{day}", 4.1, *[3.0] * 30, *(f + 31 - day for f in forces)] for day in (30, 31)
    ]
    return text([head, *rows]), "2025-12-31 unit=100 compounding=continuous"


@layout(CURVES)
def dutch_pension_curve():
    rows = [
        [f"{n} jaar", f"2025-{month}", 100 * rate + 12 - month]
        for month in (11, 12)
        for n, rate in SPOT.items()
    ]
    return text([["Looptijd", "Periode", "Rente (%)"], *rows], ";", ","), "2025-12"


@layout(CURVES)
def spot_beside_other_columns():
    head = ["Calendar year", "Term (years)", "Spot rate", "Forward rate", "Discount factor"]
    return text([head, *([2025 + n, n, r, r + 0.002, (1 + r) ** -n] for n, r in SPOT.items())]), ""


@layout(CURVES)
def months_in_years():
    top = [
        ["Corporate bond yield curve spot rates"],
        ["Monthly average, percent"],
        ["", 2025],
        ["Maturity", "Nov", "Dec"],
    ]
    rows = [[float(n), 100 * rate + 1, 100 * rate] for n, rate in SPOT.items()]
    return {"Sheet1": top + rows}, "Dec"


@layout(CURVES)
def german_monthly_terms():
    rows = [[12 * n, 100 * rate] for n, rate in SPOT.items()]
    return text([["Laufzeit in Monaten", "Zins in %"], *rows], ";", ","), ""


@layout(CURVES)
def short_monthly_terms():
    rows = [[12 * n, rate] for n, rate in SPOT.items() if n <= 15]
    return text([["Maturité (mois)", "Taux zéro-coupon"], *rows], ";", ","), ""


@layout(CURVES)
def dealer_tenors():
    rows = [["ON", 1.9], ["1W", 1.95], ["3M", 2.0], *([f"{n}Y", 100 * r] for n, r in SPOT.items())]
    return text([["Tenor", "Zero rate (%)"], *rows]), ""
