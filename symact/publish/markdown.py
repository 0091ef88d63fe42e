"""Chapters as MyST Markdown that needs no extension of MyST."""

import re
from collections.abc import Sequence

from symact.publish.blocks import Block, Figure, Heading, Paragraph, Statement, Table
from symact.publish.chapter import Chapter
from symact.publish.numbering import Place
from symact.publish.writer import Writer


def aligned(lines: list[tuple[str, str, str]]) -> str:
    rows = (f"{left} &{rest}" + (f" && {reason}" if reason else "") for left, rest, reason in lines)
    return "\\begin{aligned}\n" + " \\\\\n".join(rows) + "\n\\end{aligned}"


class MarkdownWriter(Writer):
    def words(self, words: str) -> str:
        shown = re.sub(r"([\\`*_{}\[\]<>#|&$%~@!])", r"\\\1", words)
        return re.sub(r"^(\d*)([-+=:.)(])(?=\s|\2|\w+\)=)", r"\1\\\2", shown)

    def code(self, words: str) -> str:
        return f"`{words}`".replace("|", "∣")

    def link(self, place: Place) -> str:
        return f"[{place}](#symact-{place.key.lower()})"

    def math(self, latex: str) -> str:
        # A bar would end a cell of a table.
        return "{math}`" + latex.replace("|", r"\vert ").replace("`", r"\grave{}").strip() + "`"

    def alignment(self, lines: list[tuple[str, str, str]]) -> str:
        return f"```{{math}}\n{aligned(lines)}\n```"

    def _target(self, part: Chapter | Block) -> str:
        return f"(symact-{self.numbering.of(part).key.lower()})="

    def block(self, block: Block, level: int) -> str:
        if isinstance(block, Paragraph):
            return "\n\n".join(self.pieces(block.pieces))
        place, target = self.numbering.of(block), self._target(block)
        if isinstance(block, Heading):
            return f"{target}\n{'#' * level} {place.number} {self.prose(block.title)}"
        if isinstance(block, Statement):
            return f"{target}\n{self._statement(block, place)}"
        caption = f"{target}\n**{place}.** {self.prose(block.caption)}"
        return (
            f"{caption}\n\n{self._table(block) if isinstance(block, Table) else self._image(block)}"
        )

    def _statement(self, block: Statement, place: Place) -> str:
        title = f" ({self.prose(block.title)})" if block.title else ""
        # Tildes, because a title may hold the backticks of a formula.
        body = "\n\n".join(self.pieces(block.body))
        found = (
            f"~~~{{admonition}} {place}{title}\n:class: symact-{block.kind.lower()}\n\n{body}\n~~~"
        )
        if not block.sequel or (block.kind == "Exercise" and not self.solutions):
            return found
        return "\n\n".join([found, f"*{block.sequel_name}.*", *self.pieces(block.sequel)])

    def _table(self, table: Table) -> str:
        rule = ["--:" if numeric else ":--" for numeric in table.numeric]
        rows = [
            map(self.prose, table.headings),
            rule,
            *(map(self.words, row) for row in table.rows),
        ]
        return "\n".join(f"| {' | '.join(row)} |" for row in rows)

    def _image(self, figure: Figure) -> str:
        if self.folder is None:
            return "*This figure needs the extra `plot` of symact.*"
        place = self.numbering.of(figure)
        return f"![{place}]({self.folder}{place.key}.svg)"

    def chapter(self, chapter: Chapter, level: int, numbered: bool) -> str:
        number = f"{self.numbering.of(chapter).number} " * numbered
        heading = f"{self._target(chapter)}\n{'#' * level} {number}{self.prose(chapter._title)}"
        author = [self.prose(chapter._author)] if chapter._author else []
        return (
            "\n\n".join([heading, *author, *(self.block(b, level + 1) for b in chapter._blocks)])
            + "\n"
        )

    def document(self, chapters: Sequence[Chapter], title: str | None) -> str:
        if title is None:
            return self.chapter(chapters[0], 1, numbered=False)
        return "\n".join(
            [f"# {self.words(title)}\n", *(self.chapter(c, 2, True) for c in chapters)]
        )
