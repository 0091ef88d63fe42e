"""Public names: processes, chains, pensions and longevity."""

from symact.models.chains.chain import MarkovChain
from symact.models.pensions.longevity import (
    PensionPortfolio,
    longevity_slope,
    portfolio_liability,
    portfolio_members,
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
from symact.models.processes.lifetimes import Lifetimes
from symact.models.processes.poisson import PoissonProcess
from symact.models.processes.walk import RandomWalk

__all__ = [
    "Lifetimes",
    "MarkovChain",
    "PensionPortfolio",
    "PoissonProcess",
    "RandomWalk",
    "SalaryRate",
    "SalaryScale",
    "career_average",
    "earnings",
    "final_average",
    "longevity_slope",
    "portfolio_liability",
    "portfolio_members",
    "replacement_ratio",
    "salary_rate",
]
