"""Random variables: each is a function of the time and the cause of the failure of one status."""

from dataclasses import replace
from typing import Annotated, Any

from sympy import Add, Basic, Dummy, Expr, Rel, S, Symbol, oo
from sympy.logic.boolalg import Boolean

from symact.errors import SymactError
from symact.models.contracts.two_moments import TwoMoments
from symact.models.interest.cash_flows import CashFlow
from symact.models.random_variables import (
    Random,
    Settled,
    Source,
    is_random,
    random_in,
    with_values,
)
from symact.notation.conditions import whole
from symact.notation.contracts.cash_flows import single_premium
from symact.notation.contracts.combination import Contract
from symact.notation.contracts.legs import future
from symact.notation.contracts.protocol import Valuable
from symact.notation.contracts.reserves import V
from symact.notation.glyph import Glyph
from symact.notation.labels import Name
from symact.notation.named import ABSENT, Kind, Real, Term
from symact.notation.operations import below, plus, round_up
from symact.notation.quantity import Quantity
from symact.notation.symbols.annuities import sdue, simm
from symact.notation.symbols.contingent import ContingentInsurance
from symact.notation.symbols.insurances import E
from symact.notation.symbols.payments import KnownFailureTime
from symact.notation.symbols.present_value import PresentValue
from symact.notation.symbols.statuses import (
    Mortal,
    can_fail,
    certain,
    is_part,
    joint,
    reversion,
    script,
    terms,
)
from symact.notation.variables import AGES, DURATIONS, WHOLE
from symact.syntax.text import text


class lifetime(Random):
    """T: the time until the status fails.

    >>> from symact import check, e_complete, mean, x
    >>> check(mean(lifetime(x)), e_complete(x)).verdict
    'proved'
    """

    w: Mortal

    status = property(lambda self: self.w)

    def on(self, failure: Expr, cause: Basic | None) -> Expr:
        return failure

    def notation(self) -> Glyph:
        return Glyph("T", sub=script(self.status))


class curtate_lifetime(Random):
    """K: the number of whole years before the year in which the status fails.

    >>> from symact import check, e_curtate, mean, x
    >>> check(mean(curtate_lifetime(x)), e_curtate(x)).verdict
    'proved'
    """

    w: Mortal

    status, grid = property(lambda self: self.w), S.One

    def on(self, failure: Expr, cause: Basic | None) -> Expr:
        return failure if failure is oo else round_up(failure) - 1

    def notation(self) -> Glyph:
        return Glyph("K", sub=script(self.status))


def _is_payment(value: Basic) -> bool:
    if isinstance(value, single_premium | V):
        return True
    is_ratio = isinstance(value, sdue | simm | ContingentInsurance)
    return isinstance(value, PresentValue | E) and not is_ratio


Paying = Annotated[
    Any, Kind("an insurance, an annuity, a contract, a Policy or a CashFlow", _is_payment)
]


def is_whole(value: Expr) -> bool:
    if value.is_Add or value.is_Mul:
        return all(map(is_whole, value.args))
    return bool(value.is_Integer or (isinstance(value, Symbol) and value.name in WHOLE))


class present_value(Random):
    """The random present value whose mean is an insurance, an annuity or a contract's benefits.

    That of a `Policy` has a mean and a variance only, and that of a `CashFlow` is certain.

    >>> from symact import A, adue, check, d, variance, x
    >>> check(variance(present_value(adue(x))), (A(x, moment=2) - A(x)**2)/d**2).verdict
    'proved'
    """

    of: Paying

    examples = ("present_value(A(x))", "present_value(adue(x, n))")

    def __new__(cls, of: Any) -> Any:
        if isinstance(of, Contract):
            of = single_premium(of)
        elif isinstance(of, Valuable):
            of = V(of.without_premiums(), of.issue)
        elif isinstance(of, CashFlow):
            return _certain_value(of)
        if isinstance(of, V) and (isinstance(of.c, Contract) or of.c != of.c.without_premiums()):
            raise SymactError("present_value: the random variable behind a reserve is the loss")
        if isinstance(of, single_premium | V):
            return Basic.__new__(cls, of)
        if isinstance(of, Expr) and (of.is_Add or of.is_Mul):
            return _linear(of)
        w = cls.checked("of", of).args[0]
        if isinstance(w, reversion):  # paid while (y) lives, but not while both do
            first, both = (of.func(each, *of.args[1:]) for each in (w.args[1], joint(*w.args)))
            return cls(first) - cls(both)
        if isinstance(w, certain):
            return of
        if terms(w) and getattr(of, "letter", "E") != "A" and "due" not in type(of).__name__:
            raise SymactError(
                "present_value: give the term of a payment in arrears as n, not certain(n)"
            )
        if not (can_fail(w) or is_part(w)):
            raise SymactError(f"present_value: {text(w)} is no status that fails once")
        return Basic.__new__(cls, of)

    def conditions(self) -> list[Boolean]:
        return list(self.of.conditions())

    @property
    def source(self) -> Source | None:
        return TwoMoments(self, self.of) if isinstance(self.of, V) else None

    @property
    def start(self) -> Expr:
        return self.of.t if isinstance(self.of, V) else S.Zero

    @property
    def _contract(self) -> Any:
        return self.of.args[0] if isinstance(self.of, single_premium) else None

    @property
    def status(self) -> Basic:
        w = self.of.args[0]
        return w.status if self._contract else w.whole if is_part(w) else w

    @property
    def by_cause(self) -> bool:
        return self._contract.is_by_cause if self._contract else is_part(self.of.args[0])

    @property
    def grid(self) -> Expr:
        if self._contract:
            return self._contract.grid_of_loss
        given = self.of.arguments
        shift = given["n"] if isinstance(self.of, E) else given.get("defer", S.Zero)
        return given.get("m", S.One) if is_whole(shift) else oo

    @property
    def end(self) -> Expr:
        given = self.of.arguments
        return (
            self._contract.end()
            if self._contract
            else plus(given.get("n", oo), given.get("defer", 0))
        )

    def on(self, failure: Expr, cause: Basic | None) -> Expr:
        symbol = self.of
        if self.source is not None:
            return super().on(failure, cause)
        if self._contract:
            c, rate = symbol.args
            return future(c.outgo(rate), c.valuation(rate).failing_at(failure, cause), S.Zero)
        if self.by_cause and symbol.args[0].args[1] != cause:
            return S.Zero
        return symbol.func(KnownFailureTime(failure), *symbol.args[1:]).defined

    def notation(self) -> Glyph:
        glyph = self.of.notation()
        if glyph.letter in ("A", "a"):
            return replace(glyph, letter="Z" if glyph.letter == "A" else "Y")
        return Glyph("Z", inside=glyph.inside or self.args)


def _certain_value(flow: CashFlow) -> Expr:
    value = flow.value()
    if any(symbol.kinds.keys() & {"w", "x"} for symbol in value.atoms(Quantity)):
        raise SymactError(
            "present_value: a cash flow weighted by survival holds only expected amounts; "
            "take its value(), or state it as a contract"
        )
    return value


def _linear(of: Expr) -> Expr:
    if of.is_Add:
        return Add(
            *(present_value(term) if term.has(PresentValue, E) else term for term in of.args)
        )
    paying = [
        factor
        for factor in of.args
        if factor.has(PresentValue, E) and (factor.is_Add or _is_payment(factor))
    ]
    if len(paying) != 1:
        raise SymactError(f"present_value: {text(of)} must be a multiple of one present value")
    return of / paying[0] * present_value(paying[0])


def inner_conditions(symbol: Quantity) -> list[Boolean]:
    """Those of the symbols in its arguments, but for any that concern an index."""
    inside = sorted(
        set().union(*(a.atoms(Quantity) for a in symbol.args if isinstance(a, Expr | Boolean))),
        key=str,
    )
    sure = (each for each in inside if isinstance(each, Random) or not symbol.args[0].is_Piecewise)
    found = (c for each in sure for c in each.conditions())
    own = [c for c in dict.fromkeys(found) if c.free_symbols <= symbol.free_symbols]
    for condition in own:
        if is_random(condition) and not _holds_for_every_lifetime(condition):
            raise SymactError(f"{text(symbol)} needs {text(condition)} for every lifetime")
    return [condition for condition in own if not is_random(condition)]


def _holds_for_every_lifetime(condition: Boolean) -> bool:
    """By the ranges of the names alone, as for the term of an annuity certain for K + 1 years."""
    values: dict[Basic, Basic] = {
        name: Dummy(nonnegative=True, integer=name.name in WHOLE or None)
        for name in condition.free_symbols
        if name.name in WHOLE | DURATIONS | AGES
    }
    for each in condition.atoms(lifetime, curtate_lifetime):
        values[each] = Dummy(nonnegative=True, integer=isinstance(each, curtate_lifetime) or None)
    parts = [part.xreplace(values) for part in condition.args]
    if isinstance(condition, whole):
        return bool(parts[0].is_integer)
    return isinstance(condition, Rel) and condition.func(*parts) is S.true


class outcome(Settled):
    """The value of a random variable if its status fails at the time t, by this `cause`.

    >>> from symact import Basis, adue, evaluate, present_value
    >>> evaluate(outcome(present_value(adue(40)), 2.5), Basis(i=1))
    1.75
    """

    X: Real
    t: Term
    cause: Name = None

    examples = ("outcome(loss(whole_life(x)), t)",)

    def definition(self) -> Expr:
        return with_values(
            self.X, lambda each: each.on(self.t, None if self.cause is ABSENT else self.cause)
        )

    def _goes_unnamed(self, name: str) -> bool:
        return True

    def requires(self) -> list[Boolean]:
        X, t, cause = self.args
        found = list(random_in(X))
        if any(each.source for each in found) or len({each.status for each in found}) > 1:
            raise SymactError("outcome: the random variables must be those of one status")
        known = getattr(found[0].status, "causes", {}) if found else {}
        is_needed = t is not oo and any(each.by_cause for each in found)
        if (is_needed or cause is not ABSENT) and cause not in known:
            raise SymactError(f"outcome: the cause must be one of: {', '.join(map(str, known))}")
        return [below(S.Zero, t), *inner_conditions(self)]

    def notation(self) -> Glyph:
        X, *given = self.call()[1]
        if isinstance(X, Random):
            return replace(X.notation(), inside=(*X.notation().inside, *given))
        return Glyph("value", inside=(X, *given))
