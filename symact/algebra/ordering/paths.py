"""Induction over an age or a time: one place in a form slides to another, and the rest stays.

The form is its value at the end of the path, plus its falls along the way.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from symact.algebra.calculus.derivative import derivative
from symact.algebra.calculus.linking import NEAR, linked
from symact.algebra.forms.atoms import Exp, Tail, Variable, exp, exponent_of, is_survival
from symact.algebra.forms.form import ONE, ZERO, Form
from symact.algebra.forms.polynomial import Atom
from symact.algebra.markov.probabilities import probabilities_in
from symact.algebra.ordering.signs import NOT_NEGATIVE, POSITIVE
from symact.algebra.ordering.terms import common_step, require_regular, start_of, tails_in
from symact.algebra.scope import Scope

_MOST_PLACES = 14


@dataclass(frozen=True)
class Path:
    """`moving` is the form at `index`, which runs from 0 to `length` and which `inside` knows."""

    outside: Scope
    inside: Scope
    index: Variable
    length: Form
    moving: Form

    @property
    def last(self) -> Form:
        return linked(self.outside, self.moving.subs({self.index: self.length})).cancelled()

    @property
    def fall(self) -> Form:
        if self.index not in self.inside.facts.whole:
            return -derivative(self.inside, self.moving, self.index).cancelled()
        later = self.moving.subs({self.index: Form.of(self.index) + 1})
        return linked(self.inside, self.moving - later).cancelled()


def _along(scope: Scope, length: Form, discrete: bool) -> tuple[Scope, Variable]:
    inside, index = scope.with_index(whole=discrete)
    edge = NOT_NEGATIVE if discrete else POSITIVE
    inside = inside.assuming(Form.of(index), edge)
    return inside.assuming(length - Form.of(index) - int(discrete), edge), index


def _place(atom: Any) -> Form:
    return start_of(atom) if isinstance(atom, Tail) else atom.arguments[0]


def in_age(scope: Scope, form: Form) -> Iterator[Path]:
    """The start of a tail slides, and with it the discounted survivors at or next to that age."""
    step, tails = common_step(scope, form), tails_in(form)
    unit = step or ONE
    nested = frozenset().union(*(atom.within - {atom} for atom in form.atoms))
    nested = nested.union(*(factor.atoms for factor in form.bottom))
    lives = [a for a in sorted(form.atoms) if is_survival(a) or (step and is_survival(a, 1))]
    atoms: list[Atom] = [atom for atom in (*tails, *lives) if atom not in nested]
    if len(atoms) > _MOST_PLACES:
        return
    groups = (
        tuple(atom for atom in atoms if _is_within((_place(atom) - start_of(tail)) / unit, reach))
        for tail in tails
        for reach in ((NEAR - 1, 0) if step else (0,))
    )
    for group in dict.fromkeys(groups):
        gaps = (_place(b) - _place(a) for a in group for b in atoms if b not in group)
        for gap in dict.fromkeys(gaps):
            side = next((s for s in (1, -1) if scope.knows(gap * s, NOT_NEGATIVE)), 0)
            length = (gap * side / unit).cancelled()
            if side and (not step or scope.facts.is_whole(length)):
                inside, index = _along(scope, length, bool(step))
                by = Form.of(index) * unit * side
                for tail in (atom for atom in group if isinstance(atom, Tail)):
                    # A step passes the term at its lower end.
                    require_regular(inside, tail.term(_place(tail) + by - step * int(side < 0)))
                    require_regular(scope, ONE if step else tail.term(_place(tail) + gap))
                moves = {atom: _moved(atom, by, _rate(tails[0])) for atom in group}
                yield Path(scope, inside, index, length, form.subs(moves))


def _is_within(steps: Form, reach: int) -> bool:
    number = steps.cancelled().number
    return number is not None and -reach <= number <= reach


def _rate(atom: Tail) -> Form:
    """The force at which its terms are discounted, with a minus."""
    line = exponent_of(next(iter(atom.kernel.top.terms))).linear_in(atom.dummy)
    return ZERO if line is None else line[0]


def _moved(atom: Any, by: Form, rate: Form) -> Form:
    place = _place(atom) + by
    if isinstance(atom, Tail):
        return Form.of(atom.moved(place))
    life = type(atom)(atom.name, atom.role, (place, *atom.arguments[1:]), atom.orders)
    return exp(rate * by) * Form.of(life)


def back_in_time(scope: Scope, form: Form) -> Iterator[Path]:
    """The later time of some transition probabilities slides back to the earlier one."""
    atoms = [atom for atom in probabilities_in(form) if atom.model.is_continuous]
    if any(Form(factor).generic for factor in form.bottom):
        return
    for end, start in dict.fromkeys(atom.arguments[:2] for atom in atoms):
        if not scope.knows(end - start, NOT_NEGATIVE):
            continue
        inside, index = _along(scope, end - start, discrete=False)
        time = end - Form.of(index)
        ending = [atom for atom in atoms if atom.arguments[0] == end]
        if any(not set(ending).isdisjoint(atom.within - {atom}) for atom in form.atoms):
            continue
        moves: dict[Atom, Form] = {a: a.between(a.a, a.b, a.arguments[1], time) for a in ending}
        yield Path(scope, inside, index, end - start, form.subs(moves))
        for clock in (a for a in sorted(end.atoms - start.within) if isinstance(a, Variable)):
            # Exponentials, polynomials and integrals from the earlier time move too.
            smooth = (a for a in form.atoms if clock in a.within and a not in ending)
            if not (end - Form.of(clock)).within & {clock} and all(
                _is_smooth(a, clock, start, end, form) for a in smooth
            ):
                moving = form.subs({clock: Form.of(clock) - Form.of(index)})
                if inside.is_defined(moving) and not any(clock in f.within for f in form.bottom):
                    yield Path(scope, inside, index, end - start, moving)


def _is_smooth(atom: Atom, clock: Variable, start: Form, end: Form, form: Form) -> bool:
    """Whether an atom of `form` stays continuous as the clock runs back to `start`."""
    if isinstance(atom, Tail) and clock in atom.within:
        is_plain = not atom.step and clock not in atom.kernel.within
        return is_plain and atom.at == end and atom.moved(start) in form.within
    if isinstance(atom, Exp) and not atom.argument.bottom:
        items = (item for monomial in atom.argument.top.terms for item in monomial)
        moving = (item for item in items if clock in item[0].within)
        return all(e > 0 and _is_smooth(inner, clock, start, end, form) for inner, e in moving)
    return atom == clock
