"""Multi-state models, chains, policies on them, and stochastic processes."""

from symact.models.markov.continuous.matrix_form import matrix_form
from symact.models.markov.continuous.multi_state import MultiState
from symact.models.markov.continuous.standard import alive_dead, competing, disability, two_lives
from symact.models.markov.continuous.surplus import (
    Dividends,
    contribution,
    net_surplus,
    safe_side,
    solve_dividends,
    surplus,
)
from symact.models.markov.discrete.chain import MarkovChain
from symact.models.markov.policy import Policy
from symact.models.markov.symbols import (
    discount_factor,
    force_of_interest,
    intensity,
    occupancy,
    transition,
)
from symact.models.markov.timing import payable
from symact.models.markov.values import state_annuity, state_insurance
from symact.models.processes.lifetimes import Lifetimes
from symact.models.processes.poisson import PoissonProcess
from symact.models.processes.walk import RandomWalk
from symact.notation.special import cubic_root

__all__ = [
    "Dividends", "Lifetimes", "MarkovChain", "MultiState", "PoissonProcess", "Policy", "RandomWalk",
    "alive_dead", "competing", "contribution", "cubic_root", "disability", "discount_factor",
    "force_of_interest",
    "intensity", "matrix_form", "net_surplus", "occupancy", "payable", "safe_side",
    "solve_dividends", "state_annuity", "state_insurance", "surplus", "transition", "two_lives",
]  # fmt: skip
