"""Moves that make a line larger or smaller."""

from collections.abc import Callable, Iterator

from sympy import Expr, S, oo
from sympy.concrete.expr_with_limits import ExprWithLimits

from symact.deriving.lemmas.rules import REVERSED
from symact.deriving.lines import Span, Spans, put, sites, variables
from symact.deriving.moves.calculus import derivative
from symact.deriving.rewrite import Rewrite
from symact.deriving.setting import Setting
from symact.deriving.symbols import is_word
from symact.notation.operations import at_least
from symact.notation.quantity import Quantity
from symact.notation.symbols.insurances import E
from symact.notation.symbols.life_table import e_complete, e_curtate
from symact.notation.symbols.present_value import PresentValue
from symact.notation.symbols.statuses import is_sure_to_fail
from symact.notation.symbols.survival import mu, p, q
from symact.notation.variables import d, delta, i, v
from symact.syntax.ordering import is_divisor
from symact.syntax.text import text
from symact.syntax.written import factors_of, is_negative, parts_of, plain, product

_TANGENT = "`exp(u) >= 1 + u`"
_OF_RATES = {d: [("<=", delta)], delta: [("<=", i), (">=", d)], i: [(">=", delta)]}


def direction(line: Expr, part: Expr) -> int:
    """1 if the line rises with the part, -1 if it falls, and 0 if that is not plain.

    Other factors are taken to be above 0; the prover sees to it that they are.
    """
    found = set(_directions(line, part))
    return found.pop() if len(found) == 1 else 0


def _directions(line: Expr, part: Expr) -> Iterator[int]:
    if line == part:
        yield 1
        return
    is_reversed = is_negative(line) if line.is_Mul else is_divisor(line)
    for inner in parts_of(line):
        yield from (-each if is_reversed else each for each in _directions(inner, part))


def _bound(part: Expr, relation: str, value: Expr, spans: Spans, cost: float) -> Rewrite:
    return Rewrite(part, value, f"`{text(part)} {relation} {text(value)}`", cost, spans, relation)


def _falling(part: Expr, time: Expr, spans: Spans, setting: Setting) -> Iterator[Rewrite]:
    """v^t and p(x, t) fall from 1, so each lies between its values at the ends of a range."""
    ends = [(S.One, "<=")] if setting.holds(at_least(time, 0), spans) else []
    if spans and setting.holds(at_least(time.diff(spans[-1].variable), 0)):
        _, index, low, high = spans[-1]
        if not isinstance(part, p) or index not in variables(part.w):
            ends += [(put(part, {index: low}), "<=")]
            ends += [] if high is oo else [(put(part, {index: high}), ">=")]
    for value, relation in dict.fromkeys(ends):
        yield from [_bound(part, relation, value, spans, 1.2)] if value != part else []


def _is_never_negative(part: Expr) -> bool:
    if part.is_Add or part.is_Mul or isinstance(part, ExprWithLimits) or part.is_Pow:
        return all(map(_is_never_negative, parts_of(part)))
    if part.is_Atom:
        return not part.is_negative
    kinds = PresentValue | p | q | mu | e_complete | e_curtate
    return isinstance(part, kinds) or is_word(part, "variance", "transition", "intensity")


def _jensen(whole: Expr, spans: Spans) -> Iterator[Rewrite]:
    """The mean of a function of the time of failure, against the function of the mean."""
    span = Span.of(whole)
    index, factors = span.variable, factors_of(whole.function)
    law = [each for each in factors if isinstance(each, p | q | mu)]
    weight = product(each for each in factors if each not in law)
    shape = [type(each) for each in law]
    if (span.low, span.high) != (0, oo) or shape != ([q] if span.is_discrete else [p, mu]):
        return
    if sites(weight) or not is_sure_to_fail(w := law[0].w):
        return
    curvature = plain(derivative(derivative(weight, index), index)).factor()
    if curvature != 0:
        mean = e_curtate(w) if span.is_discrete else e_complete(w)
        relation = "<=" if curvature.could_extract_minus_sign() else ">="
        yield Rewrite(
            whole, put(weight, {index: mean}), "Jensen's inequality", 1.5, spans, relation
        )


def _bounds(line: Expr, spans: Spans, setting: Setting) -> Iterator[Rewrite]:
    own = spans if any(span.variable in variables(line) for span in spans) else ()
    if line == v or (line.is_Pow and line.base == v):
        yield from _falling(line, S.One if line == v else line.exp, own, setting)
        return
    for relation, value in _OF_RATES.get(line, ()):
        yield Rewrite(line, value, _TANGENT, 1.5, (), relation)
    if isinstance(line, p):
        yield from _falling(line, line.t, own, setting)
    elif isinstance(line, q):
        yield _bound(line, "<=", S.One, own, 1.5)
    if isinstance(line, ExprWithLimits):
        yield from _jensen(line, own)
        if _is_never_negative(line):
            yield Rewrite(line, S.Zero, "no term is negative", 1.8, own, ">=")
    elif isinstance(line, Quantity) and _is_never_negative(line):
        is_total = isinstance(line, PresentValue | e_complete | e_curtate) and not isinstance(
            line, E
        )
        yield _bound(line, ">=", S.Zero, own, 2.1 if is_total else 1.8)
    inside = (*spans, Span.of(line)) if isinstance(line, ExprWithLimits) else spans
    for part in parts_of(line):
        yield from _bounds(part, inside, setting)


def bounding(
    sides: tuple[Expr, Expr],
    relation: str,
    setting: Setting,
    by_lemmas: Callable[[Expr, Spans], list[Rewrite]],
) -> Iterator[tuple[Rewrite, Expr, Expr]]:
    """Each bound that moves one side towards the other, with the two sides after it."""
    left, right = sides
    for is_left, side in ((True, left), (False, right)):
        wanted = (relation if is_left else REVERSED[relation])[0]
        cited = (each for site in dict.fromkeys(sites(side)) for each in by_lemmas(*site))
        for rewrite in (*_bounds(side, (), setting), *cited):
            if rewrite.target == side and rewrite.result == 0 and rewrite.cost > 2:
                continue  # it would be its own reason
            sign = rewrite.relation != "==" and direction(side, rewrite.target)
            if sign and (rewrite.relation if sign > 0 else REVERSED[rewrite.relation])[0] == wanted:
                moved = rewrite(side)
                yield (rewrite, moved, right) if is_left else (rewrite, left, moved)
