"""The lemmas, in the order in which a course meets them. Each follows from those before it."""

from symact.deriving.lemma import Lemma
from symact.deriving.lemmas import (
    benefits,
    decrements,
    interest,
    lives,
    premiums,
    states,
    survival,
    variances,
)

ASSUMPTIONS: tuple[Lemma, ...] = (
    *survival.ASSUMPTIONS,
    *decrements.ASSUMPTIONS,
    *states.ASSUMPTIONS,
)
"""What a law or a model says. These are definitions, and need no derivation."""

SUBJECTS: dict[str, tuple[Lemma, ...]] = {
    "Interest": interest.ANNUITIES_CERTAIN,
    "Survival": (*survival.PROBABILITIES, *survival.EXPECTATIONS),
    "Laws of mortality": survival.LAWS,
    "Fractional ages": survival.FRACTIONAL_AGES,
    "Annuities and insurances": (*benefits.LEVEL, *benefits.DERIVATIVES),
    "Increasing benefits": benefits.INCREASING,
    "Commutation functions": benefits.COMMUTATION,
    "Benefits under an assumption": benefits.UNDER_ASSUMPTIONS,
    "Premiums and reserves": premiums.PREMIUMS_AND_RESERVES,
    "Means and variances": variances.VARIANCES,
    "Several lives": lives.SEVERAL_LIVES,
    "Decrements": decrements.DECREMENTS,
    "States": states.STATES,
}

LIBRARY: tuple[Lemma, ...] = tuple(lemma for lemmas in SUBJECTS.values() for lemma in lemmas)
