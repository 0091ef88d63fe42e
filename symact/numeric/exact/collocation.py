"""One step of a differential equation at any precision: Picard's iteration on Chebyshev nodes.

Numbers are whole, in units of 2^-bits, which is many times faster than mpmath's floats.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from operator import mul

from symact.limits import tick
from symact.notation.nodes.system import Term
from symact.numeric.exact.arithmetic import context

Vector = list[int]


@dataclass(frozen=True)
class Rule:
    """On 0..1. The matrices take the values of a function at the nodes."""

    bits: int
    nodes: list[Fraction]
    to_series: list[Vector]  # the Chebyshev series of its integral from 0
    to_integral: list[Vector]  # that integral at the nodes

    def applied(self, matrix: Sequence[Vector], values: Vector) -> Vector:
        return [sum(map(mul, row, values)) >> self.bits for row in matrix]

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


def step(
    rule: Rule, terms: list[tuple[Term, Vector]], opening: Vector, bits: int, wanted_bits: int
) -> Step | None:
    """Each term comes with its coefficient at the nodes, times the length of the step."""
    values = [[value] * len(rule.nodes) for value in opening]
    by_row = [[pair for pair in terms if pair[0].row == row] for row in range(len(opening))]
    derivatives, sizes = [[0]] * len(opening), [0] * len(opening)
    for _ in range(40 + wanted_bits):
        tick()
        settled = True
        for row, own in enumerate(by_row):
            parts = [_product(c, [values[u] for u in term.unknowns], bits) for term, c in own]
            derivatives[row] = list(map(sum, zip(*parts, strict=True)))
            found = [
                opening[row] + rise for rise in rule.applied(rule.to_integral, derivatives[row])
            ]
            sizes[row] = max(max(map(abs, part)) for part in (found, *parts))
            change = max(abs(a - b) for a, b in zip(found, values[row], strict=True))
            settled &= change <= (sizes[row] >> wanted_bits + 8) + 64
            values[row] = found
        if settled:
            series = [rule.applied(rule.to_series, derivative) for derivative in derivatives]
            whole = [[own[0] + first, *own[1:]] for own, first in zip(series, opening, strict=True)]
            return Step(bits, whole, sizes)
    return None


def _product(coefficient: Vector, factors: list[Vector], bits: int) -> Vector:
    for factor in factors:
        coefficient = [value >> bits for value in map(mul, coefficient, factor)]
    return coefficient
