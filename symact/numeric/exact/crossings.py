"""Every place at which a curved edge is crossed, by bisection of enclosures."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction

from sympy import Expr

from symact.errors import LimitError, UndefinedError
from symact.numeric.exact.arithmetic import Number
from symact.numeric.exact.enclosure import Formulas
from symact.numeric.exact.intervals import Interval, hull
from symact.numeric.exact.shapes import derivative_along, is_elementary
from symact.numeric.solvers.bracketed import bracketed_root
from symact.syntax.unicode import brief

Levels = Callable[[Interval], list[Number] | None]
"""The values within an interval at which an edge is crossed; None if they are too many."""

_MOST_PARTS = 3000  # into which one piece is split
_GENTLE = 8  # a product that grows by exp of this over a part hides nothing in it
_FAR, _FARTHEST = 2**100, 2**4000


def zero_within(values: Interval) -> list[Number]:
    return [0] if values.low <= 0 <= values.high else []


class Crossings:
    """Where `formula`, which is smooth on the pieces that are searched, meets its `levels`.

    A part is settled if its enclosure holds no level, or if the formula is monotone on it. Where
    the formula only touches a level, a part as narrow as rounding is left among the `slivers`.
    """

    def __init__(self, formulas: Formulas, formula: Expr, levels: Levels, is_growth: bool) -> None:
        self.formulas, self.run, self.formula = formulas, formulas.run, formula
        self.levels, self.is_growth = levels, is_growth
        self.slivers: list[tuple[Fraction, Fraction]] = []

    def value(self, place: Fraction) -> Number | None:
        with suppress(UndefinedError):
            low, high = self.formulas.over(place, place)(self.formula)
            return low if low == high or low > 0 else high if high < 0 else None
        return None

    def least(self, start: Fraction, end: Fraction) -> Fraction:
        return Fraction(max(abs(start), abs(end))) / 2**self.run.noise_bits

    def within(self, start: Fraction, end: Fraction | None) -> Iterator[Fraction]:
        """The ends themselves are left out, since an inner edge may jump there."""
        inset = 4 * self.least(start, start + 1 if end is None else min(end, abs(start) + 16))
        last = None if end is None else end - 4 * self.least(start, end)
        if last is not None and last <= start + inset:
            return
        if start == 0 and self._differs(start, inset):
            self.slivers.append((start, inset))
        waiting = [(start + inset, last)]
        for _ in range(_MOST_PARTS):
            if not waiting:
                return
            a, b = waiting.pop()
            if (found := self.settled(a, b)) is not None:
                yield from found
            elif b is not None and b - a <= max(inset, 4 * self.least(a, b)):
                self.slivers.append((a, b))
                yield from (a, b)
            elif b is None and a > (_FARTHEST if self._is_cheap() else 4096):
                break
            else:
                waiting += [(middle := _middle(a, b), b), (a, middle)]
        raise LimitError(f"cannot tell where {brief(self.formula)} passes a break")

    def _is_cheap(self) -> bool:
        return is_elementary(self.formula, self.formulas.index)

    def _differs(self, a: Fraction, b: Fraction) -> bool:
        first, second = self.value(a), self.value(b)
        return bool(first and second and (first < 0) != (second < 0))

    def settled(self, a: Fraction, b: Fraction | None) -> list[Fraction] | None:
        """The crossings from a to b, or None if that part must be split."""
        enclosure = self.formulas.over(a, b)
        try:
            values = enclosure(self.formula)
            if values.low == values.high or self.levels(values) == []:
                return []
            if self.is_growth and (values.has_one_sign or self._is_gentle(values, a, b)):
                return [] if values.has_one_sign or b is None or b - a < 1024 else [a]
            derivative = enclosure(derivative_along(self.formula, self.formulas.index))
        except UndefinedError:
            return []
        if b is None:
            return [] if self._moves_away(a, derivative) else None
        if derivative.has_one_sign:
            return self._of_monotone(a, b)
        return [] if self._stays_clear(a, b, derivative) else None

    def _is_gentle(self, growth: Interval, a: Fraction, b: Fraction | None) -> bool:
        if b is None or b > 2 * a > _FAR:
            return bool(a > _FAR and growth.size * self.run.inexact(a) <= _GENTLE)
        return bool(growth.size * self.run.inexact(b - a) <= _GENTLE)

    def _moves_away(self, start: Fraction, derivative: Interval) -> bool:
        if not derivative.has_one_sign or (first := self.value(start)) is None:
            return False
        endless = self.run.mp.inf if derivative.high > 0 else -self.run.mp.inf
        return self.levels(hull([first, endless])) == []

    def _stays_clear(self, a: Fraction, b: Fraction, derivative: Interval) -> bool:
        """By the mean value theorem; or the formula is 0 throughout, though not on its face."""
        if (middle := self.value((a + b) / 2)) is None:
            return False
        reach = derivative.size * self.run.inexact(b - a) / 2
        if self.levels(Interval(middle - reach, middle + reach)) == []:
            return True
        with suppress(UndefinedError):
            places = (a + (b - a) * Fraction(n, 13) for n in range(14))
            is_tiny = self._is_cheap() and abs(middle) < self.run.tolerance
            return is_tiny and self._cancels(places)
        return False

    def _cancels(self, places: Iterator[Fraction]) -> bool:
        terms, exactly = self.formula.args if self.formula.is_Add else (), self.formulas.exactly
        rows = ([exactly(term, place) for term in terms] for place in places)
        return all(any(row) and not self.run.add(row) for row in rows)

    def _of_monotone(self, a: Fraction, b: Fraction) -> list[Fraction] | None:
        first, last = self.value(a), self.value(b)
        if first is None or last is None or (levels := self.levels(hull([first, last]))) is None:
            return None
        if first == last or not levels:
            return []
        if b > 4 * abs(a) + 16:  # too wide for one tolerance
            return None
        return [self._root(self.run.inexact(level), a, b) for level in levels]

    def _root(self, level: Number, a: Fraction, b: Fraction) -> Fraction:
        def gap(place: Fraction) -> Number:
            return (level if (value := self.value(place)) is None else value) - level

        return bracketed_root(gap, a, b, self.least(a, b))


def _middle(a: Fraction, b: Fraction | None) -> Fraction:
    """Far out, ranges are split by their order of size."""
    if b is None:
        return Fraction(max(16, int(a) ** 2 if a > 0 else 0))
    if a >= 1 and b > 8 * a:
        return Fraction(2 ** ((int(a).bit_length() + int(b).bit_length() - 1) // 2))
    return Fraction(1) if a < 1 and b > 1024 else (a + b) / 2
