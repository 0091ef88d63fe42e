"""The options that make up a basis, shared by `eval` and `table`."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import click

from symact.basis.basis import Basis
from symact.basis.table import CLOSINGS
from symact.cli.output import warn
from symact.errors import SymactError
from symact.formats.tables.reading import read_table
from symact.notation.claims import Hypotheses
from symact.notation.named import VOCABULARY
from symact.syntax.parser import parse_conditions

pick_option = click.option(
    "--pick", multiple=True, metavar="KEY=VALUE", help="Choose from a table file. Repeats."
)
close_option = click.option(
    "--close",
    type=click.Choice(CLOSINGS, case_sensitive=False),
    help="What follows a last q below 1 in a table file.  [default: append]",
)
interest_option = click.option(
    "--interest",
    metavar="RATE",
    help='The effective yearly rate: 0.05, 5%, "(3%, 4%, 5%)" by year, or a formula in t.',
)
force_option = click.option("--force", metavar="DELTA", help="Interest as a force.")
column_option = click.option(
    "--column", multiple=True, metavar="NAME=HEADING", help="The heading of a column. Repeats."
)
given_option = click.option(
    "--given", multiple=True, metavar="COND", help="udd, constant_force, balducci or king_karup."
)


@contextmanager
def option(name: str) -> Iterator[None]:
    try:
        yield
    except SymactError as error:
        raise SymactError(f"{name}: {error}") from None


def assignments(name: str, texts: tuple[str, ...], example: str) -> dict[str, str]:
    values: dict[str, str] = {}
    for assignment in texts:
        key, sign, value = (part.strip() for part in assignment.partition("="))
        if not sign or key in values:
            problem = "is given twice" if sign else f"is not of the form {example}"
            raise SymactError(f"{name}: {key!r} {problem}")
        values[key] = value
    return values


def survival_model(
    spec: str | None, pick: tuple[str, ...], close: str | None, name: str = "--survival"
) -> Any:
    if spec is not None and _names_a_file(spec):
        picks = assignments("--pick", pick, "sex=female")
        return read_table(spec, pick=picks, close=close)
    if pick or close:
        raise SymactError(f"{'--pick' if pick else '--close'} is for a table file or soa:ID")
    with option(name):
        return Basis(spec).survival


def _names_a_file(spec: str) -> bool:
    if spec.strip() in VOCABULARY:
        return False
    is_path = re.search(r"(?i)^soa:|\.[a-z]\w*$|^[^(]*[/\\][^(]*$|^-$", spec)
    return bool(is_path) or os.path.exists(spec)


def basis_of(model: Any, interest: str | None, force: str | None, given: tuple[str, ...]) -> Basis:
    with option("--given"):
        hypotheses = Hypotheses.of(c for each in given for c in parse_conditions(each)[0])
        if hypotheses.relations:
            raise SymactError(
                "expected udd, constant_force, balducci or king_karup; give values with --at"
            )
        if model is not None and hypotheses.law is not None:
            raise SymactError("the survival model is already given by --survival")
    if interest is not None and force is not None:
        raise SymactError("give --interest or --force, not both")
    with option("--interest" if force is None else "--force"):
        model = hypotheses.law if model is None else model
        basis = Basis(model, interest, delta=force, fractional=hypotheses.fractional)
    _warn_of_percentage("--interest", interest)
    _warn_of_percentage("--force", force)
    return basis


def _warn_of_percentage(name: str, typed: str | None) -> None:
    for rate in (
        re.split("[(,)]", typed or "") if re.fullmatch(r"[0-9.,()% ]+", typed or "") else []
    ):
        if re.fullmatch(r"[1-9][0-9]{0,8}(\.[0-9]*)?", rate := rate.strip()):
            return warn(f"{name} {rate} is {float(rate):.0%}; write {rate}% for a percentage")
    return None
