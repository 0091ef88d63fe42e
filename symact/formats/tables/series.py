"""A series: one run of cells by age. Every file format is first reduced to a list of them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from symact.formats.cells import quoted
from symact.formats.tables.vocabulary import Role, Slot

HOME = ("sheet", "table")  # the labels that say where in its file a series is


class Entry(NamedTuple):
    age: int
    text: str
    place: str
    is_open: bool = False


@dataclass(frozen=True)
class Series:
    role: Role
    # Cells are read only once the series is chosen, so a fault elsewhere in the file is no bar.
    entries: Callable[[], list[Entry]]
    place: str
    heading: str = ""
    column: str = ""
    labels: Mapping[str, str] = field(default_factory=dict)  # what tells tables apart
    extras: Mapping[str, str] = field(default_factory=dict)  # what else may be picked
    notes: tuple[str, ...] = ()
    slot: Slot | None = None
    kind_of_age: str = ""  # "selection" or "attained", if the file says
    unit: int | None = None  # 1000 if the heading says per mille
    title_unit: int | None = None
    marks: tuple[str, ...] = ()  # the decimal marks that the cells around it use
    is_typed: bool = False  # the format itself says what the numbers are, and that they are plain
    ages: range = range(0)  # those of its rows, if they are known before the cells are read
    pieces: tuple["Series", ...] = ()  # the later series that were joined to it

    @property
    def home(self) -> tuple[str, ...]:
        return tuple(self.labels.get(key, "") for key in HOME)

    @property
    def name(self) -> str:
        if not self.column:
            return quoted(self.heading)
        return f"{self.column} ({quoted(self.heading)})" if self.heading else self.column
