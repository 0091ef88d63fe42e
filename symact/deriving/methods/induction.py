"""Induction on a whole variable, from one or more first values."""

from collections.abc import Sequence
from copy import copy
from typing import Any

from sympy import Basic, Expr, S, Symbol

from symact.deriving import conditions
from symact.deriving.methods.arguing import (
    Argument,
    C,
    ages_alive,
    argued,
    begun,
    closed,
    concluded,
    continued,
    formula,
    goal,
    require_free,
    taken_over,
)
from symact.deriving.premises import read_variables
from symact.errors import SymactError
from symact.notation.conditions import whole
from symact.notation.inference import linear_coefficient
from symact.notation.operations import at_most
from symact.syntax.text import text


def by_induction(
    kind: type[C],
    claim: Any,
    on: Any,
    start: Any,
    base: Any,
    step: Argument,
    given: Any,
    for_all: Any,
) -> C:
    result, n = goal(kind, claim, given, on)
    first = result._read(start)
    bases: Sequence[Argument] = base if isinstance(base, list | tuple) else [base]
    if n in first.free_symbols or first.is_infinite or not bases:
        raise SymactError(f"induction needs a first value that is finite and free of {n}")
    _require_rising_ages(result, n)
    counted = [whole(n - first), at_most(first, n)]
    missing = (c for c in counted if not conditions.is_implied(c, result.conditions))
    result.conditions = conditions.narrowed(result.conditions, missing)
    stated, general = copy(result), read_variables(for_all) - {n}
    if general & first.free_symbols:  # or a step could rest on a later case
        raise SymactError("the first value must be free of the variables in for_all")
    for place, argue in enumerate(bases):
        part = _case(stated, n, first + place, (), argue)
        result = taken_over(result, part, n, first + place, ())
        heading = f"For `{n} == {text(first + place)}`:"
        result = continued(
            result, part, f"By induction on `{n}`. {heading}" if not place else heading
        )
    result = _stepped(result, stated, n, first, len(bases), step, general)
    for variable in general:
        _require_general(variable, result, stated)
    return concluded(result, f"by induction on `{n}`")


def _require_general(variable: Basic, result: C, claim: C) -> None:
    """A hypothesis for all values of a variable must be shown for all of them."""
    require_free(variable, result.conditions)
    more = [c for c in result.conditions if c not in claim.conditions]
    if variable in result._fixed or any(variable in c.free_symbols for c in more):
        raise SymactError(f"the hypothesis is for all {variable}, but the proof is not")


def _require_rising_ages(claim: C, n: Symbol) -> None:
    """Or a case might rest on one that has no value, since nobody is alive in it."""
    for age in (age for side in (claim.lhs, claim.rhs) for age in ages_alive(side)):
        rise = linear_coefficient(age, n)
        if rise is None or rise < 0:
            raise SymactError(f"induction needs ages that do not fall with {n}, unlike {text(age)}")


def _at(claim: C, n: Symbol, value: Expr, more: Sequence[Basic]) -> tuple[C, Expr]:
    """A chain that starts at the left side for this value, and the right side."""
    given = [conditions.put(c, {n: value}) for c in (*conditions.ranges(n), *claim.conditions)]
    if S.false in given:
        raise SymactError(f"the conditions of the claim exclude {n} = {text(value)}")
    left, right = (conditions.put(side, {n: value}) for side in (claim.lhs, claim.rhs))
    return begun(type(claim), left, conditions.pruned([*more, *given]), claim._functions), right


def _case(
    claim: C, n: Symbol, value: Expr, more: Sequence[Basic], argue: Argument, *hypotheses: C
) -> C:
    start, end = _at(claim, n, value, more)
    return closed(start, argued(start, argue, *hypotheses), claim.relation, end)


def _stepped(
    result: C, claim: C, n: Symbol, first: Expr, depth: int, step: Argument, general: set[Basic]
) -> C:
    counted = [whole(n - first), at_most(first, n)]
    cases = (_at(claim, n, n + place, counted) for place in range(depth))
    hypotheses = [
        start._supposing(claim.relation, end, general, "by the hypothesis") for start, end in cases
    ]
    part = copy(_case(claim, n, n + depth, counted, step, *hypotheses))
    discharged = [hypothesis._assumed[0] for hypothesis in hypotheses]
    part._assumed = tuple(each for each in part._assumed if each not in discharged)
    supposed = {at for at, fact in part._cited if (fact._origin or fact) in hypotheses}
    part._cited = tuple(pair for pair in part._cited if pair[0] not in supposed)
    # The step serves every value w from which it leads to one no later than n.
    w = conditions.anonymous(claim.lhs, claim.rhs, first, n, *result.conditions, *part.conditions)
    context = [whole(w - first), at_most(first, w), at_most(w + depth, n)]
    known = " and ".join(formula(n + place) for place in range(depth))
    heading = f"Suppose that it holds for {known}. Then"
    return continued(taken_over(result, part, n, w, context), part, heading)
