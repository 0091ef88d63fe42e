"""What the letters mean at one place of a formula, and the ways to read on from there."""

import re
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from sympy import Basic, Expr
from sympy.printing.latex import greek_letters_set

from symact.formats.latex.layout.boxes import Box, Row, shown

_GREEK = {*greek_letters_set, *["Gamma", "Theta", "Lambda", "Pi", "Sigma", "Phi", "Omega"]}


@dataclass(frozen=True)
class Scope(ABC):
    names: Mapping[str, Expr] = field(default_factory=dict)  # letters with a stated meaning
    functions: frozenset[str] = frozenset()
    in_script: bool = False
    in_status: bool = False
    in_statistic: bool = False  # where T and K are lifetimes

    @abstractmethod
    def formula(self, row: Row) -> Expr: ...

    @abstractmethod
    def product(self, rest: deque[Box], started: bool = False) -> list[Expr]: ...

    @abstractmethod
    def factor(self, rest: deque[Box]) -> list[Expr]: ...

    @abstractmethod
    def truth(self, row: Row) -> Basic: ...

    def small(self, row: Row) -> Expr:
        return replace(self, in_script=True, in_status=False).formula(row)

    def age(self, row: Row) -> Expr:
        return replace(self, in_script=True, in_status=True).formula(row)

    def name_of(self, box: Box) -> str | None:
        """The name of a variable such as t, \\omega or B_1."""
        name = box.text.lstrip('\\"')
        is_letter = name in _GREEK if box.text[:1] == "\\" else re.fullmatch("[A-Za-z]", box.text)
        is_italic = box.text[:1] == "`"
        if is_italic and re.fullmatch(r"[A-Za-z]\w*", box.text[1:], re.ASCII):
            name = box.text[1:]
        elif not is_letter:
            return None
        index = shown(box.sub)
        return name + index if re.fullmatch("[0-9]*", index) else None
