"""One year of age with several causes: from yearly rates to what happens within the year."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated

from sympy import Add, Dummy, Eq, Expr, Mul, Piecewise, Pow, S, Tuple, log, sqrt
from sympy.logic.boolalg import Boolean

import symact.numeric.exact.equations  # noqa: F401  (it teaches the evaluator to find a Root)
from symact.notation.glyph import Glyph
from symact.notation.labels import Label
from symact.notation.named import Kind
from symact.notation.nodes.roots import Root
from symact.notation.operations import at_most, below, replaced, when
from symact.notation.quantity import Quantity

Rates = Mapping[Label, Expr]
_UNKNOWNS = [Dummy("a", dummy_index=100 + n) for n in range(20)]


def same(a: Expr, b: Expr | int) -> Boolean:
    return Eq(a, b, evaluate=bool(a.is_Number and S(b).is_Number))


class Held(Quantity, hidden=True):
    """A formula with branches. SymPy would spread them over any power or test that holds it."""

    value: Annotated[Expr, Kind("a formula", lambda value: True)]

    def definition(self) -> Expr:
        return self.value

    def notation(self) -> Glyph:
        return Glyph("", inside=self.args)


def held(value: Expr) -> Expr:
    return Held(value) if value.has(Piecewise) else value


def _ratio(top: Expr, bottom: Expr, is_void: Boolean, otherwise: Expr = S.Zero) -> Expr:
    return otherwise if is_void is S.true else held(when(is_void, otherwise, top / bottom))


class Year:
    """Probabilities for a life that starts the year, up to the fraction s of it."""

    def total(self, s: Expr) -> Expr:
        raise NotImplementedError

    def single(self, cause: Label, s: Expr) -> Expr:
        raise NotImplementedError

    def density(self, cause: Label, s: Expr, alone: bool) -> Expr:
        raise NotImplementedError

    def exits(self, cause: Label, s: Expr) -> Expr:
        raise NotImplementedError


@dataclass(frozen=True)
class Proportional(Year):
    """The forces keep their proportions: they are constant, or the exits are uniform."""

    rates: Rates  # the dependent ones
    all_causes: Expr
    uniform: bool

    @classmethod
    def from_single(cls, single: Rates, uniform: bool) -> "Proportional":
        """A cause's share of the exits is its share of the force accumulated over the year."""
        staying = Mul(*(1 - rate for rate in single.values()))
        forces = {cause: log(1 - rate, evaluate=False) for cause, rate in single.items()}
        total, is_void = Add(*forces.values()), same(staying, 1)
        rates = {c: _ratio((1 - staying) * force, total, is_void) for c, force in forces.items()}
        return cls(rates, 1 - staying, uniform)

    def total(self, s: Expr) -> Expr:
        return 1 - s * self.all_causes if self.uniform else (1 - self.all_causes) ** s

    def _per_exit(self, value: Expr, otherwise: Expr = S.Zero) -> Expr:
        return _ratio(value, self.all_causes, same(self.all_causes, 0), otherwise)

    def single(self, cause: Label, s: Expr) -> Expr:
        if (is_idle := same(self.rates[cause], 0)) is S.true or s == 0:
            return S.One
        share = self.rates[cause] / self.all_causes
        return when(is_idle, S.One, Held(Pow(self.total(s), share, evaluate=False)))

    def density(self, cause: Label, s: Expr, alone: bool) -> Expr:
        rate = self.rates[cause]
        if not self.uniform:
            rate *= self._per_exit(-log(1 - self.all_causes, evaluate=False) * self.total(s))
        return rate * self.single(cause, s) / self.total(s) if alone else rate

    def exits(self, cause: Label, s: Expr) -> Expr:
        is_plain = self.uniform or s in (0, 1)
        return self.rates[cause] * (s if is_plain else self._per_exit(1 - self.total(s)))


@dataclass(frozen=True)
class Separate(Year):
    """Each cause is uniform in its own table, or acts at the one moment that `timing` gives."""

    rates: Rates  # the single-decrement ones
    timing: Rates

    @classmethod
    def from_dependent(cls, dependent: Rates, timing: Rates) -> "Separate":
        causes, given = list(dependent), list(dependent.values())
        unknowns = _UNKNOWNS[: len(causes)]
        year = cls(dict(zip(causes, unknowns, strict=True)), timing)
        forward = [year.exits(cause, S.One) for cause in causes]
        if len(causes) == 1:
            return cls(dependent, timing)
        if len(causes) == 2:
            # q = a (1 - lost b), and the two shares lost add up to 1. So a solves a quadratic.
            lost = [1 - replaced(each, dict.fromkeys(unknowns, S.One)) for each in forward]
            found = [_smaller_root(given[n], given[1 - n], lost[n]) for n in (0, 1)]
        else:
            gaps = Tuple(*(each - rate for each, rate in zip(forward, given, strict=True)))
            found = [Root(gaps, Tuple(*unknowns), Tuple(*given), S(n)) for n in range(len(given))]
        return cls(dict(zip(causes, found, strict=True)), timing)

    @property
    def _timed(self) -> list[Label]:
        """In the order in which they act. Of two at one moment, the first named acts first."""
        return sorted(self.timing, key=self.timing.__getitem__)

    def _has_passed(self, cause: Label, s: Expr) -> Boolean:
        return below(S.Zero, s) if self.timing[cause] == 0 else at_most(self.timing[cause], s)

    def single(self, cause: Label, s: Expr) -> Expr:
        if cause in self.timing:
            return when(self._has_passed(cause, s), 1 - self.rates[cause], S.One)
        return 1 - s * self.rates[cause]

    def total(self, s: Expr) -> Expr:
        return Mul(*(self.single(cause, s) for cause in self.rates))

    def density(self, cause: Label, s: Expr, alone: bool) -> Expr:
        if cause in self.timing:
            return S.Zero
        others = (other for other in self.rates if other != cause and not alone)
        return Mul(self.rates[cause], *(self.single(other, s) for other in others))

    def _drop(self, cause: Label) -> Expr:
        """The exits at the moment of `cause`, if only the timed causes acted."""
        earlier = self._timed[: self._timed.index(cause)]
        return Mul(self.rates[cause], *(1 - self.rates[other] for other in earlier))

    def sudden(self, cause: Label, alone: bool) -> Expr:
        if alone:
            return self.rates[cause]
        spread = (other for other in self.rates if other not in self.timing)
        return Mul(self._drop(cause), *(self.single(o, self.timing[cause]) for o in spread))

    def _spread(self, cause: Label, s: Expr) -> Expr:
        """The integral of the density, if only the uniform causes acted: a polynomial."""
        powers = [self.rates[cause]]
        for other in (o for o in self.rates if o != cause and o not in self.timing):
            pairs = zip([*powers, S.Zero], [S.Zero, *powers], strict=True)
            powers = [same_power - self.rates[other] * lower for same_power, lower in pairs]
        return Add(*(factor * s**n / n for n, factor in enumerate(powers, 1)))

    def exits(self, cause: Label, s: Expr) -> Expr:
        if cause in self.timing:
            return when(self._has_passed(cause, s), self.sudden(cause, False))
        # Those whom a timed cause takes were exposed to this one until then.
        taken = (
            when(self._has_passed(o, s), self._drop(o) * self._spread(cause, self.timing[o]))
            for o in self.timing
        )
        return Add(Mul(self._spread(cause, s), *(self.single(o, s) for o in self.timing)), *taken)


def _smaller_root(own: Expr, other: Expr, lost: Expr) -> Expr:
    middle = 1 + (1 - lost) * own - lost * other
    root = middle if lost == 1 else sqrt(middle**2 - 4 * (1 - lost) * own)
    return _ratio(2 * own, middle + root, same(own, 0))


@dataclass(frozen=True)
class Either(Year):
    """A constant force cannot take everybody, so a year that nobody survives follows `closing`."""

    is_open: Boolean
    usual: Year
    closing: Year

    def total(self, s: Expr) -> Expr:
        return when(self.is_open, self.usual.total(s), self.closing.total(s))

    def single(self, cause: Label, s: Expr) -> Expr:
        return when(self.is_open, self.usual.single(cause, s), self.closing.single(cause, s))

    def density(self, cause: Label, s: Expr, alone: bool) -> Expr:
        return when(self.is_open, *(y.density(cause, s, alone) for y in (self.usual, self.closing)))

    def exits(self, cause: Label, s: Expr) -> Expr:
        return when(self.is_open, self.usual.exits(cause, s), self.closing.exits(cause, s))
