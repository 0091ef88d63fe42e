"""Service tables: the numbers in service by age, and those who leave by each cause."""

import re
from collections.abc import Callable, Sequence
from dataclasses import InitVar
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

from sympy import Add, Expr, Rational, S, Tuple, oo
from sympy.logic.boolalg import Boolean

from symact.basis.table import LifeTable
from symact.caching import cached
from symact.errors import SymactError
from symact.limits import MAX_TABLE_AGE
from symact.models.lives.decrements import Decrements, Exit
from symact.models.lives.risks import Body
from symact.notation.fields import field
from symact.notation.labels import Label
from symact.notation.named import Part
from symact.notation.nodes.lookup import Lookup, Numbers
from symact.notation.numbers import exact
from symact.notation.operations import at_most, below, round_down, when
from symact.numeric.evaluation import read
from symact.syntax.formulas import Shown
from symact.syntax.text import number_text

_AGE = re.compile(r"(?i)([0-9]{1,3})(?:[.,]0+)?\s*\^?(?:(?P<exact>[-−–⁻]|\(?exact\)?)|[+⁺])?")
_EXAMPLE = '{"age": [64, "65-"], "l": [100, 98], "retirement": [0, 98], "death": [2, 0]}'
MOST_DECIMALS = 12


class Row(NamedTuple):
    age: int
    is_exact: bool  # whether its exits fall at that exact age, and not in the year after
    present: Rational
    exits: tuple[Rational, ...]


class ServiceTable(Decrements):
    """Columns "age", "l" for the number in service, and one of exits for each cause.

    A row such as "60-" holds the exits at that exact age, and the next one the rest of the year.
    The entries are used as they stand, and need only balance to their rounding. `l` is linear
    within a year. The table serves wherever a `Decrements` does.

    >>> from symact import evaluate, life, p
    >>> rows = {"age": [64, "65-"], "l": [100, 98], "retirement": [0, 98], "death": [2, 0]}
    >>> evaluate(p(life(64, ServiceTable(rows)), 0.5))
    0.99
    """

    given_columns: InitVar[Any] = field(alias="columns")  # type: ignore[misc]
    entries: Part = field(init=False)
    names: Part = field(init=False)  # of the causes

    has_new_fields = True

    if TYPE_CHECKING:

        def __init__(self, columns: Any) -> None: ...

    @classmethod
    def read_call(cls, values: dict[str, Any]) -> dict[str, Any]:
        return from_columns(values["columns"], lambda row: f"row {row + 1}").arguments

    @property
    def causes(self) -> tuple[str, ...]:
        return tuple(name.name for name in self.names)

    @property  # type: ignore[misc]
    def radix(self) -> Expr:
        return self.body.number(self.body.start)

    @cached
    def body(self) -> "_Counts":
        return _Counts(self.rows)

    @cached
    def rows(self) -> list[Row]:
        return [Row(int(age), bool(sharp), l, (*exits,)) for age, sharp, l, *exits in self.entries]

    @property
    def columns(self) -> dict[str, list[Any]]:
        """For `Chapter.table`, a data frame, or another `ServiceTable`."""
        split = {row.age for row in self.rows if row.is_exact}
        ages = [f"{r.age}{'+-'[r.is_exact]}" if r.age in split else r.age for r in self.rows]
        numbers = zip(*((row.present, *row.exits) for row in self.rows), strict=True)
        plain = ([int(n) if n.is_Integer else float(n) for n in column] for column in numbers)
        return {"age": ages, **dict(zip(["l", *self.causes], plain, strict=True))}

    def _counts(self, name: Label) -> dict[int, Rational]:
        place = self.causes.index(name.name)
        return {row.age: row.exits[place] for row in self.rows if not row.is_exact}

    def yearly(self, age: Expr, later: Expr, name: Label) -> Expr:
        """The exits within the year of a `later` age, for each member at `age`."""
        return self.body.column(self._counts(name))(round_down(later)) / self.body.number(age)

    def active_ages(self, name: Label) -> tuple[Expr, Expr] | None:
        ages = [age for age, count in self._counts(name).items() if count]
        if self.body.limit is oo:
            return S(min(ages, default=self.body.start)), oo
        return (S(ages[0]), S(ages[-1] + 1)) if ages else None

    # What follows answers for a `Decrements`, from the entries as they stand.

    def exits(self, only: Label | None = None) -> list[Exit]:
        _refuse_alone(only)
        cells = (
            (row, pair) for row in self.rows for pair in zip(self.names, row.exits, strict=True)
        )
        return [(name, S(r.age), n / r.present) for r, (name, n) in cells if r.is_exact and n]

    def drop(self, age: Expr, place: int, only: Label | None) -> Expr:
        return self.exits(only)[place][2]

    def limit(self, only: Label | None = None) -> Expr:
        _refuse_alone(only)
        return self.body.limit

    def survival(self, age: Expr, later: Expr, only: Label | None, checked: bool) -> Expr:
        return when(below(later, self.limit(only)), self.body.number(later) / self.body.number(age))

    def density(self, age: Expr, later: Expr, by: Label, alone: bool, checked: bool) -> Expr:
        return when(below(later, self.limit(by if alone else None)), self.yearly(age, later, by))

    def leaving(self, age: Expr, low: Expr, high: Expr, by: Label, checked: bool) -> None:
        return None

    def conditions(self) -> list[Boolean]:
        return []

    def single(self, cause: Any = "death", adjusted: bool = False) -> LifeTable:
        """Survival from one cause alone, with its exits over those in service as each year's q.

        That ignores that others leave first. `adjusted` allows for it: 1 - q is then the
        probability to stay, raised to the cause's share of the exits.

        >>> rows = {"age": [64, "65-"], "l": [100, 80], "retirement": [18, 80], "death": [2, 0]}
        >>> ServiceTable(rows).single("death")
        LifeTable(q=0.02, start=64)
        """
        place, rates = self.causes.index(self.label(cause).name), {}
        for row in self.rows:
            own, total = row.exits[place], Add(*row.exits)
            rate = own / row.present
            if adjusted and own and not row.is_exact:
                rate = exact(1 - float(max(0, 1 - total / row.present)) ** float(own / total))
            if rate or not row.is_exact:
                if row.is_exact:
                    raise SymactError(f"exits by {cause} at exact age {row.age} fit no life table")
                rates[row.age] = rate
        return LifeTable(q=rates)

    def call(self) -> tuple[str, list[Any], dict[str, Any]]:
        numbers = zip(*((row.present, *row.exits) for row in self.rows), strict=True)
        columns = [tuple(map(Label, self.columns["age"])), *numbers]
        return (
            "ServiceTable",
            [Shown(dict(zip(map(Label, self.columns), columns, strict=True)))],
            {},
        )


def _refuse_alone(only: Label | None) -> None:
    if only is not None:
        raise SymactError(f"for {only} alone in a service table, use table.single({only})")


class _Counts(Body):
    """The numbers in service. Its `survival` is the limit from the left."""

    def __init__(self, rows: list[Row]) -> None:
        last = rows[-1]
        self.start, following = S(rows[0].age), last.age + (not last.is_exact)
        self.is_sure = _closes(rows)
        self.limit = S(following) if self.is_sure else oo
        self.missing = f"the service table has ages {self.start} to {last.age} only"
        beyond = {following: S.Zero if self.is_sure else last.present - Add(*last.exits)}
        self.before = self.column(beyond | {row.age: row.present for row in reversed(rows)})
        self.after = self.column(beyond | {r.age: r.present for r in rows if not r.is_exact})

    def column(self, values: dict[int, Rational]) -> Callable[[Expr], Expr]:
        listed = (values.get(age) for age in range(max(values, default=0) + 1))
        numbers = Numbers((None if n is None else Fraction(n.p, n.q) for n in listed), self.missing)
        return lambda age: values[int(age)] if age in values else Lookup(numbers, age)

    def number(self, age: Expr, is_before: bool = False) -> Expr:
        year = round_down(age)
        at_birthday = (self.before if is_before else self.after)(year)
        if year == age:
            return at_birthday
        between = self.after(year) + (age - year) * (self.before(year + 1) - self.after(year))
        return when(below(year, age), between, at_birthday)

    def survival(self, age: Expr, later: Expr, cause: Label | None, checked: bool) -> Expr:
        return when(at_most(later, self.limit), self.number(later, True) / self.number(age))


def from_columns(columns: Any, place: Callable[[int], str]) -> ServiceTable:
    """`place` names a row in a message."""
    named = (
        {Label(k).name: list(c) for k, c in columns.items()} if hasattr(columns, "items") else {}
    )
    ages, present = named.pop("age", None), named.pop("l", None)
    if not ages or present is None or not named:
        raise SymactError(f"a service table needs columns such as {_EXAMPLE}")
    if {len(column) for column in (present, *named.values())} != {len(ages)}:
        raise SymactError("the columns of a service table must have one length")
    rows = []
    for number, cells in enumerate(zip(ages, present, *named.values(), strict=True)):
        try:
            rows.append(_row(*cells))
        except SymactError as error:
            raise SymactError(f"{place(number)}: {error}") from None
    while len(rows) > 1 and not rows[-1].present and not any(rows[-1].exits):
        rows.pop()
    rows = _with_exact_rows(rows)
    unit = _unit(rows)
    for number, row in enumerate(rows):
        if problem := _problem(row, rows[number + 1 : number + 2], unit):
            raise SymactError(f"{place(number)}: {problem}")
    stored = (Tuple(row.age, int(row.is_exact), row.present, *row.exits) for row in rows)
    return ServiceTable.of_fields(Tuple(*stored), Tuple(*map(Label, named)))


def _row(age: Any, *cells: Any) -> Row:
    found = _AGE.fullmatch(str(age).strip())
    if found is None or int(found[1]) > MAX_TABLE_AGE:
        raise SymactError(f'an age is whole, or marked as in "60-" and "60+", unlike {age!r}')
    numbers = [read(cell) for cell in cells]
    if not all(number.is_Rational and number >= 0 for number in numbers):
        raise SymactError("each entry must be a number from 0")
    return Row(int(found[1]), bool(found["exact"]), numbers[0], (*numbers[1:],))


def _with_exact_rows(rows: list[Row]) -> list[Row]:
    """Unmarked, these are: the first of two of one age, and a last in which all go by one cause."""
    last, ages = rows[-1], [row.age for row in rows]
    is_sudden = _closes(rows) and sum(map(bool, last.exits)) == 1 and ages.count(last.age) == 1
    marks = [*(a == b for a, b in zip(ages, ages[1:], strict=False)), is_sudden]
    return [r._replace(is_exact=r.is_exact or m) for r, m in zip(rows, marks, strict=True)]


def _unit(rows: Sequence[Row]) -> Rational:
    """The last decimal place to which the entries are given."""
    numbers = [number for row in rows for number in (row.present, *row.exits)]
    fitting = (d for d in range(MOST_DECIMALS) if all(10**d % n.q == 0 for n in numbers))
    return Rational(1, 10 ** next(fitting, MOST_DECIMALS))


def _slack(row: Row, unit: Rational) -> Rational:
    """Each entry of a balance may be off by half a unit, and by a float's last digits."""
    return unit * max(1, (sum(map(bool, row.exits)) + 1) // 2) + row.present / 10**12


def _closes(rows: Sequence[Row]) -> bool:
    last = rows[-1]
    left = last.present - Add(*last.exits)
    return bool(left <= min(_slack(last, _unit(rows)), last.present / 10))


def _problem(row: Row, following: list[Row], unit: Rational) -> str | None:
    left = row.present - Add(*row.exits)
    if not row.present or left < -_slack(row, unit):
        return f"at age {row.age} more leave than are in service, or nobody is"
    for other in following:
        if other.age != row.age + (not row.is_exact) or (row.is_exact and other.is_exact):
            return f"age {row.age}{'-' * row.is_exact} is followed by {other.age}"
        if abs(left - other.present) > _slack(row, unit):
            return (
                f"the row of age {row.age} does not balance: it leaves {number_text(left)} "
                f"in service, but the next has {number_text(other.present)}"
            )
    return None
