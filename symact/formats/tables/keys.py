"""Long tables: the columns of labels that split a block into one table a sex, a year and so on."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from symact.formats.cells import age_in, folded, is_missing, is_number, unflagged
from symact.formats.tables.headings import Headings
from symact.formats.tables.vocabulary import Role, key_in, role_in, sexes_in, year_in

MEASURE = "measure"
_ORDER = ("sex", "year", "smoker", "duration", MEASURE)
_MEASURES = (Role.Q, Role.P, Role.L, Role.RATE, Role.CENTRAL)


@dataclass(frozen=True)
class Key:
    """A column of labels. `kind` is sex, year, duration or measure, or else its own `name`."""

    column: int
    name: str
    kind: str
    cells: list[str]


@dataclass(frozen=True)
class Group:
    rows: list[int]  # places in the block
    labels: dict[str, str]
    extras: dict[str, str]


def split(rows: list[list[str]], headings: Headings) -> tuple[list[int], list[Group]]:
    """The columns of values, and the groups of rows in which no age repeats."""
    ages = [age_in(row[headings.ages[0]]) or index for index, row in enumerate(rows)]
    repeats = max(Counter(ages).values())
    values, keys = [], []
    for column in range(len(rows[0])):
        cells = [row[column] for row in rows]
        if column in headings.ages or not any(cells):
            continue
        heading = headings.own(column)
        is_value = _holds_values(cells, heading)
        if is_value:
            values.append(column)
        if not is_value or _may_be_codes(cells, heading, repeats):
            keys.append(_key(column, heading, cells))
    keys.sort(key=_rank)
    used = _needed(keys, ages, repeats)
    members: dict[tuple[str, ...], list[int]] = {}
    for index in range(len(rows)):
        members.setdefault(tuple(key.cells[index] for key in used), []).append(index)
    taken = {key.column for key in used}
    values = [column for column in values if column not in taken]
    others = [key for key in keys if key.column not in values]
    return values, [_group(indices, others, taken) for indices in members.values()]


def _holds_values(cells: list[str], heading: str) -> bool:
    present = [cell for cell in cells[:: len(cells) // 200 + 1] if not is_missing(cell)]
    if role_in(heading) not in (Role.UNKNOWN, Role.OTHER):
        return True
    is_key = key_in(heading) and not re.search("[0-9]", heading) and len(heading.split()) < 4
    if is_key and all(re.fullmatch(r"[0-9]{1,4}|.*[^0-9.,].*", cell) for cell in present):
        return role_in(heading) is Role.OTHER
    return 2 * sum(is_number(unflagged(cell)) for cell in present) >= max(1, len(present))


def _may_be_codes(cells: list[str], heading: str, repeats: int) -> bool:
    distinct = set(cells)
    is_few = 1 < len(distinct) <= min(repeats, len(cells) // 3)
    return is_few and role_in(heading) is Role.UNKNOWN and all(map(str.isdigit, distinct))


def _key(column: int, heading: str, cells: list[str]) -> Key:
    if cells[0] and 2 * cells.count("") >= len(cells):  # a label written once for its rows
        last = ""
        cells = [last := cell or last for cell in cells]
    distinct = set(cells)
    name = re.sub(r"\W+", "_", folded(heading)).strip("_") or f"label{column + 1}"
    kind = key_in(heading)
    if len(distinct) < 20:
        sexes = sexes_in(distinct)
        if kind == "sex" or (all(sexes.values()) and {"male", "female"} <= set(sexes.values())):
            return Key(column, name, "sex", [sexes[cell] or cell for cell in cells])
        if not kind and any(role_in(cell) in _MEASURES for cell in distinct):
            kind = MEASURE
    if not kind and all(len(cell) < 10 and year_in(cell) for cell in distinct):
        kind = "year"
    return Key(column, name, kind or name, cells)


def _rank(key: Key) -> tuple[int, bool]:
    """Words come before the codes that stand for them."""
    order = _ORDER.index(key.kind) if key.kind in _ORDER else len(_ORDER)
    return order, key.kind == "sex" and key.cells[0].isdigit()


def _needed(keys: list[Key], ages: Sequence[object], repeats: int) -> list[Key]:
    """Only the columns that tell equal ages apart: a column of flags or remarks does not."""
    used: list[Key] = []
    rows = ages
    for key in keys:
        finer: list[object] = list(zip(rows, key.cells, strict=True))
        is_label = key.kind in _ORDER or len(set(key.cells)) <= repeats
        is_first_sex = key.kind == "sex" and not used
        if is_first_sex or (
            is_label and len(set(finer)) > len(set(rows)) + (key.kind not in _ORDER)
        ):
            used.append(key)
            rows = finer
    return used


def _group(indices: list[int], keys: list[Key], taken: set[int]) -> Group:
    labels: dict[str, str] = {}
    extras: dict[str, str] = {}
    for key in sorted(keys, key=lambda key: key.column not in taken):
        value = key.cells[indices[0]]
        if all(key.cells[index] == value for index in indices):
            name = key.name if key.kind in labels or key.kind in extras else key.kind
            is_label = key.column in taken or name == "year"
            (labels if is_label and name not in ("duration", MEASURE) else extras)[name] = value
            if key.name != name:
                extras[key.name] = value
    return Group(indices, labels, extras)
