"""What more would settle a target that the givens leave open."""

from collections.abc import Sequence
from dataclasses import replace

from sympy import Expr, Rational

from symact.finding.expressing import fewest, main_cases
from symact.finding.problems.eliminating import Worked, cases_of
from symact.finding.problems.givens import Given
from symact.finding.problems.problem import Problem
from symact.notation.variables import AGES, DURATIONS, WHOLE, i


def elements(problem: Problem) -> list[Expr]:
    """The plainest symbols that between them determine every formula of the problem."""
    cases = cases_of(problem, lambda reduce: Worked(reduce, problem).reduced.elements())
    return list(cases[0][1])


def enough(problem: Problem) -> tuple[Expr, ...]:
    """More givens that would settle the target: each gets a number of its own for its value."""
    names = problem.unknowns
    free = sorted((s for s in names - {i} if s.name not in AGES | WHOLE | DURATIONS), key=str)
    rate = [i] if i in names and problem.target != i else []
    if problem.model is not None:
        others = sorted(names - {i, *free}, key=str)
        options = [each for each in (*free, *rate, *others) if each != problem.target]
        return fewest(options, lambda more: _settle_on_model(problem, more))

    def suffice(more: Sequence[Expr]) -> bool:
        values = (Given(s, Rational(1009 + 97 * n, 3001)) for n, s in enumerate(more) if s != i)
        rate = Rational(37, 601) if i in more else problem.rate
        other = replace(problem, givens=(*problem.givens, *values), rate=rate)
        cases = cases_of(other, lambda reduce: Worked(reduce, other))
        return all(each.is_settled() for _, each in main_cases(cases))

    options = [each for each in (*free, *elements(problem)) if each != problem.target]
    return fewest([*options, *rate], suffice)


def _settle_on_model(problem: Problem, more: Sequence[Expr]) -> bool:
    """By counting: each given fixes one unknown."""
    left = problem.unknowns - set(more)
    return len(left) <= len(problem.givens) and not any(name.name in WHOLE for name in left)
