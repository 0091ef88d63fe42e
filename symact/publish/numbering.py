"""The numbers of the parts of some chapters, and the references to them."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from symact.errors import SymactError
from symact.publish.blocks import (
    Block,
    Entry,
    Figure,
    Heading,
    Paragraph,
    Reference,
    Sheet,
    Statement,
)


@dataclass(frozen=True)
class Place:
    kind: str
    number: str
    key: str  # the same from one build to the next, and safe in any format

    def __str__(self) -> str:
        return f"{self.kind} {self.number}"


class Numbering:
    """Statements share one count, as in most textbooks. One chapter alone has no number."""

    def __init__(self, sheets: Sequence[Sheet], is_book: bool) -> None:
        self._places: dict[int, Place] = {}
        self._labels: dict[str, Place] = {}
        self._keys: set[str] = set()
        number = 0
        for place, sheet in enumerate(sheets, 1):
            if not sheet.numbered:
                self._enter(sheet, sheet.label or f"preface-{place}", "Preface", "")
                continue
            number += 1
            self._enter(sheet, sheet.label or f"chapter-{number}", "Chapter", str(number))
            counts: Counter[str] = Counter()
            for block in (block for block in sheet.blocks if not isinstance(block, Paragraph)):
                kind = _kind(block)
                series = "Statement" if isinstance(block, Statement) else kind
                counts[series] += 1
                key = block.label or f"{kind.lower()}-{number}-{counts[series]}"
                self._enter(block, key, kind, f"{number}." * is_book + str(counts[series]))

    def _enter(self, part: object, key: str, kind: str, number: str) -> None:
        if key.lower() in self._keys:
            raise SymactError(f"the label {key!r} is used twice")
        self._keys.add(key.lower())
        self._places[id(part)] = Place(kind, number, key)
        self._labels |= {key: self._places[id(part)]} if number else {}
        for label in part.cited_as if isinstance(part, Statement) else ():
            self._labels.setdefault(label, self._places[id(part)])

    def of(self, part: Sheet | Block) -> Place:
        return self._places[id(part)]

    def targets(self, reference: Reference) -> list[Place | str]:
        """Its places, with the words between them."""
        missing = [label for label in reference.labels if label not in self._labels]
        if missing and reference.otherwise is None:
            raise SymactError(f"[[{missing[0]}]] refers to no label in these chapters")
        if missing:
            return [reference.otherwise or ""]
        places = dict.fromkeys(self._labels[label] for label in reference.labels)
        return [part for place in places for part in (" and ", place)][1:]

    def index(self, sheets: Sequence[Sheet]) -> list[tuple[Entry, Place]]:
        """Each entry of notation once, with the section that brings it in."""
        found: dict[object, tuple[Entry, Place]] = {}
        for sheet in (sheet for sheet in sheets if sheet.numbered):
            for entry in sheet.notation:
                headings = [b for b in sheet.blocks[: entry.after] if isinstance(b, Heading)]
                place = self.of(headings[-1] if headings else sheet)
                found.setdefault((entry.symbol, entry.meaning), (entry, place))
        return sorted(found.values(), key=lambda pair: pair[0].key)


def _kind(block: Block) -> str:
    if isinstance(block, Statement):
        return block.kind
    return "Section" if isinstance(block, Heading) else type(block).__name__


def figures(sheets: Sequence[Sheet]) -> Iterator[Figure]:
    return (block for sheet in sheets for block in sheet.blocks if isinstance(block, Figure))
