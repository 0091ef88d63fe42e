"""Adding up series. One stops only when its whole tail is negligible, not just the next terms."""

import math
from collections.abc import Callable, Iterable
from itertools import count

from symact.errors import DivergenceError, LimitError
from symact.limits import MAX_TERMS, tick
from symact.numeric.exact.arithmetic import EXACT, Arithmetic, Number
from symact.numeric.exact.tails import Tail, probe

_BLOCK = 6
_EXAMINED = 240  # terms after which a series is examined for divergence or slowness
_LONG = 2400  # a finite sum up to this length is added to its end
_STEEPEST = 8  # terms that fall like this power, or slower, are extrapolated


class Series:
    """The partial sums of term(0) + term(1) + ..., kept so that longer ones reuse shorter ones.

    `costly` terms hold sums of their own, so are not probed as far ahead.
    """

    def __init__(
        self,
        arithmetic: Arithmetic,
        term: Callable[[int], Number],
        tail: Callable[[], Tail],
        costly: bool,
    ) -> None:
        self.arithmetic, self.term, self.tail = arithmetic, term, tail
        self.doublings = (1, 2, 5) if costly else (1, 2, 3, 5, 8, 15, 26, 40)
        self.partial: list[Number] = [0]
        self.sizes: list[Number] = [arithmetic.mp.zero]  # partial sums of absolute values

    def _extend(self, length: int) -> None:
        if length > MAX_TERMS:
            raise LimitError(f"a sum needs more than {MAX_TERMS} terms")
        arithmetic = self.arithmetic
        for place in range(len(self.partial) - 1, length):
            tick()
            term, total = self.term(place), self.partial[-1]
            small = type(term) in EXACT and type(total) in EXACT and total.denominator < 2**200
            rounded = arithmetic.inexact(term)
            self.partial.append(total + term if small else arithmetic.inexact(total) + rounded)
            self.sizes.append(self.sizes[-1] + abs(rounded))

    def total(self, length: int | None) -> Number:
        """The sum of the first `length` terms, or of all."""
        if length is not None and (length <= _LONG or length < len(self.partial)):
            self._extend(length)
            return self._at(length)
        if length is not None and length > MAX_TERMS and not self._fades(length):
            self._extend(length)
        for done in count(2 * _BLOCK, _BLOCK):
            if length is not None and done >= length:
                self._extend(length)
                return self._at(length)
            self._extend(done)
            if self._has_settled(done, length):
                return self.arithmetic.inexact(self._at(done))
            if length is None and done == _EXAMINED and self._is_slow():
                return self._extrapolated()
        raise AssertionError

    def _at(self, length: int) -> Number:
        total, size = self.partial[length], self.sizes[length]
        if type(total) in EXACT:
            return total
        return (
            total
            if self.arithmetic.add([size + abs(total), -size])
            else self.arithmetic.cancellation_residue(size)
        )

    def _fades(self, length: int) -> bool:
        self._extend(_LONG)
        return self._negligible([MAX_TERMS, length - 1], self.sizes[-1])

    def _has_settled(self, done: int, length: int | None) -> bool:
        tail, size = self.tail(), self.sizes[done]
        window = max(_BLOCK, math.ceil(tail.kinks.period()))
        if done < tail.kinks.horizon(tail.start) or done < 2 * window:
            return False
        latest = size - self.sizes[done - window]
        before = self.sizes[done - window] - self.sizes[done - 2 * window]
        allowed = (before - latest) * size * self.arithmetic.tolerance
        if latest and (latest >= before or latest**2 > allowed):
            return False
        doublings = self.doublings if length is None else range(1, length.bit_length())
        ahead = [(done << doubling) + turn % 2 for turn, doubling in enumerate(doublings)]
        ahead += [] if length is None else [length - 2, length - 1]
        return tail.is_negligible(
            tail.start + done,
            None if length is None else tail.start + length,
            [tail.start + place for place in ahead],
            size * self.arithmetic.tolerance * 1000,
        )

    def _negligible(self, places: Iterable[int], size: Number) -> bool:
        for place in places:
            term = probe(self.term, place) or 0
            if self.arithmetic.inexact(term) * place > size * self.arithmetic.tolerance * 1000:
                return False
        return True

    def _is_slow(self) -> bool:
        """Cauchy's condensation: 2^j term(2^j) must fade, unless fading terms alternate."""
        far = max(_LONG << self.doublings[-1], 16 * self._last_change(scales=True))
        near, further = (self._size_near(place) for place in (far // 2, far))
        if further and further * 2 > near * 0.999:
            alternating = (self.term(far) < 0) != (self.term(far + 1) < 0)
            if not alternating or further > near * 0.999:
                raise DivergenceError("diverges")
        size = self.sizes[_EXAMINED]
        return bool(further * far**_STEEPEST > size) or not self._negligible([MAX_TERMS], size)

    def _last_change(self, scales: bool) -> int:
        """The number of terms after which no branch changes and no factor turns."""
        tail = self.tail()
        last = tail.last_change(tail.start) - tail.start
        return math.ceil(max([last, *(tail.kinks.scales if scales else ())]))

    def _size_near(self, place: int) -> Number:
        sizes = (probe(self.term, place + step) or 0 for step in range(2))
        return max(map(self.arithmetic.inexact, sizes))

    def _extrapolated(self) -> Number:
        mp, last = self.arithmetic.mp, self._last_change(scales=False)
        start = 2 * last + 2 if last else 0
        self._extend(start)

        def term(place: Number) -> Number:
            tick()
            return self.arithmetic.inexact(self.term(start + int(place)))

        try:
            return self.arithmetic.inexact(self.partial[start]) + mp.nsum(
                term, [0, mp.inf], strict=True
            )
        except mp.NoConvergence:
            raise LimitError("a sum converges too slowly to be computed") from None
