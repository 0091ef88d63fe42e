"""Financing a scheme or a fund: the Generalized Scaled Premium, spreading, generations."""

from symact.formats.records.projection_reading import read_projection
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
from symact.models.funding.generations import Generations
from symact.models.funding.returns import MovingAverage
from symact.models.funding.spread import SpreadFund

__all__ = [
    "FinancingPlan", "Generations", "MovingAverage", "Projection", "SchemeAccount", "SpreadFund",
    "adequacy_rule", "fifteen_year_rule", "gsp", "minimum_reserve_rule", "read_projection",
    "steady_state_rule", "stepped_rule",
]  # fmt: skip
