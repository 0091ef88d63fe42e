"""A pension fund that spreads its unfunded liability, under random claims and returns."""

from abbreviations import named
from sympy import Derivative, Eq, Expr, Function, Integer, Subs, Sum, Symbol, symbols

from symact import (
    Chapter,
    Derivation,
    Glyph,
    MovingAverage,
    SpreadFund,
    evaluate,
    i,
    j,
    n,
    oo,
    parse,
    s,
    t,
    text,
)

notes = Chapter(
    "A stochastic pension fund", functions="F X K kappa G T e w", label="stochastic-fund"
)
flowing, fund = SpreadFund(claims="lambda"), SpreadFund(claims=["lambda", "sigma^2"])
general = SpreadFund()
CLAIMS = {0: 0.2, 10: 0.5, 30: 0.3}
CARRY, STABLE = "((1 + i)*(1 - f))", ["f > d", "f < 1"]
A, c, f, mean, sigma = symbols("A c f lambda sigma")
X, K, rho = Function("X"), Function("K"), named(parse(CARRY), "rho")


def carried(power: Expr) -> Expr:
    return named(parse(CARRY) ** power, "rho", sup=(power,))


def of_fund(formula: Expr, letter: str, time: Expr) -> Expr:
    return named(formula, letter, Glyph("F", inside=(time,)))


notes.assume(premises="smooth")

notes.section("Continuous time")
notes.text(f"""
    A fund starts at its liability `A`, takes contributions at the rate `c` and pays claims at the
    rate `lambda`. When it stands at `F`, a share `f` of the unfunded liability `A - F` is paid in each
    year as well; a surplus is handed back in the same way. With interest, the fund grows at the rate
    `{text(flowing.slope(Symbol("F")))}`.
""")
level = named(flowing.continuous(), "F", t)
notes.result(
    Derivation(level, given="f != delta")
    .unfold()
    .equals(
        "A*exp((delta - f)*t) + (A*f + c - lambda)*(exp((delta - f)*t) - 1)/(delta - f)",
        "integrate",
    ),
    "An integrating factor gives the fund at time `t`:",
    title="The deterministic fund",
)
notes.exercise(
    "Check that it solves the differential equation:",
    Derivation(Derivative(level, t), given="f != delta")
    .equals("(A*delta + c - lambda)*exp((delta - f)*t)", "differentiate")
    .equals(flowing.slope(level), "put in the fund"),
)
notes.text(f"""
    The first derivative is `{text(flowing.slope("A"))}`. So the fund falls at first, and needs extra
    contributions, if net claims exceed the interest on the liability.
""")

notes.section("Random claims")
notes.assume(given="d < f < 1")
notes.text(f"""
    Now let all payments fall at the start of the year, and let the claims `X(n)` be independent,
    with one distribution. A year takes the fund from `F(n)` to
    `{text(general.step(Function("F")(n), Function("X")(n)))}`.
""")
notes.definition("Each year carries this share of the fund forward:", rho)
now, later = (named(general.path(time), "F", time) for time in (n, n + 1))
notes.definition("So the fund after `n` years should be", now)
notes.result(
    Derivation(later).unfold().equals(general.step(now, X(n)), "split off the last year"),
    "Indeed that is `A` at the start, and it follows the rule:",
    title="The path",
    label="path",
)


def generating(time: Expr, at: Expr = s) -> Expr:
    return named(general.cumulant_generating(time, at), "K", at, sub=(time,))


notes.definition(
    """Let `K(s)` be the cumulant generating function of a claim. The claims in [[path]] are independent,
    so theirs add up to that of the fund, below. Put `log(s)` for `s` and take the exponential, and it
    is the probability generating function.""",
    generating(n),
)
notes.result(
    Derivation(generating(n + 1), given="f < 1")
    .unfold()
    .equals(
        generating(n, rho * s) + s * general.step(0, 0) + K(-s * (1 + i)),
        "split off the last year",
    ),
    "From one year to the next,",
    title="Generating function",
)


def at_zero(formula: Expr, order: int) -> Expr:
    return Subs(Derivative(formula, (s, order)), s, 0)


notes.text(
    """Cumulants are the derivatives at 0. From the second on, that of the fund is a multiple of that of a
    claim. For the second and the third,""",
    *(
        Eq(
            at_zero(generating(n), h),
            at_zero(K(s), h) * (-1) ** h * (1 + i) ** h * Sum(carried(h * j), (j, 0, n - 1)),
            evaluate=False,
        )
        for h in (2, 3)
    ),
)
notes.result(
    Derivation(of_fund(fund.mean(), "E", n), given=STABLE)
    .unfold(reason="the first derivative at 0")
    .equals(
        A * carried(n) + (1 + i) * (A * f + c - mean) * (1 - carried(n)) / (1 - rho),
        "a geometric sum",
    ),
    "For claims of mean `lambda` and variance `sigma^2`, the first cumulant is",
    title="Mean",
)
notes.result(
    Derivation(of_fund(fund.variance(), "Var", n), given=[*STABLE, carried(Integer(2)) < 1])
    .unfold(reason="the second derivative at 0")
    .equals(
        sigma**2 * (1 + i) ** 2 * (1 - carried(2 * n)) / (1 - carried(Integer(2))),
        "a geometric sum",
    ),
    "The second cumulant is",
    title="Variance",
)
notes.result(
    Derivation(rho, given="f > d")
    .equals("1 - (1 + i)*(f - d)", "since `d == i*v`")
    .less_than(1, "since `f > d`"),
    "The spread pays more than the interest in advance on the unfunded liability, so the powers of `rho` die away:",
    title="Stability",
)
notes.result(
    Derivation(of_fund(fund.mean(oo), "E", oo), given=STABLE)
    .equals((1 + i) * (A * f + c - mean) / (1 - rho), "let `n` grow")
    .equals("(A*f + c - lambda)/(f - d)"),
    "The start is then forgotten, and the mean has a limit:",
    title="Limiting mean",
)
notes.result(
    Derivation(of_fund(fund.variance(oo), "Var", oo), given=[*STABLE, carried(Integer(2)) < 1])
    .equals(sigma**2 * (1 + i) ** 2 / (1 - carried(Integer(2))), "let `n` grow")
    .equals("sigma^2/(v^2 - (1 - f)^2)"),
    "So has the variance:",
    title="Limiting variance",
)
notes.example(
    """Take a liability of 100, contributions of 10, a spread of 0.2 and interest of 5%, so that `rho == 0.84`. Claims of 0, 10
    or 30 with probabilities 0.2, 0.5 and 0.3 have the mean 14 and the variance `b == 124`. After 10 years,""",
    (
        of_fund(SpreadFund(100, 10, 0.2, CLAIMS).mean(10), "E", "10"),
        "A*rho^10 + (1 + i)*(A*f + c - lambda)*(1 - rho^10)/(1 - rho)",
    ),
    (
        of_fund(SpreadFund(100, 10, 0.2, CLAIMS).variance(10), "Var", "10"),
        "b*(1 + i)^2*(1 - rho^20)/(1 - rho^2)",
    ),
    at={"A": 100, "c": 10, "f": 0.2, "i": 0.05, "rho": 0.84, "lambda": 14, "b": 124},
    label="example",
)
notes.result(
    Derivation("f^2/(v^2 - (1 - f)^2)", given=STABLE)
    .equals("(1 - v^2)/v^2 + (f - (1 - v^2))^2/(v^2*(v^2 - (1 - f)^2))", "complete the square")
    .at_least("(1 - v^2)/v^2", "with equality at `f == 1 - v^2`"),
    """The contribution has `f^2` times the variance of the fund. In the limit, and per unit of `sigma^2`, it is
    least at the spread `1 - v^2`:""",
    title="The best spread",
)
notes.definition(
    "For one life aged `x`, weight each claim by the probability of surviving its year. The mean becomes",
    of_fund(fund.mean_with_survival("x"), "E", n),
)

notes.section("Random returns")
process, once = (MovingAverage("i", "sigma", "theta", drawn_once=each) for each in (False, True))
notes.assume(
    """Let a year's return be `i`, plus that year's noise, less `theta` times the noise of the year before. The mean of the
    fund is as before, with the expected product `G(n)` of `n` growth factors in place of `(1 + i)^n`. Write a noise as `e(z)`,
    with `z` uniform between 0 and 1. It has mean 0 and variance `sigma^2`, and the noises of different years are
    independent. Let `w(n, z)` be the expected product, given that the latest noise is `e(z)`. The terms `T(n, h)` are for
    the proof.""",
    growth := process.derive(),
    title="A moving average",
)
notes.result(
    process.derive("recursion"), "Only neighbouring factors share noise, so", title="The recursion"
)
notes.result(
    growth,
    "The expected product has a term for each way to pick `h` pairs of neighbours:",
    title="The expected growth",
)

notes.section("One rate, drawn once")
notes.assume(
    """It is a different model to draw one normal rate with the same mean and variance, and to keep it. Now `w(n, z)` is a
    power of one factor. Integration by parts against the normal density gives the fourth line.""",
    growth := once.derive(),
    title="A kept rate",
)
notes.result(
    growth,
    "Any two factors can now pair:",
    title="The expected growth at a kept rate",
)
notes.remark("These moments outgrow every power, so no spread makes such a fund stable.")

notes.section("The variance under random returns")
notes.remark("""
    For the variance under the moving average, follow the expected products of a power of the fund and
    a power of the latest noise, each up to the second. One year maps these nine numbers linearly to
    the next nine, and the fund is stable if the roots of that map, but for the constant, lie within 1.
""")
returns = {
    "fixed": 0.05,
    "independent": MovingAverage(0.05, 0.1),
    "moving average": MovingAverage(0.05, 0.1, 0.5),
    "drawn once": MovingAverage(0.05, 0.1, 0.5, drawn_once=True),
}
funds = [SpreadFund(100, 10, 0.2, CLAIMS, interest=each) for each in returns.values()]
notes.table(
    "The fund of [[example]] after 10 years, with `sigma == 0.1` and, in the last two rows, `theta == 0.5`.",
    {
        "returns": list(returns),
        "mean": [evaluate(each.mean(10)) for each in funds],
        "variance": [evaluate(each.variance(10)) for each in funds],
    },
    decimals=2,
)
notes.example(
    "Under the moving average a bad year tends to be followed by a good one, so it is best not to make up a loss at once. A numerical search finds the least limiting variance at",
    ("f", funds[2].best_spread()),
    digits=4,
)
