"""The cash flows of which contracts are made.

Each leg gives its expected value at issue, for the past, the future or a stretch between two
durations. On a `KnownFailureTime` status the same value is what the leg really pays.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from sympy import Add, Basic, Eq, Expr, S, oo

from symact.errors import SymactError
from symact.notation.operations import at_most, below, larger, round_down, smaller, when
from symact.notation.symbols.dependence import both_alive
from symact.notation.symbols.payments import (
    KnownFailureTime,
    Window,
    Worth,
    on_failure,
    over,
    while_alive,
)
from symact.notation.symbols.survival import p


def level(time: Expr) -> Expr:
    return S.One


@dataclass(frozen=True)
class Valuation:
    """A status, a way to discount to issue, and the formulas that indices must not capture."""

    w: Basic
    discount: Worth
    taken: tuple[Basic, ...]
    ended_by: Basic | None = None  # the cause, if the status is fated

    def failing_at(self, failure: Expr, cause: Basic | None = None) -> "Valuation":
        return Valuation(KnownFailureTime(failure), self.discount, (*self.taken, failure), cause)


@dataclass(frozen=True)
class PeriodicLeg:
    """From `start` to `end`, in m periods a year, `size` times the `amount` at the time paid."""

    start: Expr
    end: Expr
    m: Expr
    size: Expr = S.One
    amount: Worth = level

    def _clamp(self, t: Expr) -> Expr:
        return self.start if t == 0 else smaller(larger(t, self.start), self.end)

    def _worth(self, valuation: Valuation) -> Worth:
        return lambda time: self.amount(time) * valuation.discount(time)

    def expected(self, valuation: Valuation, window: Window) -> Expr:
        raise NotImplementedError

    def future(self, valuation: Valuation, t: Expr) -> Expr:
        window = Window(self._clamp(t), self.end, self.m, valuation.taken, ragged_start=t != 0)
        return self.size * self.expected(valuation, window)

    def past(self, valuation: Valuation, t: Expr) -> Expr:
        window = Window(self.start, self._clamp(t), self.m, valuation.taken, ragged_end=True)
        return self.size * self.expected(valuation, window)

    def between(self, valuation: Valuation, start: Expr, end: Expr) -> Expr:
        """Both durations lie on the grid of the leg."""
        window = Window(self._clamp(start), self._clamp(end), self.m, valuation.taken)
        return self.size * self.expected(valuation, window)

    def while_running(self, t: Expr, value: Expr) -> Expr:
        running = when(below(t, self.end), self.size * value)
        return running if self.start == 0 else when(at_most(self.start, t), running)


@dataclass(frozen=True)
class Cover(PeriodicLeg):
    """Paid at the end of the period of failure, by any cause or by one."""

    cause: Basic | None = None
    just_after: Worth | None = None  # the amount from the right, where it has steps
    is_claim: bool = True  # and not a transfer between the insurer's own funds

    def expected(self, valuation: Valuation, window: Window) -> Expr:
        w = valuation.w
        if self.cause is not None and isinstance(w, KnownFailureTime):
            if self.cause != valuation.ended_by:
                return S.Zero
        elif self.cause is not None:
            w = w.causes[self.cause]
        return on_failure(w, window, self._worth(valuation))

    def insured(self, t: Expr) -> Expr:
        """The sum for a failure just after t, which lies on the grid."""
        if self.m is oo:
            return self.while_running(t, (self.just_after or self.amount)(t))
        return self.while_running(t, self.amount(t + 1 / self.m))


class Stream(PeriodicLeg):
    """So much a year, in advance, while the status is alive."""

    def expected(self, valuation: Valuation, window: Window) -> Expr:
        return while_alive(valuation.w, window, self._worth(valuation))

    def due(self, t: Expr) -> Expr:
        """The instalment at exactly t."""
        if self.m is oo:
            return S.Zero
        is_due = Eq(self.m * t, round_down(self.m * t), evaluate=bool((self.m * t).is_Number))
        return when(is_due, self.while_running(t, self.amount(t) / self.m))


@dataclass(frozen=True)
class WhileAlso(Stream):
    """A stream on the status `w` that also stops when the status `other` fails."""

    w: Any = None
    other: Any = None

    def expected(self, valuation: Valuation, window: Window) -> Expr:
        if isinstance(valuation.w, KnownFailureTime):
            raise SymactError(
                "with pay_while, the loss depends on two lifetimes; write it as "
                "present_value(benefit) - premium*present_value(annuity)"
            )
        worth = self._worth(valuation)
        return over(window, lambda time: worth(time) * both_alive(valuation.w, self.other, time))

    def due(self, t: Expr) -> Expr:
        return super().due(t) * both_alive(self.w, self.other, t) / p(self.w, t)


class AtYearEnd(Stream):
    """Paid at the end of each year that the status begins alive, whether or not it survives."""

    def _worth(self, valuation: Valuation) -> Worth:
        return lambda time: self.amount(time + 1) * valuation.discount(time + 1)

    def due(self, t: Expr) -> Expr:
        return S.Zero


@dataclass(frozen=True)
class Maturity:
    """`size` at `end`, if the status is alive."""

    end: Expr
    size: Expr = S.One
    is_claim: bool = True

    def _expected(self, valuation: Valuation) -> Expr:
        if self.end is oo:
            return S.Zero
        w = valuation.w
        alive = w.alive(self.end, False) if isinstance(w, KnownFailureTime) else p(w, self.end)
        return self.size * (1 if self.end == 0 else valuation.discount(self.end) * alive)

    def future(self, valuation: Valuation, t: Expr) -> Expr:
        return when(S.true if t == 0 else at_most(t, self.end), self._expected(valuation))

    def past(self, valuation: Valuation, t: Expr) -> Expr:
        return when(below(self.end, t), self._expected(valuation))

    def between(self, valuation: Valuation, start: Expr, end: Expr) -> Expr:
        return when(at_most(start, self.end), self.past(valuation, end))

    def due(self, t: Expr) -> Expr:
        return when(at_most(t, self.end), when(at_most(self.end, t), self.size))


Leg = Cover | Stream | Maturity
AnyLeg = TypeVar("AnyLeg", bound=Leg)


def scaled(leg: AnyLeg, factor: Expr) -> AnyLeg:
    return replace(leg, size=leg.size * factor)


def future(legs: Iterable[Leg], valuation: Valuation, t: Expr) -> Expr:
    return Add(*(leg.future(valuation, t) for leg in legs))


def past(legs: Iterable[Leg], valuation: Valuation, t: Expr) -> Expr:
    return Add(*(leg.past(valuation, t) for leg in legs))
