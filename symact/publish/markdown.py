"""Chapters as MyST Markdown that needs no extension of MyST."""

import re
from collections.abc import Sequence

from symact.publish.blocks import Block, Figure, Heading, Paragraph, Sheet, Statement, Table
from symact.publish.numbering import Place
from symact.publish.writer import INDEX_TITLE, Writer


def aligned(rows: list[str]) -> str:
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

    def alignment(self, rows: list[str]) -> str:
        return f"```{{math}}\n{aligned(rows)}\n```"

    def _target(self, part: Sheet | Block) -> str:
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
        if block.mark:
            return f"{found}\n\n*{self.words(block.mark)}*"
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
        if not figure.shown.file:
            return "*This figure needs the extra `plot` of symact.*"
        place = self.numbering.of(figure)
        return f"![{place}]({self.folder}{place.key}.svg)"

    def chapter(self, sheet: Sheet, level: int, numbered: bool) -> str:
        number = f"{self.numbering.of(sheet).number} " * (numbered and sheet.numbered)
        heading = f"{self._target(sheet)}\n{'#' * level} {number}{self.prose(sheet.title)}"
        author = [self.prose(sheet.author)] if sheet.author else []
        blocks = (self.block(block, level + 1) for block in sheet.blocks)
        return "\n\n".join([heading, *author, *blocks]) + "\n"

    def _index(self, sheets: Sequence[Sheet]) -> list[str]:
        rows = [
            f"| {self.prose(entry.symbol)} | {self.prose(entry.meaning)} | {self.link(place)} |"
            for entry, place in self.numbering.index(sheets)
        ]
        head = [f"## {INDEX_TITLE}\n", "| symbol | meaning | where |", "| --- | --- | --- |"]
        return [*head, *rows, ""] if rows else []

    def document(self, sheets: Sequence[Sheet], title: str | None) -> str:
        if title is None:
            return "\n".join([self.chapter(sheets[0], 1, numbered=False), *self._index(sheets)])
        chapters = (self.chapter(sheet, 2, True) for sheet in sheets)
        return "\n".join([f"# {self.words(title)}\n", *chapters, *self._index(sheets)])
