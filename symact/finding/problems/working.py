"""The working of a solution, for a reader."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from sympy import Dummy, Expr, Rational

from symact.algebra.outcomes import Stuck
from symact.errors import NotDeterminedError, SymactError
from symact.finding.expressing import express
from symact.finding.problems.answers import eliminated
from symact.finding.problems.enough import elements
from symact.finding.problems.problem import Answer, Problem
from symact.finding.tasks import finding
from symact.limits import REPAIR_SECONDS, time_limit
from symact.notation.conditional import plain, without_guards
from symact.notation.quantity import Quantity
from symact.notation.variables import i
from symact.proof.steps import Step
from symact.syntax.unicode import pretty

_MOST_NAMED, _MOST_SHOWN = 8, 6  # givens in a formula; values found on the way


class ApproximateStep(Step):
    def __str__(self) -> str:
        return f"{pretty(self.lhs)} ≈ {pretty(self.rhs)}    [{self.reason}]"


def shown(value: float) -> Rational:
    return Rational(f"{value:.10g}")


def steps_of(problem: Problem, found: Answer) -> tuple[Step, ...]:
    target, stated = without_guards(problem.target), problem.stated
    lines = list[Step]()
    if problem.approximations and stated != problem.target:
        reason = "; ".join(rule.description for rule in problem.approximations)
        lines.append(ApproximateStep(reason, stated, target))
    elif stated is not None:
        target = stated
    if not any(found.points):
        with suppress(SymactError), finding(), time_limit(REPAIR_SECONDS):
            lines += _working(problem)
    for value, point in zip(found.values, found.points or [{}] * len(found.values), strict=True):
        others = (item for item in point.items() if item[0] != target)
        lines += [Step(_SOLVED, name, shown(number)) for name, number in others]
        lines.append(
            Step(_SOLVED if target in point else "put in the givens", target, shown(value))
        )
    return tuple(lines)


_SOLVED = "solve the givens numerically"


def _working(problem: Problem) -> Iterator[Step]:
    """A formula in the givens if one is proved, or else the values that they fix on the way."""
    known = [each.left for each in problem.givens if each.right.is_number]
    if len(known) == len(problem.givens) <= _MOST_NAMED and problem.target not in known and known:
        with suppress(NotDeterminedError):
            bare = [each.as_coeff_Mul()[1] for each in known]
            formula = plain(express(problem.target, bare, given=list(problem.hypotheses)))
            if problem.rate is not None or not _needs_rate(formula):
                yield Step("proved", without_guards(problem.target), formula)
                return
    if problem.model is not None:
        return
    options = [*([i] if problem.rate is None else []), *elements(problem)]
    for element in [each for each in options if each not in known][:_MOST_SHOWN]:
        with suppress(SymactError, Stuck):
            found = eliminated(replace(problem, target=element)).values
            if len(found) == 1 and element != problem.target:
                yield Step("from the givens, by elimination", element, shown(found[0]))


def _needs_rate(formula: Expr) -> bool:
    of_lives = (s for s in formula.atoms(Quantity) if s.kinds.keys() & {"w", "x", "c"})
    return i in formula.xreplace({symbol: Dummy() for symbol in of_lives}).free_symbols
