"""All real roots of a sum of exponentials, by Rolle's theorem."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from symact.limits import tick
from symact.numeric.exact.arithmetic import context

_DIGITS = 60
_NOISE = 1e-45  # a value this small beside its terms is a root where the graph only touches 0

Terms = list[tuple[Any, Any]]  # times in rising order, with amounts that are not 0


def roots_of_exponential_sum(payments: Sequence[Sequence[Any]]) -> list[float]:
    """The rates exp(delta) - 1 at which the sum of amount*exp(-delta*time) is 0."""
    mp = context()
    with mp.workdps(_DIGITS):
        terms = sorted((mp.make_mpf(t._mpf_), mp.make_mpf(a._mpf_)) for t, a in payments if a)
        # Each level is a derivative of the one before, with one change of sign fewer.
        levels = [terms]
        while (pivot := _change_of_sign(levels[-1])) is not None:
            levels.append([(time, amount * (pivot - time)) for time, amount in levels[-1]])
        roots: list[Any] = []
        for level in reversed(levels[:-1]):
            roots = _roots_around(level, roots)
        return [0.0 if abs(root) < _NOISE else float(mp.expm1(root)) for root in roots]


def _change_of_sign(terms: Terms) -> Any:
    return next(((s + t) / 2 for (s, a), (t, b) in pairwise(terms) if (a > 0) != (b > 0)), None)


def _at(terms: Terms, force: Any) -> tuple[int, Any]:
    """The sign of the sum, and Newton's step."""
    tick()
    mp = context()
    values = [amount * mp.exp(-force * time) for time, amount in terms]
    total = mp.fsum(values)
    if abs(total) <= _NOISE * mp.fsum(values, absolute=True):
        return 0, 0
    slope = mp.fdot(values, (time for time, _ in terms))
    return int(mp.sign(total)), total / slope if slope else mp.inf


def _roots_around(terms: Terms, turns: list[Any]) -> list[Any]:
    """Between two turning points there is one root at most."""
    ends = []
    for side, start, (_, leading) in (
        (-1, min(turns, default=0), terms[-1]),
        (1, max(turns, default=0), terms[0]),
    ):
        reach = 1
        while _at(terms, start + side * reach)[0] != (1 if leading > 0 else -1):
            reach *= 2
        ends.append(context().mpf(start + side * reach))
    points = [(point, _at(terms, point)[0]) for point in (ends[0], *turns, ends[1])]
    crossings = [
        _root(terms, a, b, left) for (a, left), (b, right) in pairwise(points) if left * right < 0
    ]
    return sorted([*crossings, *(point for point, sign in points if not sign)])


def _root(terms: Terms, low: Any, high: Any, sign_at_low: int) -> Any:
    guess, last_step = (low + high) / 2, high - low
    while high - low > _NOISE * 1e-5 * max(1, abs(guess)):
        sign, step = _at(terms, guess)
        if not sign:
            break
        low, high = (guess, high) if sign == sign_at_low else (low, guess)
        if not low < guess + step < high or abs(step) > abs(last_step) / 2:
            step = (low + high) / 2 - guess
        guess, last_step = guess + step, step
    return guess
