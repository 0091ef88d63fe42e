"""Several derivations about one model, checked together."""

from typing import Any

from sympy import Expr, S

from symact.deriving.derivation import Derivation
from symact.errors import DerivationError, SymactError
from symact.limits import DERIVE_SECONDS
from symact.notation.variables import fresh
from symact.proof.checking import check_together
from symact.syntax.console import legible

Chain = tuple[Any, ...]  # a left side, and then pairs of a line and its reason


class Results(tuple[Derivation, ...]):
    @legible
    def __repr__(self) -> str:
        rows = [line for each in self for line in each._lines()]
        return "\n".join(
            [*rows, *(self[0]._provisos() if self else ["there is nothing to derive"])]
        )

    def _repr_latex_(self) -> str:
        return "\n\n".join(each._repr_latex_() for each in self)


def checked(chains: list[Chain], given: Any = ()) -> Results:
    lines = [[S(first), *(S(line) for line, _ in rest)] for first, *rest in chains]
    if not lines:
        return Results()
    if not (verdict := check_together(lines, given, DERIVE_SECONDS)):
        raise DerivationError("a link is not proved", verdict)
    return Results(Derivation._checked(first, rest, verdict) for first, *rest in chains)


def free_times(*around: Any) -> list[Expr]:
    """s, t and one more, or other letters if the model has these."""
    taken = [symbol for part in around for symbol in part.free_symbols]
    found: list[Expr] = []
    for letters in ("su", "tu", "uw"):
        found.append(fresh(letters, *taken, *found))
    return found


def chosen(subject: Any, known: dict[str, Any]) -> Any:
    if not isinstance(subject, str) or subject.lower() not in known:
        raise SymactError(f"the subject must be one of {', '.join(known)}, not {subject!r}")
    return known[subject.lower()]
