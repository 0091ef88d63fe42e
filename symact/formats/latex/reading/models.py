"""The symbols of multiple decrements and of multi-state models.

Their notation leaves the model out, so the scope holds its causes or its transitions.
"""

import re
from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import count, permutations
from typing import Any, TypeVar

from sympy import Add, Basic, Expr, Mul, S, oo

from symact.formats.latex.causes import Cause
from symact.formats.latex.layout.boxes import Box, Row, ambiguous, shown, split, unknown, within
from symact.formats.latex.reading.own import Found
from symact.formats.latex.reading.parts import Parts, letter_of
from symact.formats.latex.reading.scope import Scope
from symact.formats.latex.reading.subscripts import together
from symact.formats.latex.reading.symbols import symbol
from symact.notation.named import look_up
from symact.notation.symbols.statuses import certain
from symact.notation.variables import fresh, v
from symact.syntax.mathematics import FUNCTIONS

Pair = tuple[str, str]
AnyScope = TypeVar("AnyScope", bound=Scope)
GENERIC = frozenset("ijkl")  # letters that stand for any cause or state
_ALL = (r"\tau", "T", "total")
_BY_CAUSE = ("p", "q", r"\mu", "l", r"\ell", "d", "m")
_CAUSE = re.compile(r"(?P<before>'?)\((?P<label>\\tau|[1-9T]|[a-z]+)\)(?P<after>\^\{'\})?")
_STATES = re.compile(r"(?P<stays>\\bar\{)?([0-9a-z]),?([0-9a-z]|\\bullet|\\cdot)\}?")


def _cause_of(box: Box) -> tuple[str, bool] | None:
    """The label of a symbol of decrements, and whether the cause acts alone."""
    found, (letter, accent) = _CAUSE.fullmatch(shown(box.sup)), letter_of(box)
    if found is None or not box.sub or found["label"] in ("m", "n"):
        return None
    label = found["label"]
    is_insured = letter == "A" and (accent == "bar" or label in ("1", "j", "d", "w"))
    if letter in _BY_CAUSE or is_insured or (label in _ALL and letter in ("A", "a", "E", "e", "L")):
        return label, bool(found["before"] or found["after"])
    return None


def _states_of(box: Box) -> tuple[str, str, bool] | None:
    """The two states of a symbol, and whether a bar says that the first is never left."""
    found = _STATES.fullmatch(shown(box.sup))
    if found is None or letter_of(box)[0] not in ("p", r"\mu", "a", "A"):
        return None
    a, b = found[2], found[3]
    is_product = a.isdigit() != b.isdigit() and len(b) == 1 and not {a, b} & GENERIC
    return None if is_product or {a, b} & set("tnmx") else (a, b, bool(found["stays"]))


@dataclass(frozen=True)
class Marks:
    """The causes and states that some formulas name, without the indices of their sums."""

    causes: tuple[str, ...] = ()
    states: tuple[str, ...] = ()
    intensities: tuple[Pair, ...] = ()
    has_causes: bool = False
    has_index: bool = False

    @classmethod
    def of(cls, rows: Iterable[Row]) -> "Marks":
        boxes = [box for row in rows for box in within(row)]
        indices = {b.sub[0].text for b in boxes if b.text in (r"\sum", r"\prod") and b.sub}
        causes = [found[0] for box in boxes if box.sup and (found := _cause_of(box))]
        pairs = [(box, pair[:2]) for box in boxes if box.sup and (pair := _states_of(box))]
        states = [state for _, ends in pairs for state in ends if len(state) == 1]
        moves = {(a, b) for box, (a, b) in pairs if box.text == r"\mu" and a != b and len(b) == 1}
        return cls(
            tuple(sorted(set(causes) - {*_ALL, *indices})),
            tuple(sorted(set(states) - indices)) or ("0",) * bool(pairs),
            tuple(sorted(move for move in moves if not indices.intersection(move))),
            bool(causes),
            bool(indices.intersection(causes + states)),
        )


def padded(labels: Iterable[str], size: int, first: int) -> tuple[str, ...]:
    """With the numbers below those named, and with more until there are `size`."""
    found = set(labels)
    found |= set(map(str, range(first, max((int(n) for n in found if n.isdigit()), default=0))))
    numbers = map(str, count(first))
    while len(found) < size:
        found.add(next(numbers))
    return tuple(sorted(found))


def in_general(scope: AnyScope, marks: Marks) -> AnyScope:
    """With the causes that are named, and with every transition between the states."""
    causes = padded(marks.causes, 2 + marks.has_index, 1) if marks.has_causes else ()
    states = padded(marks.states, 3, 0) if marks.states else ()
    return replace(scope, causes=causes, transitions=tuple(permutations(states, 2)))


@lru_cache(maxsize=64)
def decrements(causes: tuple[str, ...]) -> Basic:
    return look_up("Decrements")(list(causes))


@lru_cache(maxsize=64)
def _process(transitions: tuple[Pair, ...]) -> Basic:
    return look_up("MultiState")(list(transitions), states=_states(transitions))


def _states(transitions: tuple[Pair, ...]) -> list[str]:
    return sorted({state for pair in transitions for state in pair})


def of_decrements(box: Box, brackets: Box | None, scope: Scope) -> Found | None:
    if not scope.causes or (found := _cause_of(box)) is None:
        return None
    label, is_alone = scope.labels.get(found[0], found[0]), found[1]
    if box.text == "p" and label not in _ALL and not is_alone:
        raise ambiguous(box, "could be with the other causes or without them")

    def status(row: Row) -> Any:
        life = look_up("life")(scope.age(row), decrements(scope.causes))
        return life if label in _ALL else look_up("alone" if is_alone else "cause")(life, label)

    def member(row: Row) -> Any:
        is_term = any(b.text in (r"\angl", r"\bar") and b.rows[0] == row for b in within(box.sub))
        return scope.age(row) if is_term else status(row)

    return symbol(replace(box, sup=()), brackets, scope.small, member)


def of_states(box: Box, brackets: Box | None, scope: Scope) -> Found | None:
    if not scope.transitions or (found := _states_of(box)) is None:
        return None
    if not (box.sub or brackets or box.text == r"\bar"):
        return None
    a, b = (scope.labels.get(state, state) for state in found[:2])
    model, parts = (
        _process(scope.transitions),
        Parts(replace(box, sup=()), brackets, scope.small, scope.age),
    )
    if found[2] and (a != b or parts.letter != "p"):
        raise unknown(box)
    if parts.letter == "p":
        times = _period(parts)
        value = look_up("occupancy")(model, a, *times) if found[2] else _in(model, a, b, *times)
    elif parts.letter == r"\mu":
        if a == b:
            raise ambiguous(box, "could be the intensity of leaving, or its negative")
        time = parts.unmarked().status if parts.sub else S.Zero
        time += parts.arguments()[0] if not box.sub or parts.has_duration() else 0
        ends = [end for end in _states(scope.transitions) if end == b or len(b) > 1]
        value = Add(*(_intensity(scope, a, end, time) for end in ends))
    else:
        value = _present_value(parts, scope, a, b)
    return parts.finish(value), parts.used_brackets


def _in(model: Basic, a: str, b: str, start: Expr, end: Expr) -> Expr:
    return look_up("transition")(model, a, b, start, end)


def _intensity(scope: Scope, a: str, b: str, time: Expr) -> Expr:
    if (a, b) not in scope.transitions:
        return S.Zero
    return look_up("intensity")(_process(scope.transitions), a, b, time)


def _period(parts: Parts) -> tuple[Expr, Expr]:
    """The model's clock is the age."""
    if not parts.sub:
        *start, end = parts.arguments()
        return Add(*start), end
    age = parts.unmarked().status
    return age, age + parts.optional("left_sub", "t").get("t", 1)


def _present_value(parts: Parts, scope: Scope, a: str, b: str) -> Expr:
    """1 a year while in b, or 1 on each entry into b."""
    model, accent, parts.accent = _process(scope.transitions), parts.accent, ""
    name = "state_annuity" if parts.letter == "a" else "state_insurance"
    if not parts.sub and accent == "bar":
        return look_up(name)(model, a, b)
    found = parts.unmarked()
    age, term = together(found.lives), (*found.term, oo)[0]
    if isinstance(age, certain) and accent == "bar":
        return look_up(name)(model, a, b, *age.args)
    if not isinstance(age, Expr) or (accent != "bar" and (accent, parts.letter) != ("dots", "a")):
        raise parts.refuse()
    time = fresh("tsu" if accent == "bar" else "kjh", age, term)
    if parts.letter == "a":
        paid = _in(model, a, b, age, age + time)
    else:
        sources = (start for start, end in scope.transitions if end == b)
        paid = Add(
            *(
                _in(model, a, k, age, age + time) * _intensity(scope, k, b, age + time)
                for k in sources
            )
        )
    if accent == "bar":
        return FUNCTIONS["Integral"](v**time * paid, (time, 0, term))
    return FUNCTIONS["Sum"](v**time * paid, (time, 0, term - 1))


def over_labels(scope: Scope, sign: Box, rest: deque[Box]) -> Expr | None:
    """A sum or a product over the causes or the states, written out."""
    if not sign.sub or not (scope.causes or scope.transitions):
        return None
    index, marked = sign.sub[0].text, [box for box in within(tuple(rest)) if box.sup]
    if any((found := _cause_of(box)) and found[0] == index for box in marked):
        labels = list(scope.causes)
    elif any((pair := _states_of(box)) and index in pair[:2] for box in marked):
        labels = _states(scope.transitions)
    else:
        return None
    terms, remainder = [], rest
    for label in _range(scope, sign, labels):
        remainder = deque(rest)
        terms.append(Mul(*replace(scope, labels={**scope.labels, index: label}).product(remainder)))
    while len(rest) > len(remainder):
        rest.popleft()
    return (Add if sign.text == r"\sum" else Mul)(*terms)


def _range(scope: Scope, sign: Box, labels: list[str]) -> list[str]:
    index, last = sign.sub[0].text, shown(sign.sup)
    if not re.fullmatch("[1-9mnrNJ]?", last):
        raise unknown(sign, "has a range that is not read", Cause.MODEL)
    first = "0" if scope.transitions else "1"
    kept = [each for each in labels if not (last.isdigit() and each > last)]
    for part in map(shown, split(sign.sub, (",", ";", ":", "\\\\"))):
        if other := re.fullmatch(rf"{index}!=(\w)", part):
            kept = [each for each in kept if each != scope.labels.get(other[1], other[1])]
        elif part == f"{index}=1" and first == "0":  # with letters, states may count from 1
            kept = kept if set(labels) & GENERIC else [each for each in kept if each != "0"]
        elif not re.fullmatch(rf"{index}(={first}|\\in(\\mathcal\{{[A-Z]\}}|[SEZ]))?", part):
            raise unknown(sign, "has a range that is not read", Cause.MODEL)
    if not kept or (last.isdigit() and last not in labels):
        raise unknown(sign, "has a range that is not read", Cause.MODEL)
    return kept
