"""`solve`: a value from the few that a question gives."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from sympy import Expr, Symbol

from symact.algebra.outcomes import Stuck
from symact.basis.basis import Basis
from symact.basis.fractional import constant_force
from symact.caching import cached
from symact.errors import ContradictionError, NotDeterminedError, SymactError, UndefinedError
from symact.finding.problems.ages import older
from symact.finding.problems.answers import answer
from symact.finding.problems.discounting import written_out
from symact.finding.problems.enough import enough
from symact.finding.problems.inequalities import at_first_year
from symact.finding.problems.problem import Answer, Problem, first
from symact.finding.problems.stating.reading import Statement
from symact.finding.problems.ultimate import with_ultimate_values
from symact.finding.problems.working import steps_of
from symact.finding.reduced import in_cases
from symact.finding.tasks import finding
from symact.limits import REPAIR_SECONDS, tick, time_limit
from symact.notation.claims import Hypotheses
from symact.notation.conditions import Law
from symact.notation.fields import with_checked_call
from symact.notation.variables import i
from symact.proof.display import latex_rows, text_lines
from symact.proof.regions import ANY_RATE
from symact.proof.steps import Step
from symact.syntax.console import legible
from symact.syntax.latex import escape_text, latex


@dataclass(frozen=True, repr=False)
class Solution:
    """`values` holds every admissible answer, and `value` the only one.

    `steps` show the working. `warnings` say what is odd about the givens, whether the answer rests
    on an approximation, and whether there may be more answers.

    >>> solve("A(x)", given=["adue(x) == 12", "i == 5%"])
    A_x = 1 − d ä_x            [insurance and annuity]
        = 1 − 0.04761905·12    [put in the numbers]
        = 0.4285714286         [compute]
    """

    values: tuple[float, ...]
    warnings: tuple[str, ...]
    _problem: Problem
    _answer: Answer = Answer()

    @property
    def value(self) -> float:
        if len(self.values) > 1:
            raise SymactError(f"there are several solutions, {self.values}; they are in .values")
        return self.values[0]

    def __float__(self) -> float:
        return self.value

    @cached
    def steps(self) -> tuple[Step, ...]:
        return steps_of(self._problem, self._answer)

    def to_dict(self, steps: bool = False) -> dict[str, Any]:
        """What `symact solve --json` prints. With several solutions, `value` lists them."""
        value = self.values[0] if len(self.values) == 1 else list(self.values)
        found = {"value": value, "values": list(self.values), "warnings": list(self.warnings)}
        return found | ({"steps": [str(step) for step in self.steps]} if steps else {})

    @legible
    def __repr__(self) -> str:
        warnings = (f"warning: {each}" for each in self.warnings)
        return "\n".join([*text_lines(self.steps), *warnings])

    def _repr_latex_(self) -> str:
        rows = [row.replace("&≈", r"&\approx") for row in latex_rows(self.steps, latex)]
        rows += ["&" + escape_text(f"warning: {each}") for each in self.warnings]
        return r"$\displaystyle\begin{aligned} " + r" \\ ".join(rows) + r" \end{aligned}$"


@with_checked_call
def solve(target: Any, given: Any = (), basis: Basis | None = None) -> Solution:
    """The value of `target`, from equations between any formulas, a law, or an assumption.

    `given` holds text, or is a mapping from formulas to values. A number is taken as rounded to
    the digits that are written. An equation may end in a range, such as `for x < 70`, `for k = 0,
    1, 2` or `for all H`. The target `first(k)` is the least whole k that meets the inequalities.
    Too few givens raise `NotDeterminedError`, which names what would be enough, and givens that
    cannot agree raise `ContradictionError`.

    >>> solve("V(whole_life(40), 15)", given=["adue(40) == 13", "adue(55) == 9"]).value
    0.3076923076923077
    >>> solve("mu0", given="ConstantForce(mu0), abar(x) == 12.5, delta == 0.05").value
    0.03
    >>> solve("first(k)", given=["p(60, k) < 0.5", "sult"]).value
    29.0
    """
    with finding():
        statement = Statement.of(target, given, basis)
        try:
            return _solved(statement)
        except NotDeterminedError:
            tick()
            for other in statement.other_readings():
                with suppress(ContradictionError, NotDeterminedError):
                    return _solved(other)
            raise


def _solved(statement: Statement) -> Solution:
    """Uniform deaths that nobody asked for are named, unless another assumption does the same."""
    found = _on_its_law(statement)
    if not statement.takes_udd:
        return found
    with suppress(SymactError), time_limit(REPAIR_SECONDS):
        other = _on_its_law(replace(statement, items=(*statement.items, constant_force)))
        if other._answer.agrees_with(found._answer):
            return found
    warning = "the answer rests on udd, since the givens speak of whole years only"
    return replace(found, warnings=(*found.warnings, warning))


def _on_its_law(statement: Statement) -> Solution:
    """A law from some age on is tried as a model, which refuses the ages before."""
    problem = statement.problem()
    if isinstance(law := getattr(problem.hypotheses.law, "from_start", None), Law):
        with suppress(UndefinedError, NotDeterminedError, ContradictionError):
            hypotheses = replace(problem.hypotheses, law=law)
            return _solution(statement, replace(problem, hypotheses=hypotheses))
    return _solution(statement, problem)


def _solution(statement: Statement, problem: Problem) -> Solution:
    year: dict[Symbol, float] = {}
    try:
        if problem.target.has(first):
            problem, year = at_first_year(problem, answer)
        problem, found = _answered(with_ultimate_values(problem))
    except Stuck:
        raise NotDeterminedError(_obstacle(statement, problem)) from None
    if not found.values:
        more: tuple[Expr, ...] = ()
        with suppress(SymactError, Stuck), time_limit(2 * REPAIR_SECONDS):
            more = tuple(older(each, problem.origin) for each in enough(problem))
        raise NotDeterminedError(f"{statement.typed} is not determined by the givens", more)
    if year:
        found = replace(found, points=(year,) * len(found.values))
    rules = (f"the answer rests on {rule.description}" for rule in problem.approximations)
    return Solution(found.values, (*statement.notes, *rules, *found.warnings), problem, found)


def _answered(problem: Problem) -> tuple[Problem, Answer]:
    """If the givens have no solution: with the rate taken as rounded, or at a rate of 0 or less."""
    try:
        return problem, answer(problem)
    except (ContradictionError, NotDeterminedError) as error:
        tick()
        if problem.rounded_rate is not None and isinstance(error, ContradictionError):
            problem = replace(problem, givens=(*problem.givens, problem.rounded_rate), rate=None)
            return problem, answer(problem)
        if i not in problem.unknowns or any(i in c.free_symbols for c in problem.hypotheses):
            raise
        wider = replace(problem, hypotheses=Hypotheses.of([*problem.hypotheses, ANY_RATE]))
        with suppress(SymactError, Stuck), time_limit(REPAIR_SECONDS):
            if (found := answer(wider)).values:
                warning = "no rate above 0 fits the givens, so one of 0 or less is taken"
                return wider, replace(found, warnings=(warning, *found.warnings))
        raise


def _obstacle(statement: Statement, problem: Problem) -> str:
    """Which of the user's formulas the algebra cannot take."""
    parts = [(statement.typed, [problem.target])]
    parts += [(str(each), [each.left, each.right]) for each in problem.givens]
    for words, formulas in parts:
        try:
            plain = [written_out(each) for each in formulas]
            in_cases(plain, problem.hypotheses, bool, with_law=problem.model is None)
        except Stuck:
            return f"{words} is beyond the algebra of solve; on a survival model it is computed"
    return f"no answer was found for {statement.typed}: the givens are too many or too intricate"
