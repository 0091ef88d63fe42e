"""Several lives, independent or not."""

from symact import Chapter, Derivation

notes = Chapter("Several lives", label="lives")

STATUSES = {
    "J": "joint(x, y)",
    "L": "last(x, y)",
    "X": "shocked(x, c)",
    "Y": "shocked(y, c)",
    "F": 'life(x, "f")',
    "M": 'life(y, "m")',
}


def show(words: str, *claims: str) -> None:
    notes.text(words.format(**STATUSES), *(claim.format(**STATUSES) for claim in claims))


def result(words: str, title: str, start: str, *links: tuple[str, str]) -> None:
    found = Derivation(start.format(**STATUSES))
    for line, reason in links:
        found = found.equals(line.format(**STATUSES), reason)
    notes.result(found, words, title=title)


notes.assume(premises="moments finite_force")

notes.section("The first and the second death")
notes.notation(
    {
        "`p(joint(x, y), t)`, `p(last(x, y), t)`": "probability that both lives, or at least one, live `t` years",
        "abar(reversion(x, y))": "reversionary annuity to `y` after the death of `x`",
    }
)
show(
    "Independent lives both survive with the product of their probabilities. They need not follow one table.",
    "p(joint({F}, {M}), t) == p({F}, t)*p({M}, t)",
    "p({J}, s + t) == p({J}, s)*p(joint(x + s, y + s), t)",
    "density({J}, t) == -diff(p({J}, t), t)",
    "q({J}, t) == q(x, t) + q(y, t) - q(x, t)*q(y, t)",
    "mean(lifetime({J})) == e_complete({J})",
    "mean(curtate_lifetime({J})) == Sum(p({J}, k), (k, 1, oo))",
)
result(
    "The forces of independent lives add up:",
    "The force of the first death",
    "mu({J}, t)",
    ("-diff(p(x, t)*p(y, t), t)/(p(x, t)*p(y, t))", "by definition"),
    ("-diff(p(x, t), t)/p(x, t) - diff(p(y, t), t)/p(y, t)", "the product rule"),
    ("mu(x + t) + mu(y + t)", "by definition"),
)
result(
    "The two deaths are those of the two lives, in one order or the other:",
    "The last survivor",
    "p({L}, t)",
    ("1 - q(x, t)*q(y, t)", "unless both are dead"),
    ("p(x, t) + p(y, t) - p(x, t)*p(y, t)", "multiply out"),
    ("p(x, t) + p(y, t) - p({J}, t)", "independence"),
)
show(
    "So the last survivor needs no formula of its own.",
    "density({L}, t) == density(x, t)*q(y, t) + q(x, t)*density(y, t)",
    "density({L}, t) + density({J}, t) == density(x, t) + density(y, t)",
    "q({L}, defer=k) + q({J}, defer=k) == q(x, defer=k) + q(y, defer=k)",
    "e_complete({L}) + e_complete({J}) == e_complete(x) + e_complete(y)",
    "A({L}) + A({J}) == A(x) + A(y)",
    "abar(reversion(x, y)) == abar(y) - abar({J})",
)
result(
    "The first and the second death are dependent even if the lives are not:",
    "The covariance of the two deaths",
    "covariance(lifetime({J}), lifetime({L}))",
    (
        "e_complete(x)*e_complete(y) - e_complete({J})*e_complete({L})",
        "their product is that of the lifetimes",
    ),
    (
        "e_complete(x)*e_complete(y) - e_complete({J})*(e_complete(x) + e_complete(y) - e_complete({J}))",
        "and so is their sum",
    ),
    ("(e_complete(x) - e_complete({J}))*(e_complete(y) - e_complete({J}))", "factorise"),
)
show(
    "The present values `present_value(A({J}))` and `present_value(A({L}))` of insurances on the two deaths behave alike.",
    "mean(present_value(A({J}))*present_value(A({L}))) == A(x)*A(y)",
    "covariance(present_value(A({J})), present_value(A({L}))) == (A(x) - A({J}))*(A(y) - A({J}))",
    "covariance(present_value(Abar({J})), present_value(Abar({L}))) == (Abar(x) - Abar({J}))*(Abar(y) - Abar({J}))",
)

notes.section("The order of the deaths")
notes.definition(
    "A numeral marks the life whose death counts, and says whether it must come first or second.",
    "q_first(x, y, n)",
    "q_second(x, y, n)",
)
notes.notation(
    {
        "`q_first(x, y, n)`, `q_second(x, y, n)`": "probability that `x` dies within `n` years, before or after `y`"
    }
)
result(
    "One of the two lives dies first:",
    "The first death",
    "q_first(x, y, n) + q_first(y, x, n)",
    ("Integral(p(x, t)*p(y, t)*(mu(x + t) + mu(y + t)), (t, 0, n))", "by definition"),
    ("Integral(p({J}, t)*mu({J}, t), (t, 0, n))", "the forces add up"),
    ("q({J}, n)", ""),
)
show(
    "In the same way,",
    "q_second(x, y, n) + q_second(y, x, n) == q({L}, n)",
    "q_first(x, y, n) + q_second(x, y, n) == q(x, n)",
    "q_first(x, y, n) == q_second(y, x, n) + q(x, n)*p(y, n)",
    "q_first(x, y) + q_first(y, x) == 1",
    "Abar_first(x, y) + Abar_second(x, y) == Abar(x)",
    "Abar_first(x, y) + Abar_first(y, x) == Abar({J})",
    "Abar_second(x, y) + Abar_second(y, x) == Abar({L})",
    "A_first(x, y) + A_first(y, x) == A({J})",
)

notes.section("Reserves by who is alive")
notes.assume(given="whole(t)")
show(
    "Insurance on the last survivor has one premium, but its reserve depends on who is left. Here both are alive, and then only the first.",
    "V_given(whole_life({L}), t, {J}) == 1 - adue(last(x + t, y + t))/adue({L})",
    "V_given(whole_life({L}), t, x) == 1 - adue(x + t)/adue({L})",
)

notes.section("A common shock")
notes.assume(given="c >= 0")
show(
    "A shock with the constant rate `c` kills whoever is alive. A star marks the lives that are exposed to it. They can die together.",
    "probability(And(lifetime({X}) > s, lifetime({Y}) > t)) == p(x, s)*p(y, t)*exp(-c*t) given s < t",
    "p({X}, t) == p(x, t)*exp(-c*t)",
    "p(joint({X}, {Y}), t) == p({X}, t)*p({Y}, t)*exp(c*t)",
    "p(last({X}, {Y}), t) == p({L}, t)*exp(-c*t)",
    "mu(joint({X}, {Y}), t) == mu(x + t) + mu(y + t) + c",
    "q_together({X}, {Y}, n) == Integral(c*exp(-c*t)*p({J}, t), (t, 0, n))",
    "q_first({X}, {Y}, n) + q_first({Y}, {X}, n) + q_together({X}, {Y}, n) == q(joint({X}, {Y}), n)",
    "Abar(joint({X}, {Y})) + Abar(last({X}, {Y})) == Abar({X}) + Abar({Y})",
)

show(
    """Off the diagonal, the joint density is the mixed derivative of the first of these probabilities. Where
    `s < t`, the first life dies of its own risk, and the second of either. The shock puts the rest of
    the law on the diagonal.""",
    "diff(diff(p(x, s)*p(y, t)*exp(-c*t), s), t) == density(x, s)*(density(y, t) + c*p(y, t))*exp(-c*t)",
    "diff(q_together({X}, {Y}, t), t) == c*exp(-c*t)*p({J}, t)",
)

notes.section("Any joint law")
notes.assume(premises="smooth")
STATUSES |= {"A": "partner(JointLaw(), 1)", "B": "partner(JointLaw(), 2)"}
STATUSES |= {
    name: f"{kind}({STATUSES['A']}, {STATUSES['B']})"
    for name, kind in (("J", "joint"), ("L", "last"))
}
show(
    "Now let the starred lives depend on each other in any way. The two deaths are still those of the two lives.",
    "p({J}, t) + p({L}, t) == p({A}, t) + p({B}, t)",
    "density({J}, t) + density({L}, t) == density({A}, t) + density({B}, t)",
    "abar(reversion({A}, {B}), n) == abar({B}, n) - abar({J}, n)",
)
show(
    "Deaths at one moment count as neither first nor second.",
    "q_first({A}, {B}, n) + q_first({B}, {A}, n) + q_together({A}, {B}, n) == q({J}, n)",
    "q_second({A}, {B}, n) + q_second({B}, {A}, n) + q_together({A}, {B}, n) == q({L}, n)",
    "q_first({A}, {B}, n) + q_second({A}, {B}, n) + q_together({A}, {B}, n) == q({A}, n)",
    "q_first({A}, {B}, n) - q_second({B}, {A}, n) == p({B}, n) - p({J}, n)",
)
show(
    "The covariance of the insurances on the two deaths follows from that of the insurances on the two lives.",
    "covariance(present_value(Abar_term({J}, n)), present_value(Abar_term({L}, n))) == covariance(present_value(Abar_term({A}, n)), present_value(Abar_term({B}, n))) + (Abar_term({A}, n) - Abar_term({J}, n))*(Abar_term({B}, n) - Abar_term({J}, n))",
)

notes.stated(
    """The last two groups of formulas also hold for the whole of life. In particular, if the lives cannot die together, the
    probabilities that each dies first add up to 1, and so do the probabilities that each dies second.""",
    title="Without a term",
)

LAW = "JointLaw(density=6/(1 + s + t)^4)"
STATUSES |= {"A": f"partner({LAW}, 1)", "B": f"partner({LAW}, 2)"}
show(
    "Let two lifetimes have the joint density `6/(1 + s + t)^4`. Both are alive with the probability that the joint survival function has on its diagonal.",
    "p({A}, t) == 1/(1 + t)^2",
    "p(joint({A}, {B}), t) == 1/(1 + 2*t)^2",
    "density(last({A}, {B}), t) == 4/(1 + t)^3 - 4/(1 + 2*t)^3",
)
