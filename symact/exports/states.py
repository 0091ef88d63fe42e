"""Public names."""

from symact.errors import ContradictionError, NotDeterminedError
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
from symact.notation.complete_annuities import acalendar, acomplete
from symact.proof.closed import closed_form
from symact.proof.finding.approximating import Approximation, approximate
from symact.proof.finding.expressing import express
from symact.proof.finding.simplifying import (
    convexity,
    differential_equation,
    duration,
    recursion,
    sensitivity,
    simplify,
)
from symact.proof.finding.solving import Solution, solve

__all__ = [
    "Dividends",
    "MultiState",
    "Policy",
    "alive_dead",
    "closed_form",
    "matrix_form",
    "competing",
    "acalendar",
    "acomplete",
    "Approximation",
    "approximate",
    "ContradictionError",
    "NotDeterminedError",
    "express",
    "convexity",
    "differential_equation",
    "duration",
    "recursion",
    "sensitivity",
    "simplify",
    "Solution",
    "solve",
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
