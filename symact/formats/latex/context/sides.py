"""One side of a link, in each way that it can be read at its place."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from sympy import Expr, S

from symact.formats.latex.causes import Cause, Doubt
from symact.formats.latex.judging import doubts
from symact.formats.latex.layout.boxes import Box, Row, shown, within
from symact.formats.latex.layout.grammar import layout
from symact.formats.latex.layout.tokens import GAPS, Token, Unread
from symact.formats.latex.reading.formulas import refusals
from symact.formats.latex.reading.reader import Reader
from symact.formats.latex.reading.scope import Choice, Trace

_MONEY = re.compile(
    r'\\\$|[£€]|\\(pounds|euro|texteuro)|"(R\\\$|EUR|USD|CHF|GBP|(?i:euros?|dollars))'
)
_YEARS = re.compile(r'"(years?|ans|a[nñ]os|Jahre)')


@dataclass(frozen=True)
class Side:
    """`value` is None if it is unread, for the reason `problem`."""

    row: Row
    value: Expr | None
    trace: Trace
    problem: Doubt | None = None

    @property
    def doubt(self) -> Doubt | None:
        """Why its reading is too uncertain to refute."""
        for guess in self.trace.guesses:
            return Doubt(f"it does not hold with {guess.reason}, which is a guess", guess.cause)
        for each in (d for d in self.trace.definitions if not d.is_firm):
            return Doubt(f"{each.title} may no longer mean what it was defined as", Cause.SYMBOL)
        return None

    @property
    def unit(self) -> Expr:
        """That of the last digit, if the side is one numeral, perhaps times a power of 10."""
        found = re.fullmatch(
            r"-?[0-9]*\.?([0-9]*)(\\%)?(?:\\cdot10\^\{(-?[0-9]{1,2})\})?", shown(self.row)
        )
        if not found or not self.row:
            return S.Zero
        places = len(found[1]) if "." in found[0] else 0
        return S(10) ** (int(found[3] or 0) - places - 2 * bool(found[2]))


Pair = tuple[Side, Side]


def values(pair: Pair) -> tuple[Expr, Expr]:
    assert pair[0].value is not None and pair[1].value is not None
    return pair[0].value, pair[1].value


def both(pair: Pair, reader: Reader) -> Pair | None:
    """Read again, if both sides can be."""
    left = read(pair[0].row, reader)
    right = left if left.value is None else read(pair[1].row, reader)
    return None if right.value is None else (left, right)


def row_of(tokens: list[Token]) -> Row | Doubt:
    return _row(tuple(Token(token.text, 0, 0, token.spaced) for token in tokens))


@lru_cache(maxsize=4096)
def _row(tokens: tuple[Token, ...]) -> Row | Doubt:
    try:
        with refusals():
            return _without_units(_without_label(layout(list(tokens))))
    except Unread as error:
        return Doubt(str(error), error.cause)


def _without_label(row: Row) -> Row:
    """(2), (ii) or (b) before a space numbers the line, and is no factor."""
    if len(row) == 1 and re.fullmatch(r"\(\d\d?(\.\d+)?\)", str(row[0])):
        raise Unread(f"{row[0]} could be the number of a formula", cause=Cause.AMBIGUOUS)
    label = str(row[0]) if len(row) > 1 and row[1].gap > GAPS[r"\,"] else ""
    if re.fullmatch(r"\(([div]|\d\d+)\)", label):
        raise Unread(f"{label} could be a label or a factor", cause=Cause.AMBIGUOUS)
    if (
        len(row) > 1
        and row[-1].gap > GAPS[r"\,"]
        and re.fullmatch(r"\(\d+(\.\d\d?)?\)", str(row[-1]))
    ):
        raise Unread(f"{row[-1]} could be a label or a factor", cause=Cause.AMBIGUOUS)
    return row[1:] if re.fullmatch(r"\((\d|[abc]|[iv]+)\)", label) else row


def _without_units(row: Row) -> Row:
    """A currency beside a numeral is its unit."""
    padded = (Box(""), *row, Box(""))
    return tuple(
        box
        for before, box, after in zip(padded, row, padded[2:], strict=False)
        if not (
            box.is_bare and _MONEY.fullmatch(box.text) and (before.is_number or after.is_number)
        )
        and not (len(row) == 2 and before.is_number and _YEARS.fullmatch(box.text))
    )


def read(row: Row | Doubt, reader: Reader) -> Side:
    if isinstance(row, Doubt):
        return Side((), None, Trace(), row)
    reader = replace(reader, trace=Trace(), in_statistic=_has_lifetime(row))
    try:
        with refusals():
            value = reader.formula(row)
    except Unread as error:
        return Side(row, None, reader.trace, Doubt(str(error), error.cause))
    if problem := doubts.foreign(value):
        return Side(row, None, reader.trace, problem)
    return Side(row, value, reader.trace)


def anyhow(side: Side, reader: Reader) -> Side:
    """With each symbol that is not read as an unspecified number or function."""
    return (
        read(side.row, replace(reader, choices=reader.choices | {Choice.OPAQUE}))
        if side.row
        else side
    )


def _has_lifetime(row: Row) -> bool:
    """T is a lifetime, and no column of the life table, beside K, in a script or of two lives."""
    for box in within(row):
        is_bracket = box.text in (r"\cases", r"\lfloor", r"\lceil", r"\angl", r"\bar")
        inner = (*box.sup, *box.sub, *(b for part in box.rows if is_bracket for b in part))
        if any(each.text in ("T", "K") for each in within(inner)) and box.text not in tuple("SFfs"):
            return True
        if (box.text == "K" and box.sub) or (
            box.text == "T" and {"x", "y"} <= {b.text for b in within(box.sub)}
        ):
            return True
    return any(box.text == "T" for box in row) and any(
        box.text in (r"\wedge", r"\min") for box in row
    )
