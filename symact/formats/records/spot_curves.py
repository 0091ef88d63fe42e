"""Spot rates in a file: maturities down or across, and a curve for each currency or day."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

from symact.errors import SymactError
from symact.formats.cells import decimal_marks, folded, is_missing, is_number, number, quoted
from symact.formats.grid import Sheet, sheets_in, trimmed
from symact.formats.records.headings import words_of
from symact.formats.records.maturities import (
    Maturities,
    calendar_years_in,
    counted_from,
    maturities_in,
    spaced,
)
from symact.formats.tables.picks import listed, read_unit, typed
from symact.formats.tables.vocabulary import unit_in

_SETTINGS = ("values", "maturities", "gaps", "unit", "compounding", "start", "decimal", "encoding")
_COMPOUNDING = re.compile(
    r"continuous|continu[aeo]?\b|stetig|semi.?annual|half.?year|force of interest|convertible"
    r"|\bcompound|\bcont\b|sv_c_ym|sveny|zc[0-9]+yr"  # the last are central banks' codes
)
_YEARLY = re.compile(
    r"(?<![-\w])(?<!semi )(?<!half )(?:annual|yearly)\w* compound\w*"
    r"|(?:compound\w*|convertible)\W+(?:annual|yearly)"
)
_TIMES_A_YEAR = {"annual": 1, "semiannual": 2, "quarterly": 4, "monthly": 12}
_NOT_SPOT = re.compile(
    r"forward|fwd|discount ?f|^df$|factor|^price|(?<![a-z])par(?![a-z])|swap"
    r"|terminzins|yield to maturity|\bytm\b|^f t$|^discount$"
)
_BOTH_KINDS = re.compile(
    rf"(?:spot|zero).*(?:forward|fwd|\b(?:and|or) (?:{_NOT_SPOT.pattern}))"
    rf"|(?:forward|fwd).*(?:spot|zero)|(?:{_NOT_SPOT.pattern}).* (?:and|or) (?:spot|zero)"
)
_HIGH_RATE = Decimal("0.25")  # a bare rate above this may be a percentage
_LOW_RATE = Decimal("-0.08")  # and so may one below this


@dataclass(frozen=True)
class _Curve:
    maturities: Maturities
    column: int
    rows: list[int]
    headings: list[str]  # from the top down
    titles: list[str]
    labels: dict[str, str]  # the sheet, and in a long file the day or the currency of the rows

    @property
    def sheet(self) -> Sheet:
        return self.maturities.sheet

    @property
    def name(self) -> str:
        return self.headings[0] if self.headings else self.letter

    @property
    def letter(self) -> str:
        return self.sheet.column_name(self.column).split()[1]

    def is_named(self, wanted: str, is_loose: bool) -> bool:
        names = [*map(words_of, [*self.headings, *self.labels.values()])]
        if is_loose:  # EUR for EUR_31_12_2025_SWP
            return any(f" {words_of(wanted)} " in f" {name} " for name in names)
        return words_of(wanted) in names or wanted == self.letter

    @property
    def shared_texts(self) -> list[str]:
        """What some column says of all the rows, such as the kind of rate."""
        columns = zip(*(self.sheet.rows[row] for row in self.rows), strict=True)
        return [cells[0] for cells in columns if len({*cells}) == 1 and cells[0][:1].isalpha()]

    @property
    def wording(self) -> str:
        """All that the file says of the curve, with the notes under its last row."""
        below = self.sheet.rows[max(self.maturities.counts) + 1 :]
        notes = [cell for row in below if not any(map(is_number, row)) for cell in row]
        first = self.sheet.rows[self.rows[0]]
        heads = next(reversed(self.maturities.above), [""] * len(first))
        said = [f"{a} {b}" for a, b in zip(heads, first, strict=True) if b and not is_number(b)]
        texts = [*self.headings, *self.titles, *said, *notes]
        return folded(" ".join(map(spaced, texts)))

    @property
    def other_kind(self) -> str:
        """The heading or the title that says that these are no spot rates."""
        both = ""  # a text that names both kinds settles nothing
        for text in [*self.headings, *self.labels.values(), *self.shared_texts, *self.titles[::-1]]:
            says_spot = re.search("spot|zero", words := words_of(spaced(text)))
            if _NOT_SPOT.search(words) and not says_spot:
                return text
            if _BOTH_KINDS.search(words):
                both = both or text
            elif says_spot:
                return ""
        return both


def curve_in(name: str, picks: Mapping[str, Any]) -> dict[Fraction, Fraction]:
    """Effective yearly rates by maturity."""
    picked = {folded(key): str(value) for key, value in picks.items()}
    sheets = [sheet for sheet in sheets_in(name, picked.get("encoding")) if sheet.rows]
    if "start" in picked:
        sheets = [counted_from(sheet, picked["start"]) for sheet in sheets]
    curves = [curve for sheet in sheets for curve in _curves(sheet)]
    if not curves and any(map(calendar_years_in, sheets)):
        raise SymactError(
            f"{name} has calendar years, not maturities; if its rates are spot rates from the end "
            "of 2025 to the end of each year, give --curve start=2025"
        )
    if not curves:
        raise SymactError(f"{name} has no rising maturities with spot rates beside them")
    curve = _only(_of_spot_rates(_picked(curves, picked, name), picked, name), name)
    return _effective(curve, _rates(curve, picked), picked)


def _curves(sheet: Sheet) -> Iterator[_Curve]:
    tables = maturities_in(sheet)
    for count, maturities in enumerate(tables, 1):
        sheet, above, rates = maturities.sheet, maturities.above, maturities.rates
        margin = [c for c in range(maturities.start, maturities.column + 1) if c not in rates]
        titles = [row[column] for row in above for column in margin if row[column]]
        home = {"sheet": sheet.name} if sheet.name else {}
        home |= {"table": titles[-2] if titles[1:] else str(count)} if tables[1:] else {}
        for labels, rows in _groups(maturities):
            for c in (c for c in rates if any(is_number(sheet.rows[row][c]) for row in rows)):
                headings = [row[c] for row in above if row[c] and not is_number(row[c])]
                yield _Curve(maturities, c, rows, headings, titles, home | labels)


def _groups(maturities: Maturities) -> list[tuple[dict[str, str], list[int]]]:
    """The rows of each curve in a long file, by the columns that tell equal maturities apart."""
    sheet, counts = maturities.sheet, maturities.counts
    if len(set(counts.values())) == len(counts):
        return [({}, [*counts])]
    above = maturities.above
    keys: dict[int, tuple[tuple[str, str], ...]] = dict.fromkeys(counts, ())
    for column in range(sheet.width):
        cells = {row: sheet.rows[row][column] for row in counts}
        heading = next((row[column] for row in above[::-1] if row[column]), f"label{column + 1}")
        finer = {row: (*keys[row], (folded(heading), cell)) for row, cell in cells.items()}
        before, after = ({(counts[row], each[row]) for row in counts} for each in (keys, finer))
        is_rate = any(is_number(c) and not re.fullmatch("[0-9]{4,8}", c) for c in cells.values())
        if not is_rate and len(after) > len(before) and 2 * len({*finer.values()}) <= len(counts):
            keys = finer
    groups: dict[tuple[tuple[str, str], ...], list[int]] = {}
    for row, key in keys.items():
        groups.setdefault(key, []).append(row)
    return [(dict(key), rows) for key, rows in groups.items()]


def _picked(curves: list[_Curve], picks: Mapping[str, str], name: str) -> list[_Curve]:
    keys = dict.fromkeys(key for curve in curves for key in curve.labels)
    for key, wanted in ((key, picks[key]) for key in picks if key not in _SETTINGS):
        if key in keys:
            held = [curve.labels.get(key, "") for curve in curves]
            found = [
                c for c, own in zip(curves, held, strict=True) if folded(own) == folded(wanted)
            ]
        elif key in ("column", "currency"):
            held = [curve.name for curve in curves]
            named = ([c for c in curves if c.is_named(wanted, way)] for way in (False, True))
            found = next(filter(None, named), [])
        else:
            known = ", ".join(["column", *keys, *_SETTINGS])
            raise SymactError(f"a curve of {name} is picked by {known}; not by {key}")
        if not (curves := found):
            what = key if key in keys else "curve"
            raise SymactError(f"{name} has no {what} {wanted}; it has {_distinct(held)}")
    return curves


def _distinct(values: Iterable[str]) -> str:
    return listed(list(dict.fromkeys(values)))


def _of_spot_rates(curves: list[_Curve], picks: Mapping[str, str], name: str) -> list[_Curve]:
    if picks.get("values", "spot") != "spot":
        raise SymactError(f"only spot rates are read, not values={picks['values']}")
    if spots := [curve for curve in curves if "values" in picks or not curve.other_kind]:
        return spots
    kinds = _distinct(curve.other_kind for curve in curves)
    if any(_BOTH_KINDS.search(words_of(spaced(curve.other_kind))) for curve in curves):
        raise SymactError(
            f"{name} does not say which rates are spot rates, only {kinds}; "
            "--curve values=spot takes them so"
        )
    raise SymactError(f"{name} has no spot rates, only {kinds}; --curve values=spot takes them so")


def _only(curves: list[_Curve], name: str) -> _Curve:
    if len(curves) == 1:
        return curves[0]
    keys = dict.fromkeys(key for curve in curves for key in curve.labels)
    choices = {key: [c.labels.get(key, "") for c in curves] for key in keys}
    choices["column"] = [curve.name for curve in curves]
    open_ = {key: values for key, values in choices.items() if len(set(values)) > 1}
    open_ = open_ or {"column": [curve.letter for curve in curves]}
    lines = "".join(f"\n  {key}: {_distinct(values)}" for key, values in open_.items())
    example = " ".join(f"--curve {typed(key)}={typed(values[0])}" for key, values in open_.items())
    raise SymactError(f"{name} holds several curves; pick one by{lines}\nas in {example}")


def _rows_by_maturity(curve: _Curve, picks: Mapping[str, str]) -> dict[Fraction, int]:
    years, at = curve.maturities.in_years(picks.get("maturities")), curve.maturities.column
    rows: dict[Fraction, int] = {}
    for row in curve.rows:
        if rows.setdefault(years[row], row) != row:
            raise SymactError(
                f"{curve.sheet.place(row, at)}: the maturity {curve.sheet.rows[row][at]} comes "
                "twice, and no column tells the curves apart"
            )
    return dict(sorted(rows.items()))


def _rates(curve: _Curve, picks: Mapping[str, str]) -> dict[Fraction, Decimal]:
    sheet, rows = curve.sheet, _rows_by_maturity(curve, picks)
    cells = {maturity: sheet.rows[row][curve.column] for maturity, row in rows.items()}
    cells = {maturity: cell for maturity, cell in cells.items() if not is_missing(cell)}
    for gap in (maturity for maturity in rows if maturity not in cells and maturity < max(cells)):
        if picks.get("gaps") != "skip":
            raise SymactError(
                f"{sheet.place(rows[gap], curve.column)}: {quoted(curve.name)} has no rate at "
                f"maturity {gap}; --curve gaps=skip leaves such maturities out"
            )
    # A rate has no thousands, so any comma is a decimal one.
    marks = decimal_marks(cells.values()) or ["," if "," in "".join(cells.values()) else "."]
    mark = {"point": ".", "comma": ","}.get(picks.get("decimal", ""), marks[0])
    above = sheet.rows[: curve.rows[0]]
    rates, width = {}, max((len(trimmed(row)) for row in above), default=0)
    for maturity, cell in cells.items():
        row = rows[maturity]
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
    is_small = largest <= _HIGH_RATE and min(bare.values(), default=0) >= _LOW_RATE
    if not largest or (stated is None) == is_small:
        return stated or 1
    # A cell that shows 4% holds 0.04, and a heading may say "%" of it.
    doubt = "is high for a rate" if stated is None else "is low for a percentage"
    if stated is None and largest <= _HIGH_RATE:
        largest, doubt = min(bare.values()), "is low for a rate"
    raise SymactError(
        f"{curve.sheet.place(curve.rows[0], curve.column)}: {largest} in "
        f"{quoted(curve.name)} {doubt}; give --curve unit=100 for per cent, or --curve unit=1"
    )


def _effective(
    curve: _Curve, rates: dict[Fraction, Decimal], picks: Mapping[str, str]
) -> dict[Fraction, Fraction]:
    if "compounding" not in picks and _COMPOUNDING.search(_YEARLY.sub("", curve.wording)):
        raise SymactError(
            f"{curve.sheet.file} speaks of compounding; give --curve compounding=continuous, "
            "monthly, quarterly, semiannual or annual"
        )
    compounding = picks.get("compounding", "annual")
    if compounding == "continuous":
        yearly = (round(min(rate, Decimal(10)).exp() - 1, 18) for rate in rates.values())
    elif times := _TIMES_A_YEAR.get(compounding):
        yearly = ((1 + rate / times) ** times - 1 for rate in rates.values())
    else:
        raise SymactError(
            f"compounding is {', '.join(_TIMES_A_YEAR)}, continuous; not {compounding}"
        )
    return dict(zip(rates, map(Fraction, yearly), strict=True))
