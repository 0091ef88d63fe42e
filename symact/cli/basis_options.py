"""The options that make up a basis, shared by `eval` and `table`."""

import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager, nullcontext
from typing import Any

import click

from symact.basis.basis import Basis
from symact.basis.table import CLOSINGS
from symact.cli.output import note, warn
from symact.errors import SymactError
from symact.formats.records.formulas import Formulas
from symact.formats.records.table_files import TableFiles, names_a_file
from symact.formats.tables.notes import is_warning
from symact.notation.claims import Hypotheses
from symact.syntax.parser import parse_conditions

_TOLD = 6  # remarks on the tables of one run

pick_option = click.option(
    "--pick",
    multiple=True,
    metavar="KEY=VALUE",
    help="Choose from a table file; with --rows, KEY=@COLUMN chooses for each row. Repeats.",
)
encoding_option = click.option(
    "--encoding", metavar="NAME", help="Of text files that are not Unicode, such as cp1251."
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
spot_option = click.option(
    "--spot", metavar="FILE|LIST", help='Spot rates: a file, or "1%, 2%, 2.5%" by year.'
)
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


def survival_of(
    formulas: Formulas,
    spec: str | None,
    pick: tuple[str, ...],
    close: str | None,
    name: str = "--survival",
) -> Any:
    picks = assignments("--pick", pick, "sex=female")
    with nullcontext() if spec is None or names_a_file(spec) else option(name):
        return formulas.survival(spec, picks, close)


def survival_model(
    spec: str | None,
    pick: tuple[str, ...],
    close: str | None,
    name: str = "--survival",
    tables: TableFiles | None = None,
) -> Any:
    """For a command without rows."""
    formulas = Formulas(tables or TableFiles())
    model = survival_of(formulas, spec, pick, close, name)
    formulas.refuse_idle_picks()
    formulas.tables.refuse_stand_ins()
    return model


def tell_of(tables: TableFiles) -> None:
    """Whatever was added to a table, or taken for granted in reading it, is said."""
    models = tables.read.values()
    doubts = [words for model in models for words in model.notes if is_warning(words)]
    for tell, found in ((warn, doubts), (note, [m.closing for m in models if m.closing])):
        distinct = list(dict.fromkeys(found))
        for words in distinct[:_TOLD]:
            tell(words)
        if len(distinct) > _TOLD:
            tell(f"and {len(distinct) - _TOLD} more; `symact table` shows those of one table")


def spot_rates(spec: str | None, curve: tuple[str, ...], encoding: str | None) -> Any:
    """A list as it is typed, or the rates of a file. A bare name in `curve` is a column."""
    if spec is None or not names_a_file(spec):
        if curve:
            raise SymactError("--curve is for a file in --spot")
        _warn_of_percentage("--spot", spec)
        return spec
    from symact.formats.records.spot_curves import curve_in

    keyed = tuple(each if "=" in each else f"column={each}" for each in curve)
    picks = assignments("--curve", keyed, "column=Euro")
    return curve_in(spec, ({} if encoding is None else {"encoding": encoding}) | picks)


def approximations_in(given: tuple[str, ...]) -> list[Any]:
    with option("--given"):
        conditions = (c for each in given for c in parse_conditions(each)[0])
        return [c for c in conditions if getattr(c, "is_approximation", False)]


def basis_of(
    model: Any,
    interest: str | None,
    force: str | None,
    given: tuple[str, ...],
    spot: Any = None,
    rules: Collection[Any] = (),
) -> Basis:
    """`rules` are the approximations among the givens, which the caller applies."""
    with option("--given"):
        conditions = [c for each in given for c in parse_conditions(each)[0]]
        hypotheses = Hypotheses.of(c for c in conditions if c not in rules)
        if hypotheses.relations:
            raise SymactError(
                "expected udd, constant_force, balducci or king_karup; give values with --at"
            )
        if model is not None and hypotheses.law is not None:
            raise SymactError("the survival model is already given by --survival")
    if interest is not None and force is not None:
        raise SymactError("give --interest or --force, not both")
    with option("--spot" if spot is not None else "--interest" if force is None else "--force"):
        model = hypotheses.law if model is None else model
        basis = Basis(model, interest, delta=force, fractional=hypotheses.fractional, spot=spot)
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
