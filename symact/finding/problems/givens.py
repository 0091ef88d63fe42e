"""What an exam question gives, read from text or objects and kept as it was typed."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any

from sympy import Basic, Eq, Expr, Float, Rational, Symbol

from symact.basis.interest import read_interest, read_spot_rates
from symact.errors import SymactError
from symact.notation.claims import canonical
from symact.notation.substitution import substituted
from symact.notation.variables import delta, i, k, t
from symact.numeric.evaluation import read, read_variable
from symact.syntax.parser import Parser, declared_functions, is_latex, parse, parse_conditions
from symact.syntax.text import number_text, text
from symact.syntax.tokens import Token, tokenize

_EXACT_BELOW = 100  # a smaller whole number is not taken for a rounded one
_NUMBER = re.compile(r"-?[0-9._]+(e[-+]?[0-9]+)?%?")
_LISTED = re.compile(r"(i|delta|spot)\s*==?\s*([\[({].*[\])}])")  # rates by year or by maturity


@dataclass(frozen=True)
class Given:
    """An equation, in which `right` may be off by `rounding`."""

    left: Expr
    right: Expr
    rounding: Rational = Rational(0)
    typed: str = field(default="", compare=False)
    stated_left: Expr | None = field(default=None, compare=False)  # before an approximation

    def __str__(self) -> str:
        return self.typed or f"{text(self.left)} == {_shown(self.right)}"

    @property
    def share(self) -> float:
        """The rounding, as a share of the number."""
        return float(self.rounding / abs(self.right)) if self.rounding and self.right else 0.0

    @property
    def free_symbols(self) -> set[Symbol]:
        return set(self.left.free_symbols | self.right.free_symbols)

    def changed(self, change: Any) -> "Given":
        """With other sides, but the user's words."""
        return replace(self, left=change(self.left), right=change(self.right), typed=str(self))

    def at(self, values: Mapping[Basic, Basic]) -> "Given":
        return self.changed(lambda side: substituted(side, values))


@dataclass(frozen=True)
class General:
    """An equation for every value of `variable` that meets the `conditions`."""

    given: Given
    variable: Symbol
    conditions: tuple[Basic, ...] = ()

    def __str__(self) -> str:
        where = " and ".join(map(text, self.conditions)) or f"all {self.variable}"
        return f"{self.given} for {where}"


def _shown(value: Expr) -> str:
    shown = number_text(value)
    return str(float(value)) if len(shown) > 20 and value.is_Rational else shown


def _rounding(digits: str) -> Rational:
    number = Decimal(digits.rstrip("%").replace("_", ""))
    exponent = int(number.as_tuple().exponent)
    if (exponent >= 0 and number < _EXACT_BELOW) or len(number.as_tuple().digits) < 2:
        return Rational(0)
    return Rational(10) ** (min(exponent, 0) - 2 * digits.endswith("%")) / 2


def _outside_brackets(written: str, *words: str) -> Iterator[Token]:
    depth = 0
    for token in tokenize(written):
        depth += (token.text in ("(", "[", "{")) - (token.text in (")", "]", "}"))
        if token.text in words and not depth:
            yield token


def _split(written: str, *words: str) -> list[str]:
    parts, start = [], 0
    for token in _outside_brackets(written, *words):
        parts.append(written[start : token.column - 1].strip())
        start = token.column - 1 + len(token.text)
    return [*parts, written[start:].strip()]


def _conditions(written: str, functions: set[str]) -> list[Basic]:
    """Outside brackets, = can only mean ==."""
    parser = Parser(" == ".join(_split(written, "=")), functions)
    found = parser.conditions()
    parser.finish()
    return found


def _with_givens(conditions: list[Basic], numbers: list[str]) -> Iterator[Any]:
    roundings = {parse(digits): _rounding(digits) for digits in numbers}
    for each in conditions:
        if not isinstance(each, Eq):
            yield canonical(each)
            continue
        left, right = sorted(each.args, key=lambda side: side.is_Rational)
        rounding = roundings.get(abs(right)) if right.is_Rational else None
        yield Given(read(left), read(right), rounding or Rational(0))


def _by_years(name: str, values: Any) -> Given:
    rate = read_spot_rates(values) if name == "spot" else read_interest(values, name == "delta")
    return Given(i, rate, typed=f"{name} == {values}")


def _statement(written: str, functions: set[str]) -> list[Any]:
    if (listed := _LISTED.fullmatch(written)) and len(_split(listed[2][1:-1], ",")) > 1:
        return [_by_years(listed[1], listed[2])]
    numbers = [token.text for token in tokenize(written) if token.kind == "number"]
    found = list(_with_givens(_conditions(written, functions), numbers))
    if len(found) > 1 or not found or not isinstance(given := found[0], Given):
        return found
    left, right = _split(written, "=", "==")
    right = _shown(given.right) if _NUMBER.fullmatch(right) and given.right.is_Rational else right
    return [replace(given, typed=f"{left} == {right}")]


def _with_range(written: str, clause: str, functions: set[str]) -> Iterator[Any]:
    """An equation `for all H`, `for 20 <= x < 70` or `for k = 0, 1, 2`."""
    given, *others = _statement(written, functions) or [None]
    if others or not isinstance(given, Given):
        raise SymactError(f"'for {clause}' must follow one equation")
    given, words = replace(given, rounding=Rational(0)), clause.split()
    if len(words) == 2 and words[0] in ("all", "every"):
        yield General(given, read_variable(words[1]))
    elif len(sides := _split(clause, "=", "==")) == 2:
        for value in _split(sides[1], ","):
            instance = given.at({read_variable(sides[0]): read(value)})
            yield replace(instance, typed=f"{given} for {sides[0]} = {value}")
    else:
        conditions = tuple(map(canonical, _conditions(clause, functions)))
        names = {t, k} if given.left in (i, delta) else given.left.free_symbols
        names = names.intersection(*(c.free_symbols for c in conditions))
        if len(names) != 1:
            raise SymactError(f"'for {clause}' must give the range of one variable of {given}")
        yield General(given, names.pop(), conditions)


def _typed(given: str, functions: set[str]) -> Iterator[Any]:
    if is_latex(given):
        numbers = re.findall(r"[0-9]*\.?[0-9]+%?", given.replace("\\%", "%"))
        yield from _with_givens(parse_conditions(given)[0], numbers)
        return
    functions.update(declared_functions(tokenize(given)))
    statements: list[str] = []
    for piece in _split(given.split("#")[0], ","):
        goes_on = statements and _NUMBER.fullmatch(piece)  # a list of values
        statements.append(f"{statements.pop()}, {piece}" if goes_on else piece)
    for statement in statements:
        written, *clauses = _split(statement, "for")
        if clauses:
            yield from _with_range(written, " for ".join(clauses), functions)
        else:
            yield from _statement(written, functions)


def read_items(given: Any, functions: set[str]) -> Iterator[Any]:
    """Equations, conditions and assumptions. `functions` gains the names that they declare."""
    if isinstance(given, Mapping):
        for left, right in given.items():
            if str(left) in ("i", "delta", "spot") and isinstance(right, list | tuple | Mapping):
                yield _by_years(str(left), right)
                continue
            digits = right.strip() if isinstance(right, str) else repr(right).removesuffix(".0")
            is_plain = digits.replace(".", "", 1).lstrip("-").rstrip("%").isdigit()
            rounding = _rounding(digits.lstrip("-")) if is_plain else Rational(0)
            found = Given(read(left), read(right), rounding)
            is_typed = isinstance(left, str)
            yield replace(found, typed=f"{left} == {_shown(found.right)}") if is_typed else found
    elif isinstance(given, str):
        yield from _typed(given, functions)
    elif isinstance(given, Eq):
        left, right = sorted(given.args, key=lambda side: side.is_Number)
        yield from read_items(
            {left: float(right) if isinstance(right, Float) else right}, functions
        )
    elif isinstance(given, Iterable):
        yield from (item for each in given for item in read_items(each, functions))
    else:
        yield canonical(given) if isinstance(given, Basic) else given
