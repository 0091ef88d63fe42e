"""A pension scheme by age and time, and the sharing of surplus between generations."""

from abbreviations import named
from sympy import Derivative

from symact import Basis, Chapter, Derivation, Generations, evaluate, lambdify, parse, s, t, u

notes = Chapter("Generations", functions="a l r W g U", label="generations")
GIVEN = "function(a, l, r, W, g)"
FLOW = "Integral(a({0}, x)*l({0}, x), (x, 0, {0}))"
DISCOUNT = "exp(-Integral(r(y), (y, 0, {})))"
FUND = f"Integral({DISCOUNT.format('u')}*{FLOW.format('u')}, (u, 0, t))/{DISCOUNT.format('t')}"

notes.section("The fund by age and by generation")
notes.text("""
    A scheme opens empty at time 0. Count ages from entry. At time `t` it has the density `l(t, x)` of
    members aged `x`, and each pays `a(t, x)` a year: a contribution before retirement, and the
    benefit with a minus sign afterwards. The fund earns the force of interest `r(t)`.
""")
fund = named(parse(FUND, "alr"), "U", t)
notes.definition("The fund is the payments so far, accumulated:", fund)
notes.result(
    Derivation(Derivative(fund, t)).equals(
        parse("r(t)", "r") * fund + parse(FLOW.format("t"), "al"), "differentiate"
    ),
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

notes.section("Ways to balance a scheme")
notes.result(
    Derivation("Integral(g(u), (u, s, t))", given=GIVEN + ", s <= t, t <= z").equals(
        "Integral(g(u), (u, s, z)) - Integral(g(u), (u, t, z))"
    ),
    """Let `g(u)` be a generation's discounted payments in [[by-generation]], and `z` the time at which
    it dies out. Equivalence for that generation makes the first integral on the right 0. Its account
    is then the value of what it is still owed. The account rises until retirement and falls to 0
    afterwards, so neither it nor the fund is ever below 0.""",
    title="Equivalence",
)
level = Generations("y", "z", contribution="c", benefit="b")
notes.result(
    Derivation(named(level.balancing("c", level.generation_value(0)), "c"), given="y < z")
    .unfold()
    .equals("b*abar(y, defer=z - y)/abar(y, z - y)"),
    """Let members join at age `y` and retire at `z`, with a level contribution `c` and a level
    benefit `b`. A defined benefit fixes `b`, and equivalence sets the contribution:""",
    title="Defined benefit",
)
notes.result(
    Derivation(named(level.balancing("b", level.generation_value(0)), "b"), given="y < z").equals(
        "c*abar(y, z - y)/abar(y, defer=z - y)"
    ),
    "A defined contribution fixes `c`, and the benefit follows:",
    title="Defined contribution",
)
stable = Generations("y", "z", entrants="exp(delta*t)", contribution="c", benefit="b", mature=True)
notes.result(
    Derivation(named(stable.balancing("c", stable.cash_flow(0)), "c"), given="y < z").equals(
        "b*abar(y, defer=z - y)/abar(y, z - y)"
    ),
    """Under pay-as-you-go the payments of all ages add up to 0 at each moment, and no fund arises. If
    entrants have always grown at the force `delta`, the contribution is that of a funded scheme which
    earns `delta`: growth takes the place of interest.""",
    title="Pay-as-you-go",
)
technical = Basis("Makeham(0.0007, 0.00005, exp(0.092))", i="exp(0.02) - 1")
growing = Generations(20, 65, entrants="exp(0.005*t)", contribution="c", benefit=0.5, mature=True)
notes.example(
    """Let the force of mortality be `0.0007 + 0.00005*exp(0.092*x)`. Members join at 20, in a flow that
    grows at the force 0.005, and draw half their wage from 65. The pay-as-you-go rate is""",
    ("c", evaluate(growing.balancing("c", growing.cash_flow(0)), technical)),
)

notes.section("Surplus")
weight = named(parse("exp(-Integral(r(y) + g(y), (y, 0, u)))", "rg"), "w", u)
reserve = named(parse("abar(x + u, defer=n - u) - c*abar(x + u, n - u)"), "V", u)
excess = parse("r(u) - delta + g(u) - mu(x + u)", "rg")
notes.definition(
    """Follow one generation, now `u` years past entry at age `x`, which retires after `n` years. It meets
    the actual forces `r(u)` of interest and `g(u)` of mortality, while its reserve is held on a technical
    basis. The discount for interest and survival, and the reserve before retirement, are""",
    weight,
    reserve,
)
notes.result(
    Derivation(parse("c") * weight - Derivative(weight * reserve, u), given="u < n").equals(
        weight * excess * reserve, "by Thiele's equation"
    ),
    """The contribution, less the growth of the reserve, is the reserve times the excess of both forces over
    the technical ones:""",
    title="Surplus of an active member",
)
pension = parse("abar(x + u)")
notes.result(
    Derivation(-weight - Derivative(weight * pension, u)).equals(
        weight * excess * pension, "by Thiele's equation"
    ),
    "The same holds in retirement:",
    title="Surplus of a pensioner",
)
notes.text("""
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
    would use it up, are""",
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
