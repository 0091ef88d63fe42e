"""What can be told of a formula along an index from its structure alone."""

from functools import lru_cache

import sympy
from sympy import Abs, Add, Basic, Expr, Max, Min, Mul, Poly, Pow, Rel, S, Symbol, exp, log

from symact.notation.differentiation import Differentiator, NoDerivative
from symact.notation.nodes.system import Node
from symact.notation.operations import outermost, rebuilt
from symact.notation.quantity import Quantity
from symact.notation.substitution import substituted

STEPS = (sympy.floor, sympy.ceiling)
ELEMENTARY = (Add, Mul, Pow, exp, log, sympy.erf, Abs, Min, Max, sympy.Piecewise, *STEPS)
_CONDITIONS = (Rel, sympy.And, sympy.Or, sympy.Tuple)


class SampledDerivative(Node):
    """The derivative of args[0] along the index, known only through an enclosure."""


class _Along(Differentiator):
    def __init__(self, index: Symbol) -> None:
        super().__init__({index: S.One})
        self.index = index

    def of(self, expr: Expr) -> Expr:
        if isinstance(expr, sympy.Integral):
            body, inner, *ends = outermost(expr)
            if inner == self.index or self.index not in body.free_symbols:
                moving = ((sign, end) for sign, end in zip((-1, 1), ends, strict=True) if self(end))
                return Add(*(s * self(end) * substituted(body, {inner: end}) for s, end in moving))
        try:
            return super().of(expr)
        except NoDerivative:
            return SampledDerivative(expr)


@lru_cache(maxsize=1024)
def derivative_along(expr: Expr, index: Symbol) -> Expr:
    """Between the edges of `expr`."""
    return _Along(index)(expr)


def is_line(expr: Basic, index: Symbol) -> bool:
    moving = [part for part in expr.args if index in part.free_symbols]
    if expr.is_Add or (expr.is_Mul and len(moving) == 1):
        return all(is_line(part, index) for part in moving)
    return expr == index or index not in expr.free_symbols


def is_elementary(expr: Basic, index: Symbol) -> bool:
    """Whether the index stands in no symbol, sum or integral."""
    if expr == index or index not in expr.free_symbols:
        return True
    known = isinstance(expr, ELEMENTARY + _CONDITIONS)
    return known and all(is_elementary(part, index) for part in expr.args)


@lru_cache(maxsize=256)
def trend(expr: Basic, index: Symbol) -> Basic:
    """`expr` without the steps of its floors."""
    if not expr.args or index not in expr.free_symbols:
        return expr
    parts = [trend(part, index) for part in expr.args]
    return parts[0] if isinstance(expr, STEPS) else rebuilt(expr, parts)


def has_steps(expr: Basic, index: Symbol) -> bool:
    return any(index in step.free_symbols for step in expr.atoms(*STEPS))


def in_factors(formula: Basic, index: Symbol) -> Basic:
    """No enclosure settles near a repeated root of a polynomial that is multiplied out."""
    sums = [part for part in formula.atoms(Add) if _is_multiplied_out(part, index)]
    if all(is_line(part, index) or Poly(part, index).is_sqf for part in sums):
        return formula
    return formula.xreplace({part: sympy.factor(part) for part in sums})


def _is_multiplied_out(total: Expr, index: Symbol) -> bool:
    powers = (term.as_coeff_Mul()[1].as_base_exp() for term in total.args if not term.is_Rational)
    return all(base == index and power.is_Integer and 0 < power <= 20 for base, power in powers)


def written_out(expr: Basic, index: Symbol) -> Basic:
    """With the definition in place of each symbol that stands for a line."""
    if is_elementary(expr, index):
        return expr
    if isinstance(expr, Quantity) and expr.computed != expr:
        found = written_out(expr.computed, index)
        return found if is_line(found, index) else expr
    is_plain = expr.is_Add or expr.is_Mul
    return rebuilt(expr, [written_out(part, index) for part in expr.args]) if is_plain else expr


def _is_size_of_ratio(expr: Basic, index: Symbol) -> bool:
    inner = (part for part in expr.atoms(exp, log) if part.has(index))
    return isinstance(expr, Abs) and not any(inner)


def is_monotone(expr: Basic, index: Symbol) -> bool:
    """Between poles: a line, a ratio of two lines, or an exponential or logarithm of one."""
    moving = [part for part in expr.args if index in part.free_symbols]
    if expr.is_Mul and len(moving) == 2:
        bases, powers = zip(*(part.as_base_exp() for part in moving), strict=True)
        lines = (base.args[0] if isinstance(base, Abs) else base for base in bases)
        return set(powers) == {1, -1} and all(is_line(line, index) for line in lines)
    is_power = expr.is_Pow and (expr.exp == -1 or moving == [expr.exp])
    keeps = is_power or isinstance(expr, Add | Mul | exp | log) or _is_size_of_ratio(expr, index)
    return is_line(expr, index) or (keeps and len(moving) == 1 and is_monotone(moving[0], index))
