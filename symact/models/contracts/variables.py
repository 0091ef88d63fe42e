"""Random variables: each is a function of the time and the cause of the failure of one status."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Annotated, Any

from sympy import Add, Basic, Dummy, Expr, Rel, S, Symbol, oo
from sympy.logic.boolalg import Boolean

from symact.errors import SymactError
from symact.notation.conditions import whole
from symact.notation.contracts.combination import single_premium
from symact.notation.contracts.legs import future
from symact.notation.contracts.reserves import (
    grid_of_loss,
    is_by_cause,
    outgo,
    valuation_of,
)
from symact.notation.contracts.standard import Contract
from symact.notation.glyph import Glyph
from symact.notation.labels import Label
from symact.notation.named import Kind, Term
from symact.notation.operations import below, plus, rebuilt, round_up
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


class Random(Quantity, abstract=True):
    """It is constant within each period of its `grid`, and for all failures after its `end`."""

    start: Any = S.Zero
    grid: Any = oo
    end: Any = oo
    by_cause: Any = False
    status: Any
    passes_rate = is_random = True

    def on(self, failure: Expr, cause: Basic | None) -> Expr:
        raise NotImplementedError

    @property
    def defined(self) -> Expr:
        return self

    @property
    def computed(self) -> Expr:
        raise SymactError(f"{text(self)} is random: take its mean, variance, quantile or outcome")


class Settled(Quantity, abstract=True):
    """A number that is made from random variables."""

    passes_rate = True


def random_in(expr: Basic) -> Iterator[Random]:
    if isinstance(expr, Random):
        yield expr
    elif not isinstance(expr, Settled):
        yield from (found for part in expr.args for found in random_in(part))


def is_random(expr: Basic) -> bool:
    return next(random_in(expr), None) is not None


def with_values(expr: Basic, value: Callable[[Random], Expr]) -> Basic:
    if isinstance(expr, Random):
        return value(expr)
    if not is_random(expr):
        return expr
    return rebuilt(expr, [with_values(part, value) for part in expr.args])


class lifetime(Random):
    """T: the time until the status fails.

    >>> from symact import check, e_complete, mean, x
    >>> check(mean(lifetime(x)), e_complete(x)).verdict
    'proved'
    """

    status = property(lambda self: self.args[0])

    @staticmethod
    def definition(w: Mortal) -> None: ...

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

    status, grid = property(lambda self: self.args[0]), S.One

    @staticmethod
    def definition(w: Mortal) -> None: ...

    def on(self, failure: Expr, cause: Basic | None) -> Expr:
        return failure if failure is oo else round_up(failure) - 1

    def notation(self) -> Glyph:
        return Glyph("K", sub=script(self.status))


def _is_payment(value: Basic) -> bool:
    if isinstance(value, Contract):
        return True
    is_ratio = isinstance(value, sdue | simm | ContingentInsurance)
    return isinstance(value, PresentValue | E) and not is_ratio


Paying = Annotated[Basic, Kind("an insurance, an annuity or a contract", _is_payment)]


def is_whole(value: Expr) -> bool:
    if value.is_Add or value.is_Mul:
        return all(map(is_whole, value.args))
    return bool(value.is_Integer or (isinstance(value, Symbol) and value.name in WHOLE))


class present_value(Random):
    """The random present value whose mean is an insurance, an annuity or a contract's benefits.

    >>> from symact import A, adue, check, d, variance, x
    >>> check(variance(present_value(adue(x))), (A(x, moment=2) - A(x)**2)/d**2).verdict
    'proved'
    """

    examples = ("present_value(A(x))", "present_value(adue(x, n))")

    @staticmethod
    def definition(of: Paying) -> None: ...

    def __new__(cls, of: Any) -> Any:
        if isinstance(of, Contract):
            of = single_premium(of)
        if isinstance(of, single_premium):
            return Basic.__new__(cls, of)
        if isinstance(of, Expr) and (of.is_Add or of.is_Mul):
            return _linear(of)
        w = cls._checked("of", of).args[0]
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
        return list(self.args[0].conditions())

    @property
    def _contract(self) -> Any:
        return self.args[0].args[0] if isinstance(self.args[0], single_premium) else None

    @property
    def status(self) -> Basic:
        w = self.args[0].args[0]
        return w.status if self._contract else w.whole if is_part(w) else w

    @property
    def by_cause(self) -> bool:
        return is_by_cause(self._contract) if self._contract else is_part(self.args[0].args[0])

    @property
    def grid(self) -> Expr:
        if self._contract:
            return grid_of_loss(self._contract)
        given = self.args[0].arguments
        shift = given["n"] if isinstance(self.args[0], E) else given.get("defer", S.Zero)
        return given.get("m", S.One) if is_whole(shift) else oo

    @property
    def end(self) -> Expr:
        given = self.args[0].arguments
        return (
            self._contract.end()
            if self._contract
            else plus(given.get("n", oo), given.get("defer", 0))
        )

    def on(self, failure: Expr, cause: Basic | None) -> Expr:
        (symbol,) = self.args
        if self._contract:
            c, rate = symbol.args
            return future(outgo(c, rate), valuation_of(c, rate).failing_at(failure, cause), S.Zero)
        if self.by_cause and symbol.args[0].args[1] != cause:
            return S.Zero
        return symbol.func(KnownFailureTime(failure), *symbol.args[1:]).defined

    def notation(self) -> Glyph:
        glyph = self.args[0].notation()
        if glyph.letter in ("A", "a"):
            return replace(glyph, letter="Z" if glyph.letter == "A" else "Y")
        return Glyph("Z", inside=glyph.inside or self.args)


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


Cause = Annotated[
    Basic,
    Kind(
        "a cause",
        lambda name: True,
        read=lambda name: S.false if name is None or name is S.false else Label(name),
    ),
]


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

    examples = ("outcome(loss(whole_life(x)), t)",)

    @staticmethod
    def definition(X: Expr, t: Term, cause: Cause = None) -> Expr:
        return with_values(X, lambda each: each.on(t, None if cause is S.false else cause))

    def call(self) -> tuple[str, list[Basic], dict[str, Any]]:
        return "outcome", list(self.args[: 2 if self.args[2] is S.false else 3]), {}

    def requires(self) -> list[Boolean]:
        X, t, cause = self.args
        found = list(random_in(X))
        if len({each.status for each in found}) > 1:
            raise SymactError("outcome: the random variables must be those of one status")
        known = getattr(found[0].status, "causes", {}) if found else {}
        is_needed = t is not oo and any(each.by_cause for each in found)
        if (is_needed or cause is not S.false) and cause not in known:
            raise SymactError(f"outcome: the cause must be one of: {', '.join(map(str, known))}")
        return [below(S.Zero, t), *inner_conditions(self)]

    def notation(self) -> Glyph:
        X, *given = self.call()[1]
        if isinstance(X, Random):
            return replace(X.notation(), inside=(*X.notation().inside, *given))
        return Glyph("value", inside=(X, *given))
