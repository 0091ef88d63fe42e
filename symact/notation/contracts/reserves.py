"""Premiums, reserves and the loss, each written once for all contracts."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any

from sympy import Add, Basic, Expr, Mul, S, ilcm, oo
from sympy.logic.boolalg import Boolean

from symact.notation.conditions import Alive, Anniversary
from symact.notation.contracts.legs import (
    Cover,
    Leg,
    Maturity,
    Stream,
    Valuation,
    future,
    level,
    past,
    scaled,
)
from symact.notation.contracts.standard import AnyContract, Contract
from symact.notation.glyph import Glyph, Script
from symact.notation.named import Duration, Rate
from symact.notation.operations import at_most, below, when
from symact.notation.quantity import Quantity
from symact.notation.symbols.interest import at_rate, discount, frequency
from symact.notation.symbols.payments import Window, on_failure
from symact.notation.symbols.statuses import is_sure_to_fail
from symact.notation.symbols.survival import p
from symact.notation.variables import i


def valuation_of(c: Contract, rate: Expr, *taken: Basic) -> Valuation:
    return Valuation(c.status, lambda time: discount(time, rate), (c, rate, *taken))


def income(c: Contract, rate: Expr) -> list[Stream]:
    return c.stated_income(rate) or [scaled(c.premiums(), P(c, rate=rate))]


def premium_expenses(c: Contract, rate: Expr) -> list[Leg]:
    stated = c.stated_loadings(rate)
    return [scaled(leg, P(c, rate=rate)) for leg in c.loadings()] if stated is None else stated


def outgo(c: Contract, rate: Expr) -> list[Leg]:
    return [*c.benefits(rate), *premium_expenses(c, rate)]


def net(c: Contract, rate: Expr) -> list[Leg]:
    """What the insurer pays, with the premiums as negative payments."""
    return [*outgo(c, rate), *(scaled(leg, S.NegativeOne) for leg in income(c, rate))]


def _glyph(letter: str, c: Contract, rate: Expr) -> Glyph:
    """P or V with the benefit in brackets, or with its subscript where tradition shortens it."""
    benefit = c.benefit_notation()
    accent = "bar" if c.premium_m is oo else ""
    glyph = Glyph(letter, accent, sub=at_rate(rate), sup=frequency(c.premium_m) + c.marks())  # type: ignore[arg-type]
    if benefit == Glyph("A", sub=benefit.sub):
        return replace(glyph, sub=benefit.sub + glyph.sub)
    return replace(glyph, inside=benefit.inside if benefit.letter == "PV" else (benefit,))


def _premium_years(c: Contract) -> Script:
    return () if c.pay == c.term else (c.pay,)


class P(Quantity):
    """The yearly net premium: the benefits' expected present value over that of 1 a year.

    >>> from symact import Basis, evaluate, sult, whole_life
    >>> round(evaluate(P(whole_life(40)), Basis(sult, i=0.05)), 8)
    0.00655872
    """

    follows_time = True

    @staticmethod
    def definition(c: AnyContract, *, rate: Rate = i) -> Expr:
        if (stated := c.stated_premium(rate)) is not None:
            return stated
        valuation = valuation_of(c, rate)
        benefits, premiums, _ = c.without_reserve(rate) or (c.benefits(rate), c.premiums(), level)
        kept = premiums.future(valuation, S.Zero) - future(c.loadings(), valuation, S.Zero)
        return future(benefits, valuation, S.Zero) / kept

    def notation(self) -> Glyph:
        c, rate = self.args
        return replace(_glyph(c.premium_letter, c, rate), left_sub=_premium_years(c))


class AtDuration(Quantity, abstract=True):
    follows_time = True

    def requires(self) -> list[Boolean]:
        c, t = self.args[:2]
        periodic = any(leg.m is not oo for leg in c.periodic_legs())
        return [at_most(t, c.end()), *c.durations(t), *([Anniversary(t)] if periodic else [])]

    def _at_duration(self, letter: str) -> Glyph:
        c, t, *_, rate = self.args
        return replace(_glyph(letter, c, rate), left_sub=(t,), left_sup=_premium_years(c))


class Prospective(AtDuration, abstract=True):
    def requires(self) -> list[Boolean]:
        c, t = self.args[:2]
        return [*super().requires(), Alive(c.status, t)]


def per_survivor(value: Expr, c: Contract, t: Expr, rate: Expr) -> Expr:
    """A value at issue, carried to t and shared among those then alive."""
    return value / (discount(t, rate) * p(c.status, t))


class V(Prospective):
    """The prospective reserve: future benefits less future premiums, if the status is alive at t.

    It stands just before any premium or survival benefit due at t.

    >>> from symact import Basis, endowment, evaluate, sult
    >>> round(evaluate(V(endowment(60, 40), 35), Basis(sult, i=0.05)), 9)
    0.786686938
    """

    @staticmethod
    def definition(c: AnyContract, t: Duration, *, rate: Rate = i) -> Expr:
        legs, weight = net(c, rate), S.One
        if (solved := c.without_reserve(rate)) is not None:
            legs, weight = [*solved[0], scaled(solved[1], -P(c, rate=rate))], solved[2](t)
        return per_survivor(future(legs, valuation_of(c, rate, t), t), c, t, rate) / weight

    def notation(self) -> Glyph:
        return self._at_duration("V")


class V_retro(AtDuration):
    """The retrospective reserve: past premiums less past benefits, accumulated per survivor.

    >>> from symact import check, endowment, n, t, x
    >>> check(V_retro(endowment(x, n), t), V(endowment(x, n), t)).verdict
    'proved'
    """

    @staticmethod
    def definition(c: AnyContract, t: Duration, *, rate: Rate = i) -> Expr:
        balance = [scaled(leg, S.NegativeOne) for leg in net(c, rate)]
        return per_survivor(past(balance, valuation_of(c, rate, t), t), c, t, rate)

    def notation(self) -> Glyph:
        glyph = self._at_duration("V")
        return replace(glyph, sup=(*glyph.sup, "ret"))


def finest_grid(periods: Iterable[Expr]) -> Expr:
    """A number of periods a year that holds all these."""
    frequencies = set(periods)
    if oo in frequencies:
        return oo
    if all(m.is_Integer for m in frequencies):
        return S(ilcm(1, *frequencies))
    return Mul(*frequencies)


def grid_of_loss(c: Contract) -> Expr:
    """The periods a year within each of which the time of failure makes no difference."""
    dates = (leg.end for leg in c.benefits() if isinstance(leg, Maturity))
    fractions = (S(date.q) for date in dates if date.is_Rational)
    return finest_grid([*(leg.m for leg in c.periodic_legs()), *fractions])


def is_by_cause(c: Contract) -> bool:
    return any(isinstance(leg, Cover) and leg.cause is not None for leg in c.benefits())


def loss_on(c: Contract, t: Expr, rate: Expr, failure: Expr, cause: Basic | None) -> Expr:
    """The loss at t, if the status fails at this later time and by this cause."""
    valuation = valuation_of(c, rate, t).failing_at(failure, cause)
    return future(net(c, rate), valuation, t) / discount(t, rate)


def over_failures(
    w: Basic,
    window: Window,
    value: Callable[[Expr, Any], Expr],
    by_cause: bool,
    checked: bool = False,
) -> Expr:
    """The total of value(time, cause) over the failures in the window, and over those after it."""
    ways = w.causes.items() if by_cause else [(None, w)]
    total = Add(*(on_failure(part, window, partial(_with_cause, value, j)) for j, part in ways))
    if window.end is oo and is_sure_to_fail(w):
        return total
    left = p(w, window.end)
    rest = left * value(oo, None)
    return total + (when(below(S.Zero, left), rest) if checked else rest)


def _with_cause(value: Callable[[Expr, Any], Expr], cause: Any, time: Expr) -> Expr:
    return value(time, cause)


class loss_variance(Prospective):
    """The variance of the loss at t, over the distribution of the time of failure.

    >>> from symact import Basis, ConstantForce, evaluate, whole_life
    >>> policy = whole_life(40, continuous=True)
    >>> evaluate(loss_variance(policy), Basis(ConstantForce(0.02), delta=0.03))
    0.25
    """

    @staticmethod
    def definition(c: AnyContract, t: Duration = S.Zero, *, rate: Rate = i) -> Expr:
        def squared_deviation(failure: Expr, cause: Basic | None) -> Expr:
            return (loss_on(c, t, rate, failure, cause) - V(c, t, rate=rate)) ** 2

        window = Window(t, c.end(), grid_of_loss(c), (c, rate, t), ragged_start=t != 0)
        return over_failures(c.status, window, squared_deviation, is_by_cause(c)) / p(c.status, t)

    def notation(self) -> Glyph:
        return Glyph("Var", inside=(self._at_duration("L"),))
