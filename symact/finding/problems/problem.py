"""A problem, ready to be worked out: with values for variables, and approximations applied."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import Any

from sympy import Basic, Expr, Function, Rel, S, Symbol
from sympy.core.function import AppliedUndef

from symact.basis.basis import Basis
from symact.errors import SymactError
from symact.finding.problems.givens import Given
from symact.notation.approximations import ByItsAnnuity, Rule, rules_in, with_approximations
from symact.notation.claims import Hypotheses
from symact.notation.conditions import Law, select_period
from symact.notation.quantity import Quantity
from symact.notation.substitution import substituted
from symact.notation.variables import RATES, i
from symact.notation.varying_interest import VaryingRate, with_interest
from symact.numeric.evaluation import RATE_FROM, evaluate
from symact.proof.samples import needs_survival
from symact.syntax.text import text

first = Function("first")  # in a target: the least whole value that meets the inequalities
_COUNTS = {"lx", "lx_prime", "dx", "Lx", "Tx", "Dx", "Nx", "Sx", "Cx", "Mx", "Rx"}


def counts_in(formula: Expr) -> list[Quantity]:
    """The symbols that grow with the number of lives, and those of a user's, which may."""
    symbols = formula.atoms(Quantity)
    return [each for each in symbols if type(each).__name__ in _COUNTS or not each.is_own()]


class PartialLaw(Law, abstract=True):
    """A law whose survival function is left unspecified at some ages."""


@dataclass(frozen=True)
class Answer:
    """No values: the givens do not determine the target."""

    values: tuple[float, ...] = ()
    warnings: tuple[str, ...] = ()
    points: tuple[dict[Symbol, float], ...] = ()  # what was found in numbers, for each value
    fixed: frozenset[Symbol] = frozenset()  # the variables that the givens determine

    def agrees_with(self, other: "Answer", share: float = 1e-9) -> bool:
        pairs = zip_longest(self.values, other.values, fillvalue=math.nan)
        return all(math.isclose(a, b, rel_tol=share) for a, b in pairs)


@dataclass(frozen=True)
class Problem:
    target: Expr
    givens: tuple[Given, ...]
    hypotheses: Hypotheses
    rate: Expr | None  # i, if it is known and level
    rounded_rate: Given | None = None  # its source, if that has so many digits as to be rounded
    inequalities: tuple[Basic, ...] = ()  # those that `first` speaks of
    approximations: tuple[Rule, ...] = ()
    stated: Expr | None = None  # the target, before approximations and varying interest went in
    varying: VaryingRate | None = None  # interest that changes with time, which the formulas hold
    origin: Symbol | None = None  # the age that the formulas count as 0
    typed: Expr | None = None  # the target, if each life was moved to age 0 on a law of its own
    ultimate: Law | None = None  # a table for all but the select lives

    @property
    def formulas(self) -> list[Expr]:
        return [self.target, *(side for each in self.givens for side in (each.left, each.right))]

    @property
    def model(self) -> Law | None:
        """The law, if it gives survival at every age."""
        law = self.hypotheses.law
        return None if isinstance(law, select_period | PartialLaw) else law

    @property
    def unknowns(self) -> set[Symbol]:
        parts = (*self.formulas, *filter(None, [self.hypotheses.law]))
        names = set().union(*(part.free_symbols for part in parts))
        return names if self.rate is None else names - {i}

    @property
    def is_computable(self) -> bool:
        """Whether every formula is a number, once its variables have values."""
        if any(formula.has(AppliedUndef) for formula in self.formulas):
            return False
        return self.model is not None or not any(map(needs_survival, self.formulas))

    def changed(self, change: Callable[[Any], Any]) -> "Problem":
        return replace(
            self,
            target=change(self.target),
            givens=tuple(given.changed(change) for given in self.givens),
            inequalities=tuple(
                c.func(*map(change, c.args), evaluate=False) for c in self.inequalities
            ),
        )

    def at(self, values: dict[Basic, Expr]) -> "Problem":
        conditions = (substituted(c, values) for c in self.hypotheses)
        found = self.changed(lambda part: substituted(part, values))
        return replace(found, hypotheses=Hypotheses.of(conditions))


def as_problem(target: Expr, items: list[Any], basis: Basis) -> Problem:
    equations = [each for each in items if isinstance(each, Given)]
    givens, values = _without_values(equations, basis)
    rate = values.pop(i, None)
    rates = (g for g in equations if g.left in RATES.values() and g not in givens)
    rounded = next((g for g in rates if 0 < 200 * g.rounding <= abs(g.right)), None)
    values = {name: substituted(value, values) for name, value in values.items()}
    others = (*items, basis.survival, basis.fractional)
    conditions = [c for c in others if c is not None and not isinstance(c, Given | Rule)]
    inequalities = _inequalities(target, conditions)
    conditions = [_placed(c, values) for c in conditions if c not in inequalities]
    problem = Problem(target, tuple(givens), Hypotheses.of(conditions), None, rounded, inequalities)
    problem = problem.changed(lambda part: substituted(part, values))
    problem = replace(problem, stated=problem.target)
    if isinstance(rate, VaryingRate):
        problem = replace(problem.changed(lambda part: with_interest(part, rate)), varying=rate)
    elif rate is not None:
        if rate.has(S.ComplexInfinity) or not evaluate(rate) > -1:
            raise SymactError("the interest rate must be above -100%")
        problem = replace(problem, rate=rate)
    return _approximated(problem, [each for each in items if isinstance(each, Rule)])


def _placed(condition: Any, values: dict[Basic, Expr]) -> Any:
    found = substituted(condition, values) if isinstance(condition, Basic) else condition
    if found is S.false and isinstance(condition, Rel):
        raise SymactError(f"the condition {text(condition)} fails for the values that are given")
    return found


def _without_values(equations: list[Given], basis: Basis) -> tuple[list[Given], dict[Basic, Expr]]:
    """The equations that do more than give a variable its value, and those values."""
    givens, values = [], dict[Basic, Expr]() if basis.i is None else {i: basis.i}
    for each in equations:
        name = i if each.left in RATE_FROM else each.left
        is_value = each.right.is_number or (each.left == i and isinstance(each.right, VaryingRate))
        if isinstance(name, Symbol) and name not in values and is_value:
            values[name] = RATE_FROM.get(each.left, lambda value: value)(each.right)
        elif each.left.is_Symbol and name not in (i, *values) and _is_between_variables(each):
            values = {k: substituted(v, {name: each.right}) for k, v in values.items()} | {
                name: substituted(each.right, values)
            }
        else:
            givens.append(each)
    return givens, values


def _is_between_variables(given: Given) -> bool:
    """Such as y == x + 5."""
    names = given.right.free_symbols
    return not given.right.has(Quantity, AppliedUndef) and names.isdisjoint([i, given.left])


def _inequalities(target: Expr, conditions: Iterable[Any]) -> tuple[Basic, ...]:
    sought = set().union(*(call.free_symbols for call in target.atoms(first)))
    relations = [c for c in conditions if isinstance(c, Rel)]
    for each in relations:
        if sought.isdisjoint(each.free_symbols) and needs_survival(each):
            raise SymactError(
                f"{text(each)} is an inequality about lives; "
                "the target first(k) asks for the first whole k at which one holds"
            )
    return tuple(c for c in relations if sought & c.free_symbols)


def _approximated(problem: Problem, rules: list[Rule]) -> Problem:
    """Where nothing else says how deaths fall within the year, an insurance follows its annuity."""
    named = [rule for formula in problem.formulas for rule in rules_in(formula)]
    if not rules and not named:
        return problem
    hypotheses = problem.hypotheses
    is_open = hypotheses.law is None and hypotheses.fractional is None
    more = [ByItsAnnuity()] if is_open and [r.on_failure for r in rules] == [False] else []
    problem = replace(problem, givens=tuple(replace(g, stated_left=g.left) for g in problem.givens))
    found = problem.changed(lambda part: with_approximations(part, [*rules, *more]))
    used = rules if found != problem else []
    return replace(found, approximations=tuple(dict.fromkeys([*used, *named])))
