"""A chain for a claim: found by the search, case by case, and then checked by the prover."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise

from sympy import Basic, Expr, S

from symact.deriving.fingerprint import Point
from symact.deriving.lemma import Lemma
from symact.deriving.lemmas.library import ASSUMPTIONS
from symact.deriving.lines import sites, size, symbols_in
from symact.deriving.moves import contracts, definitions, rates
from symact.deriving.rewrite import Rewrite
from symact.deriving.search.arranging import Route, arranged
from symact.deriving.search.exploring import Goal, Path, explore
from symact.deriving.search.options import Options
from symact.deriving.search.writing import Link, collected, links_of, shortened
from symact.deriving.setting import OpenCase, Setting
from symact.errors import LimitError, SymactError
from symact.limits import LINK_SECONDS
from symact.notation.claims import Claim
from symact.proof.checking import check, check_together
from symact.proof.verdict import Verdict
from symact.syntax.written import plain

MOST_LINKS = 10  # beyond which small links are joined
_MOST_STATES = 900
_ATTEMPTS = 4  # chains offered to the prover
_MOST_SPLITS = 3


@dataclass(frozen=True)
class Chain:
    """Checked links from `start`, wherever the relations in `case` hold."""

    start: Expr
    links: tuple[Link, ...]
    case: tuple[Basic, ...] = ()
    premises: tuple[str, ...] = ()


def chains_for(
    claim: Claim,
    lemmas: Sequence[Lemma],
    is_wanted: Callable[[Expr], bool] | None = None,
    wanted: Sequence[Expr] = (),
) -> list[Chain] | None:
    """`claim` has written sides, and all its conditions. With `is_wanted` it has one side."""
    found = []
    for case, setting in _cases(claim, ()):
        chain = _chain(claim, Options(setting, lemmas, wanted), is_wanted)
        if chain is None:
            return None
        found.append(replace(chain, case=case))
    return found


def _cases(claim: Claim, case: tuple[Basic, ...]) -> Iterator[tuple[tuple[Basic, ...], Setting]]:
    """A reserve has one formula while premiums are paid, and another after."""
    setting = Setting(tuple(map(plain, claim.sides)), (*claim.given, *case))
    try:
        for symbol in (s for side in claim.sides for s, spans in sites(side) if not spans):
            if contracts.is_of_contract(symbol) and len(case) < _MOST_SPLITS:
                list(contracts.valuing(symbol, (), setting))
    except OpenCase as open_:
        for condition in (open_.condition, open_.condition.negated):
            yield from _cases(claim, (*case, condition))
    else:
        yield case, setting


def _chain(claim: Claim, options: Options, is_wanted: Callable[[Expr], bool] | None) -> Chain | None:
    point, start = Point(), claim.sides[0]
    goals = [Goal(*link, point) for link in claim.links()] or [Goal(start, "==", S.Zero, point, is_wanted)]
    for _ in range(_ATTEMPTS):
        links: list[Link] = []
        for goal in goals:
            if (more := _links(goal, options)) is None:
                return None
            links += more
        links = shortened(links, MOST_LINKS, set(claim.sides))
        outcome = _checked(start, links, claim, options.setting)
        if isinstance(outcome, Chain):
            return outcome
        if not outcome.rewrites:
            return None
        options.banned |= {(each.target, each.result) for each in outcome.rewrites}
    return None


def _usual(line: Expr) -> Route:
    """E(x, 0) is 1, and A_term(x, oo) is A(x)."""
    route = Route(line)
    for symbol in symbols_in(line):
        if (usual := definitions.usual_form(symbol)) != symbol:
            route = route.then(Rewrite(symbol, usual, definitions.DEFINITION))
    return route


def _links(goal: Goal, options: Options) -> list[Link] | None:
    before, after = _usual(goal.left), _usual(goal.right)
    goal = replace(goal, left=before.line, right=after.line)
    if (lemma := _lemma_that_is(goal, options)) is not None:
        options = options.without(lemma)
    if (path := explore(goal, options, _MOST_STATES)) is None:
        return None
    if not path and goal.is_wanted is None:
        path = tuple((each, True, True) for each in rates.by_definitions(goal.left, goal.right))
        goal = replace(goal, relation="<=")  # keeps the order
    left, right = arranged(goal, path, options)
    left = Route(before.start, before.stages + left.stages)
    right = Route(after.start, after.stages + right.stages)
    if goal.is_wanted is not None:
        right = Route(collected(left.line))
    return links_of(left, goal.relation, right)


def _lemma_that_is(goal: Goal, options: Options) -> Lemma | None:
    """The first lemma of which the goal is an instance, and which it therefore may not cite."""
    if goal.is_wanted is not None:
        return None
    found = [
        rewrite.lemma
        for site in dict.fromkeys(goal.open_sites(goal.left, goal.right))
        for rewrite in options.by_lemmas(*site)
        if rewrite.lemma not in ASSUMPTIONS and not site[1]
        if (rewrite.relation == "==") == (goal.relation == "==")
        if goal.is_met(rewrite(goal.left), rewrite(goal.right))
    ]
    return min(found, key=options.lemmas.index, default=None)


def _checked(start: Expr, links: list[Link], claim: Claim, setting: Setting) -> Chain | Link:
    """The chain if the prover accepts it under the claim's own conditions, or else a link to blame."""
    lines = [plain(start), *(plain(link.line) for link in links)]
    given = list(setting.hypotheses)
    if all(link.relation == "==" for link in links):
        if verdict := _within(lambda: check_together([lines], given, LINK_SECONDS), setting):
            return Chain(start, tuple(links), premises=verdict.premises)
    premises: list[str] = []
    is_strict = any(relation in "<>" for relation in claim.relations)
    for place, (before, after) in enumerate(pairwise(lines)):
        link = links[place]
        for relation in [link.relation[0]] * (is_strict and link.relation != "==") + [link.relation]:
            statement = Claim((before, after), (relation,))
            if verdict := _within(lambda: check(statement, given=given), setting):  # noqa: B023
                links[place] = replace(link, relation=relation)
                premises += verdict.premises
                break
        else:
            return link
    if is_strict and not any(link.relation in "<>" for link in links):
        return next((link for link in links if link.relation != "=="), Link((), start))
    return Chain(start, tuple(links), premises=tuple(dict.fromkeys(premises)))


def _within(decide: Callable[[], Verdict], setting: Setting) -> Verdict | None:
    """A proof that asks for no more than the claim does."""
    try:
        verdict = decide()
    except LimitError:
        raise
    except SymactError:
        return None
    known = {*setting.hypotheses, *setting.domain.listed}
    is_whole = all(each in known or setting.holds(each) for each in verdict.conditions)
    return verdict if verdict and is_whole else None
