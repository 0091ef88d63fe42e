"""Several causes of exit."""

from symact import Chapter, Derivation

notes = Chapter("Multiple decrements", label="decrements", functions="mu_")


def show(words: str, model: str, *claims: str, age: str = "x") -> None:
    """In the claims, w is a life on the model, and later is that life s years older."""
    w = f"life({age}, Decrements({model}))"
    names = {"w": w, "later": f"life({age} + s, Decrements({model}))"}
    names |= {f"{kind[0]}{j}": f"{kind}({w}, {j})" for kind in ("cause", "alone") for j in "123"}
    notes.text(words, *(claim.format(**names) for claim in claims))


ANY = "(1, 2)"
ONE = f"life(x, Decrements({ANY}))"
FIRST, ALONE, OTHER = f"cause({ONE}, 1)", f"alone({ONE}, 1)", f"alone({ONE}, 2)"
notes.assume(premises="smooth convergence moments finite_force")

notes.section("The time and the cause of exit")
notes.notation(
    {
        f"`q({FIRST}, t)`, `q({ONE}, t)`": "probability of exit by cause 1, and by any cause",
        f"q({ALONE}, t)": "probability of exit if cause 1 acts alone",
    }
)
show(
    """A member leaves by the first of several causes, each with its own force. A superscript names
    the cause, and `tau` stands for all of them. The joint density of time and cause is the probability to
    stay times the force.""",
    ANY,
    "density({c1}, t) == p({w}, t)*mu({c1}, t)",
    "mu({w}, t) == mu({c1}, t) + mu({c2}, t)",
    "q({w}, t) == q({c1}, t) + q({c2}, t)",
    "q({c1}, t, defer=s) == p({w}, s)*q(cause({later}, 1), t)",
    "p({w}, s + t) == p({w}, s)*p({later}, t)",
    "q({c1}, n) == Sum(q({c1}, defer=k), (k, 0, n - 1))",
)
show(
    "A table counts the same things in a closed group.",
    ANY,
    "dx({w}, s) == lx({w}) - lx({later})",
    "dx({w}, s) == dx({c1}, s) + dx({c2}, s)",
    "mx({w}) == mx({c1}) + mx({c2})",
)
show(
    "Those present may also be counted by the cause by which they will leave.",
    ANY,
    "dx({c1}, s) == lx({c1}) - lx(cause({later}, 1))",
)
show(
    "With constant forces `a` and `b`, the cause is independent of the time.",
    "{1: a, 2: b}",
    "p({w}, t) == exp(-(a + b)*t) given a > 0",
    "q({c1}, t) == a/(a + b)*q({w}, t) given a > 0",
)

notes.section("The associated single-decrement tables")
show(
    """A prime marks the table in which one cause acts alone. It takes more lives there, namely those
    whom the other cause would have taken first.""",
    ANY,
    "p({w}, t) == p({a1}, t)*p({a2}, t)",
    "mu({a1}, t) == mu({c1}, t)",
)

notes.result(
    f"q({FIRST}, t) <= q({ALONE}, t) <= q({ONE}, t)",
    "A cause takes more lives alone than in company, but no more than all causes together:",
    title="The order of the rates",
    proof=f"""The first gap is `q({ALONE}, t) - q({FIRST}, t) == Integral(density({ALONE}, s)*q({OTHER}, s), (s, 0, t))`, and the second
    is `q({ONE}, t) - q({ALONE}, t) == p({ALONE}, t)*q({OTHER}, t)`. No factor in them is below 0.""",
)
STAYS = "exp(-Integral(Sum(mu_(k, u), (k, 1, m)), (u, 0, {})))"
notes.result(
    Derivation.by_derivatives(
        f"Sum(Integral({STAYS.format('s')}*mu_(j, s), (s, 0, t)), (j, 1, m)) == 1 - {STAYS.format('t')}",
        "t",
        derivative=lambda line: line.equals(
            f"{STAYS.format('t')}*Sum(mu_(j, t), (j, 1, m))", "term by term"
        ),
        given="function(mu_)",
    ),
    "Let `m` causes have the forces `mu_(j, t)`. The probabilities of exit by each add up to that of any exit:",
    title="Any number of causes",
)

notes.section("From one kind of rate to the other")
notes.assume(
    "The letters `a`, `b` and `c` are yearly rates of exit.",
    given="a > 0, b >= 0, c >= 0, a + b + c < 1, s < 1",
)
show(
    """Yearly rates need an assumption about the year. Let three causes have the dependent rates `a`,
    `b` and `c`, at age 0. If exits are uniform in the multiple table, the forces keep their proportions.""",
    "q={1: a, 2: b, 3: c}",
    "q({c1}, s) == s*a given s < 1",
    "mu({c1}, s) == a/(1 - s*q({w})) given s < 1",
    "p({a1}) == p({w})^(a/(a + b + c)) given a > 0, a + b + c < 1",
    age="0",
)
show(
    "Constant forces keep their proportions too, and so give the same yearly rates. Conversely,",
    'single={1: a, 2: b, 3: c}, within="constant_force"',
    "q({c1}) == q({w})*log(p({a1}))/(log(p({a1})) + log(p({a2})) + log(p({a3}))) given a > 0",
    age="0",
)
show(
    "If each cause is uniform in its own table, with the single rates `a`, `b` and `c`, a polynomial is integrated. It has one factor for each other cause.",
    'single={1: a, 2: b, 3: c}, within="udd_single"',
    "q({c1}) == Integral(a*(1 - s*b)*(1 - s*c), (s, 0, 1)) == a*(1 - (b + c)/2 + b*c/3)",
    age="0",
)
show(
    "If the second of two causes acts only a quarter into the year, it finds fewer lives, and leaves fewer for the rest of the year.",
    "single={1: a, 2: b}, timing={2: 1/4}",
    "q({c2}) == b*(1 - a/4)",
    "q({c1}) == a*(1 - 3*b/4)",
    age="0",
)

notes.section("Benefits by cause")
notes.assume(given="a >= 0, b >= 0, a + b < 1")
show(
    "An insurance on one cause weights each time of exit by the density of that cause.",
    ANY,
    "Abar_term({c1}, n) == Integral(v^t*p({w}, t)*mu({c1}, t), (t, 0, n))",
)
show(
    "The insurances on the causes add up to that on any exit.",
    ANY,
    "Abar({c1}) + Abar({c2}) == 1 - delta*abar({w})",
)
show(
    "If death pays `B` and withdrawal the cash value `C`, with the dependent rates `a` and `b` and the premium `G`, an asset share `F` grows in a year as follows.",
    "q={1: a, 2: b}",
    "p({w})*asset_share(with_premium(contract({w}, death={{1: B, 2: C}}), G), 1, opening=F) == (F + G)*(1 + i) - a*B - b*C",
    age="0",
)
