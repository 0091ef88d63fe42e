"""Trying a claim under conditions, where a failure of any kind only means "not this way"."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from sympy import Basic, Symbol

from symact.errors import SymactError, TimeLimitError
from symact.formats.latex.judging.link import Conditions
from symact.limits import time_limit, within_nesting
from symact.notation.claims import Claim, Hypotheses
from symact.proof import prover
from symact.proof.checking import check, read_claim
from symact.proof.domain import Domain
from symact.proof.repair import is_provable
from symact.proof.search import Search
from symact.proof.verdict import Verdict

_PROOF_SECONDS = 2.0
_GLANCE_SECONDS = 1.0
Trial = Callable[[Claim, Conditions, float], Verdict | None]


def may_hold(claim: Claim, conditions: Conditions = ()) -> bool:
    """Most guesses fail on the first numbers, which is quicker than a proof that fails."""
    try:
        read = read_claim(claim, given=conditions)
        with suppress(TimeLimitError), time_limit(_GLANCE_SECONDS), within_nesting():
            domain = Domain.of(read.sides, Hypotheses.of(read.given))
            search = Search(prover.Link(*next(read.links())), domain)
            return search.run(domain.regions, until_agreed=True) is None and bool(search.agreed)
        with within_nesting():  # the numbers are slow, so only a proof could convince
            return is_provable(read, _PROOF_SECONDS)
    except SymactError:
        return False


def under(claim: Claim, conditions: Conditions, timeout: float) -> Verdict | None:
    try:
        return check(claim, given=conditions, timeout=timeout)
    except SymactError:
        return None


def tried(claim: Claim, conditions: Conditions, timeout: float) -> Verdict | None:
    return under(claim, conditions, timeout) if may_hold(claim, conditions) else None


def proof(claim: Claim, conditions: Conditions, timeout: float) -> Verdict | None:
    """Where a refutation would be of no use, the prover goes first: it gives up sooner."""
    with suppress(SymactError), within_nesting():
        if is_provable(read_claim(claim, given=conditions), timeout / 8):
            return under(claim, conditions, timeout)
    return None


def changed(claim: Claim, change: Callable[[Basic], Basic]) -> Claim:
    return replace(claim, sides=tuple(map(change, claim.sides)))


def has(claim: Claim, *kinds: type) -> bool:
    return any(side.has(*kinds) for side in claim.sides)


def variables(claim: Claim) -> list[Symbol]:
    return sorted(set().union(*(side.free_symbols for side in claim.sides)), key=str)
