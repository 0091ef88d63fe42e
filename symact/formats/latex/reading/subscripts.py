"""The subscript of an actuarial symbol: lives, a term, a numeral and a rate."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from sympy import Basic, Expr

from symact.formats.latex.causes import Cause
from symact.formats.latex.layout.boxes import Box, Row, shown, split, within
from symact.formats.latex.layout.tokens import Unread
from symact.notation.symbols.statuses import certain, joint, last, reversion
from symact.notation.variables import AGES

Read = Callable[[Row], Expr]


@dataclass(frozen=True)
class Subscript:
    members: tuple[Basic, ...]
    numeral: int = 0
    marked: int = 0  # the member under the numeral

    @property
    def status(self) -> Basic:
        return together(self.members)

    @property
    def has_term(self) -> bool:
        return len(self.members) > 1 and isinstance(self.members[-1], certain)

    @property
    def lives(self) -> tuple[Basic, ...]:
        return self.members[:-1] if self.has_term else self.members

    @property
    def term(self) -> tuple[Basic, ...]:
        """The term as arguments: none or one."""
        return self.members[-1].args if self.has_term else ()


def together(members: tuple[Basic, ...]) -> Basic:
    return members[0] if len(members) == 1 else joint(*members)


def names_an_age(row: Row) -> bool:
    return any(box.text in AGES or box.text == "[" for box in within(row))


def subscript(row: Row, read: Read) -> Subscript:
    sides = split(row, "|")
    if len(sides) == 2 and sides[1]:
        first, second = (_unmarked(side, read) for side in sides)
        return Subscript((reversion(together(first), together(second)),))
    parts = split(row, ":")
    if len(parts) == 1 or (len(parts) == 2 and not names_an_age(parts[1])):
        parts = [*_side_by_side(parts[0]), *parts[1:]]
    marks = [_numeral(part) for part in parts]
    members = tuple(_member(part, read) for _, part in marks)
    for member, (_, part) in zip(members, marks, strict=True):
        is_age = not isinstance(member, Expr) or names_an_age(part) or part[0].is_number
        if len(members) > 1 and not is_age:
            raise Unread(
                f"in {shown(row)}, {shown(part)} could be an age or a term",
                part[0].place,
                Cause.AMBIGUOUS,
            )
    numerals = [(numeral, place) for place, (numeral, _) in enumerate(marks) if numeral]
    if len(numerals) > 1:
        raise Unread(f"{shown(row)} has more than one numeral", row[0].place)
    return Subscript(members, *(numerals[0] if numerals else ()))


def _unmarked(row: Row, read: Read) -> tuple[Basic, ...]:
    found = subscript(row, read)
    if found.numeral:
        raise Unread(f"the numeral in {shown(row)} has no standard meaning", row[0].place)
    return found.members


def _side_by_side(part: Row) -> list[Row]:
    """xy is two lives, and x + y one."""
    if len(part) > 1 and all(b.text in (*AGES, r"\overset", r"\bar", r"\angl") for b in part):
        return [(box,) for box in part]
    return [part]


def _numeral(part: Row) -> tuple[int, Row]:
    if len(part) == 1 and part[0].text == r"\overset" and part[0].is_bare:
        numeral, under = part[0].rows
    elif len(part) == 1 and part[0].sup:
        numeral, under = part[0].sup, (replace(part[0], sup=()),)
    else:
        return 0, part
    if shown(numeral) not in ("1", "2"):
        raise Unread(f"{shown(part)} is no standard status", part[0].place)
    return int(shown(numeral)), under


def _member(part: Row, read: Read) -> Basic:
    if part[1:] and part[-1] == Box("|"):
        return certain(read(part[:-1]))
    if len(_side_by_side(part)) > 1:
        return together(_unmarked(part, read))
    if len(part) != 1 or not part[0].is_bare:
        return read(part)
    box = part[0]
    if box.text == r"\angl":
        return certain(read(box.rows[0]))
    if box.text not in (r"\bar", "("):
        return read(part)
    if box.text == r"\bar" and any(each.text in ("T", "K") for each in box.rows[0]):
        return certain(read(box.rows[0]))
    members = _unmarked(box.rows[0], read)
    if box.text == "(":
        return together(members)
    if len(members) > 1:
        return last(*members)
    if names_an_age(box.rows[0]):
        raise Unread(f"{box} is neither a term nor a status of several lives", box.place)
    return certain(members[0])
