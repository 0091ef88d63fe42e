"""The forward equations solved by integrating factors, one class of linked states after another."""

from sympy import Add, Dummy, Expr, Matrix, Poly, S, exp, eye, factor, factor_list, sqrt

from symact.models.markov.model import MarkovModel
from symact.models.markov.symbols import time_for
from symact.notation.conditions import TIME
from symact.notation.labels import Label
from symact.notation.operations import integral
from symact.notation.special import cubic_root

_MOST_LINKED = 4


def solution(model: MarkovModel, a: Label, b: Label, s: Expr, t: Expr) -> Expr | None:
    """None where linked states have intensities that vary, or eigenvalues without a formula."""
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
    """Putzer's form of the matrix exponential, which holds for equal eigenvalues too."""
    if len(linked) == 1:
        u = time_for(model, s, t)
        return exp(integral(model.generator(a, a, u), u, s, t), evaluate=False)
    matrix = constant_generator(model, linked)
    if matrix is None or len(linked) > _MOST_LINKED or not (values := _eigenvalues(matrix)):
        return None
    terms, product = [], eye(len(linked))
    for count, value in enumerate(values, 1):
        entry = product[linked.index(a), linked.index(b)]
        terms += [entry * _convolution(model, values[:count], s, t)] if entry != 0 else []
        product *= matrix - value * eye(len(linked))
    return Add(*terms)


def _convolution(model: MarkovModel, rates: list[Expr], s: Expr, t: Expr) -> Expr:
    if len(rates) == 1:
        return exp(rates[0] * (t - s))
    u = time_for(model, s, t)
    return integral(_convolution(model, rates[:-1], s, u) * exp(rates[-1] * (t - u)), u, s, t)


def constant_generator(model: MarkovModel, states: list[Label]) -> Matrix | None:
    """The rows and columns of these states, unless an intensity changes with time."""

    def entry(a: Label, b: Label) -> Expr:
        if a == b:
            return -Add(*(model.intensities[a, k] for k in model.exits(a)))
        return model.intensities.get((a, b), S.Zero)

    matrix = Matrix([[entry(a, b) for b in states] for a in states])
    return None if TIME in matrix.free_symbols else matrix


def _eigenvalues(matrix: Matrix) -> list[Expr] | None:
    """None unless all are real, or may be, and are roots of factors of degree 3 at most."""
    if matrix.rows == 2 and any(Add(*matrix.row(k)).expand() != 0 for k in range(2)):
        (stay, out), (back, other) = matrix.tolist()
        root = sqrt((stay - other) ** 2 + 4 * out * back)  # which shows that it is real
        return [(stay + other + root) / 2, (stay + other - root) / 2]
    z = Dummy("z")
    decay = (matrix + z * eye(matrix.rows)).det(method="berkowitz").expand()
    found: list[Expr] = []
    for part, count in factor_list(decay)[1]:
        if part.has(z):
            if (roots := _real_roots(Poly(part, z))) is None:
                return None
            found += [-root for root in roots] * count
    return found


def _real_roots(polynomial: Poly) -> list[Expr] | None:
    first, *others = polynomial.all_coeffs()
    rest = [each / first for each in others]
    if len(rest) == 1:
        return [-rest[0]]
    if len(rest) > 3 or (
        polynomial.free_symbols == {polynomial.gen} and polynomial.discriminant() < 0
    ):
        return None
    if len(rest) == 3:
        return [cubic_root(*rest, place) for place in (1, 2, 3)]  # type: ignore[call-arg]
    root = sqrt(factor((rest[0] ** 2 - 4 * rest[1]).expand()))
    return [(-rest[0] - root) / 2, (-rest[0] + root) / 2]
