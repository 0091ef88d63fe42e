"""Markdown without its code, and with each heading on one line that starts with #."""

import re
from functools import cache

from markdown_it import MarkdownIt
from markdown_it.rules_block import StateBlock
from markdown_it.token import Token

_OPENER = re.compile(r"\$\$|\\\[|\\begin\{([A-Za-z*]+)\}")
_LONGEST_DISPLAY = 200  # lines
_MORE_PROSE = re.compile(
    r"\{(note|tip|admonition|important|warning|prf:|exercise|solution|=(la)?tex)"
)
# Pandoc and MkDocs indent the content of these, which CommonMark does not know.
_HOLDS_PROSE = re.compile(r"\s*(\\?\(?(\w|[ivx]+|@\w*|#)\\?[.)]\s|!!!|\?\?\?|:\s|\[\^\w+\]:|<\w)")


def _display(state: StateBlock, first: int, last: int, silent: bool) -> bool:
    """In a display, an indented line is no code, and a line of = underlines no heading."""
    line = state.src[state.bMarks[first] + state.tShift[first] : state.eMarks[first]]
    opener = _OPENER.match(line)
    if opener is None or state.is_code_block(first):
        return False
    closer = rf"\end{{{opener[1]}}}" if opener[1] else {"$$": "$$", r"\[": r"\]"}[opener[0]]
    for number in range(first, min(last, first + _LONGEST_DISPLAY)):
        line = (
            line[2:] if number == first else state.src[state.bMarks[number] : state.eMarks[number]]
        )
        if closer in line:
            state.line = state.line if silent else number + 1
            return True
        if line.lstrip().startswith(("```", "~~~")) or (closer == "$$" and state.isEmpty(number)):
            break
    return False


@cache
def _parser() -> MarkdownIt:
    parser = MarkdownIt("commonmark", {"html": False}).disable(["inline", "reference"])
    parser.block.ruler.after("fence", "display", _display, {"alt": ["paragraph"]})
    return parser


def without_code(text: str) -> str:
    lines = text.split("\n")
    if front := re.match(r"---[ \t]*\n\w[\w-]*:.*?\n(---|\.\.\.)[ \t]*$", text, re.DOTALL | re.M):
        size = front[0].count("\n") + 1
        lines[:size] = [""] * size
    _unfence_prose(lines)
    tokens = _parser().parse("\n".join(lines))
    lines = [re.sub(r"^(?: {0,3}>(?= |$))+", "", line) for line in lines]
    for token, following in zip(tokens, [*tokens[1:], *tokens[:1]], strict=True):
        first, last = token.map or (0, 0)
        if token.type == "fence":
            lines[first:last] = _fenced(token, lines[first:last])
        elif token.type == "code_block" and not _continues_prose(lines, first):
            lines[first:last] = [""] * (last - first)
        elif (
            token.type == "heading_open" and token.markup in "-=" and "$$" not in following.content
        ):
            lines[first], lines[last - 1] = f"{'#' * int(token.tag[1])} {lines[first]}", ""
    return "\n".join(lines)


def _unfence_prose(lines: list[str]) -> None:
    """In MyST, a fence may hold more Markdown."""
    opened: list[tuple[str, bool]] = []
    for number, line in enumerate(lines):
        if not (fence := re.match(r"\s*(`{3,}|~{3,})\s*([^`]*)$", line)):
            continue
        if opened and fence[1].startswith(opened[-1][0]) and not fence[2].strip():
            lines[number] = "" if opened.pop()[1] else line
        elif not opened or opened[-1][1]:
            opened.append((fence[1], bool(_MORE_PROSE.match(fence[2]))))
            lines[number] = f"::: {fence[2]}" if opened[-1][1] else line


def _fenced(token: Token, lines: list[str]) -> list[str]:
    if token.info.strip() not in ("math", "{math}") or len(lines) < 2:
        return [""] * len(lines)
    return [r"\[", *("\f" if re.match(r"\s*:\w+:", each) else each for each in lines[1:-1]), r"\]"]


def _continues_prose(lines: list[str], first: int) -> bool:
    """Whether the paragraph above an indented block is an item that the block belongs to."""
    above = first - 1
    while above >= 0 and first - above < 200 and (not lines[above][:4].strip()):
        above -= 1
    while above > 0 and first - above < 200 and lines[above - 1].strip():
        if _HOLDS_PROSE.match(lines[above]):
            return True
        above -= 1
    return above >= 0 and bool(_HOLDS_PROSE.match(lines[above]))
