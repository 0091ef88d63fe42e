"""What the givens make of the default ranges that variables have from their names.

A given about one variable that reaches below its default bound replaces that bound. One that only
narrows the range keeps it. Where it is not evident which was meant, the bound is kept and shown.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from sympy import Basic, Dummy, Expr, Ge, Gt, Le, Lt, Ne, Not, Rel, Symbol, Tuple, to_nnf

from symact.notation.conditions import whole
from symact.notation.inference import linear_coefficient, slack, variable_range
from symact.notation.operations import above, at_most
from symact.notation.quantity import Quantity
from symact.notation.variables import RateAlias, d, delta, i, v
from symact.proof.regions import ANY_RATE, imply, meeting, within_ranges


@dataclass(frozen=True)
class Ranges:
    """The ranges in force, and those of them that a verdict must show."""

    conditions: tuple[Basic, ...]
    shown: tuple[Basic, ...]

    @classmethod
    def of(
        cls, symbols: Sequence[Symbol], sides: Sequence[Expr], givens: Sequence[Basic]
    ) -> "Ranges":
        defaults = [c for symbol in symbols for c in variable_range(symbol, whole_ages=False)]
        bounds = {c.lhs: c for c in defaults if not isinstance(c, whole)}
        givens = [given for given in givens if not isinstance(given, whole)]
        shown = []
        for symbol, bound in list(bounds.items()):
            own = [given for given in givens if given.free_symbols == {symbol}]
            if not any(_reaches_outside(given, bound) for given in own):
                shown += [bound] if not all(_is_linear(g, symbol) for g in own) else []
            elif symbol == i:
                defaults[defaults.index(bounds.pop(i))] = ANY_RATE
                shown += [ANY_RATE] if ANY_RATE in own or _allow_total_loss(own) else []
            elif symbol in _in_statistics(sides):
                shown.append(bound)
            else:
                defaults.remove(bounds.pop(symbol))
        for given in (given for given in givens if len(given.free_symbols) > 1):
            lowered = [bound for symbol, bound in bounds.items() if _may_lower(given, symbol)]
            if not any(_is_implied(bound, symbols, defaults, givens) for bound in lowered):
                shown += lowered
        return cls(tuple(defaults), tuple(dict.fromkeys(shown)))


def _reaches_outside(given: Basic, bound: Rel) -> bool:
    """It lets the variable below its bound, and does more than cut off a part of the range."""
    line = within_ranges([bound.lhs], [])
    outside = meeting(line, bound.negated)
    if not meeting(outside, given):
        return not meeting(line, given)  # as i == -2, which the widest range must answer
    opposite, inside = to_nnf(Not(given), simplify=False), meeting(line, above(*bound.args))
    cuts_the_range = meeting(inside, given) and meeting(line, bound, opposite)
    return bool(meeting(outside, opposite)) or not cuts_the_range


def _is_linear(given: Basic, symbol: Symbol) -> bool:
    if not isinstance(given, Rel):
        return False
    coefficients = list(_coefficients(given.lhs - given.rhs, symbol))
    return None not in coefficients and sum(map(bool, coefficients)) == 1


def _allow_total_loss(givens: list[Basic]) -> bool:
    """Whether the givens, as they are written, allow a rate of -100% or less."""
    if any(given.atoms(RateAlias, Quantity) for given in givens):
        return False
    rate = Dummy("rate")
    plain = (given.xreplace({i: rate}) for given in givens)
    return bool(meeting(within_ranges([rate], []), at_most(rate, -1), *plain))


def _in_statistics(sides: Sequence[Expr]) -> set[Basic]:
    """A statistic is worked out, before any given is known, for the default ranges."""
    symbols = Tuple(*sides).atoms(Quantity)
    statistics = (s for s in symbols if any(inner.is_random for inner in s.atoms(Quantity)))
    return set().union(*(statistic.free_symbols for statistic in statistics))


def _may_lower(given: Basic, symbol: Symbol) -> bool:
    """Whether a given about several variables may be meant as a lower bound of this one."""
    if symbol not in given.free_symbols or isinstance(given, Ne):
        return False
    if not isinstance(given, Ge | Gt | Le | Lt):
        return True
    return not all(c is not None and c <= 0 for c in _coefficients(slack(given), symbol))


def _coefficients(expr: Expr, symbol: Symbol) -> Iterator[Expr | None]:
    """How `expr` moves as the variable rises, by each of its names."""
    if symbol != i:
        yield linear_coefficient(expr, symbol)
        return
    names = {name: Dummy() for name in (i, v, d, delta)}
    plain = expr.xreplace(names)
    if i in plain.free_symbols:
        yield None
    for name, dummy in names.items():
        yield linear_coefficient(-plain if name == v else plain, dummy)


def _is_implied(
    bound: Basic, symbols: Sequence[Symbol], ranges: list[Basic], givens: list[Basic]
) -> bool:
    others = within_ranges(symbols, (condition for condition in ranges if condition != bound))
    return imply(meeting(others, *givens), bound)
