"""The working of a solution: chains of lemmas, and then the numbers put in.

The answer is known before, and never rests on the working.
"""

import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

from sympy import Expr, Pow, Rational
from sympy.concrete.expr_with_limits import ExprWithLimits

from symact.algebra.outcomes import Stuck
from symact.caching import cached
from symact.deriving.derivation import Derivation
from symact.deriving.deriver import NO_CHAIN, chain_between, chain_to
from symact.deriving.lines import replaced
from symact.deriving.moves.contracts import valuing
from symact.deriving.moves.valuing import is_of_contract
from symact.deriving.setting import OpenCase, Setting
from symact.errors import NotDeterminedError, SymactError
from symact.finding.expressing import express
from symact.finding.problems.ages import older
from symact.finding.problems.answers import eliminated
from symact.finding.problems.enough import elements
from symact.finding.problems.figures import Figures, figure, is_operation, outer_symbols, value_of
from symact.finding.problems.givens import Given
from symact.finding.problems.problem import Answer, Problem
from symact.finding.tasks import finding
from symact.limits import REPAIR_SECONDS, time_limit
from symact.notation.conditional import plain, without_guards
from symact.notation.conditions import Law
from symact.notation.quantity import Quantity
from symact.notation.symbols.survival import p, q
from symact.notation.variables import AGES, i
from symact.numeric.evaluation import evaluate
from symact.proof.samples import needs_survival
from symact.proof.steps import Step
from symact.syntax import written

Points = tuple[dict[Any, float], ...]  # the values of the unknowns in each solution
_MOST_NAMED, _MOST_SHOWN = 10, 8  # givens in a formula; equations or values on the way
_AIMED_SECONDS, _UNAIMED_SECONDS = 1.5, 0.5  # for a chain whose last line is known, or is not
_PUT_IN, _SOLVED = "put in the numbers", "solve"
_ON_BASIS, _FROM_GIVENS = "on the basis", "from the givens"
_FIRST = "the first case in which this holds"
_DIGITS = 10


def steps_of(problem: Problem, found: Answer) -> tuple[Step, ...]:
    if problem.typed is not None:  # a working would show all the lives at age 0
        return tuple(Step(_FROM_GIVENS, problem.typed, figure(v, _DIGITS)) for v in found.values)
    if (rate := problem.varying) is not None:  # which the symbols need not show
        problem = problem.changed(lambda part: part.xreplace({rate: i}))
    working = _Working(problem)
    points = found.points or ({},) * len(found.values)
    if points == ({},) and problem.model is None and problem.givens and problem.varying is None:
        names = sorted((n for n in problem.unknowns if n.name not in AGES), key=str)
        if not working.is_explicit():
            points = (working.values_of(names, found),)
    steps = [*working.inequalities(), *(working.equations(points) if points[0] else [])]
    for value, point in zip(found.values, points, strict=True):
        steps += working.from_point(point, value, found)
    return tuple(_at_the_ages_stated(step, problem.origin) for step in steps)


def _at_the_ages_stated(step: Step, origin: Expr | None) -> Step:
    left, right, lhs, rhs = (older(side, origin) for side in (*step.shown, step.lhs, step.rhs))
    return replace(step, lhs=lhs, rhs=rhs, written=(left, right))


@contextmanager
def _trying(seconds: float = REPAIR_SECONDS) -> Iterator[None]:
    with suppress(SymactError, Stuck, OpenCase), finding(), time_limit(seconds):
        yield


class _Working:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.target = problem, without_guards(problem.target)
        self.figures = Figures(problem)
        self.has_numbers = problem.model is not None and not problem.model.free_symbols
        # The lemmas are about the named laws, with symbols for their parameters.
        self.has_parameters = not self.has_numbers and _is_in_symbols(problem.model)
        # A law in numbers is computed, and a partial one has no lemmas.
        hypotheses = problem.hypotheses
        self.given = list(hypotheses if self.has_parameters else replace(hypotheses, law=None))

    def _approximated(self, stated: Expr | None, used: Expr) -> list[Step]:
        if not self.problem.approximations or stated is None or stated == used:
            return []
        reason = "; ".join(rule.description for rule in self.problem.approximations)
        return [Step(reason, stated, used, relation="≈", written=(stated, used))]

    def _in_givens(self, formula: Expr, apart: Given | None = None) -> Expr | None:
        """In the symbols whose values are given, but for that of `apart`."""
        givens = (g for g in self.problem.givens if g.right.is_number and g is not apart)
        using = [s for s in (g.left.as_coeff_Mul()[1] for g in givens) if s.has(Quantity)]
        with _trying(REPAIR_SECONDS / 2):
            if len(using) <= _MOST_NAMED:
                return plain(express(formula, using, given=self.given))
        return None

    @cached
    def formula(self) -> Expr | None:
        return self._in_givens(self.target)

    def is_explicit(self) -> bool:
        """Whether the target follows from the givens with nothing to solve."""
        return self.formula is not None and not self.figures.unknowns_in(self.formula)

    def values_of(self, options: Iterable[Expr], found: Answer) -> dict[Expr, float]:
        values: dict[Expr, float] = {}
        with _trying():
            for each in options:
                with suppress(NotDeterminedError):
                    problem = replace(self.problem, target=each)
                    other = found if each == self.target else eliminated(problem)
                    values |= {each: other.values[0]} if len(other.values) == 1 else {}
        return values

    def inequalities(self) -> list[Step]:
        """Those of `first`, in the year that was found."""
        steps = []
        for test in self.problem.inequalities:
            if all(side.is_Number for side in test.args):
                continue
            sides = written.written(test.lhs), written.written(test.rhs)
            steps.append(Step(_FIRST, test.lhs, test.rhs, relation=test.rel_op, written=sides))
            with _trying():
                left, right = (self.figures.put_in(side) for side in sides)
                steps.append(replace(steps[-1], reason=_PUT_IN, written=(left, right)))
        return steps

    def equations(self, points: Points) -> list[Step]:
        """The givens that have to be solved, opened up and in numbers."""
        found, givens = list[list[Step]](), self.problem.givens
        by_symbols = sorted(givens, key=lambda given: given in self.figures.given.values())
        with _trying():
            for given in (by_symbols if self.problem.model is None else givens)[:_MOST_SHOWN]:
                if len(found) < len(points[0]) or self.problem.model is not None:
                    found += filter(None, [self._equation(given, points)])
        return [step for each in found for step in each]

    def _equation(self, given: Given, points: Points) -> list[Step]:
        sides = [without_guards(side) for side in (given.left, given.right)]
        steps = self._approximated(given.stated_left, sides[0])
        for place, side in enumerate(sides):
            steps += (links := self._opened(side, given))
            sides[place] = links[-1].shown[1] if links else written.written(side)
        if not steps and not self.problem.is_computable and given in self.figures.given.values():
            return []
        steps += self._values_in(*sides)
        left, right = (self.figures.put_in(side, apart=given) for side in sides)
        powers = map(value_of, left.atoms(Pow) | right.atoms(Pow))
        if not all(self._has_value(each, point) for each in powers for point in points):
            return []  # the lemmas are those of a rate above 0, and may divide by it
        is_same = value_of(left - right) == value_of(sides[0] - sides[1])
        reason = "given" if is_same else f"given; {_PUT_IN}"
        return [
            *steps,
            Step(reason, written.plain(sides[0]), written.plain(sides[1]), written=(left, right)),
        ]

    def _has_value(self, line: Expr, point: dict[Any, float]) -> bool:
        try:
            is_open = needs_survival(line) or not line.free_symbols <= point.keys()
            return is_open or math.isfinite(evaluate(line, at=point))
        except SymactError:
            return False

    def _opened(self, formula: Expr, apart: Given | None = None) -> list[Step]:
        """To the parameters of the law, to annuities and insurances, or to what is given."""
        symbols, end = outer_symbols(formula), None
        if self.problem.varying is not None:  # the lemmas are those of level interest
            return []
        with _trying():
            if self.has_parameters and symbols:
                return _links(chain_to(formula, [], self.given, _UNAIMED_SECONDS))
            if self.problem.is_computable and not self.problem.unknowns & {i}:
                end = self._without_contracts(formula)
            elif any(self.figures.value(each, apart) is None for each in symbols):
                end = self._in_givens(formula, apart) if apart else self.formula
        if (
            end is None
            or end == formula
            or (self.problem.is_computable and end.has(ExprWithLimits))
        ):
            return []
        with _trying():
            if links := _links(chain_between(formula, end, self.given, _AIMED_SECONDS)):
                return links
        return [] if self.has_numbers else [_link(NO_CHAIN, formula, end, formula)]

    def _without_contracts(self, formula: Expr) -> Expr:
        line, setting = written.written(formula), None
        for _ in range(2):  # a reserve, and then its premium
            for symbol in filter(is_of_contract, outer_symbols(line)):
                setting = setting or Setting((formula,), self.given)
                for rewrite in valuing(symbol, (), setting):
                    line = replaced(line, symbol, rewrite.result)
        return written.plain(line)

    def _values_in(self, *lines: Expr) -> Iterator[Step]:
        """Those of the symbols that the basis gives, each once."""
        symbols = (each for line in lines for each in outer_symbols(line))
        for symbol in symbols if self.problem.is_computable else ():
            if symbol not in self.figures.told and (value := self.figures.value(symbol)):
                self.figures.told.add(symbol)
                yield _number(_ON_BASIS, symbol, value)

    def _with_numbers(self, links: list[Step], is_shown: bool) -> list[Step]:
        """The last line in numbers, after the values that it needs."""
        line = links[-1].shown[1] if links else written.written(self.target)
        if not is_operation(line) or (not links and outer_symbols(line) == [line.args[-1]]):
            return []
        values, numbers = list(self._values_in(line)), self.figures.put_in(line)
        if (value := value_of(numbers)) == written.plain(line) or not (
            value.is_number and value.is_finite
        ):
            return values
        left = None if is_shown and not values else self.target
        return [*values, Step(_PUT_IN, self.target, value, written=(left, numbers))]

    def _plainest(self, found: Answer) -> list[Step]:
        """Where no formula leads to the target, the values on which it rests."""
        stated = {each.args[:2] for each in self.figures.given if isinstance(each, p | q)}
        if self.problem.varying is not None:
            return []
        with _trying():
            options = (each for each in elements(self.problem) if each != self.target)
            new = [e for e in options if e not in self.figures.given and e.args[:2] not in stated]
            values = self.values_of(new[:_MOST_SHOWN], found)
            return [_number(_FROM_GIVENS, *pair) for pair in values.items()]
        return []

    def from_point(self, point: dict[Expr, float], value: float, found: Answer) -> list[Step]:
        """What the equations give, and from that the target."""
        self.figures.take(point)
        steps = [_number(_SOLVED, *pair) for pair in point.items() if pair[0] != self.target]
        if self.target in point:
            return [*steps, _number(_SOLVED, self.target, value)]
        if self.problem.stated in point:  # the year of `first`
            return steps
        steps += (approximated := self._approximated(self.problem.stated, self.target))
        links = self._opened(self.target)
        with _trying():
            links += self._with_numbers(links, bool(links or approximated))
        if links and links[-1].reason == _PUT_IN:
            return [*steps, *links, _number("compute", self.target, value, goes_on=True)]
        if self.problem.is_computable and (self.figures.point or not self.problem.givens):
            is_plain = links or self.problem.approximations or self.problem.stated is None
            last = _number(_ON_BASIS, self.target if is_plain else self.problem.stated, value)
            return [*steps, *links, last]
        links = links or self._plainest(found)
        return [*steps, *links, _number(_FROM_GIVENS, self.target, value)]


def _is_in_symbols(law: Law | None) -> bool:
    return law is not None and all(each.is_Symbol or each.is_Integer for each in law.args)


def _number(reason: str, left: Expr, value: float, goes_on: bool = False) -> Step:
    sides = (None if goes_on else left, figure(value, _DIGITS))
    return Step(reason, left, Rational(f"{value:.{_DIGITS}g}"), written=sides)


def _link(reason: str, left: Expr, right: Expr, first: Expr | None) -> Step:
    return Step(reason, left, right, written=(first, right))


def _links(chain: Derivation | None) -> list[Step]:
    return [] if chain is None or chain.lhs == chain.rhs else list(chain._links)
