"""Deciding whether a form in flows is 0: by moving their origin, and by unfolding symbols."""

from collections.abc import Iterator
from functools import partial

from sympy import Basic

from symact.algebra.calculus.derivative import derivative
from symact.algebra.calculus.growth import vanishes
from symact.algebra.calculus.tails import tail
from symact.algebra.forms.atoms import Exp, Tail
from symact.algebra.forms.form import ONE, Form
from symact.algebra.forms.polynomial import Atom
from symact.algebra.markov.flows import Flow, Folded, is_modelled
from symact.algebra.outcomes import Stuck, Undefined
from symact.algebra.rules import Rule
from symact.algebra.scope import Scope
from symact.notation.conditions import TIME

_INVERTED = 4  # states, up to which Ψ is written out as the inverse of Φ


def is_zero(scope: Scope, form: Form) -> bool:
    """Whether `form`, which must not depend on the origin, is 0. Symbols unfold rank by rank."""
    while is_modelled(form):
        atoms = sorted(atom for atom in form.atoms if isinstance(atom, Folded))
        rank = max((atom.source.expr.rank for atom in atoms), default=None)
        values = {atom: atom.unfolded(scope) for atom in atoms if atom.source.expr.rank == rank}
        # A premium is a long ratio: it is quicker to see the claim as a multiple of its equation.
        ratios = {a: value for a, value in values.items() if TIME not in a.source.expr.free_symbols}
        equations = [Form((Form.of(atom) - value).top) for atom, value in ratios.items()]
        for moved, *others in _with_origins(scope, [form, *equations]):
            if not moved or any(map(partial(_is_multiple, moved), others, ratios)):
                return True
        if not values:
            break
        form = form.subs(values)
    return not form or not all(m for (m,) in _with_origins(scope, [_by_parts(scope, form)]))


def _is_multiple(form: Form, equation: Form, unknown: Atom) -> bool:
    """A factor of the equation without its unknown divides the denominator, so is not 0."""
    rest = equation.top.factored[2] if equation else ONE.top
    return unknown in rest.atoms and form.top.quotient(rest) is not None


def _with_origins(scope: Scope, forms: list[Form]) -> Iterator[list[Form]]:
    """`forms` as they are, and with the origin at each time from which a probability is counted."""
    yield forms
    flows = sorted({atom for form in forms for atom in form.within if isinstance(atom, Flow)})
    ends = {atom.arguments[0] for atom in flows if not atom.inverse}
    starts = dict.fromkeys(atom.arguments[0] for atom in flows if atom.inverse)
    for origin in sorted(starts, key=lambda time: time not in ends):
        values = {f: Form.of(int(f.a == f.b)) for f in flows if f.arguments[0] == origin}
        rest = [atom for atom in flows if atom not in values]
        hinges = {(atom.family, atom.arguments[0]) for atom in rest if not atom.inverse}
        twice = [f for f in rest if f.inverse and (f.family, f.arguments[0]) in hinges]
        try:
            moved = [form.subs(values) for form in forms]
            scope.use(Rule.ORIGIN)
            yield moved
            if twice and len(twice[0].source.expr.states) <= _INVERTED:
                yield [form.subs({atom: _inverse(atom) for atom in twice}) for form in moved]
        except Stuck:
            continue


def _inverse(atom: Flow) -> Form:
    """An entry of Ψ, by Cramer's rule."""
    states = list(atom.source.expr.reachable(atom.a))

    def minor(rows: list[Basic], columns: list[Basic]) -> Form:
        return (
            ONE
            if not rows
            else Form.total(
                atom.entry(False, rows[0], b)
                * minor(rows[1:], columns[:n] + columns[n + 1 :])
                * (-1) ** n
                for n, b in enumerate(columns)
            )
        )

    rows, columns = ([k for k in states if k != gone] for gone in (atom.b, atom.a))
    sign = (-1) ** (states.index(atom.a) + states.index(atom.b))
    return minor(rows, columns) * sign / minor(states, states)


def _by_parts(scope: Scope, form: Form) -> Form:
    """The derivative of a discounted probability relates its integrals, which eliminates some."""
    inside, index = scope.with_index(whole=False)
    solved: dict[Atom, Form] = {}
    for probability in dict.fromkeys(_discounted_probabilities(form, Form.of(index))):
        try:
            zero = tail(inside, -derivative(inside, probability, index), index, False) - probability
            if scope.ledger.reaches_infinity and not vanishes(inside, zero, index):
                continue
        except (Stuck, Undefined):
            continue
        zero = zero.subs(solved)
        for atom in _integrals(zero):
            line = zero.linear_in(atom)
            if line is not None and atom.at == Form.of(index) and scope.is_nonzero(line[0]):
                value = {atom: -line[1] / line[0]}
                solved = {other: known.subs(value) for other, known in solved.items()} | value
                break
    families = {atom.family: value for atom, value in solved.items() if isinstance(atom, Tail)}
    twins = [atom for atom in _integrals(form) if atom.family in families]
    if not twins or any(atom.at is None for atom in twins):
        return form
    scope.use(Rule.BY_PARTS)
    return form.subs({a: families[a.family].subs({index: a.at}) for a in twins if a.at is not None})


def _integrals(form: Form) -> list[Tail]:
    return sorted(atom for atom in form.atoms if isinstance(atom, Tail) and not atom.step)


def _discounted_probabilities(form: Form, at: Form) -> Iterator[Form]:
    for atom in _integrals(form):
        for monomial in atom.term(at).top.terms if not atom.kernel.bottom else ():
            kept = tuple(item for item in monomial if isinstance(item[0], Flow | Exp))
            if sum(isinstance(factor, Flow) for factor, _ in kept) == 1:
                yield Form.term(kept)
