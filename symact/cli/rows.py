"""`symact eval --rows`: a formula for each case of a file, one chunk at a time."""

import csv
import io
import json
import math
import re
from collections.abc import Callable
from typing import Any

from sympy import Expr

from symact.basis.basis import Basis
from symact.caching import rare_collections
from symact.cli.output import SHOWN_DIGITS, harmless, warn
from symact.cli.spool import MARK, Progress, Spool
from symact.errors import RowError, SymactError
from symact.formats.decoding import opened
from symact.formats.records.cases import Chunk, Records
from symact.limits import tick
from symact.notation.variables import RATES, i
from symact.numeric.compilation import lambdify
from symact.numeric.evaluation import evaluate, read_variable

_UNSAFE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def compiled(
    formula: Expr, basis: Basis, point: dict[Any, Expr], varying: list[Any]
) -> Callable[[list[list[float]], int], list[float]]:
    """A function from a column for each varying variable, and their length, to the values."""
    endless = {name: value for name, value in point.items() if value.is_infinite}
    fixed = {name: evaluate(value) for name, value in point.items() if name not in endless}
    function = lambdify([*varying, *fixed], formula.subs(endless), basis)

    def values(columns: list[list[float]], size: int) -> list[float]:
        found = function(*columns, *fixed.values())
        return found.tolist() if columns else [found] * size

    return values


def for_rows(
    formula: Expr,
    basis: Basis,
    point: dict[Any, Expr],
    source: tuple[str, str | None, dict[str, str]],
    as_json: bool,
    spool: Spool,
) -> None:
    """`source` is the file, its sheet, and the headings of some variables."""
    name, sheet, headings = source
    law = basis.survival
    needed = formula.free_symbols | (set() if law is None else law.free_symbols)
    fixed = {*point, *([] if basis.i is None else [i])}
    with opened(name, math.inf) as file, Progress() as progress, rare_collections():
        wanted = {headings.get(str(symbol), str(symbol)) for symbol in needed}
        records = Records.of(file, name, wanted, sheet)
        named = _named_places(records, needed - fixed, headings)
        places = _places(records, {s for s in needed if str(s) not in named}, fixed) | named
        function = compiled(formula, basis, point, list(map(read_variable, places)))
        done = 0
        for chunk in records.chunks():
            tick()
            columns = [records.numbers(chunk, place) for place in places.values()]
            try:
                values = function(columns, len(chunk.rows))
            except RowError as error:
                place = records.place(chunk.lines[error.index[0]])
                raise SymactError(f"{place}: {error.reason}") from None
            if as_json:
                spool.write(_as_json(chunk, dict(zip(places, columns, strict=True)), values))
            else:
                _write_csv(records, chunk, values, spool, is_first=not done)
            done += len(values)
            progress.show(done, records.share_read())
    if records.doubt:
        warn(records.doubt)


def _named_places(records: Records, open_: set[Any], headings: dict[str, str]) -> dict[str, int]:
    places = {}
    for name, heading in headings.items():
        if name not in map(str, open_):
            raise SymactError(f"--column: {name} is no variable that still needs a value")
        if (place := records.column(heading, ())) is None:
            raise SymactError(f"--column: {records.name} has no column {heading!r}")
        places[name] = place
    return places


def _places(records: Records, needed: set[Any], fixed: set[Any]) -> dict[str, int]:
    places: dict[str, int] = {}
    for symbol in sorted(needed, key=str):
        name, is_fixed = str(symbol), symbol in fixed
        # A column named d or v is more likely data than a rate, so the option wins over it.
        spellings = RATES if symbol == i and not is_fixed else [name]
        found = {s: place for s in spellings if (place := records.column(s)) is not None}
        if not found and not is_fixed:
            place = records.column(name, {str(other) for other in needed - {symbol}})
            found = {} if place is None else {name: place}
        if len(found) + is_fixed > 1:
            raise SymactError(f"{symbol} is given twice, once by a column of {records.name}")
        if not found and not is_fixed:
            raise SymactError(_missing(name, records))
        places |= found
    return places


def _missing(variable: str, records: Records) -> str:
    if not records.header:
        return f"{records.name} needs a header line and at least one row"
    option = "--interest" if variable == "i" else "--at"
    headings = ", ".join(heading.strip()[:30] for heading in records.header[:12])
    return (
        f"{records.name} has no column '{variable}', and {option} does not give it; "
        f"its headings are: {headings}. --column {variable}=HEADING names one"
    )


def _as_json(chunk: Chunk, columns: dict[str, list[float]], values: list[float]) -> str:
    at = ", ".join(f"{json.dumps(name)}: %r" for name in columns)
    form = '{"value": %r, "line": %d, "at": {' + at + "}}\n"
    return "".join(form % row for row in zip(values, chunk.lines, *columns.values(), strict=True))


def _write_csv(
    records: Records, chunk: Chunk, values: list[float], spool: Spool, is_first: bool
) -> None:
    rows = [records.header, *chunk.rows] if is_first else chunk.rows
    shown = ["value"] * is_first + [f"{value:.{SHOWN_DIGITS}g}" for value in values]
    # One search of all the cells is much quicker than a test of each.
    cells = "\n" + "\n".join(map("\n".join, rows))
    if _UNSAFE.search(cells) or re.search(r"\n[^\S\n]*[-=+@]", cells):
        rows = [list(map(_inert, row)) for row in rows]
    if records.delimiter != ",":
        shown = [value.replace(".", MARK) for value in shown]
        if "," in cells and re.search(r"\n[0-9][^\n,]*,", cells):
            spool.mark = ","
    text = io.StringIO()
    writer = csv.writer(text, delimiter=records.delimiter, lineterminator="\n")
    writer.writerows([*row, value] for row, value in zip(rows, shown, strict=True))
    spool.write(text.getvalue())


def _inert(cell: str) -> str:
    """A spreadsheet must not take a cell of text for a formula."""
    if cell.lstrip()[:1] not in ("=", "+", "-", "@"):
        return cell if cell.isprintable() else harmless(cell)
    numeric = not cell.strip("+-0123456789.,eE% ") and not any(
        c in "+-" for c in cell.strip()[1:].lower().replace("e-", "").replace("e+", "")
    )
    return harmless(cell if numeric else "'" + cell)
