"""Reading one-step matrices, as rows of numbers or as mappings from pairs of states."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from sympy import Add, Expr, MatrixBase, S, Tuple
from sympy.core.function import AppliedUndef

from symact.errors import LimitError, SymactError
from symact.models.markov.formulas import pair
from symact.notation.clock import at_time
from symact.notation.labels import Label
from symact.notation.quantity import Quantity
from symact.notation.variables import fresh, t
from symact.proof.checking import check
from symact.syntax.text import number_text

MAX_CHAIN_STATES = 500
EXAMPLE = '[[0.9, 0.1], [0, 1]] or {("alive", "dead"): 0.1}'
States = tuple[Label, ...]


def listed(given: Any) -> Any:
    """Arrays, data frames and SymPy's matrices as lists."""
    given = given.to_numpy() if hasattr(given, "to_numpy") else given
    return given.tolist() if isinstance(given, MatrixBase) or hasattr(given, "ndim") else given


def _is_list(given: Any) -> bool:
    return isinstance(listed(given), list | tuple) and len(listed(given)) > 0


def is_one_matrix(given: Any) -> bool:
    if isinstance(given, Mapping):
        return True
    if not _is_list(given):
        raise SymactError(f"a chain needs its transitions, such as {EXAMPLE}")
    row = listed(given)[0]
    return not isinstance(row, Mapping) and not (_is_list(row) and _is_list(listed(row)[0]))


def states_of(matrices: list[Any], states: Any) -> States:
    if isinstance(states, str | set) or not isinstance(states, Iterable):
        raise SymactError('states must be a list, such as ["alive", "dead"]')
    names = list(map(Label, states))
    if len(set(names)) < len(names):
        raise SymactError("a state is named twice")
    if not names and not isinstance(matrices[0], Mapping):
        names = list(map(Label, range(len(listed(matrices[0])))))
    elif not names:
        keys = (key for matrix in matrices if isinstance(matrix, Mapping) for key in matrix)
        names = [Label(state) for key in keys for state in pair(key, "a transition", "(0, 1)")]
    if not 0 < len(set(names)) <= MAX_CHAIN_STATES:
        raise LimitError(f"a chain has from 1 to {MAX_CHAIN_STATES} states, not {len(set(names))}")
    return tuple(dict.fromkeys(names))


def read_matrix(given: Any, states: States, name: str, read: Callable[[Any, str], Expr]) -> Tuple:
    """The entries that are not 0. In a mapping, staying takes what is left of a row."""
    cells = _cells(given, states, name)
    rows: dict[Label, dict[Label, Expr]] = {a: {} for a in states}
    for (a, b), value in cells.items():
        if not (type(value) is int and value == 0 and a != b):
            rows[a][b] = read(value, f"the probability from {a} to {b}")
    for a, row in rows.items():
        row.setdefault(a, 1 - Add(*row.values()))
        require_probabilities(row, f"row {a} of {name}", is_rest=(a, a) not in cells)
    return stored(rows, states)


def stored(rows: Mapping[Label, Mapping[Label, Expr]], states: States) -> Tuple:
    places = {state: place for place, state in enumerate(states)}
    ordered = ((a, b) for a in states for b in sorted(rows[a], key=places.__getitem__))
    return Tuple(*(Tuple(a, b, rows[a][b]) for a, b in ordered if rows[a][b] != 0))


def _cells(given: Any, states: States, name: str) -> dict[tuple[Label, Label], Any]:
    if isinstance(given, Mapping):
        keys = (pair(key, "a transition", '("alive", "dead")') for key in given)
        cells = {(Label(a), Label(b)): c for (a, b), c in zip(keys, given.values(), strict=True)}
        if stray := {state for key in cells for state in key} - set(states):
            raise SymactError(f"{stray.pop()} is not among the states")
        if len(cells) < len(given):
            raise SymactError(f"{name} gives a transition twice")
        return cells
    rows, size = list(map(listed, listed(given))) if _is_list(given) else [], len(states)
    if len(rows) != size or not all(_is_list(row) and len(row) == size for row in rows):
        raise SymactError(f"{name} must have {size} rows of {size} entries, one for each state")
    return {(a, b): rows[m][n] for m, a in enumerate(states) for n, b in enumerate(states)}


def require_probabilities(row: Mapping[Label, Expr], name: str, is_rest: bool = False) -> None:
    total = Add(*row.values())
    for state, probability in row.items():
        if probability.is_number and probability.is_negative:
            problem = f"gives {state} the probability {number_text(probability)}, which is below 0"
            raise SymactError(f"{name} {problem}" + ": the others exceed 1" * is_rest)
    if total == 1 or total.expand() == 1:
        return
    step = fresh("kjh", total)
    is_plain = total.is_Rational or (
        total.is_polynomial() and not total.has(Quantity, AppliedUndef)
    )
    # What can be neither proved nor refuted is tested at each step that is computed.
    if is_plain or check(at_time(total, step), 1).verdict == "refuted":
        raise SymactError(f"{name} adds up to {number_text(at_time(total, t))}, not to 1")


def absorbing(matrices: Iterable[Tuple], states: States) -> Tuple:
    """The rows that are known after the last matrix: those of states that are never left."""
    left = {a for matrix in matrices for a, b, _ in matrix if a != b}
    return Tuple(*(Tuple(a, a, S.One) for a in states if a not in left))
