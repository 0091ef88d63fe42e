"""How a value moves when all interest rates shift in parallel."""

from sympy import Basic, Derivative, Dummy, Expr, S, Subs, exp, log

from symact.basis.basis import Basis
from symact.notation.conditions import TIME
from symact.notation.operations import above, when
from symact.notation.variables import delta, i
from symact.notation.varying_interest import VaryingRate, with_interest


class _ShiftedRate(VaryingRate):
    """A varying rate that depends on the size of its shift."""

    @property
    def free_symbols(self) -> set[Basic]:
        return self.args[0].free_symbols - {TIME}


def shift_sensitivity(value: Expr, basis: Basis, order: int, modified: bool) -> Expr:
    """Duration -V'(0)/V(0) for `order` 1, convexity V''(0)/V(0) for 2, of V(h) under a shift h.

    The shift is of the force of interest (Fisher-Weil; Macaulay at a level rate), or if
    `modified` of the effective spot rate of every maturity.
    """
    if not isinstance(basis.i, VaryingRate):
        return (-1) ** order * Derivative(value, (i if modified else delta, order)) / value
    shift = Dummy("shift")
    moved = with_interest(value, _shifted(basis.i, shift, modified))
    return (-1) ** order * Subs(Derivative(moved, (shift, order)), shift, 0) / value


def _shifted(rate: VaryingRate, shift: Expr, modified: bool) -> VaryingRate:
    factor, stated, force = rate.args
    if not modified:
        return _ShiftedRate(factor * exp(-shift * TIME), stated, force + shift)
    growth = factor ** (-1 / when(above(TIME, 0), TIME, S.One))  # 1 + the spot rate
    moved_force = log(growth + shift) + growth * (force - log(growth)) / (growth + shift)
    return _ShiftedRate((growth + shift) ** -TIME, stated, moved_force)
