"""The forward equations solved by integrating factors, one class of linked states after another."""

from sympy import Add, Expr, S, exp, sqrt

from symact.models.markov.model import MarkovModel
from symact.models.markov.symbols import time_for
from symact.notation.conditions import TIME
from symact.notation.labels import Label
from symact.notation.operations import integral


def solution(model: MarkovModel, a: Label, b: Label, s: Expr, t: Expr) -> Expr | None:
    """None where three states are linked both ways, or two with intensities that vary."""
    linked = model.between(b, [b])
    if a in linked or b not in model.reachable(a):
        return _within(model, linked, a, b, s, t) if a in linked else S.Zero
    u, terms = time_for(model, s, t), []
    for k, m in model.intensities:
        if m in linked and k not in linked and k in model.reachable(a):
            before, after = solution(model, a, k, s, u), _within(model, linked, m, b, u, t)
            if before is None or after is None:
                return None
            terms.append(before * model.generator(k, m, u) * after)
    return integral(Add(*terms), u, s, t)


def _within(
    model: MarkovModel, linked: list[Label], a: Label, b: Label, s: Expr, t: Expr
) -> Expr | None:
    u = time_for(model, s, t)
    if len(linked) == 1:
        return exp(integral(model.generator(a, a, u), u, s, t), evaluate=False)
    exits = [model.intensities[k, m] for k in linked for m in model.exits(k)]
    if len(linked) > 2 or any(TIME in formula.free_symbols for formula in exits):
        return None
    # Putzer's form of the matrix exponential, which holds for equal eigenvalues too.
    (stay, out), (back, other) = ([_constant(model, k, m) for m in linked] for k in linked)
    root = sqrt((stay - other) ** 2 + 4 * out * back)
    root = out + back if len(exits) == 2 else root
    slow, fast = (stay + other + root) / 2, (stay + other - root) / 2
    mixed = integral(exp(slow * (u - s) + fast * (t - u)), u, s, t)
    return exp(slow * (t - s)) * int(a == b) + (_constant(model, a, b) - slow * int(a == b)) * mixed


def _constant(model: MarkovModel, a: Label, b: Label) -> Expr:
    if a == b:
        return -Add(*(model.intensities[a, k] for k in model.exits(a)))
    return model.intensities[a, b]
