"""The loss on a contract as a random variable: in all, and year by year."""

from sympy import Add, Basic, Expr
from sympy.logic.boolalg import Boolean

from symact.models.contracts.two_moments import TwoMoments
from symact.models.random_variables import Random, Source
from symact.notation.conditions import whole
from symact.notation.contracts.cash_flows import AnyContract, CashFlows
from symact.notation.contracts.reserves import AtDuration, V
from symact.notation.fields import field
from symact.notation.glyph import Glyph
from symact.notation.labels import Name
from symact.notation.named import Duration
from symact.notation.operations import at_most, below, when
from symact.notation.symbols.interest import discount


class OfContract(Random, AtDuration, abstract=True):
    """It is 0 if the status has failed before its duration."""

    status = property(lambda self: self.c.status)
    start = property(lambda self: self.t)
    grid = property(lambda self: self.c.grid_of_loss)
    end = property(lambda self: self.c.end())
    by_cause = property(lambda self: self.c.is_by_cause)
    passes_rate = False

    def _if_alive(self, failure: Expr, value: Expr) -> Expr:
        return value if self.start == 0 else when(below(self.start, failure), value)


class loss(OfContract):
    """L: the present value at t of the future benefits, less that of the future premiums.

    That of a `Policy`, in a `state`, has a mean and a variance only.

    >>> from symact import V, check, mean, t, whole_life, x
    >>> check(mean(loss(whole_life(x), t)), V(whole_life(x), t)).verdict
    'proved'
    """

    t: Duration = None
    state: Name = None

    letter = "L"

    @property
    def source(self) -> Source | None:
        return None if isinstance(self.c, CashFlows) else TwoMoments(self, V(*self.args))

    def on(self, failure: Expr, cause: Basic | None) -> Expr:
        if self.source is not None:
            return super().on(failure, cause)
        return self._if_alive(failure, self.c.loss_on(self.t, self.rate, failure, cause))


class OfYear(OfContract, abstract=True):
    c: AnyContract
    t: Duration = field(alias="k")

    def requires(self) -> list[Boolean]:
        c, k, _ = self.args
        return [whole(k), at_most(k, c.end())]

    def _cash(self, failure: Expr, cause: Basic | None) -> Expr:
        c, k, rate = self.args
        valuation = c.valuation(rate, k).failing_at(failure, cause)
        return Add(*(leg.between(valuation, k, k + 1) for leg in c.net(rate))) / discount(k, rate)


class cash_loss(OfYear):
    """C: the claims of the year from k, less its premiums, valued at k.

    >>> from symact import P, check, k, mean, q, v, whole_life, x
    >>> check(mean(cash_loss(whole_life(x), k)), v*q(x + k) - P(whole_life(x))).verdict
    'proved'
    """

    def on(self, failure: Expr, cause: Basic | None) -> Expr:
        return self._if_alive(failure, self._cash(failure, cause))

    def notation(self) -> Glyph:
        return Glyph("C", sub=(self.t,))


class accrued_loss(OfYear):
    """The cash loss of the year from k, and the rise in the reserve that is held, valued at k.

    >>> from symact import check, k, mean, whole_life, x
    >>> check(mean(accrued_loss(whole_life(x), k)), 0).verdict
    'proved'
    """

    def requires(self) -> list[Boolean]:
        return [*super().requires(), at_most(self.t + 1, self.c.end())]

    def on(self, failure: Expr, cause: Basic | None) -> Expr:
        c, k, rate = self.args
        later = V(c, k + 1, rate=rate) * discount(k + 1, rate) / discount(k, rate)
        rise = when(below(k + 1, failure), later) - V(c, k, rate=rate)
        return self._if_alive(failure, self._cash(failure, cause) + rise)

    def notation(self) -> Glyph:
        return Glyph("Lambda", sub=(self.t,))
