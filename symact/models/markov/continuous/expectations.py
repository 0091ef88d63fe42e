"""The expected present value of payments in a multi-state model."""

from collections.abc import Callable
from typing import Any

from sympy import Add, Basic, Expr

from symact.models.markov.continuous.intensities import Intensities
from symact.models.markov.payments import Payments, Table
from symact.models.markov.symbols import discount_factor, intensity, time_for, transition
from symact.notation.labels import Label
from symact.notation.operations import integral, when


def outgo(model: Intensities, payments: Payments, a: Label, time: Expr) -> Expr:
    """The expected rate of payment in state a."""
    sums = ((payments.sum(a, b, time), intensity(model, a, b, time)) for b in model.exits(a))
    return Add(
        payments.rate(a, time), *(part * mu for amount, mu in sums for part in _parts(amount))
    )


def _parts(amount: Expr) -> tuple[Expr, ...]:
    """Multiplied term by term, a balanced payment sheds its denominator."""
    return tuple(Add.make_args(amount))


def expected(
    model: Intensities,
    a: Label,
    start: Expr,
    end: Expr,
    rate: Callable[[Label, Expr], Expr],
    *taken: Basic,
    moment: int = 1,
) -> Expr:
    """The present value at `start`, in state a, of payments at `rate` by state and time."""
    u = time_for(model, start, end, *taken)
    paid = [(g, rate(g, u)) for g in model.reachable(a)]
    body = Add(*(transition(model, a, g, start, u) * part for g, c in paid for part in _parts(c)))
    return body and integral(discount_factor(model, start, u) ** moment * body, u, start, end)


def expected_lumps(
    model: Intensities,
    a: Label,
    start: Expr,
    lumps: Table,
    is_due: Callable[[Expr], Any],
    moment: int = 1,
) -> Expr:
    def worth(g: Label, time: Expr, amount: Expr) -> Expr:
        probability = discount_factor(model, start, time) ** moment * transition(
            model, a, g, start, time
        )
        return when(is_due(time), Add(*(probability * part for part in _parts(amount))))

    return Add(*(worth(g, time, c) for (g, time), c in lumps.items() if g in model.reachable(a)))
