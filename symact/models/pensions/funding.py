"""Accrued liability and normal cost under three methods of funding.

Each is defined as an expected present value, so the funding recursion is a theorem about them.
"""

from typing import Annotated, Any

from sympy import Expr, S, oo
from sympy.logic.boolalg import Boolean

from symact.caching import cached
from symact.errors import SymactError
from symact.models.pensions.by_age import one_of
from symact.models.pensions.plan import BY_SCALE, PLAN, AnyPlan, Member, Past, Plan
from symact.models.pensions.salary import earnings, with_later_retirement
from symact.models.pensions.service import salary_annuity
from symact.notation.fields import field
from symact.notation.glyph import Glyph
from symact.notation.labels import Label
from symact.notation.named import Duration, Real
from symact.notation.operations import at_most, below, when
from symact.notation.quantity import AtRate, Quantity
from symact.numeric.evaluation import read
from symact.syntax.text import number_text

TUC, PUC, EAN = map(Label, ("tuc", "puc", "ean"))
Method = Annotated[Any, one_of("tuc", "puc", "ean")]


def _require_pay(values: dict[str, Any]) -> None:
    if getattr(values["plan"], "is_flat", False) and read(values.get("salary", 1)) != 1:
        raise SymactError("this plan is flat; for level pay, give it salary=SalaryScale(1)")


class OfMember(Quantity, abstract=True):
    """A value for a member aged x."""

    plan: AnyPlan
    x: Duration

    @classmethod
    def complete(cls, values: dict[str, Any]) -> dict[str, Any]:
        _require_pay(values)
        if isinstance(plan := values["plan"], Plan):
            plan.service.require_member(values["x"])
            x, n = read(values["x"]), read(values.get("n", 0))
            if (x - n).is_negative:
                raise SymactError(
                    f"{number_text(n)} years of service exceed the age {number_text(x)}"
                )
            if str(getattr(values.get("method"), "name", values.get("method"))) == EAN.name:
                plan.service.require_member(x - n)
        return values

    def requires(self) -> list[Boolean]:
        plan, x = (self.plan, self.x)
        first = plan.service.start if self.arguments.get("method") == EAN else S.Zero
        return [*plan.service.conditions(x), at_most(first + self.arguments.get("n", 0), x)]

    def glyph(self, letter: str) -> Glyph:
        method = self.arguments.get("method")
        return Glyph(letter, sub=(self.x,), sup=(method.name.upper(),) if method else ())


class projected_pension(OfMember):
    """The yearly pension on leaving at age r, for all service until then.

    >>> from symact import DefinedBenefit, SalaryScale, evaluate
    >>> plan = DefinedBenefit(65, {"retirement": 1}, 0.02, SalaryScale(1))
    >>> evaluate(projected_pension(plan, 50, 20, 1000, r=65))
    700.0
    """

    service: Duration = field(default=0, alias="n")
    salary: Real = 1
    r: Duration = None
    past: Past = BY_SCALE

    examples = (f"projected_pension({PLAN}, x, n, r=r)",)

    @classmethod
    def complete(cls, values: dict[str, Any]) -> dict[str, Any]:
        _require_pay(values)
        if values["r"] is None and isinstance(values["plan"], Plan):
            values["r"] = values["plan"].service.end
        return with_later_retirement(values, may_equal=True)

    def definition(self) -> Expr:
        return self.plan.accrued(
            Member(self.x, self.service, self.salary, self.past),
            oo,
            False,
            lambda pension: pension(self.r),
        )

    def requires(self) -> list[Boolean]:
        return [at_most(self.x, self.r)]

    def notation(self) -> Glyph:
        return Glyph("B", sub=(self.r,))


class benefit_value(OfMember, AtRate):
    """The expected present value of a member's benefits, for past and future service.

    >>> from symact import DefinedBenefit, Basis, LifeTable, evaluate
    >>> plan = DefinedBenefit(65, {"retirement": 10})
    >>> evaluate(benefit_value(plan, 50, 20), Basis(LifeTable([0] * 65), i=0))
    350.0
    """

    service: Duration = field(default=0, alias="n")
    salary: Real = 1
    past: Past = BY_SCALE

    examples = (f"benefit_value({PLAN}, x, n)",)

    def definition(self) -> Expr:
        return self.plan.worth(
            Member(self.x, self.service, self.salary, self.past), oo, False, self.rate
        )

    def notation(self) -> Glyph:
        return self.glyph("PVB")


class exit_cost(OfMember, AtRate):
    """The expected present value of the benefits of those who leave in the coming year.

    >>> from symact import DefinedBenefit, Basis, LifeTable, evaluate
    >>> plan = DefinedBenefit(65, {"retirement": 10})
    >>> evaluate(exit_cost(plan, 64.5, 20), Basis(LifeTable([0] * 65), i=0))
    205.0
    """

    service: Duration = field(default=0, alias="n")
    salary: Real = 1
    past: Past = BY_SCALE

    examples = (f"exit_cost({PLAN}, x, n)",)

    def definition(self) -> Expr:
        return self.plan.worth(
            Member(self.x, self.service, self.salary, self.past), oo, False, self.rate, years=S.One
        )

    def notation(self) -> Glyph:
        return self.glyph("EB")


def _future_pay(plan: Plan, x: Expr, rate: Expr) -> Expr:
    """On the plan's own scale, each year's earnings counted at its start."""
    return salary_annuity(plan.service.model, plan.scale, x, lag=0, on="earnings", rate=rate)


class normal_rate(OfMember, AtRate):
    """The level share of each year's pay, due at its start, that funds an entrant aged x.

    >>> from symact import DefinedBenefit, Basis, LifeTable, evaluate
    >>> plan = DefinedBenefit(65, {"retirement": 10}, accrual=0.02)
    >>> evaluate(normal_rate(plan, 25), Basis(LifeTable([0] * 65), i=0))
    0.2
    """

    examples = (f"normal_rate({PLAN}, x)",)

    def definition(self) -> Expr:
        entrant = Member(self.x, S.Zero, None, S.Zero)
        return self.plan.worth(entrant, oo, False, self.rate) / _future_pay(
            self.plan, self.x, self.rate
        )

    def notation(self) -> Glyph:
        return self.glyph("U")


class ByMethod(OfMember, AtRate, abstract=True):
    service: Duration = field(default=0, alias="n")
    salary: Real = 1
    method: Method = PUC
    past: Past = BY_SCALE


class accrued_liability(ByMethod):
    """The liability for a member aged x with n years of service.

    Under unit credit it is the value of the pension for past service: on pay so far ("tuc"), or
    on pay projected to the exit ("puc"). Under entry age normal ("ean") it is the value of all
    benefits less that of future normal costs. `past` is the total of earnings so far, for a
    career average; by default it follows the scale.

    >>> from symact import DefinedBenefit, Basis, SalaryScale, adue, evaluate, sult, x
    >>> benefits, pay = {"retirement": adue(x, m=12)}, SalaryScale("1.04^x")
    >>> plan = DefinedBenefit(65, benefits, 0.015, pay)
    >>> round(evaluate(accrued_liability(plan, 50, 20, 50000, "tuc"), Basis(sult, i=0.05)))
    90597
    """

    examples = (f"accrued_liability({PLAN}, x, n)",)

    def definition(self) -> Expr:
        member = Member(self.x, self.service, self.salary, self.past)
        if self.method != EAN:
            return self.plan.worth(member, S.Zero, self.method == TUC, self.rate)
        share = self.plan.level(member) * normal_rate(
            self.plan, self.x - self.service, rate=self.rate
        )
        return self.plan.worth(member, oo, False, self.rate) - share * _future_pay(
            self.plan, self.x, self.rate
        )

    @cached
    def computed(self) -> Expr:
        """An entrant's two present values are equal, and their difference would be all noise."""
        plan, _, n, _, method, past, _ = self.args
        if method != EAN or (plan.is_career and past != BY_SCALE):
            return self.defined
        return when(below(S.Zero, n), self.defined)

    def notation(self) -> Glyph:
        return self.glyph("AL")


class normal_cost(ByMethod):
    """The contribution due now for the coming year. The arguments are those of the liability.

    Under unit credit it is the value of what one more year adds to the accrued pension. Under
    entry age normal it is `normal_rate` at entry times this year's pay.

    >>> from symact import DefinedBenefit, Basis, LifeTable, evaluate
    >>> plan = DefinedBenefit(65, {"retirement": 10}, accrual=121)
    >>> evaluate(normal_cost(plan, 63, 20), Basis(LifeTable([0] * 65), i=0.1))
    1000.0
    """

    examples = (f"normal_cost({PLAN}, x, n)",)

    def definition(self) -> Expr:
        member = Member(self.x, self.service, self.salary, self.past)
        if self.method == EAN:
            pay = self.plan.level(member) * earnings(self.plan.scale, self.x)
            return normal_rate(self.plan, self.x - self.service, rate=self.rate) * pay
        later, now = (
            self.plan.worth(member, years, self.method == TUC, self.rate)
            for years in (S.One, S.Zero)
        )
        return later - now

    def notation(self) -> Glyph:
        return self.glyph("NC")


class experience_gain(AtRate):
    """The unfunded liability that was expected after a year, less the actual `closing` one.

    The normal `cost` and the contributions `paid` are both valued at the end of the year.

    >>> from symact import evaluate
    >>> evaluate(experience_gain(1000, 900, cost=300, paid=400, rate=0.05))
    50.0
    """

    opening: Real
    closing: Real
    cost: Real
    paid: Real

    examples = ("experience_gain(a, b, c, g)",)

    def definition(self) -> Expr:
        return self.opening * (1 + self.rate) + self.cost - self.paid - self.closing

    def notation(self) -> Glyph:
        return Glyph("G", inside=self.args[:4])
