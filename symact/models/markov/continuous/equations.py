"""Kolmogorov's forward equations, as the evaluators and the derivations write them."""

from collections.abc import Callable, Iterable

from sympy import Add, Expr, S

from symact.models.markov.model import MarkovModel
from symact.notation.labels import Label
from symact.notation.nodes.system import unknown

ByState = Callable[[Label], Expr]


def unknowns(states: Iterable[Label], first: int = 0) -> ByState:
    """An unknown for each of `states`, and 0 for the others."""
    found = {state: unknown(place) for place, state in enumerate(states, first)}
    return lambda state: found.get(state, S.Zero)


def forward(model: MarkovModel, probability: ByState, b: Label, time: Expr) -> Expr:
    """The right side of Kolmogorov's forward equation: what flows into b, less what flows out."""
    inflow = Add(*(probability(k) * model.generator(k, b, time) for k in model.states if k != b))
    return inflow - probability(b) * -model.generator(b, b, time)
