"""Premiums, reserves and the loss, each written once for all contracts."""

from dataclasses import replace

from sympy import Add, Basic, Expr, Mul, S, ilcm, oo
from sympy.logic.boolalg import Boolean

from symact.notation.conditions import Alive, Anniversary
from symact.notation.contracts import AnyContract, Contract
from symact.notation.glyph import Glyph, Script
from symact.notation.interest import at_rate, discount, frequency
from symact.notation.legs import Valuation
from symact.notation.named import Duration, Rate
from symact.notation.operations import at_most
from symact.notation.payments import Window, on_failure
from symact.notation.quantity import Quantity
from symact.notation.survival import p
from symact.notation.variables import i


def _valuation(c: Contract, rate: Expr, *taken: Basic) -> Valuation:
    return Valuation(c.status, lambda time: discount(time, rate), (c, rate, *taken))


def _glyph(letter: str, c: Contract, rate: Expr) -> Glyph:
    """P or V with the benefit in brackets, or with its subscript where tradition shortens it."""
    benefit = c.benefit_notation()
    accent = "bar" if c.premium_m is oo else ""
    glyph = Glyph(letter, accent, sub=at_rate(rate), sup=frequency(c.premium_m))  # type: ignore[arg-type]
    if benefit == Glyph("A", sub=benefit.sub):
        return replace(glyph, sub=benefit.sub + glyph.sub)
    return replace(glyph, inside=(benefit,))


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
        valuation = _valuation(c, rate)
        benefits = Add(*(leg.future(valuation, S.Zero) for leg in c.benefits()))
        return benefits / c.premiums().future(valuation, S.Zero)

    def notation(self) -> Glyph:
        c, rate = self.args
        return replace(_glyph("P", c, rate), left_sub=_premium_years(c))


class AtDuration(Quantity, abstract=True):
    follows_time = True

    def requires(self) -> list[Boolean]:
        c, t, _ = self.args
        periodic = any(leg.m is not oo for leg in c.spread_legs())
        return [at_most(t, c.end()), *([Anniversary(t)] if periodic else [])]

    def _at_duration(self, letter: str) -> Glyph:
        c, t, rate = self.args
        return replace(_glyph(letter, c, rate), left_sub=(t,), left_sup=_premium_years(c))


class Prospective(AtDuration, abstract=True):
    def requires(self) -> list[Boolean]:
        c, t, _ = self.args
        return [*super().requires(), Alive(c.status, t)]


def _per_survivor(value: Expr, c: Contract, t: Expr, rate: Expr) -> Expr:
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
        valuation = _valuation(c, rate, t)
        benefits = Add(*(leg.future(valuation, t) for leg in c.benefits()))
        premiums = P(c, rate=rate) * c.premiums().future(valuation, t)
        return _per_survivor(benefits - premiums, c, t, rate)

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
        valuation = _valuation(c, rate, t)
        benefits = Add(*(leg.past(valuation, t) for leg in c.benefits()))
        premiums = P(c, rate=rate) * c.premiums().past(valuation, t)
        return _per_survivor(premiums - benefits, c, t, rate)

    def notation(self) -> Glyph:
        glyph = self._at_duration("V")
        return replace(glyph, sup=(*glyph.sup, "ret"))


def _finest_grid(c: Contract) -> Expr:
    """A number of periods a year within each of which the loss is constant."""
    frequencies = {leg.m for leg in c.spread_legs()}
    if oo in frequencies:
        return oo
    if all(m.is_Integer for m in frequencies):
        return S(ilcm(1, *frequencies))
    return Mul(*frequencies)


class loss_variance(Prospective):
    """The variance of the loss at t, over the distribution of the time of failure.

    >>> from symact import Basis, ConstantForce, evaluate, whole_life
    >>> policy = whole_life(40, continuous=True)
    >>> evaluate(loss_variance(policy), Basis(ConstantForce(0.02), delta=0.03))
    0.25
    """

    @staticmethod
    def definition(c: AnyContract, t: Duration = S.Zero, *, rate: Rate = i) -> Expr:
        valuation = _valuation(c, rate, t)

        def squared_deviation(failure: Expr) -> Expr:
            benefits = Add(*(leg.outcome(valuation, t, failure) for leg in c.benefits()))
            premiums = P(c, rate=rate) * c.premiums().outcome(valuation, t, failure)
            return ((benefits - premiums) / discount(t, rate) - V(c, t, rate=rate)) ** 2

        window = Window(t, c.end(), _finest_grid(c), valuation.taken, ragged_start=t != 0)
        total = on_failure(c.status, window, squared_deviation)
        if c.end() is not oo:
            total += p(c.status, c.end()) * squared_deviation(oo)
        return total / p(c.status, t)

    def notation(self) -> Glyph:
        return Glyph("Var", inside=(self._at_duration("L"),))
