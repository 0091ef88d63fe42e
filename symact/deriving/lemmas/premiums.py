"""Lemmas of premiums, reserves and the variance of the loss."""

from symact.deriving.lemma import Lemma

_ENDOWMENT = "endowment(w, u, benefit_m=m, premium_m=m)"
_WHOLE_LIFE = "whole_life(w, benefit_m=m, premium_m=m)"

PREMIUMS_AND_RESERVES = (
    Lemma("retrospective equals prospective", "V(c, t) == V_retro(c, t)"),
    Lemma("premium from the annuity", f"P({_WHOLE_LIFE}) == 1/adue(w, m=m) - d_m(m)"),
    Lemma("premium from the annuity", f"P({_ENDOWMENT}) == 1/adue(w, u, m=m) - d_m(m)"),
    Lemma("ratio of annuities", f"V({_WHOLE_LIFE}, t) == 1 - adue(w + t, m=m)/adue(w, m=m)"),
    Lemma(
        "ratio of annuities", f"V({_ENDOWMENT}, t) == 1 - adue(w + t, u - t, m=m)/adue(w, u, m=m)"
    ),
)
