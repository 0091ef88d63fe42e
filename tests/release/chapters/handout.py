from symact import Basis, Chapter, Derivation, sult

basis = Basis(sult, i=0.05)
notes = Chapter("Endowment insurance")
notes.definition("A benefit of 1 on death, or after `n` years, is worth", "A_endow(x, n)")
duality = notes.result(
    Derivation("A_endow(x, n)")
    .equals("A_term(x, n) + E(x, n)", "by definition")
    .equals("v*adue(x, n) - aimm(x, n) + E(x, n)", "deaths are differences of survivors")
    .equals("1 - d*adue(x, n)", "since `aimm(x, n) == adue(x, n) - 1 + E(x, n)`"),
    label="duality",
)
notes.example("By [[duality]], at 5%:", duality, basis=basis, at={"x": 40, "n": 20})
notes.figure("The reserve.", "V(endowment(40, 20), t)", ("t", 0, 20), basis)
