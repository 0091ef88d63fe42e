"""Profit testing, gain by source, and accounts."""

from symact import Basis, Chapter, Derivation, sult

notes = Chapter("Profit", label="profit", functions="b R")

COVER = "contract(x, n, death=b(t), maturity=M)"
GROSS = f"with_expenses({COVER}, yearly=e)"
WORDS = {
    "C": GROSS,
    "T": f"profit_test({GROSS}, premium=G, reserves=R(t))",
    "T0": f"profit_test({GROSS}, premium=G, reserves=0)",
    "actual": f"interest=r, expenses=with_expenses({COVER}, yearly=f), mortality=w",
    "B": "universal_life(x, n, premium=G, death=S, type=B, cost=c, credited=r, yearly=e)",
    "U": "unit_linked(x, n, premium=G, allocation=a, growth=g, management=f)",
    "term": "with_expenses(100000*term(50, 10), per_premium=0.05, yearly=20)",
}
WORDS["E"] = (
    "profit_test({term}, premium=300, acquisition=250, reserves=100000*term(50, 10))".format(
        **WORDS
    )
)


def result(claim: str, words: str, title: str, *links: tuple[str, str]) -> None:
    """The links lead from the left side of the claim towards the right."""
    equation, _, given = claim.format(**WORDS).partition(" given ")
    left, right = equation.split(" == ")
    found = Derivation(left, given=["function(b, R)", *filter(None, [given])])
    for line, reason in links:
        found = found.equals(line.format(**WORDS) or right, reason)
    notes.result(found, words.format(**WORDS), title=title)


def defined(claim: str, words: str) -> None:
    notes.text(words.format(**WORDS), claim.format(**WORDS))


notes.assume(given="k + 1 < n")
notes.notation(
    {
        f"profit({WORDS['T']}, k)": "profit of year `k`, per policy in force",
        f"profit_signature({WORDS['T']}, k)": "profit of year `k`, per policy issued",
    }
)
notes.section("The profit of a year")
defined(
    "profit({T}, k + 1) == (R(k) + G - e)*(1 + i) - q(x + k)*b(k + 1) - p(x + k)*R(k + 1) given k + 1 < n",
    """A policy pays `b(k + 1)` at the end of the year of death and `M` at `n`. It takes a premium `G`
    and costs `e` at the start of each year, and the insurer holds any reserve `R(k)` for it. The
    profit is what is left at the end of a year, once the claims are paid and the survivors have
    their new reserve. In each year but the last,""",
)
defined(
    "profit_signature({T}, k + 1) == p(x, k)*profit({T}, k + 1)",
    "That is for a policy in force at the start of the year. For a policy at issue, the profit signature is",
)
result(
    "profit({C}, k + 1) == 0 given k + 1 < n",
    """Let the premium follow from equivalence, let the reserve be the prospective one, and let
    experience follow the basis of both. Then no year makes a profit or a loss:""",
    "No profit when the bases agree",
    (
        "(V({C}, k) + P({C}) - e)*(1 + i) - q(x + k)*b(k + 1) - p(x + k)*V({C}, k + 1)",
        "by definition",
    ),
    ("", "the recursion for the reserve"),
)

notes.section("Net present value")
result(
    "npv({T}, i) == (G - e)*adue(x, n) - Sum(b(k + 1)*v^(k + 1)*q(x, defer=k), (k, 0, n - 1)) - M*E(x, n) given n >= 1",
    """The net present value discounts the signature at a risk rate. If that is the rate earned, a
    reserve gives back just what it took, and so drops out:""",
    "Reserves leave the value at the earned rate alone",
    (
        "Sum(E(x, k)*(G - e - v*q(x + k)*b(k + 1)), (k, 0, n - 1)) - M*E(x, n) - R(0) + Sum(E(x, k)*R(k), (k, 0, n - 1)) - Sum(E(x, k + 1)*R(k + 1), (k, 0, n - 2))",
        "by definition",
    ),
    ("", "the reserves cancel"),
)
notes.example(
    """A ten-year term insurance of 100,000 on a life aged 50 costs 300 a year. Expenses are 250 before
    issue, 5% of each premium and 20 a year, and net premium reserves are held. At a risk rate of
    10%, the net present value, the profit margin, the payback period and the rate of return are""",
    f"npv({WORDS['E']}, 0.1)",
    (f"profit_margin({WORDS['E']}, 0.1)", f"npv({WORDS['E']}, 0.1)/(300*adue(50, 10, rate=0.1))"),
    f"payback({WORDS['E']}, 0.1)",
    f"irr({WORDS['E']})",
    basis=Basis(sult, i=0.05),
)

notes.section("Gain by source")
notes.assume(given="r > -1, 0 <= w < 1")
INTEREST, EXPENSES = "(R(k) + G - e)*(r - i)", "(e - f)*(1 + r)"
MORTALITY = "(q(x + k) - w)*(b(k + 1) - R(k + 1))"
notes.text(
    """Suppose that a year earns `r`, that each policy costs `f`, and that the share `w` of the lives
    dies. Replace the assumptions by these in turn. Each replacement changes the profit by the gain
    from its source:""",
    *(
        f'gain({{T}}, k + 1, "{source}", {{actual}}) == {gain} given k + 1 < n'.format(**WORDS)
        for source, gain in {
            "interest": INTEREST,
            "expenses": EXPENSES,
            "mortality": MORTALITY,
        }.items()
    ),
)
result(
    f"{INTEREST} + {EXPENSES} + {MORTALITY} == (R(k) + G - f)*(1 + r) - w*b(k + 1) - (1 - w)*R(k + 1) - profit({{T}}, k + 1) given k + 1 < n",
    "The three gains make up the whole excess of the real profit over the expected one:",
    "The sources add up to the gain",
    (
        "(R(k) + G - f)*(1 + r) - w*b(k + 1) - (1 - w)*R(k + 1) - ((R(k) + G - e)*(1 + i) - q(x + k)*b(k + 1) - p(x + k)*R(k + 1))",
        "multiply out",
    ),
    ("", "by definition"),
)
defined(
    'gain({T}, k + 1, "expenses", {actual}, order="expenses") == (e - f)*(1 + i) given k + 1 < n',
    "The split depends on the order. If expenses come first, their gain earns the assumed rate only:",
)

notes.section("Accounts")
notes.assume(given="G > 0")
defined(
    "account({B}, k + 1) == (account({B}, k) + G - e - cost_of_insurance({B}, k + 1))*(1 + r) given r > 0",
    """Universal life credits the premium to an account, which pays a charge `e` and the cost of its
    own insurance, and earns the rate `r`:""",
)
defined(
    "profit({U}, k + 1) == (1 - a)*G*(1 + i) + f*(1 + g)*(account({U}, k) + a*G) given g > 0, f < 1",
    """A unit-linked policy invests the share `a` of each premium in a fund that grows at the rate `g`
    and pays every benefit. The insurer keeps the rest, and the share `f` of the fund each year:""",
)
