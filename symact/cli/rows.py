"""`symact eval --rows`: the results for each case of a file, one chunk at a time."""

import csv
import io
import json
import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import repeat
from types import SimpleNamespace

import numpy as np

from symact.caching import rare_collections
from symact.cli.output import SHOWN_DIGITS, harmless, warn
from symact.cli.results import results_json
from symact.cli.spool import MARK, Progress, Spool
from symact.errors import SymactError
from symact.formats.decoding import opened
from symact.formats.records.cases import Chunk, Records
from symact.formats.records.formulas import Formulas
from symact.formats.records.inputs import Reading, place_of, wanted_by
from symact.formats.records.totals import Totals
from symact.formats.records.valuing import Batch, Valuer


@dataclass(frozen=True)
class Outputs:
    """Where the valued rows, their totals and the rows without a value go, if anywhere."""

    rows: Spool | None
    totals: Spool | None
    rejects: Spool | None
    total_by: Sequence[str]
    as_json: bool


def for_rows(
    formulas: Formulas, name: str, sheet: str | None, reading: Reading, out: Outputs
) -> tuple[int, int]:
    """The count of all rows, and of those that were set aside."""
    with opened(name, math.inf) as file, Progress() as progress, rare_collections():
        wanted = wanted_by(formulas, reading, out.total_by)
        records = Records.of(file, name, wanted, sheet, formulas.tables.encoding)
        if records.guess:
            warn(records.guess)
        valuer = Valuer(formulas, records, reading, finds_all=out.rejects is not None)
        by = [place_of(records, reading.headings.get(h, h), "--total-by") for h in out.total_by]
        totals, names = Totals(by, len(formulas.results)), [*formulas.results]
        _write_headers(records, names, out)
        done = rejected = 0
        for chunk in records.chunks():
            valuer.value(batch := Batch(len(chunk.rows), chunk.cells, {**chunk.faults}))
            _set_aside(records, chunk, batch, out.rejects)
            if out.rows is not None and out.as_json:
                out.rows.write(_as_json(valuer, batch, chunk))
            elif out.rows is not None:
                _write_valued(records, chunk, batch, out.rows)
            if out.totals is not None:
                totals.add(batch)
            done, rejected = done + batch.size, rejected + len(batch.faults)
            progress.show(done, records.share_read())
            del chunk, batch  # before the next is read
        progress.wipe()
        for words in valuer.warnings():
            warn(words)
    if out.totals is not None:
        headings = [records.header[place].strip() for place in by]
        _write_totals(totals, headings, names, out.totals, out.as_json)
    return done, rejected


def _write_headers(records: Records, names: list[str], out: Outputs) -> None:
    header = list(map(_inert, records.header))
    if out.rows is not None and not out.as_json:
        _write([[*header, *names]], records.delimiter, out.rows)
    if out.rejects is not None:
        _write([[*header, "line", "reason"]], records.delimiter, out.rejects)


def _set_aside(records: Records, chunk: Chunk, batch: Batch, spool: Spool | None) -> None:
    faults = sorted(batch.faults.items())
    if spool is not None:
        rows = ([*chunk.rows[row], str(chunk.lines[row]), reason] for row, reason in faults)
        _write((map(_inert, row) for row in rows), records.delimiter, spool)
    elif faults:
        row, reason = faults[0]
        raise SymactError(
            f"{records.place(chunk.lines[row])}: {reason}\n"
            "--rejects FILE sets such rows aside, and values the rest"
        )


def _as_json(valuer: Valuer, batch: Batch, chunk: Chunk) -> str:
    at = {str(name): _given(valuer, batch, name) for name in valuer.inputs.places}
    results = {name: values.tolist() for name, values in batch.results.items()}
    lines = []
    for row in (row for row in range(batch.size) if row not in batch.faults):
        found = results_json({name: column[row] for name, column in results.items()})
        given = {name: column[row] for name, column in at.items()}
        lines.append(json.dumps({**found, "line": chunk.lines[row], "at": given}) + "\n")
    return "".join(lines)


def _given(valuer: Valuer, batch: Batch, name: object) -> Sequence[object]:
    """Numbers as they were read, dates in ISO form, and anything else as it is written."""
    cells: list[object] = [cell.strip() for cell in batch.texts(valuer.inputs.places[name])]
    if name not in batch.numbers:
        return cells
    numbers = batch.numbers[name]
    read = numbers.astype("M8[D]").astype(str) if name in valuer.inputs.dates else numbers
    triples = zip(cells, read.tolist(), np.isfinite(numbers).tolist(), strict=True)
    return [value if is_read else cell for cell, value, is_read in triples]


def _write_valued(records: Records, chunk: Chunk, batch: Batch, spool: Spool) -> None:
    delimiter, columns = records.delimiter, [values.tolist() for values in batch.results.values()]
    form = f"{delimiter}%.{SHOWN_DIGITS}g" * len(columns) + "\n"
    shown = map(form.__mod__, zip(*columns, strict=True))
    if delimiter != ",":
        shown = map(str.replace, shown, repeat("."), repeat(MARK))
        cells = "\n" + "\n".join(chunk.flat)
        if "," in cells and re.search(r"\n[-+]?[0-9][0-9. \xa0']*,(?![0-9]{3}[,.])", cells):
            spool.mark = ","
    lines: Iterable[str] = map(str.__add__, _copied(chunk, delimiter), shown)
    if batch.faults:
        lines = (line for row, line in enumerate(lines) if row not in batch.faults)
    spool.write("".join(lines))


def _copied(chunk: Chunk, delimiter: str) -> list[str]:
    """Each row as a line. One search of all the cells is much quicker than a test of each."""
    rows, cells = chunk.rows, "\n" + "\n".join(chunk.flat)
    if not cells.replace("\n", "").isprintable() or re.search(r"\n *[-=+@]", cells):
        rows = [list(map(_inert, row)) for row in rows]
    elif delimiter not in cells and '"' not in cells and cells.count("\n") == len(chunk.flat):
        return list(map(delimiter.join, rows))
    lines: list[str] = []
    sink = SimpleNamespace(write=lines.append)
    csv.writer(sink, delimiter=delimiter, lineterminator="\n").writerows(rows)
    return [line[:-1] for line in lines]


def _write_totals(
    totals: Totals, headings: list[str], names: list[str], spool: Spool, as_json: bool
) -> None:
    """The last line is for all rows."""
    groups = [*(totals.rows() if headings else ()), ((), totals.overall())]
    if not as_json:
        _write([[*map(_inert, headings), "rows", *names]], ",", spool)
    for cells, (count, *sums) in groups:
        if as_json:
            by, values = dict(zip(headings, cells, strict=False)), zip(names, sums, strict=True)
            spool.write(json.dumps({"by": by, "rows": int(count), "totals": dict(values)}) + "\n")
        else:
            labels = map(_inert, cells) if cells else ["Total"] * len(headings)
            shown = (np.format_float_positional(s, SHOWN_DIGITS, False, False, "-") for s in sums)
            _write([[*labels, str(int(count)), *shown]], ",", spool)


def _write(rows: Iterable[Iterable[str]], delimiter: str, spool: Spool) -> None:
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows(rows)
    spool.write(text.getvalue())


def _inert(cell: str) -> str:
    """A spreadsheet must not take a cell of text for a formula."""
    if cell.lstrip()[:1] not in ("=", "+", "-", "@"):
        return cell if cell.isprintable() else harmless(cell)
    numeric = not cell.strip("+-0123456789.,eE% ") and not any(
        c in "+-" for c in cell.strip()[1:].lower().replace("e-", "").replace("e+", "")
    )
    return harmless(cell if numeric else "'" + cell)
