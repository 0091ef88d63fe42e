"""Inequalities, limits, sensitivities and approximations."""

from symact import (
    Basis,
    Chapter,
    approximate,
    differential_equation,
    recursion,
    sensitivity,
    sult,
    text,
)

notes = Chapter("Bounds and approximations", label="bounds")
standard = Basis(sult, i=0.05)

notes.section("Inequalities")
notes.result(
    "i > i_m(m) > delta > d_m(m) > d given m > 1",
    "Each difference is 0 without interest, and rises with it.",
    title="Nominal rates",
)
notes.result(
    "aimm(x) < abar(x) < adue(x)",
    "Whenever the life dies, the same order holds between the three present values.",
    title="Annuities",
)
notes.result(
    "abar(x) <= abar(certain(e_complete(x)))",
    """An annuity certain is a concave function of its term, so lies below its tangent at the life
    expectancy. Valuing a life annuity as one certain for the life expectancy overstates it.""",
    title="Jensen's inequality",
)
notes.result(
    "x + t + e_complete(x + t) >= x + e_complete(x)",
    "The expected age at death rises with the age attained.",
)

notes.section("Limits")
notes.text(
    "As payments become more frequent, or the term longer,",
    "limit(i_m(m), m, oo) == delta",
    "limit(adue(x, m=m), m, oo) == abar(x)",
    "limit(A_endow(x, n), n, oo) == A(x)",
)

notes.section("How values change")
notes.text(
    "With age, over a year and over an instant:",
    recursion("A(x)", "x"),
    differential_equation("Abar(x)", "x"),
)
notes.text(
    "With interest, each payment is weighted by its time:",
    *(
        f"diff({value}, {rate}) == {text(sensitivity(value, rate))}"
        for value, rate in (("adue(x)", "i"), ("A(x)", "delta"))
    ),
)

notes.section("Approximations")
notes.text("""
    The formula of Euler and Maclaurin expresses a sum on any grid as an integral, plus a series in
    the derivatives at its start. Used once for each of two grids, it links payments within the year
    to yearly ones. The first term left out estimates the error, if survival is smooth.
""")
woolhouse = approximate("adue(x, m=m)", terms=2)
notes.approximation(woolhouse, title="Woolhouse", label="woolhouse")
notes.table(
    "[[woolhouse]] for monthly payments, on the Standard Ultimate Life Table at 5%.",
    woolhouse.table(("x", range(20, 101, 20)), standard, at={"m": 12}),
    decimals=5,
)
notes.approximation(approximate("e_complete(x)", terms=2), title="Life expectancy")
notes.approximation(
    approximate("acomplete(x, m)"),
    "The complete annuity also pays, on death, for the time since the last payment: half a period on average.",
    title="Complete annuity",
)
notes.approximation(
    approximate("acalendar(x, 4)"),
    "With quarterly dates fixed in the calendar, and each month begun paid for at the next date:",
)
notes.approximation(
    approximate("mu(x)"), "Taylor's series for the survivors gives", title="Force of mortality"
)
income = "i*F + N*(sbar(certain(1)) - 1)"
notes.approximation(
    approximate("i", by=f"2*({income})/(2*F + N)", small="i"),
    """A fund `F` receives new money `N` evenly over a year. Its yield is about twice its income, over
    its opening and closing values less that income.""",
    title="Hardy",
)
