"""Givens that state interest which changes with time."""

from itertools import combinations
from typing import Any

from sympy import And, S

from symact.basis.interest import read_interest
from symact.errors import SymactError
from symact.finding.problems.givens import General, Given
from symact.finding.problems.stating.laws import bounds_of
from symact.notation.operations import below, branched
from symact.notation.variables import delta, i, k, t


def with_varying_interest(target: Any, items: list[Any]) -> list[Any]:
    """With one given for `delta == 0.01*t`, or for `i == 4% for t < 5` and its sequels."""
    pieces = [e for e in items if isinstance(e, General) and e.given.left in (i, delta)]
    if pieces:
        kinds = {(e.given.left, e.variable) for e in pieces}
        if len(kinds) > 1 or pieces[0].variable not in (t, k):
            raise SymactError("give each piece of the interest as i, or each as delta, for t or k")
        _refuse_overlaps(pieces)
        formula = branched(*((e.given.right, And(S.true, *e.conditions)) for e in pieces))
        rate = read_interest(formula, is_force=pieces[0].given.left == delta)
        whole = Given(i, rate, typed="; ".join(map(str, pieces)))
        return [whole, *(each for each in items if each not in pieces)]
    return [_by_time(each, target, items) or each for each in items]


def _refuse_overlaps(pieces: list[General]) -> None:
    for one, other in combinations(pieces, 2):
        if not (_ends_before(one, other) or _ends_before(other, one)):
            raise SymactError(f"the ranges overlap in {one} and in {other}")


def _ends_before(one: General, other: General) -> bool:
    """Two ranges may share a moment, but not a year."""
    (_, end, _, is_open), (start, _, is_later, _) = bounds_of(one), bounds_of(other)
    shares_a_year = one.variable == k and end == start and not (is_open or is_later)
    return below(start, end) is S.false and not shares_a_year


def _by_time(item: Any, target: Any, items: list[Any]) -> Given | None:
    """Where nothing else speaks of t, it can only be the time."""
    if not isinstance(item, Given) or item.left not in (i, delta):
        return None
    others = (target, *(e for e in items if isinstance(e, Given) and e is not item))
    if item.right.free_symbols != {t} or any(t in each.free_symbols for each in others):
        return None
    return Given(i, read_interest(item.right, is_force=item.left == delta), typed=str(item))
