"""What longer lives cost a pension scheme."""

from abbreviations import named
from sympy import Derivative, Symbol

from symact import (
    Basis,
    Chapter,
    Derivation,
    PensionPortfolio,
    e_curtate,
    longevity_slope,
    oo,
    portfolio_liability,
    portfolio_members,
)

notes = Chapter("Longevity", label="longevity", functions="N S")
theta = Symbol("theta")

notes.assume(given="theta >= 0, 0 < c < 1", premises="moments")

notes.section("The liability of a portfolio")
notes.result(
    Derivation("Sum(v^k*Product(1 - q(x + j), (j, 0, k - 1)), (k, n, oo))")
    .equals("Sum(v^k*p(x, k), (k, n, oo))", "the product telescopes")
    .equals("adue(x, defer=n)", "by definition"),
    """A member aged `x` draws a pension of 1 at the start of each year, from `n` years on. A payment is made if
    the member has lived through each year before it, so the pension is worth""",
    label="deferred-pension",
)
notes.text(
    """The liability of a scheme is the total of [[deferred-pension]] over its members, each weighted by the pension.
    If equal numbers have always joined at one age, the numbers at later ages are in proportion to survival from it."""
)
notes.result(
    Derivation("Sum(k*q(x, 1, defer=k - 1), (k, 1, oo))")
    .equals("Sum(k*q(x, defer=k), (k, 0, oo)) + Sum(q(x, defer=k), (k, 0, oo))", "shift the index")
    .equals("e_curtate(x) + 1", "death is certain"),
    """The expected number of the year of death counts that year in full. It exceeds the expectation of life by a
    constant, so a gain in one is the same gain in the other.""",
)

notes.section("Lower death rates")
Q = "exp(-theta)*q(x + j)"
notes.result(
    Derivation(f"diff(log(1 - {Q}), theta)", given="theta >= 0")
    .equals(f"-diff({Q}, theta)/(1 - {Q})", "the chain rule")
    .equals(f"{Q}/(1 - {Q})"),
    """Multiply every death rate by `exp(-theta)`, and cap it at 1. The logarithm of survival is a sum over years,
    and the derivative of each term is the odds of death in that year:""",
    label="odds-of-death",
)
small = PensionPortfolio({63: "a", 65: "b"}, retirement=65, mortality="c*x/100", omega=67)
notes.result(
    Derivation(
        Derivative(portfolio_liability(small, theta), theta), given="0 < c < 1, theta >= 0"
    ).equals(
        named(longevity_slope(small, theta), "W", theta),
        "differentiate each probability of survival",
    ),
    """By [[odds-of-death]], the derivative of the liability `L` weights each expected payment by the total of the odds of
    death before it. Write `W` for that weighted sum. For a small portfolio, with any numbers of members and the death rate `c*x/100`:""",
    title="The derivative of the liability",
    proof="""The liability is a sum of discounted probabilities of survival. The derivative of each is itself times that of its
    logarithm, which by [[odds-of-death]] is the total of the odds of death in the years before.""",
)
level = PensionPortfolio({65: 1}, mortality="c", omega=oo)
notes.exercise(
    "One pensioner has the death rate `c` at every age. Show that",
    Derivation(portfolio_liability(level, theta), given="0 < c < 1, theta >= 0")
    .equals("Sum(v^k*(1 - c*exp(-theta))^k, (k, 0, oo))", "by definition")
    .equals("(1 + i)/(i + c*exp(-theta))", "a geometric sum"),
)

notes.section("The cost of five more years")
basis = Basis(i=0.04)
scheme = PensionPortfolio(
    10**6, 0.2, retirement=67, mortality="0.0009 + 0.000044*1.10154^x", entry=40
)
notes.example(
    """A scheme has a million members, who joined at 40 and draw 0.2 a year from 67. The death rate at age `x` is
    `Min(1, 0.0009 + 0.000044*1.10154^x)`, nobody reaches 121, and interest is 4%. These are the number of pensioners, the
    liability, and the expectation of life at 20.""",
    portfolio_members(scheme, 67, oo),
    portfolio_liability(scheme),
    e_curtate(scheme, 20),
    basis=basis,
    digits=7,
)
notes.figure(
    "The liability against the expectation of life at 20, as `theta` runs from 0 to 1.",
    portfolio_liability(scheme, theta),
    (theta, 0, 1),
    basis,
    against=e_curtate(scheme, 20, theta),
    label="liability-by-expectation",
)
notes.example(
    """The curve of [[liability-by-expectation]] is nearly straight. Five more years at 20 take this `theta`, and raise the liability of the same members by the share `r`. Both are found numerically.""",
    ("theta", scheme.theta_for(5, 20)),
    ("r", scheme.cost_of(5, 20, basis)),
)
