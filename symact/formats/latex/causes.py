"""Why a formula is unread, and what would mend it."""

from enum import Enum
from typing import NamedTuple


class Cause(Enum):
    """Each value is the cause in words, and the hint that would mend it."""

    SYMBOL = (
        "a symbol with no standard meaning",
        "define it in a formula before it is used, as in `W_k := ...`",
    )
    LETTER = (
        "a letter whose meaning is not stated",
        "say what it is, as in `symact: rho = delta` or `symact: assume Makeham(A, B, c)`",
    )
    AMBIGUOUS = (
        "notation that can be read in two ways",
        r"add brackets, a \cdot or the angle of a term",
    )
    CONTRACT = (
        "a premium or reserve of no stated contract",
        "name the contract, as in `symact: contract endowment(x, n)`",
    )
    MODEL = (
        "a model whose causes or transitions are not stated",
        "list them, as in `symact: causes 1, 2` or `symact: transitions 01, 10, 02, 12`",
    )
    YEAR_OF_DEATH = (
        "K may count the year of death",
        "if it does, say so with `symact: K is the year of death`",
    )
    CONDITION = (
        "a condition in words, or in a formula that is not read",
        "state it, as in `symact: given udd, t < 1`",
    )
    BOUNDS = (
        "a formula whose start or end is not clear",
        "put all of it between one pair of delimiters, and a comma between two formulas",
    )
    SYNTAX = (
        "LaTeX that is damaged or incomplete",
        "close its brackets and supply what is missing",
    )
    FILE = ("an included file that is not followed", "keep it in the document's folder")
    OTHER = ("mathematics that symact does not read", "`symact: skip` takes it off the list")

    @property
    def words(self) -> str:
        return self.value[0]

    @property
    def hint(self) -> str:
        return self.value[1]


class Doubt(NamedTuple):
    """Why a link that fails may be no misprint."""

    reason: str
    cause: Cause
