"""Where compiled code changes its formula, along an index or a variable."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np
from sympy import Expr, S, Symbol

from symact.notation.differentiation import Differentiator, NoDerivative
from symact.numeric.arrays.bounded import Bounded, Code
from symact.numeric.arrays.ranges import Span
from symact.numeric.arrays.rows import Array, Rows
from symact.numeric.exact.edges import (
    OF_AGES,
    PEAK_CUTS,
    TRIAL_PLACES,
    WITHOUT_JUMP,
    At,
    edges_along,
    has_inner_jumps,
    is_narrow,
)

if TYPE_CHECKING:
    from symact.numeric.arrays.compiler import ArrayCompiler


class Breaks:
    def __init__(self, compile: "ArrayCompiler", expr: Expr, variable: Symbol) -> None:
        self.compile, self.variable = compile, variable
        smooth = compile.curve is None or compile.curve.is_smooth
        found = edges_along(expr, variable)
        self.edges = [(edge, at) for edge, at in found if not (smooth and at in OF_AGES)]
        self.codes = [(compile(edge), at) for edge, at in self.edges]

    def span(self, rows: Rows, body: Code) -> Span:
        """Place the edges that are linear in the index, and say how to look for the others."""
        span = Span(rows, body, self.variable, [], [])
        rows = rows.take(np.arange(rows.size), quiet=True) if self.codes else rows
        places = [np.float64(place) for place in TRIAL_PLACES]
        for code, at in self.codes:
            zero, near, far = (code(rows.having(span.index, place)).value for place in places)
            slope = (far - zero) / places[2]
            straight = np.abs(near - zero - slope * places[1]) <= 1e-9 * np.abs(slope)
            linear = straight & (slope != 0)
            if at not in WITHOUT_JUMP and not np.all(linear):
                span.curved.append(self._side(code, at))
            unit = rows.full(np.where(linear, 1 / slope, 1.0))
            self._place(span, rows, at, rows.full(np.where(linear, -zero / slope, 0.0)), unit)
        return span

    def _place(self, span: Span, rows: Rows, at: At, root: Array, unit: Array) -> None:
        if at in (At.ZERO, At.POLE):
            span.marks.append(root)
        elif at is At.PEAK:
            if (narrow := is_narrow(root, unit)).any():
                span.marks += [np.where(narrow, root + cut * unit, 0.0) for cut in PEAK_CUTS]
        elif at is At.WHOLE or (at is not At.SINCE and self.compile.lives.curve.yearly):
            span.grids.append((root, np.abs(unit)))
        for kink in self._kinks(rows, at):
            span.marks.append(root + kink * unit)
            span.grids += [(span.marks[-1], np.abs(unit))] if at is At.YEARS_BEFORE else []

    def _kinks(self, rows: Rows, at: At) -> list[Array]:
        return self.compile.lives.kinks(rows, at is At.SINCE) if at in OF_AGES else []

    def _side(self, code: Code, at: At) -> Code:
        """A number that changes just where the edge is crossed."""

        def side(rows: Rows) -> Bounded:
            value = code(rows).value
            if at not in OF_AGES:
                return Bounded(np.floor(value) if at is At.WHOLE else np.sign(value))
            step: Callable[[Array], Array] = np.floor if at is At.YEARS_BEFORE else np.sign
            kinks = (step(value - kink) for kink in self._kinks(rows, at) if np.all(kink < 1e6))
            return Bounded(sum(kinks, np.floor(value) * self.compile.lives.curve.yearly))

        return side


def sides_of(compile: "ArrayCompiler", expr: Expr, variable: Symbol) -> list[Code] | None:
    """Codes that change once at each break of `expr`, or None if its breaks cannot be listed."""
    if variable in compile.parameters and compile.curve and not compile.curve.is_smooth:
        return None
    breaks, slopes = Breaks(compile, expr, variable), Differentiator({variable: S.One})
    try:
        curved = any(slopes(slopes(e)) != 0 for e, at in breaks.edges if at not in WITHOUT_JUMP)
    except NoDerivative:
        return None
    if curved or has_inner_jumps(expr, variable):
        return None
    return [breaks._side(code, at) for code, at in breaks.codes]
