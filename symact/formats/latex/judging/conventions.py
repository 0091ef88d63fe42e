"""What notes mean by a limit at omega, a deferment u, and an equation between random variables."""

from contextlib import suppress
from dataclasses import replace

from sympy import (
    Basic,
    Ge,
    Gt,
    Integral,
    Max,
    Min,
    Piecewise,
    Rational,
    S,
    Symbol,
    Tuple,
    ceiling,
    floor,
    oo,
)
from sympy.concrete.expr_with_limits import ExprWithLimits

from symact.basis.basis import Basis
from symact.basis.laws import DeMoivre
from symact.errors import SymactError
from symact.formats.latex.judging import doubts
from symact.formats.latex.judging.trials import changed, variables
from symact.models.contracts.statistics import Statistic
from symact.models.contracts.variables import curtate_lifetime, lifetime
from symact.notation.claims import Claim
from symact.notation.conditions import whole
from symact.notation.operations import bound, outermost, rebuilt
from symact.notation.quantity import Quantity
from symact.notation.substitution import substituted
from symact.notation.symbols.statuses import joint, last
from symact.notation.variables import AGES, DURATIONS, i
from symact.numeric.evaluation import Setting

OMEGA = Symbol("omega")
_LAST_AGE = 12


def as_meant(claim: Claim) -> Claim:
    return _with_whole_deferments(_for_every_outcome(_without_limiting_age(claim)))


def _without_limiting_age(claim: Claim) -> Claim:
    """A range that ends where nobody is left may as well have no end."""
    if OMEGA not in variables(claim) or any(OMEGA in c.free_symbols for c in claim.given):
        return claim
    endless = changed(claim, lambda side: side.replace(_ends_with_life, _endless))
    return claim if OMEGA in variables(endless) else endless


def _ends_with_life(part: Basic) -> bool:
    if not isinstance(part, ExprWithLimits):
        return False
    body, index, _, high = outermost(part)
    if OMEGA not in high.free_symbols or not doubts.has_lives(body):
        return False
    first = Rational(1, 100) if isinstance(part, Integral) else S.One
    return all(_is_nought(substituted(body, {index: high + first + step})) for step in (0, 1))


def _is_nought(term: Basic) -> bool:
    point = {name: S(3 if name.name in AGES else 1) for name in term.free_symbols - {i}}
    setting = Setting(Basis(DeMoivre(_LAST_AGE), Rational(1, 10)), point | {OMEGA: S(_LAST_AGE)})
    for factor in term.args if term.is_Mul else (term,):
        with suppress(SymactError):  # the other factors may be about a life that has died
            if not setting.rough(factor, 15):
                return True
    return False


def _endless(part: ExprWithLimits) -> Basic:
    body, index, low, _ = outermost(part)
    return bound(type(part), body, (index, low, oo))


def _with_whole_deferments(claim: Claim) -> Claim:
    """Yearly payments are deferred by whole years, whatever the letter."""
    symbols = (symbol.arguments for side in claim.sides for symbol in side.atoms(Quantity))
    deferments = {each.get("defer") for each in symbols if each.get("m") == 1}
    free = set(variables(claim)).difference(*(given.free_symbols for given in claim.given))
    counted = [
        whole(each)
        for each in variables(claim)
        if each in deferments & free and each.name in DURATIONS
    ]
    return replace(claim, given=(*claim.given, *counted))


def _for_every_outcome(claim: Claim) -> Claim:
    """Outside an expectation, a lifetime is a variable."""
    found: dict[Basic, Symbol] = {}
    kinds = set(map(type, _outcomes(Tuple(*claim.sides))))
    is_curtate = kinds == {curtate_lifetime}

    def of_status(status: Basic) -> Basic:
        if isinstance(status, joint | last):
            return (Min if isinstance(status, joint) else Max)(*map(of_status, status.args))
        if type(status).__name__ == "certain":
            return status.args[0]
        number = len(found) + 1 if found else ""
        return found.setdefault(status, Symbol(f"{'K' if is_curtate else 'T'}{number}"))

    def outcome(part: Basic) -> Basic:
        if isinstance(part, lifetime | curtate_lifetime):
            value = of_status(part.args[0])
            return value if is_curtate or isinstance(part, lifetime) else floor(value)
        if isinstance(part, Statistic) or not part.has(lifetime, curtate_lifetime):
            return part
        return rebuilt(part, [outcome(each) for each in part.args])

    if not kinds:
        return claim
    claim = changed(claim, outcome)
    ranges = [
        c
        for each in found.values()
        for c in ([whole(each), Ge(each, 0)] if is_curtate else [Gt(each, 0)])
    ]
    return replace(claim, given=(*claim.given, *ranges))


def may_fail_on_a_boundary(claim: Claim) -> bool:
    """A lifetime is almost never a whole number or a term, so a failure there is none."""
    sides = Tuple(*claim.sides)
    kinds = set(map(type, _outcomes(sides)))
    return lifetime in kinds and (len(kinds) > 1 or sides.has(Piecewise, floor, ceiling))


def _outcomes(expr: Basic) -> list[Basic]:
    if isinstance(expr, lifetime | curtate_lifetime):
        return [expr]
    return [] if isinstance(expr, Statistic) else [o for part in expr.args for o in _outcomes(part)]
