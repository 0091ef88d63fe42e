"""Decrements that are given year by year."""

from collections.abc import Callable, Iterable
from functools import reduce
from itertools import accumulate
from operator import mul

from sympy import Add, Basic, Expr, Mul, Product, S, Tuple, oo
from sympy.logic.boolalg import Boolean

from symact.basis.table import as_fraction
from symact.errors import UndefinedError
from symact.models.lives.risks import Body, ByLaw, unless
from symact.models.lives.year import Either, Held, Proportional, Rates, Separate, Year, held, same
from symact.notation.clock import at_time
from symact.notation.conditions import TIME, Law
from symact.notation.labels import Label
from symact.notation.nodes.lookup import Lookup, Numbers
from symact.notation.operations import (
    at_least,
    at_most,
    below,
    bound,
    branched,
    round_down,
    round_up,
    smaller,
    summed,
    when,
)
from symact.notation.variables import fresh
from symact.syntax.text import text


class Yearly(Body):
    """Each cause has a list from the age `start` on, a formula in the whole age, or a law."""

    def __init__(
        self, given: dict[Label, Basic], start: Expr, dependent: bool, within: str, timing: Rates
    ) -> None:
        self.given, self.start, self.dependent = given, start, dependent
        self.within, self.timing = within, timing
        lists = [len(each) for each in given.values() if isinstance(each, Tuple)]
        self.end = start + lists[0] if lists else oo
        self.missing = f"the table has rates for the ages {start} to {self.end - 1} only"
        ages = range(start, self.end) if lists else [start] if self._is_level else []
        self.rows = [self.rates(S(age), False) for age in ages]
        self.staying = [self._staying(row) for row in self.rows]
        for age, row, staying in zip(ages, self.rows, self.staying, strict=True):
            self._check(row, staying, f" at age {age}" if lists else "")
        laws = [ByLaw(each).limit for each in given.values() if isinstance(each, Law)]
        closed = [age + S.One for age, left in zip(ages, self.staying, strict=True) if left == 0]
        self.limit = reduce(smaller, [*closed, *(round_up(e) for e in laws if e is not oo)], oo)
        falls = self._is_level and bool((1 - self.staying[0]).is_positive)
        self.is_sure = self.limit is not oo or bool(laws) or falls

    @property
    def _is_level(self) -> bool:
        return all(isinstance(each, Expr) and not each.has(TIME) for each in self.given.values())

    def _check(self, row: Rates, staying: Expr, where: str) -> None:
        for cause, rate in row.items():
            if rate.is_Number and not 0 <= rate <= 1:
                raise UndefinedError(f"the rate of {cause}{where} is {text(rate)}, not from 0 to 1")
        if staying.is_Number and staying < 0:
            raise UndefinedError(f"the rates{where} add up to {text(1 - staying)}, which is over 1")

    def _staying(self, rates: Rates) -> Expr:
        return 1 - Add(*rates.values()) if self.dependent else Mul(*(1 - r for r in rates.values()))

    def _column(self, values: Iterable[Expr], age: Expr) -> Expr:
        listed, place = list(values), age - self.start
        if place.is_Integer and 0 <= place < len(listed):
            return listed[place]
        if all(value.is_Rational for value in listed):
            return Lookup(Numbers(map(as_fraction, listed), self.missing), place)
        cells = ((value, same(place, n)) for n, value in enumerate(listed))
        return Held(branched(*cells, (unless(self.missing, S.false, S.Zero), S.true)))

    def rates(self, age: Expr, checked: bool) -> dict[Label, Expr]:
        found = {}
        for cause, given in self.given.items():
            if isinstance(given, Law):
                found[cause] = 1 - Held(ByLaw(given).survival(age, age + 1, checked))
            else:
                found[cause] = (
                    self._column(given, age) if isinstance(given, Tuple) else at_time(given, age)
                )
        varying = [cause for cause, given in self.given.items() if _varies(given)]
        total = Add(*found.values())
        for cause in varying if checked else ():
            rate, fault = found[cause], f"the rate of {cause} is not from 0 to 1 at an age needed"
            found[cause] = unless(
                fault, at_least(rate, 0), unless(fault, at_most(rate, S.One), rate)
            )
            if self.dependent:
                fault = "the rates add up to over 1 at an age that is needed"
                found[cause] = unless(fault, at_most(total, S.One), found[cause])
        return {cause: held(rate) for cause, rate in found.items()}

    @property
    def _needs_survivors(self) -> bool:
        return self.within == "constant_force" or (self.within == "udd" and not self.dependent)

    def year(self, age: Expr, checked: bool) -> Year:
        rates, uniform = self.rates(age, checked), self.within == "udd"
        plain: Year = Separate(rates, self.timing)
        if self.within == "udd_single":
            return Separate.from_dependent(rates, self.timing) if self.dependent else plain
        if self.dependent:
            plain = Proportional(rates, Add(*rates.values()), True)
        if not self._needs_survivors or (staying := self._staying(rates)) == 0:
            return plain
        usual = Proportional.from_single(rates, uniform)
        usual = Proportional(rates, 1 - staying, uniform) if self.dependent else usual
        may_close = self.limit is not oo or any(map(_varies, self.given.values()))
        return Either(below(S.Zero, staying), usual, plain) if may_close else usual

    def _whole(self, first: Expr, last: Expr, cause: Label | None, checked: bool) -> Expr:
        """Survival from one whole age to another."""
        if first == last:
            return S.One
        if cause is None and self.end is not oo and all(each.is_Rational for each in self.staying):
            survivors = list(accumulate(self.staying, mul, initial=S.One))
            if (opening := self._column(survivors, first)) != 0:
                return self._column(survivors, last) / held(opening)

        def one_year(age: Expr) -> Expr:
            if cause is None:
                return self._staying(self.rates(age, checked))
            if self.dependent:
                return self.year(age, checked).single(cause, S.One)
            return 1 - self.rates(age, checked)[cause]

        if self._is_level or last - first == 1:
            return held(one_year(first)) ** (last - first)
        k = self._index(first, last)
        return bound(Product, one_year(k), (k, first, last - 1))

    def _index(self, *taken: Expr) -> Expr:
        return fresh("kjh", *self.given.values(), *taken)

    def _in_year(
        self, age: Expr, at_start: Expr, value: Callable[[Year, Expr], Expr], checked: bool
    ) -> Expr:
        """At the age that ends a table, no rate is needed."""
        if age.is_Integer:
            return at_start
        whole = round_down(age)
        found = value(self.year(whole, checked), age - whole)
        last = smaller(self.end, self.limit)
        return found if last is oo else when(same(age, last), at_start, found)

    def _part(self, age: Expr, cause: Label | None, checked: bool) -> Expr:
        def alive(year: Year, s: Expr) -> Expr:
            return year.total(s) if cause is None else year.single(cause, s)

        return held(self._in_year(age, S.One, alive, checked))

    def _opening(self, age: Expr, whole: Expr, cause: Label | None, checked: bool) -> Expr:
        """The lives at the start of a year of age, for each one at `age`."""
        return self._whole(round_down(age), whole, cause, checked) / self._part(age, cause, checked)

    def survival(self, age: Expr, later: Expr, cause: Label | None, checked: bool) -> Expr:
        opening = self._opening(age, round_down(later), cause, checked)
        value = opening * self._part(later, cause, checked)
        if cause is None:
            return when(below(later, self.limit), value)
        return self._within_table(later, value, age, cause, checked)

    def _within_table(
        self, later: Expr, value: Expr, age: Expr, cause: Label, checked: bool
    ) -> Expr:
        """A single-decrement table ends with the multiple one, unless it has died out too."""
        if self.limit is oo:
            return value
        left = held(self._opening(age, self.limit, cause, checked))
        fault = f"the single-decrement table of {cause} ends at age {text(self.limit)}"
        return when(at_most(later, self.limit), value, unless(fault, same(left, 0), S.Zero))

    def density(self, age: Expr, later: Expr, cause: Label, alone: bool, checked: bool) -> Expr:
        whole = round_down(later)
        opening = self._opening(age, whole, cause if alone else None, checked)
        value = opening * self.year(whole, checked).density(cause, later - whole, alone)
        beyond = self._within_table(oo, S.Zero, age, cause, checked) if alone else S.Zero
        return when(below(later, self.limit), value, beyond)

    def sudden(self, age: Expr, whole: Expr, cause: Label, alone: bool, checked: bool) -> Expr:
        """The probability to leave at the moment of `cause` in the year from the age `whole`."""
        year = self.year(whole, checked)
        assert isinstance(year, Separate)
        opening = self._opening(age, whole, cause if alone else None, checked)
        return when(below(whole, self.limit), opening * year.sudden(cause, alone))

    def leaving(self, age: Expr, low: Expr, high: Expr, cause: Label, checked: bool) -> Expr:
        """The probability at `age` to leave by `cause` between two later ages."""
        low, high = smaller(low, self.limit), smaller(high, self.limit)

        def begun(end: Expr) -> Expr:
            exits = self._in_year(end, S.Zero, lambda year, s: year.exits(cause, s), checked)
            return exits and exits * self._opening(age, round_down(end), None, checked)

        k = self._index(age, low, high)
        yearly = (
            self.rates(k, checked)[cause]
            if self.dependent
            else self.year(k, checked).exits(cause, S.One)
        )
        last = oo if high is oo else round_down(high) - 1
        years = summed(self._opening(age, k, None, checked) * yearly, k, round_down(low), last)
        return years - begun(low) + (0 if high is oo else begun(high))

    def conditions(self) -> list[Boolean]:
        found = [
            c for each in self.given.values() if isinstance(each, Law) for c in each.conditions()
        ]
        if any(map(_varies, self.given.values())):
            level = [
                e
                for each in self.given.values()
                if not _varies(each)
                for e in (each if isinstance(each, Tuple) else [each])
            ]
            return found + [c for rate in level for c in (at_least(rate, 0), at_most(rate, S.One))]
        order = below if self._needs_survivors else at_most
        for row in self.rows:
            tops = [Add(*row.values())] if self.dependent else row.values()
            found += [at_least(rate, 0) for rate in row.values() if not rate.is_Number]
            found += [order(top, S.One) for top in tops if not top.is_Number]
        return found


def _varies(given: Basic) -> bool:
    return isinstance(given, Law) or given.has(TIME)
