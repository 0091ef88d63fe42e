"""Reading the intensities and payments of a Markov model as formulas in TIME."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from typing import Annotated, Any

from sympy import Basic, Expr, Rel, Symbol, ceiling, floor

from symact.basis.curve import curve_of
from symact.basis.pieces import with_plain_breaks
from symact.errors import SymactError
from symact.notation.claims import canonical
from symact.notation.clock import TimeDependentModel
from symact.notation.conditions import AGE, TIME, Law, select_period
from symact.notation.glyph import Glyph
from symact.notation.inference import linear_coefficient
from symact.notation.named import Age, Kind
from symact.notation.operations import at_most, below, rebuilt, replaced, round_down, when
from symact.notation.quantity import Quantity
from symact.notation.variables import fresh, t, x
from symact.syntax.formulas import in_time, named_law, read_formula, read_value
from symact.syntax.text import text


def _is_law(value: Basic) -> bool:
    return isinstance(value, Law) and not isinstance(value, select_period)


class force_of(Quantity):
    """The force of mortality of a law or a table, whatever the basis is."""

    law: Annotated[Law, Kind("a law", _is_law, read=named_law)]
    x: Age

    def definition(self) -> Expr:
        curve = curve_of(self.law, None)
        inside = when(below(AGE, curve.limit), curve.force, None)
        return replaced(when(at_most(curve.start, AGE), inside, None), {AGE: self.x})

    def requires(self) -> list[Any]:
        return list(self.law.conditions())

    def notation(self) -> Glyph:
        return Glyph("μ", sub=(self.x,), inside=(self.law,))


def read_continuous(value: Any, what: str, time: Any = None, age: Expr | None = None) -> Expr:
    """A formula in t, or in `time`. With an `age`, a law or a formula in x alone is by age."""
    if age is not None:
        with suppress(SymactError):  # any fault is told below
            law = named_law(read_value(value))
            value = force_of(canonical(law), x) if _is_law(law) else value
    return _from_the_right(in_time(read_formula(value, what), time, age))


def _from_the_right(expr: Basic) -> Basic:
    """A break belongs to what follows it, as derivatives are taken from the right."""
    if TIME not in expr.free_symbols or not expr.args or isinstance(expr, Quantity):
        return expr
    if isinstance(expr, Rel):
        return with_plain_breaks(expr, TIME)
    if isinstance(expr, floor | ceiling):
        if not (linear_coefficient(expr.args[0], TIME) or 0) > 0:
            raise SymactError(f"{text(expr)}: write steps as floor(t), or as a Piecewise")
        return round_down(expr.args[0]) + int(isinstance(expr, ceiling))
    return rebuilt(expr, [_from_the_right(part) for part in expr.args])


def entries(given: Any, what: str, example: str) -> Iterator[tuple[Any, Any]]:
    if given is not None and not isinstance(given, Mapping):
        raise SymactError(f"{what} must be a mapping, such as {example}")
    return iter((given or {}).items())


def pair(key: Any, what: str, example: str) -> tuple[Any, Any]:
    if not isinstance(key, tuple | list) or len(key) != 2:
        raise SymactError(f"{what} needs a pair such as {example}, not {key!r}")
    return key[0], key[1]


def clock_for(
    model: TimeDependentModel, formulas: Iterable[Expr], by_age: bool
) -> dict[str, Symbol]:
    """The argument `time`, if the formulas would be misread without it."""
    used = [formula.free_symbols for formula in formulas]
    if not any(t in names or (by_age and x in names and TIME not in names) for names in used):
        return {}
    return {"time": fresh("usw", model)}
