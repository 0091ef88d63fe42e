"""What an exam question gives: values of variables, equations, and conditions."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from sympy import Basic, Eq, Expr, Float, Rational, S, Symbol
from sympy.core.function import AppliedUndef

from symact.basis.basis import Basis
from symact.basis.custom import CustomLaw
from symact.basis.laws import ConstantForce
from symact.errors import SymactError
from symact.notation.claims import Hypotheses, canonical
from symact.notation.conditions import Law
from symact.notation.quantity import Quantity
from symact.notation.substitution import substituted
from symact.notation.symbols.survival import lx, mu
from symact.notation.variables import RATES, i, x, y, z
from symact.notation.varying_interest import VaryingRate
from symact.numeric.evaluation import RATE_FROM, as_basis, evaluate, read
from symact.syntax.parser import is_latex, parse, parse_conditions
from symact.syntax.text import number_text, text
from symact.syntax.tokens import tokenize

_EXACT_BELOW = 100  # a smaller whole number is not taken for a rounded one


@dataclass(frozen=True)
class Given:
    """`right` may be off by `rounding`."""

    left: Expr
    right: Expr
    rounding: Rational = Rational(0)

    def __str__(self) -> str:
        shown = number_text(self.right)
        is_long = len(shown) > 20 and self.right.is_Rational
        return f"{text(self.left)} == {float(self.right) if is_long else shown}"


@dataclass(frozen=True)
class Problem:
    target: Expr
    givens: tuple[Given, ...]
    hypotheses: Hypotheses
    rate: Expr | None  # i, if it is known
    rounded_rate: Given | None = None  # its source, if that has so many digits as to be rounded

    @property
    def formulas(self) -> list[Expr]:
        return [self.target, *(side for each in self.givens for side in (each.left, each.right))]


def _rounding(digits: str) -> Rational:
    number = Decimal(digits.rstrip("%").replace("_", ""))
    exponent = int(number.as_tuple().exponent)
    if (exponent >= 0 and number < _EXACT_BELOW) or len(number.as_tuple().digits) < 2:
        return Rational(0)
    return Rational(10) ** (min(exponent, 0) - 2 * digits.endswith("%")) / 2


def _with_equations(written: str) -> str:
    """Outside brackets, = can only mean ==."""
    depth, places = 0, []
    for token in tokenize(written):
        depth += (token.text == "(") - (token.text == ")")
        places += [token.column] if token.text == "=" and not depth else []
    for place in places[::-1]:
        written = f"{written[:place]}={written[place:]}"
    return written


def _typed(given: str, functions: set[str]) -> Iterator[Any]:
    if is_latex(given):
        numbers = re.findall(r"[0-9]*\.?[0-9]+%?", given.replace("\\%", "%"))
    else:
        numbers = [token.text for token in tokenize(given) if token.kind == "number"]
    roundings = {parse(digits): _rounding(digits) for digits in numbers}
    conditions, declared = parse_conditions(given if is_latex(given) else _with_equations(given))
    functions |= declared
    for each in conditions:
        if not isinstance(each, Eq):
            yield each
            continue
        left, right = sorted(each.args, key=lambda side: side.is_Rational)
        rounding = roundings.get(abs(right)) if right.is_Rational else None
        yield Given(read(left), read(right), rounding or Rational(0))


def _items(given: Any, functions: set[str]) -> Iterator[Any]:
    if isinstance(given, Mapping):
        for left, right in given.items():
            digits = right.strip() if isinstance(right, str) else repr(right).removesuffix(".0")
            is_plain = digits.replace(".", "", 1).lstrip("-").rstrip("%").isdigit()
            yield Given(
                read(left), read(right), _rounding(digits.lstrip("-")) if is_plain else Rational(0)
            )
    elif isinstance(given, str):
        yield from _typed(given, functions)
    elif isinstance(given, Eq):
        left, right = sorted(given.args, key=lambda side: side.is_Number)
        yield from _items({left: float(right) if isinstance(right, Float) else right}, functions)
    elif isinstance(given, Iterable):
        yield from (item for each in given for item in _items(each, functions))
    else:
        yield canonical(given) if isinstance(given, Basic) else given


def read_givens(target: Any, given: Any, basis: Basis | None) -> Problem:
    functions: set[str] = set()
    items, basis = list(_items(given, functions)), as_basis(basis)
    formula = read(parse(target, functions) if isinstance(target, str) else target)
    if isinstance(basis.i, VaryingRate):
        raise SymactError("solve needs a level rate of interest")
    conditions = [
        each
        for each in (*items, basis.survival, basis.fractional)
        if each is not None and not isinstance(each, Given)
    ]
    givens, values = [], dict[Basic, Expr]() if basis.i is None else {i: basis.i}
    for each in (each for each in items if isinstance(each, Given)):
        name = i if each.left in RATE_FROM else each.left
        if isinstance(name, Symbol) and name not in values and each.right.is_number:
            values[name] = (
                RATE_FROM[each.left](each.right) if each.left in RATE_FROM else each.right
            )
        elif each.left.is_Symbol and name not in (i, *values) and _is_between_variables(each):
            values = {k: substituted(v, {name: each.right}) for k, v in values.items()} | {
                name: substituted(each.right, values)
            }
        else:
            givens.append(each)
    rate = values.pop(i, None)
    rates = (
        g for g in items if isinstance(g, Given) and g.left in RATES.values() and g not in givens
    )
    rounded = next((g for g in rates if 0 < 200 * g.rounding <= abs(g.right)), None)
    if rate is not None and (rate.has(S.ComplexInfinity) or not evaluate(rate) > -1):
        raise SymactError("the interest rate must be above -100%")
    values = {name: substituted(value, values) for name, value in values.items()}
    placed = (
        Given(substituted(g.left, values), substituted(g.right, values), g.rounding) for g in givens
    )
    hypotheses = Hypotheses.of(
        substituted(c, values) if isinstance(c, Basic) else c for c in conditions
    )
    return Problem(substituted(formula, values), tuple(placed), hypotheses, rate, rounded)


def _is_between_variables(given: Given) -> bool:
    """Such as y == x + 5."""
    names = given.right.free_symbols
    return not given.right.has(Quantity, AppliedUndef) and names.isdisjoint([i, given.left])


def as_law(given: Any) -> tuple[list[Any], Given] | None:
    """The givens, with one such as mu = 0.02 or lx(x) = 100 - x read as holding at every age."""
    items = list(_items(given, set()))
    givens = [each for each in items if isinstance(each, Given)]
    if len({each.left.args[0] for each in givens if isinstance(each.left, mu)} & {x, y, z}) > 1:
        return None  # each life may have a force of its own
    for each in givens:
        left, right = each.left, each.right
        is_force = isinstance(left, mu) and isinstance(left.args[0], Expr) and left.free_symbols
        law = None
        if not right.free_symbols and (is_force or left == Symbol("mu")):
            law = ConstantForce(right)
        elif left in (mu(x), lx(x)) and right.free_symbols == {x} and not right.has(Quantity):
            with suppress(SymactError):
                law = CustomLaw(**{type(left).__name__: right})
        if law is not None and not any(isinstance(other, Law) for other in items):
            return [law, *(other for other in items if other is not each)], each
    return None
