"""Integrals, limits and roots of plain Python functions."""

import math
from fractions import Fraction
from itertools import pairwise


class Unknown(Exception):
    """Brute force gives no value here, which says nothing about whether there is one."""


class NoValue(Unknown):
    """There is no value: a life is dead, a sum diverges, or an argument is out of range."""


def _tanh_sinh(step):
    """The distance from an end of [0, 1], and the weight."""
    angle = math.pi / 2 * math.sinh(step / 6)
    weight = math.pi / 24 * math.cosh(step / 6) / math.cosh(angle) ** 2
    return 1 / (1 + math.exp(2 * angle)), weight


_NODES = [_tanh_sinh(step) for step in range(21)]


def _panel(f, a, b, depth, floor):
    terms = []
    for distance, weight in _NODES:
        points = {a + (b - a) * distance, b - (b - a) * distance}
        terms.append((b - a) * weight * sum(f(point) for point in points if a < point < b))
    fine, coarse = sum(terms), 2 * sum(terms[::2])
    if abs(fine - coarse) <= max(floor, 1e-8 * sum(map(abs, terms))):
        return fine
    if depth == 24:
        raise Unknown("the integral does not settle")
    middle = (a + b) / 2
    return _panel(f, a, middle, depth + 1, floor) + _panel(f, middle, b, depth + 1, floor)


def pieces(a, b, cuts):
    return list(pairwise(sorted({float(a), float(b), *(float(c) for c in cuts if a < c < b)})))


def integral(f, a, b, cuts=()):
    """Tanh-sinh quadrature of a function that is smooth between the cuts."""
    if b < a:
        return -integral(f, b, a, cuts)
    return sum(_panel(f, low, high, 0, 1e-12) for low, high in pieces(a, b, cuts))


def crossings(f, a, b, cuts):
    """The roots of a function that is monotone between the cuts, by bisection."""
    found = []
    for low, high in pieces(a, b, cuts):
        low, high = low + (high - low) * 1e-13, high - (high - low) * 1e-13
        if (below := f(low) < 0) != (f(high) < 0):
            while low < (middle := (low + high) / 2) < high and high - low > 1e-15:
                low, high = (middle, high) if (f(middle) < 0) == below else (low, middle)
            found.append(high)
    return found


def is_exact(*values):
    return all(isinstance(value, int | Fraction) for value in values)


def limit_at_zero(f):
    """From the right: at a tiny step for fractions, else extrapolated in the step's root."""
    if is_exact(f(Fraction(1, 4096))):
        near, nearer = f(Fraction(1, 10**90)), f(Fraction(1, 10**120))
        if not is_exact(near, nearer) or abs(near - nearer) > 1e-20:
            raise Unknown("the limit does not settle")
        return float(nearer)
    row = [f(Fraction(1, 4**power)) for power in range(6, 11)]
    for order in range(1, 5):
        last = row[-1]
        row = [b + (b - a) / (2**order - 1) for a, b in pairwise(row)]
    if abs(row[0] - last) > 1e-7 * (1 + abs(last)):
        raise Unknown("the limit does not settle")
    return row[0]
