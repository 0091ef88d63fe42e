"""Relations among atoms that the normal form does not build in."""

from collections.abc import Iterable

from symact.algebra.calculus.derivative import derivative
from symact.algebra.calculus.growth import Diverges, vanishes
from symact.algebra.calculus.linking import NEAR, all_linked
from symact.algebra.calculus.tails import separated, tail
from symact.algebra.forms.atoms import Apply, Tail, Variable, is_survival
from symact.algebra.forms.elementary import poles
from symact.algebra.forms.form import ONE, ZERO, Form
from symact.algebra.ordering.signs import NULL, Signs
from symact.algebra.scope import Scope

_MAX_PARTS = 60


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


def _tails(form: Form) -> list[Tail]:
    """The tails in `form` that no rule had to leave as they stood."""
    tails = sorted(atom for atom in form.atoms if isinstance(atom, Tail))
    unruly = {a.family for a in tails if a.at is None or poles(a.kernel, a.dummy)}
    return [atom for atom in tails if atom.family not in unruly]


def renormalised(scope: Scope, form: Form) -> Form:
    """Putting a value into a kernel may have changed which of its forms is the canonical one."""
    changes = {}
    for atom in _tails(form):
        assert atom.at is not None
        (inside, index), unit = scope.with_index(whole=False), atom.step or ONE
        found = tail(inside, atom.term(Form.of(index) * unit), index, bool(atom.step))
        if not scope.ledger.reaches_infinity or _is_true_tail(inside, found, index):
            changes[atom] = found.subs({index: atom.at / unit})
    return form.subs(changes)


def _is_true_tail(scope: Scope, found: Form, index: Variable) -> bool:
    try:
        return vanishes(scope, found, index)
    except Diverges:  # it belongs to a finite sum
        return False


def on_common_grid(form: Form) -> Form:
    """A tail in half-years is two tails in years."""
    tails, changes = [atom for atom in _tails(form) if atom.step.number], {}
    for atom in tails:
        assert atom.at is not None
        step = max((a.step for a in tails if a.kernel == atom.kernel), key=lambda s: s.number or 0)
        parts = (step / atom.step).number or 0
        if parts in range(2, _MAX_PARTS):
            starts = (atom.at + atom.step * part for part in range(int(parts)))
            changes[atom] = Form.total(
                Form.of(Tail(atom.kernel, atom.dummy, step, a)) for a in starts
            )
    return form.subs(changes)


def with_fewer_integrals(scope: Scope, form: Form) -> Form:
    """Under a law of ageing, differentiating a kernel relates the integrals at several rates."""
    inside, index = scope.with_index(whole=False)
    explicit = [atom for atom in _tails(form) if not (atom.step or atom.generic)]
    kernels = [atom.term(Form.of(index)) for atom in explicit]
    kernels += [bare for kernel in kernels for bare, _ in separated(kernel, index)]
    for kernel in dict.fromkeys(kernels):
        zero = tail(inside, -derivative(inside, kernel, index), index, discrete=False) - kernel
        related, present = _tails(zero), [atom for atom in _tails(form) if atom.at is not None]
        if {a.family for a in related} - {a.family for a in present} or not _is_true_tail(
            inside, zero, index
        ):
            continue
        for atom in reversed(related):
            line = zero.linear_in(atom)
            if line is not None and atom.at == Form.of(index) and scope.is_nonzero(line[0]):
                value, twins = -line[1] / line[0], (a for a in present if a.family == atom.family)
                form = form.subs({a: value.subs({index: a.at or ZERO}) for a in twins})
                break
    return form


def has_sign(scope: Scope, form: Form, wanted: Signs) -> bool:
    """By the facts, or term by term, before or after each tail gives up its first term."""
    tails = (atom for atom in _tails(form) if atom.step and atom.at is not None)
    later = [Form.of(atom.moved(atom.step + (atom.at or ZERO))) for atom in tails]
    for each in (form.cancelled(), all_linked(scope, [form, *later], NEAR)[0].cancelled()):
        if _term_by_term(scope, each, wanted) or scope.knows(each, wanted):
            return True
    return False


def _term_by_term(scope: Scope, form: Form, wanted: Signs) -> bool:
    is_strict = False
    for monomial, part in form.collected(lambda atom: atom.generic).items():
        signs = scope.facts.signs(Form.term(monomial) * part)
        if not signs <= wanted | NULL:
            return False
        is_strict |= 0 not in signs
    return is_strict or 0 in wanted
