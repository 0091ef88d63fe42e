"""With-profit policies, and automatic balancing."""

from sympy import Add

from symact import (
    Chapter,
    Policy,
    V,
    disability,
    matrix_form,
    net_surplus,
    solve_dividends,
    surplus,
    t,
    transition,
)

FUNCTIONS = "P__ Pbar__ Q__ Qbar__ Rbar__ V_ Vbar_ c_ d_ g_ gbar_ r rbar S U W"
notes = Chapter("Surplus and bonus", label="surplus", functions=FUNCTIONS)
notes.text("""
    Future interest and intensities are unknown when a policy is sold. A with-profit insurer therefore guarantees
    payments that balance on a prudent technical basis, marked here by a bar, and returns the surplus as it emerges.
""")
notes.stated(
    """Given the course of interest and intensities, let the policies of a portfolio be independent and alike. As their
    number grows, the mean of their present values tends to the expected present value on that course. So no size of
    portfolio averages away the risk in the course itself.""",
    title="The law of large numbers",
)
notes.assume(given="1 <= j <= m, 1 <= k <= m, 0 <= t <= T", premises="smooth markov")

notes.section("The technical surplus")
notes.notation(
    {
        "c_(j, t)": "contribution to the surplus in state `j`",
        "Vbar_(j, t)": "reserve on the technical basis",
    }
)
notes.assume(
    """The actual process and the account `U(t)` are those of [[states|a multi-state policy]]. The technical reserves solve
    Thiele's equations with the technical force `rbar(t)` and intensities `Qbar__(j, k, t)`. The surplus `S(t)` is the
    account less the technical reserves of the policies actually in each state. The contribution `c_(j, t)` of a state has
    a term for interest and one for each transition.""",
    matrix_form("surplus"),
    throughout="chapter",
    title="Two bases",
)
notes.result(
    matrix_form("surplus"),
    "The surplus earns interest, and is fed by the expected contribution:",
    title="The contribution formula",
)
notes.assume(
    "Nothing moves in no time, and the guaranteed payments balance on the technical basis:",
    matrix_form("integrated"),
    throughout="chapter",
    title="Equivalence",
)
notes.result(
    matrix_form("integrated"),
    "The surplus is then the contributions so far, with interest:",
    title="The integrated form",
    label="integrated",
)
notes.remark(
    """If payments or interest jump at some times, the discounted surplus is still continuous, so [[integrated]] carries over
    from one piece to the next."""
)
notes.assume(
    """Let no technical reserve be below 0. Interest is on the safe side if the technical force is at most the actual one. An
    intensity is on the safe side if its margin has the sign of the sum at risk.""",
    matrix_form("safe_side"),
    title="The safe side",
)
notes.result(matrix_form("safe_side"), "Then the surplus is never below 0:", title="Safety")

notes.section("Dividends")
notes.assume(
    """Let dividends be paid at the expected rate `d_(k, t)` in state `k`. The net surplus `W(t)` is what they have left, and no
    reserve is held at the end.""",
    matrix_form("dividends"),
    title="Dividends",
)
notes.result(
    matrix_form("dividends"),
    """The final net surplus is 0 exactly when guaranteed payments and dividends together satisfy equivalence on the actual
    basis:""",
    title="Equivalence restored",
)
prudent = disability(
    30,
    onset="0.0004 + 0.0000035*exp(0.138*x)",
    recovery="0.01 + 0.5*exp(-0.05*x)",
    death="0.0005 + 0.000075*exp(0.0875*x)",
    disabled_death="0.005 + 0.00015*exp(0.0875*x)",
    delta=0.02,
    mark="bar",
)
factors = {("active", "disabled"): 0.8, ("disabled", "active"): 1.2, ("active", "dead"): 0.85}
realised = prudent.scaled(factors, delta="0.035 + 0.0005*t", mark="plain")
cover = Policy(
    prudent,
    35,
    rates={"disabled": 1},
    sums={("active", "dead"): 3, ("disabled", "dead"): 3},
    premium="active",
)
on_survival = Policy(realised, 35, lumps={("active", 35): 1, ("disabled", 35): 1})
bonus = solve_dividends(cover, on_survival)
level = Policy(realised, 35, rates={"active": 1, "disabled": 1})
level *= bonus.formula * V(on_survival, 0) / V(level, 0)
notes.example(
    """Take the example of [[states|disability insurance]] as the technical basis. Let disability, recovery and the death
    of active lives turn out at 0.8, 1.2 and 0.85 times their technical intensities, and the force of
    interest at `0.035 + 0.0005*t`. Solving the contribution formula gives the surplus at the end. Shared among
    the survivors, it makes a terminal bonus `B` of""",
    (
        "B",
        surplus(cover, realised, 35)
        / Add(*(transition(realised, "active", state, 0, 35) for state in ("active", "disabled"))),
    ),
)
notes.figure(
    "The surplus of that policy, and the net surplus under a level dividend. It ends at 0, but such a dividend is paid before it is earned.",
    [surplus(cover, realised, t), net_surplus(cover, level, t)],
    (t, 0, 34.9),
    ylabel="surplus",
)

notes.section("Automatic balancing")
notes.assume(
    """Alternatively each payment is adjusted as it falls due. Its baseline `gbar_(k, t)` is multiplied by its expected
    discounted weight on the technical basis, and divided by that on the actual basis.""",
    matrix_form("balancing"),
    title="Adjusted payments",
)
notes.result(
    matrix_form("balancing"),
    "Whatever the actual elements are, the adjusted policy is worth at issue what the baseline is worth on the technical basis:",
    title="Balancing keeps equivalence",
)
