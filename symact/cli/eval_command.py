"""`symact eval`."""

import json
import math
from typing import Any

import click
from sympy import Expr

from symact.basis.basis import Basis
from symact.cli import basis_options as options
from symact.cli.output import FORMULAS, SHOWN_DIGITS, json_option, note, precise_json, say, warn
from symact.errors import SymactError
from symact.formats.tables.notes import is_warning
from symact.limits import EVALUATE_SECONDS, time_limit
from symact.notation.variables import i
from symact.numeric.evaluation import evaluate, read, read_point


@click.command("eval", context_settings=FORMULAS)
@click.argument("expr")
@click.option(
    "--survival", metavar="SPEC", help='sult, a law such as "DeMoivre(100)", soa:42 or a file.'
)
@options.pick_option
@options.close_option
@options.interest_option
@options.force_option
@options.given_option
@click.option(
    "--at",
    multiple=True,
    metavar="NAME=VALUE",
    help="The value of a variable, or a range such as 20:100 or 20:100:5. Repeats.",
)
@click.option("--rows", metavar="FILE", help="A CSV file or workbook with a column a variable.")
@click.option("--sheet", metavar="NAME", help="The sheet of --rows, if several would do.")
@options.column_option
@click.option("-o", "--output", "out", metavar="FILE", help="Write here, once all is computed.")
@click.option(
    "--digits", type=int, metavar="N", help=f"Digits to print.  [default: {SHOWN_DIGITS}]"
)
@json_option
@click.option(
    "--timeout",
    type=float,
    metavar="SECONDS",
    help=f"The time limit.  [default: {EVALUATE_SECONDS:g}; none with --rows or a range]",
)
def run(
    expr: str,
    survival: str | None,
    pick: tuple[str, ...],
    close: str | None,
    interest: str | None,
    force: str | None,
    given: tuple[str, ...],
    at: tuple[str, ...],
    rows: str | None,
    sheet: str | None,
    column: tuple[str, ...],
    out: str | None,
    digits: int | None,
    as_json: bool,
    timeout: float | None,
) -> None:
    """Compute a formula: once, over ranges, or for each row of a file."""
    formula = read(expr)
    basis = options.basis_of(options.survival_model(survival, pick, close), interest, force, given)
    point, spans = _point(at, basis)
    _refuse_clashes(rows, sheet, digits, spans)
    headings = options.assignments("--column", column, "x=Age")
    if headings and rows is None:
        raise SymactError("--column is for --rows")
    _tell_of(basis.survival)
    if rows is None and not spans and out is None:
        return say(_once(formula, basis, point, digits, as_json, timeout))

    from symact.cli.ranges import read_ranges, tabulate
    from symact.cli.rows import for_rows
    from symact.cli.spool import spooled

    with spooled(out) as spool, time_limit(math.inf if timeout is None else timeout):
        if rows is not None:
            for_rows(formula, basis, point, (rows, sheet, headings), as_json, spool)
        elif spans:
            with options.option("--at"):
                ranges = read_ranges(spans)
            tabulate(formula, basis, point, ranges, digits, as_json, spool)
        else:
            spool.write(_once(formula, basis, point, digits, as_json, timeout) + "\n")
    return None


def _point(at: tuple[str, ...], basis: Basis) -> tuple[dict[Any, Expr], dict[str, str]]:
    """The fixed values, and the text of each range."""
    values = options.assignments("--at", at, "x=40")
    spans = {name: value for name, value in values.items() if ":" in value}
    with options.option("--at"):
        everything = read_point(values | dict.fromkeys(spans, "1/2"))
        point = read_point({name: value for name, value in values.items() if name not in spans})
    if basis.i is not None and i in everything:
        raise SymactError("the interest rate is given twice, by --interest and by --at")
    return point, spans


def _refuse_clashes(
    rows: str | None, sheet: str | None, digits: int | None, spans: dict[str, str]
) -> None:
    if rows is None and sheet is not None:
        raise SymactError("--sheet is for --rows; for a table, use --pick sheet=NAME")
    if rows is not None and digits is not None:
        raise SymactError("--rows computes in floats, so takes no --digits")
    if rows is not None and spans:
        raise SymactError("give --rows or a range in --at, not both")


def _tell_of(model: Any) -> None:
    """Whatever was added to a table, or taken for granted in reading it, is said."""
    for words in filter(is_warning, getattr(model, "notes", ())):
        warn(words)
    if closing := getattr(model, "closing", ""):
        note(closing)


def _once(
    formula: Expr,
    basis: Basis,
    point: dict[Any, Expr],
    digits: int | None,
    as_json: bool,
    timeout: float | None,
) -> str:
    seconds = EVALUATE_SECONDS if timeout is None else timeout
    value = evaluate(formula, basis, digits, at=point, timeout=seconds)
    if as_json:
        return json.dumps({"value": value} if digits is None else precise_json(value))
    return f"{value:.{SHOWN_DIGITS}g}" if digits is None else str(value)
