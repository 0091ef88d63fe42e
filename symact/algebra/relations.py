"""Relations among atoms that the normal form does not build in."""

from collections.abc import Iterable

from symact.algebra.atoms import Apply, Tail, is_survival
from symact.algebra.derivative import derivative
from symact.algebra.form import ZERO, Form
from symact.algebra.growth import vanishes
from symact.algebra.scope import Scope
from symact.algebra.tails import tail


def modulo(scope: Scope, form: Form, zeros: Iterable[Form]) -> Form:
    """`form`, given equations that could not be solved for a variable."""
    for zero in zeros:
        if not form or (len(zero.top.terms) > 1 and form.top.quotient(zero.top) is not None):
            return ZERO
        for atom in sorted(zero.atoms, reverse=True):
            line = zero.linear_in(atom) if isinstance(atom, Apply | Tail) else None
            if line is not None and line[0].number:
                value = -line[1] / line[0]
                if value or not is_survival(atom) or _is_polynomial_in(form, atom):
                    form = form.subs({atom: value})
                    break
    return form


def _is_polynomial_in(form: Form, atom: object) -> bool:
    return all(e > 0 for monomial in form.top.terms for other, e in monomial if other == atom)


def with_fewer_integrals(scope: Scope, form: Form) -> Form:
    """Under a law of ageing, differentiating a kernel relates the integrals at several rates."""
    used = set()
    while True:
        explicit = sorted(a for a in form.atoms if isinstance(a, Tail) and _is_explicit(a))
        families = {atom.family for atom in explicit}
        atom = next((atom for atom in explicit if atom.family not in used), None)
        if atom is None or atom.at is None:
            return form
        used.add(atom.family)
        inside, index = scope.with_index(whole=False)
        kernel = atom.term(Form.of(index))
        zero = tail(inside, -derivative(inside, kernel, index), index, discrete=False) - kernel
        others = sorted(a for a in zero.atoms if isinstance(a, Tail))
        if not families.issuperset(a.family for a in others) or not vanishes(inside, zero, index):
            continue
        for other in reversed(others):
            line = zero.linear_in(other)
            if line is not None and scope.is_nonzero(line[0]):
                twins = (a for a in explicit if a.family == other.family and a.at is not None)
                value = -line[1] / line[0]
                form = form.subs({a: value.subs({index: a.at}) for a in twins if a.at is not None})
                break


def _is_explicit(atom: Tail) -> bool:
    return not (atom.step or atom.generic or atom.kernel.bottom or atom.at is None)
