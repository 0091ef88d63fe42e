"""Last resorts for a difference that still holds tails: induction, or equal derivatives."""

from collections.abc import Iterator
from dataclasses import dataclass

from symact.algebra.calculus.derivative import derivative
from symact.algebra.calculus.gamma import holds_gamma, lowered
from symact.algebra.calculus.linking import NEAR, all_linked, linked
from symact.algebra.forms.atoms import Log, Tail, Variable, with_roots_reduced
from symact.algebra.forms.elementary import may_jump
from symact.algebra.forms.form import ZERO, Form
from symact.algebra.forms.polynomial import Atom
from symact.algebra.markov import flows, fundamental_matrix
from symact.algebra.ordering.facts import Facts
from symact.algebra.ordering.signs import NOT_NEGATIVE, NOT_NULL, Signs
from symact.algebra.outcomes import Stuck
from symact.algebra.scope import Ledger, Scope, Split


@dataclass(frozen=True)
class Induction:
    variable: Variable
    base: Form
    whole: bool


def by_induction(scope: Scope, difference: Form) -> Induction | None:
    """A proof that `difference` is 0.

    It works on the numerator, as a formula for every value of the variable from a base on.
    So it may use no division that the claim makes, and of the facts about that variable only
    bounds that the base meets too.
    """
    if not difference:
        return None
    _, monomial, rest = difference.top.factored
    if any(flows.holds_flow(atom) for factor in difference.bottom for atom in factor.atoms):
        return None  # the numerator alone would depend on the origin of the flows
    goal = Form(rest.scaled(tuple(item for item in monomial if flows.holds_flow(item[0])), 1))
    starts = [atom.at for atom in goal.within if isinstance(atom, Tail) and atom.at is not None]
    moving = {atom for start in starts for atom in start.within if isinstance(atom, Variable)}
    for variable in sorted(moving):
        known = {key: s for key, s in scope.facts.known.items() if variable not in key.within}
        for base, direction in _bases(scope, variable):
            general = Scope(Facts(known, scope.facts.whole), Ledger(premises=scope.ledger.premises))
            general = general.assuming((Form.of(variable) - base) * direction, NOT_NEGATIVE)
            for line, signs in _lines(scope, variable):
                if scope.knows(line.subs({variable: base}), signs):  # and so all the way
                    general = general.assuming(line, signs)
            whole = variable in scope.facts.whole and scope.facts.is_whole(base)
            try:
                if not all(_exists(general, atom, variable) for atom in goal.within):
                    continue
                first = goal.subs({variable: base})
                is_zero = _is_zero(general, first)
                if (
                    (is_zero or holds_gamma(first))  # as in Γ(n + k), which takes two inductions
                    and _stays_zero(general, goal, variable, direction * whole)
                    and (is_zero or by_induction(general, *lowered(general, [first])))
                ):
                    return Induction(variable, base, whole)
            except (Stuck, Split):
                continue
    return None


def _is_zero(scope: Scope, form: Form) -> bool:
    if flows.is_modelled(form):
        return fundamental_matrix.is_zero(scope, form)
    return not with_roots_reduced(linked(scope, lowered(scope, [Form(form.top)])[0]))


def _lines(scope: Scope, variable: Variable) -> Iterator[tuple[Form, Signs]]:
    for known, signs in scope.facts.known.items():
        line = Form(known).linear_in(variable)
        if line is not None and line[0].number and signs != NOT_NULL:
            yield Form(known), signs


def _bases(scope: Scope, variable: Variable) -> Iterator[tuple[Form, int]]:
    """The bounds of the variable, each with the direction in which the variable lies from it."""
    lines = (Form(known).linear_in(variable) for known in scope.facts.known)
    roots = [-line[1] / line[0] for line in lines if line is not None and line[0].number]
    for direction in (1, -1):
        for base in dict.fromkeys(root + shift for root in roots for shift in (0, direction)):
            if scope.knows((Form.of(variable) - base) * direction, NOT_NEGATIVE):
                yield base, direction


def _exists(scope: Scope, atom: Atom, variable: Variable) -> bool:
    if variable not in atom.within:
        return True
    if isinstance(atom, Tail) and variable in atom.kernel.within:
        return atom.at is not None and scope.is_defined(atom.kernel)
    return not (isinstance(atom, Log) and atom.generic) and scope.is_defined(Form.of(atom))


def _stays_zero(scope: Scope, goal: Form, variable: Variable, step: int) -> bool:
    """Whether the next value, or with step 0 the derivative, is a multiple of `goal`."""
    if step:
        change = goal.subs({variable: Form.of(variable) + step}) - goal
    elif may_jump(goal, variable):
        return False
    else:
        change = derivative(scope, goal, variable)
    goal, change = all_linked(scope, lowered(scope, [goal, change]), NEAR)
    if _is_zero(scope, change):
        return True
    parts, changed = (form.collected(lambda atom: atom.height > 0) for form in (goal, change))
    leading = max(parts, key=lambda monomial: (sum(e * a.height for a, e in monomial), monomial))
    factor = (changed.get(leading, ZERO) / parts[leading]).cancelled()
    if any(map(flows.holds_flow, factor.atoms)):
        return False
    return scope.is_defined(factor) and _is_zero(scope, change - factor * goal)
