"""All real roots of a sum of exponentials, by Rolle's theorem."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from symact.limits import tick
from symact.numeric.exact.arithmetic import Arithmetic, context
from symact.numeric.solvers.bracketed import bracketed_root

DIGITS = 60

Terms = list[tuple[Any, Any]]  # times in rising order, with amounts that are not 0


def roots_of_exponential_sum(payments: Sequence[Sequence[Any]], digits: int = DIGITS) -> list[Any]:
    """The forces delta at which the sum of amount*exp(-delta*time) is 0."""
    mp = context()
    with mp.workdps(digits):
        terms = sorted((mp.make_mpf(t._mpf_), mp.make_mpf(a._mpf_)) for t, a in payments if a)
        # Each level is a derivative of the one before, with one change of sign fewer.
        levels = [terms]
        while (pivot := _change_of_sign(levels[-1])) is not None:
            tick()
            levels.append([(time, amount * (pivot - time)) for time, amount in levels[-1]])
        roots: list[Any] = []
        for level in reversed(levels[:-1]):
            roots = _roots_around(level, roots)
        return [mp.zero if abs(root) < _noise() else root for root in roots]


def _noise() -> Any:
    """A value this small beside its terms is a root where the graph only touches 0."""
    return context().mpf(10) ** (15 - context().dps)


def _change_of_sign(terms: Terms) -> Any:
    return next(((s + t) / 2 for (s, a), (t, b) in pairwise(terms) if (a > 0) != (b > 0)), None)


def _values(terms: Terms, force: Any) -> list[Any]:
    tick()
    return [amount * context().exp(-force * time) for time, amount in terms]


def _sign(terms: Terms, force: Any) -> int:
    mp, values = context(), _values(terms, force)
    total = mp.fsum(values)
    return 0 if abs(total) <= _noise() * mp.fsum(values, absolute=True) else int(mp.sign(total))


def _roots_around(terms: Terms, turns: list[Any]) -> list[Any]:
    """Between two turning points there is one root at most."""
    ends = []
    for side, start, (_, leading) in (
        (-1, min(turns, default=0), terms[-1]),
        (1, max(turns, default=0), terms[0]),
    ):
        reach = 1
        while _sign(terms, start + side * reach) != (1 if leading > 0 else -1):
            reach *= 2
        ends.append(context().mpf(start + side * reach))
    points = [(point, _sign(terms, point)) for point in (ends[0], *turns, ends[1])]
    crossings = [
        _root(terms, a, b) for (a, left), (b, right) in pairwise(points) if left * right < 0
    ]
    return sorted([*crossings, *(point for point, sign in points if not sign)])


def _root(terms: Terms, low: Any, high: Any) -> Any:
    inexact = Arithmetic(context().dps).inexact

    def total(force: Any) -> Any:
        return context().fsum(_values(terms, inexact(force)))

    return inexact(bracketed_root(total, low, high, _noise() / 10**5))
