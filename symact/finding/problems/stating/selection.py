"""Givens about select lives: those that hold at every age, and those beside an ultimate table."""

from dataclasses import replace
from itertools import product
from typing import Any

from sympy import Add, Expr, S, ceiling, oo

from symact.basis.basis import Basis
from symact.basis.select import SelectLaw
from symact.errors import NotDeterminedError, SymactError
from symact.finding.problems.givens import General, Given
from symact.finding.problems.stating.laws import bounds_of
from symact.notation.conditions import Law, select_period
from symact.notation.selection import attained, entry_of, select
from symact.notation.substitution import substituted
from symact.notation.symbols.survival import mu, p, q
from symact.notation.variables import s
from symact.proof.samples import needs_survival
from symact.syntax.text import text


def is_about_selection(general: General) -> bool:
    return any(general.variable in life.free_symbols for life in general.given.left.atoms(select))


def at_each_entry(target: Expr, items: list[Any]) -> list[Any]:
    """Such as q([x]) == 0.7*q(x) for all x, at the ages at selection that the problem has."""
    generals = [e for e in items if isinstance(e, General) and is_about_selection(e)]
    sides = (side for e in items if isinstance(e, Given) for side in (e.left, e.right))
    entries = {life.args[0] for formula in (target, *sides) for life in formula.atoms(select)}
    found = [each for each in items if each not in generals]
    for entry, left in product(
        sorted(entries, key=str), dict.fromkeys(g.given.left for g in generals)
    ):
        own = [g for g in generals if g.given.left == left and _covers(g, entry)]
        if not own:
            raise NotDeterminedError(f"{text(left)} is not given for lives selected at {entry}")
        found += [
            replace(g.given.at({g.variable: entry}), typed=f"{g.given} at {entry}") for g in own
        ]
    return found


def _covers(general: General, entry: Expr) -> bool:
    return all(substituted(c, {general.variable: entry}) is S.true for c in general.conditions)


def with_select_law(items: list[Any], basis: Basis) -> tuple[list[Any], Basis]:
    """mu([x]+s) == f(s)*mu(x + s) for s <= r makes a select law of the ultimate one."""
    laws = [e for e in (*items, basis.survival) if isinstance(e, Law)]
    for each in (e for e in items if isinstance(e, General) and isinstance(e.given.left, mu)):
        age, since = Add(*each.given.left.args), each.variable
        if len(laws) != 1 or (entry := entry_of(age)) is None or age != select(entry) + since:
            continue
        start, end, _, _ = bounds_of(each)
        factor = each.given.right / mu(entry + since)
        if start != 0 or end is oo or entry in factor.free_symbols or needs_survival(factor):
            raise SymactError(f"{each} must read like mu([x]+s) == 0.9*mu(x + s) for s < 2")
        law = SelectLaw(laws[0], end, factor.xreplace({since: s}))
        rest = [other for other in items if other not in (each, laws[0])]
        return [law, *rest], Basis(i=basis.i, fractional=basis.fractional)
    return items, basis


def beside_ultimate(items: list[Any], basis: Basis) -> tuple[list[Any], Basis, Law | None]:
    """If givens tell select lives from those of a table, the table gives only ultimate values.

    Unless it is stated, the select period ends with the last year that a given speaks of.
    """
    laws = [e for e in (*items, basis.survival) if isinstance(e, Law)]
    tables = [law for law in laws if not isinstance(law, select_period)]
    rates = (e.left.args for e in items if isinstance(e, Given) and isinstance(e.left, p | q))
    since = [attained(w) - entry + t for w, t, *_ in rates if (entry := entry_of(w)) is not None]
    if len(tables) != 1 or tables[0].select_period != 0 or tables[0].free_symbols:
        return items, basis, None
    if len(laws) == 1 and not (since and all(each.is_Rational for each in since)):
        return items, basis, None
    period = [select_period(ceiling(max(since)))] if len(laws) == 1 else []
    rest = [*period, *(each for each in items if each != tables[0])]
    return rest, Basis(i=basis.i, fractional=basis.fractional), tables[0]
