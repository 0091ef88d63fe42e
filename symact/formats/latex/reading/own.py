"""The author's own symbols: those that the text defines, and those that it leaves open."""

import hashlib
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from sympy import Expr, Function, Symbol

from symact.formats.latex.layout.boxes import RELATIONS, Box, Row, shown, split, within
from symact.formats.latex.layout.tokens import Unread
from symact.formats.latex.reading.parts import letter_of
from symact.formats.latex.reading.scope import Choice, Definition, Scope
from symact.notation.substitution import substituted
from symact.notation.variables import RATES
from symact.syntax.mathematics import FUNCTIONS, power

_ACCENTS = (r"\bar", r"\ddot", r"\mathring", r"\tilde", r"\hat", r"\mathcal", r"\mathbf")
_SEPARATORS = (",", "|", ";")
_MOST_SLOTS = 5
Found = tuple[Expr, bool]  # a value, and whether the brackets that follow are part of it


def is_name(box: Box, scope: Scope) -> bool:
    """Whether it is a letter or a word, with any accent and scripts."""
    while box.text in _ACCENTS and len(box.rows[0]) == 1:
        box = box.rows[0][0]
    if box.text == r"\ell":
        return False
    return box.text.startswith('"') or scope.name_of(Box(box.text)) is not None


def is_indexed(box: Box) -> bool:
    """P_t and F_0 are members of the author's sequences, since their subscripts are no ages."""
    is_plain = bool(re.fullmatch(r"[0-9]|([0-9]*[tkjnis]([-+][0-9tkjn])*)", shown(box.sub)))
    if box.sub and letter_of(box)[0] in ("Z", "Y"):
        return True
    return is_plain and not box.left_sub and box.text not in ("l", r"\ell", "T", "K", r"\mu")


def _slots(box: Box, brackets: Box | None) -> list[Row]:
    return [box.left_sub, box.sub, *(split(brackets.rows[0], _SEPARATORS) if brackets else ())]


def _shape(box: Box, slots: list[Row], are_open: list[bool] | tuple[bool, ...]) -> str:
    head = replace(box, sub=(), left_sub=())
    filled = ("#" if is_open else shown(row) for row, is_open in zip(slots, are_open, strict=True))
    return f"{head}<{';'.join(filled)}>"


def head_of(row: Row, scope: Scope) -> tuple[str, tuple[Symbol, ...]] | None:
    """The shape and the parameters of a side that could be defined, such as W_k or a(t)."""
    brackets = row[1] if len(row) == 2 and row[1].text == "(" and row[1].is_bare else None
    if len(row) != 1 + bool(brackets) or not is_name(row[0], scope):
        return None
    if re.fullmatch(r"-?[2-9]|-1", shown(row[0].sup)) or (
        brackets and _is_operator(row[0], brackets)
    ):
        return None
    slots = _slots(row[0], brackets)
    names = [_parameter(slot, scope) for slot in slots]
    parameters = tuple(Symbol(name) for name in names if name)
    if len(set(parameters)) < len(parameters) or len(slots) > _MOST_SLOTS:
        return None
    return _shape(row[0], slots, [bool(name) for name in names]), parameters


def _is_operator(box: Box, brackets: Box) -> bool:
    """E(Z) and Var(L) are statistics, but E(t) and V(t) may be the author's functions."""
    is_random = any(each.text.isupper() for each in within(brackets.rows[0]))
    return is_random and bool(re.fullmatch(r"(\\\w+\{)?(E|V|P|Pr|[Vv]ar|[Cc]ov)\}?", str(box)))


def _parameter(slot: Row, scope: Scope) -> str | None:
    name = scope.name_of(slot[0]) if len(slot) == 1 and slot[0].is_bare else None
    return name if name and name.islower() and name not in (*RATES, *scope.names) else None


def _matches(
    box: Box, brackets: Box | None, scope: Scope
) -> Iterator[tuple[Definition, list[Row]]]:
    slots = _slots(box, brackets)
    options = [(False, True) if slot else (False,) for slot in slots]
    for are_open in product(*options) if len(slots) <= _MOST_SLOTS else ():
        if definition := scope.definitions.get(_shape(box, slots, are_open)):
            yield definition, [s for s, is_open in zip(slots, are_open, strict=True) if is_open]


def defined(box: Box, brackets: Box | None, scope: Scope) -> Found | None:
    """The value of a defined symbol, with its power or its prime."""
    if not scope.definitions or not is_name(box, scope):
        return None
    plain = replace(box, sup=())
    for head, inside in product(dict.fromkeys((box, plain)), dict.fromkeys((brackets, None))):
        mark = shown(box.sup) if head != box else ""
        for definition, slots in _matches(head, inside, scope):
            if mark and not (mark == "'" if inside else _is_power(mark, definition)):
                continue
            scope.trace.definitions.append(definition)
            value = definition.value
            if mark == "'" and len(slots) == 1:
                value = FUNCTIONS["diff"](value, definition.parameters[0])
            elif mark == "'":
                return None
            values = dict(zip(definition.parameters, map(scope.small, slots), strict=True))
            value = substituted(value, values)
            return power(value, scope.small(box.sup)) if mark not in ("", "'") else value, bool(
                inside
            )
    return None


def _is_power(mark: str, definition: Definition) -> bool:
    is_letter = definition.name.islower() and not definition.parameters
    return bool(
        re.fullmatch(r"[2-9]|-1|[jk]", mark) or (is_letter and not re.search(r"['(]|cdot", mark))
    )


def opaque(box: Box, brackets: Box | None, scope: Scope) -> Found | None:
    """An unspecified function of the variables in its scripts and brackets.

    What is proved of that holds whatever the symbol means.
    """
    if not is_name(box, scope) or any(each.text in (r"\dots", "?") for each in within((box,))):
        return None
    is_square = shown(box.sup) == "2" and not brackets
    head = replace(box, sup=()) if is_square else box
    slots = _slots(head, brackets)
    read = [_argument(slot, scope) for slot in slots]
    arguments = [value for value in read if value is not None]
    unread = [*head.sup, *head.left_sup, *(b for row in head.rows for b in row if b.sub or b.rows)]
    unread += [b for slot, value in zip(slots, read, strict=True) if value is None for b in slot]
    letters = (scope.name_of(Box(each.text)) for each in within(tuple(unread)))
    arguments += [
        scope.names.get(n, Symbol(n)) for n in dict.fromkeys(letters) if n and n not in RATES
    ]
    shape = _shape(head, slots, [value is not None for value in read]) + (
        brackets.text if brackets else ""
    )
    letter = re.sub("[^A-Za-z]", "", str(replace(head, sub=(), sup=(), left_sub=(), left_sup=())))
    name = f"{letter[-12:]}_{hashlib.sha256(shape.encode()).hexdigest()[:8]}"
    value = Function(name)(*arguments) if arguments else Symbol(name)
    return value**2 if is_square else value, brackets is not None


def _argument(slot: Row, scope: Scope) -> Expr | None:
    if not slot or any(box.text in (*RELATIONS, ":", r"\dots") for box in within(slot)):
        return None
    try:
        return replace(scope, choices=scope.choices - {Choice.OPAQUE}).small(slot)
    except Unread:
        return None
