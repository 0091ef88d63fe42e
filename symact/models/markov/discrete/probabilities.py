"""The probability to go from one state to another: an entry of the product of one-step matrices."""

from functools import lru_cache

from sympy import Add, Dummy, Eq, Expr, Matrix, Pow, Product, S, eye, roots
from sympy.core.function import AppliedUndef

from symact.errors import UndefinedError
from symact.models.markov.discrete.steps import Steps
from symact.models.markov.symbols import transition
from symact.notation.conditions import TIME
from symact.notation.labels import Label
from symact.notation.operations import bound, summed, when
from symact.notation.quantity import Quantity
from symact.notation.variables import fresh

WRITTEN_OUT = 200  # steps; a definition over more is a sum
_FEW_STATES = 6  # for which eigenvalues are sought


def step_probability(at: transition) -> Expr:
    model, a, b, s, t = at.args
    between, span = model.between(a, [b]), (t - s).expand()
    if span == 0 or not between:
        return S(int(a == b))
    if span.is_Integer and 0 < span <= WRITTEN_OUT:
        return _by_halves(model, between, a, b, s, span)
    if not any(a in model.reachable(c) for c in between if c != a):
        return _by_first_move(model, between, a, b, s, t)
    power = _by_eigenvalues(model, tuple(between), between.index(b), span, t, s)
    return at if power is None else power


def _by_halves(chain: Steps, between: list[Label], a: Label, b: Label, s: Expr, span: Expr) -> Expr:
    if s.is_Integer and (span == 1 or not chain.transitions.has(Quantity, AppliedUndef)):
        try:
            if span == 1 or not chain.free_symbols:
                return chain.moved({a: S.One}, s, s + span).get(b, S.Zero)
        except UndefinedError:
            return transition(chain, a, b, s, s + span)
    if span == 1:
        return chain.step(a, b, s)
    middle = s + span // 2
    halves = (
        (transition(chain, a, c, s, middle), transition(chain, c, b, middle, s + span))
        for c in between
    )
    return Add(*(early * late for early, late in halves if early.defined != 0))


def _raised(base: Expr, count: Expr) -> Expr:
    return when(Eq(count, 0, evaluate=False), S.One) if base == 0 else base**count


def _by_first_move(
    chain: Steps, between: list[Label], a: Label, b: Label, s: Expr, t: Expr
) -> Expr:
    """A state that is left for good: the chain stays until some step k, and then moves on."""
    k = fresh("kjh", chain, s, t)
    if a == b:
        stay = chain.step(a, a, k)
        return bound(Product, stay, (k, s, t - 1)) if stay.has(k) else _raised(stay, t - s)
    targets = (c for c in chain.targets[a] if c in between and c != a)
    onwards = Add(*(chain.step(a, c, k) * transition(chain, c, b, k + 1, t) for c in targets))
    return summed(transition(chain, a, a, s, k) * onwards, k, s, t - 1)


def _by_eigenvalues(
    chain: Steps, between: tuple[Label, ...], column: int, span: Expr, *taken: Expr
) -> Expr | None:
    """Putzer's form of a power, which divides by nothing and so holds for equal eigenvalues."""
    if (found := _spectrum(chain, between)) is None:
        return None
    matrix, eigenvalues = found

    def weight(place: int, steps: Expr) -> Expr:
        if not place:
            return _raised(eigenvalues[0], steps)
        k = fresh("kjh", chain, steps, *taken)
        body = weight(place - 1, k) * _raised(eigenvalues[place], steps - 1 - k)
        return summed(body, k, S.Zero, steps - 1)

    terms, row = [], eye(len(between))[0, :]
    for place, eigenvalue in enumerate(eigenvalues):
        terms.append(row[column] * weight(place, span))
        row = (row * matrix - eigenvalue * row).expand()
    return Add(*terms)


@lru_cache(maxsize=64)
def _spectrum(chain: Steps, between: tuple[Label, ...]) -> tuple[Matrix, list[Expr]] | None:
    """Of a constant matrix, if its eigenvalues are real and can be written down."""
    if len(chain.tables) > 1 or len(between) > _FEW_STATES:
        return None
    matrix = Matrix([[chain.tables[0][a].get(b, 0) for b in between] for a in between])
    if matrix.has(TIME, Quantity, AppliedUndef):
        return None
    found = roots(matrix.charpoly(Dummy("z")), multiple=True, cubics=False, quartics=False)
    radicals = {p for value in found for p in value.atoms(Pow) if not p.exp.is_Integer}
    is_real = len(between) == 2 or all(p.is_real for p in radicals)
    if len(found) < len(between) or not is_real or any(v.has(S.ImaginaryUnit) for v in found):
        return None
    return matrix, sorted(found, key=lambda value: (value != 1, value == 0))
