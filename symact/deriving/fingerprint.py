"""Numbers that tell whether two lines are equal by algebra alone.

Variables take arbitrary values, and so does each symbol, as if it were an unknown of its own. A sum
or an integral is its summand at one arbitrary index, times an unknown for its range, which keeps it
linear. Nothing here is trusted: equal numbers only suggest a link to the prover.
"""

import math
from collections.abc import Callable, Hashable, Mapping
from random import Random
from typing import Any, NamedTuple

from sympy import Basic, Derivative, Expr, Integral, Sum, exp, log
from sympy.concrete.expr_with_limits import ExprWithLimits

from symact.deriving.lines import Span
from symact.notation.symbols.statuses import Group
from symact.notation.variables import d, delta, i, v

_CLOSE = 1e-10
_RATE = 0.2137
TRUE_RATES = {i: _RATE, v: 1 / (1 + _RATE), d: _RATE / (1 + _RATE), delta: math.log1p(_RATE)}

Bound = tuple[Basic, ...]  # the indices of the ranges around a part


class Reading(NamedTuple):
    """A value, and its derivative in each unknown on which it depends."""

    value: float
    gradient: dict[int, float]


def _scaled(gradient: dict[int, float], factor: float, into: dict[int, float]) -> dict[int, float]:
    for unknown, part in gradient.items():
        into[unknown] = into.get(unknown, 0.0) + factor * part
    return into


def are_close(a: float, b: float) -> bool:
    return abs(a - b) <= _CLOSE * max(abs(a), abs(b), 1e-3)


def rounded(value: float) -> float:
    return float(f"{value:.9g}") if not abs(value) < 1e-12 else 0.0


class Point:
    """`parts` holds, for each unknown, a part of a line that it stands for."""

    def __init__(self, rates: Mapping[Basic, float] = TRUE_RATES) -> None:
        self.rates = rates
        self.parts: list[Expr] = []
        self._random = Random(1)
        self._unknowns: dict[Hashable, Reading] = {}
        self._values: dict[Hashable, float] = {}
        self._readings: dict[tuple[Basic, Bound], Reading] = {}

    def agree(self, first: Expr, second: Expr, bound: Bound = ()) -> bool:
        return are_close(self(first, bound).value, self(second, bound).value)

    def __call__(self, line: Expr, bound: Bound = ()) -> Reading:
        found = self._readings.get((line, bound))
        if found is None:
            try:
                found = self._read(line, bound)
            except (ArithmeticError, ValueError):
                found = self._opaque(line, bound)
            self._readings[line, bound] = found
        return found

    def unknown_of(self, part: Expr, bound: Bound) -> int:
        """The unknown for a symbol, a derivative, or the range of a sum or an integral."""
        found = self._range(part, bound) if isinstance(part, Sum | Integral) else self(part, bound)
        return next(iter(found.gradient))

    def _read(self, line: Expr, bound: Bound) -> Reading:
        if line.is_Atom:
            return Reading(self._atom(line, bound), {})
        if line.is_Add:
            value, gradient = 0.0, dict[int, float]()
            for term in (self(each, bound) for each in line.args):
                value += term.value
                _scaled(term.gradient, 1.0, gradient)
            return Reading(value, gradient)
        if line.is_Mul:
            return _product([self(each, bound) for each in line.args])
        if line.is_Pow:
            exponent = self(line.exp, bound).value
            return _chained(
                self(line.base, bound),
                lambda a: math.pow(a, exponent),
                lambda a: exponent * math.pow(a, exponent - 1),
            )
        if isinstance(line, exp):
            return _chained(self(line.args[0], bound), math.exp, math.exp)
        if isinstance(line, log):
            return _chained(self(line.args[0], bound), math.log, lambda a: 1 / a)
        if isinstance(line, Sum | Integral) and len(line.limits) == 1:
            inside = (*bound, line.limits[0][0])
            return _product([self._range(line, bound), self(line.function, inside)])
        return self._opaque(line, bound)

    def _atom(self, atom: Expr, bound: Bound) -> float:
        if atom in bound:
            return self._arbitrary(len(bound) - bound[::-1].index(atom), 1.0, 2.0)
        if atom in self.rates:
            return self.rates[atom]
        if atom.is_Symbol:
            return (
                self._arbitrary(atom, 7.0, 9.0)
                if atom.name == "omega"
                else self._arbitrary(atom, 1.1, 2.0)
            )
        return float(atom) if atom.is_extended_real else math.nan

    def _arbitrary(self, key: Hashable, low: float, high: float) -> float:
        if key not in self._values:
            self._values[key] = self._random.uniform(low, high)
        return self._values[key]

    def _unknown(self, key: Hashable, part: Expr) -> Reading:
        if key not in self._unknowns:
            self._unknowns[key] = Reading(self._random.uniform(0.3, 0.9), {len(self.parts): 1.0})
            self.parts.append(part)
        return self._unknowns[key]

    def _range(self, line: Expr, bound: Bound) -> Reading:
        kind, _, low, high = Span.of(line)
        return self._unknown((kind, self._key(low, bound), self._key(high, bound)), line)

    def _opaque(self, line: Expr, bound: Bound) -> Reading:
        """What is inside a derivative or a product still counts among the unknowns of a line."""
        key: tuple[Any, ...]
        if isinstance(line, ExprWithLimits):
            inner = self(line.function, (*bound, line.limits[0][0]))
            key = (type(line), rounded(inner.value), self._key(line.limits[0][1:], bound))
        else:
            inner = self(line.expr, bound) if isinstance(line, Derivative) else Reading(0.0, {})
            key = (type(line), *(self._key(part, bound) for part in line.args))
        own = self._unknown(key, line)
        return Reading(own.value, _scaled(inner.gradient, own.value, dict(own.gradient)))

    def _key(self, part: Basic | tuple[Basic, ...], bound: Bound) -> Hashable:
        if isinstance(part, Expr) and part.is_commutative:
            return rounded(self(part, bound).value)
        members = part if isinstance(part, tuple) else part.args
        keys = tuple(self._key(each, bound) for each in members)
        if isinstance(part, Group):
            return part.func, tuple(sorted(keys, key=hash))
        return (type(part), keys) if keys else part


def _product(factors: list[Reading]) -> Reading:
    value, gradient = 1.0, dict[int, float]()
    for factor in factors:
        if gradient:
            gradient = _scaled(gradient, factor.value, {})
        _scaled(factor.gradient, value, gradient)
        value *= factor.value
    return Reading(value, gradient)


def _chained(
    inner: Reading, outer: Callable[[float], float], rate: Callable[[float], float]
) -> Reading:
    gradient = _scaled(inner.gradient, rate(inner.value), {}) if inner.gradient else {}
    return Reading(outer(inner.value), gradient)


def live(first: Reading, second: Reading) -> list[int]:
    """The unknowns on which the difference of two lines depends."""
    mine, theirs = first.gradient, second.gradient
    return [u for u in mine | theirs if not are_close(mine.get(u, 0.0), theirs.get(u, 0.0))]
