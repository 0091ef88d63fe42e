"""The standard results for a policy on a chain, as derivations whose links are all checked."""

from collections.abc import Iterator
from typing import Any

from sympy import Add, Expr, S

from symact.errors import SymactError
from symact.models.markov.discrete.reserves import StepSums
from symact.models.markov.results import Chain, Results, checked, chosen
from symact.models.markov.symbols import transition
from symact.models.markov.terms import PolicyTerms
from symact.notation.contracts.reserves import P, V, V_retro, risk_premium, savings_premium
from symact.notation.operations import below
from symact.notation.variables import fresh

_FEW_STEPS = 12  # each of which gets its own equations


def _recursion(sums: StepSums, k: Expr) -> Iterator[Chain]:
    for a in sums.c.live:
        paid = sums.net(a)
        owed = sums.after_step(a, k, lambda b: paid.sum(a, b, k + 1) + sums.held(b, k + 1))  # noqa: B023
        step = paid.rate(a, k) + paid.lump(a, k) + sums.discount(k, k + 1) * owed
        yield V(sums.c, k, a), (step, "condition on the first step")


def _premium(sums: StepSums, k: Expr) -> Iterator[Chain]:
    yield P(sums.c), (P(sums.c).defined, "equivalence")


def _split(sums: StepSums, k: Expr) -> Iterator[Chain]:
    for a in sums.c.live:
        parts, paid = savings_premium(sums.c, k, a) + risk_premium(sums.c, k, a), sums.net(a)
        yield parts, (-paid.rate(a, k) - paid.lump(a, k), "the recursion for the reserve")


def _retrospective(sums: StepSums, k: Expr) -> Iterator[Chain]:
    c = sums.c
    states = (a for a in c.live if a in c.model.reachable(c.start))
    held = Add(*(transition(c.model, c.start, a, c.issue, k) * V(c, k, a) for a in states))
    missing = S.Zero if c.weights and not c.is_priced else V(c, c.issue) / sums.discount(c.issue, k)
    yield V_retro(c, k), (held - missing, "split the value at issue at this time")


_SUBJECTS = {
    "thiele": _recursion,
    "premium": _premium,
    "split": _split,
    "retrospective": _retrospective,
}


def about_policy(c: PolicyTerms, subject: str, actual: Any) -> Results:
    write, sums, k = chosen(subject, _SUBJECTS), StepSums(c), fresh("kjh", c)
    if actual is not None:
        raise SymactError("surplus is for a Policy on a MultiState model, not on a chain")
    if not (c.term.is_Integer and c.term - c.issue <= _FEW_STEPS):
        return checked(list(write(sums, k)), [below(k, c.term)])
    chains = (chain for time in range(c.issue, c.term) for chain in write(sums, S(time)))
    return checked(list(dict.fromkeys(chains)))
