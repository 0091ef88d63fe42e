"""Contracts whose benefits follow from an account: universal life and unit-linked."""

from dataclasses import KW_ONLY
from typing import Annotated, Any

from sympy import Basic, Expr, Max, Min, S
from sympy.logic.boolalg import Boolean

from symact.caching import cached
from symact.errors import SymactError
from symact.models.contracts.amounts import Amount, At, read_amount, show_amount, stream
from symact.models.lives.statuses import life
from symact.notation.conditions import Law, on_grid
from symact.notation.contracts.combination import Contract
from symact.notation.contracts.legs import AtYearEnd, Cover, Leg, Maturity, Stream, scaled
from symact.notation.fields import field
from symact.notation.glyph import Glyph
from symact.notation.labels import Label, Name
from symact.notation.named import ABSENT, Duration, Kind, Real, instance_of
from symact.notation.nodes.recursion import Recursion
from symact.notation.operations import above, at_least, at_most, below, larger, when
from symact.notation.quantity import Quantity
from symact.notation.symbols.statuses import Mortal
from symact.notation.symbols.survival import p, q
from symact.notation.variables import i
from symact.syntax.formulas import named_law

DEATH = Label("death")


def _at_least(a: Expr, b: Expr) -> Expr:
    return larger(a, b, signed=True)


class Account(Contract, abstract=True):
    """Premiums go in at the start of each year, and benefits are paid at its end.

    On a life with causes, the cause "death" pays the `death_benefit`, and others the `cash_value`.
    """

    w: Mortal
    term: Duration = field(alias="n")
    _: KW_ONLY
    paid: Amount = field(alias="premium")
    surrender_charge: Amount = 0
    opening: Real = 0

    is_fair = False
    premium_m = S.One
    pay = property(lambda self: self.term)
    status = property(lambda self: self.w)
    fixed_premium = property(lambda self: At(self.paid)(S.Zero))

    def validate(self) -> None:
        if self._causes and DEATH not in self._causes:
            raise SymactError(f'{type(self).__name__}: one cause must be named "death"')

    def requires(self) -> list[Boolean]:
        return [above(self.term, 0), *on_grid(self.term, S.One), above(self.fixed_premium, 0)]

    def durations(self, t: Expr) -> list[Boolean]:
        return [at_most(t, self.term), *on_grid(t, S.One)]

    @property
    def _causes(self) -> list[Basic]:
        return list(getattr(self.w, "causes", {}))

    def end(self) -> Expr:
        return self.term

    def premiums(self) -> Stream:
        return scaled(stream(S.Zero, self.term, S.One, self.paid), 1 / self.fixed_premium)

    def rolled(self, before: Expr, k: Expr) -> Expr:
        """The account at k, from that at k - 1."""
        raise NotImplementedError

    def on_death(self, k: Expr) -> Expr:
        raise NotImplementedError

    def usual_reserve(self, t: Expr) -> Expr:
        raise NotImplementedError

    def exits(self) -> list[Leg]:
        def cover(cause: Basic | None) -> Cover:
            paid = death_benefit if cause in (None, DEATH) else cash_value
            return Cover(S.Zero, self.term, S.One, S.One, lambda k: paid(self, k), cause)

        return list(map(cover, self._causes or [None]))


def _read_cost(value: Any) -> Basic:
    return law if isinstance(law := named_law(value), Law) else read_amount(value)


Cost = Annotated[Any, Kind("a law or rates", lambda _: True, read=_read_cost, show=show_amount)]


class universal_life(Account):
    """Universal life: the account earns the `credited` rate, and pays for its own cover.

    Each year it takes the premium, less the charges `per_premium` and `yearly`, less the cost of
    insurance: the rate `cost` times the amount at risk at the year's end, discounted at
    `cost_interest` (by default the credited rate). `cost` is a law or a table, or rates by year;
    by default it is the mortality of the basis.
    Type "A" pays `death`, and type "B" pays `death` and the account; either pays at least
    `corridor` times the account. At n, the cash value is paid.

    >>> from symact import evaluate
    >>> c = universal_life(45, 20, premium=1000, death=50000, type="B", cost=0.002, credited=0.05)
    >>> round(evaluate(account(c, 1)), 2)
    950.0
    """

    _: KW_ONLY
    death: Amount
    design: Name = field(default="A", alias="type")
    cost: Cost = None
    credited: Amount
    cost_interest: Amount = None
    corridor: Amount = 1
    per_premium: Amount = 0
    yearly: Amount = 0

    @classmethod
    def complete(cls, values: dict[str, Any]) -> dict[str, Any]:
        if (design := Label(values["type"]).name.upper()) not in ("A", "B"):
            raise SymactError(f'universal_life: type must be "A" or "B", not {values["type"]}')
        if values["cost_interest"] is None:
            values["cost_interest"] = values["credited"]
        return values | {"type": design}

    def usual(self) -> dict[str, Any]:
        return {"cost_interest": self.credited, "type": Label("A")}

    def unit_cost(self, k: Expr) -> Expr:
        """The charge at the start of year k for each unit at risk."""
        if self.cost is ABSENT or isinstance(self.cost, Law):
            age = self.w.x if isinstance(self.w, life) else self.w
            w = age if self.cost is ABSENT else life(age, self.cost)
            rate = q(w, 1, defer=k - 1) / p(w, k - 1)
        else:
            rate = At(self.cost)(k - 1)
        return rate / (1 + At(self.cost_interest)(k - 1))

    def rolled(self, before: Expr, k: Expr) -> Expr:
        """AV = (fund - unit cost times (benefit - AV))(1 + credited), solved for each benefit."""
        premium, share, fee = (At(a)(k - 1) for a in (self.paid, self.per_premium, self.yearly))
        growth, sum_insured = 1 + At(self.credited)(k - 1), At(self.death, True)(k)
        grown, cost = (before + premium * (1 - share) - fee) * growth, self.unit_cost(k) * growth
        by_sum = grown - cost * sum_insured
        if self.design.name == "A":
            by_sum = when(below(cost, S.One), by_sum / (1 - cost), None)
        elif self.corridor == 1:
            return by_sum
        by_corridor = grown / (1 + cost * (At(self.corridor, True)(k) - 1))
        return Min(by_sum, by_corridor, evaluate=False)

    def on_death(self, k: Expr) -> Expr:
        held, is_level = account(self, k), self.design.name == "A"
        stated = At(self.death, True)(k) + (S.Zero if is_level else held)
        if not is_level and self.corridor == 1:
            return stated
        return Max(stated, At(self.corridor, True)(k) * held, evaluate=False)

    def usual_reserve(self, t: Expr) -> Expr:
        return account(self, t)

    def promised(self, rate: Expr = i) -> list[Leg]:
        return [*self.exits(), Maturity(self.term, cash_value(self, self.term))]

    def benefit_notation(self) -> Glyph:
        return Glyph("UL")


class unit_linked(Account):
    """A unit-linked policy. Its cash flows are the insurer's own, outside the unit fund.

    The share `allocation` of each premium buys units, less the bid-offer `spread` and a `fee`.
    They grow at the rate `growth`, and the share `management` is taken at each year's end. Death
    pays `death_share` times the fund and at least `death`; n pays the fund and at least `maturity`.

    >>> from symact import evaluate
    >>> c = unit_linked(50, 3, premium=3000, allocation=[0.8, 1], spread=0.05, growth=0.06)
    >>> round(evaluate(account(c, 1)), 2)
    2416.8
    """

    _: KW_ONLY
    growth: Amount
    allocation: Amount = 1
    spread: Amount = 0
    fee: Amount = 0
    management: Amount = 0
    death: Amount = 0
    death_share: Amount = 1
    maturity: Real = 0

    def _invested(self, time: Expr) -> Expr:
        amounts = (self.paid, self.allocation, self.spread, self.fee)
        premium, allocation, spread, fee = (At(amount)(time) for amount in amounts)
        return premium * allocation * (1 - spread) - fee

    def _grown(self, before: Expr, k: Expr) -> Expr:
        return (before + self._invested(k - 1)) * (1 + At(self.growth)(k - 1))

    def rolled(self, before: Expr, k: Expr) -> Expr:
        return self._grown(before, k) * (1 - At(self.management, True)(k))

    def on_death(self, k: Expr) -> Expr:
        share = At(self.death_share, True)(k) * account(self, k)
        return share if self.death == 0 else _at_least(At(self.death, True)(k), share)

    def usual_reserve(self, t: Expr) -> Expr:
        return S.Zero

    def promised(self, rate: Expr = i) -> list[Leg]:
        def charge(k: Expr) -> Expr:
            return self._grown(account(self, k - 1), k) * At(self.management, True)(k)

        years, fund = (S.Zero, self.term, S.One), account(self, self.term)
        return [
            Stream(*years, amount=self._invested),
            AtYearEnd(*years, S.NegativeOne, charge),
            *self.exits(),
            Maturity(self.term, fund if self.maturity == 0 else _at_least(self.maturity, fund)),
            # The unit fund meets its part of each benefit.
            Cover(*years, S.NegativeOne, lambda k: account(self, k), is_claim=False),
            Maturity(self.term, -fund, is_claim=False),
        ]

    def benefit_notation(self) -> Glyph:
        return Glyph("NU")


AnyAccount = Annotated[Any, instance_of(Account, "a universal_life or a unit_linked contract")]


class OfAccount(Quantity, abstract=True):
    c: AnyAccount
    k: Duration

    letter = ""
    first_year = 1

    def requires(self) -> list[Boolean]:
        k = self.k
        return [*on_grid(k, S.One), at_least(k, self.first_year), at_most(k, self.c.term)]

    def notation(self) -> Glyph:
        return Glyph(self.letter, sub=(self.k,))


_EXAMPLE = "universal_life(x, n, premium=G, death=S, cost=sult, credited=r)"


class account(OfAccount):
    """The account value or unit fund at the end of year k. It may fall below 0: nothing lapses.

    >>> from symact import check, k, n, x
    >>> c = unit_linked(x, n, premium=100, growth=0.05)
    >>> check(account(c, k + 1), 1.05*(account(c, k) + 100)).verdict
    'proved'
    """

    letter, first_year = "AV", 0
    examples = (f"account({_EXAMPLE}, k)",)

    @cached
    def computed(self) -> Recursion:
        c = self.c
        return Recursion.of(lambda before, k: [c.rolled(before[0], k)], [c.opening], self.k)

    def definition(self) -> Expr:
        return self.computed.solved()


class death_benefit(OfAccount):
    """What a death in year k pays, at the end of that year.

    >>> from symact import evaluate
    >>> evaluate(death_benefit(unit_linked(50, 3, premium=100, growth=0, death=250), 3))
    300.0
    """

    letter = "DB"
    examples = (f"death_benefit({_EXAMPLE}, k)",)

    def definition(self) -> Expr:
        return self.c.on_death(self.k)


class cash_value(OfAccount):
    """What a surrender at the end of year k pays: the account less the charge, and at least 0.

    >>> from symact import evaluate
    >>> c = unit_linked(50, 3, premium=100, growth=0, surrender_charge=[150, 50, 0])
    >>> [evaluate(cash_value(c, k)) for k in (1, 2, 3)]
    [0.0, 150.0, 300.0]
    """

    letter = "CV"
    examples = (f"cash_value({_EXAMPLE}, k)",)

    def definition(self) -> Expr:
        c, k = self.args
        return _at_least(account(c, k) - At(c.surrender_charge, True)(k), S.Zero)


class cost_of_insurance(OfAccount):
    """What universal life charges at the start of year k for the amount at risk at its end.

    >>> from symact import evaluate
    >>> c = universal_life(45, 9, premium=900, death=52500, type="B", cost=0.002, credited=0.05)
    >>> evaluate(cost_of_insurance(c, 1))
    100.0
    """

    c: Annotated[Any, instance_of(universal_life, "a universal_life contract")]

    letter = "CoI"
    examples = (f"cost_of_insurance({_EXAMPLE}, k)",)

    def definition(self) -> Expr:
        c, k = self.args
        return c.unit_cost(k) * (death_benefit(c, k) - account(c, k))
