"""The terms of a policy, in continuous or in discrete time."""

from collections.abc import Callable
from dataclasses import KW_ONLY, InitVar
from typing import Annotated, Any, Self

from sympy import Basic, Expr, Ne, S, log, oo
from sympy.logic.boolalg import Boolean

from symact.caching import cached
from symact.errors import SymactError
from symact.models.markov.formulas import clock_for
from symact.models.markov.model import AnyModel, MarkovModel
from symact.models.markov.payments import (
    LUMPS,
    RATES,
    SUMS,
    TIMED,
    Payments,
    Table,
    read_payments,
    read_premium,
)
from symact.models.markov.symbols import discount_factor
from symact.notation.clock import Model, at_time
from symact.notation.conditions import TIME
from symact.notation.contracts.protocol import Valuable
from symact.notation.contracts.reserves import P, V
from symact.notation.fields import field
from symact.notation.glyph import Glyph
from symact.notation.labels import Label
from symact.notation.named import ABSENT, Duration, Part, Real, instance_of
from symact.notation.operations import above, at_least, at_most, below, when
from symact.notation.variables import delta, i, t
from symact.notation.varying_interest import VaryingRate
from symact.numeric.evaluation import read
from symact.syntax.formulas import Shown
from symact.syntax.text import text


class PolicyTerms(Valuable, Model, abstract=True):
    """A `Policy`, as the formulas for its reserves know it."""

    model: AnyModel
    term: Part = field(alias="n")
    _: KW_ONLY
    rates: InitVar[Any] = None
    sums: InitVar[Any] = None
    lumps: InitVar[Any] = None
    paying: InitVar[Any] = field(default=None, alias="premium")
    premium_m: InitVar[Any] = None
    benefits: Part = field(init=False)
    weights: Part = field(init=False)  # of the premium
    start: Part = None
    stated_price: Real = field(default=None, alias="price")
    force: Part = field(default=None, alias="delta")  # on a chain; a MultiState has its own
    spell: Duration = 0  # the years already spent in the state for which a reserve is asked
    time: InitVar[Any] = None

    @classmethod
    def read_call(cls, values: dict[str, Any]) -> dict[str, Any]:
        model, time, price = cls.checked("model", values["model"]), values["time"], values["price"]
        if (force := values["delta"]) is not None and model.is_continuous:
            raise SymactError("give delta= to the MultiState model, not to the policy on it")
        if force is not None and t in read(force).free_symbols:
            raise SymactError("delta= is one level force; the Basis gives interest that varies")
        if price is not None and values["premium"] is None:
            raise SymactError('a price needs a premium, as in premium="active"')
        opening = list(getattr(model, "initial", None) or model.states[:1])
        if values["start"] is None and len(opening) > 1:
            raise SymactError("the chain may begin in several states; name one, as in start=0")
        return values | {
            "n": read(values["n"]),
            "benefits": read_payments(
                model, values["rates"], values["sums"], values["lumps"], time
            ),
            "weights": read_premium(model, values["premium"], time, values["premium_m"]),
            "start": opening[0] if values["start"] is None else model.state(values["start"]),
            "price": None if price is None else read(price),
            "delta": ABSENT if model.is_continuous else read(delta if force is None else force),
        }

    def validate(self) -> None:
        whole, first = "" if self.model.is_continuous else "whole ", self.issue
        if self.term.is_number and not self._is_time(self.term):
            raise SymactError(
                f"a policy ends at a {whole}time at least {first}, not {text(self.term)}"
            )
        for a, due in (*self.benefits.lumps, *self.weights.lumps):
            if (self.term - due).is_negative or (due.is_number and not self._is_time(due)):
                fault = "is at no whole time of the term" if whole else "lies outside the term"
                raise SymactError(f"the payment in {a} at {text(due)} {fault}")

    def _is_time(self, time: Expr) -> bool:
        is_on_grid = self.model.is_continuous or time is oo or time.is_Integer
        return bool(is_on_grid and time >= self.issue)

    @property
    def issue(self) -> Expr:
        return self.model.origin

    @property
    def is_priced(self) -> bool:
        """Whether the premium is stated, and does not follow from equivalence."""
        return self.stated_price is not ABSENT

    @property
    def pays_premium(self) -> bool:
        return not self.weights.states.isdisjoint(self.model.reachable(self.start))

    @property
    def price(self) -> Expr:
        if self.weights and self.is_priced:
            return self.stated_price
        if self.weights and not self.pays_premium:
            raise SymactError(_NO_PREMIUM)
        return P(self) if self.weights else S.Zero

    @cached
    def promised(self) -> Payments:
        """The benefits, with a sum that is paid later at its value when it falls due."""
        rates, sums, lumps, timed = self.benefits.tables
        for a, b, terms in [key for key in timed if key[0] != key[1]]:
            date = TIME if terms.m is oo else terms.date(terms.first_from(TIME))
            delay = discount_factor(self.model, TIME, date)
            delay = delay if terms.start == 0 else when(at_most(terms.start, TIME), delay)
            sums[a, b] = sums.get((a, b), 0) + timed.pop((a, b, terms)) * delay
        return Payments.of(rates, sums, lumps, timed)

    @cached
    def timings(self) -> list[Any]:
        """The terms of the rates that are not simply paid throughout each stay in their state."""
        return [terms for a, b, terms in (*self.benefits.timed, *self.weights.timed) if a == b]

    def require_markov(self, what: str) -> None:
        if any(terms.depends_on_spell for terms in self.timings):
            raise SymactError(f"{what} is not available with a waiting period or a limit")

    def require_untimed(self, what: str) -> None:
        if self.timings:
            raise SymactError(f"{what} takes only rates that are paid continuously, without terms")

    @cached
    def net(self) -> Payments:
        """Benefits less premiums."""
        return self.promised.plus(self.weights.times(-self.price))

    def rate(self, state: Any, t: Any) -> Expr:
        """The rate of benefit less premium in a state, at time t.

        >>> from symact import MultiState, Policy
        >>> Policy(MultiState([(0, 1)]), 10, rates={0: "1.02^t"}).rate(0, 2)
        2601/2500
        """
        return self.net.rate(self.model.state(state), read(t))

    def sum(self, a: Any, b: Any, t: Any) -> Expr:
        """The sum paid on the transition from a to b at time t.

        >>> from symact import MultiState, Policy
        >>> Policy(MultiState([(0, 1)]), 10, sums={(0, 1): "10 - t"}).sum(0, 1, 4)
        6
        """
        a, b = self.model.jump((a, b), "a sum")
        return self.net.sum(a, b, read(t))

    def reserves(self, t: Any = t) -> list[Expr]:
        """The reserve in each state from which anything is still paid, ready for `plot`.

        >>> from symact import MultiState, Policy
        >>> len(Policy(MultiState([(0, 1), (1, 2)]), 10, rates={1: 1}).reserves())
        2
        """
        return [V(self, read(t), state) for state in self.live]

    @cached
    def live(self) -> list[Label]:
        paying = self.benefits.states | self.weights.states
        return [a for a in self.model.states if paying.intersection(self.model.reachable(a))]

    def with_force(self, force: Expr) -> Self:
        if self.model.is_continuous:
            return self.replacing(model=self.model.with_force(force))
        return self.replacing(delta=force) if self.force == delta else self

    def with_payments(self, benefits: Payments, weights: Payments, model: Any = None) -> Self:
        """The price stays as it is."""
        price = self.price if weights else ABSENT
        return self.replacing(
            model=model or self.model, benefits=benefits, weights=weights, price=price
        )

    def without_premiums(self) -> Self:
        return self.with_payments(self.benefits, Payments.of({}, {}, {}))

    def with_expenses(
        self,
        initial: Expr,
        yearly: Expr,
        per_premium: Expr,
        settlement: Expr,
        is_paid: Callable[[Expr], Expr],
    ) -> Self:
        """Each expense is a formula in TIME. `is_paid` tells a claim from an amount of 0."""
        if self.is_priced:
            raise SymactError("with_expenses: state the gross premium last, with with_premium")

        def at(expense: Expr, kind: int, key: tuple[Any, ...]) -> Expr:
            return at_time(expense, key[1]) if kind == LUMPS else expense

        def settled(kind: int, key: tuple[Any, ...], amount: Expr) -> Expr:
            is_rate = kind == RATES or (kind == TIMED and key[0] == key[1])
            return amount if is_rate else amount + at(settlement, kind, key) * is_paid(amount)

        running = {(a,): yearly for a in self.model.states if set(self.model.exits(a)) - {a}}
        fixed = Payments.of(running, {}, {(self.start, self.issue): at_time(initial, self.issue)})
        kept = self.weights.changed(lambda *entry: entry[2] * (1 - at(per_premium, *entry[:2])))
        return self.replacing(benefits=self.benefits.changed(settled).plus(fixed), weights=kept)

    def on(self, actual: MarkovModel) -> Self:
        """The same payments and the same premium, valued on another basis.

        >>> from symact import MultiState, Policy, V, evaluate
        >>> model = MultiState({(0, 1): 0.02}, delta=0)
        >>> policy = Policy(model, 10, sums={(0, 1): 1}, premium=0)
        >>> round(evaluate(V(policy.on(model.scaled({(0, 1): 0})), 0)), 10)
        -0.2
        """
        require_same_states(self, actual)
        return self.with_payments(self.benefits, self.weights, actual)

    def located(self, values: dict[str, Any]) -> dict[str, Any]:
        """The policy holds the interest, so its symbols have no rate."""
        if values.get("rate", ABSENT) not in (i, ABSENT):
            values["c"] = self._at_rate(read(values["rate"]))
        if "t" not in values and not self.pays_premium:
            raise SymactError(_NO_PREMIUM)
        if "t" in values and (self.term - read(values["t"])).is_negative:
            late = f"the time {values['t']} lies after the term, {text(self.term)}"
            raise SymactError(f"{late}, where a value has no meaning")
        if "state" in values:
            is_given = values["state"] is not None and values["state"] is not ABSENT
            values["state"] = self.model.state(values["state"]) if is_given else self.start
        if "to" in values:
            if values["to"] is None or values["to"] is ABSENT:
                raise SymactError("sum_at_risk: name the transition, with state= and to=")
            values["to"] = self.model.jump((values["state"], values["to"]), "sum_at_risk")[1]
        return values | {"rate": ABSENT}

    def with_rate(self, rate: Expr) -> Self:
        is_varying = isinstance(rate, VaryingRate)
        return self.with_force(rate.args[2] if is_varying else log(1 + rate, evaluate=rate == 0))

    def _at_rate(self, rate: Expr) -> Self:
        if (found := self.with_rate(rate)) == self:
            raise SymactError("this policy's model has its own interest, so it takes no rate=")
        return found

    def durations(self, t: Expr) -> list[Boolean]:
        return [*self.model.times(t), at_most(t, self.term)]

    def period(self, at: Any) -> list[Boolean]:
        if self.model.is_continuous and at.asks != "savings_premium":
            return []
        return [below(at.t, self.term), *self.continuous_at(at.t)]

    def continuous_at(self, t: Expr) -> list[Basic]:
        dates = dict.fromkeys(due for _, due in (*self.benefits.lumps, *self.weights.lumps))
        inner = (due for due in dates if due != self.term and self.model.is_continuous)
        periodic = (condition for terms in self.timings for condition in terms.between_dates(t))
        return [*(Ne(t, due, evaluate=False) for due in inner), *dict.fromkeys(periodic)]

    def glyph(self, at: Any, letter: str, mark: str = "") -> Glyph:
        given = at.arguments
        states = [given[name] for name in ("state", "to") if name in given]
        times = [given["t"]] if "t" in given else []
        return self.model.glyph(letter, states, *times, sub=(mark,) if mark else ())

    def conditions(self) -> list[Boolean]:
        dates = dict.fromkeys(due for _, due in (*self.benefits.lumps, *self.weights.lumps))
        found = [*self.model.conditions(), *[at_least(self.spell, 0)] * (self.spell != 0)]
        for *_, terms in (*self.benefits.timed, *self.weights.timed):
            found += [c for c in terms.conditions() if c is not S.true]
        for due in dict.fromkeys([self.term, *dates]):
            found += [*self.model.times(due), at_least(due, 0)]
            found += [] if due == self.term else [at_most(due, self.term)]
        if self.weights and not (self.is_priced or self.weights.lumps):  # equivalence needs time
            found.append(above(self.term, int(self.issue)))
        return found

    def call(self) -> tuple[str, list[Any], dict[str, Any]]:
        tables = dict(zip(("rates", "sums", "lumps"), _as_given(self.benefits, False), strict=True))
        tables["premium"] = _as_given(self.weights, True)[RATES] | self.weights.lumps
        every = (*self.benefits.tables, *self.weights.tables)
        clock = clock_for(self, (c for table in every for c in table.values()), False)
        keywords: dict[str, Any] = {
            name: Shown(
                {k[0] if len(k) == 1 else k: c for k, c in table.items()}, clock.get("time", t)
            )
            for name, table in tables.items()
            if table
        }
        is_usual = self.model.is_continuous and self.start == self.model.states[0]
        keywords |= {} if is_usual else {"start": self.start}
        keywords |= {"price": self.stated_price} if self.is_priced else {}
        keywords |= {} if self.spell == 0 else {"spell": self.spell}
        if self.force not in (ABSENT, delta) and not self.force.has(TIME):
            keywords["delta"] = self.force
        return "Policy", [self.model, self.term], keywords | clock


def _as_given(paid: Payments, in_advance: bool) -> list[Table]:
    """The rates, sums and lumps, with each timed amount as a `payable` among them."""
    *tables, timed = paid.tables
    for (a, b, terms), amount in timed.items():
        table, key = (tables[RATES], (a,)) if a == b else (tables[SUMS], (a, b))
        is_usual = terms.m is oo or terms.due == in_advance
        part = terms.replacing(amount=amount, due=ABSENT if is_usual else terms.due)
        before = table.get(key, [])
        parts = [*(before if isinstance(before, list) else [before]), part]
        table[key] = parts if len(parts) > 1 else part
    return tables


_NO_PREMIUM = "this policy pays no premium: name the states that do, or take V(policy, 0)"
AnyPolicy = Annotated[Any, instance_of(PolicyTerms, "a Policy")]


def require_same_states(policy: PolicyTerms, actual: Any) -> None:
    own = policy.model
    if type(actual) is not type(own):
        raise SymactError(f"the actual basis must be a {type(own).__name__} model, not {actual!r}")
    if set(actual.states) != set(own.states) or (
        own.is_continuous and set(actual.intensities) != set(own.intensities)
    ):
        raise SymactError(
            "the two bases need the same states and transitions; an intensity may be 0"
        )
