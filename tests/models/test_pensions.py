"""Pension plans: the funding recursion, numbers against direct sums, files, and bad input."""

import math
import pickle

import numpy as np
import pytest
from corpus import PATIENT
from scipy.integrate import quad
from sympy import Derivative, Symbol

from symact import *  # noqa: F403

# ruff: noqa: F405
S, r, w, theta = map(Symbol, ("S", "r", "w", "theta"))
METHODS = ["tuc", "puc", "ean"]
ANY_SCALE = SalaryScale("s(x)")
GENERAL = DefinedBenefit(
    Decrements({"death": "f(x)", "withdrawal": "g(x)"}, exits={"retirement": {r: 1}}),
    {"retirement": "a(x)", "death": "b(x)", "withdrawal": "c(x)"},
    0.02,
    ANY_SCALE,
    average=2,
)
ROWS = {
    "age": [60, 61, "62-", "62+", 63, "64-"],
    "l": [1000, 900, 820, 619, 500, 400],
    "death": [10, 20, 0, 19, 30, 0],
    "withdrawal": [90, 60, 0, 0, 0, 0],
    "retirement": [0, 0, 200, 100, 70, 400],
}
TABLE, BASIS = ServiceTable(ROWS), Basis(sult, i=0.05)
BENEFITS = {"death": 2, "withdrawal": "x/10", "retirement": "20 - x/8"}


def recursion(plan, method, age=x, service=n, salary=S):
    scale, member = plan.args[3], life(age, plan.args[0])
    raised = salary * earnings(scale, age) / earnings(scale, age - 1)
    now = sum(kind(plan, age, service, salary, method) for kind in (accrued_liability, normal_cost))
    later = accrued_liability(plan, age + 1, service + 1, raised, method)
    return now, exit_cost(plan, age, service, salary) + v * p(member) * later


@pytest.mark.parametrize("method", METHODS)
def test_the_funding_recursion_is_proved(method):
    assert check(*recursion(GENERAL, method), given="whole(x), whole(r)", timeout=PATIENT)


def test_the_recursion_needs_the_exits():
    plan = DefinedBenefit(r, {"death": 1, "retirement": 1}, salary=SalaryScale(1))
    now, later = recursion(plan, "puc")
    assert check(now, later - exit_cost(plan, x, n, S), timeout=PATIENT).verdict == "refuted"


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("average", [3, "career"])
def test_the_recursion_holds_on_a_table(method, average):
    plan = DefinedBenefit(TABLE, BENEFITS, 0.02, SalaryScale("x - 40"), average)
    for age in (61, 62):
        now, later = (evaluate(side, BASIS) for side in recursion(plan, method, age, 1, 1000))
        assert now == pytest.approx(later, rel=1e-12)


def test_entry_age_normal_is_the_level_premium():
    plan = DefinedBenefit(x + n, {"retirement": adue(x)})
    assert check(
        normal_rate(plan, y),
        entry_age_rate(y, x + n) * (x + n - y),
        given="whole(x), whole(y), y < x + n",
        timeout=PATIENT,
    )


def test_another_rate_reaches_the_annuity():
    found = accrued_liability(DefinedBenefit(65, {"retirement": adue(x)}), 60, 1, rate=0.03)
    assert evaluate(found, BASIS) == pytest.approx(evaluate(adue(60, defer=5, rate=0.03), BASIS))


def test_fractional_ages_against_quadrature():
    model = Decrements(
        {"death": 0.02, "retirement": 0.1}, exits={"retirement": {62.25: 0.4, 65: 1}}
    )
    plan = DefinedBenefit(
        model, {"death": 3, "retirement": "20 - x/8"}, 0.02, SalaryRate("1.03^x"), 2, "rate"
    )
    age, service = 60.4, 7.7

    def present(later):
        return np.exp(-0.12 * (later - age)) * (0.6 if later > 62.25 else 1) / 1.05 ** (later - age)

    def pension(later):
        pay = quad(lambda u: 1000 * 1.03 ** (u - age), later - 2, later)[0] / 2
        return 0.02 * (service + later - age) * pay

    spread = quad(
        lambda u: present(u) * pension(u) * (0.06 + 0.1 * (20 - u / 8)), age, 65, points=[62.25]
    )[0]
    sudden = sum(
        share * present(u) * pension(u) * (20 - u / 8) for u, share in ((62.25, 0.4), (65, 1))
    )
    value = benefit_value(plan, x, t, 1000)
    assert evaluate(value, BASIS, at={x: age, t: service}) == pytest.approx(
        spread + sudden, rel=1e-10
    )
    assert lambdify((x, t), value, BASIS)(age, service) == pytest.approx(spread + sudden, rel=1e-10)


def test_a_part_of_a_year_has_its_own_middle():
    plan = DefinedBenefit(TABLE, {"death": 1})
    expected = (0.5 * 19 / 1.05**0.25 + 30 / 1.05) / 559.5
    assert evaluate(accrued_liability(plan, 62.5, 1), BASIS) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("method", METHODS)
def test_a_membership_is_its_members(method):
    plan, random = (
        DefinedBenefit(TABLE, BENEFITS, 0.02, SalaryScale("1.04^x")),
        np.random.default_rng(1),
    )
    months = random.integers(0, 48, 400)
    members = {"age": 60 + months / 12, "service": random.integers(0, months + 1) / 12}
    members |= {"salary": random.uniform(1e4, 9e4, 400), "count": random.integers(1, 4, 400)}
    found = plan.value(members, BASIS, method)
    assert found.liability == pytest.approx(found.liabilities.sum())
    for row in (0, 1, int(np.argmin(members["service"]))):
        *member, count = (float(column[row]) for column in members.values())
        for kind, parts in (
            (accrued_liability, found.liabilities),
            (normal_cost, found.normal_costs),
        ):
            assert parts[row] == pytest.approx(
                count * evaluate(kind(plan, *member, method), BASIS), rel=1e-9
            )


def test_a_table_serves_as_a_model():
    member = life(61, TABLE)
    assert evaluate(q(cause(member, "retirement"), 2)) == pytest.approx(300 / 900)
    assert evaluate(p(member, 1.5)) == pytest.approx(559.5 / 900)
    assert evaluate(adue(member, rate=0)) == pytest.approx((900 + 619 + 500) / 900)
    assert evaluate(q(60), Basis(TABLE.single("death", adjusted=True))) == pytest.approx(
        1 - 0.9**0.1
    )
    assert (
        parse(text(TABLE))
        == TABLE
        == pickle.loads(pickle.dumps(TABLE))
        == ServiceTable(TABLE.columns)
    )


def test_longevity_against_a_modified_table():
    scheme = PensionPortfolio({50: 100, 70.5: 40}, pension="x/25", retirement=67)
    assert evaluate(portfolio_liability(scheme), BASIS) == pytest.approx(
        evaluate(200 * adue(50, defer=17) + 112.8 * adue(70.5), BASIS)
    )
    table = LifeTable([0.2, 0.5, 0.7, 1], start=60)
    scheme = PensionPortfolio({60: 1})
    for factor in (0.5, 1.6):
        found = evaluate(portfolio_liability(scheme, parse(f"-log({factor})")), Basis(table, i=0.1))
        assert found == pytest.approx(evaluate(adue(60), Basis(q_multiple(table, factor), i=0.1)))


def test_the_slope_is_proved():
    scheme = PensionPortfolio({63: "a", 64: "b"}, retirement=65, mortality="c*x/100", omega=67)
    slope = Derivative(portfolio_liability(scheme, theta), theta)
    assert check(
        slope, longevity_slope(scheme, theta), given="0 < c < 1, theta >= 0", timeout=PATIENT
    )


def written(folder, content, encoding="utf-8"):
    (path := folder / "file.csv").write_text(content, encoding=encoding)
    return path


def test_files(tmp_path):
    lines = "Service table\nAge;l_x;w_x;Deaths;r_x;s_x;Note\n63;100;5;1;;1,5;ok\n"
    lines += "64 exact;95;-;-;20;\n64;75;;2;3;1,6\n65;70;;;70;\n"
    table = read_service_table(written(tmp_path, lines, "utf-16"))
    assert table.columns["age"] == [63, "64-", "64+", "65-"]
    assert table.columns["retirement"] == [0, 20, 3, 70]
    scale = read_salary_scale(written(tmp_path, "age;s\n30;1,000\n31;1,082\n"))
    assert scale == SalaryScale({30: 1, 31: 1.082})
    members = read_members(
        written(tmp_path, "id,Age,Years of service,Pay\n7,61,1,1000\n8,66,1,900\n")
    )
    with pytest.raises(
        SymactError, match="file.csv:3: the last retirement age 64 is below the member's age 66"
    ):
        DefinedBenefit(TABLE, BENEFITS).value(members, BASIS)


@pytest.mark.parametrize(
    ("reader", "content", "message"),
    [
        (read_service_table, "age,l,d\n60,100,5\n61,90,90\n", "csv:2: .* leaves 95 .* next has 90"),
        (read_service_table, "age,l,d\n60,100,5\n62,95,95\n", "csv:2: age 60 is followed by 62"),
        (read_service_table, "age,l,d\nsixty,100,5\n", "csv:2: an age is whole"),
        (read_salary_scale, "age,s\n30,1\n30,2\n", "csv:3: age 30 is given twice"),
        (read_salary_scale, "age,s\n30,1\n31,0\n", "csv:3: .* above 0"),
        (read_members, "age,salary\n30,1\n", "no column 'service'"),
        (read_members, "age,service\n30,\n", "csv:2: service must be a plain number"),
    ],
)
def test_bad_files(tmp_path, reader, content, message):
    with pytest.raises(SymactError, match=message):
        reader(written(tmp_path, content))


GAPPED = SalaryScale({60: 1, 61: 1.1, 63: 1.2})
PLAN = DefinedBenefit(TABLE, BENEFITS, salary=GAPPED)


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda: final_average(GAPPED, 64), "without 62, but age 62 is needed"),
        (lambda: evaluate(accrued_liability(PLAN, 61, 1), BASIS), "salary scale has ages 60 to 63"),
        (
            lambda: PLAN.value({"age": [61], "service": [1], "salary": [1]}, BASIS),
            "member 0: the salary scale",
        ),
        (lambda: PLAN.value({"age": [61], "service": [1]}, BASIS), "column 'salary'"),
        (
            lambda: PLAN.value({"age": [61], "service": [-1], "salary": [1]}, BASIS),
            "service must be",
        ),
        (
            lambda: accrued_liability(DefinedBenefit(60, {"retirement": 1}), 62),
            "age 60 is below .* 62",
        ),
        (lambda: normal_cost(DefinedBenefit(60, {"death": 1}), 50, 1, 900), "plan is flat"),
        (lambda: deferred_pension(66, 65), "retirement age 65 is below the member's age 66"),
        (lambda: accumulated_salary(GAPPED, 66, 65), "retirement age 65 is below"),
        (lambda: projected_pension(PLAN, 63, r=62), "retirement age 62 is below"),
        (
            lambda: evaluate(normal_cost(DefinedBenefit(60, {"death": 1}), x), BASIS, at={x: 61}),
            "x < 60",
        ),
        (lambda: normal_cost(PLAN, 61, 5, method="ean"), "service starts at age 60"),
        (lambda: normal_cost(PLAN, 61, method="aggregate"), '"tuc" or "puc" or "ean"'),
        (lambda: DefinedBenefit(TABLE, {"lapse": 1}), 'no cause "lapse"'),
        (lambda: evaluate(p(alone(life(60, TABLE), "death"))), "table.single"),
        (lambda: service_table(Decrements({"death": 0.1}), 20), "a last age"),
        (lambda: SalaryRate(1).anchored(30), "one of last_year"),
        (lambda: evaluate(e_curtate(PensionPortfolio({60: 1}, mortality=-1), 60)), "below 0"),
        (lambda: PensionPortfolio(1000), "entry="),
        (lambda: PensionPortfolio({60: 1}, mortality=0.1, omega=70).theta_for(20, 60), "no theta"),
    ],
)
def test_bad_input(ask, message):
    with pytest.raises(SymactError, match=message):
        ask()


def test_a_jump_in_the_exponent_of_a_salary():
    salary = SalaryRate("exp(0.03*x + Piecewise((0, x < 40), (0.2, True)))")
    early, middle, late = (math.exp(0.03 * age) / 0.03 for age in (35, 40, 45))
    expected = middle - early + (late - middle) * math.exp(0.2)
    assert evaluate(earnings(salary, 35, 10)) == pytest.approx(expected)


def test_normal_cost_of_a_revalued_career_average():
    pension = {"retirement": deferred_pension(x, 65, escalation=0.02)}
    plan = DefinedBenefit(
        65, pension, 0.02, SalaryScale(1), "career", "this_year", revaluation=0.025
    )
    found = evaluate(normal_cost(plan, 50, salary=60000), Basis(sult, 0.05))
    assert found == pytest.approx(13266.9163958, rel=1e-10)


@pytest.mark.parametrize("served", [3, 2.5])
def test_a_revalued_pension_year_by_year(served):
    plan = DefinedBenefit(
        65, {"retirement": 1}, 0.02, SalaryRate("1000*x"), "career", "rate", revaluation=0.03
    )
    starts = [60.25 - served, 58.25, 59.25, 60.25, 61.25, 62.25, 63.25, 64.25]
    years = zip(starts, [*starts[1:], 65], strict=True)
    right = sum(0.02 * 500 * (b * b - a * a) * 1.03 ** (65 - a) for a, b in years)
    assert evaluate(projected_pension(plan, 60.25, served, 60250)) == pytest.approx(right)


@pytest.mark.parametrize("method", METHODS)
def test_the_recursion_holds_with_revaluation(method):
    plan = DefinedBenefit(TABLE, BENEFITS, 0.02, SalaryScale("x - 40"), "career", revaluation=0.04)
    now, later = (evaluate(side, BASIS) for side in recursion(plan, method, 61, 1, 1000))
    assert now == pytest.approx(later, rel=1e-12)
    valued = plan.value({"age": [61], "service": [1], "salary": [1000]}, BASIS, method)
    liability = evaluate(accrued_liability(plan, 61, 1, 1000, method), BASIS)
    assert valued.liability == pytest.approx(liability)


def test_a_monthly_pension_rises_once_a_year():
    right = sum(1.02 ** (k // 12) * 1.05 ** (-k / 12) * (1 - k / 60) / 12 for k in range(60))
    pension = deferred_pension(65, 65, m=12, escalation=0.02)
    assert evaluate(pension, Basis(DeMoivre(70), 0.05)) == pytest.approx(right)


def test_only_a_career_average_is_revalued():
    with pytest.raises(SymactError, match="career"):
        DefinedBenefit(65, {"retirement": 1}, revaluation=0.02)
