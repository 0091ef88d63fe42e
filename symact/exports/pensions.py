"""Public names: processes, chains, pensions and longevity."""

from symact.formats.pensions import read_members, read_salary_scale, read_service_table
from symact.models.chains.chain import MarkovChain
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

__all__ = [
    "DefinedBenefit",
    "Lifetimes",
    "MarkovChain",
    "PensionPortfolio",
    "PoissonProcess",
    "RandomWalk",
    "SalaryRate",
    "SalaryScale",
    "ServiceTable",
    "accrued_liability",
    "accumulated_salary",
    "benefit_value",
    "career_average",
    "contribution_rate",
    "deferred_pension",
    "earnings",
    "exit_cost",
    "experience_gain",
    "final_average",
    "longevity_slope",
    "normal_cost",
    "normal_rate",
    "portfolio_liability",
    "portfolio_members",
    "projected_pension",
    "read_members",
    "read_salary_scale",
    "read_service_table",
    "replacement_ratio",
    "salary_annuity",
    "salary_rate",
    "service_table",
    "spouse_annuity",
]
