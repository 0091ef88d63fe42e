"""The yield of a fund over a year."""

from sympy import Expr

from symact.notation.glyph import Glyph
from symact.notation.named import Real
from symact.notation.quantity import Quantity


class hardy_yield(Quantity):
    """Hardy's formula: 2 income/(opening + closing - income).

    It is the rate at which the fund closes as it does, if new money earns half a year's simple
    interest.

    >>> from symact import evaluate
    >>> round(evaluate(hardy_yield(1000, 1180, 55)), 8)
    0.05176471
    """

    opening: Real
    closing: Real
    income: Real

    def definition(self) -> Expr:
        return 2 * self.income / (self.opening + self.closing - self.income)

    def notation(self) -> Glyph:
        return Glyph("i", sup=("H",), inside=self.args)
