"""The conditions on variables that stand in a formula, or in the prose close to it."""

import re
from functools import lru_cache

from sympy import Basic, Expr, Ge, Rel

from symact.formats.latex.causes import Doubt
from symact.formats.latex.context import sides
from symact.formats.latex.documents.pages import Formula
from symact.formats.latex.documents.statements import Statement, statements
from symact.formats.latex.judging import doubts
from symact.formats.latex.layout.boxes import Row, shown, split
from symact.formats.latex.layout.tokens import Token
from symact.formats.latex.reading.reader import Reader
from symact.notation.claims import Claim
from symact.notation.conditions import whole

NEARBY = 300  # characters of prose on either side of a formula that may qualify it
RELATIONS = {"=": "==", "<": "<", "<=": "<=", ">": ">", ">=": ">="}
Classified = list[tuple[Statement, list[Basic] | None]]


def classified(tokens: list[Token], reader: Reader) -> Classified:
    """Each statement, with its relations if they are all about plain variables."""
    found = statements(tokens)
    return [(each, _conditions(each, found[n + 1 : n + 2], reader)) for n, each in enumerate(found)]


def _has_symbol(row: Row) -> bool:
    return any(box.sub and not shown(box.sub).isdigit() for box in row)


def _plain(row: Row, reader: Reader) -> Expr | None:
    return _read(row, tuple(reader.names.items()), reader.functions)


@lru_cache(maxsize=4096)
def _read(row: Row, names: tuple[tuple[str, Expr], ...], functions: frozenset[str]) -> Expr | None:
    return sides.read(row, Reader(dict(names), functions)).value


def _conditions(
    statement: Statement, following: list[Statement], reader: Reader
) -> list[Basic] | None:
    signs = [RELATIONS.get(sign.text, sign.text) for sign in statement.signs]
    if signs == [r"\in"]:
        return _membership(statement, reader)
    if not signs or not set(signs) <= {*RELATIONS.values(), "!="}:
        return None
    rows = [sides.row_of(side) for side in statement.sides]
    if any(isinstance(row, Doubt) or _has_symbol(row) for row in rows):
        return None
    values = [None if isinstance(row, Doubt) else _plain(row, reader) for row in rows]
    known = [value for value in values if value is not None]
    if len(known) < len(values):
        return None
    links = list(zip(known, known[1:], signs, strict=False))
    links = [link for link in links if not (link[0].is_number and link[1].is_number)]
    if not links or not all(doubts.is_condition(Claim((a, b), (sign,))) for a, b, sign in links):
        return None
    if signs == ["=="] and following and following[0].before == " ," and not following[0].signs:
        return [Ge(*known, evaluate=False)]  # k = 1, 2, ...
    return [Rel(a, b, sign, evaluate=False) for a, b, sign in links]


def _membership(statement: Statement, reader: Reader) -> list[Basic] | None:
    """t in [0, 1], or k in N."""
    left, right = map(sides.row_of, statement.sides)
    if isinstance(left, Doubt) or isinstance(right, Doubt):
        return None
    variable = _plain(left, reader)
    if variable is None or not variable.is_Symbol or len(right) != 1:
        return None
    if re.match(r"\\mathbb\{[NZ]\}", shown(right)):
        return [whole(variable)]
    ends = split(right[0].rows[0], ",") if right[0].text in ("(", "[") else []
    values = [value for end in ends if (value := _plain(end, reader)) is not None]
    if len(values) != 2 or len(ends) != 2:
        return None
    sign = "<" if right[0].text == "(" else "<="
    return [
        Rel(values[0], variable, sign, evaluate=False),
        Rel(variable, values[1], sign, evaluate=False),
    ]


def nearby(formula: Formula, around: list[Formula], reader: Reader) -> tuple[Basic, ...]:
    close = [
        other.tokens
        for other in around
        if other.page is formula.page
        and max(other.start - formula.end, formula.start - other.end) < NEARBY
        and (other is formula or len(other.tokens) < 40)
    ]
    for found in re.finditer(r"\b([a-z0]) ?([<>]) ?([a-z01])\b", prose_around(formula)[0]):
        close.append([Token(text, 0, 0) for text in found.groups()])
    names = tuple(reader.names.items())
    stated = (c for tokens in close for c in _stated_in(tuple(tokens), names, reader.functions))
    return tuple(dict.fromkeys(stated))


@lru_cache(maxsize=64)
def _stated_in(
    tokens: tuple[Token, ...], names: tuple[tuple[str, Expr], ...], functions: frozenset[str]
) -> list[Basic]:
    parts = classified(list(tokens), Reader(dict(names), functions))
    return [c for _, conditions in parts for c in conditions or ()]


def prose_around(formula: Formula) -> tuple[str, str]:
    """The sentence that leads to a formula, and the rest of that sentence after it."""
    text = formula.page.text
    before = text[max(0, formula.start - NEARBY) : formula.start].rstrip()
    before = re.split(r"[a-z$)][.?!]\s+(?=[A-Z])|\n\s*\n|\$\$|\\\]|\\end\{", before)[-1]
    after = re.split(r"[.?!]\s|\n\s*\n|\$\$", text[formula.end : formula.end + NEARBY])[0]
    is_ended = formula.tokens and formula.tokens[-1].text == "."
    return before, "" if is_ended else after
