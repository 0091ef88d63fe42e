"""Inequalities between sums or integrals under a law, by comparing their terms."""

from contextlib import suppress
from itertools import chain

from symact.algebra.calculus.derivative import derivative
from symact.algebra.calculus.growth import Diverges, vanishes
from symact.algebra.forms.atoms import Tail, Variable
from symact.algebra.forms.flat import factorised
from symact.algebra.forms.form import ZERO, Form
from symact.algebra.ordering.facts import factors
from symact.algebra.ordering.monotone import by_calculus
from symact.algebra.ordering.signs import NOT_NEGATIVE, POSITIVE, Signs
from symact.algebra.outcomes import Stuck
from symact.algebra.rules import Rule
from symact.algebra.scope import Scope, Split


def has_sign(scope: Scope, form: Form, wanted: Signs) -> bool:
    """Each factor must be linear in tails whose terms are formulas, and share their step."""
    form = form.cancelled() * (1 if 1 in wanted else -1)
    if not form or form.generic or not _holds_tail(form):
        return False
    sign = 1 if form.top.factored[0] > 0 else -1
    parts = [(part, e * n) for f, e in factors(form) for part, n in factorised(Form(f))]
    with suppress(Stuck, Split, Diverges):
        for part, exponent in parts:
            strict = 0 not in wanted and exponent > 0
            sides = (s for s in (1, -1) if _is_positive(scope, part * s, strict))
            if (side := next(sides, 0)) == 0 or (side < 0 and exponent.denominator != 1):
                return False
            sign *= side if exponent % 2 else 1
        if sign > 0:
            scope.use(Rule.COMPARISON)
        return sign > 0
    return False


def _holds_tail(form: Form) -> bool:
    return any(isinstance(atom, Tail) for atom in form.within)


def _is_positive(scope: Scope, form: Form, strict: bool) -> bool:
    if not _holds_tail(form):
        return by_calculus(scope, form, strict)
    tails = sorted(atom for atom in form.atoms if isinstance(atom, Tail))
    if len({atom.step for atom in tails}) != 1:
        return False
    discrete = bool(tails[0].step)
    inside, index = scope.with_index(whole=discrete)
    inside = inside.assuming(Form.of(index), NOT_NEGATIVE if discrete else POSITIVE)
    rest, terms = _as_one_range(inside, form, tails, index)
    extras = chain(
        [ZERO] if by_calculus(scope, rest, False) else [],
        (_spread(inside, rest, term, index, discrete) for term in terms[:2] if rest),
    )
    return any(
        _terms_are_positive(inside, Form.total([*terms, extra]), index, discrete, strict)
        for extra in extras
    )


def _as_one_range(
    inside: Scope, form: Form, tails: list[Tail], index: Variable
) -> tuple[Form, list[Form]]:
    """What stands outside the tails, and the term of each at an index that runs from 0 on."""
    groups = form.collected(lambda atom: isinstance(atom, Tail))
    rest, terms = groups.pop((), ZERO), []
    if _holds_tail(rest) or set(groups) != {((atom, 1),) for atom in tails}:
        raise Stuck("a product of tails")
    for atom in tails:
        if atom.at is None or (atom.step and not inside.knows(atom.step, POSITIVE)):
            raise Stuck("a tail that does not run upwards")
        place = atom.at + Form.of(index) * (atom.step or 1)
        term = groups[((atom, 1),)] * atom.term(place)
        # The tail of a finite range is a true one only if the terms go on, and converge.
        if _holds_tail(term) or not inside.is_defined(term):
            raise Stuck("a term that may have no value")
        if not vanishes(inside, Form.of(atom.moved(place)), index):
            raise Stuck("a sum that may diverge")
        terms.append(term)
    return rest, terms


def _spread(inside: Scope, amount: Form, term: Form, index: Variable, discrete: bool) -> Form:
    """Terms that add up to `amount`: the falls of `term`, which tends to 0, scaled."""
    first = term.subs({index: ZERO})
    if not (inside.is_defined(first) and inside.is_nonzero(first)):
        raise Stuck("terms that cannot be scaled")
    share = amount * term / first
    if discrete:
        return share - share.subs({index: Form.of(index) + 1})
    return -derivative(inside, share, index)


def _terms_are_positive(
    inside: Scope, term: Form, index: Variable, discrete: bool, strict: bool
) -> bool:
    if not strict or not discrete:
        return by_calculus(inside, term, strict)
    early = (term.subs({index: Form.of(place)}) for place in (0, 1))
    return by_calculus(inside, term, False) and any(by_calculus(inside, e, True) for e in early)
