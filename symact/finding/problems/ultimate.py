"""An ultimate table beside givens about select lives."""

from dataclasses import replace

from sympy import Rational

from symact.basis.basis import Basis
from symact.finding.problems.enough import elements
from symact.finding.problems.givens import Given
from symact.finding.problems.problem import Problem, counts_in
from symact.finding.problems.roots.linear import DIGITS
from symact.notation.selection import select
from symact.notation.symbols.survival import lx, p
from symact.notation.variables import i
from symact.numeric.evaluation import evaluate
from symact.numeric.exact.arithmetic import as_fraction
from symact.syntax.text import text


def with_ultimate_values(problem: Problem) -> Problem:
    """The table's values for the ultimate lives become givens, so nothing else rests on it."""
    if problem.ultimate is None:
        return problem
    basis = Basis(problem.ultimate, problem.rate, fractional=problem.hypotheses.fractional)
    known = {i} if problem.rate is not None else set()
    symbols = [e for e in elements(problem) if not e.has(select) and e.free_symbols <= known]
    if any(map(counts_in, problem.formulas)):
        symbols += [lx(each.args[0]) for each in symbols if isinstance(each, p)][:1]
    values = (as_fraction(evaluate(each, basis, DIGITS)) for each in symbols)
    givens = (
        Given(each, Rational(*value.as_integer_ratio()), typed=f"{text(each)} from the table")
        for each, value in zip(symbols, values, strict=True)
    )
    return replace(problem, givens=(*problem.givens, *givens))
