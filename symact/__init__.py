"""Symbolic actuarial mathematics: build a formula, prove it, print it, evaluate it.

Variables have their ranges by name: x, y, z are ages; n, h, k, j, m are whole; t, s, u are
durations. i, v, d and delta are one interest rate, and oo is infinity. sult is the Standard
Ultimate Life Table.

>>> check(A(x), 1 - d * adue(x)).verdict
'proved'
"""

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
from symact.errors import DerivationError, LimitError, ParseError, SymactError, UndefinedError
from symact.exports import contracts, financing, pensions, reading, states
from symact.exports.contracts import *  # noqa: F403
from symact.exports.financing import *  # noqa: F403
from symact.exports.pensions import *  # noqa: F403
from symact.exports.reading import *  # noqa: F403
from symact.exports.states import *  # noqa: F403
from symact.formats.reading import read_scale, read_table
from symact.models.cash_flows import CashFlow, accumulation, bond, savings
from symact.models.fit import chi_square
from symact.models.funds import hardy_yield
from symact.models.loans import (
    annuity_loan,
    fixed_loan,
    loan_balance,
    loan_payment,
    loan_schedule,
    series_loan,
)
from symact.models.pensions import annuitised, credited_years, early_reduction, entry_age_rate
from symact.models.tabulation import life_table
from symact.notation.annuities import abar, adue, aimm, sbar, sdue, simm
from symact.notation.commutation import Cx, Dx, Mx, Nx, Rx, Sx
from symact.notation.conditions import select_period, whole
from symact.notation.contingent import A_first, A_second, Abar_first, Abar_second, q_first, q_second
from symact.notation.contracts import (
    deferred_annuity,
    deferred_life,
    endowment,
    pure_endowment,
    term,
    whole_life,
)
from symact.notation.glyph import Glyph
from symact.notation.insurances import (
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
from symact.notation.interest import alpha, beta, d_m, i_m
from symact.notation.latex import latex
from symact.notation.life_table import Lx, Tx, dx, e_complete, e_curtate, mu_estimate, mx
from symact.notation.parser import parse
from symact.notation.quantity import Quantity, unfold
from symact.notation.reserves import P, V, V_retro, loss_variance
from symact.notation.selection import select
from symact.notation.special import uppergamma
from symact.notation.statuses import certain, joint, last, reversion
from symact.notation.survival import density, lx, mu, p, q
from symact.notation.text import text
from symact.notation.unicode import pretty
from symact.notation.variables import d, delta, h, i, j, k, m, n, s, t, u, v, x, y, z
from symact.notation.varying_annuities import Dadue, Daimm, Iabar, Iadue, Iaimm
from symact.numeric.compilation import lambdify
from symact.numeric.evaluation import evaluate
from symact.proof.checking import check
from symact.proof.counterexample import Counterexample
from symact.proof.derivation import Derivation
from symact.proof.steps import Step
from symact.proof.verdict import Verdict
from symact.publish.chapter import Chapter
from symact.publish.output import write_notes
from symact.publish.plots import plot

__version__ = "0.1.0"

__all__ = [
    "A",
    "A_endow",
    "A_first",
    "A_second",
    "A_term",
    "Abar",
    "Abar_endow",
    "Abar_first",
    "Abar_second",
    "Abar_term",
    "Basis",
    "CashFlow",
    "Chapter",
    "ConstantForce",
    "Counterexample",
    "CustomLaw",
    "Cx",
    "DA",
    "Dadue",
    "Daimm",
    "DeMoivre",
    "Derivation",
    "DerivationError",
    "Dx",
    "E",
    "Glyph",
    "Gompertz",
    "GompertzMakeham",
    "HeligmanPollard",
    "HeligmanPollardOdds",
    "IA",
    "IAbar",
    "Iabar",
    "Iadue",
    "Iaimm",
    "ImprovementScale",
    "Kannisto",
    "LifeTable",
    "LimitError",
    "Lx",
    "Makeham",
    "MakehamSecond",
    "Mx",
    "Nx",
    "P",
    "ParseError",
    "Perks",
    "Quantity",
    "Rx",
    "SelectLaw",
    "SelectTable",
    "Step",
    "Sx",
    "SymactError",
    "Thiele",
    "Tx",
    "UndefinedError",
    "V",
    "V_retro",
    "Verdict",
    "Weibull",
    "abar",
    "accumulation",
    "adue",
    "age_rated",
    "aimm",
    "alpha",
    "annuitised",
    "annuity_loan",
    "balducci",
    "beta",
    "bond",
    "certain",
    "check",
    "chi_square",
    "constant_force",
    "credited_years",
    "d",
    "d_m",
    "deferred_annuity",
    "deferred_life",
    "delta",
    "density",
    "dx",
    "e_complete",
    "e_curtate",
    "early_reduction",
    "endowment",
    "entry_age_rate",
    "evaluate",
    "extra_force",
    "fixed_loan",
    "force_multiple",
    "h",
    "hardy_yield",
    "i",
    "i_m",
    "ilt",
    "improved",
    "j",
    "joint",
    "k",
    "king_karup",
    "lambdify",
    "last",
    "latex",
    "life_table",
    "loan_balance",
    "loan_payment",
    "loan_schedule",
    "loss_variance",
    "lx",
    "m",
    "mu",
    "mu_estimate",
    "mx",
    "n",
    "oo",
    "p",
    "parse",
    "plot",
    "pretty",
    "pure_endowment",
    "q",
    "q_first",
    "q_multiple",
    "q_second",
    "read_scale",
    "read_table",
    "reversion",
    "s",
    "savings",
    "sbar",
    "sdue",
    "select",
    "select_period",
    "series_loan",
    "simm",
    "sssm",
    "sult",
    "t",
    "term",
    "text",
    "u",
    "udd",
    "unfold",
    "uppergamma",
    "v",
    "whole",
    "whole_life",
    "write_notes",
    "x",
    "y",
    "z",
]
__all__ += financing.__all__
__all__ += contracts.__all__
__all__ += pensions.__all__
__all__ += reading.__all__
__all__ += states.__all__
