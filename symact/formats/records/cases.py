"""A file of cases, read in bounded memory: a header that names the columns, then one case a row."""

import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from itertools import chain, islice
from typing import IO, NamedTuple

from symact.errors import SymactError
from symact.formats.cells import TOTAL, Stored, folded, number, quoted
from symact.formats.decoding import lines_of, size_of
from symact.formats.grid import Row, place_in, split_delimited, trimmed
from symact.formats.workbook import is_workbook, worksheets

_DELIMITERS = ",;\t|"
_TITLE_LINES = 20
_CHUNK_CELLS = 200_000
_PLAIN = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,3})?")
_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,])[0-9]{3} ?%?")


class Chunk(NamedTuple):
    lines: list[int]
    rows: list[list[str]]  # each as long as the header


@dataclass
class Records:
    name: str
    sheet: str
    delimiter: str
    header: list[str]
    rest: Iterator[Row]
    share_read: Callable[[], float | None]
    # Where a decimal comma, and a point that may group thousands, were first seen.
    _seen: dict[str, str] = field(default_factory=dict)

    @classmethod
    def of(
        cls, file: IO[bytes], name: str, wanted: Collection[str], sheet: str | None = None
    ) -> "Records":
        """The header is the first row that names a `wanted` column; titles may precede it."""
        if is_workbook(file):
            title, rows = _worksheet(file, name, wanted, sheet)
            return cls(name, title, ",", trimmed(next(rows, (0, []))[1]), rows, lambda: None)
        if sheet is not None:
            raise SymactError(f"{name} is no workbook, so has no sheet to choose")
        size, lines = size_of(file), lines_of(file, name)
        top = list(islice(lines, _TITLE_LINES))
        start, delimiter = _header(top, wanted)
        rows = split_delimited(chain(top[start:], lines), name, delimiter, start, strict=True)
        header = next((row for _, row in rows if _has_content(row)), [])
        return cls(name, "", delimiter, trimmed(header), rows, lambda: file.tell() / size)

    def place(self, line: int) -> str:
        return place_in(self.name, self.sheet, line)

    def column(self, name: str, others: Collection[str] | None = None) -> int | None:
        """Letter case matters without `others`, or if one of those names differs only by case."""
        headings = [heading.strip() for heading in self.header]
        places = [place for place, heading in enumerate(headings) if heading == name]
        if not places and others is not None and folded(name) not in map(folded, others):
            places = [place for place, h in enumerate(headings) if folded(h) == folded(name)]
        if len(places) > 1:
            raise SymactError(f"{self.name} has two columns named {name}")
        return next(iter(places), None)

    def chunks(self) -> Iterator[Chunk]:
        width = len(self.header)
        rows = (numbered for numbered in self.rest if _has_content(numbered[1]))
        size = _CHUNK_CELLS // (width + 1) + 1
        batch = list(islice(rows, size))
        if not batch:
            raise SymactError(f"{self.name} needs a header line and at least one row")
        while batch:
            following = list(islice(rows, 1))
            line, last = batch[-1]
            if not following and TOTAL.fullmatch(last[0].strip()):
                raise SymactError(
                    f"{self.place(line)}: this is a row of totals, not a case; remove it"
                )
            fitted = [row if len(row) == width else self._fitted(n, row) for n, row in batch]
            yield Chunk([line for line, _ in batch], fitted)
            batch = [*following, *islice(rows, size)]

    def _fitted(self, line: int, row: list[str]) -> list[str]:
        width = len(self.header)
        if len(trimmed(row)) > width:
            raise SymactError(f"{self.place(line)}: {len(row)} values under {width} headings")
        return (row + [""] * width)[:width]

    def numbers(self, chunk: Chunk, column: int) -> list[float]:
        texts = [row[column] for row in chunk.rows]
        values = {}
        for text in dict.fromkeys(texts):
            try:
                values[text] = self._number(text)
            except ValueError as error:
                line, name = chunk.lines[texts.index(text)], self.header[column].strip()
                raise SymactError(
                    f"{self.place(line)}: {name} must be a plain number, not {quoted(text)}{error}"
                ) from None
        return [values[text] for text in texts]

    def _number(self, text: str) -> float:
        if isinstance(text, Stored) or (text.isascii() and text.isdigit()):
            return float(text)
        text = text.strip()
        if grouped := _GROUPED.fullmatch(text):
            return self._doubtful(text, grouped[1])
        if _PLAIN.fullmatch(text):
            return float(text)
        if (value := number(text, ".")) is not None:
            return float(value)
        if (value := number(text, ",")) is None:
            raise ValueError
        self._note(",", text)
        return float(value)

    def _doubtful(self, text: str, mark: str) -> float:
        """1,000 may be a thousand or one, and so may 1.000 where commas are decimal marks."""
        if mark == "," or (self.delimiter != "," and text.endswith(".000")):
            raise ValueError(": it may mark thousands or decimals; save numbers without grouping")
        self._note(".", text)
        return float(number(text, ".") or 0)

    def _note(self, mark: str, text: str) -> None:
        self._seen.setdefault(mark, text)
        if len(self._seen) > 1:
            raise ValueError(
                f": beside the decimal comma of {self._seen[',']}, the point of {self._seen['.']} "
                "may group thousands"
            )

    @property
    def doubt(self) -> str | None:
        """Semicolons come with decimal commas, so a point may have been meant otherwise."""
        if self.delimiter == ";" and "." in self._seen:
            return f"{self.name}: the point in {self._seen['.']} is read as a decimal point"
        return None


def _has_content(row: list[str]) -> bool:
    if len(row) == 1:
        return bool(row[0].strip()) and not row[0].startswith("#")
    return bool(row) and bool(row[0].strip() or "".join(row).strip())


def _named(cells: list[str], wanted: Collection[str]) -> int:
    names = {folded(cell.strip(' "\xa0')) for cell in cells}
    return sum(folded(name) in names for name in wanted)


def _header(lines: list[str], wanted: Collection[str]) -> tuple[int, str]:
    """The first of the lines that name the most columns, and its delimiter."""
    scores = {
        (start, d): (_named(cells := line.split(d), wanted), -start, len(cells))
        for start, line in enumerate(lines)
        for d in _DELIMITERS
    }
    best = max(scores, key=scores.__getitem__)
    return best if scores[best][0] else (0, max(_DELIMITERS, key=lines[0].count))


def _worksheet(
    file: IO[bytes], name: str, wanted: Collection[str], sheet: str | None
) -> tuple[str, Iterator[Row]]:
    """The one sheet that names the most columns, from its header on."""
    found: dict[str, tuple[int, Iterator[Row]]] = {}
    titles = []
    for title, rows in worksheets(file, name):
        titles.append(title)
        if sheet is None or folded(sheet) == folded(title):
            top = list(islice((row for row in rows if _has_content(row[1])), _TITLE_LINES))
            if counts := [_named(row, wanted) for _, row in top]:
                found[title] = max(counts), chain(top[counts.index(max(counts)) :], rows)
    most = max((count for count, _ in found.values()), default=0)
    best = [title for title, (count, _) in found.items() if count == most]
    if not best:
        named = "" if sheet is None else f" named {quoted(sheet)}"
        raise SymactError(f"{name} has no sheet{named} with rows; it has {', '.join(titles)}")
    if len(best) > 1 and (most or not wanted):
        raise SymactError(f"{name} has several sheets of cases: {', '.join(best)}; give --sheet")
    return best[0], found[best[0]][1]
