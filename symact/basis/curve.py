"""A survival model at every age, as the formulas that both numeric back ends compile."""

from dataclasses import dataclass, replace
from functools import lru_cache

from sympy import Dummy, Eq, Expr, S, ceiling, exp, expand_log, floor, log, oo

from symact.basis.fractional import udd
from symact.basis.laws import RADIXES
from symact.basis.schedule import Schedule, schedule_of, select_offset
from symact.notation.conditions import AGE, ENTRY, FractionalAge, Law
from symact.notation.differentiation import Differentiator
from symact.notation.operations import below, replaced, smaller, when


@dataclass(frozen=True)
class Curve:
    """`hazard` is the force accumulated up to AGE. Both formulas hold from `start` to `limit`."""

    hazard: Expr
    force: Expr
    start: Expr
    limit: Expr
    yearly: bool  # whether there is a kink at each whole age
    radix: Expr  # lx(AGE) is radix*exp(-hazard)
    kinks: tuple[Expr, ...] = ()  # other ages at which there is one
    select: "Curve | None" = None  # that of a life selected at the age ENTRY
    select_kinks: tuple[Expr, ...] = ()  # in years since selection
    lacking: tuple[tuple[int, int], ...] = ()  # see `SelectTable`

    @property
    def is_smooth(self) -> bool:
        return not (self.yearly or self.kinks or self.select_kinks) and self.limit is oo


@lru_cache(maxsize=64)
def curve_of(model: Law, fractional: FractionalAge | None) -> Curve:
    ultimate = schedule_of(model)
    age, number = RADIXES.get(model, (ultimate.start, model.radix))
    radix = number * exp(ultimate.at(S(age)), evaluate=False)
    curve = _filled(ultimate, fractional, radix)
    if model.select_period == 0:
        return curve
    own = schedule_of(model, ENTRY)
    select = _filled(own, fractional, radix * exp(select_offset(model, ENTRY), evaluate=False))
    if fractional is not None and own.force is not None:
        # Whole ages and whole durations must be the same ages.
        select = replace(select, start=when(Eq(ENTRY, floor(ENTRY)), own.start, ENTRY + 1000))
    select = replace(select, lacking=getattr(model, "lacking", ()))
    since = tuple(kink - ENTRY for kink in own.kinks if kink.has(ENTRY))
    return replace(curve, select=select, select_kinks=since)


def _filled(schedule: Schedule, fractional: FractionalAge | None, radix: Expr) -> Curve:
    hazard, force, start, limit = schedule.hazard, schedule.force, schedule.start, schedule.limit
    if fractional is None and force is not None:
        return Curve(hazard, force, start, limit, schedule.stepped, radix, schedule.kinks)
    if force is not None:
        schedule = replace(schedule, start=ceiling(start), limit=ceiling(limit))
    hazard, force = _interpolated(schedule, fractional or udd)
    return Curve(hazard, force, schedule.start, schedule.limit, True, radix)


_P, _S, _BEFORE, _AFTER = (Dummy(name) for name in ("p", "s", "before", "after"))


@lru_cache(maxsize=8)
def _within_year(fractional: FractionalAge) -> tuple[Expr, Expr]:
    hazard = -expand_log(log(fractional.within(_P, _S, _BEFORE, _AFTER)), force=True)
    return hazard, Differentiator({_S: S.One})(hazard)


def _interpolated(schedule: Schedule, fractional: FractionalAge) -> tuple[Expr, Expr]:
    """Between whole ages. The closing year is always uniform, or its deaths would have no time."""
    year = floor(AGE)
    opening = schedule.at(year)
    log_p = opening - schedule.at(year + 1)
    p = exp(log_p, evaluate=False)
    values = {log(_P): log_p, _P: p, _S: AGE - year}
    if fractional.uses_neighbours:
        values |= _neighbours(schedule, p)
    extra, force = (replaced(formula, values) for formula in _within_year(fractional))
    open_year, left = below(year + 1, schedule.limit), 1 + year - AGE
    extra, at_birthday = when(open_year, extra, -log(left)), Eq(AGE, year, evaluate=False)
    return opening + when(at_birthday, S.Zero, extra), when(open_year, force, 1 / left)


def _neighbours(schedule: Schedule, p: Expr) -> dict[Expr, Expr]:
    """The deaths of the years on either side. Past five times this year's, survival could rise."""
    year = floor(AGE)
    earlier, later = (
        exp(schedule.at(year) - schedule.at(year + step), evaluate=False) for step in (-1, 2)
    )
    before = when(below(schedule.start, year), earlier - 1, 1 - p)
    after = p - when(below(year + 2, schedule.limit), later)
    return {_BEFORE: smaller(before, 5 * (1 - p)), _AFTER: smaller(after, 5 * (1 - p))}
