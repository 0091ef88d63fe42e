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
from symact.limits import CHECK_SECONDS, time_limit
from symact.notation.parser import parse_conditions
from symact.proof.checking import check
from symact.proof.verdict import Verdict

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
@click.option("--steps", is_flag=True, help="Show each proof.")
@json_option
@click.option(
    "--timeout",
    default=CHECK_SECONDS,
    metavar="SECONDS",
    show_default=True,
    help="The time limit for each claim.",
)
def run(
    claims: tuple[str, ...], given: tuple[str, ...], steps: bool, as_json: bool, timeout: float
) -> None:
    """Prove or refute claims, such as "A(x) == 1 - d*adue(x)".

    A file holds one claim a line; - is standard input.

    Exit status: 0 all proved, 1 some refuted, 2 bad input, 3 some undecided and none refuted.
    """
    for argument in claims:
        if re.fullmatch(r"--[a-z-]+(=[^=].*)?|-[a-z]", argument):
            raise SymactError(f"no such option: {argument}; see symact check --help")
    with time_limit(timeout):
        for condition in given:
            parse_conditions(condition)
    tally: Counter[str] = Counter()
    for source in _sources(claims, tally):
        try:
            verdict = check(source.text, given=given, timeout=timeout)
        except SymactError as error:
            tally["unread"] += 1
            complain(error, source.place)
            unread = {"verdict": "unread", "conditions": [], "seconds": 0.0, "error": str(error)}
            if as_json:
                say_json(source.located({"claim": source.text.strip(), **unread}))
            continue
        tally[verdict.verdict] += 1
        if as_json:
            say_json(source.located(verdict.to_dict(steps)))
        else:
            _report(verdict, source, steps)
    if tally.total() > 1 and not as_json:
        say(", ".join(f"{tally[name]} {name}" for name in (*_COLOURS, "unread") if tally[name]))
    sys.exit(next((s for name, s in _WORST_FIRST.items() if tally[name]), Status.SUCCESS))


def _sources(arguments: tuple[str, ...], tally: Counter[str]) -> Iterator[Source]:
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


def _report(verdict: Verdict, source: Source, steps: bool) -> None:
    place = f"    ({source.place})" if source.place else ""
    say(f"{verdict.verdict}:", _COLOURS[verdict.verdict], f" {verdict.headline()}{place}")
    details = [verdict.details(steps)]
    if verdict.counterexample is not None:
        details += ["to reproduce:", *(f"  {line}" for line in verdict.counterexample.commands())]
    if text := "\n".join(details).strip():
        say(indent(text, "  "))
