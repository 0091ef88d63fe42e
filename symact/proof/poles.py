"""The rules take the rates of a model to be finite. At a pole, only continuity carries a result."""

from sympy import Basic, Pow, Rel, Tuple, ceiling, floor, log

from symact.notation.clock import models_in
from symact.notation.conditions import TIME, Law
from symact.notation.operations import distinct_parts
from symact.notation.quantity import Quantity


def may_fail_at_a_pole(sides: Tuple, relation: str, law: Law | None) -> bool:
    graphs = (m for side in sides for m in models_in(side) if hasattr(m, "transitions"))
    if not any(_may_have_a_pole(part, law) for graph in graphs for part in distinct_parts(graph)):
        return False
    return relation in ("<", ">") or any(map(_jumps_with_a_model, distinct_parts(sides)))


def _may_have_a_pole(part: Basic, law: Law | None) -> bool:
    if isinstance(part, Quantity):
        return any(each is None or each.has_kinks for each in part.atoms(Law) or [law])
    is_smooth = isinstance(part, Pow) and part.exp.is_Integer and part.exp > 0
    return isinstance(part, Pow | log) and not is_smooth and part.args[0].has(TIME)


def _jumps_with_a_model(part: Basic) -> bool:
    if isinstance(part, Pow):  # the base may be 0
        return any(models_in(part.exp))
    return isinstance(part, Rel | floor | ceiling) and any(models_in(part))
