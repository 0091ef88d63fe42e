"""The mathematical functions of the text language, guarded against explosive numbers."""

import math
from collections.abc import Callable
from typing import Any

import sympy
from sympy import Basic, Expr, Rational, S, Symbol

from symact.errors import SymactError
from symact.limits import MAX_DERIVATIVE, MAX_DIGITS, MAX_EXPONENT
from symact.notation.nodes.maximum import Maximum
from symact.notation.operations import bound
from symact.notation.variables import RATES


def digits(number: Rational) -> float:
    return float(max(abs(number.p), number.q).bit_length() - 1) * math.log10(2)


def formula(value: object) -> Expr:
    if not isinstance(value, Expr):
        raise SymactError(f"expected a number or a formula, not {value}")
    return value


def power(base: Expr, exponent: Expr) -> Expr:
    size = max((abs(number) for number in exponent.atoms(Rational)), default=0)
    if size > MAX_EXPONENT:
        raise SymactError(f"an exponent may be at most {MAX_EXPONENT}")
    numbers = [part for part in sympy.Mul.make_args(base) if part.is_number]
    length = sum(digits(number) for part in numbers for number in part.atoms(Rational))
    if exponent.is_Number and length * size > MAX_DIGITS:
        if (
            length * size > 100 * MAX_DIGITS
            or abs(sympy.log(abs(base)).n() * size) > 2 * MAX_DIGITS
        ):
            raise SymactError(f"this power has more than {MAX_DIGITS} digits")
        return sympy.Pow(base, exponent, evaluate=False)
    result = sympy.Pow(base, exponent)
    if any(part.exp.is_Number and abs(part.exp) > MAX_EXPONENT for part in result.atoms(sympy.Pow)):
        raise SymactError(f"an exponent may be at most {MAX_EXPONENT}")
    return result


def exp(value: Expr) -> Expr:
    # SymPy turns exp(n*log(9)) into 9^n, however large.
    return sympy.exp(formula(value), evaluate=not value.has(sympy.log))


def binomial(n: Expr, k: Expr) -> Expr:
    small = all(formula(part).is_Integer and abs(part) <= 1000 for part in (n, k))
    return sympy.binomial(n, k, evaluate=small)


def _of_one(function: Any) -> Callable[..., Expr]:
    """Rounding a constant such as exp(10^9) would take SymPy for ever."""
    return lambda value: function(formula(value), evaluate=bool(value.is_Number))


def _extreme(function: Any) -> Callable[..., Expr]:
    def build(a: Expr, b: Expr, *more: Expr) -> Expr:
        values = list(dict.fromkeys(formula(value) for value in (a, b, *more)))
        return function(*values, evaluate=len(values) == 1 or all(v.is_Number for v in values))

    return build


def _index(value: object) -> Symbol:
    if value in RATES.values():
        raise SymactError(f"{value} is the interest rate and cannot be an index; use k or t")
    if not isinstance(value, Symbol):
        raise SymactError(f"expected a variable, not {value}")
    return value


def _ranged(kind: Any) -> Callable[..., Expr]:
    def build(body: Expr, limits: Any, *outer: Any) -> Expr:
        ranges = (limits, *outer)
        if not all(isinstance(each, tuple) and len(each) == 3 for each in ranges):
            raise SymactError(f"write {kind.__name__}(formula, (variable, from, to))")
        checked = [(_index(index), formula(a), formula(b)) for index, a, b in ranges]
        if body.__class__ == kind:
            return bound(kind, body.function, *body.limits, *checked)
        return bound(kind, formula(body), *checked)

    return build


def _maximum(body: Expr, limits: Any) -> Expr:
    if not isinstance(limits, tuple) or len(limits) != 3:
        raise SymactError("write Maximum(formula, (variable, from, to))")
    return Maximum.over(formula(body), _index(limits[0]), *map(formula, limits[1:]))


def diff(body: Expr, variable: Expr, *more: Expr) -> Expr:
    variables: list[Expr] = []
    for item in (variable, *more):
        if variables and isinstance(item, sympy.Integer) and item > 0:
            variables += variables[-1:] * min(int(item) - 1, MAX_DERIVATIVE)
        else:
            variables.append(item if item in RATES.values() else _index(item))
    derivative = sympy.Derivative(formula(body), *variables, evaluate=False)
    if derivative.derivative_count > MAX_DERIVATIVE:
        raise SymactError(f"a derivative may have order {MAX_DERIVATIVE} at most")
    return derivative


def limit(body: Expr, variable: Expr, to: Expr) -> Expr:
    target = variable if variable == RATES["i"] else _index(variable)
    return sympy.Limit(formula(body), target, formula(to))


def _subs(body: Expr, variable: Expr, value: Expr) -> Expr:
    target = variable if variable == RATES["i"] else _index(variable)
    return sympy.Subs(formula(body), target, formula(value))


def _truth(value: object) -> Basic:
    if value is True or isinstance(value, sympy.Rel | sympy.And | sympy.Or):
        return S.true if value is True else value
    raise SymactError(f"expected a relation, not {value}")


def _piecewise(branch: Any, *more: Any) -> Expr:
    branches = (branch, *more)
    if not all(isinstance(each, tuple) and len(each) == 2 for each in branches):
        raise SymactError("write Piecewise((formula, relation), ..., (formula, True))")
    return sympy.Piecewise(*((formula(e), _truth(c)) for e, c in branches), evaluate=False)


FUNCTIONS: dict[str, Callable[..., Basic]] = {
    "exp": exp,
    "log": lambda value: sympy.log(formula(value)),
    "sqrt": lambda value: power(formula(value), S.Half),
    "floor": _of_one(sympy.floor),
    "ceiling": _of_one(sympy.ceiling),
    "Abs": _of_one(sympy.Abs),
    "Min": _extreme(sympy.Min),
    "Max": _extreme(sympy.Max),
    "binomial": binomial,
    "Sum": _ranged(sympy.Sum),
    "Product": _ranged(sympy.Product),
    "Integral": _ranged(sympy.Integral),
    "Maximum": _maximum,
    "diff": diff,
    "limit": limit,
    "Subs": _subs,
    "Piecewise": _piecewise,
    "And": lambda a, b, *more: sympy.And(*map(_truth, (a, b, *more))),
    "Or": lambda a, b, *more: sympy.Or(*map(_truth, (a, b, *more))),
}
