"""One piece of LaTeX as a formula, a claim or a list of conditions."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from sympy import Basic, Symbol

from symact.errors import ParseError, SymactError
from symact.formats.latex.causes import Cause
from symact.formats.latex.layout.boxes import (
    RELATIONS,
    Box,
    Row,
    shown,
    split,
    unknown,
    within,
    without_punctuation,
)
from symact.formats.latex.layout.grammar import layout
from symact.formats.latex.layout.macros import expanded
from symact.formats.latex.layout.tokens import Unread, scan
from symact.formats.latex.reading import models
from symact.formats.latex.reading.reader import Reader
from symact.notation.claims import Claim
from symact.notation.conditions import FractionalAge, Law, whole
from symact.notation.named import VOCABULARY

_GIVEN = ('"given', '"if', '"for', '"when', '"where', '"under')
_WRAPPERS = {
    f"\\{end}{{{name}{star}}}"
    for end in ("begin", "end")
    for name in ("equation", "displaymath", "math")
    for star in ("", "*")
}


@contextmanager
def refusals() -> Iterator[None]:
    """Whatever SymPy or a symbol refuses is unread."""
    try:
        yield
    except RecursionError:
        raise Unread("the formula is nested too deeply") from None
    except Unread:
        raise
    except (ValueError, TypeError, NotImplementedError) as error:
        raise Unread(str(error).strip(), cause=Cause.OTHER) from None


def read_latex(text: str, functions: Iterable[str] = (), wanted: str = "any") -> Any:
    """`wanted` is "formula", "claim", "any" of the two, or "conditions"."""
    if not isinstance(text, str):
        raise SymactError(f"expected text, not {text!r}")
    reader = Reader(functions=frozenset(functions))
    try:
        with refusals():
            tokens = [token for token in expanded(scan(text), {}) if token.text not in _WRAPPERS]
            row = without_punctuation(layout(tokens))
            reader = models.in_general(reader, models.Marks.of([row]))
            return (
                _conditions(reader, row) if wanted == "conditions" else _read(reader, row, wanted)
            )
    except Unread as error:
        column = error.place if error.place >= 0 else len(text)
        raise ParseError(str(error), text, column + 1) from None


def _given_apart(box: Box) -> Row:
    """\\text{given udd} is two words."""
    first, _, rest = box.text.partition(" ")
    if first not in _GIVEN or not rest:
        return (box,)
    return replace(box, text=first), replace(box, text=f'"{rest}')


def _read(reader: Reader, row: Row, wanted: str) -> Basic | Claim:
    row = tuple(part for box in row for part in _given_apart(box))
    cut = next((n for n, box in enumerate(row) if box.text in _GIVEN), len(row))
    given = _conditions(reader, row[cut + 1 :]) if cut < len(row) else []
    signs = [box for box in row[:cut] if box.text in RELATIONS]
    if signs and wanted == "formula":
        raise Unread("expected a formula, found a claim", signs[0].place)
    if not signs and (given or wanted == "claim"):
        raise Unread(r"expected =, <, \le, > or \ge")
    if Box("!=") in signs:
        raise Unread(r"\ne may stand in a condition, but not in a claim", signs[0].place)
    sides, relations = knowing(reader, given).chain(without_punctuation(row[:cut]))
    return Claim(tuple(sides), tuple(relations), tuple(given)) if signs else sides[0]


def knowing(reader: Reader, conditions: Iterable[Basic]) -> Reader:
    """Under ConstantForce(mu0), the \\mu_0 is that parameter and no force at age 0."""
    laws = (law for law in conditions if isinstance(law, Law))
    parameters = {symbol.name: symbol for law in laws for symbol in law.free_symbols}
    return replace(reader, names={**parameters, **reader.names})


def _conditions(reader: Reader, row: Row) -> list[Basic]:
    return [c for part in split(row, (",", '"and')) for c in _condition(reader, part)]


def _condition(reader: Reader, row: Row) -> list[Basic]:
    if shown(row[-2:]) in (r"\in\mathbb{Z}", r"\in\mathbb{N}"):
        return [whole(reader.formula(row[:-2]))]
    name = row[0].text[1:] if row and row[0].text.startswith('"') else ""
    word = VOCABULARY.get(name, VOCABULARY.get(name.lower().replace(" ", "_")))
    if len(row) == 1 and isinstance(word, Law | FractionalAge):
        return [word]
    if len(row) == 2 and row[1].text == "(" and isinstance(word, type) and issubclass(word, Law):
        return [_law(reader, word, row[1])]
    if any(box.text in (r"\vee", '"or') for box in row):
        return [reader.truth(row)]
    return reader.relations(row)


def _law(reader: Reader, law: Any, brackets: Box) -> Basic:
    names = (reader.name_of(box) for box in within(brackets.rows[0]) if box.sub)
    reader = replace(reader, names={name: Symbol(name) for name in names if name})
    positional = []
    keywords: dict[str, Basic] = {}
    for argument in split(brackets.rows[0], ","):
        *key, value = split(argument, "=")
        if len(key) > 1 or (keywords and not key):
            raise unknown(brackets, "is no list of arguments")
        if key:
            keywords[shown(key[0]).lstrip("\\")] = reader.formula(value)
        else:
            positional.append(reader.formula(value))
    return law(*positional, **keywords)
