"""What a chapter is made of, once everything in it is checked and computed.

Setting a chapter (see `sheets`) turns its formulas into `Math`, its displays into `Lines` and its
plots into a `Picture`. What is left is plain data.
"""

from dataclasses import dataclass
from typing import Any, TypeAlias

from sympy import Basic, Expr

from symact.notation.claims import Claim


@dataclass(frozen=True)
class Code:
    text: str


@dataclass(frozen=True)
class Math:
    latex: str
    width: float


@dataclass(frozen=True)
class Reference:
    """`otherwise` is shown for a label that is not in the notes; without it, that is an error.

    Results and premises also have a label made from their statement, which starts with ~.
    """

    labels: tuple[str, ...]
    otherwise: str | None = None


Prose: TypeAlias = tuple[str | Code | Reference | Math | Basic | Claim, ...]


@dataclass(frozen=True)
class Filled:
    """A formula with the digits of a number in place of each of some parts."""

    expr: Expr
    digits: dict[Basic, str]


@dataclass(frozen=True)
class Series:
    """The digits of the first terms of a sum, which may go on."""

    terms: tuple[str, ...]
    goes_on: bool


@dataclass(frozen=True)
class Row:
    """One line of a display. A `right` side that is text is a number; rows are a run-on chain."""

    left: Expr | None
    relation: str
    right: "Expr | Filled | Series | str | tuple[Row, ...]"
    reason: Prose = ()


@dataclass(frozen=True)
class Display:
    rows: tuple[Row, ...]


@dataclass(frozen=True)
class Line:
    """Two columns of LaTeX, and a reason that follows them or stands `beside` in a third."""

    left: str
    rest: str
    reason: Prose = ()
    beside: bool = False


@dataclass(frozen=True)
class Lines:
    lines: tuple[Line, ...]


Piece: TypeAlias = Prose | Display | Lines


@dataclass(frozen=True)
class Heading:
    title: Prose
    label: str | None


@dataclass(frozen=True)
class Paragraph:
    pieces: tuple[Piece, ...]
    label: None = None


@dataclass(frozen=True)
class Statement:
    """A definition, assumption, result, example, exercise or remark, and its proof or solution."""

    kind: str
    title: Prose
    body: tuple[Piece, ...]
    sequel: tuple[Piece, ...]
    label: str | None
    cited_as: tuple[str, ...] = ()
    standing: Prose = ()  # the standing assumptions that it needs, for when it is shown alone
    mark: str = ""  # in place of a proof

    @property
    def sequel_name(self) -> str:
        return "Proof" if self.kind == "Result" else "Solution"


@dataclass(frozen=True)
class Table:
    caption: Prose
    headings: tuple[Prose, ...]
    rows: tuple[tuple[str, ...], ...]
    numeric: tuple[bool, ...]
    label: str | None


@dataclass(frozen=True)
class Picture:
    """TikZ code, or a file in base 64. With neither, it could not be drawn."""

    tikz: str = ""
    file: str = ""


@dataclass(frozen=True)
class Figure:
    caption: Prose
    shown: Any  # curves or a multi-state model, and then their Picture
    label: str | None


Block: TypeAlias = Heading | Paragraph | Statement | Table | Figure


@dataclass(frozen=True)
class Entry:
    """A line of the index of notation. `after` counts the blocks of its chapter before it."""

    key: str
    symbol: Prose
    meaning: Prose
    after: int


@dataclass(frozen=True)
class Sheet:
    """A chapter that is set, but has no numbers yet."""

    title: Prose
    author: Prose
    label: str | None
    numbered: bool
    blocks: tuple[Block, ...]
    notation: tuple[Entry, ...]
