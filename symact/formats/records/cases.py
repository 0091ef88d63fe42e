"""A file of cases, read in bounded memory: a header that names the columns, then one case a row."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, islice
from typing import IO

from symact.errors import SymactError
from symact.formats.cells import TOTAL, folded, quoted
from symact.formats.decoding import encoding_of, lines_of, size_of
from symact.formats.grid import Row, place_in, split_delimited, trimmed
from symact.formats.records.headings import Wanted
from symact.formats.workbook import is_workbook, worksheets
from symact.limits import tick

_DELIMITERS = ",;\t|~"
_IS_TOTAL = "this is a row of totals, not a case; remove it"
_TITLE_LINES = 20
_HEADER_LENGTH = 100_000  # characters of a line in which headings are looked for
_RULE = re.compile(r"[-=_+| ]*(?:---|===)[-=_+| ]*")
_COUNT = re.compile(r"\(?[0-9]+ (?:rows?|row\(s\)|records?)(?: affected| selected)?[).]?")
_UNIT = re.compile(r"[(\[].*[)\]]|[-%€$£]|")
_SUM = re.compile(r"(?im)^(?:.* )?(?:(?:sub)?total|summe|ergebnis)(?:[ :].*)?$")
_CHUNK_CELLS = 600_000


@dataclass
class Chunk:
    lines: list[int]
    rows: list[list[str]]  # each as long as the header
    faults: dict[int, str]  # why a row, by its index, is no case

    @cached_property
    def flat(self) -> list[str]:
        return list(chain.from_iterable(self.rows))

    def cells(self, column: int) -> list[str]:
        """Those of a row with a fault are left out, since they may be in the wrong columns."""
        cells = self.flat[column :: len(self.rows[0])]
        for index in self.faults:
            cells[index] = ""
        return cells


@dataclass
class Records:
    name: str
    sheet: str
    delimiter: str
    rows: Callable[[], Iterator[Row]]  # from the header on, anew at each call
    share_read: Callable[[], float | None] = lambda: None
    guess: str = ""  # about the encoding

    def __post_init__(self) -> None:
        self.header = trimmed(next((row for _, row in self.rows() if _has_content(row)), []))

    @classmethod
    def of(
        cls,
        file: IO[bytes],
        name: str,
        wanted: Wanted,
        sheet: str | None = None,
        encoding: str | None = None,
    ) -> "Records":
        """The header is the first row that names most `wanted` columns; titles may precede it."""
        if is_workbook(file):
            return cls(name, *_worksheet(file, name, wanted, sheet))
        if sheet is not None:
            raise SymactError(f"{name} is no workbook, so has no sheet to choose")
        size, codec = size_of(file), encoding_of(file, name, encoding)
        top = list(islice(lines_of(file, name, codec), _TITLE_LINES))
        (start, delimiter), has_text_marks = _header(top, wanted), '="' in "".join(top)

        def rows() -> Iterator[Row]:
            lines = islice(lines_of(file, name, codec), start, None)
            found = split_delimited(lines, name, delimiter, start, strict=True)
            return _without_text_marks(found) if has_text_marks else found

        return cls(name, "", delimiter, rows, lambda: file.tell() / size, codec.guess)

    @property
    def is_parted_by_commas(self) -> bool:
        return self.delimiter == "," and not self.sheet

    def place(self, line: int) -> str:
        return place_in(self.name, self.sheet, line)

    def _cases(self) -> Iterator[Row]:
        """The rows under the header, but for a row of units and what a printed report adds."""
        rows = self.rows()
        filled = (numbered for numbered in rows if _has_content(numbered[1]))
        header = next(filled, (0, []))[1]
        for numbered in islice(filled, 1):
            cells = [cell.strip() for cell in numbered[1]]
            is_units = all(map(_UNIT.fullmatch, cells)) and not re.search("[0-9]", "".join(cells))
            if not is_units and not _RULE.fullmatch("".join(cells)):
                yield numbered
        for numbered in rows:
            row = numbered[1]
            if row != header and ((len(row) > 1 and row[0].strip()) or _has_content(row)):
                yield numbered

    def whole_column(self, column: int) -> Iterator[tuple[int, str]]:
        """The line and the cell of every case, whatever chunk is being read."""
        for line, row in self._cases():
            tick()
            if column < len(row) and not "".join(row[len(self.header) :]).strip():
                yield line, row[column]

    def chunks(self) -> Iterator[Chunk]:
        rows = self._cases()
        size = _CHUNK_CELLS // (len(self.header) + 1) + 1
        batch = list(islice(rows, size))
        if not batch:
            raise SymactError(f"{self.name} needs a header line and at least one row")
        while batch:
            tick()
            following = list(islice(rows, 1))
            chunk = self._fitted(batch)
            if not following and TOTAL.fullmatch(next(filter(str.strip, batch[-1][1])).strip()):
                chunk.faults[len(batch) - 1] = _IS_TOTAL
            chunk.faults.update(dict.fromkeys(_subtotals(chunk), _IS_TOTAL))
            yield chunk
            del chunk, batch  # or two chunks would be held at once
            batch = [*following, *islice(rows, size)]

    def _fitted(self, batch: list[Row]) -> Chunk:
        width = len(self.header)
        chunk = Chunk([line for line, _ in batch], [row for _, row in batch], {})
        for index in [index for index, row in enumerate(chunk.rows) if len(row) != width]:
            row = chunk.rows[index]
            if len(trimmed(row)) > width:
                chunk.faults[index] = f"{len(row)} values under {width} headings"
                row = [*row[: width - 1], self.delimiter.join(row[width - 1 :])]
            chunk.rows[index] = (row + [""] * width)[:width]
        return chunk


def _without_text_marks(rows: Iterator[Row]) -> Iterator[Row]:
    """Exports write ="007" so that a spreadsheet keeps the zeros."""
    for line, row in rows:
        yield line, [c[2:-1] if c[:2] == '="' and c.find('"', 2) == len(c) - 1 else c for c in row]


def _has_content(row: list[str]) -> bool:
    if len(row) == 1:
        cell = row[0].strip()
        return bool(cell) and not (
            cell[0] == "#" or _COUNT.fullmatch(cell) or _RULE.fullmatch(cell)
        )
    return bool(row) and bool(row[0].strip() or "".join(row).strip())


def _subtotals(chunk: Chunk) -> list[int]:
    """Rows that begin with "Total" or "TERM Total", and leave a third of their cells blank."""
    rows, firsts = chunk.rows, chunk.cells(0)
    if "" in firsts:
        firsts = [next(filter(None, row), "") for row in rows]
    if not re.search("total|summe|ergebnis", "".join(firsts).lower()):
        return []
    named = (index for index, first in enumerate(firsts) if _SUM.fullmatch(first[:200].strip()))
    return [index for index in named if 3 * rows[index].count("") >= len(rows[index])]


def _header(lines: list[str], wanted: Wanted) -> tuple[int, str]:
    """The first of the lines that name the most columns, and its delimiter."""
    scores = {
        (start, d): (
            len(wanted.places(cells := line[:_HEADER_LENGTH].split(d))),
            -start,
            len(cells),
        )
        for start, line in enumerate(lines)
        for d in _DELIMITERS
    }
    best = max(scores, key=scores.__getitem__)
    return best if scores[best][0] else (0, max(_DELIMITERS, key=lines[0].count))


def _worksheet(
    file: IO[bytes], name: str, wanted: Wanted, sheet: str | None
) -> tuple[str, str, Callable[[], Iterator[Row]]]:
    """The one sheet that names the most columns, and its rows from the header on."""
    found: dict[str, tuple[int, int]] = {}
    titles = dict(worksheets(file, name))
    for title, rows in titles.items():
        if sheet is None or folded(sheet) == folded(title):
            top = islice((row for row in rows() if _has_content(row[1])), _TITLE_LINES)
            if counts := [(len(wanted.places(row)), -line) for line, row in top]:
                found[title] = max(counts)
    most = max((count for count, _ in found.values()), default=0)
    best = [title for title, (count, _) in found.items() if count == most]
    if not best:
        named = "" if sheet is None else f" named {quoted(sheet)}"
        raise SymactError(f"{name} has no sheet{named} with rows; it has {', '.join(titles)}")
    if len(best) > 1 and (most or not wanted.usual):
        raise SymactError(f"{name} has several sheets of cases: {', '.join(best)}; give --sheet")
    rows, start = titles[best[0]], -found[best[0]][1]
    return best[0], ",", lambda: (row for row in rows() if row[0] >= start)
