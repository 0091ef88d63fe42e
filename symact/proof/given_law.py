"""What a proof for every survival function must still heed of the law that is given."""

from functools import lru_cache

from sympy import Expr, Integral, Pow, S, ceiling, log, oo

from symact.algebra.reducing import Power, Years
from symact.basis.basis import Basis
from symact.errors import UndefinedError
from symact.limits import MAX_AGE, SEARCHED_AGES
from symact.notation.conditions import AGE, FractionalAge, Law, select_period
from symact.notation.inference import symbolic_coefficient
from symact.notation.operations import outermost, replaced
from symact.notation.symbols.life_table import dx
from symact.numeric.evaluation import Setting
from symact.numeric.exact.arithmetic import Number

_MOST_DEATHS = 5  # times those of a neighbouring year, under King and Karup's formula


@lru_cache(maxsize=64)
def singularities(law: Law | None) -> tuple[Power, ...] | None:
    """The powers in the law whose high derivatives are infinite where the base is 0.

    A logarithm counts as the power 0. None if the law gives no formula.
    """
    if law is None or isinstance(law, select_period):
        return None
    if law.is_yearly:
        return ()
    formula = law.survival(AGE)
    indices = {outermost(integral)[1]: AGE for integral in formula.atoms(Integral)}
    powers = {
        each.args for each in formula.atoms(Pow) if not (each.exp.is_Integer and each.exp > 0)
    }
    powers |= {(each.args[0], S.Zero) for each in formula.atoms(log)}
    found = ((replaced(base, indices), replaced(exponent, indices)) for base, exponent in powers)
    return tuple(sorted((power for power in found if _may_vanish(power[0], law)), key=str))


def _may_vanish(base: Expr, law: Law) -> bool:
    """Whether it may be 0 at an age that some reach. A line is 0 at one age only."""
    if AGE not in base.free_symbols:
        return False
    is_line = law.limiting_age is not oo and symbolic_coefficient(base, AGE) is not None
    return not is_line or base.xreplace({AGE: law.limiting_age}) != 0


@lru_cache(maxsize=64)
def unfit_years(law: Law, fractional: FractionalAge) -> tuple[Years, ...] | None:
    """The years in which the law breaks the premise of the assumption. None if it is not known."""
    if isinstance(law, select_period):
        return None
    if fractional.allows_certain_death:
        return ()
    limit = law.limiting_age
    if law.free_symbols:
        closing = () if limit is oo else ((ceiling(limit) - 1, oo),)
        return closing or (None if fractional.uses_neighbours else ())
    setting = Setting(Basis(law, fractional=fractional), {})
    last = MAX_AGE if limit is oo else int(min(setting.rough(ceiling(limit) - 1, 20), MAX_AGE))
    closing = ((S(last), oo),) if last < MAX_AGE else ()
    return (*_uneven_years(setting, last), *closing) if fractional.uses_neighbours else closing


def _uneven_years(setting: Setting, last: int) -> list[Years]:
    """Those with under a fifth of the deaths of a neighbour. The last one tried stands for all."""
    end = min(last, SEARCHED_AGES)
    deaths = {age: _deaths(setting, age) for age in range(end + 1)}
    found: list[Years] = []
    for age in range(end):
        around = (deaths.get(other) or 0 for other in (age - 1, age + 1))
        if (own := deaths[age]) is not None and max(around) > _MOST_DEATHS * own:
            first = found.pop()[0] if found and found[-1][1] == age else S(age)
            found.append((first, S(age + 1) if age + 1 < end else oo))
    return found


def _deaths(setting: Setting, age: int) -> Number | None:
    try:
        return setting.run(20).inexact(setting.rough(dx(age), 20))
    except UndefinedError:  # outside the table
        return None
