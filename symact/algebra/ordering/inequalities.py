"""Fourier-Motzkin elimination. Each monomial counts as an unknown of its own."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from symact.algebra.forms.polynomial import Monomial, Polynomial
from symact.limits import tick

_MAX_ROWS = 600


class Row(NamedTuple):
    """`constant` plus the `terms` is at least 0, or above 0 if `strict`."""

    terms: tuple[tuple[Monomial, int], ...]
    constant: int
    strict: bool


def row_of(polynomial: Polynomial, sign: int = 1, strict: bool = False) -> Row:
    scale = sign * math.lcm(*(c.denominator for c in polynomial.terms.values()))
    terms = sorted((m, int(c * scale)) for m, c in polynomial.terms.items() if m)
    return Row(tuple(terms), int(polynomial.terms.get((), 0) * scale), strict)


def connected(rows: Iterable[Row], monomials: Iterable[Monomial]) -> list[Row]:
    """The rows that bear on `monomials`, through any chain of shared atoms."""
    atoms = {atom for monomial in monomials for atom, _ in monomial}
    waiting = [(row, {atom for m, _ in row.terms for atom, _ in m}) for row in rows]
    found: list[Row] = []
    while joining := [pair for pair in waiting if not atoms.isdisjoint(pair[1])]:
        waiting = [pair for pair in waiting if atoms.isdisjoint(pair[1])]
        found += [row for row, _ in joining]
        atoms.update(*(own for _, own in joining))
    return found


def may_hold(rows: Iterable[Row], is_whole: Callable[[Monomial], bool]) -> bool:
    """False only if the rows contradict each other."""
    system = frozenset(rows)
    monomials = {monomial for row in system for monomial, _ in row.terms}
    return _may_hold(system, frozenset(filter(is_whole, monomials)))


@lru_cache(maxsize=4096)
def _may_hold(pending: Iterable[Row], whole: frozenset[Monomial]) -> bool:
    system: set[Row] = set()
    while True:
        tick()
        for row in pending:
            tick()
            if row.terms:
                system.add(tightened(row, whole.__contains__))
            elif row.constant < 0 or (row.strict and row.constant == 0):
                return False
        if not system or len(system) > _MAX_ROWS:
            return True
        if loose := _one_sided(system):
            system, pending = {row for row in system if loose.isdisjoint(dict(row.terms))}, []
            continue
        target = _cheapest(system, whole)
        weighted = [(dict(row.terms).get(target, 0), row) for row in system]
        system = {row for weight, row in weighted if not weight}
        pending = _eliminated(weighted)


def _eliminated(weighted: list[tuple[int, Row]]) -> Iterator[Row]:
    """Each lower bound of an unknown with each upper one. The weights are its coefficients."""
    uppers = [pair for pair in weighted if pair[0] < 0]
    for a, lower in weighted:
        yield from (_combined(lower, -b, upper, a) for b, upper in uppers if a > 0)


def _one_sided(system: set[Row]) -> set[Monomial]:
    """An unknown bounded on one side only can satisfy all of its rows."""
    rising = {m for row in system for m, c in row.terms if c > 0}
    return rising ^ {m for row in system for m, c in row.terms if c < 0}


def _cheapest(system: set[Row], whole: frozenset[Monomial]) -> Monomial:
    """Whole unknowns go last, so that rounding can act on the rows that remain."""
    counts = Counter((m, c > 0) for row in system for m, c in row.terms)
    costs = {m: counts[m, True] * counts[m, False] for m, _ in counts}
    return min(costs, key=lambda m: (m in whole, costs[m], m))


def _combined(first: Row, a: int, second: Row, b: int) -> Row:
    terms = {monomial: a * c for monomial, c in first.terms}
    for monomial, c in second.terms:
        terms[monomial] = terms.get(monomial, 0) + b * c
    kept = tuple(sorted(item for item in terms.items() if item[1]))
    return Row(kept, a * first.constant + b * second.constant, first.strict or second.strict)


def tightened(row: Row, is_whole: Callable[[Monomial], bool]) -> Row:
    """In lowest terms, and rounded if its unknowns are whole."""
    divisor = math.gcd(*(c for _, c in row.terms))
    if all(is_whole(monomial) for monomial, _ in row.terms):
        constant, strict = (row.constant - row.strict) // divisor, False
    else:
        divisor = math.gcd(divisor, row.constant)
        constant, strict = row.constant // divisor, row.strict
    terms = row.terms if divisor == 1 else tuple((m, c // divisor) for m, c in row.terms)
    return Row(terms, constant, strict)
