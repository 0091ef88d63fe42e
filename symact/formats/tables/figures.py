"""The numbers of a series: in order of age, without gaps, and in their unit."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from symact.errors import SymactError
from symact.formats.cells import (
    decimal_marks,
    is_missing,
    is_number,
    number,
    quoted,
    unflagged,
)
from symact.formats.tables.picks import Picks
from symact.formats.tables.series import Entry, Series
from symact.formats.tables.vocabulary import Role

_MARK_NAMES = {".": "point", ",": "comma"}


class Figure(NamedTuple):
    value: Decimal
    entry: Entry

    @property
    def age(self) -> int:
        return self.entry.age

    @property
    def step(self) -> float:
        """One in the last digit that is written."""
        return 10.0 ** min(0, int(self.value.as_tuple().exponent))

    def fault(self, name: str, problem: str) -> SymactError:
        shown = self.entry.text.strip()
        return SymactError(f"{self.entry.place}: {name} at age {self.age} is {shown}, {problem}")


def figures(series: Series, picks: Picks) -> list[Figure]:
    """The cells that hold a number, by age. No age may repeat."""
    entries = [e._replace(text=unflagged(e.text)) for e in series.entries()]
    entries = [entry for entry in entries if not is_missing(entry.text)]
    mark = picks.decimal or _mark(series, entries)
    found: dict[int, Figure] = {}
    for entry in entries:
        value = number(entry.text, mark)
        if value is None:
            why = f" with a decimal {_MARK_NAMES[mark]}" if is_number(entry.text) else ""
            raise SymactError(
                f"{entry.place}: {quoted(entry.text)} in {series.name} is not a number{why}"
            )
        if entry.age in found:
            first = found[entry.age].entry.place
            raise SymactError(f"{entry.place}: age {entry.age} comes twice, first at {first}")
        found[entry.age] = Figure(value, entry)
    return [found[age] for age in sorted(found)]


def _mark(series: Series, entries: list[Entry]) -> str:
    """1,234 may be either; the other cells of the column, then those around it, decide."""
    if own := decimal_marks(entry.text for entry in entries):
        return own[0]
    readings = {mark: [number(entry.text, mark) for entry in entries] for mark in ".,"}
    doubtful = [e for e, a, b in zip(entries, *readings.values(), strict=True) if a != b]
    if not doubtful:
        return "."
    written = "," if "," in doubtful[0].text else "."
    grouping = "." if written == "," else ","
    if any(len(entry.text) > 3 and entry.text.isdigit() for entry in entries):
        return written
    if series.role in (Role.L, Role.CAPITAL_L):
        falling = [m for m, values in readings.items() if _never_rises(values)]
        if len(falling) == 1:
            return falling[0]
    if len(series.marks) == 1:
        return series.marks[0]
    if len(doubtful) == len(entries):
        # Survivors give the same rates either way; rates tend to have fixed decimals.
        is_count = series.role is Role.L or doubtful[0].text.startswith(f"100{written}000")
        return grouping if is_count else written
    if _never_rises(readings[grouping]):
        return grouping
    raise SymactError(
        f"{doubtful[0].place}: the {_MARK_NAMES[written]} in {quoted(doubtful[0].text)} may mark "
        "decimals or thousands; say which with --pick decimal=point or --pick decimal=comma"
    )


def _never_rises(values: Sequence[Decimal | None]) -> bool:
    return all(a >= b for a, b in pairwise(value for value in values if value is not None))


def unbroken(series: Series, picks: Picks) -> list[Figure]:
    """The figures, which must cover every age from the first to the last."""
    found = figures(series, picks)
    if not found:
        raise SymactError(f"{series.place}: {series.name} holds no number")
    gaps = [(a, b) for a, b in pairwise(found) if b.age != a.age + 1]
    if gaps:
        before, after = gaps[0]
        if len(gaps) > 1 and median(b.age - a.age for a, b in pairwise(found)) >= 3:
            raise SymactError(
                f"{after.entry.place}: age {after.age} follows age {before.age}: this is an "
                "abridged table, and a value is needed for every single age"
            )
        blank = next((e for e in series.entries() if e.age == before.age + 1), None)
        if blank is not None:
            raise SymactError(f"{blank.place}: {series.name} has no value at age {blank.age}")
        raise SymactError(
            f"{after.entry.place}: there is a gap in the ages: {after.age} follows {before.age}"
        )
    for figure in found[:-1]:
        if figure.entry.is_open:
            raise SymactError(
                f"{figure.entry.place}: the group of ages from {figure.age} overlaps the next row"
            )
    return found


def divided(found: list[Figure], unit: int) -> list[Figure]:
    """A cell with its own % or ‰ sign is already a fraction."""
    digits = len(str(unit)) - 1
    return [
        f if f.entry.text.endswith(("%", "‰")) else f._replace(value=f.value.scaleb(-digits))
        for f in found
    ]


def per(unit: int) -> str:
    return {1: "plain fractions", 100: "per cent", 1000: "per mille"}.get(unit, f"per {unit:,}")
