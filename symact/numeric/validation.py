"""Trying whether a user's formula is a survival function. A fault between the ages tried is
still caught when a formula meets it."""

import math
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache

from symact.basis.curve import curve_of
from symact.errors import LimitError, NotRealError, TimeLimitError, UndefinedError
from symact.limits import SEARCHED_AGES
from symact.notation.conditions import Law
from symact.numeric.exact.compiler import Compiler
from symact.numeric.exact.run import Life, Run
from symact.syntax.text import text

_NEAR = Fraction(1, 10**24)
_EXTINCT = 60  # the accumulated force beyond which the formula no longer matters


@lru_cache(maxsize=64)
def require_survival_function(model: Law) -> None:
    run = Run(20, Compiler().curve(curve_of(model, None)))
    with run.active():
        fault = _fault_on_the_way(run.life(), model.is_yearly) or _fault_at_the_end(run.life())
    if fault:
        raise UndefinedError(f"{text(model)} is no survival law: {fault}")


def _fault_on_the_way(life: Life, yearly: bool) -> str | None:
    run, step = life.run, 1 if yearly or life.code.costly else Fraction(1, 2)
    if life.start >= life.limit:
        return "it ends before it starts"
    ages = {life.start + step * count for count in range(int(SEARCHED_AGES / step))}
    opening = previous = None
    for age in sorted(
        a for a in {*ages, *run.places(run.code.kinks)} if life.start <= a < life.limit
    ):
        try:
            hazard = life.reached(age)
        except NotRealError:
            return f"nobody is left at age {float(age):g}; give the limiting age as omega="
        except UndefinedError:
            continue  # the formula covers some ages only
        if previous is not None and run.add([hazard, -previous]) < 0:
            return f"survival rises before age {float(age):g}"
        opening, previous = hazard if opening is None else opening, hazard
        if hazard - opening > _EXTINCT:
            break
        with suppress(UndefinedError):
            if not life.code.costly and abs(hazard - life.reached(age - _NEAR)) > 1e-12:
                return f"survival jumps at age {float(age):g}"
    return None


def _fault_at_the_end(life: Life) -> str | None:
    if life.code.costly or life.code.curve.yearly:
        return None
    endless = life.limit == math.inf
    ages = (10**12, 10**24) if endless else (life.limit - 10**12 * _NEAR, life.limit - _NEAR)
    try:
        if abs(life.reached(ages[1]) - life.reached(ages[0])) > 1e-3:
            return None
    except TimeLimitError:
        raise
    except (UndefinedError, LimitError):
        return None
    return f"survival does not fall to 0{'' if endless else f' at age {float(life.limit):g}'}"
