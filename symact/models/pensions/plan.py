"""A defined benefit plan: what a member has earned, and what that is worth on each kind of exit."""

from collections.abc import Callable
from typing import Annotated, Any, NamedTuple

from sympy import Basic, Expr, S, oo

from symact.errors import SymactError
from symact.models.pensions.by_age import by_age, in_age, one_of, pairs
from symact.models.pensions.salary import (
    Salary,
    SalaryScale,
    earnings,
    final_average,
    salary_rate,
)
from symact.models.pensions.service import AnyService, Service
from symact.models.pensions.service_table import ServiceTable
from symact.notation.clock import Model, at_time
from symact.notation.fields import field
from symact.notation.labels import Label
from symact.notation.named import Kind, Rate, Real, instance_of
from symact.notation.operations import plus, round_down, smaller, summed
from symact.notation.symbols.interest import discount
from symact.notation.variables import fresh, i
from symact.numeric.evaluation import read

CAREER, BY_SCALE, LAST_YEAR = map(Label, ("career", "scale", "last_year"))
FLAT, _LEVEL = Label("flat"), SalaryScale(1)


def _word_or_number(word: Label) -> Kind:
    def either(value: Any) -> Basic:
        return word if word.name in (getattr(value, "name", None), str(value)) else read(value)

    return Kind(f'a number or "{word.name}"', lambda value: True, read=either)


Benefits = Annotated[
    Any, Kind("a mapping", lambda _: True, read=lambda m: pairs(m, Label, in_age), show=by_age)
]
Pay = Annotated[
    Any, Kind("a SalaryScale or a SalaryRate", lambda pay: isinstance(pay, Salary) or pay == FLAT)
]
Average = Annotated[Any, _word_or_number(CAREER)]
Past = Annotated[Any, _word_or_number(BY_SCALE)]


class Member(NamedTuple):
    age: Expr
    service: Expr
    salary: Expr | None  # None for one who earns just what the scale says
    past: Basic  # all earnings so far, or BY_SCALE


class Plan(Model, abstract=True):
    """A `DefinedBenefit` plan, as the funding methods know it."""

    exits: AnyService = field(alias="service")
    benefits: Benefits
    accrual: Real = 1
    salary: Pay = FLAT
    average: Average = 1
    quoted: Annotated[Any, one_of("last_year", "this_year", "rate")] = LAST_YEAR
    timing: Annotated[Any, one_of("exact", "midyear")] = None
    revaluation: Rate = 0

    @classmethod
    def complete(cls, values: dict[str, Any]) -> dict[str, Any]:
        usual = "midyear" if isinstance(values["service"], ServiceTable) else "exact"
        return values | {"timing": values["timing"] or usual}

    def validate(self) -> None:
        for cause, _ in self.benefits:
            self.exits.label(cause)
        if self.average != CAREER and self.average.is_nonpositive:
            raise SymactError("the average must be over a number of years above 0")
        if self.revaluation != 0 and not self.is_career:
            raise SymactError('revaluation= is for a plan with average="career"')

    @property
    def service(self) -> Service:
        return Service(self.exits, self.timing.name == "midyear")

    @property
    def scale(self) -> Salary:
        return _LEVEL if self.is_flat else self.salary

    @property
    def is_flat(self) -> bool:
        return bool(self.salary == FLAT)

    @property
    def is_career(self) -> bool:
        return bool(self.average == CAREER)

    def level(self, member: Member) -> Expr:
        """A member's pay over that of the plan's scale."""
        quoted, x = self.quoted.name, member.age
        if member.salary is None:
            return S.One
        if quoted == "rate":
            return member.salary / salary_rate(self.scale, x)
        return member.salary / earnings(self.scale, x - int(quoted == "last_year"))

    def accrued(
        self,
        member: Member,
        credited: Expr,
        frozen: bool,
        expected: Callable[[Callable[[Expr], Expr]], Expr],
    ) -> Expr:
        """The `expected` pension by age at exit, with `credited` more years of service at most.

        Pay is `frozen` when those are over, or else follows the scale. The member's own numbers
        stay outside `expected`, so that members of one age share its work.
        """
        x, accrual, level = member.age, self.accrual, self.level(member)

        def stop(age: Expr) -> Expr:
            return x if credited == 0 else smaller(age, plus(x, credited))

        def pay(age: Expr) -> Expr:
            return final_average(self.scale, stop(age) if frozen else age, self.average)

        if self.is_career:
            past = member.past
            if past == BY_SCALE:
                past = level * self._earned_so_far(member)
            old = past and past * expected(lambda age: self._revalued(age - x))
            new = credited and expected(
                lambda age: self._earned(x, stop(age) - x, credited) * self._revalued(age - x)
            )
        else:
            old = member.service and level * member.service * expected(pay)
            new = credited and expected(lambda age: (stop(age) - x) * pay(age))
        return accrual * (old + level * new)

    def _revalued(self, years: Expr) -> Expr:
        return S.One if self.revaluation == 0 else (1 + self.revaluation) ** years

    def _earned(self, age: Expr, years: Expr, most: Expr = oo) -> Expr:
        """The earnings of `most` years at most, with those of each year revalued back to `age`."""
        if self.revaluation == 0 or most == 1:
            return earnings(self.scale, age, years)
        whole, k = round_down(years), fresh("kjh", self, age, years)
        total = summed(earnings(self.scale, age + k) * self._revalued(-k), k, S.Zero, whole - 1)
        rest = earnings(self.scale, age + whole, years - whole) * self._revalued(-whole)
        return total if whole == years else total + rest

    def _earned_so_far(self, member: Member) -> Expr:
        """Years count back from the member's age, so a part of a year stands first."""
        x, n, whole = member.age, member.service, round_down(member.service)
        if self.revaluation == 0:
            return earnings(self.scale, x - n, n)
        first = 0 if whole == n else earnings(self.scale, x - n, n - whole) * self._revalued(n)
        return first + self._earned(x - whole, whole) * self._revalued(whole)

    def worth(
        self, member: Member, credited: Expr, frozen: bool, rate: Expr, years: Expr = oo
    ) -> Expr:
        """The expected present value of the pension, over the exits of the next `years`."""
        x = member.age

        def expected(pension: Callable[[Expr], Expr]) -> Expr:
            def by(factor: Expr) -> Callable[[Expr], Expr]:
                return lambda age: discount(age - x, rate) * pension(age) * at_time(factor, age)

            worths = {
                cause: by(factor if rate == i else factor.subs(i, rate))
                for cause, factor in self.benefits
            }
            return self.service.on_exit(x, years, worths, self, rate)

        return self.accrued(member, credited, frozen, expected)


AnyPlan = Annotated[Any, instance_of(Plan, "a DefinedBenefit plan")]
PLAN = 'DefinedBenefit(65, {"retirement": adue(x)})'
