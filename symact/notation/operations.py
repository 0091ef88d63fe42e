"""Cheap constructors for definitions: they respect `oo` and skip SymPy's slow simplification."""

import operator
from collections.abc import Mapping
from typing import Any

from sympy import (
    Add,
    Basic,
    Expr,
    Ge,
    Gt,
    Integral,
    Le,
    Lt,
    Max,
    Min,
    Mul,
    Piecewise,
    Product,
    Rel,
    S,
    Sum,
    Symbol,
    Tuple,
    ceiling,
    exp,
    floor,
    log,
    oo,
)
from sympy.concrete.expr_with_limits import ExprWithLimits
from sympy.functions.elementary.piecewise import ExprCondPair
from sympy.logic.boolalg import Boolean

from symact.errors import SymactError
from symact.notation.variables import fresh


def plus(*terms: Expr) -> Expr:
    return oo if oo in terms else Add(*terms)


def times(factor: Expr, length: Expr) -> Expr:
    """A positive factor times a length that may be infinite."""
    return oo if length is oo else Mul(factor, length)


def smaller(a: Expr, b: Expr) -> Expr:
    if a is oo or b is oo or a == b:
        return b if a is oo else a
    return min(a, b) if a.is_Number and b.is_Number else Min(a, b, evaluate=False)


def larger(a: Expr, b: Expr, signed: bool = False) -> Expr:
    """The later of two times, neither below 0 unless `signed`."""
    if signed:
        return max(a, b) if a.is_Number and b.is_Number else Max(a, b, evaluate=False)
    if a is oo or b is S.Zero or a == b:
        return a
    if b is oo or a is S.Zero:
        return b
    return max(a, b) if a.is_Number and b.is_Number else Max(a, b, evaluate=False)


def round_up(value: Expr) -> Expr:
    return ceiling(value, evaluate=bool(value.is_Number))


def round_down(value: Expr) -> Expr:
    return floor(value, evaluate=bool(value.is_Number))


def below(a: Expr, b: Expr) -> Boolean:
    if a is oo or b is oo:
        return S.false if a is oo else S.true
    return Lt(a, b, evaluate=bool(a.is_Number and b.is_Number))


def at_most(a: Expr, b: Expr) -> Boolean:
    if a is oo or b is oo:
        return S.true if b is oo else S.false
    return Le(a, b, evaluate=bool(a.is_Number and b.is_Number))


def above(a: Expr, b: int) -> Boolean:
    return S.true if a is oo or (a.is_Rational and a.p > b * a.q) else Gt(a, b, evaluate=False)


def at_least(a: Expr, b: int) -> Boolean:
    return S.true if a is oo or (a.is_Rational and a.p >= b * a.q) else Ge(a, b, evaluate=False)


def when(condition: Boolean, value: Expr, otherwise: Expr | None = S.Zero) -> Expr:
    """With None, there is no value unless the condition holds."""
    if condition is S.true or (condition is S.false and otherwise is not None):
        return value if condition is S.true else otherwise
    rest = [] if otherwise is None else [(otherwise, S.true)]
    return branched((value, condition), *rest)


def branched(*branches: tuple[Expr, Boolean]) -> Expr:
    """A Piecewise as written: SymPy's constructor would spread one that stands in a test."""
    return Basic.__new__(Piecewise, *(Tuple.__new__(ExprCondPair, *pair) for pair in branches))


class _AsWritten:
    """On `subs`, SymPy would lift a Piecewise out of an inner range, and its index with it."""

    is_number = False  # or SymPy would add it up, slowly, whenever it asks for a sign

    def __new__(cls, body: Expr, *limits: tuple[Expr, ...]) -> Any:
        return bound(cls, body, *limits)


class _Sum(_AsWritten, Sum): ...


class _Product(_AsWritten, Product): ...


class _Integral(_AsWritten, Integral): ...


_AS_WRITTEN: dict[type, type] = {Sum: _Sum, Product: _Product, Integral: _Integral}


def kind_of(kind: type) -> Any:
    """Sum, Product or Integral."""
    return next(plain for plain in _AS_WRITTEN if issubclass(kind, plain))


def bound(kind: type, body: Expr, *limits: tuple[Expr, ...]) -> Expr:
    """A Sum, Product or Integral as written: SymPy's constructor would hoist each Piecewise."""
    kind = kind_of(kind)
    is_hidden_constant = all(
        k.is_Dummy and all(S(e).is_Number for e in ends) for k, *ends in limits
    )
    if is_hidden_constant or any(inner.has(Piecewise) for inner in body.atoms(ExprWithLimits)):
        kind = _AS_WRITTEN[kind]
    built = Expr.__new__(kind, body, *(Tuple(*limit) for limit in limits))
    built.is_commutative = True
    return built


def summed(body: Expr, index: Symbol, first: Expr, last: Expr) -> Expr:
    return bound(Sum, body, (index, first, last))


def integral(body: Expr, index: Symbol, start: Expr, end: Expr) -> Expr:
    return bound(Integral, body, (index, start, end))


def distinct_parts(expr: Basic) -> list[Basic]:
    """SymPy's own walks go through a model again in each symbol that holds it."""
    found, seen = [expr], {expr}
    for part in found:
        for inner in part.args:
            if inner not in seen:
                seen.add(inner)
                found.append(inner)
    return found


def rebuilt(expr: Basic, parts: list[Basic]) -> Basic:
    """`expr` with other arguments. Only what is settled outright is simplified."""
    if isinstance(expr, ExprWithLimits):
        return bound(type(expr), *parts)
    if isinstance(expr, Piecewise):
        left = [branch for branch in parts if branch.args[1] is not S.false] or parts[:1]
        sure = next((n for n, branch in enumerate(left) if branch.args[1] is S.true), len(left))
        return left[0].args[0] if not sure else branched(*left[: sure + 1])
    if isinstance(expr, Rel | Min | Max | floor | ceiling | exp | log):
        return expr.func(*parts, evaluate=all(part.is_Number for part in parts))
    if isinstance(expr, ExprCondPair):
        return Tuple.__new__(ExprCondPair, *parts)
    return expr.func(*parts)


def replaced(expr: Basic, values: Mapping[Any, Any]) -> Basic:
    """Like `xreplace`, for dummies, which nothing can capture."""
    if expr in values:
        return values[expr]
    parts = [replaced(part, values) for part in expr.args]
    return expr if all(map(operator.is_, parts, expr.args)) else rebuilt(expr, parts)


def outermost(expr: Expr) -> tuple[Expr, Symbol, Expr, Expr]:
    """The body, index and two limits of the outermost range of a Sum, Product or Integral."""
    *inner, outer = expr.limits
    if len(outer) != 3:
        raise SymactError(f"{expr} needs a lower and an upper limit")
    body = bound(type(expr), expr.function, *inner) if inner else expr.function
    return body, outer[0], outer[1], outer[2]


def with_other_indices(expr: Basic, taken: set[Symbol]) -> Basic:
    """`expr` with no index among the `taken` names."""
    if not expr.args or not expr.has(*taken):
        return expr
    if not isinstance(expr, ExprWithLimits):
        return expr.func(*(with_other_indices(argument, taken) for argument in expr.args))
    body, index, low, high = (with_other_indices(part, taken) for part in outermost(expr))
    other = (
        fresh("tsu" if isinstance(expr, Integral) else "kjh", expr, *taken)
        if index in taken
        else index
    )
    return bound(type(expr), body.xreplace({index: other}), (other, low, high))


def last_derivative(expr: Expr) -> tuple[Expr, Expr]:
    """A Derivative as one differentiation: what is differentiated, and in which variable."""
    *inner, variable = expr.variables
    return (type(expr)(expr.expr, *inner) if inner else expr.expr), variable
