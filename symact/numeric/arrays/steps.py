"""Products of one-step matrices for many rows at once."""

from collections.abc import Callable
from functools import cache

import numpy as np
from sympy import Basic

from symact.limits import tick
from symact.notation.conditions import TIME
from symact.notation.nodes.steps import Stepped
from symact.numeric.arrays import bounded
from symact.numeric.arrays.bounded import EPSILON, Bounded, Code
from symact.numeric.arrays.rows import Array, Rows

_MOST_STEPS = 5000  # a row with more goes to the exact evaluator
Vector = dict[Basic, Bounded]


def stepped(expr: Stepped, part: Callable[[Basic], Code]) -> Code:
    matrices, a, b, *ends = expr.args
    first, tables, codes = int(matrices[0]), expr.tables, list(map(part, ends))
    names = matrices.free_symbols - {TIME}

    @cache
    def row(place: int, state: Basic) -> list[tuple[Basic, Code]]:
        return [(k, part(f)) for origin, k, f in tables[place] if origin == state and place >= 0]

    def moved(rows: Rows, vector: Vector, going: Array, times: Array) -> Vector:
        places, found = np.clip(times - first, -1, len(tables) - 1), dict[Basic, Bounded]()
        for state, (probability, error) in vector.items():
            for place in np.unique(places[going & (probability > 0)]):
                here = np.flatnonzero(going & (probability > 0) & (places == place))
                own = rows.take(here).having(TIME, times[here])
                total: Array = 0.0
                for target, code in row(int(place), state):
                    step, doubt = code(own)
                    own.mark_for_fallback(~(step >= 0))
                    total = total + step
                    into = found.setdefault(target, Bounded(*np.zeros((2, rows.size))))
                    into.value[here] += probability[here] * step
                    into.error[here] += error[here] * step + probability[here] * (
                        doubt + EPSILON * step
                    )
                own.mark_for_fallback(len(row(int(place), state)) != 1 and np.abs(total - 1) > 1e-9)
        return found

    def code(rows: Rows) -> Bounded:
        start, end = (rows.full(bounded.snapped(rows, each(rows))) for each in codes)
        steps = np.where((end >= start) & (end - start <= _MOST_STEPS), end - start, -1)
        rows.mark_for_fallback(steps < 0)
        # Rows that differ only in their end share their vectors. Each answers for its own steps.
        groups, back = rows.having(TIME, np.array(start)).distinct([*names, TIME])
        groups, spoiled = Rows.watched(groups.columns, groups.size)
        longest, origin = np.zeros(groups.size), groups.full(groups.columns[TIME])
        np.maximum.at(longest, back, steps)
        vector = {a: Bounded(np.ones(groups.size), np.zeros(groups.size))}
        found, order = Bounded(*np.zeros((2, rows.size))), np.argsort(steps)
        cuts = np.searchsorted(steps[order], np.arange(longest.max(initial=0) + 2))
        for step in range(len(cuts) - 1):
            tick()
            done = order[cuts[step] : cuts[step + 1]]
            rows.take(done).mark_for_fallback(spoiled[back[done]])
            if b in vector:
                found.value[done], found.error[done] = (each[back[done]] for each in vector[b])
            vector = moved(groups, vector, (longest > step) & ~spoiled, origin + step)
        return found

    return code
