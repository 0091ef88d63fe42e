"""Sets of possible signs."""

from typing import TypeAlias

from symact.algebra.forms.polynomial import Polynomial
from symact.algebra.ordering.inequalities import Row, row_of

Signs: TypeAlias = frozenset[int]

POSITIVE, NEGATIVE, NULL = frozenset([1]), frozenset([-1]), frozenset([0])
NOT_NEGATIVE, NOT_POSITIVE, NOT_NULL = POSITIVE | NULL, NEGATIVE | NULL, POSITIVE | NEGATIVE
ANY = NOT_NULL | NULL
RELATIONS = {
    "==": NULL,
    "!=": NOT_NULL,
    "<": NEGATIVE,
    "<=": NOT_POSITIVE,
    ">": POSITIVE,
    ">=": NOT_NEGATIVE,
}


def sign_of(number: object) -> Signs:
    return POSITIVE if number > 0 else NEGATIVE if number < 0 else NULL  # type: ignore[operator]


def product(a: Signs, b: Signs) -> Signs:
    return frozenset(x * y for x in a for y in b)


def raised(signs: Signs, exponent: object) -> Signs:
    """The signs of a power. It has a value, so a negative exponent rules out 0."""
    signs = signs - NULL if sign_of(exponent) == NEGATIVE else signs
    return frozenset(map(abs, signs)) if exponent % 2 == 0 else signs  # type: ignore[operator]


def rows_for(polynomial: Polynomial, signs: Signs) -> list[Row]:
    return [row_of(polynomial, side, 0 not in signs) for side in (1, -1) if -side not in signs]
