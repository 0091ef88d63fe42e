"""Multi-state models: Kolmogorov's and Thiele's equations."""

from sympy import Eq

from symact import (
    Basis,
    Chapter,
    P,
    Policy,
    V,
    alive_dead,
    closed_form,
    disability,
    endowment,
    loss_variance,
    matrix_form,
    n,
    state_annuity,
    t,
    transition,
    x,
)

notes = Chapter("Multi-state models", label="states")
model = disability()
policy = Policy(
    model, n, rates={"disabled": "b(t)"}, sums={("active", "dead"): "c(t)"}, premium="active"
)

notes.section("Transition probabilities")
notes.text("""
    A policy moves between a finite number of states. The process is Markov: its future depends on
    the present state and time alone. Conditioning on the state at a time in between then gives the
    Chapman–Kolmogorov equations, which say that matrices of transition probabilities multiply. Over
    a short time, the probability of a transition is its intensity times that time. Nothing else is
    assumed. Each result is given for the model of [[disability]], and in matrix form for any number
    of states, where P holds the probabilities and Q the intensities, with rows that add up to 0.
""")
notes.diagram("Disability with recovery.", model, label="disability")
notes.result(
    matrix_form("forward"), "Split off a short time at the end.", title="Forward equations"
)
notes.text("For a life that starts active, what flows into a state less what flows out of it is")
for equation in model.derive("forward")[:2]:
    notes.text("", Eq(equation.lhs, equation.rhs, evaluate=False))
notes.result(
    matrix_form("backward"), "Split off a short time at the start.", title="Backward equations"
)
notes.result(
    matrix_form("rows"),
    "With e a column of ones, the sum of each row never changes. It starts at 1, and so stays there.",
    title="Rows add up to 1",
)
notes.result(
    model.derive("occupancy")[0],
    "To stay active throughout is to be active at the end in a model without recovery.",
    title="Occupancy",
)

notes.section("Premiums and reserves")
notes.text("""
    The policy pays an annuity while the life is disabled, and a sum on death from the active state.
    A level premium is paid while the life is active. The reserve in a state is the expected present
    value of future benefits less premiums, and the equivalence premium makes it 0 at issue.
""")
notes.definition("For an active life,", V(policy, t), P(policy))
notes.result(
    matrix_form("thiele"),
    "Let the column b hold the expected rate of payment in each state, sums on transitions included.",
    title="Thiele's equations",
)
notes.text(
    "State by state, each transition costs its intensity times its sum at risk R: the sum paid, plus the reserve after it, less the reserve before.",
    *policy.derive("thiele"),
)
notes.result(
    policy.derive("split")[0],
    "The savings premium is the growth of the reserve beyond its interest, and the risk premium pays for the sums at risk.",
    title="Splitting the premium",
)
notes.result(
    policy.derive("retrospective")[0],
    "What the insurer has accumulated, per policy issued, is the expected prospective reserve.",
    title="Retrospective reserve",
)
notes.result(
    policy.derive("variance")[0],
    "The variance of the loss obeys an equation like Thiele's, at twice the force of interest, with squared sums at risk as payments.",
    title="Variance of the loss",
)
life = Policy(
    alive_dead(x), n, sums={("alive", "dead"): 1}, lumps={("alive", n): 1}, premium="alive"
)
notes.text(
    "With the two states alive and dead, an endowment has the premium and the reserve of [[reserves]]:",
    Eq(P(life), P(endowment(x, n, continuous=True)), evaluate=False),
    Eq(V(life, t), V(endowment(x, n, continuous=True), t), evaluate=False),
)

notes.section("Constant intensities")
permanent = disability(onset="sigma", recovery=False, death="mu", disabled_death="nu")
annuity = state_annuity(permanent, "active", "disabled")
disabled = transition(permanent, "active", "disabled", t)
notes.text(
    "Without recovery, let `sigma` be the intensity of disability, and `mu` and `nu` those of death when active and when disabled. Then",
    Eq(annuity, closed_form(annuity), evaluate=False),
    Eq(disabled, closed_form(disabled), evaluate=False),
)

notes.section("An example")
rates = disability(
    30,
    onset="0.0004 + 0.0000035*exp(0.138*x)",
    recovery="0.01 + 0.5*exp(-0.05*x)",
    death="0.0005 + 0.000075*exp(0.0875*x)",
    disabled_death="0.005 + 0.00015*exp(0.0875*x)",
)
cover = Policy(
    rates,
    35,
    rates={"disabled": 1},
    sums={("active", "dead"): 3, ("disabled", "dead"): 3},
    premium="active",
)
notes.example(
    """At age `x` disability has the intensity `0.0004 + 0.0000035*exp(0.138*x)`, and recovery
    `0.01 + 0.5*exp(-0.05*x)`. That of death is `0.0005 + 0.000075*exp(0.0875*x)` when active, and
    `0.005 + 0.00015*exp(0.0875*x)` when disabled. A life aged 30 is insured for 35 years, with 1 a
    year while disabled and 3 on death. At a force of interest of 0.02,""",
    P(cover),
    V(cover, 15, "disabled"),
    loss_variance(cover),
    basis=Basis(delta=0.02),
)
notes.figure("The reserves of that policy.", cover.reserves(t), (t, 0, 35), Basis(delta=0.02))
