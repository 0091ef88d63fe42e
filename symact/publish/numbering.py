"""The numbers of the parts of some chapters, and the references to them."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from symact.errors import SymactError
from symact.publish.blocks import Block, Figure, Heading, Paragraph, Reference, Statement
from symact.publish.chapter import Chapter


@dataclass(frozen=True)
class Place:
    kind: str
    number: str
    key: str  # the same from one build to the next, and safe in any format

    def __str__(self) -> str:
        return f"{self.kind} {self.number}"


class Numbering:
    """Statements share one count, as in most textbooks. One chapter alone has no number."""

    def __init__(self, chapters: Sequence[Chapter], is_book: bool) -> None:
        self._places: dict[int, Place] = {}
        self._labels: dict[str, Place] = {}
        for number, chapter in enumerate(chapters, 1):
            self._enter(chapter, chapter._label, "Chapter", str(number))
            counts: Counter[str] = Counter()
            for block in (block for block in chapter._blocks if not isinstance(block, Paragraph)):
                kind = _kind(block)
                series = "Statement" if isinstance(block, Statement) else kind
                counts[series] += 1
                self._enter(
                    block,
                    block.label,
                    kind,
                    f"{number}." * is_book + str(counts[series]),
                    f"{number}-",
                )

    def _enter(
        self, part: object, label: str | None, kind: str, number: str, chapter: str = ""
    ) -> None:
        named = label is not None and not label.startswith("~")
        key = label if named else f"{kind.lower()}-{chapter}{number.split('.')[-1]}"
        taken = {place.key.lower() for place in self._places.values()}
        if key is None or key.lower() in taken:
            raise SymactError(f"the label {key!r} is used twice")
        self._places[id(part)] = self._labels[label or key] = Place(kind, number, key)
        if isinstance(part, Statement) and part.result is not None:
            self._labels.setdefault(f"~{id(part.result)}", self._places[id(part)])

    def of(self, part: Chapter | Block) -> Place:
        return self._places[id(part)]

    def target(self, reference: Reference) -> Place | str:
        if reference.label in self._labels:
            return self._labels[reference.label]
        if reference.otherwise is None:
            raise SymactError(f"[[{reference.label}]] refers to no label in these chapters")
        return reference.otherwise


def _kind(block: Block) -> str:
    if isinstance(block, Statement):
        return block.kind
    return "Section" if isinstance(block, Heading) else type(block).__name__


def figures(chapters: Sequence[Chapter]) -> Iterator[Figure]:
    return (block for chapter in chapters for block in chapter._blocks if isinstance(block, Figure))
