"""Putting one side of an earlier result for the other, wherever it fits."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import combinations, islice

from sympy import Basic, Derivative, Dummy, Expr, Integral, Limit, Max, Piecewise, Subs, Wild, oo
from sympy.concrete.expr_with_limits import ExprWithLimits

from symact.notation.conditions import whole
from symact.notation.operations import at_most, bound, outermost, smaller
from symact.notation.quantity import Quantity
from symact.notation.substitution import substituted
from symact.notation.variables import fresh

_MAX_GROUPS = 200  # ways to pick the terms or factors that might make up the pattern


@dataclass(frozen=True)
class Instance:
    """The `values` of the result's variables, at a place where `context` holds."""

    values: dict[Basic, Basic]
    context: tuple[Basic, ...]


@dataclass
class Rewriter:
    pattern: Expr
    replacement: Expr
    general: frozenset[Basic]  # the variables that may take any value
    trusted: bool  # whether the new line goes unproved
    instances: list[Instance] = field(default_factory=list)

    def __call__(self, expr: Basic, context: tuple[Basic, ...] = ()) -> Basic:
        for part, rest in self._groups(expr):
            if (values := self._match(part)) is not None:
                self.instances.append(Instance(values, context))
                found = substituted(self.replacement, values)
                return expr.func(found, *(self(r, context) for r in rest)) if rest else found
        if isinstance(expr, ExprWithLimits):
            return self._within_range(expr, context)
        if isinstance(expr, Derivative) and not self.trusted:
            return Derivative(self(expr.expr, context), *expr.variables)
        # An equation at one point says nothing about a derivative or a limit there.
        if isinstance(expr, Quantity | Derivative | Limit | Subs | Piecewise) or not expr.args:
            return expr
        return expr.func(*(self(argument, context) for argument in expr.args))

    def _groups(self, expr: Basic) -> Iterator[tuple[Basic, list[Basic]]]:
        """`expr`, and then some of its terms or factors, each time with the others."""
        yield expr, []
        if (expr.is_Add or expr.is_Mul) and type(expr) is type(self.pattern):
            for group in islice(combinations(expr.args, len(self.pattern.args)), _MAX_GROUPS):
                yield expr.func(*group), [part for part in expr.args if part not in group]

    def _match(self, expr: Basic) -> dict[Basic, Basic] | None:
        if expr == self.pattern:
            return {}
        if type(expr) is not type(self.pattern) or self.pattern.has(ExprWithLimits, Subs, Limit):
            return None
        wilds = {symbol: Wild(f"{symbol}_") for symbol in self.general}
        found = expr.match(self.pattern.xreplace(wilds)) or {}
        values = {symbol: found[wild] for symbol, wild in wilds.items() if wild in found}
        formulas = all(isinstance(value, Expr) for value in values.values())
        return values if formulas and substituted(self.pattern, values) == expr else None

    def _within_range(self, expr: Expr, context: tuple[Basic, ...]) -> Basic:
        """The index goes in disguise, so that it is not taken for a variable of the result.

        The disguise has no range by its name.
        """
        body, index, low, high = outermost(expr)
        mask, first, last = Dummy("index"), low, high
        if isinstance(expr, Integral) and high is not oo and low is not -oo:
            first, last = smaller(low, high), Max(low, high, evaluate=False)
        known = [] if low is -oo else [at_most(first, mask)]
        known += [] if high is oo else [at_most(mask, last)]
        known += [] if low is -oo or isinstance(expr, Integral) else [whole(mask - low)]
        found = self(substituted(body, {index: mask}), (*context, *known))
        name = index if index not in found.free_symbols else fresh("jkhtsu", found)
        return bound(type(expr), substituted(found, {mask: name}), (name, low, high))
