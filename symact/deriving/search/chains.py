"""A chain for a claim: found by the search, case by case, and then checked by the prover."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from sympy import Basic, Expr, S

from symact.deriving.fingerprint import Point
from symact.deriving.lemma import Lemma
from symact.deriving.lemmas.library import ASSUMPTIONS
from symact.deriving.lines import sites, symbols_in
from symact.deriving.moves import contracts, definitions, rates
from symact.deriving.rewrite import Rewrite
from symact.deriving.search.arranging import Route, arranged
from symact.deriving.search.exploring import Goal, explore
from symact.deriving.search.options import Options
from symact.deriving.search.verifying import Rejected, verified
from symact.deriving.search.writing import Link, collected, links_of, shortened
from symact.deriving.setting import OpenCase, Setting
from symact.notation.claims import Claim
from symact.syntax.written import plain

MOST_LINKS = 10  # beyond which small links are joined
_MOST_STATES = 900
_ATTEMPTS = 4  # chains offered to the prover
_MOST_SPLITS = 3


@dataclass(frozen=True)
class Task:
    """A claim with written sides and all its conditions; or one side, and the symbols `wanted`."""

    claim: Claim
    lemmas: Sequence[Lemma]
    may_cite: bool = False  # a lemma that is the whole claim
    wanted: tuple[Expr, ...] = ()


@dataclass(frozen=True)
class Found:
    """Checked links from `start`, wherever the relations in `case` hold."""

    start: Expr
    links: tuple[Link, ...]
    premises: tuple[str, ...]
    case: tuple[Basic, ...] = ()


def chains_for(task: Task) -> list[Found] | None:
    """One for each case."""
    found = []
    for case, setting in _cases(task, ()):
        if (chain := _chain(task, Options(setting, task.lemmas))) is None:
            return None
        found.append(replace(chain, case=case))
    return found


def _cases(task: Task, case: tuple[Basic, ...]) -> Iterator[tuple[tuple[Basic, ...], Setting]]:
    """A reserve has one formula while premiums are paid, and another after."""
    claim = task.claim
    setting = Setting((*map(plain, claim.sides), *task.wanted), (*claim.given, *case))
    try:
        for symbol in (s for side in claim.sides for s, spans in sites(side) if not spans):
            if contracts.is_of_contract(symbol) and len(case) < _MOST_SPLITS:
                list(contracts.valuing(symbol, (), setting))
    except OpenCase as open_:
        for condition in (open_.condition, open_.condition.negated):
            yield from _cases(task, (*case, condition))
    else:
        yield case, setting


def _goals(task: Task) -> list[Goal]:
    point = Point()
    if task.claim.relations:
        return [Goal(*link, point) for link in task.claim.links()]
    wanted = frozenset(point.unknown_of(symbol, ()) for symbol in task.wanted)
    return [Goal(task.claim.sides[0], "==", S.Zero, point, wanted)]


def _chain(task: Task, options: Options) -> Found | None:
    claim, goals = task.claim, _goals(task)
    is_strict = any(relation in ("<", ">") for relation in claim.relations)
    for _ in range(_ATTEMPTS):
        links: list[Link] = []
        for place, goal in enumerate(goals):
            if (more := _links(goal, options, task.may_cite or place > 0)) is None:
                return None
            links += more
        links = shortened(links, MOST_LINKS, set(claim.sides))
        try:
            links, premises = verified(claim.sides[0], links, options.setting, is_strict)
        except Rejected as rejected:
            if not rejected.link.rewrites:
                return None
            options.banned |= {(each.target, each.result) for each in rejected.link.rewrites}
        else:
            return Found(claim.sides[0], tuple(links), tuple(premises))
    return None


def _usual(line: Expr) -> Route:
    """E(x, 0) is 1, and A_term(x, oo) is A(x)."""
    route = Route(line)
    for symbol in symbols_in(line):
        if (usual := definitions.usual_form(symbol)) != symbol:
            route = route.then(Rewrite(symbol, usual, definitions.DEFINITION))
    return route


def _links(goal: Goal, options: Options, may_cite: bool) -> list[Link] | None:
    before, after = _usual(goal.left), _usual(goal.right)
    goal = replace(goal, left=before.line, right=after.line)
    if not may_cite and (lemma := _lemma_that_is(goal, options)) is not None:
        options = options.without(lemma)
    if (path := explore(goal, options, _MOST_STATES)) is None:
        return None
    if not path and goal.wanted is None:
        path = tuple((each, True, True) for each in rates.by_definitions(goal.left, goal.right))
        goal = replace(goal, relation="<=")  # keeps the order
    left, right = arranged(goal, path, options)
    left = Route(before.start, before.stages + left.stages)
    right = Route(after.start, after.stages + right.stages)
    if goal.wanted is not None:
        right = Route(collected(left.line))
    return links_of(left, goal.relation, right)


def _lemma_that_is(goal: Goal, options: Options) -> Lemma | None:
    """The first lemma of which the goal is an instance, and which it therefore may not cite."""
    found = [
        rewrite.lemma
        for site in dict.fromkeys(goal.open_sites(goal.left, goal.right))
        for rewrite in options.by_lemmas(*site)
        if rewrite.lemma not in ASSUMPTIONS and not site[1]
        if (rewrite.relation == "==") == (goal.relation == "==")
        if goal.is_met(rewrite(goal.left), rewrite(goal.right))
    ]
    return min(found, key=options.lemmas.index, default=None)
