"""A user's formula in age or time, with each of its breaks at a known place."""

from collections.abc import Iterator

from sympy import Abs, Basic, Expr, Max, Min, Rel, S, Symbol, ceiling, floor, log

from symact.errors import SymactError
from symact.notation.differentiation import Differentiator, as_branches
from symact.notation.operations import at_most, below, rebuilt, replaced
from symact.syntax.text import text


def with_plain_breaks(expr: Basic, x: Symbol) -> Basic:
    """Each test of x as `x < place` or `place <= x`, so that a break belongs to what follows."""
    if not expr.has(x) or expr == x:
        return expr
    if isinstance(expr, Min | Max | Abs):
        return with_plain_breaks(as_branches(expr), x)
    if isinstance(expr, floor | ceiling):
        if not (expr.args[0] - x).is_Integer:
            raise SymactError(f"{text(expr)}: steps must be whole years, as in floor({x.name})")
        return floor(x) + expr.args[0] - x + int(isinstance(expr, ceiling))
    if not isinstance(expr, Rel):
        return rebuilt(expr, [with_plain_breaks(part, x) for part in expr.args])
    if expr.rel_op in ("==", "!="):  # one point changes no integral
        return S(expr.rel_op == "!=")
    found = root(expr.lhs - expr.rhs, x)
    if found is None:
        raise SymactError(f"cannot tell where {text(expr)} turns; write it as {x.name} < a number")
    place, rising = found
    return below(x, place) if rising == ("<" in expr.rel_op) else at_most(place, x)


def root(gap: Expr, x: Symbol) -> tuple[Expr, bool] | None:
    """Where a line, or a constant plus an exponential, is 0, and whether it rises there."""
    derivative = Differentiator({x: S.One})
    pace, opening = derivative(gap), replaced(gap, {x: S.Zero})
    if not pace.has(x):
        return (-opening / pace, bool(pace > 0)) if pace.is_number and pace != 0 else None
    constant, moving = gap.as_independent(x, as_Add=True)
    growth, size = derivative(moving) / moving, opening - constant
    if not (growth.is_number and size.is_number and (constant / size).is_negative):
        return None
    return log(-constant / size) / growth, bool(growth * size > 0)


def tests_of(expr: Basic, x: Symbol) -> Iterator[tuple[Rel, Expr]]:
    """The tests in a formula with plain breaks, each with its place."""
    if isinstance(expr, Rel) and x in expr.args:
        yield expr, expr.lhs if expr.rhs == x else expr.rhs
    else:
        yield from (pair for part in expr.args for pair in tests_of(part, x))


def breaks(expr: Basic, x: Symbol) -> tuple[Expr, ...]:
    return tuple(dict.fromkeys(place for _, place in tests_of(expr, x)))


def beside(expr: Expr, x: Symbol, place: Expr, after: bool) -> Expr:
    """`expr` on one side of a break, without the tests that are settled there."""
    settled = {}
    for test, other in tests_of(expr, x):
        gap = other - place
        if gap == 0 or (gap.is_number and bool(gap < 0) == after):
            holds_before = test.rel_op in (("<", "<=") if test.lhs == x else (">", ">="))
            settled[test] = S(holds_before != after)
    return replaced(expr, settled)
