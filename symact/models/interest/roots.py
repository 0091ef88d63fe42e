"""The yields of a cash flow."""

from collections.abc import Sequence
from typing import Any

from symact.numeric.exact.arithmetic import context
from symact.numeric.solvers import exponential_sums


def roots_of_exponential_sum(payments: Sequence[Sequence[Any]]) -> list[float]:
    """The rates exp(delta) - 1 at which the sum of amount*exp(-delta*time) is 0."""
    forces = exponential_sums.roots_of_exponential_sum(payments)
    with context().workdps(exponential_sums.DIGITS):
        return [float(context().expm1(force)) for force in forces]
