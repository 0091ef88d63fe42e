"""A projection in a file: years down or across, with salaries, expenditure and maybe interest."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import median
from typing import Any

from symact.errors import LimitError, SymactError
from symact.formats.cells import (
    TOTAL,
    Stored,
    decimal_marks,
    folded,
    is_number,
    number,
    quoted,
    unflagged,
)
from symact.formats.grid import Sheet, sheets_in
from symact.formats.records.headings import Wanted
from symact.models.financing.projection import MAX_PROJECTED_YEARS, Projection

_TITLE_ROWS = 30
_ADJECTIVES = (
    r"(?:(?:total|aggregate|annual|projected|expected|assumed|gross|nominal|effective|contributory"
    r"|insurable|insured|covered|taxable|pensionable|calendar|fiscal|financial|projection) ?)*"
)
_HEADINGS = {
    "year": r"years?|yr|t|time|period|fy|jahr|annee|ano|anno|jaar",
    "salaries": r"salar(?:y|ies)(?: ?(?:bill|mass|base))?|wages?(?: ?(?:bill|base|sum))?|payroll"
    r"|earnings|contribution ?base|s|lohnsumme|lohne|masse salariale|salaires|salarios",
    "expenditure": r"(?:(?:benefit|pension)s? ?)?(?:expenditures?|outgo|outlays?|costs?|expenses?"
    r"|spending|payments)|benefits?(?: paid)?|pensions|b|ausgaben|depenses|prestations|gastos",
    "interest": r"interest(?: ?rates?)?|(?:rate ?of ?|investment ?)(?:interest|return)|returns?"
    r"|yield|discount ?rate|i|r|zins(?:satz)?|(?:taux d )?interet|(?:tasa de )?interes",
}
_SCALES = {
    "thousands": r"thousands?|'?000s?|k",
    "millions": r"millions?|mio|mn|m",
    "billions": r"billions?|bn|mrd",
}
_PERCENT = r"%|per ?cent|\bpct\b"
_UNITS = rf"\(.*?\)|\[.*?\]|\b(?:in|p a|eur|usd|gbp|{'|'.join(_SCALES.values())})\b|{_PERCENT}"
_YEAR = re.compile(
    r"(?i)(?:fy|year)? ?([0-9]{1,4})(?:[.,]0+)?"
    r"|(?:fy)? ?([0-9]{4})(?:[-/–](?:[0-9]{2}|[0-9]{4})|-[0-9]{2}-[0-9]{2}(?:[ T][0:]+)?)"
    r"|[0-9]{1,2}[./][0-9]{1,2}[./]([0-9]{4})"
)
_DOUBTFUL = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_HIGH_RATE, _HIGH_PERCENT = 0.25, 30  # a typical yearly rate above these is doubted


def _year(text: str) -> int | None:
    found = _YEAR.fullmatch(unflagged(text))
    return found and int(next(filter(None, found.groups())))


@dataclass
class _Table:
    sheet: Sheet
    top: int  # the row of headings
    places: dict[str, list[int]]
    notes: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, sheet: Sheet, wanted: Wanted) -> "_Table":
        """The row that names the most columns."""
        found = [
            cls(sheet, top, wanted.places(row[:MAX_PROJECTED_YEARS]))
            for top, row in enumerate(sheet.rows[:_TITLE_ROWS])
        ]
        return max(found, key=lambda table: table.score)

    @property
    def score(self) -> int:
        return len(self.places.keys() - {"interest"})

    def column(self, role: str) -> int:
        row, places = self.sheet.rows[self.top], self.places.get(role, [])
        where = self.sheet.place(self.top, 0)
        if not places:
            headings = ", ".join(quoted(heading[:30]) for heading in row[:12])
            advice = "; give a rate of interest, or" if role == "interest" else ";"
            advice += f" name one: --column {role}=HEADING"
            raise SymactError(f"{where}: no column is headed {role}, among {headings}{advice}")
        if len(places) > 1:
            totals = [place for place in places if folded(row[place]).startswith("total")]
            if len(totals) != 1:
                names = " and ".join(quoted(row[place]) for place in places[:5])
                raise SymactError(
                    f"{where}: {names} could each be the {role}; name one: --column {role}=HEADING"
                )
            self.notes.append(f"The {role} is the column {quoted(row[totals[0]])}.")
            places = self.places[role] = totals
        return places[0]

    def rows(self, columns: list[int]) -> dict[int, int]:
        """The row of each year. Notes and totals are passed over."""
        found: dict[int, int] = {}
        at = self.column("year")
        for row, cells in list(enumerate(self.sheet.rows))[self.top + 1 :]:
            year, where = _year(cells[at]), self.sheet.place(row, at)
            if year is None:
                is_data = any(is_number(cells[column]) for column in columns)
                if is_data and not any(map(TOTAL.fullmatch, (cells[at], cells[0]))):
                    raise SymactError(f"{where}: {quoted(cells[at])} is no year")
            elif found.setdefault(year, row) != row:
                raise SymactError(f"{where}: the year {year} comes twice")
            elif len(found) > MAX_PROJECTED_YEARS:
                raise LimitError(f"{self.sheet.file} has more than {MAX_PROJECTED_YEARS} years")
            elif not self.sheet.is_turned and any(cells[self._width :]):
                raise SymactError(f"{where}: this row has more values than there are headings")
        if not found:
            raise SymactError(f"{self.sheet.file} has no rows: no year is under its headings")
        for before, after in pairwise(sorted(found)):
            if after > before + 1:
                gap = f"years {before + 1} to {after - 1} are"
                gap = f"year {before + 1} is" if after == before + 2 else gap
                raise SymactError(f"{self.sheet.place(found[after], at)}: the {gap} missing")
        return dict(sorted(found.items()))

    @property
    def _width(self) -> int:
        """Under commas, a number with a comma in it would shift the rest of its row."""
        named = max(place for place, heading in enumerate(self.sheet.rows[self.top]) if heading)
        return named + 1 if self.sheet.delimiter == "," else self.sheet.width

    def heading(self, column: int, rows: list[int]) -> str:
        """With any line of units below it."""
        return folded(" ".join(row[column] for row in self.sheet.rows[self.top : min(rows)]))

    def mark(self, columns: list[int], rows: list[int]) -> str:
        cells = [(row, column) for row in rows for column in columns]
        if marks := decimal_marks(unflagged(self.sheet.rows[r][c]) for r, c in cells):
            return marks[0]
        for row, column in cells:
            text, delimiter = self.sheet.rows[row][column], self.sheet.delimiter
            found = None if isinstance(text, Stored) else _DOUBTFUL.fullmatch(text)
            if found and delimiter != "," and (found[1] == "," or delimiter == ";"):
                raise SymactError(
                    f"{self.sheet.place(row, column)}: {text} may mark thousands or decimals; "
                    "save numbers without grouping"
                )
        return "."

    def values(self, role: str, rows: list[int], mark: str) -> list[float]:
        found, column = [], self.column(role)
        for row in rows:
            text = self.sheet.rows[row][column]
            bare = text if isinstance(text, Stored) else unflagged(text.strip("$€£¥ "))
            if (value := number(bare, mark)) is None or (role != "interest" and "%" in text):
                problem = f"must be a number, not {quoted(text)}" if text else "is missing"
                raise SymactError(f"{self.sheet.place(row, column)}: {role} {problem}")
            found.append(float(value))
        return found

    def interest(self, rows: list[int], mark: str) -> list[float]:
        values, column = self.values("interest", rows, mark), self.column("interest")
        texts = [self.sheet.rows[row][column] for row in rows]
        bare = [abs(v) for v, text in zip(values, texts, strict=True) if v and "%" not in text]
        typical, where = median(bare or [0]), self.sheet.place(self.top, column)
        is_percent = bool(re.search(_PERCENT, self.heading(column, rows)))
        if is_percent and 0 < typical < _HIGH_RATE and isinstance(texts[0], Stored):
            is_percent = False  # a cell that shows 4% holds 0.04
            self.notes.append(f"Interest such as {typical:g} is read as {typical:.4%}.")
        elif is_percent and 0 < typical < _HIGH_RATE:
            self.notes.append(f"Interest such as {typical:g} is read as {typical:g}%, as headed.")
        elif not is_percent and typical >= 1 and max(bare) <= _HIGH_PERCENT:
            is_percent = True
            self.notes.append(f"Interest such as {typical:g} is read as {typical:g}%.")
        elif not is_percent and (typical > _HIGH_RATE or max(bare, default=0) >= 1):
            raise SymactError(
                f"{where}: interest of {max(bare):g} may be a rate, a percentage or an amount; "
                'write each rate with %, or head the column "interest (%)"'
            )
        pairs = zip(values, texts, strict=True)
        return [v / 100 if is_percent and "%" not in text else v for v, text in pairs]

    def note_unused(self, columns: list[int], rows: list[int]) -> None:
        """Another column of numbers may be a cost that belongs in the expenditure."""
        headings, first = self.sheet.rows[self.top], self.sheet.rows[rows[0]]
        taken = {*columns, self.column("year"), *self.places.get("interest", ())}
        unused = [h for n, h in enumerate(headings) if h and n not in taken and is_number(first[n])]
        if unused:
            salaries, expenditure = (quoted(headings[place]) for place in columns[:2])
            self.notes.append(
                f"Salaries are {salaries} and expenditure is {expenditure}. "
                f"Not used: {', '.join(map(quoted, unused[:12]))}."
            )

    def require_one_scale(self, columns: list[int], rows: list[int]) -> None:
        headings = [self.heading(column, rows).replace("_", " ") for column in columns]
        scales = {
            name
            for name, form in _SCALES.items()
            for h in headings
            if re.search(rf"\b({form})\b", h)
        }
        if len(scales) > 1 or any(re.search(_PERCENT, heading) for heading in headings):
            raise SymactError(
                f"{self.sheet.place(self.top, columns[0])}: salaries and expenditure must be "
                f"amounts in one unit, unlike {' and '.join(map(quoted, headings))}"
            )


def _table(name: str, wanted: str | None, named: Wanted) -> _Table:
    sheets = sheets_in(name)
    if wanted is not None and not any(sheet.name for sheet in sheets):
        raise SymactError(f"{name} is no workbook, so has no sheet to choose")
    chosen = [s for s in sheets if s.rows and (wanted is None or folded(s.name) == folded(wanted))]
    if not chosen:
        titles = ", ".join(sheet.name for sheet in sheets)
        problem = "is empty" if wanted is None else f"has no sheet {quoted(wanted)}, only {titles}"
        raise SymactError(f"{name} {problem}")
    tables = [
        max((_Table.of(way, named) for way in (s, s.turned())), key=lambda table: table.score)
        for s in chosen
    ]
    if len(whole := [table.sheet.name for table in tables if table.score == 3]) > 1:
        raise SymactError(f"{name} has several projections: {', '.join(whole)}; choose a sheet")
    return max(tables, key=lambda table: table.score)


def projection_in(
    name: str, interest: Any, sheet: str | None, headings: Mapping[str, str]
) -> Projection:
    for role in headings.keys() - _HEADINGS.keys():
        raise SymactError(f"a column is one of {', '.join(_HEADINGS)}, not {role!r}")
    usual = {role: f"{_ADJECTIVES}(?:{form})(?: t)?" for role, form in _HEADINGS.items()}
    given = {role: str(heading) for role, heading in headings.items()}
    table = _table(name, sheet, Wanted(usual, given, ignored=f"{_UNITS}|[0-9]"))
    table.column("year")
    amounts = [table.column("salaries"), table.column("expenditure")]
    columns = amounts if interest is not None else [*amounts, table.column("interest")]
    by_year = table.rows(amounts)
    rows = list(by_year.values())
    table.require_one_scale(amounts, rows)
    table.note_unused(columns, rows)
    mark = table.mark(columns, rows)
    salaries, expenditure = (table.values(role, rows, mark) for role in ("salaries", "expenditure"))
    if interest is not None and "interest" in table.places:
        table.notes.append("The given interest takes the place of the file's.")
    rates = table.interest(rows, mark) if interest is None else interest
    try:
        found = Projection(salaries, expenditure, rates, min(by_year))
    except SymactError as error:
        raise SymactError(f"{name}: {error}") from None
    found.notes = tuple(table.notes)
    return found
