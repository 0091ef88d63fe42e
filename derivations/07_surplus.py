"""With-profit policies, and automatic balancing."""

from symact import (
    Chapter,
    Policy,
    V,
    contribution,
    disability,
    matrix_form,
    n,
    net_surplus,
    solve_dividends,
    surplus,
    t,
)

notes = Chapter("Surplus and bonus", label="surplus")
technical, actual = disability(delta="r0(t)", mark="bar"), disability(delta="r(t)")
policy = Policy(
    technical, n, rates={"disabled": "b(t)"}, sums={("active", "dead"): 1}, premium="active"
)

notes.section("The technical surplus")
notes.text("""
    Future interest and intensities are unknown when a policy is sold, and no size of portfolio
    averages that risk away. A with-profit insurer therefore guarantees payments that balance on a
    prudent technical basis, marked here by a bar, and returns the surplus as it emerges. The states
    are those of [[disability]]. Nothing is assumed about the course of the actual elements.
""")
notes.definition(
    "The surplus is what has been accumulated on the actual basis, less the technical reserves of the policies actually in each state:",
    surplus(policy, actual, t),
)
notes.definition(
    "The contribution of a state has a term for interest and one for each transition out of it:",
    contribution(policy, actual, t),
    label="contribution",
)
notes.result(
    policy.derive("surplus", actual)[0],
    "The surplus earns interest, and is fed by the expected contribution.",
    title="Contribution formula",
)
notes.result(
    matrix_form("surplus"),
    "The same for any number of states. U is the accumulated account, and the column c holds the contributions.",
)
notes.result(policy.derive("integrated", actual)[0], title="Integrated form", label="integrated")
notes.result(
    "V*(r - r0) + R*(mu0 - mu1) >= 0 given V >= 0, r >= r0, R*(mu0 - mu1) >= 0",
    """Each term of [[contribution]] is a product. Interest is on the safe side if the technical force
    `r0` is at most the actual one, for a reserve `V` that is not negative. A technical intensity
    `mu0` is on the safe side if its margin has the sign of the sum at risk `R`. Then no
    contribution is negative, and by [[integrated]] neither is the surplus:""",
    title="The safe side",
)

notes.section("Dividends")
dividends = Policy(actual, n, rates={"active": "w(t)"})
notes.definition(
    "The net surplus is what the dividends have left:", net_surplus(policy, dividends, t)
)
notes.result(
    matrix_form("dividends"),
    """Let the column d hold the expected rates of dividend. The final net surplus is 0 exactly when
    guaranteed payments and dividends together satisfy equivalence on the actual basis.""",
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
bonus = solve_dividends(cover, Policy(realised, 35, lumps={("active", 35): 1, ("disabled", 35): 1}))
level = Policy(realised, 35, rates={"active": 1, "disabled": 1})
level *= (
    bonus.formula
    * V(Policy(realised, 35, lumps={("active", 35): 1, ("disabled", 35): 1}), 0)
    / V(level, 0)
)
notes.example(
    """Take the example of [[states]] as the technical basis. Let disability, recovery and the death
    of active lives turn out at 0.8, 1.2 and 0.85 times their technical intensities, and the force of
    interest at `0.035 + 0.0005*t`. The surplus after 20 years, and the terminal bonus `B` for each
    survivor that pays it all out, are""",
    surplus(cover, realised, 20),
    ("B", bonus.scale),
)
notes.figure(
    "The surplus of that policy, and the net surplus under a level dividend. It ends at 0, but such a dividend is paid before it is earned.",
    [surplus(cover, realised, t), net_surplus(cover, level, t)],
    (t, 0, 34.9),
)

notes.section("Automatic balancing")
notes.result(
    policy.derive("balancing", actual)[0],
    """Alternatively each payment is adjusted as it falls due. It is multiplied by its expected
    discounted weight on the technical basis, and divided by that on the actual basis. Whatever the
    actual elements are, the adjusted policy is then worth nothing at issue.""",
    title="Balancing keeps equivalence",
)
