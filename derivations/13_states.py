"""Multi-state models: Kolmogorov's and Thiele's equations."""

from sympy import Eq

from symact import (
    Basis,
    Chapter,
    P,
    Policy,
    V,
    alive_dead,
    disability,
    endowment,
    loss_variance,
    matrix_form,
    n,
    state_annuity,
    state_insurance,
    t,
    text,
    transition,
    x,
)

FUNCTIONS = "P__ Q__ R__ b__ mu__ A_ B_ C_ M_ S_ V_ W_ b_ g_ lambda_ r w U"
notes = Chapter("Multi-state models", label="states", functions=FUNCTIONS)
notes.text("""
    A policy moves between the states 1 to `m`. The process is Markov: its future depends on the present
    state and time alone. The theorems of this chapter hold for any number of states, and rest on the stated
    assumptions alone.
""")
notes.assume(given="1 <= j <= m, 1 <= k <= m", premises="smooth markov")

notes.section("Transition probabilities")
notes.notation(
    {
        "P__(j, k, s, t)": "probability of state `k` at time `t`, from state `j` at time `s`",
        "Q__(j, k, t)": "intensity of the transition from `j` to `k`",
    }
)
notes.assume(
    """Let `P__(j, k, s, t)` be the probability of state `k` at time `t`, from state `j` at time `s`. Conditioning
    on the state in between gives the Chapman–Kolmogorov equations. The intensity `Q__(j, k, t)` is the rate at which
    a probability first changes, and in no time nothing moves.""",
    matrix_form("backward"),
    throughout="chapter",
    title="A Markov process",
    label="markov-process",
)
notes.result(
    matrix_form("forward"),
    "A probability changes by the transitions at the end of its period:",
    title="Kolmogorov's forward equations",
)
notes.result(
    matrix_form("backward"),
    "As the start moves, it changes by the transitions that would have come first:",
    title="Kolmogorov's backward equations",
)
notes.assume(
    "What leaves a state enters another:",
    matrix_form("rows"),
    throughout="chapter",
    title="No loss",
)
notes.result(
    matrix_form("rows"), "Then the policy is always in some state:", title="Rows add up to 1"
)

notes.section("Thiele's equations")
notes.notation({"V_(j, t)": "reserve in state `j`", "R__(j, k, t)": "sum at risk on a transition"})
notes.assume(
    """Until time `T`, a policy pays benefits less premiums at the rate `b_(j, t)` in state `j`, and the sum
    `b__(j, k, t)` on a transition; `b__(j, j, t)` is 0. Interest has the force `r(t)`. The reserve `V_(j, t)`, the
    sum at risk `R__(j, k, t)` and the expected rate of payment `g_(j, t)` are""",
    matrix_form("thiele"),
    title="A policy",
    label="state-policy",
)
notes.result(
    matrix_form("thiele"),
    "A reserve earns interest, makes the payments of its state, and covers each sum at risk at its intensity:",
    title="Thiele's equations",
)
notes.assume(
    "A policy starts in state 1. Per policy issued, the insurer has accumulated",
    matrix_form("retrospective"),
    title="The account",
)
notes.result(
    matrix_form("retrospective"),
    "Under equivalence `V_(1, 0)` is 0, and the account is the expected reserve. In general,",
    title="Retrospective reserve",
)

notes.section("The variance of the loss")
notes.assume(
    """Write `mu__(j, k, t)` for the intensities between different states, and `lambda_(j, t)` for their total. From
    state `j` at time `t`, the policy stays until `u` with the probability `S_(j, t, u)`. By then it has paid
    `A_(j, t, u)`, discounted by `w(t, u)`. If it then moves to `k`, it pays the sum on that transition, and by the Markov
    property a new loss starts, with the mean `V_(k, u)` and the second moment `M_(k, u)`. Conditioning on the time and
    the target of this first transition gives both moments, and so the variance `W_(j, t)`.""",
    matrix_form("variance"),
    title="The first transition",
)
notes.result(
    matrix_form("variance"),
    "The variance obeys an equation like Thiele's, at twice the force of interest, with squared sums at risk as payments:",
    title="Hattendorff's equations",
)

notes.section("Disability insurance")
model = disability()
policy = Policy(
    model, n, rates={"disabled": "b(t)"}, sums={("active", "dead"): "c(t)"}, premium="active"
)
notes.diagram("Disability with recovery.", model, label="disability")
notes.notation(
    {transition(model, "active", "disabled", t): "transition probability in a given model"}
)
notes.assume(
    "In a given model, as in [[disability]], the states are numbered from 0 and stand as superscripts.",
    given="s <= t, t < n",
)
notes.text(
    "For a life that starts active, the forward equations set what flows into a state against what flows out:",
    *(Eq(each.lhs, each.rhs, evaluate=False) for each in model.derive("forward")[:2]),
)
staying = model.derive("occupancy")[0]
notes.text(
    "Without the returns, the first of them gives the probability to stay active throughout:",
    Eq(staying.lhs, staying.rhs, evaluate=False),
)
notes.definition(
    """Let a policy pay an annuity while the life is disabled, and a sum on death from the active state. A level premium
    is paid while the life is active, and makes the reserve 0 at issue.""",
    V(policy, t),
    P(policy),
)
notes.text("Thiele's equations are then", *policy.derive("thiele"))
split = policy.derive("split")[0]
notes.text(
    "So the premium has two parts. One makes the reserve grow beyond its interest, and the other pays for the sums at risk:",
    Eq(split.lhs, split.rhs, evaluate=False),
)
life = Policy(
    alive_dead(x), n, sums={("alive", "dead"): 1}, lumps={("alive", n): 1}, premium="alive"
)
notes.text(
    "With the two states alive and dead, an endowment has the premium and the reserve of [[reserves|a single life]]:",
    Eq(P(life), P(endowment(x, n, continuous=True)), evaluate=False),
    Eq(V(life, t), V(endowment(x, n, continuous=True), t), evaluate=False),
)

notes.section("Constant intensities")
permanent = disability(onset="sigma", recovery=False, death="mu", disabled_death="nu")
annuity = state_annuity(permanent, "active", "disabled")
disabled = transition(permanent, "active", "disabled", t)
notes.assume(
    "Without recovery, let `sigma` be the intensity of disability, and `mu` and `nu` those of death when active and when disabled.",
    given="sigma > 0, mu > 0, nu > 0, nu != mu + sigma",
)
notes.text(
    "Solving the forward equations in turn gives the probability to be disabled, and the annuity while disabled:",
    f"{text(disabled)} == sigma*(exp(-nu*t) - exp(-(mu + sigma)*t))/(mu + sigma - nu)",
    f"{text(annuity)} == sigma/((delta + nu)*(delta + mu + sigma))",
)
notes.remark(
    """With recovery too, the closed forms need the eigenvalues of the matrix of intensities. If more than two states are
    linked both ways, these are the roots of a cubic or worse, and the equations are best solved numerically."""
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
    year while disabled and 3 on death. The force of interest is 0.02. The premium is the value of the benefits over that of
    an annuity while active. The reserve and the variance come from solving their equations backwards from the term.""",
    (
        P(cover),
        (
            state_annuity(rates, "active", "disabled", 35)
            + 3 * state_insurance(rates, "active", "dead", 35)
        )
        / state_annuity(rates, "active", "active", 35),
    ),
    V(cover, 15, "disabled"),
    loss_variance(cover),
    basis=Basis(delta=0.02),
)
notes.figure(
    "The reserves of that policy.",
    cover.reserves(t),
    (t, 0, 35),
    Basis(delta=0.02),
    ylabel="reserve",
)
