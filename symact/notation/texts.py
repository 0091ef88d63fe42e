"""Text and dates in conditions, as in `product == "TERM"` and `born < "1960-01-01"`."""

from typing import Any

from sympy import AtomicExpr, Basic, Symbol

from symact.errors import SymactError
from symact.notation.dates import Date, date_in

_LATEX = {c: rf"\{c}" for c in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
}


class Text(AtomicExpr):
    """Words that a variable is compared with. A column of a file or a frame decides it."""

    words: str
    is_commutative = True
    is_number = False

    def __new__(cls, words: str) -> Any:
        made = Basic.__new__(cls)
        made.words = words
        return made

    def __getnewargs__(self) -> tuple[str]:
        return (self.words,)

    def _hashable_content(self) -> tuple[str]:
        return (self.words,)

    def _sympystr(self, printer: Any) -> str:
        return f"'{self.words}'" if '"' in self.words else f'"{self.words}"'

    def _latex(self, printer: Any) -> str:
        return rf"\text{{{self.words.translate(str.maketrans(_LATEX))}}}"

    _symact_text, _symact_latex = _sympystr, _latex


def compared(left: Any, right: Any, relation: str) -> tuple[Any, Any]:
    """The sides of a condition, where one that is quoted is a date or a text."""
    left, right = (Date(day) if (day := date_in(side)) else side for side in (left, right))
    variable, words = (right, left) if isinstance(left, str) else (left, right)
    if not isinstance(words, str):
        return left, right
    if not isinstance(variable, Symbol) or relation not in ("==", "!="):
        raise SymactError('text is compared with a variable by == or !=: product == "TERM"')
    return variable, Text(words.strip())
