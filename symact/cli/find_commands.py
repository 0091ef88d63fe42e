"""`symact solve` and `symact express`."""

from collections.abc import Iterator
from contextlib import contextmanager

import click

from symact.basis.basis import Basis
from symact.cli import basis_options as options
from symact.cli.output import FORMULAS, Status, json_option, say, say_json, warn
from symact.errors import NotDeterminedError
from symact.finding.expressing import express
from symact.finding.solving import solve
from symact.proof.display import text_lines
from symact.syntax.text import text


@contextmanager
def _answering(key: str, as_json: bool) -> Iterator[None]:
    """Too little to go on is an answer, as "undecided" is."""
    try:
        yield
    except NotDeterminedError as error:
        found = {key: None, "reason": error.args[0], "enough": [text(e) for e in error.enough]}
        say_json(found) if as_json else say(str(error))
        raise SystemExit(Status.UNDECIDED) from None


@click.command("solve", context_settings=FORMULAS)
@click.argument("target")
@click.option(
    "--given", multiple=True, metavar="EQUATION", help="Or a law or an approximation. Repeats."
)
@click.option("--survival", metavar="SPEC", help="A built-in name, a law, soa:ID or a table file.")
@options.pick_option
@options.close_option
@options.interest_option
@options.force_option
@options.spot_option
@json_option
def run_solve(
    target: str,
    given: tuple[str, ...],
    survival: str | None,
    pick: tuple[str, ...],
    close: str | None,
    interest: str | None,
    force: str | None,
    spot: str | None,
    as_json: bool,
) -> None:
    """Find a value from givens such as "adue(40) == 13". Exit status 3: they are too few."""
    model = options.survival_model(survival, pick, close)
    rate = options.basis_of(None, interest, force, (), options.spot_rates(spot, (), None)).i
    with _answering("value", as_json):
        found = solve(target, [*given, *([] if model is None else [model])], Basis(i=rate))
    for each in found.warnings:
        warn(each)
    say_json(found.to_dict(steps=True)) if as_json else say("\n".join(text_lines(found.steps)))


@click.command("express", context_settings=FORMULAS)
@click.argument("target")
@click.option(
    "--using", multiple=True, metavar="SYMBOL", help="Or a name, or commutation. Repeats."
)
@click.option("--given", multiple=True, metavar="COND", help="A condition or a law. Repeats.")
@json_option
def run_express(target: str, using: tuple[str, ...], given: tuple[str, ...], as_json: bool) -> None:
    """Write a formula in chosen symbols, with proof. Exit status 3: they do not determine it."""
    with _answering("formula", as_json):
        found = text(express(target, using, given=given))
    say_json({"formula": found}) if as_json else say(found)
