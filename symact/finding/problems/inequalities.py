"""`first(k)`: the least whole number for which some inequalities hold."""

import operator
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace

from sympy import Basic, Rational, S, Symbol

from symact.errors import NotDeterminedError, SymactError, UndefinedError
from symact.finding.problems.inside import Clearing
from symact.finding.problems.numerically import MAX_WHOLE_UNKNOWN, basis_of
from symact.finding.problems.problem import Answer, Problem, first
from symact.finding.problems.roots.equations import System
from symact.finding.problems.roots.floats import InFloats, has_arrays
from symact.limits import tick
from symact.notation.quantity import Quantity
from symact.notation.substitution import substituted
from symact.notation.variables import i
from symact.proof.samples import needs_survival
from symact.syntax.text import text

_HOLDS = {
    "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "!=": operator.ne
}  # fmt: skip
_CLEAR = 1e-8  # floats decide a comparison whose sides differ by this share
_MOST_UNDEFINED = 20  # years in a row without a value, after one with a value, end the search

Solve = Callable[[Problem], Answer]


def at_first_year(problem: Problem, answer: Solve) -> tuple[Problem, dict[Symbol, float]]:
    """The problem with the first year put in, and that year."""
    call, *others = problem.target.atoms(first)
    name = call.args[0]
    if others or len(call.args) > 1 or not name.is_Symbol:
        raise SymactError("first takes one variable, as in first(k)")
    if not problem.inequalities:
        raise SymactError(f"first({name}) needs an inequality in {name} among the givens")
    problem = _with_constants(problem, name, answer)
    tests = sorted(problem.inequalities, key=lambda test: test.has(Quantity))
    problem = replace(problem, target=problem.target.xreplace({call: name}), inequalities=())
    undefined, failure = -MAX_WHOLE_UNKNOWN, None
    for year in _worth_trying(problem, tests, name):
        tick()
        try:
            if all(_holds(test, problem, {name: S(year)}, answer) for test in tests):
                met = replace(problem, inequalities=tuple(tests), stated=problem.target)
                return met.at({name: S(year)}), {name: float(year)}
            undefined = 0
        except UndefinedError as error:
            undefined, failure = undefined + 1, error
        if undefined > _MOST_UNDEFINED:
            break
    words = " and ".join(map(text, tests))
    beyond = f"; beyond them, {failure}" if failure and undefined > 0 else ""
    raise NotDeterminedError(f"no whole {name} of those tried has {words}{beyond}")


def _with_constants(problem: Problem, name: Symbol, answer: Solve) -> Problem:
    """An unknown that is the same in every year, such as a premium, is found once."""
    if any(name in given.free_symbols for given in problem.givens):
        return problem
    bare = replace(problem, inequalities=())
    if problem.model is None and problem.givens:
        clearing = Clearing(bare, answer)
        tests = [
            c.func(*(clearing(a, True) for a in c.args), evaluate=False)
            for c in problem.inequalities
        ]
        cleared = replace(problem, givens=(), inequalities=tuple(tests))
        target = problem.target.xreplace({first(name): name})
        if (
            target.free_symbols <= {name}
            and not needs_survival(target)
            and _is_computable(cleared, tests, name)
        ):
            return cleared
    names = set().union(*(test.free_symbols for test in problem.inequalities))
    values = {}
    for other in sorted(names & replace(bare, target=S.Zero).unknowns, key=str):
        with suppress(NotDeterminedError):
            if len(found := answer(replace(bare, target=other)).values) == 1:
                values[other] = Rational(f"{found[0]:.15g}")
    if not values or replace(bare, target=S.Zero).unknowns - set(values) or i in values:
        return problem
    return replace(problem.at(values), givens=()) if problem.model is not None else problem


def _worth_trying(problem: Problem, tests: list[Basic], name: Symbol) -> Iterable[int]:
    """All the years, but for those that floats rule out."""
    years = range(MAX_WHOLE_UNKNOWN + 1)
    if problem.givens or not has_arrays() or not _is_computable(problem, tests, name):
        return years
    system = System((), problem.target, basis_of(problem), ())
    failing = set()
    with suppress(SymactError):
        for test in tests:
            sides = (InFloats(system, side, [name])([(y,) for y in years]) for side in test.args)
            for year, a, b in zip(years, *sides, strict=True):
                if abs(a - b) > _CLEAR * (abs(a) + abs(b)) and not _HOLDS[test.rel_op](a, b):
                    failing.add(year)
    return [year for year in years if year not in failing]


def _is_computable(problem: Problem, tests: list[Basic], name: Symbol) -> bool:
    sides = (replace(problem, target=side) for test in tests for side in test.args)
    return all(each.is_computable and each.unknowns <= {name} for each in sides)


def _holds(test: Basic, problem: Problem, values: dict[Basic, Basic], answer: Solve) -> bool:
    gap = substituted(test.lhs, values) - substituted(test.rhs, values)
    found = (gap,) if gap.is_Rational else answer(replace(problem.at(values), target=gap)).values
    if len(found) != 1:
        ((name, year),) = values.items()
        raise NotDeterminedError(f"the givens do not say whether {text(test)} for {name} = {year}")
    return bool(_HOLDS[test.rel_op](found[0], 0))
