"""Derivatives of explicit formulas, branch by branch, without SymPy's simplification."""

from collections.abc import Mapping

import sympy
from sympy import Abs, Add, Basic, Expr, Max, Min, Mul, Piecewise, Pow, S, exp, log
from sympy.concrete.expr_with_limits import ExprWithLimits

from symact.errors import SymactError
from symact.limits import tick
from symact.notation.nodes.lookup import First, Lookup
from symact.notation.operations import at_most, branched, outermost, when
from symact.notation.variables import RateAlias, i


class NoDerivative(SymactError):
    """No rule gives this derivative."""


class Differentiator:
    """The rate of change of formulas whose variables move at `speeds`, between their breaks."""

    def __init__(self, speeds: Mapping[Basic, Expr]) -> None:
        self.speeds = speeds
        self._found: dict[Basic, Expr] = {}

    def __call__(self, expr: Basic) -> Expr:
        if expr not in self._found:
            tick()
            still = expr.free_symbols.isdisjoint(self.speeds)
            self._found[expr] = S.Zero if still else self.of(expr)
        return self._found[expr]

    def of(self, expr: Expr) -> Expr:
        if isinstance(expr, RateAlias):
            return self(expr.in_terms_of(i))
        if expr.is_Symbol:
            return self.speeds[expr]
        if isinstance(expr, sympy.floor | sympy.ceiling | Lookup | First):
            return S.Zero
        if isinstance(expr, Min | Max | Abs):
            return self(as_branches(expr))
        if isinstance(expr, Piecewise):
            derivatives = [(self(value), test) for value, test in expr.args]
            level = all(derivative == 0 for derivative, _ in derivatives)
            return S.Zero if level else branched(*derivatives)
        if isinstance(expr, ExprWithLimits):
            body, _, *ends = outermost(expr)
            if all(self(part) == 0 for part in (body, *ends)):
                return S.Zero
        if isinstance(expr, Add):
            return Add(*map(self, expr.args))
        if isinstance(expr, Mul):
            rests = (expr.args[:n] + expr.args[n + 1 :] for n in range(len(expr.args)))
            moving = zip(map(self, expr.args), rests, strict=True)
            return Add(*(Mul(derivative, *rest) for derivative, rest in moving if derivative != 0))
        return self._of_function(expr)

    def _of_function(self, expr: Expr) -> Expr:
        if isinstance(expr, Pow):
            (base, power), (rise, growth) = expr.args, map(self, expr.args)
            by_base = S.Zero if rise == 0 else power * base ** (power - 1) * rise
            return by_base + (S.Zero if growth == 0 else expr * log(base) * growth)
        if isinstance(expr, exp | log | sympy.erf):
            return expr.fdiff() * self(expr.args[0])
        raise NoDerivative(f"no rule gives the derivative of {expr}")


def as_branches(expr: Expr) -> Expr:
    """A Min, Max or Abs as a Piecewise."""
    first, *rest = expr.args
    if isinstance(expr, Abs):
        return when(at_most(S.Zero, first), first, -first)
    other = rest[0] if len(rest) == 1 else type(expr)(*rest, evaluate=False)
    low, high = (first, other) if isinstance(expr, Min) else (other, first)
    return when(at_most(low, high), first, other)


def is_unbroken(expr: Basic, variable: Basic) -> bool:
    """Whether a formula is sure to have no step or kink, so that its derivative tells its shape."""
    if not expr.args or not expr.has(variable) or expr == variable:
        return True
    is_smooth = isinstance(expr, Add | Mul | Pow | exp | log)
    return is_smooth and all(is_unbroken(part, variable) for part in expr.args)
