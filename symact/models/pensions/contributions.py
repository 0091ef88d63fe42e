"""Contributions as a share of pay, and what they buy in a defined contribution plan."""

from collections.abc import Callable
from typing import Annotated, Any

from sympy import Basic, Expr, S, oo
from sympy.logic.boolalg import Boolean

from symact.models.pensions.by_age import one_of
from symact.models.pensions.salary import (
    SALARY,
    AnySalary,
    Salary,
    earnings,
    salary_rate,
    with_later_retirement,
)
from symact.notation.conditions import Frequency, on_grid
from symact.notation.glyph import Glyph
from symact.notation.labels import Label
from symact.notation.named import Duration, Kind, Real, is_finite
from symact.notation.operations import at_least, at_most, below, integral, summed
from symact.notation.quantity import AtRate, Quantity
from symact.notation.symbols.interest import at_rate, discount, frequency
from symact.notation.variables import fresh

Lag = Annotated[
    Any,
    Kind("a share of a period", is_finite, lambda lag: [at_least(lag, 0), at_most(lag, S.One)]),
]
Base = Annotated[Any, one_of("rate", "earnings")]
ON_RATE = Label("rate")


def over_pay(
    salary: Salary,
    x: Expr,
    years: Expr,
    schedule: tuple[Expr, Expr, Label],
    worth: Callable[[Expr], Expr],
    *taken: Basic,
) -> Expr:
    """The total of all pay from age x, each part times its `worth` at its time from now."""
    m, lag, base = schedule
    k = fresh("tsu" if m is oo else "kjh", salary, x, years, m, lag, *taken)
    if m is oo:
        return integral(salary_rate(salary, x + k) * worth(k), k, S.Zero, years)
    time = (k + lag) / m
    paid = (
        salary_rate(salary, x + time) / m if base == ON_RATE else earnings(salary, x + k / m, 1 / m)
    )
    return summed(paid * worth(time), k, S.Zero, oo if years is oo else m * years - 1)


class Saved(Quantity, abstract=True):
    @classmethod
    def complete(cls, values: dict[str, Any]) -> dict[str, Any]:
        return with_later_retirement(values)

    def requires(self) -> list[Boolean]:
        x, r = (self.x, self.r)
        return [below(x, r), *on_grid(r - x, self.m)]

    def glyph(self, letter: str, *inside: Expr) -> Glyph:
        _, x, r, *_, rate = self.args
        sub, m = (x, ",", r, *at_rate(rate)), self.m
        return Glyph(letter, "bar" if m is oo else "", sub=sub, sup=frequency(m), inside=inside)


class accumulated_salary(Saved, AtRate):
    """The fund at age r if all pay from age x on is saved, m times a year, and earns `rate`.

    A payment falls at the end of its period, or at the share `lag` of it. It is 1/m of the rate
    of pay at that instant, or with `on="earnings"` the pay of the period.

    >>> from symact import SalaryScale, evaluate
    >>> pay = SalaryScale({63: 100, 64: 200})
    >>> evaluate(accumulated_salary(pay, 63, 65, lag=0, on="earnings", rate=0.1))
    341.0
    """

    salary: AnySalary
    x: Duration
    r: Duration
    m: Frequency = 1
    lag: Lag = 1
    on: Base = ON_RATE

    examples = (f"accumulated_salary({SALARY}, x, r)",)

    def definition(self) -> Expr:
        return over_pay(
            self.salary,
            self.x,
            self.r - self.x,
            (self.m, self.lag, self.on),
            lambda t: discount(self.x + t - self.r, self.rate),
            self.rate,
        )

    def notation(self) -> Glyph:
        return self.glyph("F")


class contribution_rate(Saved, AtRate):
    """The share of pay that buys a pension of `ratio` times the last year's earnings.

    `annuity` is the price at age r of 1 a year. The rest is as for `accumulated_salary`.

    >>> from symact import SalaryRate, evaluate
    >>> evaluate(contribution_rate(SalaryRate(1), 25, 65, ratio=0.5, annuity=16, rate=0))
    0.2
    """

    salary: AnySalary
    x: Duration
    r: Duration
    ratio: Real
    annuity: Real
    m: Frequency = 1
    lag: Lag = 1
    on: Base = ON_RATE

    examples = (f"contribution_rate({SALARY}, x, r, R, a)",)

    def definition(self) -> Expr:
        fund = accumulated_salary(
            self.salary, self.x, self.r, self.m, self.lag, self.on, rate=self.rate
        )
        return self.ratio * earnings(self.salary, self.r - 1) * self.annuity / fund

    def notation(self) -> Glyph:
        return self.glyph("c", *(self.ratio, self.annuity))
