"""The assumptions under which a link that is false in general may be meant."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import permutations
from typing import NamedTuple

from sympy import Add, Basic, Eq, Gt, Lt, Rel, Symbol
from sympy.concrete.expr_with_limits import ExprWithLimits

from symact.basis.basis import Basis
from symact.basis.fractional import balducci, constant_force, udd
from symact.basis.laws import ConstantForce, DeMoivre, Gompertz, Makeham
from symact.errors import SymactError
from symact.formats.latex.causes import Cause
from symact.formats.latex.judging import doubts
from symact.formats.latex.judging.link import NO_INTEREST, Conditions, Link
from symact.formats.latex.judging.trials import has, variables
from symact.models.contracts.statistics import Statistic
from symact.notation.claims import Claim
from symact.notation.conditions import FractionalAge, Law, select_period, whole
from symact.notation.contracts.combination import Contract
from symact.notation.quantity import Quantity
from symact.notation.selection import select
from symact.notation.symbols.contingent import ContingentProbability
from symact.notation.symbols.present_value import PresentValue
from symact.notation.symbols.statuses import joint, last
from symact.notation.variables import AGES, DURATIONS, WHOLE, d, delta, i, v
from symact.numeric.evaluation import Setting, read_point
from symact.proof.counterexample import Counterexample

LAWS = (
    (ConstantForce, ("mu",)),
    (DeMoivre, ("omega",)),
    (DeMoivre, ("omega", "alpha")),
    (Gompertz, ("B", "c")),
    (Makeham, ("A", "B", "c")),
)
PARAMETERS = frozenset(letter for _, letters in LAWS for letter in letters)
WITHOUT_INTEREST = Eq(i, 0)
_FRACTIONAL = (udd, constant_force, balducci)
_SELECT_PERIODS = (5, 3, 2, 1)
_NO_INTEREST = ((i, 0), (d, 0), (delta, 0), (v, 1))


class Excuse(NamedTuple):
    conditions: Conditions
    is_stated: bool = False
    yields_to_slip: bool = False  # whether a slight change that mends the link is likelier


def named_laws(names: Iterable[str]) -> list[Law]:
    return [law(*map(Symbol, letters)) for law, letters in LAWS if law.__name__ in names]


def stated(claim: Claim, link: Link) -> Iterator[Excuse]:
    """What its sentence or its section assumes, and then what the section only speaks of."""
    for names in (link.named, _compatible(link.mentioned, link.named)):
        is_stated = names is link.named
        found = [(law,) for law in named_laws(names)] if doubts.has_lives(*claim.sides) else []
        found = [*_fractional(claim, [each for each in _FRACTIONAL if each.name in names]), *found]
        found += [(WITHOUT_INTEREST,)] if NO_INTEREST in names else []
        yield from (Excuse(each, is_stated, not is_stated) for each in found)


def _compatible(mentioned: tuple[str, ...], named: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(each for each in mentioned if each == NO_INTEREST or set(named) <= {NO_INTEREST})


def by_letters(claim: Claim, link: Link) -> Iterator[Excuse]:
    """The laws whose usual parameters the claim has, unless its section assumes another."""
    # The limiting age as the end of a range says nothing of the law.
    bodies = (
        side.replace(lambda part: isinstance(part, ExprWithLimits), lambda part: part.function)
        for side in claim.sides
    )
    names = {symbol.name for body in bodies for symbol in body.free_symbols}
    if doubts.has_lives(*claim.sides) and not named_laws(link.named):
        for law, parameters in LAWS:
            if names >= set(parameters):
                yield Excuse((law(*map(Symbol, parameters)),))


def from_nearby(claim: Claim, link: Link) -> Iterator[Excuse]:
    names = set(variables(claim))
    rates = [
        c for c in (*link.stated, *link.nearby) if isinstance(c, Eq) and c.args in _NO_INTEREST
    ]
    relevant = tuple(c for c in link.nearby if c.free_symbols <= names and c not in rates)
    found = [(condition,) for condition in relevant] + [relevant] * bool(relevant)
    yield from (Excuse(each, True) for each in found + [(WITHOUT_INTEREST,)] * bool(rates))


def _from_equations(claim: Claim, link: Link) -> Iterator[Excuse]:
    """Such as k = 12/m, earlier in the section."""
    names = {name for name in variables(claim) if name.name in WHOLE}
    found = (c for c in link.nearby if isinstance(c, Eq) and len(c.free_symbols) > 1)
    yield from (Excuse((each,), True) for each in found if each.free_symbols <= names)


def unstated(claim: Claim, link: Link) -> Iterator[Excuse]:
    """What authors leave unsaid, the mildest first."""
    names = variables(claim)
    durations = [symbol for symbol in names if symbol.name in DURATIONS]
    if has(claim, Contract):
        lengths = durations + [symbol for symbol in names if symbol.name in "nhkm"]
        yield from (Excuse((Lt(a, b),)) for a, b in permutations(lengths[:3], 2))
    if has(claim, Statistic):  # an event such as s < T <= t implies their order
        for kind in (AGES, DURATIONS | WHOLE):
            ends = [symbol for symbol in names if symbol.name in kind]
            yield from (Excuse((Lt(a, b),)) for a, b in permutations(ends[:3], 2))
    if has(claim, select):
        yield from (Excuse((select_period(years),)) for years in _SELECT_PERIODS)
    if any(isinstance(given, FractionalAge) for given in claim.given):
        yield from map(Excuse, _within_year(claim))
    elif set(link.named) <= {NO_INTEREST}:
        yield from (Excuse(each, False, True) for each in _fractional(claim, _usual(claim)))
    # Last, and not for a variable with stated limits: every formula may hold at 0 and at 1.
    free = set(names).difference(*(given.free_symbols for given in claim.given))
    counted = tuple(whole(each) for each in names if each in free and each.name in AGES | DURATIONS)
    yield from [Excuse(counted, False, True)] if counted and not has(claim, Contract) else []


def _usual(claim: Claim) -> tuple[FractionalAge, ...]:
    """A formula for fractional ages gives its value from those of whole years."""
    # A present value under the other assumptions is written with the force as a parameter.
    # For lifetimes and for several lives, notes name those others, which are slow to rule out.
    if has(claim, Contract, PresentValue, Statistic, joint, last, ContingentProbability):
        return (udd,)
    symbols = (symbol for side in claim.sides for symbol in side.atoms(Quantity))
    yearly = (s for s in symbols if not {name.name for name in s.free_symbols} & DURATIONS)
    return _FRACTIONAL if any(type(symbol).__name__ != "mu" for symbol in yearly) else ()


def _fractional(claim: Claim, assumptions: Iterable[FractionalAge]) -> Iterator[Conditions]:
    if any(True for side in claim.sides for _ in doubts.ages(side)):
        for assumption in assumptions:
            yield from ((assumption, *within) for within in ((), *_within_year(claim)))


def _within_year(claim: Claim) -> Iterator[Conditions]:
    """Above 0, or a duration that must be whole would be 0 and excuse anything."""
    durations = [symbol for symbol in variables(claim) if symbol.name in DURATIONS]
    if not durations or (has(claim, Contract) and list(map(str, durations)) == ["t"]):
        return
    for some in [durations, *([each] for each in durations)]:
        rest = (whole(each) for each in durations if each not in some)
        yield (*(Gt(each, 0) for each in some), Lt(Add(*some), 1), *rest)


def of_doubtful(claim: Claim, link: Link, has_role: bool) -> Iterator[Excuse]:
    """For a link that cannot be refuted. An assumption is not proved from itself."""
    yield from (Excuse((), True), Excuse(link.stated, True))
    if link.role in (doubts.CONDITION, doubts.ASSUMPTION):
        return
    if not link.is_opaque:
        yield from (*stated(claim, link), *by_letters(claim, link))
    yield from _from_equations(claim, link)
    if link.doubt and link.doubt.cause is Cause.CONDITION and not has_role:
        yield from (*from_nearby(claim, link), *unstated(claim, link))


def is_met(conditions: Conditions, example: Counterexample | None) -> bool:
    """Conditions that the counterexample meets excuse nothing, and need not be tried."""
    if example is None:
        return False
    law, at = example.basis.survival, read_point(example.at)
    is_uniform = isinstance(law, DeMoivre) and law.args[0].is_Integer and law.args[1] == 1
    if udd in conditions and not is_uniform:
        return False
    tests: list[Basic] = [c for c in conditions if c != udd]
    tests += [whole(name) for name in at if name.name in AGES and udd in conditions]
    with suppress(SymactError):
        return all(
            isinstance(test, Rel | whole)
            and test.free_symbols <= at.keys()
            and Setting(Basis(), at).rough(test, 20)
            for test in tests
        )
    return False
