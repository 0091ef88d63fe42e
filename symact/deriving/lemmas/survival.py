"""Lemmas of survival: probabilities, expectations of life, laws and fractional ages."""

from symact.deriving.lemma import Lemma

ASSUMPTIONS = (
    Lemma("uniform deaths", "q(x, s) == s*q(x)", "udd, s <= 1"),
    Lemma("constant force in the year", "p(x, s) == p(x)^s", "constant_force, s <= 1"),
    Lemma("Balducci's assumption", "p(x, s) == p(x)/(1 - (1 - s)*q(x))", "balducci, s <= 1"),
    Lemma("constant force", "mu(x) == mu0", "ConstantForce(mu0)"),
    Lemma("Gompertz's law", "mu(x) == B*c^x", "Gompertz(B, c)"),
    Lemma("Makeham's law", "mu(x) == A0 + B*c^x", "Makeham(A0, B, c)"),
    Lemma(
        "de Moivre's law", "p(x, t) == (1 - t/(omega - x))^r", "DeMoivre(omega, r), x + t <= omega"
    ),
    Lemma("de Moivre's law", "mu(x) == r/(omega - x)", "DeMoivre(omega, r), x < omega"),
)

PROBABILITIES = (
    Lemma("survival in stages", "p(x, t + u) == p(x, t)*p(x + t, u)"),
    Lemma("survival in stages", "p(w, t + u) == p(w, t)*p(w + t, u)"),
    Lemma("survive, then die", "q(w, t, defer=u) == p(w, u)*q(w + u, t)"),
    Lemma("survival in stages", "q(w, t, defer=u + s) == p(w, u)*q(w + u, t, defer=s)"),
    Lemma("survivors in the life table", "lx(x + t) == lx(x)*p(x, t)"),
    Lemma("deaths in the life table", "q(x, t, defer=u) == dx(x + u, t)/lx(x)"),
    Lemma("derivative of survival", "diff(p(x, t), t) == -p(x, t)*mu(x + t)"),
    Lemma("derivative in age", "diff(p(x, t), x) == p(x, t)*(mu(x) - mu(x + t))"),
    Lemma("derivative in age", "diff(p(x + t, u - t), t) == p(x + t, u - t)*mu(x + t)"),
    Lemma("survival from the force", "p(w, t) == exp(-Integral(mu(w, s), (s, 0, t)))"),
    Lemma("density of the lifetime", "q(w, t) == Integral(p(w, s)*mu(w, s), (s, 0, t))"),
)

EXPECTATIONS = (
    Lemma("split the term", "e_curtate(w, n) == e_curtate(w, k) + p(w, k)*e_curtate(w + k, n - k)"),
    Lemma(
        "split the term", "e_complete(w, u) == e_complete(w, t) + p(w, t)*e_complete(w + t, u - t)"
    ),
    Lemma("years lived", "e_complete(x) == Tx(x)/lx(x)"),
    Lemma("years lived", "e_complete(x, t) == Lx(x, t)/lx(x)"),
    Lemma("years lived", "Tx(x) == Lx(x, t) + Tx(x + t)"),
    Lemma("derivative in age", "diff(e_complete(x), x) == mu(x)*e_complete(x) - 1"),
)

LAWS = (
    Lemma("constant force", "p(x, t) == exp(-mu0*t)", "ConstantForce(mu0)"),
    Lemma("Gompertz's law", "p(x, t) == exp(-B*c^x*(c^t - 1)/log(c))", "Gompertz(B, c)"),
    Lemma("Makeham's law", "p(x, t) == exp(-A0*t - B*c^x*(c^t - 1)/log(c))", "Makeham(A0, B, c)"),
    Lemma(
        "de Moivre's law",
        "q(x, t, defer=u) == t/(omega - x)",
        "DeMoivre(omega), x + u + t <= omega",
    ),
    Lemma("de Moivre's law", "e_complete(x) == (omega - x)/(r + 1)", "DeMoivre(omega, r)"),
)

FRACTIONAL_AGES = (
    Lemma("uniform deaths", "p(x, s) == 1 - s*q(x)", "udd, s <= 1"),
    Lemma("uniform deaths", "p(x, k + s) == (1 - s)*p(x, k) + s*p(x, k + 1)", "udd, s <= 1"),
    Lemma("uniform deaths", "q(x, t, defer=s) == t*q(x)", "udd, s + t <= 1"),
    Lemma("uniform deaths", "q(x, t, defer=k + s) == t*q(x, defer=k)", "udd, s + t <= 1"),
    Lemma("uniform deaths", "mu(x + s) == q(x)/p(x, s)", "udd, s < 1"),
    Lemma("uniform deaths", "lx(x + s) == lx(x) - s*dx(x)", "udd, s <= 1"),
    Lemma("uniform deaths", "Lx(x) == lx(x) - dx(x)/2", "udd"),
    Lemma("uniform deaths", "e_complete(x, n) == e_curtate(x, n) + q(x, n)/2", "udd"),
    Lemma("constant force in the year", "mu(x + s) == -log(p(x))", "constant_force, s < 1"),
    Lemma("Balducci's assumption", "mu(x + s) == q(x)/(1 - (1 - s)*q(x))", "balducci, s < 1"),
)
