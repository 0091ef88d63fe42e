"""The premium, reserves and variance of a policy on a chain, as sums over its steps."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from sympy import Abs, Add, Expr, S, Sum, exp, oo
from sympy.logic.boolalg import Boolean

from symact.models.markov.discrete.probabilities import WRITTEN_OUT
from symact.models.markov.payments import SUMS, Payments
from symact.models.markov.symbols import transition
from symact.models.markov.terms import PolicyTerms
from symact.notation.clock import at_time
from symact.notation.conditions import TIME
from symact.notation.contracts.protocol import Valuer
from symact.notation.contracts.reserves import P, V, sum_at_risk
from symact.notation.labels import Label
from symact.notation.operations import at_least, at_most, below, integral, summed, when
from symact.notation.variables import delta, fresh, v

ByStep = Callable[[Label, Expr], Expr]  # of the state and the time at which a step starts


@dataclass(frozen=True)
class StepSums(Valuer):
    """A rate is paid at the start of each step in its state, and a sum at the end of its step."""

    c: PolicyTerms
    is_written_out = True  # a sum over few steps, so that a proof can treat each apart

    def discount(self, start: Expr, end: Expr) -> Expr:
        if self.c.force == delta:
            return v ** (end - start)
        if not self.c.force.has(TIME):
            return exp(-self.c.force * (end - start), evaluate=end == start)
        u = fresh("uws", self.c, start, end)
        return exp(-integral(at_time(self.c.force, u), u, start, end), evaluate=False)

    def net(self, a: Label) -> Payments:
        """Benefits less premiums, for a policy that is in state a."""
        if self.c.weights.states.isdisjoint(self.c.model.reachable(a)):
            return self.c.benefits
        return self.c.benefits.plus(self.c.weights.times(-P(self.c)))

    def total(self, a: Label, now: Expr, end: Expr, worth: ByStep, moment: int = 1) -> Expr:
        """The mean from state a of worth(state, k), discounted, over the steps up to `end`."""

        def year(k: Expr) -> Expr:
            probabilities = {
                g: transition(self.c.model, a, g, now, k) for g in self.c.model.reachable(a)
            }
            amounts = {g: worth(g, k) for g in probabilities}
            possible = (
                g for g in probabilities if amounts[g] != 0 and probabilities[g].defined != 0
            )
            terms = (probabilities[g] * amounts[g] for g in possible)
            return self.discount(now, k) ** moment * Add(*terms)

        span = oo if end is oo else (end - now).expand()
        if self.is_written_out and span.is_Integer and span <= WRITTEN_OUT:
            return Add(*(year(now + step) for step in range(span)))
        k = fresh("kjh", self.c, now, end)
        return year(k) and summed(year(k), k, now, end - 1)

    def running(self, paid: Payments, a: Label, now: Expr, end: Expr) -> Expr:
        """The value at `now`, in state a, of the rates and sums of the steps up to `end`."""
        chain, beyond = self.c.model, None if self.is_written_out else S.Zero
        found = self.total(a, now, end, lambda g, k: self._outgo(paid, g, k, beyond))
        is_dated = len(chain.tables[-1]) < len(chain.states)
        if (
            paid.tables[SUMS]
            and is_dated
            and end is not oo
            and (found.has(Sum) or not self.is_written_out)
        ):
            # This probability has no value if the last step needs a matrix that is not given.
            return when(at_least(transition(chain, a, a, now, end), 0), found, None)
        return found

    def lumps(self, paid: Payments, a: Label, now: Expr, counts: Callable[[Expr], Boolean]) -> Expr:
        """The value at `now`, in state a, of the lump sums whose times count."""
        probability = partial(transition, self.c.model, a)
        return Add(
            *(
                when(counts(due), self.discount(now, due) * probability(g, now, due) * amount)
                for (g, due), amount in paid.lumps.items()
                if g in self.c.model.reachable(a)
            )
        )

    def value(self, paid: Payments, a: Label, now: Expr) -> Expr:
        """The expected present value at `now`, in state a, of what is `paid` from then on."""

        def is_due(due: Expr) -> Boolean:
            return S.true if due == self.c.term or now == self.c.model.first else at_most(now, due)

        return self.running(paid, a, now, self.c.term) + self.lumps(paid, a, now, is_due)

    def _outgo(self, paid: Payments, g: Label, k: Expr, beyond: Expr | None) -> Expr:
        amounts = ((b, paid.sum(g, b, k + 1)) for b in self.c.model.targets[g])
        sums = Add(*(c * self.c.model.step(g, b, k, beyond) for b, c in amounts if c != 0))
        return paid.rate(g, k) + self.discount(k, k + 1) * sums

    def after_step(self, g: Label, k: Expr, worth: Callable[[Label], Expr]) -> Expr:
        """The mean of worth(the next state). A step without a matrix counts for nothing."""
        chain = self.c.model
        return Add(*(chain.step(g, b, k, S.Zero) * worth(b) for b in chain.targets[g]))

    def held(self, b: Label, time: Expr) -> Expr:
        return V(self.c, time, b) if b in self.c.live else S.Zero

    def premium(self, at: Any) -> Expr:
        c = self.c
        if c.is_priced:
            return c.price
        return self.value(c.benefits, c.start, c.issue) / self.value(c.weights, c.start, c.issue)

    def reserve(self, at: Any) -> Expr:
        premiums = self.value(self.c.weights, at.state, at.t)
        return self.value(self.c.benefits, at.state, at.t) - (premiums and P(self.c) * premiums)

    def retrospective_reserve(self, at: Any) -> Expr:
        """Premiums less benefits so far, accumulated with interest, per policy issued."""
        c, paid = self.c, self.net(self.c.start)

        def is_paid(due: Expr) -> Boolean:
            return S.false if due == c.term else below(due, at.t)

        running = self.running(paid, c.start, c.issue, at.t)
        lumps = self.lumps(paid, c.start, c.issue, is_paid)
        return -(running + lumps) / self.discount(c.issue, at.t)

    def loss_variance(self, at: Any) -> Expr:
        return self._second_moment(at.t, at.state) - V(self.c, at.t, at.state) ** 2

    def _second_moment(self, now: Expr, a: Label) -> Expr:
        """The square of the loss is each payment times itself, and twice times all later ones."""
        c, paid = self.c, self.net(a)

        def squared(g: Label, k: Expr) -> Expr:
            def on_leaving(b: Label) -> Expr:
                amount = paid.sum(g, b, k + 1)
                return self.discount(k, k + 1) ** 2 * amount * (amount + 2 * self.held(b, k + 1))

            opening = paid.rate(g, k) + paid.lump(g, k)
            return opening * (2 * self.held(g, k) - opening) + self.after_step(g, k, on_leaving)

        running = self.total(a, now, c.term, squared, moment=2)
        if c.term is oo:
            return running
        final = {g: paid.lump(g, c.term) for g in c.model.reachable(a)}
        squares = (transition(c.model, a, g, now, c.term) * b**2 for g, b in final.items())
        return running + self.discount(now, c.term) ** 2 * Add(*squares)

    def sum_at_risk(self, at: Any) -> Expr:
        """What a move costs at the end of its step, beyond what staying would."""
        paid, end = self.net(at.state), at.t + 1
        moving, staying = (
            paid.sum(at.state, b, end) + self.held(b, end) for b in (at.to, at.state)
        )
        return moving - staying

    def risk_premium(self, at: Any) -> Expr:
        def at_risk(b: Label) -> Expr:
            return S.Zero if b == at.state else sum_at_risk(self.c, at.t, at.state, b)

        return self.discount(at.t, at.t + 1) * self.after_step(at.state, at.t, at_risk)

    def savings_premium(self, at: Any) -> Expr:
        a, end = at.state, at.t + 1
        needed = self.net(a).sum(a, a, end) + self.held(a, end)
        return self.discount(at.t, end) * needed - self.held(a, at.t)


class StepSumsForEvaluators(StepSums):
    is_written_out = False

    def loss_variance(self, at: Any) -> Expr:
        """Hattendorff's sum of the variances of the steps, in which no terms cancel."""
        c, now, a, paid = self.c, at.t, at.state, self.net(at.state)

        def of_step(g: Label, k: Expr) -> Expr:
            owed = {b: paid.sum(g, b, k + 1) + self.held(b, k + 1) for b in c.model.targets[g]}
            mean = self.after_step(g, k, owed.__getitem__)
            spread = self.after_step(g, k, lambda b: (owed[b] - mean) ** 2)
            return self.discount(k, k + 1) ** 2 * spread if len(owed) > 1 else S.Zero

        def visits(g: Label) -> Expr:
            return self.total(a, now, oo, lambda b, _: S(int(b == g)), moment=2)

        if c.term is not oo or c.has(TIME) or len(c.model.tables) > 1 or paid.lumps:
            found = self.total(a, now, c.term, of_step, moment=2)
        else:  # nothing changes with time, so all steps from one state are alike
            steps = {g: of_step(g, now) for g in c.model.reachable(a)}
            found = Add(*(spread * visits(g) for g, spread in steps.items() if spread != 0))
        # The reserve has no value if a matrix that matters is not given.
        return when(at_least(Abs(V(c, now, a), evaluate=False), 0), found, None)
