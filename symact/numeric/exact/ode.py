"""Exact evaluation of differential equations. A solution is kept, and read at any time."""

import math
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from operator import mul
from typing import Any

from symact.errors import LimitError, UndefinedError
from symact.limits import MAX_ODE_STEPS, MAX_YEARS, tick
from symact.notation.conditions import TIME
from symact.notation.nodes.system import Horizon, Intensity, OdeNode, Solved, System
from symact.numeric.exact import collocation
from symact.numeric.exact.arithmetic import Number
from symact.numeric.exact.edges import edges_along
from symact.numeric.exact.enclosure import Compile, Formulas
from symact.numeric.exact.kinks import Kinks
from symact.numeric.exact.run import Code, Point, Run


class _Equations:
    def __init__(self, system: System, part: Compile) -> None:
        inputs, self.terms = system.expanded
        self.inputs = [(part(each), TIME in each.free_symbols) for each in inputs]
        self.initial = [part(value) for value in system.args[1]]
        self.jumps = [(part(time), int(row), part(amount)) for time, row, amount in system.args[2]]
        self.edges, self.compile = edges_along(system.outline, TIME), part


@dataclass
class _Panel:
    start: Fraction
    end: Fraction
    step: collocation.Step


class _Solution:
    """Panels from `start` on, in one direction. Nodes lie inside them, so never on a break."""

    def __init__(
        self, equations: _Equations, run: Run, point: Point, start: Fraction, direction: int
    ) -> None:
        self.equations, self.run, self.point, self.direction = equations, run, point, direction
        self.kinks = Kinks(equations.edges, Formulas(equations.compile, run, point, TIME))
        self.rule = collocation.rule(min(run.digits + 4, 60), run.mp.prec + 30)
        self.wanted = math.ceil(run.digits * math.log2(10))
        self.jumps = [(run.rational(t(run, point)), row, c) for t, row, c in equations.jumps]
        self.panels: list[_Panel] = []
        self.cuts: list[Fraction] = []
        self.width, self.sliver = Fraction(8), Fraction(1, 2 ** (self.wanted + 10))
        self.known: dict[Fraction, list[Number]] = {}  # at the ends of panels, after any jump
        self._arrive(start, [code(run, point) for code in equations.initial])

    def _arrive(self, time: Fraction, values: list[Number]) -> None:
        for due, row, amount in self.jumps:
            if due == time:
                values[row] = self.run.total([values[row], amount(self.run, self.point)])
        self.now, self.known[time] = time, values

    def at(self, time: Fraction) -> list[Number]:
        if not self.panels:
            self.width = min(self.width, Fraction(math.floor(abs(time - self.now)) + 1))
        while (time - self.now) * self.direction > 0:
            try:
                # Going past the time asked for serves later questions.
                self.advance(min(time, Fraction(0)) if self.direction < 0 else None)
            except UndefinedError:
                self.advance(time)
        if time in self.known:
            return self.known[time]
        place = bisect_left(
            self.panels, time * self.direction, key=lambda p: p.end * self.direction
        )
        return self._read(self.panels[place], time)

    def _read(self, panel: _Panel, time: Fraction, exact: bool = False) -> list[Number]:
        """Unless `exact`, what is within the error of 0 is 0."""
        run, step = self.run, panel.step
        polynomials = self.rule.polynomials((time - panel.start) / (panel.end - panel.start))
        values = (sum(map(mul, series, polynomials)) >> self.rule.bits for series in step.series)
        return [
            run.mp.ldexp(value, -step.bits)
            if exact or abs(value) > size >> self.wanted - 2
            else run.cancellation_residue(run.mp.ldexp(size, -step.bits))
            for value, size in zip(values, step.sizes, strict=True)
        ]

    def advance(self, bound: Fraction | None) -> None:
        if len(self.panels) > MAX_ODE_STEPS:
            raise LimitError(f"a differential equation needs more than {MAX_ODE_STEPS} steps")
        start, width = self.now, self.width
        width = width if bound is None else min(width, abs(bound - start))
        tried = width = min(width, abs(self._next_cut(start, width) - start))
        while (step := self._step(start, width * self.direction)) is None:
            width /= 2
        is_easy = width == tried and step.is_accurate(self.wanted + len(self.rule.nodes) // 2)
        self.width = max(self.width, 2 * width * is_easy) if width == tried else width
        self.panels.append(panel := _Panel(start, start + width * self.direction, step))
        self._arrive(panel.end, self._read(panel, panel.end))

    def _next_cut(self, start: Fraction, width: Fraction) -> Fraction:
        """A stretch is searched once, since a search cuts again beside the start of a steep one."""
        self.cuts = [cut for cut in self.cuts if (cut - start) * self.direction > 0]
        if self.cuts:
            return self.cuts[0]
        end = start + width * self.direction
        found = self.kinks.between(*sorted([start, end]))[:: self.direction]
        self.cuts = [*found, end] if self.kinks.growths or self.kinks.curved else []
        return found[0] if found else end

    def _step(self, start: Fraction, length: Fraction) -> collocation.Step | None:
        tick()
        run, opening = self.run, [self.run.inexact(value) for value in self.known[start]]
        smallest = min([0, *(run.mp.mag(value) for value in opening if value)])
        bits = self.rule.bits + 40 - max(smallest, -2000)
        first = [int(run.mp.ldexp(value, bits)) for value in opening]
        if abs(length) < self.sliver:  # at a pole, such as the force at a limiting age
            return collocation.Step(bits, [[value] for value in first], [0] * len(first))
        inputs = [self._sampled(*each, start, length, bits) for each in self.equations.inputs]
        terms = []
        for term in self.equations.terms:
            values = [int(length * Fraction(term.number.p, term.number.q) * (1 << bits))]
            values *= len(self.rule.nodes)
            for place in term.inputs:
                values = [value >> bits for value in map(mul, values, inputs[place])]
            terms.append((term, values))
        found = collocation.step(self.rule, terms, first, bits, self.wanted)
        return found if found is not None and found.is_accurate(self.wanted) else None

    def _sampled(
        self, code: Code, moves: bool, start: Fraction, length: Fraction, bits: int
    ) -> list[int]:
        run, nodes = self.run, self.rule.nodes
        points = ({**self.point, TIME: start + length * n} for n in (nodes if moves else nodes[:1]))
        values = [int(run.mp.ldexp(run.inexact(code(run, point)), bits)) for point in points]
        return values if moves else values * len(nodes)


def _solutions(expr: OdeNode, part: Compile) -> Callable[..., _Solution]:
    system = expr.args[0]
    equations, names = _Equations(system, part), sorted(system.free_symbols, key=hash)

    def solution(run: Run, point: Point, start: Fraction, direction: int) -> _Solution:
        run.integrated = True
        key = (system, start, direction, *(point[name] for name in names))
        if key not in run.memo:
            run.memo[key] = _Solution(equations, run, point, start, direction)
        return run.memo[key]

    return solution


def _output(expr: OdeNode, part: Compile) -> Callable[..., Number]:
    code, unknowns = part(expr.args[1]), expr.args[0].unknowns

    def output(run: Run, point: Point, time: Fraction, values: list[Number]) -> Number:
        return code(run, {**point, **dict(zip(unknowns, values, strict=True)), TIME: time})

    return output


def solved(expr: Solved, part: Compile) -> Code:
    solution, output, ends = (
        _solutions(expr, part),
        _output(expr, part),
        [*map(part, expr.args[2:])],
    )

    def evaluate(run: Run, point: Point) -> Number:
        start, end = (Fraction(run.rational(code(run, point))) for code in ends)
        found = solution(run, point, start, 1 if end >= start else -1)
        return output(run, point, end, found.at(end))

    return evaluate


def horizon(expr: Horizon, part: Compile) -> Code:
    solution, output, first = _solutions(expr, part), _output(expr, part), part(expr.args[2])

    def evaluate(run: Run, point: Point) -> Number:
        start = Fraction(run.rational(first(run, point)))
        found = solution(run, point, start, 1)
        marks = [m for m in found.kinks.landmarks(start, None) if m - start <= MAX_YEARS]
        earliest = max([start, *marks, *(due for due, _, _ in found.jumps)])
        while True:
            now, is_begun = found.now, found.now > start and found.now >= earliest
            if is_begun and output(run, point, now, found.known[now]) <= run.tolerance / 100:
                return now
            if now - start > MAX_YEARS:
                raise UndefinedError("the value of payments without end diverges")
            found.advance(None)

    return evaluate


def intensity(expr: Intensity, part: Compile) -> Code:
    (value, time), (a, b) = map(part, expr.args[::3]), expr.args[1:3]

    def evaluate(run: Run, point: Point) -> Number:
        if run.drop_noise(found := value(run, point)) < 0:
            when = f"{float(run.inexact(time(run, point))):.6g}"
            raise UndefinedError(f"the intensity from {a} to {b} is negative at time {when}")
        return found

    return evaluate


RULES: dict[type, Callable[[Any, Compile], Code]] = {
    Solved: solved,
    Horizon: horizon,
    Intensity: intensity,
}
