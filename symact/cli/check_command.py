"""`symact check`."""

import os
import re
import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from textwrap import indent
from typing import Any

import click

from symact.cli.output import FORMULAS, Status, complain, json_option, say, say_json
from symact.errors import SymactError
from symact.formats.decoding import read_lines
from symact.formats.latex.documents.markup import KINDS
from symact.limits import CHECK_SECONDS, time_limit
from symact.proof.checking import check
from symact.proof.verdict import Verdict
from symact.syntax.parser import parse_conditions

_COLOURS = {"proved": "green", "refuted": "red", "undecided": "yellow"}
_WORST_FIRST = {
    "unread": Status.BAD_INPUT,
    "refuted": Status.REFUTED,
    "undecided": Status.UNDECIDED,
}


@dataclass(frozen=True)
class Source:
    text: str
    file: str | None = None
    line: int = 0

    @property
    def place(self) -> str:
        return "" if self.file is None else f"{self.file}:{self.line}"

    def located(self, found: dict[str, Any]) -> dict[str, Any]:
        return found if self.file is None else {**found, "file": self.file, "line": self.line}


@click.command("check", context_settings=FORMULAS)
@click.argument("claims", nargs=-1, required=True, metavar="CLAIM|FILE...")
@click.option(
    "--given", multiple=True, metavar="COND", help="A condition for every claim. Repeats."
)
@click.option("--steps", is_flag=True, help="Show a derivation of each.")
@click.option(
    "--format",
    "kind",
    type=click.Choice([*dict.fromkeys(KINDS.values()), "claims"]),
    help="What the files hold. By default their suffixes tell.",
)
@click.option("--quiet", is_flag=True, help="In notes, show only what needs attention.")
@json_option
@click.option(
    "--report", "page", metavar="FILE.html", help="Write the findings in notes as a page."
)
@click.option("--diff", is_flag=True, help="Print the repairs of notes as a patch.")
@click.option("--github", is_flag=True, help="Print the findings in notes as GitHub's annotations.")
@click.option(
    "--jobs",
    type=click.IntRange(1, 61),
    metavar="N",
    help="Processes for notes; by default one a core.",
)
@click.option("--no-cache", is_flag=True, help="Neither use nor keep earlier findings in notes.")
@click.option(
    "--timeout",
    default=CHECK_SECONDS,
    metavar="SECONDS",
    show_default=True,
    help="The time limit for each claim.",
)
def run(
    claims: tuple[str, ...],
    given: tuple[str, ...],
    steps: bool,
    kind: str | None,
    quiet: bool,
    as_json: bool,
    page: str | None,
    diff: bool,
    github: bool,
    jobs: int | None,
    no_cache: bool,
    timeout: float,
) -> None:
    """Prove or refute claims, such as "A(x) == 1 - d*adue(x)".

    A claim may be LaTeX. A .tex, .Rnw, .md, .Rmd, .qmd, .rst or .ipynb file is checked as lecture
    notes. Any other file holds one claim a line; - is standard input.

    Exit status: 0 all proved, 1 some refuted, 2 bad input, 3 some undecided and none refuted.
    """
    refuse_options(claims, "check")
    with time_limit(timeout):
        for condition in given:
            parse_conditions(condition)
    tally: Counter[str] = Counter()
    in_notes: Counter[str] = Counter()
    notes = {name: found for name in claims if (found := _kind_of_notes(name, kind))}
    forms = [
        name for name, is_on in (("json", as_json), ("diff", diff), ("github", github)) if is_on
    ]
    if len(forms) > 1:
        raise SymactError(f"give --{forms[0]} or --{forms[1]}, not both")
    if (page or diff or github) and (other := next((c for c in claims if c not in notes), None)):
        raise SymactError(f"--report, --diff and --github are for notes, and {other} is none")
    if notes:
        from symact.cli.check_notes import Options, Output, check_notes, summary

        options, output = Options(given, timeout, steps), Output((*forms, "text")[0], quiet, page)
        in_notes, tally["unread"] = check_notes(notes, options, output, jobs, not no_cache)
    for source in sources(tuple(claim for claim in claims if claim not in notes), tally):
        try:
            verdict = check(source.text, given=given, timeout=timeout)
        except SymactError as error:
            tally["unread"] += 1
            unread(source, error, as_json)
            continue
        tally[verdict.verdict] += 1
        if as_json:
            say_json(source.located(verdict.to_dict(steps)))
        else:
            report(verdict, source, steps)
    if notes and not (as_json or diff):
        say(summary.counts(tally + in_notes))
    elif tally.total() > 1 and not (as_json or diff):
        say(", ".join(f"{tally[name]} {name}" for name in (*_COLOURS, "unread") if tally[name]))
    del in_notes["unread"]  # notes hold much that is not actuarial notation
    sys.exit(exit_status(tally + in_notes))


def refuse_options(arguments: tuple[str, ...], command: str) -> None:
    for argument in arguments:
        if re.fullmatch(r"--[a-z-]+(=[^=].*)?|-[a-z]", argument):
            raise SymactError(f"no such option: {argument}; see symact {command} --help")


def exit_status(tally: Counter[str]) -> Status:
    return next((status for name, status in _WORST_FIRST.items() if tally[name]), Status.SUCCESS)


def unread(source: Source, error: SymactError, as_json: bool) -> None:
    complain(error, source.place)
    if as_json:
        found = {"verdict": "unread", "conditions": [], "seconds": 0.0, "error": str(error)}
        say_json(source.located({"claim": source.text.strip(), **found}))


def _kind_of_notes(argument: str, kind: str | None) -> str | None:
    if kind == "claims" or not _names_a_file(argument):
        return None
    return kind or KINDS.get(os.path.splitext(argument)[1].lower())


def sources(arguments: tuple[str, ...], tally: Counter[str]) -> Iterator[Source]:
    for argument in arguments:
        if not _names_a_file(argument):
            yield Source(argument)
            continue
        try:
            lines = enumerate(read_lines(argument), 1)
            found = [Source(line, argument, n) for n, line in lines if line.split("#")[0].strip()]
            if not found:
                raise SymactError(f"{argument} holds no claim")
        except SymactError as error:
            tally["unread"] += 1
            complain(error)
            continue
        yield from found


def _names_a_file(argument: str) -> bool:
    if re.search("[=<>≤≥]", argument):
        return os.path.isfile(argument)
    return argument == "-" or os.path.exists(argument) or bool(re.search(r"\.[A-Za-z]+$", argument))


def report(verdict: Verdict, source: Source, steps: bool) -> None:
    place = f"    ({source.place})" if source.place else ""
    say(f"{verdict.verdict}:", _COLOURS[verdict.verdict], f" {verdict.headline()}{place}")
    details = [verdict.details(steps)]
    if verdict.counterexample is not None:
        details += ["to reproduce:", *(f"  {line}" for line in verdict.counterexample.commands())]
    if text := "\n".join(details).strip():
        say(indent(text, "  "))
