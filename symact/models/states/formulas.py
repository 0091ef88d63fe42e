"""Reading a user's intensities and payments as formulas in TIME, and writing them back."""

import inspect
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Annotated, Any

from sympy import Basic, Expr, Rel, S, Symbol, ceiling, floor
from sympy.core.function import UndefinedFunction

from symact.basis.curve import curve_of
from symact.basis.pieces import with_plain_breaks
from symact.errors import SymactError
from symact.notation.claims import canonical
from symact.notation.clock import TimeDependentModel, at_time
from symact.notation.conditions import AGE, TIME, Law, select_period
from symact.notation.glyph import Glyph
from symact.notation.inference import linear_coefficient
from symact.notation.named import VOCABULARY, Age, Kind
from symact.notation.operations import at_most, below, rebuilt, replaced, round_down, when
from symact.notation.quantity import Quantity
from symact.notation.substitution import substituted
from symact.notation.variables import fresh, t, x
from symact.syntax.mathematics import FUNCTIONS
from symact.syntax.parser import parse
from symact.syntax.text import text

_CALLED = re.compile(r"\b((?:[A-Za-z]|nu|rho|sigma|lambda|mu(?=[0-9_]))[0-9]*(?:_\w+)?)\s*\(")


def _named_law(value: Any) -> Any:
    found = VOCABULARY.get(value.name) if isinstance(value, Symbol) else None
    return found if isinstance(found, Law) else value


def _is_law(value: Basic) -> bool:
    return isinstance(value, Law) and not isinstance(value, select_period)


class force_of(Quantity):
    """The force of mortality of a law or a table, whatever the basis is."""

    @staticmethod
    def definition(law: Annotated[Law, Kind("a law", _is_law, read=_named_law)], x: Age) -> Expr:
        curve = curve_of(law, None)
        inside = when(below(AGE, curve.limit), curve.force, None)
        return replaced(when(at_most(curve.start, AGE), inside, None), {AGE: x})

    def requires(self) -> list[Any]:
        return list(self.args[0].conditions())

    def notation(self) -> Glyph:
        return Glyph("μ", sub=self.args[1:], inside=self.args[:1])


def read_formula(value: Any, what: str, time: Any = None, age: Expr | None = None) -> Expr:
    """A formula in t, or in `time`. With an `age`, a law or a formula in x alone is by age."""
    try:
        found = as_expression(value, age)
    except SymactError as error:
        raise SymactError(f"{what}: {error}") from None
    if not isinstance(found, Expr) or found.has(S.Infinity, S.NegativeInfinity) and found.is_number:
        raise SymactError(f"{what} must be a number or a formula, not {text(found)}")
    if time is not None:
        return _from_the_right(substituted(found, {canonical(time): TIME}))
    by_age = age is not None and found.free_symbols.isdisjoint([t, TIME])
    values = {t: TIME} if age is None else {t: TIME, x: age + TIME if by_age else age}
    return _from_the_right(substituted(found, values))


def as_expression(value: Any, age: Expr | None) -> Basic:
    if isinstance(value, str):
        short = (name for name in _CALLED.findall(value) if name not in VOCABULARY | FUNCTIONS)
        value = parse(value, list(short))
    if age is not None and _is_law(law := _named_law(value)):
        return force_of(canonical(law), x)
    if isinstance(value, UndefinedFunction) or inspect.isfunction(value):
        try:
            value = value(t)
        except (TypeError, AttributeError) as error:
            raise SymactError(f"a function must take a SymPy variable ({error})") from None
    return canonical(value)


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


@dataclass(frozen=True)
class Written:
    """A mapping for the printers, which would sort a dict."""

    items: list[tuple[Any, Expr]]
    time: Symbol

    def _symact_text(self, printer: Any, left: str = "{", right: str = "}") -> str:
        def key(found: Any) -> str:
            is_pair = isinstance(found, tuple)
            return f"({', '.join(map(key, found))})" if is_pair else str(printer._print(found))

        shown = (f"{key(k)}: {printer._print(at_time(v, self.time))}" for k, v in self.items)
        return left + ", ".join(shown) + right

    def _symact_latex(self, printer: Any) -> str:
        return self._symact_text(printer, r"\{", r"\}")
