"""Putting one side of an earlier result for the other, wherever it fits."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from sympy import (
    Basic,
    Derivative,
    Dummy,
    Expr,
    Integral,
    Limit,
    Max,
    Piecewise,
    Subs,
    Symbol,
    Wild,
    oo,
)
from sympy.concrete.expr_with_limits import ExprWithLimits

from symact.notation.conditions import whole
from symact.notation.operations import at_most, bound, outermost, smaller, with_other_indices
from symact.notation.quantity import Quantity
from symact.notation.variables import fresh


@dataclass(frozen=True)
class Instance:
    """The `values` of the result's variables, at a place where `context` holds."""

    values: dict[Basic, Basic]
    context: tuple[Basic, ...]


@dataclass
class Rewriter:
    pattern: Expr
    replacement: Expr
    general: frozenset[Symbol]  # the variables that may take any value
    instances: list[Instance] = field(default_factory=list)

    def __call__(self, expr: Basic, context: tuple[Basic, ...] = ()) -> Basic:
        for values in self._matches(expr):
            self.instances.append(Instance(values, context))
            taken = set().union(*(value.free_symbols for value in values.values()))
            return with_other_indices(self.replacement, taken).subs(values, simultaneous=True)
        if isinstance(expr, ExprWithLimits):
            return self._within_range(expr, context)
        # An equation at one point says nothing about a derivative or a limit there.
        if isinstance(expr, Quantity | Derivative | Limit | Subs | Piecewise) or not expr.args:
            return expr
        found = expr.func(*(self(argument, context) for argument in expr.args))
        alike = found == expr and type(expr) is type(self.pattern) and (expr.is_Add or expr.is_Mul)
        if alike and set(self.pattern.args) < set(expr.args):
            self.instances.append(Instance({}, context))
            return expr.func(self.replacement, *(set(expr.args) - set(self.pattern.args)))
        return found

    def _matches(self, expr: Basic) -> Iterator[dict[Basic, Basic]]:
        if expr == self.pattern:
            yield {}
        elif type(expr) is type(self.pattern) and not self.pattern.has(ExprWithLimits):
            wilds = {symbol: Wild(f"{symbol}_") for symbol in self.general}
            found = expr.match(self.pattern.xreplace(wilds)) or {}
            values = {symbol: found[wild] for symbol, wild in wilds.items() if wild in found}
            if (
                all(isinstance(v, Expr) for v in values.values())
                and self.pattern.xreplace(values) == expr
            ):
                yield values

    def _within_range(self, expr: Expr, context: tuple[Basic, ...]) -> Basic:
        """The index goes in disguise, so that it is not taken for a variable of the result."""
        body, index, low, high = outermost(expr)
        mask = Dummy(index.name)
        if isinstance(expr, Integral) and high is not oo and low is not -oo:
            low_end, high_end = smaller(low, high), Max(low, high, evaluate=False)
        else:
            low_end, high_end = low, high
        known = [] if low is -oo else [at_most(low_end, mask)]
        known += [] if high is oo else [at_most(mask, high_end)]
        known += [] if low is -oo or isinstance(expr, Integral) else [whole(mask - low)]
        found = self(body.subs(index, mask), (*context, *known))
        name = index if index not in found.free_symbols else fresh(index.name + "jus", found)
        return bound(
            type(expr), with_other_indices(found, {name}).xreplace({mask: name}), (name, low, high)
        )
