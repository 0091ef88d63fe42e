"""Finding the formulas, macros, hints and included files of a document."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

from symact.errors import LimitError, SymactError
from symact.formats.decoding import lines_of, opened
from symact.formats.latex.causes import Cause, Doubt
from symact.formats.latex.documents.joining import joined
from symact.formats.latex.documents.markup import pages
from symact.formats.latex.documents.pages import HINT, Formula, Hint, Item, Page
from symact.formats.latex.documents.prose import with_prose
from symact.formats.latex.layout.macros import DEFINERS, MAX_EXPANSION, Macro, definition, expanded
from symact.formats.latex.layout.tokens import MAX_LATEX_LENGTH, Endless, Token, Unread, scan

MAX_DOCUMENT_BYTES = 50_000_000
MAX_INCLUDES = 30  # files inside one another
MAX_DEFINITION = 2000  # characters in the definition of a macro
MAX_WASTE = 1_000_000  # characters and tokens spent on formulas and macros that never end

_DISPLAYS = "equation|align|alignat|flalign|gather|multline|eqnarray|displaymath|math|dmath"
_MARKS = re.compile(
    rf"""(?P<hint>{HINT}[^{HINT}]*{HINT}) | (?P<definer>{DEFINERS})(?![A-Za-z])
      | \\(?P<command>input|include|subfile|usepackage)\b\s*
            (?:\{{(?P<braced>[^{{}}\n]{{1,500}})\}} | (?P<bare>[\w./-]{{1,500}}))
      | (?P<opener>\$\$|\$|\\\[|\\\(|\\begin\{{(?:{_DISPLAYS}|IEEEeqnarray)\*?\}})
      | \\[A-Za-z]+ | \\.""",
    re.VERBOSE | re.DOTALL,
)
_CLOSERS = {"$$": "$$", "$": "$", r"\[": r"\]", r"\(": r"\)"}


def text_of(name: str) -> str:
    with opened(name, MAX_DOCUMENT_BYTES) as file:
        return "\n".join(lines_of(file, name))


class Document:
    """The formulas, hints and prose of a text and of the files that it includes, in order.

    `consulted` holds each file that was looked for, with its text if it was read.
    """

    def __init__(self, text: str, kind: str, name: str, follows: bool = True) -> None:
        self.name, self.kind, self.folder, self.follows = name, kind, Path(name).parent, follows
        self.macros: dict[str, Macro] = {}
        self.seen: set[Path] = set()
        self.consulted: dict[str, str | None] = {}
        self.waste = 0
        self.items = list(self._file(text, name, ()))

    def _file(self, text: str, name: str, outer: tuple[Path, ...]) -> Iterator[Item]:
        self.seen.add(path := Path(name).resolve())
        for page in pages(text, self.kind, name):
            formulas: list[Formula] = []
            placed: list[tuple[int, Item]] = []
            for place, item in self._page(page, (*outer, path)):
                if isinstance(item, Formula) and item.page is page:
                    formulas += [item] if item.tokens or item.problem else []
                else:
                    placed.append((place, item))
            formulas = joined(formulas)
            placed = _hints_first(page, placed, formulas)
            placed += [(item.start, item) for item in with_prose(page, formulas)]
            yield from (item for _, item in sorted(placed, key=lambda pair: pair[0]))

    def _page(self, page: Page, files: tuple[Path, ...]) -> Iterator[tuple[int, Item]]:
        place = 0
        while mark := _MARKS.search(page.text, place):
            place = mark.end()
            if mark["hint"]:
                yield mark.start(), Hint(page, mark.start(), mark["hint"].strip(HINT))
            elif mark["definer"]:
                place = self._define(page.text, mark)
            elif mark["command"] and self.kind == "latex":
                yield from ((mark.start(), item) for item in self._included(page, mark, files))
            elif closer := _closer(mark["opener"] or self._meaning(mark.group())):
                found = self._formula(page, mark, closer)
                place = found.end if found else place
                yield from ((mark.start(), item) for item in _with_hints(found)) if found else ()

    def _spend(self, waste: int) -> None:
        self.waste += waste
        if self.waste > MAX_WASTE:
            raise LimitError(f"{self.name} has too many formulas or macros that never end")

    def _meaning(self, command: str) -> str:
        """Authors shorten \\begin{equation} to a macro."""
        return self.macros[command].body.strip() if command in self.macros else ""

    def _define(self, text: str, mark: re.Match[str]) -> int:
        for size in (200, MAX_DEFINITION):
            end = min(len(text), mark.start() + size)
            stack = scan(text, mark.start(), end)[::-1]
            try:
                self.macros |= definition(stack)
            except Unread:
                self._spend(size)
                continue
            return stack[-1].place if stack else end
        return mark.end()

    def _included(self, page: Page, mark: re.Match[str], files: tuple[Path, ...]) -> Iterator[Item]:
        name, is_package = (mark["braced"] or mark["bare"]).strip(), mark["command"] == "usepackage"
        names = [f"{name}.sty"] if is_package else [f"{name}.tex", name]
        paths = [
            folder / each for folder in (self.folder, Path(page.file).parent) for each in names
        ]
        try:
            path = self._choose(paths, files)
            if path.resolve() not in self.seen:
                self.consulted[str(path)] = text = text_of(os.path.normpath(path))
                yield from self._file(text, os.path.normpath(path), files)
        except SymactError as error:
            if not is_package:
                problem = Doubt(f"{mark.group()} is not followed: {error}", Cause.FILE)
                yield Formula(page, *mark.span(), [], problem=problem)

    def _choose(self, paths: list[Path], files: tuple[Path, ...]) -> Path:
        if not self.follows:
            raise SymactError("only the text itself is read")
        home = os.path.realpath(self.folder)
        inside = [path for path in paths if Path(os.path.realpath(path)).is_relative_to(home)]
        self.consulted = dict.fromkeys(map(str, inside)) | self.consulted
        path = next((path for path in inside if os.path.isfile(path)), None)
        if path is None:
            is_missing = len(inside) == len(paths)
            raise SymactError(
                "no such file" if is_missing else "it is outside the document's folder"
            )
        if path.resolve() in files:
            raise SymactError("the file includes itself")
        if len(files) >= MAX_INCLUDES:
            raise SymactError(f"files may include one another {MAX_INCLUDES} deep at most")
        return path

    def _formula(self, page: Page, mark: re.Match[str], closer: str) -> Formula | None:
        is_inline = closer in ("$", r"\)")
        if closer == r"\)" and self.kind != "latex" and _LABEL.match(page.text, mark.end()):
            return None
        end = self._end(page.text, mark.end(), closer)
        if closer == "$" and self.kind != "latex" and _is_money(page.text, mark.end(), end):
            return None
        if end is None and closer == r"\)" and self.kind != "latex":
            return None
        if end is None:
            reason = f"{mark.group()} is not closed by {closer} in its paragraph"
            problem = Doubt(reason, Cause.SYNTAX)
            return Formula(page, *mark.span(), [], problem=problem)
        try:
            tokens = self._tokens(page.text, mark.end(), end.start())
        except Unread as error:
            self._spend(MAX_EXPANSION if isinstance(error, Endless) else 0)
            return Formula(
                page, mark.start(), end.end(), [], problem=Doubt(str(error), error.cause)
            )
        if re.search("alignat|IEEE", closer) and tokens and tokens[0].text == "{":
            tokens = tokens[[token.text for token in tokens].index("}") + 1 :]
        return Formula(page, mark.start(), end.end(), tokens, is_inline)

    def _end(self, text: str, start: int, closer: str) -> re.Match[str] | None:
        depth = 0
        for found in _ENDS.finditer(text, start, start + MAX_LATEX_LENGTH):
            sign = found.group()
            depth += (sign == "{") - (sign == "}")
            if (
                closer == "$"
                and sign == "$"
                and (depth <= 0 or not _is_in_text(text, start, found))
            ):
                return found
            if closer == "$$" and sign == "$" and (both := _DOLLARS.match(text, found.start())):
                return both
            if closer != "$" and closer in (sign, self._meaning(sign)):
                return found
            if sign.isspace() and (self.kind == "latex" or closer in ("$", "$$", r"\)")):
                return None
            if sign == r"\(" and closer == r"\)":
                return None
        self._spend(min(MAX_LATEX_LENGTH, len(text) - start))
        return None

    def _tokens(self, text: str, start: int, end: int) -> list[Token]:
        stack, tokens = scan(text, start, end)[::-1], []
        while stack:
            if re.fullmatch(DEFINERS, stack[-1].text):
                self.macros |= definition(stack)
            else:
                tokens.append(stack.pop())
        return expanded(tokens, self.macros)


_ENDS = re.compile(r"\\end\{[A-Za-z*]+\}|\\[A-Za-z]+|\\.|[${}]|\n[ \t]*\n")
_LABEL = re.compile(r"\w{1,5}\)")  # Pandoc writes the label (i) as \(i)
_DOLLARS = re.compile(r"\$\$")


def _closer(opener: str) -> str:
    environment = re.fullmatch(rf"\\begin(\{{(?:{_DISPLAYS}|IEEEeqnarray)\*?\}})", opener)
    return rf"\end{environment[1]}" if environment else _CLOSERS.get(opener, "")


def _is_in_text(text: str, start: int, dollar: re.Match[str]) -> bool:
    before = text[max(start, dollar.start() - 200) : dollar.start()]
    return bool(re.search(r"\\(?:text|mbox)\{[^}]*$", before))


def _is_money(text: str, start: int, end: re.Match[str] | None) -> bool:
    """Whether a $ in Markdown opens no formula, as in "$5 or $10"."""
    if end is None:
        return True
    inside = text[start : end.start()]
    is_lopsided = inside[-1:].isspace() and not inside[:1].isspace()
    is_prose = bool(re.match(r"\s?[0-9][0-9,.]*\s+[A-Za-z]{2}", inside))
    return (
        is_prose
        or text[end.end() : end.end() + 1].isdigit()
        or (is_lopsided and inside[0].isdigit())
    )


def _hints_first(
    page: Page, placed: list[tuple[int, Item]], formulas: list[Formula]
) -> list[tuple[int, Item]]:
    """A hint at the end of a line is about that line."""
    starts = {page.line(formula.end): formula.start for formula in reversed(formulas)}
    return [
        (min(place, starts.get(page.line(place), place)) if isinstance(item, Hint) else place, item)
        for place, item in placed
    ]


def _with_hints(formula: Formula) -> Iterator[Formula | Hint]:
    inside = formula.page.text[formula.start : formula.end]
    for hint in re.finditer(f"{HINT}([^{HINT}]*){HINT}", inside):
        yield Hint(formula.page, formula.start + hint.start(), hint[1])
    yield formula
