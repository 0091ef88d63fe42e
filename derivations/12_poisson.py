"""The Poisson process, its arrival times, and exponential lifetimes."""

from abbreviations import named

from symact import Chapter, Derivation, Lifetimes, PoissonProcess, k, n, parse, text

notes = Chapter("Poisson processes", label="poisson", functions="N S T s_")
process = PoissonProcess("lambda")


def shown(answer: object) -> str:
    return f"`{text(answer)}`"


notes.assume(given="lambda > 0, t > 0")

notes.section("Counts")
notes.notation(
    {
        "N(t)": "number of events of a Poisson process by time `t`",
        "`S(n)`, `T(n)`": "time of event number `n`, and the wait before it",
    }
)
notes.text(
    f"""Let `N(t)` count the events up to time `t`. The counts in separate intervals are independent, and an
    interval of length `t` holds `k` events with probability {shown(process.probability("N(t) == k"))}. Every formula
    of this chapter is computed from these two facts.

    The generating function, the mean of `z^N(t)`, is {shown(process.mean("z^N(t)"))}. Its derivatives at 1 give the mean
    {shown(process.mean("N(t)"))} and the variance {shown(process.variance("N(t)"))}. For `s <= t`, split `N(t)` into
    `N(s)` and an independent increment: the covariance of the two counts is
    {shown(process.covariance("N(s)", "N(t)", given="s <= t"))}."""
)
notes.result(
    Derivation(
        named(
            process.probability("N(s) == k", "N(t) == n, k <= n, 0 < s < t"),
            "p",
            "s",
            "t",
            sub=(k, "|", n),
        ),
        given="k <= n, 0 < s < t, lambda > 0",
    )
    .equals(
        "(exp(-lambda*s)*(lambda*s)^k/factorial(k))*(exp(-lambda*(t - s))*(lambda*(t - s))^(n - k)/factorial(n - k))/(exp(-lambda*t)*(lambda*t)^n/factorial(n))",
        "independent counts",
    )
    .equals(
        "binomial(n, k)*(s/t)^k*(1 - s/t)^(n - k)",
        "the rate cancels",
    ),
    """Given `n` events by time `t`, the number by an earlier time `s` is binomial. The probability of `k` is that of
    `k` events and then `n - k` more, over that of `n` in all:""",
    title="Conditioning on the future",
    label="binomial-count",
)
later = {"given": "N(t) == n, 0 < s < t"}
earlier = {"given": "N(s) == k, s < t"}
notes.text(
    f"""By [[binomial-count]], the earlier count has mean {shown(process.mean("N(s)", **later))} and variance
    {shown(process.variance("N(s)", **later))}. The past says less: given `k` events by time `s`, the process starts
    afresh, and `N(t)` has mean {shown(process.mean("N(t)", **earlier))} and variance {shown(process.variance("N(t)", **earlier))}."""
)
notes.example(
    """Claims arrive at 4 a week. Find the probability `a` of at least 3 in the first week and at most 8 in the first
    two, and the mean `b` of the first week's count if there were at least 10 in those two.""",
    ("a", "Sum(exp(-4)*4^k/factorial(k)*Sum(exp(-4)*4^j/factorial(j), (j, 0, 8 - k)), (k, 3, 8))"),
    ("b", "Sum(n/2*8^n/factorial(n), (n, 10, oo))/Sum(8^n/factorial(n), (n, 10, oo))"),
)

notes.section("Arrival and waiting times")
notes.result(
    Derivation(
        f"diff({text(process.probability('S(n) <= t', given='n >= 1, t > 0'))}, t)",
        given="n >= 1, t > 0, lambda > 0",
    )
    .equals(
        "exp(-lambda*t)*Sum((lambda - k/t)*(lambda*t)^k/factorial(k), (k, 0, n - 1))",
        "term by term",
    )
    .equals(process.density("S(n)", given="n >= 1"), "the sum telescopes"),
    """The time `S(n)` of event number `n` is at most `t` exactly when the count by then is at least `n`. So it
    has a gamma density:""",
    title="The time of an event",
    label="gamma-density",
)
TAIL = "exp(-z)*Sum(z^k/factorial(k), (k, 0, {}))"
notes.result(
    Derivation.by_induction(
        f"uppergamma(n + 1, z) == factorial(n)*{TAIL.format('n')} given z > 0",
        "n",
        step=lambda line, hypothesis: line.equals(
            "z^(n + 1)*exp(-z) + (n + 1)*uppergamma(n + 1, z)", "by parts"
        ).equals(f"z^(n + 1)*exp(-z) + (n + 1)*factorial(n)*{TAIL.format('n')}", using=hypothesis),
    ),
    "Write `z` for `lambda*t`. A tail of the gamma law is a sum of Poisson probabilities:",
    title="Gamma tails",
)
notes.result(
    Derivation.by_induction(
        "Integral(t^n*exp(-t), (t, 0, oo)) == factorial(n)",
        "n",
        step=lambda line, hypothesis: line.equals(
            "(n + 1)*Integral(t^n*exp(-t), (t, 0, oo))", "by parts"
        ).equals("(n + 1)*factorial(n)", using=hypothesis),
    ),
    "The whole integral is the gamma function at `n + 1`:",
    title="The factorial",
)
notes.text(
    f"""The wait `T(n)` before event number `n` exceeds `t` with probability {shown(process.probability("T(n) > t"))},
    whatever `n` is. So `S(n)` has mean {shown(process.mean("S(n)"))} and variance {shown(process.variance("S(n)"))}, and
    for `m < n` the covariance of `S(m)` and `S(n)` is {shown(process.covariance("S(m)", "S(n)", given="m < n"))}."""
)
WAITS = "Product(lambda*exp(-lambda*(s_(k) - s_(k - 1))), (k, 1, n))"
origin = Derivation.assume("s_(0) == 0 given function(s_)")
notes.assume("Take rising times `s_(k)`, and count them from", origin, title="Arrival times")
joint = notes.result(
    Derivation(WAITS, given="function(s_), lambda > 0")
    .equals("lambda^n*exp(-lambda*(s_(n) - s_(0)))", "the exponent telescopes")
    .equals("lambda^n*exp(-lambda*s_(n))", using=origin),
    "The waits are independent, so the first `n` events fall at these times with the joint density",
    title="The joint density",
)
QUIET = "exp(-lambda*(t - s_(n)))"
count = named(process.probability("N(t) == n"), "p", "t", sub=(n,))
notes.result(
    Derivation(parse(f"{WAITS}*{QUIET}", ["s_"]) / count, given="function(s_), lambda > 0, t > 0")
    .equals(parse("lambda^n*exp(-lambda*t)") / count, using=joint)
    .equals("factorial(n)/t^n", "the rate cancels"),
    """Multiply by the probability of no further event before `t`, and divide by the Poisson probability of `n` events in all. Given their
    number, the events fall like `n` uniform points, put in order:""",
    title="Uniform arrivals",
)
notes.text(
    f"""Event number `k` then has the mean time {shown(process.mean("S(k)", given="N(t) == n, 1 <= k <= n, t > 0"))}."""
)
notes.exercise(
    "Claims arrive at 4 a week, and the first week had 2. Find the mean time `a` of the fifth, and the probability `b` that the second came within a day, `s == 1/7`, of the first.",
    solution=[
        ("a", "1 + (5 - 2)/lambda"),
        ("b", "1 - (1 - s)^2"),
    ],
    at={"lambda": 4, "s": "1/7"},
)

GAMMA = "t^({0} - 1)*exp(-t/b)/(b^({0})*factorial({0} - 1))"
stages, SHAPES = Lifetimes(GAMMA.format("n"), GAMMA.format("m")), "n >= 1, b > 0, t > 0"
notes.result(
    Derivation(named(stages.density("T(1) + T(2)", given=SHAPES), "f", "t"), given=SHAPES).equals(
        GAMMA.format("n + m")
    ),
    """Two independent gamma times with the scale `b` and the shapes `n` and `m` add up to a gamma time. The
    density of their sum is""",
    title="Adding gamma times",
    proof="""The density of the sum is the integral over `s` of the first density at `s` times the second at `t - s`. The
    exponentials join to `exp(-t/b)`. What is left is Euler's beta integral of `s^(n - 1)*(t - s)^(m - 1)`, which is
    `t^(n + m - 1)*factorial(n - 1)*factorial(m - 1)/factorial(n + m - 1)`.""",
)

notes.section("The first and the last of several lifetimes")
notes.assume(given="a > 0, b > 0")
pair, first, last = Lifetimes("a", "b"), "Min(T(1), T(2))", "Max(T(1), T(2))"
notes.result(
    Derivation("Integral(exp(-t/a)*exp(-t/b), (t, 0, oo))", given="a > 0, b > 0")
    .equals("1/(1/a + 1/b)", "the rates add up")
    .equals(pair.mean(first)),
    """Two independent exponential lifetimes have means `a` and `b`. Both last beyond `t` with the product of
    their probabilities, so the first failure is exponential too, with the sum of the rates. Its mean is""",
    label="first-failure",
)
notes.result(
    Derivation("Integral(1 - (1 - exp(-t/a))*(1 - exp(-t/b)), (t, 0, oo))", given="a > 0, b > 0")
    .equals("a + b - a*b/(a + b)", "the first and the last add up to both")
    .equals(pair.mean(last), "over a common denominator"),
    "The last failure has come by time `t` if both have. Its mean is",
)
notes.exercise(
    "Show that the lifetime with mean `a` is the first to end with probability",
    Derivation("Integral(exp(-t/a)/a*exp(-t/b), (t, 0, oo))", given="a > 0, b > 0")
    .equals("(1/a)/(1/a + 1/b)", "by [[first-failure]]")
    .equals(pair.probability("T(1) < T(2)")),
)
