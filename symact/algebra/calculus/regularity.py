"""Derivatives and limits take unknown functions to be smooth. These are the places where not."""

from collections.abc import Iterable, Iterator

from symact.algebra.calculus.derivative import derivative
from symact.algebra.forms.atoms import Apply, Tail, Variable, is_survival
from symact.algebra.forms.form import ZERO
from symact.algebra.forms.polynomial import Atom
from symact.algebra.markov.flows import Folded
from symact.algebra.ordering.signs import NOT_NEGATIVE, NOT_POSITIVE, NULL, POSITIVE
from symact.algebra.outcomes import Stuck
from symact.algebra.reducing import Reduces
from symact.algebra.rules import Premise
from symact.algebra.scope import Scope, innermost
from symact.notation.conditions import AGE


class Singular(Stuck):
    """The force of the given law, or a derivative of it, may be infinite at an age that is used."""


def require_smooth(
    reduce: Reduces, scope: Scope, atoms: Iterable[Atom], nudge: Variable, order: int
) -> None:
    """`atoms` are expanded to that `order` in `nudge`, which `scope` keeps just above 0."""
    for atom in sorted(atom for atom in atoms if atom.generic and nudge in atom.within):
        if isinstance(atom, Folded) and not _moves_forward(scope, atom, nudge):
            raise Stuck("a derivative backwards in time, across a step of a rate or a reserve")
        for life, times in _lives(atom, nudge, order):
            # The force is a derivative from the right, so at a kink ages must move forward.
            is_continuous = isinstance(atom, Tail) and not atom.step and is_survival(life)
            if not is_continuous and not _moves_forward(scope, life, nudge):
                if reduce.mortality.kinked:
                    raise Stuck("a derivative across a kink of the survival function")
                scope.ledger.premises.add(Premise.NO_KINK)
            if times > 0 and reduce.mortality.singular != ():
                arguments = tuple(each.subs({nudge: ZERO}) for each in life.arguments)
                needed = Apply(life.name, life.role, arguments).with_orders(times)
                if innermost(arguments[0]):
                    _require_finite(reduce, needed)
                else:
                    scope.ledger.taken_as_finite.add(needed)


def require_finite_forces(reduce: Reduces) -> None:
    """A force that the claim itself states is finite wherever the claim has a value."""
    ledger = reduce.scope.ledger
    for atom in sorted(ledger.taken_as_finite - ledger.forces):
        _require_finite(reduce, atom)


def _require_finite(reduce: Reduces, life: Apply) -> None:
    if reduce.mortality.singular is None:
        reduce.scope.ledger.premises.add(Premise.FINITE_FORCE)
        return
    at_age = reduce.root.inner(reduce.scope, {AGE: life.arguments[0]})
    for base, exponent in reduce.mortality.singular:
        excess = life.orders[0] - at_age(exponent)
        if reduce.scope.knows(excess, NOT_POSITIVE) or not reduce.scope.decide(at_age(base), NULL):
            continue
        if reduce.scope.decide(excess, POSITIVE):
            raise Singular("a derivative or a limit at an age where the force may be infinite")


def _lives(atom: Atom, nudge: Variable, order: int) -> Iterator[tuple[Apply, int]]:
    """The moving survivors that an atom starts with, and the highest derivative used of each."""
    inside, more = {atom}, order
    if isinstance(atom, Tail):
        inside = set() if atom.at is None else set(atom.term(atom.at).within)
        more = order if atom.step else order - 1
    for life in sorted(inside):
        if isinstance(life, Apply) and is_survival(life, None) and nudge in life.within:
            yield life, life.orders[0] + more


def _moves_forward(scope: Scope, atom: Apply, nudge: Variable) -> bool:
    return scope.knows(derivative(scope, atom.arguments[0], nudge), NOT_NEGATIVE)
