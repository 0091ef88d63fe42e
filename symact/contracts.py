"""Annuities, insurances and contracts, with their premiums, reserves and losses."""

from symact.models.contracts.analysis import (
    V_given,
    V_interpolated,
    accumulated_cost,
    asset_share,
    initial_reserve,
    paid_up,
)
from symact.models.contracts.expenses import (
    expense_reserve,
    full_preliminary_term,
    with_expenses,
    with_premium,
    zillmer,
)
from symact.models.contracts.general import contract
from symact.models.contracts.groups import normal, survivors, total
from symact.models.contracts.losses import accrued_loss, cash_loss, loss
from symact.models.contracts.mixtures import mixture, uncertain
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
from symact.models.contracts.variables import curtate_lifetime, lifetime, outcome, present_value
from symact.notation.contracts.cash_flows import single_premium
from symact.notation.contracts.combination import combined
from symact.notation.contracts.reserves import (
    P,
    V,
    V_retro,
    loss_variance,
    risk_premium,
    savings_premium,
    sum_at_risk,
)
from symact.notation.contracts.standard import (
    deferred_annuity,
    deferred_life,
    endowment,
    pure_endowment,
    term,
    whole_life,
)
from symact.notation.special import normal_cdf, normal_quantile
from symact.notation.symbols.annuities import abar, adue, aimm, sbar, sdue, simm
from symact.notation.symbols.commutation import Cx, Dx, Mx, Nx, Rx, Sx
from symact.notation.symbols.complete_annuities import acalendar, acomplete
from symact.notation.symbols.insurances import (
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
from symact.notation.symbols.varying_annuities import Dadue, Daimm, Iabar, Iadue, Iaimm

__all__ = [
    "A", "A_endow", "A_term", "Abar", "Abar_endow", "Abar_term", "Cx", "DA", "Dadue", "Daimm", "Dx",
    "E", "IA", "IAbar", "Iabar", "Iadue", "Iaimm", "Mx", "Nx", "P", "Rx", "Sx", "V", "V_given",
    "V_interpolated", "V_retro", "abar", "acalendar", "accrued_loss", "accumulated_cost",
    "acomplete", "adue", "aimm", "asset_share", "cash_loss", "cdf", "combined", "contract",
    "covariance", "curtate_lifetime", "deferred_annuity", "deferred_life", "endowment",
    "expense_reserve", "full_preliminary_term", "initial_reserve", "lifetime", "loss",
    "loss_variance", "mean", "mixture", "normal", "normal_cdf", "normal_quantile", "outcome",
    "paid_up", "pdf", "percentile_premium", "present_value", "probability", "pure_endowment",
    "quantile", "risk_premium", "savings_premium", "sbar", "sdue", "simm", "single_premium",
    "sum_at_risk", "survivors", "term", "total", "uncertain", "variance", "whole_life",
    "with_expenses", "with_premium", "zillmer",
]  # fmt: skip
