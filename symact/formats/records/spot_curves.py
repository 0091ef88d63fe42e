"""Spot rates in a file: maturities down or across, and a curve for each currency or day."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

from symact.errors import SymactError
from symact.formats.cells import decimal_marks, folded, is_missing, is_number, number, quoted
from symact.formats.grid import Sheet, sheets_in, trimmed
from symact.formats.records.headings import words_of
from symact.formats.tables.picks import listed, read_unit, typed
from symact.formats.tables.vocabulary import unit_in

_KEYS = ("column", "sheet", "unit", "compounding", "decimal", "encoding")
_MATURITY = re.compile(
    r"(?:(?:sr|year|y)[_ ]?)?(?P<count>[0-9]{1,3}(?:[.,][0-9]+)?) ?-?"
    r"(?:(?P<months>m|mo|mths?|months?|mois|monate?)|y|yrs?|years?|j|jahre?|ans?|anos?|ann[oi])?\.?"
)
_NAMES_MATURITY = re.compile(r"matur|term|tenor|year|month|durat|laufzeit|jahr|^[tn]$")
_NOT_SPOT = re.compile(
    r"forward|fwd|discount ?f|^df$|factor|price|(?<![a-z])par(?![a-z])|swap rate"
)
_HIGH_RATE = Decimal("0.25")  # a bare rate above this may be a percentage
_LONGEST = 200  # years


@dataclass(frozen=True)
class _Curve:
    sheet: Sheet
    column: int
    rows: dict[Fraction, int]  # by maturity
    headings: list[str]  # from the top down
    titles: list[str]

    @property
    def name(self) -> str:
        return self.headings[0] if self.headings else self.sheet.column_name(self.column)

    def is_named(self, wanted: str, is_loose: bool) -> bool:
        names = [*map(words_of, self.headings)]
        if is_loose:  # EUR for EUR_31_12_2025_SWP
            return any(f" {words_of(wanted)} " in f" {name} " for name in names)
        return words_of(wanted) in names or wanted == self.sheet.column_name(self.column).split()[1]


def curve_in(name: str, picks: Mapping[str, Any]) -> dict[Fraction, Fraction]:
    """Effective yearly rates by maturity."""
    picked = {folded(key): str(value) for key, value in picks.items()}
    if "currency" in picked:
        picked["column"] = picked.pop("currency")
    for key in picked.keys() - set(_KEYS):
        raise SymactError(f"a curve is picked by {', '.join(_KEYS)}; not by {key}")
    sheets = [sheet for sheet in sheets_in(name, picked.get("encoding")) if sheet.rows]
    curves = [curve for sheet in sheets for curve in _either_way(sheet)]
    if not curves:
        raise SymactError(f"{name} has no rising maturities with spot rates beside them")
    curve = _chosen(curves, picked, name)
    return _effective(curve, _rates(curve, picked), picked)


def _maturity(cell: str) -> Fraction | None:
    found = _MATURITY.fullmatch(folded(cell[:40]))
    if found is None:
        return None
    count = Fraction(found["count"].replace(",", "."))
    months = count if found["months"] else 12 * count
    # A month is 0.0833 years to a spreadsheet.
    return Fraction(round(months), 12) if abs(months - round(months)) < 0.05 else months / 12


def _either_way(sheet: Sheet) -> list[_Curve]:
    return list(_curves(sheet)) or list(_curves(sheet.turned()))


def _curves(sheet: Sheet) -> Iterator[_Curve]:
    at, rows = _maturities(sheet)
    if not rows:
        return
    first = min(rows.values())
    above = sheet.rows[:first]
    titles = [row[c] for row in above for c in range(at + 1) if row[c]]
    if any(re.search("month", folded(row[at])) for row in above[-1:]):
        is_bare = all(is_number(sheet.rows[row][at]) for row in rows.values())
        rows = {maturity / 12: row for maturity, row in rows.items()} if is_bare else rows
    for column in range(at + 1, sheet.width):
        if any(is_number(sheet.rows[row][column]) for row in rows.values()):
            texts = [row[column] for row in above if row[column] and not is_number(row[column])]
            yield _Curve(sheet, column, rows, texts, titles)


def _maturities(sheet: Sheet) -> tuple[int, dict[Fraction, int]]:
    """The first column of them, or the first that is headed so, and the row of each."""
    found = []
    for column in range(min(sheet.width - 1, 6)):
        cells = {r: m for r, row in enumerate(sheet.rows) if (m := _maturity(row[column]))}
        cells = {r: m for r, m in cells.items() if any(sheet.rows[r][column + 1 :])}
        rates = [m for m in cells.values() if (12 * m).denominator > 1]
        if cells and 2 * len(rates) < len(cells) and max(cells.values()) <= 12 * _LONGEST:
            heading = next((r[column] for r in sheet.rows[: min(cells)][::-1] if r[column]), "")
            is_named = bool(_NAMES_MATURITY.search(folded(heading)))
            if is_named or len(set(cells.values())) > 1:
                found.append((not is_named, column, cells))
    if not found:
        return 0, {}
    _, column, cells = min(found, key=lambda each: each[:2])
    return column, _by_maturity(sheet, column, cells)


def _by_maturity(sheet: Sheet, column: int, cells: dict[int, Fraction]) -> dict[Fraction, int]:
    rows: dict[Fraction, int] = {}
    for row in range(min(cells), min(max(cells) + 2, len(sheet.rows))):
        where, cell = sheet.place(row, column), sheet.rows[row][column]
        if row in cells and rows.setdefault(cells[row], row) != row:
            raise SymactError(f"{where}: the maturity {cell} comes twice; keep one curve a column")
        has_rate = any(map(is_number, sheet.rows[row][column + 1 :]))
        is_inside = row < max(cells) or cell[:1].isdigit()
        if row not in cells and has_rate and is_inside and _maturity(cell) != 0:
            raise SymactError(f"{where}: {quoted(cell)} is no maturity")
    return dict(sorted(rows.items()))


def _chosen(curves: list[_Curve], picks: Mapping[str, str], name: str) -> _Curve:
    if "sheet" in picks:
        titles = list(dict.fromkeys(curve.sheet.name for curve in curves))
        curves = [c for c in curves if folded(c.sheet.name) == folded(picks["sheet"])]
        if not curves:
            raise SymactError(f"{name} has no sheet {picks['sheet']} of curves: {listed(titles)}")
    names = listed(list(dict.fromkeys(curve.name for curve in curves)))
    if "column" in picks:
        named = ([c for c in curves if c.is_named(picks["column"], way)] for way in (False, True))
        if not (curves := next(filter(None, named), [])):
            raise SymactError(f"{name} has no curve {picks['column']}; it has {names}")
    elif not (curves := [c for c in curves if not _NOT_SPOT.search(words_of(c.name))]):
        raise SymactError(f"{name} has no spot rates, only {names}; --curve NAME takes one as such")
    if len(curves) == 1:
        return curves[0]
    choices = {"sheet": [c.sheet.name for c in curves], "column": [c.name for c in curves]}
    open_ = {key: list(dict.fromkeys(v)) for key, v in choices.items() if len(set(v)) > 1}
    open_ = open_ or {"column": [c.sheet.column_name(c.column).split()[1] for c in curves]}
    lines = "".join(f"\n  {key}: {listed(values)}" for key, values in open_.items())
    example = " ".join(f"--curve {key}={typed(values[0])}" for key, values in open_.items())
    raise SymactError(f"{name} holds several curves; pick one by{lines}\nas in {example}")


def _rates(curve: _Curve, picks: Mapping[str, str]) -> dict[Fraction, Decimal]:
    sheet = curve.sheet
    cells = {m: sheet.rows[row][curve.column] for m, row in curve.rows.items()}
    cells = {maturity: cell for maturity, cell in cells.items() if not is_missing(cell)}
    # A rate has no thousands, so any comma is a decimal one.
    marks = decimal_marks(cells.values()) or ["," if "," in "".join(cells.values()) else "."]
    mark = {"point": ".", "comma": ","}.get(picks.get("decimal", ""), marks[0])
    above = sheet.rows[: min(curve.rows.values())]
    rates, width = {}, max((len(trimmed(row)) for row in above), default=0)
    for maturity, cell in cells.items():
        row = curve.rows[maturity]
        where = sheet.place(row, curve.column)
        if (rate := number(cell, mark)) is None:
            raise SymactError(f"{where}: the rate must be a number, not {quoted(cell)}")
        if sheet.delimiter == "," and curve.headings and any(sheet.rows[row][width:]):
            raise SymactError(f"{where}: this row has more values than there are headings")
        rates[maturity] = rate
    bare = {m: rate for m, rate in rates.items() if not cells[m].endswith(("%", "‰"))}
    unit = _unit(curve, bare, picks)
    return rates | {maturity: rate / unit for maturity, rate in bare.items()}


def _unit(curve: _Curve, bare: dict[Fraction, Decimal], picks: Mapping[str, str]) -> int:
    if "unit" in picks:
        return read_unit(picks["unit"])
    largest = max(map(abs, bare.values()), default=Decimal(0))
    texts = [*curve.headings, *curve.titles]
    is_in_points = any(re.search(r"\b(bps?|basis points)\b", folded(text)) for text in texts)
    stated = 10_000 if is_in_points else next(filter(None, map(unit_in, texts)), None)
    if not largest or (stated is None) == (largest <= _HIGH_RATE):
        return stated or 1
    # A cell that shows 4% holds 0.04, and a heading may say "%" of it.
    doubt = "is high for a rate" if stated is None else "is low for a percentage"
    raise SymactError(
        f"{curve.sheet.place(min(curve.rows.values()), curve.column)}: {largest} in "
        f"{quoted(curve.name)} {doubt}; give --curve unit=100 for per cent, or --curve unit=1"
    )


def _effective(
    curve: _Curve, rates: dict[Fraction, Decimal], picks: Mapping[str, str]
) -> dict[Fraction, Fraction]:
    words = folded(" ".join([*curve.headings, *curve.titles]))
    if "compounding" not in picks and re.search("continuous|semi.?annual|stetig", words):
        raise SymactError(
            f"{curve.sheet.file} speaks of compounding; give --curve compounding=continuous, "
            "semiannual or annual"
        )
    conversions = {
        "annual": lambda rate: rate,
        "semiannual": lambda rate: (1 + rate / 2) ** 2 - 1,
        "continuous": lambda rate: round(min(rate, Decimal(10)).exp() - 1, 18),
    }
    if (compounding := picks.get("compounding", "annual")) not in conversions:
        raise SymactError(f"compounding is {', '.join(conversions)}; not {compounding}")
    return {maturity: Fraction(conversions[compounding](rate)) for maturity, rate in rates.items()}
