"""What is reported of one link. It is plain data, to be stored and sent between processes."""

from dataclasses import dataclass, field, replace
from typing import Any

from symact.formats.latex.causes import Cause

VERDICTS = ("proved", "approximate", "refuted", "undecided", "unread", "skipped")


@dataclass(frozen=True)
class Outcome:
    """All that depends on the link alone, and not on where it stands."""

    verdict: str
    reason: str = ""
    cause: str = ""  # the name of a `Cause`
    needs: str = ""
    is_stated: bool = False  # whether the text states what it needs
    details: str = ""
    repair: str = ""  # in LaTeX
    new_sides: list[str] = field(default_factory=list)  # of the repair; empty where unchanged
    json: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Finding:
    """One link of a document, such as the second equation of a = b = c, with its verdict.

    >>> from symact import check_notes
    >>> (finding,) = check_notes("So $d = i v$.")
    >>> finding.line, finding.written, finding.verdict
    (1, 'd = i v', 'proved')
    """

    file: str
    cell: int | None
    line: int
    written: str
    outcome: Outcome
    source: str = ""  # its line
    tokens: list[str] = field(default_factory=list)  # without macros, to typeset
    spans: list[list[Any]] = field(default_factory=list)  # of its sides: line, text, rank, dollars

    def __repr__(self) -> str:
        return f"{self.place}: {self.heading}: {self.written}"

    @property
    def verdict(self) -> str:
        return self.outcome.verdict

    @property
    def repair(self) -> str | None:
        """A proved claim close to the refuted one, in LaTeX."""
        return self.outcome.repair or None

    @property
    def cause(self) -> Cause | None:
        return Cause[self.outcome.cause] if self.outcome.cause else None

    @property
    def place(self) -> str:
        cell = "" if self.cell is None else f":cell_{self.cell}"
        return f"{self.file}{cell}:{self.line}"

    @property
    def heading(self) -> str:
        word = "given" if self.outcome.is_stated else "needs"
        return self.verdict + f", {word} {self.outcome.needs}" * bool(self.outcome.needs)

    @property
    def needs_attention(self) -> bool:
        is_unsaid = bool(self.outcome.needs) and not self.outcome.is_stated
        return self.verdict in ("refuted", "undecided") or is_unsaid

    def to_dict(self) -> dict[str, Any]:
        """What `symact check --json` prints."""
        found = {"conditions": [], "seconds": 0.0} | self.outcome.json
        found |= {"claim": self.written, "verdict": self.verdict}
        found |= {"file": self.file, "line": self.line}
        optional = {
            "cell": self.cell,
            "error" if self.verdict == "unread" else "reason": self.outcome.reason,
            "cause": self.cause and self.cause.words,
            "hint": self.cause and self.cause.hint,
            "suggestion_latex": self.repair,
        }
        return found | {key: value for key, value in optional.items() if value}


def stored(finding: Finding) -> dict[str, Any]:
    return {**vars(finding), "outcome": vars(finding.outcome)}


def restored(data: dict[str, Any]) -> Finding:
    return replace(Finding(**data), outcome=Outcome(**data["outcome"]))
