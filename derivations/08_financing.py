"""Financing a social security scheme: indicators and the Generalized Scaled Premium."""

from abbreviations import named
from sympy import Expr, Function, Lambda, Symbol, sqrt, symbols

from symact import (
    Basis,
    Chapter,
    Derivation,
    Glyph,
    Projection,
    Quantity,
    SchemeAccount,
    adequacy_rule,
    d,
    fifteen_year_rule,
    gsp,
    i,
    lambdify,
    m,
    minimum_reserve_rule,
    parse,
    steady_state_rule,
    stepped_rule,
    t,
    text,
    v,
)

notes = Chapter("Financing social security", functions="S B C I R F r N M", label="financing")
level, varying = SchemeAccount(first=1), SchemeAccount("r(t)")
RESERVE, BALANCE = "F(t - 1) >= a0*B(t)", "B(t) - C(t) <= b0*I(t)"
LIQUID = "B(t) - C(t) <= l0*(alpha*I(t) + beta*F(t - 1))"


S, B, r = map(Function, "SBr")
p, F0, a0, b0, l0, alpha, beta = symbols("p F0 a0 b0 l0 alpha beta")


def totals(last: Expr) -> list[Expr]:
    """The present values of salaries and of expenditure."""
    sums = (f"Sum(v^(k - 1/2)*{each}(k), (k, 1, {last}))" for each in "SB")
    return [named(parse(f, "SB"), a, last, accent="bar") for f, a in zip(sums, "SB", strict=True)]


def rate(target: str, letter: str) -> Expr:
    return named(level.yearly_rate(target), "Q", t, sub=(letter,))


def starting(formula: object, *given: str) -> Derivation:
    return Derivation(formula, given=["function(S, B, r)", *given])


notes.section("The accounts")
notes.text("""
    In year `t` a scheme charges the rate `p` on salaries `S(t)` and spends `B(t)`. Its revenue
    `R(t)` is the contributions `C(t)` and the investment income `I(t)`, and what is not spent adds
    to the fund `F(t)`. Contributions and expenditure fall at mid-year. These four identities are
    the only premises of the chapter; salaries and expenditure stay unspecified.
""")
notes.result(level.recursion(), title="Fund recursion")
notes.result(
    level.solution(),
    "Discounted to the start, the yearly changes of the fund telescope:",
    title="The fund",
    label="fund",
)
notes.definition("A bar marks the present value of the amounts of the first `t` years:", *totals(t))
salaries, spending = totals(m)
notes.result(
    starting(named(level.actuarial_balance(), "AB", m), "m >= 1").equals(
        F0 + p * salaries - spending
    ),
    """The actuarial balance over `m` years sets the opening fund and the contributions against the
    expenditure. With the other sign it is the unfunded liability. By [[fund]] it is the final fund,
    discounted, so a scheme in balance for ever has a discounted fund that tends to 0.""",
    title="Actuarial balance",
)

notes.section("Indicators")
notes.text(
    """The pay-as-you-go rate is the one at which contributions equal expenditure. With `N(t)`
    contributors and `M(t)` pensioners, it is the dependency ratio `M(t)/N(t)` times the replacement
    ratio `theta`, the average pension over the average salary.""",
    Derivation("B(t)/S(t)", given="function(B, M, S, N)").use(
        Derivation.assume("theta == (B(t)/M(t))/(S(t)/N(t)) given function(B, M, S, N)").solve_for(
            "B(t)"
        ),
        "by the meaning of `theta`",
    ),
)
notes.text("""
    Three more ratios describe the fund. The reserve ratio
    `F(t - 1)/B(t)` counts the years of expenditure in hand. The balance ratio `(B(t) - C(t))/I(t)`
    is the share of investment income that is spent. The liquid ratio sets the same shortfall against
    `alpha*I(t) + beta*F(t - 1)`, the part of income and fund that can be turned into cash.

    While investment income is above 0, the balance ratio marks three stages. Up to 0, contributions
    cover the expenditure (stage I). Up to 1, interest is needed too, but the fund still grows (stage
    II). Beyond 1 the fund falls (stage III).
""")
critical = level.critical_fund()
notes.result(
    starting(
        level.recursion().rhs.subs({B(t): p * S(t) - Symbol("D"), Function("F")(t - 1): critical})
    ).equals(critical),
    f"""The phase diagram plots the opening fund against the cash flow `D`, contributions less
    expenditure. Stage I lies to the right of the axis. Stages II and III meet on the line
    `{text(critical)}`, where the recursion leaves the fund as it is:""",
    title="Critical line",
)

notes.section("The Generalized Scaled Premium")
notes.text("""
    The Generalized Scaled Premium (GSP) is the lowest level rate that keeps the indicators within
    their targets in every year of a period. Each target, multiplied out, is linear in `p`. We first
    find the rate `Q` at which it is just met in one year `t`, by putting [[fund]] into the target.
""")
YEAR = "whole(t)", "t >= 1"
salaries, spending = totals(t - 1)
notes.result(
    starting(rate(RESERVE, "a"), "whole(t)", "t >= 2").equals(
        (a0 * v ** (t - 1) * B(t) + spending - F0) / salaries
    ),
    f"For a reserve ratio of `a0`, the target is `{RESERVE}`, and",
    title="Reserve ratio",
)


def weighted(flow: Expr, fund: Expr) -> Expr:
    """The rate for a target that gives these weights to the year's cash flow and the opening fund."""
    return (flow * v**t * B(t) + fund * (spending - F0)) / (flow * v**t * S(t) + fund * salaries)


half = named(sqrt(1 + i) - 1, "h")
notes.definition("The interest for half a year is", half)
notes.result(
    starting(rate(BALANCE, "b"), *YEAR).equals(weighted(1 + b0 * half, b0 * d)),
    f"For a balance ratio of `b0`, the target is `{BALANCE}`, and",
    title="Balance ratio",
    label="balance",
)
notes.result(
    starting(rate(LIQUID, "l"), *YEAR).equals(
        weighted(1 + l0 * alpha * half, l0 * (alpha * d + beta * v))
    ),
    f"""For a liquid ratio of `l0`, the target is `{LIQUID}`. If all income is liquid and none of the fund,
    this is [[balance]] again.""",
    title="Liquid ratio",
)
notes.result(
    "w*p - w*Q >= 0 given w > 0, p >= Q",
    """Each margin is `w*(p - Q)`, where the slope `w` has the sign of the denominator of `Q`. If `w` is above 0,
    every rate from `Q` on meets the target,""",
    title="The maximum is sufficient",
)
notes.result(
    "w*p - w*Q < 0 given w > 0, p < Q", "No lower rate does:", title="The maximum is needed"
)
notes.text("""
    So the GSP is the greatest `Q` over all years and targets, and the year of that maximum binds.
    The slopes are above 0 if salaries are, and neither interest nor `b0` nor `l0` is below 0. There
    is one exception: the first reserve ratio has slope 0, so the opening fund must meet it unaided.
    A slope below 0, which negative interest can cause, makes `Q` a ceiling; the GSP then exists only
    if it lies under every such ceiling.
""")

notes.section("Special cases")
notes.result(
    starting(
        named(level.yearly_rate("F(m) >= 0*B(m + 1)"), "Q", m + 1, sub=("a",)), "m >= 1"
    ).equals((totals(m)[1] - F0) / totals(m)[0]),
    "A reserve ratio of 0 after `m` years gives the rate at which the actuarial balance is 0:",
    title="Level premium",
)
notes.result(
    starting(rate("F(t) >= F(t - 1)", "F"), *YEAR).equals(weighted(1 + half, d)),
    "The rate at which the fund just stops growing is that of [[balance]] for a balance ratio of 1:",
    title="Scaled premium",
)
notes.text(
    f"A balance ratio of 0 gives the pay-as-you-go rate, `{text(level.yearly_rate(BALANCE).subs('b0', 0))}`."
)

notes.section("Varying interest and any period")
DISCOUNT = "Product(1/(1 + r(j)), (j, n, {}))"


def varied(last: Expr) -> list[Expr]:
    """The discount factor, and the present values of salaries and of expenditure."""
    sums = {a: f"Sum(sqrt(1 + r(k))*{DISCOUNT.format('k')}*{a}(k), (k, n, {last}))" for a in "SB"}
    factor = named(parse(DISCOUNT.format(last), "r"), "V", last)
    return [factor, *(named(parse(f, "SBr"), a, last, accent="bar") for a, f in sums.items())]


factor, salaries, spending = varied(t)
notes.definition(
    """Let year `t` earn `r(t)`, and let the period start with year `n` and the fund `F0`. The discount
    factor and the two present values become""",
    factor,
    salaries,
    spending,
)
PERIOD = "whole(t)", "1 <= n <= t"
notes.result(
    starting(named(varying.solution().rhs, "F", t), *PERIOD).equals(
        (F0 + p * salaries - spending) / factor
    ),
    "The changes of the discounted fund telescope as in [[fund]]:",
    title="The fund under varying interest",
)
factor, salaries, spending = varied(t - 1)
flow = factor * (1 + b0 * (sqrt(1 + r(t)) - 1))
notes.result(
    starting(named(varying.yearly_rate(BALANCE), "Q", t, sub=("b",)), *PERIOD).equals(
        (flow * B(t) + b0 * r(t) * (spending - F0)) / (flow * S(t) + b0 * r(t) * salaries)
    ),
    title="Balance ratio under varying interest",
)

notes.section("An ageing scheme")
SALARIES, SPENDING = "1000*1.03^t", "1000*1.03^t*(0.1 + 0.12*t^2/(t^2 + 625))"
years = range(1, 61)
projection = Projection(*(lambdify(t, each)(years) for each in (SALARIES, SPENDING)), 0.04)
notes.text(
    f"Salaries are `{SALARIES}`, and the pay-as-you-go rate climbs from 10% towards 22%. Interest is 4%, the opening fund 250, and the period 60 years."
)
plans = {
    "level premium": gsp(projection, fund=250),
    "reserve ratio 2": gsp(projection, fund=250, reserve_ratio=2),
    "scaled premium": gsp(projection, fund=250, balance_ratio=1),
    "balance ratio 0.5": gsp(projection, fund=250, balance_ratio=0.5),
}
notes.table(
    "The GSP for four targets.",
    {
        "target": list(plans),
        "rate, %": [100 * plan.rate for plan in plans.values()],
        "binding year": [plan.binding_year for plan in plans.values()],
        "final reserve ratio": [plan.columns["reserve_ratio"][-1] for plan in plans.values()],
    },
    decimals=2,
)


def in_example(formula: Expr, year: Expr) -> Expr:
    for name, amount in (("S", SALARIES), ("B", SPENDING)):
        formula = formula.replace(Function(name), Lambda(t, parse(amount)))
    return formula.subs({"F0": 250, "p": round(plans["level premium"].rate, 6)}).subs(t, year)


class ageing_fund(Quantity):
    @staticmethod
    def definition(n: Expr) -> Expr:
        return in_example(level.fund("t - 1"), n)

    def notation(self) -> Glyph:
        return Glyph("F", inside=(self.args[0] - 1,))


class ageing_cash_flow(Quantity):
    @staticmethod
    def definition(n: Expr) -> Expr:
        return in_example(level.value("C(t) - B(t)"), n)

    def notation(self) -> Glyph:
        return Glyph("D", inside=self.args)


notes.figure(
    "The phase diagram under the level premium. The path starts at the lower right, crosses the axis into stage II, and turns down in stage III.",
    "ageing_fund(n)",
    ("n", 1, 60),
    Basis(i=0.04),
    against="ageing_cash_flow(n)",
)

notes.section("National rules")
notes.text("""
    Several countries have set their rates by such targets. In each rule the rate is a known
    schedule plus a multiple of one unknown, so the target is still linear, and is solved as above.
    Germany's rule keeps a month's expenditure at each year's end. The short-range test of the United
    States asks for a reserve ratio of 1 over ten years. Japan's rule takes five-yearly steps to an
    ultimate rate; here that starts in year 26 and keeps a reserve ratio of 1. Canada's 15-year
    formula revises a yearly increase every five years, aiming at twice the expenditure 15 years on.
    Its steady-state rate makes the reserve ratio equal in two years, here 10 and 60.
""")
schedules = {
    "minimum reserve": minimum_reserve_rule(projection, fund=250),
    "ten-year test": adequacy_rule(projection, fund=250),
    "steps": stepped_rule(projection, 0.1, 26, fund=250, reserve_ratio=1),
    "15-year": fifteen_year_rule(projection, 0.1, fund=250),
    "steady state": steady_state_rule(projection, (10, 60), fund=250),
}
shown = [1, 5, 10, 20, 30, 40]
notes.table(
    "Contribution rates of the ageing scheme, in per cent. The first rule spends the opening fund before it charges anything.",
    {"year": shown}
    | {name: [100 * plan.rates[year - 1] for year in shown] for name, plan in schedules.items()},
    decimals=2,
)
