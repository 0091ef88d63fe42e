"""A named result that derivations may cite."""

from dataclasses import dataclass

from symact.errors import SymactError
from symact.notation.fields import with_checked_call


@with_checked_call
@dataclass(frozen=True)
class Lemma:
    """A textbook's name for a result, its statement in the text language, and its conditions.

    The variables of the statement are patterns. `w` stands for any status that can fail, and
    `w + t` for that status t years older; x, y and z for single lives; and `c`, in `P(c)` or
    `V(c, t)`, for any contract on `w`. A term or a frequency may be `oo`. Other letters have their
    usual ranges. A lemma that names no `rate` or `moment` serves for all of them.

    >>> from symact import derive
    >>> own = Lemma("in arrears", "A(w) == v*adue(w) - aimm(w)")
    >>> claim = "A(40) + A(50) == v*(adue(40) + adue(50)) - aimm(40) - aimm(50)"
    >>> derive(claim, lemmas=[own]).steps[0].uses
    ('A(40) == v*adue(40) - aimm(40)', 'A(50) == v*adue(50) - aimm(50)')
    """

    name: str
    statement: str
    given: str = ""

    def __post_init__(self) -> None:
        if not all(isinstance(part, str) for part in (self.name, self.statement, self.given)):
            raise SymactError("a lemma's name, statement and conditions are text")
        if not self.name.strip():
            raise SymactError("a lemma needs a name")

    def __str__(self) -> str:
        return f"{self.name}: {self.statement}" + (f" given {self.given}" if self.given else "")
