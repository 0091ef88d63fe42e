"""The lemmas, in the order in which a course meets them. Each follows from those before it."""

from symact.deriving.lemma import Lemma
from symact.deriving.lemmas import benefits, interest, lives, premiums, survival

ASSUMPTIONS: tuple[Lemma, ...] = survival.ASSUMPTIONS
"""What a law or a fractional-age assumption says. These are definitions, and need no derivation."""

LIBRARY: tuple[Lemma, ...] = (
    *interest.ANNUITIES_CERTAIN,
    *survival.PROBABILITIES,
    *survival.EXPECTATIONS,
    *survival.LAWS,
    *survival.FRACTIONAL_AGES,
    *benefits.LEVEL,
    *benefits.DERIVATIVES,
    *benefits.INCREASING,
    *benefits.COMMUTATION,
    *benefits.UNDER_ASSUMPTIONS,
    *premiums.PREMIUMS_AND_RESERVES,
    *lives.SEVERAL_LIVES,
)
