"""The value of rates that are paid m times a year, or only in a part of each spell.

A payment at u after a waiting period w needs the policy to be in the state at u - w, and to stay
there until u. A limit on the payments of a spell takes away those after a longer waiting period.
"""

from dataclasses import dataclass, replace

from sympy import Add, Expr, S, exp, oo

from symact.errors import LimitError, SymactError
from symact.limits import MAX_ODE_STEPS
from symact.models.markov.continuous.equations import forward, unknowns
from symact.models.markov.continuous.intensities import Intensities
from symact.models.markov.payments import Payments
from symact.models.markov.symbols import discount_factor, interest, occupancy, transition
from symact.models.markov.timing import payable
from symact.notation.clock import at_time
from symact.notation.conditions import TIME
from symact.notation.labels import Label
from symact.notation.nodes.system import Solved, System, unknown
from symact.notation.operations import at_most, below, integral, larger, plus, smaller, summed, when
from symact.notation.variables import fresh


@dataclass(frozen=True)
class Instalments:
    """Values at the time `now`, for a policy that has been in the state `a` for `spell` years."""

    model: Intensities
    a: Label
    now: Expr
    spell: Expr = S.Zero

    def value(self, paid: Payments, end: Expr) -> Expr:
        """Of the instalments of `paid` up to `end`."""
        found = []
        for (g, _, terms), amount in paid.timed.items():
            if g in self.model.reachable(self.a):
                found.append(self._after(terms.waiting, g, terms, amount, end))
                if terms.longest is not oo:
                    found.append(-self._after(terms.waiting + terms.longest, g, terms, amount, end))
        return Add(*found)

    def _after(self, wait: Expr, g: Label, terms: payable, amount: Expr, end: Expr) -> Expr:
        """Until `wait` has passed, only the present spell can pay."""
        later = self._within(self.now + wait, end, wait, g, terms, amount)
        if g != self.a or wait == 0 or self.spell == 0:
            return later
        staying = self.model.with_transitions((g, b) for b in self.model.exits(g))
        first, last = self.now + larger(wait - self.spell, S.Zero, True), plus(self.now, wait)
        present = replace(self, model=staying)
        return later + present._within(first, smaller(last, end), S.Zero, g, terms, amount)

    def _within(
        self, first: Expr, last: Expr, wait: Expr, g: Label, terms: payable, amount: Expr
    ) -> Expr:
        first = first if terms.start == 0 else larger(first, terms.start)
        if terms.m is oo:
            found = self._continuously(first, last, wait, g, amount)
        else:
            k = fresh("kjh", self.model, first, last, wait, amount, terms)
            each = self._worth(terms.date(k), wait, g, amount) / terms.m
            found = summed(each, k, terms.first_from(first), terms.first_from(last) - 1)
        return found if first == self.now or last is oo else when(below(first, last), found)

    def _worth(self, date: Expr, wait: Expr, g: Label, amount: Expr) -> Expr:
        probability: Expr = transition(self.model, self.a, g, self.now, date - wait)
        probability *= 1 if wait == 0 else self._staying(g, date - wait, date)
        return discount_factor(self.model, self.now, date) * probability * at_time(amount, date)

    def _staying(self, g: Label, start: Expr, end: Expr) -> Expr:
        return occupancy(self.model, g, start, end)

    def _continuously(self, first: Expr, last: Expr, wait: Expr, g: Label, amount: Expr) -> Expr:
        u = fresh("uws", self.model, first, last, wait, amount, self.now)
        return integral(self._worth(u, wait, g, amount), u, first, last)


class ComputedInstalments(Instalments):
    """The same for the evaluators, so that one solution of an equation serves all dates."""

    def _staying(self, g: Label, start: Expr, end: Expr) -> Expr:
        leaving = System.of([-self.model.bare.generator(g, g)], [0])
        before, after = (Solved(leaving, unknown(0), self.now, time) for time in (start, end))
        return exp(before - after, evaluate=False)

    def _continuously(self, first: Expr, last: Expr, wait: Expr, g: Label, amount: Expr) -> Expr:
        """The forward equations in the time at which the waiting period would begin."""
        model, states = self.model, self.model.between(self.a, [g])
        worth, (growth, total) = unknowns(states), map(unknown, (len(states), len(states) + 1))
        before, after = (
            interest(model, time) - model.generator(g, g, time) for time in (TIME, TIME + wait)
        )
        rate = at_time(amount, TIME + wait)
        rate = rate if first == self.now + wait else when(at_most(first, TIME + wait), rate)
        derivatives = [
            *(forward(model, worth, k, TIME) - interest(model, TIME) * worth(k) for k in states),
            growth * (before - after),  # of the discounted probability to stay through the period
            worth(g) * growth * rate,
        ]
        system = System.of(derivatives, [*(int(k == self.a) for k in states), 1, 0])
        opening = replace(self, a=g)._worth(self.now + wait, wait, g, S.One)
        return opening * Solved(system, total, self.now, last - wait)


def as_lumps(paid: Payments, term: Expr) -> Payments:
    """With each instalment as a lump sum of its own."""
    rates, sums, lumps, timed = paid.tables
    found = Payments.of(rates, sums, lumps)
    for (g, _, terms), amount in timed.items():
        if terms.m is oo:
            found = found.plus(
                Payments.of({(g,): when(at_most(terms.start, TIME), amount)}, {}, {})
            )
            continue
        first, after = terms.first_from(terms.start), terms.first_from(term)
        if not (first.is_Integer and after.is_Integer):
            raise SymactError("the variance of instalments needs numbers for the term and for m")
        if after > MAX_ODE_STEPS:
            raise LimitError(f"the variance is computed for at most {MAX_ODE_STEPS} instalments")
        dates = (terms.date(S(k)) for k in range(first, after))
        found = found.plus(
            Payments.of({}, {}, {(g, u): at_time(amount, u) / terms.m for u in dates})
        )
    return found
