"""The public names that are imported on first use, to keep start-up short."""

from symact.finding.approximating import Approximation, approximate
from symact.finding.expressing import express
from symact.finding.simplifying import (
    convexity,
    differential_equation,
    duration,
    recursion,
    sensitivity,
    simplify,
)
from symact.finding.solving import Solution, solve
from symact.formats.latex.entry import parse_latex
from symact.formats.records.pensions import read_members, read_salary_scale, read_service_table
from symact.formats.records.projection_reading import read_projection
from symact.formats.tables.reading import read_scale, read_table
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
from symact.models.contracts.losses import accrued_loss, cash_loss, loss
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
    curtate_lifetime,
    lifetime,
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
from symact.models.interest.cash_flows import CashFlow, accumulation, bond, savings
from symact.models.interest.funds import hardy_yield
from symact.models.interest.loans import (
    annuity_loan,
    fixed_loan,
    loan_balance,
    loan_payment,
    loan_schedule,
    series_loan,
)
from symact.models.lives.columns import p_before, q_exact
from symact.models.lives.decrements import Decrements
from symact.models.lives.dependent import JointLaw, partner
from symact.models.lives.shocks import shocked
from symact.models.lives.statuses import alone, cause, life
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
from symact.models.states.matrix_form import matrix_form
from symact.models.states.model import MultiState
from symact.models.states.policy import Policy
from symact.models.states.probabilities import (
    discount_factor,
    force_of_interest,
    intensity,
    occupancy,
    transition,
)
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
from symact.publish.chapter import Chapter
from symact.publish.financing_plots import plot_financing
from symact.publish.output import write_notes
from symact.publish.plots import plot

__all__ = [
    "Approximation", "CashFlow", "Chapter", "Decrements", "DefinedBenefit", "Dividends",
    "FinancingPlan", "Generations", "JointLaw", "Lifetimes", "MarkovChain", "MovingAverage",
    "MultiState", "PensionPortfolio", "PoissonProcess", "Policy", "Projection", "RandomWalk",
    "SalaryRate", "SalaryScale", "SchemeAccount", "ServiceTable", "Solution", "SpreadFund",
    "V_given", "V_interpolated", "accrued_liability", "accrued_loss", "accumulated_cost",
    "accumulated_salary", "accumulation", "adequacy_rule", "alive_dead", "alone", "annuitised",
    "annuity_loan", "approximate", "asset_share", "benefit_value", "bond", "career_average",
    "cash_loss", "cause", "cdf", "chi_square", "competing", "contract", "contribution",
    "contribution_rate", "convexity", "covariance", "credited_years", "curtate_lifetime",
    "deferred_pension", "differential_equation", "disability", "discount_factor", "duration",
    "early_reduction", "earnings", "entry_age_rate", "exit_cost", "expense_reserve",
    "experience_gain", "express", "fifteen_year_rule", "final_average", "fixed_loan",
    "force_of_interest", "full_preliminary_term", "gsp", "hardy_yield", "initial_reserve",
    "intensity", "life", "life_table", "lifetime", "loan_balance", "loan_payment", "loan_schedule",
    "longevity_slope", "loss", "matrix_form", "mean", "minimum_reserve_rule", "net_surplus",
    "normal_cost", "normal_rate", "occupancy", "outcome", "p_before", "paid_up", "parse_latex",
    "partner", "pdf", "percentile_premium", "plot", "plot_financing", "portfolio_liability",
    "portfolio_members", "present_value", "probability", "projected_pension", "q_exact", "quantile",
    "read_members", "read_projection", "read_salary_scale", "read_scale", "read_service_table",
    "read_table", "recursion", "replacement_ratio", "risk_premium", "safe_side", "salary_annuity",
    "salary_rate", "savings", "savings_premium", "sensitivity", "series_loan", "service_table",
    "shocked", "simplify", "solve", "solve_dividends", "spouse_annuity", "state_annuity",
    "state_insurance", "steady_state_rule", "stepped_rule", "sum_at_risk", "surplus", "transition",
    "two_lives", "variance", "with_expenses", "with_premium", "write_notes", "zillmer",
]  # fmt: skip
