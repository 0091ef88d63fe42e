"""Claims, derivations and their proofs as displays."""

import hashlib
import operator
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import reduce
from itertools import groupby

from symact.deriving.chain import Chain
from symact.deriving.derivation import Derivation
from symact.deriving.deriver import chain_between, derivation_of
from symact.deriving.lemmas.own import OwnLemmas
from symact.deriving.premises import Assumption
from symact.limits import CHAIN_SECONDS, LINK_SECONDS, NOTES_CHAIN_SECONDS
from symact.notation.claims import Claim
from symact.proof.steps import Step
from symact.proof.verdict import Verdict
from symact.publish.blocks import Display, Piece, Prose, Reference, Row
from symact.publish.prose import prose
from symact.publish.provisos import Provisos, chained, listed
from symact.syntax.text import text
from symact.syntax.written import plain


def chain(claim: Claim) -> Display:
    links = enumerate(claim.links())
    return Display(tuple(Row(None if n else left, sign, right) for n, (left, sign, right) in links))


def statement_of(result: Chain) -> Claim:
    """Its two ends, as they were written."""
    starts = (link.shown[0] for link in result._links[::-1] if link.lhs is not None)
    lefts = (each for each in (result._start, *starts) if each is not None)
    left = next((each for each in lefts if plain(each) == result.lhs), result.lhs)
    right = result._links[-1].shown[1]
    return Claim((left, right if plain(right) == result.rhs else result.rhs), (result.relation,))


def label_of(cited: Chain | Assumption) -> str:
    """A label that is the same in every build."""
    if isinstance(cited, Assumption):
        claim = Claim((cited.left, cited.right), (cited.relation,), cited.conditions)
    elif len((origin := cited._origin or cited).steps) == 1 and origin._name:
        return label_of(origin._assumed[0])
    else:
        claim = Claim((origin.lhs, origin.rhs), (origin.relation,), origin.conditions)
    return "~" + hashlib.sha256(text(claim).encode()).hexdigest()[:16]


def derived(derivation: Chain) -> tuple[Piece, ...]:
    """A display of its links, or one for each case."""
    links = derivation._links
    reasons = [prose(link.reason, derivation._functions) for link in links]
    for place in {place for place, _ in derivation._cited}:
        cited = [result for at, result in derivation._cited if at == place]
        if links[place].reason.startswith("by "):
            otherwise = links[place].reason.removeprefix("by ").replace(" and by ", " and ")
            reasons[place] = ("by ", Reference(tuple(map(label_of, cited)), otherwise))
    for premise in derivation._assumed if derivation._name else ():
        if (premise.left, premise.right) == (links[0].lhs, links[0].rhs):
            reasons[0] = ("by ", Reference((label_of(premise),), "assumption"))
    return tuple(_by_cases(zip(links, reasons, strict=True)))


def proof_of(derivation: Chain) -> tuple[Piece, ...]:
    """A single link would only repeat the statement, so its reason is the proof."""
    pieces = derived(derivation)
    if len(derivation._links) > 1 or not isinstance(display := pieces[0], Display):
        return pieces
    first, *rest = display.rows[0].reason or ("",)
    opening = first[:1].upper() + first[1:] if isinstance(first, str) else first
    return ((opening, *rest, "."),) if display.rows[0].reason else ()


def filled_in(derivation: Derivation) -> tuple[Piece, ...]:
    """The author's proof. One link that cites nothing gets the steps that a search finds."""
    link, *more = derivation._links
    is_bare = not (more or derivation._assumed or derivation._cited or "[[" in link.reason)
    if is_bare and link.relation == "==":
        found = chain_between(link.lhs, link.rhs, derivation.conditions, NOTES_CHAIN_SECONDS)
        is_as_general = found and set(found._premises) <= set(derivation._premises)
        if found and is_as_general and (len(found._links) > 1 or not link.reason):
            return proof_of(found)
    return proof_of(derivation)


def found_for(
    verdict: Verdict, earlier: Iterable[Derivation] = (), seconds: float = CHAIN_SECONDS
) -> tuple[Piece, ...]:
    """The chain that the search finds, if any. It may cite earlier results."""
    own = OwnLemmas()
    for result in earlier:
        own.add(result)
    if (found := derivation_of(verdict, own, seconds=seconds)) is None:
        return ()
    more = [(premise,) for premise in found.premises if premise not in verdict.premises]
    return (*proof_of(found), *([("This assumes that ", *listed(more), ".")] if more else []))


def automatic(verdict: Verdict, earlier: Iterable[Derivation] = ()) -> tuple[Piece, ...]:
    """That chain, or else the prover's trace."""
    return found_for(verdict, earlier, LINK_SECONDS) or tuple(
        _by_cases((step, (step.reason,)) for step in verdict.with_chain(None).steps)
    )


def _by_cases(steps: Iterable[tuple[Step, Prose]]) -> Iterator[Piece]:
    for case, of_case in groupby(steps, key=lambda pair: pair[0].case):
        yield from [("Case ", *listed((c,) for c in chained(case)), ":")] if case else []
        for in_words, run in groupby(of_case, key=lambda pair: pair[0].lhs is None):
            if in_words:
                yield from (reason for _, reason in run)
            else:
                yield Display(tuple(Row(s.shown[0], s.relation, s.shown[1], why) for s, why in run))


def side_by_side(displays: Iterable[tuple[Display, Prose]]) -> Display:
    """Several claims in one display, each with its conditions where a reason would stand."""
    rows: list[Row] = []
    for display, conditions in displays:
        *first, last = display.rows
        rows += [*first, replace(last, reason=conditions or last.reason)]
    return Display(tuple(rows))


def stated(claims: list[tuple[Claim, Provisos]]) -> tuple[Piece, ...]:
    """Claims, and one sentence on what they all need. Other provisos stand beside them."""
    shared = reduce(operator.and_, (provisos for _, provisos in claims))
    if shared.is_short and len(claims) == 1:
        shared = Provisos()
    rows = ((chain(claim), (own - shared).in_words()) for claim, own in claims)
    return (side_by_side(rows), *shared.sentence())
