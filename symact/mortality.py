"""Survival: its symbols, laws and tables."""

from symact.basis.custom import CustomLaw
from symact.basis.fractional import balducci, constant_force, king_karup, udd
from symact.basis.improvement import ImprovementScale, improved
from symact.basis.laws import (
    ConstantForce,
    DeMoivre,
    Gompertz,
    GompertzMakeham,
    HeligmanPollard,
    HeligmanPollardOdds,
    Kannisto,
    Makeham,
    MakehamSecond,
    Perks,
    Thiele,
    Weibull,
    ilt,
    sult,
)
from symact.basis.modifications import age_rated, extra_force, force_multiple, q_multiple
from symact.basis.select import SelectLaw, SelectTable, sssm
from symact.basis.table import LifeTable
from symact.formats.tables.reading import read_scale, read_table
from symact.models.fit import chi_square
from symact.models.tabulation import life_table
from symact.notation.approximations import approximated, claims_acceleration, woolhouse
from symact.notation.conditions import select_period
from symact.notation.selection import select
from symact.notation.symbols.life_table import Lx, Tx, dx, e_complete, e_curtate, mu_estimate, mx
from symact.notation.symbols.survival import density, lx, mu, p, q

__all__ = [
    "ConstantForce", "CustomLaw", "DeMoivre", "Gompertz", "GompertzMakeham", "HeligmanPollard",
    "HeligmanPollardOdds", "ImprovementScale", "Kannisto", "LifeTable", "Lx", "Makeham",
    "MakehamSecond", "Perks", "SelectLaw", "SelectTable", "Thiele", "Tx", "Weibull", "age_rated",
    "approximated", "balducci", "chi_square", "claims_acceleration", "constant_force", "density",
    "dx", "e_complete", "e_curtate", "extra_force", "force_multiple", "ilt", "improved",
    "king_karup", "life_table", "lx", "mu", "mu_estimate", "mx", "p", "q", "q_multiple",
    "read_scale", "read_table", "select", "select_period", "sssm", "sult", "udd", "woolhouse",
]  # fmt: skip
