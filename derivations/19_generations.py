"""A pension scheme by age and time, and the sharing of surplus between generations."""

from abbreviations import named
from sympy import Derivative
from theorems import generation_account

from symact import Basis, Chapter, Derivation, Generations, lambdify, parse, s, t, u

notes = Chapter("Generations", functions="a l r W g U", label="generations")
GIVEN = "function(a, l, r, W, g)"
FLOW = "Integral(a({0}, x)*l({0}, x), (x, 0, {0}))"
DISCOUNT = "exp(-Integral(r(y), (y, 0, {})))"
FUND = f"Integral({DISCOUNT.format('u')}*{FLOW.format('u')}, (u, 0, t))/{DISCOUNT.format('t')}"

notes.assume(premises="smooth finite_force")

notes.section("The fund by age and by generation")
notes.text("""
    A scheme opens empty at time 0. Count ages from entry. At time `t` it has the density `l(t, x)` of
    members aged `x`, and each pays `a(t, x)` a year: a contribution before retirement, and the
    benefit with a minus sign afterwards. The fund earns the force of interest `r(t)`.
""")
fund = named(parse(FUND, "alr"), "U", t)
notes.definition("The fund is the payments so far, accumulated:", fund)
notes.result(
    Derivation(Derivative(fund, t), given=GIVEN)
    .equals(f"r(t)*{FUND} + {FLOW.format('t')}", "the product rule")
    .equals(parse("r(t)", "r") * fund + parse(FLOW.format("t"), "al"), "by definition"),
    "It grows by interest and by the payments of all ages.",
    title="The fund",
)
notes.result(
    Derivation(f"Integral(W(u)*{FLOW.format('u')}, (u, 0, t))", given=GIVEN)
    .equals(
        "Integral(Integral(W(u)*a(u, u - s)*l(u, u - s), (s, 0, u)), (u, 0, t))",
        "the age is `u - s`",
    )
    .equals(
        "Integral(Integral(W(u)*a(u, u - s)*l(u, u - s), (u, s, t)), (s, 0, t))", "change the order"
    ),
    """Write `W(u)` for the discount factor. Those aged `x` at time `u` joined at time `u - x`, so the
    discounted fund is also a sum of one account for each generation `s`:""",
    title="The fund by generation",
    label="by-generation",
)

notes.section("Equivalence for each generation")
credit = generation_account()
notes.assume(
    """Let `g(s, u)` be the discounted payments of generation `s` in [[by-generation]]. It contributes for `n` years and draws
    benefits afterwards. Under equivalence the two cancel.""",
    credit,
    premises="convergence",
    title="Equivalence",
)
notes.result(
    credit,
    "Then the account of each generation is always in credit:",
    title="A generation in credit",
)
notes.result(
    Derivation(
        "Integral(Integral(g(s, u), (u, s, t)), (s, 0, t))", given="function(g), t > 0"
    ).termwise(lambda account: account.greater_than(0, using=credit)),
    "So is the whole fund, which by [[by-generation]] has the discounted value",
    title="The fund is above 0",
    proof="The inner integral is the account of a generation that joined before `t`, and so is above 0. The outer range is not empty.",
)

notes.section("Ways to balance a scheme")
notes.assume(given="y < z")
level = Generations("y", "z", contribution="c", benefit="b")
notes.result(
    Derivation(named(level.balancing("c", level.generation_value(0)), "c"), given="y < z")
    .unfold(reason="by equivalence")
    .equals("b*abar(y, defer=z - y)/abar(y, z - y)"),
    """Let members join at age `y` and retire at `z`, with a level contribution `c` and a level
    benefit `b`. A defined benefit fixes `b`, and equivalence sets the contribution:""",
    title="Defined benefit",
)
notes.result(
    Derivation(named(level.balancing("b", level.generation_value(0)), "b"), given="y < z")
    .unfold(reason="by equivalence")
    .equals("c*abar(y, z - y)/abar(y, defer=z - y)"),
    "A defined contribution fixes `c`, and the benefit follows:",
    title="Defined contribution",
)
stable = Generations("y", "z", entrants="exp(delta*t)", contribution="c", benefit="b", mature=True)
notes.result(
    Derivation(named(stable.balancing("c", stable.cash_flow(0)), "c"), given="y < z")
    .unfold(reason="the payments add up to 0")
    .equals("b*abar(y, defer=z - y)/abar(y, z - y)"),
    """Under pay-as-you-go the payments of all ages add up to 0 at each moment, and no fund arises. If
    entrants have always grown at the force `delta`, the contribution is that of a funded scheme which
    earns `delta`: growth takes the place of interest.""",
    title="Pay-as-you-go",
)
MAKEHAM = "Makeham(0.0007, 0.00005, exp(0.092))"
technical = Basis(MAKEHAM, i="exp(0.02) - 1")
notes.example(
    """Let the force of mortality be `0.0007 + 0.00005*exp(0.092*x)`. Members join at 20, in a flow that
    grows at the force 0.005, and draw half their wage from 65. With annuities at that force, the pay-as-you-go rate is""",
    ("c", "abar(20, defer=45)/(2*abar(20, 45))"),
    basis=Basis(MAKEHAM, i="exp(0.005) - 1"),
)

notes.section("Surplus")
weight = named(parse("exp(-Integral(r(y) + g(y), (y, 0, u)))", "rg"), "w", u)
reserve = named(parse("abar(x + u, defer=n - u) - c*abar(x + u, n - u)"), "V", u)
actual = parse("r(u) + g(u)", "rg")
excess = parse("r(u) - delta + g(u) - mu(x + u)", "rg")
notes.definition(
    """Follow one generation, now `u` years past entry at age `x`, which retires after `n` years. It meets
    the actual forces `r(u)` of interest and `g(u)` of mortality, while its reserve is held on a technical
    basis. The discount for interest and survival, and the reserve before retirement, are""",
    weight,
    reserve,
)
notes.result(
    Derivation(parse("c") * weight - Derivative(weight * reserve, u), given="u < n")
    .equals(weight * (parse("c") + actual * reserve - Derivative(reserve, u)), "the product rule")
    .equals(weight * excess * reserve, "Thiele's equation"),
    """The contribution, less the growth of the reserve, is the reserve times the excess of both forces over
    the technical ones:""",
    title="Surplus of an active member",
)
pension = parse("abar(x + u)")
notes.result(
    Derivation(-weight - Derivative(weight * pension, u))
    .equals(weight * (actual * pension - 1 - Derivative(pension, u)), "the product rule")
    .equals(weight * excess * pension, "Thiele's equation"),
    "The same holds in retirement:",
    title="Surplus of a pensioner",
)
notes.remark("""
    Integrate over each life and then over the generations. A fair contribution makes the reserve 0 at
    entry, so by [[by-generation]] the fund less all reserves is the accumulated surplus of all
    generations. What is left after dividends is the net surplus. Each generation may get back what it
    gave, or one level dividend may pool the surplus, and move it from some generations to others.
""")
scheme = Generations(
    25,
    65,
    entrants="1000*exp(0.005*t)",
    mortality="(0.0007 + 0.00005*exp(0.092*x))*exp(-0.01*t)",
    force=0.035,
    dividend="D",
)
joined = [0, 20, 40, 60]
left = lambdify((s, "D"), scheme.generation_surplus(s), technical)
pooled = lambdify(t, scheme.balancing("D", scheme.net_surplus(t)), technical)(60)
shared = lambdify(
    t, scheme.balancing("D", sum(scheme.generation_surplus(t + each) for each in joined)), technical
)(0)
own = lambdify(s, scheme.balancing("D", scheme.generation_surplus(s)), technical)
notes.example(
    """A thousand members a year join at 25, growing at the force 0.005, for a pension of 1 from 65. The
    technical basis has the mortality above and a force of interest of 0.02. In fact the force is 0.035,
    and mortality falls at the force 0.01. The surplus `S` at time 60, and the level dividend `D` that
    would use it up, come from integrating the last two results numerically:""",
    ("S", lambdify((t, "D"), scheme.net_surplus(t), technical)(60, 0)),
    ("D", pooled),
)
notes.table(
    "Later generations live longer and give less surplus. If these four share one dividend for life, those with a net surplus below 0 are supported by the others. Values are at time 0.",
    {
        "joined": joined,
        "surplus": left(joined, 0).tolist(),
        "own dividend": own(joined).tolist(),
        "net surplus if pooled": left(joined, shared).tolist(),
    },
    decimals=[0, 1, 4, 1],
)
