"""Survival models."""

from symact import Basis, Chapter, Derivation, Gompertz, LifeTable, sult

notes = Chapter("Survival models", label="survival")
standard = Basis(sult)

notes.section("The survival function")
notes.text("""
    Of a large group of newborn lives, `lx(x)` reach the age `x`. This function is continuous and piecewise
    smooth, never rises, and tends to 0; it may reach 0 at a limiting age. Nothing else is assumed about it, so the
    results of this chapter hold for every law and table unless they say otherwise. Numbers come from
    the Standard Ultimate Life Table (SULT), which is Makeham's law with `A == 0.00022`,
    `B == 0.0000027` and `c == 1.124`.
""")
notes.assume(premises="moments finite_force", throughout="chapter")
notes.definition(
    "A life aged `x` lives `t` more years, dies within them, or dies within `t` years after a wait of `u`, with the probabilities",
    "p(x, t)",
    "q(x, t)",
    "q(x, t, defer=u)",
)
notes.notation(
    {
        "lx(x)": "survivors at age `x`",
        "p(x, t)": "probability that a life aged `x` lives `t` more years",
        "`q(x, t)`, `q(x, t, defer=u)`": "probability of death within `t` years, at once or after `u` years",
    }
)
product = notes.result(
    Derivation("p(x, t)*p(x + t, u)").unfold().fold("p(x, t + u)"),
    "To live through two periods is to live through one and then the other:",
    label="two-periods",
)
notes.exercise(
    "Show that",
    Derivation("q(x, t, defer=u)")
    .unfold()
    .equals("p(x, u) - p(x, u)*p(x + u, t)", "by [[two-periods]]")
    .equals("p(x, u)*q(x + u, t)"),
)

notes.section("The force of mortality")
notes.definition(
    "The force of mortality is the rate at which the survivors die, per survivor:", "mu(x)"
)
notes.notation({"mu(x)": "force of mortality"})
forward = notes.result(
    Derivation("diff(p(x, t), t)")
    .equals("lx_prime(x + t)/lx(x)", "by definition")
    .equals("-p(x, t)*mu(x + t)"),
    "The probability to be alive falls by the probability to die just then:",
    title="Forward equation",
    label="forward",
)
notes.result(
    Derivation("Integral(mu(x + s), (s, 0, t))")
    .unfold()
    .equals("-log(p(x, t))", "a logarithmic derivative"),
    "So the force determines survival, as the force of interest determines discount, and `p(x, t) == exp(-Integral(mu(x + s), (s, 0, t)))`.",
)
notes.exercise(
    "Derive the backward equation, in which the starting age moves:",
    Derivation("diff(p(x, t), x)")
    .unfold()
    .equals("lx_prime(x + t)/lx(x) - lx(x + t)*lx_prime(x)/lx(x)^2", "the quotient rule")
    .equals("p(x, t)*(mu(x) - mu(x + t))"),
)
notes.figure(
    "The force of mortality. Makeham's constant matters only at young ages.",
    "mu(x)",
    ("x", 20, 100),
    {"SULT": standard, "without the constant": Basis(Gompertz(2.7e-6, 1.124))},
    log=True,
)

notes.section("The future lifetime")
notes.notation({"`e_complete(x)`, `e_curtate(x)`": "complete and curtate expectation of life"})
notes.text(
    """The future lifetime of a life aged `x` is a random variable. By [[forward]] its density is
    `p(x, t)*mu(x + t)`. Its whole part, the curtate lifetime, equals `k` with the probability
    `q(x, defer=k)`. One may also follow the life as a process with the two states alive and dead:
    [[two-periods]] is then the Chapman–Kolmogorov equation, and `mu(x)` the intensity of the one
    transition.""",
    "q(x, t) == Integral(p(x, s)*mu(x + s), (s, 0, t))",
)
notes.definition(
    "The complete and the curtate expectation of life are", "e_complete(x)", "e_curtate(x)"
)
notes.result(
    Derivation("Integral(t*p(x, t)*mu(x + t), (t, 0, oo))").by_parts("t").fold("e_complete(x)"),
    "The complete expectation is the mean of the lifetime:",
)
notes.result(
    Derivation("Sum(k*q(x, defer=k), (k, 0, oo))")
    .unfold()
    .equals("Sum(k*p(x, k), (k, 1, oo)) - Sum((k - 1)*p(x, k), (k, 1, oo))", "shift the index")
    .equals("e_curtate(x)"),
    "The curtate expectation is the mean of the curtate lifetime:",
)
notes.result(
    Derivation("diff(x + e_complete(x), x)")
    .equals("1 + diff(Integral(lx(y), (y, x, oo))/lx(x), x)", "by definition")
    .equals("mu(x)*e_complete(x)", "the quotient rule")
    .at_least(0, "neither factor is below 0"),
    "The expected age at death never falls as a life grows older:",
)
notes.text(
    "The second moment, and the mean of the lifetime cut off at `n`, follow by parts too.",
    "Integral(t^2*p(x, t)*mu(x + t), (t, 0, oo)) == 2*Integral(t*p(x, t), (t, 0, oo))",
    "Integral(Min(t, n)*p(x, t)*mu(x + t), (t, 0, oo)) == e_complete(x, n)",
)
notes.exercise(
    "Find a recursion for the curtate expectation:",
    Derivation("e_curtate(x)").unfold().split(2).shift(1).fold("e_curtate(x + 1)"),
)

notes.section("Life tables")
notes.definition(
    """A life table lists the survivors at whole ages. With them go the deaths in a year, the years
    lived in it and beyond it, and the central death rate:""",
    "dx(x)",
    "Lx(x)",
    "Tx(x)",
    "mx(x)",
)
notes.notation(
    {
        "dx(x)": "deaths in a year of age",
        "`Lx(x)`, `Tx(x)`": "years lived in a year of age, and beyond its start",
        "mx(x)": "central death rate",
    }
)
notes.text(
    "Adding up the years lived gives the expectation of life again.",
    "e_complete(x) == Tx(x)/lx(x) == Sum(Lx(x + k), (k, 0, oo))/lx(x)",
)
notes.table(
    "The Standard Ultimate Life Table.",
    ["lx(x)", "dx(x)", "q(x)", "mu(x)", "e_complete(x)"],
    ("x", range(20, 111, 10)),
    standard,
    decimals=[1, 1, 6, 6, 3],
)

notes.section("Fractional ages")
notes.text("""
    A table is silent between whole ages, so an assumption fills each year. Under uniform deaths the
    survivors are linear in age; under a constant force their logarithm is; under Balducci's
    assumption their reciprocal is.
""")
notes.assume(given="whole(x), s + t <= 1", premises="no_certain_death")
notes.result(
    Derivation("q(x + s, t)", given="udd, s + t <= 1")
    .equals("(lx(x + s) - lx(x + s + t))/lx(x + s)", "by definition")
    .equals("t*dx(x)/(lx(x) - s*dx(x))", "linear survivors")
    .equals("t*q(x)/(1 - s*q(x))"),
    title="Uniform deaths",
)
notes.result(
    "q(x + s, t) == 1 - p(x)^t given constant_force, s + t <= 1", title="Constant force", steps=True
)
notes.result(
    "q(x + s, t) == t*q(x)/(1 - (1 - s - t)*q(x)) given balducci, s + t <= 1",
    title="Balducci",
    steps=True,
)
year = LifeTable(q=[0.08, 0.09, 0.1, 1], start=80)
notes.figure(
    "The force of mortality under the three assumptions. Only uniform deaths let it rise within a year.",
    "mu(x)",
    ("x", 80, 82.99),
    {
        name: Basis(year, fractional=key)
        for name, key in [
            ("uniform deaths", "udd"),
            ("constant force", "constant_force"),
            ("Balducci", "balducci"),
        ]
    },
)
notes.result(
    Derivation("e_complete(x)", given="udd")
    .equals("Sum(Lx(x + k), (k, 0, oo))/lx(x)", "year by year")
    .equals("Sum(lx(x + k) + lx(x + k + 1), (k, 0, oo))/(2*lx(x))", "linear survivors")
    .equals("e_curtate(x) + 1/2"),
    "On average a life lives half of the year in which it dies:",
)
notes.exercise(
    "Show that the central rate is the force at mid-year:",
    Derivation("mx(x)", given="udd")
    .unfold()
    .equals("q(x)/(1 - q(x)/2)", "linear survivors")
    .equals("mu(x + 1/2)"),
)
