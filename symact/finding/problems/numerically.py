"""A problem on a survival model, or without lives: each given is one equation in numbers."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from sympy import Basic, Dummy, Expr, S, Symbol

from symact.basis.basis import Basis
from symact.basis.laws import ConstantForce
from symact.errors import ContradictionError, NotDeterminedError, SymactError, UndefinedError
from symact.finding.closed import closed_form
from symact.finding.problems.admissible import outside
from symact.finding.problems.ages import is_only_an_age
from symact.finding.problems.problem import Answer, Problem, counts_in
from symact.finding.problems.roots.equations import Equation, Root, System
from symact.finding.problems.roots.floats import InFloats, has_arrays
from symact.finding.problems.roots.systems import answer_of, solutions
from symact.limits import REPAIR_SECONDS, tick, time_limit
from symact.notation.claims import Hypotheses
from symact.notation.conditional import plain
from symact.notation.conditions import whole
from symact.notation.quantity import Quantity
from symact.notation.variables import AGES, DURATIONS, WHOLE, i
from symact.numeric.evaluation import evaluate
from symact.proof.domain import Domain
from symact.proof.regions import POSITIVE_RATE
from symact.proof.samples import needs_survival
from symact.syntax.text import as_typed

MAX_WHOLE_UNKNOWN = 1200  # that is tried for a term: a century of months
_WITHOUT_ARRAYS = 130
_ANY_AGE = 100  # under a constant force, one is as good as another


def in_numbers(problem: Problem) -> Answer:
    """Closed forms go first where they rid the problem of an age, or of an unknown's sums."""
    system = system_of(_with_radix(problem))
    if (name := whole_unknown(problem)) is not None:
        return answer_of(_by_trial(system, name), [])
    free = [name for name in system.unknowns if name.name in AGES | DURATIONS | WHOLE]
    is_memoryless = isinstance(problem.model, ConstantForce)
    if (free and not problem.givens) or (is_memoryless and (free or len(system.unknowns) > 1)):
        with suppress(NotDeterminedError, ContradictionError, UndefinedError):
            closed = _in_closed_form(system, problem)
            if closed != system and (found := answer_of(*solutions(closed))).values:
                return found
    if is_memoryless and not any(map(counts_in, problem.formulas)):
        idle = (n for n in free if all(is_only_an_age(n, each) for each in problem.formulas))
        if ages := {name: S(_ANY_AGE) for name in idle if name.name in AGES}:
            return answer_of(*solutions(system_of(problem.at(ages))))
    return answer_of(*solutions(system))


def basis_of(problem: Problem) -> Basis:
    return Basis(problem.model, problem.rate, fractional=problem.hypotheses.fractional)


def system_of(problem: Problem) -> System:
    equations = (Equation(g.left, g.right, g.share, str(g)) for g in problem.givens)
    return System(tuple(equations), problem.target, basis_of(problem), _conditions(problem))


def _conditions(problem: Problem) -> tuple[Basic, ...]:
    """The evaluator tests what must be whole, and needs no anniversary or positive rate."""
    stated = problem.hypotheses.relations
    if not problem.unknowns:
        return stated
    found = Domain.of(tuple(problem.formulas), problem.hypotheses).conditions
    usual = [POSITIVE_RATE] if problem.rate is not None else []
    return tuple(c for c in found if c in stated or not (isinstance(c, whole) or c in usual))


def whole_unknown(problem: Problem) -> Symbol | None:
    """A term or the like, if it is the only unknown and no mere factor."""
    names = problem.unknowns
    if len(names) != 1 or not problem.givens:
        return None
    (name,) = names
    is_whole = name.name in WHOLE or whole(name) in problem.hypotheses.relations
    return name if is_whole else None


def _with_radix(problem: Problem) -> Problem:
    """A law does not say how many are born, so givens about survivors must."""
    law, radix = problem.model, Dummy("radix")
    if law is None or law.is_yearly or as_typed(law).isalpha():
        return problem
    if not any(map(counts_in, problem.formulas[1:])):
        return problem
    return problem.changed(
        lambda part: part.xreplace({s: radix * s for s in counts_in(part) if s.is_own()})
    )


def _in_closed_form(system: System, problem: Problem) -> System:
    """Each closed form brings the conditions under which it holds."""
    conditions = list(system.conditions)

    def closed(formula: Expr) -> Expr:
        if formula.has(Quantity) and problem.varying is None:
            with suppress(SymactError), time_limit(REPAIR_SECONDS):
                found = closed_form(formula, given=list(problem.hypotheses))
                conditions.extend(getattr(found, "provided", ()))
                return plain(found)
        tick()
        return formula

    sides = (replace(e, left=closed(e.left), right=closed(e.right)) for e in system.equations)
    equations, target = tuple(sides), closed(system.target)
    if (equations, target) == (system.equations, system.target):
        return system
    return System(equations, target, system.basis, tuple(conditions))


def without_law(problem: Problem) -> Problem | None:
    """In closed forms, if every formula has one."""
    closed = _in_closed_form(system_of(problem), problem)
    pairs = zip(problem.givens, closed.equations, strict=True)
    givens = tuple(replace(g, left=e.left, right=e.right, typed=str(g)) for g, e in pairs)
    found = replace(problem, target=closed.target, givens=givens, hypotheses=Hypotheses())
    if any(map(needs_survival, found.formulas)):
        return None
    names = found.unknowns | {i}
    own = (c for c in closed.conditions if c.free_symbols <= names and c != POSITIVE_RATE)
    return replace(found, hypotheses=Hypotheses.of(own))


def _by_trial(system: System, name: Symbol) -> list[Root]:
    numbers = range((MAX_WHOLE_UNKNOWN if has_arrays() else _WITHOUT_ARRAYS) + 1)

    def values(formula: Expr) -> Iterator[float]:
        """What floats miss is computed exactly, until a few numbers have had no value."""
        function, failures = InFloats(system, formula, [name]), 0
        for number, value in enumerate(function([(each,) for each in numbers])):
            if math.isnan(value) and failures < 3:
                failures += math.isnan(value := function.exactly([number]))
            yield value

    fitting = set(numbers)
    for equation in (each.away_from_nought() for each in system.equations):
        pairs = enumerate(zip(values(equation.left), values(equation.right), strict=True))
        close = equation.share * (1 + 1e-9) + 1e-10
        fitting &= {n for n, (a, b) in pairs if abs(a - b) <= close * abs(b)}
    if not fitting:
        words = "; ".join(each.words for each in system.equations)
        raise NotDeterminedError(
            f"no whole {name} up to {numbers[-1]} has {words}; "
            "a duration named t need not be whole, and first(k) takes an inequality"
        )
    broken = {n: system.at({name: n}).broken_condition() for n in sorted(fitting)}
    if None not in broken.values():
        raise outside(broken[min(fitting)])
    points = ({name: n} for n in broken if broken[n] is None)
    is_bounded = broken.get(numbers[-1], False) is not None
    return [
        Root(at, evaluate(system.target, system.basis, at=at), is_determined=is_bounded)
        for at in points
    ]
