"""Two continuous formulas that agree at one point, and whose derivatives agree from there on.

With inequalities in place of equations, the order at that point is kept.
"""

from copy import copy
from typing import Any

from sympy import Basic, Derivative, Expr, Ge, Gt, Le, Lt, S, Symbol
from sympy.core.function import AppliedUndef

from symact.algebra.rules import Premise
from symact.deriving import conditions
from symact.deriving.methods.arguing import (
    REVERSED,
    Argument,
    C,
    argued,
    begun,
    closed,
    concluded,
    continued,
    goal,
    taken_over,
    weak,
)
from symact.deriving.methods.continuity import require_continuous
from symact.errors import SymactError
from symact.notation.inference import linear_coefficient, slack
from symact.notation.operations import at_most, below
from symact.syntax.text import text


def by_derivatives(
    kind: type[C], claim: Any, on: Any, at: Any, value: Argument, derivative: Argument, given: Any
) -> C:
    result, t = goal(kind, claim, given, on)
    point = result._read(at)
    if t in point.free_symbols or point.is_infinite:
        raise SymactError(f"the sides must be compared at a finite value that is free of {t}")
    is_forward = conditions.is_implied(at_most(point, t), result.conditions)
    if not is_forward and not conditions.is_implied(at_most(t, point), result.conditions):
        raise SymactError(f"give a condition that puts {t} on one side of {text(point)}")
    low, high = (point, t) if is_forward else (t, point)
    w = conditions.anonymous(result.lhs, result.rhs, point, t, *result.conditions)
    # Here w is the end of the range and t moves. That t stays in the range of its name is
    # required below, with the conditions of the derivatives.
    ends = (point, w) if is_forward else (w, point)
    at_end = (conditions.put(c, {t: w}) for c in (*conditions.ranges(t), *result.conditions))
    between = (*at_end, at_most(ends[0], t), at_most(t, ends[1]))
    for side in (result.lhs, result.rhs):
        require_continuous(side, t, between)
        if any(t in call.free_symbols for call in side.atoms(AppliedUndef)):
            result._premises = (Premise.SMOOTH_FUNCTIONS.value,)
    stated = copy(result)
    part = _derivatives(stated, t, at_most(point, t) if is_forward else below(t, point), derivative)
    w = conditions.anonymous(w, part.lhs, part.rhs, *between, *part.conditions)
    result = taken_over(result, part, t, w, [at_most(low, w), below(w, high)])
    result = continued(result, part, "Compare the derivatives of the two sides:")
    part = _values(stated, t, point, value)
    result = taken_over(result, part, t, point, ())
    result = continued(result, part, f"At `{t} == {text(point)}`:")
    is_equal = result.relation == "=="
    return concluded(
        result, "equal derivatives and one equal value" if is_equal else "the order is kept"
    )


def _derivatives(claim: C, t: Symbol, side: Basic, argue: Argument) -> C:
    given = conditions.pruned([*(_open_above(c, t) for c in claim.conditions), side])
    left, right = (
        Derivative(each, t) if t in each.free_symbols else S.Zero for each in (claim.lhs, claim.rhs)
    )
    relation = weak(claim.relation)
    start = begun(type(claim), left, given, claim._functions)
    return closed(
        start, argued(start, argue), REVERSED[relation] if isinstance(side, Lt) else relation, right
    )


def _open_above(condition: Basic, t: Symbol) -> Basic:
    """No derivative from the right is needed at the upper end."""
    if isinstance(condition, Ge | Le) and (linear_coefficient(slack(condition), t) or 0) < 0:
        return (Gt if isinstance(condition, Ge) else Lt)(*condition.args, evaluate=False)
    return condition


def _values(claim: C, t: Symbol, point: Expr, argue: Argument) -> C:
    given = (conditions.put(c, {t: point}) for c in claim.conditions)
    left, right = (conditions.put(side, {t: point}) for side in (claim.lhs, claim.rhs))
    known = conditions.pruned(c for c in given if c is not S.false)
    start = begun(type(claim), left, known, claim._functions)
    return closed(start, argued(start, argue), claim.relation, right)
