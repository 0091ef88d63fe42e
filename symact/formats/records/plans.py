"""The compiled formulas for the rows that share their texts and their tables."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from sympy import Add, Basic, Expr, Mul, Symbol, ceiling, floor

from symact.basis.basis import Basis
from symact.compiling.entry import lambdify
from symact.errors import LimitError, RowError, SymactError
from symact.formats.records.columns import Floats
from symact.formats.records.dates import Days, day_number, years_between
from symact.limits import tick
from symact.notation.dates import Date, years
from symact.notation.operations import replaced
from symact.notation.variables import i
from symact.numeric.evaluation import evaluate
from symact.syntax.text import text

_SMALL = 10**4  # numerators and denominators with which 64 bits stay exact


def compiled(
    formula: Expr, basis: Basis, point: Mapping[Any, Expr], varying: list[Any]
) -> tuple[Any, list[float]]:
    """A function of the varying variables and then of some fixed numbers, and those numbers."""
    endless = {name: value for name, value in point.items() if value.is_infinite}
    fixed = {name: evaluate(value) for name, value in point.items() if name not in endless}
    return lambdify([*varying, *fixed], formula.subs(endless), basis), list(fixed.values())


@dataclass(frozen=True)
class _Span:
    """rounding(scale*years(start, end) + offset), computed in whole numbers."""

    dates: tuple[Expr, ...]
    rounding: Any = None
    scale: Expr = None
    offset: Expr = None

    @classmethod
    def of(cls, expr: Expr) -> "_Span | None":
        if isinstance(expr, years):
            return cls(expr.args)
        offset, term = expr.args[0].as_coeff_Add()
        scale, span = term.as_coeff_Mul()
        is_small = all(n.is_Rational and abs(n.p) < _SMALL > n.q for n in (scale, offset))
        return (
            cls(span.args, type(expr), scale, offset) if is_small and type(span) is years else None
        )

    def values(self, columns: Mapping[Symbol, Floats], size: int) -> Floats:
        start, end = (_days(each, columns, size) for each in self.dates)
        top, bottom = years_between(start, end)
        if self.rounding is None:
            return top / bottom
        scale, offset = self.scale, self.offset
        top = scale.p * offset.q * top + offset.p * scale.q * bottom
        sign = 1 if self.rounding is floor else -1
        return (sign * (sign * top // (scale.q * offset.q * bottom))).astype(float)


def _days(date: Expr, columns: Mapping[Symbol, Floats], size: int) -> Days:
    days = np.full(size, day_number(date.day)) if isinstance(date, Date) else columns[date]
    return days.astype(np.int64)


class Step:
    """One result. Times between dates are worked out first, so an age is a whole number."""

    def __init__(self, expr: Expr, basis: Basis, point: Mapping[Symbol, Expr], rate: Expr) -> None:
        law = basis.survival
        free = expr.free_symbols | (set() if law is None else law.free_symbols)
        self.inputs = sorted(free - {*point, *([] if basis.i is None else [i])}, key=str)
        spans: dict[Basic, _Span] = {}
        for kinds in ((floor, ceiling), (years,)):
            found = {part: span for part in expr.atoms(*kinds) if (span := _Span.of(part))}
            names = {part: Symbol(text(part)) for part in found}  # as an error will show them
            expr, spans = replaced(expr, names), spans | {names[p]: s for p, s in found.items()}
        dates = {date for span in spans.values() for date in span.dates}
        self._numbers, self._spans = [n for n in self.inputs if n not in dates], spans
        varying = [*(rate if name == i else name for name in self._numbers), *spans]
        self._deciding = [n for n, name in enumerate(varying) if not _is_amount(name, expr, law)]
        self.function, self.fixed = compiled(expr, basis, point, varying)
        self.function.has_amounts = True  # or one reserve in a thousand takes the slow, exact way

    def arguments(self, columns: Mapping[Symbol, Floats], size: int) -> list[Floats]:
        spans = (span.values(columns, size) for span in self._spans.values())
        return [*(columns[name] for name in self._numbers), *spans]

    def values(
        self, columns: Mapping[Symbol, Floats], size: int, finds_all: bool
    ) -> tuple[Floats, dict[int, str]]:
        """The values, and why a row has none: for the first such row, or for all."""
        arguments = self.arguments(columns, size)
        try:
            return np.broadcast_to(self.function(*arguments, *self.fixed), size), {}
        except RowError as error:
            if not finds_all:
                return np.full(size, np.nan), {error.index[0]: error.reason}
        except LimitError:
            raise
        except SymactError as error:
            if arguments:
                raise
            return np.full(size, np.nan), dict.fromkeys(range(size), str(error))
        return self._row_by_row(arguments)

    def _row_by_row(self, arguments: list[Floats]) -> tuple[Floats, dict[int, str]]:
        values = self.function.floats(*arguments, *self.fixed)
        known: dict[tuple[float, ...], float | str] = {}
        reasons: dict[tuple[float, ...], str] = {}  # whatever the amounts
        faults = {}
        for row in np.flatnonzero(np.isnan(values)).tolist():
            tick()
            at = tuple(float(column[row]) for column in arguments)
            kind = tuple(at[place] for place in self._deciding)
            if at not in known:
                known[at] = reasons.get(kind) or _value_or_reason(self.function, [*at, *self.fixed])
            if isinstance(found := known[at], str):
                faults[row] = reasons[kind] = found
            else:
                values[row] = found
        return values, faults


def _is_amount(name: Expr, expr: Expr, law: Basic | None) -> bool:
    """Whether a variable is only added and multiplied, so is never why a row has no value."""
    if not isinstance(name, Symbol) or name == i or (law is not None and law.has(name)):
        return False
    if isinstance(expr, Add | Mul):
        return all(_is_amount(name, part, None) for part in expr.args)
    return expr == name or name not in expr.free_symbols


def _value_or_reason(function: Callable[..., Any], at: list[float]) -> float | str:
    try:
        return float(function(*([value] for value in at))[0])
    except RowError as error:
        return error.reason
