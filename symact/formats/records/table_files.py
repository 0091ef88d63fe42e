"""Table files in formulas, and tables that each row chooses for itself."""

import os
import re
from collections.abc import Container, Mapping
from dataclasses import dataclass
from typing import Any

from sympy import Basic, Rational

from symact.basis.select import SelectTable
from symact.basis.table import LifeTable
from symact.errors import SymactError
from symact.formats.cells import folded, quoted
from symact.notation.named import VOCABULARY

SOURCE = "file"  # the key of a choice among files
_BY_ROW = re.compile(r"@(?P<column>.+?)(?:\s*\((?P<codes>[^()]*=[^()]*)\))?")


def names_a_file(spec: str) -> bool:
    """Whether text stands for a table file, and is no survival model in the text language."""
    if spec.strip() in VOCABULARY:
        return False
    is_path = re.search(r"(?i)^soa:|^@|\.[a-z]\w*$|^[^(]*[/\\][^(]*$|^-$", spec)
    return bool(is_path) or os.path.exists(spec)


@dataclass(frozen=True)
class ByRow:
    """A pick from a column: `@sex`, or with the meanings of its codes, `@sex(1=male, 2=female)`."""

    key: str
    column: str
    codes: tuple[tuple[str, str], ...] = ()

    @classmethod
    def of(cls, key: str, value: str) -> "ByRow | None":
        if (found := _BY_ROW.fullmatch(value.strip())) is None:
            return None
        pairs = [pair.partition("=") for pair in (found["codes"] or "").split(",") if pair]
        codes = tuple((folded(code), meaning.strip()) for code, _, meaning in pairs)
        if not all(meaning for _, meaning in codes) or (key == SOURCE and not codes):
            example = "M=male.csv, F=female.csv" if key == SOURCE else "1=male, 2=female"
            raise SymactError(f"{value}: say what each code means, as in @sex({example})")
        return cls(key, found["column"], codes)


@dataclass(frozen=True)
class Request:
    """A table as the user asks for it. `picks` has the file too."""

    picks: tuple[tuple[str, str], ...]
    close: str | None

    @property
    def by_row(self) -> list[ByRow]:
        return list(filter(None, (ByRow.of(key, value) for key, value in self.picks)))


class TableFiles:
    """Reads each file once. A table that rows choose has a stand-in until they do."""

    def __init__(self, encoding: str | None = None) -> None:
        self.encoding = encoding
        self.stand_ins: dict[Basic, Request] = {}
        self.read: dict[Request, LifeTable | SelectTable] = {}
        self._series: dict[tuple[Any, ...], Any] = {}

    def table(self, source: str, picks: Mapping[str, Any], close: str | None) -> Any:
        request = request_for(source, picks, close)
        if not request.by_row:
            return self.chosen(request, {})
        for stand_in, known in self.stand_ins.items():
            if known == request:
                return stand_in
        # No table in a file has such a radix.
        stand_in = LifeTable([1], radix=Rational(1, 10**30 + len(self.stand_ins)))
        self.stand_ins[stand_in] = request
        return stand_in

    def chosen(self, request: Request, labels: Mapping[ByRow, str]) -> LifeTable | SelectTable:
        """The table of a row that has these labels."""
        own = {choice.key: labels[choice] for choice in request.by_row}
        request = Request(tuple((dict(request.picks) | own).items()), request.close)
        if request not in self.read:
            self.read[request] = self._read(request, own)
        return self.read[request]

    def _read(self, request: Request, by_row: Container[str]) -> LifeTable | SelectTable:
        # The readers are imported on first use, for a quick start.
        from symact.formats.tables.choosing import table_in
        from symact.formats.tables.picks import NoSuchTableError, Picks
        from symact.formats.tables.sources import read_series

        labels = dict(request.picks)
        if self.encoding is not None:
            labels.setdefault("encoding", self.encoding)
        picks = Picks.of(labels.pop(SOURCE), labels, {})
        key = picks.file, picks.age, picks.values, picks.unit, picks.encoding
        if key not in self._series:
            self._series[key] = read_series(picks)
        try:
            return table_in(self._series[key], picks, request.close)
        except NoSuchTableError as error:
            # A fixed pick that fails is no fault of a row.
            raise (error if error.key in by_row else SymactError(str(error))) from None

    def refuse_stand_ins(self) -> None:
        for request in self.stand_ins.values():
            raise SymactError(f"@{request.by_row[0].column} names a column, so needs eval --rows")


def request_for(source: str, picks: Mapping[str, Any], close: str | None) -> Request:
    named = {folded(str(key)): str(value) for key, value in picks.items()}
    if SOURCE in named or len(named) < len(picks):
        raise SymactError(f"{quoted(source)}: a key is picked twice, or is named {SOURCE}")
    return Request(((SOURCE, source), *named.items()), close)
