"""The public names that every use needs. The others are imported on first use."""

# ruff: noqa: F401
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
from symact.compiling.entry import lambdify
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
from symact.notation.contracts.cash_flows import single_premium
from symact.notation.contracts.combination import combined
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
from symact.numeric.evaluation import evaluate
from symact.proof.checking import check
from symact.proof.counterexample import Counterexample
from symact.proof.steps import Step
from symact.proof.verdict import Verdict
from symact.syntax.latex import latex
from symact.syntax.parser import parse
from symact.syntax.text import text
from symact.syntax.unicode import pretty
