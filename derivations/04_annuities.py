"""Life annuities and insurances."""

from symact import Basis, Chapter, Derivation, ilt, sult

notes = Chapter("Annuities and insurances", label="annuities")
standard = Basis(sult, i=0.05)

notes.section("Yearly life annuities")
notes.text("""
    A life annuity pays while a life is alive. Its expected present value weights each payment by
    its discount factor and by the probability to be there to take it. Examples use the Standard Ultimate
    Life Table at 5%.
""")
notes.assume(premises="finite_force", throughout="chapter")
notes.definition(
    "The whole life annuity-due, its temporary and deferred forms, the annuity in arrears and the pure endowment are",
    "adue(x)",
    "adue(x, n)",
    "adue(x, defer=n)",
    "aimm(x)",
    "E(x, n)",
)
notes.notation(
    {
        "`adue(x)`, `aimm(x)`, `abar(x)`": "life annuity: in advance, in arrears, continuous",
        "`adue(x, n)`, `adue(x, defer=n)`": "temporary and deferred life annuity",
        "adue(x, m=m)": "life annuity paid in `m` parts a year",
        "E(x, n)": "pure endowment",
        "`Dx(x)`, `Nx(x)`, `Sx(x)`": "commutation functions",
    }
)
notes.result(
    Derivation("adue(x)")
    .unfold()
    .split("n")
    .shift("n", which=2)
    .fold("adue(x, n)")
    .fold("adue(x + n)")
    .equals("adue(x, n) + E(x, n)*adue(x + n)"),
    "An annuity for life is one for `n` years and, for those who survive them, another for life:",
    label="two-annuities",
)
recursion = notes.result(
    Derivation("adue(x)")
    .equals("adue(x, 1) + E(x, 1)*adue(x + 1)", "by [[two-annuities]]")
    .equals("1 + v*p(x)*adue(x + 1)", "by definition"),
    "With a first part of one year, a whole column of values can be computed from the oldest age down:",
    title="Recursion",
)
notes.result(
    Derivation("adue([x])", given="select_period(2)")
    .equals("1 + v*p([x])*adue([x]+1)", "split off the first payment")
    .equals("1 + v*p([x]) + v^2*p([x], 2)*adue([x]+2)", "and the second")
    .equals("1 + v*p([x]) + v^2*p([x], 2)*adue(x + 2)", "selection has worn off"),
    "After the select period the life is an ultimate one, so a select value needs only a few terms:",
)
notes.text(
    """An annuity with a guarantee pays for `n` years in any case. It lasts as long as the later of
    the life and the term.""",
    "adue(last(x, certain(n))) == adue(certain(n)) + adue(x, defer=n)",
)
notes.definition(
    "Commutation functions discount to birth, so that one table serves every age and term:",
    "Dx(x)",
    "Nx(x)",
    "Sx(x)",
    title="Commutation functions",
)
notes.result(
    Derivation("adue(x, n)")
    .unfold()
    .equals("Sum(Dx(x + k), (k, 0, n - 1))/Dx(x)")
    .equals("(Nx(x) - Nx(x + n))/Dx(x)", "a difference of tails"),
    "A temporary annuity needs three entries of that table:",
)
notes.exercise(
    "An increasing annuity pays `k` at time `k`. Show that",
    Derivation("Iaimm(x)")
    .unfold()
    .equals("Sum(aimm(x, defer=k), (k, 0, oo))", "in level layers")
    .equals("Sum(Nx(x + k + 1), (k, 0, oo))/Dx(x)")
    .equals("Sx(x + 1)/Dx(x)"),
)
notes.exercise(
    "Show that",
    Derivation("diff(adue(x), i)")
    .unfold()
    .equals("-Sum(k*v^(k + 1)*p(x, k), (k, 1, oo))", "term by term")
    .equals("-v*Iaimm(x)"),
)
notes.figure(
    "The life annuity falls with age, and with the rate of interest.",
    "adue(x)",
    ("x", 20, 100),
    [Basis(sult, i=rate) for rate in (0.02, 0.05, 0.08)],
)

notes.section("Life insurance")
notes.definition(
    "Whole life, term and endowment insurance pay 1 at the end of the year of death; the last also pays on survival. A bar means payment at once.",
    "A(x)",
    "A_term(x, n)",
    "A_endow(x, n)",
    "Abar(x)",
)
notes.notation(
    {
        "`A(x)`, `Abar(x)`": "whole life insurance, paid at the end of the year of death or at once",
        "`A_term(x, n)`, `A_endow(x, n)`": "term and endowment insurance",
        "A(x, moment=2)": "the value at twice the force of interest",
        "IA(x)": "increasing insurance",
    }
)
notes.table(
    "The Standard Ultimate Life Table at 5%.",
    ["adue(x)", "A(x)", "A(x, moment=2)", "adue(x, 20)", "A_endow(x, 20)", "E(x, 20)"],
    ("x", range(20, 91, 10)),
    standard,
    decimals=[4, 5, 5, 4, 5, 5],
)
duality = notes.result(
    Derivation("A(x)")
    .unfold()
    .unfold("q")
    .equals("v*adue(x) - aimm(x)", "two annuities")
    .equals("1 - d*adue(x)", "since `aimm(x) == adue(x) - 1`"),
    "A capital of 1 buys its interest in advance for life, and its return at death:",
    label="duality",
)
notes.result(
    Derivation("Abar(x)").unfold().by_parts("v^t").fold("abar(x)"),
    "In continuous time,",
    label="continuous-duality",
)
notes.example(
    "The single premium at age 40 follows from the annuity by [[duality]]:",
    duality,
    basis=standard,
    at={"x": 40},
)
notes.exercise(
    "Derive the recursion for whole life insurance:",
    Derivation("A(x)")
    .use(duality)
    .use(recursion)
    .equals("v*q(x) + v*p(x)*(1 - d*adue(x + 1))")
    .equals("v*q(x) + v*p(x)*A(x + 1)", "by [[duality]]"),
)
notes.result(
    Derivation("Abar(x)", given="udd")
    .equals("Sum(v^k*q(x, defer=k)*Integral(v^s, (s, 0, 1)), (k, 0, oo))", "year by year")
    .equals("i/delta*A(x)", "integrate"),
    "Paying at once brings the payment forward by about half a year:",
)
notes.text(
    "Endowment and increasing insurances are tied to their annuities in the same way.",
    "A_endow(x, n) == 1 - d*adue(x, n)",
    "IA(x) == adue(x) - d*Iadue(x)",
)

notes.section("Pensions")
notes.text(
    "Each price in this section comes from one principle: two sets of payments that are exchanged have the same expected present value."
)
notes.definition(
    "A balance of 1 at age `x` buys the yearly pension", "annuitised(x)", title="Annuitisation"
)
notes.example(
    "A balance of 100,000 at age 65 buys, each year,",
    "100000*annuitised(65) == 100000/adue(65)",
    basis=standard,
)
notes.definition(
    "A member who joins at age `x` pays for a pension of 1 from age `r` with the level contribution",
    "entry_age_rate(x, r)",
    title="Entry-age rate",
)
notes.result(
    Derivation("adue(x, defer=n + 1)")
    .equals("v*p(x)*adue(x + 1, defer=n)", "wait one year")
    .at_most("adue(x + 1, defer=n)", "neither `v` nor `p(x)` exceeds 1"),
    "A pension of 1 from a fixed age costs more the later it is bought:",
    title="The unit cost rises",
)
notes.definition(
    """A pension due at age `r` may be drawn from an earlier age `x`, if it is cut by a fixed share for
    each year, compounded. The fair share is""",
    "early_reduction(x, r)",
    title="Early retirement",
)
notes.result(
    Derivation("(1 - early_reduction(x, x + n))^n*adue(x)")
    .unfold("early_reduction")
    .equals("adue(x, defer=n)"),
    "The reduced pension is indeed worth as much as the full one:",
)
notes.definition(
    """A savings scheme turns into one that pays, from age `r`, a share `a` of the salary for each year
    of service. If the salary grows at the rate `g`, a balance of one present salary buys this many years:""",
    "credited_years(x, r, a, growth=g)",
    title="A balance as service",
)
notes.table(
    "Pension prices for retirement at 65, with an accrual rate of 2% and salary growth of 3%.",
    ["entry_age_rate(x, 65)", "early_reduction(x, 65)", "credited_years(x, 65, 0.02, growth=0.03)"],
    ("x", [25, 35, 45, 55, 60]),
    standard,
)

notes.section("Payment more often than yearly")
notes.definition(
    "A yearly amount of 1 may be paid in `m` parts, or continuously:", "adue(x, m=m)", "abar(x)"
)
notes.text("In arrears, only the first part is missing.", "aimm(x, m=m) == adue(x, m=m) - 1/m")
notes.result(
    Derivation("adue(x, m=m)", given="udd")
    .equals(
        "Sum(v^k*p(x, k)*Sum(v^(j/m)*(1 - j/m*q(x + k))/m, (j, 0, m - 1)), (k, 0, oo))",
        "year by year",
    )
    .equals("d/d_m(m)*adue(x) - beta(m)*A(x)", "sum within each year")
    .equals("alpha(m)*adue(x) - beta(m)", "by [[duality]]"),
    """Under uniform deaths the yearly annuity gives the others, through two factors that depend only
    on interest: `alpha(m) == i*d/(i_m(m)*d_m(m))` and `beta(m) == (i - i_m(m))/(i_m(m)*d_m(m))`.""",
)
notes.text(
    """Woolhouse's formula is an approximation that needs no such assumption. It corrects the yearly
    sum by the value and the derivative of its first term, which is""",
    "diff(Dx(x), x) == -Dx(x)*(mu(x) + delta)",
)
notes.example(
    "At age 65, the monthly annuity and its approximations with two and three terms are",
    "adue(65, m=12)",
    "adue(65) - 11/24",
    "adue(65) - 11/24 - 143/1728*(mu(65) + delta)",
    basis=standard,
    digits=7,
    title="Woolhouse",
)
notes.result(
    Derivation("diff(abar(x), x)")
    .equals("Integral(v^t*p(x, t)*(mu(x) - mu(x + t)), (t, 0, oo))", "under the integral")
    .equals("mu(x)*abar(x) - Abar(x)")
    .equals("(delta + mu(x))*abar(x) - 1", "by [[continuous-duality]]"),
    "The recursion becomes a differential equation. Interest and mortality enter it only through their sum:",
)
Z = "B*c^x/log(c)"
notes.result(
    Derivation("abar(x)", given="Makeham(A, B, c)")
    .unfold()
    .equals(f"exp({Z})*Integral(exp(-(A + delta)*t - {Z}*c^t), (t, 0, oo))", "by the law")
    .equals(
        f"exp({Z})*({Z})^((A + delta)/log(c))*uppergamma(-(A + delta)/log(c), {Z})/log(c)",
        "substitute the ageing term",
    ),
    f"""Take the ageing term `{Z}*c^t` as the new variable. Interest and Makeham's constant enter only
    through their sum.""",
    title="The annuity under Makeham's law",
    label="makeham-annuity",
)
notes.exercise(
    "The Illustrative Life Table follows Makeham's law. Find the expectation of life at 65, and the annuity at 6%.",
    solution=["e_complete(65)", "abar(65)"],
    basis=Basis(ilt, i=0.06),
)
notes.text("""
    A complete annuity pays in arrears, and at death also pays for the part of the last period that
    was lived. That last payment is the time since the previous one, so its value is an integral
    over the time of death. On average it is about half a part.
""")
notes.example(
    "For quarterly payments at age 65, the last payment is worth nearly an eighth of a whole life insurance:",
    "Integral((t - floor(4*t)/4)*v^t*p(65, t)*mu(65 + t), (t, 0, 55))",
    "Abar(65)/8",
    basis=standard,
    digits=4,
    title="Complete annuity",
)

notes.section("The annuity as a random variable")
notes.text(
    "A life annuity is an annuity certain whose term is the lifetime. Its mean over the lifetime is the value found above."
)
notes.result(
    Derivation("Integral(abar(certain(t))*p(x, t)*mu(x + t), (t, 0, oo))")
    .by_parts("abar(certain(t))")
    .fold("abar(x)"),
    "With continuous payments,",
)
notes.result(
    Derivation("Sum(adue(certain(k + 1))*q(x, defer=k), (k, 0, oo))")
    .equals("Sum(adue(certain(k + 1))*(p(x, k) - p(x, k + 1)), (k, 0, oo))", "by definition")
    .equals("Sum(v^k*p(x, k), (k, 0, oo))", "sum by parts")
    .equals("adue(x)", "by definition"),
    "A life that completes `k` years takes `k + 1` payments in advance:",
)
notes.result(
    Derivation("Integral(abar(certain(t))^2*p(x, t)*mu(x + t), (t, 0, oo))")
    .equals("2*Integral(v^t*abar(certain(t))*p(x, t), (t, 0, oo))", "by parts")
    .equals("2/delta*(abar(x) - abar(x, moment=2))"),
    "The second moment needs the annuity at twice the force of interest, marked by a 2 on the left:",
)
