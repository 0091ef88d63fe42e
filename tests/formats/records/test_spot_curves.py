import math

import pytest

from symact import SymactError, read_spot

CURVE = {1: 0.01, 2: 0.03, 5: 0.04}


@pytest.fixture
def curve(tmp_path):
    def read(content, **picks):
        (path := tmp_path / "c.csv").write_text(content)
        return {maturity: float(rate) for maturity, rate in read_spot(path, **picks).items()}

    return read


@pytest.mark.parametrize(
    ("content", "picks"),
    [
        ("1,0.01\n2,0.03\n5,0.04\n", {}),
        ("Laufzeit;Zins in %\n1;1,000\n2;3,000\n5;4,000\n", {}),
        ("Tenor,Spot,Forward,Discount factor\n1Y,1%,1%,.99\n24M,3%,5%,.94\n5Y,4%,5%,.82\n", {}),
        ("rate,Maturity\n0.01,1\n0.03,2\n0.04,5\n", {}),
        ("t,rate\n12,0.01\n24,0.03\n60,0.04\n", {"maturities": "months"}),
        ("Quarter,rate\n4,0.01\n8,0.03\n12,\n20,0.04\n", {"gaps": "skip"}),
        (
            "Currency,Term,Rate\nEUR,1,0\nEUR,2,0\nUSD,1,1%\nUSD,2,3%\nUSD,5,4%\n",
            {"currency": "usd"},
        ),
        ("Months,rate\n12,0.01\n24,0.03\n60,0.04\n", {}),
        ("n,rate\n0,0\n1,1\n2,3\n5,4\n", {"unit": 100}),
        (
            "Date,1 Yr,2 Yr,5 Yr\n2025-12-30,2%,2%,2%\n2025-12-31,1%,3%,4%\n",
            {"column": "2025-12-31"},
        ),
        (
            ",,,\n,Main menu,Euro,Norway\n,,EUR_31_12_SWP,NOK_31_12_SWP\n,LLP,20,10\n,UFR,3.3,3.3\n"
            ",VA,,\n,1,0.02,0.01\n,2,0.02,0.03\n,5,0.02,0.04\n",
            {"column": "nok"},
        ),
    ],
)
def test_layouts(curve, content, picks):
    assert curve(content, **picks) == CURVE


def test_compounding(curve):
    content = "Term,Continuously compounded\n1,0.05\n"
    assert curve(content, compounding="continuous") == {1: pytest.approx(math.expm1(0.05))}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("year,Euro,Yen\n1,0.01,0.02\n", "(?s)several curves.*--curve column=Euro"),
        ("year,rate\n1,0.5\n2,0.9\n", "c.csv:2: .*--curve unit=100"),
        ("year,rate %\n1,0.01\n2,0.03\n", "low for a percentage"),
        ("year,forward rate\n1,0.01\n", "no spot rates"),
        ("year,rate\n1,0.01\n1,0.02\n2,0.02\n", "c.csv:3: the maturity 1 comes twice"),
        ("year,rate\n1,0.01\n2x,0.02\n3,0.02\n", "c.csv:3: '2x' is no maturity"),
        ("year,rate\n1,0.01\n2,O.02\n", "c.csv:3: the rate must be a number"),
        ("Forward curves\nyear,Euro\n1,0.01\n", "no spot rates"),
        ("t,rate\n12,0.01\n24,0.03\n", "may count months"),
        ("Term (days),rate\n30,0.01\n90,0.03\n", "not days"),
        ("year,rate\n1,0.01\n2,n/a\n3,0.02\n", "c.csv:3: .*no rate at maturity 2"),
        ("Term,Continuous spot\n1,0.05\n", "--curve compounding="),
    ],
)
def test_faults_are_named(curve, content, message):
    with pytest.raises(SymactError, match=message):
        curve(content)


@pytest.mark.parametrize(
    ("content", "picks"),
    [
        ("id,Horizon,spot\n1,1,0.01\n2,2,0.03\n3,5,0.04\n", {}),
        ("Monthly\nt,Rate\n1,0.01\n2,0.03\n5,0.04\n", {"maturities": "years"}),
        ("Monthly report\nYears,Rate\n1,0.01\n2,0.03\n5,0.04\n", {}),
        ("Spot and forward rates\nTerm,Rate\n1,0.01\n2,0.03\n5,0.04\n", {"values": "spot"}),
        ("Spot and forward rates\nTerm,Spot,Forward\n1,0.01,0\n2,0.03,0\n5,0.04,0\n", {}),
        ("Zero rates from swaps\nTerm,Rate\n1,0.01\n2,0.03\n5,0.04\n", {}),
        ("TermMonths,Rate\n12,0.01\n24,0.03\n60,0.04\n", {}),
        ("Term (m),Rate\n12,0.01\n24,0.03\n60,0.04\n", {}),
        ("Term,Spot (annually compounded)\n1,0.01\n2,0.03\n5,0.04\n", {}),
        ("Term,Spot,Compounding\n1,0.01,Annual\n2,0.03,Annual\n5,0.04,Annual\n", {}),
        ("Year,Spot\n2026,0.01\n2027,0.03\n2030,0.04\n", {"start": 2025}),
        ("Year,2026,2027,2030\nSpot,0.01,0.03,0.04\n", {"start": 2025}),
    ],
)
def test_maturities_and_compounding_as_the_file_says(curve, content, picks):
    assert curve(content, **picks) == pytest.approx(CURVE)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (",date,spot\n1,2026-06-30,0.01\n2,2040-06-30,0.03\n", "no rising maturities"),
        ("Year,Spot\n2026,0.01\n2027,0.03\n", "start=2025"),
        ("Term,Rate\n1,0.01\n3,0.02\n6,0.03\n12,0.04\n", "may count months"),
        ("Term,Spot\n1,\n2,0.03\n5,0.04\n", "no rate at maturity 1"),
        ("TenorDays,Rate\n1,0.01\n7,0.02\n", "not days"),
        ("Term,Rate\n1,-0.21\n2,0.05\n", "-0.21 in 'Rate' is low"),
        ("Term,Force of interest\n1,0.01\n2,0.03\n", "compounding"),
        ("Term,Spot (semi-annual compounding)\n1,0.01\n2,0.03\n", "compounding"),
        ("Term,Spot\n1,0.01\n2,0.03\nRates are continuously compounded\n", "compounding"),
        ("Term,Spot,Compounding\n1,0.01,Quarterly\n2,0.03,Quarterly\n", "compounding"),
        ("Term,Type,Rate\n1,Forward,0.01\n2,Forward,0.03\n", "no spot rates"),
        ("Monthly\nt,Rate\n1,0.01\n2,0.02\n3,0.03\n", "maturities=months"),
        ("t,Quarterly spot rates\n1,0.01\n2,0.02\n3,0.03\n", "maturities=months, quarters"),
        ("Spot and forward rates\nTerm,Rate\n1,0.01\n2,0.03\n", "which rates .* values=spot"),
        (",Forward / spot\nTerm,Rate\n1,0.01\n2,0.03\n", "which rates .* values=spot"),
        ("Term,Yield to maturity\n1,0.01\n2,0.03\n", "no spot rates"),
    ],
)
def test_a_file_that_may_mean_something_else_is_refused(curve, content, words):
    with pytest.raises(SymactError, match=words):
        curve(content)


def test_monthly_compounding(curve):
    found = curve("Term,Rate convertible monthly\n1,0.12\n2,0.06\n", compounding="monthly")
    assert found == pytest.approx({1: 1.01**12 - 1, 2: 1.005**12 - 1})
