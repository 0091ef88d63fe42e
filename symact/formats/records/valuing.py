"""Formulas for every row of a file or a frame.

Rows are grouped by the branches that their texts choose and by their tables. Each group is
compiled once, and reads only the cells that its own formulas need.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sympy import Basic, Expr, Symbol

from symact.basis.basis import Basis
from symact.errors import LimitError, SymactError
from symact.formats.cells import folded, quoted
from symact.formats.records.columns import Cells, Floats, Source, refuse_assumed_points, texts_of
from symact.formats.records.formulas import EmptyTextError, Formulas, NoBranchError, no_branch
from symact.formats.records.inputs import Inputs, Reading, usual_spelling
from symact.formats.records.plans import Step
from symact.formats.records.table_files import SOURCE, ByRow
from symact.formats.tables.picks import NoSuchTableError, Picks
from symact.formats.tables.vocabulary import key_in
from symact.limits import MAX_ROW_GROUPS, tick
from symact.notation.operations import replaced

Rows = NDArray[np.intp]
_Kind = tuple[str | None, ...]  # what each text matches, and then what each choice picks
_Reason = Callable[["Batch", int], str]


@dataclass
class Batch:
    """Some rows, and what becomes of them. A row with a fault has NaN for each result."""

    size: int
    cells: Callable[[int], Cells]
    faults: dict[int, str] = field(default_factory=dict)
    numbers: dict[Symbol, Floats] = field(default_factory=dict)
    results: dict[str, Floats] = field(default_factory=dict)
    _texts: dict[int, list[str]] = field(default_factory=dict)

    def texts(self, place: int) -> list[str]:
        if place not in self._texts:
            self._texts[place] = texts_of(self.cells(place))
        return self._texts[place]


class Valuer:
    """With `finds_all`, every row without a value gets its reason; else at least one does."""

    def __init__(
        self, formulas: Formulas, source: Source, reading: Reading, finds_all: bool
    ) -> None:
        self.formulas, self.source, self.finds_all = formulas, source, finds_all
        self.inputs = Inputs(formulas, source, reading)
        tested = dict.fromkeys(variable for variable, _ in formulas.texts.values())
        self._tested = [variable for variable in tested if variable in self.inputs.places]
        self._plans: dict[_Kind, list[Step] | _Reason] = {}
        self._steps: dict[tuple[Expr, Any], Step] = {}
        self._seen = {variable: dict[str, None]() for variable in self._tested}
        self._fixed_picks = {pick: Counter[str]() for pick in self._picks_with_a_column()}

    @property
    def steps(self) -> list[Step]:
        """The different formulas and tables that the rows have needed."""
        return list(self._steps.values())

    def value(self, batch: Batch) -> None:
        batch.results = {name: np.full(batch.size, np.nan) for name in self.formulas.results}
        for (_, _, place), counts in self._fixed_picks.items():
            counts.update(batch.texts(place))
        for kind, rows in self._groups(batch):
            tick()
            if not isinstance(plan := self._plan(kind), list):
                batch.faults |= {row: plan(batch, row) for row in rows.tolist()}
                continue
            for name, step in zip(batch.results, plan, strict=True):
                rows = self._take_step(batch, rows, name, step)
        for values in batch.results.values():
            values[list(batch.faults)] = np.nan

    def _groups(self, batch: Batch) -> Iterator[tuple[_Kind, Rows]]:
        codes, columns = np.zeros(batch.size, np.intp), []
        for place, meanings in self._meanings(batch):
            numbers = {meaning: n for n, meaning in enumerate(set(meanings.values()))}
            by_cell = {cell: numbers[meaning] for cell, meaning in meanings.items()}
            own = np.fromiter(map(by_cell.__getitem__, batch.texts(place)), np.intp, batch.size)
            codes = np.unique(codes * len(numbers) + own, return_inverse=True)[1]
            columns.append((batch.texts(place), meanings))
        order = np.argsort(codes, kind="stable")
        order = order[~np.isin(order, list(batch.faults))]
        for rows in np.split(order, np.flatnonzero(np.diff(codes[order])) + 1):
            if len(rows):
                yield tuple(meanings[cells[rows[0]]] for cells, meanings in columns), rows

    def _meanings(self, batch: Batch) -> Iterator[tuple[int, Mapping[str, str | None]]]:
        """For each column that decides a row's formulas, what its different cells mean."""
        for variable in self._tested:
            cells = dict.fromkeys(batch.texts(place := self.inputs.places[variable]))
            meanings = {cell: self.formulas.matched(variable, cell) for cell in cells}
            seen = self._seen[variable]
            seen |= {cell: None for cell, meaning in meanings.items() if meaning or len(seen) < 9}
            yield place, meanings
        for choice, place in self.inputs.choices.items():
            cells = dict.fromkeys(batch.texts(place))
            yield place, {cell: self.inputs.label(choice, cell, place) for cell in cells}

    def _plan(self, kind: _Kind) -> list[Step] | _Reason:
        if kind not in self._plans:
            if len(self._plans) >= MAX_ROW_GROUPS:
                raise LimitError(
                    f"the rows choose more than {MAX_ROW_GROUPS} combinations of tables and texts"
                )
            texts = dict(zip(self._tested, kind, strict=False))
            labels = dict(zip(self.inputs.choices, kind[len(texts) :], strict=True))
            try:
                self._plans[kind] = self._new_plan(texts, labels)
            except (NoBranchError, NoSuchTableError, _NoLabelError) as error:
                self._plans[kind] = self._reason(error)
        return self._plans[kind]

    def _new_plan(self, texts: dict[Symbol, Any], labels: dict[ByRow, Any]) -> list[Step]:
        formulas, basis = self.formulas, self.formulas.basis
        exprs = [formulas.for_texts(expr, texts) for expr in formulas.results.values()]
        if basis.survival is not None:
            model = self._with_tables(formulas.for_texts(basis.survival, texts), labels)
            basis = Basis(model, basis.i, fractional=basis.fractional)
        steps = []
        for expr in (self._with_tables(expr, labels) for expr in exprs):
            if (key := (expr, basis.survival)) not in self._steps:
                self._steps[key] = Step(expr, basis, formulas.point, self.inputs.rate)
            steps.append(self._steps[key])
        return steps

    def _with_tables(self, expr: Basic, labels: dict[ByRow, str]) -> Any:
        files = self.formulas.tables
        needed = {table: asked for table, asked in files.stand_ins.items() if expr.has(table)}
        for choice in (c for asked in needed.values() for c in asked.by_row if not labels[c]):
            raise _NoLabelError(choice)
        return replaced(expr, {t: files.chosen(asked, labels) for t, asked in needed.items()})

    def _reason(self, error: SymactError) -> _Reason:
        def reason(batch: Batch, row: int) -> str:
            if isinstance(error, EmptyTextError):
                return f"{error.variables[0]} is empty"
            if isinstance(error, NoBranchError):
                places = self.inputs.places
                return no_branch({name: batch.texts(places[name])[row] for name in error.variables})
            if isinstance(error, _NoLabelError):
                choice = error.args[0]
                cell = batch.texts(self.inputs.choices[choice])[row]
                return f"{choice.column} is {quoted(cell)}, which picks no table"
            return f"{error}. Codes can be given a meaning, as in @sex(1=male, 2=female)"

        return reason

    def _take_step(self, batch: Batch, rows: Rows, name: str, step: Step) -> Rows:
        """One result for some rows. Those that have it are returned."""
        if not len(rows):
            return rows
        for variable in step.inputs:
            bad = np.isnan(self._numbers(batch, variable)[rows])
            for row in rows[bad].tolist():
                cell = batch.texts(self.inputs.places[variable])[row]
                batch.faults[row] = self.inputs.column(variable).fault(cell)
            rows = rows[~bad]
        if not len(rows):
            return rows
        columns = {variable: self._numbers(batch, variable)[rows] for variable in step.inputs}
        values, faults = step.values(columns, len(rows), self.finds_all)
        batch.results[name][rows] = values
        named = f"{name}: " if len(batch.results) > 1 else ""
        batch.faults |= {int(rows[index]): named + reason for index, reason in faults.items()}
        return rows[~np.isnan(values)]

    def _numbers(self, batch: Batch, variable: Symbol) -> Floats:
        if variable not in self.inputs.places:
            return batch.results[str(variable)]
        if variable not in batch.numbers:
            cells = batch.cells(self.inputs.places[variable])
            batch.numbers[variable] = self.inputs.column(variable).values(cells)
        return batch.numbers[variable]

    def _picks_with_a_column(self) -> Iterator[tuple[str, str, int]]:
        """Each fixed pick for which the rows have a column of their own.

        Where two tables differ in a pick, as for a couple, the column may be about the other.
        """
        requests = [*self.formulas.requests, *self.formulas.named_tables]
        picks = dict.fromkeys(pick for request in requests for pick in request.picks)
        counts = Counter(key for key, _ in picks)
        fixed = {k: v for k, v in picks if k != SOURCE and counts[k] == 1 and not ByRow.of(k, v)}
        for key, value in Picks.of("", fixed, {}).labels.items():
            for place, heading in enumerate(self.source.header):
                is_usual = key in ("sex", "smoker") and key_in(heading) == key
                if is_usual or folded(heading).replace(" ", "_") == key:
                    yield key, value, place
                    break

    def warnings(self) -> list[str]:
        """What the whole of the rows has shown. It may also show an error."""
        columns = self.inputs.columns.values()
        refuse_assumed_points(columns)
        found = [column.warning for column in columns if column.warning]
        return [*found, *self._disagreeing_picks(), *self._unmatched_texts()]

    def _disagreeing_picks(self) -> Iterator[str]:
        for (key, value, place), counts in self._fixed_picks.items():
            heading, own = self.source.header[place].strip(), usual_spelling(key, value)
            others = Counter[str]()
            for cell, count in counts.items():
                if folded(self.inputs.label(ByRow(key, heading), cell, place)) != folded(own):
                    others[cell.strip()] += count
            if others:
                cells = " or ".join(quoted(cell) for cell, _ in others.most_common(3))
                yield (
                    f"every row is valued with {key}={value}, but {heading} is {cells} in "
                    f"{others.total():,} of {counts.total():,}; the pick {key}=@{heading} takes "
                    "each row's own table"
                )

    def _unmatched_texts(self) -> Iterator[str]:
        """A misspelt text would send its rows to a last branch for all others."""
        for variable, seen in self._seen.items():
            matched = {cell: self.formulas.matched(variable, cell) for cell in seen}
            others = [quoted(cell) for cell, meaning in matched.items() if meaning == ""]
            for tested, wanted in self.formulas.texts.values():
                if others and tested == variable and f"={wanted}" not in matched.values():
                    yield f"no row has {variable} {wanted!r}; some have {', '.join(others[:8])}"


class _NoLabelError(SymactError):
    """The cell that should pick a table is empty, or is none of the stated codes."""
