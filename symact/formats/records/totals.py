"""Totals of the results, by the cells of some columns."""

from collections.abc import Iterator

import numpy as np

from symact.errors import LimitError
from symact.formats.records.columns import Floats
from symact.formats.records.valuing import Batch
from symact.limits import MAX_TOTALS


class Totals:
    """For each combination of cells, the count of rows that have values, and the sums."""

    def __init__(self, places: list[int], results: int) -> None:
        self._places = places
        self._groups: dict[tuple[str, ...], int] = {}
        self._sums = np.zeros((1 + results, 0))

    def add(self, batch: Batch) -> None:
        columns = [map(str.strip, batch.texts(place)) for place in self._places]
        keys = zip(*columns, strict=True) if columns else [()] * batch.size
        groups = self._groups
        codes = np.array([groups.setdefault(key, len(groups)) for key in keys])
        if len(groups) > MAX_TOTALS:
            raise LimitError(f"there may be at most {MAX_TOTALS} totals")
        valued = np.ones(batch.size, bool)
        valued[list(batch.faults)] = False
        sums = np.array(
            [
                np.bincount(codes[valued], values[valued], len(groups))
                for values in (np.ones(batch.size), *batch.results.values())
            ],
            float,
        )
        sums[:, : self._sums.shape[1]] += self._sums
        self._sums = sums

    def rows(self) -> Iterator[tuple[tuple[str, ...], Floats]]:
        """In order of their cells, with numbers in their own order."""
        for key in sorted(self._groups, key=lambda key: list(map(_order, key))):
            if (sums := self._sums[:, self._groups[key]])[0]:
                yield key, sums

    def overall(self) -> Floats:
        return self._sums.sum(axis=1)


def _order(cell: str) -> tuple[int, str]:
    return len(cell) if cell.isdigit() else 100, cell
