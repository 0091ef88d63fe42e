"""Inequalities, limits, sensitivities and approximations of annuities and insurances."""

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

notes = Chapter("Bounds and approximations for annuities", label="bounds")
standard = Basis(sult, i=0.05)

notes.assume(premises="moments finite_force")

notes.section("Inequalities")
notes.result(
    "aimm(x) < abar(x) < adue(x)",
    "The earlier the payments within each year, the more an annuity is worth:",
    title="The order of the annuities",
    proof="""The discounted probability of survival `v^t*p(x, t)` never rises with `t`, and falls strictly while anyone
    is alive. So over each year its integral lies between its values at the end and at the start, and strictly so in
    the first. Add up over the years.""",
)
notes.result(
    "abar(x) <= abar(certain(e_complete(x)))",
    "Valuing a life annuity as one certain for the expectation of life overstates it:",
    title="Jensen's inequality",
    proof="""An annuity certain is `abar(certain(t)) == (1 - v^t)/delta`, and the discount factor lies above its tangent at any term `u`:
    `v^t >= v^u*(1 - delta*(t - u))`. Put the future lifetime for `t` and its mean for `u`, and take expected values. The term in
    `t - u` has the mean 0, and the mean of the annuity certain is the life annuity.""",
)
notes.example(
    "At age 65 on the Standard Ultimate Life Table at 5%, the two sides are",
    "abar(65)",
    "abar(certain(e_complete(65))) == (1 - v^e_complete(65))/delta",
    basis=standard,
)

notes.section("Limits")
notes.text(
    "As payments become more frequent, or the term longer,",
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
