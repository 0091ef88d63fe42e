"""A formula and its rows, as `symact eval` reads them, on their way to a module or a workbook."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from sympy import Expr

from symact.compiling.exporting.module import write_module
from symact.compiling.function import CompiledFormula
from symact.errors import LimitError, RowError, SymactError
from symact.files import replacing
from symact.formats.records.columns import Source
from symact.formats.records.formulas import Formulas
from symact.formats.records.inputs import Reading
from symact.formats.records.plans import compiled
from symact.formats.records.valuing import Batch, Valuer
from symact.limits import MAX_EXPORT_ROWS
from symact.notation.dates import years
from symact.notation.variables import RATES, i

_ORDER = "xyznhtm"  # of the arguments of a module's function; the others follow by name


def is_workbook(path: Any, has_rows: bool) -> bool:
    if not isinstance(path, str | os.PathLike) or Path(path).suffix.lower() not in (".py", ".xlsx"):
        raise SymactError(f"the file to write must end in .py or .xlsx, unlike {path}")
    if has_rows and Path(path).suffix.lower() == ".py":
        raise SymactError("rows go into a workbook; a module takes them when it is called")
    return Path(path).suffix.lower() == ".xlsx"


def export_formula(formulas: Formulas, path: Any) -> None:
    """Without rows: a module, or a workbook of the one case that `at` gives."""
    ((name, expr),) = formulas.single()
    if expr.has(years):
        raise SymactError("the formula cannot be exported with dates; let it take ages and years")
    law = formulas.basis.survival
    free = expr.free_symbols | (set() if law is None else law.free_symbols)
    free -= {*formulas.point, *([] if formulas.basis.i is None else [i])}
    names = sorted(free, key=lambda v: (_ORDER.find(str(v)) % (len(_ORDER) + 1), str(v)))
    function, fixed = compiled(expr, formulas.basis, formulas.point, names)
    if not is_workbook(path, False):
        return _written(path, lambda draft: write_module(_fixed(function, fixed), draft))
    if names:
        raise SymactError(f"a workbook needs rows, or a value for {', '.join(map(str, names))}")
    function(*fixed)  # raises why it has no value
    live = {n: value for n, value in zip(function.variables, fixed, strict=True) if _is_live(n)}
    for variable, value in zip(function.variables, fixed, strict=True):
        function = function if variable in live else function.with_value(variable, value)
    columns = [[value] for value in live.values()]
    return _workbook(function, path, [*map(str, live)], columns, range(len(live)), name)


def _is_live(variable: Expr) -> bool:
    """An age or a duration gets a cell, where a frequency would change the columns themselves."""
    return str(variable) in _ORDER[:-1]


def export_rows(
    formulas: Formulas,
    source: Source,
    reading: Reading,
    batch: Batch,
    place_of: Callable[[int], str],
    path: Any,
) -> list[str]:
    """The warnings about the rows are returned."""
    if not batch.size:
        raise SymactError(f"{source.name} has no rows")
    if batch.size > MAX_EXPORT_ROWS:
        raise LimitError(f"a workbook takes at most {MAX_EXPORT_ROWS:,} rows")
    valuer = Valuer(formulas, source, reading, finds_all=False)
    valuer.value(batch)
    for row in sorted(batch.faults)[:1]:
        raise SymactError(f"{place_of(row)}: {batch.faults[row]}")
    if len(valuer.steps) > 1:
        raise SymactError(
            "the rows choose different formulas or tables, and a workbook holds one of each; "
            "export each group of rows by itself"
        )
    (step,), warnings = valuer.steps, valuer.warnings()
    function = _fixed(step.function, step.fixed)
    headings = list(source.header)
    columns: list[Any] = [batch.texts(place) for place in range(len(headings))]
    places = []
    for name, column in zip(
        function.variables, step.arguments(batch.numbers, batch.size), strict=True
    ):
        place = valuer.inputs.places.get(i if name in RATES.values() else name)
        if place is None or place in places:  # such as the years between two dates
            place, headings, columns = len(columns), [*headings, str(name)], [*columns, None]
        columns[place] = np.broadcast_to(column, batch.size)
        places.append(place)
    try:
        _workbook(function, path, headings, columns, places, next(iter(formulas.results)))
    except RowError as error:
        raise SymactError(f"{place_of(error.index[0])}: {error.reason}") from None
    return warnings


def _fixed(function: CompiledFormula, values: Sequence[float]) -> CompiledFormula:
    """With these numbers in place of its last variables."""
    for name, value in zip(function.variables[::-1], values[::-1], strict=False):
        function = function.with_value(name, value)
    return function


def _workbook(function: CompiledFormula, path: Any, *cases: Any) -> None:
    from symact.compiling.exporting.workbook import Cases, write_workbook

    _written(path, lambda draft: write_workbook(function, Cases(*cases), draft))


def _written(path: Any, write: Callable[[Path], None]) -> None:
    try:
        with replacing(path) as draft:
            write(draft)
    except OSError as error:
        raise SymactError(f"cannot write {os.fspath(path)}: {error.strerror}") from None
