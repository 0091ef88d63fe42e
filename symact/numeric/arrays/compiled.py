"""A formula as a function of arrays."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from sympy import Expr, Symbol

from symact.basis.basis import Basis
from symact.basis.curve import curve_of
from symact.errors import LimitError, RowError, SymactError
from symact.limits import MAX_EXACT_ROWS
from symact.notation.conditions import Law
from symact.notation.variables import i
from symact.numeric.arrays.compiler import NOUGHT, ArrayCompiler
from symact.numeric.arrays.rows import Array, Rows
from symact.numeric.evaluation import RATE_FROM, evaluate

_ACCURACY = 1e-10


class Compiled:
    def __init__(self, variables: Sequence[Expr], expr: Expr, basis: Basis) -> None:
        self.variables, self.expr, self.basis = tuple(variables), expr, basis
        model = basis.survival
        law = model if isinstance(model, Law) else None
        curve = None if model is None else curve_of(model, basis.fractional)
        compile = ArrayCompiler(curve, law.free_symbols if law else set())
        self._code = compile(expr)
        self._tests = [compile(c) for c in (law.conditions() if law else ())]
        self._fixed = {} if basis.i is None else {i: np.float64(evaluate(basis.i))}
        rate = Symbol("rate")
        self._rates = {a: (rate, compile(RATE_FROM[a](rate))) for a in variables if a in RATE_FROM}

    def __repr__(self) -> str:
        return f"lambdify({self.variables}, {self.expr}, {self.basis})"

    def __reduce__(self) -> Any:
        return Compiled, (self.variables, self.expr, self.basis)

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        arrays = self._arrays(args, kwargs)
        try:
            shape = np.broadcast_shapes(*(array.shape for array in arrays))
        except ValueError:
            shapes = ", ".join(
                f"{v} {a.shape}" for v, a in zip(self.variables, arrays, strict=True)
            )
            raise SymactError(f"the shapes do not broadcast: {shapes}") from None
        columns = [np.broadcast_to(a, shape).ravel() if a.ndim else a[()] for a in arrays]
        size = int(np.prod(shape))
        with np.errstate(all="ignore"):
            values = self._values(dict(zip(self.variables, columns, strict=True)), size, shape)
        return values.reshape(shape) if shape else float(values[0])

    def _arrays(self, args: Sequence[Any], kwargs: dict[str, Any]) -> list[Array]:
        names = [str(variable) for variable in self.variables]
        if len(args) > len(names) or set(kwargs) != set(names[len(args) :]):
            raise SymactError(f"expected one value for each of: {', '.join(names)}")
        arrays = []
        for name, value in zip(names, [*args, *map(kwargs.get, names[len(args) :])], strict=True):
            try:
                if np.ma.is_masked(value) or np.asarray(value).dtype.kind not in "biufO":
                    raise TypeError
                arrays.append(np.asarray(value, dtype=float))
            except (TypeError, ValueError):
                raise SymactError(f"{name} must be real numbers, with none missing") from None
        return arrays

    def _values(self, columns: dict[Expr, Array], size: int, shape: tuple[int, ...]) -> Array:
        spoiled = np.zeros(size, dtype=bool)
        if not size:
            return np.zeros(0)
        given = Rows(columns, size, lambda bad: spoiled.__setitem__(bad, True))
        rows = Rows({**self._fixed, **columns}, size, lambda bad: spoiled.__setitem__(bad, True))
        for alias, (rate, to_i) in self._rates.items():
            rows = rows.having(i, to_i(rows.having(rate, columns[alias])).value)
        for name, column in rows.columns.items():
            rows.spoil(~np.isfinite(column) | ((column <= -1) & (name == i)))
        for test in self._tests:
            rows.spoil(~test(rows).value)
        values, sound = np.zeros(size), np.flatnonzero(~spoiled)
        if len(sound):
            part = rows if len(sound) == size else rows.take(sound)
            values[sound], error = self._code(part)
            found = np.abs(values[sound])
            is_nought = (error <= NOUGHT) & (found <= 10 * error)
            part.spoil(~np.isfinite(found) | ~((error <= _ACCURACY * found) | is_nought))
        if len(bad := np.flatnonzero(spoiled)):
            values[bad] = self._exactly(given.take(bad), bad, shape)
        return values

    def _exactly(self, rows: Rows, places: Array, shape: tuple[int, ...]) -> Array:
        distinct, back = rows.distinct(self.variables)
        firsts = places[np.unique(back, return_index=True)[1]]
        values = np.zeros(distinct.size)
        for done, row in enumerate(np.argsort(firsts)):
            at = {name: float(distinct.full(c)[row]) for name, c in distinct.columns.items()}
            try:
                values[row] = evaluate(self.expr, self.basis, at=at)
            except SymactError as error:
                if not shape:
                    raise
                index = tuple(map(int, np.unravel_index(firsts[row], shape)))
                raise RowError(str(error), index) from None
            if done == 20 and distinct.size > MAX_EXACT_ROWS:
                raise LimitError(
                    f"{distinct.size} distinct rows need the exact evaluator, and at most "
                    f"{MAX_EXACT_ROWS} may: floats cannot compute this formula well enough"
                )
        return values[back]
