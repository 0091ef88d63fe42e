"""A result at particular values of its variables."""

from copy import copy
from typing import Any

from sympy import S, Tuple

from symact.deriving import conditions
from symact.deriving.methods.arguing import C, formula, require_free
from symact.errors import SymactError
from symact.numeric.evaluation import read_variable
from symact.proof.checking import read_given
from symact.proof.steps import Step
from symact.syntax.written import written


def instance(result: C, at: dict[str, Any], given: Any, reason: str) -> C:
    if not result.steps:
        raise SymactError("at() takes a result, and this derivation has no link yet")
    values = {read_variable(name): result._read(value) for name, value in at.items()}
    for name, value in values.items():
        require_free(name, result.conditions)
        if name in result._fixed:
            raise SymactError(f"a premise of this result is about one value of {name} only")
        if name not in Tuple(result.lhs, result.rhs, *result.conditions).free_symbols:
            raise SymactError(f"this result has no variable {name}")
        if value.has(S.Infinity, S.NegativeInfinity):
            raise SymactError(f"a result holds for finite values of {name} only")
    own = [*result.conditions, *conditions.ranges(result.lhs, result.rhs, *result.conditions)]
    needs = [conditions.put(condition, values) for condition in own] + read_given(given)[0]
    needs += conditions.for_values(values.values())
    if S.false in needs:
        raise SymactError("these values lie outside the conditions of the result")
    left, right = (conditions.put(side, values) for side in (result.lhs, result.rhs))
    found = copy(result)
    found.conditions = type(result)(left - right, given=conditions.pruned(needs)).conditions
    if not values:
        return found
    found.lhs, found._start, found.relation = left, None, "=="
    words = " and ".join(f"{formula(value)} for {formula(name)}" for name, value in values.items())
    sides = (written(left), written(right))
    link = Step(reason or f"put {words}", left, right, relation=result.relation, written=sides)
    found = found._with_link(link)
    found._origin = result._origin or result
    return found
