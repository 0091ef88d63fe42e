"""The grammar of mathematical LaTeX. It finds the layout; meaning comes later."""

from collections.abc import Iterator
from functools import cache
from typing import Any

import lark
from lark.lexer import Lexer

from symact.formats.latex.layout.boxes import Box, Row, arranged
from symact.formats.latex.layout.tokens import (
    BRACKETS,
    CLOSERS,
    MAX_BRACES,
    Token,
    Unread,
    depth_change,
)

_GRAMMAR = """
row: item*

?item: argument
     | SCRIPT argument           -> command
     | OPEN row CLOSE            -> fence
     | CASES row END_CASES       -> cases

?argument: SIGN                  -> command
     | BEGIN row END             -> group
     | UNARY argument            -> command
     | BINARY argument argument  -> command

%declare SIGN SCRIPT OPEN CLOSE BEGIN END UNARY BINARY CASES END_CASES
"""
_TERMINALS = {
    "_": "SCRIPT",
    "^": "SCRIPT",
    "{": "BEGIN",
    "}": "END",
    **dict.fromkeys(BRACKETS, "OPEN"),
    **dict.fromkeys(CLOSERS, "CLOSE"),
    **dict.fromkeys([r"\bar", r"\ddot", r"\mathring", r"\angl", r"\mathbb"], "UNARY"),
    **dict.fromkeys([r"\dot", r"\tilde", r"\hat", r"\mathcal", r"\mathbf"], "UNARY"),
    **dict.fromkeys([r"\frac", r"\binom", r"\overset", r"\underset", r"\root"], "BINARY"),
    **dict.fromkeys((r"\begin{cases}", r"\begin{dcases}"), "CASES"),
    **dict.fromkeys((r"\end{cases}", r"\end{dcases}"), "END_CASES"),
}


class _Scanned(Lexer):
    """Macros are expanded on tokens, so the parser is handed tokens rather than text."""

    def __init__(self, configuration: Any) -> None:
        pass

    def lex(self, tokens: Any) -> Iterator[lark.Token]:  # type: ignore[override]
        depth = 0
        for token in tokens:
            depth += depth_change(token.text)
            if depth > MAX_BRACES:
                raise Unread(f"a formula may nest {MAX_BRACES} levels deep at most", token.place)
            yield lark.Token(_TERMINALS.get(token.text, "SIGN"), token)


def _box(token: Token, text: str, *rows: Row) -> Box:
    return Box(text, rows, place=token.place, spaced=token.spaced)


class _Layout(lark.Transformer[lark.Token, Row]):
    def row(self, items: list[Box]) -> Row:
        return tuple(items)

    def command(self, parts: list[Any]) -> Box:
        token, arguments = parts[0].value, parts[1:]
        rows = (box.rows[0] if box.text == "{" else (box,) for box in arguments)
        return _box(token, token.text, *rows)

    def group(self, parts: list[Any]) -> Box:
        return _box(parts[0].value, "{", parts[1])

    def cases(self, parts: list[Any]) -> Box:
        return _box(parts[0].value, r"\cases", parts[1])

    def fence(self, parts: list[Any]) -> Box:
        opening, closing = parts[0].value, parts[2].value
        if BRACKETS[opening.text] != closing.text:
            raise Unread(f"{opening.text} is closed by {closing.text}", closing.place)
        return _box(opening, opening.text, parts[1])


@cache
def _parser() -> lark.Lark:
    return lark.Lark(_GRAMMAR, start="row", parser="lalr", lexer=_Scanned, transformer=_Layout())


def layout(tokens: list[Token]) -> Row:
    """Boxes, each with its four scripts."""
    try:
        row: Any = _parser().parse(tokens)
    except lark.UnexpectedToken as error:
        if error.token.type == "$END":
            raise Unread("a bracket or an argument is left open", tokens[-1].end) from None
        found = error.token.value
        raise Unread(f"unexpected {found.text}", found.place) from None
    return arranged(row)
