"""Other models seen once a year, as chains."""

from collections.abc import Iterable, Mapping
from typing import Any

from sympy import Add, Basic, Expr, S, Tuple

from symact.errors import SymactError
from symact.models.lives.decrements import Decrements
from symact.models.lives.statuses import life
from symact.models.markov.continuous.multi_state import MultiState
from symact.models.markov.discrete.matrices import states_of, stored
from symact.models.markov.symbols import transition
from symact.models.pensions.service_table import ServiceTable
from symact.notation.conditions import TIME
from symact.notation.labels import Label
from symact.notation.substitution import substituted
from symact.notation.symbols.survival import p, q
from symact.notation.variables import fresh
from symact.numeric.evaluation import read

Fields = tuple[Tuple, Tuple, Tuple]  # of a chain


def converted(model: Any, other: Any) -> Fields:
    if isinstance(model, MultiState):
        if other is not None:
            raise SymactError("a MultiState model has its own age")
        return _of_states(model)
    if isinstance(model, Decrements):
        raise SymactError("name the life and its age, as in MarkovChain.of(life(40, model))")
    lives = [
        each if isinstance(each, life) else read(each)
        for each in (model, other)
        if each is not None
    ]
    return _of_life(*lives) if len(lives) == 1 else _of_two_lives(*lives)


def _chain(steps: Mapping[Any, Expr], time: Expr, states: Iterable[Label] = ()) -> Fields:
    """It starts in its first state. Its rows add up to 1 by construction, so are not tried."""
    names = states_of([steps], states)
    rows: dict[Label, dict[Label, Expr]] = {a: {} for a in names}
    for (a, b), probability in steps.items():
        rows[Label(a)][Label(b)] = substituted(probability, {time: TIME})
    later = stored({a: row or {a: S.One} for a, row in rows.items()}, names)
    return Tuple(0, Tuple(), later), Tuple(*names), Tuple(Tuple(names[0], 1))


def _older(w: Basic, years: Expr) -> Basic:
    return w.replacing(x=w.x + years) if isinstance(w, life) else w + years


def _of_life(x: Basic) -> Fields:
    """A life with several causes of exit has a state for each."""
    k = fresh("kjh", x)
    w = _older(x, k)
    exits = getattr(w, "causes", None) or {Label("dead"): w}
    if Label("alive") in exits:
        raise SymactError('no cause may be named "alive", which is the first state')
    leaving = {("alive", name): q(part) for name, part in exits.items()}
    # The rows of a service table need not balance, so there staying takes the rest.
    staying = 1 - Add(*leaving.values()) if w.has(ServiceTable) else p(w)
    steps = {("alive", "alive"): staying, **leaving}
    return _chain(steps, k)


def _of_two_lives(x: Basic, y: Basic) -> Fields:
    """The states say who is alive."""
    k = fresh("kjh", x, y)
    (px, py), (qx, qy) = ([probability(_older(w, k)) for w in (x, y)] for probability in (p, q))
    from_both = {"both": px * py, "first": px * qy, "second": qx * py, "neither": qx * qy}
    steps = {("both", b): probability for b, probability in from_both.items()}
    steps |= {("first", "first"): px, ("first", "neither"): qx}
    steps |= {("second", "second"): py, ("second", "neither"): qy}
    return _chain(steps, k)


def _of_states(model: MultiState) -> Fields:
    k, leaving = fresh("kjh", model), (a for a in model.states if model.exits(a))
    steps = {(a, b): transition(model, a, b, k, k + 1) for a in leaving for b in model.reachable(a)}
    return _chain(steps, k, model.states)
