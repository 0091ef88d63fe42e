"""General contracts, their losses and their expenses."""

from symact import Basis, Chapter, Derivation, sult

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


def result(
    words: str, title: str, start: str, *links: tuple[str, str], given: str = ""
) -> Derivation:
    """A chain from `start`; each link is a line and its reason."""
    found = Derivation(start.format(**CONTRACTS), given=["function(b, c)", *filter(None, [given])])
    for line, reason in links:
        found = found.equals(line.format(**CONTRACTS), reason)
    return notes.result(found, words, title=title)


def future(k: str) -> str:
    """The benefits less the premiums of the yearly contract, from time k on."""
    year = "v*q(x + j)*b(j + 1) - P({G})*c(j)"
    return f"Sum(E(x + {k}, j - ({k}))*({year}), (j, {k}, n - 1)) + M*E(x + {k}, n - ({k}))"


notes.assume(given="k < n, t <= n", premises="smooth convergence finite_force no_kink")
notes.notation(
    {
        name.format(**CONTRACTS): meaning
        for name, meaning in {
            "`P({G})`, `V({G}, k)`": "premium and reserve of a general contract",
            "initial_reserve({G}, k)": "reserve just after the premium",
            "sum_at_risk({G}, k)": "sum at risk",
            "loss({G}, k)": "prospective loss at time `k`",
            "cash_loss({G}, k)": "cash loss of a year",
            "accrued_loss({G}, k)": "accrued loss of a year",
        }.items()
    }
)

notes.section("Benefits and premiums that vary")
show(
    """Let a contract pay `b(k + 1)` at the end of the year of death, and `M` on survival to `n`. Its
    premium at time `k` is `P({G})*c(k)`. Equivalence at issue fixes the scale, and so past and
    future give the same reserve.""",
    "P({G}) == (Sum(b(k + 1)*v^(k + 1)*q(x, defer=k), (k, 0, n - 1)) + M*E(x, n))/Sum(c(k)*E(x, k), (k, 0, n - 1))",
    "V_retro({G}, k) == V({G}, k)",
)
result(
    "The reserve and the premium provide for the claims of the year and for the survivors:",
    "Recursion",
    "V({G}, k) + P({G})*c(k)",
    (future("k") + " + P({G})*c(k)", "by definition"),
    (f"v*q(x + k)*b(k + 1) + v*p(x + k)*({future('k + 1')})", "split off a year"),
    ("v*q(x + k)*b(k + 1) + v*p(x + k)*V({G}, k + 1)", "by definition"),
    given="k < n",
)
show(
    """The initial reserve `initial_reserve({G}, k)` includes the premium. A claim releases the reserve, so only
    the rest `sum_at_risk({G}, k)` is at risk. The premium pays for that risk, and saves what is left.""",
    "sum_at_risk({G}, k) == b(k + 1) - V({G}, k + 1) given k < n",
    "V({G}, k + 1) == (1 + i)*initial_reserve({G}, k) - q(x + k)*sum_at_risk({G}, k) given k < n",
    "P({G})*c(k) == risk_premium({G}, k) + savings_premium({G}, k) given k < n",
)
OUTGO = "mu(x + {0})*b({0}) - P({{C}})*c({0})"
LATER = f"Integral(E(x + t, s - t)*({OUTGO.format('s')}), (s, t, n)) + M*E(x + t, n - t)"
result(
    "With continuous payments the recursion becomes a differential equation:",
    "Thiele's equation",
    "diff(V({C}, t), t)",
    (f"diff({LATER}, t)", "by definition"),
    (f"(delta + mu(x + t))*({LATER}) - ({OUTGO.format('t')})", "Leibniz's rule"),
    ("P({C})*c(t) + delta*V({C}, t) - mu(x + t)*(b(t) - V({C}, t))", "by definition"),
    given="t < n",
)
show(
    "For whole life insurance, the accumulated cost of insurance and the paid-up sum give two more readings of the reserve.",
    "V({W}, k) == P({W})*sdue(x, k) - accumulated_cost({W}, k)",
    "V({W}, k) == (P(whole_life(x + k)) - P({W}))/(P(whole_life(x + k)) + d)",
    "paid_up({W}, k) == 1 - P({W})/P(whole_life(x + k))",
)

notes.section("The standard contracts, paid continuously")
notes.assume(given="t < n, t < h")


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
    "Let a death pay 1 and the reserve. The sum at risk is then always 1, and the premiums buy one-year cover and save up `M`:",
    "Refund of the reserve",
    "P({R})*adue(certain(n))",
    ("Sum(v^k*(v*q(x + k) + v*V({R}, k + 1) - V({R}, k)), (k, 0, n - 1))", "by the recursion"),
    ("Sum(v^(k + 1)*q(x + k), (k, 0, n - 1)) + M*v^n", "the sum telescopes"),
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
yearly = result(
    "Each year adds the variance of its own accrued loss:",
    "The variance from year to year",
    "variance(loss({Q}, k))",
    (
        "variance(accrued_loss({Q}, k)) + v^2*p(x + k)*variance(loss({Q}, k + 1))",
        "accrued losses are uncorrelated",
    ),
    (
        "v^2*sum_at_risk({Q}, k)^2*p(x + k)*q(x + k) + v^2*p(x + k)*variance(loss({Q}, k + 1))",
        "the accrued loss takes two values",
    ),
    given="k < n",
)


WHOLE = "variance(loss({Q}, 0))".format(**CONTRACTS)


def added(last: str) -> str:
    return f"Sum(v^(2*k + 2)*p(x, k + 1)*q(x + k)*sum_at_risk({{Q}}, k)^2, (k, 0, {last}))".format(
        **CONTRACTS
    )


def left(time: str) -> str:
    return f"v^(2*({time}))*p(x, {time})*variance(loss({{Q}}, {time}))".format(**CONTRACTS)


def one_more_year(line: Derivation, hypothesis: Derivation) -> Derivation:
    return line.equals(hypothesis.rhs, using=hypothesis).equals(
        f"{added('j')} + {left('j + 1')}", "the variance from year to year"
    )


notes.result(
    Derivation.by_induction(
        f"{WHOLE} == {added('j - 1')} + {left('j')}",
        "j",
        step=one_more_year,
        given="function(b, c), j < n",
    ),
    "For any benefits and premiums, the variance is a sum over the first `j` years, and what is left after them:",
    title="Hattendorff's theorem",
)
show(
    "With level premiums, for a term or for life, the whole variance is",
    "variance(loss({T}, j)) == Sum(v^(2*(k - j))*variance(accrued_loss({T}, k), t=j), (k, j, n - 1)) given j < n",
    "loss_variance({U}, j) == Sum(v^(2*(k + 1 - j))*p(x + j, k + 1 - j)*q(x + k)*(b(k + 1) - V({U}, k + 1))^2, (k, j, oo))",
)
notes.result(
    "loss_variance({C}, t) == Integral(v^(2*(s - t))*p(x + t, s - t)*mu(x + s)*(b(s) - V({C}, s))^2, (s, t, n))".format(
        **CONTRACTS
    ),
    "With continuous payments,",
    title="Hattendorff's theorem in continuous time",
    proof="""Differentiate the second moment of the loss, and use Thiele's equation. This gives
    `diff(loss_variance({C}, t), t) == (2*delta + mu(x + t))*loss_variance({C}, t) - mu(x + t)*(b(t) - V({C}, t))^2 given t < n`.
    The integral solves the same linear equation, and both are 0 at `n`.""".format(**CONTRACTS),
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
    "With any premium `Q`, the loss is at most `w` if the life outlasts the time at which it falls to `w`. Its density follows.",
    f"cdf({LEVEL}, w) == p(x + t, {WHEN})" + RANGE,
    f"pdf({LEVEL}, w) == density(x + t, {WHEN})/(delta*w + Q)" + RANGE,
)
notes.example(
    "A term insurance for ten years from age 60 makes a loss exactly if the life dies in the term. On the standard table at 5%, its premium and the probability `p` of a loss are",
    "P(term(60, 10)) == A_term(60, 10)/adue(60, 10)",
    ("p", "1 - lx(70)/lx(60)"),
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
notes.assume(given="0 < s < 1")
WITHIN = "0 < s < 1, k < n"
REST = "b(k + 1)*q(x + k + s, 1 - s) + p(x + k + s, 1 - s)*"
result(
    "A fraction `s` into a year, the reserve provides for the rest of it:",
    "The reserve within a year",
    "V({G}, k + s)",
    (f"v^(1 - s)*({REST}({future('k + 1')}))", "split off the rest of the year"),
    (f"v^(1 - s)*({REST}V({{G}}, k + 1))", "by definition"),
    given=WITHIN,
)
AFTER, NEXT = "q(x + k, 1 - s, defer=s)", "E(x + k, 1)*V({G}, k + 1)"
result(
    """Valued at the start of the year, it is a mean of the initial reserve and the next one, weighted by the deaths
    after and before `s`:""",
    "Interpolation",
    "E(x + k, s)*V({G}, k + s)",
    (f"v*b(k + 1)*{AFTER} + {NEXT}", "by the last result"),
    (f"(initial_reserve({{G}}, k) - {NEXT})*{AFTER}/q(x + k) + {NEXT}", "by the recursion"),
    (f"(initial_reserve({{G}}, k)*{AFTER} + {NEXT}*q(x + k, s))/q(x + k)", ""),
    given=WITHIN,
)
show(
    "With uniform deaths the weights are linear in `s`.",
    "E(x + k, s)*V({G}, k + s) == (1 - s)*initial_reserve({G}, k) + s*E(x + k, 1)*V({G}, k + 1) given 0 < s < 1, k < n, udd",
)
show(
    "Practice leaves out interest and mortality, and adds the unearned premium to a mean of two reserves.",
    "V_interpolated({W}, k + s) == (1 - s)*V({W}, k) + s*V({W}, k + 1) + (1 - s)*P({W}) given 0 < s < 1",
)
