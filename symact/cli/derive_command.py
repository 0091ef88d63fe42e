"""`symact derive`."""

import sys
from collections import Counter
from dataclasses import replace
from functools import partial
from textwrap import indent

import click

from symact.cli.check_command import Source, exit_status, refuse_options, report, sources, unread
from symact.cli.output import FORMULAS, dialect_option, json_option, say, say_json
from symact.deriving.derivation import Derivation
from symact.deriving.deriver import derivation_of, in_one_link
from symact.errors import NotDeterminedError, SymactError
from symact.finding.derive import decided
from symact.limits import CHAIN_SECONDS, time_limit
from symact.proof.verdict import Verdict, step_dict
from symact.syntax.latex import latex
from symact.syntax.parser import parse_conditions
from symact.syntax.text import text


@click.command("derive", context_settings=FORMULAS)
@click.argument("claims", nargs=-1, required=True, metavar="CLAIM|FILE...")
@click.option(
    "--using", multiple=True, metavar="SYMBOL", help="For a formula: write it in these. Repeats."
)
@click.option("--given", multiple=True, metavar="COND", help="A condition or a law. Repeats.")
@click.option("--deep", is_flag=True, help="Derive each lemma too, down to the definitions.")
@click.option("--latex", "as_latex", is_flag=True, help="Print an aligned display.")
@dialect_option
@json_option
@click.option(
    "--timeout",
    default=CHAIN_SECONDS,
    metavar="SECONDS",
    show_default=True,
    help="The time limit of the search for each chain.",
)
def run(
    claims: tuple[str, ...],
    using: tuple[str, ...],
    given: tuple[str, ...],
    deep: bool,
    as_latex: bool,
    dialect: str,
    as_json: bool,
    timeout: float,
) -> None:
    """Derive claims, such as "A(x) == 1 - d*adue(x)", as a lecturer would.

    With --using, find the right side of a formula too. A file holds one claim a line; - is
    standard input.

    Exit status: 0 all proved, 1 some refuted, 2 bad input, 3 some undecided and none refuted.
    """
    refuse_options(claims, "derive")
    if as_latex and as_json:
        raise SymactError("choose --latex or --json")
    with time_limit(timeout):
        for condition in given:
            parse_conditions(condition)
    tally: Counter[str] = Counter()
    for place, source in enumerate(sources(claims, tally)):
        if place and not as_json:
            say("")
        try:
            verdict = decided(source.text, using, given)
            found = derivation_of(verdict, deep=deep, seconds=timeout) if verdict else None
        except NotDeterminedError as error:
            tally["undecided"] += 1
            _not_determined(source, error, as_json)
        except SymactError as error:
            tally["unread"] += 1
            unread(source, error, as_json)
        else:
            tally[verdict.verdict] += 1
            if as_json:
                say_json(source.located(_as_dict(verdict, found)))
            elif as_latex and verdict:
                say(_display(found or in_one_link(verdict), dialect))
            elif found is not None:
                say(repr(found))
            else:
                report(verdict.with_chain(None), source, steps=True)
    sys.exit(exit_status(tally))


def _not_determined(source: Source, error: NotDeterminedError, as_json: bool) -> None:
    found = {"claim": source.text.strip(), "verdict": "undecided", "reason": error.args[0]}
    found |= {"conditions": [], "seconds": 0.0, "enough": [text(each) for each in error.enough]}
    say_json(source.located(found)) if as_json else say(str(error))


def _as_dict(verdict: Verdict, found: Derivation | None) -> dict[str, object]:
    if found is None:
        return verdict.with_chain(None).to_dict(steps=True)
    result = replace(verdict, premises=found.premises).with_chain(found._links).to_dict(steps=True)
    lemmas = [
        {
            "name": name,
            "conditions": [text(condition) for condition in lemma.conditions],
            "steps": [step_dict(link) for link in lemma._links],
        }
        for name, lemma in found.lemmas
    ]
    return result | ({"lemmas": lemmas} if lemmas else {})


def _narrow(row: str) -> str:
    """A row of words must not push the reasons to the right."""
    return rf"&\rlap{{${row[1:]}$}}" if row.startswith(r"&\text") else row


def _display(found: Derivation, dialect: str) -> str:
    rows = " \\\\\n".join(map(_narrow, found._latex_rows(partial(latex, dialect=dialect))))
    return f"\\begin{{align*}}\n{indent(rows, '  ')}\n\\end{{align*}}"
