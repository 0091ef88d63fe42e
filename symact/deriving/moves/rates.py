"""The relations between i, v, d and delta, which the search takes for granted and names after."""

import math
from collections.abc import Callable
from functools import lru_cache, partial
from itertools import combinations

from sympy import Basic, Expr, exp, log

from symact.deriving.fingerprint import TRUE_RATES, Point
from symact.deriving.moves.definitions import equation
from symact.deriving.rewrite import Rewrite
from symact.notation.variables import d, delta, i, v
from symact.syntax.text import text
from symact.syntax.written import written

Rates = dict[Basic, float]

_UNRELATED: Rates = {i: TRUE_RATES[i], v: 0.771, d: 0.313, delta: 0.167}
# In an order in which each value can be computed from those before it.
_RELATIONS: list[tuple[Expr, Expr, Callable[[Rates], float]]] = [
    (v, 1 / (1 + i), lambda at: 1 / (1 + at[i])),
    (d, 1 - v, lambda at: 1 - at[v]),
    (d, i * v, lambda at: at[i] * at[v]),
    (d, i / (1 + i), lambda at: at[i] / (1 + at[i])),
    (delta, log(1 + i), lambda at: math.log1p(at[i])),
    (delta, -log(v), lambda at: -math.log(at[v])),
]


def _cited(rate: Expr, value: Expr) -> Rewrite:
    rate, value = (v, exp(-delta)) if value == -log(v) else (rate, value)
    line = written(value)
    return Rewrite(
        rate, line, f"`{text(rate)} == {text(line)}`", instance=partial(equation, rate, line)
    )


DEFINITIONS = [_cited(d, 1 - v), _cited(v, 1 / (1 + i)), _cited(delta, log(1 + i))]


@lru_cache(maxsize=1024)
def relations_between(first: Expr, second: Expr) -> tuple[Rewrite, ...]:
    """The fewest relations with which two equal lines are equal by algebra."""
    for chosen in (each for count in range(4) for each in combinations(_RELATIONS, count)):
        if len({rate for rate, _, _ in chosen}) == len(chosen):
            rates = dict(_UNRELATED)
            for rate, _, value in chosen:
                rates[rate] = value(rates)
            if Point(rates).agree(first, second):
                return tuple(_cited(rate, value) for rate, value, _ in chosen)
    return ()


def by_definitions(first: Expr, second: Expr) -> list[Rewrite]:
    """The fewest definitions of rates after which two equal lines are equal by algebra."""
    for chosen in (each for count in range(4) for each in combinations(DEFINITIONS, count)):
        lines = [first, second]
        for rewrite in chosen:
            lines = [rewrite(line) for line in lines]
        if Point(_UNRELATED).agree(*lines):
            return list(chosen)
    return []
