"""A portfolio of pensions when every yearly death rate is multiplied by exp(-theta)."""

from collections.abc import Callable
from typing import Annotated, Any

from sympy import Add, Expr, Product, S, Sum, Tuple, exp, oo
from sympy.logic.boolalg import Boolean

from symact.basis.basis import Basis
from symact.caching import cached
from symact.errors import SymactError, UndefinedError
from symact.models.lives.risks import unless
from symact.models.pensions.by_age import InAge, TableOrNumber, in_age, ranged
from symact.notation.clock import Model, at_time
from symact.notation.conditions import TIME, on_grid
from symact.notation.fields import field
from symact.notation.glyph import Glyph
from symact.notation.labels import Label
from symact.notation.named import Duration, Real, Term, instance_of
from symact.notation.nodes.steps import Stepped
from symact.notation.operations import (
    at_most,
    below,
    larger,
    round_up,
    smaller,
    summed,
    when,
)
from symact.notation.quantity import AtRate, Quantity
from symact.notation.symbols import life_table, survival
from symact.notation.symbols.interest import discount
from symact.notation.symbols.survival import unless_one
from symact.notation.variables import fresh, x
from symact.numeric.evaluation import evaluate, read
from symact.numeric.solvers.bracketed import bracketed_root
from symact.syntax.text import number_text

MAX_THETA = 8  # in size, among which a gain in years is sought
_NEGATIVE = "the mortality of the portfolio is below 0 at an age that is needed"
_OMEGA = S(121)
_OF_THE_BASIS = in_age(survival.q(x))


class PensionPortfolio(Model):
    """Members who each draw `pension` at the start of every year from the age `retirement` on.

    `members` maps ages to numbers. Or it is their total, laid out from the age `entry` in
    proportion to survival at theta = `layout`. `mortality` is the death rate at theta = 0, by
    default that of the basis. Scaled rates are capped at 1, and nobody reaches `omega`.

    >>> from symact import Basis, sult
    >>> scheme = PensionPortfolio({50: 100, 70: 40}, pension=2, retirement=67)
    >>> round(evaluate(portfolio_liability(scheme), Basis(sult, i=0.04)), 2)
    2417.86
    >>> round(scheme.cost_of(5, 20, Basis(sult, i=0.04)), 4)
    0.1434
    """

    members: TableOrNumber
    pension: InAge = 1
    retirement: Duration = 0
    mortality: InAge = _OF_THE_BASIS
    entry: Term = oo
    omega: Term = _OMEGA
    layout: Real = 0

    def validate(self) -> None:
        members, *_, entry, omega, _ = self.args
        if isinstance(members, Tuple) != (entry is oo):
            raise SymactError("give the members by age, or their total and an age of entry=")
        for age, count in members if isinstance(members, Tuple) else [(entry, members)]:
            if count.is_negative or age.is_negative or below(age, omega) is S.false:
                raise SymactError(
                    f"there cannot be {number_text(count)} members aged {number_text(age)}"
                )

    def years_left(self, age: Expr) -> Expr:
        return oo if self.omega is oo else round_up(self.omega - age) - 1

    def over_members(self, each: Callable[[Expr], Expr], *taken: Expr) -> Expr:
        """The total of a formula in a member's age."""
        members, *_, entry, _, layout = self.args
        if isinstance(members, Tuple):
            return Add(*(count * each(age) for age, count in members))
        k = fresh("kjh", self, *taken)
        share, last = p(self, entry, k, layout), self.years_left(entry)
        return (
            members
            * summed(share * each(entry + k), k, S.Zero, last)
            / summed(share, k, S.Zero, last)
        )

    def over_payments(
        self, probability: Callable[[Expr, Expr], Expr], theta: Expr, rate: Expr
    ) -> Expr:
        """The total of all discounted pensions, each times a formula in the age and the year."""

        def member(age: Expr) -> Expr:
            first = larger(round_up(self.retirement - age), S.Zero, signed=True)
            years = fresh("jkh", self, age, theta, rate), first, self.years_left(age)
            paid = ranged(Sum, lambda j: discount(j, rate) * probability(age, j), *years)
            return at_time(self.pension, age) * paid

        return self.over_members(member, theta, rate)

    def theta_for(self, years: Any, age: Any, basis: Basis | None = None) -> float:
        """The theta at which the expectation of life at `age` is longer by `years` than at 0."""

        def expectation(theta: float) -> float:
            return float(evaluate(e_curtate(self, read(age), theta), basis))

        if not (gain := evaluate(years)):
            return 0.0
        target, reach = expectation(0) + gain, 0.5 if gain > 0 else -0.5
        while (expectation(reach) - target) * reach < 0:
            if abs(reach := 2 * reach) > MAX_THETA:
                raise UndefinedError(
                    f"no theta up to {MAX_THETA} in size gives {gain:g} years more"
                )
        low, high = sorted((0.0, reach))
        found = bracketed_root(lambda theta: expectation(float(theta)) - target, low, high, 1e-14)
        return float(found)

    def cost_of(self, years: Any, age: Any, basis: Basis) -> float:
        """The relative rise of the liability if lives of that age live `years` longer."""
        theta = self.theta_for(years, age, basis)
        return (
            float(evaluate(portfolio_liability(self, theta) / portfolio_liability(self), basis)) - 1
        )


AnyPortfolio = Annotated[Any, instance_of(PensionPortfolio, "a PensionPortfolio")]
PORTFOLIO = "PensionPortfolio(1000, retirement=67, entry=40)"


class q(Quantity, overloads=survival.q):
    portfolio: AnyPortfolio
    x: Duration
    theta: Real = 0

    def definition(self) -> Expr:
        mortality, omega = self.portfolio.mortality, self.portfolio.omega
        rate = at_time(mortality, self.x)
        scaled = smaller(S.One, rate * exp(-self.theta))
        if mortality == _OF_THE_BASIS:  # the year that closes a table stays closed
            return when(below(self.x + 1, omega), when(below(rate, S.One), scaled, S.One), S.One)
        return when(
            below(self.x + 1, omega), unless(_NEGATIVE, at_most(S.Zero, rate), scaled), S.One
        )

    def notation(self) -> Glyph:
        return Glyph("q", sub=(self.x,), inside=(self.theta,))


class p(Quantity, overloads=survival.p):
    portfolio: AnyPortfolio
    x: Duration
    term: Duration = field(default=1, alias="n")
    theta: Real = 0

    def definition(self) -> Expr:
        h = fresh("hjk", self.portfolio, self.x, self.term, self.theta)
        return ranged(
            Product,
            lambda h: 1 - q(self.portfolio, self.x + h, self.theta),
            h,
            S.Zero,
            self.term - 1,
        )

    @cached
    def computed(self) -> Expr:
        """As the one state of a chain, so that all terms share one running product."""
        (portfolio, x, n, theta), alive = self.args, Label("alive")
        matrix = Tuple(Tuple(alive, alive, 1 - q(portfolio, x + TIME, theta)))
        return Stepped(Tuple(0, Tuple(), matrix), alive, alive, S.Zero, n)

    def requires(self) -> list[Boolean]:
        return [*on_grid(self.term, S.One), below(self.x, self.portfolio.omega)]

    def notation(self) -> Glyph:
        return Glyph("p", sub=(self.x,), left_sub=unless_one(self.term), inside=(self.theta,))


class e_curtate(Quantity, overloads=life_table.e_curtate):
    portfolio: AnyPortfolio
    x: Duration
    theta: Real = 0

    def definition(self) -> Expr:
        k = fresh("kjh", self.portfolio, self.x, self.theta)
        return summed(
            p(self.portfolio, self.x, k, self.theta), k, S.One, self.portfolio.years_left(self.x)
        )

    def requires(self) -> list[Boolean]:
        return [below(self.x, self.portfolio.omega)]

    def notation(self) -> Glyph:
        return Glyph("e", sub=(self.x,), inside=(self.theta,))


class portfolio_members(Quantity):
    """The number of members aged from x to below x + n.

    >>> from symact import evaluate
    >>> evaluate(portfolio_members(PensionPortfolio(700, entry=60, mortality=0.5, omega=63), 61))
    200.0
    """

    portfolio: AnyPortfolio
    x: Duration
    span: Term = field(default=1, alias="n")

    examples = (f"portfolio_members({PORTFOLIO}, x)",)

    def definition(self) -> Expr:
        def counted(age: Expr) -> Expr:
            return when(
                at_most(self.x, age),
                when(below(age, oo if self.span is oo else self.x + self.span), S.One),
            )

        return self.portfolio.over_members(counted, self.x, self.span)

    def notation(self) -> Glyph:
        return Glyph("N", sub=(self.x,), left_sub=unless_one(self.span))


class portfolio_liability(AtRate):
    """The expected present value of all pensions, with death rates times exp(-theta).

    >>> scheme = PensionPortfolio({60: 10}, retirement=61, mortality=0.5, omega=63)
    >>> evaluate(portfolio_liability(scheme, rate=0))
    7.5
    """

    portfolio: AnyPortfolio
    theta: Real = 0

    examples = (f"portfolio_liability({PORTFOLIO}, theta)",)

    def definition(self) -> Expr:
        return self.portfolio.over_payments(
            lambda age, j: p(self.portfolio, age, j, self.theta), self.theta, self.rate
        )

    def notation(self) -> Glyph:
        return Glyph("L", inside=(self.theta,))


class longevity_slope(AtRate):
    """The derivative of `portfolio_liability` in theta, for a fixed membership.

    Each year of survival contributes its odds of death, q/(1 - q), unless q is capped. Where a
    rate just meets its cap, this is the derivative from the left.

    >>> scheme = PensionPortfolio({60: 10}, retirement=61, mortality=0.5, omega=63)
    >>> evaluate(longevity_slope(scheme, rate=0))
    10.0
    """

    portfolio: AnyPortfolio
    theta: Real = 0

    examples = (f"longevity_slope({PORTFOLIO}, theta)",)

    def definition(self) -> Expr:
        def odds(age: Expr) -> Expr:
            dying = q(self.portfolio, age, self.theta)
            return when(below(dying, S.One), dying / (1 - dying))

        def derivative(age: Expr, j: Expr) -> Expr:
            years = fresh("hjk", self.portfolio, age, j, self.theta, self.rate), S.Zero, j - 1
            return p(self.portfolio, age, j, self.theta) * ranged(
                Sum, lambda h: odds(age + h), *years
            )

        return self.portfolio.over_payments(derivative, self.theta, self.rate)

    def notation(self) -> Glyph:
        return Glyph("L", sup=("′",), inside=(self.theta,))
