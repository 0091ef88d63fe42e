"""What a formula is worth an instant after a time, where it may have a step."""

from collections.abc import Callable

from sympy import And, Basic, Dummy, Eq, Expr, Ne, Or, Rel, S, ceiling, floor

from symact.notation.differentiation import Differentiator, NoDerivative
from symact.notation.operations import at_most, below, rebuilt, round_down, round_up, when
from symact.notation.quantity import Quantity


def just_after(formula: Callable[[Expr], Expr], time: Expr) -> Expr:
    instant = Dummy("instant")

    def lean(expr: Expr) -> Expr:
        try:
            return limit(Differentiator({instant: S.One})(expr))
        except NoDerivative:
            return S.Zero

    def limit(expr: Basic) -> Basic:
        if not expr.has(instant):
            return expr
        if expr == instant:
            return S.Zero
        if isinstance(expr, floor | ceiling):
            value, derivative = limit(expr.args[0]), lean(expr.args[0])
            if isinstance(expr, floor):
                return when(below(derivative, S.Zero), round_up(value) - 1, round_down(value))
            return when(below(S.Zero, derivative), round_down(value) + 1, round_up(value))
        if not isinstance(expr, Rel) or any(side.is_infinite for side in expr.args):
            return rebuilt(expr, list(map(limit, expr.args)))
        low, high = expr.args if isinstance(expr, Eq | Ne) else (expr.lts, expr.gts)
        a, b, derivative = limit(low), limit(high), lean(high - low)
        if isinstance(expr, Eq | Ne):
            return (And if isinstance(expr, Eq) else Or)(expr.func(a, b), expr.func(derivative, 0))
        at_a_tie = (at_most if "=" in expr.rel_op else below)(S.Zero, derivative)
        if at_a_tie is S.true or at_a_tie is S.false:
            return at_most(a, b) if at_a_tie else below(a, b)
        return Or(below(a, b), And(at_most(a, b), at_a_tie))

    return limit(_unfolded(formula(time + instant), instant))


def _unfolded(expr: Basic, instant: Expr) -> Basic:
    """Steps hide in the definitions of symbols."""
    if not expr.args or not expr.has(instant):
        return expr
    if isinstance(expr, Quantity) and expr.defined != expr:
        return _unfolded(expr.defined, instant)
    return rebuilt(expr, [_unfolded(part, instant) for part in expr.args])
