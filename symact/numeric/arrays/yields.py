"""The yield of each row's payments, by bisection."""

from collections.abc import Callable

import numpy as np
from sympy import Basic

from symact.limits import MAX_PAYMENTS
from symact.notation.nodes.roots import Yield
from symact.numeric.arrays.bounded import EPSILON, Bounded, Code
from symact.numeric.arrays.rows import Array, Rows

_WIDEST, _HALVINGS = 4.0, 58  # the forces that are searched


def _has_one_root(amounts: Array) -> Array:
    """Descartes' rule of signs: the outlay comes first, and then nothing but income."""
    has_earned = np.maximum.accumulate(amounts > 0, axis=1)
    return (amounts < 0).any(axis=1) & has_earned[:, -1] & ~((amounts < 0) & has_earned).any(axis=1)


def yields(expr: Yield, part: Callable[[Basic], Code]) -> Code:
    amount, k, last = part(expr.args[0]), expr.args[1], part(expr.args[2])

    def search(rows: Rows) -> Bounded:
        ends = rows.full(last(rows).value)
        years = np.arange(int(np.nan_to_num(ends).clip(0, MAX_PAYMENTS).max(initial=0)) + 1.0)
        owners, places = np.nonzero(years <= ends[:, None])
        found = amount(rows.take(owners).having(k, years[places]))
        amounts, errors = np.zeros((2, rows.size, len(years)))
        amounts[owners, places], errors[owners, places] = found

        def worth(paid: Array, force: Array) -> Array:
            return (paid * np.exp(-force[:, None] * years)).sum(axis=1)

        widest = min(_WIDEST, 600 / len(years))  # so that no discount factor overflows
        low, high = np.full(rows.size, -widest), np.full(rows.size, widest)
        is_sure = _has_one_root(amounts) & ((errors == 0) | (errors < np.abs(amounts))).all(axis=1)
        is_inside = (worth(amounts, low) > 0) & (worth(amounts, high) < 0) & (ends < len(years))
        rows.mark_for_fallback(~(is_sure & is_inside))
        for _ in range(_HALVINGS):
            is_above = worth(amounts, middle := (low + high) / 2) > 0
            low, high = np.where(is_above, middle, low), np.where(is_above, high, middle)
        doubt = worth(errors + 4 * EPSILON * np.abs(amounts), low)
        return Bounded(np.expm1(low), np.exp(low) * doubt / np.abs(worth(amounts * years, low)))

    return search
