"""The sign of a form, from the signs of its factors."""

from collections.abc import Callable

from symact.algebra.forms.flat import factorised
from symact.algebra.forms.form import Form
from symact.algebra.forms.polynomial import Rational
from symact.algebra.ordering.facts import factors
from symact.algebra.scope import Scope

IsPositive = Callable[[Form, bool], bool]  # above 0 if the flag is set, and otherwise not below


def by_factors(scope: Scope, form: Form, strict: bool, is_positive: IsPositive) -> bool:
    """Split as far as it goes, or failing that with the numerator whole."""
    if not form:
        return not strict
    whole = [(Form(factor), exponent) for factor, exponent in factors(form)]
    split = [(part, e * count) for factor, e in whole for part, count in factorised(factor)]
    sign = 1 if form.top.factored[0] > 0 else -1
    is_split = sum(len(part.top.terms) > 1 for part, _ in split) > sum(
        len(part.top.terms) > 1 for part, _ in whole
    ) or any(e > 1 and len(part.top.terms) > 1 for part, e in split)
    ways = (split, whole) if is_split else (whole,)
    return any(_has_signs(scope, sign, parts, strict, is_positive) for parts in ways)


def _has_signs(
    scope: Scope,
    sign: int,
    parts: list[tuple[Form, Rational]],
    strict: bool,
    is_positive: IsPositive,
) -> bool:
    unsettled = []
    for factor, exponent in parts:
        strictly = strict and exponent > 0
        known = scope.facts.signs(factor) - (set() if strictly else {0})
        if len(known) == 1 and 0 not in known:
            sign *= min(known) if exponent % 2 else 1
        elif strictly or exponent % 2:
            unsettled.append((factor, exponent, strictly))
    # The hardest comes last, when the sign that it needs is known.
    unsettled.sort(key=lambda each: (each[1] > 0, each[0].generic, len(each[0].top.terms)))
    for place, (factor, exponent, strictly) in enumerate(unsettled, 1):
        sides = [sign] if place == len(unsettled) and exponent % 2 else [1, -1]
        side = next((s for s in sides if is_positive(factor * s, strictly)), 0)
        if not side or (side < 0 and exponent.denominator != 1):
            return False
        sign *= side if exponent % 2 else 1
    return sign > 0
