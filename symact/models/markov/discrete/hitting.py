"""The linear equations of a chain: hitting probabilities and the stationary distribution."""

from sympy import Add, Dummy, Expr, Mul, Pow, S, linsolve, preorder_traversal

from symact.errors import SymactError
from symact.models.markov.discrete.steps import Steps, Vector
from symact.models.processes.tidying import tidied
from symact.notation.conditions import TIME
from symact.notation.labels import Label
from symact.notation.nodes.steps import no_step


def hitting_probabilities(chain: Steps, targets: set[Label], vector: Vector) -> Expr:
    """Through the dated matrices step by step, and then by the equations of the later one."""
    hits, end = [], chain.first + len(chain.tables) - 1
    for time in range(chain.first, end):
        hits += [probability for state, probability in vector.items() if state in targets]
        rest = {a: probability for a, probability in vector.items() if a not in targets}
        vector = chain.moved(rest, S(time), S(time + 1))
    later = _minimal(chain, targets, list(vector), end)
    return tidied(
        Add(*hits, *(probability * later.get(state, 0) for state, probability in vector.items()))
    )


def _minimal(chain: Steps, targets: set[Label], starts: list[Label], end: Expr) -> Vector:
    """With 0 wherever no path leads to a target, the solution is unique, and so the minimal one."""
    rows, seen = chain.tables[-1], list(starts)
    for a in (a for a in seen if a not in targets):
        if a not in rows and not targets.isdisjoint(chain.reachable(a)):
            raise SymactError(no_step(a, end))
        seen += [b for b in rows.get(a, ()) if b not in seen]
    hopeful = [a for a in seen if a in targets]
    for b in hopeful:
        hopeful += [a for a in seen if a not in hopeful and b in rows.get(a, ())]
    unknowns = {a: Dummy() for a in hopeful if a not in targets}
    h = dict.fromkeys(targets, S.One) | unknowns
    equations = [h[a] - Add(*(c * h.get(b, 0) for b, c in rows[a].items())) for a in unknowns]
    return h | dict(zip(unknowns, _solved(equations, list(unknowns.values())), strict=True))


def stationary_probabilities(chain: Steps) -> list[Expr]:
    rows, share = chain.tables[-1], {state: Dummy() for state in chain.states}
    if len(rows) < len(share):
        raise SymactError("a stationary distribution needs one matrix that goes on for ever")
    inflow = {b: [share[a] * row[b] for a, row in rows.items() if b in row] for b in share}
    equations = [*(share[b] - Add(*inflow[b]) for b in share), Add(*share.values()) - 1]
    found = _solved(equations, list(share.values()))
    if any(probability.has(*share.values()) for probability in found):
        raise SymactError("the chain has several closed classes, and so many such distributions")
    return list(map(tidied, found))


def _solved(equations: list[Expr], unknowns: list[Dummy]) -> list[Expr]:
    if not unknowns:
        return []
    if any(TIME in equation.free_symbols for equation in equations):
        raise SymactError("this needs a matrix that does not change with time or age")
    parts = (part for equation in equations for part in preorder_traversal(equation))
    masks = {part: Dummy() for part in parts if not _is_rational(part)}
    (solution,) = linsolve([equation.xreplace(masks) for equation in equations], unknowns)
    return [value.xreplace({mask: part for part, mask in masks.items()}) for value in solution]


def _is_rational(part: Expr) -> bool:
    is_power = isinstance(part, Pow) and part.exp.is_Integer
    return bool(part.is_Symbol or part.is_Rational or isinstance(part, Add | Mul) or is_power)
