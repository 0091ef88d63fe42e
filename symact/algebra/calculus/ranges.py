"""Sums and integrals between limits. A range is cut wherever its terms change their formula."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from symact.algebra.calculus import integrals
from symact.algebra.calculus.growth import settling, vanishes
from symact.algebra.calculus.linking import FAR
from symact.algebra.calculus.tails import separated, tail
from symact.algebra.forms.atoms import Tail, Variable, dummy_for
from symact.algebra.forms.elementary import poles
from symact.algebra.forms.form import ONE, ZERO, Form
from symact.algebra.ordering.signs import (
    ANY,
    NEGATIVE,
    NOT_NEGATIVE,
    NOT_NULL,
    NOT_POSITIVE,
    NULL,
    POSITIVE,
    Signs,
)
from symact.algebra.outcomes import Stuck, Undefined
from symact.algebra.rules import Rule
from symact.algebra.scope import Periodic, Scope, Split, innermost

Body = Callable[[Scope, Form], Form]

_WRITTEN_OUT = 2  # terms up to which a sum is simply added
_MAX_CUTS = 12


@dataclass(frozen=True)
class Range:
    """From `start` up to `end`, which a sum leaves out and which is None for infinity."""

    body: Body
    start: Form
    end: Form | None
    discrete: bool
    known: tuple[tuple[Form, Signs], ...] = ()  # what earlier cuts say about the index
    cuts: int = 0


def total(scope: Scope, span: Range) -> Form:
    if span.end is None:
        return _over(scope, span)
    length = (span.end - span.start).cancelled()
    if scope.knows(length, NOT_POSITIVE if span.discrete else NULL):
        scope.use(Rule.EMPTY)
        return ZERO
    if not scope.decide(length, NOT_NEGATIVE):
        if span.discrete:
            return ZERO
        return -total(scope, replace(span, start=span.end, end=span.start))
    count = length.number if span.discrete else None
    if count is not None and count.denominator != 1:
        raise Undefined("the limits of a sum must differ by a whole number")
    if count is None or count > _WRITTEN_OUT:
        try:
            return _over(scope, span)
        except Stuck:
            if count is None or count > FAR:
                raise
    scope.use(Rule.WRITE_OUT)
    return Form.total(_term(scope, span, span.start + place) for place in range(int(count)))


def _term(scope: Scope, span: Range, index: Form) -> Form:
    scope.ledger.open_ranges += 1
    try:
        return span.body(scope, index)
    except Undefined as error:  # the rest of the range may be what makes it so
        raise Stuck(f"a term has no value: {error}") from None
    finally:
        scope.ledger.open_ranges -= 1


def _over(scope: Scope, span: Range) -> Form:
    if span.discrete and not scope.facts.is_whole(span.start):
        end = None if span.end is None else span.end - span.start
        shifted = replace(span, body=lambda s, k: span.body(s, span.start + k), start=ZERO, end=end)
        return _over(scope, shifted)
    if span.cuts > _MAX_CUTS:
        raise Stuck("a range falls into too many parts")
    inside, index = within(scope, span, closed=False)
    try:
        body = _term(inside, span, Form.of(index))
        return _between(scope, inside, span, body, index) if body else ZERO
    except (Split, Periodic) as request:
        if (inner := innermost(request.form)) is None or inner.level < index.level:
            raise
        if isinstance(request, Split) and inner == index and request.form.linear_in(index) is None:
            return _cut_in_logarithms(scope, span, request, inside, index)
        line = request.form.linear_in(index) if inner == index else None
        if line is None:
            raise Stuck("a condition that is not linear in the index") from None
        question = request
    if not (direction := scope.sign(line[0])):
        raise Stuck("a condition that does not move with its index")
    coefficient, intercept = line[0] * direction, line[1] * direction
    if isinstance(question, Periodic):
        return _by_periods(scope, span, coefficient, intercept)
    wanted = frozenset(sign * direction for sign in question.wanted)
    return _cut(scope, span, question.form * direction, -intercept / coefficient, wanted, inside)


def within(scope: Scope, span: Range, closed: bool, shown: object = None) -> tuple[Scope, Variable]:
    inside, index = scope.with_index(span.discrete, shown)
    k, edge = Form.of(index), NOT_NEGATIVE if closed or span.discrete else POSITIVE
    inside = inside.assuming(k - span.start, edge)
    if span.end is not None:
        inside = inside.assuming(span.end - k - int(span.discrete), edge)
    for form, signs in span.known:
        inside = inside.assuming(form, signs | NULL if closed else signs)
    return inside, index


def _between(scope: Scope, inside: Scope, span: Range, body: Form, index: Variable) -> Form:
    if not span.discrete and (singular := poles(body := body.cancelled(), index)):
        if _is_empty(scope, span):
            return ZERO
        value = integrals.of_powers(scope, inside, body, index, span.start, span.end)
        if value is None and span.end is not None:
            value = _without_undefined(
                integrals.of_logarithm, inside, body, index, span.start, span.end
            )
        if value is not None:
            return value
        # Terms that diverge one by one may not be parted.
        closed = within(scope, span, closed=True)[0]
        if not all(closed.knows(pole, NOT_NULL) for pole in singular):
            return _as_one_atom(span, body, index)
    found = tail(inside, body, index, span.discrete)
    if span.end is not None:
        return _at_the_ends(scope, span, found, index)
    lasting, limit = settling(inside, found, index)
    if not vanishes(inside, found - lasting, index):
        return _as_one_atom(span, body, index)
    scope.ledger.reaches_infinity = True
    constant = found.collected(lambda atom: index in atom.within).get((), ZERO)
    return (found - constant).subs({index: span.start}) - limit


def _is_empty(scope: Scope, span: Range) -> bool:
    return span.end is not None and scope.decide(span.end - span.start, NULL)


def _at_the_ends(scope: Scope, span: Range, found: Form, index: Variable) -> Form:
    """`found` was derived inside the range. It need not exist at its end, or if it is empty."""
    assert span.end is not None
    if not scope.is_defined(found):
        if _is_empty(scope, span):
            return ZERO
        for pole in poles(found, index) if span.discrete else ():
            if not pole.generic and scope.decide(pole.subs({index: span.end}), NULL):
                raise Stuck("a step would divide by zero")
    return found.subs({index: span.start}) - found.subs({index: span.end})


def _without_undefined(rule: Callable[..., Form | None], *arguments: object) -> Form | None:
    try:
        return rule(*arguments)
    except Undefined:
        return None


def _as_one_atom(span: Range, body: Form, index: Variable) -> Form:
    """The sum as it stands, but for a constant factor."""
    moving = {factor: count for factor, count in body.bottom.items() if index in factor.within}
    number, monomial, _ = body.top.factored
    fixed = Form.term(tuple(item for item in monomial if index not in item[0].within), number)
    kernel = Form((Form(body.top) / fixed).top, moving)
    fixed *= Form(ONE.top, {f: count for f, count in body.bottom.items() if f not in moving})
    dummy = dummy_for(kernel)
    atom = Tail(
        kernel.subs({index: Form.of(dummy)}), dummy, Form.of(int(span.discrete)), span.start
    )
    return fixed * (Form.of(atom) - Form.of(atom.moved(span.end)))


def _cut(scope: Scope, span: Range, form: Form, root: Form, wanted: Signs, inside: Scope) -> Form:
    """`form` rises with the index and is 0 at `root`."""
    scope.use(Rule.SPLIT_RANGE)
    below, above = NEGATIVE, POSITIVE
    if span.discrete:
        if (-1 in wanted) != (0 in wanted) and -1 in inside.facts.signs(form):
            root, above = scope.ceiling(root), ANY - below
        else:
            root, below = scope.floor(root) + 1, ANY - above
    lower, upper = (
        replace(span, known=(*span.known, (form, signs)), cuts=span.cuts + 1)
        for signs in (below, above)
    )
    if _is_beyond(scope, span.start - root):
        return total(scope, upper)
    if span.end is not None and _is_beyond(scope, root - span.end):
        return total(scope, lower)
    return total(scope, replace(lower, end=root)) + total(scope, replace(upper, start=root))


def _cut_in_logarithms(
    scope: Scope, span: Range, question: Split, inside: Scope, index: Variable
) -> Form:
    """For a question such as v^t > w: about two terms, each a multiple of an exponential."""
    terms = separated(question.form, index)
    if len(terms) != 2 or any(key[0] != ONE or set(powers) != {0} for key, powers in terms.items()):
        raise Stuck("a condition that is not linear in the index")
    (rate, a), (other, b) = ((key[1], powers[0]) for key, powers in terms.items())
    signs = [scope.sign(form) for form in (a, b, rate - other)]
    if signs[0] * signs[1] >= 0:
        known = (*span.known, (question.form, frozenset([signs[0] or signs[1]])))
        return total(scope, replace(span, known=known, cuts=span.cuts + 1))
    if not signs[2]:
        raise Stuck("a condition that does not move with its index")
    root = scope.log(-b / a) / (rate - other)
    direction = signs[0] * signs[2]
    wanted = frozenset(sign * direction for sign in question.wanted)
    return _cut(scope, span, question.form * direction, root, wanted, inside)


def _is_beyond(scope: Scope, gap: Form) -> bool:
    """At 0 either answer will do, so no case is made for it."""
    return scope.knows(gap, NOT_NEGATIVE) or scope.decide(gap, POSITIVE)


def _by_periods(scope: Scope, span: Range, coefficient: Form, intercept: Form) -> Form:
    """Cut where coefficient*index + intercept is whole, so every 1/coefficient terms."""
    period = (ONE / coefficient).cancelled()
    if span.discrete and not all(
        map(scope.facts.is_whole, (period, (intercept * period).cancelled()))
    ):
        raise Stuck("payments that do not fall on a grid of the year")
    scope.use(Rule.YEAR_BY_YEAR)

    def part(outer: Scope, year: Form, start: Form, end: Form) -> Form:
        def term(inner: Scope, offset: Form) -> Form:
            return span.body(inner, ((year - intercept) * period + offset).cancelled())

        stretch = Range(term, start * period, end * period, span.discrete, cuts=span.cuts + 4)
        return total(outer, stretch)

    low = (span.start * coefficient + intercept).cancelled()
    high = None if span.end is None else (span.end * coefficient + intercept).cancelled()
    first, last = scope.floor(low), None if high is None else scope.floor(high)
    # The first period is taken whole only if the range starts with it.
    ragged = not scope.knows(low - first, NULL)
    if high is not None and last is not None and ragged and scope.decide(last - first, NULL):
        return part(scope, first, low - first, high - first)
    head = part(scope, first, low - first, ONE) if ragged else ZERO
    years = Range(
        lambda s, year: part(s, year, ZERO, ONE),
        first + int(ragged),
        last,
        True,
        cuts=span.cuts + 4,
    )
    rest = ZERO if high is None or last is None else part(scope, last, ZERO, high - last)
    return head + total(scope, years) + rest
