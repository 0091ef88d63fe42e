"""Single lives on arrays, from differences of the accumulated force."""

from collections.abc import Callable
from functools import cache

import numpy as np
from sympy import Basic, S, oo

from symact.basis.curve import Curve
from symact.notation.conditions import AGE
from symact.notation.differentiation import Differentiator
from symact.numeric.arrays import bounded
from symact.numeric.arrays.bounded import EPSILON, Bounded, Code
from symact.numeric.arrays.rows import Array, Rows, anywhere


class Lives:
    """Select lives find their age at selection in the column ENTRY."""

    def __init__(self, curve: Curve, compile: Callable[[Basic], Code]) -> None:
        self.curve, self._compile = curve, compile
        formulas = (curve.hazard, curve.force, curve.start, curve.limit, curve.radix)
        self._hazard, self._force, self._start, self._limit, self._radix = map(compile, formulas)
        ends = () if curve.limit is oo else (curve.limit,)
        self._kinks = [list(map(compile, k)) for k in (curve.kinks + ends, curve.select_kinks)]
        self.force_derivative = cache(self._force_derivative)

    def kinks(self, rows: Rows, since_selection: bool) -> list[Array]:
        return [kink(rows).value for kink in self._kinks[since_selection]]

    def _at(self, code: Code, rows: Rows, age: Array, otherwise: float) -> Bounded:
        alive = age >= self._start(rows).value
        rows.mark_for_fallback(~alive)
        if self.curve.limit is not oo:
            alive = alive & (bounded.gap(rows, Bounded(age), self._limit(rows)) < 0)
        if not anywhere(~alive):
            return code(rows.having(AGE, age))
        places = np.flatnonzero(rows.full(alive))
        value, error = np.full(rows.size, otherwise), np.zeros(rows.size)
        if len(places):
            value[places], error[places] = code(rows.having(AGE, age).take(places))
        return Bounded(value, error)

    def _between(self, rows: Rows, age: Array, later: Array) -> Bounded:
        """The force accumulated between two ages."""
        start = self._at(self._hazard, rows, age, np.nan)
        end = self._at(self._hazard, rows, later, np.inf)
        error, value = (
            start.error + end.error + EPSILON * np.abs(start.value),
            end.value - start.value,
        )
        if anywhere(value < 0):
            rows.mark_for_fallback((value < -error) & (age < later))
        return Bounded(value, error * (age != later))

    def force(self, rows: Rows, age: Array, span: Array = 0.0) -> Bounded:
        force = self._at(self._force, rows, age + span, np.nan)
        rows.mark_for_fallback(force.value < -force.error)
        return force

    def _force_derivative(self, order: int) -> Callable[["Lives", Rows, Array, Array], Bounded]:
        formula, derivative = self.curve.force, Differentiator({AGE: S.One})
        for _ in range(order):
            formula = derivative(formula)
        code = self._compile(formula)
        return lambda lives, rows, age, span: self._at(code, rows, age + span, np.nan)

    def survivors(self, rows: Rows, age: Array) -> Bounded:
        hazard = self._at(self._hazard, rows, age, np.inf)
        probability = bounded.exp(rows, Bounded(-hazard.value, hazard.error))
        return bounded.multiply([self._radix(rows), probability])

    def survivors_derivative(self, rows: Rows, age: Array) -> Bounded:
        factors = [Bounded(-1.0), self.survivors(rows, age), self.force(rows, age)]
        return bounded.multiply(factors, forgiving=True)

    def probability(self, rows: Rows, age: Array, span: Array) -> Bounded:
        hazard = self._between(rows, age, age + span)
        return bounded.exp(rows, Bounded(-hazard.value, hazard.error))

    def density(self, rows: Rows, age: Array, span: Array) -> Bounded:
        factors = [self.probability(rows, age, span), self.force(rows, age, span)]
        return bounded.multiply(factors, forgiving=True)

    def death(self, rows: Rows, age: Array, span: Array, defer: Array) -> Bounded:
        """Not as a difference of survival probabilities, which loses the digits of a small one."""
        hazard = self._between(rows, age + defer, age + defer + span)
        dying = Bounded(-np.expm1(-hazard.value), hazard.error * np.exp(-hazard.value))
        return bounded.multiply([self.probability(rows, age, defer), dying], forgiving=True)
