"""The verdict on one link of a document."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import permutations

from sympy import Add, Basic, Gt, Lt, Symbol

from symact.basis.fractional import balducci, constant_force, udd
from symact.basis.laws import ConstantForce, DeMoivre, Gompertz, Makeham
from symact.errors import SymactError
from symact.formats.latex import doubts
from symact.notation.claims import Claim
from symact.notation.conditions import FractionalAge, Law, whole
from symact.notation.contracts import Contract
from symact.notation.variables import DURATIONS
from symact.proof.checking import check
from symact.proof.verdict import Verdict

ASSUMPTION_SECONDS = 4.0  # for each standard assumption that is tried
_LAWS = (
    (ConstantForce, ("mu",)),
    (DeMoivre, ("omega",)),
    (DeMoivre, ("omega", "alpha")),
    (Gompertz, ("B", "c")),
    (Makeham, ("A", "B", "c")),
)
_WEAK = {"<": "<=", ">": ">="}
Conditions = tuple[Basic, ...]


@dataclass(frozen=True)
class Link:
    """Two sides and a relation, with what the document says around them."""

    claim: Claim  # with the conditions of hints
    stated: Conditions = ()  # in the same formula
    nearby: Conditions = ()  # in the prose around it
    has_decimals: bool = False
    role: str = ""  # what the text calls it, if that is no identity
    doubt: str = ""  # what around it could not be read


@dataclass(frozen=True)
class Judgement:
    verdict: str  # proved, refuted, undecided, unread or skipped
    reason: str = ""
    needs: Conditions = ()
    checked: Verdict | None = field(default=None, compare=False)


def judge(link: Link, timeout: float) -> Judgement:
    claim = link.claim
    laws = [law for law in claim.given if isinstance(law, Law)]
    role = link.role or doubts.no_identity(claim, link.has_decimals, bool(laws))
    known = {symbol.name for given in claim.given for symbol in given.free_symbols}
    doubt = doubts.doubt(claim, known) or link.doubt
    if role and (link.has_decimals or all(side.is_number for side in claim.sides)) and not laws:
        return Judgement("skipped", role)
    limit = min(timeout, ASSUMPTION_SECONDS)
    try:
        verdict = check(claim, timeout=limit if role or doubt else timeout)
    except SymactError as error:
        return Judgement("skipped", role) if role else Judgement("unread", str(error))
    if verdict:
        return Judgement("proved", checked=verdict)
    if (
        link.stated
        and (narrowed := _under(claim, link.stated, limit if role else timeout)) is not None
    ):
        claim, verdict = replace(claim, given=claim.given + link.stated), narrowed
        if verdict:
            return Judgement("proved", checked=verdict)
    if verdict.verdict == "refuted":
        candidates = _laws(claim) if role or doubt else ()
        if not role and not doubts.doubt(claim, known):
            candidates = _assumptions(claim, link.nearby)
        if excused := _excused(claim, iter(candidates), limit):
            return excused
    if role:
        return Judgement("skipped", role)
    if doubt and verdict.verdict == "refuted":
        return Judgement("unread", doubt)
    return _at_the_edge(claim, verdict, limit) or Judgement(verdict.verdict, checked=verdict)


def _under(claim: Claim, conditions: Conditions, timeout: float) -> Verdict | None:
    try:
        return check(claim, given=conditions, timeout=timeout)
    except SymactError:
        return None


def _at_the_edge(claim: Claim, verdict: Verdict, timeout: float) -> Judgement | None:
    """Notes write < where the sides meet only in a trivial case, such as a term of 0."""
    if verdict.verdict != "refuted" or claim.relations[0] not in _WEAK:
        return None
    weak = _under(replace(claim, relations=(_WEAK[claim.relations[0]],)), (), timeout)
    if weak is not None and weak.verdict == "refuted":
        return Judgement("refuted", checked=weak)
    return Judgement("undecided", "it fails only where the sides are equal")


def _excused(claim: Claim, candidates: Iterator[Conditions], timeout: float) -> Judgement | None:
    likely = None
    for conditions in dict.fromkeys(candidates):
        verdict = _under(claim, conditions, timeout)
        if verdict:
            return Judgement("proved", needs=conditions, checked=verdict)
        if verdict is not None and verdict.verdict == "undecided" and verdict.agreed:
            likely = likely or Judgement("undecided", needs=conditions, checked=verdict)
    return likely


def _variables(claim: Claim) -> list[Symbol]:
    return sorted(set().union(*(side.free_symbols for side in claim.sides)), key=str)


def _laws(claim: Claim) -> Iterator[Conditions]:
    """The laws whose usual parameters the claim has."""
    names = {symbol.name for symbol in _variables(claim)}
    if any(True for side in claim.sides for _ in doubts.ages(side)):
        for law, parameters in _LAWS:
            if names >= set(parameters):
                yield (law(*map(Symbol, parameters)),)


def _assumptions(claim: Claim, nearby: Conditions) -> Iterator[Conditions]:
    """What authors leave to the prose, the mildest first."""
    variables = _variables(claim)
    relevant = tuple(c for c in nearby if c.free_symbols <= set(variables))
    yield from [(condition,) for condition in relevant] + [relevant] * bool(relevant)
    durations = [symbol for symbol in variables if symbol.name in DURATIONS]
    if any(side.has(Contract) for side in claim.sides):
        lengths = durations + [symbol for symbol in variables if symbol.name in "nhkm"]
        yield from ((Lt(a, b),) for a, b in permutations(lengths[:3], 2))
    yield from [tuple(map(whole, durations))] * bool(durations)
    has_lives = any(True for side in claim.sides for _ in doubts.ages(side))
    if has_lives and any(isinstance(given, FractionalAge) for given in claim.given):
        yield from _fractions(durations)
    elif has_lives:
        for assumption in (udd, constant_force, balducci):
            yield from ((assumption, *within) for within in ((), *_fractions(durations)))


def _fractions(durations: list[Symbol]) -> Iterator[Conditions]:
    """Above 0, or a duration that must be whole would be 0 and excuse anything."""
    for some in [durations, *([each] for each in durations)] if durations else ():
        yield (*(Gt(each, 0) for each in some), Lt(Add(*some), 1))
