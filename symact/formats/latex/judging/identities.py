"""The verdict on one link of a document."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import permutations

from sympy import Add, Basic, Eq, Gt, Lt, Rel, Symbol
from sympy.concrete.expr_with_limits import ExprWithLimits

from symact.basis.basis import Basis
from symact.basis.fractional import balducci, constant_force, udd
from symact.basis.laws import ConstantForce, DeMoivre, Gompertz, Makeham
from symact.errors import SymactError, TimeLimitError
from symact.formats.latex.judging import doubts
from symact.formats.latex.judging.approximations import APPROXIMATIONS
from symact.limits import time_limit, within_nesting
from symact.models.contracts.statistics import Statistic
from symact.models.contracts.variables import curtate_lifetime
from symact.notation.claims import Claim, Hypotheses
from symact.notation.conditions import FractionalAge, Law, select_period, whole
from symact.notation.contracts.standard import Contract
from symact.notation.operations import replaced
from symact.notation.quantity import Quantity
from symact.notation.selection import select
from symact.notation.symbols.contingent import ContingentProbability
from symact.notation.symbols.present_value import PresentValue
from symact.notation.symbols.statuses import joint, last
from symact.notation.variables import AGES, DURATIONS, WHOLE, d, delta, i, v
from symact.numeric.evaluation import Setting, read_point
from symact.proof import prover
from symact.proof.checking import check, read_claim
from symact.proof.counterexample import Counterexample
from symact.proof.domain import Domain
from symact.proof.repair import is_provable
from symact.proof.search import Search
from symact.proof.verdict import Verdict

ASSUMPTION_SECONDS = 4.0  # for each standard assumption that is tried
IN_GENERAL = "none"  # among the named assumptions: the text says that there is none
_GLANCE_SECONDS = 1.0
_CONVINCING = 8  # concrete cases in which a claim must hold to be taken to need an assumption
_LAWS = (
    (ConstantForce, ("mu",)),
    (DeMoivre, ("omega",)),
    (DeMoivre, ("omega", "alpha")),
    (Gompertz, ("B", "c")),
    (Makeham, ("A", "B", "c")),
)
_SELECT_PERIODS = (5, 3, 2, 1)
_NO_INTEREST = ((i, 0), (d, 0), (delta, 0), (v, 1))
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
    named: tuple[str, ...] = ()  # the assumptions and laws in its sentence


@dataclass(frozen=True)
class Judgement:
    verdict: str  # proved, refuted, undecided, unread or skipped
    reason: str = ""
    needs: Conditions = ()
    checked: Verdict | None = field(default=None, compare=False)


def judge(link: Link, timeout: float) -> Judgement:
    claim, limit = link.claim, min(timeout, ASSUMPTION_SECONDS)
    is_modelled = any(isinstance(given, Law) for given in claim.given)
    role = link.role or doubts.no_identity(claim, link.has_decimals, is_modelled)
    known = {symbol.name for given in claim.given for symbol in given.free_symbols}
    doubt = doubts.doubt(claim, known)
    if role in (doubts.EXAMPLE, doubts.DEFINITION):
        return Judgement("skipped", role)
    if role or doubt or link.doubt:
        # Such a link can be proved, but never refuted.
        others = _laws(claim) if role or doubt else _assumptions(claim, link)
        found = _excused(claim, [(), link.stated, *others], link, limit)
        if found and found.verdict == "proved":
            return found
        return Judgement("skipped", role) if role else Judgement("unread", doubt or link.doubt)
    try:
        return _judge_identity(link, timeout, limit)
    except SymactError as error:
        return Judgement("unread", str(error))


def _judge_identity(link: Link, timeout: float, limit: float) -> Judgement:
    claim = link.claim
    verdict = _under(claim, link.stated, timeout) if link.stated else None
    if verdict is None:
        verdict = check(claim, timeout=timeout)
    else:
        claim = replace(claim, given=claim.given + link.stated)
    if verdict.verdict != "refuted":
        return Judgement(verdict.verdict, checked=verdict)
    if name := _approximation(claim, limit):
        return Judgement("skipped", name)
    open_ones = (c for c in _assumptions(claim, link) if not _is_met(c, verdict.counterexample))
    return (
        _excused(claim, open_ones, link, limit)
        or _at_a_stated_rate(claim, link, limit)
        or _counting_the_year_of_death(claim, limit)
        or _at_the_edge(claim, verdict, limit)
        or Judgement("refuted", checked=verdict)
    )


def _is_met(conditions: Conditions, example: Counterexample | None) -> bool:
    """Conditions that the counterexample meets excuse nothing, and need not be tried."""
    if example is None:
        return False
    law, at = example.basis.survival, read_point(example.at)
    is_uniform = isinstance(law, DeMoivre) and law.args[0].is_Integer and law.args[1] == 1
    if udd in conditions and not is_uniform:
        return False
    tests = [c for c in conditions if c != udd]
    tests += [whole(name) for name in at if name.name in AGES and udd in conditions]
    with suppress(SymactError):
        return all(
            isinstance(test, Rel | whole)
            and test.free_symbols <= at.keys()
            and Setting(Basis(), at).rough(test, 20)
            for test in tests
        )
    return False


def _approximation(claim: Claim, timeout: float) -> str:
    """The name of the standard approximation that makes the claim exact, if one does."""
    for name, rule in () if _has(claim, Contract) else APPROXIMATIONS.items():
        try:
            sides = tuple(
                side.replace(lambda p: isinstance(p, Quantity), rule) for side in claim.sides
            )
        except SymactError:  # such as Woolhouse's for a status without a force
            continue
        changed = replace(claim, sides=sides)
        if sides != claim.sides and _may_hold(changed, ()) and _under(changed, (), timeout):
            return name
    return ""


def _may_hold(claim: Claim, conditions: Conditions) -> bool:
    """Most guesses fail on the first numbers, which is quicker than a proof that fails."""
    try:
        read = read_claim(claim, given=conditions)
        with suppress(TimeLimitError), time_limit(_GLANCE_SECONDS), within_nesting():
            domain = Domain.of(read.sides, Hypotheses.of(read.given))
            search = Search(prover.Link(*next(read.links())), domain)
            return search.run(domain.regions, until_agreed=True) is None and bool(search.agreed)
        with within_nesting():  # the numbers are slow, so only a proof could convince
            return is_provable(read, ASSUMPTION_SECONDS)
    except SymactError:
        return False


def _under(claim: Claim, conditions: Conditions, timeout: float) -> Verdict | None:
    try:
        return check(claim, given=conditions, timeout=timeout)
    except SymactError:
        return None


def _at_a_stated_rate(claim: Claim, link: Link, timeout: float) -> Judgement | None:
    """A claim is about rates above 0, so i = 0 is no condition: it has to be put in."""
    for condition in (*link.stated, *link.nearby):
        if isinstance(condition, Eq) and (condition.lhs, condition.rhs) in _NO_INTEREST:
            with suppress(SymactError):
                sides = tuple(side.subs(i, 0) for side in claim.sides)
                if verdict := _under(replace(claim, sides=sides), (), timeout):
                    return Judgement("proved", needs=(condition,), checked=verdict)
    return None


def _counting_the_year_of_death(claim: Claim, timeout: float) -> Judgement | None:
    """Some authors write K for the year of death, which is the curtate lifetime plus 1."""
    later = {k: k + 1 for side in claim.sides for k in side.atoms(curtate_lifetime)}
    if not later:
        return None
    other = replace(claim, sides=tuple(replaced(side, later) for side in claim.sides))
    counts = [Gt(each, 0) for each in _variables(claim) if each.name in WHOLE]
    if _may_hold(other, tuple(counts)):
        return Judgement("unread", "it holds only if K counts the year of death as well")
    return None


def _at_the_edge(claim: Claim, verdict: Verdict, timeout: float) -> Judgement | None:
    """Notes write < where the sides meet only in a trivial case, such as a term of 0."""
    if verdict.verdict != "refuted" or claim.relations[0] not in _WEAK:
        return None
    weak = _under(replace(claim, relations=(_WEAK[claim.relations[0]],)), (), timeout)
    if weak is not None and weak.verdict == "refuted":
        return Judgement("refuted", checked=weak)
    return Judgement("undecided", "it fails only where the sides are equal")


def _excused(
    claim: Claim, candidates: Iterable[Conditions], link: Link, timeout: float
) -> Judgement | None:
    """The verdict under the first of `candidates` that makes the claim hold."""
    likely = None
    for conditions in dict.fromkeys(candidates):
        verdict = _under(claim, conditions, timeout) if _may_hold(claim, conditions) else None
        needs = () if conditions == link.stated else conditions
        if verdict:
            return Judgement("proved", needs=needs, checked=verdict)
        if verdict is not None and verdict.verdict == "undecided" and verdict.agreed >= _CONVINCING:
            likely = likely or Judgement("undecided", needs=needs, checked=verdict)
    return likely


def _has(claim: Claim, *kinds: type) -> bool:
    return any(side.has(*kinds) for side in claim.sides)


def _variables(claim: Claim) -> list[Symbol]:
    return sorted(set().union(*(side.free_symbols for side in claim.sides)), key=str)


def _laws(claim: Claim) -> Iterator[Conditions]:
    """The laws whose usual parameters the claim has."""
    # The limiting age as the end of a range says nothing of the law.
    bodies = (
        side.replace(lambda part: isinstance(part, ExprWithLimits), lambda part: part.function)
        for side in claim.sides
    )
    names = {symbol.name for body in bodies for symbol in body.free_symbols}
    if any(True for side in claim.sides for _ in doubts.ages(side)):
        for law, parameters in _LAWS:
            if names >= set(parameters):
                yield (law(*map(Symbol, parameters)),)


def _assumptions(claim: Claim, link: Link) -> Iterator[Conditions]:
    """What authors leave to the prose, the mildest first."""
    variables = _variables(claim)
    relevant = tuple(c for c in link.nearby if c.free_symbols <= set(variables))
    yield from [(condition,) for condition in relevant] + [relevant] * bool(relevant)
    durations = [symbol for symbol in variables if symbol.name in DURATIONS]
    if _has(claim, Contract):
        lengths = durations + [symbol for symbol in variables if symbol.name in "nhkm"]
        yield from ((Lt(a, b),) for a, b in permutations(lengths[:3], 2))
    if _has(claim, Statistic):  # an event such as s < T <= t implies their order
        for kind in (AGES, DURATIONS | WHOLE):
            ends = [symbol for symbol in variables if symbol.name in kind]
            yield from ((Lt(a, b),) for a, b in permutations(ends[:3], 2))
    if _has(claim, select):
        yield from ((select_period(years),) for years in _SELECT_PERIODS)
    yield from _between_ages(claim, durations, link.named)
    yield from _named_laws(link.named)
    # Last, and not for a variable with stated limits: every formula may hold at 0 and at 1.
    free = set(variables).difference(*(given.free_symbols for given in claim.given))
    counted = tuple(
        whole(each) for each in variables if each in free and each.name in AGES | DURATIONS
    )
    yield from [counted] if counted and not _has(claim, Contract) else []


def _named_laws(named: tuple[str, ...]) -> Iterator[Conditions]:
    for law, parameters in _LAWS:
        if ("constant_force" if law is ConstantForce else law.__name__) in named:
            yield (law(*map(Symbol, parameters)),)


def _between_ages(
    claim: Claim, durations: list[Symbol], named: tuple[str, ...]
) -> Iterator[Conditions]:
    if not any(True for side in claim.sides for _ in doubts.ages(side)):
        return
    # A present value under the other assumptions is written with the force as a parameter.
    # For lifetimes and for several lives, notes name those others, which are slow to rule out.
    is_value = _has(claim, Contract, PresentValue, Statistic, joint, last, ContingentProbability)
    is_policy_year = _has(claim, Contract) and list(map(str, durations)) == ["t"]
    fractions = [] if is_policy_year else list(_fractions(durations))
    if any(isinstance(given, FractionalAge) for given in claim.given):
        yield from fractions
        return
    # A misprint under the assumption that the text names is not excused by another.
    stated = [each for each in (udd, constant_force, balducci) if each.name in named]
    usual = () if IN_GENERAL in named else (udd,) if is_value else (udd, constant_force, balducci)
    for assumption in stated or usual:
        yield from ((assumption, *within) for within in ((), *fractions))


def _fractions(durations: list[Symbol]) -> Iterator[Conditions]:
    """Above 0, or a duration that must be whole would be 0 and excuse anything."""
    for some in [durations, *([each] for each in durations)] if durations else ():
        rest = (whole(each) for each in durations if each not in some)
        yield (*(Gt(each, 0) for each in some), Lt(Add(*some), 1), *rest)
