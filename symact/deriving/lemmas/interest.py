"""Lemmas of compound interest."""

from symact.deriving.lemma import Lemma

ANNUITIES_CERTAIN = (
    Lemma("a period later", "aimm(certain(t), m=m) == v^(1/m)*adue(certain(t), m=m)"),
    Lemma("the first payment", "adue(certain(n)) == 1 + aimm(certain(n - 1))"),
    Lemma("annuity-certain", "adue(certain(t), m=m) == (1 - v^t)/d_m(m)"),
    Lemma("annuity-certain", "aimm(certain(t), m=m) == (1 - v^t)/i_m(m)"),
    Lemma("deferral", "adue(certain(t), defer=u, m=m) == v^u*adue(certain(t), m=m)"),
    Lemma("deferral", "aimm(certain(t), defer=u, m=m) == v^u*aimm(certain(t), m=m)"),
    Lemma("accumulation", "sdue(certain(t), m=m) == ((1 + i)^t - 1)/d_m(m)"),
    Lemma("accumulation", "simm(certain(t), m=m) == ((1 + i)^t - 1)/i_m(m)"),
    Lemma("increasing annuity-certain", "Iadue(certain(n)) == (adue(certain(n)) - n*v^n)/d"),
    Lemma("increasing annuity-certain", "Iaimm(certain(n)) == (adue(certain(n)) - n*v^n)/i"),
    Lemma("increasing annuity-certain", "Iabar(certain(t)) == (abar(certain(t)) - t*v^t)/delta"),
    Lemma("decreasing annuity-certain", "Daimm(certain(n)) == (n - aimm(certain(n)))/i"),
    Lemma("decreasing annuity-certain", "Dadue(certain(n)) == (n - aimm(certain(n)))/d"),
)
