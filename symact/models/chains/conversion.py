"""Other models seen once a year, as chains."""

from typing import Any

from sympy import Expr

from symact.errors import SymactError
from symact.models.chains.chain import MarkovChain
from symact.models.states.chances import transition
from symact.models.states.model import MultiState
from symact.notation.survival import p, q
from symact.notation.variables import fresh
from symact.numeric.evaluation import read


def converted(model: Any, other: Any) -> MarkovChain:
    if isinstance(model, MultiState):
        if other is not None:
            raise SymactError("a MultiState model has its own age")
        return _of_states(model)
    lives = [read(life) for life in (model, other) if life is not None]
    return _of_life(*lives) if len(lives) == 1 else _of_two_lives(*lives)


def _of_life(x: Expr) -> MarkovChain:
    k = fresh("kjh", x)
    steps = {("alive", "alive"): p(x + k), ("alive", "dead"): q(x + k)}
    return MarkovChain(steps, initial="alive", time=k)


def _of_two_lives(x: Expr, y: Expr) -> MarkovChain:
    """The states say who is alive."""
    k = fresh("kjh", x, y)
    (px, py), (qx, qy) = ([chance(life + k) for life in (x, y)] for chance in (p, q))
    from_both = {"both": px * py, "first": px * qy, "second": qx * py, "neither": qx * qy}
    steps = {("both", b): chance for b, chance in from_both.items()}
    steps |= {("first", "first"): px, ("first", "neither"): qx}
    steps |= {("second", "second"): py, ("second", "neither"): qy}
    return MarkovChain(steps, initial="both", time=k)


def _of_states(model: MultiState) -> MarkovChain:
    k, leaving = fresh("kjh", model), (a for a in model.states if model.exits(a))
    steps = {(a, b): transition(model, a, b, k, k + 1) for a in leaving for b in model.reachable(a)}
    return MarkovChain(steps, states=model.states, initial=model.states[0], time=k)
