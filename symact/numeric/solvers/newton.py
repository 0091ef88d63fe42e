"""The root of a system of equations near a guess."""

from collections.abc import Callable, Sequence
from typing import Any

from symact.limits import tick
from symact.numeric.exact.arithmetic import context

_MOST_STEPS = 2000  # the method is slow only at a double root


def newton(
    residuals: Callable[[list[Any]], Sequence[Any]],
    jacobian: Callable[[list[Any]], Sequence[Sequence[Any]]],
    guess: Sequence[Any],
    tolerance: Any,
) -> list[Any] | None:
    """Newton's method, x -> x - J(x)^-1 f(x), at the precision of `context()`.

    With more equations than unknowns it is the Gauss-Newton method. It ends when no unknown
    moves by more than the share `tolerance` of itself, and gives None if that never happens.

    >>> [float(x) for x in newton(lambda x: [x[0] ** 2 - 9], lambda x: [[2 * x[0]]], [1], 1e-12)]
    [3.0]
    """
    mp = context()
    values = [mp.mpf(value) for value in guess]
    for _ in range(_MOST_STEPS):
        tick()
        left = list(residuals(values))
        if not any(left):
            return values
        try:
            steps = mp.lu_solve(mp.matrix(jacobian(values)), left)
        except (ZeroDivisionError, ValueError):  # a singular matrix
            return None
        values = [value - step for value, step in zip(values, steps, strict=True)]
        if all(abs(s) <= abs(v) * tolerance for s, v in zip(steps, values, strict=True)):
            return values
    return None
