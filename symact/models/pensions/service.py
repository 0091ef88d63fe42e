"""Service under a decrement model: what is paid on leaving it, and the value of pay in it.

Survival is continuous from the right: a member aged x has outlasted the exits at exactly x.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Annotated, Any

from sympy import Add, Basic, Expr, S, oo
from sympy.logic.boolalg import Boolean

from symact.basis.pieces import beside, breaks, with_plain_breaks
from symact.errors import SymactError
from symact.models.lives.columns import p_before
from symact.models.lives.decrements import Decrements
from symact.models.lives.statuses import cause, life
from symact.models.pensions.contributions import ON_RATE, Base, Lag, over_pay
from symact.models.pensions.salary import SALARY, AnySalary
from symact.models.pensions.service_table import ServiceTable
from symact.notation.conditions import TIME, Frequency
from symact.notation.glyph import Glyph
from symact.notation.labels import Label
from symact.notation.named import Duration, Kind
from symact.notation.operations import (
    at_most,
    below,
    integral,
    plus,
    round_down,
    round_up,
    smaller,
    summed,
    when,
)
from symact.notation.quantity import AtRate
from symact.notation.symbols.interest import at_rate, discount, frequency
from symact.notation.symbols.payments import Window, _on_dates
from symact.notation.symbols.survival import density, mu, p
from symact.notation.variables import fresh, x
from symact.numeric.evaluation import read
from symact.syntax.text import number_text

Worth = Callable[[Expr], Expr]  # of an age at exit


def _read_service(given: Any) -> Basic:
    """A retirement age stands for the mortality of the basis, and retirement at that age."""
    if isinstance(given, Decrements):
        return given
    try:
        return Decrements({"death": mu(x)}, exits={"retirement": {read(given): 1}})
    except SymactError:
        raise SymactError(
            f"service needs Decrements, a ServiceTable or a retirement age, not {given!r}"
        ) from None


AnyService = Annotated[Decrements, Kind("a model", lambda _: True, read=_read_service)]


@dataclass(frozen=True)
class Service:
    """With `is_midyear`, those who leave within a year of age do so at its middle."""

    model: Decrements
    is_midyear: bool = False

    @property
    def start(self) -> Expr:
        return self.model.body.start

    @property
    def end(self) -> Expr:
        return smaller(self.model.limit(), self.model.body.limit)

    def conditions(self, x: Expr) -> list[Boolean]:
        return [*self.model.conditions(), *self.model.ages(x, None)]

    def require_member(self, x: Any) -> None:
        age = read(x)
        if below(age, self.end) is S.false:
            relation = "below" if self.end < age else "not above"
            raise SymactError(
                f"the last retirement age {number_text(self.end)} is {relation} "
                f"the member's age {number_text(age)}"
            )
        if at_most(self.start, age) is S.false:
            first = number_text(self.start)
            raise SymactError(f"service starts at age {first}, after {number_text(age)}")

    def reaching(self, x: Expr, time: Expr) -> Expr:
        """A table states the number just before an exact age, and need not balance."""
        if isinstance(self.model, ServiceTable):
            return self.model.body.survival(x, x + time, None, False)
        return p_before(life(x, self.model), time)

    def spread(self, name: Label, x: Expr, low: Expr, high: Expr) -> Expr:
        """The probability to leave between two ages of one year, other than at an exact age."""
        leaving = cause(life(x, self.model), name)
        if isinstance(self.model, ServiceTable):
            return (high - low) * self.model.yearly(x, low, name)
        u = fresh("uws", self.model, x, low, high)
        return integral(density(leaving, u - x), u, low, high)

    def spread_ages(self, name: Label) -> tuple[Expr, Expr] | None:
        """The ages at which a cause acts all the time. A benefit needs no value at others."""
        if isinstance(self.model, ServiceTable):
            return self.model.active_ages(name)
        given = dict(map(tuple, self.model.given))[name]
        if given == 0 or self.model.kind.name != "forces" or not isinstance(given, Expr):
            return None if given == 0 else (self.start, self.end)
        places = breaks(force := with_plain_breaks(given, TIME), TIME)
        if not places or not all(place.is_number for place in places):
            return self.start, self.end
        first, last = min(places), max(places)
        low = first if beside(force, TIME, first, after=False) == 0 else self.start
        is_over = beside(force, TIME, last, after=True) == 0
        return low, smaller(last, self.end) if is_over else self.end

    def on_exit(self, x: Expr, years: Expr, worths: Mapping[Label, Worth], *taken: Basic) -> Expr:
        """The expected `worths` by cause, over the exits of the next `years`."""
        terms, window = [], Window(S.Zero, years, oo, (self.model, x, years, *taken))
        for name, worth in worths.items():
            for dates in cause(life(x, self.model), name).dates():
                if dates.yearly or below(S.Zero, dates.time) is not S.false:
                    terms.append(_on_dates(dates, window, lambda time: worth(x + time)))  # noqa: B023
            if (ages := self.spread_ages(name)) is not None:
                low = x if ages[0] == self.start else when(below(x, ages[0]), ages[0], x)
                high = smaller(plus(x, years), ages[1])
                if (is_ahead := below(low, high)) is not S.false:
                    total = self._between(name, x, (low, high), worth, window.taken)
                    terms.append(when(is_ahead, total))
        return Add(*terms)

    def _between(
        self, name: Label, x: Expr, ages: tuple[Expr, Expr], worth: Worth, taken: tuple[Basic, ...]
    ) -> Expr:
        low, high = ages
        if not self.is_midyear:
            u = fresh("uws", *taken)
            return integral(
                worth(u) * density(cause(life(x, self.model), name), u - x), u, low, high
            )

        def part(a: Expr, b: Expr) -> Expr:
            if below(a, b) is S.false:
                return S.Zero
            return when(below(a, b), worth((a + b) / 2) * self.spread(name, x, a, b))

        # The whole years of age, and the parts of a year before and after them.
        k, a, b = fresh("kjh", *taken), round_up(low), oo if high is oo else round_down(high)
        years = summed(worth(k + S.Half) * self.spread(name, x, k, k + 1), k, a, b - 1)
        closing = S.Zero if b is oo else when(at_most(a, b), part(b, high))
        return part(low, smaller(a, high)) + years + closing


class salary_annuity(AtRate):
    """The expected present value of all pay in service from age x, in m parts a year.

    `lag` and `on` are as for `accumulated_salary`. Those who leave at an exact age still make a
    payment in arrears that is due then, but none in advance.

    >>> from symact import SalaryRate, evaluate
    >>> service = Decrements({"death": 0}, exits={"retirement": {64: 0.5, 65: 1}})
    >>> evaluate(salary_annuity(service, SalaryRate(100), 63, rate=0))
    150.0
    """

    service: AnyService
    salary: AnySalary
    x: Duration
    m: Frequency = 1
    lag: Lag = 1
    on: Base = ON_RATE

    examples = (f"salary_annuity(65, {SALARY}, x)",)

    def validate(self) -> None:
        Service(self.service).require_member(self.x)

    def definition(self) -> Expr:
        served = Service(self.service)

        def worth(time: Expr) -> Expr:
            is_due = self.m is oo or self.lag == 0
            present = (
                p(life(self.x, self.service), time) if is_due else served.reaching(self.x, time)
            )
            return discount(time, self.rate) * present

        years = oo if served.end is oo else served.end - self.x
        if years is not oo and self.m is not oo:
            years = (
                round_up(self.m * years)
                if self.lag == 0
                else round_down(self.m * years - self.lag) + 1
            ) / self.m
        return over_pay(
            self.salary, self.x, years, (self.m, self.lag, self.on), worth, self.service, self.rate
        )

    def requires(self) -> list[Boolean]:
        return Service(self.service).conditions(self.x)

    def notation(self) -> Glyph:
        _, _, x, m, lag, _, rate = self.args
        accent = "bar" if m is oo else "dots" if lag == 0 else ""
        return Glyph("a", accent, (x, *at_rate(rate)), frequency(m), left_sup=("s",))  # type: ignore[arg-type]
