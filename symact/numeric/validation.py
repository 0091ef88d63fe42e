"""Whether a user's formula is a survival function, at every age at which anyone is left."""

import math
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache

from sympy import Abs

from symact.basis.curve import curve_of
from symact.errors import LimitError, NotRealError, TimeLimitError, UndefinedError
from symact.limits import SEARCHED_AGES, tick
from symact.notation.conditions import AGE, Law
from symact.numeric.exact.compiler import Compiler
from symact.numeric.exact.edges import edges_along
from symact.numeric.exact.enclosure import Formulas
from symact.numeric.exact.kinks import Kinks
from symact.numeric.exact.run import Life, Run
from symact.syntax.text import text

_NEAR = Fraction(1, 10**24)
_STRIDE, _OLDEST = 8, 10**12
_EXTINCT = 60  # the accumulated force beyond which the formula no longer matters


@lru_cache(maxsize=64)
def require_survival_function(model: Law) -> None:
    compile = Compiler()
    run = Run(20, compile.curve(curve_of(model, None)))
    with run.active():
        ages = _ages(run.life(), compile, model.is_yearly)
        fault = _fault_on_the_way(run.life(), ages) or _fault_at_the_end(run.life())
    if fault:
        raise UndefinedError(f"{text(model)} is no survival law: {fault}")


def _ages(life: Life, compile: Compiler, yearly: bool) -> Iterator[Fraction]:
    """Rising ages, between two of which the force keeps its sign and its formula."""
    start, run, force = Fraction(life.start), life.run, life.code.curve.force
    edges = () if yearly else edges_along(Abs(force, evaluate=False), AGE)
    kinks = Kinks(edges, Formulas(compile, run, {}, AGE))
    is_slow = yearly or life.code.costly or kinks.grids  # a later fault is caught where it is met
    last = min(life.limit, start + SEARCHED_AGES if is_slow else _OLDEST)
    while start < last:
        end = Fraction(min(last, start + (1 if yearly else max(_STRIDE, start // 4))))
        stated = (Fraction(age) for age in run.places(life.code.kinks) if start < age < end)
        yield start
        ages = sorted({*kinks.between(start, end), *stated})
        yield from ages
        yield from [] if yearly else [(max([start, *ages]) + end) / 2]
        start = end


def _fault_on_the_way(life: Life, ages: Iterator[Fraction]) -> str | None:
    run = life.run
    if life.start >= life.limit:
        return "it ends before it starts"
    opening = previous = None
    for age in ages:
        tick()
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
            before = hazard if life.code.costly else life.reached(age - _NEAR)
            if abs(run.exp(opening - hazard) - run.exp(opening - before)) > 1e-12:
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
