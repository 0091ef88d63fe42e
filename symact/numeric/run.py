"""One exact evaluation: a precision, a survival curve, and what is already computed."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from sympy import Symbol

from symact.basis.curve import AGE, Curve
from symact.errors import NotAliveError, SymactError, UndefinedError
from symact.numeric.arithmetic import Arithmetic, Number

Point = dict[Symbol, Number]
Code = Callable[["Run", Point], Any]

NO_SURVIVAL = "this formula needs a survival model, such as sult"


@dataclass(frozen=True)
class CurveCode:
    curve: Curve
    hazard: Code
    force: Code
    limit: Code
    radix: Code


class Run(Arithmetic):
    def __init__(self, digits: int, survival: CurveCode | None, doubting: bool = False) -> None:
        super().__init__(digits)
        self.survival, self.doubting = survival, doubting
        self._first_age = 0 if survival is None else int(survival.curve.start)
        self._sharper: list[Run] = []
        self.memo: dict[Any, Any] = {}
        self.integrated = False
        self._hazards: dict[tuple[int, int], Number] = {}

    def sharper(self, digits: int) -> "Run":
        self.integrated = True  # as costly to repeat as an integral
        if digits not in self.memo:
            self.memo[digits] = Run(digits, self.survival, self.doubting)
            self._sharper.append(self.memo[digits])
        return self.memo[digits]

    def has_cancelled(self) -> bool:
        return self.cancelled or any(run.has_cancelled() for run in self._sharper)

    @property
    def code(self) -> CurveCode:
        if self.survival is None:
            raise SymactError(NO_SURVIVAL)
        return self.survival

    @property
    def limiting_age(self) -> Number:
        if "limit" not in self.memo:
            unlimited = self.code.curve.limit.is_infinite
            self.memo["limit"] = math.inf if unlimited else self.rational(self.code.limit(self, {}))
        return self.memo["limit"]

    def hazard(self, age: Fraction | int) -> Number | None:
        """The force accumulated up to `age`, or None if nobody gets there."""
        key = age.numerator, age.denominator  # a Fraction is slow to hash
        if key not in self._hazards:
            if age.numerator < self._first_age * age.denominator:
                start = self.code.curve.start
                raise UndefinedError(f"age {float(age):g} is below the first age, {start}")
            alive = age < self.limiting_age
            self._hazards[key] = self.inexact(self.code.hazard(self, {AGE: age})) if alive else None
        return self._hazards[key]

    def reached(self, age: Fraction | int) -> Number:
        hazard = self.hazard(age)
        if hazard is None:
            raise NotAliveError(f"nobody is alive at age {float(age):g}")
        return hazard

    def survivors(self, age: Fraction | int) -> Number:
        hazard = self.hazard(age)
        return (
            0 if hazard is None else self.multiply([self.code.radix(self, {}), self.exp(-hazard)])
        )

    def chance(self, age: Fraction | int, later: Fraction | int) -> Number:
        """lx(later)/lx(age), which has a value long after both have become too small to hold."""
        start, end = self.reached(age), self.hazard(later)
        return 0 if end is None else 1 if age == later else self.exp(start - end)

    def force(self, age: Fraction | int) -> Number:
        self.reached(age)
        return self.code.force(self, {AGE: age})
