"""Life tables: survival known at whole ages."""

import math
from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import accumulate, pairwise
from operator import mul
from statistics import linear_regression
from typing import Any

from sympy import Basic, Rational, S, Tuple, log, oo

from symact.basis.schedule import Schedule, Scheduled
from symact.caching import cached
from symact.errors import LimitError, SymactError
from symact.limits import MAX_AGE
from symact.notation.conditions import AGE, RADIX
from symact.notation.named import register
from symact.notation.nodes.lookup import Lookup, Numbers
from symact.notation.numbers import exact
from symact.notation.printing import Printable
from symact.syntax.text import text

CLOSINGS = ("append", "replace", "extend", "open")
_EXTENDED_TO, _TREND_YEARS = 120, 10


class Listed(Printable):
    """A value of numbers alone. To SymPy it has no parts, so nothing walks through them."""

    notes: tuple[str, ...]

    def __reduce_ex__(self, protocol: Any) -> Any:
        return _restored, (type(self), dict(self.__dict__))

    @cached
    def _key(self) -> str:
        return text(self)

    def _hashable_content(self) -> tuple[str]:
        return (self._key,)


class Table(Listed, Scheduled, abstract=True):
    """A law that is given by numbers."""


def _restored(kind: type, state: dict[str, Any]) -> Any:
    table = Basic.__new__(kind)
    table.__dict__.update(state)
    return table


def whole_age(value: Any, what: str) -> int:
    age = exact(value)
    if not (age.is_Integer and 0 <= age <= MAX_AGE):
        raise SymactError(f"{what} must be a whole age, not {value}")
    return int(age)


def by_age(values: Any, start: Any, owner: str) -> tuple[int, list[Any]]:
    """A list from the age `start` on, or a mapping from age, as a first age and a list."""
    first = whole_age(start, f"{owner}: start")
    labels = getattr(values, "index", None) if hasattr(values, "to_dict") else None
    if labels is not None and len(labels) and labels[0] not in (0, first):
        raise SymactError(
            f"{owner}: this series has labels from {labels[0]}. If they are ages, pass "
            ".to_dict(); otherwise pass .tolist() and the age start="
        )
    if labels is not None and list(labels) != list(range(len(labels))):
        values = values.to_dict()  # so that a gap or a wrong order is seen
    if isinstance(values, Mapping):
        found = {whole_age(age, f"{owner}: each key"): value for age, value in values.items()}
        first = min(found, default=first)
        for age in range(first, max(found, default=0)):
            if age not in found:
                raise SymactError(f"{owner}: age {age} is missing")
        values = [found[age] for age in sorted(found)]
    listed = list(values) if isinstance(values, Iterable) else [values]
    if len(listed) > MAX_AGE:
        raise LimitError(f"{owner}: a table may have at most {MAX_AGE} ages")
    if not listed:
        raise SymactError(f"{owner}: the table is empty")
    return first, listed


def number(value: Any, what: str, most: Any = oo, least: Any = 0) -> Rational:
    try:
        found = exact(value)
    except SymactError:
        raise SymactError(f"{what} must be a number, not {value!r}") from None
    if not (found.is_Rational and least <= found <= most):
        span = f"at least {least}" if most is oo else f"from {least} to {most}"
        raise SymactError(f"{what} must be {span}, not {text(found)}")
    return found


def as_fraction(value: Rational) -> Fraction:
    return Fraction(value.p, value.q)


class _Rates:
    q: tuple[Rational, ...]
    start: int
    last_age: int  # the last with a rate as given
    closing: str  # how the table was closed, in words


@register
class LifeTable(_Rates, Table, abstract=True):
    """Death rates `q`, survivors `lx` or deaths `dx` from the age `start` on, or mapped from age.

    `radix` is lx at the first age. `close` says what follows a last rate below 1: "append" a
    year with q = 1, "replace" the last rate by 1, "extend" the trend of the last ten years to age
    120, or by default stay "open", so that a formula that needs a later age is an error.

    >>> from symact import Basis, adue, evaluate
    >>> evaluate(adue(40), Basis(LifeTable(q=[0.25, 0.5, 1], start=40), i=0))
    2.125
    >>> LifeTable(lx={98: 80, 99: 60, 100: 30}, close="append")
    LifeTable(q=(0.25, 0.5, 1), start=98, radix=80)
    """

    def __new__(
        cls,
        q: Any = None,
        start: Any = 0,
        *,
        lx: Any = None,
        dx: Any = None,
        radix: Any = None,
        close: Any = None,
        notes: Iterable[str] = (),
    ) -> Any:
        given = {key: v for key, v in (("q", q), ("lx", lx), ("dx", dx)) if v is not None}
        if len(given) != 1:
            raise SymactError("LifeTable: give one of q, lx and dx")
        ((name, values),) = given.items()
        first, values = by_age(values, start, "LifeTable")
        column = [
            number(value, f"LifeTable: {name} at age {age}", 1 if name == "q" else oo)
            for age, value in enumerate(values, first)
        ]
        size = None if radix is None else number(radix, "LifeTable: radix")
        if name == "dx":
            total = sum(column) if size is None else size
            column = list(accumulate(column, lambda alive, dead: alive - dead, initial=total))
        table = Basic.__new__(cls)
        table.radix = size or (S(RADIX) if name == "q" else column[0])
        rates = column if name == "q" else _rates(column, first)
        table.start, table.last_age = first, first + len(rates) - 1
        table.q, table.closing = _closed(rates, table.last_age, close)
        table.notes = (*notes, *filter(None, [table.closing]))
        return table

    def call(self) -> tuple[str, list[Basic], dict[str, Any]]:
        keywords = {"q": Tuple(*self.q) if len(self.q) > 1 else self.q[0]}
        keywords |= {"start": S(self.start)} if self.start else {}
        return "LifeTable", [], keywords | ({} if self.radix == RADIX else {"radix": self.radix})

    def schedule(self, entry: Any) -> Schedule:
        rates, end = list(map(as_fraction, self.q)), self.start + len(self.q)
        missing = f"the table has rates for the ages {self.start} to {end - 1} only"
        missing += "" if rates[-1] == 1 else "; close= says how to go on"
        survivors = Numbers(accumulate((1 - rate for rate in rates), mul, initial=1), missing)
        place, limit = AGE - self.start, S(end) if rates[-1] == 1 else oo
        hazard, rate = -log(Lookup(survivors, place)), Lookup(Numbers(rates, missing), place)
        return Schedule(hazard, None, S(self.start), limit, rate=rate)


def _rates(survivors: list[Rational], first: int) -> list[Rational]:
    for age, (alive, later) in enumerate(pairwise(survivors), first + 1):
        if later > alive or later < 0:
            fault = "the deaths exceed the radix" if later < 0 else "lx rises"
            raise SymactError(f"LifeTable: {fault} at age {age}")
    rates = [1 - later / alive for alive, later in pairwise(survivors) if alive]
    if not rates:
        raise SymactError("LifeTable: lx needs survivors at the first age, and a second age")
    return rates


def _closed(rates: list[Rational], last: int, close: Any) -> tuple[tuple[Rational, ...], str]:
    how = "open" if close is None else str(close)
    if how not in CLOSINGS:
        raise SymactError(f"close must be one of {', '.join(CLOSINGS)}, not {how!r}")
    if 1 in rates[:-1]:
        age = last + 1 - len(rates) + rates.index(1)
        raise SymactError(f"LifeTable: q is 1 at age {age}, but only the last q may be 1")
    if rates[-1] == 1:
        return tuple(rates), ""
    ends = f"The table ends at age {last} with q = {float(rates[-1]):.6g}"
    if how == "open":
        return tuple(rates), f"{ends}, and is left open: later ages are an error."
    if how == "replace":
        return (*rates[:-1], S.One), f"{ends}, which is replaced by 1."
    more = _trend(rates, _EXTENDED_TO - last - 1) if how == "extend" else []
    way = f"the trend of its last {_TREND_YEARS} years and " if more else ""
    closing = f"{ends}, and is closed with {way}q = 1 at age {last + len(more) + 1}."
    return (*rates, *more, S.One), closing


def _trend(rates: list[Rational], years: int) -> list[Rational]:
    """The last force, growing at the mean pace of the last years. It never falls."""
    recent = [float(rate) for rate in rates[-_TREND_YEARS:]]
    if len(recent) < 2 or not all(recent):
        raise SymactError(f"a trend needs rates above 0 in the last {_TREND_YEARS} years")
    forces = [math.log(-math.log1p(-rate)) for rate in recent]
    pace = max(0.0, linear_regression(range(len(forces)), forces).slope)
    logs = (forces[-1] + pace * year for year in range(1, years + 1))
    later = (Rational(round(-math.expm1(-math.exp(min(x, 5))) * 10**8), 10**8) for x in logs)
    return [rate for rate in later if rate < 1]
