"""Linking tails that start a whole number of steps apart, by splitting off terms."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import pairwise

from symact.algebra.forms.atoms import Tail
from symact.algebra.forms.form import Form
from symact.algebra.forms.polynomial import Atom
from symact.algebra.outcomes import Stuck
from symact.algebra.rules import Rule
from symact.algebra.scope import Scope

NEAR = 3  # steps. Distant ages are linked only when nothing else proves a claim.
FAR = 500


def linked(scope: Scope, form: Form, reach: int = NEAR) -> Form:
    """`form` with each tail moved up to the last start that is within `reach` of its neighbour."""
    return all_linked(scope, [form], reach)[0]


def all_linked(scope: Scope, forms: list[Form], reach: int, down: bool = False) -> list[Form]:
    """Splitting a sum of tails brings out more tails, so this repeats."""
    for _ in range(6):
        moves = dict(_moves(scope, {a for form in forms for a in form.within}, reach, down))
        if not moves:
            break
        scope.use(Rule.PEEL)
        forms = [form.subs(moves) for form in forms]
    return forms


def _moves(scope: Scope, atoms: set[Atom], reach: int, down: bool) -> Iterator[tuple[Atom, Form]]:
    tails = sorted(a for a in atoms if isinstance(a, Tail) and a.step and a.at is not None)
    for ladder in _ladders(tails):
        rungs = sorted(ladder.items(), reverse=not down)
        value = Form.of(rungs[0][1])
        for (settled, _), (place, atom) in zip(rungs, rungs[1:], strict=False):
            gap = settled - place
            terms = (
                _terms(scope, atom, range(min(0, gap), max(0, gap))) if abs(gap) <= reach else None
            )
            if terms is None:
                value = Form.of(atom)
            else:
                value += -terms if down else terms
                yield atom, value


def linked_where_it_matters(scope: Scope, forms: list[Form]) -> list[Form]:
    """Distant tails are linked unless the survivors between them leave each family free."""
    forms = all_linked(scope, forms, NEAR, down=True)
    for _ in range(FAR):
        atoms = {atom for form in forms for atom in form.within}
        tails = sorted(a for a in atoms if isinstance(a, Tail) and a.step and a.at is not None)
        ladders, moves = [sorted(ladder.items()) for ladder in _ladders(tails)], {}
        for (low, first), (high, second) in (pair for rungs in ladders for pair in pairwise(rungs)):
            terms = _terms(scope, first, range(high - low)) if high - low <= FAR else None
            if terms is not None and sum(a.generic for a in terms.atoms - atoms) < len(ladders):
                moves[second] = Form.of(first) - terms
                break
        if not moves:
            break
        forms = [form.subs(moves) for form in forms]
    return forms


def _ladders(tails: Iterable[Tail]) -> Iterator[dict[int, Tail]]:
    """The tails of one kernel whose starts differ by whole steps, by their number of steps."""
    ladders: dict[tuple[str, Form], dict[int, Tail]] = {}
    for atom in tails:
        assert atom.at is not None
        place = (atom.at / atom.step).cancelled()
        steps = 0 if place.bottom else int(Fraction(place.top.terms.get((), 0)) // 1)
        ladders.setdefault((atom.family, place - steps), {})[steps] = atom
    return (ladder for ladder in ladders.values() if len(ladder) > 1)


def _terms(scope: Scope, atom: Tail, places: range) -> Form | None:
    """These terms may lie outside every sum of the claim, so each must be shown to exist."""
    assert atom.at is not None
    try:
        terms = [atom.term(atom.at + atom.step * place) for place in places]
    except Stuck:
        return None
    return Form.total(terms) if all(map(scope.is_defined, terms)) else None
