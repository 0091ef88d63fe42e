"""Salaries, service, pension plans and longevity."""

from symact.formats.records.pensions import read_members, read_salary_scale, read_service_table
from symact.models.pensions.annuities import deferred_pension, spouse_annuity
from symact.models.pensions.contributions import accumulated_salary, contribution_rate
from symact.models.pensions.defined_benefit import DefinedBenefit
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
from symact.models.pensions.pricing import (
    annuitised,
    credited_years,
    early_reduction,
    entry_age_rate,
)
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

__all__ = [
    "DefinedBenefit", "PensionPortfolio", "SalaryRate", "SalaryScale", "ServiceTable",
    "accrued_liability", "accumulated_salary", "annuitised", "benefit_value", "career_average",
    "contribution_rate", "credited_years", "deferred_pension", "early_reduction", "earnings",
    "entry_age_rate", "exit_cost", "experience_gain", "final_average", "longevity_slope",
    "normal_cost", "normal_rate", "portfolio_liability", "portfolio_members", "projected_pension",
    "read_members", "read_salary_scale", "read_service_table", "replacement_ratio",
    "salary_annuity", "salary_rate", "service_table", "spouse_annuity",
]  # fmt: skip
