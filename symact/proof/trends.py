"""What the force of mortality of a given law does with age and selection, as claims to prove."""

from collections.abc import Callable
from dataclasses import dataclass

from sympy import Dummy, Expr, oo

from symact.algebra.forms.atoms import Apply, is_survival
from symact.algebra.forms.form import Form
from symact.algebra.ordering.signs import NOT_NEGATIVE, POSITIVE
from symact.algebra.ordering.survivors import Trend
from symact.algebra.outcomes import Stuck
from symact.algebra.reduction import Mortality, Reducer
from symact.algebra.scope import Scope
from symact.algebra.survival import RADIX, Survival
from symact.notation.claims import Hypotheses
from symact.notation.conditions import Law, select_period
from symact.notation.operations import at_least
from symact.notation.selection import select
from symact.notation.symbols.survival import mu

_AGE, _SINCE, _LATER = (Dummy(name) for name in ("age", "since", "later"))
RANGES = tuple(at_least(variable, 0) for variable in (_AGE, _SINCE, _LATER))


def compared_forces(law: Law, trend: Trend) -> tuple[Expr, Expr] | None:
    """The trend holds if, within RANGES, the first is at most the second. None if it cannot."""
    if isinstance(law, select_period) or law.is_yearly:
        return None
    young, old = mu(_AGE), mu(_AGE + _LATER)
    selected, ultimate = mu(select(_AGE) + _SINCE), mu(_AGE + _SINCE)
    older = mu(select(_AGE) + _SINCE + _LATER)
    return {
        Trend.RISING: (young, old),
        Trend.FALLING: (old, young) if law.limiting_age is oo else None,
        Trend.RISING_AFTER_SELECTION: (selected, older),
        Trend.SELECT_LIGHTER: (selected, ultimate),
        Trend.SELECT_HEAVIER: (ultimate, selected),
        Trend.RECENT_LIGHTER: (mu(select(_AGE + _LATER) + _SINCE), older),
    }[trend]


@dataclass(frozen=True)
class LateLaw:
    """The law of the hypotheses, for a claim that `reduce` has reduced for any survival."""

    hypotheses: Hypotheses
    reduce: Reducer
    proves: Callable[[Hypotheses, Trend], bool]

    def has(self, trend: Trend) -> bool:
        return self.proves(self.hypotheses, trend)

    def inserted(self, scope: Scope, form: Form) -> tuple[Scope, Form]:
        law = self.hypotheses.law
        if law is None or isinstance(law, select_period) or law.is_yearly:
            raise Stuck("the law gives no formula")
        scope = scope.assuming(Form.of(RADIX), POSITIVE)
        reduce = Reducer(scope, self.reduce.values, Mortality(law))
        lives = [atom for atom in form.atoms if isinstance(atom, Apply) and is_survival(atom)]
        if not all(scope.knows(gap, NOT_NEGATIVE) for atom in lives for gap in _since(atom)):
            raise Stuck("an age before birth or selection")
        values = {a: Survival(reduce, a.arguments[1:]).at(a.arguments[0]) for a in lives}
        return scope, form.subs(values)


def _since(life: Apply) -> list[Form]:
    age, *entry = life.arguments
    return [age - entry[0], *entry] if entry else [age]
