"""How a compiled formula is computed, for a reader."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from sympy import Basic, Expr

from symact.compiling.commutation.derivation import Derivation
from symact.compiling.commutation.notation import ColumnNames
from symact.notation.conditional import without_guards
from symact.notation.variables import i
from symact.notation.varying_interest import VaryingRate
from symact.syntax.latex import escape_text, latex
from symact.syntax.unicode import pretty

_ROUTES = {"columns": "by columns", "general": "by the general route", "exact": "exactly"}


def as_asked(expr: Expr) -> Any:
    """Without the conditions and the curve of interest that were put into it."""
    return without_guards(expr).xreplace(dict.fromkeys(expr.atoms(VaryingRate), i))


@dataclass(frozen=True, repr=False)
class Explanation:
    """The `route` of a long call, the `reason` if it is the general one, and the derived formula.

    `rows` counts those of the latest call by route. It prints as text, and in a notebook typeset.
    """

    expr: Expr
    derivation: Derivation | None
    reason: str
    rows: Mapping[str, int]

    @property
    def route(self) -> str:
        """ "columns" or "general"."""
        return "general" if self.derivation is None else "columns"

    def equations(self) -> list[tuple[Expr, Expr]]:
        """The formula in columns, and then the definition of each column."""
        if self.derivation is None:
            return []
        names = ColumnNames(self.derivation.formula)
        first = as_asked(self.expr), names.shown(self.derivation.formula)
        return [first, *map(names.definition, names.columns)]

    def conditions(self) -> list[Basic]:
        """Those that the symbols state, and that somebody is alive where it divides by lx."""
        if self.derivation is None:
            return []
        names = ColumnNames(self.derivation.formula)
        return list(dict.fromkeys(map(names.shown, self.derivation.stated)))

    def summary(self) -> str:
        if self.derivation is None:
            return f"route: general, from the definitions, since {self.reason}"
        count = self.derivation.ranges
        if not count:
            return "route: commutation columns; the formula has no sum or integral"
        return "route: commutation columns; each sum and integral is proved equal to its columns"

    def lines(self, show: Callable[[Any], str] = pretty) -> list[str]:
        equations = [f"{show(left)} = {show(right)}" for left, right in self.equations()]
        given = ", ".join(map(show, self.conditions()))
        return [
            *equations[:1],
            *(f"where {e}" for e in equations[1:]),
            *[f"given {given}"] * bool(given),
        ]

    def __repr__(self) -> str:
        counts = ", ".join(f"{n:,} {_ROUTES[route]}" for route, n in self.rows.items() if n)
        return "\n".join(
            [self.summary(), *self.lines(), *[f"rows of the latest call: {counts}"] * bool(counts)]
        )

    def latex(self) -> str:
        """An `aligned` environment with the formula, its columns and its conditions."""
        rows = [rf"{latex(left)} &= {latex(right)}" for left, right in self.equations()]
        if given := r",\; ".join(map(latex, self.conditions())):
            rows.append(rf"&\text{{given }} {given}")
        rows.append(rf"&\text{{{escape_text(self.summary())}}}")
        return "\\begin{aligned}\n" + " \\\\\n".join(rows) + "\n\\end{aligned}"

    def _repr_latex_(self) -> str:
        return f"$${self.latex()}$$"
