"""Sums and products written with dots. The terms that are shown must fit one general term."""

from collections.abc import Iterator
from itertools import combinations

from sympy import Add, Dummy, Expr, Integer, Mul, S, Symbol, oo

from symact.errors import SymactError
from symact.formats.latex.causes import Cause
from symact.formats.latex.layout.tokens import Unread
from symact.notation.operations import at_least, rebuilt, when
from symact.notation.substitution import substituted
from symact.notation.symbols.insurances import E
from symact.notation.symbols.survival import p
from symact.notation.variables import WHOLE, fresh
from symact.syntax.mathematics import FUNCTIONS

DOTS = Dummy("dots")
NO_PATTERN = "the terms around the dots fit no single pattern"
_MOST_NUMBERS = 8  # in the term from which an endless pattern is found


def continued(terms: list[Expr], join: type[Add] | type[Mul]) -> Expr:
    place = terms.index(DOTS)
    before, after = terms[:place], terms[place + 1 :]
    if not before or any(term.has(DOTS) for term in before + after):
        raise Unread(NO_PATTERN, cause=Cause.OTHER)
    index = fresh("kjh", *terms)
    found = list(_up_to(before, after, index) if after else _endless(before, index))
    found = found or (list(_up_to(after[::-1], before[::-1], index)) if after else [])
    if len(found) != 1:
        raise Unread(NO_PATTERN, cause=Cause.OTHER)
    body, low, high, others = found[0]
    whole = FUNCTIONS["Sum" if join is Add else "Product"](body, (index, low, high))
    # Dots say nothing of a range that ends well before it starts.
    is_short = high is not oo and low > high.as_coeff_Add()[0] + 1
    return join(*others, when(at_least(high, low - 1), whole, None) if is_short else whole)


Pattern = tuple[Expr, Expr, Expr, list[Expr]]  # a term, two limits, and the terms outside them


def _up_to(before: list[Expr], after: list[Expr], index: Symbol) -> Iterator[Pattern]:
    """The term after the dots, with the index for its whole variable."""
    for end in (name for name in after[0].free_symbols if name.name in WHOLE):
        body = substituted(after[0], {end: index})
        more = _run(body, index, after[1:], end + 1, 1)
        # In v^2 + ... + v^(2n), two terms leave the step open.
        has_step = any(index in part.args and -part != index for part in body.atoms(Mul))
        for last in range(-1, len(before) + 3):
            count = _run(body, index, before[::-1], Integer(last), -1)
            if count >= min(2, len(before)) and (count + more > 1 or not has_step):
                others = [*before[:-count], *after[1 + more :]]
                yield body, Integer(last - count + 1), end + more, others


def _endless(before: list[Expr], index: Symbol) -> Iterator[Pattern]:
    """The last term, with some of its whole numbers growing by 1 a term."""
    paths = list(_numbers(before[-1], ()))
    sizes = range(1, len(paths) + 1) if len(paths) <= _MOST_NUMBERS else ()
    for chosen in (each for size in sizes for each in combinations(paths, size)):
        try:
            body = _growing(before[-1], set(chosen), (), index)
        except SymactError:
            continue
        if (count := _run(body, index, before[::-1], S.Zero, -1)) >= 2:
            yield substituted(body, {index: index + 1 - count}), S.Zero, oo, before[:-count]


def _numbers(expr: Expr, path: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
    if expr.is_Integer and expr > 0:
        yield path
    for place, part in enumerate(expr.args):
        yield from _numbers(part, (*path, place))


def _growing(expr: Expr, chosen: set[tuple[int, ...]], path: tuple[int, ...], by: Symbol) -> Expr:
    if path in chosen or not expr.args:
        return expr + by if path in chosen else expr
    parts = [_growing(part, chosen, (*path, n), by) for n, part in enumerate(expr.args)]
    return rebuilt(expr, parts)


def _run(body: Expr, index: Symbol, terms: list[Expr], start: Expr, step: int) -> int:
    """How many of `terms` are `body` at start, start + step, and so on."""
    for count, term in enumerate(terms):
        try:
            if _plain(substituted(body, {index: start + step * count})) != _plain(term):
                return count
        except SymactError:
            return count
    return len(terms)


def _plain(term: Expr) -> Expr:
    """Nobody writes the probability to live 0 years."""
    return term.replace(lambda part: isinstance(part, p | E) and part.args[1] == 0, lambda _: S.One)
