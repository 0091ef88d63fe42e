"""The options must give these effective rates."""

# ruff: noqa: E501
import math
from datetime import date
from itertools import product

from formats.published import layout, text

CURVES = []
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


@layout(CURVES)
def by_currency():
    rows = [
        ["2025-12-31", c, kind, n, r + 0.01 * (c != "GBP") + 0.002 * (kind != "No VA")]
        for c, kind, (n, r) in product(("EUR", "GBP"), ("No VA", "With VA"), SPOT.items())
    ]
    return text(
        [["Reference date", "Currency", "Curve", "Maturity", "Rate"], *rows]
    ), "currency=GBP|curve=No VA"


@layout(CURVES)
def hundredths_of_years():
    head = ["Date", *(f" ZC{100 * n:03}YR" for n in SPOT)]
    return text([head, ["2025-12-31", *SPOT.values()]]), "compounding=annual"


@layout(CURVES)
def index_first():
    return text(
        [["", "maturity", "spot"], *([k, n, r] for k, (n, r) in enumerate(SPOT.items()))]
    ), ""


@layout(CURVES)
def month_and_year():
    rows = [[12 * n, n, r] for n, r in SPOT.items()]
    return text([["Month", "Year", "Spot"], *rows]), ""


@layout(CURVES)
def pairs():
    rows = [[2 * n, r + 0.01, "", n, r] for n, r in SPOT.items()]
    return text([["USD", "", "", "CHF"], ["Term", "Rate", "", "Term", "Rate"], *rows]), "CHF"


@layout(CURVES)
def row_numbers():
    rows = [
        [k, f"{n}Y", r] for k, (n, r) in enumerate(((n, SPOT[n]) for n in (1, 2, 7, 10, 13)), 1)
    ]
    return text([["n", "Tenor", "Zero rate"], *rows]), ""


@layout(CURVES)
def stacked():
    def block(name, more):
        return [[name], ["Term", "Rate"], *([n, r + more] for n, r in SPOT.items()), []]

    return text(block("Norway", 0.01) + block("Euro", 0)), "Euro"
