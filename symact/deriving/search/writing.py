"""From two routes that meet to the links that a reader sees."""

from dataclasses import dataclass, replace
from itertools import pairwise

from sympy import Dummy, Expr, factor

from symact.deriving.lines import gathered, multiplied_out, sites, size
from symact.deriving.moves.rates import relations_between
from symact.deriving.rewrite import Rewrite
from symact.deriving.search.arranging import MOST_USES, Route, Stage
from symact.syntax.written import plain, written

ALGEBRA = "collect terms"


@dataclass(frozen=True)
class Link:
    """The line before has `relation` to `line`, by the rewrites and some algebra."""

    rewrites: tuple[Rewrite, ...]
    line: Expr
    relation: str = "=="

    @property
    def reason(self) -> str:
        return "; ".join(dict.fromkeys(each.reason for each in self.rewrites)) or ALGEBRA

    @property
    def uses(self) -> list[Rewrite]:
        return [each for each in self.rewrites if each.instance is not None]


def _relation(stage: Stage, relation: str) -> str:
    return "==" if all(each.relation == "==" for each in stage.rewrites) else relation[0] + "="


def links_of(left: Route, relation: str, right: Route) -> list[Link]:
    """Forwards along the left route, and backwards along the right one."""
    forwards = [Link(s.rewrites, s.line, _relation(s, relation)) for s in left.stages]
    ends = [right.start, *(stage.line for stage in right.stages)]
    backwards = [
        Link(s.rewrites, end, _relation(s, relation))
        for s, end in zip(right.stages, ends, strict=False)
    ][::-1]
    rates = relations_between(left.line, right.line)
    if not rates and forwards and (not backwards or size(right.line) < size(left.line)):
        if _is_plain(left, right.line):
            return [*forwards[:-1], replace(forwards[-1], line=right.line), *backwards]
    if not rates and backwards and _is_plain(right, left.line):
        return [*forwards, *backwards]
    if not rates and forwards and _is_plain(left, right.line):
        return [*forwards[:-1], replace(forwards[-1], line=right.line), *backwards]
    return [*forwards, Link(rates, right.line), *backwards]


def _parts(line: Expr) -> set[Expr]:
    return {plain(part) for part, _ in sites(line)}


def _is_plain(route: Route, other: Expr) -> bool:
    """Whether a reader can go to `other` without seeing the last line of the route."""
    line = route.line
    if plain(line) == plain(other) or size(line) <= 5:
        return True
    before = route.stages[-2].line if route.stages[1:] else route.start
    results = [each.result for each in route.stages[-1].rewrites]
    if (
        len(results) == 1
        and _parts(results[0])
        and _parts(results[0]) <= _parts(before)
        and size(results[0]) < 7
    ):
        return True
    return _parts(line) == _parts(other) and abs(size(line) - size(other)) <= 3


def collected(line: Expr) -> Expr:
    """The shortest of the line, the line multiplied out, and the line in factors."""
    options = [line]
    if size(line) < 80:
        options.append(gathered(multiplied_out(line)))
        names = {plain(part): Dummy() for part, spans in sites(line) if not spans}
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
