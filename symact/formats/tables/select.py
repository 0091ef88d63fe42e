"""From the columns of a select table to its rates by age at selection."""

import re
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from typing import Any

from symact.basis.select import SelectTable
from symact.basis.table import LifeTable
from symact.errors import SymactError
from symact.formats.cells import folded
from symact.formats.tables.figures import Figure, figures, unbroken
from symact.formats.tables.life import described, until_certain
from symact.formats.tables.notes import ASSUMED, CHECK
from symact.formats.tables.picks import Picks
from symact.formats.tables.rates import death_rates, refuse_rising
from symact.formats.tables.roles import settled
from symact.formats.tables.series import Series
from symact.formats.tables.vocabulary import Role, Slot

_Grid = dict[int, dict[int, Figure]]  # by age at selection, then by duration


def read_select(columns: list[Series], picks: Picks, close: str) -> SelectTable:
    select = {s.slot.duration: s for s in columns if s.slot and s.slot.duration is not None}
    ultimate = next((s for s in columns if not s.slot or s.slot.duration is None), None)
    ordered = _in_order(select)
    if ultimate is None and picks.ages is None:
        _refuse_numbered(ordered)
    whole = settled(ultimate or ordered[-1], picks)
    if whole.role is Role.D:
        raise SymactError(f"{whole.place}: a select table needs q, p or l, not deaths")
    notes = described(ordered[0], whole)
    notes.append(
        f"The {whole.role.value} for the {len(ordered)} select years are in {ordered[0].name}"
        + (f" to {ordered[-1].name}." if len(ordered) > 1 else ".")
    )
    found = [figures(series, picks) for series in ordered]
    is_attained = _rows_are_attained(ordered, found, picks, notes)
    last = [] if ultimate is None else unbroken(ultimate, picks)
    if whole.role is not Role.L:
        series = [replace(each, role=whole.role) for each in (*ordered, whole)]
        *found, last = _as_rates(series, [*found, last], picks, notes)
    if ultimate is not None:
        notes.append(f"The ultimate ones are in {ultimate.name}.")
        last = _shifted(last, _ultimate_shift(ultimate, ordered, is_attained))
    grid = _by_selection(ordered, found, is_attained)
    # By attained age, the corners of the page hold only a part of the first and the last lives.
    cut = {age: row for age, row in grid.items() if is_attained and not _is_whole(row, len(found))}
    kept = {age: row for age, row in grid.items() if age not in cut}
    table = _table(kept, last, whole, len(ordered), close, notes)
    table.lacking = tuple((age, max(row) + 1) for age, row in cut.items() if 0 in row)
    return table


def _in_order(select: dict[int, Series]) -> list[Series]:
    first = select[min(select)]
    begins = (0,) if first.slot and first.slot.shift is not None else (0, 1)
    expected = range(min(*select, begins[-1]), max(select) + 1)
    if missing := [duration for duration in expected if duration not in select]:
        raise SymactError(f"{first.place}: the select table has no duration {missing[0]}")
    return [select[duration] for duration in expected]


def _refuse_numbered(ordered: list[Series]) -> None:
    """Bare numbers are select years only if something else in the file speaks of selection."""
    first = ordered[0]
    words = folded(" ".join([first.heading, *first.home, *first.notes[:1]]))
    if "number" in first.extras and not first.kind_of_age and not re.search("select|dur", words):
        low, high = first.extras["number"], ordered[-1].extras.get("number")
        raise SymactError(
            f"{first.place}: the columns {low} to {high} may be numbered tables or select years. "
            f"For a table, pick it, as in --pick number={low}; for select years, say what a row "
            "is with --pick ages=selection or --pick ages=attained"
        )


def _rows_are_attained(
    ordered: list[Series], found: list[list[Figure]], picks: Picks, notes: list[str]
) -> bool:
    """Publishers differ: a row may follow one life, or hold all lives of one attained age."""
    first = ordered[0]
    shifts = [series.slot.shift for series in ordered if series.slot]
    if None not in shifts:
        return any(shifts)
    kind = picks.ages or ("attained" if _is_staircase(found) else first.kind_of_age)
    if not kind and len(ordered) > 1:
        raise SymactError(
            f"{first.place}: the file does not say whether a row is an age at selection or an "
            "attained age; say which with --pick ages=selection or --pick ages=attained"
        )
    notes.append(
        f"Each row is {'an attained age' if kind == 'attained' else 'an age at selection'}."
    )
    return kind == "attained"


def _is_staircase(found: list[list[Figure]]) -> bool:
    """By attained age, each duration begins or ends one row later than the one before."""
    if len(found) < 2 or not all(found):
        return False
    return any(all(b[end].age == a[end].age + 1 for a, b in pairwise(found)) for end in (0, -1))


def _as_rates(
    series: list[Series], columns: list[list[Figure]], picks: Picks, notes: list[str]
) -> list[list[Figure]]:
    """Columns whose headings give the same unit are judged together."""
    rate_of: dict[int, Figure] = {}
    for first in {each.unit: each for each in reversed(series)}.values():
        alike = [c for each, c in zip(series, columns, strict=False) if each.unit == first.unit]
        if found := sorted((f for column in alike for f in column), key=lambda f: f.age):
            rates, unit = death_rates(first, found, [], picks)
            notes += unit
            rate_of |= zip(map(id, found), rates, strict=True)
    return [[rate_of[id(figure)] for figure in column] for column in columns]


def _ultimate_shift(ultimate: Series, ordered: list[Series], is_attained: bool) -> int:
    slot = ultimate.slot or Slot(None, 0)
    if slot.shift is not None:
        return slot.shift
    if len(ordered) == 1 and not ordered[0].kind_of_age:
        raise SymactError(
            f"{ultimate.place}: the file does not say whether the ultimate rate of a row is for "
            "its own age or the next; head the column qx or qx+1"
        )
    return 0 if is_attained else len(ordered)


def _shifted(found: list[Figure], years: int) -> list[Figure]:
    return [f._replace(entry=f.entry._replace(age=f.age + years)) for f in found]


def _by_selection(ordered: list[Series], found: list[list[Figure]], is_attained: bool) -> _Grid:
    grid: _Grid = {}
    for duration, (series, column) in enumerate(zip(ordered, found, strict=True)):
        shift = series.slot.shift if series.slot else None
        for figure in _shifted(column, -duration * is_attained if shift is None else shift):
            grid.setdefault(figure.age, {})[duration] = _shifted([figure], duration)[0]
    return dict(sorted(grid.items()))


def _is_whole(row: dict[int, Figure], period: int) -> bool:
    return 0 in row and (len(row) == period or any(f.value == 1 for f in row.values()))


def _table(
    grid: _Grid, last: list[Figure], whole: Series, period: int, close: str, notes: list[str]
) -> SelectTable:
    rows = {age: _row(age, row) for age, row in grid.items()}
    if not rows:
        raise SymactError(f"{whole.place}: the table has no complete select life")
    if not last:
        last = _last_column(rows, period, notes)
    q: dict[int, list[Any]]
    column: dict[str, Any]
    if whole.role is Role.L:
        refuse_rising(last)
        q = {age: _from_survivors(row, {f.age: f for f in last}) for age, row in rows.items()}
        column = {"lx": [figure.value for figure in last]}
    else:
        last = until_certain(last, notes)
        q = {age: _unpadded(row, last[-1].age) for age, row in rows.items()}
        column = {"q": [figure.value for figure in last]}
    notes += _remarks(q, period, last[-1].age)
    try:
        ultimate = LifeTable(**column, start=last[0].age, close=close)
        return SelectTable(q, ultimate, notes=notes)
    except SymactError as error:
        raise SymactError(f"{whole.place}: {error}") from None


def _row(age: int, row: dict[int, Figure]) -> list[Figure | None]:
    for duration in range(min(row), max(row)):
        if duration not in row:
            raise SymactError(
                f"{row[max(row)].entry.place}: the life selected at age {age} has no value for "
                f"its year {duration + 1}"
            )
    return [row.get(duration) for duration in range(max(row) + 1)]


def _last_column(
    rows: dict[int, list[Figure | None]], period: int, notes: list[str]
) -> list[Figure]:
    """Its last unbroken run of ages."""
    run: list[Figure] = []
    for row in rows.values():
        if len(row) == period and (figure := row[-1]):
            run = [*run, figure] if run and run[-1].age + 1 == figure.age else [figure]
    notes.append(
        f"{ASSUMED}the file has no ultimate column, so the last select column serves from age "
        f"{run[0].age} on."
    )
    return run


def _from_survivors(row: list[Figure | None], ultimate: dict[int, Figure]) -> list[Any]:
    lives = [figure for figure in row if figure]
    lives += filter(None, [ultimate.get(lives[-1].age + 1)])
    refuse_rising(lives)
    rates = [1 - Fraction(b.value) / Fraction(a.value) for a, b in pairwise(lives) if a.value]
    return [*[None] * row.count(None), *rates]


def _unpadded(row: list[Figure | None], end: int) -> list[Decimal | None]:
    """Zeros past the end of the table only fill the grid."""
    return [f and f.value for f in row if not (f and f.age > end and f.value == 0)]


def _remarks(q: dict[int, list[Any]], period: int, end: int) -> list[str]:
    notes = []
    if gaps := [(a, b) for a, b in pairwise(q) if b != a + 1]:
        notes.append(
            f"{CHECK}the ages at selection have gaps, the first from {gaps[0][0]} to {gaps[0][1]}; "
            "a life selected in a gap has no rates."
        )
    short = [
        a for a, row in q.items() if len(row) < period and a + len(row) <= end and 1 not in row
    ]
    if short:
        notes.append(
            f"{ASSUMED}ultimate rates fill the empty cells at the end of a row, first for age "
            f"{short[0]}."
        )
    return notes
