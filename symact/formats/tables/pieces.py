"""Tables that are printed in pieces: over several pages or sheets, or folded side by side."""

from collections.abc import Sequence
from dataclasses import replace

from symact.errors import SymactError
from symact.formats.cells import is_missing, is_number, quoted, unflagged
from symact.formats.tables.notes import ASSUMED
from symact.formats.tables.series import HOME, Entry, Series
from symact.formats.tables.vocabulary import Role

_OF_MORTALITY = (Role.Q, Role.P, Role.L, Role.D, Role.RATE, Role.UNKNOWN)


def whole_tables(everything: list[Series]) -> list[Series]:
    """Each series with those that continue it, so that no pick can choose a piece."""
    return _linked(_linked(everything, is_folded=True), is_folded=False)


def _linked(everything: list[Series], is_folded: bool) -> list[Series]:
    """Folded columns pair off in their order. Pages join only if nothing else would fit."""
    starting: dict[int, list[Series]] = {}
    for series in everything:
        starting.setdefault(series.ages.start, []).append(series)
    found, taken = [], set[int]()
    for series in everything:
        if id(series) in taken:
            continue
        parts = [series]
        while following := [
            each
            for each in starting.get(parts[-1].ages.stop, ())
            if id(each) not in taken
            and _continues(series, each)
            and (each.home == series.home) == is_folded
        ]:
            before = [each for each in everything if each.ages.stop == following[0].ages.start]
            rivals = sum(_continues(each, following[0]) for each in before)
            if not is_folded and (len(following) > 1 or rivals > 1):
                break
            parts.append(following[0])
            taken.add(id(following[0]))
        found.append(_one(parts) if len(parts) > 1 else series)
    return found


def _continues(first: Series, later: Series) -> bool:
    """A later piece may leave out the upper headings, but may say nothing new."""
    labels = {key: value for key, value in later.labels.items() if key not in HOME}
    return (
        bool(later.ages)
        and (first.role, first.slot) == (later.role, later.slot)
        and f" {first.heading}".endswith(f" {later.heading}")
        and labels.items() <= first.labels.items()
    )


def _one(parts: Sequence[Series]) -> Series:
    first = parts[0]
    notes = [note for part in parts for note in part.notes]
    for part in parts[1:]:
        if (sheet := part.labels.get("sheet")) != first.labels.get("sheet"):
            notes.append(f"{ASSUMED}the table goes on in sheet {quoted(sheet or '')}.")
        elif part.column != first.column:
            notes.append(f"The table goes on in {part.column}.")
    return replace(
        first,
        entries=lambda: [entry for part in parts for entry in _filled(part, parts)],
        notes=tuple(notes),
        ages=range(first.ages.start, parts[-1].ages.stop),
        pieces=(*first.pieces, *(each for part in parts[1:] for each in (part, *part.pieces))),
    )


def _filled(part: Series, parts: Sequence[Series]) -> list[Entry]:
    """Blank cells only pad a piece where another has the age."""
    others = {age for each in parts if each is not part for age in each.ages}
    return [e for e in part.entries() if not (is_missing(e.text) and e.age in others)]


def joined(parts: Sequence[Series]) -> Series | None:
    """One series from columns with one heading, if no two have a number at the same age."""
    if len({(part.heading, part.role, part.slot) for part in parts}) > 1:
        return None
    pieces = [[entry for entry in part.entries() if not is_missing(entry.text)] for part in parts]
    ages = [{entry.age for entry in piece} for piece in pieces]
    if sum(map(len, ages)) > len(set().union(*ages)):
        return None
    return replace(_one(parts), entries=lambda: [entry for piece in pieces for entry in piece])


def further_age(everything: list[Series], last_age: int) -> Entry | None:
    """A figure of mortality in the file well past `last_age`. Survivors run one age past q."""
    for series in everything:
        if series.role in _OF_MORTALITY and not 0 < series.ages.stop <= last_age + 2:
            try:
                entries = series.entries()
            except SymactError:
                entries = [Entry(age, "1", series.place) for age in series.ages]
            for entry in entries:
                if entry.age > last_age + 1 and is_number(unflagged(entry.text)):
                    return entry
    return None
