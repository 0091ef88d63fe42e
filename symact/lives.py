"""Several lives, dependence and causes of exit."""

from symact.models.lives.columns import p_before, q_exact
from symact.models.lives.decrements import Decrements
from symact.models.lives.dependent import JointLaw, partner
from symact.models.lives.shocks import shocked
from symact.models.lives.statuses import alone, cause, life
from symact.notation.symbols.contingent import (
    A_first,
    A_second,
    Abar_first,
    Abar_second,
    q_first,
    q_second,
    q_together,
)
from symact.notation.symbols.statuses import joint, last, reversion

__all__ = [
    "A_first", "A_second", "Abar_first", "Abar_second", "Decrements", "JointLaw", "alone", "cause",
    "joint", "last", "life", "p_before", "partner", "q_exact", "q_first", "q_second", "q_together",
    "reversion", "shocked",
]  # fmt: skip
