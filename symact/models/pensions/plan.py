"""A defined benefit plan: what a member has earned, and what that is worth on each kind of exit."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

from sympy import Basic, Expr, S, Tuple, oo

from symact.errors import SymactError
from symact.models.pensions.by_age import Model, in_age, model_kind, one_of, pairs
from symact.models.pensions.salary import (
    Salary,
    SalaryScale,
    earnings,
    final_average,
    salary_rate,
)
from symact.models.pensions.service import AnyService, Service
from symact.models.pensions.service_table import ServiceTable
from symact.notation.clock import at_time
from symact.notation.labels import Label
from symact.notation.named import Kind
from symact.notation.operations import plus, smaller
from symact.notation.symbols.interest import discount
from symact.notation.variables import i
from symact.numeric.evaluation import read

if TYPE_CHECKING:
    from symact.models.pensions.valuation import Valuation

CAREER, BY_SCALE, LAST_YEAR = map(Label, ("career", "scale", "last_year"))
FLAT, _LEVEL = Label("flat"), SalaryScale(1)


def _word_or_number(word: Label) -> Kind:
    def either(value: Any) -> Basic:
        return word if word.name in (getattr(value, "name", None), str(value)) else read(value)

    return Kind(f'a number or "{word.name}"', lambda value: True, read=either)


Benefits = Annotated[
    Tuple, Kind("a mapping", lambda _: True, read=lambda m: pairs(m, Label, in_age))
]
Pay = Annotated[
    Basic, Kind("a SalaryScale or a SalaryRate", lambda pay: isinstance(pay, Salary) or pay == FLAT)
]
Average = Annotated[Basic, _word_or_number(CAREER)]
Past = Annotated[Basic, _word_or_number(BY_SCALE)]


class Member(NamedTuple):
    age: Expr
    service: Expr
    salary: Expr | None  # None for one who earns just what the scale says
    past: Basic  # all earnings so far, or BY_SCALE


class DefinedBenefit(Model):
    """A yearly pension of `accrual` times service times the average pay of the last years.

    `benefits` gives, for each cause of exit, what 1 of that pension is worth at the age x of
    exit. `average` is a number of years, or "career". Without a `salary` the pension is flat.
    A member's salary is `quoted` as the earnings of "last_year" or "this_year", or as a "rate".
    `service` is a `Decrements`, a `ServiceTable` or just a retirement age. Exits are valued at
    their "exact" `timing`, or at "midyear", which is the default for a table.

    >>> from symact import accrued_liability, adue, check, x
    >>> plan = DefinedBenefit(65, {"retirement": adue(x)}, accrual=100)
    >>> check(accrued_liability(plan, 50, 20), 2000 * adue(50, defer=15)).verdict
    'proved'
    """

    @staticmethod
    def parameters(
        service: AnyService,
        benefits: Benefits,
        accrual: Expr = S.One,
        salary: Pay = FLAT,
        average: Average = S.One,
        quoted: Annotated[Label, one_of("last_year", "this_year", "rate")] = LAST_YEAR,
        timing: Annotated[Label, one_of("exact", "midyear")] = None,  # type: ignore[assignment]
    ) -> None: ...

    @classmethod
    def complete(cls, values: dict[str, Any]) -> dict[str, Any]:
        usual = "midyear" if isinstance(values["service"], ServiceTable) else "exact"
        return values | {"timing": values["timing"] or usual}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        for cause, _ in self.args[1]:
            self.args[0].label(cause)
        if self.args[4] != CAREER and self.args[4].is_nonpositive:
            raise SymactError("the average must be over a number of years above 0")

    @property
    def service(self) -> Service:
        return Service(self.args[0], self.args[6].name == "midyear")

    @property
    def scale(self) -> Salary:
        return _LEVEL if self.is_flat else self.args[3]

    @property
    def is_flat(self) -> bool:
        return bool(self.args[3] == FLAT)

    @property
    def is_career(self) -> bool:
        return bool(self.args[4] == CAREER)

    def level(self, member: Member) -> Expr:
        """A member's pay over that of the plan's scale."""
        quoted, x = self.args[5].name, member.age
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
        x, accrual, level = member.age, self.args[2], self.level(member)

        def stop(age: Expr) -> Expr:
            return x if credited == 0 else smaller(age, plus(x, credited))

        def pay(age: Expr) -> Expr:
            return final_average(self.scale, stop(age) if frozen else age, self.args[4])

        if self.is_career:
            past = member.past
            if past == BY_SCALE:
                past = level * earnings(self.scale, x - member.service, member.service)
            old = past and past * expected(lambda age: S.One)
            new = credited and expected(lambda age: earnings(self.scale, x, stop(age) - x))
        else:
            old = member.service and level * member.service * expected(pay)
            new = credited and expected(lambda age: (stop(age) - x) * pay(age))
        return accrual * (old + level * new)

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
                for cause, factor in self.args[1]
            }
            return self.service.on_exit(x, years, worths, self, rate)

        return self.accrued(member, credited, frozen, expected)

    def value(self, members: Any, basis: Any, method: str = "puc") -> "Valuation":
        """Liability and normal cost for a whole membership, from `read_members` or as columns.

        The columns are "age" and "service", and where they matter "salary", "past" and "count".

        >>> from symact import Basis, LifeTable
        >>> plan = DefinedBenefit(65, {"retirement": 10}, accrual=360)
        >>> members = {"age": [25, 45], "service": [0, 20], "count": [8, 2]}
        >>> found = plan.value(members, Basis(LifeTable([0] * 65), i=0))
        >>> found.liability, found.normal_cost, found.unfunded(assets=100000)
        (144000.0, 36000.0, 44000.0)
        """
        from symact.models.pensions.valuation import valued

        return valued(self, members, basis, method)


AnyPlan = Annotated[DefinedBenefit, model_kind(DefinedBenefit, "a DefinedBenefit plan")]
PLAN = 'DefinedBenefit(65, {"retirement": adue(x)})'
