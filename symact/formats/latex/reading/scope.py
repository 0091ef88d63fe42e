"""What the letters mean at one place of a formula, and the ways to read on from there."""

import re
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import Enum

from sympy import Basic, Expr, Symbol
from sympy.printing.latex import greek_letters_set

from symact.formats.latex.causes import Cause, Doubt
from symact.formats.latex.layout.boxes import Box, Row, shown

_GREEK = {*greek_letters_set, *["Gamma", "Theta", "Lambda", "Pi", "Sigma", "Phi", "Omega"]}


class Choice(Enum):
    """The less usual of two readings that notes use. Each value says it in words."""

    WHOLE_PART = "square brackets as the whole part"
    OTHER_LIFE = "T as the lifetime from birth in place of from x, or the reverse"
    OPAQUE = "its own symbols as any numbers or functions"


@dataclass(frozen=True)
class Definition:
    """One of the author's symbols. A link that uses a definition which is not `is_firm`, since
    the text may have moved on, is never refuted.
    """

    name: str
    parameters: tuple[Symbol, ...]
    value: Expr
    is_firm: bool = True

    @property
    def title(self) -> str:
        return self.name.removeprefix('"')


@dataclass
class Trace:
    """What a reading rests on."""

    definitions: list[Definition] = field(default_factory=list)
    guesses: list[Doubt] = field(default_factory=list)  # each reason says what was taken for what
    choices: list[Choice] = field(default_factory=list)  # that would change the reading
    numerals: list[str] = field(default_factory=list)
    has_contract: bool = False


@dataclass(frozen=True)
class Scope(ABC):
    names: Mapping[str, Expr] = field(default_factory=dict)  # letters with a stated meaning
    functions: frozenset[str] = frozenset()
    in_script: bool = False
    in_status: bool = False
    in_statistic: bool = False  # where T and K are lifetimes
    causes: tuple[str, ...] = ()  # of exit
    transitions: tuple[tuple[str, str], ...] = ()
    labels: Mapping[str, str] = field(default_factory=dict)  # the index of a sum over those
    # A document says more than one formula does, and a guess there can never refute.
    in_notes: bool = False
    definitions: Mapping[str, Definition] = field(default_factory=dict)  # by their shapes
    declared: frozenset[str] = frozenset()  # letters that the prose gives their usual meaning
    contract: Basic | None = None  # the one under discussion
    choices: frozenset[Choice] = frozenset()
    counts_year_of_death: bool = False
    is_from_birth: bool = False  # whether a T without an age is the age at death
    nudged: str = ""  # a numeral to be read as half a unit of its last digit more
    trace: Trace = field(default_factory=Trace, compare=False)

    def prefers(self, choice: Choice) -> bool:
        self.trace.choices.append(choice)
        return choice in self.choices

    def guess(self, letter: str, meaning: str, cause: Cause = Cause.LETTER) -> None:
        if letter not in self.declared:
            self.trace.guesses.append(Doubt(f"{letter} as {meaning}", cause))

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
        if box.text == r"\ell" and self.in_notes and not box.sub:
            return "ell"
        is_italic = box.text[:1] == "`"
        if is_italic and re.fullmatch(r"[A-Za-z]\w*", box.text[1:], re.ASCII):
            name = box.text[1:]
        elif not is_letter:
            return None
        index = shown(box.sub)
        return name + index if re.fullmatch("[0-9]*", index) else None
