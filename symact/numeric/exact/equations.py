"""Values that are defined by an equation, found to the working precision."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache

from sympy import Basic, Expr, S, erfinv

from symact.errors import LimitError, UndefinedError
from symact.limits import MAX_PAYMENTS, MAX_YEARS, tick
from symact.notation.differentiation import Differentiator
from symact.notation.nodes.recursion import Recursion
from symact.notation.nodes.roots import Least, Root, Yield
from symact.numeric.exact import calculus
from symact.numeric.exact.arithmetic import EXACT, Number, as_fraction
from symact.numeric.exact.run import Code, Point, Run
from symact.numeric.solvers.bracketed import bracketed_root
from symact.numeric.solvers.exponential_sums import DIGITS, roots_of_exponential_sum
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
    guesses = list(map(part, expr.args[2:]))
    outer, hints = sorted(expr.free_symbols, key=str), dict[object, Fraction]()

    def evaluate(run: Run, point: Point) -> Number:
        @cache
        def gap(value: Fraction) -> Number:
            tick()
            return run.inexact(run.drop_noise(code(run, {**point, unknown: value})))

        run.integrated = True  # as costly to repeat as an integral
        key = tuple(float(point[name]) for name in outer)
        flags, run.doubting = (run.cancelled, run.doubting), False
        if (guessed := _passing_guess(run, point, gap, guesses)) is not None:
            run.cancelled, run.doubting = flags
            return guessed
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


def _passing_guess(
    run: Run, point: Point, gap: Callable[[Fraction], Number], guesses: list[Code]
) -> Number | None:
    """A guess at which the gap reaches 0. It is then tried first at the next precision."""
    for guess in list(guesses):
        try:
            value = guess(run, point)
        except UndefinedError:
            continue
        middle = as_fraction(value)
        width = abs(middle) / 10 ** (run.digits - 3)
        if middle and gap(middle - width) < 0 <= gap(middle + width):
            guesses[:] = [guess]
            return value
    return None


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


def _yield(expr: Expr, part: Callable[[Basic], Code]) -> Code:
    amount, k, last = part(expr.args[0]), expr.args[1], part(expr.args[2])

    def evaluate(run: Run, point: Point) -> Number:
        years = range(int(last(run, point)) + 1)
        if len(years) > MAX_PAYMENTS:
            raise LimitError(f"a yield is sought for {MAX_PAYMENTS} payments at most")
        amounts = [run.drop_noise(amount(run, {**point, k: year})) for year in years]
        terms = [list(map(run.inexact, pair)) for pair in zip(years, amounts, strict=True)]
        forces = roots_of_exponential_sum(terms, max(DIGITS, run.digits + 20))
        rates = list(map(run.mp.expm1, forces))
        if not rates:
            raise UndefinedError("no one rate makes the net present value 0")
        if len(rates) > 1:
            shown = " and ".join(f"{float(rate):.6g}" for rate in rates)
            raise UndefinedError(f"the net present value is 0 at several rates: {shown}")
        return rates[0]

    return evaluate


def _recursion(expr: Recursion, part: Callable[[Basic], Code]) -> Code:
    steps, unknowns, k, starts, count, place = expr.args
    codes, openings, last = list(map(part, steps)), list(map(part, starts)), part(count)
    parameters = list(expr.parameters)

    def evaluate(run: Run, point: Point) -> Number:
        wanted = run.rational(last(run, point))
        if wanted < 0 or wanted != int(wanted):
            raise UndefinedError("a recursion takes a whole number of steps")
        if wanted > MAX_YEARS:
            raise LimitError(f"a recursion may take {MAX_YEARS} steps at most")
        key = (evaluate, *(point.get(name) for name in parameters))
        if key not in run.memo:
            run.memo[key] = [[code(run, point) for code in openings]]
        known = run.memo[key]
        while len(known) <= wanted:
            tick()
            moved = {**point, **dict(zip(unknowns, known[-1], strict=True)), k: len(known)}
            known.append([_short(run, code(run, moved)) for code in codes])
        return known[int(wanted)][int(place)]

    return evaluate


def _short(run: Run, value: Number) -> Number:
    """Exact fractions may double in length with each step."""
    is_long = type(value) in EXACT and max(abs(value.numerator), value.denominator) > 10**200
    return run.inexact(value) if is_long else value


def _inverse_erf(expr: Expr, part: Callable[[Basic], Code]) -> Code:
    code = part(expr.args[0])

    def evaluate(run: Run, point: Point) -> Number:
        if not abs(value := run.inexact(code(run, point))) < 1:
            raise UndefinedError("a normal quantile needs a probability above 0 and below 1")
        return run.mp.erfinv(value)

    return evaluate


calculus.OPERATORS.update(
    {Root: _root, Least: _least, Yield: _yield, Recursion: _recursion, erfinv: _inverse_erf}
)
