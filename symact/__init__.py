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
from symact.errors import (
    ContradictionError,
    DerivationError,
    LimitError,
    NotDeterminedError,
    ParseError,
    SymactError,
    UndefinedError,
)
from symact.formats.latex import entry as _latex
from symact.formats.latex.entry import parse_latex
from symact.formats.pensions import read_members, read_salary_scale, read_service_table
from symact.formats.projection_reading import read_projection
from symact.formats.reading import read_scale, read_table
from symact.models.cash_flows import CashFlow, accumulation, bond, savings
from symact.models.chains.chain import MarkovChain
from symact.models.contracts.analysis import (
    V_given,
    V_interpolated,
    accumulated_cost,
    asset_share,
    initial_reserve,
    paid_up,
    risk_premium,
    savings_premium,
    sum_at_risk,
)
from symact.models.contracts.expenses import (
    expense_reserve,
    full_preliminary_term,
    with_expenses,
    with_premium,
    zillmer,
)
from symact.models.contracts.general import contract
from symact.models.contracts.statistics import (
    cdf,
    covariance,
    mean,
    pdf,
    percentile_premium,
    probability,
    quantile,
    variance,
)
from symact.models.contracts.variables import (
    accrued_loss,
    cash_loss,
    curtate_lifetime,
    lifetime,
    loss,
    outcome,
    present_value,
)
from symact.models.financing.account import SchemeAccount
from symact.models.financing.plan import FinancingPlan, gsp
from symact.models.financing.projection import Projection
from symact.models.financing.rules import (
    adequacy_rule,
    fifteen_year_rule,
    minimum_reserve_rule,
    steady_state_rule,
    stepped_rule,
)
from symact.models.fit import chi_square
from symact.models.funding.generations import Generations
from symact.models.funding.returns import MovingAverage
from symact.models.funding.spread import SpreadFund
from symact.models.funds import hardy_yield
from symact.models.lives.columns import p_before, q_exact
from symact.models.lives.decrements import Decrements
from symact.models.lives.dependent import JointLaw, partner, shocked
from symact.models.lives.statuses import alone, cause, life
from symact.models.loans import (
    annuity_loan,
    fixed_loan,
    loan_balance,
    loan_payment,
    loan_schedule,
    series_loan,
)
from symact.models.pensions import annuitised, credited_years, early_reduction, entry_age_rate
from symact.models.pensions.annuities import deferred_pension, spouse_annuity
from symact.models.pensions.contributions import accumulated_salary, contribution_rate
from symact.models.pensions.funding import (
    accrued_liability,
    benefit_value,
    exit_cost,
    experience_gain,
    normal_cost,
    normal_rate,
    projected_pension,
)
from symact.models.pensions.longevity import (
    PensionPortfolio,
    longevity_slope,
    portfolio_liability,
    portfolio_members,
)
from symact.models.pensions.plan import DefinedBenefit
from symact.models.pensions.salary import (
    SalaryRate,
    SalaryScale,
    career_average,
    earnings,
    final_average,
    replacement_ratio,
    salary_rate,
)
from symact.models.pensions.service import salary_annuity
from symact.models.pensions.service_table import ServiceTable
from symact.models.pensions.tabulation import service_table
from symact.models.processes.lifetimes import Lifetimes
from symact.models.processes.poisson import PoissonProcess
from symact.models.processes.walk import RandomWalk
from symact.models.states.chances import (
    discount_factor,
    force_of_interest,
    intensity,
    occupancy,
    transition,
)
from symact.models.states.matrix_form import matrix_form
from symact.models.states.model import MultiState
from symact.models.states.policy import Policy
from symact.models.states.standard import alive_dead, competing, disability, two_lives
from symact.models.states.surplus import (
    Dividends,
    contribution,
    net_surplus,
    safe_side,
    solve_dividends,
    surplus,
)
from symact.models.states.values import state_annuity, state_insurance
from symact.models.tabulation import life_table
from symact.notation.annuities import abar, adue, aimm, sbar, sdue, simm
from symact.notation.combination import combined, single_premium
from symact.notation.commutation import Cx, Dx, Mx, Nx, Rx, Sx
from symact.notation.complete_annuities import acalendar, acomplete
from symact.notation.conditions import select_period, whole
from symact.notation.contingent import (
    A_first,
    A_second,
    Abar_first,
    Abar_second,
    q_first,
    q_second,
    q_together,
)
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
from symact.notation.parser import LATEX_READERS as _READERS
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
from symact.proof.closed import closed_form
from symact.proof.counterexample import Counterexample
from symact.proof.derivation import Derivation
from symact.proof.finding.approximating import Approximation, approximate
from symact.proof.finding.expressing import express
from symact.proof.finding.simplifying import (
    convexity,
    differential_equation,
    duration,
    recursion,
    sensitivity,
    simplify,
)
from symact.proof.finding.solving import Solution, solve
from symact.proof.steps import Step
from symact.proof.verdict import Verdict
from symact.publish.chapter import Chapter
from symact.publish.financing_plots import plot_financing
from symact.publish.output import write_notes
from symact.publish.plots import plot

__version__ = "0.1.0"

# The parser lies below the LaTeX reader, so cannot import it.
_READERS.append(_latex.read)

__all__ = [
    "A", "A_endow", "A_first", "A_second", "A_term", "Abar", "Abar_endow", "Abar_first",
    "Abar_second", "Abar_term", "Approximation", "Basis", "CashFlow", "Chapter", "ConstantForce",
    "ContradictionError", "Counterexample", "CustomLaw", "Cx", "DA", "Dadue", "Daimm", "DeMoivre",
    "Decrements", "DefinedBenefit", "Derivation", "DerivationError", "Dividends", "Dx", "E",
    "FinancingPlan", "Generations", "Glyph", "Gompertz", "GompertzMakeham", "HeligmanPollard",
    "HeligmanPollardOdds", "IA", "IAbar", "Iabar", "Iadue", "Iaimm", "ImprovementScale", "JointLaw",
    "Kannisto", "LifeTable", "Lifetimes", "LimitError", "Lx", "Makeham", "MakehamSecond",
    "MarkovChain", "MovingAverage", "MultiState", "Mx", "NotDeterminedError", "Nx", "P",
    "ParseError", "PensionPortfolio", "Perks", "PoissonProcess", "Policy", "Projection", "Quantity",
    "RandomWalk", "Rx", "SalaryRate", "SalaryScale", "SchemeAccount", "SelectLaw", "SelectTable",
    "ServiceTable", "Solution", "SpreadFund", "Step", "Sx", "SymactError", "Thiele", "Tx",
    "UndefinedError", "V", "V_given", "V_interpolated", "V_retro", "Verdict", "Weibull", "abar",
    "acalendar", "accrued_liability", "accrued_loss", "accumulated_cost", "accumulated_salary",
    "accumulation", "acomplete", "adequacy_rule", "adue", "age_rated", "aimm", "alive_dead",
    "alone", "alpha", "annuitised", "annuity_loan", "approximate", "asset_share", "balducci",
    "benefit_value", "beta", "bond", "career_average", "cash_loss", "cause", "cdf", "certain",
    "check", "chi_square", "closed_form", "combined", "competing", "constant_force", "contract",
    "contribution", "contribution_rate", "convexity", "covariance", "credited_years",
    "curtate_lifetime", "d", "d_m", "deferred_annuity", "deferred_life", "deferred_pension",
    "delta", "density", "differential_equation", "disability", "discount_factor", "duration", "dx",
    "e_complete", "e_curtate", "early_reduction", "earnings", "endowment", "entry_age_rate",
    "evaluate", "exit_cost", "expense_reserve", "experience_gain", "express", "extra_force",
    "fifteen_year_rule", "final_average", "fixed_loan", "force_multiple", "force_of_interest",
    "full_preliminary_term", "gsp", "h", "hardy_yield", "i", "i_m", "ilt", "improved",
    "initial_reserve", "intensity", "j", "joint", "k", "king_karup", "lambdify", "last", "latex",
    "life", "life_table", "lifetime", "loan_balance", "loan_payment", "loan_schedule",
    "longevity_slope", "loss", "loss_variance", "lx", "m", "matrix_form", "mean",
    "minimum_reserve_rule", "mu", "mu_estimate", "mx", "n", "net_surplus", "normal_cost",
    "normal_rate", "occupancy", "oo", "outcome", "p", "p_before", "paid_up", "parse", "parse_latex",
    "partner", "pdf", "percentile_premium", "plot", "plot_financing", "portfolio_liability",
    "portfolio_members", "present_value", "pretty", "probability", "projected_pension",
    "pure_endowment", "q", "q_exact", "q_first", "q_multiple", "q_second", "q_together", "quantile",
    "read_members", "read_projection", "read_salary_scale", "read_scale", "read_service_table",
    "read_table", "recursion", "replacement_ratio", "reversion", "risk_premium", "s", "safe_side",
    "salary_annuity", "salary_rate", "savings", "savings_premium", "sbar", "sdue", "select",
    "select_period", "sensitivity", "series_loan", "service_table", "shocked", "simm", "simplify",
    "single_premium", "solve", "solve_dividends", "spouse_annuity", "sssm", "state_annuity",
    "state_insurance", "steady_state_rule", "stepped_rule", "sult", "sum_at_risk", "surplus", "t",
    "term", "text", "transition", "two_lives", "u", "udd", "unfold", "uppergamma", "v", "variance",
    "whole", "whole_life", "with_expenses", "with_premium", "write_notes", "x", "y", "z", "zillmer",
]  # fmt: skip
