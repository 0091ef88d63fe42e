"""Service tables, salary scales and membership files: a line of headings, then the rows."""

import math
import re
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from symact.errors import LimitError, SymactError
from symact.formats.cells import Stored
from symact.formats.decoding import opened
from symact.formats.records.cases import Chunk, Records
from symact.formats.records.headings import Wanted, listed_headings
from symact.formats.tables.reading import Source, file_name
from symact.limits import MAX_TABLE_ROWS
from symact.models.pensions.salary import SalaryScale
from symact.models.pensions.service_table import ServiceTable, from_columns
from symact.models.pensions.valuation import Members
from symact.notation.fields import with_checked_call

if TYPE_CHECKING:
    from symact.formats.records.columns import NumberColumn

MAX_MEMBERS = 10_000_000
_AGE = "age|x|y|attained age|exact age"
_SCALE = {"age": _AGE, "scale": "s|sx|sy|scale|salary|salary scale"}
_SERVICE = _SCALE | {
    "l": "l|lx|ly|l tau|actives?|in service",
    "withdrawal": "w|wx|withdrawals?",
    "disability": "i|ix|disability|disabilities|ill health",
    "retirement": "r|rx|retirements?",
    "death": "d|dx|deaths?",
}
_MEMBERS = {
    "age": _AGE,
    "service": "service|n|years of service|past service|service years",
    "salary": "salary|pay|earnings|annual salary",
    "past": "past|past earnings|career earnings",
    "count": "count|members|participants|lives",
}


class _File(NamedTuple):
    columns: dict[str, list[Any]]
    place: Callable[[int], str]


@with_checked_call
def read_service_table(
    source: Source, *, sheet: str | None = None, decimal: str | None = None
) -> ServiceTable:
    """A file with the columns of a `ServiceTable`. The headings w, i, r and d get their names.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "service.csv")
    ...     _ = path.write_text("age,l,r,d\\n64,100,0,2\\n65-,98,98,0\\n")
    ...     read_service_table(path).columns
    {'age': [64, '65-'], 'l': [100, 98], 'retirement': [0, 98], 'death': [2, 0]}
    """
    columns, place = _read(source, _SERVICE, ["age", "l"], sheet, decimal, MAX_TABLE_ROWS)
    return from_columns(columns, place)


@with_checked_call
def read_salary_scale(
    source: Source, *, sheet: str | None = None, decimal: str | None = None
) -> SalaryScale:
    """A file with a column of ages, and one headed s, scale or salary.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "scale.csv")
    ...     _ = path.write_text("age;s\\n30;1,00\\n31;1,08\\n")
    ...     read_salary_scale(path)
    SalaryScale({30: 1, 31: 1.08})
    """
    columns, place = _read(source, _SCALE, ["age", "scale"], sheet, decimal, MAX_TABLE_ROWS)
    scale: dict[float, float] = {}
    for row, (age, value) in enumerate(zip(columns["age"], columns["scale"], strict=True)):
        try:
            if age in scale:
                raise SymactError(f"age {age:g} is given twice")
            scale[age] = value
            SalaryScale({age: value})
        except SymactError as error:
            raise SymactError(f"{place(row)}: {error}") from None
    return SalaryScale(scale)


@with_checked_call
def read_members(
    source: Source, *, sheet: str | None = None, decimal: str | None = None
) -> Members:
    """The columns age and service of a file, and salary, past and count if it has them.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "members.csv")
    ...     _ = path.write_text("Name,Age,Service,Salary\\nA,50,20,50000\\n")
    ...     read_members(path)
    {'age': [50.0], 'service': [20.0], 'salary': [50000.0]}
    """
    columns, place = _read(source, _MEMBERS, ["age", "service"], sheet, decimal, MAX_MEMBERS)
    members = Members(columns)
    members.place = place
    return members


def _read(
    source: Source,
    roles: Mapping[str, str],
    needed: list[str],
    sheet: str | None,
    decimal: str | None,
    most: int,
) -> _File:
    from symact.formats.records.columns import NumberColumn, decimal_named, refuse_assumed_points

    name, lines, is_service = file_name(source), list[int](), roles is _SERVICE
    with opened(name) as file:
        records = Records.of(file, name, Wanted(roles), sheet)
        readers = {
            role: NumberColumn(records, place, decimal_named(decimal), is_python=True)
            for role, place in _places(records, roles, needed).items()
        }
        columns: dict[str, list[Any]] = {role: [] for role in readers}
        for chunk in records.chunks():
            if len(lines := lines + chunk.lines) > most:
                raise LimitError(f"{name} has more than {most} rows")
            for row, fault in chunk.faults.items():
                raise SymactError(f"{records.place(chunk.lines[row])}: {fault}")
            for role, reader in readers.items():
                columns[role] += _cells(reader, chunk, role, is_service)
        refuse_assumed_points(readers.values())
    columns = {role: column for role, column in columns.items() if column}
    return _File(columns, lambda row: records.place(lines[row]))


def _cells(reader: "NumberColumn", chunk: Chunk, role: str, is_service: bool) -> list[Any]:
    """In a service table an empty cell is 0, and any other column with figures is a cause."""
    texts = [
        cell if isinstance(cell, Stored) else cell.strip() for cell in chunk.cells(reader.place)
    ]
    if is_service and role == "age":
        return list(map(str, texts))
    if is_service and role not in _SERVICE and not re.search("[0-9]", "".join(texts)):
        return []
    if is_service:
        texts = [text if text.strip("-–") else "0" for text in texts]
    elif role == "scale" and all(re.fullmatch(r"[0-9][.,][0-9]{3}", text) for text in texts):
        texts = [f"{text}0" for text in texts]  # ratios such as 1.000 group no thousands
    values = reader.values(texts).tolist()
    for line, text, value in zip(chunk.lines, texts, values, strict=True):
        if math.isnan(value):
            raise SymactError(f"{reader.source.place(line)}: {reader.fault(text)}")
    return values


def _places(records: Records, roles: Mapping[str, str], needed: list[str]) -> dict[str, int]:
    found = Wanted(roles).places(records.header)
    if roles is _SERVICE:
        known = {place for places in found.values() for place in places}
        for place, heading in enumerate(each.strip() for each in records.header):
            if heading and place not in known:
                found.setdefault(heading, []).append(place)
        found.pop("scale", None)
    for role in (role for role, places in found.items() if len(places) > 1):
        raise SymactError(f"{records.name} has two columns for {role}")
    for role in (role for role in needed if role not in found):
        headings = listed_headings(records.header)
        raise SymactError(f"{records.name} has no column '{role}'; its headings are: {headings}")
    return {role: found[role][0] for role in sorted(found, key=found.__getitem__)}
