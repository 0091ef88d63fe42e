"""Derivations that the search finds: for a proved claim, or from a formula towards symbols."""

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import reduce

from sympy import Basic, Expr

from symact.caching import rare_collections
from symact.deriving.chain import composed
from symact.deriving.derivation import Derivation
from symact.deriving.lemma import Lemma
from symact.deriving.lemmas.instances import Instance
from symact.deriving.lemmas.library import ASSUMPTIONS, LIBRARY
from symact.deriving.lemmas.own import OwnLemmas
from symact.deriving.lemmas.rules import statement_of
from symact.deriving.lemmas.special import special_case
from symact.deriving.search.chains import Found, Task, chains_for
from symact.errors import LimitError, SymactError
from symact.limits import CHAIN_SECONDS, time_limit, within_nesting
from symact.notation.claims import Claim, Hypotheses
from symact.notation.conditional import without_guards
from symact.notation.quantity import Quantity
from symact.proof.checking import check, read_claim
from symact.proof.domain import Domain
from symact.proof.steps import Step
from symact.proof.verdict import Verdict
from symact.syntax.text import function_names, text
from symact.syntax.written import as_typed_in, plain, written

NO_CHAIN = "no chain of lemmas was found; proved by the normal form"


def derivation_of(
    verdict: Verdict,
    own: OwnLemmas | None = None,
    *,
    deep: bool = False,
    seconds: float = CHAIN_SECONDS,
) -> Derivation | None:
    """The chain for a proved claim, or None if none is found in time."""
    own = own or OwnLemmas()
    lemmas = (*LIBRARY, *own.lemmas)
    found = _search(Task(as_written(verdict), lemmas), seconds)
    if found is None:
        return None
    result = _joined(found, verdict.conditions, verdict.premises, own)
    if deep:
        result.lemmas = tuple(_opened(found, lemmas, own, seconds, set()))
    return result


def in_one_link(verdict: Verdict) -> Derivation:
    """What is left to say of a proved claim that has no chain."""
    claim = as_written(verdict)
    found = Derivation._begun(plain(claim.sides[0]), verdict.conditions, verdict.premises)
    found._start = claim.sides[0]
    for _, relation, side in claim.links():
        found = found._with_step(NO_CHAIN, plain(side), relation, side)
    return found


def steps_of(verdict: Verdict) -> tuple[Step, ...] | None:
    """For `Verdict.steps`: each link from one line to the next."""
    if len({relation[0] for relation in verdict._statement.relations} - {"="}) > 1:
        return None
    if (found := derivation_of(verdict)) is None:
        return None
    more = (premise for premise in found.premises if premise not in verdict.premises)
    return (*found._links, *(Step(f"This chain assumes that {premise}.") for premise in more))


def chain_between(
    start: Expr, end: Expr, given: Iterable[Basic] = (), seconds: float = CHAIN_SECONDS
) -> Derivation | None:
    """A checked chain from one formula to an equal one, which may be one cited lemma."""
    claim = _with_conditions(Claim((start, end), ("==",), tuple(given)))
    found = _search(Task(claim, LIBRARY, may_cite=True), seconds)
    return found and _joined(found, claim.given, (), OwnLemmas()) or None


def chain_to(
    start: Expr,
    symbols: Sequence[Expr],
    given: Iterable[Basic] = (),
    seconds: float = CHAIN_SECONDS,
) -> Derivation | None:
    """A checked chain from a formula to any formula in these symbols, interest and variables."""
    wanted = [part for each in symbols for part in each.atoms(Quantity)]
    claim = _with_conditions(Claim((start,), (), tuple(given)), *wanted)
    found = _search(Task(claim, LIBRARY, may_cite=True, wanted=tuple(wanted)), seconds)
    if found is None or len({plain(each.links[-1].line) for each in found}) > 1:
        return None
    return _joined(found, claim.given, (), OwnLemmas())


def as_written(verdict: Verdict) -> Claim:
    claim = verdict._statement
    typed = as_typed_in(verdict.claim, function_names(*claim.sides))
    sides = tuple(written(without_guards(side), typed) for side in claim.sides)
    return Claim(sides, claim.relations, verdict.conditions)


def _with_conditions(claim: Claim, *more: Expr) -> Claim:
    claim = read_claim(claim)
    listed = Domain.of((*claim.sides, *more), Hypotheses.of(claim.given)).listed
    given = tuple(dict.fromkeys([*claim.given, *listed]))
    return Claim(tuple(map(written, claim.sides)), claim.relations, given)


def _search(task: Task, seconds: float) -> list[Found] | None:
    """The verdict stands without a chain, so no fault in the search may lose it."""
    faults = LimitError if os.environ.get("SYMACT_DEBUG") else Exception
    with suppress(faults), within_nesting(), time_limit(seconds), rare_collections():
        return chains_for(task)
    return None


def _joined(
    cases: list[Found], conditions: Iterable[Basic], premises: Iterable[str], own: OwnLemmas
) -> Derivation:
    premises = dict.fromkeys([*premises, *(each for case in cases for each in case.premises)])
    found = Derivation._begun(plain(cases[0].start), conditions, premises)
    relations = []
    for case in cases:
        found.relation = "=="
        for link, step in zip(case.links, _steps(case), strict=True):
            cited = dict.fromkeys(each.lemma for each in link.rewrites)
            results = [own.results[lemma] for lemma in cited if lemma in own.results]
            if len(results) == 1 and step.reason == link.rewrites[0].reason:
                found._cited += ((len(found.steps), results[0]),)
            found = found._with_link(step)
        relations.append(found.relation)
    found.relation = (
        relations[0] if len(set(relations)) == 1 else reduce(composed, relations)[0] + "="
    )
    return found


def _steps(case: Found) -> Iterator[Step]:
    before = case.start
    for place, link in enumerate(case.links):
        claims = (each.instance() for each in link.uses if each.instance)
        is_whole = len(case.links) == 1 and not any(each.lemma for each in link.uses)
        uses = () if is_whole else tuple(dict.fromkeys(map(text, claims)))
        shown = (None if place else before, link.line)
        yield Step(
            link.reason, plain(before), plain(link.line), case.case, link.relation, uses, shown
        )
        before = link.line


def _opened(
    cases: list[Found], lemmas: Sequence[Lemma], own: OwnLemmas, seconds: float, seen: set[str]
) -> Iterator[tuple[str, Derivation]]:
    """Each lemma that is cited, derived from those before it; and then those that it cites."""
    rewrites = (each for case in cases for link in case.links for each in link.rewrites)
    for rewrite in rewrites:
        lemma, instance = rewrite.lemma, rewrite.instance
        if lemma is None or lemma in ASSUMPTIONS or instance is None:
            continue
        is_stated = isinstance(instance, Instance) and instance.statement == statement_of(lemma)
        claim = (
            special_case(instance) if isinstance(instance, Instance) and is_stated else instance()
        )
        if (statement := text(claim)) in seen:
            continue
        seen.add(statement)
        if not (verdict := check(statement)):
            raise SymactError(f"the lemma {lemma.name!r} is not proved as {statement}")
        found = _search(Task(as_written(verdict), lemmas[: lemmas.index(lemma)]), seconds)
        if found is None:
            yield lemma.name, in_one_link(verdict)
        else:
            yield lemma.name, _joined(found, verdict.conditions, verdict.premises, own)
            yield from _opened(found, lemmas, own, seconds, seen)
