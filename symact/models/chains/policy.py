"""Payments on a chain, with their premium, reserves and variance."""

from collections.abc import Callable
from functools import partial
from typing import Annotated, Any, ClassVar

from sympy import Abs, Add, Eq, Expr, S, Sum, Tuple, exp, oo
from sympy.logic.boolalg import Boolean

from symact.caching import cached
from symact.errors import SymactError
from symact.models.chains.chain import MarkovChain
from symact.models.chains.matrices import timed
from symact.models.chains.probabilities import WRITTEN_OUT, transition
from symact.models.states.formulas import Written, clock_for
from symact.models.states.payments import Payments, read_payments, read_premium
from symact.notation.clock import TimeDependentModel, at_time
from symact.notation.conditions import TIME, on_grid
from symact.notation.glyph import Glyph
from symact.notation.labels import Label, Name
from symact.notation.named import Duration, Kind
from symact.notation.operations import at_least, at_most, below, integral, summed, when
from symact.notation.quantity import Quantity
from symact.notation.variables import delta, fresh, t, v
from symact.numeric.evaluation import read
from symact.syntax.text import text

ByStep = Callable[[Label, Expr], Expr]  # of the state and the time at which a step starts


class ChainPolicy(TimeDependentModel):
    """(chain, term, benefits, weights of the premium, start, price or nothing, force of interest).

    A rate is paid at the start of each step in its state, and a sum at the end of its step.
    """

    own_words: ClassVar[dict[str, Any]] = {}

    model = property(lambda self: self.args[0])
    term = property(lambda self: self.args[1])
    benefits = property(lambda self: self.args[2])
    weights = property(lambda self: self.args[3])
    start = property(lambda self: self.args[4])

    def with_force(self, force: Expr) -> "ChainPolicy":
        return ChainPolicy(*self.args[:6], force)

    def __mul__(self, factor: Any) -> "ChainPolicy":
        size = read(factor)
        price = Tuple(*(size * each for each in self.args[5]))
        paid = self.benefits.times(size), self.weights
        return ChainPolicy(*self.args[:2], *paid, self.start, price, self.args[6])

    __rmul__ = __mul__

    def discount(self, start: Expr, end: Expr) -> Expr:
        if self.args[6] == delta:
            return v ** (end - start)
        u = fresh("uws", self, start, end)
        return exp(-integral(at_time(self.args[6], u), u, start, end), evaluate=False)

    def net(self, a: Label) -> Payments:
        """Benefits less premiums, for a policy that is in state a."""
        if self.weights.states.isdisjoint(self.model.reachable(a)):
            return self.benefits
        return self.benefits.plus(self.weights.times(-P(self)))

    def total(
        self, a: Label, now: Expr, end: Expr, worth: ByStep, written_out: bool, moment: int = 1
    ) -> Expr:
        """The mean from state a of worth(state, k), discounted, over the steps up to `end`."""

        def year(k: Expr) -> Expr:
            probabilities = {
                g: transition(self.model, a, g, now, k) for g in self.model.reachable(a)
            }
            amounts = {g: worth(g, k) for g in probabilities}
            possible = (
                g for g in probabilities if amounts[g] != 0 and probabilities[g].defined != 0
            )
            terms = (probabilities[g] * amounts[g] for g in possible)
            return self.discount(now, k) ** moment * Add(*terms)

        span = oo if end is oo else (end - now).expand()
        if written_out and span.is_Integer and span <= WRITTEN_OUT:
            return Add(*(year(now + step) for step in range(span)))
        k = fresh("kjh", self, now, end)
        return year(k) and summed(year(k), k, now, end - 1)

    def running(self, paid: Payments, a: Label, now: Expr, end: Expr, written_out: bool) -> Expr:
        """The value at `now`, in state a, of the rates and sums of the steps up to `end`."""
        chain, beyond = self.model, None if written_out else S.Zero
        found = self.total(a, now, end, lambda g, k: self._outgo(paid, g, k, beyond), written_out)
        is_dated = len(chain.tables[-1]) < len(chain.states)
        if paid.tables[1] and is_dated and end is not oo and (found.has(Sum) or not written_out):
            # This probability has no value if the last step needs a matrix that is not given.
            return when(at_least(transition(chain, a, a, now, end), 0), found, None)
        return found

    def lumps(self, paid: Payments, a: Label, now: Expr, counts: Callable[[Expr], Boolean]) -> Expr:
        """The value at `now`, in state a, of the lump sums whose times count."""
        probability = partial(transition, self.model, a)
        return Add(
            *(
                when(counts(due), self.discount(now, due) * probability(g, now, due) * amount)
                for (g, due), amount in paid.lumps.items()
                if g in self.model.reachable(a)
            )
        )

    def value(self, paid: Payments, a: Label, now: Expr, written_out: bool) -> Expr:
        """The expected present value at `now`, in state a, of what is `paid` from then on."""

        def is_due(due: Expr) -> Boolean:
            return S.true if due == self.term or now == self.model.first else at_most(now, due)

        return self.running(paid, a, now, self.term, written_out) + self.lumps(paid, a, now, is_due)

    def _outgo(self, paid: Payments, g: Label, k: Expr, beyond: Expr | None) -> Expr:
        amounts = ((b, paid.sum(g, b, k + 1)) for b in self.model.targets[g])
        sums = Add(*(c * self.model.step(g, b, k, beyond) for b, c in amounts if c != 0))
        return paid.rate(g, k) + self.discount(k, k + 1) * sums

    def conditions(self) -> list[Boolean]:
        dates = [due for _, due in (*self.benefits.lumps, *self.weights.lumps)]
        found = [*self.model.conditions()]
        for due in dict.fromkeys([self.term, *dates]):
            found += [*on_grid(due, S.One), at_most(self.model.first, due)]
            found += [] if due == self.term else [at_most(due, self.term)]
        return found

    def call(self) -> tuple[str, list[Any], dict[str, Any]]:
        tables = dict(zip(("rates", "sums", "lumps"), self.benefits.tables, strict=True))
        tables["premium"] = self.weights.tables[0] | self.weights.lumps
        clock = clock_for(self, (c for table in tables.values() for c in table.values()), False)
        keywords: dict[str, Any] = {
            name: Written(
                [(k[0] if len(k) == 1 else k, c) for k, c in table.items()], clock.get("time", t)
            )
            for name, table in tables.items()
            if table
        }
        keywords |= {"start": self.start} | {"price": each for each in self.args[5]}  # noqa: B035
        return "Policy", [self.model, self.term], keywords | clock


def Policy(
    model: MarkovChain,
    n: Any,
    *,
    rates: Any = None,
    sums: Any = None,
    lumps: Any = None,
    premium: Any = None,
    start: Any = None,
    price: Any = None,
    time: Any = None,
) -> ChainPolicy:
    if price is not None and premium is None:
        raise SymactError('a price needs a premium, as in premium="alive"')
    term = read(n)
    if term.is_number and not (term is oo or (term.is_Integer and term >= model.first)):
        raise SymactError(f"a policy ends at a whole time from {model.first} on, not {text(term)}")
    benefits = read_payments(model, rates, sums, lumps, time, timed)
    weights = read_premium(model, premium, time, timed)
    for a, due in (*benefits.lumps, *weights.lumps):
        if (
            due.is_number
            and not (due.is_Integer and due >= model.first)
            or (term - due).is_negative
        ):
            raise SymactError(f"the payment in {a} at {text(due)} is at no whole time of the term")
    if start is None and len(model.initial) > 1:
        raise SymactError("the chain may begin in several states; name one, as in start=0")
    first = next(iter(model.initial or model.states)) if start is None else model.state(start)
    priced = Tuple() if price is None else Tuple(read(price))
    return ChainPolicy(model, term, benefits, weights, first, priced, delta)


AnyPolicy = Annotated[
    ChainPolicy, Kind("a Policy", lambda c: isinstance(c, ChainPolicy), ChainPolicy.conditions)
]


def _premium(c: ChainPolicy, written_out: bool) -> Expr:
    if len(c.args[5]):
        return c.args[5][0]
    now = c.model.first
    benefits, weights = (c.value(paid, c.start, now, written_out) for paid in c.args[2:4])
    return benefits / weights


def _reserve(c: ChainPolicy, now: Expr, state: Label, written_out: bool) -> Expr:
    premiums = c.value(c.weights, state, now, written_out)
    return c.value(c.benefits, state, now, written_out) - (premiums and P(c) * premiums)


class P(Quantity, own=True):
    @classmethod
    def complete(cls, values: dict[str, Any]) -> dict[str, Any]:
        c = values["c"]
        if c.weights.states.isdisjoint(c.model.reachable(c.start)):
            raise SymactError(
                "this policy pays no premium: name the states that do, or take V(policy, 0)"
            )
        return values

    @staticmethod
    def definition(c: AnyPolicy) -> Expr:
        return _premium(c, written_out=True)

    @cached
    def computed(self) -> Expr:
        return _premium(self.args[0], written_out=False)

    def notation(self) -> Glyph:
        return Glyph("P")


class AtTime(Quantity, abstract=True):
    @classmethod
    def complete(cls, values: dict[str, Any]) -> dict[str, Any]:
        c = values["c"]
        if values["t"] is None:
            values["t"] = c.model.first
        if "state" in values:
            values["state"] = c.start if values["state"] is None else c.model.state(values["state"])
        return values

    def requires(self) -> list[Boolean]:
        c, now = self.args[:2]
        return [*on_grid(now, S.One), at_most(c.model.first, now), at_most(now, c.term)]


class V(AtTime, own=True):
    @staticmethod
    def definition(c: AnyPolicy, t: Duration, state: Name = None) -> Expr:  # type: ignore[assignment]
        return _reserve(c, t, state, written_out=True)

    @cached
    def computed(self) -> Expr:
        c, now, state = self.args
        return _reserve(c, now, state, written_out=False)

    def notation(self) -> Glyph:
        c, now, state = self.args
        return c.model.glyph("V", [state], now)


def _account(c: ChainPolicy, now: Expr, written_out: bool) -> Expr:
    """Premiums less benefits so far, accumulated with interest, per policy issued."""
    first, paid = c.model.first, c.net(c.start)
    running = c.running(paid, c.start, first, now, written_out)
    lumps = c.lumps(paid, c.start, first, lambda due: S.false if due == c.term else below(due, now))
    return -(running + lumps) / c.discount(first, now)


class V_retro(AtTime, own=True):
    @staticmethod
    def definition(c: AnyPolicy, t: Duration) -> Expr:
        return _account(c, t, written_out=True)

    @cached
    def computed(self) -> Expr:
        c, now = self.args
        return _account(c, now, written_out=False)

    def notation(self) -> Glyph:
        return Glyph("V", sub=("ret",), inside=self.args[1:])


def _after_step(c: ChainPolicy, g: Label, k: Expr, worth: Callable[[Label], Expr]) -> Expr:
    """The mean of worth(the next state). A step without a matrix counts for nothing."""
    return Add(*(c.model.step(g, b, k, S.Zero) * worth(b) for b in c.model.targets[g]))


def _later(c: ChainPolicy, b: Label, time: Expr) -> Expr:
    paying = c.benefits.states | c.weights.states
    return S.Zero if paying.isdisjoint(c.model.reachable(b)) else V(c, time, b)


def _second_moment(c: ChainPolicy, now: Expr, a: Label) -> Expr:
    """The square of the loss is each payment times itself, and twice times all later ones."""
    paid = c.net(a)

    def at_once(g: Label, k: Expr) -> Expr:
        mine = ((due, amount) for (b, due), amount in paid.lumps.items() if b == g)
        return Add(*(when(Eq(due, k), amount) for due, amount in mine))

    def squared(g: Label, k: Expr) -> Expr:
        def on_leaving(b: Label) -> Expr:
            amount = paid.sum(g, b, k + 1)
            return c.discount(k, k + 1) ** 2 * amount * (amount + 2 * _later(c, b, k + 1))

        opening = paid.rate(g, k) + at_once(g, k)
        return opening * (2 * _later(c, g, k) - opening) + _after_step(c, g, k, on_leaving)

    running = c.total(a, now, c.term, squared, written_out=True, moment=2)
    if c.term is oo:
        return running
    final = {g: at_once(g, c.term) for g in c.model.reachable(a)}
    squares = (transition(c.model, a, g, now, c.term) * b**2 for g, b in final.items())
    return running + c.discount(now, c.term) ** 2 * Add(*squares)


class loss_variance(AtTime, own=True):
    @staticmethod
    def definition(c: AnyPolicy, t: Duration = None, state: Name = None) -> Expr:  # type: ignore[assignment]
        return _second_moment(c, t, state) - V(c, t, state) ** 2

    @cached
    def computed(self) -> Expr:
        """Hattendorff's sum of the variances of the steps, in which no terms cancel."""
        c, now, a = self.args
        paid = c.net(a)

        def of_step(g: Label, k: Expr) -> Expr:
            owed = {b: paid.sum(g, b, k + 1) + _later(c, b, k + 1) for b in c.model.targets[g]}
            mean = _after_step(c, g, k, owed.__getitem__)
            spread = _after_step(c, g, k, lambda b: (owed[b] - mean) ** 2)
            return c.discount(k, k + 1) ** 2 * spread if len(owed) > 1 else S.Zero

        def visits(g: Label) -> Expr:
            return c.total(a, now, oo, lambda b, _: S(int(b == g)), written_out=False, moment=2)

        if c.term is not oo or c.has(TIME) or len(c.model.tables) > 1 or paid.lumps:
            found = c.total(a, now, c.term, of_step, written_out=False, moment=2)
        else:  # nothing changes with time, so all steps from one state are alike
            steps = {g: of_step(g, now) for g in c.model.reachable(a)}
            found = Add(*(spread * visits(g) for g, spread in steps.items() if spread != 0))
        # The reserve has no value if a matrix that matters is not given.
        return when(at_least(Abs(V(c, now, a), evaluate=False), 0), found, None)

    def notation(self) -> Glyph:
        c, now, state = self.args
        return Glyph("Var", inside=(c.model.glyph("L", [state], now),))


ChainPolicy.own_words.update(P=P, V=V, V_retro=V_retro, loss_variance=loss_variance)
MarkovChain.own_words["Policy"] = Policy
