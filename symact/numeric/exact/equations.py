"""Values that are defined by an equation, found to the working precision."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache

from sympy import Basic, Expr, S

from symact.errors import UndefinedError
from symact.limits import tick
from symact.notation.differentiation import Differentiator
from symact.notation.nodes.roots import Least, Root
from symact.numeric.exact import calculus
from symact.numeric.exact.arithmetic import Number
from symact.numeric.exact.run import Code, Point, Run

_MOST_STEPS = 2000  # of Newton's method, which is slow only at a double root
_FARTHEST = 10**60


def _root(expr: Expr, part: Callable[[Basic], Code]) -> Code:
    gaps, unknowns, guesses, place = expr.args
    codes, starts = list(map(part, gaps)), list(map(part, guesses))
    slopes = [[part(Differentiator({unknown: S.One})(gap)) for unknown in unknowns] for gap in gaps]

    def solve(run: Run, point: Point) -> list[Number]:
        mp, values = run.mp, [run.inexact(start(run, point)) for start in starts]
        for _ in range(_MOST_STEPS):
            tick()
            at = {**point, **dict(zip(unknowns, values, strict=True))}
            left = [run.inexact(code(run, at)) for code in codes]
            if not any(left):
                return values
            matrix = mp.matrix([[run.inexact(slope(run, at)) for slope in row] for row in slopes])
            try:
                steps = mp.lu_solve(matrix, left)
            except ZeroDivisionError:
                break
            values = [value - step for value, step in zip(values, steps, strict=True)]
            if all(abs(s) <= abs(v) * run.tolerance for s, v in zip(steps, values, strict=True)):
                return values
        raise UndefinedError("no single-decrement rates give these dependent ones")

    def evaluate(run: Run, point: Point) -> Number:
        key = (gaps, *(start(run, point) for start in starts))  # the guesses are the givens
        if key not in run.memo:
            run.memo[key] = solve(run, point)
        return run.memo[key][int(place)]

    return evaluate


def _least(expr: Expr, part: Callable[[Basic], Code]) -> Code:
    code, unknown = part(expr.args[0]), expr.args[1]
    outer, hints = sorted(expr.free_symbols, key=str), dict[object, Fraction]()

    def evaluate(run: Run, point: Point) -> Number:
        @cache
        def gap(value: Fraction) -> Number:
            tick()
            return run.inexact(run.drop_noise(code(run, {**point, unknown: value})))

        run.integrated = True  # as costly to repeat as an integral
        key = tuple(float(point[name]) for name in outer)
        flags, run.doubting = (run.cancelled, run.doubting), False
        # What a lower precision found is only a hint, and is tested like any other bracket.
        hint = hints.get(key, Fraction(0))
        ends = hint - abs(hint) / 10**12, hint + abs(hint) / 10**12
        is_near = hint and gap(ends[0]) < 0 <= gap(ends[1])
        hints[key] = found = _narrowed(run, gap, *(ends if is_near else _bracket(run, gap)))
        run.cancelled, run.doubting = flags  # a gap must cancel at its root
        return run.inexact(found) if found else 0

    return evaluate


def _bracket(run: Run, gap: Callable[[Fraction], Number]) -> tuple[Fraction, Fraction]:
    """Two values of one sign and of like size, between which the gap reaches 0; or 0 twice."""
    sign = -1 if gap(Fraction(0)) >= 0 else 1

    def is_past(size: Fraction) -> bool:
        return bool(gap(sign * size) >= 0) == (sign > 0)

    size = Fraction(1)
    if is_past(size):
        if is_past(Fraction(1, 10 ** (run.digits + 20))):
            return Fraction(0), Fraction(0)
        while is_past(size / 8):
            size /= 8
    while not is_past(size):
        size *= 8
        if size > _FARTHEST:
            raise UndefinedError("no finite value has the probability that is asked for")
    low, high = sorted((sign * size / 8, sign * size))
    return low, high


def _narrowed(
    run: Run, gap: Callable[[Fraction], Number], low: Fraction, high: Fraction
) -> Fraction:
    """The secant rule while it gains quickly, and otherwise halving, which also finds a jump."""
    if low == high:
        return low
    least = min(abs(low), abs(high)) / 10 ** (run.digits - 1)
    (a, at_a), (b, at_b) = ((end, gap(end)) for end in (low, high))
    steps, nudge = [high - low] * 2, least
    while high - low > 2 * least:
        trial = (low + high) / 2
        if at_b == 0:  # either the answer, or a level stretch that ends at it
            trial, nudge = max(trial, high - nudge), nudge * 64
        elif at_a != at_b:
            secant = Fraction(
                run.rational(run.inexact(b) - at_b * run.inexact(b - a) / (at_b - at_a))
            )
            if low <= secant <= high and abs(secant - b) < steps[-2] / 2 and steps[-1] > 2 * least:
                trial = min(max(secant, low + least), high - least)
        steps.append(abs(trial - b))
        a, at_a, b, at_b = b, at_b, trial, gap(trial)
        low, high = (low, b) if at_b >= 0 else (b, high)
    return high


calculus.OPERATORS.update({Root: _root, Least: _least})
