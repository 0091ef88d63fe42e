"""The loss on a contract as a random variable: in all, and year by year."""

from sympy import Add, Basic, Expr, S
from sympy.logic.boolalg import Boolean

from symact.models.contracts.variables import Random
from symact.notation.conditions import whole
from symact.notation.contracts.reserves import (
    AtDuration,
    V,
    grid_of_loss,
    is_by_cause,
    loss_on,
    net,
    valuation_of,
)
from symact.notation.contracts.standard import AnyContract
from symact.notation.glyph import Glyph
from symact.notation.named import Duration, Rate
from symact.notation.operations import at_most, below, when
from symact.notation.symbols.interest import discount
from symact.notation.variables import i


class OfContract(Random, AtDuration, abstract=True):
    """It is 0 if the status has failed before its duration."""

    status = property(lambda self: self.args[0].status)
    start = property(lambda self: self.args[1])
    grid = property(lambda self: grid_of_loss(self.args[0]))
    end = property(lambda self: self.args[0].end())
    by_cause = property(lambda self: is_by_cause(self.args[0]))
    passes_rate = False

    def _if_alive(self, failure: Expr, value: Expr) -> Expr:
        return value if self.start == 0 else when(below(self.start, failure), value)


class loss(OfContract):
    """L: the present value at t of the future benefits, less that of the future premiums.

    >>> from symact import V, check, mean, t, whole_life, x
    >>> check(mean(loss(whole_life(x), t)), V(whole_life(x), t)).verdict
    'proved'
    """

    @staticmethod
    def definition(c: AnyContract, t: Duration = S.Zero, *, rate: Rate = i) -> None: ...

    def on(self, failure: Expr, cause: Basic | None) -> Expr:
        c, t, rate = self.args
        return self._if_alive(failure, loss_on(c, t, rate, failure, cause))

    def notation(self) -> Glyph:
        return self._at_duration("L")


class OfYear(OfContract, abstract=True):
    @staticmethod
    def definition(c: AnyContract, k: Duration, *, rate: Rate = i) -> None: ...

    def requires(self) -> list[Boolean]:
        c, k, _ = self.args
        return [whole(k), at_most(k, c.end())]

    def _cash(self, failure: Expr, cause: Basic | None) -> Expr:
        c, k, rate = self.args
        valuation = valuation_of(c, rate, k).failing_at(failure, cause)
        return Add(*(leg.between(valuation, k, k + 1) for leg in net(c, rate))) / discount(k, rate)


class cash_loss(OfYear):
    """C: the claims of the year from k, less its premiums, valued at k.

    >>> from symact import P, check, k, mean, q, v, whole_life, x
    >>> check(mean(cash_loss(whole_life(x), k)), v*q(x + k) - P(whole_life(x))).verdict
    'proved'
    """

    def on(self, failure: Expr, cause: Basic | None) -> Expr:
        return self._if_alive(failure, self._cash(failure, cause))

    def notation(self) -> Glyph:
        return Glyph("C", sub=self.args[1:2])


class accrued_loss(OfYear):
    """The cash loss of the year from k, and the rise in the reserve that is held, valued at k.

    >>> from symact import check, k, mean, whole_life, x
    >>> check(mean(accrued_loss(whole_life(x), k)), 0).verdict
    'proved'
    """

    def requires(self) -> list[Boolean]:
        return [*super().requires(), at_most(self.args[1] + 1, self.args[0].end())]

    def on(self, failure: Expr, cause: Basic | None) -> Expr:
        c, k, rate = self.args
        later = V(c, k + 1, rate=rate) * discount(k + 1, rate) / discount(k, rate)
        rise = when(below(k + 1, failure), later) - V(c, k, rate=rate)
        return self._if_alive(failure, self._cash(failure, cause) + rise)

    def notation(self) -> Glyph:
        return Glyph("Lambda", sub=self.args[1:2])
