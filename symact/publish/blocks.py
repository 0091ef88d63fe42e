"""What a chapter is made of, once everything in it is checked and computed."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias

from sympy import Basic, Expr

from symact.models.markov.continuous.multi_state import MultiState
from symact.notation.claims import Claim

if TYPE_CHECKING:
    from symact.publish.plots import Curves


@dataclass(frozen=True)
class Code:
    text: str


@dataclass(frozen=True)
class Reference:
    """`otherwise` is shown if the label is not in the notes; without it, that is an error.

    A result is also known as ~ and the identity of its Derivation.
    """

    label: str
    otherwise: str | None = None


Prose: TypeAlias = tuple[str | Code | Reference | Basic | Claim, ...]


@dataclass(frozen=True)
class Filled:
    """A formula with the digits of a number in place of each of some parts."""

    expr: Expr
    digits: dict[Basic, str]


@dataclass(frozen=True)
class Row:
    """One line of a display. A `right` side that is text is a number; rows are a run-on chain."""

    left: Expr | None
    relation: str
    right: "Expr | Filled | str | tuple[Row, ...]"
    reason: Prose = ()


@dataclass(frozen=True)
class Display:
    rows: tuple[Row, ...]


Piece: TypeAlias = Prose | Display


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
    """A definition, result, example or exercise, and its proof or solution."""

    kind: str
    title: Prose
    body: tuple[Piece, ...]
    sequel: tuple[Piece, ...]
    label: str | None
    result: Any = None  # the Derivation that later ones may cite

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
class Figure:
    caption: Prose
    shown: "Curves | MultiState"
    label: str | None


Block: TypeAlias = Heading | Paragraph | Statement | Table | Figure
