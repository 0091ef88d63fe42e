"""The verdict on one link of a document."""

import time
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain

from sympy import Gt, Tuple, oo

from symact.errors import SymactError
from symact.formats.latex.causes import Cause, Doubt
from symact.formats.latex.judging import (
    approximations,
    decrements,
    doubts,
    examples,
    excuses,
    orders,
)
from symact.formats.latex.judging.conventions import as_meant, may_fail_on_a_boundary
from symact.formats.latex.judging.excuses import WITHOUT_INTEREST, Excuse
from symact.formats.latex.judging.link import Conditions, Judgement, Link, Reading
from symact.formats.latex.judging.trials import (
    Trial,
    changed,
    has,
    may_hold,
    proof,
    tried,
    under,
    variables,
)
from symact.limits import within_nesting
from symact.models.contracts.variables import curtate_lifetime
from symact.models.lives.decrements import Decrements
from symact.notation.claims import Claim
from symact.notation.conditions import Law
from symact.notation.contracts.standard import StandardContract
from symact.notation.named import VOCABULARY
from symact.notation.operations import replaced
from symact.notation.variables import WHOLE, i, n, x
from symact.proof.checking import check, read_claim
from symact.proof.repair import has_slip
from symact.proof.verdict import Verdict

_CONVINCING = 8  # concrete cases in which a claim must hold to be taken to need an assumption
_TRIAL_SHARE = 0.4  # of the time limit, for each assumption that is tried
_ALMOST_SURE = Doubt("it is not proved for every value of the lifetime", Cause.OTHER)
_WEAK = {"<": "<=", ">": ">="}


def judge(link: Link, timeout: float) -> Judgement:
    try:
        with within_nesting():
            return _judged(link, timeout)
    except SymactError as error:
        if link.role:
            return Judgement("skipped", link.role)
        return Judgement.unread(link.doubt or Doubt(str(error), Cause.OTHER))


def _judged(link: Link, timeout: float) -> Judgement:
    limit = timeout * _TRIAL_SHARE
    if examples.is_arithmetic(link.claim) and not link.is_opaque:
        return examples.by_arithmetic(link, limit)
    if may_fail_on_a_boundary(link.claim):
        link = replace(link, doubt=link.doubt or _ALMOST_SURE)
    link = replace(link, claim=as_meant(link.claim))
    claim, figures = link.claim, link.figures
    is_modelled = any(isinstance(given, Law) for given in claim.given)
    role = link.role
    if not link.is_opaque:
        shape = doubts.no_identity(claim, figures.has_decimals or figures.has_percent, is_modelled)
        role = role or ("" if link.is_defined and shape != doubts.EXAMPLE else shape)
    known = {symbol.name for given in claim.given for symbol in given.free_symbols}
    doubt = link.doubt or doubts.doubt(claim, known.union(link.known))
    if link.is_approximate:
        found = examples.by_givens(link, timeout) if figures.facts else None
        return found or orders.judged(link, role, doubt, limit)
    if not (role or doubt):
        return _as_identity(link, timeout, limit)
    # Such a link can be proved, but only the numbers of its example can refute it.
    found = _proved_somehow(link, bool(role), limit)
    found = found or (examples.by_givens(link, timeout) if figures.facts else None)
    if found is None and link.may_be_approximate and not link.is_opaque:
        found = orders.if_right(link, limit)
    return found or (Judgement.unread(doubt) if doubt and not role else Judgement("skipped", role))


def _proved_somehow(link: Link, has_role: bool, timeout: float) -> Judgement | None:
    """Every reading is tried as it stands before any is tried under an assumption."""
    trials = []
    for reading in (Reading(link.claim, link.words), *link.others):
        claim = as_meant(reading.claim)
        given = map(str, Tuple(*claim.given, *link.stated).free_symbols)
        if doubts.is_balanced(claim, {*excuses.PARAMETERS, *given}):
            allowed = dict.fromkeys(excuses.of_doubtful(claim, link, has_role))
            trials += [(claim, reading.words, excuse) for excuse in allowed]
    trials.sort(key=lambda trial: bool(trial[2].conditions))
    deadline = time.monotonic() + timeout / 2  # for starting one: a proof found is still confirmed
    for claim, words, (conditions, is_stated, _) in trials:
        if time.monotonic() > deadline:
            break
        if verdict := _trial(claim, conditions, timeout, proof):
            needs = () if conditions == link.stated else conditions
            found = Judgement("proved", needs=needs, is_stated=is_stated, checked=verdict)
            return _read_with(found, words)
    return None


def _read_with(found: Judgement, words: str) -> Judgement:
    return replace(found, reason=f"read with {words}") if words and not found.reason else found


def _as_identity(link: Link, timeout: float, limit: float) -> Judgement:
    claim = link.claim
    verdict = under(claim, link.stated, timeout) if link.stated else None
    if verdict is None:
        verdict = check(claim, timeout=timeout)
    else:
        claim = replace(claim, given=claim.given + link.stated)
    if verdict:
        return _read_with(Judgement("proved", checked=verdict), link.words)
    if found := _by_another_reading(link, limit):
        return found
    if verdict.verdict == "undecided":
        stated = _excused(claim, excuses.stated(claim, link), link, limit)
        if stated is None and (link.is_defined or link.has_contract or link.words):
            return Judgement.unread(
                Doubt("it is neither proved nor refuted as it is read", Cause.OTHER)
            )
        return stated or Judgement("undecided", checked=verdict)
    if name := approximations.named(claim, limit):
        return Judgement("approximate", name)
    candidates = chain(
        *(each(claim, link) for each in (excuses.from_nearby, excuses.stated, excuses.unstated))
    )
    open_ones = (c for c in candidates if not excuses.is_met(c.conditions, verdict.counterexample))
    return (
        _excused(claim, open_ones, link, limit, verdict)
        or (
            orders.if_right(link, limit)
            if link.may_be_approximate and not _is_slip(claim, verdict)
            else None
        )
        or (examples.by_givens(link, timeout) if link.figures.facts else None)
        or _by_convention(claim, link, limit)
        or _at_the_edge(claim, verdict, limit)
        or _refuted(claim, link, verdict, limit)
    )


def _by_another_reading(link: Link, timeout: float) -> Judgement | None:
    for reading in link.others:
        if verdict := proof(as_meant(reading.claim), link.stated, timeout):
            return _read_with(Judgement("proved", checked=verdict), reading.words)
    return None


def _refuted(claim: Claim, link: Link, verdict: Verdict, timeout: float) -> Judgement:
    """The counterexample must meet what the section assumes."""
    assumed = [each for each in excuses.stated(claim, link) if each.is_stated]
    laws = [each for each in assumed if isinstance(each.conditions[0], Law)]
    for conditions, _, _ in (laws or assumed)[:1]:
        found = _trial(claim, conditions, timeout, under)
        if found is not None and found.verdict == "undecided":
            return Judgement("undecided", needs=conditions, is_stated=True, checked=found)
        verdict = found if found is not None and found.verdict == "refuted" else verdict
    return _read_with(Judgement("refuted", checked=verdict), link.words)


def _by_convention(claim: Claim, link: Link, timeout: float) -> Judgement | None:
    """Unread, if it holds in a sense that the notes may well intend."""
    if has(claim, Decrements):
        return decrements.within_the_year(claim, link, timeout)
    later = {k: k + 1 for side in claim.sides for k in side.atoms(curtate_lifetime)}
    counts = tuple(Gt(each, 0) for each in variables(claim) if each.name in WHOLE)
    if later and may_hold(changed(claim, lambda side: replaced(side, later)), counts):
        return Judgement.unread(
            Doubt("it holds only if K counts the year of death as well", Cause.YEAR_OF_DEATH)
        )
    if link.has_contract and any(map(may_hold, _with_other_contracts(claim))):
        return Judgement.unread(
            Doubt("it holds for another contract than the one named", Cause.CONTRACT)
        )
    return None


def _with_other_contracts(claim: Claim) -> Iterator[Claim]:
    found = set().union(*(side.atoms(StandardContract) for side in claim.sides))
    for contract in found if len(found) == 1 else ():
        timing = {"benefit_m": contract.benefit_m, "premium_m": contract.premium_m}
        kinds = ("term", "endowment", "pure_endowment") if n in variables(claim) else ()
        others = [
            VOCABULARY["whole_life"](x, **timing),
            *(VOCABULARY[k](x, n, **timing) for k in kinds),
        ]
        others += [contract.replacing(benefit_m=m, premium_m=m) for m in (1, oo)]
        for other in dict.fromkeys(others):
            if other != contract:
                yield replace(
                    claim, sides=tuple(replaced(s, {contract: other}) for s in claim.sides)
                )


def _at_the_edge(claim: Claim, verdict: Verdict, timeout: float) -> Judgement | None:
    """Notes write < where the sides meet only in a trivial case, such as a term of 0."""
    if claim.relations[0] not in _WEAK:
        return None
    weak = under(replace(claim, relations=(_WEAK[claim.relations[0]],)), (), timeout)
    if weak is not None and weak.verdict == "refuted":
        return Judgement("refuted", checked=weak)
    return Judgement("undecided", "it fails only where the sides are equal")


def _trial(
    claim: Claim, conditions: Conditions, timeout: float, method: Trial = tried
) -> Verdict | None:
    """A claim is about rates above 0, so i = 0 is no condition: it has to be put in."""
    if WITHOUT_INTEREST in conditions:
        try:
            claim, conditions = changed(claim, lambda side: side.subs(i, 0)), ()
        except SymactError:
            return None
    return method(claim, conditions, timeout)


def _excused(
    claim: Claim,
    candidates: Iterable[Excuse],
    link: Link,
    timeout: float,
    refuted: Verdict | None = None,
) -> Judgement | None:
    """The verdict under the first of `candidates` that makes the claim hold."""
    likely, seen = None, set()
    for conditions, is_stated, yields_to_slip in candidates:
        if conditions in seen:
            continue
        seen.add(conditions)
        verdict = _trial(claim, conditions, timeout)
        if verdict is None or not (verdict or verdict.agreed >= _CONVINCING):
            continue
        if yields_to_slip and refuted is not None and _is_slip(claim, refuted):
            continue
        needs = () if conditions == link.stated else conditions
        found = Judgement(verdict.verdict, needs=needs, is_stated=is_stated, checked=verdict)
        if verdict:
            return found
        likely = likely or found
    return likely


def _is_slip(claim: Claim, refuted: Verdict) -> bool:
    return refuted.counterexample is not None and has_slip(
        read_claim(claim), refuted.counterexample
    )
