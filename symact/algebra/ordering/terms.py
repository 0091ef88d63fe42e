"""A form that is linear in tails, as one sum or integral over one index."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, pairwise, permutations, product
from typing import Any, NamedTuple

from symact.algebra.calculus.growth import vanishes
from symact.algebra.calculus.tails import in_order
from symact.algebra.forms.atoms import DELTA, Exp, Tail, Variable
from symact.algebra.forms.form import ONE, ZERO, Form
from symact.algebra.forms.polynomial import Atom
from symact.algebra.ordering.signs import NOT_NEGATIVE, POSITIVE
from symact.algebra.outcomes import Stuck
from symact.algebra.scope import Scope
from symact.limits import tick

_MOST_STARTS = 5


class _Summand(NamedTuple):
    """`weight` times the tail `atom`, whose terms are counted from the place `origin`."""

    atom: Tail
    weight: Form
    origin: Form

    @property
    def offset(self) -> Form:
        return ((start_of(self.atom) - self.origin) / (self.atom.step or ONE)).cancelled()

    def place(self, index: Variable) -> Form:
        return self.origin + Form.of(index) * (self.atom.step or ONE)


@dataclass(frozen=True)
class Piece:
    """`term` for an index from `start` up to `end`, left out. `inside` knows those bounds."""

    outside: Scope
    inside: Scope
    index: Variable
    term: Form
    start: Form
    end: Form | None

    @property
    def discrete(self) -> bool:
        return self.index in self.inside.facts.whole

    def at(self, place: Form) -> Form:
        return self.term.subs({self.index: place})


def start_of(atom: Tail) -> Form:
    if atom.at is None:
        raise Stuck("a sum that may diverge")
    return atom.at


def tails_in(form: Form) -> list[Tail]:
    return sorted(atom for atom in form.atoms if isinstance(atom, Tail))


def common_step(scope: Scope, form: Form) -> Form:
    """That of all its tails, which must stand in the numerator and run upwards."""
    step, *others = steps_in(form)
    if others or any(tails_in(Form(factor)) for factor in form.bottom):
        raise Stuck("tails that cannot be joined")
    if step and not scope.knows(step, POSITIVE):
        raise Stuck("a tail that does not run upwards")
    return step


def steps_in(form: Form) -> set[Form]:
    return {atom.step for atom in tails_in(form)}


def on_one_grid(scope: Scope, form: Form) -> tuple[Scope, Form]:
    """A form in the longer of two steps whose mean, over the places within a step, is `form`.

    A monthly tail is twelve yearly ones, and an integral is the mean of sums.
    """
    steps = sorted(steps_in(form), key=lambda step: step.key)
    for long, short in permutations(steps) if len(steps) == 2 else ():
        count = (long / short).cancelled() if short else long
        is_nested = not short or (scope.facts.is_whole(count) and scope.knows(short, POSITIVE))
        if (
            is_nested
            and scope.knows(count, POSITIVE)
            and not any(map(tails_in, map(Form, form.bottom)))
        ):
            inside, index = scope.with_index(whole=bool(short))
            place, edge = Form.of(index), NOT_NEGATIVE if short else POSITIVE
            inside = inside.assuming(place, edge).assuming(count - place - int(bool(short)), edge)
            parts = [outside_tails(form)]
            for atom, weight in chain.from_iterable(_ranges(form).values()):
                later = Tail(atom.kernel, atom.dummy, long, start_of(atom) + place * (short or ONE))
                parts.append(
                    weight * (Form.of(atom) if atom.step == long else count * Form.of(later))
                )
            return inside, Form.total(parts)
    raise Stuck("payments on grids that do not fit together")


def require_regular(scope: Scope, term: Form) -> None:
    """The tail of a finite range is used beyond that range, so its terms must go on."""
    inverted = [atom for monomial in term.top.terms for atom, e in monomial if e < 0]
    inverted += [atom for factor in term.bottom for atom in factor.atoms]
    if (
        any(atom.generic and not isinstance(atom, Exp) for atom in inverted)
        or any(atom.has_log_of_zero or atom.complex for atom in term.atoms)
        or not scope.is_defined(term)
    ):
        raise Stuck("a term that may have no value")


def outside_tails(form: Form) -> Form:
    return form.collected(lambda atom: isinstance(atom, Tail)).get((), ZERO)


def rejoined(scope: Scope, form: Form) -> Form:
    """The terms that were split off a tail, put back wherever that shortens the rest."""
    together = defaultdict(list)  # a polynomial times a kernel makes several tails
    for (_, key), members in _ranges(form).items():
        for atom, weight in members if members[0][0].step else ():
            together[key, start_of(atom)].append((atom, weight))
    count = len(outside_tails(form).top.terms)
    for members, side in product(together.values(), (-1, 1)):
        tick()
        changes = []
        for atom, weight in members:
            other = atom.moved(start_of(atom) + atom.step * side)
            if scope.is_defined(term := atom.term(start_of(other if side < 0 else atom))):
                changes.append(weight * (Form.of(other) + term * side - Form.of(atom)))
        if len(outside_tails(found := Form.total([form, *changes])).top.terms) < count:
            return rejoined(scope, found)
    return form


def _ranges(form: Form) -> dict[Any, list[tuple[Tail, Form]]]:
    """The tails of one kernel whose weights differ only by interest and polynomials."""

    def tells_apart(atom: Atom) -> bool:
        return atom.generic or (isinstance(atom, Exp) and DELTA not in atom.within)

    found = defaultdict(list)
    for monomial, weight in form.collected(lambda atom: isinstance(atom, Tail)).items():
        if sum(exponent for _, exponent in monomial) != len(monomial) or len(monomial) > 1:
            raise Stuck("a product of tails")
        for atom in tails_in(Form.term(monomial)):
            for key, part in weight.collected(tells_apart).items():
                found[atom.family, key].append((atom, part * Form.term(key)))
    return found


def alignments(scope: Scope, form: Form) -> Iterator[list[_Summand]]:
    """Terms are set side by side by duration in each range, by duration in each tail, or by age."""

    def first(members: list[tuple[Tail, Form]]) -> Form:
        starts = sorted({start_of(atom) for atom, _ in members}, key=lambda start: start.key)
        earliest = (a for a in starts if all(scope.knows(b - a, NOT_NEGATIVE) for b in starts))
        return next(earliest, min(starts, key=in_order))

    on_grids = defaultdict(list)
    for key, members in _ranges(form).items():
        for atom, weight in members:
            phase = (
                scope.whole_part((start_of(atom) / atom.step).cancelled())[1] if atom.step else ZERO
            )
            on_grids[key, phase].append((atom, weight))
    ranges = list(on_grids.values())
    members = [member for each in ranges for member in each]
    seen = []
    for groups in (ranges, [[member] for member in members], [members]):
        found = [_Summand(*member, first(group)) for group in groups for member in group]
        fits = all(not each.atom.step or scope.facts.is_whole(each.offset) for each in found)
        if fits and found not in seen:
            seen.append(found)
            yield found


def pieces(scope: Scope, summands: list[_Summand]) -> Iterator[tuple[Scope, list[Piece]]]:
    """For each order in which the tails may start, the stretches between their starts."""
    offsets = list(dict.fromkeys(each.offset for each in summands))
    if len(offsets) > _MOST_STARTS:
        raise Stuck("a range falls into too many parts")
    for case, order in _orders(scope, offsets):
        found = (
            _piece(case, [each for each in summands if each.offset in order[:count]], start, end)
            for count, (start, end) in enumerate(pairwise([*order, None]), 1)
            if start is not None
        )
        yield case, [piece for piece in found if piece.term]


def _orders(scope: Scope, forms: list[Form]) -> Iterator[tuple[Scope, list[Form]]]:
    """Cases that cover the scope, each with the forms in rising order."""
    if len(forms) < 2:
        yield scope, forms
        return
    least = (a for a in forms if all(scope.knows(b - a, NOT_NEGATIVE) for b in forms))
    known = next(least, None)
    for first in forms if known is None else [known]:
        case, others = scope, [form for form in forms if form != first]
        for other in others if known is None else ():
            case = case.assuming(other - first, NOT_NEGATIVE)
        if case.facts.is_consistent():
            yield from ((part, [first, *order]) for part, order in _orders(case, others))


def _piece(scope: Scope, begun: list[_Summand], start: Form, end: Form | None) -> Piece:
    discrete = bool(begun[0].atom.step)
    inside, index = scope.with_index(whole=discrete)
    edge = NOT_NEGATIVE if discrete else POSITIVE
    inside = inside.assuming(Form.of(index) - start, edge)
    if end is not None:
        inside = inside.assuming(end - Form.of(index) - int(discrete), edge)
    terms = []
    if inside.facts.is_consistent():
        left = Form.total(
            each.weight * Form.of(each.atom.moved(each.place(index))) for each in begun
        )
        for members in _ranges(left).values():
            for atom, weight in members:
                require_regular(inside, term := atom.term(start_of(atom)))
                if end is None and not vanishes(inside, Form.of(atom), index):
                    raise Stuck("a sum that may diverge")
                terms.append(weight * term)
    return Piece(scope, inside, index, Form.total(terms), start, end)
