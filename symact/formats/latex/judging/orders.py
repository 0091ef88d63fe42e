"""Whether an approximation is right to the order that it states.

A smooth model is slowed down, so that interest and mortality are both small within a year, and the
error is seen to shrink as a power of that scale. An approximation is right if its relative error
shrinks, and if each of its terms raises the power: a wrong term does no better than none.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import product

from sympy import Basic, Derivative, Expr, Limit, Pow, Rational, S, Subs, Symbol, exp
from sympy.concrete.expr_with_limits import ExprWithLimits
from sympy.core.function import AppliedUndef

from symact.basis.basis import Basis
from symact.basis.fractional import udd
from symact.basis.laws import Gompertz
from symact.errors import SymactError, TimeLimitError, UndefinedError
from symact.formats.latex.causes import Doubt
from symact.formats.latex.judging import doubts
from symact.formats.latex.judging.link import Judgement, Link
from symact.formats.latex.judging.trials import changed, has, variables
from symact.limits import time_limit
from symact.models.lives.decrements import Decrements
from symact.notation.claims import Claim
from symact.notation.operations import replaced
from symact.notation.quantity import Quantity
from symact.notation.variables import AGES, DURATIONS, WHOLE, i, x
from symact.numeric.evaluation import Setting
from symact.numeric.exact.compiler import Compiler
from symact.proof.counterexample import Counterexample
from symact.syntax.unicode import pretty

_SCALES = (4, 8)  # years of the slow model to one of the quick
_DIGITS = 20
_EXACT = 9.0  # the order of an error too small to measure
_AGE = {"x": 2, "y": 3, "z": 4}
_YEARS = {"n": 5, "h": 4, "k": 2, "j": 1, "t": 2, "s": 1, "u": 3}
_FRACTIONS = {"t": Rational(3, 10), "s": Rational(1, 5), "u": Rational(2, 5)}


@dataclass(frozen=True)
class _Regime:
    are_terms_long: bool  # whether they grow with the scale
    has_fractions: bool  # whether t, s and u are parts of a year
    is_uniform: bool

    def setting(self, names: list[Symbol], scale: int, compiler: Compiler) -> Setting:
        law = Gompertz(Rational(1, 20 * scale), 1 + Rational(1, 4 * scale))
        basis = Basis(law, Rational(1, 8 * scale), fractional=udd if self.is_uniform else None)
        return Setting(basis, {name: self._value(name.name, scale) for name in names}, compiler)

    def _value(self, name: str, scale: int) -> Expr:
        if name in _AGE or name == "m":
            return S(_AGE[name] * scale if name in _AGE else 4)
        if name in _FRACTIONS and self.has_fractions:
            return _FRACTIONS[name]
        return S(_YEARS[name] * (scale if self.are_terms_long else 1))


def judged(link: Link, role: str, doubt: Doubt | None, timeout: float) -> Judgement:
    """The verdict on a link with a sign of approximation."""
    found = _measured(link, timeout)
    is_open = role in (doubts.EXAMPLE, doubts.DEFINITION, doubts.ASSUMPTION, doubts.MODEL)
    if found and (
        found.verdict == "approximate" or not (is_open or doubt or link.stated or link.is_limit)
    ):
        return found
    return (
        Judgement.unread(doubt) if doubt and not role else Judgement("skipped", "an approximation")
    )


def if_right(link: Link, timeout: float) -> Judgement | None:
    found = _measured(link, timeout)
    return found if found and found.verdict == "approximate" else None


def _measured(link: Link, timeout: float) -> Judgement | None:
    """A less likely reading can only be right."""
    found = _of_claim(link.claim, timeout)
    for reading in () if found and found.verdict == "approximate" else link.others:
        if (other := _of_claim(reading.claim, timeout)) and other.verdict == "approximate":
            return other
    return found


def _of_claim(claim: Claim, timeout: float) -> Judgement | None:
    if not has(claim, Quantity) and len(letters := variables(claim)) == 1:
        claim = changed(claim, lambda side: replaced(side, {letters[0]: i}))  # it is the small one
    names = [name for name in variables(claim) if name != i]
    is_known = all(name.name in (*AGES, *DURATIONS, *WHOLE) for name in names)
    if (
        not is_known
        or claim.relations != ("==",)
        or has(claim, AppliedUndef)
        or not doubts.is_symbolic(claim)
    ):
        return None
    has_durations = any(name.name in DURATIONS for name in names)
    has_terms = any(name.name in _YEARS for name in names)
    regimes = product(
        (False, True)[: 1 + doubts.has_lives(*claim.sides)],
        (True, False)[: 1 + has_durations],
        (True, False)[: 1 + has_terms],
    )
    wrong, compiler = None, Compiler()
    with suppress(TimeLimitError), time_limit(timeout):
        for is_uniform, has_fractions, are_terms_long in regimes:
            regime = _Regime(are_terms_long, has_fractions, is_uniform)
            trial = _Trial(claim, [regime.setting(names, scale, compiler) for scale in _SCALES])
            try:
                fault = trial.fault()
            except TimeLimitError:
                raise
            except (SymactError, OverflowError):
                continue
            if not fault:
                return Judgement("approximate", trial.in_words() + " under udd" * is_uniform)
            wrong = wrong or Judgement("refuted", fault, counterexample=trial.counterexample())
        return wrong
    return None


class _Trial:
    def __init__(self, claim: Claim, settings: list[Setting]) -> None:
        self.sides, self.settings = claim.sides, settings
        self.known: dict[tuple[Basic, int], Expr] = {}

    def _value(self, side: Basic, number: int) -> Expr:
        """Each symbol is computed once."""
        setting, parts = self.settings[number], list(_symbols(side))
        for part in (each for each in parts if (each, number) not in self.known):
            value = setting.rough(_with_forces(part, _SCALES[number]), _DIGITS)
            self.known[part, number] = Rational(str(value))
        known = replaced(side, {part: self.known[part, number] for part in parts})
        return Rational(str(setting.rough(known, _DIGITS)))

    def order(self, sides: tuple[Basic, ...]) -> float:
        """The power of the scale with which the relative error shrinks."""
        errors = []
        for number in range(len(_SCALES)):
            size = max(abs(self._value(side, number)) for side in self.sides)
            gap = abs(self._value(sides[0], number) - self._value(sides[1], number))
            errors.append(float(gap / size) if size else 0.0)
        return _EXACT if min(errors) < 1e-15 else math.log2(errors[0] / errors[1])

    def fault(self) -> str:
        order = self.order(self.sides)
        if order < 0.5:
            return "its error is as large as its value, however small interest and mortality are"
        for place, side in enumerate(self.sides if order < _EXACT else ()):
            for shorter, part in _with_one_less(side):
                with suppress(UndefinedError):
                    if self.order((shorter, self.sides[1 - place])) > order - 0.5:
                        return f"its error is of no higher order than without {pretty(part)}"
        return ""

    def in_words(self) -> str:
        order = self.order(self.sides)
        return (
            "no error is found"
            if order >= _EXACT
            else f"its relative error is of order {round(order)}"
        )

    def counterexample(self) -> Counterexample:
        setting = self.settings[0]
        left, right = (float(self._value(side, 0)) for side in self.sides)
        at = {name: value for name, value in setting.point.items() if name != i}
        sides = tuple(_with_forces(side, _SCALES[0]) for side in self.sides)
        return Counterexample(
            setting.basis, at, (sides[0], sides[1]), left, right, left - right, 12, {}
        )


def _symbols(expr: Basic) -> Iterator[Basic]:
    if isinstance(expr, Quantity | ExprWithLimits | Derivative | Limit | Subs):
        yield expr
    else:
        yield from (symbol for part in expr.args for symbol in _symbols(part))


def _with_forces(expr: Basic, scale: int) -> Basic:
    """The causes of a decrement model get smooth forces of their own."""
    forces = {
        model: Decrements(
            {
                name: Rational(n, 25 * scale) * (1 + x / (n + 5) / scale)
                for n, name in enumerate(model.causes, 1)
            }
        )
        for model in expr.atoms(Decrements)
    }
    return replaced(expr, forces) if forces else expr


def _with_one_less(expr: Basic) -> Iterator[tuple[Basic, Basic]]:
    """Without one term of a sum, or one factor of interest; and that part."""
    if not (expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer)):
        return
    for place, part in enumerate(expr.args[:1] if expr.is_Pow else expr.args):
        before, after = expr.args[:place], expr.args[place + 1 :]
        is_interest = (
            isinstance(part, Pow | exp) and i in part.free_symbols and not part.exp.is_Integer
        )
        if expr.is_Add or (expr.is_Mul and is_interest):
            yield expr.func(*before, *after), part
        for inner, dropped in _with_one_less(part):
            shorter = expr.func(*before, inner, *after)
            yield from [] if shorter.has(S.ComplexInfinity, S.NaN) else [(shorter, dropped)]
