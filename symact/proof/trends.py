"""What the force of mortality of a given law does with age and selection, as claims to prove."""

from sympy import Dummy, Expr, oo

from symact.algebra.ordering.survivors import Trend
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
