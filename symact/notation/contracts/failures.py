"""Totals over the times and the causes of a failure."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from sympy import Add, Basic, Expr, Mul, S, ilcm, oo

from symact.notation.operations import below, when
from symact.notation.symbols.payments import Window, on_failure
from symact.notation.symbols.statuses import is_sure_to_fail
from symact.notation.symbols.survival import p


def finest_grid(periods: Iterable[Expr]) -> Expr:
    """A number of periods a year that holds all these."""
    frequencies = set(periods)
    if oo in frequencies:
        return oo
    if all(m.is_Integer for m in frequencies):
        return S(ilcm(1, *frequencies))
    return Mul(*frequencies)


def over_failures(
    w: Basic,
    window: Window,
    value: Callable[[Expr, Any], Expr],
    by_cause: bool,
    checked: bool = False,
) -> Expr:
    """The total of value(time, cause) over the failures in the window, and over those after it."""
    ways = w.causes.items() if by_cause else [(None, w)]
    total = Add(*(on_failure(part, window, partial(_with_cause, value, j)) for j, part in ways))
    if window.end is oo and is_sure_to_fail(w):
        return total
    left = p(w, window.end)
    rest = left * value(oo, None)
    return total + (when(below(S.Zero, left), rest) if checked else rest)


def _with_cause(value: Callable[[Expr, Any], Expr], cause: Any, time: Expr) -> Expr:
    return value(time, cause)
