"""Inequalities that every survival model obeys, and a proof that given values break one."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import permutations

from symact.algebra.forms.atoms import Tail, exp, exponent_of, is_survival
from symact.algebra.forms.flat import value_of
from symact.algebra.forms.form import ONE, ZERO, Form
from symact.algebra.forms.polynomial import Atom, Polynomial
from symact.algebra.ordering.axioms import is_positive_tail
from symact.algebra.ordering.signs import NOT_NEGATIVE, POSITIVE
from symact.finding.reduced import GROWTH, Reduced
from symact.proof.steps import OPEN_QUESTION

_HIGHEST = 30  # power of 1 + i that is multiplied out


@dataclass(frozen=True)
class _Annuity:
    atom: Tail
    total: Form  # the tail from `at`
    at: Form
    lives: Form  # the survivors at its start
    discount: Form
    force: Form

    @property
    def value(self) -> Form:
        return self.total * (self.atom.step or 1) / (self.lives * self.discount)

    @property
    def rate(self) -> Form:
        """That of discount, which 1 less the insurance is the annuity times."""
        step = self.atom.step
        return (1 - exp(-self.force * step)) / step if step else self.force


def _annuities(reduced: Reduced) -> Iterator[_Annuity]:
    for atom in (atom for atom in reduced.tails() if is_positive_tail(reduced.scope.facts, atom)):
        assert atom.at is not None
        line = exponent_of(next(iter(atom.kernel.top.terms))).linear_in(atom.dummy)
        assert line is not None
        total, at = Form.of(atom), atom.at
        for _ in range(4 if atom.step else 1):  # those that start a little later, too
            ((lives, discount),) = atom.term(at).collected(is_survival).items()
            yield _Annuity(atom, total, at, Form.term(lives), discount, -line[0])
            total, at = total - atom.term(at), at + atom.step
            if not reduced.flat.covers(atom.term(at)):
                break


def bounds(reduced: Reduced) -> Iterator[tuple[Form, Form]]:
    """Pairs of which the first is never below the second."""
    pairs = set(reduced.in_order())
    for a, b in sorted(pairs):
        if not any((a, c) in pairs and (c, b) in pairs for c in reduced.lives):
            yield from ((ONE, Form.of(b) / Form.of(a)), (Form.of(b) / Form.of(a), ZERO))
    for atom in (atom for atom in reduced.atoms if is_survival(atom, 1)):
        yield -Form.of(atom) / Form.of(atom.with_orders(0)), ZERO  # type: ignore[attr-defined]
    annuities = list(_annuities(reduced))
    for each in annuities:
        yield from ((each.value, each.atom.step), (ONE, each.rate * each.value))
    for first, second in permutations(annuities, 2):
        with suppress(*OPEN_QUESTION):
            yield from _compared(reduced, first, second)


def _compared(reduced: Reduced, first: _Annuity, second: _Annuity) -> Iterator[tuple[Form, Form]]:
    scope, (long, short) = reduced.scope, (first.atom.step, second.atom.step)
    gap, is_alike = second.at - first.at, first.atom.family == second.atom.family
    on_grid = not long or scope.facts.is_whole((gap / long).cancelled())
    if is_alike and on_grid and scope.knows(gap, NOT_NEGATIVE):
        later = second.discount / first.discount
        between = first.value - second.value * later * second.lives / first.lives
        certain = (1 - later) / first.rate if first.force else gap
        yield from ((certain, between), (between, certain * second.lives / first.lives))
        yield 1 - first.rate * between - later * second.lives / first.lives, ZERO
        yield from [(between, long)] if scope.knows(gap, POSITIVE) else []
    has_more_lives = all(e > 0 for _, e in next(iter((second.lives / first.lives).top.terms)))
    is_finer = not short or (bool(long) and scope.facts.is_whole((long / short).cancelled()))
    if has_more_lives and is_finer and scope.knows(second.force - first.force, NOT_NEGATIVE):
        yield first.value, second.value
        if first.lives == second.lives and first.force == second.force:
            yield second.value, first.value - long
    if (first.lives, long, first.force * 2) == (second.lives, short, second.force):
        yield 1 - second.rate * second.value, (1 - first.rate * first.value) ** 2


def is_negative(form: Form, reduced: Reduced, numbers: Mapping[Atom, float]) -> bool:
    """Whether a flat form is below 0 for all values of its unknowns, by its coefficients' signs."""
    sign = 1
    for polynomial, count in [(form.top, 1), *form.bottom.items()]:
        sign *= _sign(polynomial, reduced, numbers) ** count
    return sign < 0


def _sign(polynomial: Polynomial, reduced: Reduced, numbers: Mapping[Atom, float]) -> int:
    form, shifts = Form(polynomial), {}
    for unknown in sorted(form.atoms - set(numbers)):
        atom = reduced.flat.atoms.get(unknown, unknown)
        known = (
            NOT_NEGATIVE
            if isinstance(atom, Tail) and is_positive_tail(reduced.scope.facts, atom)
            else reduced.scope.facts.signs(Form.of(atom))
        )
        if len(known - {0}) != 1:
            return 0
        powers = [dict(monomial).get(unknown, 0) for monomial in polynomial.terms]
        if atom == GROWTH and max(powers) - min(powers) <= _HIGHEST:
            form, shifts[unknown] = (
                form / Form.of(unknown) ** int(min(powers)),
                Form.of(unknown) + 1,
            )
        elif -1 in known:
            shifts[unknown] = -Form.of(unknown)
    signs = set()
    for part in form.subs(shifts).collected(lambda atom: atom not in numbers).values():
        terms = [value_of(term, numbers) for term in part.terms()]
        signs |= (
            {1 if sum(terms) > 0 else -1}
            if abs(sum(terms)) > 1e-9 * sum(map(abs, terms))
            else set()
        )
    return signs.pop() if len(signs) == 1 else 0
