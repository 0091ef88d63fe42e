"""A formula as it stands on the page: a row of boxes, each with scripts on either side."""

import re
from collections.abc import Container, Iterator
from dataclasses import dataclass, field, replace
from typing import TypeAlias

from symact.formats.latex.causes import Cause
from symact.formats.latex.layout.tokens import BRACKETS, GAPS, Unread

Row: TypeAlias = tuple["Box", ...]

RELATIONS = ("=", "<", "<=", ">", ">=", "!=")
_OPERATORS = {*RELATIONS, "+", "-", "/", r"\cdot", ",", ":", "&", "\\\\"}
_ACCENTS = (r"\bar", r"\ddot", r"\mathring")
_WITH_LIMITS = (r"\sum", r"\prod", r"\int", r"\lim")
_BY_HAND = {r"\circ": r"\mathring", "o": r"\mathring", "..": r"\ddot", r"\cdot\cdot": r"\ddot"}


@dataclass(frozen=True)
class Box:
    text: str  # as in a token; a number is one box
    rows: tuple[Row, ...] = ()  # the arguments of a command, or what brackets hold
    sub: Row = ()
    sup: Row = ()
    left_sub: Row = ()
    left_sup: Row = ()
    place: int = field(default=-1, compare=False)
    gap: int = field(default=0, compare=False)  # the space set before it, in 18ths of a quad
    spaced: bool = field(default=False, compare=False)

    @property
    def is_number(self) -> bool:
        return bool(re.fullmatch(r"[0-9]+\.?[0-9]*|\.[0-9]+", self.text))

    @property
    def scripts(self) -> tuple[Row, ...]:
        return self.sub, self.sup, self.left_sub, self.left_sup

    @property
    def is_bare(self) -> bool:
        return not any(self.scripts)

    def __str__(self) -> str:
        def scripts(sub: Row, sup: Row) -> str:
            return f"_{{{shown(sub)}}}" * bool(sub) + f"^{{{shown(sup)}}}" * bool(sup)

        if self.text in BRACKETS:
            body = f"{self.text}{shown(self.rows[0])}{BRACKETS[self.text]}"
        else:
            body = self.text.lstrip('"{') + "".join(f"{{{shown(row)}}}" for row in self.rows)
        left = scripts(self.left_sub, self.left_sup)
        return "{}" * bool(left) + left + body + scripts(self.sub, self.sup)


def shown(row: Row) -> str:
    return "".join(map(str, row))


def split(row: Row, signs: Container[str]) -> list[Row]:
    parts: list[list[Box]] = [[]]
    for box in row:
        if box.text in signs and box.is_bare:
            parts.append([])
        else:
            parts[-1].append(box)
    return [tuple(part) for part in parts]


def within(row: Row) -> Iterator[Box]:
    """Every box, at any depth."""
    for box in row:
        yield box
        for inner in (*box.rows, *box.scripts):
            yield from within(inner)


def unknown(box: Box, what: str = "is no standard symbol", cause: Cause = Cause.SYMBOL) -> Unread:
    return Unread(f"{str(box)[:80]} {what}", box.place, cause)


def ambiguous(box: Box, what: str) -> Unread:
    return unknown(box, what, Cause.AMBIGUOUS)


def arranged(items: Row) -> Row:
    """Attach each script to its box, and join digits to numbers and bars to angles."""
    line = _Line()
    for item in _opened(items):
        line.add(item)
    return line.finished()


def _opened(items: Row) -> Iterator[Box]:
    """{^2}A is {}^2A, and a prime is a superscript."""
    for place, item in enumerate(items):
        inside = item.rows[0] if item.text == "{" else ()
        if inside and all(box.text in ("_", "^") or box == Box("{", ((),)) for box in inside):
            yield from (replace(item, rows=((),)), *inside)
        elif item.text == "'" and any(box.text != "'" for box in items[:place]):
            yield replace(item, text="^", rows=((item,),))
        else:
            yield item


class _Line:
    def __init__(self) -> None:
        self.boxes: list[Box] = []
        self.left: dict[str, Row] = {}  # scripts that wait for their box
        self.gap = 0
        self.is_open = False  # whether the last box can take a script

    def add(self, item: Box) -> None:
        if item.text in GAPS or item == Box("{", ((),)):
            self.gap += GAPS.get(item.text, 0)
            self.is_open = False
        elif item.text in ("_", "^"):
            self._script("sub" if item.text == "_" else "sup", arranged(item.rows[0]), item)
        elif item.text == "|" and "sub" in self.left:
            self.left["sub"] += (item,)  # the deferral bar, set on the line
        else:
            self._place(_with_rows(item))

    def _script(self, side: str, script: Row, item: Box) -> None:
        if not script:
            return
        if self.is_open and self.boxes[-1].text == "{":
            self._script_on_group(side, script)
        elif self.is_open and not getattr(self.boxes[-1], side):
            self.boxes[-1] = replace(self.boxes[-1], **{side: script})  # type: ignore[arg-type]
        elif self.is_open and side == "sup" and shown(self.boxes[-1].sup) == "'":
            self.boxes[-1] = replace(self.boxes[-1], sup=self.boxes[-1].sup + script)
        elif self.is_open and side == "sup":
            raise Unread("a double superscript", item.place)
        elif side not in self.left or self.left[side][-1].text == "|":
            self.left[side] = self.left.get(side, ()) + script
            self.is_open = False
        else:
            raise Unread("a double script", item.place)

    def _script_on_group(self, side: str, script: Row) -> None:
        group = self.boxes[-1]
        inner, *others = group.rows[0] or (group,)
        if others or inner is group or getattr(group, side):
            raise ambiguous(group, "has a script that could belong to all of it, or to its end")
        if side == "sup" and inner.sup and re.fullmatch(r"'?\(.*\)", shown(script)):
            group, script = inner, inner.sup + script  # {P^1}^{(m)} has two marks, and no power
        elif getattr(inner, side):  # {A_x^1}^2
            group = replace(group, text="(")
        else:
            group = replace(inner, gap=group.gap, spaced=group.spaced)
        self.boxes[-1] = replace(group, **{side: script})  # type: ignore[arg-type]

    def _place(self, box: Box) -> None:
        last = self.boxes[-1] if self.boxes else Box("")
        if self.is_open and last.is_bare and _continues_number(last, box):
            self.boxes[-1] = replace(last, text=last.text + box.text)
            return
        if box.text == "{" and len(box.rows[0]) == 1 and box.rows[0][0].is_bare:
            box = replace(box.rows[0][0], spaced=box.spaced)
        if not self.left and _gives_up_subscript(last, box):
            self.left, self.boxes[-1] = {"sub": last.sub}, replace(last, sub=())
        self.boxes.append(replace(self._with_left(box), gap=self.gap))
        self.left, self.gap, self.is_open = {}, 0, box.text not in _OPERATORS

    def _with_left(self, box: Box) -> Box:
        if not self.left:
            return box
        if box.text == "{" and box.rows[0]:
            return replace(box, rows=((self._with_left(box.rows[0][0]), *box.rows[0][1:]),))
        if box.text in _OPERATORS or box.left_sub or box.left_sup:
            raise Unread("a script belongs to no symbol", box.place)
        return replace(box, left_sub=self.left.get("sub", ()), left_sup=self.left.get("sup", ()))

    def finished(self) -> Row:
        if self.left:
            raise Unread("a script belongs to no symbol", next(iter(self.left.values()))[0].place)
        return _with_angles([inner for box in self.boxes for inner in _ungrouped(box)])


def _continues_number(last: Box, box: Box) -> bool:
    joined = Box(last.text + box.text)
    return bool(last.text) and len(box.text) == 1 and joined.is_number


def _gives_up_subscript(last: Box, box: Box) -> bool:
    """In (1 + i)_tp_x the t can only belong to the p."""
    letter = box.rows[0][0] if box.text in _ACCENTS and box.rows[0] else box
    if not last.sub or letter.text not in ("p", "q", "E", "V", "P", "A", "a"):
        return False
    if last.text == "(":
        return not any(inner.text in ("I", "D") for inner in within(last.rows[0]))
    is_discount = last.text == "v" and bool(last.sup)
    return is_discount or last.is_number or last.text in (r"\frac", r"\partial", r"\log", "[")


def _with_rows(item: Box) -> Box:
    box = replace(item, rows=tuple(map(arranged, item.rows)))
    if box.text in (r"\overset", r"\underset"):
        box = _stacked(box)
    if box.text == r"\mathcal" and shown(box.rows[0]) in ("l", r"\ell"):
        return replace(box, text=r"\ell", rows=())
    if box.text == r"\dot" and box.rows[0][:1] and box.rows[0][0].text == "e":
        box = replace(box, text=r"\mathring")
    inner = box.rows[0][0] if box.text in _ACCENTS and len(box.rows[0]) == 1 else Box("")
    if inner.sub and inner.text in ("e" if box.text == r"\mathring" else "aAsPV"):
        plain = Box(inner.text, inner.rows, place=inner.place)  # the accent covers the scripts too
        return replace(inner, text=box.text, rows=((plain,),), spaced=box.spaced)
    if box.text == r"\bar" and box.rows[0][-1:] == (Box("|"),):
        return replace(box, text=r"\angl", rows=(box.rows[0][:-1],))
    return box


def _stacked(box: Box) -> Box:
    """Accents and the limits of a sum, set by hand."""
    mark, base = box.rows
    side = "sup" if box.text == r"\overset" else "sub"
    if len(base) == 1 and base[0].text in _WITH_LIMITS and not getattr(base[0], side):
        return replace(base[0], spaced=box.spaced, **{side: mark})  # type: ignore[arg-type]
    accent = _BY_HAND.get(shown(mark)) if side == "sup" else None
    return replace(box, text=accent, rows=(base,)) if accent else box


def _ungrouped(box: Box) -> Row:
    """Braces do not show on the page."""
    if box.text == r"\left." and box.is_bare:
        return (*box.rows[0], Box("|", place=box.place))
    if box.text != "{":
        return (box,)
    inside = box.rows[0]
    return inside and (replace(inside[0], gap=box.gap + inside[0].gap), *inside[1:])


def _with_angles(boxes: list[Box]) -> Row:
    found: list[Box] = []
    for box, following in zip(boxes, [*boxes[1:], Box(":")], strict=False):
        closes = box.text == "|" and following.text in (":", "@", "|")
        if closes and found and found[-1].text == r"\bar" and found[-1].is_bare:
            found[-1] = replace(box, text=r"\angl", rows=found[-1].rows, place=found[-1].place)
        else:
            found.append(box)
    return tuple(found)


def without_punctuation(row: Row) -> Row:
    while row and row[-1] in (Box("."), Box(","), Box(";")):
        row = row[:-1]
    return row
