"""The Poisson process, its arrival times, and exponential lifetimes."""

from abbreviations import named

from symact import Chapter, Derivation, Lifetimes, PoissonProcess, evaluate, k, n, text

notes = Chapter("Poisson processes", label="poisson", functions="N S T")
process = PoissonProcess("lambda")


def shown(answer: object) -> str:
    return f"`{text(answer)}`"


notes.section("Counts")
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
    ).equals(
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
claims = PoissonProcess(4)
notes.example(
    """Claims arrive at 4 a week. Find the probability `a` of at least 3 in the first week and at most 8 in the first
    two, and the mean `b` of the first week's count if there were at least 10 in those two.""",
    ("a", evaluate(claims.probability("N(1) >= 3, N(2) <= 8"))),
    ("b", evaluate(claims.mean("N(1)", given="N(2) >= 10"))),
)

notes.section("Arrival and waiting times")
notes.result(
    Derivation(
        f"diff({text(process.probability('S(n) <= t', given='n >= 1, t > 0'))}, t)",
        given="n >= 1, t > 0, lambda > 0",
    ).equals(process.density("S(n)", given="n >= 1"), "the sum telescopes"),
    """The time `S(n)` of event number `n` is at most `t` exactly when the count by then is at least `n`. So it
    has a gamma density:""",
    title="The time of an event",
    label="gamma-density",
)
notes.text(
    """Integrate [[gamma-density]] from `t` on, and write `z` for `lambda*t`. A tail of the gamma law is then a sum
    of Poisson probabilities. By induction: the first tail is the probability of no event, and each further one adds one probability.""",
    "uppergamma(1, z) == exp(-z) given z > 0",
    "uppergamma(n + 1, z)/factorial(n) - uppergamma(n, z)/factorial(n - 1) == exp(-z)*z^n/factorial(n) given n >= 1, z > 0",
)
TIMES, PLACES = ["S(1)", "S(2)", "S(3)"], ["s", "u", "z"]
notes.text(
    f"""The wait `T(n)` before event number `n` exceeds `t` with probability {shown(process.probability("T(n) > t"))},
    whatever `n` is. So `S(n)` has mean {shown(process.mean("S(n)"))} and variance {shown(process.variance("S(n)"))}, and
    for `m < n` the covariance of `S(m)` and `S(n)` is {shown(process.covariance("S(m)", "S(n)", given="m < n"))}.

    The first three arrival times have the joint density {shown(process.density(TIMES, PLACES, "0 < s < u < z"))} at `s`, `u` and `z`, if these are in
    rising order. If there are just three events by time `t`, it becomes {shown(process.density(TIMES, PLACES, "N(t) == 3, 0 < s < u < z < t"))}. In general, given
    `n` events by time `t`, they fall like `n` uniform points, and number `k` has the mean time
    {shown(process.mean("S(k)", given="N(t) == n, 1 <= k <= n, t > 0"))}."""
)
notes.exercise(
    "Claims arrive at 4 a week, and the first week had 2. Find the mean time `a` of the fifth, and the probability `b` that the second came within a day of the first.",
    solution=[
        ("a", evaluate(claims.mean("S(5)", given="N(1) == 2"))),
        ("b", evaluate(claims.probability("T(2) <= 1/7", given="N(1) == 2"))),
    ],
)

GAMMA = "t^({0} - 1)*exp(-t/b)/(b^({0})*factorial({0} - 1))"
stages, SHAPES = Lifetimes(GAMMA.format("n"), GAMMA.format("m")), "n >= 1, b > 0, t > 0"
notes.result(
    Derivation(named(stages.density("T(1) + T(2)", given=SHAPES), "f", "t"), given=SHAPES).equals(
        GAMMA.format("n + m"), "by Euler's beta integral"
    ),
    """Two independent gamma times with the scale `b` and the shapes `n` and `m` add up to a gamma time. The
    density of their sum is""",
    title="Adding gamma times",
)

notes.section("The first and the last of several lifetimes")
pair, first, last = Lifetimes("a", "b"), "Min(T(1), T(2))", "Max(T(1), T(2))"
notes.result(
    Derivation("Integral(exp(-t/a)*exp(-t/b), (t, 0, oo))", given="a > 0, b > 0").equals(
        pair.mean(first), "integrate"
    ),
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
    f"Integral(exp(-t/a)/a*exp(-t/b), (t, 0, oo)) == {text(pair.probability('T(1) < T(2)'))} given a > 0, b > 0",
)
