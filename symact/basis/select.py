"""Select mortality, from a table or from a factor on an ultimate model."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Annotated, Any

from sympy import And, Basic, Eq, Expr, Rational, S, Symbol, Tuple, floor, log

from symact.basis.integration import accumulated
from symact.basis.laws import RADIXES, sult
from symact.basis.modifications import Modified
from symact.basis.pieces import breaks, with_plain_breaks
from symact.basis.schedule import ENDLESS, Schedule, from_rates, schedule_of
from symact.basis.table import LifeTable, Table, as_fraction, by_age, number, whole_age
from symact.errors import SymactError
from symact.notation.conditions import AGE, SINCE, whole
from symact.notation.named import VOCABULARY, Kind, Positive, register
from symact.notation.nodes.lookup import Lookup, Numbers
from symact.notation.operations import above, at_most, below, larger, replaced, smaller, when
from symact.notation.variables import s, x
from symact.syntax.formulas import read_explicit

Row = tuple[Rational | None, ...]
_GAP = Symbol("None")


class _SelectRates:
    q: dict[int, Row]
    ultimate: LifeTable
    period: int
    start: int
    last_age: int
    closing: str
    lacking: tuple[tuple[int, int], ...] = ()  # lives left out, each with its first missing year


@register
class SelectTable(_SelectRates, Table, abstract=True):
    """`q` maps each age at selection to its rates in the years 0, 1, ... since selection.

    It may be a list of rows from the age `start` on. A row may begin with None for years without
    a rate. The `ultimate` LifeTable serves after a row ends; by default it is the last column.

    >>> from symact import Basis, evaluate
    >>> table = SelectTable({0: [0.1, 0.3]}, LifeTable(q=[1], start=2))
    >>> evaluate("adue([0])", Basis(table, i=0))
    2.53
    """

    def __new__(
        cls,
        q: Any,
        ultimate: Any = None,
        start: Any = 0,
        *,
        close: Any = None,
        notes: Iterable[str] = (),
    ) -> Any:
        if not isinstance(q, Mapping):
            first, listed = by_age(q, start, "SelectTable")
            q = dict(enumerate(listed, first))
        ages = {whole_age(age, "SelectTable: each key"): row for age, row in q.items()}
        rows = {age: row for age in sorted(ages) if (row := _row(ages[age], age))}
        if not rows:
            raise SymactError("SelectTable: the table is empty")
        table = Basic.__new__(cls)
        table.q, table.period = rows, max(map(len, rows.values()))
        table.ultimate = _last_column(rows, table.period, close) if ultimate is None else ultimate
        if not isinstance(table.ultimate, LifeTable):
            raise SymactError("SelectTable: ultimate must be a LifeTable")
        if close is not None and table.ultimate.q[-1] != 1 and ultimate is not None:
            table.ultimate = LifeTable(ultimate.q, ultimate.start, close=close)
        table.start = min(table.ultimate.start, *(age + r.count(None) for age, r in rows.items()))
        table.last_age = max(table.ultimate.last_age, *(a + len(r) - 1 for a, r in rows.items()))
        table.closing = table.ultimate.closing
        table.notes = tuple(dict.fromkeys([*notes, *table.ultimate.notes]))
        return table

    @property
    def select_period(self) -> Expr:
        return S(self.period)

    @property
    def radix(self) -> Expr:
        return self.ultimate.radix

    def _entries(self) -> range:
        return range(min(self.q), max(self.q) + 1)

    def call(self) -> tuple[str, list[Basic], dict[str, Any]]:
        rows = (self.q.get(age, (None,)) for age in self._entries())
        shown = Tuple(*(Tuple(*(_GAP if rate is None else rate for rate in row)) for row in rows))
        return "SelectTable", [shown, self.ultimate, S(min(self.q))], {}

    def schedule(self, entry: Expr | None) -> Schedule:
        ultimate = schedule_of(self.ultimate)
        if entry is None:
            return ultimate
        entries, end = self._entries(), entry + self.period
        starts, limits, survivors = zip(*map(self._course, entries), strict=True)
        row, since = entry - entries[0], smaller(AGE - entry, S(self.period))
        inside = And(at_most(S.Zero, row), below(row, S(len(entries))), Eq(entry, floor(entry)))
        flat = Numbers(
            (value for course in survivors for value in course),
            "the table has no rate for a year of this select life",
        )
        early = -log(Lookup(flat, row * (self.period + 1) + since))
        later = when(below(end, AGE), ultimate.hazard - ultimate.at(end))
        return Schedule(
            when(inside, early + later, ultimate.hazard),
            None,
            when(inside, Lookup(Numbers(starts), row), larger(end, ultimate.start)),
            when(inside, Lookup(Numbers(limits), row), smaller(ultimate.limit, S(ENDLESS))),
        )

    def _course(self, entry: int) -> tuple[int, int, list[Fraction | None]]:
        """The first age, the limiting age and the survivors through the select period."""
        row, ultimate = self.q.get(entry, (None,) * self.period), self.ultimate
        end = ultimate.start + len(ultimate.q) if ultimate.q[-1] == 1 else ENDLESS
        survivors: list[Fraction | None] = [*[None] * row.count(None), Fraction(1)]
        for age in range(entry + row.count(None), entry + self.period):
            place = age - ultimate.start
            usual = ultimate.q[place] if 0 <= place < len(ultimate.q) else None
            rate = row[age - entry] if age - entry < len(row) else S.One if age >= end else usual
            alive = survivors[-1]
            survivors.append(alive and (None if rate is None else alive * (1 - as_fraction(rate))))
        limit = (
            entry + survivors.index(Fraction(0))
            if 0 in survivors
            else max(end, entry + self.period + 1)
        )
        return entry + row.count(None), limit, survivors


def _row(values: Any, entry: int) -> Row:
    rates: list[Rational | None] = []
    listed = list(values) if isinstance(values, Iterable) else [values]
    listed = [None if value is _GAP else value for value in listed]
    while listed and listed[-1] is None:
        listed.pop()
    for since, value in enumerate(listed):
        opening = value is None and rates.count(None) == since
        rates.append(None if opening else number(value, f"SelectTable: q[{entry}]+{since}", 1))
        if rates[-1] == 1:
            break
    return tuple(rates)


def _last_column(rows: dict[int, Row], period: int, close: Any) -> LifeTable:
    rates = {age + period - 1: row[-1] for age, row in rows.items() if len(row) == period}
    end = min((age for age, rate in rates.items() if rate == 1), default=max(rates))
    return LifeTable({age: rate for age, rate in rates.items() if age <= end}, close=close)


Factor = Annotated[
    Any,
    Kind(
        "a number, or a formula in the years s since selection",
        read=lambda value: read_explicit(value, {s: SINCE, x: AGE}),
    ),
]


class SelectLaw(Modified):
    """For `period` years from selection, mortality is `factor` times that of `model`.

    `factor` is a formula in the years s since selection. It scales the force, or q if `model`
    is known at whole ages only. `sssm`, the Standard Select Survival Model, is this example.

    >>> from symact import check, s, sult
    >>> law = SelectLaw(sult, 2, 0.9 ** (2 - s))
    >>> check("mu([x]+1) == 0.9*mu(x + 1)", given=law).verdict
    'proved'
    """

    period: Positive
    factor: Factor

    def requires(self) -> list[Any]:
        _, period, factor = self.args
        level = [] if factor.has(SINCE, AGE) else [above(factor, 0)]
        return level + ([whole(period)] if self.model.is_yearly else [])

    @property
    def select_period(self) -> Expr:
        return self.period

    @property
    def is_sure(self) -> bool:  # type: ignore[override]
        factor = self.factor
        base = factor.as_base_exp()[0]
        return self.model.is_sure and (not factor.has(SINCE, AGE) or bool(base.is_positive))

    def schedule(self, entry: Expr | None) -> Schedule:
        ultimate, (_, period, factor) = schedule_of(self.model), self.args
        if entry is None:
            return ultimate
        start, end = larger(entry, ultimate.start), entry + period
        if ultimate.force is None:
            share = when(below(AGE, end), replaced(factor, {SINCE: AGE - entry}), S.One)
            start = when(Eq(entry, floor(entry)), start, larger(end, ultimate.start))
            return from_rates(share * ultimate.yearly_rate(), start, ultimate.limit)
        factor = with_plain_breaks(with_plain_breaks(factor, SINCE), AGE)
        if factor.has(floor(SINCE)):
            raise SymactError("SelectLaw: write the steps of the factor with Piecewise")
        kinks = (*ultimate.kinks, end, *(entry + since for since in breaks(factor, SINCE)))
        force = with_plain_breaks(replaced(factor, {SINCE: AGE - entry}), AGE) * ultimate.force
        later = when(below(end, AGE), ultimate.hazard - ultimate.at(end))
        return replace(
            ultimate,
            hazard=accumulated(force, AGE, start, smaller(AGE, end)) + later,
            force=when(below(AGE, end), force, ultimate.force),
            start=start,
            kinks=(*kinks, *breaks(factor, AGE)),
        )


sssm = VOCABULARY["sssm"] = SelectLaw(sult, 2, Rational(9, 10) ** (2 - s))
"""The Standard Select Survival Model."""

RADIXES[sssm] = RADIXES[sult]
