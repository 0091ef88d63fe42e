"""Checking every link of a document."""

import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from symact.formats.latex.documents.document import Document
from symact.formats.latex.documents.hints import Guidance
from symact.formats.latex.documents.links import Entry, entries
from symact.formats.latex.judging.identities import Judgement, Link, judge
from symact.formats.latex.reading.reader import Reader
from symact.limits import CHECK_SECONDS, REPAIR_SECONDS, time_limit
from symact.proof.checking import read_given
from symact.syntax.latex import latex
from symact.syntax.text import text

REPAIRS_SECONDS = 10.0  # shared by the refuted links of a document
SHORTEST_REPAIR = 0.2  # seconds that each of them has in any case


@dataclass(frozen=True)
class Finding:
    file: str
    cell: int | None
    line: int
    written: str
    judgement: Judgement

    @property
    def verdict(self) -> str:
        return self.judgement.verdict

    @property
    def place(self) -> str:
        cell = "" if self.cell is None else f":cell_{self.cell}"
        return f"{self.file}{cell}:{self.line}"

    @property
    def repair(self) -> str | None:
        """A proved claim close to the refuted one, in LaTeX."""
        checked = self.judgement.checked
        suggestion = None if checked is None else checked.suggestion
        return latex(suggestion) if suggestion else None

    def to_dict(self, steps: bool = False) -> dict[str, Any]:
        judgement = self.judgement
        found: dict[str, Any] = {"conditions": [], "seconds": 0.0}
        if judgement.checked is not None:
            found = judgement.checked.to_dict(steps)
            found["read_as"] = found["claim"]
        found |= {"claim": self.written, "verdict": self.verdict}
        found |= {"file": self.file, "line": self.line}
        optional = {
            "cell": self.cell,
            "needs": [text(condition) for condition in judgement.needs],
            "error" if self.verdict == "unread" else "reason": judgement.reason,
            "suggestion_latex": self.repair,
        }
        return found | {key: value for key, value in optional.items() if value}


class Linter:
    """Reads a document at once, so that its length is known, and checks it link by link."""

    def __init__(
        self, name: str, kind: str, given: Iterable[str] = (), timeout: float = CHECK_SECONDS
    ) -> None:
        conditions, functions = read_given(given)
        guidance = Guidance(Reader(functions=frozenset(functions)), everywhere=tuple(conditions))
        self.entries = list(entries(Document(name, kind).items, guidance))
        self.timeout, self._repair_seconds = timeout, REPAIRS_SECONDS
        self._judged: dict[Link, Judgement] = {}

    def __len__(self) -> int:
        return len(self.entries)

    def __iter__(self) -> Iterator[Finding]:
        for entry in self.entries:
            page = entry.page
            line = page.line(entry.place)
            yield Finding(page.file, page.cell, line, entry.written, self._judgement(entry))

    def _judgement(self, entry: Entry) -> Judgement:
        if isinstance(entry.content, Judgement):
            return entry.content
        if entry.content not in self._judged:
            self._judged[entry.content] = found = judge(entry.content, self.timeout)
            self._seek_repair(found)
        return self._judged[entry.content]

    def _seek_repair(self, judgement: Judgement) -> None:
        """The verdict keeps what is found. A badly damaged text must not cost minutes."""
        if judgement.verdict == "refuted" and judgement.checked is not None:
            began = time.monotonic()
            with time_limit(min(REPAIR_SECONDS, max(SHORTEST_REPAIR, self._repair_seconds / 3))):
                _ = judgement.checked.suggestion
            self._repair_seconds -= time.monotonic() - began
