"""Amounts that vary with time: a formula in t, a list by policy year, or either by cause."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Annotated, Any

from sympy import Basic, Expr, S, Tuple

from symact.errors import LimitError, SymactError
from symact.notation.clock import TimeDependentModel, at_time
from symact.notation.contracts.legs import Cover, Stream
from symact.notation.labels import Label
from symact.notation.named import Kind
from symact.notation.operations import at_most, below, branched
from symact.notation.variables import t
from symact.syntax.formulas import Shown, in_time, is_list, read_formula

MAX_YEARS = 200  # in a list of amounts


class InTime(TimeDependentModel):
    """A formula in TIME."""


class ByCause(Tuple):
    """Pairs of a cause and an amount."""


def read_amount(value: Any) -> Basic:
    """A level amount is a plain formula, and a list is a Tuple."""
    if isinstance(value, InTime | ByCause):
        return value
    if isinstance(value, Mapping):
        if not value or any(isinstance(each, Mapping) for each in value.values()):
            raise SymactError('amounts by cause are written {"death": 1000, "lapse": (0, 50)}')
        return ByCause(*(Tuple(Label(name), read_amount(each)) for name, each in value.items()))
    if is_list(value) or isinstance(value, Tuple):
        listed = [read_formula(each, "an amount in a list") for each in value]
        if not 0 < len(listed) <= MAX_YEARS:
            raise LimitError(f"a list of amounts has 1 to {MAX_YEARS} years")
        if any(t in each.free_symbols for each in listed):
            raise SymactError("the amounts in a list cannot depend on t; use a Piecewise")
        return Tuple(*listed)
    found = read_formula(value, "an amount")
    return InTime(in_time(found)) if t in found.free_symbols else found


def show_amount(amount: Basic) -> Any:
    def plain(each: Basic) -> Any:
        if isinstance(each, ByCause):
            return {name: plain(part) for name, part in each}
        return each.args[0] if isinstance(each, InTime) else each

    return Shown(plain(amount)) if isinstance(amount, InTime | Tuple) else amount


def _kind(description: str, accepts: Callable[[Basic], bool]) -> Kind:
    return Kind(description, accepts, read=read_amount, show=show_amount)


Amount = Annotated[Any, _kind("a formula in t or a list", lambda a: not isinstance(a, ByCause))]
Single = Annotated[Any, _kind("a formula in t", lambda a: isinstance(a, Expr | InTime))]
Sums = Annotated[Any, _kind("an amount", lambda a: True)]


def by_cause(amount: Basic) -> list[tuple[Label | None, Basic]]:
    return [(*pair,) for pair in amount] if isinstance(amount, ByCause) else [(None, amount)]


@dataclass(frozen=True)
class At:
    """An amount as a function of time. In `arrears`, a whole time belongs to the year it ends."""

    amount: Basic
    arrears: bool = False

    def __call__(self, time: Expr) -> Expr:
        if isinstance(self.amount, InTime):
            return at_time(self.amount.args[0], time)
        if not isinstance(self.amount, Tuple):
            return self.amount
        order, listed = at_most if self.arrears else below, self.amount.args
        steps = [n for n in range(1, len(listed)) if listed[n] != listed[n - 1]]
        tests = [(listed[n - 1], order(time, S(n))) for n in steps]
        if time.is_Number or not tests:
            return next((value for value, test in tests if test is S.true), listed[-1])
        return branched(*tests, (listed[-1], S.true))


def stream(start: Expr, end: Expr, m: Expr, amount: Basic) -> Stream:
    if isinstance(amount, Expr):
        return Stream(start, end, m, amount)
    return Stream(start, end, m, amount=At(amount))


def cover(start: Expr, end: Expr, m: Expr, amount: Basic, cause: Label | None) -> Cover:
    if isinstance(amount, Expr):
        return Cover(start, end, m, amount, cause=cause)
    return Cover(start, end, m, S.One, At(amount, True), cause, At(amount))
