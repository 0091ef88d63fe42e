"""Calendar dates, the time between two of them, and the ages that follow from it."""

import datetime
import re
from typing import Any

from sympy import AtomicExpr, Basic, Expr, Function, Rational, S, Symbol, floor

from symact.errors import SymactError
from symact.notation.fields import with_checked_call
from symact.notation.named import register
from symact.notation.variables import RateAlias

_ISO = re.compile(r"([0-9]{4})-([0-9]{1,2})-([0-9]{1,2})")


def date_in(value: Any) -> datetime.date | None:
    """The day that a date, a timestamp or text such as "2025-12-31" stands for, or None."""
    if isinstance(value, Date):
        return value.day
    if isinstance(value, datetime.date):
        value = f"{value.year:04}-{value.month}-{value.day}"
    elif type(value).__name__ == "datetime64":
        value = str(value)[:10]
    found = _ISO.fullmatch(value.strip()) if isinstance(value, str) else None
    try:
        return found and datetime.date(*map(int, found.groups()))
    except ValueError as error:
        raise SymactError(f"{value} is no date: {error}") from None


class Date(AtomicExpr):
    """A day in a formula. It is no number, and has a meaning only inside `years`."""

    day: datetime.date
    is_commutative = True
    is_number = False

    def __new__(cls, day: datetime.date) -> Any:
        made = Basic.__new__(cls)
        made.day = day
        return made

    def __getnewargs__(self) -> tuple[datetime.date]:
        return (self.day,)

    def _hashable_content(self) -> tuple[datetime.date]:
        return (self.day,)

    def _sympystr(self, printer: Any) -> str:
        return f'"{self.day}"'

    def _latex(self, printer: Any) -> str:
        return rf"\text{{{self.day}}}"

    _symact_text, _symact_latex = _sympystr, _latex


def _anniversary(day: datetime.date, year: int) -> int:
    """As a count of days. The calendar repeats every 400 years, which keeps `year` in range."""
    cycles, near = divmod(year - 2000, 400)
    is_leap = near % 4 == 0 and near not in (100, 200, 300)
    last = 28 if day.month == 2 and not is_leap else 31
    return datetime.date(2000 + near, day.month, min(day.day, last)).toordinal() + 146097 * cycles


def _years_between(start: datetime.date, end: datetime.date) -> Rational:
    year = end.year - (_anniversary(start, end.year) > end.toordinal())
    last, following = _anniversary(start, year), _anniversary(start, year + 1)
    return year - start.year + Rational(end.toordinal() - last, following - last)


def _date_or_variable(value: Any) -> Expr:
    if day := date_in(value):
        return Date(day)
    if isinstance(value, Symbol):
        return value
    if isinstance(value, str) and value.isidentifier():
        return Symbol(value)
    if isinstance(value, RateAlias):
        raise SymactError(f"{value} is a rate of interest; give the date another name")
    raise SymactError(f'years needs two dates, each a variable or as in "2025-12-31", not {value}')


@register
class years(Function):
    """The time from one date to another: whole years + days since / days between anniversaries.

    In a common year the anniversary of 29 February is 28 February. A date is a `datetime.date`,
    ISO text, or a variable that a column of dates fills.

    >>> years("1960-03-01", "2025-03-01"), years("2025-01-01", "2025-03-15")
    (65, 1/5)
    """

    def __new__(cls, start: Any, end: Any, **options: Any) -> Any:
        first, last = _date_or_variable(start), _date_or_variable(end)
        if isinstance(first, Date) and isinstance(last, Date):
            return _years_between(first.day, last.day)
        return super().__new__(cls, first, last, evaluate=False)

    @classmethod
    def eval(cls, start: Expr, end: Expr) -> None:
        """SymPy takes the signature from here."""


@register
@with_checked_call
def age_last(birth: Any, day: Any) -> Expr:
    """The age last birthday: floor(years(birth, day)).

    >>> age_last("1960-03-01", "2025-12-31")
    65
    """
    return floor(years(birth, day))


@register
@with_checked_call
def age_nearest(birth: Any, day: Any) -> Expr:
    """The age nearest birthday: floor(years(birth, day) + 1/2).

    >>> age_nearest("1960-03-01", "2025-12-31")
    66
    """
    return floor(years(birth, day) + S.Half)


@register
@with_checked_call
def age_next(birth: Any, day: Any) -> Expr:
    """The age next birthday: floor(years(birth, day)) + 1.

    >>> age_next("1960-03-01", "2025-03-01")
    66
    """
    return age_last(birth, day) + 1
