"""Moves that make a line larger or smaller."""

from collections.abc import Callable, Iterator

from sympy import Expr, S, oo
from sympy.concrete.expr_with_limits import ExprWithLimits

from symact.deriving.lemmas.rules import REVERSED
from symact.deriving.lines import Span, Spans, put, sites, variables
from symact.deriving.rewrite import Rewrite
from symact.deriving.setting import Setting
from symact.notation.operations import at_least
from symact.notation.variables import v
from symact.syntax.ordering import is_divisor
from symact.syntax.written import is_negative, parts_of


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


def _discounts(line: Expr, spans: Spans, setting: Setting) -> Iterator[Rewrite]:
    """v^t falls with t, so it lies between its values at the ends of a range."""
    if line == v or line.is_Pow and line.base == v:
        exponent = S.One if line == v else line.exp
        own = spans if any(span.variable in variables(line) for span in spans) else ()
        ends = [(S.One, "<=")] if setting.holds(at_least(exponent, 0), own) else []
        if own and setting.holds(at_least(exponent.diff(own[-1].variable), 0)):
            _, index, low, high = own[-1]
            ends += [(put(line, {index: low}), "<=")]
            ends += [] if high is oo else [(put(line, {index: high}), ">=")]
        for bound, relation in dict.fromkeys(ends):
            yield Rewrite(line, bound, "`v < 1`", 1.2, own, relation)
        return
    inside = (*spans, Span.of(line)) if isinstance(line, ExprWithLimits) else spans
    for part in parts_of(line):
        yield from _discounts(part, inside, setting)


def bounding(
    left: Expr,
    relation: str,
    right: Expr,
    setting: Setting,
    by_lemmas: Callable[[Expr, Spans], list[Rewrite]],
) -> Iterator[tuple[Rewrite, Expr, Expr]]:
    """Each bound that moves one side towards the other, with the two sides after it."""
    for is_left, side in ((True, left), (False, right)):
        wanted = (relation if is_left else REVERSED[relation])[0]
        cited = (each for site in dict.fromkeys(sites(side)) for each in by_lemmas(*site))
        for rewrite in (*_discounts(side, (), setting), *cited):
            if rewrite.relation != "==" and (sign := direction(side, rewrite.target)):
                if (rewrite.relation if sign > 0 else REVERSED[rewrite.relation])[0] == wanted:
                    moved = rewrite(side)
                    yield (rewrite, moved, right) if is_left else (rewrite, left, moved)
