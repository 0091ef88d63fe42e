"""Service tables, salary scales and membership files: a line of headings, then the rows."""

import re
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from symact.errors import LimitError, SymactError
from symact.formats.tables.reading import Source, file_name
from symact.limits import MAX_TABLE_ROWS
from symact.models.pensions.salary import SalaryScale
from symact.models.pensions.service_table import ServiceTable, from_columns
from symact.models.pensions.valuation import Members

if TYPE_CHECKING:
    from symact.formats.records.cases import Chunk, Records

MAX_MEMBERS = 10_000_000
_AGE = "age,x,y,attained age,exact age"
_SCALE = {"age": _AGE, "scale": "s,sx,sy,scale,salary,salary scale"}
_SERVICE = _SCALE | {
    "l": "l,lx,ly,l tau,active,actives,in service",
    "withdrawal": "w,wx,withdrawal,withdrawals",
    "disability": "i,ix,disability,disabilities,ill health",
    "retirement": "r,rx,retirement,retirements",
    "death": "d,dx,death,deaths",
}
_MEMBERS = {
    "age": _AGE,
    "service": "service,n,years of service,past service,service years",
    "salary": "salary,pay,earnings,annual salary",
    "past": "past,past earnings,career earnings",
    "count": "count,members,participants,lives",
}


class _File(NamedTuple):
    columns: dict[str, list[Any]]
    place: Callable[[int], str]


def read_service_table(source: Source, *, sheet: str | None = None) -> ServiceTable:
    """A file with the columns of a `ServiceTable`. The headings w, i, r and d get their names.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "service.csv")
    ...     _ = path.write_text("age,l,r,d\\n64,100,0,2\\n65-,98,98,0\\n")
    ...     read_service_table(path).columns
    {'age': [64, '65-'], 'l': [100, 98], 'retirement': [0, 98], 'death': [2, 0]}
    """
    columns, place = _read(source, _SERVICE, ["age", "l"], sheet, MAX_TABLE_ROWS, is_service=True)
    return from_columns(columns, place)


def read_salary_scale(source: Source, *, sheet: str | None = None) -> SalaryScale:
    """A file with a column of ages, and one headed s, scale or salary.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "scale.csv")
    ...     _ = path.write_text("age;s\\n30;1,00\\n31;1,08\\n")
    ...     read_salary_scale(path)
    SalaryScale({30: 1, 31: 1.08})
    """
    columns, place = _read(source, _SCALE, ["age", "scale"], sheet, MAX_TABLE_ROWS)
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


def read_members(source: Source, *, sheet: str | None = None) -> Members:
    """The columns age and service of a file, and salary, past and count if it has them.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "members.csv")
    ...     _ = path.write_text("Name,Age,Service,Salary\\nA,50,20,50000\\n")
    ...     read_members(path)
    {'age': [50.0], 'service': [20.0], 'salary': [50000.0]}
    """
    columns, place = _read(source, _MEMBERS, ["age", "service"], sheet, MAX_MEMBERS)
    members = Members(columns)
    members.place = place
    return members


def _read(
    source: Source,
    roles: Mapping[str, str],
    needed: list[str],
    sheet: str | None,
    most: int,
    is_service: bool = False,
) -> _File:
    from symact.formats.decoding import opened
    from symact.formats.records.cases import Records

    name, lines = file_name(source), list[int]()
    with opened(name) as file:
        records = Records.of(file, name, ",".join(roles.values()).split(","), sheet)
        places = _places(records, roles, needed, is_service)
        columns: dict[str, list[Any]] = {role: [] for role in places}
        for chunk in records.chunks():
            if len(lines := lines + chunk.lines) > most:
                raise LimitError(f"{name} has more than {most} rows")
            for role, place in places.items():
                columns[role] += _cells(records, chunk, role, place, is_service)
    columns = {role: column for role, column in columns.items() if column}
    return _File(columns, lambda row: records.place(lines[row]))


def _cells(
    records: "Records", chunk: "Chunk", role: str, place: int, is_service: bool
) -> list[Any]:
    """In a service table an empty cell is 0, and any other column with figures is a cause."""
    texts = [row[place].strip() for row in chunk.rows]
    if is_service and role == "age":
        return texts
    if is_service and role not in _SERVICE and not re.search("[0-9]", "".join(texts)):
        return []
    if is_service:
        changed = [text if text.strip("-–") else "0" for text in texts]
    elif role == "scale" and all(re.fullmatch(r"[0-9][.,][0-9]{3}", text) for text in texts):
        changed = [f"{text}0" for text in texts]  # ratios such as 1.000 group no thousands
    else:
        return records.numbers(chunk, place)
    rows = [[text] * (place + 1) for text in changed]
    return records.numbers(chunk._replace(rows=rows), place)


def _places(
    records: "Records", roles: Mapping[str, str], needed: list[str], is_service: bool
) -> dict[str, int]:
    from symact.formats.cells import folded

    meanings = {word: role for role, words in roles.items() for word in words.split(",")}
    places: dict[str, int] = {}
    for place, heading in enumerate(each.strip() for each in records.header):
        words = re.sub(r"[\W_]+", " ", folded(heading)).strip()
        role = meanings.get(words) or meanings.get(words.replace(" ", ""))
        role = role or (heading if is_service else "")
        if role in places:
            raise SymactError(f"{records.name} has two columns for {role}")
        places |= {role: place} if role and not (is_service and role == "scale") else {}
    for role in (role for role in needed if role not in places):
        headings = ", ".join(heading.strip()[:30] for heading in records.header[:12])
        raise SymactError(f"{records.name} has no column '{role}'; its headings are: {headings}")
    return places
