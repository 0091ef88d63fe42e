"""Givens that list yearly rates, as a table: for what can be computed but not reduced."""

from dataclasses import replace
from itertools import product
from typing import Any

from sympy import Expr, S

from symact.basis.fractional import constant_force, udd
from symact.basis.table import LifeTable
from symact.finding.problems.ages import ages_in, is_only_an_age
from symact.finding.problems.givens import Given
from symact.finding.problems.problem import Problem, counts_in
from symact.notation.selection import select
from symact.notation.symbols.survival import p, q
from symact.notation.variables import AGES

_EXTREMES = ([0.999, 1], [*[0.001] * 100, 0.999, 1])


def _rate(given: Given) -> tuple[Expr, Expr] | None:
    """The age and its q, if that is what the given states."""
    number, symbol = given.left.as_coeff_Mul()
    if not (isinstance(symbol, p | q) and isinstance(age := symbol.args[0], Expr)):
        return None
    if symbol != type(symbol)(age) or not (value := given.right / number).is_Rational:
        return None
    return age, value if isinstance(symbol, q) else 1 - value


def on_tables(problem: Problem) -> list[list[Problem]]:
    """Sets of problems, each of which gives the answer if all its members agree.

    The first has a table that refuses other ages. The second goes on with the heaviest and the
    lightest mortality. Both try two ways to fill in the years, unless one is given.
    """
    stated = {given: rate for given in problem.givens if (rate := _rate(given))}
    rates, formulas = dict(stated.values()), problem.formulas
    is_sound = len(rates) == len(stated) and all(0 <= rate <= 1 for rate in rates.values())
    if not rates or not is_sound or problem.hypotheses.law is not None:
        return []
    if any(formula.has(select) or counts_in(formula) for formula in formulas):
        return []
    letters = set().union(*(age.free_symbols for age in rates))
    for name in letters:
        is_shared = all(name in age.free_symbols for each in formulas for age in ages_in(each))
        if not (is_shared and name.name in AGES and all(is_only_an_age(name, f) for f in formulas)):
            return []
    origin = dict.fromkeys(letters, S(50))  # where in the table they stand makes no difference
    rates = {age.xreplace(origin): rate for age, rate in rates.items()}
    ages = sorted(rates) if len(letters) < 2 else [S.Half]
    if any(rates.get(age) == 1 for age in ages[:-1]):
        return []
    if not ages[0].is_Integer or ages != [ages[0] + n for n in range(len(ages))]:
        return []
    rest = replace(problem, givens=tuple(g for g in problem.givens if g not in stated)).at(origin)
    own, listed = problem.hypotheses.fractional, [rates[age] for age in ages]

    def on(later: list[Any], fractional: Any) -> Problem:
        table = LifeTable(q=[*listed, *later], start=ages[0], close="open")
        hypotheses = replace(rest.hypotheses, law=table, fractional=own or fractional)
        return replace(rest, hypotheses=hypotheses)

    ends = [[[]], _EXTREMES] if listed[-1] < 1 else [[[]]]
    return [
        list(dict.fromkeys(on(*pair) for pair in product(e, (udd, constant_force)))) for e in ends
    ]
