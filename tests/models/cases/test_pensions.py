"""Worked problems on salaries, service and pension plans."""

import pytest
from corpus import PATIENT
from sympy import Rational

from symact import *  # noqa: F403

# ruff: noqa: F405
BASIS, SIX = Basis(sult, i=0.05), Basis(sult, i=0.06)
EXACT = {"exits": {"retirement": {60: 0.3, 65: 1}}}
EARLY = {"disability": 0.001, "retirement": "Piecewise((0, x < 60), (0.1, True))"}
MODEL = Decrements(
    {
        "withdrawal": "Piecewise((0.1, x < 35), (0.05, x < 45), (0.02, x < 60), (0, True))",
        **EARLY,
        "death": sult,
    },
    **EXACT,
)
SIMPLE = Decrements({"withdrawal": 0.02, **EARLY, "death": 0.01}, **EXACT)
FINAL = Decrements(
    {"withdrawal": "Piecewise((0.02, x < 60), (0, True))", **EARLY, "death": 0.01}, **EXACT
)
TABLE = read_service_table(__file__.replace("test_pensions.py", "service.csv"))
SCALE = read_salary_scale(__file__.replace("test_pensions.py", "salaries.csv"))
SMOOTH, YEARLY = SalaryRate("1.04^x"), SalaryScale("1.04^x")
RISING, STEPPED = (
    SMOOTH.anchored(30, rate=30000),
    SalaryRate("1.04^floor(x - 1/4)").anchored(30, rate=30000),
)
MONTHLY, GUARANTEED = adue(x, m=12), adue(last(x, certain(5)), m=12)


def close(formula, answer, basis=BASIS):
    return evaluate(formula, basis, timeout=PATIENT) == pytest.approx(answer, rel=1e-10)


@pytest.mark.parametrize(
    ("formula", "answer"),
    [
        (earnings(SalaryRate("exp(x - 20)"), 20), 1.718281828459),
        (earnings(RISING, 40), 45289.66964369),
        (earnings(STEPPED, 40), 45739.54840398),
        (earnings(STEPPED, 40.5) / earnings(STEPPED, 30), 1.509561744542),
        (final_average(YEARLY.anchored(35, last_year=75000), 65), 234018.807029),
        (final_average(SCALE.anchored(35, last_year=75000), 65), 201066.9610007),
        (final_average(SMOOTH.anchored(55, rate=100000), 65), 139647.7290289),
        (final_average(YEARLY.anchored(55, rate=100000), 65), 139638.7788004),
        (final_average(SCALE.anchored(55, rate=100000), 65), 113499.4807892),
        (0.015 * 20 * final_average(SCALE.anchored(55, last_year=50000), 60), 15922.78719397),
        (deferred_pension(65, 65, 12, guarantee=5), 13.15726586029),
        (deferred_pension(65, 65, 12), 13.08695544781),
    ],
)
def test_salaries_and_annuities(formula, answer):
    assert close(formula, answer)


def test_rates_of_pay():
    assert check(salary_rate(RISING, t), "30000*1.04^(t - 30)", timeout=PATIENT)
    assert check(salary_rate(STEPPED, t), "30000*1.04^floor(t - 117/4)", timeout=PATIENT)


@pytest.mark.parametrize(
    ("service", "age", "probabilities"),
    [
        (MODEL, 35, (0.5432355541251, 0.01659515445665, 0.4193512515588, 0.02081803985937)),
        (TABLE, 35, (0.5432382536535, 0.01659248562838, 0.4193543964832, 0.02081486423499)),
        (SIMPLE, 55, (0.1366185720956, 0.006830928604778, 0.7882412132519, 0.06830928604778)),
        (FINAL, 58, (None, None, 0.9121127887382, 0.04463816084865)),
    ],
)
def test_causes_of_exit(service, age, probabilities):
    for name, probability in zip(service.causes, probabilities, strict=True):
        assert probability is None or close(q(cause(life(age, service), name), oo), probability)


@pytest.mark.parametrize(
    ("formula", "answer"),
    [
        (p(life(35, MODEL), 10), 0.5973421251537),
        (p_before(life(35, MODEL), 25), 0.4253700553241),
        (p(life(35, MODEL), 25), 0.2977590387269),
        (p_before(life(35, MODEL), 30), 0.1758789083302),
        (p(35, 30), 0.9500082619356),
        (p_before(life(35, TABLE), 30), 0.1758776058565),
        (p_before(life(55, SIMPLE), 10), 0.3114006463561),
        (q_exact(life(58, FINAL), 3), 0),
        (q_exact(life(58, FINAL), 7), 0.377692485856),
        (p(alone(life(58, FINAL), "death"), 3), 0.9704455335485),
    ],
)
def test_staying(formula, answer):
    assert close(formula, answer)


@pytest.mark.parametrize(
    ("years", "answer"), [(30, 0.9514034290705), (2, 0.9992167755119), (2.5, 0.9990042354163)]
)
def test_death_alone(years, answer):
    assert close(p(35, years), answer, Basis(TABLE.single("death")))


def test_the_generated_table_is_the_standard_one():
    found, expected = service_table(MODEL, 20).columns, TABLE.columns
    assert found.pop("age") == expected["age"]
    for name, column in found.items():
        assert column == pytest.approx(expected[name], abs=1)


@pytest.mark.parametrize(
    ("service", "age", "basis", "answer"),
    [
        (MODEL, 35, SIX, 80117.21563333),
        (TABLE, 35, SIX, 80131.11737915),
        (SIMPLE, 55, BASIS, 39349.31425956),
        (TABLE, 55, BASIS, 41130.89246584),
    ],
)
def test_contributions(service, age, basis, answer):
    assert close(
        0.06 * salary_annuity(service, SMOOTH.anchored(age, rate=100000), age, m=12), answer, basis
    )


def final_pay(benefits, accrual):
    return DefinedBenefit(TABLE, benefits, accrual, SCALE, average=3)


def deferred(**more):
    return final_pay({"withdrawal": deferred_pension(x, 65, 12, guarantee=5, **more)}, 0.02)


def career(service, cause):
    factor = GUARANTEED if cause == "retirement" else deferred_pension(x, 65, 12, guarantee=5)
    return accrued_liability(
        DefinedBenefit(service, {cause: factor}, 0.04, average="career"), 35, past=525000
    )


PLAIN = DefinedBenefit(65, {"retirement": MONTHLY}, 0.015, YEARLY)
FLAT = DefinedBenefit(TABLE, {"retirement": MONTHLY}, 1000)
LEVEL = Basis(ConstantForce(0.01), i=0.05)
DEATH = {"death": "Piecewise((0, x < 63), (10000, x < 64), (15000, True))"}


@pytest.mark.parametrize(
    ("formula", "basis", "answer"),
    [
        (
            accrued_liability(final_pay({"retirement": MONTHLY}, 0.015), 55, 20, 50000),
            BASIS,
            137509.3266945,
        ),
        (
            accrued_liability(final_pay({"retirement": MONTHLY}, 0.015), 55, 20, 50000),
            LEVEL,
            170488.1201492,
        ),
        (accrued_liability(deferred(), 35, 10, 100000), BASIS, 48246.27238803),
        (accrued_liability(deferred(indexation=0.03), 35, 10, 100000), BASIS, 88853.92196368),
        (
            accrued_liability(deferred(indexation=0.03, death=5), 35, 10, 100000),
            BASIS,
            88853.92196368 + 1813.430281948,
        ),
        (accrued_liability(deferred(), 55, 10, 100000), LEVEL, 18855.79513883),
        (accrued_liability(deferred(indexation=0.03), 55, 10, 100000), LEVEL, 23554.17255312),
        (career(MODEL, "retirement"), BASIS, 31673.02267959),
        (career(MODEL, "withdrawal"), BASIS, 33173.32025432),
        (career(TABLE, "retirement"), BASIS, 31666.63122137),
        (career(TABLE, "withdrawal"), BASIS, 33173.46812657),
        (accrued_liability(PLAIN, 50, 20, 50000), BASIS, 163160.7742186),
        (normal_cost(PLAIN, 50, 20, 50000), BASIS, 8158.038710929),
        (accrued_liability(PLAIN, 50, 20, 50000, "tuc"), BASIS, 90597.38615879),
        (normal_cost(PLAIN, 50, 20, 50000, "tuc"), BASIS, 8334.959526609),
        (accrued_liability(FLAT, 61, 35), SIX, 345306.625692),
        (v * p(life(61, TABLE)) * accrued_liability(FLAT, 62, 36), SIX, 312862.7830005),
        (exit_cost(FLAT, 61, 35), SIX, 41722.11091767),
        (normal_cost(FLAT, 61, 35), SIX, 9278.268226163),
        (normal_cost(DefinedBenefit(TABLE, DEATH), 50, method="tuc"), BASIS, 23.02382605392),
        (normal_cost(DefinedBenefit(FINAL, DEATH), 50, method="tuc"), BASIS, 41.09563648807),
    ],
)
def test_benefits(formula, basis, answer):
    assert lambdify((), formula, basis)() == pytest.approx(answer, rel=1e-10)


def test_totals():
    plan = DefinedBenefit(65, {"retirement": 10}, 360)
    basis = Basis("ConstantForce(log(4)/20)", i=0)
    found = plan.value({"age": [25, 45], "service": [0, 20], "count": [8, 2]}, basis, "tuc")
    assert (found.liability, found.normal_cost, found.unfunded(5000)) == pytest.approx(
        (36000, 3600, 31000), rel=1e-10
    )


@pytest.mark.parametrize(
    ("alive", "answer"),
    [(1, 1104.166666667), (92, 101583.3333333), (96, 106000), (100, 110416.6666667)],
)
def test_next_years_cost(alive, answer):
    plan = DefinedBenefit(65, {"retirement": 1})
    assert close(
        alive * 1000 * normal_cost(plan, 61) / normal_cost(plan, 60),
        answer,
        Basis(LifeTable([0.04] * 6, start=60), i=0.06),
    )


def test_gain():
    assert close(experience_gain(100000 - 50000, 115000 - 70000, cost=10000, paid=13910), 4090, SIX)


def test_vested_withdrawals():
    service = Decrements(
        {"death": mu(x)}, exits={"withdrawal": {64: Rational(50, 981)}, "retirement": {65: 1}}
    )
    plan = DefinedBenefit(service, {"withdrawal": 8.736 * E(x, 65 - x), "retirement": 8.736}, 120)
    assert close(
        normal_cost(plan, 63, method="tuc"),
        879.3828977902,
        Basis(LifeTable([0.019, 0.021], start=63), i=0.07),
    )


def test_an_equally_valuable_option():
    plan = DefinedBenefit(65, {"retirement": 1}, 0.02, SalaryScale("1.03^x"), average=3)
    assert close(
        projected_pension(plan, 65, 30, 100000) * 9.8969 / (adue(certain(10)) + 2.8864),
        53955.96798617,
        SIX,
    )


def test_two_retirement_dates():
    service = Decrements({"death": mu(x)}, exits={"retirement": {64.5: 0.5, 65: 1}})
    factors = {"retirement": "Piecewise((9.5613, x < 65), (9.431551, True))"}
    level, raised = (
        DefinedBenefit(service, factors, 0.017, pay)
        for pay in (SalaryScale(1), SalaryScale({63: 95, 64: 100}))
    )
    assert close(replacement_ratio(SalaryScale(1), 65, projected_pension(level, 25)), 0.68)
    assert close(replacement_ratio(SalaryScale(1), 65, projected_pension(level, 64, 29)), 0.51)
    old = Basis(LifeTable([0.01952], start=64), i=0.06)
    assert close(accrued_liability(raised, 64, 29, 95000, "tuc"), 419644.4921346, old)
    assert close(normal_cost(raised, 64, 29, 95000, "tuc"), 27645.49185528, old)
    young = Basis(
        LifeTable(lx={25: 9565017, **dict.fromkeys(range(26, 65), 7683979), 65: 7533964}), i=0.06
    )
    assert close(normal_cost(level, 25, 0, 60000, "tuc"), 756.6270067829, young)


MEMBER, SPOUSE = life(65, Makeham(0.0004, 4e-6, 1.13)), life(61, Makeham(0.0002, 1e-6, 1.135))


@pytest.mark.parametrize(
    ("rate", "annuities"),
    [
        (0.055, (10.52221761133, 13.91936610801, 10.00658864386)),
        (0.045, (11.35763251498, 15.47297932603, 10.75786112349)),
    ],
)
def test_a_couples_annuities(rate, annuities):
    for status, answer in zip((MEMBER, SPOUSE, joint(MEMBER, SPOUSE)), annuities, strict=True):
        assert lambdify((), adue(status, m=12, rate=rate))() == pytest.approx(answer, rel=1e-10)


@pytest.mark.parametrize(
    ("kind", "rate", "ratio"),
    [
        (SalaryRate, 0.05472962549915, 0.2937722085338),
        (SalaryScale, 0.0547261177969, 0.2938013476885),
    ],
)
def test_defined_contribution(kind, rate, ratio):
    price, pay = spouse_annuity(MEMBER, SPOUSE, 0.6, m=12), kind("1.05^x")
    needed = contribution_rate(kind("1.04^x"), 25, 65, 0.65, price, m=12, rate=0.1)
    assert lambdify(i, needed)(0.055) == pytest.approx(rate, rel=1e-10)
    pension = 0.055 * accumulated_salary(pay, 25, 65, m=12, rate=0.08) / price
    assert lambdify(i, replacement_ratio(pay, 65, pension))(0.045) == pytest.approx(
        ratio, rel=1e-10
    )
