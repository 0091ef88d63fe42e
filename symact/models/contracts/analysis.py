"""What is read off a reserve: the amount at risk, the parts of a premium, the paid-up sum."""

from dataclasses import replace
from typing import Any

from sympy import Add, Basic, Derivative, Expr, S, oo
from sympy.logic.boolalg import Boolean

from symact.errors import SymactError
from symact.notation.clock import at_time
from symact.notation.conditions import Alive, on_grid
from symact.notation.contracts.legs import Cover, future, past
from symact.notation.contracts.reserves import (
    AtDuration,
    Prospective,
    V,
    V_retro,
    is_by_cause,
    net,
    per_survivor,
    valuation_of,
)
from symact.notation.contracts.standard import AnyContract, Contract
from symact.notation.glyph import Glyph
from symact.notation.named import Duration, Rate
from symact.notation.operations import at_most, below, round_down, when
from symact.notation.substitution import substituted
from symact.notation.symbols.dependence import together
from symact.notation.symbols.interest import discount, i_m
from symact.notation.symbols.statuses import (
    Modelled,
    Mortal,
    joint,
    last,
    members,
    reversion,
    script,
    terms,
)
from symact.notation.symbols.survival import density, mu, p, q
from symact.notation.variables import fresh, i
from symact.notation.varying_interest import VaryingRate
from symact.syntax.text import text


def _covers(c: Contract, rate: Expr) -> list[Cover]:
    return [leg for leg in c.benefits(rate) if isinstance(leg, Cover)]


def _periods(c: Contract) -> Expr:
    """Periods a year: those of the death benefit if it has any, or else those of the premium."""
    found = [*(leg.m for leg in _covers(c, i)), c.premium_m, *(leg.m for leg in c.periodic_legs())]
    return next((m for m in found if m is not oo), oo)


def _lasting(w: Basic, t: Expr, m: Expr) -> Expr:
    """The probability at t to fail in the next period; for m = oo, the force."""
    return mu(w, t) if m is oo else q(w, 1 / m, defer=t) / p(w, t)


class OfPeriod(Prospective, abstract=True):
    def requires(self) -> list[Boolean]:
        c, t, _ = self.args
        return [*super().requires(), below(t, c.end()), *on_grid(t, _periods(c))]

    def _glyph(self, letter: str, *sup: str) -> Glyph:
        glyph = self._at_duration(letter)
        return replace(glyph, accent="", sup=(*glyph.sup, *sup))


def _growth(t: Expr, m: Expr, rate: Expr) -> Expr:
    return S.One if m is oo else discount(t, rate) / discount(t + 1 / m, rate)


class sum_at_risk(OfPeriod):
    """The net amount at risk in the period from t: the benefit less the reserve at its end.

    A benefit paid earlier counts with its interest, and sums by cause with their mean.

    >>> from symact import V, check, t, whole_life, x
    >>> check(sum_at_risk(whole_life(x), t), 1 - V(whole_life(x), t + 1)).verdict
    'proved'
    """

    @staticmethod
    def definition(c: AnyContract, t: Duration, *, rate: Rate = i) -> Expr:
        m, w = _periods(c), c.status

        def claim(leg: Cover) -> Expr:
            part = w if leg.cause is None else w.causes[leg.cause]
            if leg.m != m:
                valuation = valuation_of(c, rate, t)
                cost = leg.past(valuation, t + 1 / m) - leg.past(valuation, t)
                return cost / (discount(t + 1 / m, rate) * q(w, 1 / m, defer=t))
            if m is oo:
                return leg.insured(t) * density(part, t) / density(w, t)
            return leg.insured(t) * q(part, 1 / m, defer=t) / q(w, 1 / m, defer=t)

        return Add(*map(claim, _covers(c, rate))) - V(c, t + 1 / m, rate=rate)

    def notation(self) -> Glyph:
        return self._glyph("R")


class risk_premium(OfPeriod):
    """The cost at t of the period's amount at risk: v q R, or in continuous time the rate mu R.

    >>> from symact import P, check, t, whole_life, x
    >>> c = whole_life(x)
    >>> check(risk_premium(c, t) + savings_premium(c, t), P(c)).verdict
    'proved'
    """

    @staticmethod
    def definition(c: AnyContract, t: Duration, *, rate: Rate = i) -> Expr:
        m = _periods(c)
        return _lasting(c.status, t, m) * sum_at_risk(c, t, rate=rate) / _growth(t, m, rate)

    def notation(self) -> Glyph:
        return self._glyph("pi", "r")


class savings_premium(OfPeriod):
    """What the reserve needs beyond its interest: v V(t + 1) - V(t), or the rate V' - delta V.

    >>> from symact import V, check, t, v, whole_life, x
    >>> c = whole_life(x)
    >>> check((V(c, t) + savings_premium(c, t))/v, V(c, t + 1)).verdict
    'proved'
    """

    @staticmethod
    def definition(c: AnyContract, t: Duration, *, rate: Rate = i) -> Expr:
        if (m := _periods(c)) is not oo:
            return V(c, t + 1 / m, rate=rate) / _growth(t, m, rate) - V(c, t, rate=rate)
        u = fresh("ust", c, t, rate)
        force = at_time(rate.args[2], t) if isinstance(rate, VaryingRate) else i_m(oo, rate=rate)
        return substituted(Derivative(V(c, u, rate=rate), u), {u: t}) - force * V(c, t, rate=rate)

    def notation(self) -> Glyph:
        return self._glyph("pi", "s")


class initial_reserve(Prospective):
    """The reserve just after the premium, expenses and survival benefits that are due at t.

    >>> from symact import P, V, check, t, whole_life, x
    >>> c = whole_life(x)
    >>> check(initial_reserve(c, t), V(c, t) + P(c)).verdict
    'proved'
    """

    @staticmethod
    def definition(c: AnyContract, t: Duration, *, rate: Rate = i) -> Expr:
        due = (leg.due(t) for leg in net(c, rate) if not isinstance(leg, Cover))
        return V(c, t, rate=rate) - Add(*due)

    def notation(self) -> Glyph:
        return replace(self._at_duration("V"), left_sub=(self.args[1], "+"))


class V_interpolated(AtDuration):
    """The straight line from the initial reserve at one premium date to the reserve at the next.

    >>> from symact import V, check, whole_life, x
    >>> c = whole_life(x)
    >>> check(V_interpolated(c, 2.5), (initial_reserve(c, 2) + V(c, 3))/2).verdict
    'proved'
    """

    @staticmethod
    def definition(c: AnyContract, t: Duration, *, rate: Rate = i) -> Expr:
        m = S.One if c.premium_m is oo else c.premium_m
        begun = round_down(m * t)
        gone = m * t - begun
        line = (1 - gone) * initial_reserve(c, begun / m, rate=rate)
        line += gone * V(c, (begun + 1) / m, rate=rate)
        return when(below(S.Zero, gone), line, V(c, t, rate=rate))

    def requires(self) -> list[Boolean]:
        c, t, _ = self.args
        m = S.One if c.premium_m is oo else c.premium_m
        return [at_most(t, c.end()), *on_grid(c.end(), m), Alive(c.status, t)]

    def notation(self) -> Glyph:
        glyph = self._at_duration("V")
        return replace(glyph, sup=(*glyph.sup, "lin"))


class accumulated_cost(AtDuration):
    """The accumulated cost of insurance: the past death benefits, with interest, per survivor.

    >>> from symact import A_term, E, check, t, whole_life, x
    >>> check(accumulated_cost(whole_life(x), t), A_term(x, t)/E(x, t)).verdict
    'proved'
    """

    @staticmethod
    def definition(c: AnyContract, t: Duration, *, rate: Rate = i) -> Expr:
        return per_survivor(past(_covers(c, rate), valuation_of(c, rate, t), t), c, t, rate)

    def notation(self) -> Glyph:
        return replace(self._at_duration("k"), accent="")


class paid_up(Prospective):
    """The share of the future benefits that the reserve buys, if the premiums stop at t.

    >>> from symact import P, check, t, whole_life, x
    >>> check(paid_up(whole_life(x), t), 1 - P(whole_life(x))/P(whole_life(x + t))).verdict
    'proved'
    """

    @staticmethod
    def definition(c: AnyContract, t: Duration, *, rate: Rate = i) -> Expr:
        benefits = future(c.benefits(rate), valuation_of(c, rate, t), t)
        return V(c, t, rate=rate) / per_survivor(benefits, c, t, rate)

    def notation(self) -> Glyph:
        return self._at_duration("W")


class asset_share(AtDuration):
    """The fund per policy in force: `opening` and the premiums, less expenses and all claims.

    >>> from symact import Basis, Decrements, contract, evaluate, life, with_premium
    >>> w = life(40, Decrements(q={"death": 0.1, "lapse": 0.4}))
    >>> c = with_premium(contract(w, death={"death": 100, "lapse": 5}), 20)
    >>> evaluate(asset_share(c, 1), Basis(i=0.1))
    20.0
    """

    @staticmethod
    def definition(c: AnyContract, t: Duration, opening: Expr = S.Zero, *, rate: Rate = i) -> Expr:
        return per_survivor(opening, c, t, rate) + V_retro(c, t, rate=rate)

    def notation(self) -> Glyph:
        return Glyph("AS", left_sub=self.args[1:2])


class _Knowing(Modelled):
    """The status `args[0]`, among those for whom the status `args[1]` is alive at `args[2]`."""

    def alive(self, t: Expr, checked: bool) -> Expr:
        w, state, known = self.args
        return together([(state, known), (w, t)], same=True) / p(state, known)

    def dying(self, t: Expr, checked: bool) -> Expr:
        w, state, known = self.args
        return together([(state, known), (w, t)], [1], same=True) / p(state, known)

    def script(self) -> Any:
        return script(self.args[0])

    def call(self) -> tuple[str, list[Basic], dict[str, Any]]:
        return "knowing", list(self.args), {}


def _state(w: Basic, alive: Basic) -> Basic:
    """The status that is alive while just these members of w are."""
    dead = list(members(w))
    if terms(w) or any(isinstance(m, Modelled) and m.dates() for m in dead):
        raise SymactError("V_given needs lives without terms certain or exits at fixed moments")
    for member in alive.args if isinstance(alive, joint) else [alive]:
        if member not in dead:
            raise SymactError(f"V_given: {text(member)} is not a life of {text(w)}")
        dead.remove(member)
    if len(dead) and len(set(members(w))) < len(list(members(w))) and len(list(members(w))) > 2:
        raise SymactError(
            "V_given cannot tell apart three or more lives of which two are written alike"
        )
    return alive if not dead else reversion(dead[0] if len(dead) == 1 else last(*dead), alive)


class V_given(AtDuration):
    """The reserve if it is known who is `alive` at t: one life, or several as joint(x, y).

    >>> from symact import A, P, adue, check, last, t, whole_life, x, y
    >>> c = whole_life(last(x, y))
    >>> check(V_given(c, t, y), A(y + t) - P(c)*adue(y + t)).verdict
    'proved'
    """

    examples = ("V_given(whole_life(last(x, y)), t, x)",)

    @staticmethod
    def definition(c: AnyContract, t: Duration, alive: Mortal, *, rate: Rate = i) -> Expr:
        if is_by_cause(c):
            raise SymactError("V_given is for several lives; use V")
        knowing = _Knowing(c.status, _state(c.status, alive), t)
        valuation = replace(valuation_of(c, rate, t), w=knowing)
        return future(net(c, rate), valuation, t) / discount(t, rate)

    def requires(self) -> list[Boolean]:
        c, t, alive, _ = self.args
        state = _state(c.status, alive)
        return [*super().requires(), Alive(state, t), Alive(_Knowing(c.status, state, t), t)]

    def notation(self) -> Glyph:
        glyph = self._at_duration("V")
        return replace(glyph, sup=(*glyph.sup, "[", *script(self.args[2]), "]"))
