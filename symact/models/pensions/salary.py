"""Pay by age. A rate holds at an instant; earnings are what it adds up to over a time."""

from fractions import Fraction
from typing import Annotated, Any

from sympy import Add, Expr, S, Tuple, log
from sympy.logic.boolalg import Boolean

from symact.caching import cached
from symact.errors import SymactError, UndefinedError
from symact.limits import MAX_TABLE_AGE
from symact.models.pensions.by_age import InAge, TableOrInAge
from symact.notation.clock import Model, at_time
from symact.notation.conditions import TIME
from symact.notation.differentiation import is_unbroken
from symact.notation.fields import field
from symact.notation.glyph import Glyph
from symact.notation.named import Duration, Positive, Real, instance_of
from symact.notation.nodes.lookup import Lookup, Numbers
from symact.notation.operations import at_most, below, integral, round_down, summed, when
from symact.notation.quantity import Quantity
from symact.notation.variables import fresh
from symact.numeric.evaluation import read
from symact.syntax.text import number_text

USUAL_AVERAGE = S(3)  # years
_WRITTEN_OUT = 10  # years of a scale; more are a sum


class Salary(Model, abstract=True):
    """(shape, level): pay is `level` times a function of age."""

    def rate_at(self, age: Expr) -> Expr:
        raise NotImplementedError

    def earned(self, age: Expr, years: Expr) -> Expr:
        raise NotImplementedError

    def anchored(
        self, age: Any, *, last_year: Any = None, this_year: Any = None, rate: Any = None
    ) -> "Salary":
        """The pay of a member of that age: give a year's earnings, or the rate at this instant."""
        now, shape = read(age), self.replacing(level=1)
        known = [
            (amount, start)
            for amount, start in ((last_year, -1), (this_year, 0), (rate, None))
            if amount is not None
        ]
        if len(known) != 1:
            raise SymactError("give one of last_year=, this_year= and rate=")
        ((amount, start),) = known
        unit = salary_rate(shape, now) if start is None else earnings(shape, now + start)
        return self.replacing(level=read(amount) / unit)


class SalaryRate(Salary):
    """The yearly rate of pay at each exact age x, as a formula. Earnings are its integral.

    >>> from symact import evaluate
    >>> pay = SalaryRate("1.04^x").anchored(30, rate=30000)
    >>> round(evaluate(salary_rate(pay, 40))), round(evaluate(earnings(pay, 40)))
    (44407, 45290)
    """

    rate: InAge
    level: Real = 1

    def rate_at(self, age: Expr) -> Expr:
        return self.level * at_time(self.rate, age)

    def earned(self, age: Expr, years: Expr) -> Expr:
        u = fresh("uws", self, age, years)
        return self.level * integral(at_time(self.rate, u), u, age, age + years)


class SalaryScale(Salary):
    """The earnings from age x to x + 1: a formula in x, or a mapping from whole ages.

    A table is linear between its ages. The rate at an age is taken to be the earnings of the year
    whose middle it is. A part of a year earns its share of the year that starts with it.

    >>> from symact import evaluate
    >>> pay = SalaryScale({62: 1.0, 63: 1.1, 64: 1.2}).anchored(63, last_year=50000)
    >>> evaluate(final_average(pay, 65))
    55000.0
    """

    scale: TableOrInAge
    level: Real = 1

    def validate(self) -> None:
        for age, value in self.scale if isinstance(self.scale, Tuple) else ():
            if not (age.is_Integer and 0 <= age <= MAX_TABLE_AGE):
                raise SymactError(f"a salary scale is by whole ages, unlike {number_text(age)}")
            if not (value.is_Rational and value > 0):
                raise SymactError(f"the salary scale at age {age} must be a number above 0")

    @cached
    def _numbers(self) -> Numbers:
        table = {int(age): Fraction(value.p, value.q) for age, value in self.scale}
        first, last = min(table), max(table)
        gaps = ", ".join(str(age) for age in range(first, last) if age not in table)
        missing = f"the salary scale has ages {first} to {last}" + f" without {gaps}" * bool(gaps)
        return Numbers(map(table.get, range(last + 1)), f"{missing}, but another age is needed")

    def _entry(self, age: Expr) -> Expr:
        if age.is_Integer and self._numbers.at(int(age)) is None:
            raise UndefinedError(self._numbers.missing.replace("another age", f"age {age}"))
        return S(self._numbers.at(int(age))) if age.is_Integer else Lookup(self._numbers, age)

    def _year_from(self, age: Expr) -> Expr:
        if not isinstance(self.scale, Tuple):
            return at_time(self.scale, age)
        year = round_down(age)
        if year == age:
            return self._entry(year)
        rise = (age - year) * (self._entry(year + 1) - self._entry(year))
        return self._entry(year) + when(below(year, age), rise)

    def rate_at(self, age: Expr) -> Expr:
        return self.level * self._year_from(age - S.Half)

    def earned(self, age: Expr, years: Expr) -> Expr:
        whole, k = round_down(years), fresh("kjh", self, age, years)
        if whole.is_Integer and (
            whole <= _WRITTEN_OUT or age.is_Rational and whole <= MAX_TABLE_AGE
        ):
            total = Add(*(self._year_from(age + step) for step in range(whole)))
        else:
            total = summed(self._year_from(age + k), k, S.Zero, whole - 1)
        if whole != years:
            total += when(below(whole, years), (years - whole) * self._year_from(age + whole))
        return self.level * total


AnySalary = Annotated[Any, instance_of(Salary, "a SalaryScale or a SalaryRate")]
SALARY = "SalaryScale(1.04^x)"


class OfSalary(Quantity, abstract=True):
    salary: AnySalary

    def validate(self) -> None:
        if all(part.is_number for part in self.args[1:]):
            _ = self.defined  # a missing age is named at once


class salary_rate(OfSalary):
    """The yearly rate of pay at exact age x.

    >>> from symact import evaluate
    >>> evaluate(salary_rate(SalaryRate("1000*x"), 30.5))
    30500.0
    """

    x: Real

    examples = (f"salary_rate({SALARY}, x)",)

    def definition(self) -> Expr:
        return self.salary.rate_at(self.x)

    def notation(self) -> Glyph:
        return Glyph("s", accent="bar", sub=(self.x,))


class earnings(OfSalary):
    """The pay earned from age x to x + n.

    >>> from symact import evaluate
    >>> evaluate(earnings(SalaryRate("1000*x"), 30))
    30500.0
    """

    x: Real
    term: Duration = field(default=1, alias="n")

    examples = (f"earnings({SALARY}, x)",)

    def definition(self) -> Expr:
        return self.salary.earned(self.x, self.term)

    @cached
    def computed(self) -> Expr:
        """Steady growth has a closed form, which saves an integral inside other integrals."""
        salary, x, n = self.args
        shape, level = salary.args
        if isinstance(salary, SalaryRate) and shape.free_symbols == {TIME}:
            base, power = shape.as_independent(TIME, as_Add=False)[1].as_base_exp()
            if (
                base.is_number
                and base != 1
                and is_unbroken(power, TIME)
                and power.diff(TIME).is_number
            ):
                growth = power.diff(TIME) * log(base, evaluate=False)
                return level * (at_time(shape, x + n) - at_time(shape, x)) / growth
        return self.defined

    def notation(self) -> Glyph:
        _, x, n = self.args
        return Glyph("s", sub=(x,) if n == 1 else (x, ",", x + n))


class final_average(OfSalary):
    """The average yearly earnings of the n years before age x.

    >>> from symact import evaluate
    >>> evaluate(final_average(SalaryScale("1000*x"), 65))
    63000.0
    """

    x: Real
    term: Positive = field(default=USUAL_AVERAGE, alias="n")

    examples = (f"final_average({SALARY}, x)",)

    def definition(self) -> Expr:
        return earnings(self.salary, self.x - self.term, self.term) / self.term

    def notation(self) -> Glyph:
        return Glyph("z", sub=(self.x,), left_sub=(self.term,))


class career_average(OfSalary):
    """The average yearly earnings from age x to age r.

    >>> from symact import evaluate
    >>> evaluate(career_average(SalaryRate("1000*x"), 25, 65))
    45000.0
    """

    x: Real
    r: Real

    examples = (f"career_average({SALARY}, x, r)",)

    def definition(self) -> Expr:
        return earnings(self.salary, self.x, self.r - self.x) / (self.r - self.x)

    @classmethod
    def complete(cls, values: dict[str, Any]) -> dict[str, Any]:
        return with_later_retirement(values)

    def requires(self) -> list[Boolean]:
        return [below(*(self.x, self.r))]

    def notation(self) -> Glyph:
        return Glyph("z", sub=(self.x, ",", self.r))


def with_later_retirement(values: dict[str, Any], may_equal: bool = False) -> dict[str, Any]:
    age, retirement = read(values["x"]), read(values["r"])
    if (at_most if may_equal else below)(age, retirement) is S.false:
        raise SymactError(
            f"the retirement age {number_text(retirement)} is "
            f"{'below' if retirement < age else 'not above'} the member's age {number_text(age)}"
        )
    return values


class replacement_ratio(OfSalary):
    """A yearly pension from age r over the earnings of the year before it.

    >>> from symact import evaluate
    >>> evaluate(replacement_ratio(SalaryScale("1000*x"), 65, 32000))
    0.5
    """

    r: Real
    pension: Real

    examples = (f"replacement_ratio({SALARY}, r, b)",)

    def definition(self) -> Expr:
        return self.pension / earnings(self.salary, self.r - 1)

    def notation(self) -> Glyph:
        return Glyph("R", sub=(self.r,), inside=(self.pension,))
