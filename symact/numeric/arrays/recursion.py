"""A recursion on arrays: each step for all the rows that still need it."""

from collections.abc import Callable

import numpy as np
from sympy import Basic

from symact.limits import MAX_YEARS, tick
from symact.notation.nodes.recursion import Recursion
from symact.numeric.arrays.bounded import Bounded, Code
from symact.numeric.arrays.rows import Array, Rows


def recursion(expr: Recursion, part: Callable[[Basic], Code]) -> Code:
    steps, unknowns, k, starts, count, place = expr.args
    codes, openings, last = list(map(part, steps)), list(map(part, starts)), part(count)

    def of_all(some: list[Code], rows: Rows) -> Array:
        """The values and the errors of the codes, by row."""
        found = [code(rows) for code in some]
        return np.array([[rows.full(np.float64(each[n])) for each in found] for n in (0, 1)])

    def step(rows: Rows, before: Array) -> Array:
        for unknown, column in zip(unknowns, before, strict=True):
            rows = rows.having(unknown, column)
        return of_all(codes, rows)

    def run(rows: Rows) -> Bounded:
        wanted = rows.full(last(rows).value)
        valid = (wanted >= 0) & (wanted <= MAX_YEARS) & (wanted == np.rint(wanted))
        rows.mark_for_fallback(~valid)
        values, errors = of_all(openings, rows)
        for number in range(1, int(wanted[valid].max(initial=0)) + 1):
            tick()
            places = np.flatnonzero(valid & (wanted >= number))
            active = rows.take(places).having(k, number)
            found, error = step(active, values[:, places])
            # A column carries no error, so a second step shows how far the old one reaches.
            moved = step(active, values[:, places] + errors[:, places])[0]
            values[:, places], errors[:, places] = found, error + np.abs(moved - found)
        return Bounded(values[int(place)], errors[int(place)])

    return run
