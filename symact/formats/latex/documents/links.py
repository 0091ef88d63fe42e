"""From the formulas of a document to the links that they state."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from sympy import Basic, Expr, Ge, Rel

from symact.errors import SymactError
from symact.formats.latex.documents.document import Formula, Hint, Page
from symact.formats.latex.documents.hints import Guidance
from symact.formats.latex.documents.markup import HINT
from symact.formats.latex.documents.statements import CHAIN_SIGNS, OPERATORS, Statement, statements
from symact.formats.latex.judging import doubts
from symact.formats.latex.judging.identities import IN_GENERAL, Judgement, Link
from symact.formats.latex.layout.boxes import Row
from symact.formats.latex.layout.grammar import layout
from symact.formats.latex.layout.tokens import GAPS, MAX_LATEX_LENGTH, Token, Unread
from symact.formats.latex.reading.formulas import refusals
from symact.formats.latex.reading.reader import Reader
from symact.notation.claims import Claim

NEARBY = 300  # characters of prose on either side of a formula that may qualify it
_RELATIONS = {"=": "==", "<": "<", "<=": "<=", ">": ">", ">=": ">="}
_ROLES = {":=": "a definition", r"\approx": "an approximation"}
_QUALIFIER = re.compile(r"(?i)\b(if|when|under|assum\w*|provided|given|unless|only|case)\b")
_APPROXIMATE = re.compile(r"(?i)approximat|neglect|woolhouse|roughly|first.order")
_NAMES = {
    "udd": r"\budd\b|uniform(ly)?\s+distribut",
    "constant_force": r"constant[\s-]+force\b(?!\s+of\s+interest)|\bcfm\b",
    "balducci": r"balducci|hyperbolic",
    "DeMoivre": r"moivre",
    "Gompertz": r"gompertz",
    "Makeham": r"makeham",
    IN_GENERAL: r"\bin\s+general\b|\b(any|every)\s+(survival|mortality|life\s+table)",
}
_SUPPOSED = re.compile(
    r"(?i)\b(if|let|suppose|assume|assuming|given|when|whenever|unless|such|solve|solving|put|set"
    r"|setting|define|write|whether|not|false)( that| we have)?[\s*_:,]*$"
)


@dataclass(frozen=True)
class Entry:
    """One line of the report: a link to judge, or the judgement if it needs no check."""

    page: Page
    place: int
    written: str
    content: Link | Judgement


def entries(items: list[Formula | Hint], guidance: Guidance) -> Iterator[Entry]:
    items = _hints_first(_joined(items))
    for number, item in enumerate(items):
        if isinstance(item, Hint):
            try:
                guidance = guidance.after(item.words)
            except SymactError as error:
                place = f"{item.page.file}:{item.page.line(item.start)}"
                raise SymactError(f"{place}: in the comment '{item.words}': {error}") from None
            continue
        around = [f for f in items[max(0, number - 4) : number + 4] if isinstance(f, Formula)]
        found = list(_entries(item, around, guidance))
        for entry in found:
            is_skipped = guidance.skips or guidance.is_off
            yield (
                replace(entry, content=Judgement("skipped", "by a comment"))
                if is_skipped
                else entry
            )
        if found or not item.is_inline:
            guidance = guidance.spent()


def _joined(items: list[Formula | Hint]) -> list[Formula | Hint]:
    """A display that begins with a relation or an operator continues the one just before it."""
    found: list[Formula | Hint] = []
    for item in items:
        last = found[-1] if found else None
        if isinstance(item, Formula) and isinstance(last, Formula) and _continues(last, item):
            tokens = [*last.tokens, Token("\\\\", last.end, last.end), *item.tokens]
            found[-1] = replace(last, end=item.end, tokens=tokens)
        elif isinstance(item, Hint) or item.tokens or item.problem:
            found.append(item)
    return found


def _continues(last: Formula, formula: Formula) -> bool:
    if last.page is not formula.page or formula.end - last.start > MAX_LATEX_LENGTH:
        return False
    signs = [t.text for t in formula.tokens if t.text not in (*GAPS, "&") and "begin" not in t.text]
    if not (signs and last.tokens) or last.page.text[last.end : formula.start].strip():
        return False
    if signs[0] == "-" and "=" in signs:
        return last.tokens[-1].text in CHAIN_SIGNS
    return not {signs[0], last.tokens[-1].text}.isdisjoint((*CHAIN_SIGNS, *OPERATORS))


def _hints_first(items: list[Formula | Hint]) -> list[Formula | Hint]:
    """A hint at the end of a line is about that line."""
    found: list[Formula | Hint] = []
    for item in items:
        place = len(found)
        while isinstance(item, Hint) and place and isinstance(last := found[place - 1], Formula):
            if last.page is not item.page or last.page.line(last.end) != item.page.line(item.start):
                break
            place -= 1
        found.insert(place, item)
    return found


def _side(tokens: list[Token], reader: Reader) -> Expr | Unread:
    placeless = tuple(Token(token.text, 0, 0, token.spaced) for token in tokens)
    return _read_side(placeless, tuple(reader.names.items()), reader.functions)


@lru_cache(maxsize=4096)
def _read_side(
    tokens: tuple[Token, ...], names: tuple[tuple[str, Expr], ...], functions: frozenset[str]
) -> Expr | Unread:
    try:
        with refusals():
            value = Reader(dict(names), functions).formula(_without_label(layout(list(tokens))))
    except Unread as error:
        return Unread(str(error))
    return Unread(reason) if (reason := doubts.foreign(value)) else value


def _without_label(row: Row) -> Row:
    """(2), (ii) or (b) before a space numbers the line, and is no factor."""
    label = str(row[0]) if len(row) > 1 and row[1].gap > GAPS[r"\,"] else ""
    if re.fullmatch(r"\(([div]|\d\d+)\)", label):
        raise Unread(f"{label} could be a label or a factor")
    return row[1:] if re.fullmatch(r"\((\d|[abc]|[iv]+)\)", label) else row


def _conditions(
    statement: Statement, following: list[Statement], reader: Reader
) -> list[Basic] | None:
    """The relations of a statement about plain variables; None if it is anything else."""
    sides: list[Any] = [_side(side, reader) for side in statement.sides]
    signs = [_RELATIONS.get(sign.text, sign.text) for sign in statement.signs]
    if not signs or any(isinstance(side, Unread) for side in sides):
        return None
    links = list(zip(sides, sides[1:], signs, strict=False))
    if not set(signs) <= {*_RELATIONS.values(), "!="}:
        return None
    links = [link for link in links if not (link[0].is_number and link[1].is_number)]
    if not links or not all(doubts.is_condition(Claim((a, b), (sign,))) for a, b, sign in links):
        return None
    if signs == ["=="] and following and following[0].before == " ," and not following[0].signs:
        return [Ge(*sides, evaluate=False)]  # k = 1, 2, ...
    return [Rel(a, b, sign, evaluate=False) for a, b, sign in links]


def _classified(formula: Formula, reader: Reader) -> list[tuple[Statement, list[Basic] | None]]:
    found = statements(formula.tokens)
    return [(each, _conditions(each, found[n + 1 : n + 2], reader)) for n, each in enumerate(found)]


def _nearby(formula: Formula, around: list[Formula], reader: Reader) -> tuple[Basic, ...]:
    """The conditions in the formulas close by, and those typed as prose."""
    close = [
        other.tokens
        for other in around
        if other.page is formula.page
        and max(other.start - formula.end, formula.start - other.end) < NEARBY
        and (other is formula or len(other.tokens) < 40)
    ]
    for found in re.finditer(r"\b([a-z0]) ?([<>]) ?([a-z01])\b", _prose(formula)[0]):
        close.append([Token(text, 0, 0) for text in found.groups()])
    parts = (
        part for tokens in close for part in _classified(replace(formula, tokens=tokens), reader)
    )
    return tuple(dict.fromkeys(c for _, conditions in parts for c in conditions or ()))


def _prose(formula: Formula) -> tuple[str, str]:
    """The sentence that leads to a formula, and the rest of that sentence after it."""
    text = formula.page.text
    before = text[max(0, formula.start - NEARBY) : formula.start].rstrip()
    before = re.split(r"[a-z$)][.?!]\s+(?=[A-Z])|\n\s*\n|\$\$|\\\]|\\end\{", before)[-1]
    after = re.split(r"[.?!]\s|\n\s*\n|\$\$", text[formula.end : formula.end + NEARBY])[0]
    is_ended = formula.tokens and formula.tokens[-1].text == "."
    return before, "" if is_ended else after


def _entries(formula: Formula, around: list[Formula], guidance: Guidance) -> Iterator[Entry]:
    if formula.problem:
        written = _written(formula.page, formula.start, formula.end)
        yield Entry(formula.page, formula.start, written, Judgement("unread", formula.problem))
    if not any(token.text in CHAIN_SIGNS for token in formula.tokens):
        return
    reader = guidance.reader
    parts = _classified(formula, reader)
    claims = [n for n, (each, conditions) in enumerate(parts) if each.signs and conditions is None]
    nearby = None
    for number, following in zip(claims, [*claims[1:], len(parts)], strict=False):
        statement, after = parts[number][0], parts[number + 1 : following]
        stated = tuple(c for _, conditions in after for c in conditions or ())
        role, doubt = _setting(formula, number, [each for each, _ in parts])
        if any(
            c is None and _QUALIFIER.search(each.before)
            for each, c in parts[number + 1 : following + 1]
        ):
            doubt = doubt or "it has a condition that is not read"
        claim, named = Claim((), (), guidance.conditions), _named(formula, parts)
        base = Link(claim, stated, role=role, doubt=doubt, named=named)
        for entry in _chain(formula.page, statement, base, reader):
            if isinstance(entry.content, Link):
                nearby = _nearby(formula, around, reader) if nearby is None else nearby
                entry = replace(entry, content=replace(entry.content, nearby=nearby))
            yield entry


def _named(formula: Formula, parts: list[tuple[Statement, Any]]) -> tuple[str, ...]:
    """The assumptions and laws that the sentence around a formula names."""
    words = " ".join([*_prose(formula), *(each.before for each, _ in parts)])
    return tuple(name for name, spelling in _NAMES.items() if re.search(spelling, words, re.I))


def _setting(formula: Formula, number: int, found: list[Statement]) -> tuple[str, str]:
    """What the words around a statement make of it: its role, and a doubt about it."""
    before, after = _prose(formula)
    words = found[number].before if number else f"{before} {found[number].before}"
    if _APPROXIMATE.search(f"{before} {after} {' '.join(each.before for each in found)}"):
        return "an approximation", ""
    if (formula.is_inline or number) and _SUPPOSED.search(words):
        return "an assumption", ""
    if any(r"\implies" in each.before for each in found[number : number + 2]):
        return "", "it is part of an implication, and may hold only there"
    has_dots = any(token.text == r"\dots" for token in formula.tokens)
    typed = f"{_written(formula.page, formula.start, formula.end)} {after[:20]}"
    if has_dots and re.search(r"\bterms\b(?! of)", typed):
        return "", "its dots stand for a number of terms that is given in words"
    if formula.is_inline and (re.search(r"[+=/]\s*$", before) or re.match(r"\s*[+=/]", after)):
        return "", "the formula goes on outside its delimiters"
    return "", ""


def _written(page: Page, start: int, end: int) -> str:
    text = re.sub(f"{HINT}[^{HINT}]*{HINT}", "", page.text[start:end])
    return " ".join(text.split()).strip("&$ ")


def _chain(page: Page, statement: Statement, base: Link, reader: Reader) -> Iterator[Entry]:
    """A side that is not read is bridged: in a = b = c, a is then compared with c."""
    sides = [_side(side, reader) for side in statement.sides]
    if statement.is_open_ended:
        sides[-1] = Unread("it is not clear where the last side ends")
    texts = [
        _written(page, side[0].place, side[-1].end) if side else "" for side in statement.sides
    ]
    anchor = 0  # the last side that was read, if only equations have come since
    for number, sign in enumerate(statement.signs, 1):
        is_bridge = sign.text == "=" and not isinstance(sides[anchor], Unread)
        first = anchor if is_bridge and not isinstance(sides[number], Unread) else number - 1
        left, right = sides[first], sides[number]
        shown = "=" if sign.text == "=" else _written(page, sign.place, sign.end)
        written = f"{texts[first]} {shown} {texts[number]}".strip()
        if sign.text == r"\approx":
            base = replace(base, doubt="it follows an approximation, and may be part of it")
        if sign.text in _ROLES:
            yield Entry(page, sign.place, written, Judgement("skipped", _ROLES[sign.text]))
        elif sign.text in _RELATIONS and (isinstance(left, Unread) or isinstance(right, Unread)):
            reason = str(right if isinstance(right, Unread) else left)
            yield Entry(page, sign.place, written, Judgement("unread", reason))
        elif sign.text in _RELATIONS:
            claim = replace(base.claim, sides=(left, right), relations=(_RELATIONS[sign.text],))
            has_decimals = bool(re.search(r"\.[0-9]|\\%", written))
            link = replace(base, claim=claim, has_decimals=has_decimals)
            content = Judgement("skipped", "a condition") if doubts.is_condition(claim) else link
            yield Entry(page, sign.place, written, content)
        if sign.text != "=" or not isinstance(right, Unread):
            anchor = number
