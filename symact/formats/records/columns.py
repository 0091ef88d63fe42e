"""Columns of numbers and of dates. Where a cell has two readings, the whole column decides."""

import math
import re
from collections.abc import Iterable, Iterator
from itertools import repeat
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from symact.errors import SymactError
from symact.formats.cells import Stored, number, quoted
from symact.formats.records.dates import (
    ORDERS,
    CenturyError,
    DateStyle,
    day_readings,
    is_workbook_day,
)
from symact.formats.tables.picks import typed

Floats = NDArray[np.float64]
Cells = list[str] | NDArray[Any]  # a frame may hold numbers or dates as such

MARKS = {"point": ".", "comma": ","}
_REMEMBERED = 200_000  # different cells of a column
_HIGH_RATE = 0.25  # a bare number above this may be a percentage
_PLAIN = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,3})?")
_LAKHS = re.compile(r"[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}(?:\.[0-9]*)?")  # India's 12,50,000
_CURRENCIES = (
    r"[A-Z]{0,2}[$€£¥₹₩₽₺₪]|[円元원]|kr\.?|zł|Kč|Ft|Fr\.|Rs\.?|AUD|BRL|CAD|CHF|CNY|CZK|DKK|EUR|GBP|HKD|HUF"
    r"|INR|JPY|KRW|MXN|NOK|NZD|PLN|RON|SEK|SGD|USD|ZAR"
)
_CURRENCY = re.compile(rf"(?<![^-(])({_CURRENCIES})\s*|\s*({_CURRENCIES})(?=\)?$)")
_NO_CENTS = re.compile(r"(?<=[0-9])([.,])[-–—]{1,2}$")  # 250,- is a whole amount
_OWED = re.compile(r"\(([0-9].*)\)|([0-9].*[0-9])-")  # as accountants write a negative amount


class Source(Protocol):
    """A file or a frame."""

    name: str
    header: list[str]

    @property
    def is_parted_by_commas(self) -> bool: ...

    def place(self, line: int) -> str: ...

    def whole_column(self, column: int) -> Iterator[tuple[int, str]]: ...


class Column:
    """Cells that have a reading under each of two `conventions`, or under one, or under none."""

    conventions: tuple[str, ...]
    option: str
    kind: str
    is_strict = False  # whether cells may not mix the conventions, even if each is clear

    def __init__(self, source: Source, place: int, given: str | None, is_python: bool) -> None:
        self.source, self.place, self.given, self.is_python = source, place, given, is_python
        self.name = source.header[place].strip()
        self.shown: dict[str, str] = {}  # for each convention, a cell that fits it alone
        self.doubtful = ""  # the first cell that fits both, with different values
        self.warning = ""
        self._settled = given
        self._known: dict[str, float] = {}

    def readings(self, text: str) -> dict[str, float]:
        raise NotImplementedError

    def assumed(self) -> str | None:
        """The convention of a column that shows none."""
        return None

    def values(self, cells: Cells) -> Floats:
        """NaN for each cell that has no reading."""
        if not isinstance(cells, list):
            return self.of_array(cells)
        if len(self._known) > _REMEMBERED:
            self._known = {}
        values = np.fromiter(map(self._known.get, cells, repeat(math.inf)), float, len(cells))
        new = np.flatnonzero(values == math.inf)
        texts = list(map(cells.__getitem__, new.tolist()))
        self._learn(texts)
        values[new] = np.fromiter(map(self._known.__getitem__, texts), float, len(texts))
        return values

    def _learn(self, texts: list[str]) -> None:
        known, waiting = self._known, {}
        for text in dict.fromkeys(texts):
            found = self._noted(text)
            if self.given:
                known[text] = found.get(self.given, math.nan)
            elif len(found) < 2 or found[self.conventions[0]] == found[self.conventions[1]]:
                known[text] = next(iter(found.values()), math.nan)
            else:
                waiting[text] = found
        if waiting:
            self.doubtful = self.doubtful or next(iter(waiting))
            self._settled = self._settled or self._settle()
            known |= {text: found[self._settled] for text, found in waiting.items()}
        self._refuse_mixture()

    def of_array(self, cells: NDArray[Any]) -> Floats:
        return self.values(texts_of(cells))

    def fault(self, text: str) -> str:
        given = f" ({self.said(self.given)})" if self.given and self.readings(text) else ""
        return f"{self.name} must be {self.kind}, not {quoted(text)}{given}"

    def said(self, value: str) -> str:
        return f'{self.option}="{value}"' if self.is_python else f"--{self.option} {value}"

    def where(self, text: str) -> str:
        cells = self.source.whole_column(self.place)
        return self.source.place(next((line for line, cell in cells if cell == text), 0))

    def _noted(self, text: str) -> dict[str, float]:
        found = self.readings(text)
        if len(found) == 1:
            self.shown.setdefault(next(iter(found)), text)
        return found

    def _settle(self) -> str:
        later = () if self.shown else self.source.whole_column(self.place)
        for text in _distinct(text for _, text in later):
            if len(self._noted(text)) == 1:
                break
        if convention := next(iter(self.shown), None) or self.assumed():
            return convention
        raise self.open_error("no cell of the column settles it")

    def open_error(self, why: str) -> SymactError:
        either = " or ".join(map(self.said, self.conventions))
        return SymactError(f"{self.where(self.doubtful)}: {self.doubt()}, and {why}; give {either}")

    def doubt(self) -> str:
        raise NotImplementedError

    def _refuse_mixture(self) -> None:
        if len(self.shown) > 1 and not self.given and (self.doubtful or self.is_strict):
            first, second = self.shown.values()
            raise SymactError(
                f"{self.where(second)}: {self.name} is written in two ways, {quoted(second)} here "
                f"and {quoted(first)} at {self.where(first)}; mend the file, or give "
                + " or ".join(map(self.said, self.conventions))
            )


def _distinct(texts: Iterable[str]) -> Iterator[str]:
    seen: set[str] = set()
    for text in texts:
        if text not in seen:
            seen = seen if len(seen) < _REMEMBERED else set()
            seen.add(text)
            yield text


class NumberColumn(Column):
    """1,000 is a thousand or one, by the decimal mark."""

    conventions, option, kind = tuple(MARKS), "decimal", "a plain number"
    unit: int | None = None  # by which the user says that bare numbers are divided
    _currency = _percentage = _high = ""

    def _without_currency(self, found: re.Match[str]) -> str:
        self._currency = self._currency or found[0].strip()
        if found[0].strip() != self._currency:
            self.warning = (
                f"{self.source.name}: {self.name} has amounts in {self._currency} and in "
                f"{found[0].strip()}, and none is converted"
            )
        return ""

    def readings(self, text: str) -> dict[str, float]:
        found = self._as_written(text)
        if found and ("%" in text or "‰" in text):
            self._percentage = self._percentage or text
        elif self.unit is not None:
            return {name: value / self.unit for name, value in found.items()}
        elif not self._high and found and min(map(abs, found.values())) > _HIGH_RATE:
            self._high = text
        return found

    def _refuse_mixture(self) -> None:
        super()._refuse_mixture()
        if self._percentage and self._high:
            said = "units={{{!r}: {}}}" if self.is_python else "--unit {}={}"
            name = self.name if self.is_python else typed(self.name)
            raise SymactError(
                f"{self.where(self._high)}: {self.name} has {quoted(self._high)} here and "
                f"{quoted(self._percentage)} at {self.where(self._percentage)}; give "
                f"{said.format(name, 100)} if bare numbers are per cent, or {said.format(name, 1)}"
            )

    def _as_written(self, text: str) -> dict[str, float]:
        if isinstance(text, Stored) or (text.isascii() and text.isdigit()):
            return {"point": float(text), "comma": float(text)}
        if text[-3:-2] == "." and _PLAIN.fullmatch(text):
            return {"point": float(text)}  # an amount of money, which is worth a short way
        bare = _CURRENCY.sub(self._without_currency, text.strip()[:100], count=1)
        bare = _NO_CENTS.sub(r"\g<1>00", bare)
        if owed := _OWED.fullmatch(bare):
            bare = "-" + (owed[1] or owed[2]) if re.search("[.,]", bare) else bare
        if _LAKHS.fullmatch(bare):
            return {"point": float(bare.replace(",", ""))}
        found = {name: number(bare, mark) for name, mark in MARKS.items()}
        return {name: float(value) for name, value in found.items() if value is not None}

    def of_array(self, cells: NDArray[Any]) -> Floats:
        if cells.dtype.kind not in "biuf":
            return super().of_array(cells)
        return cells.astype(float) / (self.unit or 1)

    def assumed(self) -> str | None:
        """In a file of commas, the point of 1.234 is a decimal point."""
        text = self.doubtful.strip()
        if "," in text or (not self.source.is_parted_by_commas and text.endswith(".000")):
            return None
        if not self.source.is_parted_by_commas:
            self.warning = (
                f"{self.source.name}: the point in {text} is read as a decimal point; "
                f"{self.said('comma')} makes it group thousands"
            )
        return "point"

    def doubt(self) -> str:
        text, mark = quoted(self.doubtful), "comma" if "," in self.doubtful else "point"
        return (
            f"{self.name} must be a plain number, not {text}: "
            f"the {mark} may group thousands or mark decimals"
        )


def refuse_assumed_points(columns: Iterable[Column]) -> None:
    """Beside a column with decimal commas, nothing may be assumed of a point."""
    numbers = [column for column in columns if isinstance(column, NumberColumn)]
    commas = [column.name for column in numbers if "comma" in column.shown]
    for column in numbers:
        if commas and column.doubtful and not column.shown:
            raise column.open_error(f"{commas[0]} has decimal commas")


def decimal_named(decimal: str | None) -> str | None:
    if decimal is not None and decimal not in MARKS:
        raise SymactError(f"the decimal mark is 'point' or 'comma', not {decimal!r}")
    return decimal


class DateColumn(Column):
    """01/02/2024 is in February or in January, by the order. A value counts days."""

    conventions, option, kind = ORDERS, "dates", "a date"
    is_strict = True

    def __init__(self, source: Source, place: int, style: DateStyle, is_python: bool) -> None:
        super().__init__(source, place, style.order, is_python)
        self.first_year = style.first_year
        self._latest_iso_day = 0

    def values(self, cells: Cells) -> Floats:
        """A spreadsheet converts 03/04/1960 in its own order, and leaves 25/12/1960 as text."""
        days = super().values(cells)
        if self.shown and not self.doubtful and 0 < self._latest_iso_day <= 12:
            self.warning = (
                f"{self.source.name}: {self.name} mixes text such as "
                f"{quoted(next(iter(self.shown.values())))} with dates whose day is never past "
                "12; a spreadsheet may have swapped their days and months"
            )
        return days

    def readings(self, text: str) -> dict[str, float]:
        if not self.warning and is_workbook_day(text):
            self.warning = (
                f"{self.source.name}: in {self.name}, a number such as {text.strip()} is read as "
                "a workbook's count of days from 1900"
            )
        if iso := re.match(r"[0-9]{4}-[0-9]{2}-([0-9]{2})", text):
            self._latest_iso_day = max(self._latest_iso_day, int(iso[1]))
        try:
            return day_readings(text, self.first_year)
        except CenturyError:
            raise SymactError(
                f"{self.where(text)}: the year of {quoted(text)} in {self.name} has no century; "
                f"{self.said('from-1930')} reads such years as 1930 to 2029"
            ) from None

    def of_array(self, cells: NDArray[Any]) -> Floats:
        if cells.dtype.kind != "M":
            return super().of_array(cells)
        return np.where(np.isnat(cells), np.nan, cells.astype("M8[D]").astype(np.int64))

    def doubt(self) -> str:
        return f"{quoted(self.doubtful)} in {self.name} may have the day or the month first"


def texts_of(cells: Cells) -> list[str]:
    if isinstance(cells, list):
        return cells
    if cells.dtype.kind == "M":
        return ["" if day == "NaT" else day for day in cells.astype("M8[D]").astype(str).tolist()]
    return list(map(text_of, cells.tolist()))


def text_of(cell: Any) -> str:
    if type(cell) is int or isinstance(cell, float):
        return "" if cell != cell else Stored(str(cell).removesuffix(".0"))
    return "" if cell is None else str(cell)
