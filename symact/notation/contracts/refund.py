"""A benefit that holds a share of the reserve, and the equation for the reserve solved."""

from dataclasses import dataclass, replace
from typing import Any

from sympy import Basic, Expr, Product, S, oo

from symact.errors import SymactError
from symact.notation.contracts.legs import Cover, Maturity, Valuation, scaled
from symact.notation.operations import bound, replaced, round_down, smaller
from symact.notation.symbols.payments import Window, Worth, dates_of
from symact.notation.symbols.survival import p, q
from symact.notation.variables import fresh


class _AtAttainedAge(Cover):
    """Cover on one life, with its survival as a factor that a weight 1/p cancels.

    Without a term such a sum runs on long after the probability to be alive is too small to hold.
    """

    def expected(self, valuation: Valuation, window: Window) -> Expr:
        found, age = super().expected(valuation, window), valuation.w
        deaths = (each for each in found.atoms(q) if each.args[0] == age and each.args[2] != 0)
        return replaced(
            found, {e: p(age, e.args[2]) * q(age + e.args[2], e.args[1]) for e in deaths}
        )


@dataclass(frozen=True)
class Refund:
    """A failure in the first `years` is also paid `share` times the reserve."""

    w: Basic
    term: Expr
    m: Expr
    share: Expr
    years: Expr
    taken: Basic  # what an index must not capture

    def cover(self, reserve: Worth) -> Cover:
        return Cover(S.Zero, smaller(self.term, self.years), self.m, self.share, reserve)

    def weight(self, time: Expr) -> Expr:
        """Those who hold a reserve at a time on the grid, for each survivor.

        A failure that is paid a share of the reserve leaves that share in the fund's books, just
        as if that share of the life had survived.
        """
        w, m, share = self.w, self.m, self.share
        time = smaller(time, self.years)
        if time == 0:
            return S.One
        if share == 1 or m is oo:
            if share != 1 and dates_of(w):
                raise SymactError(
                    "with exits at fixed moments, pay the whole reserve or pay it yearly"
                )
            return p(w, time) ** -share
        k = fresh("jhk", self.taken, time)
        return bound(
            Product, 1 - share + share * p(w, k / m) / p(w, (k + 1) / m), (k, 0, m * time - 1)
        )

    def weighted(self, leg: Any) -> Any:
        m = self.m
        if isinstance(leg, Maturity):
            return scaled(leg, self.weight(leg.end))

        def amount(time: Expr) -> Expr:
            begun = time - 1 / m if isinstance(leg, Cover) else time
            begun = begun if m is oo or leg.m == m else round_down(m * time) / m
            return leg.amount(time) * self.weight(begun)

        if isinstance(leg, Cover) and self.term is oo and isinstance(self.w, Expr):
            leg = _AtAttainedAge(**vars(leg))
        return replace(leg, amount=amount)
