"""Public names."""

from symact.models.states.chances import (
    discount_factor,
    force_of_interest,
    intensity,
    occupancy,
    transition,
)
from symact.models.states.matrix_form import matrix_form
from symact.models.states.model import MultiState
from symact.models.states.policy import Policy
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
from symact.proof.closed import closed_form

__all__ = [
    "Dividends",
    "MultiState",
    "Policy",
    "alive_dead",
    "closed_form",
    "matrix_form",
    "competing",
    "contribution",
    "disability",
    "discount_factor",
    "force_of_interest",
    "intensity",
    "net_surplus",
    "occupancy",
    "safe_side",
    "solve_dividends",
    "state_annuity",
    "state_insurance",
    "surplus",
    "transition",
    "two_lives",
]
