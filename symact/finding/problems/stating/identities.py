"""The coefficients of an identity, such as G == g*H + f for all H."""

import math
from collections.abc import Iterator
from typing import Any

from sympy import S, Symbol

from symact.errors import SymactError
from symact.finding.problems.givens import General, Given
from symact.finding.problems.roots.linear import degree
from symact.notation.substitution import substituted
from symact.notation.variables import AGES, DURATIONS, WHOLE, i

_MOST_POINTS = 12


def at_enough_points(identity: General, items: list[Any]) -> list[Any]:
    """The items, with the identity and the equations about its variable at a few values of it.

    Those equations make other unknowns polynomials in the variable, and so the identity too. A
    polynomial of degree n is 0 everywhere if it is at n + 1 points.
    """
    name = identity.variable
    equations = [each for each in items if isinstance(each, Given)]
    about = [each for each in equations if name in each.free_symbols]
    constant = set().union(*(each.free_symbols for each in equations if each not in about))
    others = set().union(*(each.free_symbols for each in about)) - constant - {name, i}
    moving = {each for each in others if each.name not in AGES | WHOLE | DURATIONS}
    highest = math.prod(
        max(1, degree(each.left - each.right, {name, *moving})) for each in (identity.given, *about)
    )
    if highest >= _MOST_POINTS or any(degree(g.left - g.right, moving) > 1 for g in about):
        raise SymactError(f"{identity} must be a polynomial of low degree in {name}, or a law")
    points = [point for point, _ in zip(_points(identity), range(int(highest) + 1), strict=False)]
    if len(points) <= highest:
        raise SymactError(f"{identity} must leave {name} room to vary")
    copies = (
        each.at({name: point} | {other: Symbol(f"{other}({point})") for other in moving})
        for point in points
        for each in (*about, identity.given)
    )
    return [*(each for each in items if each is not identity and each not in about), *copies]


def _points(identity: General) -> Iterator[Any]:
    for point in (S(digit * 10**power) for power in range(10) for digit in range(1, 10)):
        tests = (substituted(c, {identity.variable: point}) for c in identity.conditions)
        if all(test is S.true for test in tests):
            yield point
