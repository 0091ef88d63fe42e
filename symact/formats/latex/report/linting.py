"""Checking every link of a document."""

from collections.abc import Iterable
from typing import Any

from symact.errors import LimitError, SymactError
from symact.formats.latex.context.entries import Entry, entries
from symact.formats.latex.context.hints import Guidance
from symact.formats.latex.documents.document import MAX_DOCUMENT_BYTES, Document
from symact.formats.latex.documents.markup import KINDS
from symact.formats.latex.layout.tokens import Token
from symact.formats.latex.reading.reader import Reader
from symact.formats.latex.report.findings import Finding, Outcome
from symact.formats.latex.report.outcomes import Options, outcome_of
from symact.proof.checking import read_given

_LONGEST_LINE = 600  # characters of the source that a finding keeps
_LONGEST_TYPESET = 1500  # tokens


def entries_of(document: Document, options: Options) -> Iterable[Entry]:
    conditions, functions = read_given(options.given)
    reader = Reader(functions=frozenset(functions))
    return entries(document.items, Guidance(reader, everywhere=tuple(conditions)))


def findings_in(text: str, kind: str, name: str, options: Options) -> list[Finding]:
    """In this process, and without reading or writing any file."""
    if kind not in KINDS.values():
        raise SymactError(
            f"the format must be {', '.join(dict.fromkeys(KINDS.values()))}, not {kind!r}"
        )
    if not isinstance(text, str):
        raise SymactError(f"expected the text of a document, not {type(text).__name__}")
    if len(text) > MAX_DOCUMENT_BYTES:
        raise LimitError(f"{name} is larger than {MAX_DOCUMENT_BYTES / 10**6:g} MB")
    text = text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    document = Document(text, kind, name, follows=False)
    return [
        finding(each, outcome_of(each.content, options)) for each in entries_of(document, options)
    ]


def finding(entry: Entry, outcome: Outcome) -> Finding:
    page = entry.formula.page
    line = page.line(entry.place)
    tokens = [token.text for side in entry.sides[:1] for token in side]
    tokens += [entry.sign, *(token.text for token in entry.sides[1])] if entry.sides else []
    is_shown = outcome.verdict != "skipped"
    return Finding(
        page.file,
        page.cell,
        line,
        entry.written,
        outcome,
        page.source[line - 1][:_LONGEST_LINE] if is_shown else "",
        tokens if is_shown and len(tokens) < _LONGEST_TYPESET else [],
        [_span(entry, side) for side in entry.sides]
        if outcome.verdict in ("proved", "refuted")
        else [],
    )


def _span(entry: Entry, side: list[Token]) -> list[Any]:
    """Code and comments shift the columns, so a side is found again by its text and its rank."""
    page, start = entry.formula.page, side[0].place
    typed = page.text[start : side[-1].end].rstrip()
    rank = page.text.count(typed, page.line_start(start), start)
    dollars = [
        any(low <= place < high for low, high in entry.formula.outside)
        for place in (start, start + len(typed) - 1)
    ]
    return [page.line(start), typed, rank, dollars]
