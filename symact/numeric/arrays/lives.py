"""Single lives on arrays, from differences of the accumulated force."""

from collections.abc import Callable

import numpy as np
from sympy import Basic

from symact.basis.curve import AGE, Curve
from symact.numeric.arrays import bounded
from symact.numeric.arrays.bounded import EPSILON, Bounded, Code
from symact.numeric.arrays.rows import Array, Rows


class Lives:
    def __init__(self, curve: Curve, compile: Callable[[Basic], Code]) -> None:
        self.curve = curve
        formulas = (curve.hazard, curve.force, curve.limit, curve.radix)
        self._hazard, self._force, self.limit, self._radix = map(compile, formulas)

    def _at(self, code: Code, rows: Rows, age: Array, otherwise: float) -> Bounded:
        rows.spoil(early := ~(age >= float(self.curve.start)))
        alive = ~early & (bounded.gap(rows, Bounded(age), self.limit(rows)) < 0)
        if np.all(alive):
            return code(rows.having(AGE, age))
        places = np.flatnonzero(rows.full(alive))
        value, error = np.full(rows.size, otherwise), np.zeros(rows.size)
        if len(places):
            value[places], error[places] = code(rows.having(AGE, age).take(places))
        return Bounded(value, error)

    def _between(self, rows: Rows, age: Array, later: Array) -> Bounded:
        """The force accumulated between two ages."""
        start, end = (
            self._at(self._hazard, rows, age, np.nan),
            self._at(self._hazard, rows, later, np.inf),
        )
        error = start.error + end.error + EPSILON * np.abs(start.value)
        return Bounded(end.value - start.value, np.where(age == later, 0.0, error))

    def force(self, rows: Rows, age: Array, span: Array = 0.0) -> Bounded:
        return self._at(self._force, rows, age + span, np.nan)

    def survivors(self, rows: Rows, age: Array) -> Bounded:
        hazard = self._at(self._hazard, rows, age, np.inf)
        chance = bounded.exp(rows, Bounded(-hazard.value, hazard.error))
        return bounded.multiply([self._radix(rows), chance])

    def slope(self, rows: Rows, age: Array) -> Bounded:
        factors = [Bounded(-1.0), self.survivors(rows, age), self.force(rows, age)]
        return bounded.multiply(factors, forgiving=True)

    def chance(self, rows: Rows, age: Array, span: Array) -> Bounded:
        hazard = self._between(rows, age, age + span)
        return bounded.exp(rows, Bounded(-hazard.value, hazard.error))

    def density(self, rows: Rows, age: Array, span: Array) -> Bounded:
        factors = [self.chance(rows, age, span), self.force(rows, age, span)]
        return bounded.multiply(factors, forgiving=True)

    def death(self, rows: Rows, age: Array, span: Array, defer: Array) -> Bounded:
        """Not as a difference of two chances to live, which loses the digits of a small one."""
        hazard = self._between(rows, age + defer, age + defer + span)
        dying = Bounded(-np.expm1(-hazard.value), hazard.error * np.exp(-hazard.value))
        return bounded.multiply([self.chance(rows, age, defer), dying], forgiving=True)
