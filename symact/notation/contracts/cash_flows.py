"""The cash flows of a contract on one status."""

from collections.abc import Sequence
from functools import reduce
from typing import Annotated, Any

from sympy import Basic, Expr, S

from symact.notation.contracts.failures import finest_grid
from symact.notation.contracts.legs import (
    Cover,
    Leg,
    Maturity,
    PeriodicLeg,
    Stream,
    Valuation,
    future,
    scaled,
)
from symact.notation.contracts.protocol import Valuable
from symact.notation.contracts.refund import Refund
from symact.notation.contracts.reserves import P, V
from symact.notation.glyph import Glyph
from symact.notation.named import instance_of
from symact.notation.operations import larger
from symact.notation.quantity import AtRate
from symact.notation.symbols.interest import discount
from symact.notation.variables import i


class CashFlows(Valuable, abstract=True):
    """Benefits, and the pattern of the premiums that pay for them.

    It has a `status`, a `term` or deferral, and premiums for `pay` years, `premium_m` times a year.
    """

    def promised(self, rate: Expr = i) -> list[Leg]:
        """Everything that the insurer pays, but for shares of the premium or of the reserve."""
        raise NotImplementedError

    def benefit_notation(self) -> Glyph:
        raise NotImplementedError

    def refund(self) -> Refund | None:
        return None

    def premiums(self) -> Stream:
        """The premiums, if the yearly premium is 1."""
        raise NotImplementedError

    def loadings(self) -> list[Leg]:
        """The expenses that go with those premiums."""
        return []

    @property
    def fixed_premium(self) -> Expr | None:
        """The premium, if the benefits follow from it, as those of an account do."""
        return None

    def stated_income(self, rate: Expr) -> list[Stream] | None:
        """The premiums, unless they are one multiple of the pattern."""
        return None

    def benefits(self, rate: Expr = i) -> list[Leg]:
        """What is promised, and any share of this contract's own reserve."""
        if (refund := self.refund()) is None:
            return self.promised(rate)
        return [*self.promised(rate), refund.cover(lambda time: V(self, time, rate=rate))]

    def income(self, rate: Expr) -> list[Stream]:
        return self.stated_income(rate) or [scaled(self.premiums(), P(self, rate=rate))]

    def premium_expenses(self, rate: Expr) -> list[Leg]:
        return [scaled(leg, P(self, rate=rate)) for leg in self.loadings()]

    def outgo(self, rate: Expr) -> list[Leg]:
        return [*self.benefits(rate), *self.premium_expenses(rate)]

    def _less_premiums(self, benefits: list[Leg], rate: Expr) -> list[Leg]:
        income = (scaled(leg, S.NegativeOne) for leg in self.income(rate))
        return [*benefits, *self.premium_expenses(rate), *income]

    def net(self, rate: Expr) -> list[Leg]:
        """What the insurer pays, with the premiums as negative payments."""
        return self._less_premiums(self.benefits(rate), rate)

    def solved(self, legs: Sequence[Leg]) -> list[Leg]:
        """Legs weighted so that they do the work of a refund, which can then be left out."""
        return [*legs] if (refund := self.refund()) is None else list(map(refund.weighted, legs))

    def solved_net(self, rate: Expr) -> list[Leg]:
        return self.solved(self._less_premiums(self.promised(rate), rate))

    def periodic_legs(self) -> list[PeriodicLeg]:
        premiums = self.stated_income(i) or [self.premiums()]
        return [leg for leg in (*self.benefits(), *premiums) if isinstance(leg, PeriodicLeg)]

    def covers(self, rate: Expr = i) -> list[Cover]:
        return [leg for leg in self.benefits(rate) if isinstance(leg, Cover)]

    def end(self) -> Expr:
        """When the last benefit ends."""
        return reduce(larger, dict.fromkeys(leg.end for leg in self.benefits()))

    @property
    def is_by_cause(self) -> bool:
        return any(leg.cause is not None for leg in self.covers())

    @property
    def grid_of_loss(self) -> Expr:
        """The periods a year within each of which the time of failure makes no difference."""
        dates = (leg.end for leg in self.benefits() if isinstance(leg, Maturity))
        fractions = (S(date.q) for date in dates if date.is_Rational)
        return finest_grid([*(leg.m for leg in self.periodic_legs()), *fractions])

    def valuation(self, rate: Expr, *taken: Basic) -> Valuation:
        return Valuation(self.status, lambda time: discount(time, rate), (self, rate, *taken))

    def loss_on(self, t: Expr, rate: Expr, failure: Expr, cause: Basic | None) -> Expr:
        """The loss at t, if the status fails at this later time and by this cause."""
        valuation = self.valuation(rate, t).failing_at(failure, cause)
        return future(self.net(rate), valuation, t) / discount(t, rate)


AnyContract = Annotated[Any, instance_of(CashFlows, "a contract, such as whole_life(x)")]


class single_premium(AtRate):
    """The expected present value at issue of all that a contract pays.

    >>> from symact import A_endow, check, n, pure_endowment, term, x
    >>> check(single_premium(term(x, n) + pure_endowment(x, n)), A_endow(x, n)).verdict
    'proved'
    """

    c: AnyContract

    follows_time = True

    def definition(self) -> Expr:
        return future(self.c.outgo(self.rate), self.c.valuation(self.rate), S.Zero)

    def notation(self) -> Glyph:
        return self.c.benefit_notation()
