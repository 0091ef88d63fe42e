"""The parts of a document: its pages, and on them formulas, hints and prose."""

from bisect import bisect_left
from dataclasses import dataclass, field
from enum import Enum, auto

from symact.formats.latex.causes import Doubt
from symact.formats.latex.layout.tokens import Token

HINT = "\x01"  # starts a comment addressed to symact, which then runs to the next one of these
CODE = "\x02"  # stands for inline code, which a formula cannot do without


@dataclass(frozen=True, eq=False)
class Page:
    """A file, or a cell of a notebook. `text` has the lines of `source`, without code."""

    file: str
    cell: int | None
    text: str
    source: list[str] = field(repr=False)
    line_ends: list[int] = field(repr=False)

    def line(self, place: int) -> int:
        return bisect_left(self.line_ends, place) + 1

    def line_start(self, place: int) -> int:
        line = self.line(place)
        return self.line_ends[line - 2] + 1 if line > 1 else 0


class Kind(Enum):
    HEADING = auto()
    EXAMPLE = auto()  # the start of an example or an exercise
    STATEMENT = auto()  # the start of a theorem or a definition
    SENTENCE = auto()


@dataclass(frozen=True)
class Passage:
    start: int
    kind: Kind
    typed: str = ""  # with its inline formulas, but without displays
    words: str = ""  # the same in lower case, without accents
    level: int = 0  # of a heading
    has_formula: bool = False  # whether it holds a display or a relation


@dataclass(frozen=True)
class Formula:
    page: Page
    start: int  # with its delimiters
    end: int
    tokens: list[Token]
    is_inline: bool = False
    problem: Doubt | None = None  # why it has no tokens
    outside: tuple[tuple[int, int], ...] = ()  # its parts that are typed as prose
    remark: str = ""  # the words of a sentence after it that leads to no other formula


@dataclass(frozen=True)
class Hint:
    page: Page
    start: int
    words: str


Item = Formula | Hint | Passage
