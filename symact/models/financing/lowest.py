"""The lowest p that meets targets: each year of each target bounds it from below or above."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from sympy import Expr, Function
from sympy.core.function import AppliedUndef

from symact.errors import SymactError
from symact.models.financing.account import RATE, SchemeAccount, margins, r
from symact.models.financing.code import YearlyCode
from symact.models.financing.projection import Projection, scenario_name
from symact.models.linear_equations import linear_parts
from symact.notation.variables import m, n, t

_ROUNDING = 1e-12
_LEVEL = SchemeAccount(r(t))
_SHAPED = SchemeAccount(r(t), rate=Function("base")(t) + RATE * Function("shape")(t))
GIVEN = SchemeAccount(r(t), rate=Function("base")(t))


class Target(NamedTuple):
    name: str
    relation: Any
    start: int | None = None  # the first year in which it must hold


class Lowest(NamedTuple):
    value: Any
    year: Any
    target: Any  # its place in the list


class _Bound(NamedTuple):
    target: int
    years: range
    sides: tuple[Expr, Expr]


def inputs_of(projection: Projection) -> dict[str, Any]:
    return {"S": projection.salaries, "B": projection.expenditure, "r": projection.interest}


@lru_cache(maxsize=256)
def _compiled(
    targets: tuple[Target, ...], years: range, columns: tuple[str, ...], constants: tuple[str, ...]
) -> tuple[YearlyCode, list[_Bound]]:
    """The code gives, for each bound, the coefficient and the need in coefficient*p >= need."""
    account = _SHAPED if "shape" in columns else _LEVEL
    code, bounds = YearlyCode(years, columns, constants), []
    for place, target in enumerate(targets):
        for more, less in margins(target.relation):
            sides = account.value(more), account.value(less)
            try:
                coefficient, rest = linear_parts(sides[0] - sides[1], RATE)
            except SymactError:
                raise SymactError(
                    f"{target.name} is not linear in the rate; multiply out any ratio"
                ) from None
            held = _years_of(target, more - less, code.span(sides[0] - sides[1]), years)
            code.output(coefficient, held)
            code.output(-rest, held)
            bounds.append(_Bound(place, held, sides))
    return code, bounds


def _years_of(target: Target, margin: Expr, span: range, years: range) -> range:
    if t not in margin.free_symbols:
        # It is one condition, and belongs to the last year that it names.
        ends = {n: years[0], m: years[-1]}
        named = (call.args[0].subs(ends) for call in margin.atoms(AppliedUndef))
        last = max((int(year) for year in named if year.is_Integer), default=years[-1])
        return range(last, last + 1)
    start = years.start if target.start is None else target.start
    if not (held := range(max(span.start, start), span.stop)):
        raise SymactError(f"the projection is too short for {target.name}")
    return held


def lowest(
    projection: Projection,
    targets: Sequence[Target],
    constants: Mapping[str, Any],
    schedule: Mapping[str, Any] | None = None,
) -> Lowest:
    """The contribution rate is p, or base + p*shape for the two columns of a `schedule`."""
    columns = inputs_of(projection) | dict(schedule or {})
    inputs = columns | dict(constants)
    names = projection.years, tuple(columns), tuple(constants)
    code, bounds = _compiled(tuple(targets), *names)
    search = _Search(targets, inputs, names, code.shape(inputs))
    for rows, values in code.blocks(inputs):
        for bound, coefficient, need in zip(bounds, values[::2], values[1::2], strict=True):
            size = rows.stop - rows.start, len(bound.years)
            search.tighten(
                rows, bound, np.broadcast_to(coefficient, size), np.broadcast_to(need, size)
            )
    return search.result()


class _Search:
    """The greatest lower bound and the least upper bound so far, in each scenario."""

    def __init__(
        self,
        targets: Sequence[Target],
        inputs: Mapping[str, Any],
        names: Any,
        shape: tuple[int, ...],
    ) -> None:
        self.targets, self.inputs, self.names, self.shape = targets, inputs, names, shape
        count = int(np.prod(shape))
        # The upper bound is kept with the other sign, so that both are maxima.
        self.low, self.high = (
            Lowest(np.full(count, -np.inf), np.zeros(count, int), np.zeros(count, int))
            for _ in range(2)
        )

    def tighten(self, rows: slice, bound: _Bound, coefficient: Any, need: Any) -> None:
        with np.errstate(all="ignore"):
            rates = need / coefficient
            if not np.isfinite(coefficient.sum() + need.sum()):
                row, place = np.argwhere(~np.isfinite(coefficient + need))[:1].sum(axis=0)
                raise SymactError(f"{self._at(bound, rows.start + row, place)} has no finite value")
        if (others := coefficient <= 0).any():
            unmet = others & (need > 0)
            if unmet.any() and (fixed := unmet & (coefficient == 0)).any():
                self._refuse_unless_rounding(rows, bound, fixed)
            if coefficient.min() < 0:
                _raise_to(self.high, rows, bound, np.where(coefficient < 0, -rates, -np.inf))
            rates[others] = -np.inf
        _raise_to(self.low, rows, bound, rates)

    def _refuse_unless_rounding(self, rows: slice, bound: _Bound, fixed: Any) -> None:
        """These years do not depend on the rate, and fall short."""
        code = YearlyCode(*self.names)
        for side in bound.sides:
            code.output(linear_parts(side, RATE)[1], bound.years)
        sides = next(values for block, values in code.blocks(self.inputs) if block == rows)
        more, less = (np.broadcast_to(side, fixed.shape) for side in sides)
        for row, place in np.argwhere(fixed & (less - more > _ROUNDING * abs(less)))[:1]:
            raise SymactError(
                f"no rate meets {self._at(bound, rows.start + row, place)}: "
                f"{more[row, place]:.8g} is less than {less[row, place]:.8g}, "
                "and the rate changes neither"
            )

    def _scenario(self, row: int) -> str:
        return scenario_name(np.unravel_index(row, self.shape))

    def _at(self, bound: _Bound, row: int, place: int) -> str:
        name = self.targets[bound.target].name
        return f"{name} in year {bound.years[place]}{self._scenario(row)}"

    def result(self) -> Lowest:
        low, high = self.low, self.high
        for row in np.flatnonzero(np.isinf(low.value))[:1]:
            raise SymactError(
                f"there is no lowest rate: in no year{self._scenario(row)} does a higher rate "
                "help to meet a target"
            )
        for row in np.flatnonzero(low.value + high.value > _ROUNDING * (1 + abs(low.value)))[:1]:
            raise SymactError(
                f"no rate meets all targets{self._scenario(row)}: "
                f"{self.targets[low.target[row]].name} needs at least {low.value[row]:.6%} in year "
                f"{low.year[row]}, but {self.targets[high.target[row]].name} allows at most "
                f"{-high.value[row]:.6%} in year {high.year[row]}"
            )
        return Lowest(*(array.reshape(self.shape) for array in low))


def _raise_to(best: Lowest, rows: slice, bound: _Bound, rates: Any) -> None:
    places = rates.argmax(axis=1)
    values = rates[np.arange(len(rates)), places]
    higher = values > best.value[rows]
    for kept, new in zip(best, (values, places + bound.years.start, bound.target), strict=True):
        np.copyto(kept[rows], new, where=higher)


@lru_cache(maxsize=256)
def _accounts(formulas: tuple[Expr, ...], years: range, constants: tuple[str, ...]) -> YearlyCode:
    code = YearlyCode(years, ("S", "B", "r", "base"), constants)
    for formula in formulas:
        code.output(formula, years)
    return code


def yearly_values(
    projection: Projection, formulas: Sequence[Expr], rates: Any, constants: Mapping[str, Any]
) -> list[Any]:
    """Formulas of the account `GIVEN`, in each year and scenario, at given contribution rates."""
    code = _accounts(tuple(formulas), projection.years, tuple(constants))
    inputs = {**inputs_of(projection), "base": rates, **constants}
    shape, width = code.shape(inputs), len(projection.years)
    found = [np.empty((int(np.prod(shape)), width)) for _ in formulas]
    for rows, values in code.blocks(inputs):
        for array, block in zip(found, values, strict=True):
            array[rows] = block
    return [array.reshape(*shape, width) for array in found]
