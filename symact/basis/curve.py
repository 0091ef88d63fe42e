"""A survival model as two formulas in age, which both numeric back ends compile."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate
from operator import mul
from typing import Any

from sympy import Dummy, Eq, Expr, S, Tuple, ceiling, exp, expand_log, floor, log

from symact.basis.fractional import udd
from symact.basis.laws import RADIX, RADIX_AGES
from symact.basis.table import LifeTable
from symact.notation.conditions import FractionalAge, Law
from symact.notation.operations import below, when

AGE = Dummy("age")


class Lookup(Expr):
    """The number at place `args[1]` of the tuple `args[0]`."""

    is_commutative = True
    is_number = False


@dataclass(frozen=True)
class Curve:
    """`hazard` is the force accumulated up to AGE. Both formulas hold from `start` to `limit`."""

    hazard: Expr
    force: Expr
    start: Expr
    limit: Expr
    yearly: bool  # whether there is a kink at each whole age
    radix: Expr  # lx(AGE) is radix*exp(-hazard)


@lru_cache(maxsize=64)
def curve_of(model: Law | LifeTable, fractional: FractionalAge | None) -> Curve:
    if isinstance(model, LifeTable):
        survivors = Tuple(*accumulate((1 - rate for rate in model.q[:-1]), mul, initial=S.One))
        hazard = -log(Lookup(survivors, AGE - model.start))
        start, limit, radix = S(model.start), S(model.start + len(model.q)), S(RADIX)
    else:
        parameters, hazard, force = _formulas(model.func)
        values = dict(zip(parameters, model.args, strict=True))
        hazard, start, limit = hazard.xreplace(values), S.Zero, model.limiting_age
        radix = RADIX * exp(hazard.xreplace({AGE: S(RADIX_AGES.get(model, 0))}), evaluate=False)
        if fractional is None:
            return Curve(hazard, force.xreplace(values), start, limit, False, radix)
        limit = ceiling(limit)
    return Curve(*_interpolated(hazard, limit, fractional or udd), start, limit, True, radix)


@lru_cache(maxsize=64)
def _formulas(kind: Any) -> tuple[list[Dummy], Expr, Expr]:
    parameters = [Dummy(name) for name in kind.kinds]
    hazard = -expand_log(log(kind(*parameters).survival(AGE)), force=True)
    return parameters, hazard, hazard.diff(AGE)


@lru_cache(maxsize=8)
def _within_year(fractional: FractionalAge) -> tuple[Dummy, Dummy, Expr, Expr]:
    p, s = Dummy("p"), Dummy("s")
    hazard = -expand_log(log(fractional.survival(p, s)), force=True)
    return p, s, hazard, hazard.diff(s)


def _interpolated(hazard: Expr, limit: Expr, fractional: FractionalAge) -> tuple[Expr, Expr]:
    """Between whole ages. The closing year is always uniform, or its deaths would have no time."""
    year = floor(AGE)
    opening, closing = hazard.xreplace({AGE: year}), hazard.xreplace({AGE: year + 1})
    p, s, extra, force = _within_year(fractional)
    log_p = opening - closing
    values = {log(p): log_p, p: exp(log_p, evaluate=False), s: AGE - year}
    open_year, left = below(year + 1, limit), 1 + year - AGE
    extra = when(open_year, extra.xreplace(values), -log(left))
    at_birthday = Eq(AGE, year, evaluate=False)
    return opening + when(at_birthday, S.Zero, extra), when(
        open_year, force.xreplace(values), 1 / left
    )
