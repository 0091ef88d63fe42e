"""Exact products of one-step matrices. Each row vector is kept, for the next time that is asked."""

from collections import defaultdict
from collections.abc import Callable
from functools import cache

from sympy import Basic

from symact.errors import LimitError, UndefinedError
from symact.limits import tick
from symact.notation.conditions import TIME
from symact.notation.nodes.steps import MAX_STEPS, Stepped, no_step
from symact.numeric.exact.arithmetic import Number
from symact.numeric.exact.run import Code, Point, Run

_EXACT_STEPS = 100  # after these, fractions would grow too long
_ROUGHLY = 1e-6  # a search for counterexamples works with few digits
Vector = dict[Basic, Number]
Row = list[tuple[Basic, Code]]


def stepped(expr: Stepped, part: Callable[[Basic], Code]) -> Code:
    matrices, a, b, *ends = expr.args
    first, tables, codes = int(matrices[0]), expr.tables, list(map(part, ends))
    others = list(matrices.free_symbols - {TIME})

    absorbing = {
        state for state, target, probability in tables[-1] if state == target and probability == 1
    }
    states = {state for table in tables for entry in table for state in entry[:2]}
    is_steady = not tables[-1].has(TIME) and states == {entry[0] for entry in tables[-1]}
    far = _EXACT_STEPS + 10 * len(states) ** 2  # steps from which squaring is the less work

    @cache
    def rows(place: int) -> dict[Basic, Row]:
        found = defaultdict(list)
        for state, target, formula in tables[place]:
            found[state].append((target, part(formula)))
        return dict(found)

    def evaluate(run: Run, point: Point) -> Number:
        start, end = (int(run.rational(code(run, point))) for code in codes)
        key = (matrices, *(point.get(other) for other in others))
        vectors = run.memo.setdefault((key, a, start), [{a: 1}])
        for time in range(start + len(vectors) - 1, end):
            if not vectors[-1]:
                return 0
            place = min(time - first, len(tables) - 1)
            matrix, now = rows(place) if place >= 0 else {}, {**point, TIME: time}
            if place == len(tables) - 1 and absorbing.issuperset(vectors[-1]):
                return vectors[-1].get(b, 0)
            if place == len(tables) - 1 and is_steady and end - time > far:
                squares = run.memo.setdefault((key, "squares"), [])
                return _leap(run, vectors[-1], matrix, now, end - time, squares).get(b, 0)
            if end - start > MAX_STEPS:
                raise LimitError(f"a chain is followed for at most {MAX_STEPS} steps")
            moved = _moved(run, vectors[-1], matrix, now)
            is_long = len(vectors) > _EXACT_STEPS
            vectors.append({k: run.inexact(c) for k, c in moved.items()} if is_long else moved)
        return vectors[end - start].get(b, 0)

    return evaluate


def _leap(
    run: Run,
    vector: Vector,
    matrix: dict[Basic, Row],
    point: Point,
    steps: int,
    squares: list[dict[Basic, Vector]],
) -> Vector:
    """Many steps of a constant matrix, by its repeated `squares`."""

    def times(vector: Vector, square: dict[Basic, Vector]) -> Vector:
        tick()
        found: Vector = defaultdict(int)
        for state, probability in vector.items():
            for target, step in square[state].items():
                found[target] += run.inexact(probability) * run.inexact(step)
        return dict(found)

    if not squares:
        squares.append({state: _moved(run, {state: 1}, matrix, point) for state in matrix})
    for place in range(steps.bit_length()):
        if place == len(squares):
            squares.append({state: times(row, squares[-1]) for state, row in squares[-1].items()})
        vector = times(vector, squares[place]) if steps >> place & 1 else vector
    return vector


def _moved(run: Run, vector: Vector, matrix: dict[Basic, Row], point: Point) -> Vector:
    """Only the rows of states that are reached need a value."""
    parts: dict[Basic, list[Number]] = defaultdict(list)
    for state, probability in vector.items():
        tick()
        if state not in matrix:
            raise UndefinedError(no_step(state, point[TIME]))
        steps = [(target, code(run, point)) for target, code in matrix[state]]
        if len(steps) > 1 and abs((total := sum(float(step) for _, step in steps)) - 1) > _ROUGHLY:
            raise UndefinedError(f"row {state} adds up to {total:.6g} at time {point[TIME]}")
        for target, step in steps:
            if step < 0:
                raise UndefinedError(
                    f"the probability to go from {state} to {target} at time {point[TIME]} is "
                    f"{float(step):.6g}, which is below 0"
                )
            parts[target] += [run.multiply([probability, step])] if step else []
    return {state: run.total(terms) for state, terms in parts.items() if terms}
