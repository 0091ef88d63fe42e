"""The findings in a few lines, and as GitHub's annotations."""

from collections import Counter
from collections.abc import Iterable

from symact.formats.latex.causes import Cause
from symact.formats.latex.report.findings import Finding

DECIDED = ("proved", "approximate", "refuted")


def counts(tally: Counter[str]) -> str:
    names = [
        "proved",
        *["approximate"] * bool(tally["approximate"]),
        "refuted",
        "undecided",
        "unread",
    ]
    skipped = f"; {tally['skipped']} skipped as no identity" * bool(tally["skipped"])
    return ", ".join(f"{tally[name]} {name}" for name in names) + skipped


def by_cause(findings: Iterable[Finding]) -> list[tuple[Cause, list[Finding]]]:
    """The unread ones, the commonest cause first."""
    groups: dict[Cause, list[Finding]] = {}
    for finding in findings:
        if finding.cause is not None:
            groups.setdefault(finding.cause, []).append(finding)
    return sorted(groups.items(), key=lambda group: -len(group[1]))


def explanation(finding: Finding) -> str:
    repair = f"\nrepair: {finding.repair}" * bool(finding.repair)
    return (finding.outcome.details + repair).strip()


def annotation(finding: Finding) -> str:
    """A workflow command. A notebook's lines are not those of its file."""
    level = {"refuted": "error", "undecided": "warning"}.get(finding.verdict, "notice")
    where = {"file": finding.file} | ({"line": str(finding.line)} if finding.cell is None else {})
    title = finding.heading + ("" if finding.cell is None else f" in cell {finding.cell}")
    properties = (
        f"{key}={_escaped(value).replace(':', '%3A').replace(',', '%2C')}"
        for key, value in (where | {"title": f"symact: {title}"}).items()
    )
    message = "\n".join([finding.written, explanation(finding)]).strip()
    return f"::{level} {','.join(properties)}::{_escaped(message)}"


def _escaped(words: str) -> str:
    return words.replace("%", "%25").replace("\r", "%0D").replace("\n", "%0A")
