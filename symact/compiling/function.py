"""A compiled formula: by its commutation columns where it can, and row by row the general route."""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from sympy import Basic, Expr, Mul

from symact.basis.basis import Basis
from symact.compiling.commutation.derivation import Derivation, derived
from symact.compiling.commutation.symbols import DATE, Irreducible, OfLife, Tail
from symact.compiling.explanation import Explanation
from symact.compiling.program.lowering import Kinds, program_of
from symact.compiling.program.parts import Program
from symact.compiling.program.runtime import BLOCK, MOST_LEVELS, Levels, flattened, on_rows
from symact.compiling.program.source import function_of
from symact.compiling.progress import advance, watching
from symact.errors import SymactError
from symact.notation.numbers import exact
from symact.notation.substitution import substituted
from symact.notation.variables import RATES, i
from symact.notation.varying_interest import VaryingRate
from symact.numeric.arrays.columns import Columns
from symact.numeric.arrays.compiled import Compiled
from symact.numeric.arrays.rows import Array, Call

FEWEST_ROWS = 1000  # for which deriving the columns pays
_SAMPLE, _TRIED = 4096, 3
_MOST_KEYS = 200  # different rates in a sample, beyond which the columns are interpolated in it
_MOST_CASES = 12  # values of a variable for each of which the formula is derived anew


class CompiledFormula(Compiled):
    """What `lambdify` returns."""

    def __init__(self, variables: Sequence[Expr], expr: Expr, basis: Basis) -> None:
        super().__init__(variables, expr, basis)
        self._routes: dict[Kinds, Callable[..., Any] | Irreducible] = {}
        self._confirmed: set[Kinds] = set()
        self._cases: dict[tuple[Expr, float], CompiledFormula] = {}
        self._derived: Derivation | Irreducible | None = None
        self._box: tuple[Any, Array] | None = None
        self._latest: dict[str, int] = {}

    def __reduce__(self) -> Any:
        return _restored, (self.variables, self.expr, self.basis)

    def derivation(self) -> Derivation:
        """Raises Irreducible if there is none."""
        if self._derived is None:
            rate = self.basis.i
            try:
                self._derived = derived(self.expr, rate if isinstance(rate, VaryingRate) else None)
            except Irreducible as reason:
                self._derived = reason
        if isinstance(self._derived, Irreducible):
            raise self._derived.with_traceback(None)
        return self._derived

    def program(self, kinds: Kinds) -> Program:
        return program_of(self.derivation(), self.variables, self.basis, kinds)

    def explain(self) -> Explanation:
        """How a long call is computed: the route, and the derived formula with its conditions."""
        try:
            self._route(next(reversed(self._routes), Kinds()))
        except Irreducible as reason:
            return Explanation(self.expr, None, self._worded(reason), self._latest)
        return Explanation(self.expr, self.derivation(), "", self._latest)

    def _worded(self, reason: Irreducible) -> str:
        names = ", ".join(sorted(map(str, reason.fixing & set(self.variables))))
        cases = f"; a call with up to {_MOST_CASES} values of {names} derives it for each"
        return f"{reason}{cases if names else ''}"

    def _route(self, kinds: Kinds) -> Callable[..., Any]:
        found = self._routes.pop(kinds, None)
        if found is None or (callable(found) and _is_crowded(found)):
            try:
                found = function_of(self.program(kinds))
            except Irreducible as reason:
                found = reason
        self._routes[kinds] = found
        if isinstance(found, Irreducible):
            raise found.with_traceback(None)
        return found

    def _in_floats(self, columns: Columns) -> tuple[Array, Array]:
        values, reason = None, "the call is short"
        if columns.size >= (1 if self._confirmed else FEWEST_ROWS):
            try:
                values = self._by_columns(columns)
                reason = "they lie outside the columns, or would lose digits in them"
            except Irreducible as obstacle:
                reason = str(obstacle)
        if values is None:
            with watching(columns.size, "the general route", reason):
                (values, left), general = super()._in_floats(columns), columns.size
        else:
            left = np.flatnonzero(np.isnan(values)) if np.isnan(values.min()) else np.zeros(0, int)
            with watching(general := len(left), "the general route", reason):
                left = self._by_definition(columns, left, values)
        counts = (columns.size - general, general - len(left), len(left))
        self._latest = dict(zip(("columns", "general", "exact"), counts, strict=True))
        return values, left

    def _by_definition(self, columns: Columns, places: Array, values: Array) -> Array:
        left = [places[:0]]
        for start in range(0, len(places), 16 * BLOCK):
            some = places[start : start + 16 * BLOCK]
            given = {name: np.atleast_1d(column) for name, column in columns.at(some).items()}
            values[some], failed = super()._in_floats(Columns(given))
            left.append(some[failed])
        return np.concatenate(left)

    def _block(self, given: dict[Expr, Array], size: int, call: Call | None) -> tuple[Array, Array]:
        found = super()._block(given, size, call)
        advance(0 if call is None else size)
        return found

    def _exactly(self, columns: Columns, places: Array) -> Array:
        with watching(len(places), "the exact evaluator", "floats cannot give them"):
            return super()._exactly(columns, places)

    def _one(self, at: dict[Expr, float]) -> float:
        found = super()._one(at)
        advance(1)
        return found

    def _by_columns(self, columns: Columns) -> Array:
        """NaN for each row that they cannot give."""
        try:
            kinds = kinds_of(columns, self.derivation())
            formula = self._route(kinds)
        except Irreducible as reason:
            for name in (name for name in self.variables if name in reason.fixing):
                if len(np.unique(_sample(columns.arrays[name]))) <= _MOST_CASES:
                    return self._by_cases(columns, name)
            raise
        arrays = list(columns.arrays.values())
        if all(name in kinds.whole or a.size == 1 for name, a in columns.arrays.items()):
            values = self._by_table(formula, arrays, columns.shape)
        else:
            values = on_rows(formula, arrays)
        if kinds not in self._confirmed:
            self._confirm(kinds, columns, values)
        return values

    def _confirm(self, kinds: Kinds, columns: Columns, values: Array) -> None:
        """As every proof must, new columns meet the definition in a concrete case."""
        places = np.flatnonzero(~np.isnan(values[:BLOCK]))
        if not len(places):
            return
        size, places = np.abs(values[places]).max(), places[:: len(places) // _TRIED + 1]
        with np.errstate(all="ignore"):
            found, spoiled = super()._block(columns.at(places), len(places), None)
        if (~spoiled & (np.abs(found - values[places]) > 1e-9 * size + 1e-10)).any():
            self._routes[kinds] = reason = Irreducible("its columns disagree with the definition")
            raise reason
        self._confirmed.add(kinds)

    def _by_cases(self, columns: Columns, name: Expr) -> Array:
        """For a frequency or a parameter of the law, which a derivation needs as a number."""
        values, column = np.full(columns.size, np.nan), columns.arrays[name]
        others = [each for each in self.variables if each != name]
        for level in filter(math.isfinite, np.unique(_sample(column)).astype(float).tolist()):
            if (case := self._case(name, level)) is not None:
                places = np.flatnonzero(np.broadcast_to(column == level, columns.shape))
                given = columns.at(places)
                values[places] = case._by_columns(Columns({n: given[n] for n in others}))
        return values

    def _case(self, name: Expr, level: float) -> "CompiledFormula | None":
        if (found := self._cases.get((name, level))) is None:
            try:
                found = self.with_value(name, level)
            except SymactError:
                return None  # the general route names the row and the reason
            self._cases = dict([*self._cases.items()][-2 * _MOST_CASES :]) | {(name, level): found}
        return found

    def with_value(self, name: Expr, number: float) -> "CompiledFormula":
        """The function of the other variables."""
        others, basis = [each for each in self.variables if each != name], self.basis
        value = {name: exact(number)}
        if name == i:
            basis = Basis(basis.survival, value.pop(i), fractional=basis.fractional)
        law = basis.survival and basis.survival.subs(value)
        basis = Basis(law, basis.i, fractional=basis.fractional)
        return CompiledFormula(others, substituted(self.expr, value), basis)

    def _by_table(self, formula: Callable[..., Any], arrays: list[Array], shape: Any) -> Array:
        """Whole numbers with few combinations: each is computed once, and a row is one look-up."""
        spans = [(float(array.min()), float(array.max())) for array in arrays]
        counts = [high - low + 1 for low, high in spans]
        size = math.prod(shape)
        if not (math.prod(counts) <= min(size / 4, 1 << 22) and np.abs(spans).max(initial=0) < 1e6):
            return on_rows(formula, arrays)
        if (box := self._box) is None or box[0] != (formula, spans):
            axes = (low + np.arange(count) for (low, _), count in zip(spans, counts, strict=True))
            grid = np.broadcast_arrays(*np.ix_(*axes))
            box = self._box = (formula, spans), on_rows(formula, [axis.ravel() for axis in grid])
        varying = zip(arrays, spans, counts, strict=True)
        flat = [(flattened(a, shape), int(span[0]), int(n)) for a, span, n in varying if n > 1]
        values = np.empty(size)
        for start in range(0, size, 2 * BLOCK):
            rows, first = slice(start, start + 2 * BLOCK), 0
            place = np.zeros(len(values[rows]), dtype=np.intp)
            for column, low, count in flat:
                place *= count
                np.add(place, column[rows], out=place, casting="unsafe")
                first = first * count + low
            place -= first
            box[1].take(place, out=values[rows], mode="clip")
        return values


def kinds_of(columns: Columns, found: Derivation) -> Kinds:
    """Which variables are whole, and which rates are too many to have a column each."""
    in_growth, in_amounts = set[Basic](), set[Basic]()
    for tail in found.formula.atoms(Tail):
        in_growth |= tail.growth.free_symbols
        amounts = (part for part in Mul.make_args(tail.kernel) if not part.has(OfLife))
        in_amounts.update(*(amount.free_symbols - {DATE} for amount in amounts))
    dense = set()
    for name, array in columns.arrays.items():
        key = i if name in RATES.values() else name
        if key in in_growth | in_amounts and len(np.unique(_sample(array))) > _MOST_KEYS:
            if key in in_amounts:
                raise Irreducible(f"an amount would need a column for each value of {name}")
            dense.add(name)
    whole = (name for name, array in columns.arrays.items() if _is_whole(array))
    return Kinds(frozenset(whole) - set(RATES.values()), frozenset(dense))


def _sample(array: Array) -> Array:
    places = np.arange(0, array.size, array.size // _SAMPLE + 1)
    # Without the jitter, a pattern that repeats could hide most of its values.
    return array.flat[np.minimum(places + places**2 % 97 * (array.size > _SAMPLE), array.size - 1)]


def _is_whole(array: Array) -> bool:
    if array.dtype.kind != "f":
        return True
    flat = array.reshape(-1)
    blocks = (flat[start : start + BLOCK] for start in range(0, len(flat), BLOCK))
    with np.errstate(invalid="ignore"):
        return not any((block - np.floor(block)).any() for block in blocks)


def _is_crowded(formula: Callable[..., Any]) -> bool:
    """Whether the rates of earlier calls leave too little room for those of the next."""
    kept = (each for each in formula.__globals__.values() if isinstance(each, Levels))
    return any(len(levels.numbers) > min(2 * _MOST_KEYS, MOST_LEVELS) for levels in kept)


@lru_cache(maxsize=8)
def _restored(variables: tuple[Expr, ...], expr: Expr, basis: Basis) -> CompiledFormula:
    """A worker gets the same function with every task, and should derive it once."""
    return CompiledFormula(variables, expr, basis)
