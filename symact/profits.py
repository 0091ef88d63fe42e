"""Profit tests, gain by source, universal life and unit-linked contracts."""

from symact.models.profits.accounts import (
    account,
    cash_value,
    cost_of_insurance,
    death_benefit,
    unit_linked,
    universal_life,
)
from symact.models.profits.gains import gain
from symact.models.profits.measures import (
    irr,
    npv,
    payback,
    profit,
    profit_margin,
    profit_signature,
)
from symact.models.profits.rolling import roll_forward
from symact.models.profits.tabulation import profit_table
from symact.models.profits.testing import profit_test

__all__ = [
    "account", "cash_value", "cost_of_insurance", "death_benefit", "gain", "irr", "npv", "payback",
    "profit", "profit_margin", "profit_signature", "profit_table", "profit_test", "roll_forward",
    "unit_linked", "universal_life",
]  # fmt: skip
