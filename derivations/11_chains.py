"""Markov chains in discrete time, payments on them, and the gambler's ruin."""

from abbreviations import named
from sympy import Eq, Expr
from theorems import chapman_kolmogorov

from symact import (
    A_term,
    Basis,
    Chapter,
    Decrements,
    Derivation,
    MarkovChain,
    P,
    Policy,
    RandomWalk,
    V,
    V_retro,
    adue,
    cause,
    endowment,
    k,
    life,
    loss_variance,
    n,
    oo,
    p,
    parse,
    q,
    reversion,
    text,
    transition,
    v,
    x,
    y,
)

notes = Chapter("Markov chains and random walks", label="chains", functions="X f g b c P__ Q__")


def shown(answer: object) -> str:
    return f"`{text(answer)}`"


notes.section("Products of matrices")
chain = MarkovChain({(0, 1): "f(t)", (1, 0): "g(t)"})
theorem = chapman_kolmogorov()
notes.assume(
    """A chain on the states 1 to `m` moves once a year, from `h` to `k` with a probability `Q__(h, k, t)` that depends on the
    time but not on the past. Let `P__(j, k, n, t)` be the probability of state `k` at time `t`, from state `j` at time `n`.
    Conditioning on the last step gives""",
    theorem,
    given="1 <= j <= m, 1 <= k <= m, whole(s), whole(t)",
    title="A Markov chain",
)
notes.result(
    theorem,
    "So matrices of probabilities multiply, and their product may be cut at any time:",
    title="Chapman–Kolmogorov",
)

notes.section("Two states")
notes.assume(
    f"""Let a chain have the states 0 and 1, and write {shown(transition(chain, 0, 1, parse("s"), parse("t")))} for its
    probabilities. In this section it leaves state 0 with probability `alpha` each year, and returns with probability `beta`.""",
    given="0 < alpha < 1, 0 < beta < 1",
)
steady = MarkovChain({(0, 1): "alpha", (1, 0): "beta"})
notes.result(
    Derivation(transition(steady, 0, 1, n), given="0 < alpha < 1, 0 < beta < 1")
    .unfold()
    .equals("alpha*(1 - (1 - alpha - beta)^n)/(alpha + beta)", "a geometric sum"),
    "The probability to be in the other state after `n` years is",
)
notes.remark(
    f"""The eigenvalues of the matrix are 1 and `1 - alpha - beta`, and in the long run state 1 has the probability
    {shown(steady.stationary()[1])}."""
)
notes.text(
    "A homogeneous chain obeys the same equation for all lengths of time.",
    Derivation(transition(steady, 0, 0, n + k), given="0 < alpha < 1, 0 < beta < 1").equals(
        sum(transition(steady, 0, c, n) * transition(steady, c, 0, k) for c in (0, 1))
    ),
)

notes.section("Payments")
notes.text("From here on the probabilities of the two states may change with time in any way.")
policy = Policy(chain, k + 3, rates={1: "b(t)"}, sums={(0, 1): "c(t)"})
step = [transition(chain, 0, state, k, k + 1) for state in (0, 1)]
notes.result(
    Derivation(V(policy, k, 0)).equals(
        v * step[0] * V(policy, k + 1, 0)
        + v * step[1] * (parse("c(k + 1)", ["c"]) + V(policy, k + 1, 1)),
    ),
    """Pay `b(t)` at each time `t` in state 1, and `c(t)` at the end of a step from 0 to 1. The reserve in a state is
    the expected present value of what is still to be paid. With three years to run,""",
    title="The recursion",
    label="chain-recursion",
    proof="""Write each probability in the reserve as a sum over the state after the first step, by the Chapman–Kolmogorov
    equations. Collect the terms of each state: they are the reserve in that state a year later, and any sum paid on the way.""",
)
ahead = [V(policy, k + 1, 0), parse("c(k + 1)", ["c"]) + V(policy, k + 1, 1)]
spread = sum(step[state] * loss_variance(policy, k + 1, state) for state in (0, 1))
notes.result(
    Derivation(loss_variance(policy, k, 0)).equals(
        v**2 * (step[0] * step[1] * (ahead[1] - ahead[0]) ** 2 + spread),
        "condition on the first step",
    ),
    "The loss varies with the first step, by the sum at risk, and with all that follows it:",
    title="Hattendorff's theorem",
    proof="""Condition on the first step. The variance is that of the conditional mean, plus the mean of the conditional
    variances. The conditional mean takes two values, which differ by the discounted sum at risk.""",
)
priced = Policy(chain, 3, rates={1: "b(t)"}, sums={(0, 1): "c(t)"}, premium=0)
notes.result(
    Derivation(V_retro(priced, 2)).equals(
        sum(transition(chain, 0, state, 0, 2) * V(priced, 2, state) for state in (0, 1))
    ),
    """Let state 0 pay the equivalence premium for three years. What the insurer has then accumulated, per
    policy issued, is the mean of the reserves:""",
    title="The retrospective reserve",
    proof="""The value at issue is 0. Split it into the payments before time 2 and those from then on, and write the
    second part by the Chapman–Kolmogorov equations as a mean over the state at time 2.""",
)
health = MarkovChain(
    {
        ("well", "ill"): "0.05 + t/100",
        ("well", "dead"): 0.01,
        ("ill", "well"): 0.4,
        ("ill", "dead"): 0.1,
    }
)
cover = Policy(health, 5, rates={"ill": 1000}, sums={("ill", "dead"): 5000}, premium="well")
notes.example(
    """A five-year policy pays 1000 at the start of each year of illness (state 1), and 5000 on death from it. The well (state 0)
    fall ill with probability `0.05 + t/100` and die with probability 0.01. The ill recover with probability 0.4 and die with probability 0.1.
    The well pay a level premium, and interest is 4%. Working [[chain-recursion]] backwards from the term gives""",
    P(cover),
    V(cover, 2, "well"),
    V(cover, 2, "ill"),
    loss_variance(cover),
    basis=Basis(i=0.04),
)

notes.section("Lives as chains")
notes.assume(given="n >= 1, k <= n", premises="smooth")
single, couple = MarkovChain.of(x), MarkovChain.of(x, y)
contract = Policy(single, n, sums={("alive", "dead"): 1}, lumps={("alive", n): 1}, premium="alive")
notes.text(
    """One life is a chain with the states alive (0) and dead (1). Its probabilities, a term insurance, and the premium
    and reserve of an endowment are those of the earlier chapters.""",
    Derivation(transition(single, "alive", "alive", n))
    .unfold()
    .equals(p(x, n), "the product telescopes"),
    Eq(V(Policy(single, n, sums={("alive", "dead"): 1}), 0), A_term(x, n), evaluate=False),
    Eq(P(contract), P(endowment(x, n)), evaluate=False),
    Eq(V(contract, k), V(endowment(x, n), k), evaluate=False),
)
notes.text(
    """Two lives have four states: both alive (0), only the first (1), only the second (2), and neither (3).
    A payment in state 2 is a reversionary annuity.""",
    Eq(transition(couple, "both", "first", n), p(x, n) * q(y, n), evaluate=False),
    Eq(V(Policy(couple, oo, rates={"second": 1}), 0), adue(reversion(x, y)), evaluate=False),
)
member = life(x, Decrements(["death", "lapse"]))
lapses = Policy(MarkovChain.of(member), n, sums={("alive", "lapse"): 1})
notes.text(
    "With several causes of exit there is a state for each, and a sum on one transition is the insurance against that cause.",
    Derivation(V(lapses, 0)).equals(A_term(cause(member, "lapse"), n)),
)

notes.section("Random walks and ruin")
walk = RandomWalk("p")
notes.text(
    f"""A walk `X(n)` starts at 0 and steps up by 1 with probability `p`, and otherwise down. The number of steps up is binomial.
    So the position has mean {shown(walk.mean("X(n)"))} and variance {shown(walk.variance("X(n)"))}, and for `m <= n` the
    covariance of `X(m)` and `X(n)` is {shown(walk.covariance("X(m)", "X(n)", given="m <= n"))}.

    The probability ever to hit a set of states is 1 on the set, and elsewhere the mean of its values one step later."""
)
notes.stated(
    "These equations may have many solutions. The hitting probability is the least of those that are nowhere below 0.",
    title="The minimal solution",
)
notes.assume(given="0 < p < 1, p != 1/2, n >= 1")


def wins(capital: str) -> Expr:
    given = f"p != 1/2, 0 <= {capital} <= n"
    return RandomWalk("p", start=capital).hitting(n, before=0, given=given)


ODDS = "((1 - p)/p)"
UNITS = f"Sum({ODDS}^j, (j, 0, k - 1))/Sum({ODDS}^j, (j, 0, n - 1))"
notes.result(
    Derivation(named(parse(UNITS), "h", k), given="0 < p < 1, p != 1/2, n >= 1")
    .unfold(reason="add up the units")
    .equals(wins("k"), "geometric sums"),
    f"""A gambler with `k` stakes 1 at a time, and stops at 0 or at `n`. By the equations, each further unit of capital adds
    `{ODDS}` times as much to the probability of winning as the unit before. That probability is 0 at 0 and 1 at `n`, so it is""",
    title="The gambler's ruin",
    label="ruin",
)
up, here, down = (named(wins(capital), "h", capital) for capital in ("k + 1", "k", "k - 1"))
notes.exercise(
    "Verify that [[ruin]] solves the equations:",
    Derivation(parse("p") * up + parse("1 - p") * down, given="0 < p < 1, p != 1/2, 1 <= k < n")
    .unfold()
    .equals(wins("k"), "collect the powers")
    .equals(here, "by definition"),
)
notes.result(
    Derivation(f"1 - Sum({ODDS}^j, (j, 0, k - 1))/Sum({ODDS}^j, (j, 0, oo))", given="1/2 < p < 1")
    .equals(f"1 - (1 - {ODDS}^k)/(1 - {ODDS})*(2*p - 1)/p", "geometric sums")
    .equals(RandomWalk("p", start=k).hitting(0, given="p > 1/2")),
    "Against a bank without limit, the lower sum of [[ruin]] has no end. In a favourable game, ruin has the probability",
    title="An infinite bank",
)
notes.remark(
    f"""In any other game that sum diverges, and ruin is certain. In a fair one all its terms are equal, and [[ruin]] becomes
    {shown(RandomWalk(0.5, start=k).hitting(n, before=0, given="k <= n"))}."""
)
notes.example(
    "A player with 50 needs 200, and wins each bet with probability 18/37. Staking everything needs two wins, and succeeds with probability `a`. Staking 10 at a time is [[ruin]] from 5 to 20, and succeeds with probability `w`.",
    ("a", "p^2"),
    ("w", f"(1 - {ODDS}^5)/(1 - {ODDS}^20)"),
    at={"p": "18/37"},
)
