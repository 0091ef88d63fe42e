"""The joint survival function of two lifetimes, from the formula that is given."""

from contextlib import suppress
from typing import Any

from sympy import (
    Abs,
    Basic,
    Dummy,
    Expr,
    Integral,
    Limit,
    Max,
    Min,
    Rel,
    S,
    Tuple,
    oo,
)
from sympy.core.function import AppliedUndef

from symact.basis.integration import accumulated
from symact.basis.pieces import with_plain_breaks
from symact.errors import SymactError
from symact.notation.differentiation import as_branches, is_unbroken
from symact.notation.operations import branched, rebuilt, replaced
from symact.notation.substitution import substituted
from symact.notation.variables import s, t, x, y
from symact.syntax.formulas import read_formula


def sided(expr: Basic, first_is_earlier: bool) -> Basic:
    """A formula in s and t, as it is on one side of the diagonal."""
    if not expr.args:
        return expr
    if isinstance(expr, Min | Max | Abs):
        return sided(as_branches(expr), first_is_earlier)
    found = rebuilt(expr, [sided(part, first_is_earlier) for part in expr.args])
    if isinstance(found, Rel) and (lean := _lean(found.lhs - found.rhs)):
        return found.func(-lean if first_is_earlier else lean, 0)
    return found


def _lean(gap: Expr) -> int:
    """For a difference f(s) - f(t), the way that f moves, if that is known. Otherwise 0."""
    of_t, of_s = gap.expand().as_independent(s, as_Add=True)
    if not is_unbroken(gap, s) or of_s.has(t) or (of_s.subs(s, t) + of_t).expand() != 0:
        return 0
    derivative = of_s.diff(s).subs(s, Dummy(positive=True))
    return 1 if derivative.is_positive else -1 if derivative.is_negative else 0


def _without_other_lines(found: Expr) -> Expr:
    """A kink along a curve has a probability of its own, followed only on the diagonal."""
    tests = (test for side in (True, False) for test in sided(found, side).atoms(Rel))
    if any(test.has(s) and test.has(t) for test in tests):
        raise SymactError(
            "JointLaw: a survival function or a cdf may change its form only where s == t, or at "
            "a fixed time; for other regions, give the density"
        )
    return found


def survival_from(given: dict[str, Any], ends: Tuple) -> Expr:
    named = [
        (kind, read_formula(value, f"JointLaw: {kind}"))
        for kind, value in given.items()
        if value is not None
    ]
    if len(named) != 1:
        raise SymactError("JointLaw: give one of survival, cdf and density")
    kind, found = named[0]
    if found.has(AppliedUndef):
        raise SymactError(
            "JointLaw: the formula may have parameters, but no unspecified function; "
            "JointLaw() stands for any law"
        )
    if found.has(x, y):
        raise SymactError("JointLaw: write the two lifetimes as s and t")
    if kind == "survival":
        return _without_other_lines(found)
    if kind == "cdf":
        margins = (
            found.limit(v, oo) if e is oo else substituted(found, {v: e})
            for v, e in zip((s, t), ends, strict=True)
        )
        found = 1 - sum(margins) + found
        if found.has(Limit):
            raise SymactError(
                "JointLaw: the margins of this cdf were not found; give the survival function"
            )
        return _without_other_lines(found)
    for variable, end in zip((t, s), ends.args[::-1], strict=True):
        found = _tail(found, variable, end)
    return found


def _tail(body: Expr, variable: Expr, end: Expr) -> Expr:
    """The integral from the variable to its limit."""
    u, far = Dummy("u"), Dummy("far")
    found = accumulated(
        with_plain_breaks(replaced(body, {variable: u}), u), u, variable, far if end is oo else end
    )
    if found.has(Integral):
        raise SymactError(
            "JointLaw: this density has no simple integral; give its survival function"
        )
    return _far_out(found, far) if end is oo else found


def _far_out(expr: Expr, far: Expr) -> Expr:
    """The limit as `far` grows, branch by branch."""

    def settled(part: Basic) -> Basic:
        if not part.has(far) or part == far:
            return part
        if isinstance(part, Min | Max):
            return settled(as_branches(part))
        found = rebuilt(part, [settled(each) for each in part.args])
        if isinstance(found, Rel) and (lean := (found.lhs - found.rhs).diff(far)).is_nonzero:
            return found.func(lean, 0)
        return found

    def limit(part: Expr) -> Expr:
        if not part.has(far):
            return part
        if part.is_Piecewise:
            return branched(*((limit(value), test) for value, test in part.args))
        if part.is_Add or (part.is_Mul and sum(each.has(far) for each in part.args) == 1):
            return part.func(*map(limit, part.args))
        times = {name: Dummy(positive=True) for name in (s, t)}
        with suppress(NotImplementedError, ValueError, TypeError):
            found = part.xreplace(times).limit(far, oo)
            if not found.has(Limit, oo, -oo, S.NaN, S.ComplexInfinity):
                return found.xreplace({mask: name for name, mask in times.items()})
        raise SymactError(
            "JointLaw: the tail of this density was not found; give its survival function"
        )

    return limit(settled(expr))
