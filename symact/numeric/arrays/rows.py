"""The rows on which compiled code runs."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

import numpy as np
from sympy import Symbol

Array: TypeAlias = Any  # one float for each row, or one for all


@dataclass
class Call:
    """The whole arrays of which a block of rows is a part, and what was tried for them."""

    arrays: Mapping[Symbol, Array]
    size: int
    tried: set[Any] = field(default_factory=set)


@dataclass
class Rows:
    """A column for each variable.

    A row that this code cannot answer is `spoil`ed, and with it the caller's row from which it
    stems. A slower route then gives its value, or says why it has none.
    """

    columns: Mapping[Symbol, Array]
    size: int
    report: Callable[[Array], None]
    call: Call | None = None
    own: frozenset[Symbol] = frozenset()  # the columns that are not those of the call

    @classmethod
    def watched(cls, columns: Mapping[Symbol, Array], size: int) -> tuple["Rows", Array]:
        """New rows, and the flags that mark those which get spoiled."""
        spoiled = np.zeros(size, dtype=bool)
        return cls(columns, size, lambda bad: spoiled.__setitem__(bad, True)), spoiled

    def mark_for_fallback(self, mask: Array) -> None:
        if anywhere(mask):
            self.report(np.flatnonzero(self.full(mask)))

    def full(self, value: Array) -> Array:
        return value if getattr(value, "ndim", 0) else np.broadcast_to(value, self.size)

    def take(self, places: Array, quiet: bool = False) -> "Rows":
        """The rows at `places`, which may repeat. Quiet rows spoil nothing."""
        columns = {name: c[places] if c.ndim else c for name, c in self.columns.items()}

        def report(bad: Array) -> None:
            return None if quiet else self.report(places[bad])

        return Rows(columns, len(places), report, None if quiet else self.call, self.own)

    def having(self, name: Symbol, column: Array) -> "Rows":
        columns = {**self.columns, name: column if hasattr(column, "ndim") else np.float64(column)}
        return Rows(columns, self.size, self.report, self.call, self.own | {name})

    def distinct(self, names: Iterable[Symbol]) -> tuple["Rows", Array]:
        """One row for each combination of the values of `names`, and the way back."""
        kept = {name: self.columns[name] for name in names}
        keys, count = np.zeros(self.size, dtype=np.intp), 1
        for column in (column for column in kept.values() if column.ndim):
            codes, kinds = _coded(column)
            if count * kinds > 2**60:
                keys, count = _numbered(keys, count)
            keys, count = keys * kinds + codes, count * kinds
        back, count = _numbered(keys, count)
        places = np.zeros(count, dtype=np.intp)
        places[back] = np.arange(self.size)
        columns = {name: c[places] if c.ndim else c for name, c in kept.items()}

        def report(bad: Array) -> None:
            self.mark_for_fallback(np.isin(back, bad, kind="table"))

        return replace(self, columns=columns, size=count, report=report), back


def anywhere(mask: Array) -> bool:
    """As `np.any`, which is slow on a single value."""
    return bool(mask.any() if getattr(mask, "ndim", 0) else mask)


def _coded(column: Array) -> tuple[Array, int]:
    """A whole number below some count for each value. Whole values need no sorting."""
    if len(column) and (span := column.max() - (low := column.min())) < 2**20:
        codes = (column - low).astype(np.intp)
        if (codes + low == column).all():
            return codes, int(span) + 1
    values, codes = np.unique(column, return_inverse=True)
    return codes, len(values)


def _numbered(keys: Array, count: int) -> tuple[Array, int]:
    """The keys numbered without gaps, and how many there are."""
    if count > 8 * len(keys) + 4096:
        values, codes = np.unique(keys, return_inverse=True)
        return codes, len(values)
    numbers = np.zeros(count, dtype=np.intp)
    numbers[keys] = 1
    present = np.flatnonzero(numbers)
    numbers[present] = np.arange(len(present))
    return numbers[keys], len(present)
