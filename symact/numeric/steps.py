"""Exact products of one-step matrices. Each row vector is kept, for the next time that is asked."""

from collections import defaultdict
from collections.abc import Callable
from functools import cache

from sympy import Basic

from symact.errors import LimitError, UndefinedError
from symact.limits import tick
from symact.notation.conditions import TIME
from symact.notation.steps import MAX_STEPS, Stepped, no_step
from symact.numeric.arithmetic import Number
from symact.numeric.run import Code, Point, Run

_EXACT_STEPS = 100  # after these, fractions would grow too long
Row = list[tuple[Basic, Code]]


def stepped(expr: Stepped, part: Callable[[Basic], Code]) -> Code:
    matrices, a, b, *ends = expr.args
    first, tables, codes = int(matrices[0]), expr.tables, list(map(part, ends))
    others = list(matrices.free_symbols - {TIME})

    @cache
    def rows(place: int) -> dict[Basic, Row]:
        found = defaultdict(list)
        for state, target, formula in tables[place]:
            found[state].append((target, part(formula)))
        return dict(found)

    def evaluate(run: Run, point: Point) -> Number:
        start, end = (int(run.rational(code(run, point))) for code in codes)
        if end - start > MAX_STEPS:
            raise LimitError(f"a chain is followed for at most {MAX_STEPS} steps")
        key = (matrices, a, start, *(point.get(other) for other in others))
        vectors = run.memo.setdefault(key, [{a: 1}])
        for time in range(start + len(vectors) - 1, end):
            matrix = rows(min(time - first, len(tables) - 1)) if time >= first else {}
            moved = _moved(run, vectors[-1], matrix, {**point, TIME: time})
            is_long = len(vectors) > _EXACT_STEPS
            vectors.append({k: run.inexact(c) for k, c in moved.items()} if is_long else moved)
        return vectors[end - start].get(b, 0)

    return evaluate


def _moved(
    run: Run, vector: dict[Basic, Number], matrix: dict[Basic, Row], point: Point
) -> dict[Basic, Number]:
    """Only the rows of states that are reached need a value."""
    parts: dict[Basic, list[Number]] = defaultdict(list)
    for state, chance in vector.items():
        tick()
        if state not in matrix:
            raise UndefinedError(no_step(state, point[TIME]))
        for target, code in matrix[state]:
            if (step := code(run, point)) < 0:
                raise UndefinedError(
                    f"the chance to go from {state} to {target} at time {point[TIME]} is "
                    f"{float(step):.6g}, which is below 0"
                )
            parts[target] += [run.multiply([chance, step])] if step else []
    return {state: run.total(terms) for state, terms in parts.items() if terms}
