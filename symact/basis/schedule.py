"""A survival model as formulas in age. Tables, laws and their modifications all give one."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from sympy import And, Dummy, Expr, S, exp, expand_log, log, oo

from symact.limits import MAX_AGE, SEARCHED_AGES
from symact.notation.conditions import AGE, Law
from symact.notation.differentiation import Differentiator
from symact.notation.nodes.lookup import First
from symact.notation.operations import (
    at_most,
    below,
    larger,
    replaced,
    round_up,
    smaller,
    summed,
    when,
)

ENDLESS = 10**40  # inside a formula, the limiting age of a model that has none


@dataclass(frozen=True)
class Schedule:
    """Formulas in AGE, which hold from `start` up to `limit`. With no force, at whole ages only."""

    hazard: Expr  # the accumulated force, from any origin
    force: Expr | None
    start: Expr = S.Zero
    limit: Expr = oo
    kinks: tuple[Expr, ...] = ()
    stepped: bool = False  # whether there is a kink at each whole age too
    rate: Expr | None = None  # the yearly death rate, where it is known directly

    def at(self, age: Expr) -> Expr:
        return replaced(self.hazard, {AGE: age})

    def yearly_rate(self) -> Expr:
        """For the whole ages whose year some survive."""
        if self.rate is not None:
            return self.rate
        return 1 - exp(self.hazard - self.at(AGE + 1), evaluate=False)


def from_rates(rate: Expr, start: Expr, limit: Expr) -> Schedule:
    """The year before `limit` closes the table, as does any earlier one whose rate reaches 1."""
    k, first = Dummy("k"), round_up(start)
    at_k, last = replaced(rate, {AGE: k}), S(ENDLESS) if limit is oo else round_up(limit) - 1
    closing = First(at_most(S.One, at_k), k, first, smaller(last - 1, S(SEARCHED_AGES)), last)
    hazard = summed(-log(1 - at_k, evaluate=False), k, first, AGE - 1)
    hazard = when(at_most(AGE, S(MAX_AGE)), hazard, None)
    return Schedule(hazard, None, first, closing + 1, rate=rate)


class Scheduled(Law, abstract=True):
    """A model that states its schedule, from which its survival function follows."""

    def schedule(self, entry: Expr | None) -> Schedule:
        """That of lives selected at the age `entry`, or for None the ultimate one."""
        raise NotImplementedError

    def survival(self, age: Expr) -> Expr:
        return exp(-schedule_of(self).at(age), evaluate=False)

    def select_survival(self, entry: Expr, age: Expr) -> Expr:
        if self.select_period == 0:
            return self.survival(age)
        own = schedule_of(self, entry)
        early = exp(select_offset(self, entry) - own.at(age), evaluate=False)
        early = when(below(age, own.limit), early)
        return when(below(age, entry + self.select_period), early, self.survival(age))

    @property
    def limiting_age(self) -> Expr:
        return schedule_of(self).limit

    @property
    def is_yearly(self) -> bool:
        return schedule_of(self).force is None

    @property
    def has_kinks(self) -> bool:
        own = schedule_of(self)
        return bool(own.kinks or own.stepped or own.limit is not oo or self.select_period != 0)


@lru_cache(maxsize=256)
def schedule_of(model: Law, entry: Expr | None = None) -> Schedule:
    if isinstance(model, Scheduled):
        return model.schedule(None if model.select_period == 0 else entry)
    parameters, hazard, force = _for_any_parameters(model.func)
    values = dict(zip(parameters, model.args, strict=True))
    return Schedule(replaced(hazard, values), replaced(force, values), limit=model.limiting_age)


@lru_cache(maxsize=64)
def _for_any_parameters(kind: Any) -> tuple[list[Dummy], Expr, Expr]:
    """With numbers for parameters, SymPy would split log(281/250) and lose digits."""
    parameters = [Dummy(name) for name in kind.kinds]
    hazard = -expand_log(log(kind(*parameters).survival(AGE)), force=True)
    return parameters, hazard, Differentiator({AGE: S.One})(hazard)


def select_offset(model: Law, entry: Expr) -> Expr:
    """What joins select survivors to the ultimate ones, where the select period ends.

    If nobody lives that long, they are joined at the first age that both have.
    """
    own, ultimate, end = schedule_of(model, entry), schedule_of(model), entry + model.select_period
    reached = And(below(end, own.limit), below(end, ultimate.limit))
    meeting = when(reached, end, larger(own.start, ultimate.start))
    return own.at(meeting) - ultimate.at(meeting)
