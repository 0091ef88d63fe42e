"""Public names: processes, chains, pensions and longevity."""

from symact.models.processes.lifetimes import Lifetimes
from symact.models.processes.poisson import PoissonProcess
from symact.models.processes.walk import RandomWalk

__all__ = ["Lifetimes", "PoissonProcess", "RandomWalk"]
