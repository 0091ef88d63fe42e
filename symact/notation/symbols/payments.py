"""The two expected values behind every symbol: paid while a status lives, or when it fails.

`worth(time)` is the present value of what is paid at a time. Times count from `origin`, on a
grid of m periods a year. `taken` holds every formula that an index must not capture.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from sympy import Add, Basic, Expr, Mul, S, oo

from symact.errors import SymactError
from symact.notation.glyph import Angle, Script
from symact.notation.operations import (
    at_most,
    below,
    integral,
    larger,
    plus,
    round_down,
    round_up,
    smaller,
    summed,
    times,
    when,
)
from symact.notation.right_limits import just_after
from symact.notation.symbols.statuses import Dates, Group, Modelled, certain, is_dependent, modelled
from symact.notation.symbols.survival import density, p, q, reaches, sudden_failures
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


class KnownFailureTime(Modelled):
    """A status that fails at the time `args[0]`, so that an expected value is what is paid."""

    def alive(self, t: Expr, checked: bool) -> Expr:
        return when(below(t, self.args[0]), S.One)

    def script(self) -> Script:
        return (Angle(self.args[0]),)

    def call(self) -> tuple[str, list[Basic], dict[str, Any]]:
        return "certain", list(self.args), {}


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
    if isinstance(w, KnownFailureTime):
        return _until(w.args[0], window, worth, arrears)
    alive = reaches if arrears else p
    return over(window, lambda time: worth(time) * alive(w, window.origin + time), arrears)


def _until(failure: Expr, window: Window, worth: Worth, arrears: bool) -> Expr:
    if failure is oo:
        return over(window, worth, arrears)
    end = failure - window.origin
    if arrears and window.m is not oo:
        end = (round_up(window.m * end) - 1) / window.m
    end = smaller(larger(end, window.start, signed=window.origin != 0), window.end)
    lived = replace(window, end=end, taken=(*window.taken, failure), ragged_end=True)
    return over(lived, worth, arrears)


def _paid_on(failure: Expr, window: Window, worth: Worth) -> Expr:
    if failure is oo:
        return S.Zero
    time = failure - window.origin
    paid = time if window.m is oo else round_up(window.m * time) / window.m
    return when(below(window.start, time), when(at_most(time, window.end), worth(paid)))


def on_failure(w: Basic, window: Window, worth: Worth) -> Expr:
    """The expected value of a payment at the end of the period in which `w` fails."""
    if isinstance(w, KnownFailureTime):
        return _paid_on(w.args[0], window, worth)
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
    return Add(*parts, *(_on_dates(dates, window, worth) for dates in dates_of(w)))


def _own_dates(w: Basic) -> list[Dates]:
    """The dates of the one member that has any, with the probability that they end the status."""
    if not isinstance(w, Group):
        return w.dates() if isinstance(w, Modelled) else []
    dated = [member for member in modelled(w) if member.dates()]
    if not dated:
        return []
    if len(dated) > 1 or is_dependent(w):
        raise SymactError(
            "a payment at the moment of failure allows one life with exits at fixed moments, "
            "and beside it only independent ones"
        )
    member = next(each for each in w.args if dated[0] in modelled(each))
    others = [each for each in w.args if dated[0] not in modelled(each)]

    def weighted(dates: Dates) -> Dates:
        alive = p if dates.early else reaches

        def probability(time: Expr) -> Expr:
            return Mul(dates.probability(time), *(w.weight(alive(other, time)) for other in others))

        return replace(dates, probability=probability)

    return list(map(weighted, _own_dates(member)))


def dates_of(w: Basic) -> list[Dates]:
    ends = (Dates(time, lambda _, c=probability: c) for time, probability in sudden_failures(w))  # type: ignore[misc]
    return [*_own_dates(w), *ends]


def _on_dates(dates: Dates, window: Window, worth: Worth) -> Expr:
    origin = window.origin
    start, end = origin + window.start, plus(origin, window.end)
    if not dates.yearly:
        value = worth(dates.time - origin) * dates.probability(dates.time)
        return when(below(start, dates.time), when(at_most(dates.time, end), value))

    def last_by(time: Expr) -> Expr:
        if time is oo:
            return oo
        return round_up(time - dates.time) - 1 if dates.early else round_down(time - dates.time)

    year = fresh("kjh", *window.taken)
    time = dates.time + year
    value = just_after(worth, time - origin) if dates.early else worth(time - origin)
    return summed(value * dates.probability(time), year, last_by(start) + 1, last_by(end))


def annuity(w: Basic, window: Window, worth: Worth, arrears: bool = False) -> Expr:
    """Like `while_alive`, but a bare term certain starts at the window's origin."""
    if not isinstance(w, certain):
        return while_alive(w, window, worth, arrears)
    end = smaller(window.end, w.args[0])
    return over(Window(window.start, end, window.m, window.taken), worth, arrears)
