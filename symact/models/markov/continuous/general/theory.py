"""Premises about unspecified functions, of which the prover knows nothing.

The states are 1, ..., m. A function has as many subscripts as its name has underscores.
"""

from symact.deriving.derivation import Derivation
from symact.deriving.theory import Theory

FUNCTIONS = """function(P__, Pbar__, Q__, Qbar__, R__, Rbar__, b__, mu__, A_, B_, C_, M_, S_, V_,
Vbar_, W_, b_, c_, g_, gbar_, d_, lambda_, r, rbar, w, S, U, W)""".replace("\n", " ")
J, K = "1 <= j <= m", "1 <= k <= m"


def total(term: str, index: str = "k") -> str:
    return f"Sum({term}, ({index}, 1, m))"


def discount(start: str, end: str, force: str = "r") -> str:
    return f"exp(-Integral({force}(y), (y, {start}, {end})))"


def starting(formula: str, *given: str) -> Derivation:
    return Derivation(formula, given=[FUNCTIONS, *given])


class StateTheory(Theory):
    functions, variables = FUNCTIONS, "j k h s t u"
