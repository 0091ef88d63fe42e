"""The rows on which compiled code runs."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np
from sympy import Symbol

Array: TypeAlias = Any  # one float for each row, or one for all


class Rows:
    """A column for each variable.

    A row that floats cannot answer is `spoil`ed, and with it the caller's row from which it
    stems. The exact evaluator then gives its value, or says why it has none.
    """

    def __init__(
        self, columns: Mapping[Symbol, Array], size: int, report: Callable[[Array], None]
    ) -> None:
        self.columns, self.size, self._report = columns, size, report

    def spoil(self, mask: Array) -> None:
        if np.any(mask):
            self._report(np.flatnonzero(self.full(mask)))

    def full(self, value: Array) -> Array:
        return np.broadcast_to(value, self.size)

    def take(self, places: Array, quiet: bool = False) -> "Rows":
        """The rows at `places`, which may repeat. Quiet rows spoil nothing."""
        columns = {name: c[places] if np.ndim(c) else c for name, c in self.columns.items()}
        return Rows(columns, len(places), lambda bad: None if quiet else self._report(places[bad]))

    def having(self, name: Symbol, column: Array) -> "Rows":
        return Rows({**self.columns, name: column}, self.size, self._report)

    def distinct(self, names: Iterable[Symbol]) -> tuple["Rows", Array]:
        """One row for each combination of the values of `names`, and the way back."""
        kept = {name: self.columns[name] for name in names}
        back, first = np.zeros(self.size, dtype=np.intp), np.zeros(min(1, self.size), dtype=np.intp)
        for column in filter(np.ndim, kept.values()):
            values, codes = np.unique(column, return_inverse=True)
            _, first, back = np.unique(
                back * len(values) + codes, return_index=True, return_inverse=True
            )
        columns = {name: c[first] if np.ndim(c) else c for name, c in kept.items()}
        return Rows(columns, len(first), lambda bad: self.spoil(np.isin(back, bad))), back
