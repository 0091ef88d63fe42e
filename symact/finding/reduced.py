"""Several formulas as rational functions of the same independent unknowns."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import permutations
from typing import TypeVar

from sympy import Expr

from symact.algebra.calculus.growth import Diverges
from symact.algebra.calculus.linking import linked_where_it_matters
from symact.algebra.cases import Case, explore
from symact.algebra.forms.atoms import (
    DELTA,
    Apply,
    Exp,
    Log,
    Tail,
    Values,
    Variable,
    is_survival,
    with_roots_reduced,
)
from symact.algebra.forms.flat import Flat
from symact.algebra.forms.form import Form
from symact.algebra.forms.polynomial import Atom
from symact.algebra.forms.presentation import readable
from symact.algebra.forms.readback import age_of, expression
from symact.algebra.ordering.signs import NOT_NEGATIVE
from symact.algebra.outcomes import Undefined
from symact.algebra.reduction import Mortality, Reducer
from symact.caching import cached
from symact.errors import UndefinedError
from symact.notation.claims import Hypotheses
from symact.notation.quantity import Quantity
from symact.notation.symbols.survival import mu, p
from symact.notation.variables import i
from symact.proof.domain import Domain
from symact.proof.steps import OPEN_QUESTION, earlier_starts

Found = TypeVar("Found")


def in_cases(
    formulas: Sequence[Expr],
    hypotheses: Hypotheses,
    work: Callable[[Reducer], Found],
    with_law: bool = True,
) -> list[tuple[Case, Found]]:
    """The cases that have a value, those with the most variables first."""
    mortality = Mortality(hypotheses.law if with_law else None, hypotheses.fractional)

    def each(case: Case) -> Found:
        reduce = Reducer(case.scope(), case.values, mortality)
        for formula in formulas:
            reduce(formula)
        return work(reduce)

    regions = Domain.of((*formulas, i), hypotheses).regions
    cases = [pair for region in regions for pair in explore(region, each)]
    found = [(case, value) for case, value in cases if not isinstance(value, Undefined)]
    if not found:
        raise UndefinedError(f"the formula has no value: {cases[0][1]}")
    return sorted(found, key=lambda pair: -len(pair[0].variables()))


def may_diverge(formula: Expr, hypotheses: Hypotheses, with_law: bool) -> bool:
    mortality = Mortality(hypotheses.law if with_law else None, hypotheses.fractional)
    return any(
        isinstance(value, Diverges)
        for region in Domain.of((formula, i), hypotheses).regions
        for _, value in explore(region, lambda c: Reducer(c.scope(), c.values, mortality)(formula))
    )


class Reduced:
    def __init__(
        self, reduce: Reducer, forms: Sequence[Form], values: Values | None = None
    ) -> None:
        self.reduce, self.scope = reduce, reduce.scope
        linked = linked_where_it_matters(self.scope, [*forms, *earlier_starts(list(forms))])[
            : len(forms)
        ]
        self.forms = [with_roots_reduced(form.subs(values or {})).cancelled() for form in linked]
        self.flat = Flat(self.forms)
        self.atoms = sorted(self.flat.roots)

    @cached
    def lives(self) -> list[Apply]:
        starts = (
            a for tail in self.tails() if tail.at is not None for a in tail.term(tail.at).atoms
        )
        return sorted(
            {a for a in (*self.atoms, *starts) if isinstance(a, Apply) and is_survival(a)}
        )

    def tails(self) -> list[Tail]:
        return [atom for atom in self.atoms if isinstance(atom, Tail) and atom.at is not None]

    def is_free_standing(self, atom: Atom) -> bool:
        """Whether solving for `atom` leaves no other atom tied to it."""
        if atom.generic:
            return not any(atom in other.within for other in self.atoms if other != atom)
        others = (
            a for a in self.atoms if a != atom and (isinstance(atom, Variable) or not a.generic)
        )
        own = {a for a in atom.within if isinstance(a, Variable)}
        return bool(own.difference(*(other.within for other in others)))

    def in_order(self) -> Iterator[tuple[Apply, Apply]]:
        """Each pair of survivors of which the first are known to be no older."""
        for a, b in permutations(self.lives, 2):
            gap = b.arguments[0] - a.arguments[0]
            if a.arguments[1:] == b.arguments[1:] and self.scope.knows(gap, NOT_NEGATIVE):
                yield a, b

    def annuities(self) -> Iterator[Expr]:
        for atom in self.tails():
            assert atom.at is not None
            with suppress(*OPEN_QUESTION):
                shown = readable(self.scope, Form.of(atom) / atom.term(atom.at))
                yield from sorted(
                    (s for s in shown.atoms(Quantity) if s.kinds.keys() & {"n"}), key=str
                )

    def probabilities(self) -> Iterator[Expr]:
        """From each age to the next."""
        pairs = set(self.in_order())
        for a, b in sorted(pairs):
            if not any((a, c) in pairs and (c, b) in pairs for c in self.lives):
                yield p(age_of(*a.arguments), expression(b.arguments[0] - a.arguments[0]))

    def forces(self) -> Iterator[Expr]:
        derivatives = (
            atom for atom in self.atoms if isinstance(atom, Apply) and is_survival(atom, 1)
        )
        return (mu(age_of(*atom.arguments)) for atom in derivatives)

    def elements(self) -> list[Expr]:
        """The plainest symbols that between them determine every formula."""
        return list(dict.fromkeys([*self.probabilities(), *self.forces(), *self.annuities()]))


def under_logarithms(forms: Sequence[Form]) -> list[Atom]:
    logs = (atom for form in forms for atom in form.within if isinstance(atom, Log))
    return sorted({life for atom in logs for life in atom.argument.atoms if is_survival(life)})


def is_of_interest(atom: Atom) -> bool:
    """Whether it depends on nothing but the rate and the frequency m."""
    variables = (a for a in atom.within if isinstance(a, Variable) and a != DELTA)
    return not atom.generic and all(getattr(a.shown, "name", "") == "m" for a in variables)


GROWTH = Exp(Form.of(DELTA))
