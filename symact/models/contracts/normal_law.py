"""The law of a normal random variable."""

from dataclasses import dataclass
from functools import reduce

from sympy import And, Basic, Dummy, Eq, Expr, Ne, Rel, S, exp, oo, pi, sqrt

from symact.errors import SymactError
from symact.models.random_variables import with_values
from symact.notation.inference import linear_coefficient, slack
from symact.notation.operations import integral, larger, smaller
from symact.notation.special import normal_cdf, normal_quantile
from symact.notation.variables import fresh


@dataclass(frozen=True)
class Normal:
    variable: Expr
    mean: Expr
    deviation: Expr

    def expectation(self, formula: Expr, t: Expr) -> Expr:
        if t != 0:
            raise SymactError("a normal variable has no duration; leave out t=")
        z = fresh("zuw", formula)
        sides = (self.mean + self.deviation * z, self.mean - self.deviation * z)
        both = sum(with_values(formula, lambda _, value=value: value) for value in sides)  # type: ignore[misc]
        return integral(both * exp(-(z**2) / 2), z, S.Zero, oo) / sqrt(2 * pi)

    def conditions_of(self, formulas: Basic) -> list[Basic]:
        return []

    def quantile(self, level: Expr) -> Expr:
        return self.mean + self.deviation * normal_quantile(level)

    def probability(self, event: Basic) -> Expr | None:
        """In terms of `normal_cdf`, if the event puts the variable between bounds."""
        value, lows, highs = Dummy(), list[Expr](), list[Expr]()
        for bound in And.make_args(event):
            if not isinstance(bound, Rel) or isinstance(bound, Eq | Ne):
                return None
            room = with_values(slack(bound), lambda _: value)
            if not (size := linear_coefficient(room, value)):
                return None
            edge = -room.xreplace({value: S.Zero}) / size
            (lows if size > 0 else highs).append((edge - self.mean) / self.deviation)
        low = reduce(lambda a, b: larger(a, b, signed=True), lows) if lows else None
        if not highs:
            return normal_cdf(-low)  # type: ignore[operator]
        below = normal_cdf(reduce(smaller, highs))
        return below if low is None else larger(below - normal_cdf(low), S.Zero, signed=True)
