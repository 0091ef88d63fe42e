"""Laws, tables and their modifications, against worked answers and plain Python."""

import math
import pickle

import mpmath
import numpy as np
import pytest

from symact import (
    Basis,
    CustomLaw,
    DeMoivre,
    HeligmanPollard,
    ImprovementScale,
    LifeTable,
    SelectLaw,
    SelectTable,
    SymactError,
    age_rated,
    check,
    chi_square,
    evaluate,
    extra_force,
    force_multiple,
    ilt,
    improved,
    lambdify,
    life_table,
    q_multiple,
    sssm,
    sult,
    text,
)

MAKEHAM = "Makeham(0.0007, 0.00005, exp(0.092))"
THIELE = "Thiele(0.02, 0.9, 0.001, 0.02, 23, 0.00005, 0.092)"
THIELE_FORCE = "0.02*exp(-0.9*x) + 0.001*exp(-0.01*(x - 23)^2) + 0.00005*exp(0.092*x)"
POLLARD = HeligmanPollard(0.0005, 0.01, 0.1, 0.001, 10, 20, 0.00005, 1.1)
EIGHTY = LifeTable([0.08], 80)
SURVIVORS = LifeTable(lx=[53210, 49870, 46290, 42535], start=79)
SELECT = SelectTable({0: [0.1, 0.3], 1: [0.2, 0.5]}, LifeTable([0.6, 0.8, 1], 1))
COMPLETE = "aimm(65, m=4) + Integral((t - floor(4*t)/4)*v^t*density(65, t), (t, 0, oo))"


def both(formula, basis):
    """The value by each evaluator."""
    return [evaluate(formula, basis), lambdify("zero", f"zero + {formula}", basis)([0, 0])[1]]


@pytest.mark.parametrize(
    ("formula", "basis", "answer"),
    [
        ("e_complete(65)", Basis(MAKEHAM), 15.5787404790),
        ("abar(65)", Basis(MAKEHAM, 0.04), 10.9213432861),
        ("e_complete(50)", Basis("Weibull(82, 7.5)"), 27.7918925482),
        ("abar(50)", Basis("Weibull(82, 7.5)", 0.04), 16.0588575870),
        ("abar(50)", Basis(CustomLaw(lx="exp(-(x/82)^7.5)"), 0.04), 16.0588575870),
        ("e_complete(40)", Basis(DeMoivre(105, 0.7)), 38.2352941176),
        ("abar(40)", Basis(DeMoivre(105, 0.7), 0.04), 17.8386681681),
        ("abar(40)", Basis(CustomLaw(lx="(1 - x/105)^0.7"), 0.04), 17.8386681681),
        ("abar(40)", Basis(CustomLaw(mu="0.7/(105 - x)"), 0.04), 17.8386681681),
        ("e_complete(0)", Basis(THIELE), 72.9479754830),
        ("abar(0)", Basis(THIELE, 0.04), 23.2538053381),
        ("abar(0)", Basis(CustomLaw(mu=THIELE_FORCE), 0.04), 23.2538053381),
        ("e_complete(0)", Basis(POLLARD), 72.6114786893),
        ("abar(65)", Basis(POLLARD, 0.04), 10.3557640824),
        ("q(80.1, 0.5)", Basis(EIGHTY), 0.0403225806452),
        ("q(80.1, 0.5)", Basis(EIGHTY, fractional="constant_force"), 0.0408336953375),
        ("q(80.1, 0.5)", Basis(EIGHTY, fractional="balducci"), 0.0413223140496),
        ("lx(80.3)", Basis(SURVIVORS, fractional="king_karup"), 48819.1525),
        ("adue(65, m=12)", Basis(MAKEHAM, 0.04), 10.9630444971),
        ("adue(65) - 11/24 - 143/1728*(mu(65) + delta)", Basis(MAKEHAM, 0.04), 10.9630444217),
        (COMPLETE, Basis(MAKEHAM, 0.04), 10.8680047012),
        ("abar([40]+20, 10)", Basis(DeMoivre(100), 0), 8.75),
        ("adue([0])", Basis(SelectTable({0: [0.1, 0.3]}, LifeTable([1], 2)), 0), 2.53),
        ("adue([1]+1)", Basis(SELECT, 0), 1.5),
        ("lx([0])", Basis(SELECT), 40000 / 0.9 / 0.7),
        ("q([0]+0.5, 1)", Basis(SELECT), 1 - 0.9 * 0.85 / 0.95),
        ("mu_estimate(80)", Basis(SURVIVORS), (53210 - 46290) / 2 / 49870),
        ("lx(2)", Basis(LifeTable(dx=[10, 30, 60])), 60),
        ("q(1)", Basis(LifeTable(dx=[10, 30], radix=1000)), 30 / 990),
    ],
)
def test_worked_answers(formula, basis, answer):
    assert both(formula, basis) == pytest.approx([answer] * 2, rel=2e-11)


@pytest.mark.parametrize(
    ("formula", "model", "rate", "printed"),
    [
        ("lx(65)", ilt, None, "75339.6"),
        ("adue(65)", ilt, 0.06, "9.8969"),
        ("1000*A(40)", ilt, 0.06, "161.32"),
        ("lx([20])", sssm, None, "99995.08"),
        ("adue([40])", sssm, 0.05, "18.45956"),
    ],
)
def test_published_tables(formula, model, rate, printed):
    places = len(printed.partition(".")[2])
    assert f"{evaluate(formula, Basis(model, rate)):.{places}f}" == printed


@pytest.mark.parametrize(
    ("law", "force"),
    [
        ("MakehamSecond(0.001, 0.0001, 0.00005, 1.1)", lambda x: 0.001 + x / 1e4 + 5e-5 * 1.1**x),
        (
            "GompertzMakeham((0.01, -1e-4, 1e-5), ((1e-4, 1.08), (0.02, 0.5)))",
            lambda x: 0.01 - x / 1e4 + x * x / 1e5 + 1.08**x / 1e4 + 0.02 * 0.5**x,
        ),
        ("Perks(0.001, 1e-4, 1.1, 2e-4)", lambda x: (0.001 + 1.1**x / 1e4) / (1 + 2e-4 * 1.1**x)),
        ("Kannisto(1e-4, 1.1)", lambda x: 1.1**x / (1e4 + 1.1**x)),
        ("Weibull(50, 0.5)", lambda x: 0.01 * (x / 50) ** -0.5),
        ("CustomLaw(mu=x^2*exp(x/30)/10^6)", lambda x: x * x * mpmath.exp(x / 30) / 1e6),
        ("CustomLaw(mu=Min(0.02, 1e-4*1.1^x))", lambda x: min(0.02, 1.1**x / 1e4)),
        ("CustomLaw(mu=floor(x)/1000)", lambda x: math.floor(x) / 1000),
        ("CustomLaw(mu=log(1 + x)^2/500)", lambda x: mpmath.log(1 + x) ** 2 / 500),
        (
            "CustomLaw(mu=Piecewise((0.01, x <= 55), (0.05, True)))",
            lambda x: 0.01 + 0.04 * (x > 55),
        ),
        ("CustomLaw(lx=1 - x^2/10^4)", lambda x: 2 * x / (1e4 - x * x)),
        ("age_rated(Gompertz(1e-4, 1.1), -3.5)", lambda x: 1.1 ** (x - 3.5) / 1e4),
        ("force_multiple(DeMoivre(90), 1.5)", lambda x: 1.5 / (90 - x)),
        ("extra_force(DeMoivre(90), x/5000)", lambda x: 1 / (90 - x) + x / 5000),
    ],
)
def test_laws_against_their_force(law, force):
    cuts = sorted([50.5, *range(51, 61), math.log(200, 1.1), 60.25])
    expected = float(mpmath.exp(-mpmath.quad(force, cuts)))
    basis = pickle.loads(pickle.dumps(Basis(law)))
    assert both("p(50.5, 9.75)", basis) == pytest.approx([expected] * 2, rel=1e-11)
    assert both("mu(57.5)", basis) == pytest.approx([float(force(57.5))] * 2, rel=1e-12)
    assert lambdify("x", "Abar(x, rate=0)", basis)(50) == pytest.approx(1, rel=1e-10)
    assert Basis(text(basis.survival)) == basis


RATES = [0.1, 0.2, 0.4, 0.7, 1]
TABLE = LifeTable(RATES, 60)
SCALE = ImprovementScale([[0.1, 0.2], [0.5, 0]], 60, first_year=2021)


@pytest.mark.parametrize(
    ("model", "rates"),
    [
        (q_multiple(TABLE, 1.5), [0.15, 0.3, 0.6, 1]),
        (q_multiple(TABLE, 0.5), [0.05, 0.1, 0.2, 0.35, 1]),
        (q_multiple(q_multiple(TABLE, 1.5), "x/60"), [0.15, 0.305, 0.62, 1]),
        (force_multiple(TABLE, 2), [0.19, 0.36, 0.64, 0.91, 1]),
        (age_rated(TABLE, 2), [0.4, 0.7, 1]),
        (extra_force(TABLE, "log(2)"), [0.55, 0.6, 0.7, 0.85, 1]),
        (improved(TABLE, 0.5, 2020, 2022), [0.025, 0.05, 0.1, 0.175, 1]),
        (improved(TABLE, ImprovementScale({60: 0.5, 61: 0}), 2020, 2021), [0.05, *RATES[1:]]),
        (improved(TABLE, SCALE, 2020, 2023), [0.1 * 0.9 * 0.8 * 0.8, 0.1, 0.2, 0.35, 1]),
        (improved(TABLE, SCALE, 2021, "1960 + x"), [0.1 / 0.9, *RATES[1:]]),
        (CustomLaw(q="(x - 59)/3", start=60), [1 / 3, 2 / 3, 1]),
        (LifeTable(RATES[:2], 60, close="append"), [0.1, 0.2, 1]),
        (LifeTable(RATES[:2], 60, close="replace"), [0.1, 1]),
    ],
)
def test_yearly_models(model, rates):
    alive = np.cumprod([1, *(1 - rate for rate in rates)])
    expected = (alive[:-1] + alive[1:]).sum() / 2
    basis = pickle.loads(pickle.dumps(Basis(model)))
    assert both("e_complete(60)", basis) == pytest.approx([expected] * 2, rel=1e-12)
    assert Basis(text(model)) == basis


def test_modifications_reach_select_rates_and_laws():
    assert both("q([0]+1)", Basis(q_multiple(SELECT, 2))) == pytest.approx([0.6] * 2)
    assert both("q([0]+1)", Basis(age_rated(SELECT, 1))) == pytest.approx([0.5] * 2)
    assert both("q([61]+1)", Basis(SelectLaw(TABLE, 2, "(1 + s)/4"))) == pytest.approx([0.2] * 2)
    force = 2 * 0.9 * (0.00022 + 2.7e-6 * 1.124**41)
    assert both("mu([40]+1)", Basis(force_multiple(sssm, 2))) == pytest.approx([force] * 2)
    rates = [min(1, 2 * -math.expm1(-hazard(x + 1) + hazard(x))) for x in range(60, 125)]
    curtate = np.cumprod(1 - np.array(rates)).sum()
    assert both("e_curtate(60)", Basis(q_multiple(sult, 2))) == pytest.approx([curtate] * 2)
    assert both("e_curtate(9)", Basis("CustomLaw(q=0.1)")) == pytest.approx([9, 9])


def hazard(age):
    return 0.00022 * age + 2.7e-6 * 1.124**age / math.log(1.124)


def test_parameters_of_modifications_may_be_arrays():
    function = lambdify("k", "e_curtate(60)", Basis(f"q_multiple({TABLE}, k)"))
    assert function([1.5, 5]) == pytest.approx([0.85 * (1 + 0.7 * 1.4), 0.5])
    assert lambdify("r", "q(60)", Basis(f"age_rated({TABLE}, r)"))([0, 2]) == pytest.approx(
        [0.1, 0.4]
    )


def test_a_table_is_extended_by_its_trend():
    table = LifeTable([-math.expm1(-0.2 * 1.1**k) for k in range(11)], 90, close="extend")
    assert float(table.q[15]) == pytest.approx(-math.expm1(-0.2 * 1.1**15), abs=1e-8)
    assert (table.last_age, len(table.q), table.q[-1]) == (100, 31, 1)
    assert "q = 1 at age 120" in table.closing


def test_king_karup_never_lets_survival_rise():
    basis = Basis(LifeTable([0.3, 0.001, 0.002, 0.9, 0.99, 1]), 0, fractional="king_karup")
    assert np.all(np.diff(lambdify("x", "lx(x)", basis)(np.linspace(0, 6, 150))) < 0)
    assert evaluate("Abar(0)", basis) == pytest.approx(1)


@pytest.mark.parametrize(
    ("interest", "factor"),
    [
        (
            {"i": [0.1, 0.2, 0.05]},
            lambda t: 1.1 ** -min(t, 1) / 1.2 ** np.clip(t - 1, 0, 1) / 1.05 ** max(t - 2, 0),
        ),
        ({"delta": np.array([0.1, 0.2])}, lambda t: math.exp(-0.1 * t - 0.1 * max(t - 1, 0))),
        ({"delta": lambda t: 0.03 + t / 100}, lambda t: math.exp(-0.03 * t - t * t / 200)),
        ({"i": "t/10"}, lambda t: math.exp(t - (10 + t) * math.log1p(t / 10))),
        ({"delta": "k/10"}, lambda t: math.exp(-sum(max(t - k, 0) / 10 for k in range(5)))),
    ],
)
def test_varying_interest(interest, factor):
    basis = pickle.loads(pickle.dumps(Basis(TABLE, **interest)))
    due = [factor(k) * alive for k, alive in enumerate([1, 0.9, 0.72])]
    benefits = [factor(1) * 0.1, factor(2) * 0.18, factor(3) * 0.72]
    reserve = (sum(benefits[1:]) - sum(benefits) / sum(due) * sum(due[1:])) / due[1]
    for name in ("V", "V_retro"):
        assert both(f"{name}(endowment(60, 3), 1)", basis) == pytest.approx([reserve] * 2)
    certain = float(mpmath.quad(lambda t: factor(float(t)) ** 2, [0, 1, 2, 2.5]))
    assert both("abar(certain(2.5), moment=2)", basis) == pytest.approx([certain] * 2, rel=1e-10)
    assert evaluate("adue(60, 2, rate=0)", basis) == pytest.approx(1.9)


@pytest.mark.parametrize(
    ("formula", "survival", "interest", "message"),
    [
        ("1 - d*adue(60)", TABLE, [0.1, 0.2], "d needs one level rate"),
        ("Nx(60)", TABLE, [0.1, 0.2], "needs one level rate"),
        ("adue(80)", EIGHTY, 0, "rates for the ages 80 to 80 only"),
        ("adue([2])", SELECT, 0, r"no rate for the select life \[2\]\+0"),
        ("q([0.5])", SELECT, 0, "must be whole"),
        ("q([40] - 1)", sssm, 0, "needs -1 >= 0"),
        ("q(2*[40])", sssm, 0, "only where an age does"),
        ("p([40], 41 - [40])", sssm, 0, "must be a duration"),
        ("p(1)", "CustomLaw(mu=0.1 - x/100)", 0, "survival rises"),
        ("p(1)", "CustomLaw(mu=exp(-x))", 0, "does not fall to 0"),
        ("p(1)", "CustomLaw(mu=0.01, omega=100)", 0, "does not fall to 0 at age 100"),
        ("p(1)", "CustomLaw(lx=Piecewise((1, x < 5), (1/x, True)))", 0, "jumps at age 5"),
        ("p(1)", "CustomLaw(lx=2 - exp(x/50) - x/1000)", 0, "omega="),
        ("p(1)", "CustomLaw(mu=t/100)", 0, "write the age as x"),
        ("p(1)", "CustomLaw(mu=q(x))", 0, "explicit formula"),
        ("p(1)", "select_period(2)", 0, "no survival model"),
        ("p(1)", "LifeTable(lx=(9, 5, 6))", 0, "lx rises at age 2"),
        ("p(1)", "LifeTable(q=(0.1, 1, 1))", 0, "q is 1 at age 1"),
        ("p(61)", f"age_rated({TABLE}, 0.5)", 0, "no survival law"),
        ("p(1)", TABLE, [0.1, -1], "above -100%"),
    ],
)
def test_refusals(formula, survival, interest, message):
    for compute in (evaluate, lambda formula, basis: lambdify([], formula, basis)()):
        with pytest.raises(SymactError, match=message):
            compute(formula, Basis(survival, interest))


P = "B*c^x/log(c)"


@pytest.mark.parametrize(
    "claim",
    [
        f"e_complete(x) == exp({P})*uppergamma(0, {P})/log(c) given Gompertz(B, c)",
        f"e_complete(x) == ({P})^(A/log(c))*exp({P})*uppergamma(-A/log(c), {P})/log(c) given Makeham(A, B, c)",
        f"abar(x) == ({P})^((A + delta)/log(c))*exp({P})*uppergamma(-(A + delta)/log(c), {P})/log(c) given Makeham(A, B, c)",
        f"Abar(x) == ({P})^(delta/log(c))*exp({P})*uppergamma(1 - delta/log(c), {P}) given Gompertz(B, c)",
        "e_complete(x) == r/a*exp((x/r)^a)*uppergamma(1/a, (x/r)^a) given Weibull(r, a), x > 0",
        "uppergamma(a + 1, z) == a*uppergamma(a, z) + z^a*exp(-z) given z > 0",
        "mu(x) == a/r*(x/r)^(a - 1) given Weibull(r, a), x > 0",
        "mu(x) == (A + B*c^x)/(1 + D*c^x) given Perks(A, B, c, D)",
        "p(x, t) == ((1 + B*c^x)/(1 + B*c^(x + t)))^(1/log(c)) given Kannisto(B, c)",
        "mu(x) == a1*exp(-b1*x) + a2*exp(-b2*(x - c)^2/2) + a3*exp(b3*x) given Thiele(a1, b1, a2, b2, c, a3, b3)",
        "p(x, t) == exp(-a*t*(x + t/2)) given CustomLaw(mu=a*x), a > 0",
        "e_complete(x) == 2*(100 - x)/3 given CustomLaw(lx=sqrt(100 - x))",
        "p(40, 20) == exp(-0.4) given CustomLaw(mu=Piecewise((0.01, x < 50), (0.03, True)))",
        "mu(x) == B*c^(x + r) given age_rated(Gompertz(B, c), r), r > 0",
        "e_curtate(40) == 9/8 given LifeTable(q=(0.25, 0.5, 1), start=40)",
        "A([x]+s) == 1 - d*adue([x]+s)",
        "Abar([x]) == 1 - delta*abar([x])",
        "adue([x]) == 1 + v*p([x])*adue([x]+1)",
        "adue([x]) == Nx([x])/Dx([x])",
        "V(whole_life([x]), t) == 1 - adue([x]+t)/adue([x]) == V_retro(whole_life([x]), t)",
        "diff(p([x], t), t) == -p([x], t)*mu([x]+t)",
        "Abar(joint([x], [y])) == 1 - delta*abar(joint([x], [y]))",
        "Abar([x]) == i/delta*A([x]) given udd",
        "p([x], 3) == p([x])*p([x]+1)*p(x + 2) given select_period(2)",
        "adue([x]) == 1 + v*p([x])*adue(x + 1) given select_period(1)",
        "q([x]+s) == q(x + s) given select_period(r), s >= r",
        "adue([x]) == adue(x) given DeMoivre(omega)",
        "q([x]+2) == q(x + 2) given sssm",
        "lx(x + 1/2) == (9*(lx(x) + lx(x + 1)) - lx(x - 1) - lx(x + 2))/16 given king_karup",
        "mu_estimate(x) == mu(x) given DeMoivre(100, 2), x <= 99",
        "mu_estimate(x, 5) == mu(x) given DeMoivre(100, 4), x <= 98",
    ],
)
def test_proved(claim):
    verdict = check(claim, timeout=60)
    assert verdict.verdict == "proved"
    assert all(map(str, verdict.with_chain(None).steps))  # the prover's own trace


@pytest.mark.parametrize(
    "claim",
    [
        f"e_complete(x) == exp({P})*uppergamma(1, {P})/log(c) given Gompertz(B, c)",
        "uppergamma(a + 1, z) == a*uppergamma(a, z) given z > 0",
        "q([x]) == q(x)",
        "q([x]) <= q(x)",
        "lx([x]+1) <= lx(x)",
        "adue([x]+1) == adue([x + 1])",
        "adue([x]) == 1 + v*p([x])*adue(x + 1)",
        "adue([x]) == 1 + v*p([x])*adue(x + 1) given select_period(2)",
        "q([x]+1) == q(x + 1) given sssm",
        "diff(p([x], t), x) == p([x], t)*(mu([x]) - mu([x]+t))",
        "Sum(q([x + k]), (k, 0, n)) == Sum(q([x]+k), (k, 0, n))",
        "q(x, 1/2) == q(x)/2 given king_karup",
        "mu_estimate(x) == mu(x)",
    ],
)
def test_refuted(claim, command):
    found = check(claim, timeout=60).counterexample
    options = [f"--{k}={v}" for k, v in found.to_dict().items() if k in ("survival", "interest")]
    options += [f"--given={found.basis.fractional}"] if found.basis.fractional else []
    options += [f"--at={name}={text(value)}" for name, value in found.at.items()]
    assert float(command("eval", text(found.sides[0]), *options)[1]) == pytest.approx(found.lhs)


def test_a_formula_that_may_be_no_law_is_a_premise():
    assert "never rises" in check("p(x, t) <= 1 given CustomLaw(mu=a*x), a > 0").premises[0]


def test_life_table():
    table = life_table(Basis(TABLE, i=0.25))
    assert table["x"] == [60, 61, 62, 63, 64]
    survivors = 1e5 * np.array([1, 0.9, 0.72, 0.432, 0.1296])
    discounted = survivors * 0.8 ** np.arange(60, 65)
    assert table["Nx"] == pytest.approx(discounted[::-1].cumsum()[::-1])
    assert table["Cx"] == pytest.approx(discounted * RATES * 0.8)
    assert life_table(SELECT)["q[x]+1"] == pytest.approx([0.3, 0.5, None, None])
    assert "ex" not in life_table(SURVIVORS)
    assert str(life_table(sult, [40])).split()[8] == "99338.26"


def test_chi_square():
    lives = {60: 100, 61: 200, 62: 50}
    fit = chi_square(TABLE, {60: 14, 61: 54}, lives)
    assert fit.expected == pytest.approx({60: 10, 61: 60})
    assert (fit.statistic, fit.degrees_of_freedom) == (pytest.approx(1.6 + 0.6), 2)
    assert fit.p_value == pytest.approx(math.exp(-1.1))
    sample = chi_square(TABLE, {60: 3, 61: 4}, lives, sample=True)
    assert sample.p_value == pytest.approx(math.erfc(math.sqrt((4 + 4 / 6) / 2)))
    assert "unreliable" in repr(sample)
    with pytest.raises(SymactError, match="degree of freedom"):
        chi_square(TABLE, {60: 14, 61: 54}, lives, fitted=2)


def test_the_labels_of_a_series_are_not_dropped():
    series = pytest.importorskip("pandas").Series([0.1, 0.5, 1], index=[20, 21, 22])
    assert evaluate("q(21)", Basis(LifeTable(q=series, start=20))) == 0.5
    with pytest.raises(SymactError, match="labels from 20"):
        LifeTable(q=series)
