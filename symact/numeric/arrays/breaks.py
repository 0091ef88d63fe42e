"""Where compiled code changes its formula, along an index or a variable."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Protocol

import numpy as np
from sympy import Basic, Expr, S, Symbol

from symact.basis.curve import Curve
from symact.basis.schedule import ENDLESS
from symact.caching import cached
from symact.errors import SymactError, TimeLimitError
from symact.notation.conditions import AGE
from symact.notation.differentiation import Differentiator, NoDerivative
from symact.notation.numbers import fraction
from symact.numeric.arrays.bounded import Bounded, Code
from symact.numeric.arrays.lives import Lives
from symact.numeric.arrays.ranges import Span
from symact.numeric.arrays.rows import Array, Rows
from symact.numeric.exact.compiler import Compiler
from symact.numeric.exact.edges import (
    OF_AGES,
    STEEP,
    WITHOUT_JUMP,
    At,
    Edge,
    edges_along,
    has_inner_jumps,
    lone_peak,
)
from symact.numeric.exact.enclosure import Formulas
from symact.numeric.exact.kinks import Kinks, peaks_of_force
from symact.numeric.exact.run import Run
from symact.numeric.exact.shapes import derivative_along, is_elementary, is_line, trend

_DIGITS = 12  # with the digits to spare, a cut is then right to the last bit of a float


class Compiles(Protocol):
    """What the parts of the array compiler need of it."""

    curve: Curve | None
    parameters: set[Basic]

    @property
    def lives(self) -> Lives: ...

    def __call__(self, expr: Basic, checked: bool = True, in_range: bool = False) -> Code: ...


class Breaks:
    """Linear edges are placed for all rows at once. The exact evaluator finds the others.

    A caller that works `in_panels` itself finds sawteeth, and the peak of a lone product.
    """

    def __init__(
        self, compile: Compiles, expr: Expr, variable: Symbol, in_panels: bool = True
    ) -> None:
        self.compile, self.variable, self._exact = compile, variable, Compiler()
        found = edges_along(expr, variable)
        self.peaks = self._peaks() if any(at in OF_AGES for _, at in found) else []
        smooth = self.peaks == [] and (compile.curve is None or compile.curve.is_smooth)
        self.edges = [(edge, at) for edge, at in found if not (smooth and at in OF_AGES)]
        self.rates = [compile(e) for e, _ in self.edges if variable not in e.free_symbols]
        lone = lone_peak(expr, variable) if in_panels else []
        self.growth = compile(lone[-1][0]) if lone else None
        moving = [e for e in self.edges if variable in e[0].free_symbols and e not in lone]
        self.curved = [
            (edge, at)
            for edge, at in moving
            if at in (At.GROWTH, At.UNKNOWN) or not is_line(edge, variable)
        ]
        self.lines = [
            (compile(edge), compile(derivative_along(edge, variable)), at)
            for edge, at in moving
            if (edge, at) not in self.curved
        ]
        self.is_open = is_elementary(expr, variable) and expr.is_Add
        jumps = (edge for edge in self.curved if edge[1] not in WITHOUT_JUMP)
        self.is_open |= self.peaks is None or not all(map(self._hides_nothing, jumps))
        self.are_sawteeth = in_panels and all(map(self._is_sawtooth, self.curved))

    def _hides_nothing(self, edge: Edge) -> bool:
        """An edge that repeats has nothing new in store for the tail of a range."""
        repeats = self._is_sawtooth(edge) and not trend(edge[0], self.variable).has(self.variable)
        return repeats or edge[1] in OF_AGES

    def _is_sawtooth(self, edge: Edge) -> bool:
        formula, at = edge
        is_jump = at in (At.ZERO, At.WHOLE) and is_elementary(formula, self.variable)
        return is_jump and not derivative_along(formula, self.variable).has(self.variable)

    def _run(self) -> Run:
        curve = None if self.compile.parameters else self.compile.curve
        return Run(_DIGITS, None if curve is None else self._exact.curve(curve))

    def _peaks(self) -> list[float] | None:
        """The ages around which the force is sharp; None if they may differ from row to row."""
        curve = self.compile.curve
        if curve is None or curve.yearly:
            return []
        if self.compile.parameters:
            return None if any(at is At.TURN for _, at in edges_along(curve.force, AGE)) else []
        with (run := self._run()).active():
            return list(map(float, peaks_of_force(Formulas(self._exact, run, {}, AGE))))

    def span(self, rows: Rows, body: Code) -> Span:
        span = Span(rows, body, self.variable, [], [], is_open=self.is_open, growth=self.growth)
        rows = rows.take(np.arange(rows.size), quiet=True) if self.edges else rows
        for code, derivative, at in self.lines:
            first, pace = code(rows.having(span.index, 0.0)).value, derivative(rows).value
            moves = np.isfinite(first / pace)
            root, unit = np.where(moves, -first / pace, 0.0), np.where(moves, 1 / pace, 1.0)
            self._place(span, rows, at, rows.full(root), rows.full(unit))
        for edge, at in self.curved if self.are_sawteeth else ():
            pace = self.compile(derivative_along(edge, self.variable))(rows).value
            span.sawteeth.append((self.compile(edge), rows.full(pace), at is At.WHOLE))
        searched = np.full(rows.size, len(self.curved) > len(span.sawteeth) or self.peaks is None)
        for rate in self.rates:
            searched |= np.abs(rate(rows).value) > STEEP
        if searched.any():
            span.searched, span.cuts = searched, partial(self._cuts, rows, self._run(), {})
            span.may_turn = any(at in WITHOUT_JUMP for _, at in self.curved)
        return span

    @cached
    def _searched_edges(self) -> list[Edge]:
        """Straight edges of the survival curve matter only where it stands in a curved one."""
        is_plain = all(is_elementary(formula, self.variable) for formula, _ in self.curved)
        is_idle = is_plain or self.compile.parameters
        return [e for e in self.edges if e in self.curved or not (is_idle and e[1] in OF_AGES)]

    @cached
    def _names(self) -> list[Symbol]:
        names = {name for edge, _ in self._searched_edges for name in edge.free_symbols}
        return list(names - {self.variable})

    def _cuts(
        self, rows: Rows, run: Run, known: dict[object, object], row: int, low: float, high: float
    ) -> list[float] | None:
        values = tuple(float(rows.full(rows.columns[name])[row]) for name in self._names)
        if (key := (values, low, high)) not in known:
            known[key] = self._searched(run, values, float(low), float(high))
        return known[key]  # type: ignore[return-value]

    def _searched(
        self, run: Run, values: tuple[float, ...], low: float, high: float
    ) -> list[float] | None:
        if not np.isfinite([*values, low]).all() or np.isnan(high) or self.peaks is None:
            return None
        point = dict(zip(self._names, map(fraction, values), strict=True))
        if not run.survival and any(at in OF_AGES for _, at in self.curved):
            return None
        try:
            with run.active():
                kinks = Kinks(
                    self._searched_edges, Formulas(self._exact, run, point, self.variable)
                )
                if high == np.inf:
                    return [
                        float(x if x < ENDLESS else ENDLESS)
                        for x in kinks.landmarks(Fraction(low), None)
                    ]
                cuts = list(map(float, kinks.between(Fraction(low), Fraction(high))))
        except TimeLimitError:
            raise
        except SymactError:
            return None
        return None if kinks.slivers else cuts

    def _place(self, span: Span, rows: Rows, at: At, root: Array, unit: Array) -> None:
        if at is At.ZERO or at in WITHOUT_JUMP:
            span.marks.append(root)
        elif at is At.WHOLE or (at is not At.SINCE and self.compile.lives.curve.yearly):
            span.grids.append((root, np.abs(unit)))
        for kink in self._kinks(rows, at):
            span.marks.append(root + kink * unit)
            span.grids += [(span.marks[-1], np.abs(unit))] if at is At.YEARS_BEFORE else []

    def _kinks(self, rows: Rows, at: At) -> list[Array]:
        if at not in OF_AGES:
            return []
        peaks = () if at is At.SINCE else map(np.float64, self.peaks or ())
        return [*self.compile.lives.kinks(rows, at is At.SINCE), *peaks]

    def side(self, code: Code, at: At) -> Code:
        """A number that changes just where the edge is crossed."""

        def side(rows: Rows) -> Bounded:
            value = code(rows).value
            if at not in OF_AGES:
                return Bounded(np.floor(value) if at is At.WHOLE else np.sign(value))
            step: Callable[[Array], Array] = np.floor if at is At.YEARS_BEFORE else np.sign
            kinks = (step(value - kink) for kink in self._kinks(rows, at) if np.all(kink < 1e6))
            return Bounded(sum(kinks, np.floor(value) * self.compile.lives.curve.yearly))

        return side


def sides_of(compile: Compiles, expr: Expr, variable: Symbol) -> list[Code] | None:
    """Codes that change once at each break of `expr`, or None if its breaks cannot be listed."""
    if variable in compile.parameters and compile.curve and not compile.curve.is_smooth:
        return None
    breaks, derivative = Breaks(compile, expr, variable), Differentiator({variable: S.One})
    try:
        curved = any(
            derivative(derivative(e)) != 0 for e, at in breaks.edges if at not in WITHOUT_JUMP
        )
    except NoDerivative:
        return None
    if curved or breaks.peaks is None or has_inner_jumps(expr, variable):
        return None
    return [breaks.side(compile(e), at) for e, at in breaks.edges if variable in e.free_symbols]
