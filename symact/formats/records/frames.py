"""A pandas or a polars frame as a source of rows. Neither library is imported here."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from symact.errors import SymactError
from symact.formats.records.columns import Cells, Floats, text_of, texts_of


class Frame:
    name, is_parted_by_commas = "the frame", False

    def __init__(self, frame: Any) -> None:
        self.is_polars = hasattr(frame, "with_columns") and hasattr(frame, "to_series")
        if not self.is_polars and not (hasattr(frame, "assign") and hasattr(frame, "iat")):
            raise SymactError(f"expected a pandas or polars DataFrame, not {type(frame).__name__}")
        self.frame, self.header = frame, list(map(str, frame.columns))

    def __len__(self) -> int:
        return len(self.frame)

    def place(self, line: int) -> str:
        return f"row {line}" if self.is_polars else f"index {self.frame.index[line]}"

    def whole_column(self, column: int) -> Iterator[tuple[int, str]]:
        return enumerate(texts_of(self.cells(column)))

    def cells(self, place: int) -> Cells:
        """Numbers and dates stay arrays; anything else is read as a file's text is."""
        series = self.frame.to_series(place) if self.is_polars else self.frame.iloc[:, place]
        if getattr(series.dtype, "tz", None):  # the day is that of the place, not of Greenwich
            series = series.dt.tz_localize(None)
        elif getattr(series.dtype, "time_zone", None):
            series = series.dt.replace_time_zone(None)
        array = series.to_numpy()
        if array.dtype.kind in "biufM":
            return array
        if not self.is_polars:
            array = np.where(series.isna().to_numpy(), None, array)
        return [cell if type(cell) is str else text_of(cell) for cell in array.tolist()]

    def with_columns(self, results: dict[str, Floats], reasons: list[str | None] | None) -> Any:
        if not self.is_polars:
            return self.frame.assign(**results, **({} if reasons is None else {"reason": reasons}))
        series = type(self.frame.to_series(0))
        columns = [series(name, values, nan_to_null=True) for name, values in results.items()]
        more = [] if reasons is None else [series("reason", reasons, dtype=str)]
        return self.frame.with_columns(*columns, *more)


class Listed:
    """Lists or arrays under their headings. A single value serves every row."""

    name, is_parted_by_commas = "the mapping", False

    def __init__(self, columns: Mapping[Any, Any]) -> None:
        self.header = list(map(str, columns))
        try:
            self.arrays = np.broadcast_arrays(*map(np.atleast_1d, columns.values()))
        except ValueError:
            raise SymactError("the columns of the rows differ in length") from None
        if not self.arrays or self.arrays[0].ndim > 1:
            raise SymactError("the rows need one flat column for each heading")

    def __len__(self) -> int:
        return len(self.arrays[0])

    def place(self, line: int) -> str:
        return f"row {line}"

    def whole_column(self, column: int) -> Iterator[tuple[int, str]]:
        return enumerate(texts_of(self.cells(column)))

    def cells(self, place: int) -> Cells:
        array = self.arrays[place]
        if array.dtype.kind in "biufM":
            return array
        return [cell if type(cell) is str else text_of(cell) for cell in array.tolist()]
