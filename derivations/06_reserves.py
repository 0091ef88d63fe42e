"""Net premiums and reserves for one life."""

from symact import Basis, Chapter, Derivation, sult

notes = Chapter("Premiums and reserves", label="reserves")
standard = Basis(sult, i=0.05)


def short(formula: str) -> str:
    """The contracts that this chapter keeps coming back to."""
    return formula.format(
        W="whole_life(x)",
        Wc="whole_life(x, continuous=True)",
        E="endowment(x, n)",
        Ec="endowment(x, n, continuous=True)",
    )


notes.section("Premiums and the prospective reserve")
notes.text("""
    A contract exchanges a benefit of 1 for level premiums, paid in advance while the life is alive.
    The net premium makes the two equal in expected present value. Later on the premiums still due
    no longer cover the benefit, and the insurer holds the gap as a reserve. It is measured just
    before any premium then due, for a life that is still alive. Examples use the Standard Ultimate
    Life Table at 5%.
""")
notes.assume(given="n >= 1, t <= n", premises="finite_force", throughout="chapter")
notes.assume(given="whole(t), whole(s)")
notes.notation(
    {
        "`P(whole_life(x))`, `P(endowment(x, n))`": "yearly net premium; its marks are those of the insurance",
        "`V(whole_life(x), t)`, `V(endowment(x, n), t)`": "net reserve after `t` years",
        "V_retro(whole_life(x), t)": "retrospective reserve",
        "`sdue(x, n)`, `sbar(x, n)`": "life annuity, accumulated with interest and survival",
    }
)
notes.definition(
    "For whole life insurance, the premium and the reserve after `t` years are",
    *map(short, ["P({W})", "V({W}, t)"]),
)
prospective = notes.result(
    Derivation(short("V({W}, t)"))
    .unfold()
    .shift("t")
    .shift("t", which=2)
    .equals(short("A(x + t) - P({W})*adue(x + t)")),
    "The reserve is the value of the benefit less that of the premiums, for a life that is now `t` years older:",
    title="Prospective formula",
)
notes.result(
    Derivation(short("V({W}, t)"))
    .use(prospective)
    .equals(
        "1 - d*adue(x + t) - (1/adue(x) - d)*adue(x + t)", short("since `P({W}) == 1/adue(x) - d`")
    )
    .equals("1 - adue(x + t)/adue(x)"),
    "The reserve depends on annuities alone:",
    title="Annuity formula",
    label="annuity-formula",
)
notes.text(
    """Three more forms have meanings of their own. The reserve is the value of the premiums that a
    new entrant would pay in excess; it is the value of the part of the benefit that is already paid
    up; and it is the share of the way from the first single premium to 1.""",
    short(
        "V({W}, t) == (P(whole_life(x + t)) - P({W}))*adue(x + t) == (1 - P({W})/P(whole_life(x + t)))*A(x + t) == (A(x + t) - A(x))/(1 - A(x))"
    ),
)
notes.example(
    "For a life insured at 40, the reserve after 15 years is",
    short("V({W}, t) == 1 - adue(x + t)/adue(x)"),
    basis=standard,
    at={"x": 40, "t": 15},
)
notes.exercise(
    "Show that the amounts at risk multiply:",
    Derivation(short("(1 - V({W}, t))*(1 - V(whole_life(x + t), s))"))
    .equals("adue(x + t + s)/adue(x)", "by [[annuity-formula]]")
    .equals(short("1 - V({W}, t + s)")),
)

notes.text(
    "The same reasoning serves every contract. For term insurance, the pure endowment and their sum, the endowment insurance,",
    "V(term(x, n), t) == A_term(x + t, n - t) - P(term(x, n))*adue(x + t, n - t)",
    "V(pure_endowment(x, n), t) == E(x + t, n - t) - P(pure_endowment(x, n))*adue(x + t, n - t)",
    short("V({E}, t) == 1 - adue(x + t, n - t)/adue(x, n)"),
)
notes.text(
    "If premiums stop after `h` years, which is marked on the left, the reserve has two phases.",
    "V(whole_life(x, pay=h), t) == A(x + t) - P(whole_life(x, pay=h))*adue(x + t, h - t) given t < h",
    "V(whole_life(x, pay=h), t) == A(x + t) given t >= h",
)
notes.text(
    "A deferred insurance or annuity is paid for during the deferral of `h` years. Afterwards its reserve is the whole value of the benefit.",
    "V(deferred_life(x, h), t) == A(x + t, defer=h - t) - P(deferred_life(x, h))*adue(x + t, h - t) given t < h",
    "V(deferred_annuity(x, h), t) == adue(x + t, defer=h - t) - P(deferred_annuity(x, h))*adue(x + t, h - t) given t < h",
    "V(deferred_annuity(x, h), t) == adue(x + t) given t >= h",
)
notes.figure(
    "Reserves of three contracts issued at age 50. Term insurance builds a small reserve and uses it up.",
    ["V(endowment(50, 30), t)", "V(whole_life(50), t)", "V(term(50, 30), t)"],
    ("t", 0, 30),
    standard,
    ylabel="reserve",
)

notes.section("The retrospective reserve")
notes.assume(given="whole(t)")
notes.definition(
    """Looking back, the insurer holds the premiums received less the benefits paid, with interest,
    shared among the survivors:""",
    short("V_retro({E}, t)"),
)
notes.result(
    Derivation(short("V_retro({E}, t)"))
    .equals(short("(P({E})*adue(x, t) - A_term(x, t))/E(x, t)"), "by definition")
    .equals(
        short(
            "(P({E})*(adue(x, n) - E(x, t)*adue(x + t, n - t)) - A_endow(x, n) + E(x, t)*A_endow(x + t, n - t))/E(x, t)"
        ),
        "the past is the whole less the future",
    )
    .equals(
        short("A_endow(x + t, n - t) - P({E})*adue(x + t, n - t)"),
        short("since `P({E})*adue(x, n) == A_endow(x, n)`"),
    )
    .equals(short("V({E}, t)")),
    "Because the premium balances the whole contract, what is left from the past is what the future needs:",
    title="Retrospective equals prospective",
    label="retrospective",
)
notes.text(
    "Where no benefit has yet been paid, the reserve is just the accumulated premiums.",
    "V(deferred_annuity(x, n), t) == P(deferred_annuity(x, n))*sdue(x, t) given t <= n",
)
notes.exercise(
    "Use [[retrospective]] to show that a whole life premium buys term cover, and the reserve as a pure endowment:",
    Derivation(short("P(term(x, n)) + P(pure_endowment(x, n))*V({W}, n)"))
    .equals(short("(A_term(x, n) + E(x, n)*V_retro({W}, n))/adue(x, n)"), "by [[retrospective]]")
    .equals(short("P({W})")),
)

notes.section("From one year to the next")
notes.assume(given="whole(t)")
notes.result(
    Derivation(short("V({W}, t) + P({W})"))
    .equals(short("A(x + t) - P({W})*aimm(x + t)"), "one premium is paid")
    .equals(
        short("v*q(x + t) + v*p(x + t)*(A(x + t + 1) - P({W})*adue(x + t + 1))"), "split off a year"
    )
    .equals(short("v*q(x + t) + v*p(x + t)*V({W}, t + 1)")),
    "The reserve and the premium provide for the year's deaths, and for the next reserve of the survivors:",
    title="Recursion",
)
notes.text(
    "So each premium has a part that is saved, and a part that covers the amount at risk.",
    short("P({W}) == v*V({W}, t + 1) - V({W}, t) + v*q(x + t)*(1 - V({W}, t + 1))"),
)
notes.table(
    "An endowment insurance of 1000 for ten years from age 50.",
    [
        "1000*V(endowment(50, 10), t)",
        "1000*V_retro(endowment(50, 10), t)",
        "1000*V(endowment(50, 10, continuous=True), t)",
    ],
    ("t", range(11)),
    standard,
    decimals=2,
)

notes.section("Continuous contracts and Thiele's equation")
notes.text(
    "If premiums flow continuously and the benefit is paid at once, integrals take the place of sums, and `t` need not be whole.",
    short("V({Wc}, t) == Abar(x + t) - P({Wc})*abar(x + t) == 1 - abar(x + t)/abar(x)"),
    "V(term(x, n, continuous=True), t) == (P(term(x, n, continuous=True))*abar(x, t) - Abar_term(x, t))/E(x, t)",
    "V(pure_endowment(x, n, continuous=True), t) == P(pure_endowment(x, n, continuous=True))*sbar(x, t)",
    "V(deferred_annuity(x, n, continuous=True), t) == abar(x, t)*(abar(x) - abar(x, n))/(abar(x, n)*E(x, t)) given t <= n",
)
notes.result(
    Derivation(short("diff(V({Ec}, t), t)"))
    .equals(short("diff((P({Ec})*abar(x, t) - Abar_term(x, t))/E(x, t), t)"), "retrospectively")
    .equals(short("P({Ec}) - mu(x + t) + (delta + mu(x + t))*V({Ec}, t)"), "the quotient rule")
    .equals(short("P({Ec}) + delta*V({Ec}, t) - mu(x + t)*(1 - V({Ec}, t))")),
    "The reserve grows by the premium and its interest, and falls by the cost of the amount at risk:",
    title="Thiele's equation",
)
notes.exercise(
    "Show that a life that does not age needs no reserve:",
    Derivation(short("V({Wc}, t)"), given="ConstantForce(mu0)")
    .equals("1 - abar(x + t)/abar(x)")
    .equals("0", "both annuities are `1/(mu0 + delta)`"),
)

notes.section("The variance of the loss")
notes.assume(given="whole(t)")
notes.text("""
    The reserve is the mean of a random loss: the present value of the benefit less that of the
    premiums. For whole life insurance, death at the end of `k` years makes this loss
    `v^k - P(whole_life(x))*adue(certain(k)) == (1 + P(whole_life(x))/d)*v^k - P(whole_life(x))/d`. It is
    linear in the discount factor, whose second moment is the insurance at twice the force of interest.
""")
variance = notes.result(
    Derivation(short("loss_variance({W}, t)"))
    .equals(
        short(
            "Sum((v^(k + 1) - P({W})*adue(certain(k + 1)) - V({W}, t))^2*q(x + t, defer=k), (k, 0, oo))"
        ),
        "by definition",
    )
    .equals(
        short("(1 + P({W})/d)^2*Sum((v^(k + 1) - A(x + t))^2*q(x + t, defer=k), (k, 0, oo))"),
        "the loss is linear in the discount factor",
    )
    .equals(short("(1 + P({W})/d)^2*(A(x + t, moment=2) - A(x + t)^2)"), "multiply out"),
    "For whole life insurance,",
)
SPREAD = "(Abar_endow(x + t, n - t, moment=2) - Abar_endow(x + t, n - t)^2)"
notes.result(
    Derivation(short("loss_variance({Ec}, t)"))
    .equals(short("(1 + P({Ec})/delta)^2*") + SPREAD, "in the same way")
    .equals(f"{SPREAD}/(delta*abar(x, n))^2", short("since `P({Ec}) == 1/abar(x, n) - delta`")),
    "For a continuous endowment insurance,",
)
notes.exercise(
    "Find the variance of the loss after 15 years, for whole life insurance issued at 40.",
    solution=variance,
    basis=standard,
    at={"x": 40, "t": 15},
)

notes.section("Mixed frequencies")
notes.assume(given="whole(t)")
notes.text(
    """Benefits and premiums need not share a frequency. Here are continuous premiums for a benefit at
    the end of the year, yearly premiums for a benefit paid at once, and premiums in `m` parts.""",
    "V(whole_life(x, premium_m=oo), t) == A(x + t) - P(whole_life(x, premium_m=oo))*abar(x + t)",
    "V(whole_life(x, benefit_m=oo), t) == Abar(x + t) - P(whole_life(x, benefit_m=oo))*adue(x + t)",
    "V(endowment(x, n, premium_m=m), t) == A_endow(x + t, n - t) - P(endowment(x, n, premium_m=m))*adue(x + t, n - t, m=m)",
    "V(deferred_life(x, n, premium_m=m), t) == A(x + t, defer=n - t) - P(deferred_life(x, n, premium_m=m))*adue(x + t, n - t, m=m) given t < n",
)
notes.result(
    Derivation("V(whole_life(x, benefit_m=oo), t)", given="udd")
    .equals("Abar(x + t) - Abar(x)*adue(x + t)/adue(x)", "prospectively")
    .equals(short("i/delta*V({W}, t)"), "since `Abar(x) == i/delta*A(x) given udd`"),
    "Paying at once scales the premium and the reserve alike:",
)
notes.result(
    short(
        "V(whole_life(x, premium_m=m), t) == (1 + beta(m)*P(whole_life(x, premium_m=m)))*V({W}, t) given udd"
    ),
    "Premiums in parts add a small reserve, for the parts that are lost in the year of death:",
    steps=True,
)
