"""The answer to a problem: in numbers where it can be computed, and otherwise by elimination."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import zip_longest

from sympy import Eq, Rational, Symbol

from symact.algebra.forms.atoms import DELTA
from symact.algebra.forms.form import Form
from symact.algebra.forms.readback import expression
from symact.algebra.outcomes import Stuck
from symact.algebra.reduction import Reducer
from symact.basis.laws import ConstantForce
from symact.errors import ContradictionError, NotDeterminedError, SymactError, UndefinedError
from symact.finding.expressing import main_cases
from symact.finding.problems.discounting import written_out
from symact.finding.problems.eliminating import Worked, cases_of
from symact.finding.problems.inside import from_inside
from symact.finding.problems.numerically import in_numbers, without_law
from symact.finding.problems.problem import Answer, Problem
from symact.finding.problems.roots.systems import MORE_ROOTS
from symact.finding.problems.stating.laws import PiecewiseLaw
from symact.finding.problems.tabulating import on_tables
from symact.finding.reduced import GROWTH
from symact.limits import REPAIR_SECONDS, tick, time_limit
from symact.notation.claims import Hypotheses
from symact.notation.clock import models_in
from symact.notation.conditions import whole
from symact.notation.inference import needs
from symact.notation.variables import i
from symact.proof.steps import OPEN_QUESTION
from symact.syntax.text import text

_MOST_BRANCHES = 3  # divisors that are set to 0, one inside the case of another
_OTHER_FORCES = (Rational(1, 211), Rational(5))


def answer(problem: Problem) -> Answer:
    if isinstance(law := problem.hypotheses.law, PiecewiseLaw):
        return _on_partial_law(problem, law)
    if not problem.is_computable:
        return _without_model(problem)
    has_models = problem.model is not None or any(any(models_in(f)) for f in problem.formulas)
    if len(problem.unknowns) > 1 and not has_models:
        with suppress(Stuck):
            return eliminated(problem)
    if len(problem.unknowns) > 1 and isinstance(problem.model, ConstantForce):
        with suppress(Stuck, ContradictionError, NotDeterminedError, UndefinedError):
            if (closed := without_law(problem)) and (found := eliminated(closed)).values:
                return found
    try:
        if (found := in_numbers(problem)).values:
            return found
    except Stuck:
        pass
    except (ContradictionError, NotDeterminedError):
        if has_models or not _has_term_to_find(problem):
            raise
    with suppress(Stuck):  # which leaves the model aside
        return eliminated(problem)
    return Answer()


def _without_model(problem: Problem) -> Answer:
    try:
        if (found := from_inside(problem, answer) or eliminated(problem)).values:
            return found
    except Stuck:
        if (found := _on_listed_rates(problem)).values:
            return found
        raise
    return _on_listed_rates(problem)


def _on_listed_rates(problem: Problem) -> Answer:
    for problems in on_tables(problem):
        with suppress(SymactError, Stuck), time_limit(2 * REPAIR_SECONDS):
            first = answer(problems[0])
            if all(first.agrees_with(answer(each), 1e-13) for each in problems[1:]):
                return first
        tick()
    return Answer()


def _has_term_to_find(problem: Problem) -> bool:
    """Such as that of a loan, which algebra finds as if it need not be whole."""
    conditions = (c for formula in problem.formulas for c, _ in needs(formula))
    names = {name for c in conditions if isinstance(c, whole) for name in c.free_symbols}
    return any(name.name in "tsu" for name in names & problem.unknowns)


def _on_partial_law(problem: Problem, law: PiecewiseLaw) -> Answer:
    """An answer that is the same whatever the force is at the other ages rests on the law alone."""
    with suppress(SymactError):
        one, other = (
            answer(replace(problem, hypotheses=replace(problem.hypotheses, law=law.completed(f))))
            for f in _OTHER_FORCES
        )
        if one.values and not one.warnings and one.agrees_with(other, 1e-13):
            return one
    tick()
    return eliminated(problem)


def _worked(reduce: Reducer, problem: Problem, *zeros: Form) -> Answer:
    worked = Worked(reduce, problem, zeros)
    found: Answer | ContradictionError
    try:
        if not (found := worked.answer()).values and (more := worked.beyond_the_end()):
            return Worked(reduce, problem, [*zeros, *more]).answer()
    except ContradictionError as error:
        found = error
    if isinstance(found, Answer) and not found.values:
        return found
    answers, doubts = [found] if isinstance(found, Answer) else [], []
    for divisor in worked.set_aside():
        with suppress(ContradictionError):
            if (other := _where_nought(reduce, problem, zeros, divisor)).values:
                answers.append(other)
            else:
                doubts.append(f"there may be more solutions, with {text(expression(divisor))} == 0")
    if isinstance(found, ContradictionError) and not answers:
        raise found
    joined = answers[0] if len(answers) == 1 else _together(answers)
    return replace(joined, warnings=(*joined.warnings, *doubts))


def _where_nought(
    reduce: Reducer, problem: Problem, zeros: tuple[Form, ...], divisor: Form
) -> Answer:
    """The solutions that dividing by `divisor` has lost."""
    if divisor not in zeros and len(zeros) < _MOST_BRANCHES:
        with suppress(NotDeterminedError, *OPEN_QUESTION):
            line = divisor.linear_in(GROWTH) if divisor.atoms == {GROWTH} else None
            if line is not None and problem.rate is None:
                rate = expression(-line[1] / line[0]) - 1
                return _worked(reduce, replace(problem, rate=rate), *zeros)
            return _worked(reduce, problem, *zeros, divisor)
    return Answer()


def _in_a_case(problem: Problem, reduce: Reducer) -> Answer | ContradictionError:
    """With the rate as a symbol; then as a number, which may make more atoms alike."""
    rate = problem.rate
    try:
        if rate is None:
            return _worked(reduce, problem)
        if DELTA not in reduce(i).within:  # this case has a rate of its own
            return _worked(reduce, problem, reduce(i) - reduce(rate))
        found = _worked(reduce, problem) if rate > 0 else Answer()
        numeric = Reducer(reduce.scope, reduce.values | {i: reduce(rate)}, reduce.mortality)
        return found if found.values else _worked(numeric, problem)
    except ContradictionError as error:
        return error


def eliminated(problem: Problem) -> Answer:
    """Where a sum converges for some rates only, the rate that is given settles it."""
    problem = problem.changed(written_out) if problem.varying is not None else problem
    try:
        return _over_cases(problem)
    except Stuck:
        if problem.rate is None:
            raise
    known = Hypotheses.of([*problem.hypotheses, Eq(i, problem.rate, evaluate=False)])
    return _over_cases(replace(problem, hypotheses=known))


def _over_cases(problem: Problem) -> Answer:
    """Cases of the unknowns each bring their roots. Cases of free variables must agree."""
    cases = cases_of(problem, partial(_in_a_case, problem))
    main = [found for _, found in main_cases(cases)]
    answers = [each for each in main if isinstance(each, Answer)]
    tests = (form for case, _ in cases for form, _ in case.made)
    split = {name for form in tests for name in expression(form).free_symbols}
    if split and all(split <= each.fixed for each in answers):
        answers = [each for _, each in cases if isinstance(each, Answer)]
        if answers and all(split <= each.fixed for each in answers):
            return _together(answers)
        answers = [each for each in main if isinstance(each, Answer)]
    if not answers:
        raise main[0]
    return answers[0] if all(answers[0].agrees_with(each) for each in answers) else Answer()


def _together(answers: list[Answer]) -> Answer:
    if not all(each.values for each in answers):
        return Answer()
    points: dict[float, dict[Symbol, float]] = {}
    close = 1e-10 if any(MORE_ROOTS in each.warnings for each in answers) else 1e-13
    for each in answers:
        for value, point in zip_longest(each.values, each.points):
            if not any(math.isclose(value, other, rel_tol=close) for other in points):
                points[value] = point or {}
    warnings = dict.fromkeys(warning for each in answers for warning in each.warnings)
    values, fixed = tuple(sorted(points)), frozenset.intersection(*(a.fixed for a in answers))
    return Answer(values, tuple(warnings), tuple(points[value] for value in values), fixed)
