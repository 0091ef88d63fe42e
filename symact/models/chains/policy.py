"""Payments on a chain, with their premium and reserves."""

from typing import Annotated, Any, ClassVar

from sympy import Add, Expr, S, Tuple, exp, oo
from sympy.logic.boolalg import Boolean

from symact.caching import cached
from symact.errors import SymactError
from symact.models.chains.chain import MarkovChain
from symact.models.chains.chances import WRITTEN_OUT, transition
from symact.models.chains.matrices import timed
from symact.models.states.formulas import Written, clock_for
from symact.models.states.payments import Payments, read_payments, read_premium
from symact.notation.clock import Clocked, at_time
from symact.notation.conditions import on_grid
from symact.notation.glyph import Glyph
from symact.notation.labels import Label, Name
from symact.notation.named import Duration, Kind
from symact.notation.operations import at_least, at_most, integral, summed, when
from symact.notation.quantity import Quantity
from symact.notation.text import text
from symact.notation.variables import delta, fresh, t, v
from symact.numeric.evaluation import read


class ChainPolicy(Clocked):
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

    def value(self, paid: Payments, a: Label, now: Expr, written_out: bool) -> Expr:
        """The expected present value at `now`, in state a, of what is `paid` from then on."""
        chain, reached = self.model, self.model.reachable(a)

        def year(k: Expr) -> Expr:
            chances = {g: transition(chain, a, g, now, k) for g in reached}
            outgo = {g: self._outgo(paid, g, k, None if written_out else S.Zero) for g in reached}
            possible = (g for g in reached if outgo[g] != 0 and chances[g].defined != 0)
            return self.discount(now, k) * Add(*(chances[g] * outgo[g] for g in possible))

        span = oo if self.term is oo else (self.term - now).expand()
        if written_out and span.is_Integer and span <= WRITTEN_OUT:
            running = Add(*(year(now + step) for step in range(span)))
        else:
            k = fresh("kjh", self, now)
            running = year(k) and summed(year(k), k, now, self.term - 1)
            if paid.tables[1] and len(chain.tables[-1]) < len(chain.states) and span is not oo:
                # This chance has no value if the last step needs a matrix that is not given.
                running = when(at_least(transition(chain, a, a, now, self.term), 0), running, None)
        lumps = (
            when(
                S.true if due == self.term or now == chain.first else at_most(now, due),
                self.discount(now, due) * transition(chain, a, g, now, due) * amount,
            )
            for (g, due), amount in paid.lumps.items()
            if g in reached
        )
        return Add(running, *lumps)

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


class V(Quantity, own=True):
    @classmethod
    def complete(cls, values: dict[str, Any]) -> dict[str, Any]:
        c, state = values["c"], values["state"]
        return values | {"state": c.start if state is None else c.model.state(state)}

    @staticmethod
    def definition(c: AnyPolicy, t: Duration, state: Name = None) -> Expr:  # type: ignore[assignment]
        return _reserve(c, t, state, written_out=True)

    @cached
    def computed(self) -> Expr:
        c, now, state = self.args
        return _reserve(c, now, state, written_out=False)

    def requires(self) -> list[Boolean]:
        c, now, _ = self.args
        return [*on_grid(now, S.One), at_most(c.model.first, now), at_most(now, c.term)]

    def notation(self) -> Glyph:
        c, now, state = self.args
        return c.model.glyph("V", [state], now)


ChainPolicy.own_words.update(P=P, V=V)
MarkovChain.own_words["Policy"] = Policy
