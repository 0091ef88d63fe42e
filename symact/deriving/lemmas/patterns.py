"""Finding the values for which a symbol in a lemma is a symbol in a line."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

from sympy import Add, Basic, Expr, S, Symbol, oo

from symact.deriving.lines import variables
from symact.deriving.symbols import NoInstance, aged, argument_with
from symact.notation.contracts.combination import Contract
from symact.notation.quantity import Quantity
from symact.notation.symbols.insurances import A, A_endow, A_term
from symact.notation.symbols.statuses import Group, Modelled, can_fail, is_part, terms
from symact.notation.symbols.survival import mu
from symact.notation.variables import AGES, i

STATUS = Symbol("w")
CONTRACT = Symbol("c")

Values = dict[Basic, Basic]
Pair = tuple[Basic, Basic]  # an argument in the lemma, and the one in the line


def views(symbol: Quantity) -> Iterator[tuple[type[Quantity], dict[str, Basic]]]:
    """The symbol's own arguments, and those that it has as a special case of another symbol."""
    given = symbol.arguments
    yield type(symbol), given
    if isinstance(symbol, A):
        yield A_term, given | {"n": oo}
        yield from [(A_endow, given | {"n": oo})] if given["defer"] == 0 else []


def pairs(pattern: Quantity, given: dict[str, Basic], ignored: Sequence[str]) -> list[Pair]:
    own = pattern.arguments
    if isinstance(pattern, mu) and isinstance(given["w"], Expr) and isinstance(own["w"], Expr):
        return [(own["w"] + own["t"], given["w"] + given["t"])]
    return [(value, given[name]) for name, value in own.items() if name not in ignored]


def matches(wanted: list[Pair], values: Values, durations: Sequence[Expr]) -> Iterator[Values]:
    """All ways to make the pairs equal. A variable that they leave open takes the `durations`."""
    for place, (pattern, value) in enumerate(wanted):
        rest = [*wanted[:place], *wanted[place + 1 :]]
        if isinstance(pattern, Quantity):
            for kind, given in views(value) if isinstance(value, Quantity) else ():
                if kind is type(pattern):
                    yield from matches([*pairs(pattern, given, ()), *rest], values, durations)
            return
        if not isinstance(pattern, Expr) or pattern.has(Quantity):
            if (inner := _members(pattern, value)) is not None:
                yield from matches([*inner, *rest], values, durations)
            return
        if len(unknown := open_variables(pattern, values)) < 2:
            if (found := _solved(pattern, value, unknown, values)) is not None:
                yield from matches(rest, found, durations)
            return
    if not wanted:
        yield values
        return
    letters = [each for each in open_variables(wanted[0][0], values) if not is_life(each)]
    for duration in durations if letters else ():
        yield from matches(wanted, values | {letters[0]: duration}, durations)


def open_variables(pattern: Basic, values: Values) -> list[Basic]:
    return sorted(variables(pattern) - values.keys() - {i}, key=lambda symbol: symbol.name)


def is_life(variable: Basic) -> bool:
    return variable == STATUS or variable.name in AGES


def _members(pattern: Basic, value: Basic) -> list[Pair] | None:
    """The parts of a status, a contract or a law."""
    if isinstance(pattern, Contract) and pattern.status == CONTRACT:
        return [(CONTRACT, value), (STATUS, value.status)] if isinstance(value, Contract) else None
    if type(pattern) is not type(value) or len(pattern.args) != len(value.args):
        return None
    return (
        list(zip(pattern.args, value.args, strict=True))
        if pattern.args or pattern == value
        else None
    )


def _solved(pattern: Expr, value: Basic, unknown: list[Basic], values: Values) -> Values | None:
    try:
        if not unknown:
            return values if argument_with(pattern, values) == value else None
        found = _inverse(pattern, unknown[0], value, values)
    except NoInstance:
        return None
    return values | {unknown[0]: found} if found is not None and _fits(unknown[0], found) else None


def _inverse(pattern: Expr, unknown: Basic, value: Basic, values: Values) -> Basic | None:
    if pattern == unknown:
        return value
    coefficient, rest = _linear(pattern, unknown)
    if coefficient is None or (rest := argument_with(rest, values)) is oo:
        return None
    if not isinstance(rest, Expr):
        return None
    if coefficient == 1:
        return aged(value, -rest) if value is not oo else oo
    return (value - rest) / coefficient if isinstance(value, Expr) and value is not oo else None


@lru_cache(maxsize=1024)
def _linear(pattern: Expr, unknown: Basic) -> tuple[Expr | None, Expr]:
    rest = Add(*(term for term in Add.make_args(pattern) if not term.has(unknown)))
    coefficient = (pattern - rest) / unknown
    return (coefficient if coefficient.is_Number else None), rest


def _fits(variable: Basic, value: Basic) -> bool:
    if variable == STATUS:
        return (can_fail(value) or is_part(value)) and not terms(value) and _is_an_age(value)
    if variable.name in AGES:
        is_single = isinstance(value, Expr | Modelled) and not isinstance(value, Group)
        return is_single and not is_part(value) and _is_an_age(value)
    return variable == CONTRACT or isinstance(value, Expr) and value is not S.NegativeInfinity


def _is_an_age(value: Basic) -> bool:
    return not (isinstance(value, Expr) and value.is_Number and (value is oo or value < 0))
