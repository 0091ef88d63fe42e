"""Interest, cash flows, savings, loans and yields."""

from sympy import Expr, Function, Symbol, diff
from theorems import exponential_growth

from symact import (
    Basis,
    CashFlow,
    Chapter,
    Derivation,
    annuity_loan,
    approximate,
    bond,
    evaluate,
    fixed_loan,
    i,
    k,
    loan_balance,
    loan_schedule,
    s,
    savings,
    series_loan,
    v,
)

notes = Chapter("Interest", functions="C F G W c f rho", label="interest")
five_percent = Basis(i=0.05)
C, c, rho, F0 = Function("C"), Function("c"), Function("rho"), Symbol("F0")

notes.section("Rates")
notes.text(
    """
    A deposit of 1 grows to `1 + i` in a year, and since interest earns interest in its turn, to
    `(1 + i)^t` in `t` years. The same growth has three other descriptions: the discount factor
    `v`, the rate of discount `d`, which is interest paid in advance, and the force of interest
    `delta`.
""",
    "v == 1/(1 + i) == exp(-delta)",
    "d == i*v == 1 - v",
)
notes.notation(
    {
        "i": "effective yearly rate of interest",
        "v": "discount factor for a year",
        "d": "rate of discount",
        "delta": "force of interest",
        "`i_m(m)`, `d_m(m)`": "nominal rates of interest and of discount",
    }
)
notes.definition(
    """A nominal rate is quoted by the year but credited `m` times a year, an `m`-th of it each
    time. The nominal rates of interest and of discount that match `i` are""",
    "i_m(m)",
    "d_m(m)",
    title="Nominal rates",
)
notes.result(
    Derivation("(1 + i_m(m)/m)^m").unfold().equals("exp(delta)", "the meaning of `delta`"),
    "Crediting more often changes the quoted rate and not the growth:",
)
notes.exercise(
    "Show that paying interest one period earlier costs just that period:",
    Derivation("1/d_m(m)")
    .unfold()
    .equals("1/(m*((1 + i)^(1/m) - 1)) + 1/m")
    .equals("1/i_m(m) + 1/m", "by definition"),
)
notes.result(
    "i > i_m(m) > delta > d_m(m) > d given m > 1",
    title="The order of the rates",
    proof="""Each rate is an integral up to `delta`: `i_m(m) == Integral(exp(s/m), (s, 0, delta))` and
    `d_m(m) == Integral(exp(-s/m), (s, 0, delta))`, with `m == 1` for `i` and `d`, and the integrand 1 for
    `delta`. The five integrands are in this order at every `s > 0`.""",
)
notes.text(
    "As interest is credited more often,", "limit(i_m(m), m, oo) == delta == limit(d_m(m), m, oo)"
)
notes.table(
    "Nominal rates in per cent, when `i == 0.05`. Both tend to the force of interest.",
    ["100*i_m(m)", "100*d_m(m)", "100*delta"],
    ("m", [1, 2, 4, 12, 52, 365]),
    five_percent,
)
notes.example(
    """Money doubles when `delta*t` reaches `log(2)`, so the time is about 69 divided by the force
    in per cent. At 5% it takes, in years,""",
    "log(2)/delta",
    basis=five_percent,
    digits=4,
    title="Doubling time",
)

notes.section("Interest that varies")
notes.assume(premises="smooth", throughout="chapter")
growth = exponential_growth()
notes.assume(
    """Let 1 at time `s` grow to `W(s, t)` at time `t`. No gain comes from withdrawing a deposit and making it again,
    and none arises in no time. The force of interest `rho(t)` is the rate of growth of a new deposit.""",
    growth,
    title="Axioms of growth",
)
notes.result(growth, "Such growth is exponential:", title="Accumulation")
notes.text(
    """If the force is a constant `delta`, this is compound interest again. With a rate for each year, the
    exponential is a product of yearly factors."""
)

notes.section("Cash flows and annuities certain")
notes.text(
    """A cash flow says how much is paid when. Its present value is the total of the amounts, each
    discounted to time 0: `Sum(v^k*C(k), (k, 0, n))` for yearly amounts `C(k)`, and
    `Integral(v^t*c(t), (t, 0, n))` for payment at a rate `c(t)`. If a payment is made only with some
    probability, its amount is first multiplied by that probability, and the total is called an
    expected present value."""
)
notes.example(
    "Payments of 200, 300 and 400 after half a year, 21 months and 3 years are worth, at 5%,",
    CashFlow({0.5: 200, 1.75: 300, 3: 400}).value(),
    basis=five_percent,
)
notes.definition(
    "An annuity certain pays 1 a year for `n` years: in advance, in arrears, or continuously.",
    "adue(certain(n))",
    "aimm(certain(n))",
    "abar(certain(n))",
    title="Annuities certain",
)
notes.notation(
    {
        "`adue(certain(n))`, `aimm(certain(n))`, `abar(certain(n))`": "annuity certain: in advance, in arrears, continuous",
        "`sdue(certain(n))`, `simm(certain(n))`": "annuity certain, accumulated to the end of its term",
        "`Iadue(certain(n))`, `Iaimm(certain(n))`": "increasing annuity certain",
    }
)
level = notes.result(
    Derivation("d*adue(certain(n))")
    .unfold()
    .equals("Sum(v^k - v^(k + 1), (k, 0, n - 1))", "since `d == 1 - v`")
    .equals("1 - v^n", "the sum telescopes")
    .solve_for("adue(certain(n))"),
    "A loan of 1 pays interest `d` at the start of each year, and is repaid at the end.",
    label="annuity-certain",
)
notes.text(
    "The other level annuities differ only in the rate below the line, and deferring one discounts it.",
    "aimm(certain(n)) == (1 - v^n)/i",
    "adue(certain(n), m=m) == (1 - v^n)/d_m(m)",
    "abar(certain(n)) == (1 - v^n)/delta",
    "adue(certain(n), defer=h) == v^h*adue(certain(n))",
    "adue(certain(oo)) == 1/d",
)
notes.result(
    Derivation("Iadue(certain(n))")
    .unfold()
    .equals("Sum(adue(certain(n - k), defer=k), (k, 0, n - 1))", "in level layers")
    .equals("Sum((v^k - v^n)/d, (k, 0, n - 1))", "by [[annuity-certain]]")
    .equals("(adue(certain(n)) - n*v^n)/d"),
    "Payments of 1, 2, 3, … in advance are worth",
    title="Increasing annuity",
)
notes.result(
    Derivation("Sum((1 + g)^k*v^k, (k, 0, n - 1))", given="g > -1")
    .equals("Sum(((1 + i)/(1 + g))^(-k), (k, 0, n - 1))", "join the powers")
    .equals("adue(certain(n), rate=(1 + i)/(1 + g) - 1)", "by definition"),
    "Payments that grow by a share `g` each year make a level annuity at the net rate:",
    title="Indexed annuity",
)
notes.exercise(
    "Show that",
    Derivation("adue(certain(n))", given="n >= 1").unfold().split(1).fold("aimm(certain(n - 1))"),
)
notes.exercise(
    "Show that the sensitivity of an annuity to the rate is an increasing annuity:",
    Derivation("diff(aimm(certain(n)), i)")
    .unfold()
    .equals("-Sum(k*v^(k + 1), (k, 1, n))", "term by term")
    .equals("-v*Iaimm(certain(n))"),
)

notes.stated(
    """As a function of the discount factor `z`, the present value `G(z)` of yearly amounts is their generating
    function. If it converges for some `z > 0`, it determines them: `C(k)` is its derivative of order `k` at 0,
    divided by `factorial(k)`.""",
    title="Generating function",
)

notes.section("Savings accounts")
yearly = Derivation.assume(
    "C(k) == F(k) - (1 + i)*F(k - 1) given function(C, F), k >= 1", for_all="k"
)
notes.assume(
    """An account holds `F(k)` at the end of year `k`, just after the deposit `C(k)`. A year adds interest
    and one more deposit:""",
    yearly,
    title="The rule of an account",
)
notes.result(
    Derivation("Sum(v^k*C(k), (k, 1, n))", given="function(C, F)")
    .use(yearly)
    .equals("Sum(v^k*F(k) - v^(k - 1)*F(k - 1), (k, 1, n))")
    .equals("v^n*F(n) - F(0)", "the sum telescopes")
    .solve_for("F(n)"),
    "The balance is the opening amount and the deposits, each with its interest:",
    title="Savings",
)
flowing = Derivation.assume(
    "diff(F(t), t) == rho(t)*F(t) + c(t) given function(F, rho, c)", for_all="t"
)
DISCOUNT = "exp(-Integral(rho(u), (u, 0, {})))"
notes.result(
    Derivation.by_derivatives(
        f"{DISCOUNT.format('t')}*F(t) == F(0) + Integral({DISCOUNT.format('s')}*c(s), (s, 0, t))",
        "t",
        derivative=lambda line: line.equals(
            f"{DISCOUNT.format('t')}*(diff(F(t), t) - rho(t)*F(t))", "the product rule"
        ).equals(f"{DISCOUNT.format('t')}*c(t)", using=flowing),
        given="function(F, rho, c)",
    ),
    "With deposits at the rate `c(t)` and a force `rho(t)`, the balance is again the total of what was paid in:",
    title="Continuous savings",
)
notes.example(
    "Deposits of 1000 at the end of each of 40 years come to, at 5%,",
    "1000*simm(certain(40))",
    basis=five_percent,
)

notes.section("Loans")
notes.assume(given="k <= n, n >= 1")
notes.text("""
    A loan of 1 is repaid by payments at the ends of `n` years. Three patterns are common. A fixed
    loan pays only interest until the last year. An annuity loan has equal payments. A series loan
    repays an equal part of the debt each year, so its payments fall.
""")
notes.definition(
    "The payments of year `k` under the three patterns are",
    "loan_payment(fixed_loan(n), k)",
    "loan_payment(annuity_loan(n), k)",
    "loan_payment(series_loan(n), k)",
    title="Three loans",
)
notes.notation(
    {
        "loan_balance(annuity_loan(n), k)": "debt of a loan after `k` years",
        "loan_payment(annuity_loan(n), k)": "payment of a loan in year `k`",
    }
)
notes.definition(
    "Under any of them, the debt is what was lent less what has been paid, both with interest. For instance,",
    "loan_balance(annuity_loan(n), k)",
    title="Debt",
)
notes.result(
    Derivation("loan_balance(annuity_loan(n), k)")
    .unfold()
    .equals("(1 + i)^k*(1 - aimm(certain(k))/aimm(certain(n)))", "the payments are level")
    .equals("aimm(certain(n - k))/aimm(certain(n))", "by [[annuity-certain]]"),
    "The debt of an annuity loan is the value of the payments still to come:",
)
notes.text(
    "The other two debts do not depend on the rate. In particular, all three loans are cleared at `n`.",
    "loan_balance(series_loan(n), k) == 1 - k/n",
    "loan_balance(fixed_loan(n), k) == 1 given k < n",
    "loan_balance(fixed_loan(n), n) == 0",
)
schedule = loan_schedule(annuity_loan(5, 10000), five_percent)
notes.table("An annuity loan of 10,000 over five years at 5%.", schedule, decimals=2)
loans = [loan_balance(loan(20), k) for loan in (fixed_loan, annuity_loan, series_loan)]
notes.figure(
    "The debt under the three loans, over 20 years at 5%.",
    loans,
    (k, 0, 20),
    five_percent,
    ylabel="debt",
)

notes.section("Yields")
notes.text("""
    A yield of a cash flow is a rate at which its present value is 0. It is found numerically, since in
    general no formula gives it.
""")
received = Derivation.assume("c(t) > 0 given function(c)", for_all="t")
notes.result(
    Derivation("Integral(exp(-g*t)*c(t), (t, 0, n))", given="function(c), r < g, n >= 1").termwise(
        lambda rate: rate.less_than("exp(-r*t)*c(t)", using=received),
        "each receipt is above 0, and is discounted more at the higher force",
    ),
    "Receipts at the rate `c(t)` are worth less at a higher force of interest, so each price has at most one yield:",
    title="The yield is unique",
    proof="""Compare the integrands. For `t > 0` the discount factor at the force `g` is below that at the force `r`,
    and `c(t)` is above 0. The range is not empty, so the integrals are in the same strict order.""",
)
notes.stated(
    "A cash flow has at most as many yields as its amounts, in the order of their times, have changes of sign.",
    title="The rule of signs",
)
(compound,) = bond(5, 10, price=95).yields()
notes.example(
    """A bond bought for 95 pays a coupon of 5 for ten years and is redeemed for 100. Its yield, and
    the price that this yield gives back, are""",
    (i, compound),
    "5*aimm(certain(10)) + 100*v^10",
    basis=Basis(i=compound),
    title="A bond",
)
notes.exercise(
    "A bond has the face value 1 and the coupon `g`. Show that it sells above its face value just when `g > i`:",
    Derivation("g*aimm(certain(n)) + v^n")
    .equals("g*aimm(certain(n)) + 1 - i*aimm(certain(n))", "by [[annuity-certain]]")
    .equals("1 + (g - i)*aimm(certain(n))"),
)
notes.result(
    Derivation("Sum(g*(1 + r*(n - k)), (k, 1, n)) + 1 - (1 + r*n)*c0")
    .equals("n*g + r*g*n*(n - 1)/2 + 1 - (1 + r*n)*c0", "an arithmetic sum")
    .equals("n*g + 1 - c0 - r*n*(c0 - g*(n - 1)/2)", "collect the terms in `r`"),
    "For the price `c0`, the coupon `g` and the face value 1, the balance at redemption is linear in the simple rate `r`:",
    title="Simple interest",
)
notes.example(
    "For the bond bought at 95, that balance is 0 at the simple rate",
    ("r", "(n*g + 1 - c0)/(n*(c0 - g*(n - 1)/2))"),
    at={"n": 10, "g": 0.05, "c0": 0.95},
)
project = CashFlow([-50, -100, 600, 300, -100])
notes.example(
    "The yearly amounts −50, −100, 600, 300 and −100 change sign twice, and have two yields. They come from the two roots `v` above 0 of `-50 - 100*v + 600*v^2 + 300*v^3 - 100*v^4`:",
    *zip(("i1", "i2"), project.yields(), strict=True),
    title="Two yields",
)
notes.definition(
    """A fund opens a year with `F0`, closes it with `F1`, and earns the income `I`. Hardy's formula
    for its yield is""",
    "hardy_yield(F0, F1, I)",
    title="Hardy's formula",
)
notes.result(
    Derivation("hardy_yield(F0, F0 + N + I, I)").unfold().equals("I/(F0 + N/2)"),
    """The rest of the growth is new money `N`. Hardy's yield is the income over the capital at work,
    if the new money arrives at mid-year and earns simple interest:""",
)
income = "i*F + N*(sbar(certain(1)) - 1)"
notes.approximation(
    approximate("i", by=f"2*({income})/(2*F + N)", small="i"),
    """A fund `F` receives new money `N` evenly over a year. Its yield is about twice its income, over
    its opening and closing values less that income.""",
    title="Hardy",
)
(exact,) = CashFlow({0: 1000, 0.5: 125, 1: -1180}).yields()
notes.example(
    """A fund grows from 1000 to 1180 with an income of 55. Hardy's formula is close to the yield
    with compound interest, at which `1000*(1 + i) + 125*sqrt(1 + i)` is 1180:""",
    ("hardy_yield(F0, F1, I)", "2*I/(F0 + F1 - I)"),
    (i, exact),
    at={"F0": 1000, "F1": 1180, "I": 55},
)

notes.section("Finding a yield by iteration")
WORTH = "Sum(C(k)*z^k, (k, 1, n))"
notes.text(
    f"""At the discount factor `z`, receipts `C(k)` that are not below 0 are worth `{WORTH}`. This rises with `z`, and the
    yield is where it meets the price. Bisection halves an interval that holds that point. The other
    schemes map each guess to the next, and near the yield they multiply the error by the derivative of
    the map at `z == v`."""
)
PRICE = WORTH.replace("z", "v")
notes.result(
    Derivation("Subs(diff(z - (f(z) - f(v))/diff(f(z), z), z), z, v)", given="function(f)")
    .equals("Subs((f(z) - f(v))*diff(f(z), z, 2)/diff(f(z), z)^2, z, v)", "the quotient rule")
    .equals(0, "the first factor is 0"),
    "Newton's method follows the tangent of the value `f(z)`. At the yield its map has the derivative 0:",
    title="Newton's method",
)
notes.result(
    Derivation(f"Subs(z*diff(log(z) - r*log({WORTH}), z), z, v)", given="function(C), n >= 1")
    .equals(f"Subs(1 - r*z*diff({WORTH}, z)/{WORTH}, z, v)", "logarithmic derivatives")
    .equals(f"1 - r*Sum(k*C(k)*v^k, (k, 1, n))/{PRICE}", "term by term"),
    """A simpler scheme multiplies `z` by the price over the value, raised to a power `r`. At the yield its
    derivative is that of the logarithms:""",
    title="Scaling",
)
notes.remark("""
    So near the yield Newton's method about doubles the number of correct digits in each step. The quotient in
    the last result is the duration, a mean time of the receipts. Scaling therefore converges near the yield
    for `r == 1/n`, but for `r == 1` only if the duration is below 2.
""")
receipts = bond(5, 10).value()


def at(formula: Expr, factor: float) -> float:
    return evaluate(formula, at={i: 1 / factor - 1})


low, high, newton, scaled = 0.0, 1.0, 1.0, 1.0
steps = []
for step in range(1, 7):
    middle = (low + high) / 2
    low, high = (middle, high) if at(receipts, middle) < 95 else (low, middle)
    newton -= (at(receipts, newton) - 95) / at(diff(receipts, v, evaluate=False), newton)
    scaled *= (95 / at(receipts, scaled)) ** (1 / 10)
    steps.append((step, *(100 / factor - 100 for factor in (middle, newton, scaled))))
notes.table(
    "The yield of the ten-year bond in per cent, step by step. Scaling has the power 0.1.",
    dict(zip(("step", "bisection", "Newton", "scaling"), zip(*steps, strict=True), strict=True)),
    decimals=6,
)
closing = savings(CashFlow.continuous(c(s), (s, 0, 1)), 1, opening=F0, force="r")
notes.result(
    Derivation(diff(closing, Symbol("r"), evaluate=False), given="function(c)")
    .equals(
        "diff(F0*exp(r), r) + Integral(c(s)*diff(exp(r*(1 - s)), r), (s, 0, 1))",
        "under the integral",
    )
    .equals("F0*exp(r) + Integral((1 - s)*c(s)*exp(r*(1 - s)), (s, 0, 1))"),
    """Newton's method also gives the force of return `r` of a fund that takes new money at the rate `c(s)`.
    Each step divides the error in the closing value by its derivative:""",
)
r, force = Symbol("r"), 0.0
gap = savings(CashFlow.continuous(120 * s, (s, 0, 1)), 1, opening=1000, force=r) - 1115
for _ in range(5):
    force -= evaluate(gap / diff(gap, r, evaluate=False), at={r: force})
notes.example(
    "A fund grows from 1000 to 1115, with new money at the rate `120*s`. Five of Newton's steps from 0, each with that derivative, give",
    (r, force),
)
