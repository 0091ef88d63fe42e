"""The options must give the women's rates."""

# ruff: noqa: E501
import math
from itertools import accumulate, product

from formats.published import layout, text

TABLES = []
AGES = range(101)
Q = {
    sex: [round(1 - math.exp(-0.0004 - 2e-5 * 1.105 ** (age - younger)), 6) for age in AGES[:-1]]
    + [1]
    for sex, younger in (("m", 0), ("f", 4), ("t", 2))
}
L = {sex: list(accumulate(Q[sex], lambda l, q: l * (1 - q), initial=100_000)) for sex in Q}


def columns(sex, age, names):
    q, l = Q[sex][age], L[sex][age]
    total = sum(L[sex][age:]) - l / 2
    values = {"q": q, "p": round(1 - q, 6), "l": round(l), "d": round(l * q), "T": round(total)}
    values |= {"L": round(l * (1 - q / 2)), "m": round(q / (1 - q / 2), 6)}
    values |= {"e": round(total / l, 2), "‰": round(1000 * q, 3), "Q": round(1e5 * q)}
    return [values[name] for name in names]


def wide(sexes, names, label=lambda age: age):
    return [[label(x), *(v for sex in sexes for v in columns(sex, x, names))] for x in AGES]


def worded(usual, last, first=None):
    return lambda x: last if x == 100 else first if first and x == 1 else f"{x}{usual}"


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


@layout(TABLES)
def brazil():
    top = [
        ["BRASIL: Tábua Completa de Mortalidade - Mulheres - 2023"],
        ["", "", "", "", "", "", "(Continua)"],
    ]
    head = [
        [
            "Idades",
            "Probabilidades de Morte",
            "Óbitos",
            "l ( X )",
            "L (X, N)",
            "T(X)",
            "Expectativa de Vida",
        ],
        ["Exatas", "entre Duas Idades Exatas", "D (X, N)", "", "", "", "à Idade X"],
        ["(X)", "Q (X, N) (Por Mil)", "", "", "", "", "E(X)"],
    ]
    rows, notes = (
        wide("f", "‰dlLTe", lambda x: x if x < 100 else "100 ou mais"),
        [
            ["Notas:"],
            ["N = 1"],
            ["Q(X, N) = Probabilidades de morte entre as idades exatas X e X+N."],
        ],
    )
    return {
        "Mulheres": [
            *top,
            *head,
            *rows[:40],
            *notes,
            top[0],
            [""] * 6 + ["(Conclusão)"],
            *head,
            *rows[40:],
            *notes,
        ]
    }, ""


@layout(TABLES)
def new_zealand():
    head = "yearofbirth,sex,age,percentile,lx,nLx,dx,px,qx,sx,ex\n"
    rows = [
        [
            year,
            name,
            x,
            share,
            *columns(s if (year, share) == (1951, "median") else "t", x, "lLdpqpe"),
        ]
        for year, (s, name), x, share in product(
            (1950, 1951), (("m", "Male"), ("f", "Female")), AGES, ("5th", "median", "95th")
        )
    ]
    return head + text(rows), "sex=female year=1951 percentile=median"


@layout(TABLES)
def korea():
    names = [
        "기대여명(전체) (년)",
        "기대여명(남자) (년)",
        "기대여명(여자) (년)",
        "사망확률(전체)",
        "사망확률(남자)",
        "사망확률(여자)",
        "생존자(전체)",
        "생존자(남자)",
        "생존자(여자)",
    ]
    rows = [
        [worded("세", "100세이상")(x), *(columns(s, x, n)[0] for n in "eql" for s in "tmf")]
        for x in AGES
    ]
    return text([["연령별", *[2023] * 9], ["연령별", *names], *rows]).encode(
        "cp949"
    ), "sex=female encoding=cp949"


@layout(TABLES)
def denmark():
    rows = []
    for n, measure in (
        ("l", "Overlevende"),
        ("Q", "Dødshyppighed (pr. 100.000)"),
        ("e", "Middellevetid"),
    ):
        rows.append([measure])
        for s, name in (("m", "Mænd"), ("f", "Kvinder")):
            rows += [["", name], *(["", "", f"{x} år", *columns(s, x, n)] for x in AGES)]
    return {
        "HISB8": [
            ["Dødelighedstavle efter dødelighedstavle, køn, alder og tid"],
            ["", "", "", "2022:2023"],
            *rows,
        ]
    }, "sex=female"


@layout(TABLES)
def finland():
    rows = [
        [2023, name, x, *columns(s, x, "‰le")]
        for (s, name), x in product((("t", "Total"), ("m", "Males"), ("f", "Females")), AGES)
    ]
    return text(
        [
            ["Life table by Year, Sex, Age and Information"],
            [],
            [
                "Year",
                "Sex",
                "Age",
                "Probability of death, per mille",
                "Survivors of 100,000 born alive",
                "Life expectancy, years",
            ],
            *rows,
        ],
        ";",
    ), "sex=female"


@layout(TABLES)
def belgium():
    names = [
        "Age exact",
        "Population moyenne (px)",
        "Décès observés (dx)",
        "Probabilité de décès (qx)",
        "Survivants (lx)",
        "Décès de la table (dx)",
        "Espérance de vie (ex)",
    ]
    top = [
        ["Tables de mortalité 2023 - Belgique"],
        ["Hommes", *[""] * 7, "Femmes"],
        [*names, "", *names],
    ]
    return {
        "2023": top
        + [
            [v for s in "mf" for v in (x, 60_000 - 500 * x, 20 + x, *columns(s, x, "qlde"), "")]
            for x in AGES
        ]
    }, "sex=female"


@layout(TABLES)
def india():
    rows = wide("f", "q")[2:]
    top = [["Individual Annuitant's Mortality Table"], ["Age", "Graduated rate (qx)"] * 3]
    return text(top + [[*rows[n], *rows[n + 33], *rows[n + 66]] for n in range(33)]), ""


@layout(TABLES)
def china():
    top = [
        ["经验生命表"],
        ["年龄", "非养老类业务一表", "", "养老类业务表", ""],
        ["", "男（CL1）", "女（CL2）", "男（CL5）", "女（CL6）"],
    ]
    return {
        "Sheet1": top + [[x, Q["t"][x], Q["t"][x], Q["m"][x], Q["f"][x]] for x in AGES]
    }, "sex=female group=养老类业务表"


@layout(TABLES)
def portugal():
    top = [
        ["Tábua Completa de Mortalidade 2021-2023"],
        ["", "HM", "", "H", "", "M"],
        ["Idade (x)", *["Quociente de mortalidade (qx)", "Sobreviventes à idade exata x (lx)"] * 3],
    ]
    return {"Q1": top + wide("tmf", "ql")}, "sex=female"


@layout(TABLES)
def switzerland():
    head = ["Geburtsjahrgang", "Geschlecht", "Alter", "Beobachtungseinheit", "DATA"]
    names = {
        "q": "Sterbewahrscheinlichkeit (qx)",
        "l": "Überlebende (lx)",
        "e": "Verbleibende Lebensdauer (ex)",
    }
    rows = [
        [
            y,
            name,
            worded(" Jahre", "100 Jahre", "1 Jahr")(x),
            names[n],
            *columns(s if y == 1961 else "t", x, n),
        ]
        for y, (s, name), x, n in product((1960, 1961), (("m", "Mann"), ("f", "Frau")), AGES, names)
    ]
    return text([head, *rows], ";"), "sex=female year=1961"


@layout(TABLES)
def united_states():
    top = [
        ["Table 3. Life table for females: United States, 2021"],
        [
            "",
            "Probability of dying between ages x and x + 1",
            "Number surviving to age x",
            "Number dying between ages x and x + 1",
        ],
        ["Age (years)", "qx", "lx", "dx"],
    ]
    return text(top + wide("f", "qld", lambda x: f"{x}?{x + 1}" if x < 100 else "100 and over")), ""


@layout(TABLES)
def sexes_by_letter():
    return text([["x/y", "qx", "qy"], *wide("mf", "q")], ";", ","), "sex=female"


@layout(TABLES)
def israel():
    top = [
        ["Complete life table: total population - females"],
        [
            "Life expectancy ex",
            "Survivors at age x lx",
            "Standard deviation",
            "Probability of death qx",
            "Age",
        ],
    ]
    return {"Females": top + [[*columns("f", x, "el"), 0.0001, Q["f"][x], x] for x in AGES]}, ""


@layout(TABLES)
def argentina():
    rows = [
        ["Edad", "Varones", "", "Mujeres", ""],
        ["x", "q(x)", "l(x)", "q(x)", "l(x)"],
        *wide("mf", "ql"),
    ]
    return "".join("".join(f"{cell:>12}" for cell in row) + "\n" for row in rows), "sex=female"
