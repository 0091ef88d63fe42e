"""The profit vector and signature of a test, and the measures that sum them up."""

from typing import Any

from sympy import Add, Basic, Expr, S, oo
from sympy.logic.boolalg import Boolean

import symact.numeric.exact.equations  # noqa: F401  (it teaches the evaluator to find a Yield)
from symact.caching import cached
from symact.errors import SymactError
from symact.models.profits.testing import OfTest, profit_test
from symact.models.profits.years import years_of
from symact.notation.conditions import Alive, on_grid
from symact.notation.contracts.cash_flows import CashFlows
from symact.notation.glyph import Glyph
from symact.notation.labels import Name
from symact.notation.named import Duration, Rate, Term
from symact.notation.nodes.lookup import First, Lookup, Numbers
from symact.notation.nodes.roots import Yield
from symact.notation.operations import at_least, at_most, below, summed, when
from symact.notation.symbols.interest import discount
from symact.notation.variables import fresh

_EXAMPLE = "profit_test(term(x, n), premium=G, reserves=0)"


def _weighted(probability: Expr, value: Expr, checked: bool) -> Expr:
    """Where nobody is left, a value for each policy has no meaning and counts for nothing."""
    product = probability * value
    return when(below(S.Zero, probability), product) if checked else product


class OfYear(OfTest, abstract=True):
    k: Duration

    def requires(self) -> list[Boolean]:
        return self.test.durations(self.k)

    def of_year(self, checked: bool) -> Expr:
        raise NotImplementedError

    def _either(self, checked: bool) -> Expr:
        test = self.test
        outlay = test.acquisition + test.held(test.years.start, S.Zero)
        if self.k == 0:
            return -outlay
        return when(below(S.Zero, self.k), self.of_year(checked), -outlay)

    def definition(self) -> Expr:
        return self._either(False)

    @cached
    def computed(self) -> Expr:
        return self._either(True)


class profit(OfYear):
    """The profit vector: what year k makes at its end, for a policy in force at its start.

    It is (V(k - 1) + premium - expenses)(1 + i) - expected benefits - p V(k), and at k = 0 the
    outlay on acquisition and the first reserve. A `Policy` starts the year in `state`.

    >>> from symact import check, k, whole_life, x
    >>> check(profit(whole_life(x), k), 0).verdict
    'proved'
    """

    state: Name = None

    examples = (f"profit({_EXAMPLE}, k)",)

    @classmethod
    def complete(cls, values: dict[str, Any]) -> dict[str, Any]:
        values = super().complete(values)
        return values["test"].located(values) if isinstance(values["test"], profit_test) else values

    def usual(self) -> dict[str, Any]:
        return {"state": self.test.years.start}

    def requires(self) -> list[Boolean]:
        c, before = self.test.c, when(below(S.Zero, self.k), self.k - 1)
        alive = [Alive(c.status, before)] if isinstance(c, CashFlows) and self.k.is_Number else []
        return [*super().requires(), *alive]

    def of_year(self, checked: bool) -> Expr:
        test, k, a = self.args
        years = test.years
        if a not in years.states:
            return S.Zero
        fund = test.held(a, k - 1) + years.income(a, k - 1, test.held)
        kept = (
            _weighted(years.moving(a, b, k - 1), test.held(b, k), checked) for b in years.states
        )
        return fund * years.growth(k - 1) - Add(*kept)

    def notation(self) -> Glyph:
        return Glyph("Pr", sub=(self.k,), sup=self.test.state_script(self.state))


class profit_signature(OfYear):
    """The profit of year k for each policy issued: the vector times the probability to be in force.

    >>> from symact import check, k, n, p, term, x
    >>> test = profit_test(term(x, n), premium="G", reserves=0)
    >>> check(profit_signature(test, k + 1), p(x, k)*profit(test, k + 1)).verdict
    'proved'
    """

    examples = (f"profit_signature({_EXAMPLE}, k)",)

    def of_year(self, checked: bool) -> Expr:
        test, k = self.args
        shares = ((test.years.in_force(a, k - 1), profit(test, k, a)) for a in test.years.states)
        return Add(*(_weighted(*share, checked) for share in shares))

    def notation(self) -> Glyph:
        return Glyph("Pi", sub=(self.k,))


class OverYears(OfTest, abstract=True):
    """A measure of the signature up to `years`, by default the term."""

    letter = ""

    @classmethod
    def complete(cls, values: dict[str, Any]) -> dict[str, Any]:
        values = super().complete(values)
        if values["years"] is None and isinstance(values["test"], profit_test):
            values["years"] = values["test"].years.end
        return values

    def usual(self) -> dict[str, Any]:
        return {"years": self.test.years.end}

    def requires(self) -> list[Boolean]:
        return [*on_grid(self.years, S.One), at_most(self.years, self.test.years.end)]

    @property
    def index(self) -> Expr:
        return fresh("kjh", *self.args)

    def notation(self) -> Glyph:
        partial = () if self.years == self.test.years.end else (self.years,)
        return Glyph(self.letter, sub=partial, inside=self.args[1:-1])


class AtRiskRate(OverYears, abstract=True):
    risk_rate: Rate
    years: Term = None

    def _goes_unnamed(self, name: str) -> bool:
        return True


class npv(AtRiskRate):
    """The net present value: the sum of the signature, discounted at the risk rate.

    >>> from symact import A_term, adue, check, i, n, parse, term, x
    >>> test = profit_test(term(x, n), premium="G", reserves=0)
    >>> check(npv(test, i), parse("G")*adue(x, n) - A_term(x, n)).verdict
    'proved'
    """

    letter = "NPV"
    examples = (f"npv({_EXAMPLE}, r)",)

    def definition(self) -> Expr:
        test, k = self.test, self.index
        later = profit_signature(test, k) * discount(k, self.risk_rate)
        return profit_signature(test, 0) + summed(later, k, S.One, self.years)


class profit_margin(AtRiskRate):
    """The net present value, over the expected value of the premiums at the same rate.

    >>> from symact import P, check, i, n, term, x
    >>> test = profit_test(term(x, n), premium=1.25*P(term(x, n)), reserves=0)
    >>> check(profit_margin(test, i), 0.2).verdict
    'proved'
    """

    letter = "PM"
    examples = (f"profit_margin({_EXAMPLE}, r)",)

    def _ratio(self, checked: bool) -> Expr:
        years, k = years_of(self.test.c, self.risk_rate), self.index
        paid = (
            _weighted(years.in_force(a, k), years.premiums(a, k), checked) for a in years.states
        )
        premiums = summed(Add(*paid) * discount(k, self.risk_rate), k, S.Zero, self.years - 1)
        return npv(*self.args) / premiums

    def definition(self) -> Expr:
        return self._ratio(False)

    @cached
    def computed(self) -> Expr:
        return self._ratio(True)


def _finite(symbol: Any) -> Basic:
    if symbol.years is oo:
        raise SymactError(f"{type(symbol).__name__}: the term has no end, so give years=")
    return symbol.years


class payback(AtRiskRate):
    """The discounted payback period: the first year at whose end the partial `npv` is 0 or more.

    >>> from symact import Basis, evaluate, sult, term
    >>> test = profit_test(1000*term(60, 10), premium=10, acquisition=20, reserves=0)
    >>> evaluate(payback(test, 0.1), Basis(sult, 0.05))
    4.0
    """

    letter = "DPP"
    examples = (f"payback({_EXAMPLE}, r)",)

    def validate(self) -> None:
        _finite(self)

    def definition(self) -> Expr:
        k, never = self.index, Lookup(Numbers([], "the profits never repay the outlay"), S.Zero)
        # `First` passes over a year without a value; the last npv then says what is wrong.
        otherwise = npv(*self.args) * never
        return First(
            at_least(npv(self.test, self.risk_rate, k), 0), k, S.One, self.years, otherwise
        )


class irr(OverYears):
    """The internal rate of return: the rate at which the `npv` is 0, if there is just one.

    >>> from symact import Basis, evaluate, sult, term
    >>> test = profit_test(1000*term(60, 10), premium=10, acquisition=20, reserves=0)
    >>> round(evaluate(irr(test), Basis(sult, 0.05)), 4)
    0.2508
    """

    years: Term = None

    letter = "IRR"
    examples = (f"irr({_EXAMPLE})",)

    def validate(self) -> None:
        _finite(self)

    def definition(self) -> Expr:
        return Yield(profit_signature(self.test, self.index), self.index, self.years)
