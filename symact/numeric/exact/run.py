"""One exact evaluation: a precision, a survival curve, and what is already computed."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from sympy import Symbol

from symact.basis.curve import Curve
from symact.basis.schedule import ENDLESS
from symact.caching import cached
from symact.errors import NotAliveError, SymactError, UndefinedError
from symact.notation.conditions import AGE, ENTRY
from symact.numeric.exact.arithmetic import Arithmetic, Number

Point = dict[Symbol, Number]
Code = Callable[["Run", Point], Any]
Years = Fraction | int

NO_SURVIVAL = "this formula needs a survival model, such as sult"
_FAR = 256  # years, beyond which a costly hazard is followed only while anyone is left


@dataclass(frozen=True)
class CurveCode:
    curve: Curve
    hazard: Code
    force: Code
    start: Code
    limit: Code
    radix: Code
    kinks: list[Code]
    select_kinks: list[Code]
    select: "CurveCode | None"
    costly: bool  # whether the hazard takes a sum or an integral


class Run(Arithmetic):
    def __init__(self, digits: int, survival: CurveCode | None, doubting: bool = False) -> None:
        super().__init__(digits)
        self.survival, self.doubting = survival, doubting
        self._sharper: list[Run] = []
        self.memo: dict[Any, Any] = {}
        self.integrated = False
        self._lives: dict[Years | None, Life] = {}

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

    def life(self, entry: Years | None = None) -> "Life":
        """Lives selected at the age `entry`, or ultimate ones."""
        if entry not in self._lives:
            select = None if entry is None else self.code.select
            self._lives[entry] = Life(self, select or self.code, entry if select else None)
        return self._lives[entry]

    @property
    def limiting_age(self) -> Number:
        return self.life().limit

    def places(self, codes: list[Code]) -> list[Years]:
        return [self.rational(code(self, {})) for code in codes]


class Life:
    """Works from differences of the accumulated force, not from ratios of tiny numbers."""

    def __init__(self, run: Run, code: CurveCode, entry: Years | None) -> None:
        self.run, self.code, self.entry = run, code, entry
        self.point: Point = {} if entry is None else {ENTRY: entry}
        self._hazards: dict[tuple[int, int], Number] = {}

    @cached
    def start(self) -> Years:
        return self.run.rational(self.code.start(self.run, self.point))

    @cached
    def limit(self) -> Number:
        limit = self.code.limit(self.run, self.point)
        return math.inf if limit > ENDLESS // 2 else self.run.rational(limit)

    def hazard(self, age: Years) -> Number | None:
        """The force accumulated up to `age`, or None if nobody gets there."""
        key = age.numerator, age.denominator  # a Fraction is slow to hash
        if key not in self._hazards:
            if age < self.start:
                raise UndefinedError(self._too_young(age))
            found = None
            if age < self.limit:
                found = self.run.inexact(self.code.hazard(self.run, {**self.point, AGE: age}))
            self._hazards[key] = found
        return self._hazards[key]

    def _too_young(self, age: Years) -> str:
        if self.entry is None:
            return f"age {float(age):g} is below the first age, {float(self.start):g}"
        lacking = (year for entry, year in self.code.curve.lacking if entry == self.entry)
        since = next(lacking, age - self.entry)
        life = f"[{float(self.entry):g}]+{float(since):g}"
        whole = "; the age at selection must be whole" if self.entry.denominator != 1 else ""
        return f"the model has no rate for the select life {life}{whole}"

    def reached(self, age: Years) -> Number:
        hazard = self.hazard(age)
        if hazard is None:
            raise NotAliveError(f"nobody is alive at age {float(age):g}")
        return hazard

    def survivors(self, age: Years) -> Number:
        run, hazard = self.run, None if self._has_faded(self.start, age) else self.hazard(age)
        if hazard is None:
            return 0
        return run.multiply([self.code.radix(run, self.point), run.exp(-hazard)])

    def _has_faded(self, age: Years, later: Years) -> bool:
        span = _FAR
        while self.code.costly and age + span < later:
            hazard = self.hazard(age + span)
            if hazard is None or hazard - self.reached(age) > 10 * self.run.digits + 1000:
                return True
            span *= 2
        return False

    def probability(self, age: Years, later: Years) -> Number:
        """lx(later)/lx(age), which has a value long after both have become too small to hold."""
        start, end = self.reached(age), None if self._has_faded(age, later) else self.hazard(later)
        if end is None or age == later:
            return int(age == later)
        if end < start and age < later and self.run.add([start, -end]):
            raise UndefinedError(f"survival rises between ages {float(age):g} and {float(later):g}")
        return self.run.exp(start - end)

    def force(self, age: Years) -> Number:
        self.reached(age)
        force = self.code.force(self.run, {**self.point, AGE: age})
        if self.run.drop_noise(force) < 0:
            raise UndefinedError(f"the force of mortality is negative at age {float(age):g}")
        return force
