"""Theorems that rest on premises about unspecified functions. Each premise is an argument."""

from abbreviations import named
from sympy import Expr, Function, Ge, Symbol

from symact import Derivation, SchemeAccount, parse, t, text, v

S, B = map(Function, "SB")
ACCOUNTS = "function(S, B, F, C, I)"
PAST = "Sum(v^(k - 1/2)*S(k), (k, 1, t - 1))"


def totals(last: Expr) -> list[Expr]:
    """The present values of salaries and of expenditure."""
    sums = (f"Sum(v^(k - 1/2)*{each}(k), (k, 1, {last}))" for each in "SB")
    return [named(parse(f, "SB"), a, last, accent="bar") for f, a in zip(sums, "SB", strict=True)]


class Target:
    """A yearly target of a social security scheme, from the year `first` to the year n.

    Its margin is linear in the year's cash flow and the opening fund. `flow` and `fund` are their
    coefficients, and `cover` the years of expenditure that must be in hand.
    """

    def __init__(
        self,
        target: str,
        letter: str,
        first: int,
        flow: str,
        fund: str,
        *given: str,
        cover: str = "0",
        salaries: str = "S(k) > 0 given k >= 1",
    ) -> None:
        account, self.first, self.given = SchemeAccount(first=1), first, [ACCOUNTS, *given]
        self.years = [*self.given, "whole(t)", f"{first} <= t <= n"]
        weight = f"({flow})*S(t) + ({fund})*{PAST}/v^(t - 1)"
        earlier, spent = totals(t - 1)
        by_flow, by_fund = parse(flow), parse(fund) / v ** (t - 1)
        self.weight = named(by_flow * S(t) + by_fund * earlier, "w", t, sub=(letter,))
        needed = (by_flow + parse(cover)) * B(t) + by_fund * (spent - Symbol("F0"))
        self.rate = named(needed / self.weight, "Q", t, sub=(letter,))
        self.margin = account.margin(target)
        self.earned = Derivation.assume(salaries, for_all="k", given=ACCOUNTS)
        self.linear = self.margin.at(given=self.years[1:]).equals(
            self.weight * (Symbol("p") - self.rate), "collect the terms in `p`"
        )
        past = Derivation(PAST, given=self.years)
        past = past.termwise(lambda term: term.greater_than(0, using=self.earned))
        self.rising = (
            Derivation(self.weight, given=self.years)
            .equals(weight, "by definition")
            .greater_than(0, "salaries are above 0", using=[past, self.earned.at(k="t")])
        )
        self.highest = Derivation(self.rate, given=self.years).at_most_maximum((t, first, "n"))

    def sufficient(self, shortfall: Expr | int = 0) -> Derivation:
        """Every rate from the greatest yearly one on meets the target in every year."""
        p, greatest = Symbol("p"), self.highest.rhs
        charged = Derivation.assume(Ge(p, greatest - shortfall, evaluate=False))
        return (
            Derivation(self.margin.lhs, given=self.years)
            .equals(self.linear.rhs, using=self.linear)
            .at_least(
                self.weight * (p - greatest),
                "the weight is above 0, and no yearly rate exceeds the maximum",
                using=[self.rising, self.highest],
            )
            .at_least(0, "the rate is at least that maximum", using=[self.rising, charged])
        )

    def necessary(self, last: str = "n") -> Derivation:
        """A rate that meets the target in every year is at least the greatest yearly one."""
        p = Symbol("p")
        met = Derivation.assume(
            f"{text(self.margin.lhs)} >= 0 given whole(t), {self.first} <= t <= {last}",
            for_all="t",
            given=ACCOUNTS,
        )
        solved = p - self.margin.lhs / self.weight
        return (
            Derivation(self.highest.rhs, given=self.given)
            .termwise(
                lambda year: year.equals(solved, using=[self.linear, self.rising]),
                "solve for the rate of each year",
            )
            .termwise(
                lambda year: year.at_most(p, using=[met, self.rising]),
                "no margin is below 0, and each weight is above it",
            )
        )


def reserve_target(**premises: str) -> Target:
    return Target("F(t - 1) >= a0*B(t)", "a", 2, "0", "1", cover="a0", **premises)


def balance_target() -> Target:
    return Target("B(t) - C(t) <= b0*I(t)", "b", 1, "1 + b0*(sqrt(1 + i) - 1)", "b0*i", "b0 >= 0")


def liquid_target() -> Target:
    target = "B(t) - C(t) <= l0*(alpha*I(t) + beta*F(t - 1))"
    flow, fund = "1 + l0*alpha*(sqrt(1 + i) - 1)", "l0*(alpha*i + beta)"
    return Target(target, "l", 1, flow, fund, "l0 >= 0, alpha >= 0, beta >= 0")


def generation_account(
    working: str = "g(s, u) > 0 given s < u < s + n",
    retired: str = "g(s, u) < 0 given u > s + n",
    equivalence: str = "Integral(g(s, u), (u, s, oo)) == 0",
) -> Derivation:
    """A generation that pays for n years and then draws what it paid is always in credit."""
    paying, drawing, fair = (
        Derivation.assume(each, for_all="s u", given="function(g)")
        for each in (working, retired, equivalence)
    )
    account, rest = "Integral(g(s, u), (u, s, t))", "Integral(g(s, u), (u, t, oo))"
    early = Derivation(account, given="function(g), s < t, t <= s + n").termwise(
        lambda rate: rate.greater_than(0, using=paying), "it has only paid so far"
    )
    late = (
        Derivation(account, given="function(g), s < t, t > s + n")
        .equals(f"Integral(g(s, u), (u, s, oo)) - {rest}", "the past is the whole less the future")
        .equals(f"-{rest}", "equivalence", using=fair)
        .termwise(lambda rate: rate.less_than(0, using=drawing), "only benefits are to come")
    )
    return Derivation.by_cases(early, late)


def exponential_growth(
    consistent: str = "W(s, u) == W(s, t)*W(t, u) given s <= t <= u",
    unchanged: str = "W(t, t) == 1",
    force: str = "rho(t) == Subs(diff(W(t, u), u), u, t)",
) -> Derivation:
    """Growth that allows no gain from withdrawing and depositing again is exponential."""
    functions = "function(W, rho)"
    no_gain, at_once, rate = (
        Derivation.assume(each, for_all="s t u", given=functions)
        for each in (consistent, unchanged, force)
    )
    growth = no_gain.differentiate("u", to="W(s, t)*diff(W(t, u), u)").at(u="t")
    discount = "exp(-Integral(rho(u), (u, s, t)))"
    return Derivation.by_derivatives(
        f"W(s, t)*{discount} == 1",
        "t",
        at="s",
        derivative=lambda line: line.equals(
            f"(diff(W(s, t), t) - rho(t)*W(s, t))*{discount}", "the product rule"
        ).equals(0, "differentiate the first axiom in `u`, at `t`", using=[growth, rate]),
        value=lambda line: line.equals("W(s, s)").use(at_once, "the second axiom"),
        given=[functions, "s <= t"],
    ).solve_for("W(s, t)")


def chapman_kolmogorov(
    unit: str = "P__(j, k, n, n) == Piecewise((1, j == k), (0, True))",
    markov: str = "P__(j, k, n, t + 1) == Sum(P__(j, h, n, t)*Q__(h, k, t), (h, 1, m)) given n <= t",
) -> Derivation:
    """For a chain on the states 1, ..., m with the one-step probabilities Q."""
    states = "function(P__, Q__), 1 <= j <= m, 1 <= k <= m"
    start = Derivation.assume(unit, for_all="j k n", given=states)
    last_step = Derivation.assume(markov, for_all="j k n t", given=[states, "whole(t)"])
    through = "Sum(P__(j, l, n, s)*P__(l, {}, s, t), (l, 1, m))"

    def step(line: Derivation, hypothesis: Derivation) -> Derivation:
        first, later = hypothesis.at(k="h"), last_step.at(j="l", n="s")
        return (
            line.equals(last_step.rhs, "condition on the state at `t`", using=last_step)
            .termwise(lambda term: term.equals(f"{through.format('h')}*Q__(h, k, t)", using=first))
            .change_order()
            .termwise(
                lambda term: term.equals("P__(j, l, n, s)*P__(l, k, s, t + 1)", using=later),
                "condition on the state at `t`",
            )
        )

    def base(line: Derivation) -> Derivation:
        both = "Sum(P__(j, l, n, s)*P__(l, k, s, s), (l, 1, m))"
        only = Derivation(both, given=[states, "whole(s)"]).use(start).equals(line.lhs)
        return line.equals(both, "no time passes after `s`", using=only)

    return Derivation.by_induction(
        f"P__(j, k, n, t) == {through.format('k')}",
        "t",
        start="s",
        base=base,
        step=step,
        for_all="k",
        given=[states, "whole(s), whole(t), n <= s <= t"],
    )
