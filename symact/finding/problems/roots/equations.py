"""Equations in numbers, once the unknowns have values, and what is known of their roots."""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

from sympy import Add, Basic, Dummy, Expr, Ge, Gt, Le, Lt, Rational, S, Symbol

from symact.basis.basis import Basis
from symact.errors import LimitError, SymactError, UndefinedError
from symact.finding.problems.roots.linear import DIGITS
from symact.notation.clock import models_in
from symact.notation.inference import linear_coefficient, slack
from symact.notation.variables import AGES, DURATIONS, RateAlias, i
from symact.numeric.evaluation import Setting, evaluate, read_point
from symact.numeric.exact.arithmetic import as_fraction
from symact.proof.samples import needs_survival
from symact.syntax.text import text

Point = dict[Symbol, Any]
_MOST_BITS = 10_000  # in a fraction; a search meets numbers such as exp(-10^12)
_REACH = {"rate": 100.0, "time": 1200.0, "parameter": 1e4, "amount": 1e15}


@dataclass(frozen=True)
class Equation:
    """The sides may differ by `share` of the right one. `words` are the givens behind it."""

    left: Expr
    right: Expr
    share: float = 0.0
    words: str = ""

    @property
    def zero(self) -> Expr:
        return self.left - self.right

    def away_from_nought(self) -> "Equation":
        """Sides are compared by their ratio, so 0 is measured against the largest number stated."""
        size = max([S.One, *map(abs, self.left.atoms(Rational))])
        return replace(self, left=self.left + size, right=size) if self.right == 0 else self


@dataclass(frozen=True)
class Unknown:
    """It lies between `low` and `high`, where those are given, and is sought within `reach`."""

    symbol: Symbol
    low: float | None
    high: float | None
    reach: float

    @property
    def is_time(self) -> bool:
        return self.symbol.name in AGES | DURATIONS

    def __str__(self) -> str:
        low = -self.reach if self.low is None else self.low
        high = (self.low or 0) + self.reach if self.high is None else self.high
        return f"{self.symbol} from {low:.3g} to {high:.3g}"


@dataclass(frozen=True)
class Root:
    point: Point
    value: float
    misfit: float = 0.0  # as a share of what the rounding allows
    is_exact: bool = True
    is_determined: bool = True
    is_redundant: bool = False  # whether some equation says nothing new
    loose: frozenset[Symbol] = frozenset()  # the unknowns that the equations leave free

    @property
    def settled(self) -> dict[Symbol, float]:
        return {name: float(v) for name, v in self.point.items() if name not in self.loose}


@dataclass(frozen=True)
class System:
    """`point` holds the unknowns that have been found."""

    equations: tuple[Equation, ...]
    target: Expr
    basis: Basis
    conditions: tuple[Basic, ...]
    point: Point = field(default_factory=dict)

    def unknowns_in(self, *formulas: Expr) -> list[Symbol]:
        law = self.basis.survival
        parts = (*formulas, *([law] if law and any(map(needs_survival, formulas)) else []))
        names = set().union(*(part.free_symbols for part in parts))
        known = {*self.point, *([] if self.basis.i is None else [i])}
        return sorted(names - known, key=Symbol.sort_key)

    @property
    def unknowns(self) -> list[Symbol]:
        sides = (side for each in self.equations for side in (each.left, each.right))
        return self.unknowns_in(self.target, *sides)

    def at(self, more: Point) -> "System":
        exact = {n: Rational(*as_fraction(v).as_integer_ratio()) for n, v in more.items()}
        return replace(self, point=self.point | exact)

    def number(self, formula: Expr) -> Fraction:
        if formula.is_Rational:
            return Fraction(formula.p, formula.q)
        value = evaluate(formula, self._basis_for(formula), DIGITS, at=self.point)
        _, mantissa, exponent, _ = value._mpf_
        if mantissa and exponent > _MOST_BITS:
            raise UndefinedError(f"{text(formula)} is too large")
        return as_fraction(value) if exponent > -_MOST_BITS else Fraction(0)

    def value(self) -> float:
        return float(evaluate(self.target, self._basis_for(self.target), at=self.point))

    def _basis_for(self, formula: Basic) -> Basis:
        """Parameters that make no survival law leave a formula about lives without a value."""
        if not needs_survival(formula):
            return Basis(i=self.basis.i)
        if (law := self.basis.survival) is not None and law.free_symbols & self.point.keys():
            try:
                Setting(self.basis, self.point).run(DIGITS)
            except LimitError:
                raise
            except SymactError as error:
                raise UndefinedError(str(error)) from None
        return self.basis

    def misfit(self, equation: Equation) -> float:
        """The difference of the sides, as a share of the larger one or of their terms."""
        equation = equation.away_from_nought()
        sides = (equation.left, equation.right)
        left, right = ([self.number(term) for term in Add.make_args(side)] for side in sides)
        a, b = sum(left, Fraction()), sum(right, Fraction())
        size = abs(b) if equation.share else sum((abs(term) for term in left + right), Fraction())
        return float(abs(a - b) / (size or 1))

    def broken_condition(self) -> Basic | None:
        """One that the values found so far do not meet."""
        point = read_point(self.point | ({} if self.basis.i is None else {i: self.basis.i}))
        for condition in self.conditions:
            if condition.free_symbols and condition.free_symbols <= point.keys():
                try:
                    if not Setting(self._basis_for(condition), point).rough(condition, DIGITS):
                        return condition
                except UndefinedError:
                    return condition
        return None

    def unknown(self, name: Symbol) -> Unknown:
        """Its range, as far as the conditions on it alone say."""
        if isinstance(name, Dummy):  # survivors, a tail or the radix
            return Unknown(name, 0.0, None, 1e8 if name.name == "radix" else _REACH["parameter"])
        own = [c for c in self.conditions if c.free_symbols == {name}]
        lows, highs = [-1.0] * (name == i), list[float]()
        for gap in (slack(c) for c in own if isinstance(c, Ge | Gt | Le | Lt)):
            side = None if gap.has(RateAlias) else linear_coefficient(gap, name)
            if side and (end := (name - gap / side).expand()).is_number:
                (lows if side > 0 else highs).append(float(end))
        law = self.basis.survival
        kind = "time" if name.name in AGES | DURATIONS else "amount"
        sides = (side for each in self.equations for side in (each.left, each.right))
        models = (*filter(None, [law]), *(model for side in sides for model in models_in(side)))
        is_parameter = any(name in model.free_symbols for model in models)
        kind = "rate" if name == i else "parameter" if is_parameter and kind != "time" else kind
        return Unknown(name, max(lows, default=None), min(highs, default=None), _REACH[kind])
