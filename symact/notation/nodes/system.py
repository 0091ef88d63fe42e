"""Differential equations as parts of formulas, for the evaluators to solve."""

import math
from collections.abc import Iterable, Iterator, Mapping
from itertools import product
from typing import Any, NamedTuple

from sympy import Add, Basic, Dummy, Expr, Min, Rational, S, Tuple, oo

from symact.caching import cached
from symact.notation.clock import Foldable
from symact.notation.conditions import TIME
from symact.notation.operations import integral
from symact.notation.quantity import Quantity


def unknown(place: int) -> Dummy:
    return Dummy("y", dummy_index=1000 + place)


class Term(NamedTuple):
    """A number times some inputs times some unknowns, in the derivative of the unknown `row`."""

    row: int
    number: Rational
    inputs: tuple[int, ...]
    unknowns: tuple[int, ...]


class Node(Expr):
    is_commutative = True
    is_number = False


class Intensity(Node):
    """args[0], which has no value below 0. The rest name the two states and the time."""


class System(Basic):
    """System(derivatives, initial values, jumps), in `unknown`s and TIME.

    Each derivative is a polynomial in the unknowns. A jump (time, row, amount) is added on arrival.
    """

    @classmethod
    def of(
        cls, derivatives: Iterable[Any], initial: Iterable[Any], jumps: Iterable[Any] = ()
    ) -> Any:
        return cls(Tuple(*derivatives), Tuple(*initial), Tuple(*(Tuple(*jump) for jump in jumps)))

    @cached
    def unknowns(self) -> list[Dummy]:
        return [unknown(place) for place in range(len(self.args[0]))]

    @property
    def free_symbols(self) -> set[Basic]:
        return set().union(*(part.free_symbols for part in self.args)) - {TIME, *self.unknowns}

    @cached
    def expanded(self) -> tuple[list[Expr], list[Term]]:
        """The distinct inputs, so that each is computed once, and the terms made of them."""
        inputs: dict[Expr, int] = {}
        rows = {name: place for place, name in enumerate(self.unknowns)}
        numbers: dict[tuple[int, tuple[int, ...], tuple[int, ...]], Rational] = {}
        for row, derivative in enumerate(self.args[0]):
            for factors in _products(derivative, rows):
                given = (f for f in factors if not f.is_Rational and f not in rows)
                places = sorted(inputs.setdefault(f, len(inputs)) for f in given)
                key = row, tuple(places), tuple(sorted(rows[f] for f in factors if f in rows))
                numbers[key] = numbers.get(key, 0) + math.prod(f for f in factors if f.is_Rational)
        terms = [Term(row, S(number), *rest) for (row, *rest), number in numbers.items() if number]
        return list(inputs), terms

    @cached
    def outline(self) -> Expr:
        """A formula that breaks wherever the equations do."""
        jumps = (Min(TIME, time, evaluate=False) for time, _, _ in self.args[2])
        return Node(*self.expanded[0], *jumps)

    def __getstate__(self) -> None:
        return None


def _products(expr: Expr, unknowns: Mapping[Basic, int]) -> Iterator[tuple[Expr, ...]]:
    """The factors of each term. A formula without unknowns or symbols stays whole."""
    is_compound = expr.has(Quantity) or not expr.free_symbols.isdisjoint(unknowns)
    if isinstance(expr, Foldable) and not expr.rank:
        yield (expr.computed,)
    elif is_compound and isinstance(expr, Add):
        yield from (factors for term in expr.args for factors in _products(term, unknowns))
    elif is_compound and (expr.is_Mul or (expr.is_Pow and expr.exp == 2)):
        parts = expr.args if expr.is_Mul else [expr.base] * 2
        choices = product(*(list(_products(part, unknowns)) for part in parts))
        yield from (sum(chosen, ()) for chosen in choices)
    else:
        yield (expr,)


class OdeNode(Node):
    """(system, output, start, ...): `output` is a formula in the unknowns and TIME."""

    @property
    def free_symbols(self) -> set[Basic]:
        system, output, *ends = self.args
        own = output.free_symbols - {TIME, *system.unknowns}
        return own.union(*(part.free_symbols for part in (system, *ends)))

    @property
    def outline(self) -> Expr:
        system, _, *ends = self.args
        start, end = (oo if end.has(Horizon) else end for end in (*ends, oo)[:2])
        return integral(system.outline, TIME, start, end)


class Solved(OdeNode):
    """Solved(system, output, start, end): the output at `end`, which may lie before `start`."""


class Horizon(OdeNode):
    """Horizon(system, output, start): a time after every jump at which the output is negligible."""
