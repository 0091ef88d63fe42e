"""Public names: general contracts, random present values, several lives and decrements."""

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
from symact.models.lives.columns import p_before, q_exact
from symact.models.lives.decrements import Decrements
from symact.models.lives.dependent import JointLaw, partner, shocked
from symact.models.lives.statuses import alone, cause, life
from symact.notation.combination import combined, single_premium
from symact.notation.contingent import q_together

__all__ = [
    "Decrements",
    "JointLaw",
    "V_given",
    "V_interpolated",
    "accrued_loss",
    "accumulated_cost",
    "alone",
    "asset_share",
    "cash_loss",
    "cause",
    "cdf",
    "combined",
    "contract",
    "covariance",
    "curtate_lifetime",
    "expense_reserve",
    "full_preliminary_term",
    "initial_reserve",
    "life",
    "lifetime",
    "loss",
    "mean",
    "outcome",
    "p_before",
    "paid_up",
    "partner",
    "pdf",
    "percentile_premium",
    "present_value",
    "probability",
    "q_exact",
    "q_together",
    "quantile",
    "risk_premium",
    "savings_premium",
    "shocked",
    "single_premium",
    "sum_at_risk",
    "variance",
    "with_expenses",
    "with_premium",
    "zillmer",
]
