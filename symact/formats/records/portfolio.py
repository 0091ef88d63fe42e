"""`value_rows`, `export` and `read_spot`. What they need is imported on first use."""

import warnings
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from symact.basis.basis import Basis
from symact.errors import SymactError
from symact.formats.tables.notes import is_warning
from symact.formats.tables.reading import Source, file_name
from symact.notation.fields import with_checked_call
from symact.numeric.evaluation import as_basis


def _units(units: Mapping[str, int] | None) -> list[str]:
    return [f"{name}={unit}" for name, unit in (units or {}).items()]


@with_checked_call
def value_rows(
    frame: Any,
    formulas: Any,
    basis: Basis | None = None,
    *,
    survival: Any = None,
    pick: Mapping[str, Any] | None = None,
    close: str | None = None,
    at: Mapping[Any, Any] | None = None,
    columns: Mapping[str, str] | None = None,
    decimal: str | None = None,
    dates: str | Sequence[str] = (),
    units: Mapping[str, int] | None = None,
    rejects: bool = False,
) -> Any:
    """A pandas or polars frame with a column added for each formula, as `symact eval --rows`.

    `formulas` is one formula, or a mapping from names to formulas that may use earlier names.
    `survival` is a table file, of which `pick={"sex": "@sex"}` gives each row its own table.
    `at` gives variables a number, a date or a formula, and `columns` their headings. A row
    without a value is an error; with `rejects` it gets no values, and a column `reason` says why.

    >>> import pandas
    >>> from symact import Basis, sult
    >>> policies = pandas.DataFrame({"product": ["TERM", "ENDW"], "born": ["1985-06-30"] * 2})
    >>> single = 'Piecewise((A_term(x, n=20), product == "TERM"), (A_endow(x, n=20), True))'
    >>> at = {"x": "age_last(born, today)", "today": "2025-12-31"}
    >>> value_rows(policies, {"single": single}, Basis(sult, i=0.05), at=at).round(5)
      product        born   single
    0    TERM  1985-06-30  0.01463
    1    ENDW  1985-06-30  0.38126
    """
    from symact.formats.records.formulas import VALUE, Formulas
    from symact.formats.records.frames import Frame
    from symact.formats.records.inputs import Reading
    from symact.formats.records.table_files import TableFiles
    from symact.formats.records.valuing import Batch, Valuer

    source, work = Frame(frame), Formulas(TableFiles(), as_basis(basis))
    if survival is not None and work.basis.survival is not None:
        raise SymactError("the survival model is given twice, by the basis and by survival=")
    if (model := work.survival(survival, pick or {}, close)) is not None:
        work.basis = Basis(model, work.basis.i, fractional=work.basis.fractional)
    for name, formula in formulas.items() if isinstance(formulas, Mapping) else [(VALUE, formulas)]:
        work.add(str(name), formula)
    work.fix(at or {})
    work.refuse_idle_picks()
    for name in {*work.results, *["reason"] * rejects} & {*source.header}:
        raise SymactError(f"the frame already has a column {name}, which would be lost")
    styles = [dates] if isinstance(dates, str) else dates
    reading = Reading(columns or {}, decimal, styles, _units(units), is_python=True)
    valuer = Valuer(work, source, reading, rejects)
    valuer.value(batch := Batch(len(frame), source.cells))
    if batch.faults and not rejects:
        raise SymactError(f"{source.place(min(batch.faults))}: {batch.faults[min(batch.faults)]}")
    notes = [note for table in work.tables.read.values() for note in table.notes]
    for words in dict.fromkeys([*filter(is_warning, notes), *valuer.warnings()]):
        warnings.warn(words, stacklevel=3)
    reasons = [batch.faults.get(row) for row in range(batch.size)] if rejects else None
    return source.with_columns(batch.results, reasons)


@with_checked_call
def export(
    expr: Any,
    path: Any,
    basis: Basis | None = None,
    *,
    rows: Any = None,
    at: Mapping[Any, Any] | None = None,
    columns: Mapping[str, str] | None = None,
    decimal: str | None = None,
    dates: str | Sequence[str] = (),
    units: Mapping[str, int] | None = None,
) -> None:
    """Write a formula in commutation columns for people without symact, as `symact export` does.

    A `path` that ends in .py gets a module that needs NumPy alone. One that ends in .xlsx gets a
    workbook with live formulas for `rows`: a pandas or polars frame, or a mapping from headings
    to columns. The other options are those of `value_rows`.

    >>> import pathlib, runpy, tempfile
    >>> from symact import Basis, sult
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     export("adue(x, n)", path := pathlib.Path(folder, "annuity.py"), Basis(sult, i=0.05))
    ...     round(runpy.run_path(str(path))["value"](x=40, n=20), 4)
    12.9935
    """
    from symact.formats.records.exporting import export_formula, export_rows, is_workbook
    from symact.formats.records.formulas import VALUE, Formulas
    from symact.formats.records.frames import Frame, Listed
    from symact.formats.records.inputs import Reading
    from symact.formats.records.table_files import TableFiles
    from symact.formats.records.valuing import Batch

    is_workbook(path, rows is not None)
    work = Formulas(TableFiles(), as_basis(basis))
    work.add(VALUE, expr)
    work.fix(at or {})
    if rows is None:
        return export_formula(work, path)
    source = Listed(rows) if isinstance(rows, Mapping) else Frame(rows)
    styles = [dates] if isinstance(dates, str) else dates
    reading = Reading(columns or {}, decimal, styles, _units(units), is_python=True)
    batch = Batch(len(source), source.cells)
    for words in export_rows(work, source, reading, batch, source.place, path):
        warnings.warn(words, stacklevel=3)
    return None


@with_checked_call
def read_spot(source: Source, column: str | None = None, **picks: Any) -> dict[Fraction, Fraction]:
    """The spot rates in a text file or a workbook, by maturity in years, for `Basis(spot=...)`.

    `column` and `sheet=` choose among several curves, as in EIOPA's files. `unit=100` says that
    bare numbers are per cent, and `compounding="continuous"` that they are forces.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "curves.csv")
    ...     _ = path.write_text("Maturity,Euro,Norway\\n1Y,2%,4%\\n5Y,2.5%,3.5%\\n")
    ...     {int(years): float(rate) for years, rate in read_spot(path, "euro").items()}
    {1: 0.02, 5: 0.025}
    """
    from symact.formats.records.spot_curves import curve_in

    return curve_in(file_name(source), picks | ({} if column is None else {"column": column}))
