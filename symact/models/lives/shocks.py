"""Lives that share a common shock."""

from typing import Annotated, Any

from sympy import (
    Basic,
    Expr,
)

from symact.basis.laws import ConstantForce
from symact.models.lives.statuses import life
from symact.notation.glyph import Script
from symact.notation.named import Kind, Named, is_finite
from symact.notation.selection import age_conditions
from symact.notation.special import NotNegative
from symact.notation.symbols.dependence import Dependent
from symact.notation.symbols.statuses import is_sure_to_fail, script
from symact.notation.symbols.survival import density, p

OneLife = Annotated[
    Any,
    Kind(
        "an age, or a life on its own model",
        lambda w: is_finite(w) or (isinstance(w, life) and not w.dates()),
        lambda w: w.conditions() if isinstance(w, life) else age_conditions(w),
    ),
]


class shocked(Named, Dependent):
    """A life that is also exposed to a shock with a constant `rate`.

    Lives whose rates are written alike share one shock, which kills them together.

    >>> from symact import check
    >>> check("p(joint(shocked(x, c), shocked(y, c)), t) == p(x, t)*p(y, t)*exp(-c*t)").verdict
    'proved'
    """

    w: OneLife
    rate: NotNegative

    @property
    def shock(self) -> Basic:
        return life(0, ConstantForce(self.rate))

    @property
    def distinct_lives(self) -> list[Basic]:
        return [self.shock]

    def needs(self) -> tuple[list[Basic], list[Basic]]:
        return [self.w], [self.shock]

    @property
    def is_sure_to_fail(self) -> bool:
        return is_sure_to_fail(self.w) or bool(self.rate.is_positive)

    def alive(self, t: Expr, checked: bool) -> Expr:
        return p(self.w, t) * p(self.shock, t)

    def dying(self, t: Expr, checked: bool) -> Expr:
        w, rate = self.args
        return (density(w, t) + rate * p(w, t)) * p(self.shock, t)

    def script(self) -> Script:
        return (*script(self.w), "*")
