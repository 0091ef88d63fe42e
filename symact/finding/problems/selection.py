"""Givens about select lives: those that hold at every age, and those beside an ultimate table."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from sympy import Expr, ceiling

from symact.basis.basis import Basis
from symact.finding.problems.givens import General, Given
from symact.notation.conditions import Law, select_period
from symact.notation.selection import attained, entry_of, select
from symact.notation.symbols.survival import p, q


def is_about_selection(general: General) -> bool:
    return any(general.variable in life.free_symbols for life in general.given.left.atoms(select))


def at_each_entry(general: General, target: Expr, items: list[Any]) -> Iterator[Given]:
    """Such as q([x]) == 0.7*q(x) for all x, at the ages at selection that the problem has."""
    sides = (side for e in items if isinstance(e, Given) for side in (e.left, e.right))
    entries = {life.args[0] for formula in (target, *sides) for life in formula.atoms(select)}
    for entry in sorted(entries, key=str):
        values = {general.variable: entry}
        if all(c.subs(values) == True for c in general.conditions):  # noqa: E712
            yield replace(general.given.at(values), typed=f"{general.given} at {entry}")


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
