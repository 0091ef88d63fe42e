"""What the writers of LaTeX and Markdown share."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from symact.publish.blocks import Code, Math, Piece, Prose, Reference
from symact.publish.numbering import Numbering, Place
from symact.syntax.latex import NotationPrinter, escape_text

INDEX_TITLE = "Index of notation"


@dataclass
class Writer:
    numbering: Numbering
    printer: type[NotationPrinter] = NotationPrinter
    solutions: bool = True
    folder: str = ""  # of the figures, from the document

    def words(self, words: str) -> str:
        raise NotImplementedError

    def code(self, words: str) -> str:
        raise NotImplementedError

    def link(self, place: Place) -> str:
        raise NotImplementedError

    def math(self, latex: str) -> str:
        raise NotImplementedError

    def alignment(self, rows: list[str]) -> str:
        raise NotImplementedError

    def in_math(self, part: str | Place) -> str:
        return escape_text(str(part))

    def _resolved(self, prose: Prose) -> Iterator[Any]:
        for part in prose:
            yield from self.numbering.targets(part) if isinstance(part, Reference) else [part]

    def prose(self, prose: Prose) -> str:
        return "".join(map(self._part, self._resolved(prose)))

    def _part(self, part: Any) -> str:
        if isinstance(part, Math):
            return self.math(part.latex)
        if isinstance(part, Place):
            return self.link(part)
        return self.code(part.text) if isinstance(part, Code) else self.words(part)

    def pieces(self, pieces: Sequence[Piece]) -> list[str]:
        return [
            self.prose(piece) if isinstance(piece, tuple) else self.alignment(self.rows(piece))
            for piece in pieces
        ]

    def rows(self, display: Any) -> list[str]:
        found = []
        for line in display.lines:
            reason = "".join(map(self._in_reason, self._resolved(line.reason)))
            gap = " && " if line.beside else r" \qquad " if line.rest else r"\qquad "
            found.append(f"{line.left} &{line.rest}" + (gap + reason if reason else ""))
        return found

    def _in_reason(self, part: Any) -> str:
        return f"{{{part.latex}}}" if isinstance(part, Math) else self.in_math(part)
