"""The letter, accent and scripts of one symbol, and the meanings that symbols share."""

import re
from dataclasses import replace
from typing import Any

from sympy import Expr, S, oo

from symact.formats.latex.causes import Cause
from symact.formats.latex.layout.boxes import Box, Row, shown, split, unknown, within
from symact.formats.latex.layout.tokens import Unread
from symact.formats.latex.reading.subscripts import Read, Subscript, subscript
from symact.syntax.mathematics import power

_ACCENTS = {r"\bar": "bar", r"\ddot": "dots", r"\mathring": "ring"}
LETTER_WIDTH = 9  # in 18ths of a quad


class Parts:
    """The parts of one symbol. Reading a part removes it, and none may be left over."""

    def __init__(self, box: Box, brackets: Box | None, read: Read, read_age: Read) -> None:
        self.box, self.brackets, self.read, self.read_age = box, brackets, read, read_age
        self.sub, self.sup, self.left_sub, self.left_sup = box.scripts
        self.used_brackets, self.trend = False, None
        self.at: Row = ()  # the rate
        if box.text == "(" and len(box.rows[0]) == 2 and box.rows[0][1].is_bare:
            self.trend, box = box.rows[0]
        self.letter, self.accent = letter_of(box)
        if len(parts := split(self.sub, "@")) == 2:
            self.sub, self.at = parts
        elif self.letter in ("a", "s"):
            self.sub, self.at = _term_and_rate(self.sub)

    def take(self, part: str) -> Any:
        found = getattr(self, part)
        setattr(self, part, ())
        return found

    def refuse(self, what: str = "is no standard symbol", cause: Cause = Cause.SYMBOL) -> Unread:
        return unknown(self.box, what, cause)

    def ambiguous(self, what: str) -> Unread:
        return unknown(self.box, what, Cause.AMBIGUOUS)

    def finish(self, value: Expr) -> Expr:
        if self.sup and self._is_power():
            value = power(value, self.read(self.take("sup")))
        if any(
            (self.sub, self.sup, self.left_sub, self.left_sup, self.at, self.accent, self.trend)
        ):
            raise self.refuse()
        return value

    def _is_power(self) -> bool:
        """Other superscripts name states, causes and tables."""
        exponent = shown(self.sup)
        if self.letter == "p" and re.fullmatch(r"(1-)?[tsun]|1/[2-9m]|\\frac\{1\}\{.\}", exponent):
            return True
        displaced_one = self.letter in ("A", "P", "V", "q")  # scanners make a dash of its offset
        return bool(re.fullmatch("[2-9]", exponent)) or (exponent == "-1" and not displaced_one)

    def mark(self, *spellings: str) -> bool:
        """Take the superscript's first or last box, if it is spelled so."""
        for at in (0, -1):
            if self.sup and str(self.sup[at]) in spellings:
                self.sup = self.sup[1:] if at == 0 else self.sup[:-1]
                return True
        return False

    def optional(self, part: str, key: str) -> dict[str, Expr]:
        return {key: self.read(row)} if (row := self.take(part)) else {}

    def rate(self) -> dict[str, Expr]:
        return self.optional("at", "rate")

    def interest(self) -> dict[str, Expr]:
        if not re.fullmatch("[0-9]*|[jk]", shown(self.left_sup)):
            raise self.refuse("has a left superscript that is no moment")
        return self.optional("left_sup", "moment") | self.rate()

    def frequency(self) -> Expr:
        """oo under a bar, and m for the superscript (m)."""
        if self.accent == "bar":
            self.accent = ""
            return oo
        if not self.sup or self.sup[-1].text != "(" or not self.sup[-1].is_bare:
            return S.One
        inside, self.sup = self.sup[-1].rows[0], self.sup[:-1]
        is_count = re.fullmatch(r"[1-9][0-9]*|[mkhnpr]|\\infty|[0-9+]*m[0-9+]*", shown(inside))
        if not is_count or (shown(inside) == "1" and self.letter == "A"):
            raise self.refuse("has a superscript that is no number of payments a year")
        return self.read(inside)

    def deferral(self) -> dict[str, Expr]:
        parts = split(self.left_sub, "|")
        if len(parts) != 2:
            return {}
        self.left_sub = parts[1]
        return {"defer": self.read(parts[0])}

    def statuses(self) -> Subscript:
        if not self.sub:
            raise self.refuse("lacks a subscript")
        return subscript(self.take("sub"), self.read_age)

    def unmarked(self) -> Subscript:
        if (found := self.statuses()).numeral:
            raise self.refuse()
        return found

    def marked(self) -> Subscript:
        """A numeral typed as a superscript marks the member over which it stands."""
        first = split(self.sub, ":")[0]
        found, numeral = self.statuses(), self.sup[0] if self.sup else Box("")
        is_pair = len(found.lives) == 2
        if found.numeral or str(numeral) not in ("1", "2") or (numeral.text == "2" and not is_pair):
            return found
        self.sup = self.sup[1:]
        if numeral.text == "2" and self.letter != "q":
            raise self.ambiguous("could be a square, or be paid on the second death")
        if is_pair and found.has_term:
            raise self.ambiguous("has a numeral that could mark one life or both")
        width = LETTER_WIDTH * (1 if len(first) == len(found.lives) else len(shown(first)))
        if 3 < numeral.gap < width:
            raise self.ambiguous("has a numeral that could mark either part of the subscript")
        return replace(found, numeral=int(numeral.text), marked=int(numeral.gap > 3))

    def arguments(self) -> list[Expr]:
        if self.brackets is None or not self.brackets.is_bare:
            raise self.refuse()
        self.used_brackets = True
        return [self.read(part) for part in split(self.brackets.rows[0], ",")]

    def has_duration(self) -> bool:
        """Whether the brackets that follow hold a duration, and are no factor."""
        inside = self.brackets.rows[0] if self.brackets else ()
        if not inside or any(
            box.sub or box.text in ("i", "v", r"\delta") for box in within(inside)
        ):
            return False
        if len(inside) > 1 and not re.fullmatch(r"[tsunkhj0-9+]+", shown(inside)):
            raise self.ambiguous("is followed by brackets that could be an argument or a factor")
        return True


def letter_of(box: Box) -> tuple[str, str]:
    if box.text in _ACCENTS and len(box.rows[0]) == 1 and box.rows[0][0].is_bare:
        return box.rows[0][0].text, _ACCENTS[box.text]
    return box.text, ""


def _term_and_rate(sub: Row) -> tuple[Row, Row]:
    """The rate of an annuity certain may follow its angle."""
    if sub[1:2] == (Box("|"),) and sub[0].text == r"\bar" and sub[0].is_bare:
        term, rate = replace(sub[0], text=r"\angl"), sub[2:]
    else:
        term, rate = (sub[0], sub[1:]) if sub else (Box(""), ())
    is_rate = re.fullmatch(r"i|0?\.[0-9]+|[0-9.]+\\%", shown(rate))
    return ((term,), rate) if term.text == r"\angl" and is_rate else (sub, ())
