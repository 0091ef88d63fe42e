"""Equations that are linear in one unknown, and recursions that are linear in the last value."""

from sympy import Add, Basic, Expr, Integral, Mul, Piecewise, Product, S, Sum, Symbol

from symact.errors import SymactError
from symact.notation.operations import bound, branched, outermost, summed
from symact.notation.substitution import substituted
from symact.notation.variables import fresh
from symact.syntax.text import text


def linear_parts(expr: Expr, unknown: Basic) -> tuple[Expr, Expr]:
    """(a, b) with expr = a*unknown + b. The unknown leaves sums and integrals."""
    if expr == unknown or not expr.has(unknown):
        return (S.One, S.Zero) if expr == unknown else (S.Zero, expr)
    if expr.is_Add:
        coefficients, rests = zip(*(linear_parts(term, unknown) for term in expr.args), strict=True)
        return Add(*coefficients), Add(*rests)
    if expr.is_Mul and len(moving := [f for f in expr.args if f.has(unknown)]) == 1:
        factor = Mul(*(f for f in expr.args if f is not moving[0]))
        coefficient, rest = linear_parts(moving[0], unknown)
        return factor * coefficient, factor * rest
    if isinstance(expr, Sum | Integral) and not any(each.has(unknown) for each in expr.limits):
        body, *limit = outermost(expr)
        coefficient, rest = (
            S.Zero if part == 0 else bound(type(expr), part, tuple(limit))
            for part in linear_parts(body, unknown)
        )
        return coefficient, rest
    if isinstance(expr, Piecewise) and not any(test.has(unknown) for _, test in expr.args):
        tests = [test for _, test in expr.args]
        sides = zip(*(linear_parts(value, unknown) for value, _ in expr.args), strict=True)
        coefficient, rest = (
            branched(*zip(side, tests, strict=True)) if any(v != 0 for v in side) else S.Zero
            for side in sides
        )
        return coefficient, rest
    raise SymactError(f"{text(expr)[:120]} is not linear in {text(unknown)}")


def discounting(growth: Expr, year: Symbol, first: Expr) -> Expr:
    """The product of 1/growth from the year `first` to `year`."""
    if not growth.has(year):
        return (1 / growth) ** (year - first + 1)
    index = fresh("jh", growth, first)
    return bound(Product, 1 / substituted(growth, {year: index}), (index, first, year))


def total_to(flow: Expr, year: Symbol, first: Expr) -> Expr:
    """The sum of `flow` from the year `first` to `year`."""
    index = fresh("kh", flow, first)
    return S.Zero if flow == 0 else summed(substituted(flow, {year: index}), index, first, year)
