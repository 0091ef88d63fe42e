"""The root of a function of one variable between two points."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from symact.limits import tick
from symact.numeric.exact.arithmetic import as_fraction


def bracketed_root(function: Callable[[Fraction], Any], low: Any, high: Any, tolerance: Any) -> Any:
    """Dekker's method: the secant rule while it gains quickly, and otherwise bisection.

    `function` is below 0 at just one end. The result is a Fraction within `tolerance` of where
    it stops being below 0, on the side where it is not. So a jump over 0 is found too, and so is
    the start of a stretch on which the function is 0. Numbers are floats, Fractions or mpmath's.

    >>> float(bracketed_root(lambda x: x**2 - 2, 0, 2, 1e-20))
    1.4142135623730951
    """
    low, high, least = as_fraction(low), as_fraction(high), as_fraction(tolerance) / 2
    (a, at_a), (b, at_b) = ((end, function(end)) for end in (low, high))
    if (at_a < 0) == (at_b < 0):
        if at_a == 0 or at_b == 0:
            return a if at_a == 0 else b
        raise ValueError("the function must be below 0 at just one end")
    if at_b < 0:
        return -_rising(lambda x: function(-x), (-b, at_b), (-a, at_a), least)
    return _rising(function, (a, at_a), (b, at_b), least)


def _rising(
    function: Callable[[Fraction], Any],
    start: tuple[Fraction, Any],
    end: tuple[Fraction, Any],
    least: Fraction,
) -> Fraction:
    (a, at_a), (b, at_b) = start, end
    low, high = a, b
    steps, nudge, grain = [high - low] * 2, least, least / 1024
    while high - low > 2 * least:
        tick()
        trial = (low + high) / 2
        if at_b == 0:  # either the answer, or a level stretch that ends at it
            trial, nudge = max(trial, high - nudge), nudge * 64
        elif at_a != at_b and abs(share := at_b / (at_b - at_a)) > 2**-4000:
            secant = round((b - as_fraction(share) * (b - a)) / grain) * grain
            if low <= secant <= high and abs(secant - b) < steps[-2] / 2 and steps[-1] > 2 * least:
                trial = min(max(secant, low + least), high - least)
        steps.append(abs(trial - b))
        a, at_a, b, at_b = b, at_b, trial, function(trial)
        low, high = (low, b) if at_b >= 0 else (b, high)
    return high
