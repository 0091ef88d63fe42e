"""Derivatives and limits, from values that lie nearer than any edge of the formula."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from sympy import Expr, S, oo

from symact.errors import UndefinedError
from symact.limits import tick
from symact.notation.operations import last_derivative
from symact.notation.quantity import Quantity
from symact.notation.substitution import substituted
from symact.notation.variables import WHOLE, RateAlias, i, v
from symact.numeric.exact.arithmetic import Number
from symact.numeric.exact.edges import At, edges_along
from symact.numeric.exact.enclosure import Compile, Formulas
from symact.numeric.exact.kinks import Kinks
from symact.numeric.exact.run import Code, Point, Run
from symact.numeric.exact.tails import Tail
from symact.syntax.text import text

_MARGIN = 1024  # steps that must fit between the point and the nearest edge
_STRIDE = 2**20 + 1
_SAMPLES = 40


def _digits_of(ratio: Fraction) -> int:
    """In whole twenties, so that few precisions are in use."""
    return 0 if ratio <= 1 else (int(ratio).bit_length() // 66 + 1) * 20


def derivative(expr: Expr, part: Compile) -> Code:
    """The one-sided difference (-3 f(x) + 4 f(x + h) - f(x + 2h))/(2h), at more digits."""
    body, variable = last_derivative(expr)
    is_alias = isinstance(variable, RateAlias)
    code, chain = part(body), part(i.diff(variable) if is_alias else S.One)
    moved, direction = i if is_alias else variable, -1 if variable == v else 1
    if moved not in body.free_symbols:
        return lambda run, point: run.multiply([0, code(run, point)])

    def evaluate(run: Run, point: Point) -> Number:
        origin, step = (
            Fraction(run.rational(point[moved])),
            Fraction(1, 10 ** (run.digits // 2 + 3)),
        )
        kinks = Kinks(edges_along(body, moved), Formulas(part, run, point, moved))
        clear = kinks.clearance(origin, direction, _MARGIN * step)
        scale = clear if clear < _MARGIN * step else Fraction(1)
        sharper = run.sharper(run.digits * 3 // 2 + 4 + _digits_of(1 / scale))
        with sharper.active():
            places = (origin + direction * scale * step * place for place in range(3))
            values = [code(sharper, {**point, moved: place}) for place in places]
            weighted = [sharper.multiply(pair) for pair in zip((-3, 4, -1), values, strict=True)]
            rate = sharper.inexact(sharper.multiply([sharper.total(weighted), 1 / (2 * step)]))
            bend = sharper.inexact(sharper.add([values[0], -2 * values[1], values[2]]))
            if abs(bend) > sharper.inexact(step) * (abs(rate) + 1) / 20:
                raise UndefinedError(f"{text(expr)} does not exist here")
        return run.multiply([+rate, direction / scale, chain(run, point)])

    return evaluate


def limit(expr: Expr, part: Compile) -> Code:
    """Richardson's extrapolation in 1/N. A frequency stays small: each value is a long sum."""
    body, variable, target, side = expr.args
    body = substituted(body, {variable: -variable}) if target is -oo else body
    code, goal = part(body), None if target.is_infinite else part(target)
    direction = -1 if str(side) == "-" else 1
    is_frequency = any(
        s.arguments.get("m") == variable and "defer" in s.arguments for s in body.atoms(Quantity)
    )
    moved = i if isinstance(variable, RateAlias) else variable

    def stretch(run: Run, point: Point) -> int:
        """By how much the samples must lie further out, or nearer in, to be past every edge."""
        kinks = Kinks(edges_along(body, moved), Formulas(part, run, point, moved))
        if goal is None:
            last = Tail(body, kinks, Fraction(0), False).last_change(Fraction(16))
            scale = max([last, kinks.period(), *kinks.scales])
        else:
            origin = Fraction(run.rational(goal(run, point)))
            scale = 1 / kinks.clearance(origin, direction, Fraction(1, _MARGIN))
        return 1 if scale <= _MARGIN else 2 * int(scale) + 1

    def samples(run: Run, point: Point, stride: int, shift: Any) -> Iterator[tuple[Fraction, Any]]:
        for far in range(stride, _SAMPLES * stride, stride):
            tick()
            near = None if goal is None else run.rational(goal(run, point))
            value = far + shift if near is None else near + Fraction(direction, far)
            yield Fraction(1, far), run.inexact(code(run, {**point, variable: value}))

    def shifts() -> list[Any]:
        """Whole samples alone would not see what a floor does between them."""
        has_steps = any(at is At.WHOLE for _, at in edges_along(body, moved))
        is_real = goal is None and not is_frequency and variable.name not in WHOLE
        return [0, Fraction(37, 101)] if has_steps and is_real else [0]

    def evaluate(run: Run, point: Point) -> Number:
        factor = 1 if is_frequency else stretch(run, point)
        stride = 3 if is_frequency else _STRIDE * factor
        sharper = run.sharper(2 * run.digits + _digits_of(Fraction(factor)))
        with sharper.active():
            first, *others = found = [
                _extrapolate(sharper, samples(sharper, point, stride, shift), run.tolerance)
                for shift in shifts()
            ]
        if None in found or any(abs(x - first) > 10 * run.tolerance * abs(first) for x in others):
            raise UndefinedError(f"{text(expr)} does not settle on a number")
        return +first

    return evaluate


def _extrapolate(run: Run, samples: Iterator[tuple[Fraction, Number]], tolerance: Number) -> Number:
    """Neville's scheme at 0; None unless three estimates in a row agree."""
    places: list[Fraction] = []
    row: list[Number] = []
    estimates = []
    for place, value in samples:
        new = [value]
        for earlier, old in zip(reversed(places), row, strict=True):
            new.append(new[-1] + (new[-1] - old) * run.inexact(place / (earlier - place)))
        places, row = [*places, place], new
        estimates.append(row[-1])
        scale = max(abs(estimates[0]), abs(row[-1])) * tolerance
        if len(estimates) > 2 and max(estimates[-3:]) - min(estimates[-3:]) <= scale:
            return row[-1] if abs(row[-1]) > scale else run.mp.zero
    return None
