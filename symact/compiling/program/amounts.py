"""Where an amount or a discount factor that varies with time changes its form."""

import math

import sympy
from sympy import Basic, Expr

from symact.compiling.commutation.symbols import DATE, Irreducible, linear
from symact.notation.nodes.lookup import Lookup
from symact.notation.operations import distinct_parts

_MONTHS = 12


def is_regular(amounts: list[Expr], m: int) -> bool:
    """Whether the amounts are smooth from each date of the grid up to the next."""
    try:
        cells = cells_of(amounts)
    except Irreducible:
        return False
    parts = [part for amount in amounts for part in distinct_parts(amount) if part.has(DATE)]
    tests = [part for part in parts if isinstance(part, sympy.Rel)]
    from_right = all(("=" in test.rel_op) == test.gts.has(DATE) for test in tests)
    steps = (linear(part.args[0], DATE) for part in parts if isinstance(part, sympy.floor))
    rising = all(line and line[0] > 0 for line in steps)
    return (
        m % cells == 0 and from_right and rising and not any(a.has(sympy.ceiling) for a in amounts)
    )


def cells_of(amounts: list[Expr]) -> int:
    """The periods a year within which the amounts are polynomials times exponentials."""
    cells = math.lcm(*(_shape(amount)[0] for amount in amounts))
    if cells > _MONTHS:
        raise Irreducible("an amount changes its form more often than monthly")
    return cells


def _shape(expr: Basic) -> tuple[int, float]:
    """The periods a year of its steps, and its degree between them: infinite for an exponential."""
    if not expr.has(DATE) or expr == DATE:
        return 1, int(expr == DATE)
    shapes = [_shape(part) for part in expr.args]
    cells, degrees = math.lcm(*(n for n, _ in shapes)), [degree for _, degree in shapes]
    if not any(degrees):
        return cells, 0
    if expr.is_Add or expr.is_Mul or isinstance(expr, sympy.Piecewise | sympy.Tuple):
        return cells, (sum if expr.is_Mul else max)(degrees)
    if isinstance(expr, sympy.Pow) and expr.exp.is_Integer and expr.exp > 0:
        return cells, degrees[0] * int(expr.exp)
    if isinstance(expr, sympy.exp | sympy.Pow) and degrees[-1] == 1 and not any(degrees[:-1]):
        return cells, math.inf
    is_test = isinstance(expr, sympy.Rel) and expr.rel_op not in ("==", "!=")
    if (is_test or isinstance(expr, sympy.floor | sympy.ceiling)) and not isinstance(expr, Lookup):
        line = linear(expr.lhs - expr.rhs if is_test else expr.args[0], DATE)
        if line is not None and line[0].is_Rational and line[1].is_Rational:
            turn = (line[1] / line[0]).q
            return turn if is_test else math.lcm(turn, abs(line[0].p)), 0
    raise Irreducible("an amount in an integral is no polynomial or exponential between its steps")
