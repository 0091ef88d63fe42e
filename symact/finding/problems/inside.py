"""Under a root, a logarithm or a normal probability, elimination has to go first."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace

from sympy import Basic, Expr

from symact.algebra.outcomes import Stuck
from symact.errors import NotDeterminedError
from symact.finding.expressing import main_cases
from symact.finding.problems.eliminating import Worked, cases_of
from symact.finding.problems.problem import Answer, Problem
from symact.limits import tick
from symact.notation.nodes.roots import Least
from symact.notation.numbers import exact
from symact.notation.operations import rebuilt
from symact.notation.quantity import Quantity
from symact.numeric.evaluation import evaluate
from symact.proof.samples import needs_survival


def _is_rational(formula: Basic) -> bool:
    return bool(formula.is_Add or formula.is_Mul or (formula.is_Pow and formula.exp.is_Integer))


def _is_statistic(formula: Basic) -> bool:
    if not isinstance(formula, Quantity):
        return False
    is_random = any(part.is_random for part in formula.atoms(Quantity))
    return is_random or isinstance(formula.defined, Least)


def _is_function(formula: Basic) -> bool:
    """Of values that depend on survival."""
    if _is_rational(formula) or _is_statistic(formula):
        return False
    names = formula.free_symbols
    is_plain = all(isinstance(a, Expr) and a.free_symbols <= names for a in formula.args)
    return is_plain and any(map(needs_survival, formula.args))


def _is_constant(formula: Basic) -> bool:
    """Such as normal_quantile(0.95), which is a number, though to the algebra an unknown."""
    is_closed = isinstance(formula, Quantity) and not formula.free_symbols
    return is_closed and not formula.is_random and not needs_survival(formula)


def _has_function(formula: Basic) -> bool:
    if _is_constant(formula):
        return True
    if isinstance(formula, Least):
        return _has_function(formula.args[0])
    if _is_statistic(formula) and formula.defined != formula:
        return _has_function(formula.defined)
    return any(map(_has_function, formula.args)) if _is_rational(formula) else _is_function(formula)


@dataclass
class Clearing:
    """It puts what the problem `known` makes of them for the parts of a formula about lives."""

    known: Problem
    answer: Callable[[Problem], Answer]
    warnings: list[str] = field(default_factory=list)

    def __call__(self, formula: Basic, is_inside: bool = False) -> Basic:
        """Outside all functions, parts stay as they are."""
        tick()
        if _is_constant(formula):
            return exact(evaluate(formula))
        if not _has_function(formula):
            found = self._eliminated(formula) if is_inside and needs_survival(formula) else None
            return formula if found is None else found
        if _is_statistic(formula):
            return self(formula.defined, is_inside)
        is_inside |= _is_function(formula)
        return rebuilt(formula, [self(part, is_inside) for part in formula.args])

    def _eliminated(self, formula: Expr) -> Expr | None:
        """A number, or else a formula in the variables of the problem."""
        problem = replace(self.known, target=formula)
        with suppress(Stuck, NotDeterminedError):
            if len((found := self.answer(problem)).values) == 1:
                self.warnings += found.warnings
                return exact(found.values[0])
            cases = cases_of(problem, lambda reduce: Worked(reduce, problem).in_variables())
            first, *others = (each for _, each in main_cases(cases))
            return None if others else first
        return None


def from_inside(problem: Problem, answer: Callable[[Problem], Answer]) -> Answer | None:
    """The plain givens make numbers, or formulas in unknowns, of the arguments of functions."""
    if not any(map(_has_function, problem.formulas)):
        return None
    plain = [g for g in problem.givens if not (_has_function(g.left) or _has_function(g.right))]
    clearing = Clearing(replace(problem, givens=tuple(plain)), answer)
    if (cleared := problem.changed(clearing)) == problem:
        return None
    # What is left may be a problem in numbers, to which the givens about lives add nothing.
    pairs = list(zip(cleared.givens, problem.givens, strict=True))
    rest = replace(cleared, givens=tuple(new for new, old in pairs if old not in plain))
    is_apart = all(given.free_symbols.isdisjoint(rest.unknowns) for given in plain)
    found = answer(rest if rest.is_computable and is_apart else cleared)
    return replace(found, warnings=tuple(dict.fromkeys([*clearing.warnings, *found.warnings])))
