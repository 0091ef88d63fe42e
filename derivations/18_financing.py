"""Financing a social security scheme: indicators and the Generalized Scaled Premium."""

from abbreviations import named
from sympy import Expr, Function, Lambda, sqrt, symbols
from theorems import balance_target, liquid_target, reserve_target, totals

from symact import (
    Basis,
    Chapter,
    Derivation,
    Glyph,
    Projection,
    Quantity,
    SchemeAccount,
    adequacy_rule,
    fifteen_year_rule,
    gsp,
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
BALANCE = "B(t) - C(t) <= b0*I(t)"
S, B, r = map(Function, "SBr")
p, F0, b0 = symbols("p F0 b0")


def starting(formula: object, *given: str) -> Derivation:
    return Derivation(formula, given=["function(S, B, r)", *given])


notes.assume(given="whole(t), t >= 1")

notes.section("The accounts")
notes.notation(
    {
        "`S(t)`, `B(t)`, `C(t)`": "salaries, expenditure and contributions of a scheme in year `t`",
        "F(t)": "fund at the end of year `t`",
    }
)
notes.assume(
    """In year `t` a scheme charges the rate `p` on salaries `S(t)` and spends `B(t)`. Its revenue
    `R(t)` is the contributions `C(t)` and the investment income `I(t)`, and what is not spent adds
    to the fund `F(t)`. Contributions and expenditure fall at mid-year. Salaries and expenditure stay unspecified.""",
    level.solution(),
    throughout="chapter",
    title="The accounts",
    label="accounts",
)
notes.result(
    level.recursion(), "The fund and the year's cash flow earn interest:", title="Fund recursion"
)
notes.result(
    level.solution(),
    "The fund is its opening amount and all cash flows, with interest:",
    title="The fund",
    label="fund",
)
notes.definition("A bar marks the present value of the amounts of the first `t` years:", *totals(t))
salaries, spending = totals(m)
notes.result(
    starting(named(level.actuarial_balance(), "AB", m), "m >= 1")
    .unfold()
    .equals(F0 + p * salaries - spending, "by definition"),
    """The actuarial balance over `m` years sets the opening fund and the contributions against the
    expenditure. With the other sign it is the unfunded liability.""",
    title="Actuarial balance",
)
notes.remark(
    """By [[fund]] the actuarial balance is the final fund, discounted. So a scheme in balance for ever has a discounted fund
    that tends to 0. If salaries, expenditure or interest are random, balance is asked of expected values, and the choice
    of rates and investments becomes a problem of stochastic control, which this book does not treat."""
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
    Derivation("F(t) - F(t - 1)", given="function(F, S, B), whole(t), t >= 1")
    .equals("i*F(t - 1) + sqrt(1 + i)*(p*S(t) - B(t))", using=level.recursion())
    .equals("i*(F(t - 1) + sqrt(1 + i)*(p*S(t) - B(t))/i)"),
    f"""The phase diagram plots the opening fund against the cash flow `D`, contributions less expenditure. Stages II and III
    meet where the opening fund is `{text(critical)}`, since the fund grows by""",
    title="Critical line",
)

notes.section("The Generalized Scaled Premium")
notes.text("""
    The Generalized Scaled Premium (GSP) is the lowest level rate that keeps the indicators within
    their targets in every year up to `n`. Each target, multiplied out, has a margin that is linear in `p`: a weight `w` times
    the excess of `p` over the rate `Q` at which the target is just met in that year.
""")
reserve, balance, liquid = reserve_target(), balance_target(), liquid_target()
notes.assume(
    "Salaries are above 0.",
    reserve.earned,
    given="t <= n, b0 >= 0, l0 >= 0, alpha >= 0, beta >= 0",
    title="Salaries",
)
for target, name, words in (
    (reserve, "reserve ratio", "For a reserve ratio of `a0`, from the second year on, let"),
    (balance, "balance ratio", "For a balance ratio of `b0`, let"),
    (liquid, "liquid ratio", "For a liquid ratio of `l0`, let"),
):
    notes.definition(words, target.weight, target.rate)
    notes.result(target.linear, "The margin of that target is", title=f"The {name}")
notes.result(
    balance.rising,
    "Each weight is above 0. For the balance ratio,",
    title="The weights",
)
notes.result(
    balance.sufficient(),
    "The greatest yearly rate meets the target in every year:",
    title="The maximum is sufficient",
)
notes.result(
    balance.necessary(),
    "No lower rate does. So that maximum is the GSP:",
    title="The maximum is needed",
)
for target in (reserve, liquid):
    target.sufficient(), target.necessary()
notes.remark("""
    The same two proofs hold, and were checked, for the other two targets. For several targets the GSP is the greatest of their
    maxima, and the year of that maximum binds. The first reserve ratio has the weight 0, so the opening fund must meet it unaided.
    Negative interest can put a weight below 0. That makes `Q` a ceiling, and the GSP exists only if it lies under every ceiling.
""")

notes.section("Special cases")
notes.result(
    level.margin("F(m) >= 0").equals((F0 + p * salaries - spending) / v**m, "by definition"),
    "A reserve ratio of 0 after `m` years asks for the level premium, at which the actuarial balance is 0:",
    title="Level premium",
)
shortfall = level.margin("B(t) - C(t) <= I(t)")
notes.result(
    Derivation("F(t) - F(t - 1)", given="function(F, C, I, B, S), whole(t), t >= 1")
    .equals("i*F(t - 1) + sqrt(1 + i)*(p*S(t) - B(t))", using=level.recursion())
    .equals(shortfall.lhs, "by [[accounts]]", using=[shortfall, level.solution().at(t="t - 1")]),
    "A balance ratio of 1 asks for the scaled premium, at which the fund just stops growing:",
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
notes.assume(
    "Let year `t` earn `r(t)`, and let the period start with year `n`. In this section these take the place of [[accounts]]:",
    varying.solution(),
    given="1 <= n <= t",
    title="Varying interest",
)
notes.definition(
    "The discount factor and the two present values become", factor, salaries, spending
)
fund = varying.solution()
notes.result(
    Derivation(fund.lhs, given=["function(F, S, B, r)", *fund.conditions])
    .equals(fund.rhs, "the discounted fund telescopes, as in [[fund]]", using=fund)
    .equals((F0 + p * salaries - spending) / factor, "by definition"),
    title="The fund under varying interest",
)
factor, salaries, spending = varied(t - 1)
flow = factor * (1 + b0 * (sqrt(1 + r(t)) - 1))
notes.result(
    varying.margin(BALANCE).equals(
        (p * (flow * S(t) + b0 * r(t) * salaries) - flow * B(t) - b0 * r(t) * (spending - F0))
        / factor,
        "collect the terms in `p`",
    ),
    "The margin of the balance ratio is still linear in the rate:",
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
