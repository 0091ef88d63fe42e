"""A workbook with live formulas: the rates, the columns computed from them, and the values."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import xlsxwriter
from xlsxwriter.utility import xl_col_to_name

from symact.compiling.exporting.cells import ROW, Workings, label_of, spelled_out, values_of
from symact.compiling.exporting.statement import program_for, statement
from symact.compiling.function import CompiledFormula
from symact.compiling.program.nodes import NAN, Node, ordered, where
from symact.compiling.program.parts import Column, Table
from symact.compiling.program.runtime import points_of
from symact.compiling.program.source import Names
from symact.errors import LimitError, RowError, SymactError
from symact.limits import MAX_EXPORT_CELLS, tick

_MOST_ROWS, _MOST_COLUMNS, _LONGEST_FORMULA = 1_048_575, 16_000, 8000  # as Excel has them
_GUIDE = (
    "The sheet Values has a row for each case, with its workings to the right. Change a rate on "
    "this sheet or in a table, and the columns and the values follow. #N/A marks a row that breaks "
    "a condition, or that needs a rate, a difference in age or a part of a year for which there is "
    "no column."
)


@dataclass(frozen=True)
class Cases:
    """The columns of a file under their headings. That of a variable has numbers, others text."""

    headings: Sequence[str]
    columns: Sequence[Any]
    places: Sequence[int]  # of the variables of the function among them
    result: str


def write_workbook(function: CompiledFormula, cases: Cases, path: Path) -> None:
    given = [np.asarray(cases.columns[place], dtype=float) for place in cases.places]
    pairs = zip(function.variables, given, strict=True)
    whole = frozenset(name for name, c in pairs if (c == np.floor(c)).all() and str(name) != "i")
    program = program_for(function, whole)
    result = where(program.valid & program.accurate, program.value, NAN)
    with np.errstate(all="ignore"), xlsxwriter.Workbook(str(path)) as book:
        writer = _Writer(book, dict(zip(program.inputs, given, strict=True)), result)
        writer.confirm(function(*given))
        writer.write(statement(function), cases)


class _Sheet:
    """A column of the program, with a row for each key, point of its phases and position."""

    def __init__(self, column: Column, name: str, keys: list[tuple[float, ...]]) -> None:
        self.column, self.name, self.keys, self.first = column, name, keys, 0
        self.results = spelled_out([column.term, *filter(None, [column.scale])], lambda _: 0)
        self.values: dict[Node, Any] = {}

    @property
    def run(self) -> int:
        return self.column.last - self.first + 1

    @property
    def size(self) -> int:
        return len(self.keys) * math.prod(self.column.points) * self.run

    def compute(self, look_up: Any) -> None:
        column = self.column
        blocks = [
            (*key, *at) for key in self.keys for at in product(*map(points_of, column.points))
        ]
        others = np.repeat(np.reshape(blocks, (len(blocks), -1)), self.run, axis=0).T
        positions = np.tile(np.arange(self.first, column.last + 1.0), len(blocks))
        given = dict(zip(column.parameters, [positions, *others], strict=True))
        self.values = values_of(self.results, given, look_up)
        terms = np.where(positions < column.last, self.values[self.results[0]], 0)
        terms = terms.reshape(-1, self.run)
        if start := int(np.isfinite(terms).any(axis=0).argmax()):  # the first age of the table
            self.first = start
            return self.compute(look_up)
        self.totals = self.read = np.cumsum(terms[:, ::-1], axis=1)[:, ::-1].ravel()
        if column.scale is not None:
            self.read = np.where(self.totals == 0, 0, self.totals / self.values[self.results[1]])
        return None


class _Writer:
    def __init__(self, book: Any, given: dict[Node, Any], result: Node) -> None:
        self.book, self.given, self.names = book, given, Names(["interest"])
        self.size = len(next(iter(given.values()), [0]))
        self.bold = book.add_format({"bold": True})
        self.marked = book.add_format({"bg_color": "#FFF2CC"})
        self.sheets = self._columns([each for each in ordered([result]) if each.op == "read"])
        (self.result,) = spelled_out([result], lambda column: self.sheets[column].first)
        self._count(self.size, [self.result])
        self.values = values_of([self.result], given, self._look_up)
        terms = [result for sheet in self.sheets.values() for result in sheet.results]
        self.nodes = list(ordered([self.result, *terms]))
        tables = [each.data for each in self.nodes if each.op == "entry"]
        tables = [*(table.rates for table in tables if table.rates is not None), *tables]
        self.tables = {t: self.names.new(f"{t.name}_table") for t in dict.fromkeys(tables)}
        self.rates: dict[tuple[str, float], str] = {}  # the cell of each rate that rows name

    def _columns(self, reads: list[Node]) -> dict[Column, _Sheet]:
        self.cells, keys = 0, dict[Column, dict[tuple[float, ...], None]]()
        for read in reads:
            own = read.args[1 : 1 + len(read.data.keys)]
            found = values_of(own, self.given, self._look_up)
            rows = zip(*(self._full(found[key]).tolist() for key in own), strict=True)
            keys.setdefault(read.data, {}).update(dict.fromkeys(rows if own else [()]))
        sheets = {c: _Sheet(c, self.names.new(f"{c.name}_column"), sorted(keys[c])) for c in keys}
        for sheet in sheets.values():
            self._count(sheet.size, sheet.results)
        for sheet in sheets.values():
            sheet.compute(self._look_up)
        return sheets

    def _count(self, rows: int, results: list[Node]) -> None:
        inputs = {each: "AA11" for each in ordered(results) if each.op == "input"}
        width = len(Workings(results, inputs, lambda _: "AA11", lambda _: "name").cells) + 2
        self.cells += rows * width
        if self.cells > MAX_EXPORT_CELLS or rows > _MOST_ROWS or width > _MOST_COLUMNS:
            raise LimitError(
                f"the workbook would need more than {MAX_EXPORT_CELLS:,} formulas; export fewer "
                "rows, rates or differences in age, or export a .py module"
            )

    def _full(self, value: Any, size: int | None = None) -> Any:
        return np.broadcast_to(value, size or self.size)

    def _look_up(self, each: Node, args: list[Any]) -> Any:
        if each.op == "block":
            numbers = {key: n + 1.0 for n, key in enumerate(self.sheets[each.data].keys)}
            rows = zip(*(self._full(arg).tolist() for arg in args), strict=True)
            return np.array([numbers.get(row, np.nan) for row in rows])
        is_entry = each.op == "entry"
        table = each.data.values.ravel() if is_entry else self.sheets[each.data].read
        found = table.take(np.intp(np.nan_to_num(args[0])) - (not is_entry), mode="clip")
        return np.where(np.isnan(args[0]), np.nan, found)

    def _range_of(self, each: Node) -> str:
        if each.op == "entry":
            return self.tables[each.data]
        return self.sheets[each.data].name + "_keys" * (each.op == "block")

    def confirm(self, expected: Any) -> None:
        """A sheet cannot test its interpolation, so each of its values is compared here."""
        found, expected = self._full(self.values[self.result]), self._full(expected)
        allowed = 1e-10 * np.abs(expected) + 1e-12 * max(1, np.abs(expected).max())
        for row in np.flatnonzero(~(np.abs(found - expected) <= allowed))[:1]:
            reason = "this row cannot be exported: it lies outside the columns, or loses its digits"
            raise RowError(reason, (int(row),))

    def write(self, stated: list[tuple[str, str]], cases: Cases) -> None:
        basis, values = self.book.add_worksheet("Basis"), self.book.add_worksheet("Values")
        self._basis(basis, stated)
        self._values(values, cases)
        shapes = dict.fromkeys((t.values.shape, t.first_entry) for t in self.tables)
        for number, shape in enumerate(shapes, 1):
            alike = [t for t in self.tables if (t.values.shape, t.first_entry) == shape]
            self._tables(self.book.add_worksheet("Tables" + str(number) * (number > 1)), alike)
        for sheet in self.sheets.values():
            self._column(self.book.add_worksheet(sheet.name), sheet)

    def _basis(self, page: Any, stated: list[tuple[str, str]]) -> None:
        wrapped, row = self.book.add_format({"text_wrap": True, "valign": "top"}), 0
        marked = self.book.add_format({"bg_color": "#FFF2CC", "align": "left"})
        page.set_column(0, 0, 12, self.book.add_format({"bold": True, "valign": "top"}))
        page.set_column(1, 1, 110)
        for each in (each for each in self.nodes if each.op in ("constant", "level")):
            is_level = each.op == "level"
            for value in np.unique(self.values[each]).tolist() if is_level else [each.data[1]]:
                page.write_string(row, 0, each.data if is_level else "Interest")
                page.write_number(row, 1, value, marked)
                row += 1
                if is_level:
                    self.rates[each.data, value] = f"Basis!$B${row}"
                else:
                    self.book.define_name("interest", f"=Basis!$B${row}")
        for number, (heading, words) in enumerate([*stated, ("Use", _GUIDE)], row + bool(row)):
            page.write_string(number, 0, heading)
            page.write_string(number, 1, words[:32_000], wrapped)
            page.set_row(number, 16 * (len(words) // 105 + 1))
        page.fit_to_pages(1, 0)

    def _values(self, page: Any, cases: Cases) -> None:
        labels = {each.args[0]: each.data for each in self.nodes if each.op == "level"}
        inputs, end = dict(zip(cases.places, self.given, strict=True)), len(cases.columns)
        for place, (heading, column) in enumerate(zip(cases.headings, cases.columns, strict=True)):
            if place in inputs:
                self._numbers(page, place, heading, column, labels.get(inputs[place], ""))
                continue
            page.write_string(0, place, heading, self.bold)
            for row, words in enumerate(column, 1):
                page.write_string(row, place, words)
        given = {each: _cell(place) for place, each in inputs.items()}
        workings = Workings([self.result], given, lambda n: _cell(end + 2 + n), self._range_of)
        cells = [(each, text) for each, text in workings.cells if each is not self.result]
        own = f"IFERROR({dict(workings.cells).get(self.result, workings[self.result])},NA())"
        self._formulas(page, end, cases.result, own, self._full(self.values[self.result]))
        self._workings(page, end + 2, cells, self.values, self.size)
        page.set_column(0, end + 1, 14)
        page.set_column(end, end, 18, self.bold)

    def _numbers(self, page: Any, place: int, heading: str, column: Any, label: str = "") -> None:
        """A rate refers to its cell in the basis."""
        page.write_string(0, place, heading, self.bold)
        for row, value in enumerate(np.asarray(column, dtype=float).tolist(), 1):
            if (label, value) in self.rates:
                page.write_formula(row, place, self.rates[label, value], None, value)
            else:
                page.write_number(row, place, value)

    def _formulas(self, page: Any, place: int, heading: str, text: Any, values: Any) -> None:
        """`text` is the formula of every row, or a function of the row's number."""
        tick()
        page.write_string(0, place, heading, self.bold)
        for row, value in enumerate(values.tolist(), 1):
            formula = text(row + 1) if callable(text) else text.replace(ROW, str(row + 1))
            if len(formula) > _LONGEST_FORMULA:
                raise SymactError("the formula cannot be exported: it is too long for a cell")
            page.write_formula(row, place, formula, None, value if math.isfinite(value) else "#N/A")

    def _workings(
        self, page: Any, start: int, cells: Iterable[Any], values: Mapping[Node, Any], size: int
    ) -> None:
        page.freeze_panes(1, 0)
        for place, (each, text) in enumerate(cells, start):
            is_test = each.op in ("&", "|", "<", "<=", "==")
            heading = each.name or ("check" if is_test else "step")
            self._formulas(page, place, heading, text, self._full(values[each], size))

    def _tables(self, page: Any, tables: list[Table]) -> None:
        rows, width = tables[0].values.shape
        entries, years = np.divmod(np.arange(rows * width), width)
        if is_select := rows > 1:
            self._numbers(page, 0, "selected at", entries - 1 + tables[0].first_entry)
        self._numbers(
            page, int(is_select), "years since" if is_select else "age or year", years - 1
        )
        places = {table: place for place, table in enumerate(tables, 1 + is_select)}
        for table, place in places.items():
            page.write_string(0, place, f"{table.name}: {table.about}", self.bold)
            self._name(self.tables[table], page, place, rows * width)
            values = table.values.ravel().tolist()
            for row, value in enumerate(values, 1):
                if value != value:
                    page.write_formula(row, place, "NA()", None, "#N/A")
                elif table.rates is not None and value and row > 1 and values[row - 2] > 0:
                    alive, rate = (
                        f"{xl_col_to_name(n)}{row}" for n in (place, places[table.rates])
                    )
                    page.write_formula(row, place, f"{alive}*(1-{rate})", None, value)
                else:
                    page.write_number(row, place, value, self.marked if value else None)
        page.set_column(0, 1 + len(tables), 24)
        page.freeze_panes(1, 0)

    def _column(self, page: Any, sheet: _Sheet) -> None:
        column, (term, *scale) = sheet.column, sheet.results
        labels = {each.args[0]: each.data for each in ordered(sheet.results) if each.op == "value"}
        for place, each in enumerate(column.parameters):
            label = labels.get(each, "")
            self._numbers(page, place, label or each.data, sheet.values[each], label)
        given = {each: _cell(place) for place, each in enumerate(column.parameters)}
        at, start = len(given), len(given) + 3 + len(scale)
        workings = Workings(sheet.results, given, lambda n: _cell(start + n), self._range_of)
        terms = self._full(sheet.values[term], sheet.size)
        self._formulas(page, at, "term", workings[term], terms)

        def total(row: int) -> str:
            is_last = (row - 1) % sheet.run == 0
            return (
                "0" if is_last else f"{xl_col_to_name(at)}{row}+{xl_col_to_name(at + 1)}{row + 1}"
            )

        self._formulas(page, at + 1, column.name, total, sheet.totals)
        for divisor in scale:
            text = f"IF({_cell(at + 1)}=0,0,{_cell(at + 1)}/({workings[divisor]}))"
            self._formulas(page, at + 2, "for each survivor", text, sheet.read)
        self._name(sheet.name, page, at + 1 + len(scale), sheet.size)
        self._workings(page, start, workings.cells, sheet.values, sheet.size)
        page.set_column(at, start, 16)
        end = start + len(workings.cells) + 1
        page.write_string(0, end + 1, column.about())
        if column.keys:
            self._keys(page, sheet, end)

    def _keys(self, page: Any, sheet: _Sheet, place: int) -> None:
        def label(row: int) -> str:
            first = (row - 2) * (sheet.size // len(sheet.keys)) + 2
            return label_of([f"{xl_col_to_name(n + 1)}{first}" for n in range(len(sheet.keys[0]))])

        page.write_string(0, place, "keys", self.bold)
        for row, key in enumerate(sheet.keys, 1):
            shown = key[0] if len(key) == 1 else ";".join(f"{part:.15g}" for part in key)
            page.write_formula(row, place, label(row + 1), None, shown)
        self._name(f"{sheet.name}_keys", page, place, len(sheet.keys))

    def _name(self, name: str, page: Any, place: int, rows: int) -> None:
        letters = xl_col_to_name(place)
        self.book.define_name(name, f"='{page.name}'!${letters}$2:${letters}${rows + 1}")


def _cell(place: int) -> str:
    return xl_col_to_name(place) + ROW
