"""A profit test: a contract as it is expected to run, and the reserves that are held for it."""

from dataclasses import KW_ONLY, InitVar
from typing import Annotated, Any

from sympy import Add, Basic, Expr, S, Tuple, oo
from sympy.logic.boolalg import Boolean

from symact.caching import cached
from symact.errors import SymactError
from symact.models.contracts.amounts import At, ByCause, InTime, read_amount, show_amount
from symact.models.contracts.expenses import Changed
from symact.models.markov.terms import PolicyTerms
from symact.models.profits.accounts import Account
from symact.models.profits.bases import Assumptions, charging
from symact.models.profits.years import Years, years_of
from symact.notation.clock import Model
from symact.notation.conditions import TIME, on_grid
from symact.notation.contracts.combination import Contract, combined
from symact.notation.contracts.legs import Maturity
from symact.notation.contracts.protocol import Valuable
from symact.notation.contracts.reserves import P, V
from symact.notation.fields import field
from symact.notation.glyph import Glyph
from symact.notation.labels import Label
from symact.notation.named import ABSENT, Duration, Kind, Rate, Real, instance_of
from symact.notation.nodes.recursion import Recursion
from symact.notation.operations import at_most, below, larger, when
from symact.notation.quantity import Quantity
from symact.notation.variables import i
from symact.numeric.evaluation import read

ZEROISED = Label("zeroised")


def _read_reserves(value: Any) -> Basic:
    is_word = isinstance(value, str | Label) or getattr(value, "is_Symbol", False)
    if is_word and str(value).strip('"') in ("zeroised", "zeroized"):
        return ZEROISED
    return read_amount(value)


Reserves = Annotated[Any, Kind("reserves", lambda _: True, read=_read_reserves, show=show_amount)]
Tested = Annotated[Any, instance_of(Contract | PolicyTerms, "a contract or a Policy")]


class profit_test(Valuable, Model):
    """The profit that a contract or a `Policy` is expected to make each year, after reserves.

    `pricing`, `reserving` and `experience` are each a `Basis`, or a pair (survival, interest).
    What they leave out is as in the basis on which a result is evaluated. The expenses of c are
    those incurred, and `acquisition` is spent before issue. `premium` is an amount, or a contract
    to price. `reserves` is a formula in t, a list from time 0, a contract to value, or "zeroised";
    by default c is valued at the premium that it charges. None is held before `reserves_from`.

    >>> from symact import Basis, evaluate, profit, sult, term
    >>> test = profit_test(100000*term(60, 10), pricing=Basis(sult, 0.04), experience=0.06)
    >>> round(evaluate(profit(test, 2), Basis(sult, 0.04)), 2)
    15.43
    """

    c: Tested
    _: KW_ONLY
    charged: InitVar[Any] = field(default=None, alias="premium")
    reserves: Reserves = None
    pricing: InitVar[Any] = None
    reserving: InitVar[Any] = None
    experience: InitVar[Any] = None
    acquisition: Real = 0
    reserves_from: Duration = 0
    earned: Rate = i

    follows_time = True

    @classmethod
    def read_call(cls, values: dict[str, Any]) -> dict[str, Any]:
        c, premium = cls.checked("c", values["c"]), values["premium"]
        pricing, experience = (Assumptions.of(values[key]) for key in ("pricing", "experience"))
        reserving = pricing if values["reserving"] is None else Assumptions.of(values["reserving"])
        if premium is not None and getattr(c, "fixed_premium", None) is not None:
            raise SymactError("profit_test: an account states its own premium")
        if isinstance(premium, list | tuple | Tuple):
            raise SymactError(
                "profit_test: premium= is one amount; give premiums that vary as the pattern of "
                "the contract, as in contract(..., premiums=[300, 320]) with premium=1"
            )
        is_as_priced = premium is None and values["reserving"] is None
        if premium is None or isinstance(premium, Valuable):
            premium = pricing.applied(premium or c)
        sold = charging(
            c, premium if isinstance(premium, Valuable) else read(premium), pricing.rate
        )
        earned = Assumptions.of(values["earned"])
        if earned.survival is not None:
            raise SymactError("profit_test: earned= is interest; experience= takes a whole basis")
        if experience.rate != i and earned.rate != i:
            raise SymactError("profit_test: the earned rate is given twice")
        return values | {
            "c": experience.applied(sold),
            "reserves": _reserves(
                values["reserves"], c if is_as_priced else sold, reserving, values["reserving"]
            ),
            "earned": earned.rate if experience.rate == i else experience.rate,
        }

    def validate(self) -> None:
        c = self.c
        if isinstance(c, PolicyTerms):
            if c.issue != 0:
                raise SymactError("profit_test: the chain must begin at time 0")
            if self.earned != i and not self.earned.has(TIME) and self.years.c == c:
                raise SymactError("profit_test: this policy's model has its own interest")
        elif c.refund() is not None and (self.reserves == ZEROISED or c.refund().m != 1):
            raise SymactError("profit_test: a reserve that is paid out must be yearly and stated")
        if self.reserves == ZEROISED and self.years.end is oo:
            raise SymactError("profit_test: zeroised reserves need a finite term")
        if isinstance(self.reserves, ByCause) != isinstance(
            c, PolicyTerms
        ) and self.reserves not in (0, ZEROISED):
            raise SymactError(
                'profit_test: a Policy, and it alone, has reserves by state, as in {"sick": 900}'
            )
        for state, _ in self.reserves if isinstance(self.reserves, ByCause) else ():
            if c.model.state(state) not in self.years.states:
                raise SymactError(f"profit_test: nothing is paid from the state {state} on")

    @cached
    def years(self) -> Years:
        return years_of(self.c, self.earned)

    @cached
    def _variables(self) -> frozenset[Basic]:
        """A policy's model names the level rate even where the earned one takes its place."""
        parts = (self.years.c, *self.args[1:])
        return frozenset().union(*(part.free_symbols for part in parts)) - {TIME}

    def requires(self) -> list[Boolean]:
        inside = sorted(Tuple(self.c, self.reserves).atoms(P, V), key=str)
        return [*on_grid(self.years.end, S.One), *(c for s in inside for c in s.conditions())]

    def located(self, values: dict[str, Any]) -> dict[str, Any]:
        if values.get("rate", ABSENT) not in (i, ABSENT):
            raise SymactError("a profit test has its own bases, so it takes no rate=")
        if "state" in values and isinstance(self.c, PolicyTerms):
            is_given = values["state"] is not None and values["state"] is not ABSENT
            values["state"] = self.c.model.state(values["state"]) if is_given else self.c.start
        else:
            values = super().located(values)
        return values | {"rate": ABSENT}

    def durations(self, t: Expr) -> list[Boolean]:
        return [*on_grid(t, S.One), at_most(t, self.years.end)]

    def premium(self, at: Any) -> Expr:
        return P(self.c)

    def reserve(self, at: Any) -> Expr:
        """The reserve held, after any maturity at that time. None is left at the end."""
        state, t = at.state, at.t
        if state not in self.years.states or self.reserves == 0:
            return S.Zero
        if self.reserves == ZEROISED:
            held = self._zeroised(state, t)
        else:
            by_state = dict(self.reserves) if isinstance(self.reserves, ByCause) else {}
            held = At(by_state.get(state, S.Zero) if by_state else self.reserves)(t)
        held = when(below(t, self.years.end), held)
        return held if self.reserves_from == 0 else when(at_most(self.reserves_from, t), held)

    def held(self, state: Basic, t: Expr) -> Expr:
        return V(self, t, state)

    def _zeroised(self, state: Basic, t: Expr) -> Expr:
        """From the end backwards: the least reserve, not below 0, that leaves no later loss."""
        years, states = self.years, self.years.states

        def needed(later: Any, a: Basic, k: Expr) -> Expr:
            moving = (years.moving(a, b, k) * held for b, held in zip(states, later, strict=True))
            need = Add(*moving) / years.growth(k) - years.income(a, k, self.held)
            return years.if_in_force(k, larger(need, S.Zero, signed=True))

        return Recursion.of(
            lambda later, step: [needed(later, a, years.end - step) for a in states],
            [S.Zero] * len(states),
            years.end - t,
            states.index(state),
        )

    def glyph(self, at: Any, letter: str, mark: str = "") -> Glyph:
        if letter == "P":
            return Glyph("G")
        marks = ("Z",) * (self.reserves == ZEROISED) + self.state_script(at.state)
        return Glyph(letter, sup=marks, left_sub=(at.t,))

    def state_script(self, state: Basic) -> tuple[Any, ...]:
        return () if state is ABSENT else ("(", Label(self.c.model.number(state)), ")")


def _of_accounts(c: Any, t: Expr) -> Expr | None:
    if isinstance(c, combined):
        parts = [_of_accounts(part, t) for part in c.contracts]
        if all(part is None for part in parts):
            return None
        if any(part is None for part in parts):
            raise SymactError("profit_test: only some parts have an account, so state reserves=")
        return Add(*(size * part for size, part in zip(c.sizes, parts, strict=True)))
    if isinstance(c, Changed):
        return _of_accounts(c.c, t)
    return c.usual_reserve(t) if isinstance(c, Account) else None


def _reserves(given: Any, sold: Valuable, basis: Assumptions, stated_basis: Any) -> Any:
    """The reserves as amounts in time, by state for a policy."""
    if given is not None and not isinstance(given, Valuable):
        if stated_basis is not None:
            raise SymactError("profit_test: reserving= values a contract, but reserves= is none")
        return given
    if given is None and stated_basis is None and (own := _of_accounts(sold, TIME)) is not None:
        return InTime(own) if own != 0 else own
    valued = basis.applied(given or sold)
    if isinstance(valued, PolicyTerms) != isinstance(sold, PolicyTerms):
        raise SymactError("profit_test: reserves= must be of the same kind as the contract")
    years, end = years_of(valued, basis.rate), years_of(sold, i).end

    def held(a: Basic) -> InTime:
        is_early = isinstance(valued, PolicyTerms) or years.end != end or _matures_early(valued)
        value = V(valued, TIME, a, rate=basis.rate) - (years.matured(a, TIME) if is_early else 0)
        return InTime(value if years.end == end else when(at_most(TIME, years.end), value))

    if isinstance(valued, PolicyTerms):
        return ByCause(*(Tuple(a, held(a)) for a in years_of(sold, i).states))
    return held(ABSENT)


def _matures_early(c: Any) -> bool:
    return any(isinstance(leg, Maturity) and leg.end not in (0, c.end()) for leg in c.promised())


class OfTest(Quantity, abstract=True):
    """In place of the test, a contract stands for its test with all the defaults."""

    test: Annotated[Any, instance_of(profit_test, "a profit_test")]

    @classmethod
    def complete(cls, values: dict[str, Any]) -> dict[str, Any]:
        if isinstance(values["test"], Contract | PolicyTerms):
            values["test"] = profit_test(values["test"])
        return values
