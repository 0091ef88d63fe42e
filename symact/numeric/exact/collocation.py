"""One step of a differential equation at any precision, by collocation on Chebyshev nodes.

Picard's iteration solves for the values at the nodes; in a stiff step Newton's method does.
Numbers are whole, in units of 2^-bits, which is many times faster than mpmath's floats.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from operator import mul
from typing import Any

from symact.caching import cached
from symact.limits import tick
from symact.notation.nodes.system import Term
from symact.numeric.exact.arithmetic import context

Vector = list[int]
Terms = list[tuple[Term, Vector]]  # each with its coefficient at the nodes, times the step's length

_STIFF = 4  # a step's length times a rate of decay, from which Picard's iteration is of no use
_STIFFEST = 4096  # up to which floats are good enough for Newton's corrections


@dataclass(frozen=True)
class Rule:
    """On 0..1. The matrices take the values of a function at the nodes."""

    bits: int
    nodes: list[Fraction]
    to_series: list[Vector]  # the Chebyshev series of its integral from 0
    to_integral: list[Vector]  # that integral at the nodes

    def applied(self, matrix: Sequence[Vector], values: Vector) -> Vector:
        return [sum(map(mul, row, values)) >> self.bits for row in matrix]

    @cached
    def in_floats(self) -> list[list[float]]:
        return [_floats(row, self.bits) for row in self.to_integral]

    def polynomials(self, place: Fraction) -> Vector:
        return _polynomials(place, len(self.to_series), self.bits)


def _polynomials(place: Fraction, count: int, bits: int) -> Vector:
    found = [1 << bits, int((2 * place - 1) * (1 << bits))]
    while len(found) < count:
        found.append((found[1] * found[-1] >> bits - 1) - found[-2])
    return found


@lru_cache(maxsize=16)
def rule(size: int, bits: int) -> Rule:
    mp = context()
    with mp.workprec(bits + 10):
        cosines = [
            int(mp.ldexp(mp.cospi(mp.mpf(2 * j + 1) / (2 * size)), bits)) for j in range(size)
        ]
    nodes = [Fraction((1 << bits) - cosine, 2 << bits) for cosine in cosines]
    at_nodes = [_polynomials(node, size + 1, bits) for node in nodes]
    series = [
        [2 * row[k] // size * (k < size) for row in at_nodes] for k in (*range(size), size, size)
    ]
    rest = [
        [(a - b) // (4 * k) for a, b in zip(series[k - 1], series[k + 1], strict=True)]
        for k in range(1, size + 1)
    ]
    to_series = [[sum(c[::2]) - sum(c[1::2]) for c in zip(*rest, strict=True)], *rest]
    columns = list(zip(*to_series, strict=True))
    to_integral = [[sum(map(mul, row, column)) >> bits for column in columns] for row in at_nodes]
    return Rule(bits, nodes, to_series, to_integral)


@dataclass(frozen=True)
class Step:
    """The Chebyshev series of each unknown, and the size of what went into it."""

    bits: int
    series: list[Vector]
    sizes: Vector

    def is_accurate(self, wanted_bits: int) -> bool:
        rests = (sum(map(abs, series[-2:])) for series in self.series)
        return all(r <= (s >> wanted_bits) + 64 for r, s in zip(rests, self.sizes, strict=True))


def step(rule: Rule, terms: Terms, opening: Vector, bits: int, wanted_bits: int) -> Step | None:
    """None if the step is too long."""
    decays = (max(map(abs, c)) >> bits for term, c in terms if term.unknowns == (term.row,))
    if (stiffness := max(decays, default=0)) >= _STIFFEST:
        return None
    nodes = _Collocation(rule, terms, opening, bits, wanted_bits)
    sweep, most = (nodes.picard, 40 + wanted_bits) if stiffness < _STIFF else (nodes.newton, 6)
    for _ in range(most + wanted_bits // 20):
        tick()
        if sweep():
            series = [rule.applied(rule.to_series, each) for each in nodes.derivatives]
            whole = [[own[0] + first, *own[1:]] for own, first in zip(series, opening, strict=True)]
            return Step(bits, whole, nodes.sizes)
    return None


class _Collocation:
    """The equations y = opening + Integral(y') at the nodes. A sweep says if they now hold."""

    def __init__(self, rule: Rule, terms: Terms, opening: Vector, bits: int, wanted: int) -> None:
        self.rule, self.terms, self.opening, self.bits = rule, terms, opening, bits
        self.wanted, self.rows = wanted, range(len(opening))
        self.values = [[value] * len(rule.nodes) for value in opening]
        self.by_row = [[pair for pair in terms if pair[0].row == row] for row in self.rows]
        self.derivatives, self.sizes = [[0]] * len(opening), [0] * len(opening)

    def _integrated(self, row: int) -> Vector:
        rule, values = self.rule, self.values
        own = self.by_row[row]
        parts = [_product(c, [values[u] for u in term.unknowns], self.bits) for term, c in own]
        self.derivatives[row] = derivative = list(map(sum, zip(*parts, strict=True)))
        found = [self.opening[row] + rise for rise in rule.applied(rule.to_integral, derivative)]
        self.sizes[row] = max(max(map(abs, part)) for part in (found, *parts))
        return found

    def _is_settled(self, row: int, found: Vector, rounding: int = 64) -> bool:
        change = max(abs(a - b) for a, b in zip(found, self.values[row], strict=True))
        return change <= (self.sizes[row] >> self.wanted + 8) + rounding

    def picard(self) -> bool:
        settled = True
        for row in self.rows:
            settled &= self._is_settled(row, found := self._integrated(row))
            self.values[row] = found
        return settled

    def newton(self) -> bool:
        """The residual is exact, so corrections in floats gain about 13 digits each."""
        import numpy as np

        found = list(map(self._integrated, self.rows))
        if all(self._is_settled(row, found[row], 64 * _STIFFEST) for row in self.rows):
            return True
        pairs = zip(found, self.values, strict=True)
        residual = [a - b for new, old in pairs for a, b in zip(new, old, strict=True)]
        shift = max(0, max(map(abs, residual)).bit_length() - 200)
        with np.errstate(all="ignore"), suppress(np.linalg.LinAlgError, OverflowError, ValueError):
            solved = np.linalg.solve(self._jacobian(), _floats(residual, shift))
            changes = solved.reshape(len(self.values), -1).tolist()
            self.values = [
                [value + (int(change) << shift) for value, change in zip(*pair, strict=True)]
                for pair in zip(self.values, changes, strict=True)
            ]
        return False

    def _jacobian(self) -> Any:
        import numpy as np

        size, integral = len(self.rule.nodes), np.array(self.rule.in_floats)
        matrix = np.identity(size * len(self.values))
        blocks = matrix.reshape(len(self.values), size, -1, size)
        for term, c in self.terms:
            for place, by in enumerate(term.unknowns):
                others = [self.values[u] for j, u in enumerate(term.unknowns) if j != place]
                partial = _floats(_product(c, others, self.bits), self.bits)
                blocks[term.row, :, by, :] -= integral * partial
        return matrix


def _floats(values: Vector, bits: int) -> list[float]:
    unit = 1 << bits
    return [value / unit for value in values]


def _product(coefficient: Vector, factors: list[Vector], bits: int) -> Vector:
    for factor in factors:
        coefficient = [value >> bits for value in map(mul, coefficient, factor)]
    return coefficient
