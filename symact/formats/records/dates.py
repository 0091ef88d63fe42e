"""Dates as files write them, and the years between columns of dates."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import NDArray

from symact.errors import SymactError
from symact.formats.cells import Stored, folded

ORDERS = ("day-first", "month-first")
Days = NDArray[np.int64]  # counted from 1 January 1970, as NumPy does

_EPOCH = date(1970, 1, 1).toordinal()
_WORKBOOK_EPOCH = date(1899, 12, 30).toordinal() - _EPOCH
_WORKBOOK_DAYS = range(2500, 110_000)  # a smaller number is more likely a year
_TIME = re.compile(r"(?:t| |:)[0-9]{1,2}:[0-9]{2}[0-9:.]*(?: ?(?:[ap]m|z|utc|[-+][0-9:]+))?$")
_YEAR_FIRST = re.compile(r"([0-9]{4})(?:[-/.年] ?([0-9]{1,2})[-/.月] ?([0-9]{1,2})[.日]?)")
_PACKED = re.compile(r"((?:1[89]|2[01]|99)[0-9]{2})(0[1-9]|1[0-2])([0-3][0-9])")
_YEAR_LAST = re.compile(
    r"([0-9]{1,2})[-/. ] ?([0-9]{1,2})[-/. ] ?([0-9]{4}|[0-9]{2})\.?"
    r"|([0-3]?[0-9])([0-3][0-9])((?:1[89]|2[01])[0-9]{2})"
)
_DAY, _MONTH, _YEAR = r"(?P<d>[0-9]{1,2})(?:st|nd|rd|th|er)?", "(?P<m>[a-z]{3,10})", "(?P<y>[0-9]+)"
_GAP = r"(?: de |[-/., ]*)"
_WORDED = (
    re.compile(f"(?:[a-z]+, )?{_DAY}{_GAP}{_MONTH}{_GAP}{_YEAR}"),
    re.compile(f"(?:[a-z]+, )?{_MONTH}{_GAP}{_DAY}[-/., ]+{_YEAR}"),
    re.compile(f"(?P<y>[0-9]{{4}}){_GAP}{_MONTH}{_GAP}{_DAY}"),
)
_MONTHS = (
    "jan|ene|gen",
    "fe[bv]",
    "mar|mrz|mrt|maa|maer",
    "a[pvb]r",
    "ma[yigj]|mei",
    "jun|juin|giu",
    "jul|juil|lug",
    "aug|aou|ago",
    "se[pt]",
    "o[ck]t|ott|out",
    "nov",
    "de[cz]|dic",
)


@dataclass(frozen=True)
class DateStyle:
    """What the user says of dates. A year of two digits lies in the century from `first_year`."""

    order: str | None = None
    first_year: int | None = None

    @classmethod
    def of(cls, words: list[str]) -> "DateStyle":
        order = first_year = None
        for word in (word.strip().lower() for word in words):
            if word in ORDERS:
                order = word
            elif re.fullmatch("from-[12][0-9]{3}", word):
                first_year = int(word[5:])
            else:
                raise SymactError(
                    f"dates are day-first or month-first, or have years of two digits from-1930 "
                    f"and so on; not {word!r}"
                )
        return cls(order, first_year)


class CenturyError(SymactError):
    """A year has two digits, and nothing says in which century it lies."""


def day_number(day: date) -> int:
    return day.toordinal() - _EPOCH


def is_workbook_day(text: str) -> bool:
    """A workbook counts days, and shows the count if a cell has lost its date format."""
    found = re.fullmatch(r"([1-9][0-9]{3,5})(\.0+|\.[0-9]+)?", text.strip())
    is_whole = found and (isinstance(text, Stored) or not (found[2] or "").strip(".0"))
    return bool(found and is_whole and int(found[1]) in _WORKBOOK_DAYS)


def day_readings(text: str, first_year: int | None = None) -> dict[str, float]:
    """The day that a cell means in each order under which it is a date."""
    if is_workbook_day(text):
        return dict.fromkeys(ORDERS, int(float(text)) + _WORKBOOK_EPOCH)
    found: dict[str, float] = {}
    words = _TIME.sub("", folded(text[:60])).strip()
    for order, (year, month, day) in zip(ORDERS, _parts(words), strict=False):
        if len(year) == 2 and first_year is None:
            raise CenturyError(text)
        with suppress(ValueError):
            found[order] = day_number(date(_full_year(year, first_year), month, day))
    return found


def _parts(words: str) -> list[tuple[str, int, int]]:
    """Year, month and day, for each order."""
    if found := _YEAR_FIRST.fullmatch(words) or _PACKED.fullmatch(words):
        return [(found[1], int(found[2]), int(found[3]))] * 2
    if found := _YEAR_LAST.fullmatch(words):
        first, second, year = filter(None, found.groups())
        return [(year, int(second), int(first)), (year, int(first), int(second))]
    for found in filter(None, (pattern.fullmatch(words) for pattern in _WORDED)):
        for month, start in enumerate(_MONTHS, 1):
            if re.match(start, found["m"]) and len(found["y"]) in (2, 4):
                return [(found["y"], month, int(found["d"]))] * 2
    return []


def _full_year(year: str, first_year: int | None) -> int:
    if len(year) > 2 or first_year is None:
        return int(year)
    return first_year + (int(year) - first_year) % 100


def years_between(start: Days, end: Days) -> tuple[Days, Days]:
    """`years` for arrays, as the numerator and the denominator of an exact fraction."""
    first, last = start.astype("M8[D]"), end.astype("M8[D]")
    month = first.astype("M8[M]")
    day = first - month

    def anniversary(count: Days) -> Days:
        then = month + (12 * count).astype("m8[M]")
        month_end = (then + np.timedelta64(1, "M")).astype("M8[D]") - np.timedelta64(1, "D")
        return np.minimum(then + day, month_end).astype(np.int64)

    count = (last.astype("M8[Y]") - first.astype("M8[Y]")).astype(np.int64)
    count -= anniversary(count) > end
    before = anniversary(count)
    length = anniversary(count + 1) - before
    return count * length + end - before, length
