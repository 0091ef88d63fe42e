"""Any text file or workbook as sheets of cells that know their place."""

import csv
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta
from itertools import zip_longest
from typing import IO

from symact.errors import LimitError, SymactError
from symact.formats.cells import Stored, age_in, is_number, unflagged
from symact.formats.decoding import encoding_of, lines_of, opened
from symact.formats.tables.aligned import split_aligned
from symact.formats.workbook import is_workbook, worksheets
from symact.limits import MAX_SHEET_CELLS, MAX_TABLE_AGE, MAX_TABLE_BYTES

DELIMITERS = "\t;|,"
_LEAP_DAY = "1900-02-28"
_EARLY_DAYS = {
    str(date(1899, 12, 31) + timedelta(age - (age > 59))): age for age in range(1, MAX_TABLE_AGE)
} | {"00:00:00": 0}
Row = tuple[int, list[str]]  # a line number and its cells


@dataclass(frozen=True)
class Sheet:
    """Rows of equal length, without the empty ones. `name` is empty for a text file."""

    file: str
    name: str
    rows: list[list[str]]
    lines: list[int]
    delimiter: str = ""
    is_turned: bool = False
    notes: tuple[str, ...] = ()

    @classmethod
    def of(cls, file: str, name: str, numbered: Iterable[Row], delimiter: str = "") -> "Sheet":
        rows, lines, width = [], [], 0
        for line, cells in numbered:
            if row := trimmed([c if isinstance(c, Stored) else c.strip() for c in cells]):
                rows.append(row)
                lines.append(line)
                width = max(width, len(row))
                if width * len(rows) > MAX_SHEET_CELLS:
                    raise LimitError(f"{file} has more than {MAX_SHEET_CELLS} cells")
        return cls(file, name, [row + [""] * (width - len(row)) for row in rows], lines, delimiter)

    @property
    def width(self) -> int:
        return len(self.rows[0]) if self.rows else 0

    def turned(self) -> "Sheet":
        """Rows as columns. Places still refer to the file."""
        rows = [list(column) for column in zip_longest(*self.rows, fillvalue="")]
        return replace(self, rows=rows, is_turned=True)

    def place(self, row: int, column: int) -> str:
        return place_in(self.file, self.name, self.lines[column if self.is_turned else row])

    def column_name(self, column: int) -> str:
        return f"line {self.lines[column]}" if self.is_turned else f"column {letters(column)}"

    def span(self, first: int, last: int) -> str:
        if self.is_turned:
            return f"columns {letters(first)} to {letters(last)}"
        return f"{'rows' if self.name else 'lines'} {self.lines[first]} to {self.lines[last]}"


def place_in(file: str, sheet: str, line: int) -> str:
    return f"{file}[{sheet}]:{line}" if sheet else f"{file}:{line}"


def letters(column: int) -> str:
    """A column as a spreadsheet names it."""
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def trimmed(row: list[str]) -> list[str]:
    end = len(row)
    while end and not row[end - 1].strip():
        end -= 1
    return row[:end]


def sheets_in(name: str, encoding: str | None = None) -> list[Sheet]:
    """The sheets of a workbook, or a text file as one."""
    with opened(name, MAX_TABLE_BYTES) as file:
        if is_workbook(file):
            return workbook_sheets(file, name)
        return [text_sheet(list(lines_of(file, name, encoding_of(file, name, encoding))), name)]


def workbook_sheets(file: IO[bytes], name: str) -> list[Sheet]:
    sheets = [Sheet.of(name, title, rows()) for title, rows in worksheets(file, name)]
    for sheet in sheets:
        _restore_ages(sheet.rows)
    return sheets


def _restore_ages(rows: list[list[str]]) -> None:
    """A small number in a cell with a date format arrives as a day early in 1900."""
    doubtful = []
    for r, row in enumerate(rows):
        for c, cell in enumerate(row):
            if cell == _LEAP_DAY:
                doubtful.append((r, c))
            elif cell in _EARLY_DAYS:
                row[c] = Stored(_EARLY_DAYS[cell])
    # Excel counts a 29 February 1900, so 59 and 60 arrive as the same day: the neighbours decide.
    for step, known in ((1, {"58": "59", "59": "60"}), (-1, {"61": "60", "60": "59"})):
        for r, c in doubtful[::step]:
            near = [(r - step, c), (r, c - step)]
            before = (rows[a][b] for a, b in near if 0 <= a < len(rows) and 0 <= b < len(rows[a]))
            if rows[r][c] == _LEAP_DAY and (age := next(filter(None, map(known.get, before)), "")):
                rows[r][c] = Stored(age)


def text_sheet(lines: list[str], name: str) -> Sheet:
    """Split by whichever delimiter, or else by spaces, gives the most rows of numbers."""
    sample = lines[:300] + lines[300 :: len(lines) // 200 + 1]
    scores = {d: sum(_has_numbers(_cells(line, d)) for line in sample) for d in DELIMITERS + " "}
    if max(map(scores.__getitem__, DELIMITERS)) > 0.7 * scores[" "]:
        del scores[" "]  # spaces part whatever tabs do, and the numbers in a title too
    if not any(scores.values()):  # headings alone
        scores = {d: sum(line.count(d) for line in sample) for d in DELIMITERS}
    delimiter = max(scores, key=scores.__getitem__)
    if delimiter == " ":
        return Sheet.of(name, "", split_aligned(lines, name), delimiter)
    return Sheet.of(name, "", _unpacked(split_delimited(lines, name, delimiter)), delimiter)


def _cells(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return line.split()
    cells = next(csv.reader([line[:2000]], delimiter=delimiter), [])
    return ["0", *cells[1:]] if delimiter == "\t" and re.search(",Y[0-9_]", line) else cells


def _has_numbers(cells: list[str]) -> bool:
    texts = (cell.strip(' "') for cell in cells[:40])
    return sum(is_number(unflagged(text)) or age_in(text) is not None for text in texts) >= 2


def split_delimited(
    lines: Iterable[str], name: str, delimiter: str, skipped: int = 0, strict: bool = False
) -> Iterator[Row]:
    """Rows one by one, each with its last line. `skipped` lines came before these."""
    ended = False

    def source() -> Iterator[str]:
        nonlocal ended
        for line in lines:
            yield line + "\n"
        ended = True

    reader = csv.reader(
        source(), delimiter=delimiter, skipinitialspace=delimiter != "\t", strict=strict
    )
    line = skipped
    try:
        for row in reader:
            if ended:
                raise csv.Error("a quotation mark is never closed")
            line = skipped + reader.line_num
            yield line, row
    except csv.Error as error:
        raise SymactError(f"{name}:{line + 1}: {error}") from None


def _unpacked(rows: Iterator[Row]) -> Iterator[Row]:
    """Eurostat packs the keys of a row into its first cell, headed "sex,age,geo\\time"."""
    is_packed = False
    for line, row in rows:
        if line == 1 and row:
            is_packed = bool(re.fullmatch(r"(\w+,)+\w+\\\w+", row[0]))
        yield line, [*row[0].split("\\")[0].split(","), *row[1:]] if is_packed and row else row
