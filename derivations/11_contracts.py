"""General contracts, their losses and their expenses."""

from symact import Basis, Chapter, sult

notes = Chapter("General contracts", label="contracts", functions="b c")
standard = Basis(sult, i=0.05)

CONTRACTS = {
    "G": "contract(x, n, death=b(t), maturity=M, premiums=c(t))",
    "C": "contract(x, n, death=b(t), maturity=M, premiums=c(t), continuous=True)",
    "Q": "with_premium(contract(x, n, death=b(t), maturity=M, premiums=c(t)), Q)",
    "T": "with_premium(contract(x, n, death=b(t), maturity=M), Q)",
    "U": "with_premium(contract(x, death=b(t)), Q)",
    "Z": "present_value(Abar(x))",
    "R": "contract(x, n, death=1, maturity=M, reserve=1)",
    "W": "whole_life(x)",
    "Wc": "whole_life(x, continuous=True)",
    "E": "endowment(x, n)",
    "X": "with_expenses(whole_life(x), initial=f, yearly=e, per_premium=r, settlement=g)",
}


def show(words: str, *claims: str) -> None:
    notes.text(words.format(**CONTRACTS), *(claim.format(**CONTRACTS) for claim in claims))


def result(claim: str, words: str, title: str) -> None:
    notes.result(claim.format(**CONTRACTS), words, title=title)


notes.section("Benefits and premiums that vary")
show(
    """Let a contract pay `b(k + 1)` at the end of the year of death, and `M` on survival to `n`. Its
    premium at time `k` is `P({G})*c(k)`. Equivalence at issue fixes the scale, and so past and
    future give the same reserve.""",
    "P({G}) == (Sum(b(k + 1)*v^(k + 1)*q(x, defer=k), (k, 0, n - 1)) + M*E(x, n))/Sum(c(k)*E(x, k), (k, 0, n - 1))",
    "V_retro({G}, t) == V({G}, t)",
)
result(
    "V({G}, k) + P({G})*c(k) == v*q(x + k)*b(k + 1) + v*p(x + k)*V({G}, k + 1) given k < n",
    "The initial reserve provides for the claims of the year and for the survivors:",
    "Recursion",
)
show(
    """The initial reserve `initial_reserve({G}, k)` includes the premium. A claim releases the reserve, so only
    the rest `sum_at_risk({G}, k)` is at risk. The premium pays for that risk, and saves what is left.""",
    "sum_at_risk({G}, k) == b(k + 1) - V({G}, k + 1) given k < n",
    "V({G}, k + 1) == (1 + i)*initial_reserve({G}, k) - q(x + k)*sum_at_risk({G}, k) given k < n",
    "P({G})*c(k) == risk_premium({G}, k) + savings_premium({G}, k) given k < n",
)
result(
    "diff(V({C}, t), t) == P({C})*c(t) + delta*V({C}, t) - mu(x + t)*(b(t) - V({C}, t)) given t < n",
    "With continuous payments the recursion becomes a differential equation:",
    "Thiele's equation",
)
show(
    "For whole life insurance, the accumulated cost of insurance and the paid-up sum give two more readings of the reserve.",
    "V({W}, t) == P({W})*sdue(x, t) - accumulated_cost({W}, t)",
    "V({W}, t) == (P(whole_life(x + t)) - P({W}))/(P(whole_life(x + t)) + d)",
    "paid_up({W}, t) == 1 - P({W})/P(whole_life(x + t))",
)

notes.section("The standard contracts, paid continuously")


def continuous(kind: str, terms: str, later: str, benefit: str, years: str, given: str) -> str:
    """The prospective, premium-difference and paid-up forms of one reserve."""
    old, new = (f"{kind}({each}, continuous=True)" for each in (f"x{terms}", f"x + t{later}"))
    annuity = f"abar(x + t, {years})"
    forms = [f"{benefit} - P({old})*{annuity}", f"(P({new}) - P({old}))*{annuity}"]
    return " == ".join([f"V({old}, t)", *forms, f"(1 - P({old})/P({new}))*{benefit}"]) + given


notes.text(
    """While premiums are due, each reserve is the benefit less the premiums. It is also the value of
    what a new entrant would pay in excess, and of the part of the benefit that is paid up. For whole
    life insurance, with premiums for life or for `h` years,""",
    continuous("whole_life", "", "", "Abar(x + t)", "oo", ""),
    continuous("whole_life", ", pay=h", ", pay=h - t", "Abar(x + t)", "h - t", " given t < h"),
)
for words, benefits in {
    "For term insurance and the pure endowment,": {
        "term": "Abar_term(x + t, n - t)",
        "pure_endowment": "E(x + t, n - t)",
    },
    "For a deferred insurance and a deferred annuity,": {
        "deferred_life": "Abar(x + t, defer=n - t)",
        "deferred_annuity": "abar(x + t, defer=n - t)",
    },
}.items():
    notes.text(
        words,
        *(
            continuous(kind, ", n", ", n - t", benefit, "n - t", " given t < n")
            for kind, benefit in benefits.items()
        ),
    )
ENDOWED = "Abar_endow(x + t, n - t)"
notes.text(
    "For an endowment insurance, with premiums for the term or for `h` years,",
    continuous("endowment", ", n", ", n - t", ENDOWED, "n - t", " given t < n"),
    continuous("endowment", ", n, pay=h", ", n - t, pay=h - t", ENDOWED, "h - t", " given t < h"),
)

notes.section("Benefits that include the reserve")
result(
    "P({R}) == (M*v^n + Sum(v^(k + 1)*q(x + k), (k, 0, n - 1)))/adue(certain(n))",
    "If a death pays 1 and the reserve, the amount at risk is always 1, and the reserve grows by interest alone:",
    "Refund of the reserve",
)
show(
    "The same holds for life, and for a deferred annuity that returns its reserve on death during the deferral.",
    "P(contract(x, death=1, reserve=1)) == d*Sum(v^(k + 1)*q(x + k), (k, 0, oo))",
    "P(contract(x, annuity=1, defer=n, reserve=1, reserve_years=n)) == adue(x + n)/sdue(certain(n))",
)

notes.section("The loss as a random variable")
show(
    """The loss `loss({G}, k)` depends on the year of death, and is 0 after death. The cash loss
    `cash_loss({G}, k)` holds the payments of one year. For a death in year `h`,""",
    "outcome(loss({G}, k), h) == outcome(cash_loss({G}, k), h) + v*outcome(loss({G}, k + 1), h) given k < n",
    "outcome(loss({G}, k + 1), h) == (1 + i)*(outcome(loss({G}, k), h) + P({G})*c(k)) given k < n, k + 1 < h",
    "outcome(loss({G}, j), h) == Sum(v^(k - j)*outcome(cash_loss({G}, k), h), (k, j, n))",
)
show(
    """Means are taken among those alive at the duration of the loss, or at the time in a superscript. So
    among the survivors the loss less the reserve has mean 0, from whenever it is seen.""",
    "mean(loss({G}, k)) == V({G}, k) given k < n",
    "mean(loss({G}, k), t=j) == p(x + j, k - j)*V({G}, k) given j <= k < n",
    "mean(cash_loss({G}, k)) == v*b(k + 1)*q(x + k) - P({G})*c(k) given k < n",
    "variance(cash_loss({G}, k)) == v^2*b(k + 1)^2*p(x + k)*q(x + k) given k < n",
)
show(
    """The accrued loss `accrued_loss({G}, k)` adds the rise in the reserve. It has mean 0, those of
    different years are uncorrelated, and together they are the loss less the reserve. A star marks a
    premium that need not be the net one.""",
    "mean(accrued_loss({G}, k), t=j) == 0 given j <= k < n",
    "variance(accrued_loss({G}, k)) == v^2*sum_at_risk({G}, k)^2*p(x + k)*q(x + k) given k < n",
    "variance(accrued_loss({G}, k), t=j) == p(x + j, k - j)*variance(accrued_loss({G}, k)) given j <= k < n",
    "covariance(accrued_loss({G}, j), accrued_loss({G}, k), t=j) == 0 given j < k < n",
    "outcome(loss({Q}, j), h) - V({Q}, j) == Sum(v^(k - j)*outcome(accrued_loss({Q}, k), h), (k, j, n - 1)) given j < h, j < n",
)
result(
    "variance(loss({Q}, k)) == v^2*sum_at_risk({Q}, k)^2*p(x + k)*q(x + k) + v^2*p(x + k)*variance(loss({Q}, k + 1)) given k < n",
    "So each year adds the variance of its own accrued loss:",
    "Hattendorff's theorem",
)
show(
    "The whole variance is the discounted sum of these. Premiums of any pattern can be accumulated and taken off the benefits, which leaves the loss as it is. So let them be level, for a term or for life:",
    "variance(loss({T}, j)) == Sum(v^(2*(k - j))*variance(accrued_loss({T}, k), t=j), (k, j, n - 1)) given j < n",
)
show(
    "",
    "loss_variance({U}, j) == Sum(v^(2*(k + 1 - j))*p(x + j, k + 1 - j)*q(x + k)*(b(k + 1) - V({U}, k + 1))^2, (k, j, oo))",
)
result(
    "loss_variance({C}, t) == Integral(v^(2*(s - t))*p(x + t, s - t)*mu(x + s)*(b(s) - V({C}, s))^2, (s, t, n))",
    "With continuous payments,",
    "Hattendorff's theorem in continuous time",
)
show(
    "If the yearly benefit is 1 and the reserve, the amount at risk drops out, for a term or for life.",
    "loss_variance({R}, t) == Sum(v^(2*(k + 1 - t))*p(x + t, k - t)*p(x + k)*q(x + k), (k, t, n - 1)) given t < n",
    "loss_variance(contract(x, death=1, reserve=1), t) == Sum(v^(2*k + 2)*p(x + t, k + 1)*q(x + t + k), (k, 0, oo))",
)
show(
    """A continuous whole life loss rises in a line with the discount factor `{Z}`, which falls as the
    lifetime `u` grows. So their distributions are the survival function, read backwards. That of the
    annuity `present_value(abar(x))` reads it forwards.""",
    "outcome(loss({Wc}), u) == (1 + P({Wc})/delta)*outcome({Z}, u) - P({Wc})/delta",
    "cdf({Z}, v^s) == p(x, s)",
    "-diff(cdf({Z}, v^s), s) == density(x, s)",
    "cdf(present_value(abar(x)), abar(certain(s))) == q(x, s)",
)
LEVEL = "loss(with_premium({Wc}, Q), t)"
WHEN, RANGE = "-log((delta*w + Q)/(delta + Q))/delta", " given w < 1, Q > 0, delta*w + Q > 0"
show(
    "With any premium `Q`, the loss is at most `w` if the life outlasts the time at which it falls to `w`.",
    f"cdf({LEVEL}, w) == p(x + t, {WHEN})" + RANGE,
)
show("Its density follows.", f"pdf({LEVEL}, w) == density(x + t, {WHEN})/(delta*w + Q)" + RANGE)
notes.example(
    "A term insurance for ten years from age 60 has this premium, probability of a loss and variance:",
    "P(term(60, 10))",
    "probability(loss(term(60, 10)) > 0)",
    "variance(loss(term(60, 10)))",
    basis=standard,
)

notes.section("Expenses")
show(
    """Let whole life insurance cost `f` at issue, `e` a year, the share `r` of each premium and `g`
    with the claim. The gross reserve is the net one and a reserve for expenses.""",
    "P({X}) == ((1 + g)*A(x) + f + e*adue(x))/((1 - r)*adue(x))",
    "V({X}, k) == V({W}, k) + expense_reserve({X}, k) == asset_share({X}, k)",
    "expense_reserve({X}, k) == g*A(x + k) - ((1 - r)*P({X}) - e - P({W}))*adue(x + k) given k > 0",
    "V({X}, k) + (1 - r)*P({X}) - e == v*q(x + k)*(1 + g) + v*p(x + k)*V({X}, k + 1) given k > 0",
    "expense_reserve({X}, k) + (1 - r)*P({X}) - P({W}) - e == v*q(x + k)*g + v*p(x + k)*expense_reserve({X}, k + 1) given k > 0",
)
show(
    """Modified reserves allow for the initial cost alone. Zillmer's spreads it over the premiums. The
    full preliminary term reserve is that of a contract issued a year later.""",
    "V(zillmer({E}, f), k) == V({E}, k) - f*adue(x + k, n - k)/adue(x, n)",
    "V(full_preliminary_term({W}), k + 1) == V(whole_life(x + 1), k)",
)

notes.section("Between anniversaries")
WITHIN = " given 0 < s < 1, k < n"
result(
    "V({G}, k + s) == v^(1 - s)*(b(k + 1)*q(x + k + s, 1 - s) + p(x + k + s, 1 - s)*V({G}, k + 1))"
    + WITHIN,
    "A fraction `s` into a year, the reserve provides for the rest of it:",
    "The reserve within a year",
)
result(
    "E(x + k, s)*V({G}, k + s) == v*b(k + 1)*q(x + k, 1 - s, defer=s) + E(x + k, 1)*V({G}, k + 1)"
    " == (initial_reserve({G}, k)*q(x + k, 1 - s, defer=s) + E(x + k, 1)*V({G}, k + 1)*q(x + k, s))/q(x + k)"
    + WITHIN,
    """Value it at the start of the year, and let the recursion remove the benefit. What is left is a mean of
    the initial reserve and the next one, weighted by the deaths after and before `s`:""",
    "Interpolation",
)
show(
    "With uniform deaths the weights are linear in `s`.",
    "E(x + k, s)*V({G}, k + s) == (1 - s)*initial_reserve({G}, k) + s*E(x + k, 1)*V({G}, k + 1) given 0 < s < 1, k < n, udd",
)
show(
    "Practice leaves out interest and mortality, and adds the unearned premium to a mean of two reserves.",
    "V_interpolated({W}, k + s) == (1 - s)*V({W}, k) + s*V({W}, k + 1) + (1 - s)*P({W}) given 0 < s < 1",
)
