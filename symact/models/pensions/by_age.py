"""Models with parts that vary by age: formulas in x, which they keep in TIME, and tables."""

from collections.abc import Callable, Mapping
from typing import Annotated, Any

from sympy import Add, Basic, Expr, Mul, S, Sum, Symbol, Tuple

from symact.errors import LimitError, SymactError
from symact.limits import MAX_TABLE_ROWS
from symact.models.states.formulas import Written, as_expression
from symact.notation.clock import TimeDependentModel, at_time
from symact.notation.conditions import TIME
from symact.notation.labels import Label
from symact.notation.named import Kind, Named
from symact.notation.operations import bound
from symact.notation.substitution import substituted
from symact.notation.variables import x
from symact.numeric.evaluation import read
from symact.syntax.text import text

_FEW = 4


def in_age(value: Any) -> Expr:
    found = value(x) if callable(value) and not isinstance(value, Basic) else value
    found = as_expression(found, None)
    if not isinstance(found, Expr) or found.is_infinite:
        raise SymactError(f"expected a number or a formula in the age x, not {text(found)}")
    return substituted(found, {x: TIME})


def pairs(given: Any, key: Callable[[Any], Basic], value: Callable[[Any], Basic]) -> Tuple:
    """A mapping as a tuple of pairs, which SymPy can hold."""
    if isinstance(given, Tuple):
        return given
    if not hasattr(given, "items"):
        raise SymactError(f"expected a mapping, not {given!r}")
    found = [Tuple(key(k), value(v)) for k, v in given.items()]
    if not 0 < len(found) <= MAX_TABLE_ROWS:
        raise LimitError(f"a mapping needs from 1 to {MAX_TABLE_ROWS} entries")
    if len({each[0] for each in found}) < len(found):
        raise SymactError("a mapping has the same key twice")
    return Tuple(*found)


def is_table(value: Any) -> bool:
    return isinstance(value, Mapping | Tuple) or hasattr(value, "to_dict")


def _table_or(formula: Callable[[Any], Basic]) -> Callable[[Any], Basic]:
    return lambda value: pairs(value, read, read) if is_table(value) else formula(value)


InAge = Annotated[Expr, Kind("a formula in the age x", read=in_age)]
TableOrInAge = Annotated[
    Basic, Kind("a table or a formula", lambda _: True, read=_table_or(in_age))
]
TableOrNumber = Annotated[Basic, Kind("a table or a number", lambda _: True, read=_table_or(read))]


def ranged(
    kind: type, term: Callable[[Expr], Expr], index: Symbol, first: Expr, last: Expr
) -> Expr:
    """A Sum or a Product. A few terms are written out, so that a proof may treat each apart."""
    if not (first.is_Integer and last.is_Integer and last - first < _FEW):
        return bound(kind, term(index), (index, first, last))
    return (Add if kind is Sum else Mul)(*(term(S(place)) for place in range(first, last + 1)))


def one_of(*words: str) -> Kind:
    shown = " or ".join(f'"{word}"' for word in words)
    return Kind(shown, lambda word: word.name in words, read=Label)


class Model(Named, TimeDependentModel, abstract=True):
    declared_by = "parameters"

    def call(self) -> tuple[str, list[Any], dict[str, Any]]:
        def shown(part: Basic) -> Any:
            if isinstance(part, Tuple):
                return Written([(key, value) for key, value in part], x)  # noqa: C416
            return at_time(part, x) if isinstance(part, Expr) else part

        name, positional, keywords = super().call()
        return name, list(map(shown, positional)), {k: shown(v) for k, v in keywords.items()}

    def fixed_conditions(self) -> list[Any]:
        return [c for c in self.conditions() if TIME not in c.free_symbols]


def model_kind(kind: type, description: str) -> Kind:
    return Kind(description, lambda value: isinstance(value, kind), Model.fixed_conditions)
