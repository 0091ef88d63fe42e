"""A chain for a claim: found by the search, case by case, and then checked by the prover."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from sympy import Basic, Expr, Limit, S

from symact.deriving.fingerprint import Point
from symact.deriving.lemma import Lemma
from symact.deriving.lemmas.instances import Instance
from symact.deriving.lemmas.library import ASSUMPTIONS
from symact.deriving.lines import replaced, sites, symbols_in
from symact.deriving.moves import contracts, definitions, rates
from symact.deriving.rewrite import Rewrite
from symact.deriving.search.arranging import Routes, arranged, in_order
from symact.deriving.search.exploring import Goal, explore
from symact.deriving.search.options import Options
from symact.deriving.search.routes import Route, Stage
from symact.deriving.search.verifying import Rejected, verified
from symact.deriving.search.writing import Link, collected, links_of, shortened
from symact.deriving.setting import OpenCase, Setting
from symact.notation.claims import Claim, Hypotheses
from symact.proof.domain import Domain
from symact.syntax.unicode import pretty
from symact.syntax.written import plain

MOST_LINKS = 10  # beyond which small links are joined
_MOST_STATES = 1200
_ATTEMPTS = 4  # chains offered to the prover
_MOST_SPLITS = 3
_SHOWN = "as shown above"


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
    if any(side.has(Limit) for side in task.claim.sides):
        return None  # no move reaches into a limit
    found = []
    for case, setting in _cases(task, ()):
        if (chain := _chain(task, Options(setting, task.lemmas, task.claim.relations))) is None:
            return None
        found.append(replace(chain, case=case))
    return found


def _cases(task: Task, case: tuple[Basic, ...]) -> Iterator[tuple[tuple[Basic, ...], Setting]]:
    """A reserve has one formula while premiums are paid, and another after."""
    claim = task.claim
    setting = Setting((*map(plain, claim.sides), *task.wanted), (*claim.given, *case))
    try:
        for symbol in (s for side in claim.sides for s, spans in sites(side) if not spans):
            if len(case) < _MOST_SPLITS:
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
    claim = task.claim
    is_strict = any(relation in ("<", ">") for relation in claim.relations)
    for _ in range(_ATTEMPTS):
        if (links := _through_all_sides(task, options)) is None:
            return None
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


def _through_all_sides(task: Task, options: Options) -> list[Link] | None:
    first, *later = _goals(task)
    links = _links(first, options, task.may_cite)
    for goal in later:
        if links is None or (more := _onwards(goal, first.left, links, options)) is None:
            return None
        links += more
    return links


def _onwards(goal: Goal, start: Expr, shown: list[Link], options: Options) -> list[Link] | None:
    """In a == b == c, the way from b to c is often by a, and need not be gone through again."""
    links = _links(goal, options, may_cite=True)
    if any(link.relation != "==" for link in shown):
        return links
    anew, back = replace(goal, left=start), Link((), start, algebra=_SHOWN)
    whole = _lemma_that_is(anew, options)
    cited = {each.lemma for link in links or () for each in link.rewrites}
    if links is None or (whole is not None and whole.lemma in cited):
        derived = _links(anew, options, may_cite=links is None)
        if derived and (links is None or len(shown) + len(derived) < MOST_LINKS):
            links = [back, *derived]
    known = {plain(line) for line in (start, *(link.line for link in shown))}
    returns = [n for n, link in enumerate(links or ()) if n and plain(link.line) in known]
    if links and returns and all(link.relation == "==" for link in links[: returns[-1] + 1]):
        line, rest = links[returns[-1]].line, links[returns[-1] + 1 :]
        return (
            rest if rest and plain(line) == plain(goal.left) else [replace(back, line=line), *rest]
        )
    return links


def _usual(line: Expr) -> Route:
    """E(x, 0) is 1, and A_term(x, oo) is A(x)."""
    route = Route(line)
    for symbol in symbols_in(line):
        if (usual := definitions.usual_form(symbol)) != symbol:
            route = route.then(Rewrite(symbol, usual, definitions.DEFINITION))
    return route


def _joined(first: Route, second: Route) -> Route:
    """A usual form that looks the same needs no line of its own."""
    is_seen = first.stages and pretty(first.line) != pretty(first.start)
    return Route(first.start, (first.stages if is_seen else ()) + second.stages)


def _links(goal: Goal, options: Options, may_cite: bool) -> list[Link] | None:
    before, after = _usual(goal.left), _usual(goal.right)
    goal = replace(goal, left=before.line, right=after.line)
    if (routes := _routes(goal, options, may_cite)) is None:
        return None
    left, right = _joined(before, routes[0]), _joined(after, routes[1])
    return links_of(
        left, goal.relation, right if goal.wanted is None else Route(collected(left.line))
    )


def _routes(goal: Goal, options: Options, may_cite: bool) -> Routes | None:
    if goal.is_met(goal.left, goal.right):
        rewrites = [] if goal.wanted else rates.by_definitions(goal.left, goal.right)
        return in_order(goal, tuple((each, True, True) for each in rewrites))
    if not may_cite and (whole := _lemma_that_is(goal, options)) and whole.lemma:
        if _is_turned_round(goal, options) and (paths := explore(goal, options, _MOST_STATES)):
            routes = arranged(goal, paths, options)
            if len(links_of(routes[0], goal.relation, routes[1])) > 1:
                return routes
        earlier = options.without(whole.lemma)
        is_special = isinstance(whole.instance, Instance) and whole.instance.is_special
        if paths := explore(goal, earlier, _MOST_STATES // (4 if is_special else 1)):
            return arranged(goal, paths, earlier)
        if is_special and (stages := _as_in_general(whole, options)):
            return _with_stages(goal.left, whole, stages), _with_stages(goal.right, whole, stages)
        if is_special and (paths := explore(goal, earlier, _MOST_STATES // 2)):
            return arranged(goal, paths, earlier)
        if {plain(whole.target), plain(whole.result)} == {plain(goal.left), plain(goal.right)}:
            return None  # only a claim that rearranges a lemma may cite it after all
    paths = explore(goal, options, _MOST_STATES)
    return arranged(goal, paths, options) if paths else None


def _as_in_general(whole: Rewrite, options: Options) -> list[Stage]:
    """The derivation of a lemma as it is stated, with the values of one instance put in."""
    instance, lemma = whole.instance, whole.lemma
    if not isinstance(instance, Instance) or lemma is None:
        return []
    claim = instance.statement
    if claim.relations != ("==",) or instance.of(claim.sides[0]) != whole.target:
        return []
    listed = Domain.of(tuple(map(plain, claim.sides)), Hypotheses.of(claim.given)).listed
    general = Claim(claim.sides, claim.relations, tuple(dict.fromkeys([*claim.given, *listed])))
    cases = chains_for(Task(general, options.before(lemma))) or []
    stages, before = list[Stage](), whole.target
    for link in cases[0].links if len(cases) == 1 else ():
        if (line := instance.of(link.line)).has(S.NaN):
            return []
        if plain(line) != plain(before):
            rewrites = link.rewrites or (Rewrite(before, line, link.reason),)
            stages.append(Stage(tuple(map(instance.specialised, rewrites)), before := line))
    return stages


def _with_stages(side: Expr, whole: Rewrite, stages: list[Stage]) -> Route:
    if whole(side) is side:
        return Route(side)
    return Route(side, tuple(replace(s, line=replaced(side, whole.target, s.line)) for s in stages))


def _settling(goal: Goal, options: Options) -> list[Rewrite]:
    """The instances of lemmas that would each settle the goal by itself."""
    return [
        rewrite
        for part, spans in dict.fromkeys(goal.open_sites(goal.left, goal.right))
        for rewrite in (options.by_lemmas(part, spans) if not spans else ())
        if rewrite.lemma not in ASSUMPTIONS
        if (rewrite.relation == "==") == (goal.relation == "==")
        if goal.is_met(rewrite(goal.left), rewrite(goal.right))
    ]


def _lemma_that_is(goal: Goal, options: Options) -> Rewrite | None:
    found = _settling(goal, options)
    return next((each for lemma in options.lemmas for each in found if each.lemma is lemma), None)


def _is_turned_round(goal: Goal, options: Options) -> bool:
    """Whether the goal is a lemma solved for another symbol, which is then a corollary."""
    settling = [each for each in _settling(goal, options) if each.target in (goal.left, goal.right)]
    claims = [each.instance() for each in settling if each.instance]
    return bool(claims) and not any(claim.sides[0] in (goal.left, goal.right) for claim in claims)
