"""A formula as a function of arrays.

A row has three routes: the tables of the call, the definitions in floats, the exact evaluator.
"""

from collections.abc import Sequence
from functools import lru_cache, reduce
from typing import Any

import numpy as np
from sympy import Dummy, Expr, Symbol

from symact.basis.basis import Basis
from symact.basis.curve import curve_of
from symact.errors import LimitError, RowError, SymactError, TimeLimitError, UndefinedError
from symact.limits import EVALUATE_SECONDS, MAX_EXACT_ROWS, tick, time_limit
from symact.notation.variables import i
from symact.numeric.arrays.columns import Columns
from symact.numeric.arrays.compiler import ArrayCompiler
from symact.numeric.arrays.rows import Array, Call, Rows, anywhere
from symact.numeric.evaluation import RATE_FROM, Setting, evaluate, level_rate

_ACCURACY, _NOUGHT = 1e-10, 1e-12
_PER_UNIT, _LEAST_AMOUNT = 1e-11, 1000
_BLOCK = 1 << 14  # rows at once: their columns stay in the processor's cache
_ROWS_A_LIMIT = 1000  # floats get the time limit of `evaluate` once more for so many rows
_TRIED_FIRST = 20  # exact rows, so that a bad row is named before too many are refused


class Compiled:
    has_amounts = False  # whether a large variable may be taken for a sum insured

    def __init__(self, variables: Sequence[Expr], expr: Expr, basis: Basis) -> None:
        self.variables, self.expr, self.basis = tuple(variables), expr, basis
        law = basis.survival
        if law is not None and not law.free_symbols:
            _ = Setting(basis, {}).curve  # refuses what is no survival law
        # The law's parameters go in disguise, or an index of the same name would capture them.
        self._masks = {Dummy(name.name): name for name in (law.free_symbols if law else ())}
        law = law and law.subs({name: mask for mask, name in self._masks.items()})
        curve = None if law is None else curve_of(law, basis.fractional)
        compile = ArrayCompiler(curve, law.free_symbols if law else set())
        self._code = compile.whole(expr)
        self._tests = [compile(c) for c in (law.conditions() if law and law.free_symbols else ())]
        self._fixed = {name: np.float64(evaluate(r)) for name, r in level_rate(basis).items()}
        rate = Symbol("rate")
        self._rates = {a: (rate, compile(RATE_FROM[a](rate))) for a in variables if a in RATE_FROM}

    def __repr__(self) -> str:
        return f"lambdify({self.variables}, {self.expr}, {self.basis})"

    def __reduce__(self) -> Any:
        return _restored, (self.variables, self.expr, self.basis)

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        names = [str(variable) for variable in self.variables]
        if len(args) > len(names) or set(kwargs) != set(names[len(args) :]):
            raise SymactError(f"expected one value for each of: {', '.join(names)}")
        given = [*args, *map(kwargs.get, names[len(args) :])]
        columns = Columns(dict(zip(self.variables, given, strict=True)))
        with time_limit(EVALUATE_SECONDS * (1 + columns.size / _ROWS_A_LIMIT)):
            values, left = self._in_floats(columns)
        if len(left):
            values[left] = self._exactly(columns, left)
        return values.reshape(columns.shape) if columns.shape else float(values[0])

    def where_defined(self, values: Sequence[Any]) -> list[float | None]:
        """For one variable: None for each row without a value, in place of an error."""
        columns = Columns({self.variables[0]: values})
        found, left = self._in_floats(columns)
        listed, failures = found.tolist(), 0
        for place in left:
            try:
                listed[place] = None if failures > 2 else self._exactly(columns, place[None]).item()
            except UndefinedError:
                listed[place], failures = None, failures + 1
        return listed

    def floats(self, *columns: Array) -> Array:
        """NaN for each row that floats cannot give."""
        values, left = self._in_floats(Columns(dict(zip(self.variables, columns, strict=True))))
        values[left] = np.nan
        return values

    def _in_floats(self, columns: Columns) -> tuple[Array, Array]:
        """The values, and the places of those that floats cannot give."""
        values, call, size = np.empty(columns.size), self._call(columns), columns.size
        block = _BLOCK * (2 if size > 32 * _BLOCK else 1)
        waiting, left = [np.zeros(0, dtype=np.intp)], [np.zeros(0, dtype=np.intp)]
        with np.errstate(all="ignore"):
            for start in range(0, size, block):
                part = slice(start, min(start + block, size))
                values[part], spoiled = self._block(columns.at(part), part.stop - start, call)
                waiting += [start + np.flatnonzero(spoiled)] if spoiled.any() else []
                if part.stop < size and sum(map(len, waiting)) < block:
                    continue
                places, waiting = np.concatenate(waiting), waiting[:1]
                if len(places) and size > 1:
                    values[places], spoiled = self._block(columns.at(places), len(places), None)
                    places = places[spoiled]
                left.append(places)
        return values, np.concatenate(left)

    def _call(self, columns: Columns) -> Call:
        arrays = dict(columns.arrays)
        for alias, (rate, to_i) in self._rates.items():
            with np.errstate(all="ignore"):
                column = arrays[alias].astype(float).ravel()
                arrays[i] = to_i(Rows.watched({rate: column}, len(column))[0]).value
        masked = {mask: arrays[name] for mask, name in self._masks.items() if name in arrays}
        return Call(arrays | masked, columns.size)

    def _block(self, given: dict[Expr, Array], size: int, call: Call | None) -> tuple[Array, Array]:
        tick()
        columns = {**self._fixed, **given}
        rows, spoiled = Rows.watched(columns, size)
        rows.call = call
        for alias, (rate, to_i) in self._rates.items():
            columns[i] = to_i(rows.having(rate, given[alias])).value
        for name, column in columns.items():
            if call is None or name not in given or call.arrays[name].dtype.kind == "f":
                rows.mark_for_fallback(~np.isfinite(column))
        columns |= {mask: columns[name] for mask, name in self._masks.items()}
        rows.mark_for_fallback(columns.get(i, 0) <= -1)
        for test in self._tests:
            rows.mark_for_fallback(~test(rows).value)
        if not spoiled.any():
            return self._checked(rows), spoiled
        values, sound = np.zeros(size), np.flatnonzero(~spoiled)
        if len(sound):
            values[sound] = self._checked(rows.take(sound))
        return values, spoiled

    def _checked(self, rows: Rows) -> Array:
        value, error = self._code(rows)
        rows.mark_for_fallback(~np.isfinite(value))
        if anywhere(error):
            size = np.abs(value)
            if anywhere(doubtful := ~(error <= _ACCURACY * size)):
                doubtful = doubtful & ~(error <= self._allowance(rows, size))
                rows.mark_for_fallback(doubtful & ~((error <= _NOUGHT) & (size <= 10 * error)))
        return value

    def _allowance(self, rows: Rows, size: Array) -> Array:
        """The error that a reserve may have, however nearly benefits and premiums cancel."""
        if not self.has_amounts:
            return 0.0
        insured = reduce(np.maximum, (np.abs(rows.columns[name]) for name in self.variables), 0.0)
        return np.minimum(_PER_UNIT * insured * (insured >= _LEAST_AMOUNT), size / 1000)

    def _exactly(self, columns: Columns, places: Array) -> Array:
        distinct, back = Rows.watched(columns.at(places), len(places))[0].distinct(self.variables)
        firsts = places[np.unique(back, return_index=True)[1]]
        values = np.zeros(distinct.size)
        for done, row in enumerate(np.argsort(firsts)):
            at = {name: float(distinct.full(c)[row]) for name, c in distinct.columns.items()}
            try:
                values[row] = self._one(at)
            except SymactError as error:
                if not columns.shape or isinstance(error, TimeLimitError):
                    raise
                raise RowError(str(error), columns.index(firsts[row])) from None
            if done == _TRIED_FIRST and distinct.size > MAX_EXACT_ROWS:
                raise LimitError(
                    f"{distinct.size} distinct rows need the exact evaluator, and at most "
                    f"{MAX_EXACT_ROWS} may: floats cannot compute this formula well enough"
                )
        return values[back]

    def _one(self, at: dict[Expr, float]) -> float:
        for name in (name for name, value in at.items() if value != value):
            raise UndefinedError(f"{name} is missing (NaN)")
        return evaluate(self.expr, self.basis, at=at)


@lru_cache(maxsize=8)
def _restored(variables: tuple[Expr, ...], expr: Expr, basis: Basis) -> Compiled:
    """A worker gets the same function with every task, and should compile it once."""
    return Compiled(variables, expr, basis)
