"""What the legs of a contract are worth between two durations, in annuities and insurances."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from sympy import Basic, Expr, S, oo

from symact.deriving.lines import Spans
from symact.deriving.setting import OpenCase, Setting
from symact.deriving.symbols import NoInstance, aged, built
from symact.notation.conditions import on_grid
from symact.notation.contracts.combination import Contract
from symact.notation.contracts.legs import Cover, Leg, Maturity, PeriodicLeg, level
from symact.notation.contracts.reserves import OfValuable, V
from symact.notation.operations import at_most
from symact.notation.symbols.annuities import adue
from symact.notation.symbols.insurances import A_endow, A_term, E
from symact.notation.symbols.interest import discount
from symact.notation.symbols.survival import p, q
from symact.syntax.written import difference, product, total, written


def is_of_contract(symbol: Expr) -> bool:
    """A contract that pays out its own reserve has no formula in annuities and insurances."""
    contract = symbol.c if isinstance(symbol, OfValuable) else None
    return isinstance(contract, Contract) and contract.refund() is None


@dataclass
class Valuer:
    """`decided` collects the relations between durations on which its formulas rest.

    It raises OpenCase where the claim leaves one open, and NoInstance where there is no formula.
    """

    contract: Contract
    rate: Expr
    setting: Setting
    spans: Spans
    decided: list[Basic] = field(default_factory=list)

    @property
    def paid(self) -> Sequence[Leg]:
        return self.contract.outgo(self.rate)

    @property
    def received(self) -> Sequence[Leg]:
        return self.contract.income(self.rate)

    def reserve(self, t: Expr) -> Expr:
        return V(self.contract, t, rate=self.rate)

    def discount(self, time: Expr) -> Expr:
        return written(discount(time, self.rate))

    def probabilities(self, t: Expr, length: Expr = S.One) -> tuple[Expr, Expr]:
        """The probabilities to survive and to fail, from t on."""
        w = aged(self.contract.status, t)
        return built(p, w, length), built(q, w, length, S.Zero)

    def is_by(self, first: Expr, second: Expr, or_at: bool = True) -> bool:
        """Whether first <= second. With `or_at`, either answer will do where they are equal."""
        condition = at_most(first, second)
        if first in (0, second) or condition is S.true or condition is S.false:
            return condition is not S.false
        contrary = at_most(second, first) if or_at else condition.negated
        for relation in (condition, contrary):
            if self.setting.holds(relation, self.spans):
                self.decided.append(relation)
                return relation is condition
        raise OpenCase(condition)

    def is_on_grid(self, time: Expr, m: Expr) -> bool:
        return all(self.setting.holds(c, self.spans) for c in on_grid(time, m))

    def balance(self, start: Expr, end: Expr) -> Expr:
        """What the insurer pays, less what it receives."""
        return difference(*(self.between(legs, start, end) for legs in (self.paid, self.received)))

    def between(self, legs: Sequence[Leg], start: Expr, end: Expr) -> Expr:
        """The value at `start`, if the status is alive, of what is paid from then until `end`."""
        ends = {(leg.end, leg.size) for leg in legs if isinstance(leg, Maturity) and end is oo}
        found = []
        for leg in legs:
            if isinstance(leg, Maturity):
                is_alone = (leg.end, leg.size) in ends or end is not oo
                value = self._maturity(leg, start, end) if is_alone else S.Zero
            else:
                is_whole_cover = isinstance(leg, Cover) and leg.start == 0 and leg.cause is None
                is_endowment = is_whole_cover and (leg.end, leg.size) in ends
                ends -= {(leg.end, leg.size)} if is_endowment else set()
                value = self._periodic(leg, start, end, is_endowment)
            found.append(product([written(leg.size), value]))
        return total(found)

    def running(self, legs: Sequence[Leg], kind: type[PeriodicLeg], m: Expr, t: Expr) -> Expr:
        """The amounts just after t of the legs of one kind, which must have the frequency m."""
        sizes = []
        for leg in (each for each in legs if isinstance(each, kind)):
            if leg.m != m or getattr(leg, "cause", None) is not None or leg.amount is not level:
                raise NoInstance("the payments vary, or have another frequency")
            if self.is_by(leg.start, t, or_at=False) and not self.is_by(leg.end, t, or_at=False):
                sizes.append(written(leg.size))
        return total(sizes)

    def due(self, t: Expr) -> Expr:
        """What the insurer receives at the start of the year from t, less what it pays then."""
        paid = [leg for leg in self.paid if not isinstance(leg, Cover)]
        return difference(*(self.between(legs, t, t + 1) for legs in (self.received, paid)))

    def _maturity(self, leg: Maturity, start: Expr, end: Expr) -> Expr:
        if not self.is_by(start, leg.end, or_at=False):
            return S.Zero
        if end is not oo and self.is_by(end, leg.end, or_at=False):
            return S.Zero
        return built(E, aged(self.contract.status, start), leg.end - start, S.One, self.rate)

    def _periodic(self, leg: PeriodicLeg, start: Expr, end: Expr, is_endowment: bool) -> Expr:
        if not (self.is_on_grid(start, leg.m) and self.is_on_grid(end, leg.m)):
            raise NoInstance("the duration is off the grid of the payments")
        if leg.amount is not level:
            raise NoInstance("the payments are not level")
        if not self.is_by(start, leg.end, or_at=not is_endowment):
            return S.Zero
        if end is not oo and leg.start != 0 and self.is_by(end, leg.start):
            return S.Zero
        first = start if leg.start == 0 or not self.is_by(start, leg.start) else leg.start
        last = leg.end if end is oo or not self.is_by(end, leg.end) else end
        w, term = self.contract.status, oo if last is oo else last - first
        cause = getattr(leg, "cause", None)
        w = aged(w if cause is None else w.causes[cause], start)
        if is_endowment:
            return built(A_endow, w, term, leg.m, S.One, self.rate)
        kind = A_term if isinstance(leg, Cover) else adue
        return written(built(kind, w, term, first - start, leg.m, S.One, self.rate))
