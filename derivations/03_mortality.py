"""Laws of mortality, select lives and the making of tables."""

from symact import (
    Basis,
    Chapter,
    Derivation,
    HeligmanPollard,
    LifeTable,
    Thiele,
    approximate,
    chi_square,
    sssm,
    sult,
)

notes = Chapter("Laws, selection and tables", label="mortality")
Z = "B*c^x/log(c)"

notes.section("The simplest laws")
notes.text(
    "A law gives survival by a formula. Under a constant force, age does not matter:",
    "e_complete(x) == 1/mu0 given ConstantForce(mu0)",
)
notes.result(
    Derivation("e_complete(x)", given="DeMoivre(omega, r)")
    .unfold()
    .equals("Integral((1 - t/(omega - x))^r, (t, 0, omega - x))", "by the law")
    .equals("(omega - x)/(r + 1)", "integrate the power"),
    "De Moivre's law has survivors in proportion to `(omega - x)^r`, so that `mu(x) == r/(omega - x) given DeMoivre(omega, r)` and",
    title="De Moivre",
)

notes.section("Makeham's law")
notes.assume(given="Makeham(A, B, c)")
notes.result(
    Derivation("p(x, t)", given="Makeham(A, B, c)")
    .equals("exp(-Integral(A + B*c^(x + s), (s, 0, t)))", "by the law")
    .equals("exp(-A*t - B*c^x*(c^t - 1)/log(c))", "integrate"),
    """Gompertz let the force grow geometrically with age, and Makeham added a constant for
    accidents: `mu(x) == A + B*c^x given Makeham(A, B, c)`. Then""",
    title="Gompertz and Makeham",
)
notes.exercise(
    "Under the SULT, find the probability that a life aged 40 reaches 65, and the expectation of life at 65.",
    solution=["p(40, 25)", "e_complete(65)"],
    basis=Basis(sult),
)

notes.definition(
    "Integrals of survival under the laws of ageing lead to the incomplete gamma function",
    "uppergamma(a, z)",
)
notes.notation({"uppergamma(a, z)": "upper incomplete gamma function"})
notes.result(
    Derivation("uppergamma(a + 1, z)", given="z > 0")
    .equals("Integral(t^a*exp(-t), (t, z, oo))", "by definition")
    .equals("z^a*exp(-z) + a*Integral(t^(a - 1)*exp(-t), (t, z, oo))", "by parts")
    .equals("z^a*exp(-z) + a*uppergamma(a, z)", "by definition"),
    "Its first argument moves in whole steps, and may be negative:",
)
notes.result(
    Derivation("e_complete(x)", given="Makeham(A, B, c)")
    .unfold()
    .equals(f"exp({Z})*Integral(exp(-A*t - {Z}*c^t), (t, 0, oo))", "by the law")
    .equals(
        f"exp({Z})*({Z})^(A/log(c))*uppergamma(-A/log(c), {Z})/log(c)",
        f"take `{Z}*c^t` as the variable",
    ),
    title="The expectation of life under Makeham's law",
)

notes.section("Other laws")
notes.text(
    "Weibull's force is a power of age. The same substitution gives its expectation of life.",
    "mu(x) == theta/rho*(x/rho)^(theta - 1) given Weibull(rho, theta), x > 0",
    "e_complete(x) == rho/theta*exp((x/rho)^theta)*uppergamma(1/theta, (x/rho)^theta) given Weibull(rho, theta), x > 0",
)
notes.result(
    Derivation("p(0, x)", given="MakehamSecond(A, H, B, c), H >= 0")
    .equals("exp(-Integral(A + H*s + B*c^s, (s, 0, x)))", "by the law")
    .equals("exp(-A*x - H*x^2/2 - B*(c^x - 1)/log(c))", "integrate"),
    """Any polynomial and any number of exponentials may make up the force, and each term gives a factor
    of survival. With one linear term this is Makeham's second law:""",
)
notes.exercise(
    "Under Kannisto's law the force levels off at 1. Show that",
    Derivation("p(x, t)", given="Kannisto(B, c)")
    .equals("exp(-Integral(B*c^(x + s)/(1 + B*c^(x + s)), (s, 0, t)))", "by the law")
    .equals("((1 + B*c^x)/(1 + B*c^(x + t)))^(1/log(c))", "a logarithmic derivative"),
)
notes.text("""
    Two laws cover the whole of life with three terms: one that falls through childhood, a hump of
    accidents in youth, and one for ageing. Thiele's adds them up in the force. Heligman and Pollard's,
    from which model life tables are made, adds them up in the yearly rate.
""")
notes.figure(
    "Yearly death rates under two laws for all ages.",
    "q(x)",
    ("x", 0, 100),
    {
        "Thiele": Basis(Thiele(0.02, 0.9, 0.001, 0.02, 23, 0.00005, 0.092)),
        "Heligman-Pollard": Basis(HeligmanPollard(0.0005, 0.01, 0.1, 0.001, 10, 20, 0.00005, 1.1)),
    },
    log=True,
)

notes.section("Impaired lives")
notes.text(
    """Extra risk is priced by an added force, a multiple of the force, or an older age. The first acts like
    interest. Under Gompertz's law the other two are the same thing, with the multiple `c^r`.""",
)
notes.text(
    "For instance,",
    "p(x, t) == exp(-b*t)*(1 - t/(omega - x)) given extra_force(DeMoivre(omega), b), x + t < omega",
)
notes.text("", "mu(x) == c^r*B*c^x given age_rated(Gompertz(B, c), r), r > 0")

notes.section("Select lives")
notes.text(
    """A life accepted for insurance at age `x` is healthier for a while than others of its age. It is
    written `[x]`, and `[x]+s` after `s` years. It has a survival function of its own, so every identity
    for one life carries over.""",
    "p([x], s + t) == p([x], s)*p([x]+s, t)",
)
notes.notation(
    {
        "`lx([x]+s)`, `p([x]+s, t)`": "survivors and survival for a life selected at age `x`, `s` years later"
    }
)
notes.text(
    "The Standard Select Survival Model scales the force of the SULT for two years.",
    "mu([x]+s) == 0.9^(2 - s)*mu(x + s) given sssm, s < 2",
)
notes.table(
    "The Standard Select Survival Model.",
    ["lx([x])", "lx([x]+1)", "lx(x + 2)", "e_curtate([x])", "e_curtate(x)"],
    ("x", range(20, 81, 15)),
    Basis(sssm),
    decimals=[2, 2, 2, 5, 5],
)

notes.section("Working from a table")
notes.definition(
    """The derivative of the polynomial through three or five neighbouring entries estimates the force. It is exact
    where the survivors are such a polynomial.""",
    "mu_estimate(x)",
    "mu_estimate(x, 5)",
)
notes.approximation(
    approximate("mu(x)"), "Taylor's series for the survivors gives the error of the first:"
)
notes.example(
    "At age 70 in the SULT, the two estimates and the true force are",
    "mu_estimate(70)",
    "mu_estimate(70, 5)",
    "mu(70)",
    basis=Basis(sult),
    digits=7,
)
notes.text(
    """King and Karup's interpolation takes the first estimate as the force at each whole age, and joins
    two ages by a cubic. The force is then continuous, which it is under no simpler assumption.""",
    "mu(x + 1) == mu_estimate(x + 1) given king_karup",
    "Lx(x) == (lx(x) + lx(x + 1))/2 + (dx(x + 1) - dx(x - 1))/24 given king_karup, x >= 1",
)
notes.exercise(
    "Survivors at ages 79 to 82 number 53,210, 49,870, 46,290 and 42,535. Interpolate at age 80.3, where `s == 0.3`.",
    solution=(
        "lx(80.3)",
        "lx(80) - s*dx(80) + s*(1 - s)^2*(dx(80) - dx(79))/2 + s^2*(1 - s)*(dx(81) - dx(80))/2",
    ),
    at={"s": 0.3},
    basis=Basis(LifeTable(lx=[53210, 49870, 46290, 42535], start=79), fractional="king_karup"),
    digits=7,
)

lives = dict.fromkeys(range(60, 80), 1000)
fit = chi_square(sult, {60: 27, 65: 35, 70: 79, 75: 110}, lives)
notes.text("""
    To test a table against experience, multiply the lives at each age by their death rate, add up within
    age groups, and compare with the deaths observed. The squared differences, each over the expected
    number, add up to a statistic with roughly the chi-square distribution. It has one degree of freedom
    for each group, less one for each quantity fitted to the same deaths.
""")
notes.table(
    "Invented deaths among 1,000 lives at each age from 60 to 79, against the SULT.",
    {
        "ages from": list(fit.observed),
        "observed": list(fit.observed.values()),
        "expected": list(fit.expected.values()),
    },
    decimals=[0, 0, 1],
    label="deaths",
)
notes.example(
    "For [[deaths]], with four degrees of freedom, the statistic `T` and the probability `p` of a larger one are",
    ("T", " + ".join(f"(O{group} - E{group})^2/E{group}" for group in range(1, 5))),
    ("p", fit.p_value),
    at={
        f"{letter}{group}": count
        for letter, counts in (("O", fit.observed), ("E", fit.expected))
        for group, count in enumerate(counts.values(), 1)
    },
    digits=3,
)
