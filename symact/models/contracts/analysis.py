"""What is read off the reserve of a contract: interpolations, asset shares, paid-up sums."""

from dataclasses import replace

from sympy import Add, Basic, Expr, S, oo
from sympy.logic.boolalg import Boolean

from symact.errors import SymactError
from symact.notation.conditions import Alive, on_grid
from symact.notation.contracts.cash_flows import AnyContract
from symact.notation.contracts.legs import Cover, future, past
from symact.notation.contracts.reserves import AtDuration, Prospective, V, V_retro
from symact.notation.glyph import Glyph
from symact.notation.named import Real
from symact.notation.operations import at_most, below, round_down, when
from symact.notation.symbols.dependence import Knowing
from symact.notation.symbols.interest import discount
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
from symact.syntax.text import text


class initial_reserve(Prospective):
    """The reserve just after the premium, expenses and survival benefits that are due at t.

    >>> from symact import P, V, check, t, whole_life, x
    >>> c = whole_life(x)
    >>> check(initial_reserve(c, t), V(c, t) + P(c)).verdict
    'proved'
    """

    c: AnyContract

    def definition(self) -> Expr:
        due = (leg.due(self.t) for leg in self.c.net(self.rate) if not isinstance(leg, Cover))
        return V(self.c, self.t, rate=self.rate) - Add(*due)

    def notation(self) -> Glyph:
        return replace(self.c.glyph(self, "V"), left_sub=(self.t, "+"))


class V_interpolated(AtDuration):
    """The straight line from the initial reserve at one premium date to the reserve at the next.

    >>> from symact import V, check, whole_life, x
    >>> c = whole_life(x)
    >>> check(V_interpolated(c, 2.5), (initial_reserve(c, 2) + V(c, 3))/2).verdict
    'proved'
    """

    c: AnyContract

    letter, mark = "V", "lin"

    def definition(self) -> Expr:
        m = S.One if self.c.premium_m is oo else self.c.premium_m
        begun = round_down(m * self.t)
        gone = m * self.t - begun
        line = (1 - gone) * initial_reserve(self.c, begun / m, rate=self.rate)
        line += gone * V(self.c, (begun + 1) / m, rate=self.rate)
        return when(below(S.Zero, gone), line, V(self.c, self.t, rate=self.rate))

    def requires(self) -> list[Boolean]:
        c, t, _ = self.args
        m = S.One if c.premium_m is oo else c.premium_m
        return [at_most(t, c.end()), *on_grid(c.end(), m), Alive(c.status, t)]


class accumulated_cost(AtDuration):
    """The accumulated cost of insurance: the past death benefits, with interest, per survivor.

    >>> from symact import A_term, E, check, t, whole_life, x
    >>> check(accumulated_cost(whole_life(x), t), A_term(x, t)/E(x, t)).verdict
    'proved'
    """

    c: AnyContract

    letter = "k"

    def definition(self) -> Expr:
        return self.c.per_survivor(
            past(self.c.covers(self.rate), self.c.valuation(self.rate, self.t), self.t),
            self.t,
            self.rate,
        )


class paid_up(Prospective):
    """The share of the future benefits that the reserve buys, if the premiums stop at t.

    >>> from symact import P, check, t, whole_life, x
    >>> check(paid_up(whole_life(x), t), 1 - P(whole_life(x))/P(whole_life(x + t))).verdict
    'proved'
    """

    c: AnyContract

    letter = "W"

    def definition(self) -> Expr:
        benefits = future(self.c.benefits(self.rate), self.c.valuation(self.rate, self.t), self.t)
        return V(self.c, self.t, rate=self.rate) / self.c.per_survivor(benefits, self.t, self.rate)


class asset_share(AtDuration):
    """The fund per policy in force: `opening` and the premiums, less expenses and all claims.

    >>> from symact import Basis, Decrements, contract, evaluate, life, with_premium
    >>> w = life(40, Decrements(q={"death": 0.1, "lapse": 0.4}))
    >>> c = with_premium(contract(w, death={"death": 100, "lapse": 5}), 20)
    >>> evaluate(asset_share(c, 1), Basis(i=0.1))
    20.0
    """

    c: AnyContract
    opening: Real = 0

    def definition(self) -> Expr:
        return self.c.per_survivor(self.opening, self.t, self.rate) + V_retro(
            self.c, self.t, rate=self.rate
        )

    def notation(self) -> Glyph:
        return Glyph("AS", left_sub=(self.t,))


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

    c: AnyContract
    alive: Mortal

    examples = ("V_given(whole_life(last(x, y)), t, x)",)

    def definition(self) -> Expr:
        if self.c.is_by_cause:
            raise SymactError("V_given is for several lives; use V")
        knowing = Knowing(self.c.status, _state(self.c.status, self.alive), self.t)
        valuation = replace(self.c.valuation(self.rate, self.t), w=knowing)
        return future(self.c.net(self.rate), valuation, self.t) / discount(self.t, self.rate)

    def requires(self) -> list[Boolean]:
        c, t, alive, _ = self.args
        state = _state(c.status, alive)
        return [*super().requires(), Alive(state, t), Alive(Knowing(c.status, state, t), t)]

    def notation(self) -> Glyph:
        glyph = self.c.glyph(self, "V")
        return replace(glyph, sup=(*glyph.sup, "[", *script(self.alive), "]"))
