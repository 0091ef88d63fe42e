"""`symact check` on lecture notes."""

from collections import Counter
from textwrap import indent

from symact.cli.output import say, say_json
from symact.cli.spool import Progress
from symact.formats.latex.report.linting import Finding, Linter
from symact.syntax.unicode import pretty

__all__ = ["Linter", "check_notes"]

_COLOURS = {"proved": "green", "refuted": "red", "undecided": "yellow"}
_LONGEST_UNREAD = 100  # characters of an unread formula that are shown


def check_notes(linter: Linter, steps: bool, as_json: bool, quiet: bool) -> Counter[str]:
    tally: Counter[str] = Counter()
    with Progress() as progress:
        for done, finding in enumerate(linter, 1):
            tally[finding.verdict] += 1
            is_notable = finding.verdict in ("refuted", "undecided") or finding.judgement.needs
            if is_notable or not (quiet or (finding.verdict == "skipped" and not as_json)):
                progress.wipe()
                say_json(finding.to_dict(steps)) if as_json else _report(finding, steps)
            progress.show(done, done / len(linter), "links")
    return tally


def _report(finding: Finding, steps: bool) -> None:
    judgement, written = finding.judgement, finding.written
    if finding.verdict == "unread" and len(written) > _LONGEST_UNREAD:
        written = written[:_LONGEST_UNREAD] + " ..."
    needs = f", needs {', '.join(map(pretty, judgement.needs))}" if judgement.needs else ""
    say(f"{finding.place}: {finding.verdict}{needs}:", _COLOURS.get(finding.verdict), f" {written}")
    details = [judgement.reason]
    if (checked := judgement.checked) is not None:
        details += [] if checked else [f"read as: {checked.headline()}"]
        details += [checked.details(steps)] if steps or not judgement.needs or not checked else []
    details += [f"repair: {repair}"] if (repair := finding.repair) else []
    if text := "\n".join(details).strip():
        say(indent(text, "  "))
