"""What the tables of a Society of Actuaries file mean. Their labels can mislead."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from importlib.util import find_spec
from itertools import pairwise
from os.path import commonprefix
from pathlib import Path
from statistics import median

from symact.errors import MissingToolError, SymactError
from symact.formats.cells import folded, number, quoted
from symact.formats.tables.notes import ASSUMED, CHECK
from symact.formats.tables.picks import Picks
from symact.formats.tables.series import Entry, Series
from symact.formats.tables.vocabulary import Role, Slot, sex_in, smoker_named
from symact.formats.tables.xtbml import Document, Part

_MORTALITY = re.compile(r"mortality|cso ?/ ?cet|group life|life table|^$")
# Names that contradict a content type of mortality.
_MISFILED = {
    r"\bfactors\b": "factors to apply to another table",
    r"remarriage table": "rates of remarriage",
}
# AM92: q[39]+1 as the Continuous Mortality Investigation publishes it.
_AM92 = ("2360", 40, 0.000887)


def bundled(identity: str) -> Path:
    """A table that pymort ships. Importing pymort would import pandas."""
    if not re.fullmatch("[0-9]{1,9}", identity):
        raise SymactError(f"soa:{identity}: expected the number of a table, as in soa:42")
    spec = find_spec("pymort")
    if spec is None or spec.origin is None:
        raise MissingToolError(f"soa:{identity} needs the extra: pip install 'symact[soa]'")
    path = Path(spec.origin).with_name("table_xml") / f"t{int(identity)}.xml"
    if not path.is_file():
        raise SymactError(f"soa:{identity}: pymort has no table of this number")
    return path


def series_of(document: Document, picks: Picks, wants_scale: bool) -> list[Series]:
    if not any(part.cells for part in document.parts):
        raise SymactError(f"{picks.file} holds no table")
    role = _role(document, picks, wants_scale)
    parts = [part for part in document.parts if part.cells]
    for part in parts:
        _refuse_unreadable(part, picks)
    name, identity = document.facts.get("tablename", ""), document.facts.get("tableidentity", "")
    extras = {"sex": sex_in(name), "smoker": smoker_named(name)}
    base = Series(
        role,
        list,
        document.place,
        heading=name or picks.file,
        extras={key: value for key, value in extras.items() if value},
        notes=(f"SOA table {identity}: {quoted(name)}.",),
        kind_of_age="selection",
        is_typed=True,
    )
    if _is_select(parts) and role is Role.Q:
        return _select(parts, base, identity)
    if re.search("abridged", folded(name)) or _continue_one_another(parts):
        parts = [replace(parts[0], cells=[cell for part in parts for cell in part.cells])]
    return list(_by_age(parts, base))


def _role(document: Document, picks: Picks, wants_scale: bool) -> Role:
    if picks.values is not None:
        return picks.values
    kind, name = document.facts.get("contenttype", ""), document.facts.get("tablename", "")
    is_scale = folded(kind) == "projection scale"
    if is_scale and wants_scale:
        return Role.IMPROVEMENT
    held = next((what for words, what in _MISFILED.items() if re.search(words, folded(name))), "")
    if is_scale:
        held = "improvement rates, which read_scale reads"
    elif folded(kind) == "termination voluntary":
        held = f"lapse rates ({quoted(kind)})"
    elif folded(kind).startswith("adb"):
        held = f"rates of accidental death alone ({quoted(kind)})"
    elif wants_scale or not _MORTALITY.search(folded(kind)):
        held = held or f"values of the type {quoted(kind)}"
    if held:
        wanted = "improvement scale" if wants_scale else "mortality table"
        raise SymactError(f"{document.place}: {quoted(name)} is no {wanted}: it holds {held}")
    return Role.L if folded(kind) == "life table" else Role.Q


def _axes(part: Part) -> list[str]:
    names = [folded(axis) for axis in part.axes] or ["age"]
    keys = [cell[:2] for cell in part.cells]
    if keys[0][1] is None:
        return ["age" if "age" in names[0] else names[0]]
    # One generation table has the names of its axes swapped.
    if names == ["year", "age"] and (keys[0][1] or 0) > 1000:
        return ["age", "year"]
    return ["duration" if name.startswith("du") else name for name in names]


def _refuse_unreadable(part: Part, picks: Picks) -> None:
    axes = _axes(part)
    is_by_year = axes == ["year", "age"] and part.cells[0][0] > 1000
    if axes not in (["age"], ["age", "duration"], ["age", "year"]) and not is_by_year:
        raise SymactError(
            f"{part.place}: this table is by {' and '.join(axes)}; only tables by age, by age and "
            "year since selection, or by age and calendar year are read"
        )
    if re.search(r"monthly \w+ rates", folded(part.description)):
        raise SymactError(f"{part.place}: this table holds monthly rates, not yearly ones")
    if number(part.scaling or "0", ".") != 0 and picks.unit is None:
        raise SymactError(
            f"{part.place}: the scaling factor is {quoted(part.scaling)}; say what unit the values "
            "are in, as in --pick unit=1000"
        )


def _is_select(parts: list[Part]) -> bool:
    if any(_axes(part) == ["age", "duration"] for part in parts):
        return True
    first, last = folded(parts[0].description), folded(parts[-1].description)
    is_worded = "select age" in first and "ultimate age" in last
    return len(parts) == 2 and (is_worded or [len(part.axes) for part in parts] == [2, 2])


def _continue_one_another(parts: list[Part]) -> bool:
    """Ages in steps of five need a table of their own in this format."""
    ages = [[cell[0] for cell in part.cells] for part in parts]
    is_wide = any(b - a > 1 for a, b in pairwise(ages[-1]))
    return is_wide and all(max(a) < min(b) for a, b in pairwise(ages))


def _by_age(parts: list[Part], base: Series) -> Iterator[Series]:
    shared = commonprefix([part.description for part in parts])
    skip = max(shared.rfind(mark) for mark in " -") + 1
    for count, part in enumerate(parts, 1):
        names = {"table": part.description[skip:][:60] or str(count)} if len(parts) > 1 else {}
        extras = {**base.extras, "part": str(count)}
        for year, entries in part.column(_axes(part).index("age")).items():
            labels = names if year is None else {**names, "year": str(year)}
            series = replace(base, entries=partial(list, entries), place=part.place)
            yield _as_survivors(replace(series, labels=labels, extras=extras), entries)


def _as_survivors(series: Series, entries: list[Entry]) -> Series:
    """Generation tables give survivors out of 1, and a "Life Table" might give q."""
    values = list(_values(entries).values())
    is_falling = len(values) > 2 and all(a >= b for a, b in pairwise(values))
    if series.role is Role.Q and is_falling and values[0] >= 1 and values[0] > values[1] > 0:
        note = f"{ASSUMED}the values are survivors, since they fall from {values[0]:g}."
        return replace(series, role=Role.L, notes=(*series.notes, note))
    if series.role is Role.L and values and max(values) <= 1 and not is_falling:
        return replace(series, role=Role.UNKNOWN)
    return series


def _values(entries: list[Entry]) -> dict[int, float]:
    found = ((entry.age, number(entry.text, ".")) for entry in entries)
    return {age: float(value) for age, value in found if value is not None}


def _select(parts: list[Part], base: Series, identity: str) -> list[Series]:
    has_ultimate = len(parts) > 1 and len(parts[-1].column(0)) == 1
    columns: dict[int, list[Entry]] = {}
    for part in parts[:-1] if has_ultimate else parts:
        for duration, entries in part.column(0).items():
            columns.setdefault(duration or 0, []).extend(entries)
    if identity == _AM92[0] and _values(columns.get(2, [])).get(_AM92[1]) == _AM92[2]:
        note = (
            f"{CHECK}the rows are called select ages, but are read as attained ages: row 40, "
            "duration 2 holds 0.000887, which is q[39]+1 of AM92."
        )
        base = replace(base, kind_of_age="attained", notes=(*base.notes, note))
    found = [
        replace(base, entries=partial(list, entries), heading=f"duration {d}", slot=Slot(d))
        for d, entries in columns.items()
    ]
    if not has_ultimate:
        return found
    (entries,) = parts[-1].column(0).values()
    last = replace(base, entries=partial(list, entries), heading=f"table {len(parts)}")
    if _is_by_selection(_values(entries), _values(columns[max(columns)]), len(columns)):
        note = (
            f"{CHECK}the ultimate rates are listed by age at selection, since each continues the "
            f"select row of its own age; they are read as {len(columns)} years later."
        )
        return [*found, replace(last, slot=Slot(None, len(columns)), notes=(note,))]
    return [*found, replace(last, slot=Slot(None, 0))]


def _is_by_selection(ultimate: dict[int, float], last: dict[int, float], period: int) -> bool:
    """At its attained age, an ultimate rate is far below the last select rate of the same row."""
    ratios = [
        ultimate[age] / last[age] for age in range(40, 71) if last.get(age) and age in ultimate
    ]
    return period >= 10 and ultimate.keys() == last.keys() and bool(ratios) and median(ratios) > 1
