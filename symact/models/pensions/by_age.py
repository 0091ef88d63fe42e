"""Models with parts that vary by age: formulas in x, which they keep in TIME, and tables."""

from collections.abc import Callable, Mapping
from typing import Annotated, Any

from sympy import Add, Basic, Expr, Mul, S, Sum, Symbol, Tuple

from symact.errors import LimitError, SymactError
from symact.limits import MAX_TABLE_ROWS
from symact.notation.clock import at_time
from symact.notation.conditions import TIME
from symact.notation.labels import Label
from symact.notation.named import Kind
from symact.notation.operations import bound
from symact.notation.substitution import substituted
from symact.notation.variables import x
from symact.numeric.evaluation import read
from symact.syntax.formulas import Shown, read_formula

_FEW = 4


def in_age(value: Any) -> Expr:
    return substituted(read_formula(value, "an amount by age", x), {x: TIME})


def by_age(part: Basic) -> Any:
    """A formula in TIME, or a tuple of pairs, as it is typed."""
    return Shown(dict(map(tuple, part)), x) if isinstance(part, Tuple) else at_time(part, x)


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


InAge = Annotated[Any, Kind("a formula in the age x", read=in_age, show=by_age)]
TableOrInAge = Annotated[
    Any, Kind("a table or a formula", lambda _: True, read=_table_or(in_age), show=by_age)
]
TableOrNumber = Annotated[
    Any, Kind("a table or a number", lambda _: True, read=_table_or(read), show=by_age)
]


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
