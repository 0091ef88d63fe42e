"""Finding the maturities in a sheet of interest rates, and whether they count years or months."""

import re
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import chain, pairwise

from symact.errors import SymactError
from symact.formats.cells import folded, is_number, quoted
from symact.formats.grid import Sheet

_YEARS = r"years?|yrs?|jahren?|jahr|ans?|annees?|anos?|ann[oi]|jaar|jaren|ar"
_MONTHS = r"months?|mths?|mos?|mois|monate?n?|mes(?:es|e|i)?|maand(?:en)?|man[ae]d(?:er)?"
_MATURITY = re.compile(
    r"(?:(?:sr|sveny|spot|year|y)[_ ]?)?(?:(?P<years>[0-9]+)y(?=[0-9]+m$))?"
    rf"(?P<count>[0-9]{{1,4}}(?:[.,][0-9]+)?) ?-?(?:(?P<months>m|{_MONTHS})|y|j|{_YEARS})?\.?"
)
# Central banks list forward rates, par yields and parameters among the spot rates.
_OTHER_SERIES = re.compile(r"(?:if|py|sven(?:py|1?f)|beta|tau)_?[0-9].*")
_TERM = "matur|term|tenor|durat|horizon|ttm|laufzeit|looptijd|loptid|echeance|plazo|scadenza"
_NAMES = (  # the vaguest first
    re.compile("^[tn]$"),
    re.compile(rf"\b(?:{_YEARS}|{_MONTHS}|quarters?)\b"),
    re.compile(_TERM),
)
_ROW_NUMBER = re.compile(r"(?:row ?)?(?:id|no|nr|num|number|#)\.?|row|index|obs|line")
_DATE = re.compile(r"[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{2,4}")
_CALENDAR_YEAR = re.compile(r"(?:19|2[01])[0-9]{2}")
_PER_YEAR = {"years": 1, "quarters": 4, "months": 12}
_UNITS = {
    "years": _YEARS,
    "months": rf"{_MONTHS}|(?<=[(\[])m(?=[)\]])",
    "quarters": "quarters?|quartale?|trimestr[ei]s?",
    "days": r"(?<=[(\[])[dw](?=[)\]])|days?|weeks?|"
    r"tagen?|wochen|jours|semaines|dias|giorni|dagen|dagar",
}
_SHORTER = re.compile(
    r"(?<!compounded )(?<!convertible )"
    r"\b(?:monthly|quarterly|monatlich|mensu[ae]l|trimestr(?:al|iel)|(?:by|in) (?:month|quarter))"
    r"(?! (?:average|mean))"  # of the daily rates
    r"(?!\w* compound)"
)
_LONGEST = 150  # years, unless a heading says so
_COLUMNS, _WIDEST = 20, 200  # in which the first maturities, and any, are looked for


@lru_cache(maxsize=4096)
def _maturity(cell: str) -> Fraction | None:
    if hundredths := re.fullmatch("ZC([0-9]{3,4})YR", cell):  # the Bank of Canada's headings
        return Fraction(int(hundredths[1]), 100)
    found = _MATURITY.fullmatch(folded(cell[:40]))
    if found is None:
        return None
    count = Fraction(found["count"].replace(",", "."))
    months = (count if found["months"] else 12 * count) + 12 * int(found["years"] or 0)
    # A month is 0.0833 years to a spreadsheet.
    return Fraction(round(months), 12) if abs(months - round(months)) < 0.05 else months / 12


@dataclass(frozen=True)
class Maturities:
    """A column of them. `counts` has the number in each row, as if a bare one were years."""

    sheet: Sheet
    column: int
    counts: dict[int, Fraction]
    rates: range = range(0)  # the columns beside it
    start: int = 0  # the first column of its table

    @property
    def above(self) -> list[list[str]]:
        """The rows of titles and headings."""
        rows = self.sheet.rows[: min(self.counts)]
        return [row for row in rows if not _OTHER_SERIES.fullmatch(folded(row[self.column]))]

    @property
    def headings(self) -> list[str]:
        """From the nearest upward. A long text is a title."""
        texts = [folded(spaced(row[self.column])) for row in self.above]
        filled = [text.replace("_", " ") for text in texts[::-1] if text]
        return filled[:1] + [text for text in filled[1:] if len(text.split()) < 5]

    @cached_property
    def rank(self) -> int:
        """How plainly the cells or their heading say what they are: 0 if not at all."""
        if not any(is_number(self.sheet.rows[row][self.column]) for row in self.counts):
            return len(_NAMES) + 1
        heading = next(iter(self.headings), "")
        return max((n for n, name in enumerate(_NAMES, 1) if name.search(heading)), default=0)

    @property
    def rises(self) -> int:
        count = sum(a < b for a, b in pairwise(self.counts.values()))
        return count if 2 * count >= len(self.counts) - 1 else 0

    @property
    def merit(self) -> tuple[bool, int]:
        return self.rank > 0, self.rises

    def has_numbers(self, columns: range) -> bool:
        return any(is_number(self.sheet.rows[row][c]) for row in self.counts for c in columns)

    def in_years(self, unit: str | None) -> dict[int, Fraction]:
        """The maturity of each row. `unit` is what the user says that bare numbers count."""
        self._refuse_strays()
        bare = {r: n for r, n in self.counts.items() if is_number(self.sheet.rows[r][self.column])}
        unit = unit or (self._unit(list(bare.values())) if bare else "years")
        if unit not in _PER_YEAR:
            raise SymactError(f"maturities count {', '.join(_PER_YEAR)}; not {unit}")
        return self.counts | {row: count / _PER_YEAR[unit] for row, count in bare.items()}

    def _unit(self, counts: list[Fraction]) -> str:
        for heading in self.headings:
            for unit, words in _UNITS.items():
                if re.search(rf"\b(?:{words})\b", heading):
                    return unit
        if title := self._title_of_shorter_periods():
            raise SymactError(
                f"{self.sheet.place(min(self.counts), self.column)}: under {quoted(title)} the "
                "maturities may not count years; give --curve maturities=months, quarters or years"
            )
        if _look_like_months(counts):
            raise SymactError(
                f"{self.sheet.place(min(self.counts), self.column)}: the maturities up to "
                f"{max(counts)} may count months; give --curve maturities=months or years"
            )
        return "years"

    def _title_of_shorter_periods(self) -> str:
        """A title may call the maturities monthly, or only the publication."""
        texts = (cell for row in self.above for cell in row)
        return next((text for text in texts if _SHORTER.search(folded(spaced(text)))), "")

    def _refuse_strays(self) -> None:
        last, rows = max(self.counts), self.sheet.rows
        for row in range(min(self.counts), min(last + 2, len(rows))):
            cell = rows[row][self.column]
            if row in self.counts or _maturity(cell) == 0 or _OTHER_SERIES.fullmatch(folded(cell)):
                continue
            is_inside = row < last or cell[:1].isdigit()
            if is_inside and any(is_number(rows[row][c]) for c in self.rates):
                where = self.sheet.place(row, self.column)
                raise SymactError(f"{where}: {quoted(cell)} is no maturity")


def spaced(heading: str) -> str:
    """With a space between the words of "TermMonths"."""
    return re.sub("(?<=[a-z]{2})(?=[A-Z][a-z])", " ", heading)


def _look_like_months(counts: list[Fraction]) -> bool:
    whole_years = sum(n % 12 == 0 for n in counts)
    is_by_quarters = {3, 6} <= {*counts} and {4, 5, 10}.isdisjoint(counts)
    return max(counts) > _LONGEST or whole_years > max(1, len(counts) / 3) or is_by_quarters


def calendar_years_in(sheet: Sheet) -> list[tuple[int, int]]:
    """The places of the first column, or else row, of rising calendar years."""
    for way in (sheet, sheet.turned()):
        for c in range(min(way.width, _COLUMNS)):
            rows = [r for r, row in enumerate(way.rows) if _CALENDAR_YEAR.fullmatch(row[c])]
            if len(rows) > 1 and all(way.rows[a][c] < way.rows[b][c] for a, b in pairwise(rows)):
                return [(c, r) if way.is_turned else (r, c) for r in rows]
    return []


def counted_from(sheet: Sheet, start: str) -> Sheet:
    """With maturities for calendar years, where time 0 is the end of the year `start`."""
    if not _CALENDAR_YEAR.fullmatch(start):
        raise SymactError(f"start is the year at whose end the curve begins, not {quoted(start)}")
    rows = [list(row) for row in sheet.rows]
    for r, c in calendar_years_in(sheet):
        if (years := int(rows[r][c]) - int(start)) < 0:
            raise SymactError(f"{sheet.place(r, c)}: {rows[r][c]} comes before the start, {start}")
        rows[r][c] = f"{years}Y"
    return replace(sheet, rows=rows)


def maturities_in(sheet: Sheet) -> list[Maturities]:
    """One for each table, in the sheet or in the sheet turned."""
    ways = filter(None, map(_side_by_side, (sheet, sheet.turned())))
    found = max(ways, key=lambda found: found[0].merit, default=[])
    parts = _stacked(found[0]) if found and not found[0].sheet.is_turned else []
    return [each for part in parts for each in _side_by_side(part)] if len(parts) > 1 else found


def _side_by_side(sheet: Sheet) -> list[Maturities]:
    """Rates reach to the next column of maturities. Of neighbours, the best named counts."""
    found = [m for c in range(min(sheet.width, _WIDEST)) if (m := _in_column(sheet, c))]
    first = max(found[:_COLUMNS], key=lambda each: each.rank, default=None)
    if first is None or first.column >= _COLUMNS:
        return []
    tables = [each for each in found if each.rank > 1 and each.rises]
    groups: list[list[Maturities]] = []
    for each in tables if first in tables else [first]:
        if groups and not each.has_numbers(range(groups[-1][-1].column + 1, each.column)):
            groups[-1].append(each)
        else:
            groups.append([each])
    ends = [*(group[0].column for group in groups[1:]), sheet.width]
    return [
        replace(
            max(group, key=lambda each: each.rank),
            rates=range(group[-1].column + 1, end) or range(group[0].column * (len(groups) == 1)),
            start=0 if group is groups[0] else group[0].column,
        )
        for group, end in zip(groups, ends, strict=True)
    ]


def _in_column(sheet: Sheet, column: int) -> Maturities | None:
    counts = {r: n for r, row in enumerate(sheet.rows) if (n := _maturity(row[column]))}
    filled = [r for r in counts if any(sheet.rows[r][column + 1 :] or sheet.rows[r][:-1])]
    # A number alone in its row is a title or a footnote, unless the maturities rise on from it.
    while filled and counts.get(filled[0] - 1, counts[filled[0]]) < counts[filled[0]]:
        filled.insert(0, filled[0] - 1)
    counts = {r: counts[r] for r in filled}
    rates = sum((12 * count).denominator > 1 for count in counts.values())
    if not counts or 2 * rates >= len(counts) or max(counts.values()) > 12 * _LONGEST:
        return None
    found = Maturities(sheet, column, counts)
    is_likely = len(set(counts.values())) > 1 and column + 1 < sheet.width
    return found if found.rank or (is_likely and not _numbers_the_rows(found)) else None


def _numbers_the_rows(found: Maturities) -> bool:
    """By its heading, or since dates beside it say when each rate falls due."""
    if _ROW_NUMBER.fullmatch(next(iter(found.headings), "")):
        return True
    columns = zip(*(found.sheet.rows[row] for row in found.counts), strict=True)
    return any(all(map(_DATE.match, cells)) and len({*cells}) == len(cells) for cells in columns)


def _stacked(found: Maturities) -> list[Sheet]:
    """A new table begins where the maturities start again under some text."""
    sheet, steps = found.sheet, pairwise(found.counts.items())
    starts = [
        a + 1
        for (a, before), (b, after) in steps
        if after < before and b > a + 1 and not any(map(is_number, chain(*sheet.rows[a + 1 : b])))
    ]
    spans = pairwise([0, *starts, len(sheet.rows)])
    return [replace(sheet, rows=sheet.rows[a:b], lines=sheet.lines[a:b]) for a, b in spans]
