"""Rates of interest, dates, cash flows and loans."""

from symact.formats.records.portfolio import read_spot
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
from symact.notation.dates import age_last, age_nearest, age_next, years
from symact.notation.symbols.interest import alpha, beta, d_m, i_m
from symact.notation.symbols.statuses import certain

__all__ = [
    "CashFlow", "accumulation", "age_last", "age_nearest", "age_next", "alpha", "annuity_loan",
    "beta", "bond", "certain", "d_m", "fixed_loan", "hardy_yield", "i_m", "loan_balance",
    "loan_payment", "loan_schedule", "read_spot", "savings", "series_loan", "years",
]  # fmt: skip
