"""A portfolio of pensions when every yearly death rate is multiplied by exp(-theta)."""

from collections.abc import Callable
from typing import Annotated, Any, ClassVar

from sympy import Add, Expr, Product, S, Sum, Tuple, exp, oo
from sympy.logic.boolalg import Boolean

from symact.basis.basis import Basis
from symact.caching import cached
from symact.errors import SymactError, UndefinedError
from symact.models.lives.risks import unless
from symact.models.pensions.by_age import InAge, Model, TableOrNumber, in_age, model_kind, ranged
from symact.notation.clock import at_time
from symact.notation.conditions import TIME, on_grid
from symact.notation.glyph import Glyph
from symact.notation.labels import Label
from symact.notation.named import Duration, Rate, Term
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
from symact.notation.quantity import Quantity
from symact.notation.symbols import survival
from symact.notation.symbols.interest import discount
from symact.notation.symbols.survival import unless_one
from symact.notation.variables import fresh, i, x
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

    own_words: ClassVar[dict[str, Any]] = {}

    @staticmethod
    def parameters(
        members: TableOrNumber,
        pension: InAge = S.One,
        retirement: Duration = S.Zero,
        mortality: InAge = _OF_THE_BASIS,
        entry: Term = oo,
        omega: Term = _OMEGA,
        layout: Expr = S.Zero,
    ) -> None: ...

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        members, *_, entry, omega, _ = self.args
        if isinstance(members, Tuple) != (entry is oo):
            raise SymactError("give the members by age, or their total and an age of entry=")
        for age, count in members if isinstance(members, Tuple) else [(entry, members)]:
            if count.is_negative or age.is_negative or below(age, omega) is S.false:
                raise SymactError(
                    f"there cannot be {number_text(count)} members aged {number_text(age)}"
                )

    def years_left(self, age: Expr) -> Expr:
        return oo if self.args[5] is oo else round_up(self.args[5] - age) - 1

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
            first = larger(round_up(self.args[2] - age), S.Zero, signed=True)
            years = fresh("jkh", self, age, theta, rate), first, self.years_left(age)
            paid = ranged(Sum, lambda j: discount(j, rate) * probability(age, j), *years)
            return at_time(self.args[1], age) * paid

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


AnyPortfolio = Annotated[PensionPortfolio, model_kind(PensionPortfolio, "a PensionPortfolio")]
PORTFOLIO = "PensionPortfolio(1000, retirement=67, entry=40)"


class q(Quantity, own=True):
    @staticmethod
    def definition(portfolio: AnyPortfolio, x: Duration, theta: Expr = S.Zero) -> Expr:
        mortality, omega = portfolio.args[3], portfolio.args[5]
        rate = at_time(mortality, x)
        scaled = smaller(S.One, rate * exp(-theta))
        if mortality == _OF_THE_BASIS:  # the year that closes a table stays closed
            return when(below(x + 1, omega), when(below(rate, S.One), scaled, S.One), S.One)
        return when(below(x + 1, omega), unless(_NEGATIVE, at_most(S.Zero, rate), scaled), S.One)

    def notation(self) -> Glyph:
        return Glyph("q", sub=self.args[1:2], inside=self.args[2:])


class p(Quantity, own=True):
    @staticmethod
    def definition(
        portfolio: AnyPortfolio, x: Duration, n: Duration = S.One, theta: Expr = S.Zero
    ) -> Expr:
        h = fresh("hjk", portfolio, x, n, theta)
        return ranged(Product, lambda h: 1 - q(portfolio, x + h, theta), h, S.Zero, n - 1)

    @cached
    def computed(self) -> Expr:
        """As the one state of a chain, so that all terms share one running product."""
        (portfolio, x, n, theta), alive = self.args, Label("alive")
        matrix = Tuple(Tuple(alive, alive, 1 - q(portfolio, x + TIME, theta)))
        return Stepped(Tuple(0, Tuple(), matrix), alive, alive, S.Zero, n)

    def requires(self) -> list[Boolean]:
        return [*on_grid(self.args[2], S.One), below(self.args[1], self.args[0].args[5])]

    def notation(self) -> Glyph:
        return Glyph(
            "p", sub=self.args[1:2], left_sub=unless_one(self.args[2]), inside=self.args[3:]
        )


class e_curtate(Quantity, own=True):
    @staticmethod
    def definition(portfolio: AnyPortfolio, x: Duration, theta: Expr = S.Zero) -> Expr:
        k = fresh("kjh", portfolio, x, theta)
        return summed(p(portfolio, x, k, theta), k, S.One, portfolio.years_left(x))

    def requires(self) -> list[Boolean]:
        return [below(self.args[1], self.args[0].args[5])]

    def notation(self) -> Glyph:
        return Glyph("e", sub=self.args[1:2], inside=self.args[2:])


PensionPortfolio.own_words.update(q=q, p=p, e_curtate=e_curtate)


class portfolio_members(Quantity):
    """The number of members aged from x to below x + n.

    >>> from symact import evaluate
    >>> evaluate(portfolio_members(PensionPortfolio(700, entry=60, mortality=0.5, omega=63), 61))
    200.0
    """

    examples = (f"portfolio_members({PORTFOLIO}, x)",)

    @staticmethod
    def definition(portfolio: AnyPortfolio, x: Duration, n: Term = S.One) -> Expr:
        def counted(age: Expr) -> Expr:
            return when(at_most(x, age), when(below(age, oo if n is oo else x + n), S.One))

        return portfolio.over_members(counted, x, n)

    def notation(self) -> Glyph:
        return Glyph("N", sub=self.args[1:2], left_sub=unless_one(self.args[2]))


class portfolio_liability(Quantity):
    """The expected present value of all pensions, with death rates times exp(-theta).

    >>> scheme = PensionPortfolio({60: 10}, retirement=61, mortality=0.5, omega=63)
    >>> evaluate(portfolio_liability(scheme, rate=0))
    7.5
    """

    examples = (f"portfolio_liability({PORTFOLIO}, theta)",)

    @staticmethod
    def definition(portfolio: AnyPortfolio, theta: Expr = S.Zero, *, rate: Rate = i) -> Expr:
        return portfolio.over_payments(lambda age, j: p(portfolio, age, j, theta), theta, rate)

    def notation(self) -> Glyph:
        return Glyph("L", inside=self.args[1:2])


class longevity_slope(Quantity):
    """The derivative of `portfolio_liability` in theta, for a fixed membership.

    Each year of survival contributes its odds of death, q/(1 - q), unless q is capped. Where a
    rate just meets its cap, this is the derivative from the left.

    >>> scheme = PensionPortfolio({60: 10}, retirement=61, mortality=0.5, omega=63)
    >>> evaluate(longevity_slope(scheme, rate=0))
    10.0
    """

    examples = (f"longevity_slope({PORTFOLIO}, theta)",)

    @staticmethod
    def definition(portfolio: AnyPortfolio, theta: Expr = S.Zero, *, rate: Rate = i) -> Expr:
        def odds(age: Expr) -> Expr:
            dying = q(portfolio, age, theta)
            return when(below(dying, S.One), dying / (1 - dying))

        def slope(age: Expr, j: Expr) -> Expr:
            years = fresh("hjk", portfolio, age, j, theta, rate), S.Zero, j - 1
            return p(portfolio, age, j, theta) * ranged(Sum, lambda h: odds(age + h), *years)

        return portfolio.over_payments(slope, theta, rate)

    def notation(self) -> Glyph:
        return Glyph("L", sup=("′",), inside=self.args[1:2])
