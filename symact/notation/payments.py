"""The two expected values behind every symbol: paid while a status lives, or when it fails.

`worth(time)` is the present value of what is paid at a time. Times count from `origin`, on a
grid of m periods a year. `taken` holds every formula that an index must not capture.
"""

from collections.abc import Callable
from dataclasses import dataclass

from sympy import Add, Basic, Expr, S, oo

from symact.notation.operations import (
    at_most,
    below,
    integral,
    plus,
    round_down,
    round_up,
    smaller,
    summed,
    times,
    when,
)
from symact.notation.statuses import certain
from symact.notation.survival import density, p, q, reaches, sudden_failures
from symact.notation.variables import fresh

Worth = Callable[[Expr], Expr]


@dataclass(frozen=True)
class Window:
    """The times from `start` to `end`. At most one of them may lie between grid points."""

    start: Expr
    end: Expr
    m: Expr
    taken: tuple[Basic, ...]
    origin: Expr = S.Zero
    ragged_start: bool = False
    ragged_end: bool = False

    def index(self) -> Expr:
        return fresh("tsu" if self.m is oo else "kjh", *self.taken)

    def first(self) -> Expr:
        """The number of the first grid point in the window."""
        return round_up(self.m * self.start) if self.ragged_start else self.m * self.start


def over(window: Window, worth: Worth, arrears: bool = False) -> Expr:
    """The total of 1 a year, paid for certain through the window."""
    index = window.index()
    if window.m is oo:
        return integral(worth(index), index, window.start, window.end)
    stop = times(window.m, window.end)
    stop = round_up(stop) if window.ragged_end else stop
    first, last = (window.first() + 1, stop) if arrears else (window.first(), stop - 1)
    return summed(worth(index / window.m) / window.m, index, first, last)


def while_alive(w: Basic, window: Window, worth: Worth, arrears: bool = False) -> Expr:
    """The expected value of 1 a year, paid through the window while `w` is alive."""
    alive = reaches if arrears else p
    return over(window, lambda time: worth(time) * alive(w, window.origin + time), arrears)


def on_failure(w: Basic, window: Window, worth: Worth) -> Expr:
    """The expected value of a payment at the end of the period in which `w` fails."""
    if window.m is oo:
        return _at_failure(w, window, worth)
    index, m, origin = window.index(), window.m, window.origin
    first, stop = window.first(), times(m, window.end)
    stop = round_down(stop) if window.ragged_end else stop
    period = worth((index + 1) / m) * q(w, 1 / m, defer=origin + index / m)
    parts = [summed(period, index, first, stop - 1)]
    if window.ragged_start:
        parts.append(worth(first / m) * q(w, first / m - window.start, origin + window.start))
    if window.ragged_end:
        parts.append(worth((stop + 1) / m) * q(w, window.end - stop / m, origin + stop / m))
    return Add(*parts)


def _at_failure(w: Basic, window: Window, worth: Worth) -> Expr:
    index, origin = window.index(), window.origin
    parts = []
    if not isinstance(w, certain):
        spread = worth(index) * density(w, origin + index)
        parts.append(integral(spread, index, window.start, window.end))
    for time, chance in sudden_failures(w):
        inside = when(at_most(time, plus(origin, window.end)), worth(time - origin) * chance)
        parts.append(when(below(origin + window.start, time), inside))
    return Add(*parts)


def annuity(w: Basic, window: Window, worth: Worth, arrears: bool = False) -> Expr:
    """Like `while_alive`, but a bare term certain starts at the window's origin."""
    if not isinstance(w, certain):
        return while_alive(w, window, worth, arrears)
    end = smaller(window.end, w.args[0])
    return over(Window(window.start, end, window.m, window.taken), worth, arrears)
