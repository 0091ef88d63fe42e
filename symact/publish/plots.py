"""Plots of formulas. The numbers need only NumPy; drawing needs the extra `plot`."""

import io
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from sympy import Expr

from symact.basis.basis import Basis
from symact.errors import MissingToolError, SymactError
from symact.notation.fields import with_checked_call
from symact.notation.substitution import labelled
from symact.numeric.compilation import lambdify
from symact.numeric.evaluation import as_basis, evaluate, read, read_point, read_variable
from symact.numeric.points import plotted_points
from symact.syntax.latex import latex
from symact.syntax.text import as_typed
from symact.syntax.unicode import pretty

_POINTS = 201
_DASHES = ("-", "--", "-.", ":")  # so that a print in grey can be read


@dataclass(frozen=True)
class Line:
    expr: Expr
    basis_name: str
    values: list[float]


@dataclass(frozen=True)
class Curves:
    variable: Expr
    places: list[float]
    lines: list[Line]
    discrete: bool
    log: bool
    ylabel: str = ""


def curves(
    expr: Any, over: Any, basis: Any = None, at: Any = None, log: bool = False, against: Any = None
) -> Curves:
    if not isinstance(over, tuple | list) or len(over) != 3:
        raise SymactError("the range of a plot is (variable, from, to)")
    variable, (low, high) = read_variable(over[0]), map(evaluate, over[1:])
    point = read_point(at or {})
    formulas = [read(each) for each in (expr if isinstance(expr, list | tuple) else [expr])]
    places, discrete = plotted_points(
        [f.subs(point) for f in formulas], variable, low, high, _POINTS
    )
    fixed = [evaluate(value) for value in point.values()]
    lines = [
        Line(
            labelled(f, point), name, lambdify([variable, *point], f, each)(places, *fixed).tolist()
        )
        for f in formulas
        for name, each in _named(basis).items()
    ]
    if log and min(value for line in lines for value in line.values) <= 0:
        raise SymactError("a logarithmic scale needs values above 0")
    if against is not None:
        across, *others = curves(against, over, basis, at).lines
        if len(across.values) != len(places) or any(o.values != across.values for o in others):
            raise SymactError("`against` must take the same values for every line of the plot")
        variable, places, discrete = across.expr, across.values, False
    return Curves(variable, places, lines, discrete, log)


def _named(basis: Any) -> dict[str, Basis]:
    """Bases without names go by what tells them apart."""
    if isinstance(basis, Mapping):
        return {str(name): as_basis(each) for name, each in basis.items()}
    if not isinstance(basis, Sequence):
        return {"": as_basis(basis)}
    parts = [_described(as_basis(each)) for each in basis]
    differing = [place for place in range(3) if len({each[place] for each in parts}) > 1]
    names = [", ".join(filter(None, (each[place] for place in differing))) for each in parts]
    unique = len(set(names)) == len(names)
    pairs = enumerate(zip(names, basis, strict=True), 1)
    return {name if unique else f"basis {number}": each for number, (name, each) in pairs}


def _described(basis: Basis) -> tuple[str, str, str]:
    model, survival, rate = basis.survival, "", ""
    if model is not None:
        name = as_typed(model)
        survival = (
            name.upper() if name.isalpha() else "table" if "Table(" in name else pretty(model)
        )
    if basis.i is not None:
        rate = f"i = {float(basis.i) * 100:.6g}%" if basis.i.is_number else "varying interest"
    return survival, rate, basis.fractional.name if basis.fractional else ""


def _math(expr: Expr) -> str:
    """Matplotlib knows only part of LaTeX; a formula beyond that is written in Unicode."""
    from matplotlib.mathtext import MathTextParser

    shown = (
        "$"
        + re.sub(r"\\vphantom\{(t|\\overline\{t\})\}|\\smash", "", latex(expr))
        .replace(r"\,}\!|", "}|")
        .replace(":", "{:}")
        + "$"
    )
    try:
        MathTextParser("path").parse(shown)
    except ValueError:
        return _words(pretty(expr))
    return shown


def _words(words: str) -> str:
    return words.replace("$", r"\$")


def new_figure(width: float, height: float) -> Any:
    """One that a notebook shows, even if pyplot has never been imported."""
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise MissingToolError('plots need Matplotlib: install the extra "plot"') from None
    figure: Any = Figure(figsize=(width, height), layout="constrained")
    figure._repr_png_ = partial(_as_png, figure)
    return figure


def _as_png(figure: Any) -> bytes:
    figure.savefig(picture := io.BytesIO(), format="png")
    return picture.getvalue()


def drawn(found: Curves, axes: Any = None) -> Any:
    axes = axes or new_figure(5.6, 3.3).add_subplot()
    formulas = list(dict.fromkeys(line.expr for line in found.lines))
    handles, names = [], []
    for place, line in enumerate(found.lines):
        marker = "o" if found.discrete and len(found.places) <= 60 else ""
        handles += axes.plot(
            found.places,
            line.values,
            linestyle=_DASHES[place % 4],
            marker=marker,
            markersize=2.5,
            linewidth=1.3,
        )
        names.append(
            ", ".join(
                filter(None, [_math(line.expr) * (len(formulas) > 1), _words(line.basis_name)])
            )
        )
    axes.set_xlabel(_math(found.variable), fontsize=12, math_fontfamily="cm")
    if len(formulas) == 1 and not found.ylabel:
        axes.set_ylabel(_math(formulas[0]), fontsize=13, math_fontfamily="cm")
    else:
        axes.set_ylabel(_words(found.ylabel or "value"), fontsize=11)
    if any(names):
        for label, name in zip(
            axes.legend(handles, ["-"] * len(names), frameon=False, fontsize=11).get_texts(),
            names,
            strict=True,
        ):
            label.set(text=name, math_fontfamily="cm")
    axes.set_yscale("log" if found.log else "linear")
    axes.spines[["top", "right"]].set_visible(False)
    axes.locator_params(axis="x", integer=found.discrete)
    axes.grid(alpha=0.25)
    return axes.figure


@with_checked_call
def plot(
    expr: Any,
    over: Any,
    basis: Any = None,
    *,
    at: Any = None,
    log: bool = False,
    axes: Any = None,
    against: Any = None,
) -> Any:
    """A Matplotlib figure of one or more formulas `over` a range, on one or more bases.

    Several bases are a list, or a mapping from their names. A variable that must be whole takes
    whole values. `at` fixes other variables, and `axes` draws into your own figure. `against` is a
    formula for the horizontal axis, in place of the variable.

    >>> from symact import adue, sult, x
    >>> figure = plot(adue(x), (x, 20, 100), [Basis(sult, i=0.03), Basis(sult, i=0.05)])
    >>> [label.get_text() for label in figure.axes[0].get_legend().get_texts()]
    ['i = 3%', 'i = 5%']
    """
    return drawn(curves(expr, over, basis, at, log, against), axes)
