"""The public names that every use needs."""

from sympy import oo

from symact.basis.basis import Basis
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
from symact.deriving.derivation import Derivation
from symact.errors import (
    ContradictionError,
    DerivationError,
    LimitError,
    NotDeterminedError,
    ParseError,
    SymactError,
    UndefinedError,
)
from symact.finding.closed import closed_form
from symact.notation.conditions import select_period, whole
from symact.notation.contracts.combination import combined, single_premium
from symact.notation.contracts.reserves import P, V, V_retro, loss_variance
from symact.notation.contracts.standard import (
    deferred_annuity,
    deferred_life,
    endowment,
    pure_endowment,
    term,
    whole_life,
)
from symact.notation.glyph import Glyph
from symact.notation.quantity import Quantity, unfold
from symact.notation.selection import select
from symact.notation.special import uppergamma
from symact.notation.symbols.annuities import abar, adue, aimm, sbar, sdue, simm
from symact.notation.symbols.commutation import Cx, Dx, Mx, Nx, Rx, Sx
from symact.notation.symbols.complete_annuities import acalendar, acomplete
from symact.notation.symbols.contingent import (
    A_first,
    A_second,
    Abar_first,
    Abar_second,
    q_first,
    q_second,
    q_together,
)
from symact.notation.symbols.insurances import (
    DA,
    IA,
    A,
    A_endow,
    A_term,
    Abar,
    Abar_endow,
    Abar_term,
    E,
    IAbar,
)
from symact.notation.symbols.interest import alpha, beta, d_m, i_m
from symact.notation.symbols.life_table import Lx, Tx, dx, e_complete, e_curtate, mu_estimate, mx
from symact.notation.symbols.statuses import certain, joint, last, reversion
from symact.notation.symbols.survival import density, lx, mu, p, q
from symact.notation.symbols.varying_annuities import Dadue, Daimm, Iabar, Iadue, Iaimm
from symact.notation.variables import d, delta, h, i, j, k, m, n, s, t, u, v, x, y, z
from symact.numeric.compilation import lambdify
from symact.numeric.evaluation import evaluate
from symact.proof.checking import check
from symact.proof.counterexample import Counterexample
from symact.proof.steps import Step
from symact.proof.verdict import Verdict
from symact.syntax.latex import latex
from symact.syntax.parser import parse
from symact.syntax.text import text
from symact.syntax.unicode import pretty

__all__ = [
    "A", "A_endow", "A_first", "A_second", "A_term", "Abar", "Abar_endow", "Abar_first",
    "Abar_second", "Abar_term", "Basis", "ConstantForce", "ContradictionError", "Counterexample",
    "CustomLaw", "Cx", "DA", "Dadue", "Daimm", "DeMoivre", "Derivation", "DerivationError", "Dx",
    "E", "Glyph", "Gompertz", "GompertzMakeham", "HeligmanPollard", "HeligmanPollardOdds", "IA",
    "IAbar", "Iabar", "Iadue", "Iaimm", "ImprovementScale", "Kannisto", "LifeTable", "LimitError",
    "Lx", "Makeham", "MakehamSecond", "Mx", "NotDeterminedError", "Nx", "P", "ParseError", "Perks",
    "Quantity", "Rx", "SelectLaw", "SelectTable", "Step", "Sx", "SymactError", "Thiele", "Tx",
    "UndefinedError", "V", "V_retro", "Verdict", "Weibull", "abar", "acalendar", "acomplete",
    "adue", "age_rated", "aimm", "alpha", "balducci", "beta", "certain", "check", "closed_form",
    "combined", "constant_force", "d", "d_m", "deferred_annuity", "deferred_life", "delta",
    "density", "dx", "e_complete", "e_curtate", "endowment", "evaluate", "extra_force",
    "force_multiple", "h", "i", "i_m", "ilt", "improved", "j", "joint", "k", "king_karup",
    "lambdify", "last", "latex", "loss_variance", "lx", "m", "mu", "mu_estimate", "mx", "n", "oo",
    "p", "parse", "pretty", "pure_endowment", "q", "q_first", "q_multiple", "q_second",
    "q_together", "reversion", "s", "sbar", "sdue", "select", "select_period", "simm",
    "single_premium", "sssm", "sult", "t", "term", "text", "u", "udd", "unfold", "uppergamma", "v",
    "whole", "whole_life", "x", "y", "z",
]  # fmt: skip
