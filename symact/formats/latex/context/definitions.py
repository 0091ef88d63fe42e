"""Telling a chain that defines one of the author's symbols from one that makes a claim about it."""

from dataclasses import replace
from typing import NamedTuple

from sympy import Symbol

from symact.formats.latex.causes import Doubt
from symact.formats.latex.context import phrases, sides
from symact.formats.latex.context.sides import Side
from symact.formats.latex.context.situation import Situation
from symact.formats.latex.layout.boxes import Box, Row, shown, within
from symact.formats.latex.reading import own
from symact.formats.latex.reading.parts import letter_of
from symact.formats.latex.reading.reader import Reader
from symact.formats.latex.reading.scope import Definition
from symact.models.random_variables import is_random
from symact.notation.quantity import Quantity
from symact.notation.variables import AGES, DURATIONS, RATES, WHOLE, i

_STANDARD = {*AGES, *DURATIONS, *WHOLE, *RATES, "e", "omega", "mu"}
_LONGEST_LEAD = 250  # characters of prose after which a letter may have been given a new meaning


class Head(NamedTuple):
    """The side that a chain may define."""

    place: int
    shape: str
    parameters: tuple[Symbol, ...]


def head_of(
    rows: list[Row | Doubt], signs: list[str], reader: Reader, situation: Situation
) -> Head | None:
    """`reader` knows no definitions. The last side is defined only if it is new."""
    for place, sign in ((0, signs[0]), (len(signs), signs[-1])):
        row = rows[place]
        if sign not in ("=", ":=") or isinstance(row, Doubt):
            continue
        if not (found := own.head_of(row, reader)):
            continue
        side = sides.read(row, reader)
        is_letter = side.value is not None and side.value.is_Symbol
        if is_letter and str(side.value) in {*_STANDARD, *reader.names}:
            continue
        if side.value is None or is_letter or side.trace.guesses:
            return None if place and found[0] in situation.definitions else Head(place, *found)
    return None


def is_anew(head: Head, second: Side, situation: Situation) -> bool:
    """Whether the text gives the symbol a meaning, and does not say more of the one it has."""
    earlier, lead, value = situation.definitions.get(head.shape), situation.lead, second.value
    if earlier is None or not earlier.definition.is_firm or value is None:
        return True
    if phrases.CHANGE.search(lead) or phrases.DEFINING.search(lead) or len(lead) > _LONGEST_LEAD:
        return True
    if is_random(value) and not second.trace.definitions:
        return not phrases.CONCLUDING.search(lead)
    return i not in value.free_symbols and not value.has(Quantity)


def define(
    head: Head, symbol: Box, equals: list[Side], is_firm: bool, reader: Reader, situation: Situation
) -> None:
    """As the first of `equals` that is read, or else that is read with open symbols."""
    name = _name(symbol)
    if name == "K" and any(shown(side.row).startswith(r"\lceil") for side in equals):
        situation.counts_year_of_death = True
    situation.doubt_definition(head.shape)
    read = [side for side in equals if side.value is not None]
    for side in read or (sides.anyhow(each, reader) for each in equals):
        if side.value is None:
            continue
        if not (side.value.is_number or name in ("T", "K") or _is_recursive(symbol, side.row)):
            is_firm &= bool(read) and not (side.doubt or side.value.is_Symbol)
            situation.define(head.shape, Definition(name, head.parameters, side.value, is_firm))
        return


def _name(symbol: Box) -> str:
    is_marked = symbol.text in (r"\tilde", r"\hat")
    return str(replace(symbol, sub=(), sup=())) if is_marked else letter_of(symbol)[0]


def _is_recursive(symbol: Box, row: Row) -> bool:
    def outline(box: Box) -> tuple[object, ...]:
        return box.text, box.rows, box.sup, bool(box.sub)

    return outline(symbol) in map(outline, within(row))
