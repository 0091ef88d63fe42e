"""Inequalities between sums or integrals, by comparing their terms or by induction."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from symact.algebra.calculus.derivative import derivative
from symact.algebra.calculus.growth import vanishes
from symact.algebra.calculus.ranges import Range, total
from symact.algebra.forms.atoms import with_roots_reduced
from symact.algebra.forms.form import ONE, ZERO, Form
from symact.algebra.markov.probabilities import (
    Probability,
    bernstein_coefficients,
    probabilities_in,
    through_each_time,
)
from symact.algebra.ordering import lifetimes, paths, terms
from symact.algebra.ordering.monotone import by_calculus
from symact.algebra.ordering.products import by_factors
from symact.algebra.ordering.signs import NOT_NEGATIVE, POSITIVE, Signs
from symact.algebra.ordering.survivors import GivenLaw, Order
from symact.algebra.ordering.terms import Piece, tails_in
from symact.algebra.outcomes import Stuck, Undefined
from symact.algebra.rules import Rule
from symact.algebra.scope import Periodic, Scope, Split
from symact.limits import tick

_DEPTH = 3
_OPEN = (Stuck, Split, Periodic, Undefined)


def has_sign(scope: Scope, form: Form, wanted: Signs, law: GivenLaw | None = None) -> bool:
    form = form.cancelled() * (1 if 1 in wanted else -1)
    if not (form.generic or tails_in(form)):
        return False
    comparison = _Comparison(law)

    def is_positive(factor: Form, strict: bool) -> bool:
        """A factor beside the main one, such as an insurance, is often an expected value."""
        is_minor = factor.generic and factor.top.factored[2] != form.top.factored[2]
        return comparison.of_factor(scope, factor, strict) or (
            is_minor and not strict and lifetimes.has_sign(scope, factor, NOT_NEGATIVE)
        )

    return by_factors(scope, form, 0 not in wanted, is_positive)


def _attempt(scope: Scope, method: Callable[[Scope], bool]) -> bool:
    """An attempt that fails leaves no rule and no premise in the ledger."""
    tick()
    ledger = replace(scope.ledger, rules=[], premises=set())
    with suppress(*_OPEN):
        if method(replace(scope, ledger=ledger)):
            scope.ledger.rules += ledger.rules
            scope.ledger.premises |= ledger.premises
            return True
    return False


@dataclass(frozen=True)
class _Comparison:
    """Each method shows that a form is above 0 if `strict`, and otherwise not below it."""

    law: GivenLaw | None
    depth: int = _DEPTH

    def is_positive(self, scope: Scope, form: Form, strict: bool = False) -> bool:
        """For a part of the argument, and so one level down."""
        form = with_roots_reduced(form).cancelled()
        if not (form.generic or tails_in(form)):
            return by_calculus(scope, form, strict)
        deeper = replace(self, depth=self.depth - 1)
        return by_factors(scope, form, strict, partial(deeper.of_factor, scope))

    def of_factor(self, scope: Scope, form: Form, strict: bool) -> bool:
        if not (form.generic or tails_in(form)):
            return by_calculus(scope, form, strict)
        methods: list[Callable[..., bool]] = []
        if not tails_in(form):
            methods = [self._by_law if strict else self._by_order]
        elif self.depth > 0:
            methods = [partial(self._term_by_term, strict=strict)]
            methods += [] if strict else [self._by_induction]
        methods += [] if strict else [self._by_forward_equations]
        return any(_attempt(scope, partial(method, form=form)) for method in methods)

    def _by_law(self, scope: Scope, form: Form) -> bool:
        """No trend makes an inequality strict: that takes the formula of the law."""
        return self.law is not None and by_calculus(*self.law.inserted(scope, form), strict=True)

    def _by_order(self, scope: Scope, form: Form) -> bool:
        def state_by_state(each: Form) -> bool:
            if not probabilities_in(each):
                return Order(scope, self.law).is_not_negative(each)
            return all(map(state_by_state, bernstein_coefficients(scope, each)))

        return any(map(state_by_state, dict.fromkeys([form, through_each_time(scope, form)])))

    def _by_forward_equations(self, scope: Scope, form: Form) -> bool:
        """Gronwall's argument: F cannot fall below 0 if F' + cF >= 0 for some c >= 0."""
        for path in paths.back_in_time(scope, form) if self.depth > 0 else ():
            with suppress(*_OPEN):
                if self.is_positive(scope, path.last) and any(
                    self._by_order(path.inside, c)
                    and self._by_order(path.inside, path.fall + c * path.moving)
                    for c in _exit_rates(path)
                ):
                    scope.use(Rule.FORWARD)
                    return True
        return False

    def _by_induction(self, scope: Scope, form: Form) -> bool:
        count = len(tails_in(form))
        for path in paths.in_age(scope, form):
            if (
                len(tails_in(last := path.last)) >= count
                or len(tails_in(fall := path.fall)) >= count
            ):
                continue
            if self.is_positive(scope, last) and self.is_positive(path.inside, fall):
                scope.use(Rule.INDUCTION_IN_AGE)
                return True
        return False

    def _term_by_term(self, scope: Scope, form: Form, strict: bool) -> bool:
        if len(terms.steps_in(form)) > 1:
            scope, form = terms.on_one_grid(scope, terms.rejoined(scope, form))
        terms.common_step(scope, form)
        for each in dict.fromkeys([terms.rejoined(scope, form), form]):
            rest = terms.outside_tails(each)
            for summands in terms.alignments(scope, each):
                with suppress(*_OPEN):
                    cases = terms.pieces(scope, summands)
                    if all(self._adds_up(case, rest, found, strict) for case, found in cases):
                        scope.use(Rule.COMPARISON)
                        return True
        return False

    def _adds_up(self, scope: Scope, rest: Form, pieces: list[Piece], strict: bool) -> bool:
        if self._all_positive(scope, rest, pieces, strict):
            return True
        for amount, extra in _shares(rest, pieces[0]) if rest and len(pieces) == 1 else ():
            piece = replace(pieces[0], term=pieces[0].term + extra)
            if self._all_positive(scope, rest - amount, [piece], strict):
                return True
        return False

    def _all_positive(self, scope: Scope, rest: Form, pieces: list[Piece], strict: bool) -> bool:
        return (
            self.is_positive(scope, rest)
            and all(self.is_positive(piece.inside, piece.term) for piece in pieces)
            and (
                not strict
                or any(map(self._has_a_positive_term, pieces))
                or self.is_positive(scope, rest, strict=True)
            )
        )

    def _has_a_positive_term(self, piece: Piece) -> bool:
        def reaches(place: Form) -> bool:
            return piece.end is None or piece.outside.knows(piece.end - place, POSITIVE)

        if not piece.discrete:
            return reaches(piece.start) and self.is_positive(piece.inside, piece.term, strict=True)
        early = filter(reaches, (piece.start, piece.start + 1))
        return any(self.is_positive(piece.outside, piece.at(k), strict=True) for k in early)


def _exit_rates(path: paths.Path) -> list[Form]:
    """0, and the rate at which each moving probability drains itself."""
    moving = (atom for atom in probabilities_in(path.moving) if path.index in atom.within)
    own = (a.derivative(path.inside).collected(a.__eq__).get(((a, 1),), ZERO) for a in moving)
    return list(dict.fromkeys([ZERO, *(-rate for rate in own)]))


def _shares(rest: Form, piece: Piece) -> Iterator[tuple[Form, Form]]:
    """Amounts that may be taken from `rest`, each with terms that add up to it over the piece."""
    parts = piece.term.collected(lambda atom: atom.generic)
    if not piece.term.generic and piece.end is None:
        moving = piece.term.collected(lambda atom: piece.index in atom.within)
        for monomial in sorted(moving)[:3]:
            with suppress(*_OPEN):
                yield _falls(piece, rest * _scaled(piece, Form.term(monomial)), ONE)
    for monomial, part in parts.items():
        for atom in (atom for atom, _ in monomial if isinstance(atom, Probability)):
            with suppress(*_OPEN):  # a probability is at most 1
                body = partial(_at, -part, piece)
                yield (
                    total(piece.outside, Range(body, piece.start, piece.end, piece.discrete)),
                    -part,
                )
            with suppress(*_OPEN):
                yield from _by_parts(piece, atom, part)


def _at(form: Form, piece: Piece, scope: Scope, place: Form) -> Form:
    return form.subs({piece.index: place})


def _scaled(piece: Piece, term: Form) -> Form:
    first = term.subs({piece.index: piece.start})
    if not (piece.inside.is_defined(first) and piece.inside.is_nonzero(first)):
        raise Stuck("terms that cannot be scaled")
    return term / first


def _by_parts(piece: Piece, atom: Probability, weight: Form) -> Iterator[tuple[Form, Form]]:
    """Payments on entry into states that are never left follow the probability to be there."""
    end, start = atom.arguments[:2]
    if piece.discrete or piece.index in start.within:
        return
    final = (b for b in atom.model.reachable(atom.a) if len(atom.model.reachable(b)) == 1)
    each = [atom.between(atom.a, state, start, end) for state in final]
    for there in dict.fromkeys([*each, Form.total(each)]):
        yield _falls(piece, -weight, 1 - there)
        if piece.end is not None:
            yield _falls(piece, weight.subs({piece.index: piece.start}), there)


def _falls(piece: Piece, factor: Form, bounded: Form) -> tuple[Form, Form]:
    """What the product of two forms loses over the piece, and at each place in it."""
    inside, index, product = piece.inside, piece.index, factor * bounded
    ends = [product.subs({index: end}) for end in (piece.start, piece.end) if end is not None]
    if not (inside.is_defined(factor) and all(map(piece.outside.is_defined, ends))):
        raise Stuck("a term that may have no value")
    if piece.end is None:
        constant = factor.collected(lambda atom: index in atom.within).get(())
        if constant is not None or not vanishes(inside, factor, index):
            raise Stuck("terms that may not tend to 0")
    amount = ends[0] - Form.total(ends[1:])
    if piece.discrete:
        return amount, product - product.subs({index: Form.of(index) + 1})
    return amount, -derivative(inside, product, index)
