"""Formulas as a person writes them: terms and factors stay where they are put.

A written formula is for printing and for rewriting by the functions here. `plain` gives the
ordinary SymPy formula, which is also what its text parses to.
"""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import lru_cache
from typing import Any

from sympy import Add, Basic, Derivative, Expr, Mul, Pow, S, exp, log
from sympy.concrete.expr_with_limits import ExprWithLimits

from symact.errors import SymactError
from symact.notation.operations import bound, kind_of, outermost
from symact.notation.variables import v
from symact.syntax.ordering import Factors, Terms, is_divisor, ordered_factors, ordered_terms
from symact.syntax.parser import Parser
from symact.syntax.tokens import Token

Typed = Mapping[Basic, list[list[Expr]]]  # a formula's terms as they were typed, each as factors


def terms_of(line: Expr) -> tuple[Expr, ...]:
    return line.args if line.is_Add else (line,)


def factors_of(line: Expr) -> tuple[Expr, ...]:
    return line.args if line.is_Mul else (line,)


def total(terms: Iterable[Expr]) -> Expr:
    """The sum, with its numbers added up where the first of them stands."""
    found: list[Expr] = []
    place = None
    for term in (part for each in terms for part in terms_of(each)):
        if term.is_Number and place is not None:
            found[place] += term
        else:
            place = len(found) if term.is_Number else place
            found.append(term)
    found = [term for term in found if term is not S.Zero]
    return Terms(*found) if len(found) > 1 else found[0] if found else S.Zero


def product(factors: Iterable[Expr], merge: bool = True) -> Expr:
    """The product, with its number first. `merge` joins the powers of each base."""
    flat = [part for each in factors for part in factors_of(each)]
    if any(factor is S.Zero for factor in flat):
        return S.NaN if any(factor is S.ComplexInfinity for factor in flat) else S.Zero
    number = Mul(*(factor for factor in flat if factor.is_Number))
    rest = [factor for factor in flat if not factor.is_Number]
    rest = _merged(rest) if merge and len(rest) > 1 else rest
    if len(rest) > 1 and is_divisor(rest[0]) and number.is_Integer and abs(number) == 1:
        rest = sorted(rest, key=is_divisor) if merge else rest
    found = rest if number is S.One else [number, *rest]
    return Factors(*found) if len(found) > 1 else found[0] if found else S.One


def _merged(factors: list[Expr]) -> list[Expr]:
    exponents: dict[Expr, list[Expr]] = {}
    for factor in factors:
        base, exponent = factor.args if factor.is_Pow else (factor, S.One)
        exponents.setdefault(base, []).append(exponent)
    if len(exponents) == len(factors):
        return factors
    powers = (power(base, Add(*each)) for base, each in exponents.items())
    return [part for each in powers for part in factors_of(each) if part is not S.One]


def power(base: Expr, exponent: Expr) -> Expr:
    if exponent is S.One or exponent is S.Zero or base is S.One:
        return base if exponent is S.One else S.One
    if base.is_Number:
        return Pow(base, exponent)
    if base.is_Pow and (exponent.is_Integer or base.base == v):
        return power(base.base, base.exp * exponent)
    if isinstance(base, exp) and exponent.is_Integer and exponent > 1:
        return exp(product([exponent, base.exp]), evaluate=False)
    if base.is_Mul and exponent is S.NegativeOne:
        return product(sorted((power(factor, exponent) for factor in base.args), key=is_divisor))
    return Pow(base, exponent, evaluate=False)


def negated(line: Expr) -> Expr:
    return product([S.NegativeOne, line], merge=False)


def difference(first: Expr, second: Expr) -> Expr:
    """With the sign taken into a bracket."""
    return total([first, *map(negated, terms_of(second))])


def quotient(above: Expr, below: Expr) -> Expr:
    return product([above, power(below, S.NegativeOne)])


def is_negative(term: Expr) -> bool:
    """Whether a term is written with a minus sign."""
    first = factors_of(term)[0]
    return bool(first.is_Number and first.is_extended_negative)


def parts_of(line: Expr) -> tuple[Expr, ...]:
    """The written formulas directly inside one."""
    if line.is_Add or line.is_Mul or isinstance(line, exp | log):
        return line.args
    return line.args[:1] if isinstance(line, Pow | ExprWithLimits | Derivative) else ()


def with_parts(line: Expr, parts: list[Expr]) -> Expr:
    if line.is_Add or line.is_Mul:
        return total(parts) if line.is_Add else product(parts)
    if line.is_Pow:
        return power(parts[0], line.exp)
    if isinstance(line, ExprWithLimits):
        return bound(type(line), parts[0], *line.limits)
    if isinstance(line, Derivative):
        return Expr.__new__(Derivative, parts[0], *line.args[1:])
    return line.func(*parts, evaluate=parts[0].is_Number)


def written(expr: Expr, typed: Typed | None = None) -> Expr:
    """`expr` in the order in which it was typed, or else in the printers' usual order."""
    if typed and expr in typed:
        rest = {key: value for key, value in typed.items() if key != expr}
        rows = ([written(factor, rest) for factor in term] for term in typed[expr])
        return total(product(row, merge=False) for row in rows)
    if isinstance(expr, Terms | Factors) or expr.is_commutative is False:
        return expr
    if expr.is_Add:
        return total(written(term, typed) for term in ordered_terms(expr))
    if expr.is_Mul:
        factors = sorted(ordered_factors(expr), key=is_divisor)
        return product((written(factor, typed) for factor in factors), merge=False)
    if isinstance(expr, ExprWithLimits):
        body, *limits = outermost(expr)
        return bound(type(expr), written(body, typed), tuple(limits))
    parts = [written(part, typed) for part in parts_of(expr)]
    return with_parts(expr, parts) if parts else expr


@lru_cache(maxsize=4096)
def plain(line: Expr) -> Expr:
    parts = [plain(part) for part in parts_of(line)]
    if line.is_Add or line.is_Mul:
        return Add(*parts) if line.is_Add else Mul(*parts)
    if line.is_Pow:
        return Pow(parts[0], line.exp)
    if isinstance(line, ExprWithLimits) and type(parts[0]) is kind_of(type(line)):
        return bound(type(line), parts[0].function, *parts[0].limits, *line.limits)
    if isinstance(line, exp | log):
        return line.func(*parts, evaluate=isinstance(line, log) or not line.has(log))
    return with_parts(line, parts) if parts else line


class _Recorder(Parser):
    """Notes the order of the terms and factors of everything that it reads."""

    def __init__(self, text: str, functions: Iterable[str]) -> None:
        super().__init__(text, functions)
        self.typed: dict[Basic, list[list[Expr]]] = {}
        self._sums: list[list[list[Any]]] = []

    def _note(self, value: Any, terms: list[list[Any]]) -> None:
        parts = [factor for term in terms for factor in term]
        are_formulas = all(isinstance(part, Expr) for part in (value, *parts))
        if len(parts) > 1 and are_formulas and (value.is_Add or value.is_Mul):
            self.typed.setdefault(value, terms)

    def multiply(self, factors: list[Any], start: Token) -> Any:
        value = super().multiply(factors, start)
        self._note(value, [list(factors)])
        return value

    def product(self) -> list[Any]:
        factors = super().product()
        self._sums[-1].append(list(factors))
        return factors

    def sum_as_factors(self) -> list[Any]:
        self._sums.append([])
        factors = super().sum_as_factors()
        if len(terms := self._sums.pop()) > 1:
            self._note(factors[0], terms)
        return factors


def as_typed_in(text: Any, functions: Iterable[str] = ()) -> Typed:
    """For `written`: the order in a formula or a claim of the text language. LaTeX gives none."""
    if isinstance(text, str):
        with suppress(SymactError):
            recorder = _Recorder(text, functions)
            recorder.chain()
            return recorder.typed
    return {}
