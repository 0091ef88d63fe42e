"""Rates of interest, cash flows and loans."""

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
from symact.notation.symbols.interest import alpha, beta, d_m, i_m
from symact.notation.symbols.statuses import certain

__all__ = [
    "CashFlow", "accumulation", "alpha", "annuity_loan", "beta", "bond", "certain", "d_m",
    "fixed_loan", "hardy_yield", "i_m", "loan_balance", "loan_payment", "loan_schedule", "savings",
    "series_loan",
]  # fmt: skip
