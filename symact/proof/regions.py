"""Regions: the cases that cover the points at which some conditions hold."""

from collections.abc import Iterable
from dataclasses import replace

from sympy import Basic, Symbol

from symact.algebra.cases import Case, explore
from symact.algebra.forms.atoms import DELTA
from symact.algebra.forms.form import Form
from symact.algebra.ordering.signs import POSITIVE, RELATIONS
from symact.algebra.outcomes import Stuck, Undefined
from symact.algebra.reduction import Reducer
from symact.algebra.scope import Split
from symact.notation.conditions import whole
from symact.notation.operations import above
from symact.notation.variables import i

Regions = tuple[Case, ...]

POSITIVE_RATE, ANY_RATE = above(i, 0), above(i, -1)


def within_ranges(symbols: Iterable[Symbol], ranges: Iterable[Basic]) -> Regions:
    """`ranges` make single variables whole, or bound them by whole numbers."""
    case = Case.of(symbols)
    facts = case.facts
    for condition in ranges:
        form = case.values[condition.args[0]]
        if isinstance(condition, whole):
            facts = facts.with_whole(*form.atoms)
        elif condition == POSITIVE_RATE:
            facts = facts.assuming(Form.of(DELTA), POSITIVE)
        elif condition != ANY_RATE:  # which exp(delta) - 1 always meets
            facts = facts.assuming(form - int(condition.rhs), RELATIONS[condition.rel_op])
    return (replace(case, facts=facts),)


def meeting(regions: Regions, *conditions: Basic) -> Regions:
    """The parts of `regions` that may meet the conditions. None is left only if none does."""
    for condition in conditions:
        regions = tuple(part for region in regions for part in _parts(region, condition))
    return regions


def _parts(region: Case, condition: Basic) -> list[Case]:
    """A condition that cannot be reduced is left out, which only asks more of the proof."""

    def work(case: Case) -> Case | None:
        reduce = Reducer(case.scope(), case.values)
        if isinstance(condition, whole):
            return case.assuming_whole(reduce(condition.args[0]))
        return case if reduce.holds(condition) else None

    try:
        return [found for _, found in explore(region, work) if isinstance(found, Case)]
    except Stuck:
        return [region]


def imply(regions: Regions, condition: Basic) -> bool:
    """Whether the condition is known to hold throughout the regions."""
    try:
        if not isinstance(condition, whole):
            return all(Reducer(r.scope(), r.values).holds(condition) for r in regions)
        forms = ((r, Reducer(r.scope(), r.values)(condition.args[0])) for r in regions)
        return all(region.facts.is_whole(form.cancelled()) for region, form in forms)
    except (Stuck, Split, Undefined):
        return False
