"""A policy: a model, a term, and what is paid in its states and on its transitions."""

import inspect
from typing import TYPE_CHECKING, Annotated, Any, ClassVar

from sympy import Basic, Expr, S, Tuple
from sympy.logic.boolalg import Boolean

from symact.caching import cached
from symact.errors import SymactError
from symact.models.states.formulas import Written, clock_for
from symact.models.states.model import MultiState
from symact.models.states.payments import Payments, read_payments, read_premium
from symact.models.states.probabilities import discount_factor, intensity, transition
from symact.notation.clock import TimeDependentModel, shared
from symact.notation.conditions import TIME
from symact.notation.labels import Label
from symact.notation.named import Kind, register, specialised
from symact.notation.operations import at_least, at_most
from symact.notation.variables import t
from symact.numeric.evaluation import read
from symact.syntax.text import text

if TYPE_CHECKING:
    from symact.models.states.results import Results


@register
class Policy(TimeDependentModel):
    """Payments for n years: `rates` by state, `sums` by transition, `lumps` by state and time.

    Amounts are formulas in the time t. `premium` names the states in which a level premium is
    paid, or maps states and pairs (state, time) to its weights. Its size is `P(policy)`: by
    equivalence from the state `start`, unless `price` gives it.

    >>> from symact import Basis, P, V, disability, evaluate
    >>> model = disability(onset=0.02, recovery=0.1, death=0.01, disabled_death=0.05)
    >>> policy = Policy(model, 20, rates={"disabled": 1}, premium="active")
    >>> round(evaluate(P(policy), Basis(delta=0.03)), 8)
    0.08799556
    >>> round(evaluate(V(policy, 5, state="disabled"), Basis(delta=0.03)), 8)
    5.0999235
    """

    own_words: ClassVar[dict[str, Any]] = {}

    def __new__(
        cls,
        model: Any,
        n: Any,
        *parts: Any,
        rates: Any = None,
        sums: Any = None,
        lumps: Any = None,
        premium: Any = None,
        start: Any = None,
        price: Any = None,
        time: Any = None,
    ) -> Any:
        if (own := specialised(cls, model)) is not cls:
            paid_in = {"rates": rates, "sums": sums, "lumps": lumps, "premium": premium}
            return own(model, n, *parts, **paid_in, start=start, price=price, time=time)
        if len(parts) != 4 or not isinstance(parts[0], Payments):
            if parts or not isinstance(model, MultiState):
                raise SymactError("write Policy(model, n, rates=...), with a MultiState model")
            if price is not None and premium is None:
                raise SymactError('a price needs a premium, as in premium="active"')
            n, first = read(n), model.states[0] if start is None else model.state(start)
            paid = (
                read_payments(model, rates, sums, lumps, time),
                read_premium(model, premium, time),
            )
            parts = *paid, first, Tuple() if price is None else Tuple(read(price))
        if n.is_number and not n >= 0:
            raise SymactError(f"the term of a policy must be at least 0, not {text(n)}")
        for a, due in (*parts[0].lumps, *parts[1].lumps):
            if (n - due).is_negative or due.is_negative:
                raise SymactError(f"the payment in {a} at {text(due)} lies outside the term")
        return shared(Basic.__new__(cls, model, n, *parts))

    model = property(lambda self: self.args[0])
    term = property(lambda self: self.args[1])
    benefits = property(lambda self: self.args[2])
    weights = property(lambda self: self.args[3])
    start = property(lambda self: self.args[4])

    @property
    def price(self) -> Expr:
        if not self.weights:
            return S.Zero
        return self.args[5][0] if len(self.args[5]) else self.own_words["P"](self)

    @cached
    def net(self) -> Payments:
        """Benefits less premiums."""
        return self.benefits.plus(self.weights.times(-self.price))

    def rate(self, state: Any, t: Any) -> Expr:
        """The rate of benefit less premium in a state, at time t.

        >>> Policy(MultiState([(0, 1)]), 10, rates={0: "1.02^t"}).rate(0, 2)
        2601/2500
        """
        return self.net.rate(self.model.state(state), read(t))

    def sum(self, a: Any, b: Any, t: Any) -> Expr:
        """The sum paid on the transition from a to b at time t.

        >>> Policy(MultiState([(0, 1)]), 10, sums={(0, 1): "10 - t"}).sum(0, 1, 4)
        6
        """
        a, b = self.model.jump((a, b), "a sum")
        return self.net.sum(a, b, read(t))

    def reserves(self, t: Any = t) -> list[Expr]:
        """The reserve in each state from which anything is still paid, ready for `plot`.

        >>> len(Policy(MultiState([(0, 1), (1, 2)]), 10, rates={1: 1}).reserves())
        2
        """
        return [self.own_words["V"](self, read(t), state) for state in self.live]

    @cached
    def live(self) -> list[Label]:
        paying = self.benefits.states | self.weights.states
        return [a for a in self.model.states if paying.intersection(self.model.reachable(a))]

    def with_payments(self, benefits: Payments, weights: Payments, model: Any = None) -> "Policy":
        """The price stays as it is."""
        price = Tuple(self.price) if weights else Tuple()
        return Policy(model or self.model, self.term, benefits, weights, self.start, price)

    def on(self, actual: MultiState) -> "Policy":
        """The same payments and the same premium, valued on another basis.

        >>> from symact import V, evaluate
        >>> model = MultiState({(0, 1): 0.02}, delta=0)
        >>> policy = Policy(model, 10, sums={(0, 1): 1}, premium=0)
        >>> round(evaluate(V(policy.on(model.scaled({(0, 1): 0})), 0)), 10)
        -0.2
        """
        require_same_states(self, actual)
        return self.with_payments(self.benefits, self.weights, actual)

    def balanced(self, actual: MultiState) -> "Policy":
        """Each payment rescaled, so that on `actual` it is worth what it was on the own basis.

        >>> from symact import V, check
        >>> policy = Policy(MultiState([(0, 1)]), 10, sums={(0, 1): 1}, premium=0)
        >>> check(V(policy.balanced(MultiState([(0, 1)], delta="r(t)", mark="star")), 0), 0).verdict
        'proved'
        """
        require_same_states(self, actual)

        def rescaled(kind: int, key: tuple[Any, ...], amount: Expr) -> Expr:
            time = key[1] if kind == 2 else TIME
            planned, realised = (
                discount_factor(model, 0, time)
                * transition(model, self.start, key[0], 0, time)
                * (intensity(model, *key, time) if kind == 1 else 1)
                for model in (self.model, actual)
            )
            return amount * planned / realised

        return self.with_payments(
            self.benefits.changed(rescaled), self.weights.changed(rescaled), actual
        )

    def __mul__(self, factor: Any) -> "Policy":
        size = read(factor)
        price = Tuple(*(size * each for each in self.args[5]))
        return Policy(*self.args[:2], self.benefits.times(size), self.weights, self.start, price)

    __rmul__ = __mul__

    def derive(self, subject: str, actual: Any = None) -> "Results":
        """Checked derivations: "thiele", "premium", "split", "retrospective" or "variance".

        With the `actual` model: "surplus", "integrated", "sources" or "balancing". With a policy
        of dividends on that model in its place: "dividends".

        >>> Policy(MultiState([(0, 1)]), "n", sums={(0, 1): "b(t)"}, premium=0).derive("thiele")
        ∂/∂t V⁰(t) = ...
        """
        from symact.models.states.results import about_policy

        return about_policy(self, subject, actual)

    def conditions(self) -> list[Boolean]:
        dates = dict.fromkeys(due for _, due in (*self.benefits.lumps, *self.weights.lumps))
        within = (
            c
            for due in dates
            if due != self.term
            for c in (at_least(due, 0), at_most(due, self.term))
        )
        return [*self.model.conditions(), at_least(self.term, 0), *within]

    def call(self) -> tuple[str, list[Any], dict[str, Any]]:
        rates, sums, lumps = self.benefits.tables
        tables = {"rates": rates, "sums": sums, "lumps": lumps}
        tables["premium"] = self.weights.tables[0] | self.weights.lumps
        clock = clock_for(self, (c for table in tables.values() for c in table.values()), False)
        keywords: dict[str, Any] = {
            name: Written(
                [(k[0] if len(k) == 1 else k, c) for k, c in table.items()], clock.get("time", t)
            )
            for name, table in tables.items()
            if table
        }
        keywords |= {} if self.start == self.model.states[0] else {"start": self.start}
        keywords |= {"price": self.args[5][0]} if len(self.args[5]) else {}
        return "Policy", [self.model, self.term], keywords | clock


Policy.__signature__ = inspect.Signature(
    [
        p
        for p in list(inspect.signature(Policy.__new__).parameters.values())[1:]
        if p.name != "parts"
    ]
)
AnyPolicy = Annotated[Policy, Kind("a Policy", lambda c: isinstance(c, Policy), Policy.conditions)]


def require_same_states(policy: Policy, actual: Any) -> None:
    if not isinstance(actual, MultiState):
        raise SymactError(f"the actual basis must be a MultiState model, not {actual!r}")
    if set(actual.states) != set(policy.model.states) or set(actual.intensities) != set(
        policy.model.intensities
    ):
        raise SymactError(
            "the two bases need the same states and transitions; an intensity may be 0"
        )
