"""The cash flows of which contracts are made.

Each leg gives its expected value at issue, split at a duration into past and future, and what
it pays after that duration if the status fails at a given time.
"""

from dataclasses import dataclass

from sympy import Basic, Expr, S, oo

from symact.notation.operations import at_most, below, larger, round_up, smaller, when
from symact.notation.payments import Window, Worth, on_failure, over, while_alive
from symact.notation.survival import p


@dataclass(frozen=True)
class Valuation:
    """A status, a way to discount to issue, and the formulas that indices must not capture."""

    w: Basic
    discount: Worth
    taken: tuple[Basic, ...]


@dataclass(frozen=True)
class Spread:
    """A leg that runs from `start` to `end`, in m periods a year."""

    start: Expr
    end: Expr
    m: Expr

    def _clamp(self, t: Expr) -> Expr:
        return self.start if t == 0 else smaller(larger(t, self.start), self.end)

    def _after(self, t: Expr, taken: tuple[Basic, ...]) -> Window:
        return Window(self._clamp(t), self.end, self.m, taken, ragged_start=t != 0)

    def expected(self, valuation: Valuation, window: Window) -> Expr:
        raise NotImplementedError

    def future(self, valuation: Valuation, t: Expr) -> Expr:
        return self.expected(valuation, self._after(t, valuation.taken))

    def past(self, valuation: Valuation, t: Expr) -> Expr:
        window = Window(self.start, self._clamp(t), self.m, valuation.taken, ragged_end=True)
        return self.expected(valuation, window)


class Cover(Spread):
    """1 at the end of the period of failure."""

    def expected(self, valuation: Valuation, window: Window) -> Expr:
        return on_failure(valuation.w, window, valuation.discount)

    def outcome(self, valuation: Valuation, t: Expr, failure: Expr) -> Expr:
        if failure is oo:
            return S.Zero
        paid = failure if self.m is oo else round_up(self.m * failure) / self.m
        covered = when(at_most(failure, self.end), valuation.discount(paid))
        return covered if self.start == 0 else when(below(self.start, failure), covered)


class Stream(Spread):
    """1 a year, in advance, while the status is alive."""

    def expected(self, valuation: Valuation, window: Window) -> Expr:
        return while_alive(valuation.w, window, valuation.discount)

    def outcome(self, valuation: Valuation, t: Expr, failure: Expr) -> Expr:
        taken = (*valuation.taken, failure)
        window = Window(self._clamp(t), self._clamp(failure), self.m, taken, S.Zero, True, True)
        return over(window, valuation.discount)


@dataclass(frozen=True)
class Maturity:
    """1 at `end`, if the status is alive."""

    end: Expr

    def _expected(self, valuation: Valuation) -> Expr:
        return S.Zero if self.end is oo else valuation.discount(self.end) * p(valuation.w, self.end)

    def future(self, valuation: Valuation, t: Expr) -> Expr:
        return when(S.true if t == 0 else at_most(t, self.end), self._expected(valuation))

    def past(self, valuation: Valuation, t: Expr) -> Expr:
        return when(below(self.end, t), self._expected(valuation))

    def outcome(self, valuation: Valuation, t: Expr, failure: Expr) -> Expr:
        return when(below(self.end, failure), valuation.discount(self.end))


Leg = Cover | Stream | Maturity
