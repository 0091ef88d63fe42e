"""The CSV file of `symact eval --rows`: a header that names variables, and one case a line."""

import csv
import re
from collections.abc import Collection
from dataclasses import dataclass

from symact.cli.files import read_lines
from symact.errors import SymactError

_NUMBER = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,3})?")
_TOTAL = re.compile(r"(?i)(grand |sub)?(totals?|sum):?")
_DELIMITERS = ",;\t|"


@dataclass(frozen=True)
class RowsFile:
    name: str
    delimiter: str
    header: list[str]
    cells: list[list[str]]
    lines: list[int]

    @classmethod
    def read(cls, name: str, wanted: Collection[str]) -> "RowsFile":
        """The header is the first line that names a `wanted` variable; titles may precede it."""
        lines = read_lines(name)
        start, delimiter = _header(lines, wanted)
        reader = csv.reader(
            (line + "\n" for line in lines[start:]),
            delimiter=delimiter,
            skipinitialspace=delimiter != "\t",
            strict=True,
        )
        try:
            rows = [(start + reader.line_num, row) for row in reader if _has_content(row)]
        except csv.Error as error:
            raise SymactError(f"{name}:{start + reader.line_num}: {error}") from None
        if len(rows) < 2:
            raise SymactError(f"{name} needs a header line and at least one row")
        header = _trimmed(rows[0][1])
        if _TOTAL.fullmatch(rows[-1][1][0].strip()):
            raise SymactError(
                f"{name}:{rows[-1][0]}: this is a row of totals, not a case; remove it"
            )
        for line, row in rows[1:]:
            if len(row) != len(header):
                if len(_trimmed(row)) > len(header):
                    raise SymactError(
                        f"{name}:{line}: {len(row)} values under {len(header)} headings"
                    )
                row[:] = (row + [""] * len(header))[: len(header)]
        return cls(name, delimiter, header, [row for _, row in rows[1:]], [n for n, _ in rows[1:]])

    def place_of(self, variable: str) -> int | None:
        names = [heading.strip() for heading in self.header]
        places = [place for place, name in enumerate(names) if name == variable]
        if len(places) > 1:
            raise SymactError(f"{self.name} has two columns named {variable}")
        return next(iter(places), None)

    def numbers(self, place: int) -> list[float]:
        texts = [row[place] for row in self.cells]
        values = {}
        for text in dict.fromkeys(texts):
            values[text] = _number(text, decimal_comma=self.delimiter != ",")
            if values[text] is None:
                line, name = self.lines[texts.index(text)], self.header[place].strip()
                raise SymactError(
                    f"{self.name}:{line}: {name} must be a plain number, not {text[:40]!r}"
                )
        return [value for text in texts if (value := values[text]) is not None]


def _has_content(row: list[str]) -> bool:
    return bool("".join(row).strip()) and not (len(row) == 1 and row[0].startswith("#"))


def _trimmed(row: list[str]) -> list[str]:
    while row and not row[-1].strip():
        row = row[:-1]
    return row


def _header(lines: list[str], wanted: Collection[str]) -> tuple[int, str]:
    for number, line in enumerate(lines[:20]):
        splits = {d: [cell.strip(' "\xa0') for cell in line.split(d)] for d in _DELIMITERS}
        best = max(
            splits, key=lambda d: (sum(cell in wanted for cell in splits[d]), len(splits[d]))
        )
        if any(cell in wanted for cell in splits[best]):
            return number, best
    return 0, max(_DELIMITERS, key=lines[0].count)


def _number(text: str, decimal_comma: bool) -> float | None:
    text = text.strip().replace("−", "-")
    percent = text.endswith("%")
    text = text.removesuffix("%").strip()
    # 1,000 and 1.000 beside a semicolon may be a thousand or one: neither is guessed.
    if decimal_comma and re.fullmatch(r"[-+]?[1-9][0-9]{0,2}(,[0-9]{3}|\.000)", text):
        return None
    text = text.replace(",", ".") if decimal_comma else text
    if not _NUMBER.fullmatch(text):
        return None
    mantissa, _, exponent = text.lower().partition("e")
    return float(f"{mantissa}e{int(exponent or 0) - 2 * percent}")
