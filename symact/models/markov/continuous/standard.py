"""Ready-made models. An intensity that is left out is unspecified, or that of the basis."""

from collections.abc import Mapping
from typing import Any

from symact.errors import SymactError
from symact.models.markov.continuous.multi_state import MultiState
from symact.models.markov.formulas import read_continuous
from symact.notation.clock import at_time
from symact.notation.fields import with_checked_call
from symact.notation.named import register
from symact.notation.symbols.survival import mu
from symact.notation.variables import fresh, x, y
from symact.numeric.evaluation import read


@register
@with_checked_call
def alive_dead(
    age: Any = x, *, death: Any = None, delta: Any = None, mark: Any = "plain"
) -> MultiState:
    """The states "alive" and "dead". By default the force is that of the single-life symbols.

    >>> from symact import check, p, t, transition
    >>> check(transition(alive_dead(x), "alive", "alive", 0, t), p(x, t)).verdict
    'proved'
    """
    force = mu(x) if death is None else death
    return MultiState({("alive", "dead"): force}, age=age, delta=delta, mark=mark)


@register
@with_checked_call
def disability(
    age: Any = x,
    *,
    onset: Any = None,
    recovery: Any = None,
    death: Any = None,
    disabled_death: Any = None,
    delta: Any = None,
    mark: Any = "plain",
) -> MultiState:
    """The states "active", "disabled" and "dead". With `recovery=False` disability is permanent.

    >>> disability(recovery=False)
    MultiState([("active", "disabled"), ("active", "dead"), ("disabled", "dead")])
    """
    transitions = {
        ("active", "disabled"): onset,
        ("disabled", "active"): None if recovery is True else recovery,
        ("active", "dead"): death,
        ("disabled", "dead"): disabled_death,
    }
    if recovery is False:
        del transitions["disabled", "active"]
    return MultiState(transitions, age=age, delta=delta, mark=mark)


@register
@with_checked_call
def two_lives(
    x: Any = x,
    y: Any = y,
    *,
    first: Any = None,
    second: Any = None,
    shock: Any = 0,
    delta: Any = None,
    mark: Any = "plain",
) -> MultiState:
    """The states "both", "first" (only that life is alive), "second" and "neither".

    `first` and `second` are the lives' forces, by default that of the basis. `shock` is the
    intensity of their dying together.

    >>> from symact import check, joint, p, t, transition
    >>> check(transition(two_lives(x, y), "both", "both", 0, t), p(joint(x, y), t)).verdict
    'proved'
    """
    given = zip((first, second, shock), map(read, (x, y, x)), strict=True)
    own, other, both = (
        read_continuous("mu(x)" if force is None else force, "a force", age=age)
        for force, age in given
    )
    forces = {("both", "first"): other, ("both", "second"): own}
    forces |= {("first", "neither"): own, ("second", "neither"): other}
    forces |= {} if both == 0 else {("both", "neither"): both}
    force = None if delta is None else read_continuous(delta, "the force of interest")
    time = fresh("tuw", own, other, both, *([] if force is None else [force]))
    written = {key: at_time(formula, time) for key, formula in forces.items()}
    return MultiState(written, delta=force and at_time(force, time), mark=mark, time=time)


@register
@with_checked_call
def competing(causes: Any, age: Any = x, *, delta: Any = None, mark: Any = "plain") -> MultiState:
    """The state "active", and one for each cause of exit: a list, or a mapping to intensities.

    >>> competing({"death": 0.01, "lapse": 0.05})
    MultiState({("active", "death"): 0.01, ("active", "lapse"): 0.05})
    """
    if not isinstance(causes, Mapping | list | tuple):
        raise SymactError('the causes are a list, or a mapping such as {"death": 0.01}')
    forces = causes if isinstance(causes, Mapping) else dict.fromkeys(causes)
    transitions = {("active", cause): force for cause, force in forces.items()}
    return MultiState(transitions, age=age, delta=delta, mark=mark)
