"""Whether a tail vanishes at infinity, which is what makes an infinite sum equal to it."""

from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any

from symact.algebra.calculus.tails import separated
from symact.algebra.forms.atoms import (
    LOG_MINUS_ONE,
    Apply,
    Exp,
    Role,
    Tail,
    Variable,
    exp,
    is_survival,
)
from symact.algebra.forms.form import ONE, ZERO, Form
from symact.algebra.forms.polynomial import Atom, Rational
from symact.algebra.ordering.axioms import unmatched_lives
from symact.algebra.ordering.signs import NEGATIVE, NOT_POSITIVE, NULL, POSITIVE
from symact.algebra.outcomes import Stuck, Undefined
from symact.algebra.rules import Premise
from symact.algebra.scope import Scope
from symact.notation.symbols.survival import NAMED_CAUSE, NAMED_SURVIVORS


class Diverges(Undefined):
    pass


class Decay(IntEnum):
    PROVED = 0
    BY_MOMENTS = 1  # survivors without discount
    ASSUMED = 2  # it depends on the unspecified functions
    UNKNOWN = 3


@dataclass
class Profile:
    """A bound on a term: a polynomial times exp(rate*k) times survivors."""

    rate: Form
    lives: list[tuple[Any, Rational]] = field(default_factory=list)
    at_best: Decay = Decay.PROVED
    plunges: bool = False  # faster than any exponential, as under the law of Gompertz

    def no_better_than(self, decay: Decay) -> None:
        self.at_best = max(self.at_best, decay)


def vanishes(scope: Scope, tail: Form, index: Variable) -> bool:
    """Whether the part of `tail` that moves with `index` tends to 0. Notes the premises used."""
    explicit, judged = [], []
    for (kernel, rate), powers in separated(tail, index).items():
        if kernel != ONE:
            profile = _profile(scope, kernel, rate, index)
            judged.append((_decay(scope, profile), kernel, profile.rate, max(powers)))
        elif rate or max(powers):
            explicit.append((rate, powers[max(powers)]))
    worst = max((decay for decay, *_ in judged), default=Decay.PROVED)
    assumed = [(kernel, rate) for decay, kernel, rate, _ in judged if decay is Decay.ASSUMED]
    if worst is Decay.UNKNOWN or _telescopes(assumed, index):
        return False
    for decay, kernel, _, power in judged:
        if decay is Decay.ASSUMED:
            scope.ledger.premises.add(Premise.CONVERGENCE)
        elif decay is Decay.BY_MOMENTS and (power or _has_tail(kernel)):
            scope.ledger.premises.add(Premise.MOMENTS)
    for rate, leading in explicit:
        if not scope.decide(_real(rate), NEGATIVE):
            rivals = [exp(other) - exp(rate) for other, _ in explicit if other != rate]
            if worst is Decay.ASSUMED or any(scope.decide(f, NULL) for f in (leading, *rivals)):
                raise Stuck("a sum that may diverge")
            raise Diverges
    return True


def _real(rate: Form) -> Form:
    return rate.subs({LOG_MINUS_ONE: ZERO})


def _has_tail(kernel: Form) -> bool:
    return any(isinstance(atom, Tail) for atom in kernel.atoms)


def _telescopes(assumed: list[tuple[Form, Form]], index: Variable) -> bool:
    """A term may be assumed to vanish only beside a series of like terms that must converge."""

    def names(kernel: Form) -> set[str]:
        found = {a.name for a in kernel.within if isinstance(a, Apply) and index in a.within}
        inner = (a for a in kernel.within if isinstance(a, Tail) and index in a.within)
        return found.union(*(_names_in(atom) for atom in inner))

    series = [(names(kernel), rate) for kernel, rate in assumed if _has_tail(kernel)]
    return not all(
        _has_tail(kernel)
        or any(rate == other and names(kernel) <= known for known, other in series)
        for kernel, rate in assumed
    )


def settling(scope: Scope, tail: Form, index: Variable) -> tuple[Form, Form]:
    """The terms of `tail` that are products of named survivors, and their limit at infinity."""

    def limit(atom: Any) -> Form | None:
        is_life = isinstance(atom, Apply) and not any(atom.orders)
        if not is_life or not _rises(scope, atom.arguments[0], index):
            return None
        if atom.name.startswith(NAMED_CAUSE):
            return Form.of(Apply(f"last_{atom.name}", Role.FUNCTION, ()))
        return ZERO if is_survival(atom) or atom.name.startswith(NAMED_SURVIVORS) else None

    terms, limits = [], []
    is_plain = not any(index in factor.within for factor in tail.bottom)
    for monomial, part in tail.collected(lambda a: index in a.within).items() if is_plain else ():
        ends = [limit(atom) if power > 0 else None for atom, power in monomial]
        if None not in ends and not all(is_survival(atom) for atom, _ in monomial):
            terms.append(part * Form.term(monomial))
            limits.append(
                terms[-1].subs({a: end or ZERO for (a, _), end in zip(monomial, ends, strict=True)})
            )
    return Form.total(terms), Form.total(limits)


def _names_in(atom: Tail) -> set[str]:
    """An integral of a function's derivative converges even if the function stays above 0."""
    inside = [other for other in atom.kernel.within if atom.dummy in other.within]
    nested = (_names_in(other) for other in inside if isinstance(other, Tail))
    calls = [other for other in inside if isinstance(other, Apply)]
    differentiated = {
        call.name for call in calls if any(call.orders) and call.role is Role.FUNCTION
    }
    return {call.name for call in calls}.union(*nested) - differentiated


def _decay(scope: Scope, profile: Profile) -> Decay:
    spare = unmatched_lives(scope.facts, profile.lives)
    if spare is None or any(atom.complex for atom in profile.rate.atoms):
        return Decay.UNKNOWN
    if profile.plunges or scope.knows(profile.rate, NEGATIVE):
        return profile.at_best
    if spare and scope.knows(profile.rate, NOT_POSITIVE):
        return max(profile.at_best, Decay.BY_MOMENTS)
    return (
        max(profile.at_best, Decay.ASSUMED)
        if spare or profile.at_best is Decay.ASSUMED
        else Decay.UNKNOWN
    )


def _profile(
    scope: Scope, kernel: Form, rate: Form, index: Variable, forces: Rational = 0
) -> Profile:
    """So many `forces` of mortality count as survivors: one does, under an integral."""
    profile = Profile(_real(rate))
    if kernel.bottom:
        return Profile(ZERO, at_best=Decay.UNKNOWN)
    for atom, exponent in next(iter(kernel.top.terms)):
        if is_survival(atom, None) and _rises(scope, atom.arguments[0], index):  # type: ignore[attr-defined]
            profile.lives.append((atom, exponent))
            forces -= (
                0 if is_survival(atom) else exponent if is_survival(atom, 1) and exponent > 0 else 2
            )
        elif isinstance(atom, Tail):
            _add_tail(scope, profile, atom, exponent, index)
        elif isinstance(atom, Exp) and _plunges(scope, atom.argument * exponent, index):
            profile.plunges = True
        elif atom != index:
            profile.no_better_than(Decay.ASSUMED if _is_users(atom) else Decay.UNKNOWN)
    profile.no_better_than(Decay.ASSUMED if forces < 0 else Decay.PROVED)
    return profile


def _is_users(atom: Atom) -> bool:
    own = (
        a
        for other in atom.within
        for a in (other.kernel.within if isinstance(other, Tail) else [other])
    )
    return any(isinstance(a, Apply) and a.role is Role.FUNCTION for a in own)


def _rises(scope: Scope, place: Form, index: Variable) -> bool:
    line = place.linear_in(index)
    return line is not None and scope.knows(line[0], POSITIVE)


def _plunges(scope: Scope, exponent: Form, index: Variable) -> bool:
    (((kernel, rate), powers),) = separated(exponent, index).items()
    if kernel != ONE or not scope.knows(powers[max(powers)], NEGATIVE):
        return False
    return scope.knows(rate, POSITIVE) or (not rate and max(powers) > 1)


def _add_tail(scope: Scope, profile: Profile, atom: Tail, exponent: Any, index: Variable) -> None:
    """A convergent tail is bounded like its first term."""
    if atom.at is None or exponent < 0 or index in atom.kernel.within:
        return profile.no_better_than(Decay.UNKNOWN)
    groups = list(separated(atom.term(atom.at), index))
    if len(groups) != 1 or not _rises(scope, atom.at, index):
        return profile.no_better_than(Decay.UNKNOWN)
    own = _profile(scope, *groups[0], index, forces=int(not atom.step))
    profile.no_better_than(_decay(scope, own))
    profile.rate += own.rate * exponent
    profile.lives += [(life, count * exponent) for life, count in own.lives]
    profile.plunges |= own.plunges
    return None
