"""A counterexample is checked once more, as it will be shown, before it refutes a claim."""

from collections.abc import Iterable
from contextlib import suppress

from sympy import (
    Abs,
    Basic,
    Derivative,
    Expr,
    Limit,
    Max,
    Min,
    Piecewise,
    Rational,
    S,
    ceiling,
    exp,
    floor,
)

from symact.algebra.calculus.regularity import require_finite_forces
from symact.algebra.cases import Case
from symact.algebra.forms.readback import expression
from symact.algebra.outcomes import Stuck, Undefined
from symact.algebra.reducing import Mortality
from symact.algebra.reduction import Reducer
from symact.algebra.scope import Periodic, Split
from symact.errors import LimitError, NotAliveError, UndefinedError
from symact.limits import tick, time_limit
from symact.notation.operations import distinct_parts
from symact.notation.quantity import Quantity
from symact.notation.symbols.survival import p
from symact.numeric.evaluation import Setting
from symact.numeric.exact.arithmetic import Number
from symact.numeric.exact.compiler import COMPARISONS
from symact.proof.domain import lives_in
from symact.proof.given_law import singularities

_SECOND_OPINION_SECONDS = 2.0
_USUAL_SIZE = {Limit: 10**4, Derivative: 10**7}  # of the constants that sampling can see past
_STEPS = (Piecewise, Min, Max, Abs, floor, ceiling)


def require_alive(setting: Setting, sides: Iterable[Expr]) -> None:
    """A sum with no terms has a value for a life that nobody reaches, but is not about one."""
    for age in dict.fromkeys(age for side in sides for age, _ in lives_in(side, at_starts=True)):
        try:
            setting.rough(p(age, 0), 20)
        except NotAliveError:
            raise
        except UndefinedError:  # such as the age before a range, which is no life at all
            continue


def is_broken(
    setting: Setting, values: tuple[Number, Number], relation: str, gap: Number, digits: int
) -> bool:
    """Whether the values of the sides, good to `digits`, differ by `gap` and break the relation."""
    run = setting.run(digits + 10)
    with run.active():
        left, right, expected = map(run.inexact, (*values, gap))
        allowed = abs(expected) / 10 if gap else max(abs(left), abs(right)) / 10 ** (digits - 2)
        return abs(left - right - expected) <= allowed and not COMPARISONS[relation](gap, 0)


def is_more_than_sampled(setting: Setting, side: Expr, value: Number, gap: Number) -> bool:
    """Whether the limits and derivatives in a side rest on more than a few points near them.

    A formula may turn closer in, or further out, than any point that was tried. So the value must
    also follow from the rules of calculus, or failing those there must be nothing to turn it.
    """
    sampled = _sampled_parts(side)
    if not sampled:
        return True
    other = _by_calculus(setting, side)
    if other is None:
        return not any(_may_turn_unseen(setting, part) for part in sampled)
    run = setting.run(20)
    with run.active():
        first, second, gap = map(run.inexact, (value, other, gap))
        return bool(abs(first - second) <= (abs(gap) / 10 if gap else abs(first) / 10**8))


def _sampled_parts(side: Basic) -> list[Expr]:
    """Its limits and derivatives, which the evaluator finds from a few points near them."""
    found = []
    for part in distinct_parts(side):
        if isinstance(part, Limit | Derivative):
            found.append(part)
        elif isinstance(part, Quantity) and not part.is_own() and part.defined != part:
            found += _sampled_parts(part.defined)
    return found


def _by_calculus(setting: Setting, side: Expr) -> Number | None:
    """The value of the normal form at the point, if there is one that needs no premise."""
    law = setting.basis.survival
    mortality = Mortality(
        kinked=setting.curve is not None and not setting.curve.is_smooth,
        singular=() if law is None or setting.basis.fractional else singularities(law),
    )
    scope = Case.of([]).scope()
    failures = (Stuck, Split, Periodic, Undefined, UndefinedError, LimitError)
    with suppress(*failures), time_limit(_SECOND_OPINION_SECONDS):
        number = Reducer(scope, {})
        reduce = Reducer(scope, {s: number(value) for s, value in setting.point.items()}, mortality)
        form = reduce(side)
        require_finite_forces(reduce)
        if not scope.ledger.premises and not _sampled_parts(formula := expression(form)):
            return setting.value(formula, 10)
    tick()
    return None


def _may_turn_unseen(setting: Setting, part: Expr) -> bool:
    parts = distinct_parts(part.args[0])
    if isinstance(part, Limit) and any(
        isinstance(each, _STEPS) and each.has(part.args[1]) for each in parts
    ):
        return True
    size = _USUAL_SIZE[Limit if isinstance(part, Limit) else Derivative]
    if any(max(abs(each.p), each.q) > size for each in parts if isinstance(each, Rational)):
        return True
    moved = {part.args[1]} if isinstance(part, Limit) else set()
    powers = (e for e in parts if (e.is_Pow or isinstance(e, exp)) and not e.has(S.Infinity))
    for power in (e for e in powers if e.free_symbols <= set(setting.point) - moved):
        with suppress(UndefinedError):
            if (value := abs(setting.rough(power, 7))) and not 1 < value * size < size**2:
                return True
    return False
