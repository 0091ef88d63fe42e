"""Interest that changes with time. It takes the place of i in the symbols that can follow it."""

from typing import Any

from sympy import Basic, Expr

from symact.errors import SymactError
from symact.notation.clock import TimeDependentModel
from symact.notation.conditions import TIME
from symact.notation.operations import rebuilt, replaced
from symact.notation.printing import Printable, text
from symact.notation.quantity import Quantity
from symact.notation.variables import RateAlias, i


class VaryingRate(Printable, Expr):
    """(factor, stated, force): the value now of 1 due at TIME, its source, the force at TIME."""

    is_commutative = True
    is_number = False

    @property
    def free_symbols(self) -> set[Basic]:
        return set()

    def discount(self, time: Expr) -> Expr:
        return replaced(self.args[0], {TIME: time})

    def call(self) -> tuple[str, list[Basic], dict[str, Any]]:
        return text(self.args[1]), [], {}


def with_interest(expr: Basic, rate: VaryingRate) -> Basic:
    """`expr` with each present value discounted from time 0 by `rate`."""
    if i not in expr.free_symbols:
        return expr
    if isinstance(expr, Quantity) and not expr.is_own():
        return with_interest(expr.defined, rate)
    if getattr(expr, "follows_time", False) and expr.args[-1] == i:
        return expr.func(*(with_interest(part, rate) for part in expr.args[:-1]), rate)
    if isinstance(expr, TimeDependentModel):
        expr = expr.with_force(rate.args[2])
    if isinstance(expr, TimeDependentModel) or any(
        isinstance(part, TimeDependentModel) for part in expr.args
    ):
        return expr.func(*(with_interest(part, rate) for part in expr.args))
    if getattr(expr, "passes_rate", False):  # its arguments hold the rate
        return expr.func(*(with_interest(part, rate) for part in expr.args))
    if expr == i or isinstance(expr, Quantity | RateAlias):
        raise SymactError(
            f"{text(expr)} needs one level rate, but the basis has interest that varies; "
            "E(certain(t), t) is the discount factor for time t"
        )
    return rebuilt(expr, [with_interest(part, rate) for part in expr.args])
