"""A pension fund that spreads its unfunded liability, under random claims and returns."""

from sympy import Derivative, Function, Symbol

from symact import Chapter, Derivation, MovingAverage, SpreadFund, evaluate, i, n, oo, s, t, text

notes = Chapter("A stochastic pension fund", functions="F X K kappa", label="stochastic-fund")
flowing, fund = SpreadFund(claims="lambda"), SpreadFund(claims=["lambda", "sigma^2"])
general = SpreadFund()
CLAIMS = {0: 0.2, 10: 0.5, 30: 0.3}
CARRY, STABLE = "((1 + i)*(1 - f))", ["f > d", "f < 1"]

notes.section("Continuous time")
notes.text(f"""
    A fund starts at its liability `A`, takes contributions at the rate `c` and pays claims at the
    rate `lambda`. When it stands at `F`, a share `f` of the unfunded liability `A - F` is paid in each
    year as well; a surplus is handed back in the same way. With interest, the fund grows at the rate
    `{text(flowing.slope(Symbol("F")))}`.
""")
solution = notes.result(
    Derivation(flowing.continuous(), given="f != delta").equals(
        "A*exp((delta - f)*t) + (A*f + c - lambda)*(exp((delta - f)*t) - 1)/(delta - f)"
    ),
    "An integrating factor gives the fund at time `t`:",
    title="The deterministic fund",
)
notes.exercise(
    "Check that it solves the differential equation:",
    Derivation(Derivative(solution.rhs, t), given="f != delta").equals(flowing.slope(solution.rhs)),
)
notes.text(f"""
    The first slope is `{text(flowing.slope("A"))}`. So the fund falls at first, and needs extra
    contributions, if net claims exceed the interest on the liability.
""")

notes.section("Random claims")
notes.text(f"""
    Now let all payments fall at the start of the year, and let the claims `X(n)` be independent,
    with one distribution. A year takes the fund from `F(n)` to
    `{text(general.step(Function("F")(n), Function("X")(n)))}`.
""")
notes.result(
    Derivation(general.path(n + 1)).equals(
        general.step(general.path(n), Function("X")(n)), "split off the last year"
    ),
    f"""Each year carries the share `{CARRY}` of the fund forward. So the fund after `n` years is
    `{text(general.path())}`: this is `A` at the start, and it follows the rule,""",
    title="The path",
    label="path",
)
notes.result(
    Derivation(general.cumulant_generating(n + 1), given="f < 1").equals(
        general.cumulant_generating(n, f"{CARRY}*s")
        + s * general.step(0, 0)
        + Function("K")(-s * (1 + i)),
        "split off the last year",
    ),
    """Let `K(s)` be the cumulant generating function of a claim. The claims in [[path]] are
    independent, so theirs add up. The left side below is that of the fund after `n + 1` years, and
    the right side is what one year makes of that after `n`. Put `log(s)` for `s` and take the
    exponential, and it is the probability generating function.""",
    title="Generating function",
)
notes.text(f"""
    Differentiate `h` times at 0. If the claims have the cumulants `kappa(h)`, then from the second
    on the fund has `{text(general.cumulant("h").args[0][0])}`.
""")
notes.result(
    Derivation(fund.mean(), given=STABLE).equals(
        f"A*{CARRY}^n + (1 + i)*(A*f + c - lambda)*(1 - {CARRY}^n)/(1 - {CARRY})"
    ),
    "For claims of mean `lambda` and variance `sigma^2`, the first cumulant is",
    title="Mean",
)
notes.result(
    Derivation(fund.variance(), given=STABLE).equals(
        f"sigma^2*(1 + i)^2*(1 - {CARRY}^(2*n))/(1 - {CARRY}^2)"
    ),
    title="Variance",
)
notes.result(
    f"{CARRY} < 1 given f > d",
    "The sums converge, and the fund is stable, if the spread pays more than the interest in advance on the unfunded liability:",
    title="Stability",
)
notes.result(
    Derivation(fund.mean(oo), given=STABLE).equals("(A*f + c - lambda)/(f - d)"),
    "The start is then forgotten. The mean has a limit, which is above 0 if `f` exceeds `(lambda - c)/A`:",
    title="Limiting mean",
)
limit = notes.result(
    Derivation(fund.variance(oo), given=STABLE).equals("sigma^2/(v^2 - (1 - f)^2)"),
    title="Limiting variance",
)
example = SpreadFund(100, 10, 0.2, CLAIMS, interest=0.05)
notes.example(
    "A liability of 100, contributions of 10, a spread of 0.2, interest of 5%, and claims of 0, 10 or 30 with chances 0.2, 0.5 and 0.3 give these moments after 10 years:",
    ("mean", evaluate(example.mean(10))),
    ("variance", evaluate(example.variance(10))),
    label="example",
)
notes.result(
    Derivation(f"Subs(diff(f^2*{text(limit.rhs)}, f), f, 1 - v^2)").equals(0),
    """The variance of the fund is least at `f == 1`. The contribution has `f^2` times that variance,
    which is least at the spread `1 - v^2`:""",
    title="The best spread",
)
notes.text(f"""
    For one life aged `x`, weight each claim by the chance of surviving its year. The mean becomes
    `{text(fund.mean_with_survival("x"))}`.
""")

notes.section("Random returns")
process, once = (MovingAverage("i", "sigma", "theta", drawn_once=each) for each in (False, True))
notes.text(f"""
    Let a year's return be `i`, plus that year's noise, less `theta` times the noise of the year
    before. The noise is normal with variance `sigma^2`. The mean of the fund is as before, with the
    expected product of `n` growth factors in place of `(1 + i)^n`. Multiply that product out: only
    terms whose noise comes in pairs are left, and only neighbours share noise. This gives
    `{text(process.accumulation(n))}`.

    It is a different model to draw one rate from the same distribution and keep it. Any two factors
    can then pair, which gives `{text(once.accumulation(n))}`. These moments outgrow every power, so
    no spread makes such a fund stable.

    For the variance under the true process, follow the expected products of a power of the fund and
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
    "Under the moving average a bad year tends to be followed by a good one, so it is best not to make up a loss at once. The limiting variance is least at",
    ("f", funds[2].best_spread()),
    digits=4,
)
