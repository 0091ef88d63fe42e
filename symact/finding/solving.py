"""`solve`: a value from the few that a question gives."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import zip_longest
from typing import Any

from sympy import Dummy, Expr, Rational, Symbol
from sympy.core.function import AppliedUndef

from symact.algebra.forms.atoms import DELTA
from symact.algebra.forms.form import Form
from symact.algebra.forms.readback import expression
from symact.algebra.outcomes import Stuck
from symact.algebra.reduction import Reducer
from symact.basis.basis import Basis
from symact.caching import cached
from symact.errors import ContradictionError, LimitError, NotDeterminedError, SymactError
from symact.finding.admissible import OutsideError
from symact.finding.answers import Worked
from symact.finding.expressing import express, fewest, finding, main_cases
from symact.finding.givens import Given, Problem, as_law, read_givens
from symact.finding.numerically import Answer, under_law, whole_unknown
from symact.finding.reduced import in_cases
from symact.limits import REPAIR_SECONDS, time_limit
from symact.notation.clock import models_in
from symact.notation.conditions import select_period
from symact.notation.quantity import Quantity
from symact.notation.variables import AGES, DURATIONS, WHOLE, i
from symact.numeric.evaluation import as_basis
from symact.proof.samples import needs_survival
from symact.proof.steps import Step
from symact.syntax.latex import escape_text, latex
from symact.syntax.text import text

_MOST_NAMED, _MOST_SHOWN = 8, 6  # givens in a formula; values found on the way


@dataclass(frozen=True, repr=False)
class Solution:
    """`values` holds every admissible answer, and `value` the only one.

    `steps` show the working, and `warnings` what is odd about the givens.

    >>> solve("A(x)", given=["adue(x) == 12", "i == 5%"])
    A_x = 1 − d ä_x    [proved]
    A_x = 0.4285714286    [put in the givens]
    """

    values: tuple[float, ...]
    warnings: tuple[str, ...]
    _problem: Problem
    _points: tuple[dict[Symbol, float], ...] = ()

    @property
    def value(self) -> float:
        if len(self.values) > 1:
            raise SymactError(f"there are several solutions, {self.values}; they are in .values")
        return self.values[0]

    def __float__(self) -> float:
        return self.value

    @cached
    def steps(self) -> tuple[Step, ...]:
        problem, lines = self._problem, list[Step]()
        with suppress(SymactError), finding(), time_limit(REPAIR_SECONDS):
            lines += [] if self._points else _working(problem)
        for value, point in zip(self.values, self._points or [{}] * len(self.values), strict=True):
            found = (item for item in point.items() if item[0] != problem.target)
            lines += [
                Step("solve the givens numerically", name, _shown(number)) for name, number in found
            ]
            reason = (
                "solve the givens numerically" if problem.target in point else "put in the givens"
            )
            lines.append(Step(reason, problem.target, _shown(value)))
        return tuple(lines)

    def to_dict(self, steps: bool = False) -> dict[str, Any]:
        """What `symact solve --json` prints. With several solutions, `value` lists them."""
        value = self.values[0] if len(self.values) == 1 else list(self.values)
        found = {"value": value, "values": list(self.values), "warnings": list(self.warnings)}
        return found | ({"steps": [str(step) for step in self.steps]} if steps else {})

    def __repr__(self) -> str:
        return "\n".join([*map(str, self.steps), *(f"warning: {each}" for each in self.warnings)])

    def _repr_latex_(self) -> str:
        rows = [f"{latex(s.lhs)} &= {latex(s.rhs)} && {escape_text(s.reason)}" for s in self.steps]
        rows += ["&" + escape_text(f"warning: {each}") for each in self.warnings]
        return r"$\displaystyle\begin{aligned} " + r" \\ ".join(rows) + r" \end{aligned}$"


def _shown(value: float) -> Rational:
    return Rational(f"{value:.10g}")


def _working(problem: Problem) -> Iterator[Step]:
    """A formula in the givens if one is proved, or else the values that they fix on the way."""
    known = [each.left for each in problem.givens if each.right.is_number]
    if len(known) == len(problem.givens) <= _MOST_NAMED and problem.target not in known and known:
        with suppress(NotDeterminedError):
            bare = [each.as_coeff_Mul()[1] for each in known]
            formula = express(problem.target, bare, given=list(problem.hypotheses))
            if problem.rate is not None or not _needs_rate(formula):
                yield Step("proved", problem.target, formula)
                return
    elements = [*([i] if problem.rate is None else []), *_elements(problem)]
    for element in [each for each in elements if each not in known][:_MOST_SHOWN]:
        with suppress(SymactError, Stuck):
            found = _eliminated(replace(problem, target=element)).values
            yield from (
                [Step("from the givens, by elimination", element, _shown(found[0]))]
                if len(found) == 1 and element != problem.target
                else []
            )


def _needs_rate(formula: Expr) -> bool:
    of_lives = (s for s in formula.atoms(Quantity) if s.kinds.keys() & {"w", "x", "c"})
    return i in formula.xreplace({symbol: Dummy() for symbol in of_lives}).free_symbols


def _cases(problem: Problem, work: Any) -> list[Any]:
    return [
        found
        for _, found in main_cases(
            in_cases(
                problem.formulas,
                problem.hypotheses,
                work,
                isinstance(problem.hypotheses.law, select_period),
            )
        )
    ]


def _elements(problem: Problem) -> list[Expr]:
    return list(_cases(problem, lambda reduce: Worked(reduce, problem).reduced.elements())[0])


def _worked(reduce: Reducer, problem: Problem, *zeros: Form) -> Answer:
    worked = Worked(reduce, problem, zeros)
    if not (found := worked.answer()).values and (more := worked.beyond_the_end()):
        return Worked(reduce, problem, [*zeros, *more]).answer()
    return found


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


def _eliminated(problem: Problem) -> Answer:
    """Cases of the unknowns each bring their roots. Cases of free variables must agree."""
    selects = isinstance(problem.hypotheses.law, select_period)
    cases = in_cases(problem.formulas, problem.hypotheses, partial(_in_a_case, problem), selects)
    main = [found for _, found in main_cases(cases)]
    answers = [each for each in main if isinstance(each, Answer)]
    tests = (form for case, _ in cases for form, _ in case.made)
    split = {name for form in tests for name in expression(form).free_symbols}
    is_open = answers or any(isinstance(each, OutsideError) for each in main)
    if split and is_open and all(split <= each.fixed for each in answers):
        answers = [each for _, each in cases if isinstance(each, Answer)]
        if answers:
            return _together(answers)
    if not answers:
        raise main[0]
    first = answers[0].values
    agree = all(
        len(a.values) == len(first) and all(map(math.isclose, a.values, first)) for a in answers
    )
    return answers[0] if agree else Answer()


def _together(answers: list[Answer]) -> Answer:
    if not all(each.values for each in answers):
        return Answer()
    points: dict[float, dict[Symbol, float]] = {}
    for each in answers:
        for value, point in zip_longest(each.values, each.points):
            if not any(math.isclose(value, other, rel_tol=1e-6) for other in points):
                points[value] = point or {}
    warnings = dict.fromkeys(warning for each in answers for warning in each.warnings)
    values = tuple(sorted(points))
    return Answer(values, tuple(warnings), tuple(points[value] for value in values))


def _answer(problem: Problem) -> Answer:
    law = problem.hypotheses.law
    is_explicit = (law is not None and not isinstance(law, select_period)) or any(
        any(models_in(f)) for f in problem.formulas
    )
    is_number = (
        not problem.givens and problem.rate is not None and problem.target.free_symbols <= {i}
    )
    is_explicit |= bool(is_number or whole_unknown(problem)) and not any(
        map(needs_survival, problem.formulas)
    )
    if is_explicit and not any(formula.has(AppliedUndef) for formula in problem.formulas):
        with suppress(Stuck):
            if (found := under_law(problem)).values:
                return found
    return _eliminated(problem)


def _enough(problem: Problem) -> tuple[Expr, ...]:
    """More givens that would settle the target: each gets a name of its own for its value."""
    law = problem.hypotheses.law
    names = set().union(*(part.free_symbols for part in (*problem.formulas, *filter(None, [law]))))
    free = sorted((s for s in names - {i} if s.name not in AGES | WHOLE | DURATIONS), key=str)
    rate = [i] if problem.rate is None and i in names else []
    if law is not None and not isinstance(law, select_period):
        options = [
            s for s in (*free, *rate, *sorted(names - {i, *free}, key=str)) if s != problem.target
        ]
        return fewest(options, lambda more: _settles_under_law(problem, more))
    options = [each for each in (*free, *_elements(problem)) if each != problem.target]

    def suffice(more: Sequence[Expr]) -> bool:
        values = (
            Given(each, Rational(1009 + 97 * n, 3001)) for n, each in enumerate(more) if each != i
        )
        other = replace(
            problem,
            givens=(*problem.givens, *values),
            rate=Rational(37, 601) if i in more else problem.rate,
        )
        worked = _cases(other, lambda reduce: Worked(reduce, other))
        return all(each.is_settled() for each in worked)

    return fewest([*options, *(rate if problem.target != i else [])], suffice)


def _settles_under_law(problem: Problem, more: Sequence[Expr]) -> bool:
    """By counting: each given fixes one unknown."""
    law = problem.hypotheses.law
    names = set().union(*(part.free_symbols for part in (*problem.formulas, *filter(None, [law]))))
    unknown = names - ({i} if problem.rate is not None else set())
    return len(unknown) - len(more) <= len(problem.givens) and not any(
        s.name in WHOLE for s in unknown - set(more)
    )


def solve(target: Any, given: Any = (), basis: Basis | None = None) -> Solution:
    """The value of `target`, from equations between any formulas, a law, or an assumption.

    `given` holds text, or is a mapping from formulas to values. A number is taken as rounded to
    the digits that are written. Too few givens raise `NotDeterminedError`, which names what would
    be enough, and givens that cannot agree raise `ContradictionError`.

    >>> solve("V(whole_life(40), 15)", given=["adue(40) == 13", "adue(55) == 9"]).value
    0.3076923076923077
    >>> round(solve("mu0", given="ConstantForce(mu0), abar(x) == 12.5, delta == 0.05").value, 9)
    0.03
    """
    given = list(given) if isinstance(given, Iterator) else given
    try:
        return _solved(target, given, basis)
    except NotDeterminedError:
        if as_basis(basis).survival is not None or (other := as_law(given)) is None:
            raise
    found = _solved(target, other[0], basis)
    return replace(found, warnings=(f"{other[1]} is taken to hold at every age", *found.warnings))


def _solved(target: Any, given: Any, basis: Basis | None) -> Solution:
    with finding():
        problem = read_givens(target, given, basis)
        try:
            found = _answer(problem)
        except ContradictionError:
            if problem.rounded_rate is None:
                raise
            problem = replace(problem, givens=(*problem.givens, problem.rounded_rate), rate=None)
            found = _answer(problem)
        if found.values:
            points = found.points if any(found.points) else ()
            return Solution(found.values, found.warnings, problem, points)
        enough: tuple[Expr, ...] = ()
        with suppress(LimitError, Stuck), time_limit(2 * REPAIR_SECONDS):
            enough = _enough(problem)
    raise NotDeterminedError(f"{text(problem.target)} is not determined by the givens", enough)
