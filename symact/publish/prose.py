"""Prose is plain text, but for `formulas`, ``code`` and [[references]]."""

import re
from collections.abc import Iterable, Iterator
from textwrap import dedent
from typing import Any

from sympy import Basic, Expr

from symact.errors import DerivationError, SymactError
from symact.limits import LINK_SECONDS
from symact.notation.claims import Claim
from symact.notation.quantity import Quantity
from symact.notation.variables import i
from symact.proof.checking import check
from symact.proof.verdict import Verdict
from symact.publish.blocks import Code, Prose, Reference
from symact.syntax.parser import parse_any
from symact.syntax.written import as_typed_in, written

LABEL = r"[A-Za-z][A-Za-z0-9_-]{0,59}"
_REFERENCE = rf"\[\[(?P<label>{LABEL})(?:\|(?P<otherwise>[^]]+))?\]\]"
_MARKUP = re.compile(rf"``(?P<code>[^`]+)``|`(?P<formula>[^`]+)`|{_REFERENCE}")


def proved(claim: Any, given: Any = ()) -> Verdict:
    verdict = check(claim, given=given, timeout=LINK_SECONDS)
    if not verdict:
        raise DerivationError(
            f"the claim is {'wrong' if verdict.counterexample else 'not proved'}", verdict
        )
    return verdict


def prose(words: str, functions: Iterable[str] = ()) -> Prose:
    if not isinstance(words, str):
        raise SymactError(f"expected text, not {words!r}")
    words = re.sub(r"[\s\x00-\x1f\x7f-\x9f]+", " ", words).strip()
    return tuple(part for part in _parts(words, tuple(functions)) if part != "")


def paragraphs(words: str, functions: Iterable[str] = ()) -> tuple[Prose, ...]:
    """A blank line starts a new paragraph."""
    parts = re.split(r"\n\s*\n", dedent(words)) if isinstance(words, str) else [words]
    return tuple(found for part in parts if (found := prose(part, functions)))


def _parts(
    words: str, functions: tuple[str, ...]
) -> Iterator[str | Code | Reference | Basic | Claim]:
    place = 0
    for match in _MARKUP.finditer(words):
        yield words[place : match.start()]
        place = match.end()
        if match["formula"]:
            yield _formula(match["formula"], functions)
        elif match["code"]:
            yield Code(match["code"])
        else:
            yield Reference((match["label"],), match["otherwise"])
    yield words[place:]


def _formula(typed: str, functions: tuple[str, ...]) -> Basic | Claim:
    found = parse_any(typed, functions)
    order = as_typed_in(typed, functions)
    if not isinstance(found, Claim):
        return written(found, order) if order and isinstance(found, Expr) else found
    if found.given or any(_is_general(left, right) for left, _, right in found.links()):
        proved(found)
    sides = tuple(written(side, order) for side in found.sides) if order else found.sides
    return Claim(sides, found.relations)


def _is_general(*sides: Basic) -> bool:
    """Whether a relation is a statement about actuarial symbols, and not the data of a problem."""
    formulas = [side for side in sides if side.free_symbols or side.has(Quantity)]
    if len(formulas) == 2:
        return any(f.has(Quantity) for f in formulas) or all(i in f.free_symbols for f in formulas)
    compound = (f for f in formulas if f.has(Quantity) and not isinstance(f, Quantity))
    return any(formula.free_symbols - {i} for formula in compound)
