"""`symact check` on lecture notes."""

import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import dataclass
from textwrap import indent

from symact.cli.output import complain, note, say, say_json
from symact.cli.spool import Progress, spooled
from symact.errors import SymactError
from symact.formats.latex.report import cache, summary
from symact.formats.latex.report.findings import Finding
from symact.formats.latex.report.outcomes import Options
from symact.formats.latex.report.runs import Run, Workers, cores

__all__ = ["Options", "Output", "check_notes", "summary"]

_COLOURS = {"proved": "green", "approximate": "cyan", "refuted": "red", "undecided": "yellow"}
_LONGEST_UNREAD = 100  # characters of an unread formula that are shown


@dataclass(frozen=True)
class Output:
    form: str  # text, json, github or diff
    quiet: bool
    report: str | None


def check_notes(
    kinds: dict[str, str], options: Options, output: Output, jobs: int | None, has_cache: bool
) -> tuple[Counter[str], int]:
    """The count of each verdict, and that of the files that could not be read."""
    if output.report and not output.report.lower().endswith((".html", ".htm")):
        raise SymactError(f"cannot write {output.report}: the report is a page; name a .html file")
    findings: list[Finding] = []
    errors: list[str] = []
    with spooled(output.report) if output.report else nullcontext() as report:
        with Workers(jobs or cores()) as workers, Progress() as progress:
            runs = list(_runs(kinds, options, workers, has_cache, errors))
            total = sum(map(len, runs))
            for finding in (each for run in runs for each in run):
                findings.append(finding)
                progress.wipe()
                _show(finding, output)
                progress.show(len(findings), len(findings) / total, "links")
        if report is not None:
            from symact.formats.latex.report.page import page

            report.write(page(findings, list(kinds), errors))
    if output.form == "diff":
        _show_patch(findings)
    elif output.form == "text" and not output.quiet:
        _show_causes(findings)
    return Counter(finding.verdict for finding in findings), len(errors)


def _runs(
    kinds: dict[str, str], options: Options, workers: Workers, has_cache: bool, errors: list[str]
) -> Iterator[Run]:
    for name, kind in kinds.items():
        try:
            yield Run(name, kind, options, workers, cache.folder() if has_cache else None)
        except SymactError as error:
            errors.append(str(error))
            complain(error)


def _show(finding: Finding, output: Output) -> None:
    if output.form == "json" and (finding.needs_attention or not output.quiet):
        say_json(finding.to_dict())
    elif output.form == "github" and finding.needs_attention:
        say(summary.annotation(finding))
    elif output.form == "text" and (
        finding.needs_attention or not (output.quiet or finding.verdict == "skipped")
    ):
        written = finding.written
        if finding.verdict == "unread" and len(written) > _LONGEST_UNREAD:
            written = written[:_LONGEST_UNREAD] + " ..."
        say(f"{finding.place}: {finding.heading}:", _COLOURS.get(finding.verdict), f" {written}")
        if details := summary.explanation(finding):
            say(indent(details, "  "))


def _show_causes(findings: list[Finding]) -> None:
    for cause, group in summary.by_cause(findings):
        say(f"{len(group)} unread for {cause.words}, first at {group[0].place}")
        say(f"  hint: {cause.hint}")


def _show_patch(findings: list[Finding]) -> None:
    from symact.formats.latex.report.patches import patch

    changes, repaired = patch(findings)
    sys.stdout.flush()
    sys.stdout.buffer.write(changes)
    if left := sum(finding.verdict == "refuted" for finding in findings) - repaired:
        note(f"the patch leaves {left} of the refuted links as they are; see them without --diff")
