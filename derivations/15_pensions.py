"""Salaries, service, and the funding of pension plans."""

from sympy import Eq, Symbol

from symact import (
    Basis,
    Chapter,
    Decrements,
    DefinedBenefit,
    Derivation,
    SalaryRate,
    SalaryScale,
    accrued_liability,
    accumulated_salary,
    adue,
    benefit_value,
    cause,
    contribution_rate,
    deferred_pension,
    earnings,
    evaluate,
    exit_cost,
    life,
    n,
    normal_cost,
    normal_rate,
    oo,
    p,
    p_before,
    q,
    salary_annuity,
    service_table,
    spouse_annuity,
    sult,
    text,
    v,
    x,
    y,
)

notes = Chapter("Pension plans", label="pensions")
g, r, S, alpha = map(Symbol, ("g", "r", "S", "alpha"))
basis = Basis(sult, i=0.05)

notes.assume("Pay grows at the rate `g`.", given="g > 0")

notes.section("Salaries")
growing = SalaryRate("(1 + g)^x")
notes.result(
    Derivation(earnings(growing, x), given="g > 0")
    .unfold()
    .equals("(1 + g)^x*g/log(1 + g)", "integrate"),
    f"""The rate of pay holds at an instant, and the earnings `{earnings(growing, x)}` of a year of age are its integral.
    If the rate is `(1 + g)^x`, earnings grow at the same pace, but exceed the rate at the start of their year:""",
    title="Rate and earnings",
)
notes.text(
    """A salary scale gives the earnings directly. It says nothing of the rate, which is then taken to be the earnings of the
    year whose middle is now."""
)

notes.section("Defined contributions")
notes.result(
    Derivation(accumulated_salary(growing, x, x + n), given="0 < g < i, n >= 1")
    .unfold()
    .equals("(1 + g)^(x + 1)*((1 + i)^n - (1 + g)^n)/(i - g)", "a geometric sum"),
    "Save the whole rate of pay at the end of each of `n` years. The fund is then",
)
notes.result(
    Derivation(spouse_annuity(x, y, Symbol("c")))
    .unfold()
    .equals(
        "adue(x) + c*(adue(y) - adue(joint(x, y)))",
        "unless both are alive",
    ),
    "The fund buys a pension, of which the share `c` goes on to a surviving spouse. Its price is",
)
notes.example(
    """A member saves monthly from 30 to 65, while pay grows by 3% a year and the fund earns 6%. The pension is to be half of the last year's
    earnings, paid monthly, with 60% for a spouse who is then 62. It is priced on the standard table at 5%. The share of pay to save is the
    price of that pension over the fund from saving everything.""",
    spouse_annuity(65, 62, 0.6, m=12),
    contribution_rate(
        SalaryRate("1.03^x"), 30, 65, 0.5, spouse_annuity(65, 62, 0.6, m=12), m=12, rate=0.06
    ),
    basis=basis,
)

notes.section("Service")
model = Decrements(
    {
        "withdrawal": "Piecewise((0.03, x < 60), (0, True))",
        "retirement": "Piecewise((0, x < 60), (0.15, True))",
        "death": sult,
    },
    exits={"retirement": {60: 0.25, 65: 1}},
)
member = life(57, model)
notes.example(
    """Members withdraw with force 0.03 before 60, retire with force 0.15 after it, and die as in the standard table. Besides, a quarter of
    those who reach 60 retire at that instant, and all who reach 65. Survival in service drops at those ages, so its limit from the left
    matters. For a member aged 57:""",
    p_before(member, 3),
    p(member, 3),
    q(cause(member, "retirement"), oo),
)
table = service_table(model, 57, radix=100000)
notes.table(
    "The service table of that model. An exact age with exits has a row of its own, marked by a minus.",
    {"in service" if name == "l" else name: column for name, column in table.columns.items()},
)

notes.section("Defined benefits")
notes.assume(given="whole(x), whole(r), x + 1 < r, n <= x, x >= 1", premises="smooth")
scale = SalaryScale("(1 + g)^x")
simple = DefinedBenefit(r, {"retirement": adue(x)}, alpha, scale)
GIVEN = "g > 0, whole(x), whole(r)"
VALUE = "E(x, r - x)*adue(r)"
notes.text(
    """A plan pays from age `r` the share `alpha` of the last year's earnings for each year of service. A member aged `x` has served `n` years and
    earned `S` last year, and pay grows by `g`. Unit credit funds the pension for past service: on the pay so far in its traditional
    form, and on the pay at exit in its projected form. That is the accrued liability AL, and the normal cost NC is the value of what the coming year adds.""",
    *(
        f"{text(kind(simple, x, n, S, method))} == alpha*S*{factor}*{VALUE} given {GIVEN}"
        for kind, method, factor in (
            (accrued_liability, "tuc", "n"),
            (normal_cost, "tuc", "(1 + g + g*n)"),
            (accrued_liability, "puc", "n*(1 + g)^(r - x)"),
            (normal_cost, "puc", "(1 + g)^(r - x)"),
        )
    ),
)
anything = SalaryScale("s(x)")
service = Decrements({"death": "f(x)", "withdrawal": "g(x)"}, exits={"retirement": {r: 1}})
plan = DefinedBenefit(
    service, {"retirement": "a(x)", "death": "b(x)", "withdrawal": "c(x)"}, alpha, anything
)
pay = salary_annuity(service, anything, x, lag=0, on="earnings")
notes.text(
    """Entry age normal spreads the value of all benefits over the whole career, as a level share of pay that is fixed at entry.
    The liability is the value PVB of the benefits less that of the shares `U` still to come.""",
    Derivation(accrued_liability(plan, x, n, S, "ean"), given="whole(x), whole(r)").equals(
        benefit_value(plan, x, n, S)
        - S / earnings(anything, x - 1) * normal_rate(plan, x - n) * pay
    ),
)


def recursion(method: str) -> Derivation:
    raised = S * earnings(anything, x) / earnings(anything, x - 1)
    now = accrued_liability(plan, x, n, S, method) + normal_cost(plan, x, n, S, method)
    later = v * p(life(x, service)) * accrued_liability(plan, x + 1, n + 1, raised, method)
    return Derivation(now, given="whole(x), whole(r)").equals(
        exit_cost(plan, x, n, S) + later,
        "split off the first year",
    )


notes.result(
    recursion("puc"),
    """Take any forces of death and withdrawal, any salary scale, and any value of a pension on each kind of exit. Liability and normal cost
    together pay for the benefits EB of those who leave within the year, and for next year's liability of those who stay, with one more year
    of service and their new pay:""",
    title="The funding recursion",
    proof="""Liability and normal cost together are the value of the benefits for service to the end of the coming year. Split
    that value by the year of exit. The first year gives the cost of its exits. Each later year carries the factor for
    discount and for staying one year, and what is left is the liability a year on.""",
    label="funding-recursion",
)
notes.text(
    "The other two methods obey [[funding-recursion]] as well.",
    *(Eq(each.lhs, each.rhs, evaluate=False) for each in map(recursion, ("tuc", "ean"))),
)
benefits = {
    "retirement": adue(x),
    "withdrawal": deferred_pension(x, 65, guarantee=5, indexation=0.02),
    "death": 4,
}
full = DefinedBenefit(table, benefits, 0.02, SalaryScale("1.03^x"), average=3)
notes.text(
    """On the service table above, a plan pays yearly 2% of the three-year average pay for each year of service. After a withdrawal the pension
    grows by 2% until 65, and is then certain for five years. Death in service brings four times the pension. Exits within a year fall at its
    middle. Pay grows by 3%, and the basis is the standard table at 5%."""
)
methods = {
    "traditional unit credit": "tuc",
    "projected unit credit": "puc",
    "entry age normal": "ean",
}
notes.table(
    "That plan, for a member aged 59 who has served two years and earned 60,000 last year.",
    {"method": list(methods)}
    | {
        heading: [evaluate(kind(full, 59, 2, 60000, method), basis) for method in methods.values()]
        for heading, kind in (("liability", accrued_liability), ("normal cost", normal_cost))
    },
    decimals=0,
)
notes.definition(
    """The unfunded liability is the total liability less the assets. If all goes as assumed, then by [[funding-recursion]] it grows by interest
    and by the normal cost, and falls by the contributions. Let it be `a` at the start of a year and `b` at the end, when the cost is worth `c`
    and the contributions `w`. The gain from experience is""",
    "experience_gain(a, b, c, w)",
)
