"""The results for any number of states."""

from functools import cache

from symact.deriving.derivation import Derivation
from symact.deriving.theory import Theory
from symact.models.markov.continuous.general.surplus import Surplus
from symact.models.markov.continuous.general.variance import Variance
from symact.models.markov.results import chosen
from symact.notation.fields import with_checked_call

SUBJECTS: dict[str, type[Theory]] = {
    **dict.fromkeys(["forward", "backward", "rows", "thiele", "retrospective"], Surplus),
    "variance": Variance,
    **dict.fromkeys(["surplus", "integrated", "safe_side", "dividends", "balancing"], Surplus),
}


@cache
def _theory(kind: type[Theory]) -> Theory:
    return kind()


@with_checked_call
def matrix_form(subject: str) -> Derivation:
    """A result for any number m of states, derived entry by entry from the premises that it lists.

    The subjects are "forward", "backward", "rows", "thiele", "retrospective", "variance",
    "surplus", "integrated", "safe_side", "dividends" and "balancing". The probabilities P and the
    intensities Q are unspecified functions, so the prover knows only what the premises say.

    >>> from symact import pretty
    >>> print(pretty(matrix_form("forward").rhs))
    Σ_{h=1}^m P_{jh}(s, t) Q_{hk}(t)
    """
    return _theory(chosen(subject, SUBJECTS)).theorem(subject.lower())
