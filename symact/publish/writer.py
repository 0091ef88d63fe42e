"""What the writers of LaTeX and Markdown share."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from symact.publish.blocks import Code, Display, Piece, Prose, Reference
from symact.publish.layout import WIDTH, Typesetter, width
from symact.publish.numbering import Numbering, Place
from symact.syntax.latex import NotationPrinter, escape_text

_LETTER = 0.47  # ems, on average


@dataclass
class Writer:
    numbering: Numbering
    printer: type[NotationPrinter] = NotationPrinter
    solutions: bool = True
    folder: str | None = ""  # of the figures, from the document; None if they cannot be drawn

    def words(self, words: str) -> str:
        raise NotImplementedError

    def code(self, words: str) -> str:
        raise NotImplementedError

    def link(self, place: Place) -> str:
        raise NotImplementedError

    def math(self, latex: str) -> str:
        raise NotImplementedError

    def alignment(self, lines: list[tuple[str, str, str]]) -> str:
        raise NotImplementedError

    def in_math(self, part: str | Place) -> str:
        return escape_text(str(part))

    def prose(self, prose: Prose) -> str:
        return "".join(map(self._part, prose))

    def _part(self, part: Any) -> str:
        if isinstance(part, Reference):
            part = self.numbering.target(part)
        if isinstance(part, Place | Code | str):
            return (
                self.link(part)
                if isinstance(part, Place)
                else self.code(part.text)
                if isinstance(part, Code)
                else self.words(part)
            )
        return self.math(self.printer().show(part))

    def pieces(self, pieces: Sequence[Piece]) -> list[str]:
        typeset = Typesetter(self.printer, self._reason)
        return [
            self.alignment(typeset.lines(p)) if isinstance(p, Display) else self.prose(p)
            for p in pieces
        ]

    def _reason(self, reason: Prose) -> list[tuple[str, float]]:
        lines: list[tuple[list[Any], float]] = []
        for item, size in self._items(("(", *reason, ")") if reason else ()):
            if not lines or (
                lines[-1][1] + size > WIDTH * 0.6 and str(lines[-1][0][-1]).endswith(" ")
            ):
                lines.append(([], 0.0))
            items, used = lines[-1]
            joins = items and isinstance(item, str) and isinstance(items[-1], str)
            lines[-1] = [*items[:-1], items[-1] + item] if joins else [*items, item], used + size
        return [("".join(map(self._in_reason, items)), used) for items, used in lines]

    def _items(self, reason: Prose) -> Iterator[tuple[Any, float]]:
        for part in reason:
            found = self.numbering.target(part) if isinstance(part, Reference) else part
            found = found.text if isinstance(found, Code) else found
            if isinstance(found, str):
                *words, last = found.split(" ")
                yield from (
                    (word, _LETTER * len(word))
                    for word in [*(w + " " for w in words), last]
                    if word
                )
            elif isinstance(found, Place):
                yield found, _LETTER * len(str(found))
            else:
                yield found, width(NotationPrinter().show(found))

    def _in_reason(self, item: Any) -> str:
        return (
            self.in_math(item)
            if isinstance(item, str | Place)
            else f"{{{self.printer().show(item)}}}"
        )
