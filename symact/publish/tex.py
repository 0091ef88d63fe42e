"""Chapters as LaTeX: a whole document, or fragments to input."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from symact.publish.blocks import (
    Block,
    Figure,
    Heading,
    Lines,
    Paragraph,
    Piece,
    Prose,
    Sheet,
    Statement,
    Table,
)
from symact.publish.numbering import Place
from symact.publish.tex_text import escaped
from symact.publish.writer import INDEX_TITLE, Writer

BANNER = "% Written by symact. Edit the chapters, not this file."
_GAP = r"\par\addvspace{\topsep}"
_BOX_ROWS = 8
_PAGE_ROWS = 36  # a longer table runs over several pages

_PREAMBLE = r"""\usepackage{amsmath,amssymb,graphicx,booktabs,longtable,tikz}
\makeatletter
% A class that has its own proofs keeps them.
\@ifundefined{proof}{\usepackage{amsthm}}{}
\@ifundefined{theoremstyle}{}{\theoremstyle{definition}}
\newtheorem{symactDefinition}{Definition}WITHIN
\newtheorem{symactAssumption}[symactDefinition]{Assumption}
\newtheorem{symactRemark}[symactDefinition]{Remark}
\newtheorem{symactResult}[symactDefinition]{Result}
\newtheorem{symactApproximation}[symactDefinition]{Approximation}
\newtheorem{symactExample}[symactDefinition]{Example}
\newtheorem{symactExercise}[symactDefinition]{Exercise}
\@ifundefined{theoremstyle}{}{\theoremstyle{plain}}
\providecommand{\texorpdfstring}[2]{#1}
\ProvideTextCommandDefault{\textquotedbl}{''}
% Whatever could not be broken, and is still too wide, shrinks to the line.
\newsavebox{\symact@box}
\newcommand{\symactfit}[1]{\sbox{\symact@box}{\jot=6pt#1}%
  \ifdim\wd\symact@box>\linewidth\typeout{symact: shrunk to fit}%
    \resizebox{\linewidth}{!}{\usebox{\symact@box}}%
  \else\usebox{\symact@box}\fi}
\makeatother
"""
_DOCUMENT = r"""\usepackage{iftex}
\ifPDFTeX\usepackage[T1]{fontenc}\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}\fi
\usepackage[margin=25mm]{geometry}
% A small table and a figure should not take a page to themselves.
\renewcommand{\topfraction}{0.85}\renewcommand{\bottomfraction}{0.7}
\renewcommand{\textfraction}{0.1}\renewcommand{\floatpagefraction}{0.85}
\usepackage[font=small,labelfont=bf,margin=1em]{caption}
"""
_LAST = r"""\usepackage[hidelinks,hypertexnames=false]{hyperref}
\setlength{\emergencystretch}{4em}
\AtBeginDocument{\abovedisplayshortskip=4pt plus 3pt}
\raggedbottom
"""


def _environment(name: str, options: str, *lines: str) -> str:
    return "\n".join([rf"\begin{{{name}}}{options}", *lines, rf"\end{{{name}}}"])


@dataclass
class TexWriter(Writer):
    levels: tuple[str, str] = ("chapter", "section")

    def words(self, words: str) -> str:
        # An address or a long run of signs has no hyphens to break at.
        parts = re.split(r"(\S{30,})", words)
        return "".join(
            r"\allowbreak{}".join(map(escaped, part)) if place % 2 else escaped(part)
            for place, part in enumerate(parts)
        )

    def code(self, words: str) -> str:
        return rf"\texttt{{{self.words(words)}}}"

    def link(self, place: Place) -> str:
        kind = "Section" if place.kind == "Chapter" and self.levels[0] == "section" else place.kind
        return rf"{kind}~\ref{{symact:{place.key}}}"

    def math(self, latex: str) -> str:
        return f"${latex}$"

    def in_math(self, part: str | Place) -> str:
        return (
            rf"\text{{\small{{}}{self.link(part) if isinstance(part, Place) else escaped(part)}}}"
        )

    def alignment(self, rows: list[str]) -> str:
        # A page may end between boxes, but not inside one. A link stays with its reason.
        groups: list[list[str]] = [[]]
        for row in rows:
            goes_on = row.startswith(r" &\qquad")
            groups += [[]] if len(groups[-1]) >= (2 * _BOX_ROWS if goes_on else _BOX_ROWS) else []
            groups[-1].append(row)
        boxes = map(" \\\\\n".join, groups)
        return "\n".join(
            f"\\[\\symactfit{{$\\displaystyle\\begin{{aligned}}\n{box}\n\\end{{aligned}}$}}\\]"
            for box in boxes
        )

    def _label(self, part: Sheet | Block) -> str:
        return rf"\label{{symact:{self.numbering.of(part).key}}}"

    def _title(self, title: Prose) -> str:
        """PDF bookmarks take no formulas."""
        shown = self.prose(title)
        plain = re.sub(
            r"[^\w ,.:()-]|_", "", "".join(part for part in title if isinstance(part, str))
        )
        return shown if shown == plain else rf"\texorpdfstring{{{shown}}}{{{plain}}}"

    def _flow(self, pieces: Sequence[Piece]) -> str:
        """A display belongs to the paragraph around it."""
        found, previous = "", None
        for piece, shown in zip(pieces, self.pieces(pieces), strict=True):
            both_prose = previous is not None and not any(
                isinstance(p, Lines) for p in (piece, previous)
            )
            opening = "\\leavevmode\n" if previous is None and isinstance(piece, Lines) else ""
            found, previous = found + "\n" * (1 + both_prose) + opening + shown, piece
        return found.strip()

    def block(self, block: Block) -> str:
        if isinstance(block, Paragraph):
            return self._flow(block.pieces)
        if isinstance(block, Heading):
            return rf"\{self.levels[1]}{{{self._title(block.title)}}}{self._label(block)}"
        if isinstance(block, Statement):
            return self._statement(block)
        return self._table(block) if isinstance(block, Table) else self._figure(block)

    def _statement(self, block: Statement) -> str:
        title = f"[{{{self.prose(block.title)}}}]" if block.title else ""
        name = f"symact{block.kind}"
        mark = [rf"\par\nopagebreak\noindent\textit{{{self.words(block.mark)}}}"] * bool(block.mark)
        found = _environment(name, f"{title}{self._label(block)}", self._flow(block.body), *mark)
        if not block.sequel or (block.kind == "Exercise" and not self.solutions):
            return found
        flow = self._flow(block.sequel)
        opening = rf"\par\noindent\textit{{{block.sequel_name}.}}\nopagebreak\ "
        return f"{found}\n{opening}{flow}{_GAP}"

    def _table(self, table: Table) -> str:
        columns = "".join("r" if numeric else "l" for numeric in table.numeric)
        head = "\\toprule\n" + " & ".join(map(self.prose, table.headings)) + " \\\\\n\\midrule"
        rows = "\n".join(
            "{}"
            + " & ".join(
                self.math(self.printer().number(cell)) if numeric else self.words(cell)
                for cell, numeric in zip(row, table.numeric, strict=True)
            )
            + r" \\"
            for row in table.rows
        )
        caption = rf"\caption[]{{{self.prose(table.caption)}}}{self._label(table)}"
        if len(table.rows) > _PAGE_ROWS:
            heads = f"{caption} \\\\\n{head}\n\\endfirsthead\n{head}\n\\endhead"
            return _environment("longtable", f"{{{columns}}}", heads, rows, r"\bottomrule")
        grid = _environment("tabular", f"{{{columns}}}", head, rows, r"\bottomrule")
        return (
            f"\\begin{{table}}[htbp]\n\\centering\n{caption}\n\\symactfit{{{grid}}}\n\\end{{table}}"
        )

    def _figure(self, figure: Figure) -> str:
        picture = r"\fbox{This figure needs the extra \texttt{plot} of symact.}"
        if figure.shown.tikz:
            picture = figure.shown.tikz
        elif figure.shown.file:
            path = f"{self.folder}{self.numbering.of(figure).key}.pdf"
            picture = rf"\includegraphics[width=0.75\linewidth]{{{path}}}"
        caption = rf"\caption[]{{{self.prose(figure.caption)}}}{self._label(figure)}"
        return f"\\begin{{figure}}[htbp]\n\\centering\n{picture}\n{caption}\n\\end{{figure}}"

    def _unnumbered(self, title: str, level: str) -> str:
        entry = rf"\addcontentsline{{toc}}{{{level}}}{{{title}}}"
        return rf"\{level}*{{{title}}}{entry}"

    def chapter(self, sheet: Sheet, headed: bool = True) -> str:
        title, level = self._title(sheet.title), self.levels[0]
        heading = rf"\{level}{{{title}}}{self._label(sheet)}"
        heading = heading if sheet.numbered else self._unnumbered(title, level)
        return "\n\n".join([heading] * headed + list(map(self.block, sheet.blocks))) + "\n"

    def index(self, sheets: Sequence[Sheet], level: str) -> str:
        rows = [
            rf"{self.prose(entry.symbol)} & {self.prose(entry.meaning)} & {self.link(place)} \\"
            for entry, place in self.numbering.index(sheets)
        ]
        columns = r"{@{}p{0.24\linewidth}p{0.54\linewidth}l@{}}"
        table = _environment("longtable", columns, *rows)
        spaced = rf"{{\renewcommand{{\arraystretch}}{{1.25}}{table}}}"
        return f"{self._unnumbered(INDEX_TITLE, level)}\n{spaced}\n" if rows else ""

    def preamble(self, within: str) -> str:
        packages = "".join(f"\\usepackage{{{name}}}\n" for name in self.printer.packages)
        return _PREAMBLE.replace("WITHIN", f"[{within}]" if within else "") + packages

    def document(self, sheets: Sequence[Sheet], title: str | None) -> str:
        """With a `title` a book, and without one a handout of one chapter."""
        first, is_book = sheets[0], title is not None
        name = self.prose(first.title) if title is None else self.words(title)
        opening = [
            BANNER,
            rf"\documentclass[11pt,a4paper]{{{'report' if is_book else 'article'}}}",
            _DOCUMENT + self.preamble("chapter" * is_book) + _LAST,
            rf"\title{{{name}}}\date{{}}",
            rf"\author{{\parbox{{0.8\textwidth}}{{\centering {self.prose(first.author)}}}}}",
            "\\begin{document}\n\\maketitle"
            + r"\vspace{-4em}" * (not is_book and not first.author),
            r"\tableofcontents"
            if is_book
            else rf"\makeatletter\def\@currentlabel{{1}}\makeatother{self._label(first)}",
        ]
        body = (self.chapter(sheet, headed=is_book) for sheet in sheets)
        index = self.index(sheets, self.levels[not is_book])
        return "\n".join([*opening, "", *body, index, "\\end{document}\n"])
