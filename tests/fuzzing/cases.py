"""The families of cases and their weights. A case follows from its number alone."""

import random
import warnings

from fuzzing import claims, derived, processes, values

# The slow families have low weights.
FAMILIES = {
    "identities": (12, claims.family(claims.IDENTITIES, 0.4, 0.35, wider=0.2, law=0.2)),
    "inequalities": (6, claims.family(claims.INEQUALITIES, 0.15, 0.3, wider=0.4, law=0.15)),
    "elementary claims": (19, claims.family(claims.ELEMENTARY, 0.1, 0.2, wider=0.5, narrower=0.4)),
    "claims at edges": (12, claims.family(claims.AT_EDGES, 0.1, 0.15)),
    "claims on states": (1, claims.family(claims.IN_STATES)),
    "random claims": (1.5, claims.family(claims.RANDOM)),
    "symbols": (11, values.family("<formula>")),
    "contracts": (5, values.family("<valuation>")),
    "broken functions": (8, values.family("<broken> <sign> <broken> | (<broken>)*(<interest>)")),
    "calculus": (7, values.family("<calculus>", compiled=0.5)),
    "ranges": (2, values.family("<range>", "D", count=1, compiled=0.5)),
    "statistics": (2, values.family("<statistic>", "D", "<ending>", count=1, compiled=0.5)),
    "states": (1, values.family("<in_states>", count=1, compiled=0.5)),
    "spellings": (5, values.spellings),
    "coincidences": (0.5, values.coincidences),
    "derived formulas": (3, derived.formulas),
    "roots": (0.5, derived.roots),
    "SymPy's calculus": (0.5, derived.by_sympy),
    "processes": (2, processes.questions),
    "ruin": (0.5, processes.ruin),
    "process variables": (0.5, processes.variables_in_claims),
}


def _start(number):
    generator = random.Random(number)
    weights = [weight for weight, _ in FAMILIES.values()]
    return generator.choices(list(FAMILIES), weights)[0], generator


def family_of(number):
    return _start(number)[0]


def run(number):
    """The `Outcome` of a case. A fault raises `Disagreement`."""
    family, generator = _start(number)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        return FAMILIES[family][1](generator)
