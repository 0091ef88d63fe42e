"""From two routes that meet to the links that a reader sees."""

from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise

from sympy import Dummy, Expr, Pow, Product, exp, factor
from sympy.concrete.expr_with_limits import ExprWithLimits

from symact.deriving.lines import (
    Span,
    count_ranges,
    gathered,
    multiplied_out,
    sites,
    size,
    variables,
)
from symact.deriving.moves.definitions import DEFINITION
from symact.deriving.moves.rates import relations_between
from symact.deriving.rewrite import Rewrite
from symact.deriving.search.routes import LINK, MOST_USES, Route, Stage
from symact.syntax.ordering import is_divisor
from symact.syntax.written import (
    factors_of,
    is_negative,
    negated,
    parts_of,
    plain,
    product,
    terms_of,
    with_parts,
    written,
)

_BACKWARDS = 1.5  # a reader prefers to go forwards,
_MOVE_BACKWARDS = 14.0  # most of all in a move, whose result then comes from nowhere
_LAST_RESORT = 45.0  # a rewrite that gives an answer, and little insight
_GROWTH = 1.5  # and minds algebra that makes a line longer


@dataclass(frozen=True)
class Link:
    """The line before has `relation` to `line`, by the rewrites and some `algebra`."""

    rewrites: tuple[Rewrite, ...]
    line: Expr
    relation: str = "=="
    algebra: str = "simplify"

    @property
    def reason(self) -> str:
        return "; ".join(dict.fromkeys(each.reason for each in self.rewrites)) or self.algebra

    @property
    def uses(self) -> list[Rewrite]:
        return [each for each in self.rewrites if each.instance is not None]


def _link(stage: Stage, line: Expr, relation: str) -> Link:
    is_equal = all(each.relation == "==" for each in stage.rewrites)
    return Link(stage.rewrites, line, "==" if is_equal else relation[0] + "=")


def links_of(left: Route, relation: str, right: Route) -> list[Link]:
    """Forwards along the left route, and backwards along the right one."""
    forwards = [_link(stage, tidied(stage.line), relation) for stage in left.stages]
    ends = [right.start, *(tidied(stage.line) for stage in right.stages)]
    backwards = [_link(*pair, relation) for pair in zip(right.stages, ends, strict=False)][::-1]
    here, there = forwards[-1].line if forwards else left.start, ends[-1]
    rates = relations_between(here, there)
    skips_here = not rates and forwards and _is_plain(left, there)
    skips_there = not rates and backwards and _is_plain(right, here)
    if skips_here and (not skips_there or size(there) < size(here)):
        return [*forwards[:-1], replace(forwards[-1], line=there), *backwards]
    if skips_there:
        return [*forwards, *backwards]
    return [*forwards, Link(rates, there, algebra=_algebra(here, there)), *backwards]


def reading_cost(left: Route, relation: str, right: Route) -> float:
    links = links_of(left, relation, right)
    cost = sum(LINK + size(link.line) + max(0, len(link.rewrites) - 1) for link in links)
    for first in (stage.rewrites[0] for stage in right.stages):
        is_move = first.instance is None
        cost += _MOVE_BACKWARDS * (1 + (first.reason == DEFINITION)) if is_move else _BACKWARDS
    cost += _LAST_RESORT * sum(each.cost > 2 for link in links for each in link.rewrites)
    return cost + _GROWTH * max(0, size(tidied(right.line)) - size(tidied(left.line)))


def _algebra(before: Expr, after: Expr) -> str:
    if count_ranges(before) != count_ranges(after) and count_ranges(after):
        return "term by term" if count_ranges(after) > count_ranges(before) else "collect terms"
    return "simplify" if size(after) < size(before) - 1 else "rearrange"


def _parts(line: Expr) -> set[Expr]:
    return {plain(part) for part, _ in sites(line)}


def _is_plain(route: Route, other: Expr) -> bool:
    """Whether a reader can go to `other` without seeing the last line of the route."""
    line = tidied(route.line)
    if plain(line) == plain(other) or (size(line) <= 5 and size(other) <= 9):
        return True
    results = [each.result for each in route.stages[-1].rewrites]
    is_small = len(results) == 1 and size(results[0]) < 7 and size(other) <= size(line) + 3
    if is_small and (brought := _parts(results[0])) and brought <= _parts(route.before):
        return True
    is_near = abs(size(line) - size(other)) <= 3
    return (
        is_near and _symbols(line) == _symbols(other) and count_ranges(line) == count_ranges(other)
    )


def _symbols(line: Expr) -> set[Expr]:
    return {part for part in _parts(line) if not isinstance(part, ExprWithLimits)}


@lru_cache(maxsize=4096)
def tidied(line: Expr) -> Expr:
    """What anybody does in passing: 1 - (1 - A) is A, and a constant factor leaves a sum."""
    parts = [tidied(part) for part in parts_of(line)]
    if isinstance(line, ExprWithLimits):
        span, factors = Span.of(line), factors_of(parts[0])
        fixed = [f for f in factors if span.variable not in variables(f) and not count_ranges(f)]
        has_bracket = any((f.base if f.is_Pow else f).is_Add for f in fixed)
        fixed = [f for f in fixed if has_bracket or sites(f)]
        if not fixed or span.kind is Product:
            return span.over(parts[0])
        rest = span.over(product(f for f in factors if f not in fixed))
        return product([product(fixed), rest], merge=False)
    if any(a is not b for a, b in zip(parts, parts_of(line), strict=True)):
        line = with_parts(line, parts)
    if line.is_Mul:
        return _with_its_factor_first(line)
    if line.is_Add:
        terms = [inner for term in line.args for inner in _opened(term)]
        shorter = gathered(terms)
        return shorter if len(terms_of(shorter)) < len(terms) else line
    return line


def _with_its_factor_first(line: Expr) -> Expr:
    """E*i/delta*A would be set with E above the line."""
    has_symbols = [bool(sites(each)) for each in line.args]
    for place, each in enumerate(line.args):
        later = (sites(part) and not is_divisor(part) for part in line.args[place:])
        is_between = any(has_symbols[:place]) and any(later)
        if is_between and is_divisor(each) and not has_symbols[place]:
            return product(sorted(line.args, key=lambda part: bool(sites(part))), merge=False)
    return line


def _opened(term: Expr) -> list[Expr]:
    if is_negative(term) and (inner := negated(term)).is_Add:
        return [negated(each) for each in inner.args]
    return [term]


def collected(line: Expr) -> Expr:
    """The shortest of the line, the line multiplied out, and the line in factors."""
    options = [line]
    if size(line) < 80:
        options.append(gathered(multiplied_out(line)))
        parts = [plain(part) for part, spans in sites(line) if not spans]
        powers = plain(line).atoms(Pow, exp)  # a high degree would take `factor` minutes
        parts += [a for a in powers if not (a.is_Pow and a.exp.is_Integer and abs(a.exp) <= 4)]
        names = {part: Dummy() for part in sorted(set(parts), key=str)}
        back = {name: part for part, name in names.items()}
        options.append(written(factor(plain(line).xreplace(names)).xreplace(back)))
    return min(options, key=size)


def shortened(links: list[Link], most: int, kept: set[Expr]) -> list[Link]:
    """With the smallest links joined to the next, until there are at most `most`."""
    while len(links) > most:
        joinable = [
            (len(a.rewrites) + len(b.rewrites), -size(a.line), place)
            for place, (a, b) in enumerate(pairwise(links))
            if len(a.uses) + len(b.uses) <= MOST_USES and a.line not in kept and a.relation == "=="
        ]
        if not joinable:
            break
        place = min(joinable)[2]
        a, b = links[place : place + 2]
        links = [*links[:place], replace(b, rewrites=a.rewrites + b.rewrites), *links[place + 2 :]]
    return links
