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
from symact.numeric.solvers.bracketed import bracketed_root
from symact.numeric.solvers.newton import newton

_FARTHEST = 10**60


def _root(expr: Expr, part: Callable[[Basic], Code]) -> Code:
    gaps, unknowns, guesses, place = expr.args
    codes, starts = list(map(part, gaps)), list(map(part, guesses))
    jacobian = [[part(Differentiator({name: S.One})(gap)) for name in unknowns] for gap in gaps]

    def solve(run: Run, point: Point) -> list[Number]:
        def at(row: list[Code], values: list[Number]) -> list[Number]:
            moved = {**point, **dict(zip(unknowns, values, strict=True))}
            return [run.inexact(code(run, moved)) for code in row]

        found = newton(
            lambda values: at(codes, values),
            lambda values: [at(row, values) for row in jacobian],
            [run.inexact(start(run, point)) for start in starts],
            run.tolerance,
        )
        if found is None:
            raise UndefinedError("no single-decrement rates give these dependent ones")
        return found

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
        low, high = ends if is_near else _bracket(run, gap)
        tolerance = 2 * min(abs(low), abs(high)) / 10 ** (run.digits - 1)
        hints[key] = found = low if low == high else bracketed_root(gap, low, high, tolerance)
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


calculus.OPERATORS.update({Root: _root, Least: _least})
