"""Which column of a file or a frame gives each variable, and what its cells say."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta

from sympy import Expr, Symbol

from symact.errors import SymactError
from symact.formats.cells import folded
from symact.formats.records.columns import Column, DateColumn, NumberColumn, Source, decimal_named
from symact.formats.records.dates import DateStyle, day_readings
from symact.formats.records.formulas import VALUE, Formulas
from symact.formats.records.headings import Wanted, listed_headings
from symact.formats.records.table_files import ByRow
from symact.formats.tables.picks import read_unit
from symact.formats.tables.vocabulary import sexes_in, smoker_in
from symact.notation.dates import years
from symact.notation.variables import RATES, i


@dataclass(frozen=True)
class Reading:
    """What the user says of the columns. Each of `dates` is a style, or COLUMN=STYLE.

    Each of `units` is COLUMN=UNIT, by which the bare numbers of that column are divided.
    """

    headings: Mapping[str, str] = field(default_factory=dict)
    decimal: str | None = None
    dates: Sequence[str] = ()
    units: Sequence[str] = ()
    is_python: bool = False

    def unit(self, *names: str) -> int | None:
        pairs = (each.rpartition("=") for each in self.units)
        own = (unit for name, _, unit in pairs if folded(name) in map(folded, names))
        return next(map(read_unit, own), None)

    def date_style(self, *names: str) -> DateStyle:
        pairs = [each.rpartition("=") for each in self.dates]
        own = [style for name, _, style in pairs if folded(name) in map(folded, names)]
        return DateStyle.of([*(style for name, _, style in pairs if not name), *own])


def variables_of(formulas: Formulas) -> set[Symbol]:
    """Those that need a column."""
    law, needed, earlier = formulas.basis.survival, set[Symbol](), set[Symbol]()
    for name, expr in formulas.results.items():
        needed |= (expr.free_symbols | (set() if law is None else law.free_symbols)) - earlier
        earlier.add(Symbol(name))
    tested = {formulas.texts[flag][0] for flag in needed & formulas.texts.keys()}
    fixed = {*formulas.point, *([] if formulas.basis.i is None else [i])}
    return (needed - formulas.texts.keys() | tested) - fixed


def choices_of(formulas: Formulas) -> list[ByRow]:
    requests = formulas.tables.stand_ins.values()
    return list(dict.fromkeys(choice for request in requests for choice in request.by_row))


def wanted_by(formulas: Formulas, reading: Reading, more: Iterable[str] = ()) -> Wanted:
    """Every name that may be in the header, which shows where the header is."""
    names = [*map(str, variables_of(formulas)), *(each.column for each in choices_of(formulas))]
    return Wanted.named([*names, *more], reading.headings)


def place_of(source: Source, heading: str, wanted_for: str) -> int:
    places = Wanted.named([heading]).single(source.header, source.name)
    if not places:
        raise SymactError(
            f"{wanted_for}: {source.name} has no column {heading!r}; its headings are: "
            + listed_headings(source.header)
        )
    return places[heading]


class Inputs:
    def __init__(self, formulas: Formulas, source: Source, reading: Reading) -> None:
        self.source, self.reading = source, reading
        if not source.header:
            raise SymactError(f"{source.name} needs a header line and at least one row")
        needed = variables_of(formulas)
        self._refuse_twice(formulas, needed)
        self.rate: Expr = i  # or v, d or delta, if the file has that column instead
        self.places = self._places(needed, formulas.given)
        self.choices = {
            each: place_of(
                source, reading.headings.get(each.column, each.column), f"@{each.column}"
            )
            for each in choices_of(formulas)
        }
        spans = (span for expr in formulas.results.values() for span in expr.atoms(years))
        self.dates = {part for span in spans for part in span.args}
        known = {*map(str, needed), *(each.column for each in self.choices)}
        for name in reading.headings.keys() - known:
            raise SymactError(f"--column: {name} is no variable that still needs a value")
        self._check_styles()
        self._check_units()
        self.columns: dict[Symbol, Column] = {}
        self._sex_letters: dict[int, list[str]] = {}

    def _refuse_twice(self, formulas: Formulas, needed: set[Symbol]) -> None:
        headings = [heading.strip() for heading in self.source.header]
        used = {name for expr in formulas.results.values() for name in expr.free_symbols}
        unused = formulas.point.keys() - used
        for name in (formulas.given - unused) | ({i} & used - needed):
            if str(name) in headings:
                raise SymactError(f"{name} is given twice, once by a column of {self.source.name}")
        for name in (formulas.results.keys() - {VALUE}) & {*headings}:
            raise SymactError(f"{self.source.name} has a column {name}; rename the result")

    def _places(self, needed: set[Symbol], given: set[Expr]) -> dict[Symbol, int]:
        source, headings = self.source, self.reading.headings
        for name, heading in headings.items():
            place_of(source, heading, f"--column {name}")
        names = [*map(str, needed | given)]
        found = Wanted.named(names, headings).places(source.header)
        if i in needed and "i" not in headings:
            # Only the very letter counts: a column named D or V is more likely data than a rate.
            exact = [heading.strip() for heading in source.header]
            if len(rates := [name for name in RATES if name in exact]) > 1:
                raise SymactError(f"i is given twice, once by a column of {source.name}")
            if rates and rates != ["i"]:
                self.rate, found["i"] = RATES[rates[0]], [exact.index(rates[0])]
        for name in sorted(map(str, needed)):
            if name not in found:
                raise SymactError(self._missing(name))
            if len(found[name]) > 1:
                raise SymactError(f"{source.name} has two columns named {name}")
        return {symbol: found[str(symbol)][0] for symbol in sorted(needed, key=str)}

    def _missing(self, name: str) -> str:
        if self.reading.is_python:
            option, naming = "the basis" if name == "i" else "at=", f"columns={{{name!r}: HEADING}}"
        else:
            option, naming = "--interest" if name == "i" else "--at", f"--column {name}=HEADING"
        return (
            f"{self.source.name} has no column '{name}', and {option} does not give it; "
            f"its headings are: {listed_headings(self.source.header)}. {naming} names one"
        )

    def _check_styles(self) -> None:
        decimal_named(self.reading.decimal)
        dated = self.dates & self.places.keys()
        names = [*map(str, dated), *(self.source.header[self.places[each]] for each in dated)]
        for name, _, style in (each.rpartition("=") for each in self.reading.dates):
            DateStyle.of([style])
            if name and folded(name) not in map(folded, names):
                raise SymactError(f"{name} is no column of dates, so cannot be {style}")

    def _check_units(self) -> None:
        numbers = self.places.keys() - self.dates
        names = [*map(str, numbers), *(self.source.header[self.places[each]] for each in numbers)]
        for each in self.reading.units:
            if folded(each.rpartition("=")[0]) not in map(folded, names):
                raise SymactError(f"the unit {each} names no column of numbers, as i=100 would")

    def column(self, variable: Symbol) -> Column:
        """The reader of a variable's numbers or dates."""
        if variable not in self.columns:
            source, place, reading = self.source, self.places[variable], self.reading
            if variable in self.dates:
                style = reading.date_style(str(variable), source.header[place])
                self.columns[variable] = DateColumn(source, place, style, reading.is_python)
            else:
                column = NumberColumn(source, place, reading.decimal, reading.is_python)
                column.unit = reading.unit(str(variable), source.header[place])
                self.columns[variable] = column
        return self.columns[variable]

    def label(self, choice: ByRow, cell: str, place: int) -> str:
        """What a cell picks, or nothing if it is empty or none of the stated codes."""
        cell = cell.strip()
        if choice.codes:
            return dict(choice.codes).get(folded(cell), "")
        if choice.key == "year" and (year := _year_of(cell)):
            return year
        is_letter = choice.key == "sex" and folded(cell) == "m"
        return usual_spelling(choice.key, cell, self._letters_beside(place) if is_letter else ())

    def _letters_beside(self, place: int) -> list[str]:
        """M is male beside F, but female beside the H of Spanish and Portuguese files."""
        if place not in self._sex_letters:
            others = (cell.strip() for _, cell in self.source.whole_column(place))
            letters = (cell for cell in others if len(cell) == 1 and cell not in "mM")
            first = next((cell for cell in letters if sexes_in([cell])[cell]), None)
            self._sex_letters[place] = [] if first is None else [first]
        return self._sex_letters[place]


def usual_spelling(key: str, cell: str, others: Iterable[str] = ()) -> str:
    """male for M or Männer, and so on. Beside an H among the `others`, M is mujer."""
    if key == "sex":
        return sexes_in([cell, *others])[cell] or cell
    return (smoker_in(cell) or cell) if key == "smoker" else cell


def _year_of(cell: str) -> str:
    """A year, or that of a date. The order of day and month does not matter to it."""
    if found := re.fullmatch(r"([12][0-9]{3})(\.0+)?", cell):
        return found[1]
    try:
        days = next(iter(day_readings(cell).values()), None)
    except SymactError:
        return ""
    return "" if days is None else str((date(1970, 1, 1) + timedelta(days)).year)
