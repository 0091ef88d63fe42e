"""The survivors, the deaths and the density of one life, as nodes.

The clock of a life is its age, or for a select life the years since its age at `entry`. Survival
is smooth but for kinks at whole values of the clock.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any

import numpy as np
import sympy
from sympy import Basic, Dummy, Expr, S, oo

from symact.basis.basis import Basis
from symact.basis.curve import Curve, curve_of
from symact.basis.table import LifeTable
from symact.compiling.commutation.symbols import Irreducible
from symact.compiling.program import nodes
from symact.compiling.program.arithmetic import Arithmetic, Value
from symact.compiling.program.nodes import NAN, TRUE, ZERO, Node, cell, compared, held, node, where
from symact.compiling.program.parts import Table
from symact.compiling.program.runtime import EXACT_POINTS, points_of, to_powers, to_series
from symact.compiling.program.source import computed
from symact.errors import SymactError
from symact.notation.conditions import AGE, ENTRY, RADIX, FractionalAge
from symact.notation.named import ABSENT
from symact.notation.selection import entry_of, select
from symact.notation.symbols.survival import density, lx, p, q
from symact.notation.variables import t, x
from symact.numeric.arrays.compiled import Compiled
from symact.numeric.evaluation import evaluate

HORIZON = 160  # years, for a column in which somebody is left at every age
_OLDEST = 256
_SAMPLES = 16  # in each year of a model that has no formula here
_TRIED = np.array([1e-9, *np.arange(1, 8) / 8, 1 - 1e-9])  # parts of it at which the fit is tested
_RATE, _PART = Dummy("q"), Dummy("s")


class Life:
    end: int  # of its clock: the first year without survivors, or without rates
    is_closed: bool  # whether nobody is left then
    is_kinked = True
    is_law = False  # whether its survivors fall smoothly, and never to 0
    degree: int | None = None  # of its survivors within a year, if they are a polynomial
    needs_whole_entry = False

    def survivors(self, clock: Node, entry: Node) -> Value:
        raise NotImplementedError

    def density(self, clock: Node, entry: Node) -> Value:
        raise NotImplementedError

    def deaths(self, clock: Node, span: Fraction, entry: Node) -> Node:
        """In a span of at most a year, without the difference of two counts."""
        raise NotImplementedError

    def covers(self, clock: Node, entry: Node) -> Node:
        """Whether the model is known up to this time."""
        return TRUE


@dataclass(eq=False)
class ByLaw(Life):
    curve: Curve
    radix: Node
    is_select: bool

    def __post_init__(self) -> None:
        self.is_law = self.curve.limit is oo
        self.is_kinked = self.is_select or not self.curve.is_smooth
        self.needs_whole_entry = self.is_select and not self.is_law
        tables: dict[Any, Table] = {}
        self._arithmetic = lru_cache(64)(lambda age, at: Arithmetic({AGE: age, ENTRY: at}, tables))

    def _at(self, formula: Expr, clock: Node, entry: Node) -> Value:
        return self._arithmetic(clock + entry, entry)(formula)

    def _alive(self, clock: Node, entry: Node, value: Node) -> Node:
        if self.curve.limit is not oo:
            limit = self._at(self.curve.limit, clock, entry).node
            value = where(nodes.nearly("<", clock + entry, limit), value, ZERO)
        start = self._at(self.curve.start, clock, entry).node
        return where(compared("<=", start, clock + entry), value, NAN)

    def survivors(self, clock: Node, entry: Node) -> Value:
        hazard = self._at(self.curve.hazard, clock, entry)
        count = nodes.function("exp", -hazard.node) * self.radix
        found = nodes.positive(self._alive(clock, entry, count)).named("l")
        return Value(found, self._alive(clock, entry, count * (hazard.bound + 1)))

    def density(self, clock: Node, entry: Node) -> Value:
        force, alive = self._at(self.curve.force, clock, entry), self.survivors(clock, entry)
        parts = (alive.node * force.node, alive.bound * force.bound)
        return Value(*(self._alive(clock, entry, part) for part in parts))

    def deaths(self, clock: Node, span: Fraction, entry: Node) -> Node:
        now, then = (self._at(self.curve.hazard, clock + s, entry).node for s in (0, span))
        share = -nodes.function("expm1", now - then)
        if self.curve.limit is not oo:
            share = self._alive(clock + span, entry, share - 1) + 1
        return self._alive(clock, entry, self.survivors(clock, entry).node * share)


class ByYears(Life):
    """Survivors at whole ages, and the share of them who have gone in each part of a year."""

    def __init__(self, staying: Any, leaving: Any, radix: float, first_entry: int | None) -> None:
        """`staying` and `leaving` are the yearly rates, NaN where there are none."""
        self.first_entry, self.needs_whole_entry = first_entry, first_entry is not None
        known = np.isfinite(staying + leaving)
        begun = np.logical_or.accumulate(known, axis=1)
        known = np.logical_and.accumulate(known | ~begun, axis=1) & begun
        alive = radix * np.cumprod(np.where(known, staying, 1), axis=1)
        alive = np.hstack([np.full((len(alive), 1), radix), alive[:, :-1]])
        self.known = known = known & (alive > 1e-290)
        if not known.any():
            raise Irreducible("floats cannot give the rates of this model")
        ends = known.shape[1] - known[:, ::-1].argmax(axis=1)
        is_open = begun[:, -1] & (alive[:, -1] > 1e-290) | known[:, -1]
        self.end, self.is_closed = int(ends[begun[:, -1]].max()), not is_open.any()
        self.before = np.where(begun, 0.0, np.nan)
        self.rates = self.table("q", "the yearly rate of exit", leaving)
        counted = known | (is_open[:, None] & (np.arange(known.shape[1]) == ends[:, None]))
        self.alive = self.table("l", "the survivors", np.where(counted, alive, 0), counted)
        self.alive.rates = (
            self.rates if np.array_equal((1 - leaving)[known], staying[known]) else None
        )
        self.oldest = np.where(is_open, ends, 1e300)
        self._oldest = Table("oldest", "the last year that is known", self.oldest[None])

    def table(self, name: str, about: str, values: Any, known: Any = None) -> Table:
        values = np.where(self.known if known is None else known, values, self.before)
        values = np.pad(values[:, : self.end + 1], ((0, 0), (1, 1)))
        values[:, 0] = np.nan
        if self.first_entry is not None:
            values = np.pad(values, ((1, 1), (0, 0)), constant_values=np.nan)
        return Table(name, about, values, first_entry=self.first_entry or 0)

    def _place(self, year: Node, entry: Node) -> Node:
        if self.first_entry is None:
            return year + 1
        year = nodes.extreme("max", nodes.extreme("min", year, node(self.end + 1)), node(-1))
        return (nodes.nearest(entry) - self.first_entry + 1) * (self.end + 3) + year + 1

    def gone(self, place: Node, part: Node) -> Node:
        raise NotImplementedError

    def going(self, place: Node, part: Node) -> Node:
        raise NotImplementedError

    def survivors(self, clock: Node, entry: Node) -> Value:
        year, part = cell(clock)
        opening = self.alive.at(place := self._place(year, entry))
        if part is ZERO:
            return Value(opening)
        found = nodes.positive(opening * (1 - self.gone(place, part))).named("l")
        return Value(found, opening)

    def density(self, clock: Node, entry: Node) -> Value:
        year, part = cell(clock)
        place = self._place(year, entry)
        return Value(self.alive.at(place) * self.going(place, part))

    def deaths(self, clock: Node, span: Fraction, entry: Node) -> Node:
        year, part = cell(clock)
        crossed, later = cell(part + span)
        now, then = self._place(year, entry), self._place(year + crossed, entry)
        gone = [ZERO if s is ZERO else self.gone(at, s) for at, s in ((now, part), (then, later))]
        this_year = self.alive.at(now) * (crossed * self.rates.at(now) - gone[0])
        return this_year + self.alive.at(then) * gone[1]

    def covers(self, clock: Node, entry: Node) -> Node:
        if self.oldest.min() == 1e300:
            return TRUE
        if self.first_entry is None:
            return nodes.nearly("<=", clock, node(self.oldest[0]))
        return compared("<=", clock, self._oldest.at(nodes.nearest(entry) - self.first_entry))


class ByAssumption(ByYears):
    """A life table with a formula for fractional ages. Its closing year is uniform."""

    def __init__(
        self, rates: Any, radix: float, first: int | None, fractional: FractionalAge
    ) -> None:
        super().__init__(1 - rates, rates, radix, first)
        self._gone = sympy.together(sympy.expand(1 - fractional.survival(1 - _RATE, _PART)))
        self._is_uniform = self._gone == _RATE * _PART
        self.degree = 1 if self._is_uniform else None

    def _within(self, formula: Expr, uniform: Node, place: Node, part: Node) -> Node:
        if self._is_uniform:
            return uniform
        rate = self.rates.at(place)
        found = Arithmetic({_RATE: rate, _PART: part})(formula).node
        return where(compared("<", rate, node(1)), found, uniform)

    def gone(self, place: Node, part: Node) -> Node:
        return self._within(self._gone, self.rates.at(place) * part, place, part)

    def going(self, place: Node, part: Node) -> Node:
        return self._within(self._gone.diff(_PART), self.rates.at(place), place, part)


class ByPolynomials(ByYears):
    """Any other model, by a polynomial for each year that is fitted to the general route."""

    def __init__(self, w: Basic, basis: Basis) -> None:
        ages, all_causes = np.arange(float(_OLDEST)), w if isinstance(w, Expr) else w.whole
        alive = _sampled(p(all_causes, t), basis, ages, np.append(_TRIED, 1)[:, None])
        reached = np.cumprod(np.append(1, np.nan_to_num(alive[-1, :-1], nan=1))) > 1e-290
        ages = np.where(reached & np.isfinite(alive[-1]), ages, np.nan)
        radix = _radix(basis) if isinstance(w, Expr) else RADIX
        super().__init__(alive[-1:], _sampled(q(w, t), basis, ages[None], 1.0), radix, None)
        self.is_part = w != all_causes
        powers, error = self._fitted(
            _sampled(density(w, t), basis, ages, points_of(_SAMPLES)[:, None])
        )
        totals = powers / np.arange(1, len(powers) + 1)[:, None]
        if self.is_part:
            whole = _modelled(all_causes, basis)
            assert isinstance(whole, ByYears)
            self.oldest = whole.oldest.copy()
        else:  # a jump, or a narrow band of the force, shows in survival itself
            gone = _TRIED[:, None] ** np.arange(1, len(powers) + 1) @ totals
            error = np.maximum(error, 50 * np.abs(1 - gone - alive[:-1]).max(axis=0))
        self._trust(error)
        self.degree = len(powers) if len(powers) < EXACT_POINTS else None
        self._going = self._coefficients("going", "the density", powers)
        self._gone = self._coefficients("gone", "the share gone, over s,", totals)
        leaving = np.nan_to_num(self.alive.values * self.rates.values)
        left = np.cumsum(leaving[:, ::-1], axis=1)[:, ::-1] + 0 * self.alive.values
        self.left = Table("left", "those who will leave by this cause", left)

    def _coefficients(self, name: str, what: str, powers: Any) -> list[Table]:
        about = f"{what} at the part s of a year: the coefficient of s^"
        return [self.table(f"{name}{n}", f"{about}{n}", row[None]) for n, row in enumerate(powers)]

    def _fitted(self, samples: Any) -> tuple[Any, Any]:
        """The coefficients of the powers for each year, and its relative error."""
        # Floats fail at the very end of a closing year. If it is uniform, survival will show so.
        samples = np.where(np.isnan(samples).any(axis=0), samples[0], samples)
        series, size = to_series(_SAMPLES) @ samples, np.abs(samples).max(axis=0)
        needed = (np.abs(series) > 2e-13 * size) & self.known[0]
        terms = max([0, *np.flatnonzero(needed.any(axis=1))]) + 1
        powers = to_powers(_SAMPLES)[:terms, :terms] @ series[:terms]
        return np.nan_to_num(powers), np.abs(series[-2:]).sum(axis=0) / np.maximum(size, 1e-300)

    def _trust(self, error: Any) -> None:
        """The years count up to the first whose survivors would feel a poor fit, then or later."""
        count = np.nan_to_num(self.alive.values[0, 1:-1])[:_OLDEST]
        known = self.known[0, : len(count)]
        felt = np.where(known, np.nan_to_num(error[: len(count)], nan=1e3), 0) * count
        poor = np.flatnonzero(known & (np.maximum.accumulate(felt[::-1])[::-1] > 1e-12 * count))
        if len(poor) and poor[0] == known.argmax():
            raise Irreducible("survival has a kink or a jump between whole ages")
        self.oldest[0] = min([self.oldest[0], *(poor[:1] - 1)])

    def gone(self, place: Node, part: Node) -> Node:
        return _horner(self._gone, place, part) * part

    def going(self, place: Node, part: Node) -> Node:
        return _horner(self._going, place, part)

    def survivors(self, clock: Node, entry: Node) -> Value:
        """For one cause: those who are still to leave by it."""
        if not self.is_part:
            return super().survivors(clock, entry)
        year, part = cell(clock)
        left = self.left.at(year + 1)
        return Value(held(left - self.alive.at(year + 1) * self.gone(year + 1, part)), left)


def _horner(coefficients: list[Table], place: Node, part: Node) -> Node:
    found = ZERO
    for table in reversed(coefficients):
        found = found * part + table.at(place, False)
    return found


def _sampled(formula: Expr, basis: Basis, ages: Any, times: Any) -> Any:
    shape = np.broadcast_shapes(np.shape(ages), np.shape(times))
    ages, times = (np.broadcast_to(part, shape).ravel() for part in (ages, times))
    found, asked = np.full(len(ages), np.nan), np.isfinite(ages)
    for unit in (0, 1):  # as a table closes, a value near 0 needs only the digits of 1 + value
        if asked.any():
            function = Compiled([x, t], formula + unit, basis)
            found[asked] = function.floats(ages[asked], times[asked]) - unit
        asked &= np.isnan(found)
    return found.reshape(shape)


def _radix(basis: Basis) -> float:
    assert basis.survival is not None
    return float(evaluate(lx(curve_of(basis.survival, basis.fractional).start), basis))


def life_of(w: Any, basis: Basis) -> tuple[Life, Expr | None]:
    """The model of a single life, and its age at selection if that matters."""
    age = w if isinstance(w, Expr) else w.life.x
    if not isinstance(w, Expr):
        if w.life.model.free_symbols:
            raise Irreducible(
                "the model of a life has variables", frozenset(w.life.model.free_symbols)
            )
        if w.life.risk is None:
            at_x = w.life.replacing(x=x)
            return _modelled(at_x if w is w.life else w.replacing(w=at_x), Basis()), None
        fractional = None if w.fractional is ABSENT else w.fractional
        basis = Basis(w.model, fractional=fractional)
    if basis.survival is None:
        raise Irreducible("the basis has no survival model")
    if basis.survival.free_symbols:
        raise Irreducible("the law has variables", frozenset(basis.survival.free_symbols))
    entry = entry_of(age) if basis.survival.select_period != 0 else None
    return _by_basis(Basis(basis.survival, fractional=basis.fractional), entry is not None), entry


@lru_cache(maxsize=32)
def _modelled(w: Basic, basis: Basis) -> Life:
    try:
        with np.errstate(all="ignore"):
            return ByPolynomials(w, basis)
    except SymactError as error:
        raise Irreducible(str(error)) from None


@lru_cache(maxsize=32)
def _by_basis(basis: Basis, is_select: bool) -> Life:
    model, fractional = basis.survival, basis.fractional
    assert model is not None
    if fractional is not None and not fractional.uses_neighbours:
        if is_select:
            entries, years = np.arange(128.0)[:, None], np.arange(float(HORIZON))
            rates = _as_written(_sampled(q(select(x) + t), basis, entries, years))
            return ByAssumption(rates, RADIX, 0, fractional)
        if isinstance(model, LifeTable):
            rates = np.array([[*[np.nan] * model.start, *map(float, model.q), np.nan]])
            return ByAssumption(rates, float(model.radix), None, fractional)
        rates = _as_written(_sampled(q(x, t), basis, np.arange(float(_OLDEST))[None], 1.0))
        return ByAssumption(rates, _radix(basis), None, fractional)
    try:
        if fractional is not None or not model.is_sure:
            raise Irreducible("a select life on this model has no form in columns")
        return _by_law(basis, is_select)
    except Irreducible:
        if is_select:
            raise
    return _modelled(x, basis)


def _as_written(rates: Any) -> Any:
    """Short decimals again, where the general route has left its rounding on them."""
    short = np.round(rates, 10)
    return np.where(np.abs(short - rates) <= 1e-15, short, rates)


def _by_law(basis: Basis, is_select: bool) -> Life:
    assert basis.survival is not None
    ultimate = curve_of(basis.survival, None)
    curve = ultimate.select if is_select and ultimate.select else ultimate
    kinks = (*curve.kinks, *[curve.limit] * (curve.limit is not oo))
    if is_select and (curve.yearly or not all(kink.has(ENTRY) for kink in curve.kinks)):
        raise Irreducible("a select law has kinks at fixed ages")
    if not all((kink - (ENTRY if kink.has(ENTRY) else 0)).is_Integer for kink in kinks):
        raise Irreducible("survival has a kink between whole ages")
    radix = node(1 if is_select else evaluate(curve.radix))
    life, ages = ByLaw(curve, radix, is_select), np.arange(float(_OLDEST))
    age = nodes.made("input", (), "age")
    alive = ByLaw(ultimate, node(1), False).survivors(age, ZERO).node
    none_left = np.flatnonzero(computed([age], [alive], [ages])[0] < 1e-290)
    life.is_closed = bool(len(none_left))
    life.end = int(none_left[0]) if life.is_closed else HORIZON
    life.end += int(sympy.ceiling(basis.survival.select_period if is_select else S.Zero))
    life.density(age, age if is_select else ZERO)  # refuses a force that has no nodes
    return life
