"""Lemmas of annuities and insurances."""

from symact.deriving.lemma import Lemma

_LEVEL = ("adue", "aimm", "A_term")

LEVEL = (
    Lemma("pure endowments in stages", "E(w, t + u) == E(w, t)*E(w + t, u)"),
    Lemma("term and pure endowment", "A_endow(w, t, m=m) == A_term(w, t, m=m) + E(w, t)"),
    Lemma("recursion", "adue(w, n) == 1 + v*p(w)*adue(w + 1, n - 1)"),
    Lemma("recursion", "aimm(w, n) == v*p(w)*(1 + aimm(w + 1, n - 1))"),
    Lemma("recursion", "A_term(w, n) == v*q(w) + v*p(w)*A_term(w + 1, n - 1)"),
    Lemma("recursion", "A_endow(w, n) == v*q(w) + v*p(w)*A_endow(w + 1, n - 1)"),
    Lemma("in arrears and in advance", "aimm(w, t, m=m) == adue(w, t, m=m) - (1 - E(w, t))/m"),
    Lemma("in arrears and in advance", "aimm(w, n) == adue(w, n + 1) - 1"),
    *(
        Lemma(
            "temporary and deferred",
            f"{a}(w, u, m=m) == {a}(w, t, m=m) + {a}(w, u - t, defer=t, m=m)",
        )
        for a in _LEVEL
    ),
    *(Lemma("deferral", f"{a}(w, t, defer=u, m=m) == E(w, u)*{a}(w + u, t, m=m)") for a in _LEVEL),
    *(
        Lemma(
            "split the term", f"{a}(w, u, m=m) == {a}(w, t, m=m) + E(w, t)*{a}(w + t, u - t, m=m)"
        )
        for a in _LEVEL
    ),
    Lemma(
        "split the term",
        "A_endow(w, u, m=m) == A_term(w, t, m=m) + E(w, t)*A_endow(w + t, u - t, m=m)",
    ),
    *(
        Lemma("deferral", f"{a}(w, defer=u, m=m) == E(w, t)*{a}(w + t, defer=u - t, m=m)")
        for a in ("adue", "A")
    ),
    Lemma("insurance and annuity", "Abar_endow(w, t) == 1 - delta*abar(w, t)"),
    Lemma("insurance and annuity", "A_endow(w, t, m=m) == 1 - d_m(m)*adue(w, t, m=m)"),
    Lemma("insurance and annuity", "A_term(w, t, m=m) == 1 - d_m(m)*adue(w, t, m=m) - E(w, t)"),
)

DERIVATIVES = (
    Lemma("derivative in the term", "diff(E(x, t), t) == -(delta + mu(x + t))*E(x, t)"),
    Lemma("derivative in age", "diff(E(x + t, u - t), t) == (delta + mu(x + t))*E(x + t, u - t)"),
    Lemma("derivative in age", "diff(E(x, t), x) == E(x, t)*(mu(x) - mu(x + t))"),
    Lemma("derivative in age", "diff(abar(x, u), x) == mu(x)*abar(x, u) - Abar_term(x, u)"),
    Lemma(
        "derivative in age",
        "diff(abar(x + t, u - t), t) == (delta + mu(x + t))*abar(x + t, u - t) - 1",
    ),
    *(
        Lemma("derivative in age", f"diff({a}, t) == (delta + mu(x + t))*{a} - mu(x + t)")
        for a in ("Abar_endow(x + t, u - t)", "Abar_term(x + t, u - t)")
    ),
)

INCREASING = (
    Lemma(
        "increasing and decreasing", "DA(w, n, m=m) == (n + 1)*A_term(w, n, m=m) - IA(w, n, m=m)"
    ),
    Lemma("increasing and decreasing", "Dadue(w, n) == (n + 1)*adue(w, n) - Iadue(w, n)"),
    Lemma("increasing and decreasing", "Daimm(w, n) == (n + 1)*aimm(w, n) - Iaimm(w, n)"),
    Lemma("in arrears and in advance", "Iaimm(w, n) == Iadue(w, n) - adue(w, n) + n*E(w, n)"),
    Lemma("increasing insurance and annuity", "IA(w, n) == adue(w, n) - d*Iadue(w, n) - n*E(w, n)"),
    Lemma(
        "increasing insurance and annuity",
        "IAbar(w, t) == abar(w, t) - delta*Iabar(w, t) - t*E(w, t)",
    ),
    Lemma(
        "split the term",
        "Iadue(w, n) == Iadue(w, k) + E(w, k)*(Iadue(w + k, n - k) + k*adue(w + k, n - k))",
    ),
    Lemma(
        "split the term",
        "IA(w, n) == IA(w, k) + E(w, k)*(IA(w + k, n - k) + k*A_term(w + k, n - k))",
    ),
    Lemma("layers of annuities", "Iadue(w) == Sum(adue(w, defer=k), (k, 0, oo))"),
    Lemma("layers of annuities", "Iaimm(w) == Sum(aimm(w, defer=k), (k, 0, oo))"),
    Lemma("layers of insurances", "IA(w) == Sum(A(w, defer=k), (k, 0, oo))"),
)

COMMUTATION = (
    Lemma("commutation functions", "E(x, t) == Dx(x + t)/Dx(x)"),
    Lemma("commutation functions", "Nx(x) == Dx(x) + Nx(x + 1)"),
    Lemma("commutation functions", "Mx(x) == Cx(x) + Mx(x + 1)"),
    Lemma("commutation functions", "Sx(x) == Nx(x) + Sx(x + 1)"),
    Lemma("commutation functions", "Rx(x) == Mx(x) + Rx(x + 1)"),
    Lemma("commutation functions", "Cx(x) == v*Dx(x) - Dx(x + 1)"),
    Lemma("commutation functions", "Mx(x) == v*Nx(x) - Nx(x + 1)"),
    Lemma("commutation functions", "Rx(x) == v*Sx(x) - Sx(x + 1)"),
    Lemma("commutation functions", "adue(x) == Nx(x)/Dx(x)"),
    Lemma("commutation functions", "A(x) == Mx(x)/Dx(x)"),
    Lemma("commutation functions", "adue(x, n, defer=k) == (Nx(x + k) - Nx(x + k + n))/Dx(x)"),
    Lemma(
        "commutation functions", "aimm(x, n, defer=k) == (Nx(x + k + 1) - Nx(x + k + n + 1))/Dx(x)"
    ),
    Lemma("commutation functions", "A_term(x, n, defer=k) == (Mx(x + k) - Mx(x + k + n))/Dx(x)"),
    Lemma("commutation functions", "Iadue(x) == Sx(x)/Dx(x)"),
    Lemma("commutation functions", "Iaimm(x) == Sx(x + 1)/Dx(x)"),
    Lemma("commutation functions", "IA(x) == Rx(x)/Dx(x)"),
    Lemma("commutation functions", "Iadue(x, n) == (Sx(x) - Sx(x + n) - n*Nx(x + n))/Dx(x)"),
    Lemma("commutation functions", "IA(x, n) == (Rx(x) - Rx(x + n) - n*Mx(x + n))/Dx(x)"),
)

UNDER_ASSUMPTIONS = (
    Lemma("uniform deaths", "Abar_term(x, n) == i/delta*A_term(x, n)", "udd"),
    Lemma("uniform deaths", "A_term(x, n, m=m) == i/i_m(m)*A_term(x, n)", "udd"),
    Lemma("uniform deaths", "A_endow(x, n, m=m) == i/i_m(m)*A_term(x, n) + E(x, n)", "udd"),
    Lemma(
        "uniform deaths", "adue(x, n, m=m) == alpha(m)*adue(x, n) - beta(m)*(1 - E(x, n))", "udd"
    ),
    Lemma(
        "uniform deaths",
        "adue(x, n, defer=h, m=m) "
        "== alpha(m)*adue(x, n, defer=h) - beta(m)*(E(x, h) - E(x, h + n))",
        "udd",
    ),
    Lemma("constant force", "abar(x, t) == (1 - E(x, t))/(mu0 + delta)", "ConstantForce(mu0)"),
    Lemma(
        "constant force", "Abar_term(x, t) == mu0*(1 - E(x, t))/(mu0 + delta)", "ConstantForce(mu0)"
    ),
    Lemma("constant force", "adue(x, n) == (1 - E(x, n))/(1 - v*exp(-mu0))", "ConstantForce(mu0)"),
    Lemma(
        "de Moivre's law",
        "A(x) == aimm(certain(omega - x))/(omega - x)",
        "DeMoivre(omega), whole(omega - x)",
    ),
    Lemma("de Moivre's law", "Abar(x) == abar(certain(omega - x))/(omega - x)", "DeMoivre(omega)"),
)
