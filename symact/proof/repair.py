"""The smallest change that makes a refuted claim provable. Numbers weed out most changes first."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

from sympy import Basic, Expr, Rational, S
from sympy.core.function import AppliedUndef

from symact.algebra.outcomes import Stuck
from symact.errors import LimitError, SymactError, TimeLimitError
from symact.limits import REPAIR_SECONDS, tick, time_limit, within_nesting
from symact.notation.claims import Claim, Hypotheses
from symact.notation.quantity import unfold
from symact.notation.symbols.survival import lx, lx_prime
from symact.notation.variables import AGES, WHOLE, i
from symact.numeric.evaluation import Setting
from symact.numeric.exact.compiler import COMPARISONS, Compiler
from symact.proof import edits
from symact.proof.counterexample import Counterexample
from symact.proof.domain import Domain
from symact.proof.prover import Link, Settled, prove
from symact.proof.samples import Sample, needs_survival


def repaired(
    claim: Claim,
    found: Counterexample,
    check: Callable[[Claim], object],
    seconds: float = REPAIR_SECONDS,
) -> Claim | None:
    """`check` has the last word on each change: its result is true for a proved claim."""
    with suppress(LimitError), time_limit(seconds), within_nesting():
        for candidate in _likely(claim, _Witness(found)):
            with suppress(SymactError):
                if is_provable(candidate, seconds / 3) and check(candidate):
                    return candidate
            tick()
    return None


def has_slip(claim: Claim, found: Counterexample, seconds: float = 1.0) -> bool:
    """Whether another sign, a like symbol or a shift by 1 makes the claim provable."""
    with suppress(SymactError), time_limit(seconds), within_nesting():
        return any(is_provable(each, seconds) for each in _edited(claim, _Witness(found), 0, True))
    return False


def is_provable(claim: Claim, seconds: float) -> bool:
    """The prover alone: a search for a counterexample would use up the time."""
    with suppress(Stuck), time_limit(seconds):
        domain = Domain.of(claim.sides, Hypotheses.of(claim.given))
        proofs = (prove(Link(*link), domain) for link in claim.links())
        return all(any(isinstance(case, Settled) for _, case in proof) for proof in proofs)
    return False


class _Witness:
    """The counterexample's model and point, at which any repair must hold."""

    def __init__(self, found: Counterexample) -> None:
        rate = {} if found.basis.i is not None else {i: Rational(1, 10)}
        self.sample = Sample(found.basis, {**found.at, **rate}, found.functions)
        self.setting = Setting(found.basis, self.sample.point, Compiler())

    def value(self, expr: Basic) -> float | None:
        known = {*self.setting.point}
        if not expr.free_symbols <= known or any(
            f.name not in self.sample.functions for f in expr.atoms(AppliedUndef)
        ):
            return None
        try:
            return float(self.setting.rough(self.sample.concrete(expr), 7))
        except TimeLimitError:
            raise
        except (SymactError, OverflowError, KeyError):  # an edit may free an index
            return None

    def allows(self, left: Expr, relation: str, right: Expr) -> bool | None:
        a, b = self.value(left), self.value(right)
        if a is None or b is None:
            return None
        is_level = abs(a - b) <= 1e-6 * max(abs(a), abs(b)) + 1e-12
        return bool(COMPARISONS[relation](*((0, 0) if is_level else (a, b))))


def _likely(claim: Claim, witness: _Witness) -> Iterator[Claim]:
    faults = [n for n, link in enumerate(claim.links()) if witness.allows(*link) is False]
    place = next(iter(faults), 0)
    if any(map(needs_survival, claim.sides)) and _is_within_years(claim):
        yield from edits.with_assumptions(claim)
    yield from _edited(claim, witness, place, are_slight=True)
    for condition in edits.conditions(claim):
        if witness.value(condition) == 0 and _leaves_room(claim, condition):
            yield replace(claim, given=(*claim.given, condition))
    yield from _edited(claim, witness, place, are_slight=False)
    for candidate in edits.with_other_relations(claim, place):
        yield from [candidate] if witness.allows(*list(candidate.links())[place]) else []


def _edited(claim: Claim, witness: _Witness, place: int, are_slight: bool) -> Iterator[Claim]:
    seen = {claim}
    for candidate in edits.candidates(claim, [place, place + 1], are_slight):
        links = list(candidate.links())
        is_void = any(side.has(S.ComplexInfinity, S.NaN) for side in candidate.sides)
        if candidate in seen or is_void or any(a == b for a, _, b in links):
            continue
        seen.add(candidate)
        if witness.allows(*links[place]) and all(
            witness.allows(*link) is not False for link in links
        ):
            yield candidate


def _is_within_years(claim: Claim) -> bool:
    """Whether survival between whole ages may matter."""
    parts = [unfold(side) for side in claim.sides]
    ages = (life.args[0] for part in parts for life in part.atoms(lx))
    letters = {s.name for age in ages for s in age.free_symbols}
    fractions = any(
        not n.is_Integer for part in parts for life in part.atoms(lx) for n in life.atoms(Rational)
    )
    return (
        fractions or bool(letters - AGES - (WHOLE - {"m"})) or any(p.has(lx_prime) for p in parts)
    )


def _leaves_room(claim: Claim, condition: Basic) -> bool:
    """A condition that fixes a variable would make the claim say next to nothing."""
    try:
        regions = Domain.of(claim.sides, Hypotheses.of([*claim.given, condition])).regions
        before = Domain.of(claim.sides, Hypotheses.of(claim.given)).regions
    except TimeLimitError:
        raise
    except SymactError:
        return False
    return max(len(r.variables()) for r in regions) == max(len(r.variables()) for r in before)
