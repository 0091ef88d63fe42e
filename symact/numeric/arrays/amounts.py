"""Sums insured and other amounts that differ from row to row.

A symbol that is linear in them needs no table with an axis for each: its values at 0 and at one
other point of each amount give it everywhere.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np
import sympy
from sympy import Basic, Dummy, Expr, Symbol
from sympy.concrete.expr_with_limits import ExprWithLimits

from symact.notation.quantity import Quantity
from symact.notation.substitution import substituted
from symact.notation.variables import AGES, DURATIONS, WHOLE, i
from symact.numeric.arrays import bounded
from symact.numeric.arrays.bounded import Bounded, Code
from symact.numeric.arrays.rows import Rows

_PROBE = 2.0**30  # so large that what does not depend on the amount costs it no digits


def linear_where_possible(code: Code, symbol: Quantity, compile: Callable[[Expr], Code]) -> Code:
    free = (name for name in symbol.free_symbols - {i} if not isinstance(name, Dummy))
    names = sorted((n for n in free if n.name not in AGES | WHOLE | DURATIONS), key=str)
    if not names:
        return code

    @cache
    def code_for(varying: tuple[Symbol, ...]) -> Code:
        amounts: list[Symbol] = []
        for name in varying:
            amounts += [name] * (_degree(symbol, frozenset([*amounts, name]), {}) <= 1)
        return _from_probes(symbol, amounts, compile) if amounts else code

    def linear(rows: Rows) -> Bounded:
        varying = (n for n in names if rows.columns[n].ndim and n not in rows.own)
        return code_for(tuple(varying))(rows)

    return linear


def _from_probes(symbol: Expr, amounts: list[Symbol], compile: Callable[[Expr], Code]) -> Code:
    def probe(raised: Symbol | None) -> Code:
        masks = {name: Dummy(name.name) for name in amounts}  # its own, and so its own tables
        fixed = {masks[name]: np.float64(_PROBE * (name == raised)) for name in amounts}
        code = compile(substituted(symbol, masks))
        return lambda rows: code(replace(rows, columns={**rows.columns, **fixed}))

    at_zero, probes = probe(None), {name: probe(name) for name in amounts}

    def from_probes(rows: Rows) -> Bounded:
        terms = [base := at_zero(rows)]
        for name, code in probes.items():
            rise = bounded.add([code(rows), base._replace(value=-base.value)])
            terms.append(bounded.multiply([rise, Bounded(rows.columns[name] / _PROBE)]))
        return bounded.add(terms)

    return from_probes


def _degree(expr: Basic, names: frozenset[Basic], known: dict[Basic, float]) -> float:
    """As a polynomial in the names together; infinite if it is none, or a condition holds one."""
    if names.isdisjoint(expr.free_symbols):
        return 0
    if expr not in known:
        known[expr] = _degree_by_parts(expr, lambda part: _degree(part, names, known))
    return known[expr]


def _degree_by_parts(expr: Basic, degree: Callable[[Basic], float]) -> float:
    if expr.is_Symbol:
        return 1
    if expr.is_Add or expr.is_Mul:
        return (max if expr.is_Add else sum)(map(degree, expr.args))
    if isinstance(expr, Quantity) and expr.computed != expr:
        values, tests = [expr.computed], expr.conditions()
    elif isinstance(expr, sympy.Piecewise):
        values, tests = ([pair[place] for pair in expr.args] for place in (0, 1))
    elif isinstance(expr, ExprWithLimits) and not isinstance(expr, sympy.Product):
        values, tests = [expr.function], [part for limit in expr.limits for part in limit]
    else:
        return math.inf
    return math.inf if any(map(degree, tests)) else max(map(degree, values))
